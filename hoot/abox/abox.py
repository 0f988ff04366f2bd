"""Objects and values as columns, and the few distinct sorts that they have."""

from collections.abc import Callable, Iterable
from copy import copy

import numpy as np
from attrs import define, field

from hoot.base.literal import Literal
from hoot.base.names import HAS_SET, is_anonymous
from hoot.columns.arrays import EMPTY, Column, Mask, among, column, concat, distinct
from hoot.columns.dictionary import Dictionary
from hoot.columns.relation import NO_LINKS, Relation
from hoot.sorts.lattice import Lattice, Sort
from hoot.syntax.raw import Role
from hoot.values.datatypes import KIND_COUNT
from hoot.values.valueset import Part, ValueSet

# A node's type is a position in `Types`. An id that is no node has the type ABSENT, a literal has
# one for its kind of value, and an object starts as THING.
ABSENT = 0
FIRST_KIND = 1
THING = FIRST_KIND + KIND_COUNT


class Types:
    """A numbered list of sorts, which only grows."""

    def __init__(self, lattice: Lattice, more: Iterable[Sort] = ()) -> None:
        kinds = [lattice.make(values=ValueSet(1 << kind)) for kind in range(KIND_COUNT)]
        self.sorts = [lattice.bottom, *kinds, lattice.any_object, *more]
        self._numbers = {sort: number for number, sort in enumerate(self.sorts)}

    def __len__(self) -> int:
        return len(self.sorts)

    def __getitem__(self, number: int) -> Sort:
        return self.sorts[number]

    def copy(self) -> "Types":
        twin = copy(self)
        twin.sorts, twin._numbers = self.sorts.copy(), self._numbers.copy()
        return twin

    def number(self, sort: Sort) -> int:
        number = self._numbers.get(sort)
        if number is None:
            number = self._numbers[sort] = len(self.sorts)
            self.sorts.append(sort)
        return number

    def per_pair(self, a: Column, b: Column, function: Callable[[int, int], int]) -> Column:
        """Apply a function to two columns of types, once for each distinct pair."""
        count = len(self)
        return tabulate(a.astype(np.int64) * count + b, lambda key: function(*divmod(key, count)))


def tabulate(keys: Column, function: Callable[[int], int]) -> Column:
    """Apply a function to a column of small numbers, once for each distinct one."""
    if len(keys) > 512 and (size := int(keys.max()) + 1) < 8 * len(keys):
        present = np.zeros(size, np.bool_)
        present[keys] = True
        found = np.flatnonzero(present)
        table = np.empty(size, np.int32)
        table[found] = list(map(function, found.tolist()))
        return table[keys]
    ordered = distinct(keys)
    results = np.array(list(map(function, ordered.tolist())), np.int32)
    return results[ordered.searchsorted(keys)]


@define(eq=False)
class ABox:
    """Nodes are ids in the dictionary. Only normalisation changes an ABox, before anyone sees it.

    - `type_of` gives each id's position in `types`.
    - `relations` holds each feature's links, inferred ones too. A set is its members' links.
    - Of equal objects one stands for all, and `equal` links the others to it. They are ABSENT.
    - `canonical` links a literal such as `"01"^^xsd:int` to the plainest form of its value.
    """

    lattice: Lattice
    types: Types
    type_of: Column = EMPTY
    relations: dict[str, Relation] = field(factory=dict)
    equal: Relation = NO_LINKS
    canonical: Relation = NO_LINKS

    @property
    def dictionary(self) -> Dictionary:
        return self.lattice.taxonomy.dictionary

    def links(self, role: Role) -> Relation:
        return self.relations.get(role.feature, NO_LINKS).way(role.inverse)

    def written_as_set(self, feature: str) -> Column:
        """Return the objects whose feature was written in braces, in order."""
        id = self.dictionary.find(feature)
        return self.links(Role(HAS_SET, True)).targets(id) if id >= 0 else EMPTY

    def sort_of(self, node: int) -> Sort:
        if self.is_value(node):
            return self.lattice.value(self.literal(node))
        return self.types[self.type_of[node]]

    def literal(self, node: int) -> Literal:
        return Literal.from_key(self.dictionary[node])

    def is_value(self, node: int) -> bool:
        return bool(FIRST_KIND <= self.type_of[node] < THING)

    def objects(self) -> Column:
        return np.flatnonzero(self.type_of >= THING).astype(np.int32)

    def are_objects(self, nodes: Column) -> Mask:
        return self.type_of[nodes] >= THING

    def objects_among(self, nodes: Column) -> Column:
        return nodes[self.are_objects(nodes)]

    def representatives(self, nodes: Column) -> Column:
        """Replace each object by the one that stands for it."""
        return _mapped(self.equal, nodes)

    def aliases(self, nodes: Column) -> tuple[Column, Column]:
        """Return the other names of some objects, each beside its object's position in `nodes`."""
        rows, others = self.equal.way(True).follow(nodes)
        named = are_named(self.dictionary, others)
        return rows[named], others[named]

    def identities(self, nodes: Column) -> Column:
        """Replace each literal by the plainest form of its value."""
        return _mapped(self.canonical, nodes)

    def in_every_form(self, nodes: Column) -> tuple[Column, Column]:
        """Return each node and the other forms of its value, beside its position in `nodes`."""
        plainest = self.identities(nodes)
        rows, others = self.canonical.way(True).follow(plainest)
        return concat([np.arange(len(nodes)), rows]), concat([plainest, others])

    def node(self, id: int) -> Column:
        """Return the node for an object's id, alone in a column, which is empty if it has none."""
        if not 0 <= id < len(self.type_of):
            return EMPTY
        return np.array([id], np.int32) if self.type_of[id] != ABSENT else self.equal.targets(id)

    def forms(self, values: Iterable[Literal]) -> Column:
        """Return the nodes that have one of some canonical values, in order."""
        ids = column(id for value in values if (id := self.dictionary.find(value.key)) >= 0)
        if len(self.canonical):
            ids = concat([ids, self.canonical.way(True).follow(ids)[1]])
        ids = ids[ids < len(self.type_of)]
        return distinct(ids[self.type_of[ids] != ABSENT])

    def with_single_values(self, sort: Sort, nodes: Column, by_kind: Mask) -> Mask:
        """Correct a sort test made on types for the sort's facets and its single values."""
        if sort.values.parts:
            by_kind, types = by_kind.copy(), self.type_of[nodes]
            for part in sort.values.parts:
                rows = np.flatnonzero(types == FIRST_KIND + part.kind)
                by_kind[rows] = self._are_in(part, nodes[rows])
        if sort.values.also:
            by_kind = by_kind | among(nodes, self.forms(sort.values.also))
        if sort.values.but:
            by_kind = by_kind & ~among(nodes, self.forms(sort.values.but))
        return by_kind

    def _are_in(self, part: Part, literals: Column) -> Mask:
        ids = distinct(literals)
        found = map(part.holds, map(Literal.from_key, self.dictionary.keys(ids)))
        return np.fromiter(found, np.bool_, len(ids))[ids.searchsorted(literals)]


def are_named(dictionary: Dictionary, nodes: Column) -> Mask:
    return ~np.fromiter(map(is_anonymous, dictionary.keys(nodes)), np.bool_, len(nodes))


def _mapped(mapping: Relation, nodes: Column) -> Column:
    if not len(mapping):
        return nodes
    rows, targets = mapping.follow(nodes)
    result = nodes.copy()
    result[rows] = targets
    return result
