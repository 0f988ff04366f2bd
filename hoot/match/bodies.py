"""The bodies of rules: psi-terms as tests on columns, and which nodes a change makes pass one."""

from functools import cached_property

import numpy as np
from attrs import frozen

from hoot.abox.abox import THING, ABox, tabulate
from hoot.columns.arrays import EMPTY, Column, Mask, among, column, concat, distinct, groups, spread
from hoot.columns.relation import NO_LINKS, Relation
from hoot.sorts import runs
from hoot.sorts.lattice import Sort
from hoot.syntax.raw import Role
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


class BySort:
    """Some objects, indexed by the sorts in their types."""

    def __init__(self, abox: ABox, nodes: Column) -> None:
        self._abox = abox
        self._by_type = {type: nodes[rows] for type, rows in groups(abox.type_of[nodes])}
        pairs, self._plain = [], set()
        for type in self._by_type:
            meets = abox.lattice.alternatives(sort := abox.types[type])
            pairs += [(number, type) for meet in meets for number in meet]
            if len(meets) == 1 and not (sort.values or sort.sets):
                self._plain.add(type)
        pairs.sort()
        self.numbers, self._types = column(n for n, _ in pairs), column(t for _, t in pairs)
        self._found: dict[Sort, Column] = {}

    def instances(self, sort: Sort) -> Column:
        """Return, in order, the objects that are in a sort."""
        if sort not in self._found:
            lattice, types = self._abox.lattice, self._abox.types
            near = runs.join_all(lattice.taxonomy.code(m[0]) for m in lattice.alternatives(sort))
            bounds = self.numbers.searchsorted(np.array(near, np.int64))
            found = distinct(self._types[spread(bounds[0::2], bounds[1::2])[1]]).tolist()
            # A plain meet that has a sort below a named one needs no test.
            sure = self._plain if self._is_named(sort) else ()
            self._found[sort] = distinct(
                concat(
                    [
                        self._by_type[t]
                        for t in found
                        if t in sure or lattice.includes(sort, types[t])
                    ]
                )
            )
        return self._found[sort]

    def _is_named(self, sort: Sort) -> bool:
        meets = self._abox.lattice.alternatives(sort)
        return bool(meets) and sort is self._abox.lattice.numbered(meets[0][0])


class Change:
    """What one round brought: the objects that are new or have a narrower sort, and new links.

    `closed` holds those of the links that transitivity gave, which it need not look at again.
    """

    def __init__(self, abox: ABox) -> None:
        self.abox = abox
        self.nodes = EMPTY
        self.relations: dict[str, Relation] = {}
        self.closed: dict[str, Relation] = {}
        self._candidates: dict[Test, Column | None] = {}

    def __bool__(self) -> bool:
        return bool(len(self.nodes) or self.relations)

    def links(self, role: Role) -> Relation:
        return self.relations.get(role.feature, NO_LINKS).way(role.inverse)

    @cached_property
    def by_sort(self) -> BySort:
        return BySort(self.abox, self.nodes)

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

    def _look_up(self, objects: BySort, test: Test) -> Column | None:
        match test:
            case Is(sort) if not (sort.values or sort.sets):
                return objects.instances(sort)
            case Is(sort) if sort.values.is_listed and not (sort.objects or sort.sets):
                return self.abox.forms(sort.values.also)
            case Exactly(id):
                return self.abox.node(id)
            case Has(role, inner):
                back, ends = self.abox.links(role.reversed()), self.candidates(inner)
                if ends is None or len(ends) > len(back):
                    return self.abox.links(role).sources()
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


def passes(abox: ABox, test: Test, nodes: Column) -> Mask:
    if not len(nodes) or is_trivial(abox, test):
        return np.ones(len(nodes), np.bool_)
    result = np.zeros(len(nodes), np.bool_)
    match test:
        case Is(sort):
            return fits(abox, sort, nodes)
        case Exactly(id):
            return among(nodes, abox.node(id))
        case Loops(role):
            return abox.links(role).has(nodes, nodes)
        case Has(role, inner):
            rows, targets = abox.links(role).follow(nodes)
            result[rows[passes(abox, inner, targets)]] = True
        case Either(tests):
            for inner in tests:
                result |= passes(abox, inner, nodes)
        case Every(tests):
            rows = np.arange(len(nodes))
            for inner in tests:
                rows = rows[passes(abox, inner, nodes[rows])]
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
            for part in test.tests if isinstance(test, Every) else [test]:
                # The candidates for a sort are just its instances.
                known = change.candidates(part) if isinstance(part, Is) else None
                nodes = nodes[passes(abox, part, nodes) if known is None else among(nodes, known)]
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
