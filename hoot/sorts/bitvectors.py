"""Bit-vectors held as bitarrays, for sets whose runs of ones are too many."""

import numpy as np
from bitarray import bitarray, frozenbitarray

from hoot.columns.arrays import Mask
from hoot.sorts.runs import Runs

# Up to this many bounds, a slice for each run beats a pass over all the bits.
_FEW = 256


def from_mask(mask: Mask) -> frozenbitarray:
    bits = bitarray(endian="big")
    bits.frombytes(np.packbits(mask).tobytes())
    del bits[len(mask) :]
    return frozenbitarray(bits)


def to_mask(bits: bitarray) -> Mask:
    return np.unpackbits(np.frombuffer(bits.tobytes(), np.uint8), count=len(bits)).view(np.bool_)


def from_runs(runs: Runs, size: int) -> frozenbitarray:
    """Return the first `size` bits of a set.

    >>> from_runs((1, 3, 4, 9), 6)
    frozenbitarray('011011')
    """
    if len(runs) > _FEW:
        lengths = np.diff(np.array((0, *runs, size)).clip(max=size))
        return from_mask((np.arange(len(lengths)) & 1).astype(np.bool_).repeat(lengths))
    bits = bitarray(size, endian="big")
    for start, stop in zip(runs[::2], runs[1::2], strict=True):
        bits[start:stop] = 1
    return frozenbitarray(bits)


def to_runs(bits: bitarray) -> Runs:
    bounds = np.flatnonzero(to_mask(_changes(bits))).tolist()
    return (*bounds, len(bits)) if len(bounds) & 1 else tuple(bounds)


def count_runs(bits: bitarray) -> int:
    return (_changes(bits).count() + 1) // 2


def _changes(bits: bitarray) -> bitarray:
    return bits ^ (bits >> 1)
