"""Descriptions in negation normal form, each held once under a number."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Set
from functools import partial
from typing import Any

from hoot.columns.memo import Memo
from hoot.osf.search.role_box import RoleBox
from hoot.values.valueset import ValueSet

TOP, BOTTOM = 0, 1
# It marks a sort that needs a link to something which saturation has not finished.
UNFINISHED = 2

# The kinds of concept, with their parts.
(
    NAME,  # a sort's name
    NOMINAL,  # an object's key
    SELF,  # role
    MARK,  # anything: a sort of our own, such as the condition of an axiom
    NOT,  # one of the four kinds above
    AND,  # members
    OR,  # members
    SOME,  # count, role, filler: at least so many
    MOST,  # count, role, filler
    ALL,  # state of an automaton, filler
    SOME_VALUES,  # count, role, set of values
    MOST_VALUES,  # count, role, set of values
    LINK,  # role, target: what follows from a link to a sort, which is itself in no label
) = range(13)

_COMPOUND = (NAME, NOMINAL, SELF, AND, OR, SOME, SOME_VALUES, LINK)


class Concepts:
    """`of_kind` has the concepts of each kind. Only the `compound` ones imply others.

    `excluded` has the concepts that contradict each one. `movers[role]` are the universals that
    pass something along a role, and `pushes[role]` says what each of them passes. `restrictive` are
    the concepts that can act on an existential: limits, values, and universals along its role.
    """

    def __init__(self, roles: RoleBox) -> None:
        self.roles = roles
        self.kinds: list[int] = []
        self.parts: list[Any] = []
        self.of_kind: list[set[int]] = [set() for _ in range(LINK + 1)]
        self.compound: set[int] = set()
        self.excluded: defaultdict[int, set[int]] = defaultdict(set)
        self.movers = Memo[int, set[int]](self._movers)
        self.pushes = Memo[int, Memo[int, tuple[int, ...]]](lambda r: Memo(partial(self._push, r)))
        self.restrictive: set[int] = set()
        self.negations = Memo[int, int](self._negation)
        self._numbers: list[dict[Hashable, int]] = [{} for _ in self.of_kind]
        self._universals: defaultdict[int, list[int]] = defaultdict(list)
        self._moving = Memo[int, list[set[int]]](self._roles_moving)
        # For each role: the states in `_moving` that it moves, and its subroles in `movers`.
        self._states_along: defaultdict[int, list[int]] = defaultdict(list)
        self._roles_below: defaultdict[int, list[int]] = defaultdict(list)
        # The roles of existentials, those above them, and the states that any of these moves.
        self._needed: set[int] = set()
        self._onward_states: set[int] = set()
        self._role_of: dict[int, int] = {}
        for name in ("top", "bottom", "unfinished"):
            self.make(MARK, name)

    def make(self, kind: int, parts: Hashable) -> int:
        numbers = self._numbers[kind]
        concept = numbers.get(parts)
        if concept is None:
            concept = numbers[parts] = len(self.kinds)
            self.kinds.append(kind)
            self.parts.append(parts)
            self.of_kind[kind].add(concept)
            if kind in _COMPOUND:
                self.compound.add(concept)
            if kind in (MOST, SOME_VALUES):
                self.restrictive.add(concept)
        return concept

    def find(self, kind: int, parts: Hashable) -> int | None:
        return self._numbers[kind].get(parts)

    def meet(self, members: Iterable[int]) -> int:
        return self._junction(AND, members, TOP, BOTTOM)

    def union(self, members: Iterable[int]) -> int:
        return self._junction(OR, members, BOTTOM, TOP)

    def members(self, kind: int, concept: int) -> tuple[int, ...]:
        """Return the members of a meet or of a union, or else the concept alone."""
        return self.parts[concept] if self.kinds[concept] == kind else (concept,)

    def loop(self, role: int) -> int:
        return self.make(SELF, role & ~1)

    def some(self, role: int, filler: int, count: int = 1) -> int:
        if not count or filler == BOTTOM:
            return BOTTOM if count else TOP
        if role not in self._needed:
            self._need(role)
        return self.make(SOME, (count, role, filler))

    def most(self, count: int, role: int, filler: int) -> int:
        if filler == BOTTOM:
            return TOP
        if not count:
            return self.only(role, self.negations[filler])
        return self.make(MOST, (count, role, filler))

    def only(self, role: int, filler: int) -> int:
        state = self.roles.start[role]
        self._role_of.setdefault(state, role)
        return TOP if filler == TOP else self._universal(state, filler)

    def role_of(self, universal: int) -> int | None:
        """Return the role of a universal, unless it is part of the way along a chain."""
        return self._role_of.get(self.parts[universal][0])

    def some_values(self, role: int, values: ValueSet, count: int = 1) -> int:
        if not count or not values:
            return BOTTOM if count else TOP
        return self.make(SOME_VALUES, (count, role, values))

    def most_values(self, count: int, role: int, values: ValueSet) -> int:
        return self.make(MOST_VALUES, (count, role, values)) if values else TOP

    def exclude(self, a: int, b: int) -> None:
        self.excluded[a].add(b)
        self.excluded[b].add(a)

    def pushed(self, role: int, label: Set[int]) -> set[int]:
        """Return what the universals in a label pass along a role."""
        found = label & self.movers[role]
        return set().union(*map(self.pushes[role].__getitem__, found)) if found else set()

    def _junction(self, kind: int, members: Iterable[int], unit: int, zero: int) -> int:
        flat: set[int] = set()
        for member in members:
            if self.kinds[member] == kind:
                flat.update(self.parts[member])
            elif member != unit:
                flat.add(member)
        if zero in flat:
            return zero
        return self.make(kind, tuple(sorted(flat))) if len(flat) > 1 else next(iter(flat), unit)

    def _negation(self, concept: int) -> int:
        kind, parts, negations = self.kinds[concept], self.parts[concept], self.negations
        if concept in (TOP, BOTTOM):
            return TOP + BOTTOM - concept
        if kind == NOT:
            return int(parts)
        if kind in (AND, OR):
            return (self.union if kind == AND else self.meet)([negations[m] for m in parts])
        if kind == ALL:
            found = self.some(self._role_of[parts[0]], negations[parts[1]])
        elif kind == SOME:
            found = self.most(parts[0] - 1, parts[1], parts[2])
        elif kind == MOST:
            found = self.some(parts[1], parts[2], parts[0] + 1)
        elif kind == SOME_VALUES:
            found = self.most_values(parts[0] - 1, parts[1], parts[2])
        elif kind == MOST_VALUES:
            found = self.some_values(parts[1], parts[2], parts[0] + 1)
        else:
            found = self.make(NOT, concept)
        self.exclude(concept, found)
        return found

    def _universal(self, state: int, filler: int) -> int:
        known = len(self.kinds)
        concept = self.make(ALL, (state, filler))
        if concept == known:
            for movers in self._moving[state]:
                movers.add(concept)
            self._universals[state].append(concept)
            if state in self._onward_states:
                self.restrictive.add(concept)
        return concept

    def _need(self, role: int) -> None:
        for above in self.roles.above[role] - self._needed:
            self._needed.add(above)
            for state in self._states_along[above]:
                self._onward_states.add(state)
                self.restrictive.update(self._universals[state])

    def _roles_moving(self, state: int) -> list[set[int]]:
        moves = self.roles.moves[state]
        if not self._needed.isdisjoint(moves):
            self._onward_states.add(state)
        for above in moves:
            self._states_along[above].append(state)
        roles = {role for above in moves for role in self._roles_below[above]}
        return [self.movers[role] for role in roles]

    def _movers(self, role: int) -> set[int]:
        movers: set[int] = set()
        for above in self.roles.above[role]:
            self._roles_below[above].append(role)
        for state in {s for above in self.roles.above[role] for s in self._states_along[above]}:
            movers.update(self._universals[state])
            self._moving[state].append(movers)
        return movers

    def _push(self, role: int, universal: int) -> tuple[int, ...]:
        state, filler = self.parts[universal]
        following, ends = self.roles.step[state, role]
        onward = () if following is None else (self._universal(following, filler),)
        return (*onward, filler) if ends else onward
