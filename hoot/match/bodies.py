"""The bodies of rules: psi-terms as tests on columns, and which nodes a change makes pass one."""

from bisect import bisect_left
from functools import cached_property, partial
from itertools import chain
from typing import NamedTuple

import numpy as np
from attrs import frozen

from hoot.abox.abox import FIRST_KIND, THING, ABox, tabulate
from hoot.columns.arrays import EMPTY, Column, Mask, among, column, concat, distinct, firsts, spread
from hoot.columns.memo import Memo
from hoot.columns.relation import NO_LINKS, Relation
from hoot.sorts import runs
from hoot.sorts.lattice import Sort
from hoot.sorts.worlds import Meet
from hoot.syntax.raw import Role
from hoot.values.intervals import Intervals
from hoot.values.scales import SCALES, Cut, place
from hoot.values.valueset import ValueSet


@frozen
class Is:
    sort: Sort


@frozen
class Exactly:
    """The object with this id, or one equal to it."""

    id: int


@frozen
class Every:
    tests: tuple["Test", ...]


@frozen
class Either:
    tests: tuple["Test", ...]


@frozen
class Has:
    role: Role
    test: "Test"


@frozen
class Loops:
    """An object that the role links to itself."""

    role: Role


Test = Is | Exactly | Every | Either | Has | Loops


# A change is large if it has so many rows, and one for every few nodes that there are.
LARGE_CHANGE = 256
_NODES_PER_ROW = 16
# So many tests of intervals look at each value. Further ones are answered from an index.
FEW_INTERVALS = 2
_ENDS = np.arange(2)


class BySort:
    """Some objects, indexed by the sorts in their types."""

    def __init__(self, abox: ABox, nodes: Column) -> None:
        self._abox = abox
        self._nodes = nodes[abox.type_of[nodes].argsort(kind="stable")]
        starts = np.flatnonzero(firsts(abox.type_of[self._nodes]))
        self._bounds = np.append(starts, len(nodes))
        # The sorts of the objects, each once. Those that are `_plain` are a meet of named ones.
        self._sorts = [abox.types.sorts[t] for t in abox.type_of[self._nodes[starts]].tolist()]
        unions = list(map(abox.lattice.alternatives, self._sorts))
        self._plain = np.array(
            [
                len(meets) == 1 and not (sort.sets or sort.values)
                for sort, meets in zip(self._sorts, unions, strict=True)
            ],
            np.bool_,
        )
        numbers = column(chain.from_iterable(chain.from_iterable(unions)))
        owners = np.arange(len(unions)).repeat([sum(map(len, meets)) for meets in unions])
        order = numbers.argsort(kind="stable")
        self.numbers, self._owners = numbers[order], owners[order]
        self._found: dict[Sort, Column] = {}

    def instances(self, sort: Sort) -> Column:
        """Return, in order, the objects that are in a sort."""
        if sort not in self._found:
            lattice = self._abox.lattice
            near = runs.join_all(lattice.taxonomy.code(m[0]) for m in lattice.alternatives(sort))
            found = distinct(_slices(self._owners, self.numbers.searchsorted(column(near))))
            # A plain meet that has a sort below a named one needs no test.
            fit = self._plain[found] if self._is_named(sort) else np.zeros(len(found), np.bool_)
            if not fit.all():
                fit[~fit] = [lattice.includes(sort, self._sorts[k]) for k in found[~fit].tolist()]
                found = found[fit]
            bounds = self._bounds[np.add.outer(found, _ENDS).ravel()]
            self._found[sort] = distinct(_slices(self._nodes, bounds))
        return self._found[sort]

    def _is_named(self, sort: Sort) -> bool:
        meets = self._abox.lattice.alternatives(sort)
        return bool(meets) and sort is self._abox.lattice.numbered(meets[0][0])


class ByValue:
    """The values of each ordered kind, in order along its scales."""

    def __init__(self, abox: ABox) -> None:
        self._abox = abox
        self._ordered = Memo(partial(_in_order, abox))
        self._asked = 0

    def instances(self, values: ValueSet) -> Column | None:
        """Return, in order, the nodes in a list, or in intervals once sorting seems worth it."""
        parts = [part for part in values.parts if isinstance(part, Intervals)]
        if values.kinds or values.but or len(parts) < len(values.parts):
            return None
        self._asked += bool(parts)
        if parts and self._asked <= FEW_INTERVALS:
            return None
        found = [self._abox.forms(values.also)]
        for part in parts:
            for cuts, (places, nodes) in zip(part.cuts, self._ordered[part.kind], strict=True):
                bounds = column(bisect_left(places, cut) for cut in cuts)
                found.append(_slices(nodes, bounds))
        return distinct(concat(found))


def _in_order(abox: ABox, kind: int) -> list[tuple[list[Cut], Column]]:
    """Return for each scale of a kind the cut before each of its nodes, and those nodes."""
    nodes = np.flatnonzero(abox.type_of == FIRST_KIND + kind).tolist()
    scales: list[list[tuple[Cut, int]]] = [[] for _ in SCALES[kind]]
    for node in nodes:
        scale, measure = place(kind, abox.literal(node).lexical)
        scales[scale].append(((measure, 0), node))
    ordered = map(sorted, scales)
    return [([cut for cut, _ in own], column(node for _, node in own)) for own in ordered]


def _slices(values: Column, bounds: Column) -> Column:
    """Join the slices whose starts and stops alternate in `bounds`."""
    if len(bounds) == 2:
        return values[bounds[0] : bounds[1]]
    return values[spread(bounds[0::2], bounds[1::2])[1]]


class Gain(NamedTuple):
    """In order, the numbers of the sorts that some objects took on; and what they had been."""

    numbers: Column
    before: list[Meet]


class Change:
    """What one round brought: the objects that are new or have a narrower sort, and new links.

    `closed` holds those of the links that transitivity gave, which it need not look at again.
    `gain` says, if that is known, what sorts the objects took on.
    """

    def __init__(self, abox: ABox) -> None:
        self.abox = abox
        self.nodes = EMPTY
        self.gain: Gain | None = None
        self.relations: dict[str, Relation] = {}
        self.closed: dict[str, Relation] = {}
        self._candidates: dict[Test, Column | None] = {}
        self._sure: set[Test] = set()

    def __bool__(self) -> bool:
        return bool(len(self.nodes) or self.relations)

    def links(self, role: Role) -> Relation:
        return self.relations.get(role.feature, NO_LINKS).way(role.inverse)

    @cached_property
    def by_sort(self) -> BySort:
        return BySort(self.abox, self.nodes)

    @cached_property
    def _by_value(self) -> ByValue:
        return ByValue(self.abox)

    @cached_property
    def _everything(self) -> BySort | None:
        """All objects, if the change is so large that indexing them costs no more than it does."""
        size = len(self.nodes) + sum(map(len, self.relations.values()))
        if size < LARGE_CHANGE or size * _NODES_PER_ROW < len(self.abox.type_of):
            return None
        objects = self.abox.objects()
        return self.by_sort if len(objects) == len(self.nodes) else BySort(self.abox, objects)

    def candidates(self, test: Test) -> Column | None:
        """Return, in order, all nodes that pass a test and maybe more, or None with no index.

        They are found from the test's rarest part, so that a rule costs no more than its matches.
        """
        if self._everything is None:
            return None
        if test not in self._candidates:
            self._candidates[test] = self._look_up(self._everything, test)
        return self._candidates[test]

    def are_matches(self, test: Test, nodes: Column) -> bool:
        """Say whether these are the very candidates for a test, and so sure to pass it."""
        return nodes is self.candidates(test) and test in self._sure

    def _look_up(self, objects: BySort, test: Test) -> Column | None:
        match test:
            case Is(sort) if not (sort.values or sort.sets):
                return objects.instances(sort)
            case Is(sort) if not (sort.objects or sort.sets):
                return self._by_value.instances(sort.values)
            case Exactly(id):
                return self.abox.node(id)
            case Has(role, inner):
                back, ends = self.abox.links(role.reversed()), self.candidates(inner)
                if ends is None or len(ends) > len(back):
                    return self.abox.links(role).sources()
                if isinstance(inner, Is | Exactly) or inner in self._sure:
                    self._sure.add(test)
                return distinct(back.follow(ends)[1])
            case Every(tests):
                found = (self.candidates(inner) for inner in tests)
                return min((nodes for nodes in found if nodes is not None), key=len, default=None)
            case Either(tests):
                each = [nodes for inner in tests if (nodes := self.candidates(inner)) is not None]
                return distinct(concat(each)) if len(each) == len(tests) else None
        return None


def fits(abox: ABox, sort: Sort, nodes: Column) -> Mask:
    """Mark the nodes whose sort entails `sort`."""
    includes, types = abox.lattice.includes, abox.types
    whole_kinds = sort
    if sort.values.but:
        whole_kinds = abox.lattice.make(sort.objects, ValueSet(sort.values.kinds), sort.sets)
    by_type = tabulate(
        abox.type_of[nodes], lambda t: includes(whole_kinds if t < THING else sort, types[t])
    )
    return abox.with_single_values(sort, nodes, by_type != 0)


def is_trivial(abox: ABox, test: Test) -> bool:
    return isinstance(test, Is) and test.sort is abox.lattice.top


def passes(abox: ABox, test: Test, nodes: Column, change: Change | None = None) -> Mask:
    """Mark the nodes that pass a test. A large `change` lends its index of sorts."""
    if not len(nodes) or is_trivial(abox, test):
        return np.ones(len(nodes), np.bool_)
    result = np.zeros(len(nodes), np.bool_)
    match test:
        case Is(sort):
            # The candidates for a sort are just its instances.
            known = None if change is None else change.candidates(test)
            return fits(abox, sort, nodes) if known is None else among(nodes, known)
        case Exactly(id):
            return among(nodes, abox.node(id))
        case Loops(role):
            return abox.links(role).has(nodes, nodes)
        case Has(role, inner):
            rows, targets = abox.links(role).follow(nodes)
            result[rows[passes(abox, inner, targets, change)]] = True
        case Either(tests):
            for inner in tests:
                result |= passes(abox, inner, nodes, change)
        case Every(tests):
            rows = np.arange(len(nodes))
            for inner in tests:
                rows = rows[passes(abox, inner, nodes[rows], change)]
            result[rows] = True
    return result


def newly_passing(change: Change, test: Test) -> Column:
    """Return nodes that pass a test, among them all that did not before the change."""
    abox = change.abox
    match test:
        case Is(sort):
            return change.by_sort.instances(sort) if len(change.nodes) else EMPTY
        case Exactly(id):
            node = abox.node(id)
            return node[among(node, change.nodes)]
        case Loops(role):
            sources, targets = change.links(role).pairs()
            return sources[sources == targets]
        case Has(role, inner) if is_trivial(abox, inner):
            return change.links(role).sources()
        case Has() | Every() if (nodes := change.candidates(test)) is not None:
            parts = test.tests if isinstance(test, Every) else [test]
            for part in [part for part in parts if not change.are_matches(part, nodes)]:
                nodes = nodes[passes(abox, part, nodes, change)]
            return nodes
        case Has(role, inner):
            if role.feature not in abox.relations:
                return EMPTY
            sources, targets = change.links(role).pairs()
            found = [sources[passes(abox, inner, targets)]]
            if len(sources) < len(abox.relations[role.feature]):
                found.append(abox.links(role.reversed()).follow(newly_passing(change, inner))[1])
            return distinct(concat(found))
        case Either(tests):
            return distinct(concat(newly_passing(change, inner) for inner in tests))
        case Every(tests):
            if any(isinstance(t, Has) and t.role.feature not in abox.relations for t in tests):
                return EMPTY
            nodes = distinct(concat(newly_passing(change, inner) for inner in tests))
            return nodes[passes(abox, test, nodes)] if tests else change.nodes
