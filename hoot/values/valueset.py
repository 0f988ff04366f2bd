"""Sets of values, closed under meet, union and difference."""

import operator
from collections.abc import Callable

from attrs import frozen

from hoot.base.literal import Literal
from hoot.values.literals import canonical, kind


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
