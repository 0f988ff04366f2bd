"""The completion rules of EL, applied to the nodes that are asked about and all that they need.

Each conclusion is a new edge, so one node lies below another exactly if a path leads there.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import reduce
from operator import and_
from typing import Generic

from hoot.osf.roles import Axioms
from hoot.reason.saturation.concepts import BOTTOM, BY_FORM, TOP, Concepts, Fact, Key, Why
from hoot.syntax.raw import Role

Parents = Callable[[Key], Iterable[tuple[Key, Why]]]

_NONE: frozenset[int] = frozenset()


class Saturation(Generic[Key]):
    """`above` has the watched nodes above each node reached, and `below` the edges reversed.

    `targets` has, for an existential, its filler met with the role's range. `parents` gives the
    told links of a name. With `all_names`, every name is watched.
    """

    def __init__(
        self, concepts: Concepts[Key], parents: Parents[Key], *, all_names: bool = False
    ) -> None:
        self.concepts: Concepts[Key] = concepts
        self.above: dict[int, set[int]] = {}
        self.below: defaultdict[int, list[int]] = defaultdict(list)
        self.targets: dict[int, int] = {}
        self.sources: defaultdict[int, list[int]] = defaultdict(list)
        self.time = 0
        self._parents: Parents[Key] = parents
        self._all_names = all_names
        self._opened: set[int] = set()
        self._composed: set[int] = set()
        self._stack: list[int] = []
        self._pending: dict[int, set[int]] = {}
        self._unions: defaultdict[int, list[int]] = defaultdict(list)
        self._rules: dict[Role, dict[int, list[tuple[int, Axioms]]]] = {}
        self._ranges: dict[Role, int] = {}
        self._data_ranges = [n for n, v in concepts.values.items() if v.kinds or len(v.also) > 1]
        self.reach(TOP)

    def reach(self, start: int) -> set[int]:
        """Saturate a node, after all that it depends on. Return the watched nodes above it."""
        stack, opened, above = self._stack, self._opened, self.above
        stack.append(start)
        while stack:
            node = stack[-1]
            if node not in opened:
                opened.add(node)
                stack += [other for other in self._open(node) if other not in opened]
            elif stack.pop() not in above:
                self._start(node)
                self._drain()
        return above[start]

    def _open(self, node: int) -> list[int]:
        concepts = self.concepts
        edges = concepts.edges[node]
        if node in concepts.keys:
            for key, why in self._parents(concepts.keys[node]):
                edges.setdefault(concepts.name(key), why)
        elif node in concepts.links:
            role, target = concepts.links[node]
            if node not in self._composed:
                target = concepts.meet(target, self._range(role))
            self.targets[node] = target
            return [*edges, target]
        return [*edges, *concepts.unions.get(node, ())]

    def _range(self, role: Role) -> int:
        """Return what a role reaches, if anything is known of that: the domain of its inverse."""
        node = self._ranges.get(role)
        if node is None:
            known = TOP in self._rules_of(role.reversed())
            node = self._ranges[role] = self.concepts.some(role.reversed(), TOP) if known else TOP
        return node

    def _start(self, node: int) -> None:
        concepts, above = self.concepts, self.above
        edges = concepts.edges[node]
        inherited = [above[up] for up in edges if up in above]
        if not inherited and node != TOP:
            edges.setdefault(TOP, BY_FORM)
            inherited = [above.get(TOP, set())]
        for up in edges:
            self.below[up].append(node)
        # What follows from the members of one parent's set is that parent's to find.
        largest = max(inherited, key=len, default=_NONE)
        own = above[node] = set(largest)
        rest = self._pending[node] = set().union(*(s for s in inherited if s is not largest))
        is_watched = node in concepts.watched or (self._all_names and node in concepts.keys)
        if is_watched or node in concepts.chained:
            rest.add(node)
        self._pass_on(node, own)
        if (target := self.targets.get(node)) is not None:
            self.sources[target].append(node)
            self._follow(node, above.get(target, set()))
        elif node in concepts.unions:
            for member in concepts.unions[node]:
                self._unions[member].append(node)
            self._unite(node)

    def _drain(self) -> None:
        pending, concepts = self._pending, self.concepts
        while pending:
            for node in sorted(pending, key=lambda node: len(self.above[node])):
                own = self.above[node]
                if new := pending.pop(node) - own:
                    own |= new
                    self._pass_on(node, new)
                    self._combine(node, own, new)
                    if concepts.values and not concepts.values.keys().isdisjoint(new):
                        self._compare_values(node, own)

    def _send(self, node: int, members: set[int]) -> None:
        if (waiting := self._pending.get(node)) is None:
            self._pending[node] = set(members)
        else:
            waiting |= members

    def _pass_on(self, node: int, new: set[int]) -> None:
        for lower in self.below.get(node, ()):
            self._send(lower, new)
        for source in self.sources.get(node, ()):
            self._follow(source, new)
        for union in self._unions.get(node, ()):
            self._unite(union)

    def _conclude(self, node: int, found: list[tuple[int, Axioms, tuple[Fact, ...]]]) -> None:
        """Add edges, the lowest first, as that may make others needless."""
        above, edges = self.above, self.concepts.edges[node]
        found.sort(key=lambda one: (-len(above.get(one[0], _NONE)), one[0]))
        for up, axioms, facts in found:
            if up == node or up in edges or up in above[node] or up in self._pending.get(node, ()):
                continue
            self.time += 1
            edges[up] = Why(axioms, facts, self.time)
            self.below[up].append(node)
            if up in above:
                self._send(node, above[up])
            elif up not in self._opened:
                self._stack.append(up)

    def _combine(self, node: int, own: set[int], new: set[int]) -> None:
        """Recognise meets, and sorts that are disjoint."""
        partners, groups = self.concepts.partners, self.concepts.groups
        found: list[tuple[int, Axioms, tuple[Fact, ...]]] = []
        for a in partners.keys() & new:
            meets = partners[a]
            for b in meets.keys() & own:
                if meets[b] not in own:
                    found.append((meets[b], (), ((node, min(a, b)), (node, max(a, b)))))
        if groups and BOTTOM not in own:
            for a in groups.keys() & new:
                for group, axiom in groups[a]:
                    if len(held := group & own) > 1:
                        found.append((BOTTOM, (axiom,), tuple((node, b) for b in sorted(held)[:2])))
        if found:
            self._conclude(node, found)

    def _compare_values(self, node: int, own: set[int]) -> None:
        values = self.concepts.values
        held = sorted(values.keys() & own)
        common = reduce(and_, (values[one] for one in held))
        wider = [r for r in self._data_ranges if not common - values[r]] if common else [BOTTOM]
        facts = tuple((node, one) for one in held)
        self._conclude(node, [(up, (), facts) for up in wider])

    def _follow(self, node: int, new: set[int]) -> None:
        """Draw for an existential the conclusions from what its target was found to be."""
        concepts, target, own = self.concepts, self.targets[node], self.above[node]
        role = concepts.links[node][0]
        rules = self._rules_of(role)
        found: list[tuple[int, Axioms, tuple[Fact, ...]]] = [
            (up, axioms, ((target, premise),))
            for premise in rules.keys() & new
            for up, axioms in rules[premise]
            if up not in own
        ]
        for link in concepts.chained & new:
            for head, axioms in concepts.roles.compose(role, concepts.links[link][0]).items():
                self._composed.add(up := concepts.some(head, self.targets[link], composed=True))
                found.append((up, axioms, ((target, link),)))
        if found:
            self._conclude(node, found)

    def _rules_of(self, role: Role) -> dict[int, list[tuple[int, Axioms]]]:
        """Return for each node what has a link of this role to it, and by which axioms."""
        rules = self._rules.get(role)
        if rules is None:
            roles = self.concepts.roles
            rules = self._rules[role] = {BOTTOM: [(BOTTOM, ())]}
            for sup, axioms in roles.above(role).items():
                for filler, node in self.concepts.wanted.get(sup, {}).items():
                    rules.setdefault(filler, []).append((node, axioms))
                    if sup in roles.transitive and filler != TOP:
                        rules.setdefault(node, []).append((node, (*axioms, roles.transitive[sup])))
        return rules

    def _unite(self, union: int) -> None:
        """Give a union what all its members that can have an instance have in common."""
        members = {m: self.above.get(m, set()) for m in self.concepts.unions[union]}
        possible = [above for above in members.values() if BOTTOM not in above]
        common = set.intersection(*possible) if possible else {BOTTOM}
        self._conclude(
            union,
            [
                (up, (), tuple((m, BOTTOM if BOTTOM in s else up) for m, s in members.items()))
                for up in common - self.above[union]
            ],
        )
