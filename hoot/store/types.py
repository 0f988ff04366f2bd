"""The types of a saved ABox, as their codes, decoded one by one."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from hoot.abox.types import THING, Types
from hoot.base.literal import Literal
from hoot.sorts.datatypes import KIND_COUNT
from hoot.sorts.lattice import Lattice, Sort
from hoot.sorts.open import Part
from hoot.sorts.runs import Runs
from hoot.sorts.valueset import ValueSet
from hoot.store import codec
from hoot.store.container import Pieces, SavedFile
from hoot.store.shapes import below, fields, many, optional, require
from hoot.store.tables import Lazy, records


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
    objects = sort.objects
    if lattice.world == "open":
        objects = sorted((sorted(part.of), sorted(map(sorted, part.but))) for part in objects)
    sets = sorted((element and _encode(lattice, element) for element in sort.sets), key=repr)
    also, but = _literals(sort.values.also), _literals(sort.values.but)
    return [objects, sort.values.kinds, also, but, sets, codec.encode(sort.literal)]


def _literals(literals: Iterable[Literal]) -> Any:
    return codec.encode(tuple(sorted(literals)))
