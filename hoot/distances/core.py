"""Distances between nodes: the way down two trees, added to the way across the core.

The core is crossed by search at first, and from a matrix once that pays.

- The matrix is built once the searches have cost about as much. In place of the paper's
  Floyd-Warshall, a breadth-first search carries a bit for each goal.
- A core whose matrix would pass MATRIX_BYTES, at about 11,500 nodes, gets a search for each pair,
  or for each source that has many.
- For two nodes of one tree, heavy paths give the point where their ways up join, in log n steps.
- For all pairs, the nodes are in depth-first order. So a row is the one before it, with a constant
  added and a few slices changed.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from hoot.columns.arrays import Column, concat, distinct, firsts, groups, pair, unpair
from hoot.columns.breadth_first import BitSearch, Lengths, Levels, from_both_ends, levels, way_back
from hoot.columns.graph import Graph
from hoot.distances.network import Network

MATRIX_BYTES = 2**27
# The bit-vectors that a level of a search gathers should stay in the processor's cache.
_GATHERED_BYTES = 2**21
# Bit-vectors cost a pass over the core for each level, so a deeper one is searched node by node.
_DEEPEST = 2000
# With no matrix, a source that has this many pairs gets a search for its whole row.
_BUSY = 16
_REMEMBERED_ANCESTORS = 2**20


class Core(ABC):
    """The searches that both distances share. Nodes have their numbers in the core."""

    # How many searches for one pair cost about as much as a row of the matrix.
    _searches_in_a_row: ClassVar[int]

    def __init__(self, network: Network, matrix_bytes: int = MATRIX_BYTES) -> None:
        self.network = network
        self._size = len(network.inner)
        self._matrix_bytes = matrix_bytes
        self._matrix: Lengths | None = None
        self._searches, self._due = 0, self._size * self._searches_in_a_row

    @property
    @abstractmethod
    def _moves(self) -> Graph:
        """The moves that a path may make, among one or more copies of the core."""

    @abstractmethod
    def _search(self, a: int, b: int) -> int: ...

    @abstractmethod
    def path(self, a: int, b: int) -> list[int]: ...

    @cached_property
    def _depths(self) -> Column:
        return self._row_of(levels(self.network.down, 0), self._size)

    @cached_property
    def dtype(self) -> np.dtype[Any]:
        """The narrowest type for the way over the top between any two nodes of the network."""
        network = self.network
        return np.min_scalar_type(2 * int((self._depths[network.entry] + network.height).max()))

    def between(self, a: int, b: int) -> int:
        self._searches += 1
        matrix = self._matrix
        if matrix is None and self._searches > self._due:
            matrix = self._matrix_after(0)
        return self._search(a, b) if matrix is None else matrix.item(a, b)

    def pairs(self, a: Column, b: Column) -> Lengths:
        if (matrix := self._matrix_after(len(a))) is not None:
            return matrix.take(a * self._size + b)
        keys, back = np.unique(pair(a, b), return_inverse=True)
        a, b = unpair(keys)
        found = np.empty(len(keys), self.dtype)
        is_busy = np.bincount(a)[a] >= _BUSY
        found[~is_busy] = list(map(self._search, a[~is_busy].tolist(), b[~is_busy].tolist()))
        at = np.flatnonzero(is_busy)
        for (_, own), row in zip(groups(a[at]), self._searched(distinct(a[at])), strict=True):
            found[at[own]] = row[b[at[own]]]
        return found[back]

    def rows(self, sources: Column) -> Iterator[Lengths]:
        """Yield the distances from each source to the whole core."""
        matrix = self._matrix_after(2 * self._searches_in_a_row * len(sources))
        return self._searched(sources) if matrix is None else map(matrix.__getitem__, sources)

    def _matrix_after(self, searches: int) -> Lengths | None:
        """Return the matrix, if it fits and the searches so far would have cost about as much."""
        self._searches += searches
        size = self._size
        is_due = self._matrix is None and self._searches > self._due
        if is_due and size * size * self.dtype.itemsize <= self._matrix_bytes:
            matrix, done = np.empty((size, size), self.dtype), 0
            for columns in self._columns(np.arange(size)):
                matrix[:, done : done + columns.shape[1]] = columns
                done += columns.shape[1]
            self._matrix = matrix
        return self._matrix

    def _searched(self, sources: Column) -> Iterator[Lengths]:
        return (row for part in self._columns(sources) for row in np.ascontiguousarray(part.T))

    def _columns(self, sources: Column) -> Iterator[Lengths]:
        """Yield the distances to the sources, some columns at a time."""
        moves, size = self._moves, self._size
        if 2 * int(self._depths.max()) > min(_DEEPEST, 64 * len(sources)):
            for source in sources.tolist():
                row = self._row_of(levels(moves, source), len(moves))
                yield row.reshape(-1, size).min(axis=0).astype(self.dtype)[:, None]
            return
        width = 64 * max(1, _GATHERED_BYTES // (8 * (len(moves) + len(moves.targets))))
        copies = np.arange(0, len(moves), size)[:, None]
        for start in range(0, len(sources), width):
            yield self._bits.distances(copies + sources[start : start + width], size, self.dtype)

    @cached_property
    def _bits(self) -> BitSearch:
        return BitSearch(self._moves)

    @staticmethod
    def _row_of(found: Levels, size: int) -> Column:
        row = np.full(size, size, np.int32)
        row[list(found)] = list(found.values())
        return row


class UndirectedCore(Core):
    """A path follows links either way."""

    _searches_in_a_row = 1

    @cached_property
    def _moves(self) -> Graph:
        child, parent = self.network.up.sources(), self.network.up.targets
        return Graph.of(self._size, concat([child, parent]), concat([parent, child]))

    def _search(self, a: int, b: int) -> int:
        middle, from_a, from_b = from_both_ends(self._moves, a, b)
        return from_a[middle] + from_b[middle]

    def path(self, a: int, b: int) -> list[int]:
        middle, *found = from_both_ends(self._moves, a, b)
        to_a, to_b = (way_back(self._moves, side, middle) for side in found)
        return to_a[::-1] + to_b[1:]


class AncestorCore(Core):
    """A path goes up, and then down."""

    _searches_in_a_row = 16

    def __init__(self, network: Network, matrix_bytes: int = MATRIX_BYTES) -> None:
        super().__init__(network, matrix_bytes)
        self._ancestors: dict[int, Levels] = {}
        self._remembered = 0

    @cached_property
    def _moves(self) -> Graph:
        """The first move down leads into a second copy of the core, where there is no way up."""
        child, parent, size = self.network.up.sources(), self.network.up.targets, self._size
        sources = concat([child, parent, parent + size])
        return Graph.of(2 * size, sources, concat([parent, child + size, child + size]))

    def ancestors(self, node: int) -> Levels:
        """Return the distance up to each ancestor, the node itself included."""
        found = self._ancestors.get(node)
        if found is None:
            if self._remembered > _REMEMBERED_ANCESTORS:
                self._ancestors, self._remembered = {}, 0
            found = self._ancestors[node] = levels(self.network.up, node)
            self._remembered += len(found)
        return found

    def _search(self, a: int, b: int) -> int:
        from_a, from_b = self.ancestors(a), self.ancestors(b)
        best = from_a[0] + from_b[0]
        # The nearest come first, so the rest can be left once they are too far.
        for node, up in from_b.items():
            if up >= best:
                break
            if node in from_a and up + from_a[node] < best:
                best = up + from_a[node]
        return best

    def path(self, a: int, b: int) -> list[int]:
        from_a, from_b = self.ancestors(a), self.ancestors(b)
        # Of equal ways, one over the top comes last.
        turn = min(from_a.keys() & from_b.keys(), key=lambda n: (from_a[n] + from_b[n], -n))
        to_a, to_b = (way_back(self.network.down, side, turn) for side in (from_a, from_b))
        return to_a[::-1] + to_b[1:]


_PAIRS_AT_ONCE = 2**18


class Metric:
    """One of the two distances. They differ only in the core."""

    def __init__(self, core: Core) -> None:
        self.core = core
        self._network = core.network
        self._entry, self._height = core.network.entry.data, core.network.height.data

    def between(self, a: int, b: int) -> int:
        entry, height = self._entry, self._height
        if entry[a] == entry[b]:
            return height[a] + height[b] - 2 * height[self._network.fork(a, b)]
        return height[a] + height[b] + self.core.between(entry[a], entry[b])

    def path(self, a: int, b: int) -> list[int]:
        """List the nodes of one shortest path, with both its ends."""
        network, entry = self._network, self._entry
        if entry[a] == entry[b]:
            middle = [network.fork(a, b)]
        else:
            middle = network.inner[self.core.path(entry[a], entry[b])].tolist()
        return network.climb(a, middle[0]) + middle + network.climb(b, middle[-1])[::-1]

    def pairs(self, a: Column, b: Column) -> Column:
        network, height = self._network, self._network.height
        entry_a, entry_b = network.entry.take(a), network.entry.take(b)
        found = height.take(a) + height.take(b)
        found += self.core.pairs(entry_a, entry_b)
        near = np.flatnonzero(entry_a == entry_b)
        found[near] -= 2 * height[network.forks(a[near], b[near])]
        return found

    def matrix(self, rows: Column, columns: Column) -> Lengths:
        network, dtype = self._network, self.core.dtype
        found = np.empty((len(rows), len(columns)), dtype)
        entries, heights = network.entry[columns], network.height[columns].astype(dtype)
        by_entry, beside = dict(groups(network.entry[rows])), dict(groups(entries))
        across = self.core.rows(np.array(list(by_entry), np.int32))
        for (entry, own), core_row in zip(by_entry.items(), across, strict=True):
            from_entry, near = core_row.take(entries) + heights, beside.get(entry)
            step = max(1, _PAIRS_AT_ONCE // max(1, len(columns)))
            for start in range(0, len(own), step):
                at = own[start : start + step]
                part = from_entry + network.height[rows[at], None].astype(dtype)
                if near is not None:
                    forks = network.forks(
                        rows[at].repeat(len(near)), np.tile(columns[near], len(at))
                    )
                    part[:, near] -= 2 * network.height[forks].astype(dtype).reshape(len(at), -1)
                found[at] = part
        return found

    def blocks(self, height: int) -> Iterator[Lengths]:
        """Yield the whole matrix without the top, in new arrays of `height` rows.

        A step down a tree takes a node one link nearer to its subtree, which is a slice, and one
        link further from all else. So each row is the one before it, with a few slices changed.
        """
        network, dtype, count = self._network, self.core.dtype, len(self._network) - 1
        parent, stop, level = network.parent.data, network.stop.data, self._height
        entries, heights = network.entry[1:], network.height[1:].astype(dtype)
        # A tree is a run of nodes with one entry, and to repeat is much quicker than to gather.
        starts = np.flatnonzero(firsts(entries))
        entries, sizes = entries[starts], np.diff(starts, append=count)
        from_inner = (
            row.take(entries).repeat(sizes) + heights
            for row in self.core.rows(np.arange(len(network.inner)))
        )
        top = entry = last = next(from_inner)
        one, two, modulus = np.array(1, dtype), np.array(2, dtype), 256**dtype.itemsize
        for first in range(1, count + 1, height):
            block = np.empty((min(height, count + 1 - first), count), dtype)
            for node, row in enumerate(block, first):
                if not level[node]:
                    row[:] = entry = next(from_inner)
                    continue
                above = parent[node]
                if stop[node] == node + 1 and parent[node - 1] == above and level[node - 1]:
                    # Most nodes are leaves that follow a sibling, and differ from it in two cells.
                    row[:] = last
                    row[node - 2], row[node - 1] = 2, 0
                    last = row
                    continue
                if level[node] == 1:
                    np.add(entry if above else top, one, row)
                else:
                    np.add(last, (level[node] - level[node - 1]) % modulus, out=row)
                    for left in network.climb(node - 1, above):
                        row[left - 1 : stop[left] - 1] += two
                row[node - 1 : stop[node] - 1] -= two
                last = row
            # The caller may write to the block.
            last = last.copy()
            yield block
