"""Columns that keep their order and their repeats: finding rows in them, and walking their links.

A `Relation` is a set. These are for a front-end whose results are lists.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from hoot.columns.arrays import Column, check_rows, concat, firsts, in_order, spread
from hoot.columns.graph import Graph, reachable, shortest_links
from hoot.columns.relation import Relation

# So many look-ups are cheaper by scanning than by sorting the keys.
_SCANS = 16
# From so many rows on, it pays to prepare for a quicker sort or a quicker search.
_MANY = 512


class Index:
    """The rows of some columns, by key. A key has a value for each column.

    Where there are several columns, their values must be ids, or as small.

    >>> index = Index(np.array([7, 3, 7, 7]), np.array([1, 1, 0, 1]))
    >>> [part.tolist() for part in index.find(np.array([5, 7]), np.array([1, 1]))]
    [[1, 1], [0, 3]]
    >>> index.order.tolist(), index.firsts.tolist(), index.ranks.tolist()
    ([1, 2, 0, 3], [1, 2, 0], [2, 0, 1, 2])
    """

    def __init__(self, *columns: Column) -> None:
        self._columns = columns
        self._asked = 0

    @property
    def order(self) -> Column:
        """The rows in the order of their keys. Those with one key keep their order."""
        return self._sorted[0]

    @cached_property
    def firsts(self) -> Column:
        """The first row with each key, in the order of the keys."""
        order, _, starts = self._sorted
        return order[starts[:-1]]

    @cached_property
    def ranks(self) -> Column:
        """For each row, the position of its key among the different ones."""
        order, keys, starts = self._sorted
        ranks = np.empty_like(order)
        ranks[order] = np.arange(len(keys)).repeat(starts[1:] - starts[:-1])
        return ranks

    @property
    def occurrences(self) -> Column:
        """For each row, how many before it have its key."""
        order, _, starts = self._sorted
        places = np.empty_like(order)
        places[order] = np.arange(len(order))
        return places - starts[self.ranks]

    def find(self, *wanted: Column) -> tuple[Column, Column]:
        """Return, for each row with a wanted key, the position of that key, and the row."""
        if (found := self._scanned(wanted)) is not None:
            return np.arange(len(found)).repeat(list(map(len, found))), concat(found)
        (order, keys, starts), ranks = self._sorted, self._ranks_of(wanted)
        positions = (ranks >= 0).nonzero()[0]
        places = ranks[positions]
        if len(keys) < len(order):
            copies, places = spread(starts[places], starts[places + 1])
            positions = positions[copies]
        return positions, order[places]

    def counts(self, *wanted: Column) -> Column:
        """Return how many rows have each key."""
        if (found := self._scanned(wanted)) is not None:
            return np.fromiter(map(len, found), np.int64, len(found))
        starts, ranks = self._sorted[2], self._ranks_of(wanted)
        return np.where(ranks < 0, 0, starts[ranks + 1] - starts[ranks])

    def _scanned(self, wanted: Sequence[Column]) -> list[Column] | None:
        """Return the rows of each key, as long as few have been asked for."""
        self._asked += len(wanted[0])
        if self._asked > _SCANS and len(wanted[0]):
            return None
        found = []
        for first, *others in zip(*(values.tolist() for values in wanted), strict=True):
            rows = (self._columns[0] == first).nonzero()[0]
            for values, value in zip(self._columns[1:], others, strict=True):
                rows = rows[values[rows] == value]
            found.append(rows)
        return found

    def _rows_of(self, key: int) -> list[int]:
        """Look up one key of one column, without NumPy's cost for each call."""
        order, keys, starts = (part.data for part in self._sorted)
        rank = bisect_left(keys, key)
        is_there = rank < len(keys) and keys[rank] == key
        return order[starts[rank] : starts[rank + 1]].tolist() if is_there else []

    @cached_property
    def _sorted(self) -> tuple[Column, Column, Column]:
        """The rows by key, the different keys as numbers, and where the rows of each start."""
        *earlier, last = self._columns
        keys = self._joined(self._earlier.ranks if earlier[1:] else self._columns[0], last)
        bits = len(keys).bit_length()
        if len(keys) > _MANY and max(int(keys.max()), -int(keys.min())) < 1 << (62 - bits):
            # Sorting numbers is several times faster than sorting positions by them.
            both = in_order(keys << bits | np.arange(len(keys)))
            order, keys = both & ((1 << bits) - 1), both >> bits
        else:
            keys = keys[order := keys.argsort(kind="stable")]
        starts = firsts(keys).nonzero()[0]
        return order, keys[starts], np.concatenate([starts, [len(keys)]])

    @cached_property
    def _earlier(self) -> "Index":
        return Index(*self._columns[:-1])

    @cached_property
    def _bounds(self) -> tuple[int, int]:
        """A number below all those of the last column, and one above them."""
        last = self._columns[-1]
        return int(last.min(initial=0)) - 1, int(last.max(initial=0)) + 1

    def _joined(self, high: Column, low: Column) -> Column:
        """Make one number of a key, given one for all but its last value, and that value."""
        low = low.astype(np.int64)
        if len(self._columns) == 1:
            return low
        below, above = self._bounds
        return high * np.int64(above - below + 1) + np.minimum(np.maximum(low, below), above)

    def _ranks_of(self, wanted: Sequence[Column]) -> Column:
        """Return the rank of each key, or -1 if no row has it."""
        keys, high = self._sorted[1], wanted[0]
        if not len(keys):
            return np.full(len(high), -1)
        if len(wanted) > 2:
            high = self._earlier._ranks_of(wanted[:-1])
        numbers = self._joined(high, wanted[-1])
        if len(numbers) > _MANY and int(keys[-1]) - int(keys[0]) < 64 * len(numbers):
            return self._by_number.take(numbers - (keys[0] - 1), mode="clip")
        ranks = keys.searchsorted(numbers)
        ranks[keys.take(ranks, mode="clip") != numbers] = -1
        return ranks

    @cached_property
    def _by_number(self) -> Column:
        """The rank of each number from just below the least key to just above the greatest."""
        keys = self._sorted[1]
        ranks = np.full(keys[-1] - keys[0] + 3, -1, np.int32)
        ranks[keys - (keys[0] - 1)] = np.arange(len(keys))
        return ranks


class Links:
    """Links from `sources` to `targets`, which may repeat. Their nodes need not be stored.

    >>> links = Links(np.array([1, 1, 2]), np.array([2, 3, 3]))
    >>> links.heights(np.array([1, 2, 3])).tolist(), list(links.maximal_paths(1))
    ([2, 1, 0], [(1, 2, 3), (1, 3)])
    >>> links.reached(1, avoiding=2), links.shortest_path(1, 3), links.shortest_path(1, 1)
    ([1, 3], [1], [])
    """

    def __init__(self, sources: Column, targets: Column) -> None:
        self.sources, self.targets = sources, targets
        self._index = Index(sources)
        self._leaving: dict[int, list[tuple[int, int]]] = {}

    @cached_property
    def _relation(self) -> Relation:
        return Relation.of(self.sources, self.targets)

    def follow(self, nodes: Column) -> tuple[Column, Column]:
        """Return, in order, each link from the nodes: the node's position, and the target."""
        positions, rows = self._index.find(nodes)
        return positions, self.targets[rows]

    def reached(self, start: int, *, avoiding: int = -1) -> list[int]:
        """Return a node and all that it leads to, once each, nearest first."""
        return reachable([start], lambda node: (n for _, n in self._from(node) if n != avoiding))

    def shortest_path(self, start: int, goal: int, *, avoiding: int = -1) -> list[int]:
        """Return the rows of a shortest path of one link or more, or none if there is no way."""

        def links(node: int | None) -> Iterator[tuple[int, int]]:
            leaving = self._from(start if node is None else node)
            return (link for link in leaving if link[1] != avoiding)

        return shortest_links(None, goal, links) or []

    def heights(self, nodes: Column) -> Column:
        """Return the links on the longest path from each node, or -1 if it leads to a cycle."""
        heights = np.zeros(len(nodes), np.int32)
        ranks = self._index._ranks_of([nodes])
        heights[ranks >= 0] = self._heights[ranks[ranks >= 0]]
        return heights

    def totals(self, weights: dict[int, int]) -> dict[int, int]:
        """Add to each node's weight those at the ends of all paths from it, short of cycles."""
        heights = self._heights[self._index.ranks]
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
            count += 1
            longer = [(*path, n) for _, n in reversed(self._from(path[-1])) if n not in path]
            open += longer
            if not longer:
                check_rows(count)
                yield path

    def _from(self, node: int) -> list[tuple[int, int]]:
        """Return the row and the target of each link from a node."""
        if node not in self._leaving:
            rows = self._index._rows_of(node)
            self._leaving[node] = [(row, self.targets.item(row)) for row in rows]
        return self._leaving[node]

    @cached_property
    def _heights(self) -> Column:
        """The height of each source, by its rank. One more node stands for all other targets."""
        count, targets = len(self._index.firsts) + 1, self._index._ranks_of([self.targets])
        return Graph.of(count, targets % count, self._index.ranks).depths()


def relation_of(links: Links) -> Relation:
    return links._relation
