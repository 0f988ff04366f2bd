"""Cutting a block of N-Triples or N-Quads into tokens, with no Python code run for a line."""

import numpy as np
from attrs import frozen

from hoot.columns.arrays import Column, Mask

# Tokens are compared as rows of at most this many 8-byte words. Longer ones count as all different.
_WORDS = 20
_MASKS = (np.tri(8 * _WORDS + 1, 8 * _WORDS, -1, np.uint8) * 255).view(np.uint64)
_FACTORS = np.full(_WORDS, 0x9E3779B97F4A7C15, np.uint64).cumprod()
_SLOT_BITS = 16


@frozen(eq=False)
class Cut:
    """The ordinary lines of a block.

    `rows` are their indexes, and `terms` has for each the positions of its terms in `tokens`,
    which holds few repeats. `newlines` are the offsets of all newlines in the block.
    """

    newlines: Column
    rows: Column
    tokens: list[str]
    terms: Column


def cut(block: bytes, quads: bool) -> Cut:
    r"""Cut lines that have a newline before the first as well as after each.

    An ordinary line has single spaces between its terms and ends in " .". Whether what lies
    between the cuts is indeed one term is left to the check of the tokens.

    >>> found = cut(b'\n# a comment\n<urn:a> <urn:a> "b c" .\n', quads=False)
    >>> found.rows.tolist(), found.tokens, found.terms.tolist()
    ([1], ['urn:a', '"b c"'], [[0, 0, 1]])
    """
    data = np.frombuffer(block, np.uint8)
    gaps = np.flatnonzero(data <= 32)
    breaks = np.flatnonzero(data[gaps] == 10)
    rows = np.flatnonzero(np.diff(breaks) > (4 if quads else 3))
    before, after = breaks[rows], breaks[rows + 1]
    # The gaps around each term: only an object may hold gaps of its own.
    around = [before, before + 1, before + 2, *([after - 2] if quads else []), after - 1]
    bounds = gaps[np.stack(around)]
    starts, stops = bounds[:-1] + 1, bounds[1:]
    first = data[starts]
    letter = (data[starts + 1] | 32) - np.uint8(ord("a")) < 26
    named = (first == ord("<")) & letter & (data[stops - 1] == ord(">"))
    fits = named | (first == ord("_"))
    fits[1] = named[1]
    fits[2] |= first[2] == ord('"')
    ordinary: Mask = (fits & (data[stops] == ord(" "))).all(axis=0)
    ordinary &= (data[stops[-1] + 1] == ord(".")) & (stops[-1] + 2 == gaps[after])
    # The tokens of IRIs are without their brackets.
    starts, stops = (starts + named).T[ordinary].ravel(), (stops - named).T[ordinary].ravel()

    same = _earlier(block, starts, stops)
    kept = same == np.arange(len(same))
    spans = map(slice, starts[kept].tolist(), stops[kept].tolist())
    if block.isascii():
        tokens = list(map(block.decode("ascii").__getitem__, spans))
    else:
        tokens = list(map(bytes.decode, map(block.__getitem__, spans)))
    terms = (kept.cumsum() - 1)[same].reshape(-1, len(around) - 1)
    return Cut(gaps[breaks], rows[ordinary], tokens, terms)


def _earlier(block: bytes, starts: Column, stops: Column) -> Column:
    """Return for each token the index of an earlier, equal one, or else its own.

    Most tokens repeat a near neighbour, and this spares making and hashing a string for each.
    A hash only proposes the twin; the bytes decide.
    """
    own = np.arange(len(starts))
    if not len(own):
        return own
    sizes = stops - starts
    words = min(_WORDS, (int(sizes.max()) + 7) // 8)
    width = 8 * words
    windows = np.ndarray(len(block), f"V{width}", block + bytes(width), strides=(1,))
    rows = windows[starts].view(np.uint64).reshape(-1, words)
    rows &= _MASKS[:, :words].take(sizes, axis=0, mode="clip")
    hashes = rows @ _FACTORS[:words]
    hashes = (hashes ^ (hashes >> 32)) * _FACTORS[0]
    slots = (hashes >> (64 - _SLOT_BITS)).view(np.int64)
    table = np.full(2**_SLOT_BITS, len(own))
    np.minimum.at(table, slots, own)
    twins: Column = table[slots]
    unlike = (sizes != sizes[twins]) | (sizes > width)
    unlike[np.flatnonzero(rows != rows.take(twins, axis=0)) // words] = True
    twins[unlike] = own[unlike]
    return twins
