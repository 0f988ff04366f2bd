"""The bodies of rules: psi-terms as tests on columns, and which nodes a change makes pass one."""

from functools import cached_property

import numpy as np
from attrs import frozen

from hoot.abox.abox import THING, ABox, tabulate
from hoot.columns.arrays import EMPTY, Column, Mask, among, column, concat, distinct, groups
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


class Change:
    """What one round brought: the objects that are new or have a narrower sort, and new links.

    `closed` holds those of the links that transitivity gave, which it need not look at again.
    """

    def __init__(self, abox: ABox) -> None:
        self.abox = abox
        self.nodes = EMPTY
        self.relations: dict[str, Relation] = {}
        self.closed: dict[str, Relation] = {}

    def __bool__(self) -> bool:
        return bool(len(self.nodes) or self.relations)

    def links(self, role: Role) -> Relation:
        return self.relations.get(role.feature, NO_LINKS).way(role.inverse)

    @cached_property
    def by_type(self) -> dict[int, Column]:
        return {type: self.nodes[rows] for type, rows in groups(self.abox.type_of[self.nodes])}

    @cached_property
    def numbers(self) -> tuple[Column, Column]:
        """The sort numbers in the changed objects' types, in order, and the type of each."""
        lattice, types = self.abox.lattice, self.abox.types
        pairs = sorted(
            (number, type)
            for type in self.by_type
            for meet in lattice.alternatives(types[type])
            for number in meet
        )
        return column(n for n, _ in pairs), column(type for _, type in pairs)

    def instances(self, sort: Sort) -> Column:
        """Return the changed objects that are in a sort."""
        lattice, (numbers, types) = self.abox.lattice, self.numbers
        near = runs.join_all(lattice.taxonomy.code(m[0]) for m in lattice.alternatives(sort))
        found = distinct(types[runs.contains(near, numbers)]).tolist()
        return concat(self.by_type[t] for t in found if lattice.includes(sort, self.abox.types[t]))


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
            return change.instances(sort) if len(change.nodes) else EMPTY
        case Exactly(id):
            node = abox.node(id)
            return node[among(node, change.nodes)]
        case Loops(role):
            sources, targets = change.links(role).pairs()
            return sources[sources == targets]
        case Has(role, inner) if is_trivial(abox, inner):
            return change.links(role).sources()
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
