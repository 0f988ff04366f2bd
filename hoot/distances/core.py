"""Distances between inner nodes: by search at first, and from a matrix once that pays."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from hoot.columns.arrays import Column, concat, distinct, groups, pair, unpair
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
