"""The sections that hold a normalised ABox and its index."""

from typing import Any

import numpy as np

from hoot.abox.abox import ABox
from hoot.abox.closure import Closure
from hoot.abox.index import SortIndex
from hoot.abox.normalising import Outcome
from hoot.abox.relation import Relation
from hoot.base.columns import Column
from hoot.sorts.lattice import Lattice
from hoot.store.container import Pieces, SavedFile, as_json, of_bytes
from hoot.store.shapes import count, fields, flag, mapping, members, require
from hoot.store.types import SavedTypes, type_sections

_INDEX = (
    *("nodes", "ranked", "bounds", "object_types"),
    *("meet_starts", "number_starts", "numbers", "set_types"),
)


def abox_sections(outcome: Outcome, index: SortIndex) -> dict[str, Pieces]:
    abox = index.abox
    pieces: list[Column] = []
    end = 0

    def entry(relation: Relation) -> list[int]:
        nonlocal end
        links = relation.links if isinstance(relation, Closure) else relation
        ways = links, links.way(True)
        pieces.extend(way.keys for way in ways)
        start, end = end, end + 2 * len(links)
        return [start, len(links), *(way.source_count for way in ways), links is not relation]

    summary = {
        "clashes": outcome.clashes,
        "left_out_unions": bool(outcome.left_out_unions),
        "equal": entry(abox.equal),
        "canonical": entry(abox.canonical),
        "relations": {name: entry(relation) for name, relation in abox.relations.items()},
    }
    return {
        "abox": of_bytes(as_json(summary)),
        **type_sections(abox.lattice, abox.types),
        "abox.type_of": [abox.type_of],
        "abox.ill_typed": [outcome.ill_typed],
        "abox.referrers": [outcome.referrers],
        **{f"index.{key}": [getattr(index, key)] for key in _INDEX},
        "abox.links": [piece.astype(np.int64, copy=False) for piece in pieces],
    }


def read_abox(file: SavedFile, lattice: Lattice) -> tuple[Outcome, SortIndex]:
    keys = file.array("abox.links", "int64")
    end = 0

    def relation(value: Any) -> Relation:
        nonlocal end
        start, size, sources, targets, is_closure = fields(count, count, count, count, flag)(value)
        require(start == end <= len(keys) - 2 * size, "each feature's links after the last one's")
        require(all(min(size, 1) <= n <= size for n in (sources, targets)), "counts that fit")
        end += 2 * size
        backwards = Relation(keys[start + size : end], source_count=targets)
        links = Relation(keys[start : start + size], backwards, sources)
        return Closure(links) if is_closure else links

    plain = {"clashes": count, "left_out_unions": flag}
    linked = {"equal": relation, "canonical": relation, "relations": mapping(relation)}
    found = file.json("abox", members({**plain, **linked}))
    if end != len(keys):
        raise file.corrupt("some links belong to no feature")
    types, type_of = SavedTypes(file, lattice), file.array("abox.type_of")
    abox = ABox(lattice, types, type_of, found["relations"], found["equal"], found["canonical"])
    aside = file.array("abox.ill_typed"), file.array("abox.referrers")
    outcome = Outcome(abox, found["clashes"], (), *aside, found["left_out_unions"])
    return outcome, SortIndex(abox, **{key: file.array(f"index.{key}") for key in _INDEX})
