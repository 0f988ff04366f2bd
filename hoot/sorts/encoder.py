"""Numbers and codes for a hierarchy, such that most sorts have their subsorts in one run."""

from array import array
from itertools import pairwise

import numpy as np
from attrs import frozen
from bitarray import frozenbitarray

from hoot.columns.arrays import Column, Mask, firsts, groups, pair, spread, unpair
from hoot.columns.graph import WIDE, Graph, offsets
from hoot.sorts.bitvectors import from_mask
from hoot.sorts.runs import join_all


@frozen(eq=False)
class Numbering:
    """A depth-first numbering of a spanning tree, in which a cycle counts as one node.

    `number` is indexed by node and all else by number. The subtree of `k` is `range(k, stop[k])`,
    and `depth` is the length of the longest path to the top.
    """

    number: Column
    node: Column
    stop: Column
    depth: Column
    child: Column
    parent: Column
    in_tree: Mask


def number_nodes(count: int, child: Column, parent: Column) -> Numbering:
    down = _downward(count, child, parent)
    depth = down.depths()
    leaders: Column = np.arange(count, dtype=np.int32)
    component = leaders
    if depth.min() < 0:
        least = _leaders(down, depth)
        leads = least == leaders
        leaders = leaders[leads]
        component = (leads.cumsum(dtype=np.int32) - 1)[least]
        down = _downward(len(leaders), component[child], component[parent])
        depth = down.depths()
    child, parent = down.targets, down.sources()
    above = _spanning_tree(child, parent, depth)
    in_tree = above[child] == parent
    number, sizes = _preorder(above, child[in_tree], parent[in_tree])
    order = np.empty_like(number)
    order[number] = np.arange(len(number), dtype=np.int32)
    return Numbering(
        number[component],
        leaders[order],
        (number + sizes)[order],
        depth[order],
        number[child],
        number[parent],
        in_tree,
    )


def _downward(count: int, child: Column, parent: Column) -> Graph:
    """Index the links by parent, with the top as parent of just the nodes that have no other."""
    proper = (child != parent) & (parent != 0)
    child, parent = child[proper], parent[proper]
    orphan = np.ones(count, np.bool_)
    orphan[child] = orphan[0] = False
    orphans = np.flatnonzero(orphan).astype(np.int32)
    return Graph.of(
        count, np.concatenate((np.zeros_like(orphans), parent)), np.concatenate((orphans, child))
    )


def _leaders(down: Graph, depth: Column) -> Column:
    """Map each node to the least on its cycles, searching only what has cycles on both sides."""
    child, parent = down.targets, down.sources()
    under = depth[parent] < 0
    child, parent = child[under], parent[under]
    over = Graph.of(len(down), child, parent).depths() < 0
    between = over[child]
    return Graph.of(len(down), parent[between], child[between]).components(np.flatnonzero(over))


def _spanning_tree(child: Column, parent: Column, depth: Column) -> Column:
    """Choose for each node its deepest parent, and the least of those.

    Every ancestor off the tree's path pays a run for the node, so the longest path saves most.
    """
    deepest = depth[parent] + 1 == depth[child]
    above = np.full(len(depth), len(depth), np.int32)
    np.minimum.at(above, child[deepest], parent[deepest])
    above[0] = 0
    return above


def _preorder(above: Column, child: Column, parent: Column) -> tuple[Column, Column]:
    """Return each node's number and subtree size, given tree links sorted by parent and child.

    Both are sums along paths, taken by doubling: the steps number the logarithm of the height.
    """
    count = len(above)
    sizes = np.ones(count, np.int32)
    jumps = []
    jump = above.copy()
    nodes = np.flatnonzero(jump).astype(np.int32)
    while len(nodes):
        ahead = jump[nodes]
        jumps.append((nodes, ahead))
        np.add.at(sizes, ahead, sizes[nodes])
        jump[nodes] = further = jump[ahead]
        nodes = nodes[further != 0]
    sizes[0] = count

    widths = sizes[child]
    before = widths.cumsum(dtype=np.int64) - widths
    number = np.zeros(count, np.int32)
    number[child] = before - np.maximum.accumulate(before * firsts(parent)) + 1
    for nodes, ahead in jumps:
        number[nodes] += number[ahead]
    return number, sizes


# Codes are kept whatever their length until this many runs have been merged for each sort and
# link. From then on, a sort that would merge more than LONG runs is deferred, as are its ancestors:
# its code will be a bitarray.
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


class Batches:
    """Makes the bitarrays of scattered codes 64 at a time, in one pass down the levels.

    Each number has a word, with a bit for each sort of the batch that is at or above it.
    """

    def __init__(self, up: Graph, depth: Column, scattered: Column) -> None:
        self._size, self._scattered = len(up), scattered
        self._levels = []
        for level, numbers in groups(depth):
            if level:
                owners, parents = up.follow(numbers)
                self._levels.append((numbers, parents, np.flatnonzero(firsts(owners))))

    def codes_near(self, k: int) -> dict[int, frozenbitarray]:
        """Return the codes of the batch that `k` is in."""
        first = int(self._scattered.searchsorted(k)) // 64 * 64
        batch = self._scattered[first : first + 64]
        words = np.zeros(self._size, "<u8")
        words[batch] = np.uint64(1) << np.arange(len(batch), dtype=np.uint64)
        for numbers, parents, starts in self._levels:
            words[numbers] |= np.bitwise_or.reduceat(words.take(parents), starts)
        octets = words.view(np.uint8).reshape(-1, 8).T.copy()
        return {j: from_mask(octets[i // 8] & (1 << i % 8)) for i, j in enumerate(batch.tolist())}


def _interleave(starts: Column, stops: Column) -> Column:
    bounds = np.empty(2 * len(starts), np.int32)
    bounds[::2], bounds[1::2] = starts, stops
    return bounds
