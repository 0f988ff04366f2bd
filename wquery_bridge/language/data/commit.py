"""Making the changes in a store to its knowledge base, as one transaction."""

from collections.abc import Sequence
from copy import copy
from typing import Any

import numpy as np

from hoot import KnowledgeBase, Object
from hoot.plugin import Column, Facts, distinct
from wquery_bridge.language.data import structure
from wquery_bridge.language.data.paths import joined
from wquery_bridge.language.data.schema_updates import signature
from wquery_bridge.language.data.store import META, Store, synset_ids
from wquery_bridge.language.data.tables import Table
from wquery_bridge.language.values import Kind
from wquery_bridge.wordnet.edits import Change


def commit(store: Store, kb: KnowledgeBase) -> dict[int, Object]:
    """Return the objects that the new synsets and senses became, by id."""
    transaction = _Transaction(store)
    draft = copy(kb)
    if transaction.changes_objects:
        draft.update(add=transaction.added, remove=transaction.removed)
    if transaction.changes_wordnet:
        transaction.change.apply(draft)
    kb.reset(draft.view())
    return transaction.names


class _Transaction:
    """The difference between the tables of a store and those that it was loaded with."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self.change = Change(store.wordnet)
        self.added, self.removed = Facts(), Facts()
        self.names: dict[int, Object] = {}
        self.changes_objects = self.changes_wordnet = False
        self._nodes()
        self._members()
        self._numbers()
        self._meta()
        current = {table.key: table for table in store.current()}
        for key, table in store.loaded.items():
            if table.origin is not None and key not in current:
                self.change.drop(table.origin)
                self.changes_wordnet = True
        for table in current.values():
            if not self._is_changed(table) or table.is_derived:
                continue
            if len(table.arguments[0].kinds) > 1:
                self._objects(table)
            else:
                self._tuples(table)

    def _is_changed(self, table: Table) -> bool:
        return table is not self._store.loaded.get(table.key)

    def _difference(self, table: Table) -> tuple[Column, list[Column]]:
        """Return the rows of the loaded table that are gone, and the columns of the new tuples."""
        old = self._store.loaded.get(table.key)
        gone = np.ones(0 if old is None else len(old), np.bool_)
        gone[table.kept] = False
        return np.flatnonzero(gone), [ids[len(table.kept) :] for ids in table.columns]

    def _cells(self, ids: Column) -> list[Any]:
        cells = self._store.values.decode(ids)
        return [self.names.get(c, cell) for c, cell in zip(ids.tolist(), cells, strict=True)]

    def _rows(self, columns: Sequence[Column]) -> list[tuple[Any, ...]]:
        return list(zip(*map(self._cells, columns), strict=True))

    def _node_difference(self, name: str) -> tuple[Column, Column]:
        table = self._store.table(name)
        if not self._is_changed(table):
            return joined([]), joined([])
        self.changes_wordnet = True
        rows, (new,) = self._difference(table)
        gone = self._store.loaded[table.key].columns[0][rows]
        return gone[~np.isin(gone, new)], new[~np.isin(new, gone)]

    def _nodes(self) -> None:
        store, change = self._store, self.change
        gone, new = zip(
            *map(self._node_difference, ("synsets", "wordsenses", "words")), strict=True
        )
        if any(map(len, gone)):
            change.delete(store.values.nodes(joined(gone)))
        for id, name in zip(new[0].tolist(), synset_ids(store, new[0]), strict=True):
            self.names[id] = change.add_synset(name)
        for id, sense in zip(new[1].tolist(), store.decode(new[1]), strict=True):
            self.names[id] = change.add_sense(*sense)
        change.add_words(store.decode(new[2]))
        if self.changes_wordnet | any(map(len, self._node_difference("possyms"))):
            self._possyms()

    def _possyms(self) -> None:
        """State just the POS symbols that no sense has."""
        store, stated = self._store, self._store.wordnet.meta("possyms")
        symbols = store.table("possyms").columns[0]
        unused = store.decode(symbols[~store.table("literal", Kind.SENSE).has(symbols, 3)])
        old = store.wordnet.tuples(stated)
        if rows := [row for row, (symbol,) in enumerate(old) if symbol not in unused]:
            self.change.remove(stated, np.array(rows))
        self.change.add_possyms(unused)

    def _members(self) -> None:
        store, members = self._store, self._store.table("senses", Kind.SYNSET)
        if not self._is_changed(members):
            return
        self.changes_wordnet = True
        rows, (joining, _) = self._difference(members)
        synsets = distinct(joined([store.loaded[members.key].columns[0][rows], joining]))
        places, senses = members.follow(synsets)
        groups: dict[Object, list[Object]] = {}
        for synset, sense in self._rows([synsets[places], senses]):
            groups.setdefault(synset, []).append(sense)
        for synset, group in groups.items():
            self.change.set_senses(synset, group)

    def _numbers(self) -> None:
        store = self._store
        if not self._is_changed(numbers := store.table("sensenum", Kind.SENSE)):
            return
        for name, columns in structure.number_patches(store).items():
            for old in store.wordnet.relations.get(name, ()):
                self.change.remove(old, np.arange(len(old)))
                self.changes_wordnet = True
            if len(columns[0]):
                relation = self.change.declare(name, signature(numbers)[: len(columns)])
                self.change.add(relation, self._rows(columns))
                self.changes_wordnet = True

    def _meta(self) -> None:
        for name in META:
            if self._store.meta[name] != self._store.stated_meta[name]:
                self.changes_wordnet = True
                relation = self._store.wordnet.meta(name)
                self.change.remove(relation, np.arange(len(relation)))
                self.change.add(relation, self._store.meta[name])

    def _tuples(self, table: Table) -> None:
        self.changes_wordnet = True
        gone, new = self._difference(table)
        rows = self._rows(new)
        relation = self._store.loaded.get(table.key, table).origin
        if relation is None:
            relation = self.change.declare(table.name, signature(table))
        # The rows past the stated ones are inferred, and go when their reasons do.
        elif len(gone := gone[gone < len(relation)]):
            self.change.remove(relation, gone)
        if table.key == self._store.table("id", Kind.SYNSET).key:
            # A new synset is stated with the id that it began with.
            fresh = new[0][~self._store.values.are_stored(new[0])]
            own = set(zip(self._cells(fresh), synset_ids(self._store, fresh), strict=True))
            rows = [row for row in rows if row not in own]
        self.change.add(relation, rows)

    def _objects(self, table: Table) -> None:
        """Change a sort or a feature that is no part of the wordnet."""
        self.changes_objects = True
        gone, new = self._difference(table)
        old = [table.values.view.cells(ids[gone]) for ids in self._store.loaded[table.key].nodes]
        for facts, cells in ((self.removed, old), (self.added, list(map(self._cells, new)))):
            if len(cells) == 2:
                facts.add_links(table.name, facts.values(cells[0]), facts.values(cells[1]))
            else:
                facts.add_sort(facts.values(cells[0]), table.name)
