"""The distinct sorts that nodes have. A million objects have a few dozen."""

from collections.abc import Callable, Iterable
from copy import copy

import numpy as np

from hoot.base.columns import Column, distinct
from hoot.sorts.datatypes import KIND_COUNT
from hoot.sorts.lattice import Lattice, Sort
from hoot.sorts.valueset import ValueSet

# A node's type is a position in `Types`. An id that is no node has the type ABSENT, a literal has
# one for its kind of value, and an object starts as THING.
ABSENT = 0
FIRST_KIND = 1
THING = FIRST_KIND + KIND_COUNT


class Types:
    """A numbered list of sorts, which only grows."""

    def __init__(self, lattice: Lattice, more: Iterable[Sort] = ()) -> None:
        kinds = [lattice.make(values=ValueSet(1 << kind)) for kind in range(KIND_COUNT)]
        self.sorts = [lattice.bottom, *kinds, lattice.any_object, *more]
        self._numbers = {sort: number for number, sort in enumerate(self.sorts)}

    def __len__(self) -> int:
        return len(self.sorts)

    def __getitem__(self, number: int) -> Sort:
        return self.sorts[number]

    def copy(self) -> "Types":
        twin = copy(self)
        twin.sorts, twin._numbers = self.sorts.copy(), self._numbers.copy()
        return twin

    def number(self, sort: Sort) -> int:
        number = self._numbers.get(sort)
        if number is None:
            number = self._numbers[sort] = len(self.sorts)
            self.sorts.append(sort)
        return number

    def per_pair(self, a: Column, b: Column, function: Callable[[int, int], int]) -> Column:
        """Apply a function to two columns of types, once for each distinct pair."""
        count = len(self)
        return tabulate(a.astype(np.int64) * count + b, lambda key: function(*divmod(key, count)))


def tabulate(keys: Column, function: Callable[[int], int]) -> Column:
    """Apply a function to a column of small numbers, once for each distinct one."""
    if len(keys) > 512 and (size := int(keys.max()) + 1) < 8 * len(keys):
        present = np.zeros(size, np.bool_)
        present[keys] = True
        found = np.flatnonzero(present)
        table = np.empty(size, np.int32)
        table[found] = list(map(function, found.tolist()))
        return table[keys]
    ordered = distinct(keys)
    results = np.array(list(map(function, ordered.tolist())), np.int32)
    return results[ordered.searchsorted(keys)]
