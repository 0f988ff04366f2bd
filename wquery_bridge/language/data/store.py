"""What a query sees: one version of a knowledge base with its changes, and the values of ids."""

from collections.abc import Callable, Iterator, Sequence
from copy import copy
from difflib import get_close_matches
from operator import ne
from typing import Any, NamedTuple

import numpy as np

from hoot import HootError
from hoot.plugin import Column, Index, Mask, View, distinct
from wquery_bridge.language.data import stored_tables
from wquery_bridge.language.data.limits import Limit
from wquery_bridge.language.data.paths import column, joined
from wquery_bridge.language.data.tables import Argument, Table, Way
from wquery_bridge.language.data.value_ids import Values
from wquery_bridge.language.values import Kind, Sense, Synset
from wquery_bridge.wordnet import model

Key = tuple[str, tuple[Argument, ...]]
META = ("aliases", "properties", "pair_properties")
NODES = {Kind.SYNSET: "synsets", Kind.SENSE: "wordsenses", Kind.STRING: "words"}
# `sensenum` may be updated, though a sense keeps its name. These hold the difference.
NUMBERS_ADDED, NUMBERS_REMOVED = HIDDEN = "sensenum-added", "sensenum-removed"


class Store:
    """Tables by name. `loaded` has them as they were."""

    def __init__(self, view: View, limit: Limit) -> None:
        self.limit = limit
        self.wordnet = wordnet = model.Wordnet(view)
        self.values = values = Values(view, limit)
        tables = (
            *stored_tables.wordnet_tables(wordnet, values),
            *stored_tables.feature_tables(values),
        )
        self.loaded: dict[Key, Table] = {table.key: table for table in tables}
        self._tables: dict[str, list[Table]] = {}
        for table in tables:
            self._tables.setdefault(table.name, []).append(table)
        self._sorts: dict[str, Table] = {}
        self._objects = stored_tables.object_table(values)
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
            if table.is_mandatory
            and (len(table.arguments) > 1 and source in table.arguments[0].kinds) == bool(source)
        )

    def sort(self, name: str) -> list[Table]:
        """Return the sort with a name, if there is one, as a unary relation."""
        if name not in self._sorts and self.values.view.has_sort(name):
            table = stored_tables.sort_table(name, self.values)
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

    def unknown(self, name: str) -> HootError:
        if name in (*META, "relations", "arguments"):
            return HootError(f"{name} can be updated, but not queried")
        aliases = [*self.given_aliases, *(alias[-1] for alias in self.meta["aliases"])]
        close = get_close_matches(name, [*self._tables, *aliases, *self.values.view.sorts], 1, 0.7)
        hint = f"; did you mean {close[0]}?" if close else ""
        if self.values.view.has_sort(name):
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
        return table.columns[0][self.order(table, (0,))]

    def order(self, table: Table, positions: tuple[int, ...]) -> Column:
        if positions not in table.orders:
            table.orders[positions] = Index(
                *(self.ranks(table.columns[p]) for p in positions)
            ).order
        return table.orders[positions]

    def places(self, table: Table, rows: Column) -> Column:
        """Return keys that put some rows of a unary table in the order of their values."""
        if len(rows) < _MANY:
            return self.ranks(table.columns[0][rows])
        return Index(self.order(table, (0,))).order[rows]

    def are_words(self, strings: Column) -> Mask:
        words = self.table("words")
        return self.wordnet.are_words(strings) if words.stored else words.has(strings)

    def senses(self, word: str, number: int, pos: str | None) -> Column:
        """Return the senses with a word and a number, and the POS if it is given."""
        literal = self.table("literal", Kind.SENSE)
        wanted = self.values.encode([word, number, *([] if pos is None else [pos])])
        return literal.columns[0][literal.rows(dict(enumerate(wanted.reshape(-1, 1), 1)))]

    def sense(self, sense: Sense) -> int:
        """Return the id of a sense, which need not exist yet."""
        found = self.senses(*sense)
        return int(found[0]) if len(found) else self.values.local(Kind.SENSE, sense)

    def decode(self, ids: Column) -> list[Any]:
        """Return the values, with each synset and sense as it is now."""
        if (kinds := self.values.kinds(ids)).isdisjoint(_RICH):
            return self.values.decode(ids)
        same = Index(ids)
        ids, found = ids[same.firsts], np.empty(len(same.firsts), object)
        for kind in kinds:
            some = ids[marks := self.values.are(kind, ids)]
            decoded = _RICH[kind](self, some) if kind in _RICH else self.values.decode(some)
            found[marks] = np.fromiter(decoded, object, len(some))
        return found[same.ranks].tolist()

    def ranks(self, ids: Column) -> Column:
        """Return numbers that compare as the values do."""
        if self.values.small(ids) is not None:
            return ids
        same = Index(ids)
        ids, found = ids[same.firsts], np.empty(len(same.firsts), np.int64)
        kinds, start = np.minimum(self.values.kinds_of(ids), Kind.INTEGER.value), 0
        for kind in distinct(kinds).tolist():
            rows = np.flatnonzero(kinds == kind)
            found[rows] = start + _ranks_within(self, Kind(kind), ids[rows])
            start += len(rows)
        return found[same.ranks]

    def sorted(self, ids: Column) -> Column:
        return ids[Index(self.ranks(ids)).order]

    def mapped(self, function: Callable[..., Any], columns: Sequence[Column]) -> Column:
        """Apply a function. Of many rows of arguments, those that are equal share one call."""
        same = Index(*columns) if len(columns[0]) > 8 else None
        arguments = [self.decode(ids[same.firsts] if same else ids) for ids in columns]
        results = self.values.encode(list(map(function, *arguments)))
        return results[same.ranks] if same else results

    def _patch_numbers(self) -> None:
        """Apply what earlier updates did to `sensenum`."""
        added, removed = self.named(NUMBERS_ADDED), self.named(NUMBERS_REMOVED)
        if added or removed:
            table = self.table("sensenum", Kind.SENSE)
            for gone in removed:
                table = table.without(gone.has(table.columns[0]))
            columns = [
                joined(parts) for parts in zip(*(t.columns for t in [table, *added]), strict=True)
            ]
            self.put(patched := table.like(lambda: columns))
            self.loaded[patched.key], self.is_changed = patched, False


# From so many on, senses are ranked by their columns, and not as Python values.
_MANY = 2000


class LocalSynset(NamedTuple):
    """A synset that is not in the knowledge base. The serial tells those with one id apart."""

    id: str
    serial: int


def _ranks_within(store: Store, kind: Kind, ids: Column) -> Column:
    """Rank distinct values of one kind."""
    if kind is Kind.SENSE and len(ids) > _MANY:
        literal = store.table("literal", kind)
        places, rows = literal.index(0).find(ids)
        if np.array_equal(places, np.arange(len(ids))):
            return Index(*(store.ranks(part[rows]) for part in literal.columns[1:])).order.argsort()
    keys = _KEYS[kind](store, ids) if kind in _KEYS else store.values.decode(ids)
    order = column(sorted(range(len(keys)), key=keys.__getitem__))
    ordered = list(map(keys.__getitem__, order.tolist()))
    found = np.zeros(len(keys), np.int64)
    found[order[1:]] = column(map(ne, ordered, ordered[1:])).cumsum()
    return found


def synset_ids(store: Store, synsets: Column) -> list[str]:
    found = store.values.decode(synsets, store.wordnet.ids)
    return [id.id if isinstance(id, LocalSynset) else id for id in found]


def _senses(store: Store, senses: Column) -> list[Sense]:
    return list(map(Sense._make, store.values.decode(senses, store.wordnet.triples)))


def _synsets(store: Store, synsets: Column) -> list[Synset]:
    members = store.table("senses", Kind.SYNSET)
    if members.stored and store.values.is_wordnet and store.values.are_stored(synsets).all():
        rows, senses = store.wordnet.senses_of(synsets)
    else:
        rows, senses = members.links(0, 1).follow(synsets)
    names, stops = (
        _senses(store, senses),
        np.bincount(rows, minlength=len(synsets)).cumsum().tolist(),
    )
    parts = zip(synset_ids(store, synsets), [0, *stops], stops, strict=False)
    return [Synset(id, tuple(names[start:stop])) for id, start, stop in parts]


def _sizes(store: Store, numbers: Column) -> list[Any]:
    return [(0, x) if x == x else (1, 0) for x in store.values.decode(numbers)]


_RICH: dict[Kind, Callable[[Store, Column], list[Any]]] = {
    Kind.SYNSET: _synsets,
    Kind.SENSE: _senses,
}
_KEYS = {**_RICH, Kind.SYNSET: synset_ids, Kind.INTEGER: _sizes}
