"""What a query sees: one version of a knowledge base with its changes, and the values of codes."""

from collections.abc import Callable, Iterator, Sequence
from copy import copy
from difflib import get_close_matches
from operator import ne
from typing import Any, NamedTuple

import numpy as np

from hoot import HootError
from hoot.plugin import Column, Mask, View, distinct
from wquery_bridge.language.data import stored_tables
from wquery_bridge.language.data.code_columns import (
    KIND_BITS,
    Limit,
    coded,
    column,
    joined,
    kinds_of,
    numbered,
    paired,
)
from wquery_bridge.language.data.tables import Argument, Table, Way
from wquery_bridge.language.data.value_codes import Codes
from wquery_bridge.language.values import Kind, Sense, Synset
from wquery_bridge.wordnet import model, signatures

Key = tuple[str, tuple[Argument, ...]]
META = ("aliases", "properties", "pair_properties")
NODES = {Kind.SYNSET: "synsets", Kind.SENSE: "wordsenses", Kind.STRING: "words"}
# `sensenum` may be updated, though a sense keeps its name. These hold the difference.
NUMBERS_ADDED, NUMBERS_REMOVED = HIDDEN = "sensenum-added", "sensenum-removed"


class Store:
    """Tables by name. `loaded` has them as they were, and `relations` what they were made from."""

    def __init__(self, view: View, limit: Limit) -> None:
        self.limit = limit
        self.wordnet = wordnet = model.Wordnet(view)
        self.codes = Codes(view, limit)
        self.relations: dict[Key, signatures.Relation] = {}
        self.loaded: dict[Key, Table] = {}
        self._tables: dict[str, list[Table]] = {}
        self._sorts: dict[str, Table] = {}
        self._objects = stored_tables.object_table(self.codes)
        for table, relation in stored_tables.wordnet_tables(wordnet, self.codes):
            self.relations[self._load(table)] = relation
        for table in stored_tables.feature_tables(self.codes):
            self._load(table)
        self.stated_meta = {name: wordnet.tuples(wordnet.meta(name)) for name in META}
        self.meta = dict(self.stated_meta)
        stated = {alias[-1] for alias in self.meta["aliases"]}
        self.given_aliases = {k: v for k, v in wordnet.aliases.items() if k not in stated}
        # The senses of the synsets that a query has written out, and not yet added.
        self.planned: dict[int, Column] = {}
        # What has been worked out: until the next change, and for this version.
        self.memory: dict[object, Any] = {}
        self.lasting: dict[object, Any] = {}
        self.is_changed = False
        self.schema_version = 0
        self._patch_numbers()

    def branch(self) -> "Store":
        """Return a copy that can be changed, and thrown away."""
        other = copy(self)
        other._tables, other._sorts, other.meta = {**self._tables}, {**self._sorts}, {**self.meta}
        return other

    def tables(self) -> Iterator[Table]:
        """Return every relation that a query can name, apart from sorts."""
        named = self._tables.items()
        return (table for name, tables in named if name not in HIDDEN for table in tables)

    def current(self) -> list[Table]:
        return [*(t for tables in self._tables.values() for t in tables), *self._sorts.values()]

    def named(self, name: str) -> list[Table]:
        return self._tables.get(name, [])

    def table(self, name: str, source: Kind | None = None) -> Table:
        """Return a mandatory relation: the unary one, or the one from a kind of node."""
        return next(
            table
            for table in self._tables[name]
            if self.is_mandatory(table)
            and (len(table.arguments) > 1 and source in table.arguments[0].kinds) == bool(source)
        )

    def sort(self, name: str) -> list[Table]:
        """Return the sort with a name, if there is one, as a unary relation."""
        if name not in self._sorts and self.codes.view.has_sort(name):
            table = stored_tables.sort_table(name, self.codes)
            self._sorts[name] = self.loaded.setdefault(table.key, table)
        return [self._sorts[name]] if name in self._sorts else []

    def nodes(self, kind: Kind) -> Table:
        return self.table(NODES[kind]) if kind in NODES else self._objects

    def aliased(self, name: str) -> list[Way]:
        steps = [alias[:-1] for alias in self.meta["aliases"] if alias[-1] == name]
        return [
            Way(table, start, end)
            for relation, source, target in [*self.given_aliases.get(name, ()), *steps]
            for table in self.named(relation)
            if (start := table.position(source)) is not None
            and (end := table.position(target)) is not None
        ]

    def is_mandatory(self, table: Table) -> bool:
        return table.key in self.relations and self.relations[table.key].mandatory

    def is_derived(self, table: Table) -> bool:
        return table.key in self.relations and self.relations[table.key].derived

    def unknown(self, name: str) -> HootError:
        if name in (*META, "relations", "arguments"):
            return HootError(f"{name} can be updated, but not queried")
        aliases = [*self.given_aliases, *(alias[-1] for alias in self.meta["aliases"])]
        close = get_close_matches(name, [*self._tables, *aliases, *self.codes.view.sorts], 1, 0.7)
        hint = f"; did you mean {close[0]}?" if close else ""
        if self.codes.view.has_sort(name):
            hint = f"; it is a sort, whose instances are !{name}"
        return HootError(f"unknown relation {name}{hint}")

    def put(self, table: Table) -> None:
        """Add a table, or replace the one with its name and arguments."""
        self.touch()
        if table.name in self._sorts and self._sorts[table.name].key == table.key:
            self._sorts[table.name] = table
        else:
            tables = {old.key: old for old in self.named(table.name)} | {table.key: table}
            self._tables[table.name] = list(tables.values())

    def drop(self, table: Table) -> None:
        self.touch()
        self._tables[table.name] = [t for t in self._tables[table.name] if t.key != table.key]

    def touch(self) -> None:
        self.is_changed, self.memory = True, {}
        self.schema_version += 1

    def every(self, kind: Kind) -> Column:
        """Return all synsets, senses, words or other objects, in the order of values."""
        table = self.nodes(kind)
        return table.column(0)[self.order(table, (0,))]

    def order(self, table: Table, positions: tuple[int, ...]) -> Column:
        if positions not in table.orders:
            ranks = [self.ranks(table.column(position)) for position in reversed(positions)]
            table.orders[positions] = np.lexsort(ranks)
        return table.orders[positions]

    def places(self, table: Table, rows: Column) -> Column:
        """Return keys that put some rows of a unary table in the order of their values."""
        if len(rows) < _MANY:
            return self.ranks(table.column(0)[rows])
        return self.order(table, (0,)).argsort()[rows]

    def are_words(self, strings: Column) -> Mask:
        words = self.table("words")
        if words is self.loaded[words.key]:
            return self.wordnet.are_words(strings >> KIND_BITS)
        return words.has(strings)

    def senses(self, word: str, number: int, pos: str | None) -> Column:
        """Return the senses with a word and a number, and the POS if it is given."""
        literal = self.table("literal", Kind.SENSE)
        wanted = self.codes.encode([word, number, *([] if pos is None else [pos])])
        rows = literal.matches(1, wanted[:1], self.limit)[1]
        for position in range(2, len(wanted) + 1):
            rows = rows[literal.column(position)[rows] == wanted[position - 1]]
        return literal.column(0)[rows]

    def sense(self, sense: Sense) -> int:
        """Return the code of a sense, which need not exist yet."""
        found = self.senses(*sense)
        return int(found[0]) if len(found) else self.codes.local(Kind.SENSE, sense)

    def decode(self, codes: Column) -> list[Any]:
        return _decoded(self, codes)

    def ranks(self, codes: Column) -> Column:
        """Return numbers, no larger than codes, that compare as the values do."""
        return _ranked(self, codes)

    def sorted(self, codes: Column) -> Column:
        return codes[self.ranks(codes).argsort(kind="stable")]

    def mapped(self, function: Callable[..., Any], columns: Sequence[Column]) -> Column:
        """Apply a function, once for each distinct row of its arguments."""
        some, groups = distinct_rows(columns)
        arguments = [self.decode(codes[some]) for codes in columns]
        return self.codes.encode(list(map(function, *arguments)))[groups]

    def _patch_numbers(self) -> None:
        """Apply what earlier updates did to `sensenum`."""
        added, removed = self.named(NUMBERS_ADDED), self.named(NUMBERS_REMOVED)
        if added or removed:
            table = self.table("sensenum", Kind.SENSE)
            for gone in removed:
                table = table.without(gone.has(table.column(0)))
            columns = [
                joined(parts) for parts in zip(*(t.columns for t in [table, *added]), strict=True)
            ]
            self.put(patched := table.like(lambda: columns))
            self.loaded[patched.key], self.is_changed = patched, False

    def _load(self, table: Table) -> Key:
        self.loaded[table.key] = table
        self._tables.setdefault(table.name, []).append(table)
        return table.key


def distinct_rows(columns: Sequence[Column]) -> tuple[Column, Column]:
    """Return one of each set of equal rows, and the number of every row's set."""
    if len(columns[0]) < 8:
        return (rows := np.arange(len(columns[0]))), rows
    some, groups = numbered(columns[0])
    for codes in columns[1:]:
        some, groups = numbered(paired(groups, codes))
    return some, groups


# From so many on, senses are ranked by their columns, and not as Python values.
_MANY = 2000


class LocalSynset(NamedTuple):
    """A synset that is not in the knowledge base. The serial tells those with one id apart."""

    id: str
    serial: int


def _decoded(store: Store, codes: Column) -> list[Any]:
    kinds = kinds_of(codes)
    if not ((kinds == Kind.SYNSET.value) | (kinds == Kind.SENSE.value)).any():
        return store.codes.decode(codes)
    found: dict[int, Any] = {}
    for kind in distinct(kinds).tolist():
        some = distinct(codes[kinds == kind])
        decoded = _RICH[kind](store, some) if kind in _RICH else store.codes.decode(some)
        found.update(zip(some.tolist(), decoded, strict=True))
    return list(map(found.__getitem__, codes.tolist()))


def _ranked(store: Store, codes: Column) -> Column:
    if (numbers := store.codes.small(codes)) is not None:
        return numbers - numbers.min(initial=0)
    some, groups = numbered(codes)
    codes = codes[some]
    kinds = np.minimum(kinds_of(codes), Kind.INTEGER.value)
    found, start = np.empty(len(codes), np.int64), 0
    for kind in distinct(kinds).tolist():
        rows = np.flatnonzero(kinds == kind)
        found[rows] = start + _ranks_within(store, Kind(kind), codes[rows])
        start += len(rows)
    return found[groups]


def _ranks_within(store: Store, kind: Kind, codes: Column) -> Column:
    """Rank distinct values of one kind."""
    if kind is Kind.SENSE and len(codes) > _MANY:
        literal = store.table("literal", kind)
        places, rows = literal.matches(0, codes, store.limit)
        if np.array_equal(places, np.arange(len(codes))):
            parts = [_ranked(store, literal.column(position)[rows]) for position in (3, 2, 1)]
            return np.lexsort(parts).argsort()
    keys = _KEYS[kind](store, codes) if kind in _KEYS else store.codes.decode(codes)
    order = column(sorted(range(len(keys)), key=keys.__getitem__))
    ordered = list(map(keys.__getitem__, order.tolist()))
    found = np.zeros(len(keys), np.int64)
    found[order[1:]] = column(map(ne, ordered, ordered[1:])).cumsum()
    return found


def _either(store: Store, codes: Column, stored: Callable[[Column], list[Any]]) -> list[Any]:
    """Describe nodes from their ids, or if they have none, from their local values."""
    marks = store.codes.are_stored(codes)
    found = stored(codes[marks] >> KIND_BITS) if marks.any() else []
    if marks.all():
        return found
    ready, local = iter(found), store.codes.local_value
    return [next(ready) if m else local(c) for c, m in zip(codes.tolist(), marks, strict=True)]


def synset_ids(store: Store, codes: Column) -> list[str]:
    found = _either(store, codes, store.wordnet.ids)
    return [id.id if isinstance(id, LocalSynset) else id for id in found]


def _senses(store: Store, codes: Column) -> list[Sense]:
    return list(map(Sense._make, _either(store, codes, store.wordnet.triples)))


def _synsets(store: Store, codes: Column) -> list[Synset]:
    if store.is_changed or not store.codes.are_stored(codes).all():
        rows, senses = store.table("senses", Kind.SYNSET).follow(codes, store.limit)
    else:
        rows, ids = store.wordnet.senses_of(codes >> KIND_BITS)
        senses = coded(Kind.SENSE, ids)
    names, stops = _senses(store, senses), np.bincount(rows, minlength=len(codes)).cumsum().tolist()
    parts = zip(synset_ids(store, codes), [0, *stops], stops, strict=False)
    return [Synset(id, tuple(names[start:stop])) for id, start, stop in parts]


def _sizes(store: Store, codes: Column) -> list[Any]:
    return [(0, x) if x == x else (1, 0) for x in store.codes.decode(codes)]


_RICH: dict[int, Callable[[Store, Column], list[Any]]] = {
    Kind.SYNSET: _synsets,
    Kind.SENSE: _senses,
}
_KEYS = {**_RICH, Kind.SYNSET: synset_ids, Kind.INTEGER: _sizes}
