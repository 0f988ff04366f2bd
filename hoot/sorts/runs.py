"""Bit-vectors held as their runs of ones.

`(2, 5, 9, 10)` is the set {2, 3, 4, 9}. No run is empty and no two touch, so equal sets are equal
tuples. A number is a member exactly when an odd count of bounds is at most that number.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable

import numpy as np

from hoot.columns.arrays import Column, Mask, distinct, spread

Runs = tuple[int, ...]


def meet(a: Runs, b: Runs) -> Runs:
    """Return the intersection.

    >>> meet((0, 5, 8, 12), (3, 9))
    (3, 5, 8, 9)
    """
    if len(a) > len(b):
        a, b = b, a
    if len(b) == 2 == len(a):
        start = a[0] if a[0] > b[0] else b[0]
        stop = a[1] if a[1] < b[1] else b[1]
        return (start, stop) if start < stop else ()
    if len(a) == 2:
        return _clip(b, a[0], a[1])
    bounds: list[int] = []
    for i in range(0, len(a), 2):
        bounds += _clip(b, a[i], a[i + 1])
    return tuple(bounds)


def _clip(runs: Runs, start: int, stop: int) -> Runs:
    low = bisect_right(runs, start)
    high = bisect_left(runs, stop, low)
    inside = runs[low:high]
    if low & 1:
        inside = (start, *inside)
    return (*inside, stop) if high & 1 else inside


def join(a: Runs, b: Runs) -> Runs:
    """Return the union.

    >>> join((0, 5, 8, 12), (5, 7))
    (0, 7, 8, 12)
    """
    if len(a) > len(b):
        a, b = b, a
    if len(a) != 2:
        return join_all((a, b)) if a else b
    low = bisect_left(b, a[0])
    high = bisect_right(b, a[1], low)
    return b[:low] + a[low & 1 : 2 - (high & 1)] + b[high:]


def join_all(sets: Iterable[Runs]) -> Runs:
    """Return the union of any number of sets."""
    every: list[int] = []
    for runs in sets:
        every += runs
    if len(every) <= 2:
        return tuple(every)
    # Starts and stops can be sorted apart: a gap is where a stop precedes the next start.
    starts, stops = sorted(every[::2]), sorted(every[1::2])
    bounds = [starts[0]]
    for stop, start in zip(stops, starts[1:], strict=False):
        if stop < start:
            bounds += stop, start
    return (*bounds, stops[-1])


def minus(a: Runs, b: Runs) -> Runs:
    """Return the members of `a` that are not in `b`.

    >>> minus((0, 10), (3, 5))
    (0, 3, 5, 10)
    """
    if not a or not b or a[-1] <= b[0] or b[-1] <= a[0]:
        return a
    inside = _clip(b, a[0], a[-1])
    if not inside:
        return a
    gaps = inside[1:] if inside[0] == a[0] else (a[0], *inside)
    gaps = gaps[:-1] if inside[-1] == a[-1] else (*gaps, a[-1])
    return gaps if len(a) == 2 else meet(a, gaps)


def includes(big: Runs, small: Runs) -> bool:
    if len(big) == 2:
        return not small or (big[0] <= small[0] and small[-1] <= big[1])
    at = 0
    for i in range(0, len(small), 2):
        at = bisect_right(big, small[i], at)
        if not at & 1 or big[at] < small[i + 1]:
            return False
    return True


def has(runs: Runs, n: int) -> bool:
    return bisect_right(runs, n) & 1 == 1


def members(runs: Runs) -> Column:
    """List the members in order."""
    if len(runs) == 2:
        return np.arange(runs[0], runs[1], dtype=np.int32)
    bounds = np.array(runs, np.int32)
    return spread(bounds[::2], bounds[1::2])[1].astype(np.int32)


def contains(runs: Runs, column: Column) -> Mask:
    """Mark the numbers that are members."""
    if len(runs) == 2:
        return (column >= runs[0]) & (column < runs[1])
    if not runs:
        return np.zeros(len(column), np.bool_)
    if runs[-1] > 32 * len(column) or runs[0] < 0:
        return (np.array(runs).searchsorted(column, "right") & 1).astype(np.bool_)
    # A table with a false entry at each end, on which the numbers out of range fall.
    lengths = np.diff(np.array((-1, *runs, runs[-1] + 1)))
    table: Mask = (np.arange(len(lengths)) & 1).astype(np.bool_).repeat(lengths)
    return table.take(np.add(column, 1, dtype=np.intp), mode="clip")


def from_numbers(column: Column) -> Runs:
    """Return the set of the numbers, which may repeat and come in any order.

    >>> from_numbers(np.array([9, 3, 2, 4, 3]))
    (2, 5, 9, 10)
    """
    if not len(column):
        return ()
    ordered = distinct(column).astype(np.int64)
    gaps = np.flatnonzero(ordered[1:] - ordered[:-1] > 1)
    bounds = np.empty(2 * len(gaps) + 2, np.int64)
    bounds[0], bounds[-1] = ordered[0], ordered[-1] + 1
    bounds[1:-1:2], bounds[2:-1:2] = ordered[gaps] + 1, ordered[gaps + 1]
    return tuple(bounds.tolist())
