"""Relations: the psi-term that each one is, and the list that keeps its order and its repeats."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from attrs import define, field, frozen

from hoot.algebra import Psi, Var
from hoot.plugin import Column, Index, Links, Mask, distinct, limiting_rows
from wquery_bridge.language.data.code_columns import EMPTY, Limit, joined
from wquery_bridge.language.data.value_codes import Codes
from wquery_bridge.language.values import NODES, NUMBERS, OBJECTS, Arc, Kinds, kind_names
from wquery_bridge.wordnet.model import packed

# A psi-term for a relation, given the tag at each of its positions that has one.
Term = Callable[[Sequence[Var | None]], Psi]


class Argument(NamedTuple):
    name: str
    kinds: Kinds


@frozen
class Stored:
    """How a knowledge base holds a relation. `term` gives None if no psi-term has just its rows."""

    ids: Callable[[], Sequence[Column]]
    term: Callable[[], Term | None] = lambda: None


@define(eq=False, slots=False, repr=False)
class Table:
    """The tuples of one relation, in the order that they were added. It never changes.

    They are `stored`, or else they wait for a commit, and `load` gives their codes.
    """

    name: str
    arguments: tuple[Argument, ...]
    codes: Codes
    load: Callable[[], Sequence[Column]] | None = None
    stored: Stored | None = None
    _kept: Column | None = None
    orders: dict[tuple[int, ...], Column] = field(init=False, factory=dict)
    _indexes: dict[int | tuple[int, ...], Index] = field(init=False, factory=dict)
    _links: dict[tuple[int, int], Links] = field(init=False, factory=dict)

    def __str__(self) -> str:
        arguments = (f"{name}: {kind_names(kinds)}" for name, kinds in self.arguments)
        return f"{self.name}({', '.join(arguments)})"

    def __len__(self) -> int:
        return len((self.ids if self.stored else self.columns)[0])

    @property
    def key(self) -> tuple[str, tuple[Argument, ...]]:
        return self.name, self.arguments

    @cached_property
    def term(self) -> Term | None:
        return self.stored.term() if self.stored else None

    @cached_property
    def ids(self) -> Sequence[Column]:
        return self.stored.ids() if self.stored else list(map(self.codes.ids, self.columns))

    @cached_property
    def columns(self) -> Sequence[Column]:
        if self.stored:
            return list(map(self.codes.of_ids, self.ids, (a.kinds for a in self.arguments)))
        return self.load() if self.load else [EMPTY] * len(self.arguments)

    @property
    def kept(self) -> Column:
        """The rows that are left of the table as it was loaded. They come before the new ones."""
        return np.arange(len(self)) if self._kept is None else self._kept

    def column(self, position: int) -> Column:
        return self.columns[position]

    def position(self, name: str) -> int | None:
        return next((i for i, argument in enumerate(self.arguments) if argument.name == name), None)

    def keys(self, position: int) -> Column:
        """Return a column in which equal values have equal codes."""
        return self._canonical(position, self.columns[position])

    def is_exact(self, position: int) -> bool:
        """Say whether values at a position are equal only where their ids are, unlike 1 and 1.0."""
        kinds = self.arguments[position].kinds
        return kinds <= OBJECTS or (len(kinds) == 1 and kinds <= NODES) or self._objects[position]

    @cached_property
    def _objects(self) -> list[bool]:
        are_objects = self.codes.view.are_objects
        return [bool(self.stored and are_objects(ids).all()) for ids in self.ids]

    def spellings(self, position: int, codes: Column, limit: Limit) -> tuple[Column, Column]:
        """Return the ids that some values have at a position, each after its value's position."""
        origins, rows = self.matches(position, codes, limit)
        pairs = distinct(packed(origins, self.ids[position][rows]))
        return pairs >> 32, pairs.astype(np.int32)

    def rows(self, ids: Mapping[int, Column]) -> tuple[Column, Column]:
        """Return each tuple with some ids at one or two positions: where they are, and its row."""
        key = (lambda column: column) if len(ids) == 1 else packed
        if (positions := tuple(ids)) not in self._indexes:
            self._indexes[positions] = Index(key(*(self.ids[p] for p in positions)))
        return self._indexes[positions].find(key(*ids.values()))

    def links(self, source: int, target: int) -> Links:
        if (source, target) not in self._links:
            self._links[source, target] = Links(self.ids[source], self.ids[target])
        return self._links[source, target]

    def matches(self, position: int, codes: Column, limit: Limit) -> tuple[Column, Column]:
        """Return each tuple with one of the codes at a position: where the code is, and its row."""
        if not len(codes):
            return EMPTY, EMPTY
        with limiting_rows(limit.allow_rows):
            return self._index(position).find(self._canonical(position, codes))

    def follow(self, codes: Column, limit: Limit) -> tuple[Column, Column]:
        return Way(self, 0, 1).follow(codes, limit)

    def has(self, codes: Column, position: int = 0) -> Mask:
        return self._index(position).counts(codes) > 0

    def plus(self, columns: Sequence[Column]) -> "Table":
        grown = [joined(pair) for pair in zip(self.columns, columns, strict=True)]
        return self.like(lambda: grown, self.kept)

    def without(self, gone: Mask) -> "Table":
        left, kept = [column[~gone] for column in self.columns], self.kept
        return self.like(lambda: left, kept[~gone[: len(kept)]])

    def like(self, load: Callable[[], Sequence[Column]], kept: Column | None = None) -> "Table":
        return Table(self.name, self.arguments, self.codes, load, None, kept)

    def _index(self, position: int) -> Index:
        if position not in self._indexes:
            self._indexes[position] = Index(self.keys(position))
        return self._indexes[position]

    def _canonical(self, position: int, codes: Column) -> Column:
        return self.codes.canonical(codes) if self.arguments[position].kinds & NUMBERS else codes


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

    def follow(self, codes: Column, limit: Limit) -> tuple[Column, Column]:
        """Look up tuples for an update or for output. The steps of a query go through a `Part`."""
        origins, rows = self.table.matches(self.source, codes, limit)
        return origins, self.table.column(self.target)[rows] if len(rows) else EMPTY
