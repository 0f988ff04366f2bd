"""Distances between any nodes: the way down two trees, added to the way across the core."""

from collections.abc import Iterator

import numpy as np

from hoot.columns.arrays import Column, groups
from hoot.columns.breadth_first import Lengths
from hoot.distances.core import Core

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
        entries, heights = network.entry[1:].astype(np.intp), network.height[1:].astype(dtype)
        from_inner = (
            row.take(entries) + heights for row in self.core.rows(np.arange(len(network.inner)))
        )
        top = entry = last = next(from_inner)
        two, modulus = np.array(2, dtype), 256**dtype.itemsize
        for first in range(1, count + 1, height):
            block = np.empty((min(height, count + 1 - first), count), dtype)
            for node, row in enumerate(block, first):
                if not level[node]:
                    row[:] = entry = next(from_inner)
                    continue
                above = parent[node]
                if level[node] == 1:
                    np.add(entry if above else top, 1, out=row)
                else:
                    np.add(last, (level[node] - level[node - 1]) % modulus, out=row)
                    for left in network.climb(node - 1, above):
                        row[left - 1 : stop[left] - 1] += two
                row[node - 1 : stop[node] - 1] -= two
                last = row
            # The caller may write to the block.
            last = last.copy()
            yield block
