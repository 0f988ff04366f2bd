"""The order of roles, and the automata that follow their chains.

A role is an integer, and `role ^ 1` is its inverse.
"""

from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations
from typing import NamedTuple

from hoot.columns.graph import reachable
from hoot.columns.memo import Memo
from hoot.osf.features import role_links
from hoot.syntax import axioms as ax
from hoot.syntax.raw import Role

# What is left of a path to be followed: a stack, whose top comes first. An entry is a role, or
# `~role` for any number of the links that prolong that role, or _CUT.
Rest = tuple[int, ...]
# A link of the role, or of one below it, leaves the rest to be followed.
Move = tuple[int, Rest]

_CUT = -(2**31)
# Irregular chains may nest without end. They are unfolded so many deep.
MOST_UNFOLDINGS = 2


class Chain(NamedTuple):
    roles: tuple[int, ...]
    head: int
    axiom: ax.Axiom


class RoleBox:
    """`above[role]` holds a role and all those that it is a subrole of.

    A state of an automaton is a number. `irregular` are the chains that no automaton follows in
    full, and `composite` the roles that a chain can give.
    """

    def __init__(self, axioms: Iterable[ax.Axiom]) -> None:
        self.features: list[str] = []
        self.chains: list[Chain] = []
        self.disjoint: defaultdict[int, set[int]] = defaultdict(set)
        self._numbers: dict[str, int] = {}
        self._parents: defaultdict[int, list[int]] = defaultdict(list)
        self._children: defaultdict[int, list[int]] = defaultdict(list)
        for axiom in axioms:
            self._add(axiom)
        self.above = Memo[int, frozenset[int]](self._above)
        self.leader = Memo[int, int](self._leader)
        self.composite = {role for chain in self.chains for role in self.above[chain.head]}
        # For the leader of each class of equivalent roles: its chains, those that start with
        # itself and so prolong it, and the composite roles just below it.
        self._chains: defaultdict[int, list[Chain]] = defaultdict(list)
        self._loops: defaultdict[int, list[Chain]] = defaultdict(list)
        self._below: defaultdict[int, set[int]] = defaultdict(set)
        self._index_chains()
        self._irregular = self._find_irregular()
        self.irregular = list(dict.fromkeys(c.axiom for c in self.chains if c in self._irregular))
        self.moves: list[dict[int, list[Rest]]] = []
        self._states: dict[frozenset[Move], int] = {}
        self._unfolded = Memo[Rest, tuple[set[Move], bool]](self._unfold)
        self.start = Memo[int, int](lambda role: self._state(self._unfolded[role,][0]))
        self.step = Memo[tuple[int, int], tuple[int | None, bool]](self._step)

    def number(self, role: Role) -> int:
        number = self._numbers.get(role.feature)
        if number is None:
            number = self._numbers[role.feature] = 2 * len(self.features)
            self.features.append(role.feature)
        return number + role.inverse

    def role(self, number: int) -> Role:
        return Role(self.features[number >> 1], bool(number & 1))

    def parents(self, role: int) -> list[int]:
        return self._parents.get(role, [])

    def kin(self, roles: Iterable[int]) -> set[int]:
        """Return the roles that the hierarchy connects with any of some."""
        return set(reachable(roles, lambda r: (*self.parents(r), *self._children.get(r, ()))))

    def exclude_each_other(self, first: int, second: int) -> bool:
        """Say whether no pair can be linked by both roles."""
        above, disjoint = self.above[second], self.disjoint
        return any(not above.isdisjoint(disjoint[r]) for r in self.above[first] if r in disjoint)

    def _add(self, axiom: ax.Axiom) -> None:
        for sub, sup in role_links(axiom):
            for flip in (0, 1):
                self._parents[self.number(sub) ^ flip].append(self.number(sup) ^ flip)
                self._children[self.number(sup) ^ flip].append(self.number(sub) ^ flip)
        match axiom:
            case ax.SubFeature(chain, head) if len(chain) > 1:
                self._add_chain(tuple(map(self.number, chain)), self.number(head), axiom)
            case ax.HasTrait(role, "transitive"):
                self._add_chain((self.number(role),) * 2, self.number(role), axiom)
            case ax.HasTrait(role, "asymmetric"):
                self._separate(self.number(role), self.number(role) ^ 1)
            case ax.DisjointFeatures(roles):
                for first, second in combinations(map(self.number, roles), 2):
                    self._separate(first, second)

    def _add_chain(self, roles: tuple[int, ...], head: int, axiom: ax.Axiom) -> None:
        self.chains.append(Chain(roles, head, axiom))
        self.chains.append(Chain(tuple(role ^ 1 for role in roles[::-1]), head ^ 1, axiom))

    def _separate(self, first: int, second: int) -> None:
        for flip in (0, 1):
            self.disjoint[first ^ flip].add(second ^ flip)
            self.disjoint[second ^ flip].add(first ^ flip)

    def _above(self, role: int) -> frozenset[int]:
        return frozenset(reachable([role], self.parents))

    def _leader(self, role: int) -> int:
        return min(other for other in self.above[role] if role in self.above[other])

    def _index_chains(self) -> None:
        leader = self.leader
        for chain in self.chains:
            head = leader[chain.head]
            (self._loops if leader[chain.roles[0]] == head else self._chains)[head].append(chain)
        for role in self.composite:
            for parent in self.parents(role):
                if leader[parent] != leader[role]:
                    self._below[leader[parent]].add(leader[role])

    def _find_irregular(self) -> set[Chain]:
        """Return the chains that depend on their own head, other than at one end."""
        leader = self.leader

        def inner(chain: Chain) -> list[int]:
            roles, head = [leader[role] for role in chain.roles], leader[chain.head]
            if roles == [head, head]:
                return []
            return roles[1:] if roles[0] == head else roles[:-1] if roles[-1] == head else roles

        needs = defaultdict(set, {head: set(below) for head, below in self._below.items()})
        for chain in self.chains:
            needs[leader[chain.head]].update(inner(chain))
        reach = Memo[int, set[int]](lambda role: set(reachable([role], needs.__getitem__)))
        return {c for c in self.chains if any(leader[c.head] in reach[role] for role in inner(c))}

    def _unfold(self, start: Rest) -> tuple[set[Move], bool]:
        """Return the first links of the paths that are left, and whether the empty path is one."""
        moves: set[Move] = set()

        def cut(chains: Iterable[Chain], skipped: int, rest: Rest) -> Iterable[Rest]:
            for chain in chains:
                if chain not in self._irregular:
                    yield chain.roles[skipped:] + rest
                elif rest.count(_CUT) < MOST_UNFOLDINGS:
                    yield (*chain.roles[skipped:], _CUT, *rest)

        def ahead(stack: Rest) -> Iterable[Rest]:
            if not stack:
                return ()
            top, rest = stack[0], stack[1:]
            if top < 0:
                return [rest, *cut(self._loops.get(~top, ()), 1, stack)]
            head = self.leader[top]
            if head in self._loops and rest[:1] != (~head,):
                rest = (~head, *rest)
            moves.add((head, rest))
            lower = [(role, *rest) for role in self._below.get(head, ())]
            return [*lower, *cut(self._chains.get(head, ()), 0, rest)]

        return moves, () in reachable([start], ahead)

    def _state(self, moves: set[Move]) -> int:
        state = self._states.setdefault(frozenset(moves), len(self.moves))
        if state == len(self.moves):
            self.moves.append({})
            for role, rest in moves:
                self.moves[state].setdefault(role, []).append(rest)
        return state

    def _step(self, key: tuple[int, int]) -> tuple[int | None, bool]:
        """Return the state after a link, if a path can go on, and whether one ends there."""
        state, role = key
        options = self.moves[state]
        rests = {rest for upper in self.above[role] & options.keys() for rest in options[upper]}
        unfolded = [self._unfolded[rest] for rest in rests]
        moves = set[Move]().union(*(moves for moves, _ in unfolded))
        return self._state(moves) if moves else None, any(ends for _, ends in unfolded)
