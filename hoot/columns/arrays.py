"""Operations on columns of integers that NumPy lacks, or does slowly."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hoot.base import limits
from hoot.base.errors import HootError

Column = NDArray[np.signedinteger[Any]]
Mask = NDArray[np.bool_]

EMPTY: Column = np.empty(0, np.int32)

_MANY = 4096
_allow: ContextVar[Callable[[int], None] | None] = ContextVar("allow", default=None)
_crowd: ContextVar[int | None] = ContextVar("crowd", default=None)


class TooManyRows(HootError):
    """A join would pass the limit. Whoever asked for it can say what it was for."""


class Crowded(Exception):
    """A join would have more rows than `expecting_rows` was told."""


def column(values: Iterable[int]) -> Column:
    return np.fromiter(values, np.int32)


def concat(parts: Iterable[Column]) -> Column:
    filled = [part for part in parts if len(part)]
    if len(filled) == 1:
        return filled[0]
    return np.concatenate(filled) if filled else EMPTY


def firsts(ordered: Column) -> Mask:
    """Mark the first of each stretch of equal values."""
    mask = np.empty(len(ordered), np.bool_)
    mask[:1] = True
    np.not_equal(ordered[1:], ordered[:-1], out=mask[1:])
    return mask


def in_order(values: Column) -> Column:
    """Sort. Ids are given as names come, so large columns are often in order, or nearly."""
    if len(values) <= _MANY:
        return np.sort(values)
    descents = np.count_nonzero(values[1:] < values[:-1])
    return np.sort(values, kind="stable" if descents < 32 else None) if descents else values


def distinct(values: Column) -> Column:
    """Return the different values in order, several times faster than `np.unique`."""
    if len(values) < 2:
        return values
    if len(values) > _MANY and values.min() >= 0 and (top := int(values.max())) < 8 * len(values):
        present = np.zeros(top + 1, np.bool_)
        present[values] = True
        return present.nonzero()[0].astype(values.dtype)
    ordered = in_order(values)
    return ordered[firsts(ordered)]


def among(values: Column, ordered: Column) -> Mask:
    """Mark the values that occur in the sorted column `ordered`."""
    if not len(ordered):
        return np.zeros(len(values), np.bool_)
    found: Mask = ordered.take(ordered.searchsorted(values), mode="clip") == values
    return found


def spread(starts: Column, stops: Column) -> tuple[Column, Column]:
    """List every position in the ranges, beside the index of the range that holds it.

    >>> [part.tolist() for part in spread(np.array([5, 9]), np.array([7, 10]))]
    [[0, 0, 1], [5, 6, 9]]
    """
    counts = stops - starts
    ends = counts.cumsum()
    check_rows(int(ends[-1]) if len(ends) else 0)
    owners = np.arange(len(counts)).repeat(counts)
    return owners, np.arange(len(owners)) + (stops - ends)[owners]


@contextmanager
def limiting_rows(allow: Callable[[int], None]) -> Iterator[None]:
    """Show `allow` the size of each join and walk before it is made, so that it can refuse."""
    token = _allow.set(allow)
    try:
        yield
    finally:
        _allow.reset(token)


@contextmanager
def expecting_rows(most: int) -> Iterator[None]:
    """Raise `Crowded` before any larger join is made, so that the caller can try another way."""
    token = _crowd.set(most)
    try:
        yield
    finally:
        _crowd.reset(token)


def check_rows(count: int) -> None:
    if (most := _crowd.get()) is not None and count > most:
        raise Crowded
    if allow := _allow.get():
        allow(count)
    if count > limits.ROWS:
        raise TooManyRows(f"a join would have {count:,} rows, and the limit is {limits.ROWS:,}")


def groups(labels: Column) -> Iterator[tuple[int, Column]]:
    """Yield each label, in order, with the positions that hold it."""
    if not len(labels):
        return
    low, high = labels.min(), labels.max()
    if low == high:
        yield int(low), np.arange(len(labels))
        return
    # NumPy sorts 16-bit integers by radix.
    narrow = (labels - low).astype(np.uint16) if high - low < 2**16 else labels
    order = narrow.argsort(kind="stable")
    starts = np.flatnonzero(firsts(narrow[order]))
    bounds = [*starts.tolist(), len(labels)]
    for i, label in enumerate(labels[order[starts]].tolist()):
        yield label, order[bounds[i] : bounds[i + 1]]


def pair(high: Column, low: Column) -> Column:
    """Pack two columns of ids into one that sorts by the first and then the second."""
    packed: Column = (high.astype(np.int64) << 32) | low
    return packed


def unpair(packed: Column) -> tuple[Column, Column]:
    return (packed >> 32).astype(np.int32), packed.astype(np.int32)


def _table_size(ids: Column) -> int:
    """Return the length of a table indexed by the ids, or 0 if it would not pay.

    Such a table is fastest for a long column, and too slow for a short one.
    """
    size = int(ids.max()) + 1 if len(ids) > 256 else 0
    return size if size < 64 * len(ids) else 0


def within(ids: Column, wanted: Column) -> Mask:
    """Mark the ids that are wanted. Neither column need be in order."""
    size = _table_size(ids) if len(wanted) else 0
    if not size:
        return among(ids, distinct(wanted))
    table = np.zeros(size, np.bool_)
    table[wanted[wanted < size]] = True
    return table.take(ids)


def translate(ids: Column, old: Column, new: Column) -> Column:
    """Replace each id by its value in `new`, where `old` is `distinct(ids)`."""
    size = _table_size(ids)
    if not size:
        return new[old.searchsorted(ids)]
    table = np.zeros(size, new.dtype)
    table[old] = new
    return table.take(ids)
