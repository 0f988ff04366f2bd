"""Sorts as sets of objects, values and sets, with their meets, unions and differences."""

from collections.abc import Iterable
from functools import lru_cache, reduce
from operator import or_
from threading import Lock
from typing import Any
from weakref import WeakValueDictionary

from attrs import frozen

from hoot.base.literal import Literal
from hoot.base.names import NOTHING, SET, TOP
from hoot.sorts import runs
from hoot.sorts.data_ranges import data_ranges, less, meet_of, union
from hoot.sorts.taxonomy import Disjointness
from hoot.sorts.worlds import ClosedCodes, OpenCodes, TooManyAlternatives
from hoot.syntax.axioms import World
from hoot.syntax.raw import ANYTHING, AllOf, AnyOf, Except, Expression, Faceted, Named, SetOf
from hoot.syntax.writer import Writer
from hoot.values.datatypes import ALL_VALUES, DATATYPES
from hoot.values.facets import restricted
from hoot.values.valueset import ValueSet

# The element sorts of the sets in a sort. None stands for `@`, which would contain itself.
Sets = frozenset["Sort | None"]

NO_VALUES = ValueSet()
NO_SETS: Sets = frozenset()
ALL_SETS: Sets = frozenset([None])

BUILT_IN = ("boolean", "character", "float", "integer", "string")

_BUILT_IN_NAMES = {*DATATYPES, TOP, NOTHING, SET}
_CACHED = 2**16


@frozen(eq=False)
class Sort:
    """A set of objects, values and sets. A lattice makes each one once, so `is` compares them.

    `literal` is the sort's one value, as it was written, if it is a singleton.
    """

    objects: Any  # a code of the lattice's world
    values: ValueSet
    sets: Sets
    literal: Literal | None


def is_sort(expression: Expression) -> bool:
    """Say whether a description is a plain sort expression, with no feature or object in it."""
    match expression:
        case Named() | Literal() | Faceted():
            return True
        case SetOf(element):
            return is_sort(element)
        case AllOf(members) | AnyOf(members):
            return all(map(is_sort, members))
        case Except(kept, removed):
            return is_sort(kept) and is_sort(removed)
    return False


def is_built_in(name: str) -> bool:
    return name in _BUILT_IN_NAMES


class Lattice:
    """Every sort that can be formed over one taxonomy, in one world."""

    def __init__(self, world: World, disjointness: Disjointness) -> None:
        self.world = world
        self.taxonomy = disjointness.taxonomy
        self.disjointness = disjointness
        self.codes: Any = (ClosedCodes if world == "closed" else OpenCodes)(disjointness)
        self._made: WeakValueDictionary[object, Sort] = WeakValueDictionary()
        self._lock = Lock()
        self.top = self.make(self.codes.everything, ValueSet(ALL_VALUES), ALL_SETS)
        self.bottom = self.make()
        self.any_object = self.make(self.codes.everything)
        self.any_set = self.make(sets=ALL_SETS)
        # The caches keep bitarrays alive, so they hold no more entries than the hierarchy does.
        hierarchy = self.taxonomy.hierarchy
        cached = min(_CACHED, hierarchy.capacity) if hierarchy.deferred.any() else _CACHED
        self.conjoin = lru_cache(cached)(self._conjoin)
        self.meet = lru_cache(cached)(self._meet)
        self.includes = lru_cache(cached)(self._includes)
        self.alternatives = lru_cache(cached)(self._alternatives)
        self.named = lru_cache(cached)(self._named)

    def make(
        self,
        objects: Any = None,
        values: ValueSet = NO_VALUES,
        sets: Sets = NO_SETS,
        literal: Literal | None = None,
    ) -> Sort:
        objects = objects or self.codes.nothing
        if self.world == "closed" and isinstance(objects, tuple):
            objects = self.codes.of_runs(objects)
        if literal is None and len(values.also) == 1 and values.is_listed and not (objects or sets):
            (literal,) = values.also
        key = (objects, values, sets, literal)
        with self._lock:
            sort = self._made.get(key)
            if sort is None:
                sort = self._made[key] = Sort(objects, values, sets, literal)
        return sort

    def _named(self, name: str) -> Sort:
        if name in DATATYPES:
            return self.make(values=ValueSet(DATATYPES[name]))
        built_in = {TOP: self.top, NOTHING: self.bottom, SET: self.any_set}
        return built_in.get(name) or self.numbered(self.taxonomy.number(name))

    def numbered(self, number: int) -> Sort:
        return self.make(self.codes.named(number))

    def value(self, literal: Literal) -> Sort:
        return self.make(values=ValueSet.of(literal), literal=literal)

    def set_of(self, element: Sort) -> Sort:
        """Return `setOf(element)`. Sets that could only be empty count as inconsistent."""
        if element is self.top or element is self.bottom:
            return self.any_set if element is self.top else self.bottom
        return self.make(sets=frozenset([element]))

    def element(self, sort: Sort) -> Sort:
        """Return the sort of the members of the sets in a sort."""
        return self.join(element or self.top for element in sort.sets)

    def without_sets(self, sort: Sort) -> Sort:
        return self.make(sort.objects, sort.values) if sort.sets else sort

    def sort(self, expression: Expression) -> Sort:
        """Evaluate a plain sort expression, leaving disjointness for `meet` to find."""
        match expression:
            case Named(name):
                return self.named(name)
            case Literal():
                return self.value(expression)
            case Faceted(datatype, facets):
                return self.make(values=restricted(datatype, facets))
            case SetOf(element):
                return self.set_of(self.sort(element))
            case AllOf(members):
                sorts = [*map(self.sort, members)]
                try:
                    return reduce(self.conjoin, sorts, self.top)
                except TooManyAlternatives:
                    raise TooManyAlternatives(Writer().expression(expression)) from None
            case AnyOf(members):
                return self.join(map(self.sort, members))
            case Except(kept, removed):
                return self.minus(self.sort(kept), self.sort(removed))
        raise TypeError(f"not a sort expression: {expression}")

    def _conjoin(self, a: Sort, b: Sort) -> Sort:
        """Return `a & b`, even if declared disjointness leaves it without instances."""
        if a is self.top or b is self.top:
            return b if a is self.top else a
        if not (a.sets or a.values):
            return self.make(self.codes.conjoin(a.objects, b.objects))
        values = a.values & b.values if a.values and b.values else NO_VALUES
        if values and (written := [s.literal for s in (a, b) if s.literal]):
            return self.value(min(written))
        elements = [self.meet(x or self.top, y or self.top) for x in a.sets for y in b.sets]
        return self.make(self.codes.conjoin(a.objects, b.objects), values, self._sets(elements))

    def _meet(self, a: Sort, b: Sort) -> Sort:
        """Return the most general sort below both. It is commutative, associative, idempotent."""
        both = self._conjoin(a, b)
        objects = self.codes.possible(both.objects)
        return both if objects == both.objects else self.make(objects, both.values, both.sets)

    def join(self, sorts: Iterable[Sort]) -> Sort:
        members = list(dict.fromkeys(sorts))
        if len(members) < 2:
            return members[0] if members else self.bottom
        singles = frozenset(value for s in members if s.literal for value in s.values.also)
        return self.make(
            self.codes.join([sort.objects for sort in members]),
            reduce(or_, (s.values for s in members if not s.literal), ValueSet(also=singles)),
            self._sets([element or self.top for sort in members for element in sort.sets]),
        )

    def minus(self, a: Sort, b: Sort) -> Sort:
        sets = frozenset(x for x in a.sets if not self._has_sets_of(b, x))
        return self.make(self.codes.minus(a.objects, b.objects), a.values - b.values, sets)

    def _includes(self, big: Sort, small: Sort) -> bool:
        """Say whether `big` subsumes `small`."""
        return (
            self.codes.includes(big.objects, small.objects)
            and not (small.values and small.values - big.values)
            and all(self._has_sets_of(big, element) for element in small.sets)
        )

    def _alternatives(self, sort: Sort) -> list[tuple[int, ...]]:
        """Return the objects of a sort as a union of meets of sorts, by number."""
        found: list[tuple[int, ...]] = self.codes.alternatives(sort.objects)
        return found

    def ancestors(self, sort: Sort) -> set[int]:
        """Return the numbers of the sorts that all the objects of `sort` are instances of."""
        above = [
            {ancestor for number in meet for ancestor in self.taxonomy.ancestors(number)}
            for meet in self.alternatives(sort)
        ]
        return set.intersection(*above) if above else set()

    def bits(self, sort: Sort) -> runs.Runs:
        """Return the numbers of the named sorts that lie in `sort`."""
        found: runs.Runs = self.codes.bits(sort.objects)
        return found

    def _has_sets_of(self, sort: Sort, element: Sort | None) -> bool:
        return any(x is None or (element and self.includes(x, element)) for x in sort.sets)

    def _sets(self, elements: list[Sort]) -> Sets:
        if self.top in elements:
            return ALL_SETS
        filled = {element for element in elements if element is not self.bottom}
        return frozenset(
            x
            for x in filled
            if not any(self.includes(y, x) and not self.includes(x, y) for y in filled)
        )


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
        less(meet_of(map(name, kept)), [meet_of(map(name, meet)) for meet in removed])
        for kept, removed in lattice.codes.decode(sort.objects)
    ]
    sets = [SetOf(decode(lattice, element or lattice.top)) for element in sort.sets]
    return union([*objects, *data_ranges(sort.values), *sets])
