"""Sets of values, closed under meet, union and difference."""

import operator
from collections import defaultdict
from collections.abc import Iterable
from functools import cache, lru_cache
from itertools import chain, islice
from typing import Any

from attrs import frozen

from hoot.base.literal import Literal
from hoot.values.datatypes import KIND_COUNT
from hoot.values.intervals import Intervals, Operator
from hoot.values.literals import canonical, kind
from hoot.values.scales import SCALES
from hoot.values.texts import TEXT_KINDS, Texts

Part = Intervals | Texts

_kind = lru_cache(2**14)(kind)


def _without(mine: int, theirs: int) -> int:
    return mine & ~theirs


@frozen(cache_hash=True)
class ValueSet:
    """Whole kinds of value, as a bit mask, and `parts` of others, in the order of their kinds.

    Single canonical values are added by `also`, and taken out by `but`. Intervals need neither.
    Equal sets are equal objects, unless one lists what the other bounds or their patterns differ.
    """

    kinds: int = 0
    also: frozenset[Literal] = frozenset()
    but: frozenset[Literal] = frozenset()
    parts: tuple[Part, ...] = ()

    @classmethod
    def of(cls, literal: Literal) -> "ValueSet":
        return cls(also=frozenset([canonical(literal)]))

    @classmethod
    def of_parts(cls, parts: Iterable[Part]) -> "ValueSet":
        """Join parts of different kinds."""
        return _tidied(0, {part.kind: part for part in parts}, {}, {})

    def __bool__(self) -> bool:
        return bool(self.kinds or self.also or self.parts)

    def __contains__(self, value: Literal) -> bool:
        """Test a canonical literal."""
        return value in self.also or (value not in self.but and self._spans(value))

    def __and__(self, other: "ValueSet") -> "ValueSet":
        if self.is_by_kind and other.is_by_kind:
            return ValueSet(self.kinds & other.kinds)
        for few, rest in (self, other), (other, self):
            if few.is_listed:
                return few._keeping([value for value in few.also if value in rest])
        return _combined(self, other, operator.and_)

    def __or__(self, other: "ValueSet") -> "ValueSet":
        if not (self and other):
            return self or other
        if self.is_listed and other.is_listed:
            return ValueSet(also=self.also | other.also)
        return _combined(self, other, operator.or_)

    def __sub__(self, other: "ValueSet") -> "ValueSet":
        if self.is_by_kind and other.is_by_kind:
            return ValueSet(self.kinds & ~other.kinds)
        if self.is_listed:
            return self._keeping([value for value in self.also if value not in other])
        return _combined(self, other, _without)

    @property
    def is_by_kind(self) -> bool:
        """Whether a value's kind is enough to tell if it is in the set."""
        return not (self.also or self.but or self.parts)

    @property
    def is_listed(self) -> bool:
        """Whether `also` is all that the set holds."""
        return not (self.kinds or self.parts)

    @property
    def touched(self) -> int:
        """The mask of the kinds that the set holds wholly or in `parts`."""
        return self.kinds | sum(1 << part.kind for part in self.parts)

    @property
    def is_exact(self) -> bool:
        """If not, `bool` and `size` may count values that are not there, or `members` miss some."""
        return all(part.is_exact for part in self.parts)

    def part(self, kind: int) -> Part:
        """Return the values of a kind that can have parts, apart from `also` and `but`."""
        found = next((part for part in self.parts if part.kind == kind), None)
        return found or (_whole(kind) if self.kinds >> kind & 1 else _none(kind))

    def size(self, limit: int) -> int:
        """Count the values, up to `limit`."""
        if self.kinds & ~_ORDERED:
            return limit
        enough = limit + len(self.but)
        spanned = sum(part.size(enough) for part in self._all_parts())
        return min(spanned + len(self.also) - len(self.but), limit)

    def members(self, limit: int) -> list[Literal]:
        """List the values of a set that holds no more than `limit`, as canonical literals."""
        spanned = (v for part in self._all_parts() for v in part.members(limit + len(self.but)))
        kept = (value for value in spanned if value not in self.but)
        return list(islice(chain(sorted(self.also), kept), limit))

    def _all_parts(self) -> list[Part]:
        return [*(_whole(k) for k in SCALES if self.kinds >> k & 1), *self.parts]

    def _spans(self, value: Literal) -> bool:
        if self.is_listed:
            return False
        its_kind = _kind(value)
        if self.kinds >> its_kind & 1:
            return True
        return any(part.kind == its_kind and part.holds(value) for part in self.parts)

    def _keeping(self, values: list[Literal]) -> "ValueSet":
        return self if len(values) == len(self.also) else ValueSet(also=frozenset(values))


_ORDERED = sum(1 << k for k in range(KIND_COUNT) if k in SCALES)


@cache
def _whole(kind: int) -> Part:
    return Texts.whole(kind) if kind in TEXT_KINDS else Intervals.whole(kind)


@cache
def _none(kind: int) -> Part:
    return Texts(kind, ()) if kind in TEXT_KINDS else Intervals.of(kind, ())


@lru_cache(2**12)
def _combined(a: ValueSet, b: ValueSet, op: Operator) -> ValueSet:
    # Two parts of one kind are of one class.
    parts: dict[int, Any] = {part.kind: a.part(part.kind) for part in a.parts + b.parts}
    parts = {k: part.combine(b.part(k), op) for k, part in parts.items()}
    kinds = op(a.kinds, b.kinds) & ~sum(1 << k for k in parts)
    also, but = defaultdict(list), defaultdict(list)
    for value in a.also | a.but | b.also | b.but:
        k = _kind(value)
        inside = op(value in a, value in b)
        spanned = parts[k].holds(value) if k in parts else kinds >> k & 1
        if inside and not spanned:
            also[k].append(value)
        elif spanned and not inside:
            but[k].append(value)
    return _tidied(kinds, parts, also, but)


def _tidied(
    kinds: int,
    parts: dict[int, Part],
    also: dict[int, list[Literal]],
    but: dict[int, list[Literal]],
) -> ValueSet:
    """Drop what is empty, so that `bool` is exact, and list a value that is alone."""
    kept = []
    for k, part in sorted(parts.items()):
        if isinstance(part, Intervals) and part not in (_whole(k), _none(k)):
            changed = Intervals.of(k, also.pop(k, []) + but.pop(k, []))
            part = part.combine(changed, operator.xor)
        removed = len(but.get(k, ()))
        if part == _whole(k):
            kinds |= 1 << k
        elif part.size(removed + 2) > removed:
            kept.append(part)
        else:
            but.pop(k, None)
    for k in [k for k in but if (kinds & _ORDERED) >> k & 1]:
        if _whole(k).size(len(but[k]) + 1) == len(but[k]):
            kinds &= ~(1 << k)
            del but[k]
    added, removed_values = (frozenset(chain(*each.values())) for each in (also, but))
    found = ValueSet(kinds, added, removed_values, tuple(kept))
    if (parts or but) and found.size(2) == 1 and (alone := found.members(1)):
        return ValueSet(also=frozenset(alone))
    return found
