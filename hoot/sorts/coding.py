"""The codes of a numbered hierarchy: each sort's subtree, joined with its children's codes."""

from array import array
from itertools import pairwise

import numpy as np

from hoot.base.columns import Column, Mask, firsts, pair, spread, unpair
from hoot.sorts.graph import WIDE, Graph, offsets
from hoot.sorts.numbering import Numbering
from hoot.sorts.runs import join_all

# Codes are kept whatever their length until this many runs have been merged for each sort and
# link. From then on, a sort that would merge more than LONG runs is deferred, as are its ancestors.
ALLOWANCE = 12
LONG = 128


def encode(tree: Numbering, up: Graph) -> tuple[Graph, Mask]:
    """Return the bounds of each sort's runs, and mark the deferred: they hold just a subtree."""
    coder = _Coder(tree.stop, ALLOWANCE * (len(up) + len(up.targets) + LONG * LONG))
    if not tree.in_tree.all():
        # Only a sort above a link that the tree left out can have more than its subtree.
        mixed = np.zeros(len(up), np.bool_)
        mixed[up.reach(tree.parent[~tree.in_tree])] = True
        wanted = (mixed[tree.child] | ~tree.in_tree) & (tree.parent != 0)
        child, parent = tree.child[wanted], tree.parent[wanted]
        order = pair(-tree.depth[parent], parent).argsort()
        child, parent = child[order], parent[order]
        levels = np.flatnonzero(firsts(tree.depth[parent])).tolist()
        for start, stop in pairwise([*levels, len(parent)]):
            coder.merge(child[start:stop], parent[start:stop])
    return coder.finish(), coder.deferred


class _Coder:
    """The code of `k` is `pool[first[k] : last[k]]`. A new code goes at the end of the pool."""

    def __init__(self, stop: Column, budget: int) -> None:
        count = len(stop)
        self.stop = stop
        self.budget = budget
        self.pool = array("i", _interleave(np.arange(count), stop).tobytes())
        self.first: Column = np.arange(0, 2 * count, 2)
        self.last: Column = self.first + 2
        self.deferred = np.zeros(count, np.bool_)

    def merge(self, child: Column, parent: Column) -> None:
        """Code the parents of one level, given their links sorted by parent."""
        if len(child) >= WIDE or not self._merge_few(child.tolist(), parent.tolist()):
            self._merge_many(child, parent)

    def _merge_few(self, children: list[int], parents: list[int]) -> bool:
        """Merge in a loop, unless the runs turn out to be many."""
        first, last, deferred, pool = self.first.data, self.last.data, self.deferred.data, self.pool
        parts: dict[int, list[int]] = {}
        work = 0
        for child, parent in zip(children, parents, strict=True):
            if deferred[child]:
                deferred[parent] = True
                continue
            work += (last[child] - first[child]) // 2
            if work > LONG:
                return False
            parts.setdefault(parent, []).extend(pool[first[child] : last[child]])
        self.budget -= work
        for parent, bounds in parts.items():
            if not deferred[parent]:
                first[parent] = len(pool)
                pool.extend(join_all([(parent, self.stop.item(parent), *bounds)]))
                last[parent] = len(pool)
        return True

    def _merge_many(self, child: Column, parent: Column) -> None:
        self.deferred[parent[self.deferred[child]]] = True
        heads = np.flatnonzero(firsts(parent))
        sorts = parent[heads]
        work = np.add.reduceat(self.last[child] - self.first[child], heads) // 2
        if work.sum() > self.budget:
            self.deferred[sorts[work > LONG]] = True
        kept = ~self.deferred[parent]
        child, parent, sorts = child[kept], parent[kept], sorts[~self.deferred[sorts]]
        if not len(sorts):
            return
        links, at = spread(self.first[child] // 2, self.last[child] // 2)
        self.budget -= len(at)
        found = np.frombuffer(self.pool, np.int32).reshape(-1, 2).take(at, axis=0)
        owner = np.concatenate((sorts, parent[links]))
        # As in `join_all`, for all the sorts at once: the owner in the high bits keeps them apart.
        starts = np.sort(pair(owner, np.concatenate((sorts, found[:, 0]))))
        stops = np.sort(pair(owner, np.concatenate((self.stop[sorts], found[:, 1]))))
        gap = np.ones(len(starts) + 1, np.bool_)
        gap[1:-1] = stops[:-1] < starts[1:]
        owner, starts = unpair(starts[gap[:-1]])
        self.first[sorts] = len(self.pool) + 2 * owner.searchsorted(sorts)
        self.last[sorts] = len(self.pool) + 2 * owner.searchsorted(sorts, "right")
        self.pool.frombytes(_interleave(starts, unpair(stops[gap[1:]])[1]).tobytes())

    def finish(self) -> Graph:
        """Return the codes in the order of their sorts."""
        lengths = self.last - self.first
        starts = offsets(lengths)
        at = (self.first - starts[:-1]).astype(np.int32).repeat(lengths)
        at += np.arange(len(at), dtype=np.int32)
        return Graph(starts, np.frombuffer(self.pool, np.int32)[at])


def _interleave(starts: Column, stops: Column) -> Column:
    bounds = np.empty(2 * len(starts), np.int32)
    bounds[::2], bounds[1::2] = starts, stops
    return bounds
