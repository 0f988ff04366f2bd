"""Whether one node can have all the values that its label asks for, and what follows from them."""

from collections.abc import Iterator, Set
from functools import lru_cache
from typing import NamedTuple

from attrs import define, field

from hoot.osf.search import concepts as c
from hoot.osf.search.concepts import BOTTOM, TOP
from hoot.osf.search.effort import Effort
from hoot.osf.search.theory import Theory
from hoot.osf.search.translation import EVERY_VALUE
from hoot.values.overlaps import Overlaps
from hoot.values.valueset import ValueSet

# A key's value is tried case by case if it has no more cases than this.
MOST_KEY_CASES = 256
FEW_WATCHERS = 8


class Bound(NamedTuple):
    """At least, or at most, `count` of a role's values are among `values`, `because` of these."""

    count: int  # type: ignore[assignment]
    role: int
    values: ValueSet
    because: tuple[int, ...]


@define
class Solution:
    """`follows` pairs concepts with those that they follow from. BOTTOM is one if there is a clash.

    The unions among them are the cases that must be told apart. `wanted` are the lower bounds.
    """

    follows: list[tuple[int, tuple[int, ...]]] = field(factory=list)
    wanted: list[Bound] = field(factory=list)


class ValueSolver:
    def __init__(self, theory: Theory, effort: Effort) -> None:
        self.theory = theory
        self.concepts = theory.concepts
        self.above = theory.roles.above
        self.effort = effort
        self._keyed = {role for _, roles in theory.keys for role in roles}
        self._overlaps: dict[int, Overlaps] = {}
        self._solve = lru_cache(2**14)(self._solution)

    def solve(self, label: Set[int]) -> Solution | None:
        """Return None for a label that asks for no value."""
        concepts = self.concepts
        wanted = label & concepts.of_kind[c.SOME_VALUES]
        if not wanted:
            return None
        found = {*wanted, *(label & concepts.of_kind[c.MOST_VALUES])}
        # A limit with `@` as its filler holds of values too.
        parts = concepts.parts
        found.update(m for m in label & concepts.of_kind[c.MOST] if parts[m][2] == TOP)
        for role in {parts[concept][1] for concept in wanted}:
            found.update(u for u in label & concepts.movers[role] if parts[u][1] == BOTTOM)
        return self._solve(frozenset(found))

    def _solution(self, found: frozenset[int]) -> Solution:
        wanted, limits = self._bounds(found)
        self.effort.spent += 10 * len(found)
        solution = Solution()
        for count, role, values, because in wanted:
            for limit in limits:
                if not limit.count and limit.role in self.above[role] and values & limit.values:
                    values, because = values - limit.values, because + limit.because
            if values.size(count) < count:
                return Solution([(BOTTOM, because)])
            solution.wanted.append(Bound(count, role, values, because))
        if clash := self._clash(solution.wanted, [limit for limit in limits if limit.count]):
            return Solution([(BOTTOM, clash)])
        for bound in solution.wanted:
            solution.follows += ((concept, bound.because) for concept in self._follows(bound))
        return solution

    def _bounds(self, found: frozenset[int]) -> tuple[list[Bound], list[Bound]]:
        concepts = self.concepts
        wanted, limits = [], []
        for concept in sorted(found):
            kind, parts = concepts.kinds[concept], concepts.parts[concept]
            if kind == c.SOME_VALUES:
                wanted.append(Bound(parts[0], parts[1], parts[2], (concept,)))
            elif kind != c.ALL:
                values = parts[2] if kind == c.MOST_VALUES else EVERY_VALUE
                limits.append(Bound(parts[0], parts[1], values, (concept,)))
            elif (role := concepts.role_of(concept)) is not None:
                limits.append(Bound(0, role, EVERY_VALUE, (concept,)))
        return wanted, limits

    def _follows(self, bound: Bound) -> Iterator[int]:
        concepts, (count, role, values, _) = self.concepts, bound
        for upper in self.above[role]:
            for watched, trigger in self._watchers(upper, values):
                self.effort.spent += 2
                if (values - watched).size(count) < count:
                    yield trigger
                elif values & watched:
                    yield concepts.union([concepts.most_values(0, upper, watched), trigger])
        is_keyed = not self._keyed.isdisjoint(self.above[role])
        if is_keyed and 1 < values.size(MOST_KEY_CASES + 1) <= MOST_KEY_CASES:
            for value in map(ValueSet.of, values.members(MOST_KEY_CASES)):
                has = concepts.some_values(role, value)
                yield concepts.union([has, concepts.negations[has]])

    def _watchers(self, role: int, values: ValueSet) -> list[tuple[ValueSet, int]]:
        """Return a role's watchers, but for most of those that have none of some values."""
        watchers = self.theory.watchers.get(role, [])
        if len(watchers) <= FEW_WATCHERS:
            return watchers
        if role not in self._overlaps or self._overlaps[role].size != len(watchers):
            self._overlaps[role] = Overlaps([watched for watched, _ in watchers])
        return [watchers[position] for position in self._overlaps[role].near(values)]

    def _clash(self, wanted: list[Bound], limits: list[Bound]) -> tuple[int, ...]:
        """Return the concepts by which upper bounds or disjoint roles leave no room, if any."""
        above, roles = self.above, self.theory.roles
        groups: list[tuple[set[int], list[Bound]]] = []

        def join(members: set[int], own: list[Bound]) -> None:
            for group in [group for group in groups if not members.isdisjoint(group[0])]:
                groups.remove(group)
                members, own = members | group[0], own + group[1]
            groups.append((members, own))

        for limit in limits:
            under = {i for i, bound in enumerate(wanted) if limit.role in above[bound.role]}
            if sum(wanted[i].count for i in under) > limit.count:
                for bound in (wanted[i] for i in sorted(under)):
                    outside = (bound.values - limit.values).size(bound.count)
                    if bound.count - outside > limit.count:
                        return bound.because + limit.because
                join(under, [limit])
        for i, a in enumerate(wanted if roles.disjoint else ()):
            for j, b in enumerate(wanted[:i]):
                if roles.exclude_each_other(a.role, b.role) and a.values & b.values:
                    join({i, j}, [])
        for members, own in groups:
            bounds = [wanted[i] for i in sorted(members)]
            if not self._fits(bounds, own):
                return tuple(concept for bound in bounds + own for concept in bound.because)
        return ()

    def _fits(self, wanted: list[Bound], limits: list[Bound]) -> bool:
        """Search for values. Those in one region, which no bound tells apart, are all alike."""
        regions = [EVERY_VALUE]
        for values in dict.fromkeys(bound.values for bound in wanted + limits):
            self.effort.spend(4 * len(regions))
            regions = [part for r in regions for part in (r & values, r - values) if part]
        wanted = sorted(wanted, key=lambda bound: bound.values.size(2))
        total = sum(bound.count for bound in wanted)
        self.effort.spend(total)
        room = [region.size(total) for region in regions]
        homes = [[k for k, region in enumerate(regions) if region & b.values] for b in wanted]
        counted = [[bool(region & limit.values) for region in regions] for limit in limits]
        slots = [i for i, bound in enumerate(wanted) for _ in range(bound.count)]
        # Each value so far is its region, and the bounds that it serves.
        chosen: list[tuple[int, list[int]]] = []

        def is_allowed() -> bool:
            self.effort.spend(1 + len(chosen) * len(limits) // 4)
            for limit, inside in zip(limits, counted, strict=True):
                under = {i for i, b in enumerate(wanted) if limit.role in self.above[b.role]}
                if sum(inside[k] and not under.isdisjoint(own) for k, own in chosen) > limit.count:
                    return False
            return True

        def options(i: int) -> Iterator[bool]:
            """Give a bound one more value in each possible way, taking back the last one first."""
            excludes, role = self.theory.roles.exclude_each_other, wanted[i].role
            last = max((at for at, (_, own) in enumerate(chosen) if i in own), default=-1)
            for k, own in chosen[last + 1 :]:
                if k in homes[i] and not any(excludes(role, wanted[j].role) for j in own):
                    own.append(i)
                    yield is_allowed()
                    own.pop()
            for k in homes[i]:
                if sum(region == k for region, _ in chosen) < room[k]:
                    chosen.append((k, [i]))
                    yield is_allowed()
                    chosen.pop()

        stack = [options(slots[0])]
        while stack:
            if not any(stack[-1]):
                stack.pop()
            elif len(stack) == len(slots):
                return True
            else:
                stack.append(options(slots[len(stack)]))
        return False
