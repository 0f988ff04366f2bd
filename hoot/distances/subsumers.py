"""Least common subsumers: the common ancestors that have no other below them."""

from functools import cached_property
from itertools import pairwise

import numpy as np

from hoot.columns.arrays import EMPTY, Column, Mask, concat, distinct, firsts, pair, spread, unpair
from hoot.columns.graph import Graph
from hoot.distances.core import AncestorCore
from hoot.sorts.hierarchy import Hierarchy

# With so few pairs still climbing, or so many candidates for one, a loop beats NumPy.
_FEW_PAIRS = 16
_MANY_CANDIDATES = 16
# Up to this size, a batch looks the order up in a table, and not in runs.
_TABLED = 2**13


class Subsumers:
    """The order of a network. In the core it is a `Hierarchy`, where a cycle is one number."""

    def __init__(self, core: AncestorCore) -> None:
        self._core = core
        self._network = network = core.network
        self.order = order = Hierarchy.build(
            len(network.up), network.up.sources(), network.up.targets
        )
        self._above = Graph(order.parent_starts, order.parent_numbers)
        self._members = Graph.of(order.size, order.number, network.inner)

    @cached_property
    def depth(self) -> Column:
        """The links on each node's longest way up to the top."""
        return self.order.depth[self.order.number][self._network.entry] + self._network.height

    def of(self, a: int, b: int) -> list[int]:
        network = self._network
        entry_a, entry_b = network.entry.item(a), network.entry.item(b)
        if entry_a == entry_b and network.height.item(fork := network.fork(a, b)):
            return [fork]
        members = self._lists[2]
        return [node for k in self._least(entry_a, entry_b) for node in members[k]]

    def pairs(self, a: Column, b: Column) -> tuple[Column, Column]:
        """Return the position of a pair beside each of its subsumers, in no set order."""
        network = self._network
        entry_a, entry_b = network.entry.take(a), network.entry.take(b)
        near = np.flatnonzero(entry_a == entry_b)
        forks = network.forks(a[near], b[near])
        in_tree = network.height[forks] > 0
        far = np.delete(np.arange(len(a)), near[in_tree])
        rows, least = self._all_least(entry_a[far], entry_b[far])
        owners, members = self._members.follow(least)
        return concat([near[in_tree], far[rows[owners]]]), concat([forks[in_tree], members])

    @cached_property
    def _lists(self) -> tuple[list[int], list[list[int]], list[list[int]]]:
        """For plain loops: each inner node's number, and each number's parents and nodes."""
        return self.order.number.tolist(), _listed(self._above), _listed(self._members)

    def _least(self, a: int, b: int) -> set[int]:
        number, parents, _ = self._lists
        from_b = self._core.ancestors(b)
        common = {number[node] for node in self._core.ancestors(a) if node in from_b}
        return common.difference(*[parents[k] for k in common])

    def _all_least(self, a: Column, b: Column) -> tuple[Column, Column]:
        """Climb from the higher of each pair until the other is below. Keep the lowest stops."""
        order = self.order
        j, k = order.number.take(a), order.number.take(b)
        swap = order.depth.take(j) < order.depth.take(k)
        low, at = np.where(swap, k, j), np.where(swap, j, k)
        rows: Column = np.arange(len(a))
        is_below = self._in_table if order.size <= min(len(a), _TABLED) else order.are
        stops = []
        while len(rows) > _FEW_PAIRS:
            is_common = is_below(low.take(rows), at)
            done, going = np.flatnonzero(is_common), np.flatnonzero(~is_common)
            stops.append(pair(rows.take(done), at.take(done)))
            owners, at = self._above.follow(at.take(going))
            rows = rows.take(going.take(owners))
            # Sorting is dear, and repeats do little harm while the work shrinks.
            if len(rows) > len(is_common):
                rows, at = unpair(distinct(pair(rows, at)))
        is_slow = np.zeros(len(a), np.bool_)
        is_slow[rows] = True
        rows, at = unpair(distinct(concat(stops).astype(np.int64)))
        is_slow |= np.bincount(rows, minlength=len(a)) > _MANY_CANDIDATES
        rows, at = self._lowest(rows[~is_slow[rows]], at[~is_slow[rows]])
        slow = [
            (r, k)
            for r in np.flatnonzero(is_slow).tolist()
            for k in self._least(a.item(r), b.item(r))
        ]
        slow_rows, slow_least = np.array(slow, np.int32).T if slow else (EMPTY, EMPTY)
        return concat([rows, slow_rows]), concat([at, slow_least])

    @cached_property
    def _table(self) -> Mask:
        table = np.zeros((self.order.size, self.order.size), np.bool_)
        for k, row in enumerate(table):
            code = self.order.code(k)
            for start, stop in zip(code[::2], code[1::2], strict=True):
                row[start:stop] = True
        return table

    def _in_table(self, js: Column, ks: Column) -> Mask:
        return self._table.take(ks * self.order.size + js)

    def _lowest(self, rows: Column, candidates: Column) -> tuple[Column, Column]:
        """Drop each candidate that has another of the same row below it. The rows are in order."""
        is_first = firsts(rows)
        shared = np.flatnonzero(~(is_first & np.roll(is_first, -1)))
        own = rows[shared]
        one, other = spread(own.searchsorted(own), own.searchsorted(own, "right"))
        one, other = shared[one[one != other]], shared[other[one != other]]
        beaten = one[self.order.are(candidates[other], candidates[one])]
        return np.delete(rows, beaten), np.delete(candidates, beaten)


def _listed(graph: Graph) -> list[list[int]]:
    targets = graph.targets.tolist()
    return [targets[start:stop] for start, stop in pairwise(graph.starts.tolist())]
