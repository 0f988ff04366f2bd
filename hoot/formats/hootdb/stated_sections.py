"""The sections that hold what was stated. Any release can work out all the rest from them."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from attrs import evolve

from hoot.base.names import TYPE, is_anonymous, is_expression
from hoot.columns.arrays import Column, distinct
from hoot.columns.dictionary import Dictionary
from hoot.columns.triples import NO_QUADS, Triples
from hoot.formats.hootdb import codec
from hoot.formats.hootdb.container import Pieces, SavedFile, as_json, of_bytes
from hoot.formats.hootdb.key_sections import SavedExpressions
from hoot.formats.hootdb.records import Lazy, Names, Table, encoded, hash_index, records, table
from hoot.formats.hootdb.shapes import (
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
from hoot.syntax.axioms import World
from hoot.syntax.traversal import renamed

COLUMNS = ("subject", "predicate", "object", "line", "file")
_TRIPLES = ("links", "facts", "notes")
_NAME_SETS = ("features", "properties", "annotations", "datatypes")


def _set(value: Any) -> frozenset[str]:
    return frozenset(many(name)(value))


_files = many(optional(text))
_settings = members({"world": one_of("open", "closed"), "strict": flag})
# Each is a field of `Statements`, which has its default if the file lacks it.
_plain_fields = members(
    {},
    skipped=mapping(count),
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
    sections = {
        "settings": of_bytes(as_json({"world": snapshot.tbox.world, "strict": snapshot.strict})),
        "statements": of_bytes(as_json(plain)),
        **table("sorts", sorts),
        "sorts.index": hash_index(sorts),
        **records("axioms", map(codec.encode, statements.axioms)),
        **records("queries", map(codec.encode_query, statements.queries)),
        **records("warnings", map(codec.encode, statements.warnings)),
    }
    for key in _TRIPLES:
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
        sorts=Names(file, "sorts"),
        queries=Lazy.records(file, "queries", codec.query),
        warnings=Lazy.records(file, "warnings", codec.finding),
        quads=_quads(file),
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
    return evolve(
        stated,
        links=moved(stated.links),
        axioms=tuple(renamed(axiom, rename, rename, rename) for axiom in stated.axioms),
        batches=tuple(map(moved, stated.batches)),
        notes=moved(stated.notes),
        quads=ids[stated.quads],
        sorts=renamed_all(stated.sorts),
        datatypes=renamed_all(stated.datatypes),
    )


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
