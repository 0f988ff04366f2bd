"""Columns of codes. A code holds a value's kind in its low bits, and its number above them."""

from collections.abc import Iterable, Sequence

import numpy as np
from attrs import frozen

from hoot import HootError
from hoot.plugin import Column, Mask, firsts
from wquery_bridge.language.values import Kind

KIND_BITS = 4
CODE_BITS = 36
# A code and the number of a row fit into one integer together.
MOST_ROWS = 1 << (63 - CODE_BITS)
# The end of a row with no values, and the value of a variable that a row does not bind.
NOTHING = 0
FALSE = Kind.BOOLEAN.value
TRUE = 1 << KIND_BITS | FALSE
EMPTY: Column = np.empty(0, np.int64)

DEFAULT_LIMIT = 5_000_000


def column(numbers: Iterable[int]) -> Column:
    return np.fromiter(numbers, np.int64)


def joined(parts: Sequence[Column]) -> Column:
    return parts[0] if len(parts) == 1 else np.concatenate([EMPTY, *parts])


def coded(kind: Kind, numbers: Column | Mask) -> Column:
    return numbers.astype(np.int64) << KIND_BITS | kind.value


def kinds_of(codes: Column) -> Column:
    return codes & ((1 << KIND_BITS) - 1)


def kind_of(code: int) -> Kind:
    return Kind(code & ((1 << KIND_BITS) - 1))


def are(kind: Kind, codes: Column) -> Mask:
    return kinds_of(codes) == kind.value


def paired(rows: Column, codes: Column) -> Column:
    return rows << CODE_BITS | codes


def unpaired(keys: Column) -> tuple[Column, Column]:
    return keys >> CODE_BITS, keys & ((1 << CODE_BITS) - 1)


def numbered(numbers: Column) -> tuple[Column, Column]:
    """Return a position of each distinct number, by size, and the rank of every number."""
    order = numbers.argsort()
    marks = firsts(numbers[order])
    ranks = np.empty(len(numbers), np.int64)
    ranks[order] = marks.cumsum() - 1
    return order[marks], ranks


def first_places(numbers: Column) -> Column:
    """Return where each distinct number first occurs, in order."""
    order = numbers.argsort(kind="stable")
    return np.sort(order[firsts(numbers[order])])


def starts_of(counts: Column) -> Column:
    return counts.cumsum() - counts


def spread(starts: Column, counts: Column) -> tuple[Column, Column]:
    """Return every position in some ranges, after the number of its range.

    >>> [part.tolist() for part in spread(column([5, 0, 2]), column([2, 0, 1]))]
    [[0, 0, 2], [5, 6, 2]]
    """
    ranges = np.arange(len(counts)).repeat(counts)
    return ranges, (starts - starts_of(counts))[ranges] + np.arange(len(ranges))


class JoinTooLargeError(HootError):
    """The core's plan passed the limit, though the steps taken one by one may not."""


@frozen
class Limit:
    """How large a query may grow. Everything follows from the number of rows."""

    rows: int = DEFAULT_LIMIT

    def allow_rows(self, count: int, error: type[HootError] = HootError) -> None:
        self._allow(count, min(self.rows, MOST_ROWS - 1), "a dataset grew past {} rows", error)

    def allow_join(self, count: int) -> None:
        """The core may plan with more rows than it returns, so a low limit does not bind it."""
        if count > DEFAULT_LIMIT:
            self.allow_rows(count, JoinTooLargeError)

    def allow_values(self, count: int) -> None:
        self._allow(count, self.rows * 10, "the paths of a dataset grew past {} values")

    def allow_bytes(self, count: int) -> None:
        self._allow(count, max(self.rows * 100, 10**7), "new values took over {} bytes")

    def allow_turns(self, count: int) -> None:
        self._allow(count, max(self.rows // 25, 1000), "a loop ran past {} turns")

    def allow_calls(self, count: int) -> None:
        self._allow(count, max(self.rows // 1000, 100), "calls were nested past {} deep")

    def spread(self, starts: Column, counts: Column) -> tuple[Column, Column]:
        self.allow_rows(int(counts.sum()))
        return spread(starts, counts)

    def _allow(
        self, count: int, most: int, message: str, error: type[HootError] = HootError
    ) -> None:
        if count > most:
            advice = f"narrow the query, or raise the limit (--limit, now {self.rows})"
            raise error(f"{message.format(f'{most:,}')}; {advice}")
