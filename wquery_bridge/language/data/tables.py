"""Relations as columns of codes, and the ways through them."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from attrs import frozen

from hoot.plugin import Column, Mask, among
from wquery_bridge.language.data.code_columns import EMPTY, KIND_BITS, Limit, are, joined, starts_of
from wquery_bridge.language.data.value_codes import Codes
from wquery_bridge.language.values import NUMBERS, Arc, Kinds, kind_names

# So many look-ups of one node are cheaper by scanning than by building an index.
_SCANS = 16


class Argument(NamedTuple):
    name: str
    kinds: Kinds


class Table:
    """The tuples of one relation, in the order that they were added. It never changes.

    `term` is the psi-term that gives the tuples, with `?` tags named after the arguments.
    """

    def __init__(
        self,
        name: str,
        arguments: Sequence[Argument],
        codes: Codes,
        load: Callable[[], Sequence[Column]] | None = None,
        term: str = "",
    ) -> None:
        self.name, self.arguments, self.term = name, tuple(arguments), term
        self.orders: dict[tuple[int, ...], Column] = {}
        self._codes = codes
        self._load = load or (lambda: [EMPTY] * len(self.arguments))
        self._indexes: dict[int, _Index] = {}
        self._scans = 0
        self._kept: Column | None = None

    def __str__(self) -> str:
        arguments = (f"{name}: {kind_names(kinds)}" for name, kinds in self.arguments)
        return f"{self.name}({', '.join(arguments)})"

    def __len__(self) -> int:
        return len(self.columns[0])

    @property
    def key(self) -> tuple[str, tuple[Argument, ...]]:
        return self.name, self.arguments

    @cached_property
    def columns(self) -> Sequence[Column]:
        return self._load()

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

    def matches(self, position: int, codes: Column, limit: Limit) -> tuple[Column, Column]:
        """Return each tuple with one of the codes at a position: where the code is, and its row."""
        kinds = self.arguments[position].kinds
        codes = self._canonical(position, codes)
        if not (kinds & NUMBERS or any(are(kind, codes).any() for kind in kinds)):
            return EMPTY, EMPTY
        if position not in self._indexes:
            self._scans += len(codes)
            if self._scans <= _SCANS:
                found = [np.flatnonzero(self.keys(position) == code) for code in codes]
                return np.arange(len(codes)).repeat([len(rows) for rows in found]), joined(found)
            self._indexes[position] = _Index(self.keys(position), kinds)
        index = self._indexes[position]
        origins, places = limit.spread(*index.ranges(codes))
        return origins, index.order[places]

    def follow(self, codes: Column, limit: Limit) -> tuple[Column, Column]:
        return Way(self, 0, 1).follow(codes, limit)

    def has(self, codes: Column, position: int = 0) -> Mask:
        keys = self.keys(position)
        if len(codes) <= _SCANS:
            return np.array([(keys == code).any() for code in codes], np.bool_)
        return among(codes, np.sort(keys))

    def plus(self, columns: Sequence[Column]) -> "Table":
        grown = [joined(pair) for pair in zip(self.columns, columns, strict=True)]
        return self._with(grown, self.kept)

    def without(self, gone: Mask) -> "Table":
        kept = self.kept
        return self._with([column[~gone] for column in self.columns], kept[~gone[: len(kept)]])

    def _with(self, columns: list[Column], kept: Column) -> "Table":
        table = Table(self.name, self.arguments, self._codes, lambda: columns, self.term)
        table._kept = kept
        return table

    def _canonical(self, position: int, codes: Column) -> Column:
        return self._codes.canonical(codes) if self.arguments[position].kinds & NUMBERS else codes


class _Index:
    """The rows of a column by value. Nodes of one kind are found by id, without a search."""

    def __init__(self, keys: Column, kinds: Kinds) -> None:
        self.order = keys.argsort(kind="stable")
        self._kind = min(kinds) if len(kinds) == 1 and not kinds & NUMBERS else None
        if self._kind:
            ids = keys >> KIND_BITS
            self._counts = np.bincount(ids, minlength=int(ids.max(initial=0)) + 2).astype(np.int32)
            self._starts = starts_of(self._counts).astype(np.int32)
        else:
            self._keys = keys[self.order]

    def ranges(self, codes: Column) -> tuple[Column, Column]:
        if self._kind:
            unused = len(self._counts) - 1
            ids = np.where(are(self._kind, codes), np.minimum(codes >> KIND_BITS, unused), unused)
            return self._starts[ids], self._counts[ids]
        starts = self._keys.searchsorted(codes)
        return starts, self._keys.searchsorted(codes, "right") - starts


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

    @property
    def term(self) -> str:
        return f"{self.table.term}  % from ?{self.arc.source} to ?{self.arc.target}"

    def follow(self, codes: Column, limit: Limit) -> tuple[Column, Column]:
        origins, rows = self.table.matches(self.source, codes, limit)
        return origins, self.table.column(self.target)[rows] if len(rows) else EMPTY
