"""Sets of values, closed under meet, union and difference."""

import operator
from collections.abc import Callable, Iterator
from itertools import islice

from attrs import frozen

from hoot.base.literal import BOOLEAN, INTEGER, Literal
from hoot.base.names import XSD
from hoot.values import datatypes as dt
from hoot.values.literals import canonical, kind

_SIZES = {
    **{k: dt.CUTS[k] - dt.CUTS[k - 1] for k in range(1, len(dt.CUTS))},
    dt.BOOLEAN: 2,
    dt.ZERO_DURATION: 1,
}


def _members(k: int) -> Iterator[Literal]:
    if k == dt.BOOLEAN:
        return (Literal(form, BOOLEAN) for form in ("false", "true"))
    if k == dt.ZERO_DURATION:
        return iter([canonical(Literal("PT0S", XSD + "duration"))])
    return (Literal(str(n), INTEGER) for n in range(dt.CUTS[k - 1], dt.CUTS[k]))


@frozen(cache_hash=True)
class ValueSet:
    """Whole kinds of value, as a bit mask, with single canonical values added and taken out."""

    kinds: int = 0
    also: frozenset[Literal] = frozenset()
    but: frozenset[Literal] = frozenset()

    @classmethod
    def of(cls, literal: Literal) -> "ValueSet":
        return cls(also=frozenset([canonical(literal)]))

    def __bool__(self) -> bool:
        return bool(self.kinds or self.also)

    def __and__(self, other: "ValueSet") -> "ValueSet":
        return self._combine(other, operator.and_)

    def __or__(self, other: "ValueSet") -> "ValueSet":
        return self._combine(other, operator.or_)

    def __sub__(self, other: "ValueSet") -> "ValueSet":
        return self._combine(other, lambda mine, theirs: mine & ~theirs)

    @property
    def is_exact(self) -> bool:
        """Whether `bool` and `size` are sure. If not, they may count values that are not there."""
        return True

    def size(self, limit: int) -> int:
        """Count the values, up to `limit`."""
        count = len(self.also) - len(self.but)
        for k in range(dt.KIND_COUNT):
            if self.kinds >> k & 1:
                if k not in _SIZES:
                    return limit
                count += _SIZES[k]
        return min(count, limit)

    def members(self, limit: int) -> list[Literal]:
        """List the values of a set that holds no more than `limit`, as canonical literals."""
        whole = (v for k in _SIZES if self.kinds >> k & 1 for v in _members(k))
        found = islice((value for value in whole if value not in self.but), limit)
        return [*sorted(self.also, key=lambda value: value.key), *found][:limit]

    def _has(self, value: Literal, bit: int) -> int:
        return int(value in self.also or (self.kinds & bit != 0 and value not in self.but))

    def _combine(self, other: "ValueSet", op: Callable[[int, int], int]) -> "ValueSet":
        kinds = op(self.kinds, other.kinds)
        also, but = [], []
        for value in self.also | self.but | other.also | other.but:
            bit = 1 << kind(value)
            inside = op(self._has(value, bit), other._has(value, bit))
            if inside and not kinds & bit:
                also.append(value)
            elif kinds & bit and not inside:
                but.append(value)
        return ValueSet(kinds, frozenset(also), frozenset(but))
