"""Columns that keep their order and their repeats: finding rows in them, and walking their links.

A `Relation` is a set. These are for a front-end whose results are lists.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from hoot.columns.arrays import Column, Mask, check_rows, concat, firsts, spread
from hoot.columns.graph import Graph, flood
from hoot.columns.relation import Relation

# So many look-ups are cheaper by scanning than by sorting the keys.
_SCANS = 16


class Index:
    """The rows of a column, by key.

    >>> positions, rows = Index(np.array([7, 3, 7])).find(np.array([5, 7]))
    >>> positions.tolist(), rows.tolist()
    ([1, 1], [0, 2])
    """

    def __init__(self, keys: Column) -> None:
        self.keys = keys
        self._asked = 0

    @cached_property
    def _sorted(self) -> tuple[Column, Column, Column]:
        """The rows by key, the different keys, and where the rows of each start."""
        order = self.keys.argsort(kind="stable")
        starts = np.flatnonzero(firsts(keys := self.keys[order]))
        return order, keys[starts], np.append(starts, len(keys))

    def find(self, wanted: Column) -> tuple[Column, Column]:
        """Return, for each row with a wanted key, the key's position in `wanted`, and the row."""
        self._asked += len(wanted)
        if self._asked <= _SCANS:
            found = [np.flatnonzero(self.keys == key) for key in wanted]
            return np.arange(len(wanted)).repeat(list(map(len, found))), concat(found)
        positions, places = spread(*self._bounds(wanted))
        return positions, self._sorted[0][places]

    def counts(self, wanted: Column) -> Column:
        """Return how many rows have each key."""
        self._asked += len(wanted)
        if self._asked <= _SCANS:
            return np.array([np.count_nonzero(self.keys == key) for key in wanted], np.int64)
        starts, stops = self._bounds(wanted)
        return stops - starts

    def _bounds(self, wanted: Column) -> tuple[Column, Column]:
        _, keys, starts = self._sorted
        at = keys.searchsorted(wanted)
        is_there = keys.take(at, mode="clip") == wanted if len(keys) else False
        return starts[at], starts[at + is_there]


class Links:
    """Links from `sources` to `targets`, which may repeat. Their nodes need not be stored.

    >>> links = Links(np.array([1, 1, 2]), np.array([2, 3, 3]))
    >>> links.heights(np.array([1, 2, 3])).tolist(), list(links.maximal_paths(1))
    ([2, 1, 0], [(1, 2, 3), (1, 3)])
    """

    def __init__(self, sources: Column, targets: Column) -> None:
        self.sources, self.targets = sources, targets
        self._index = Index(sources)
        self._successors: dict[int, list[int]] = {}

    @cached_property
    def _relation(self) -> Relation:
        return Relation.of(self.sources, self.targets)

    def reached(self, starts: Column) -> Column:
        """Return some nodes and all that they lead to, once each."""
        return flood(starts, lambda nodes: self.targets[self._index.find(nodes)[1]])

    def heights(self, nodes: Column) -> Column:
        """Return the links on the longest path from each node, or -1 if it leads to a cycle."""
        known = nodes < len(self._heights)
        return np.where(known, self._heights[nodes * known], 0)

    def totals(self, weights: dict[int, int]) -> dict[int, int]:
        """Add to each node's weight those at the ends of all paths from it, short of cycles."""
        heights = self._heights[self.sources]
        rows = heights.argsort(kind="stable")[np.count_nonzero(heights < 0) :]
        totals = dict(weights)
        for source, target in zip(
            self.sources[rows].tolist(), self.targets[rows].tolist(), strict=True
        ):
            if target in totals:
                totals[source] = totals.get(source, 0) + totals[target]
        return totals

    def maximal_paths(self, start: int) -> Iterator[tuple[int, ...]]:
        """Yield, depth first, the paths that cannot go on, or only to a node that they passed."""
        open: list[tuple[int, ...]] = [(start,)]
        count = 0
        while open:
            path = open.pop()
            check_rows(count := count + 1)
            longer = [(*path, node) for node in reversed(self._after(path[-1])) if node not in path]
            open += longer
            if not longer:
                yield path

    def _after(self, node: int) -> list[int]:
        if node not in self._successors:
            self._successors[node] = self.targets[self._index.find(np.array([node]))[1]].tolist()
        return self._successors[node]

    @cached_property
    def _heights(self) -> Column:
        count = int(max(self.sources.max(initial=0), self.targets.max(initial=0))) + 1
        is_linked: Mask = np.zeros(count, np.bool_)
        is_linked[self.sources] = is_linked[self.targets] = True
        numbers = is_linked.cumsum() - 1
        graph = Graph.of(int(numbers[-1]) + 1, numbers[self.targets], numbers[self.sources])
        heights = np.zeros(count, np.int32)
        heights[is_linked] = graph.depths()
        return heights


def relation_of(links: Links) -> Relation:
    return links._relation
