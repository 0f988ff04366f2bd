"""The sections of the dictionary and of what was stated. Any release can work out the rest."""

from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from functools import lru_cache
from itertools import compress
from operator import ne
from threading import RLock
from typing import Any

import numpy as np
from attrs import evolve

from hoot.base.limits import EFFORT
from hoot.base.names import TYPE, is_anonymous, is_bare, is_expression, is_literal, local_name
from hoot.columns.arrays import EMPTY, Column, column, distinct
from hoot.columns.dictionary import Dictionary, numbering
from hoot.columns.triples import NO_QUADS, Triples
from hoot.formats.hootdb import codec
from hoot.formats.hootdb.container import Pieces, SavedFile, as_json, of_bytes
from hoot.formats.hootdb.records import (
    HashIndex,
    Lazy,
    Names,
    Table,
    encoded,
    hash_index,
    records,
    table,
)
from hoot.formats.hootdb.shapes import (
    amount,
    count,
    flag,
    many,
    mapping,
    members,
    name,
    one_of,
    optional,
    text,
)
from hoot.reason.snapshot import Snapshot
from hoot.reason.statements import Statements
from hoot.syntax.axioms import Axiom, World
from hoot.syntax.parser import parse_sort
from hoot.syntax.raw import Expression
from hoot.syntax.traversal import renamed
from hoot.syntax.unread import Unread


def dictionary_sections(dictionary: Dictionary) -> dict[str, Pieces]:
    keys = dictionary.keys(np.arange(len(dictionary)))
    items = encoded(keys)
    are_iris = list(map(_is_iri, keys))
    local_names = encoded(map(local_name, compress(keys, are_iris)))
    return {
        **table("keys", items),
        "keys.index": hash_index(items),
        "keys.local": hash_index(local_names, np.flatnonzero(are_iris)),
    }


class SavedExpressions(dict[str, Expression]):
    """A file holds a sort expression only as the text in its key. Each is read when first met."""

    def __missing__(self, key: str) -> Expression:
        return self.setdefault(key, parse_sort(key[1:]))


class MappedDictionary(Dictionary):
    """Keys that stay in their file. Those added later follow them, in memory."""

    def __init__(self, file: SavedFile) -> None:
        self.lock = RLock()
        self.expressions = SavedExpressions()
        self._file = file
        self._table = Table(file, "keys")
        self._saved = len(self._table)
        self._index = HashIndex(file, "keys.index", self._saved)
        self._local = HashIndex(file, "keys.local")
        self._find_saved = lru_cache(2**14)(self._search)
        self._added = Dictionary()
        # The added keys by local name, as far as they have been gone through.
        self._added_local: dict[str, list[str]] = {}
        self._gone_through = 0
        self._local_lock = RLock()

    def __len__(self) -> int:
        return self._saved + len(self._added)

    def __getitem__(self, id: int) -> str:
        return self._table.text(id) if id < self._saved else self._added[id - self._saved]

    def find(self, key: str) -> int:
        id = self._added.find(key)
        return self._saved + id if id >= 0 else self._find_saved(key)

    def find_all(self, keys: Sequence[str]) -> Column:
        return column(map(self.find, keys))

    def add(self, key: str) -> int:
        id = self.find(key)
        return id if id >= 0 else self._saved + self._added.add(key)

    def add_all(self, keys: Sequence[str]) -> Column:
        if not keys:
            return EMPTY
        different = numbering()
        positions = column(map(different.__getitem__, keys))
        keys = list(different)
        ids = self._index.first_rows(keys)
        hit = ids >= 0
        others = map(ne, self._table.texts(ids[hit]), compress(keys, hit.tolist()))
        for at in compress(np.flatnonzero(hit).tolist(), others):
            ids[at] = self._search(keys[at])
        new = ids < 0
        ids[new] = self._saved + self._added.add_all(list(compress(keys, new.tolist())))
        return ids[positions]

    def keys(self, ids: Column | Iterable[int]) -> list[str]:
        ids = ids if isinstance(ids, np.ndarray) else column(ids)
        saved = ids < self._saved
        old = self._table.texts(ids[saved])
        if len(old) == len(ids):
            return old
        # Rows of answers are read long after their query, and a damaged id first shows here.
        with self._file.suspected():
            parts = iter(self._added.keys(ids[~saved] - self._saved)), iter(old)
        return [next(parts[is_saved]) for is_saved in saved.tolist()]

    def with_local_name(self, local: str) -> list[str]:
        with self._local_lock:
            fresh = range(self._gone_through, len(self._added))
            for key in filter(_is_iri, self._added.keys(fresh)):
                self._added_local.setdefault(local_name(key), []).append(key)
            self._gone_through = fresh.stop
        saved = map(self._table.text, self._local.rows(local))
        return [key for key in saved if local_name(key) == local] + self._added_local.get(local, [])

    def suspected(self) -> AbstractContextManager[None]:
        return self._file.suspected()

    def _append(self, keys: list[str]) -> None:
        self._added.add_all(keys)

    def _would_adopt(self, size: int) -> bool:
        return False

    def _search(self, key: str) -> int:
        return next((id for id in self._index.rows(key) if self._table.text(id) == key), -1)


def _is_iri(key: str) -> bool:
    return not (is_bare(key) or is_literal(key) or is_anonymous(key))


COLUMNS = ("subject", "predicate", "object", "line", "file")
_TRIPLES = ("links", "facts", "notes")
_NAME_SETS = ("features", "properties", "annotations", "datatypes")


def _set(value: Any) -> frozenset[str]:
    return frozenset(many(name)(value))


_files = many(optional(text))
_settings = members({"world": one_of("open", "closed"), "strict": flag}, effort=amount)
_skipped = members({}, skipped=mapping(count))
# Each is a field of `Statements`, which has its default if the file lacks it.
_plain_fields = members(
    {},
    prefixes=mapping(text),
    graphs=lambda value: frozenset(_files(value)),
    **dict.fromkeys(_NAME_SETS, _set),
)


def stated_sections(snapshot: Snapshot) -> dict[str, Pieces]:
    statements = snapshot.statements
    plain = {
        "skipped": dict(sorted(statements.skipped.items())),
        "prefixes": dict(statements.prefixes),
        "graphs": sorted(statements.graphs, key=lambda file: (file is not None, file)),
        **{key: sorted(getattr(statements, key)) for key in _NAME_SETS},
    }
    sorts = encoded(sorted(statements.sorts))
    settings = {"world": snapshot.tbox.world, "strict": snapshot.strict, "effort": snapshot.effort}
    sections = {
        "settings": of_bytes(as_json(settings)),
        "statements": of_bytes(as_json(plain)),
        **table("sorts", sorts),
        "sorts.index": hash_index(sorts),
        **records("axioms", map(codec.encode, statements.axioms)),
        **records("queries", map(codec.encode_query, statements.queries)),
        **records("warnings", map(codec.encode, statements.warnings)),
    }
    if statements.unread:
        sections |= records("unread", map(codec.encode, statements.unread))
    for key in (*_TRIPLES, "verbatim") if len(statements.verbatim) else _TRIPLES:
        triples = getattr(statements, key)
        sections[f"{key}.files"] = of_bytes(as_json(triples.files))
        for part in COLUMNS:
            sections[f"{key}.{part}"] = [getattr(triples, part).astype(np.int32, copy=False)]
    if len(statements.quads):
        sections["quads"] = [statements.quads.astype(np.int32, copy=False).ravel()]
    return sections


def read_settings(file: SavedFile) -> tuple[World, bool]:
    settings = file.json("settings", _settings)
    return settings["world"], settings["strict"]


def read_effort(file: SavedFile) -> float:
    return float(file.json("settings", _settings).get("effort", EFFORT))


def only_counts_skipped(file: SavedFile) -> bool:
    """Tell whether the file has skipped axioms, and is from before each had its record."""
    return not _has_unread(file) and bool(file.json("statements", _skipped).get("skipped"))


def _has_unread(file: SavedFile) -> bool:
    return "unread.offsets" in file


def read_statements(file: SavedFile, dictionary: Dictionary) -> Statements:
    """Return the statements over the file's own dictionary, reading as little as it can."""
    links, facts, notes = (_triples(file, key) for key in _TRIPLES)
    plain = file.json("statements", _plain_fields)
    if any(dictionary.find(feature) < 0 for feature in plain.get("features", ())):
        raise file.corrupt("a feature is missing from its keys")
    return Statements(
        dictionary,
        links=links,
        axioms=Lazy.records(file, "axioms", codec.axiom),
        batches=(facts,) if len(facts) else (),
        notes=notes,
        unread=Lazy.records(file, "unread", codec.unread) if _has_unread(file) else (),
        sorts=Names(file, "sorts"),
        queries=Lazy.records(file, "queries", codec.query),
        warnings=Lazy.records(file, "warnings", codec.finding),
        quads=_quads(file),
        verbatim=_triples(file, "verbatim") if "verbatim.subject" in file else Triples(),
        **plain,
    )


def copy_statements(file: SavedFile, dictionary: Dictionary) -> Statements:
    """Return the statements over another dictionary, in which their anonymous objects are new."""
    file.verify()
    saved = Table(file, "keys")
    keys = saved.texts(np.arange(len(saved)))
    fresh: dict[str, str] = {}
    if len(dictionary):
        fresh = {key: dictionary[dictionary.new_anonymous()] for key in filter(is_anonymous, keys)}

    def rename(key: str, *_: object) -> str:
        return fresh.get(key, key)

    def renamed_all(names: Iterable[str]) -> frozenset[str]:
        return frozenset(map(rename, names))

    ids = dictionary.add_all(list(map(rename, keys)))

    def moved(rows: Triples) -> Triples:
        return evolve(rows, **{part: ids[getattr(rows, part)] for part in COLUMNS[:3]})

    stated = read_statements(file, dictionary)
    facts, expressions = stated.facts, SavedExpressions()
    types = distinct(facts.object[ids[facts.predicate] == dictionary.find(TYPE)]).tolist()
    for key in filter(is_expression, map(keys.__getitem__, types)):
        dictionary.expressions.setdefault(key, expressions[key])

    def own(axioms: Iterable[Axiom]) -> tuple[Axiom, ...]:
        return tuple(renamed(axiom, rename, rename, rename) for axiom in axioms)

    def own_unread(unread: Unread) -> Unread:
        subject, predicate, object = map(rename, unread.triple)
        return evolve(unread, triple=(subject, predicate, object), kept=own(unread.kept))

    copy = evolve(
        stated,
        unread=tuple(map(own_unread, stated.unread)),
        links=moved(stated.links),
        axioms=own(stated.axioms),
        batches=tuple(map(moved, stated.batches)),
        notes=moved(stated.notes),
        verbatim=moved(stated.verbatim),
        quads=ids[stated.quads],
        sorts=renamed_all(stated.sorts),
        datatypes=renamed_all(stated.datatypes),
    )
    return _read_again(copy) if only_counts_skipped(file) else copy


def _read_again(statements: Statements) -> Statements:
    """The triples of skipped axioms give their places, and this release may understand them."""
    from hoot.formats.owl.ontology import read_again

    again = read_again(statements.notes, statements.dictionary)
    axioms = tuple(dict.fromkeys([*statements.axioms, *again.axioms]))
    return evolve(statements, axioms=axioms, notes=again.notes, unread=tuple(again.unread))


def _quads(file: SavedFile) -> Column:
    if "quads" not in file:
        return NO_QUADS
    ids = file.array("quads", "int32")
    if len(ids) % 4:
        raise file.corrupt("its quads are not whole")
    return ids.reshape(-1, 4)


def _triples(file: SavedFile, key: str) -> Triples:
    length = len(file.array(f"{key}.subject", "int32"))
    columns = {part: file.array(f"{key}.{part}", "int32", length=length) for part in COLUMNS}
    return Triples(**columns, files=file.json(f"{key}.files", many(optional(text), min(length, 1))))
