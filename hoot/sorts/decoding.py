"""From a sort back to an expression over names."""

from collections.abc import Iterable
from functools import lru_cache

from hoot.sorts.datatypes import describe
from hoot.sorts.lattice import Lattice, Sort
from hoot.sorts.valueset import ValueSet
from hoot.syntax.raw import ANYTHING, AllOf, AnyOf, Except, Expression, Named, SetOf


def decode(lattice: Lattice, sort: Sort) -> Expression:
    """Return an expression for exactly this sort, in terms of maximal sorts in name order."""
    if sort.literal:
        return sort.literal
    if sort is lattice.top or sort is lattice.any_object:
        return ANYTHING
    if sort is lattice.bottom:
        return Except(ANYTHING, ANYTHING)
    if (0,) in lattice.alternatives(sort):
        # Only `@` names these objects, and it holds all values and sets too.
        missing = lattice.minus(lattice.top, sort)
        if missing is lattice.bottom:
            return ANYTHING
        if (0,) not in lattice.alternatives(missing):
            return Except(ANYTHING, decode(lattice, missing))
    name = lattice.taxonomy.name
    objects = [
        _less(_meet(map(name, kept)), [_meet(map(name, meet)) for meet in removed])
        for kept, removed in lattice.codes.decode(sort.objects)
    ]
    sets = [SetOf(decode(lattice, element or lattice.top)) for element in sort.sets]
    return _union([*objects, *_values(sort.values), *sets])


def _values(values: ValueSet) -> list[Expression]:
    whole = list(_kinds(values.kinds))
    if values.but:
        whole = [_less(_union(whole), [*values.but])]
    return [*whole, *values.also]


@lru_cache(256)
def _kinds(mask: int) -> tuple[Expression, ...]:
    return tuple(_less(_meet(kept), [*map(Named, cut)]) for kept, cut in describe(mask))


def _meet(names: Iterable[str]) -> Expression:
    members = tuple(map(Named, sorted(names)))
    return members[0] if len(members) == 1 else AllOf(members)


def _union(members: list[Expression]) -> Expression:
    return members[0] if len(members) == 1 else AnyOf(tuple(sorted(members, key=repr)))


def _less(kept: Expression, removed: list[Expression]) -> Expression:
    return Except(kept, _union(removed)) if removed else kept
