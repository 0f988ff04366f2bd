"""A partial order on numbers, encoded once so that no question about it needs a search."""

from bisect import bisect_right
from collections import Counter, OrderedDict
from functools import cached_property

import numpy as np
from attrs import field, frozen
from bitarray import frozenbitarray

from hoot.base.limits import CODE_BYTES
from hoot.columns.arrays import EMPTY, Column, Mask, concat, distinct, groups, spread
from hoot.columns.graph import WIDE, Graph
from hoot.sorts import bitvectors
from hoot.sorts.encoder import Batches, encode, number_nodes
from hoot.sorts.runs import Runs, contains, from_numbers, has, join_all, members

# How many scattered codes are also kept as runs, and how many bits a sweep holds at a time.
_REMEMBERED = 256
_SWEEP_BITS = 2**30
# So many subsort tests against a scattered code search upward, before its bitarray is made.
_SEARCHES = 2
# So many bitarrays are made one at a time, before batches start to pay.
_SINGLY = 64


@frozen(eq=False, slots=False)
class Hierarchy:
    """Nodes ordered by is-a links, under the top node 0.

    The nodes of a cycle share one *number*. Numbers follow a spanning tree depth first, so that
    the subtree of `k` is `range(k, stop[k])`. Methods take and give numbers.

    The state is arrays alone, fit to be mapped from a file. Parents, children and the bounds of
    codes are each cut from one array by a `starts` array. A code that is too scattered for
    runs is `deferred`: it becomes a bitarray on first use, and is kept within `CODE_BYTES`.

    >>> diamond = Hierarchy.build(4, np.array([3, 3]), np.array([1, 2]))
    >>> diamond.number.tolist(), diamond.code(1), diamond.code(3)
    ([0, 1, 3, 2], (1, 3), (2, 4))
    """

    number: Column
    node: Column
    stop: Column
    depth: Column
    parent_starts: Column
    parent_numbers: Column
    child_starts: Column
    child_numbers: Column
    code_starts: Column
    code_bounds: Column
    deferred: Mask
    _bits: OrderedDict[int, frozenbitarray] = field(init=False, factory=OrderedDict, repr=False)
    _runs: dict[int, Runs] = field(init=False, factory=dict, repr=False)
    _searches: Counter[int] = field(init=False, factory=Counter, repr=False)

    @classmethod
    def build(cls, count: int, child: Column, parent: Column) -> "Hierarchy":
        """Encode any links among `range(count)`, so long as none leads up from the top."""
        tree = number_nodes(count, child, parent)
        up = Graph.of(len(tree.node), tree.child, tree.parent)
        down = Graph.of(len(tree.node), tree.parent, tree.child)
        codes, deferred = encode(tree, up)
        return cls(
            number=tree.number,
            node=tree.node,
            stop=tree.stop,
            depth=tree.depth,
            parent_starts=up.starts,
            parent_numbers=up.targets,
            child_starts=down.starts,
            child_numbers=down.targets,
            code_starts=codes.starts,
            code_bounds=codes.targets,
            deferred=deferred,
        )

    @property
    def size(self) -> int:
        return len(self.node)

    @property
    def capacity(self) -> int:
        """How many bitarrays fit in `CODE_BYTES`."""
        return max(1, 8 * CODE_BYTES // self.size)

    @property
    def _upward(self) -> Graph:
        return Graph(self.parent_starts, self.parent_numbers)

    @property
    def _downward(self) -> Graph:
        return Graph(self.child_starts, self.child_numbers)

    def code(self, k: int) -> Runs:
        """Return `k` and all that is below it."""
        if not self.deferred.item(k):
            return tuple(_row(self.code_starts, self.code_bounds, k))
        code = self._runs.get(k)
        if code is None:
            if len(self._runs) >= _REMEMBERED:
                self._runs.clear()
            code = self._runs[k] = bitvectors.to_runs(self.bits(k))
        return code

    def bits(self, k: int) -> frozenbitarray:
        """Return the code of `k` as a bit for each number."""
        if not self.deferred.item(k):
            return bitvectors.from_runs(self.code(k), self.size)
        bits = self._bits.get(k)
        if bits is None and len(self._bits) >= _SINGLY and self._batches:
            self._bits.update(self._batches.codes_near(k))
            bits = self._bits[k]
        elif bits is None:
            below = np.zeros(self.size, np.bool_)
            below[self._downward.reach(np.array([k]))] = True
            bits = self._bits[k] = bitvectors.from_mask(below)
            if len(self._bits) > self.capacity:
                self._searches.pop(self._bits.popitem(last=False)[0], None)
        return bits

    @cached_property
    def _batches(self) -> Batches | None:
        """Batches pay if all the scattered codes can be kept, and the levels are wide."""
        scattered = np.flatnonzero(self.deferred)
        if len(scattered) > self.capacity or int(self.depth.max()) * WIDE > self.size:
            return None
        return Batches(self._upward, self.depth, scattered)

    def is_spread(self, k: int) -> bool:
        """Say whether anything lies below `k` that comes before it, or after a gap."""
        start, stop = self.code_starts.item(k), self.code_starts.item(k + 1)
        return bool(self.deferred.item(k) or stop - start > 2 or self.code_bounds.item(start) < k)

    def is_a(self, j: int, k: int) -> bool:
        if k <= j < self.stop.item(k):
            return True
        if self.deferred.item(k):
            if k in self._bits or self._searches[k] >= _SEARCHES:
                return self.bits(k)[j] == 1
            self._searches[k] += 1
            return k in self._upward.reach(np.array([j]))
        start, stop = self.code_starts.item(k), self.code_starts.item(k + 1)
        return bisect_right(self.code_bounds.data, j, start, stop) & 1 == 1

    def parents(self, k: int) -> list[int]:
        """List the asserted parents in order: the top if there is no other."""
        return _row(self.parent_starts, self.parent_numbers, k)

    def children(self, k: int) -> list[int]:
        return _row(self.child_starts, self.child_numbers, k)

    def ancestors(self, k: int) -> list[int]:
        """List `k` and all that is above it, in order."""
        starts, parents = self.parent_starts.data, self.parent_numbers.data
        found, queue = {k}, [k]
        for j in queue:
            for parent in parents[starts[j] : starts[j + 1]]:
                if parent not in found:
                    found.add(parent)
                    queue.append(parent)
        return sorted(queue)

    def maximal(self, runs: Runs) -> list[int]:
        """List the members that have no parent in the set, in order."""
        roots = self._roots(runs)
        if len(roots) < WIDE:
            return [k for k in roots if not any(has(runs, p) for p in self.parents(k))]
        candidates = np.array(roots)
        owners, parents = self._upward.follow(candidates)
        found: list[int] = np.delete(candidates, owners[contains(runs, parents)]).tolist()
        return found

    def maximal_bits(self, bits: frozenbitarray) -> list[int]:
        """Do as `maximal` does, for a bitarray."""
        inside = bitvectors.to_mask(bits)
        found = np.flatnonzero(inside)
        # One parent each rules out most members. The top has none, and is maximal.
        first = self.parent_numbers.take(self.parent_starts.take(found), mode="clip")
        found = found[~inside.take(first) | (found == 0)]
        owners, parents = self._upward.follow(found)
        kept: list[int] = np.delete(found, owners[inside[parents]]).tolist()
        return kept

    def is_down_set(self, bits: frozenbitarray) -> bool:
        """Say whether all that is below a member is a member."""
        inside = bitvectors.to_mask(bits)
        if 2 * bits.count() < len(bits):
            return bool(inside.take(self._downward.follow(np.flatnonzero(inside))[1]).all())
        return not inside.take(self._upward.follow(np.flatnonzero(~inside))[1]).any()

    def _roots(self, runs: Runs) -> list[int]:
        """List the members whose parent in the tree is not in the same run."""
        stop = self.stop.data
        roots = []
        for k, end in zip(runs[::2], runs[1::2], strict=True):
            while k < end:
                roots.append(k)
                k = stop[k]
        return roots

    def down(self, runs: Runs) -> Runs:
        """Return the members and all that is below them."""
        return self.join(self._roots(runs))

    def join(self, ks: list[int]) -> Runs:
        """Return the union of the codes of some numbers."""
        if len(ks) > 1 and self.deferred[ks].any():
            return from_numbers(self._downward.reach(np.array(ks)))
        return join_all(map(self.code, ks))

    def up(self, runs: Runs) -> Runs:
        """Return the members and all that is above them."""
        return from_numbers(self._upward.reach(members(runs)))

    def cycles(self) -> list[list[int]]:
        """List the *nodes* of each number that has several, in order."""
        if self.size == len(self.number):
            return []
        nodes = np.flatnonzero(np.bincount(self.number)[self.number] > 1)
        return sorted(nodes[at].tolist() for _, at in groups(self.number[nodes]))

    def redundant(self) -> tuple[Column, Column]:
        """Return the children and parents of the links that other links imply, in order."""
        up = self._upward
        child, parent = up.sources(), up.targets
        # A longer way up puts the parent more than one level above the child.
        skips = self.depth[parent] + 1 < self.depth[child]
        child, parent = child[skips], parent[skips]
        pairs = up.degrees()[child].sum(dtype=np.int64)
        if pairs > 4 * len(up.targets) + WIDE**2 or self.deferred[parent].any():
            implied = self._sweep(child, parent, indirectly=True)
        else:
            links, other = up.follow(child)
            implied = np.zeros(len(child), np.bool_)
            implied[links[(other != parent[links]) & self.are(other, parent[links])]] = True
        return child[implied], parent[implied]

    def below(self, ks: Column) -> tuple[Column, Column]:
        """Return the index in `ks` and the number of all that is at or below each, in order."""
        late = self.deferred[ks]
        early = np.flatnonzero(~late)
        owners, bounds = Graph(self.code_starts, self.code_bounds).follow(ks[early])
        owners = early[owners]
        if late.any():
            at = np.flatnonzero(late)
            codes = [np.array(self.code(k), np.int32) for k in ks[at].tolist()]
            owners = concat([owners, at.repeat([len(code) for code in codes])])
            order = owners.argsort(kind="stable")
            owners, bounds = owners[order], concat([bounds, *codes])[order]
        runs, numbers = spread(bounds[::2], bounds[1::2])
        return owners[::2][runs], numbers.astype(np.int32)

    def totals(self, weights: np.ndarray) -> np.ndarray:
        """Sum the weights at and below each number, once each however many ways lead there."""
        before = np.append(0.0, weights.cumsum())
        stretches = before[self.code_bounds[1::2]] - before[self.code_bounds[::2]]
        owners = np.arange(self.size).repeat(np.diff(self.code_starts) // 2)
        found = np.bincount(owners, stretches, self.size)
        for k in np.flatnonzero(self.deferred).tolist():
            found[k] = weights[bitvectors.to_mask(self.bits(k))].sum()
        return found

    def are(self, js: Column, ks: Column) -> Mask:
        """Tell for each pair whether `j` is a `k`."""
        low, high = self.code_starts[ks], self.code_starts[ks + 1]
        found: Mask = (self.code_bounds[low] <= js) & (js < self.code_bounds[high - 1])
        rows = np.flatnonzero(found & (high - low > 2))
        found[rows] = _bisect(self.code_bounds, js[rows], low[rows], high[rows]) & 1
        rows = np.flatnonzero(~found & self.deferred[ks])
        if len(distinct(ks[rows])) >= WIDE:
            found[rows] = self._sweep(js[rows], ks[rows], indirectly=False)
        else:
            for k, at in groups(ks[rows]):
                found[rows[at]] = bitvectors.to_mask(self.bits(k))[js[rows[at]]]
        return found

    def _sweep(self, js: Column, ks: Column, *, indirectly: bool) -> Mask:
        """Tell whether `j` is strictly below `k`, or if `indirectly`, below by two links or more.

        This needs no codes. Each `k` gets a bit, as many at once as memory allows, and the bits
        flow down the links.
        """
        found = np.zeros(len(js), np.bool_)
        nodes = self._upward.reach(js) if len(js) else EMPTY
        nodes = nodes[self.depth[nodes].argsort()]
        starts, parents = self.parent_starts.data, self.parent_numbers.data
        goals = distinct(ks)
        width = max(64, _SWEEP_BITS // (len(nodes) + len(goals) + 1))
        for block, rows in groups(goals.searchsorted(ks) // width):
            chosen = goals[block * width : (block + 1) * width]
            bit = {k: 1 << i for i, k in enumerate(chosen.tolist())}
            asked: dict[int, list[tuple[int, int]]] = {}
            for row, j, k in zip(rows.tolist(), js[rows].tolist(), ks[rows].tolist(), strict=True):
                asked.setdefault(j, []).append((row, k))
            above = [0] * self.size
            for j in nodes.tolist():
                far = near = 0
                for parent in parents[starts[j] : starts[j + 1]]:
                    far |= above[parent]
                    if parent in bit:
                        near |= bit[parent]
                above[j] = far | near
                for row, k in asked.get(j, ()):
                    found[row] = (far if indirectly else above[j]) & bit[k] != 0
        return found


def _row(starts: Column, values: Column, k: int) -> list[int]:
    return values.data[starts.item(k) : starts.item(k + 1)].tolist()


def _bisect(ordered: Column, values: Column, low: Column, high: Column) -> Column:
    """Do `bisect_right` for each value, between bounds of its own."""
    for _ in range(int((high - low).max(initial=0)).bit_length()):
        middle = low + (high - low) // 2
        right = (low < high) & (ordered.take(middle, mode="clip") <= values)
        low, high = np.where(right, middle + 1, low), np.where(right, high, middle)
    return low
