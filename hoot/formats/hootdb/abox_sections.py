"""The sections that hold a normalised ABox, its types and its index.

- `types`: records of the objects' sorts after the built-in ones: object code, mask of value kinds,
  values added, values excepted, element sorts (null for `@`), single value. A closed-world code is
  runs, and an open-world one is pairs of a meet and the meets it excepts. A sort with facets is a
  pair: the record without its values, and an expression for those.
- `abox.type_of`: each id's type: 0 for no node, then one for each kind of value, one for any
  object, and those of `types`.
- `abox`: JSON: the count of `clashes`, `left_out_unions`, the objects of each clash that was
  `searched`, and for `equal`, `canonical` and each of `relations` its start in `abox.links`, its
  counts of links, sources and targets, and whether it stands for its transitive closure; `closures`
  has such entries for the links whose closures are also part of a feature.
- `abox.links`: for each relation, `source << 32 | target` in order, then the same backwards.
- `abox.ill_typed`, `abox.referrers`: the ids of the objects that were set aside.
- `abox.open`, `found.subject`, `.predicate`, `.object`: the ids of the objects left undecided, and
  the facts that search found.
- `index.nodes`, `.ranked`, `.bounds`: the nodes in order of type, the types in that order, and
  where each starts.
- `index.object_types`, `.meet_starts`, `.number_starts`, `.numbers`, `.set_types`: the types of
  objects as unions of meets of sort numbers, and the other types in use.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from hoot.abox.abox import THING, ABox, Types
from hoot.abox.closure import Closure, Unlisted, WithClosures
from hoot.abox.index import SortIndex
from hoot.base.literal import Literal
from hoot.columns.arrays import Column, column
from hoot.columns.relation import Relation
from hoot.columns.triples import Triples
from hoot.formats.hootdb import codec
from hoot.formats.hootdb.container import Pieces, SavedFile, as_json, of_bytes
from hoot.formats.hootdb.records import Lazy, records
from hoot.formats.hootdb.shapes import (
    below,
    count,
    fields,
    flag,
    many,
    mapping,
    members,
    optional,
    require,
)
from hoot.reason.outcome import SEARCH, Clash, Outcome, Searched
from hoot.sorts.data_ranges import data_ranges, is_data_range, union, values_of
from hoot.sorts.lattice import Lattice, Sort
from hoot.sorts.runs import Runs
from hoot.sorts.worlds import Part
from hoot.values.datatypes import KIND_COUNT
from hoot.values.valueset import ValueSet


def type_sections(lattice: Lattice, types: Types) -> dict[str, Pieces]:
    return records("types", (_encode(lattice, sort) for sort in types.sorts[THING + 1 :]))


class SavedTypes(Types):
    """It is only read: the engine adds to a `copy`."""

    def __init__(self, file: SavedFile, lattice: Lattice) -> None:
        self._lattice = lattice
        self._first = Types(lattice).sorts
        self._more: Sequence[Sort] = Lazy.records(file, "types", self._decode)
        self._limit = lattice.taxonomy.size + len(lattice.taxonomy.dictionary)

    @cached_property
    def sorts(self) -> list[Sort]:  # type: ignore[override]
        return [*self._first, *self._more]

    def __len__(self) -> int:
        return len(self._first) + len(self._more)

    def __getitem__(self, number: int) -> Sort:
        return self._first[number] if number <= THING else self._more[number - THING - 1]

    def copy(self) -> Types:
        return Types(self._lattice, self._more)

    def _decode(self, value: Any) -> Sort:
        literals = many(codec.literal)
        if isinstance(value, list) and len(value) == 2:
            rest, faceted = fields(self._decode, codec.expression)(value)
            require(is_data_range(faceted), "a data range")
            return self._lattice.make(rest.objects, values_of(faceted), rest.sets)
        objects, kinds, also, but, sets, literal = fields(
            self._parts if self._lattice.world == "open" else self._runs,
            below(1 << KIND_COUNT),
            literals,
            literals,
            many(optional(self._decode)),
            optional(codec.literal),
        )(value)
        values = ValueSet(kinds, frozenset(also), frozenset(but))
        return self._lattice.make(objects, values, frozenset(sets), literal)

    def _runs(self, value: Any) -> Runs:
        code = many(below(2**31))(value)
        require(len(code) % 2 == 0 and list(code) == sorted(set(code)), "runs")
        # Only a code that holds `@` goes on past the last sort.
        require(not code or code[0] == 0 or code[-1] <= self._limit, "runs of sorts")
        return code

    def _parts(self, value: Any) -> frozenset[Part]:
        meet = many(below(self._limit))
        parts = many(fields(meet, many(meet)))(value)
        return frozenset(Part(frozenset(of), frozenset(map(frozenset, but))) for of, but in parts)


def _encode(lattice: Lattice, sort: Sort) -> list[Any]:
    if sort.values.parts:
        rest = _encode(lattice, lattice.make(sort.objects, sets=sort.sets))
        return [rest, codec.encode(union(data_ranges(sort.values)))]
    objects: Any
    if lattice.world == "open":
        objects = sorted((sorted(part.of), sorted(map(sorted, part.but))) for part in sort.objects)
    else:
        objects = lattice.bits(sort)
    sets = sorted((element and _encode(lattice, element) for element in sort.sets), key=repr)
    also, but = _literals(sort.values.also), _literals(sort.values.but)
    return [objects, sort.values.kinds, also, but, sets, codec.encode(sort.literal)]


def _literals(literals: Iterable[Literal]) -> Any:
    return codec.encode(tuple(sorted(literals)))


_ENDS = ("subject", "predicate", "object")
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
        links = relation.links if isinstance(relation, Unlisted) else relation
        ways = links, links.way(True)
        pieces.extend(way.keys for way in ways)
        start, end = end, end + 2 * len(links)
        counts = (way.source_count for way in ways)
        return [start, len(links), *counts, isinstance(relation, Closure)]

    summary = {
        "clashes": outcome.clashes,
        "left_out_unions": bool(outcome.left_out_unions),
        "searched": [[part.tolist() for part in clash] for clash in outcome.searched.clashes],
        "equal": entry(abox.equal),
        "canonical": entry(abox.canonical),
        "relations": {name: entry(relation) for name, relation in abox.relations.items()},
        "closures": {
            name: [entry(closure.links) for closure in relation.closures]
            for name, relation in abox.relations.items()
            if isinstance(relation, WithClosures)
        },
    }
    return {
        "abox": of_bytes(as_json(summary)),
        **type_sections(abox.lattice, abox.types),
        "abox.type_of": [abox.type_of],
        "abox.ill_typed": [outcome.ill_typed],
        "abox.open": [outcome.searched.open],
        **{f"found.{part}": [getattr(outcome.searched.found, part)] for part in _ENDS},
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

    ids = many(below(len(lattice.taxonomy.dictionary)))
    plain = {"clashes": count, "left_out_unions": flag, "searched": many(fields(ids, ids))}
    linked = {"equal": relation, "canonical": relation, "relations": mapping(relation)}
    found = file.json("abox", members({**plain, **linked, "closures": mapping(many(relation))}))
    for name, parts in found["closures"].items():
        if name not in found["relations"] or not parts:
            raise file.corrupt("some closures belong to no feature")
        found["relations"][name] = WithClosures(found["relations"][name], [*map(Closure, parts)])
    if end != len(keys):
        raise file.corrupt("some links belong to no feature")
    types, type_of = SavedTypes(file, lattice), file.array("abox.type_of")
    abox = ABox(lattice, types, type_of, found["relations"], found["equal"], found["canonical"])
    aside = file.array("abox.ill_typed"), file.array("abox.referrers")
    size = len(file.array("found.subject"))
    subjects, features, values = (file.array(f"found.{part}", length=size) for part in _ENDS)
    searched = Searched(
        tuple(Clash(*map(column, clash)) for clash in found["searched"]),
        Triples.of_file(SEARCH, subjects, features, values, np.zeros(size, np.int32)),
        file.array("abox.open"),
    )
    outcome = Outcome(abox, found["clashes"], (), *aside, found["left_out_unions"], searched)
    arrays = {key: file.array(f"index.{key}") for key in _INDEX}
    return outcome, SortIndex(abox, by_cases=None, **arrays)
