"""Relations: the psi-term that each one is, and the list that keeps its order and its repeats."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from attrs import define, evolve, field, frozen

from hoot.algebra import Psi, Var
from hoot.plugin import Column, Index, Links, Mask, limiting_rows
from wquery_bridge.language.data.paths import EMPTY, joined
from wquery_bridge.language.data.value_ids import Values
from wquery_bridge.language.values import NODES, NUMBERS, OBJECTS, Arc, Kinds, kind_names
from wquery_bridge.wordnet.signatures import Relation

# A psi-term for a relation, given the tag at each of its positions that has one.
Term = Callable[[Sequence[Var | None]], Psi]
# Values for some of a table's positions, a row for each tuple.
Pattern = Mapping[int, Column]


class Argument(NamedTuple):
    name: str
    kinds: Kinds


@define(eq=False, slots=False, repr=False)
class Table:
    """The tuples of one relation, in the order that they were added. It never changes.

    `load` gives their nodes if they are `stored`, and their values if they wait for a commit.
    `describe` gives a psi-term, if one has just these rows. `origin` is the wordnet's relation.
    """

    name: str
    arguments: tuple[Argument, ...]
    values: Values
    load: Callable[[], Sequence[Column]]
    describe: Callable[[], Term | None] | None = None
    origin: Relation | None = None
    stored: bool = False
    _kept: Column | None = None
    orders: dict[tuple[int, ...], Column] = field(init=False, factory=dict)
    _indexes: dict[tuple[tuple[int, ...], bool], Index] = field(init=False, factory=dict)
    _links: dict[tuple[int, int], Links] = field(init=False, factory=dict)

    def __str__(self) -> str:
        arguments = (f"{name}: {kind_names(kinds)}" for name, kinds in self.arguments)
        return f"{self.name}({', '.join(arguments)})"

    def __len__(self) -> int:
        return len(self.nodes[0])

    @property
    def key(self) -> tuple[str, tuple[Argument, ...]]:
        return self.name, self.arguments

    @property
    def is_mandatory(self) -> bool:
        return self.origin is not None and self.origin.mandatory

    @property
    def is_derived(self) -> bool:
        return self.origin is not None and self.origin.derived

    @cached_property
    def term(self) -> Term | None:
        return self.describe() if self.describe else None

    @cached_property
    def nodes(self) -> Sequence[Column]:
        """The columns as the core's answers have them."""
        return self.load()

    @cached_property
    def columns(self) -> Sequence[Column]:
        kinds = (argument.kinds for argument in self.arguments)
        return list(map(self.values.of_nodes, self.nodes, kinds)) if self.stored else self.nodes

    @property
    def kept(self) -> Column:
        """The rows that are left of the table as it was loaded. They come before the new ones."""
        return np.arange(len(self)) if self._kept is None else self._kept

    def position(self, name: str) -> int | None:
        return next((i for i, argument in enumerate(self.arguments) if argument.name == name), None)

    def keys(self, position: int, ids: Column | None = None) -> Column:
        """Return a column, or values to look for in it, with equal ids for equal values."""
        ids = self.columns[position] if ids is None else ids
        return self.values.canonical(ids) if self.arguments[position].kinds & NUMBERS else ids

    def is_exact(self, position: int) -> bool:
        """Say whether values at a position are equal only where nodes are, unlike 1 and 1.0."""
        kinds = self.arguments[position].kinds
        return kinds <= OBJECTS or (len(kinds) == 1 and kinds <= NODES) or self._objects[position]

    @cached_property
    def _objects(self) -> list[bool]:
        return [self.stored and bool(self.values.view.are_objects(n).all()) for n in self.nodes]

    def index(self, *positions: int, of_nodes: bool = False) -> Index:
        if (key := (positions, of_nodes)) not in self._indexes:
            self._indexes[key] = Index(
                *(self.nodes[p] if of_nodes else self.keys(p) for p in positions)
            )
        return self._indexes[key]

    def links(self, source: int, target: int) -> Links:
        if (source, target) not in self._links:
            self._links[source, target] = Links(self.keys(source), self.columns[target])
        return self._links[source, target]

    def rows(self, pattern: Pattern) -> Column:
        """Return the rows of the tuples that have some values."""
        return self.index(*pattern).find(*(self.keys(*item) for item in pattern.items()))[1]

    def has(self, ids: Column, position: int = 0) -> Mask:
        return self.index(position).counts(ids) > 0

    def follow(self, ids: Column, source: int = 0, target: int = 1) -> tuple[Column, Column]:
        """Return, in order, each link from some values: the value's position, and the end."""
        if not len(ids):
            return EMPTY, EMPTY
        links = self.links(source, target)
        with limiting_rows(self.values.limit.allow_rows):
            return links.follow(self.keys(source, ids))

    def plus(self, columns: Sequence[Column]) -> "Table":
        grown = [joined(pair) for pair in zip(self.columns, columns, strict=True)]
        return self.like(lambda: grown, self.kept)

    def without(self, gone: Mask) -> "Table":
        left, kept = [column[~gone] for column in self.columns], self.kept
        return self.like(lambda: left, kept[~gone[: len(kept)]])

    def like(self, load: Callable[[], Sequence[Column]], kept: Column | None = None) -> "Table":
        return evolve(self, load=load, describe=None, stored=False, kept=kept)


@frozen
class Way:
    """From one position of a table to another."""

    table: Table
    source: int
    target: int

    @property
    def source_kinds(self) -> Kinds:
        return self.table.arguments[self.source].kinds

    @property
    def target_kinds(self) -> Kinds:
        return self.table.arguments[self.target].kinds

    @property
    def arc(self) -> Arc:
        arguments = self.table.arguments
        return Arc(self.table.name, arguments[self.source].name, arguments[self.target].name)
