"""The declared sorts by name and by number, and which of them are disjoint."""

from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache

import numpy as np
from attrs import frozen

from hoot.base.names import TOP
from hoot.columns.arrays import Column, concat
from hoot.columns.dictionary import Dictionary
from hoot.sorts import runs
from hoot.sorts.hierarchy import Hierarchy
from hoot.sorts.runs import Runs

EVERY_NUMBER: Runs = (0, 2**31 - 1)


@frozen(eq=False, slots=False)
class Taxonomy:
    """A hierarchy whose nodes are names in a dictionary.

    `@` has the number 0. An undeclared sort lies just below it and needs no classifying: its
    number is its id in the dictionary, counted on from the last declared sort.
    """

    dictionary: Dictionary
    hierarchy: Hierarchy
    ids: Column  # of each node of the hierarchy
    nodes: Column  # of each id; -1 for a key that names no declared sort

    @classmethod
    def build(cls, dictionary: Dictionary, subsorts: Column, supersorts: Column) -> "Taxonomy":
        """Classify is-a links between ids. The order of the links has no effect on the codes."""
        top = dictionary.add(TOP)
        linked = np.zeros(max(top, subsorts.max(initial=0), supersorts.max(initial=0)) + 1, bool)
        linked[subsorts] = linked[supersorts] = True
        linked[top] = False
        ids = np.flatnonzero(linked).astype(np.int32)
        names = dictionary.keys(ids)
        by_name = np.array(sorted(range(len(names)), key=names.__getitem__), np.int32)
        ids = concat([np.array([top], np.int32), ids[by_name]])
        nodes = np.full(ids.max() + 1, -1, np.int32)
        nodes[ids] = np.arange(len(ids))
        hierarchy = Hierarchy.build(len(ids), nodes[subsorts], nodes[supersorts])
        return cls(dictionary, hierarchy, ids, nodes)

    @cached_property
    def size(self) -> int:
        return int(self.hierarchy.size)

    def declares(self, name: str) -> bool:
        return bool(0 <= (id := self.dictionary.find(name)) < len(self.nodes)) and bool(
            self.nodes[id] >= 0
        )

    def number(self, name: str) -> int:
        id = self.dictionary.find(name)
        if id < 0:
            with self.dictionary.lock:
                id = self.dictionary.add(name)
        if id < len(self.nodes) and (node := self.nodes[id]) >= 0:
            return int(self.hierarchy.number[node])
        return self.size + id

    def numbers(self, ids: Column) -> Column:
        """Return the numbers of declared sorts, given their ids."""
        return self.hierarchy.number[self.nodes[ids]]

    def name(self, number: int) -> str:
        """Return a sort's name: the first in order, if it has several."""
        if number >= self.size:
            return self.dictionary[number - self.size]
        return self.dictionary[int(self.ids[self.hierarchy.node[number]])]

    def names(self, number: int) -> list[str]:
        return self._synonyms.get(number) or [self.name(number)]

    @cached_property
    def _synonyms(self) -> dict[int, list[str]]:
        return {
            int(self.hierarchy.number[nodes[0]]): sorted(self.dictionary.keys(self.ids[nodes]))
            for nodes in self.hierarchy.cycles()
        }

    def code(self, number: int) -> Runs:
        if number == 0:
            return EVERY_NUMBER
        return self.hierarchy.code(number) if number < self.size else (number, number + 1)

    def is_a(self, sub: int, sup: int) -> bool:
        if sub == sup or sup == 0:
            return True
        return sub < self.size and sup < self.size and self.hierarchy.is_a(sub, sup)

    def has_subsorts(self, number: int) -> bool:
        starts = self.hierarchy.child_starts
        return number == 0 or (number < self.size and starts.item(number) < starts.item(number + 1))

    def lowest(self, numbers: Iterable[int]) -> list[int]:
        """Return those of some different sorts that have none of the others below them."""
        ordered, is_a = sorted(numbers), self.is_a
        # A sort's own subtree follows it, so only one with more runs must look further.
        return [
            y
            for y, after in zip(ordered, [*ordered[1:], None], strict=False)
            if not self.has_subsorts(y)
            or not (
                (after is not None and is_a(after, y))
                or (self.hierarchy.is_spread(y) and any(x != y and is_a(x, y) for x in ordered))
            )
        ]

    def ancestors(self, number: int) -> list[int]:
        """Return a sort and all those above it."""
        return self.hierarchy.ancestors(number) if number < self.size else [number, 0]

    def maximal(self, code: Runs) -> list[int]:
        """Decode: return the sorts in a code that have no parent in it."""
        if not code or code[0] == 0:
            return [0] if code else []
        if code[-1] <= self.size:
            return self.hierarchy.maximal(code)
        declared, undeclared = self._parts(code)
        return [*self.hierarchy.maximal(declared), *runs.members(undeclared).tolist()]

    def down(self, code: Runs) -> Runs:
        """Add to a code all that lies below its sorts."""
        if code and code[0] == 0:
            return EVERY_NUMBER
        declared, undeclared = self._parts(code)
        return runs.join(self.hierarchy.join(self.hierarchy.maximal(declared)), undeclared)

    def whole(self, code: Runs) -> Runs:
        """Keep the sorts whose subsorts are all in the code too."""
        holes = runs.minus(self.down(code), code)
        if not holes:
            return code
        declared, _ = self._parts(holes)
        kept = runs.minus(code, runs.join(self.hierarchy.up(declared), (0, 1)))
        return self._parts(kept)[0] if code[0] == 0 else kept

    def _parts(self, code: Runs) -> tuple[Runs, Runs]:
        return runs.meet(code, (0, self.size)), runs.minus(code, (0, self.size))


class Disjointness:
    """Groups of sorts that exclude each other, and `void`, the sorts that can have no instance."""

    def __init__(
        self, taxonomy: Taxonomy, groups: Sequence[Sequence[int]] = (), void: Runs = ()
    ) -> None:
        self.taxonomy = taxonomy
        self.groups = groups
        self.void = void
        self._inherited = lru_cache(maxsize=2**16)(self._inherit)

    @cached_property
    def _seats(self) -> dict[int, list[tuple[int, int]]]:
        seats: dict[int, list[tuple[int, int]]] = {}
        for index, group in enumerate(self.groups):
            for seat, number in enumerate(group):
                seats.setdefault(number, []).append((index, seat))
        return seats

    def _inherit(self, number: int) -> list[tuple[int, int]]:
        above = self.taxonomy.ancestors(number) if self._seats else []
        return [seat for sort in above for seat in self._seats.get(sort, ())]

    def conflict(self, numbers: Iterable[int]) -> tuple[int, int, int] | None:
        """Return a group's index and two of its sorts that `numbers` lie below, if any."""
        taken: dict[int, int] = {}
        for number in numbers:
            for index, seat in self._inherited(number):
                if (other := taken.setdefault(index, seat)) != seat:
                    return index, self.groups[index][other], self.groups[index][seat]
        return None

    def excludes(self, numbers: frozenset[int]) -> bool:
        """Say whether nothing can be an instance of all these sorts."""
        return any(runs.has(self.void, n) for n in numbers) or self.conflict(numbers) is not None
