"""Least common subsumers and similarity measures, for one pair and for arrays of pairs.

A least common subsumer is a common ancestor that has no other below it.

The scores differ from those of NLTK 3.10 in these cases:

- `wup`: the choice of L. NLTK takes the common subsumer whose *shortest* way up is longest. That
  may not be a least one, so a synset can score below 1 with itself. Ties go to the first argument
  or by name, so the score can be asymmetric. HOOT takes the best of the least ones.
- `wup` of verbs that share only their root. NLTK takes the simulated root, unless the first
  argument is the real one. HOOT takes the real root.
- A path over the top, from a synset with several ways up. NLTK puts the simulated root above the
  farthest ancestor. HOOT puts it above each root.
- Two parts of speech. NLTK raises an error in `lch`, `res`, `jcn` and `lin`. HOOT lets them meet at
  the top.
- `jcn` with no difference. NLTK gives 1e300. HOOT gives `inf`.
- `lin` of the root with itself. NLTK divides by zero. HOOT gives 1.
- Counts below a synset with several ways up. NLTK may add a count twice. HOOT adds it once.
- `good.s.02`. In NLTK it is the second satellite, and in HOOT the second sense.
"""

import math
from collections.abc import Callable
from functools import cached_property
from itertools import pairwise
from typing import Literal, Protocol

import numpy as np
from numpy.typing import NDArray

from hoot.columns.arrays import EMPTY, Column, Mask, concat, distinct, firsts, pair, spread, unpair
from hoot.columns.graph import Graph
from hoot.distances.core import AncestorCore, Metric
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


Floats = NDArray[np.float64]
MeasureName = Literal["path", "lch", "wup", "res", "jcn", "lin"]


class Basis:
    """What the measures rest on, each part worked out when it is first needed.

    `parts` labels the nodes, as with their parts of speech: each part has its own depth and its
    own total count. `counts` gives how often each node itself was seen, or None for once each.
    """

    def __init__(
        self, core: AncestorCore, parts: Callable[[], Column], counts: Callable[[], Floats | None]
    ) -> None:
        self.metric = Metric(core)
        self._core, self._network = core, core.network
        self._labels, self._counts = parts, counts

    @cached_property
    def subsumers(self) -> Subsumers:
        return Subsumers(self._core)

    @cached_property
    def _parts(self) -> Column:
        """The labels, with those that a link joins made one, and the top in a part of its own."""
        network, labels = self._network, self._labels() + 1
        labels[0] = 0
        child = np.append(np.arange(len(network)), network.inner[network.up.sources()])
        parent = np.append(network.parent, network.inner[network.up.targets])
        joins = (parent != 0) & (labels[child] != labels[parent])
        merged = np.arange(labels.max() + 1)
        ends = unpair(distinct(pair(labels[child[joins]], labels[parent[joins]])))
        for one, other in zip(*ends, strict=True):
            merged[merged == merged[one]] = merged[other]
        return merged[labels]

    @cached_property
    def span(self) -> Column:
        """The links on the longest way up in each node's part: to its root, if it has only one."""
        depth, parts = self.subsumers.depth, self._parts
        deepest = np.zeros(parts.max() + 1, np.int32)
        np.maximum.at(deepest, parts, depth)
        deepest -= np.bincount(parts[depth == 1], minlength=len(deepest)) == 1
        deepest[0] = deepest.max()
        return np.maximum(deepest, 1)[parts]

    @cached_property
    def information(self) -> Floats:
        """The negative logarithm of the share of its part's counts that is at or below a node."""
        counts = self._counts()
        # Counts from a corpus miss most nodes, and a share of 0 has no logarithm.
        smoothing = 0.0 if counts is None else 1.0
        if counts is None:
            counts = np.ones(len(self._network))
        below = self._below(counts) + smoothing
        total = np.bincount(self._parts, counts)[self._parts] + smoothing
        return np.log(np.maximum(total / below, 1.0))

    def _below(self, counts: Floats) -> Floats:
        """Sum the counts at and below each node, once each however many ways lead to them."""
        network, order = self._network, self.subsumers.order
        before = np.append(0.0, counts.cumsum())
        found = before[network.stop] - before[:-1]
        in_core = order.totals(np.bincount(order.number[network.entry], counts))
        found[network.inner] = in_core[order.number]
        return found


class Measure(Protocol):
    def __init__(self, basis: Basis) -> None: ...

    def between(self, a: int, b: int) -> float: ...

    def pairs(self, a: Column, b: Column) -> Floats: ...


class Path:
    def __init__(self, basis: Basis) -> None:
        self._metric = basis.metric

    def between(self, a: int, b: int) -> float:
        return 1 / (self._metric.between(a, b) + 1)

    def pairs(self, a: Column, b: Column) -> Floats:
        return 1.0 / (self._metric.pairs(a, b) + 1.0)


class LeacockChodorow:
    def __init__(self, basis: Basis) -> None:
        self._metric, self._span = basis.metric, basis.span

    def between(self, a: int, b: int) -> float:
        span = min(self._span.item(a), self._span.item(b))
        return math.log(2 * span / (self._metric.between(a, b) + 1))

    def pairs(self, a: Column, b: Column) -> Floats:
        span = np.minimum(self._span[a], self._span[b])
        return np.log(2 * span / (self._metric.pairs(a, b) + 1))


class WuPalmer:
    def __init__(self, basis: Basis) -> None:
        self._metric, self._subsumers = basis.metric, basis.subsumers
        # The top counts as a root would, so that unconnected nodes still have a score.
        self._twice_depth = 2 * np.maximum(basis.subsumers.depth, 1)

    def between(self, a: int, b: int) -> float:
        distance, best = self._metric.between, 0.0
        for subsumer in self._subsumers.of(a, b):
            shared = self._twice_depth.item(subsumer)
            best = max(best, shared / (distance(a, subsumer) + distance(b, subsumer) + shared))
        return best

    def pairs(self, a: Column, b: Column) -> Floats:
        rows, subsumers = self._subsumers.pairs(a, b)
        shared = self._twice_depth.take(subsumers)
        apart = self._metric.pairs(a[rows], subsumers) + self._metric.pairs(b[rows], subsumers)
        return _greatest(len(a), rows, shared / (apart + shared))


class Resnik:
    def __init__(self, basis: Basis) -> None:
        self._subsumers, self._information = basis.subsumers, basis.information

    def between(self, a: int, b: int) -> float:
        return max(map(self._information.item, self._subsumers.of(a, b)))

    def pairs(self, a: Column, b: Column) -> Floats:
        rows, subsumers = self._subsumers.pairs(a, b)
        return _greatest(len(a), rows, self._information[subsumers])


class JiangConrath:
    def __init__(self, basis: Basis) -> None:
        self._shared, self._information = Resnik(basis), basis.information

    def between(self, a: int, b: int) -> float:
        of_a, of_b = self._information.item(a), self._information.item(b)
        if a != b and not (of_a and of_b):
            return 0.0
        apart = of_a + of_b - 2 * self._shared.between(a, b)
        return 1 / apart if apart > 0 else math.inf

    def pairs(self, a: Column, b: Column) -> Floats:
        of_a, of_b = self._information[a], self._information[b]
        apart = of_a + of_b - 2 * self._shared.pairs(a, b)
        found = np.divide(1, apart, out=np.full(len(a), math.inf), where=apart > 0)
        found[(a != b) & ((of_a == 0) | (of_b == 0))] = 0
        return found


class Lin:
    def __init__(self, basis: Basis) -> None:
        self._shared, self._information = Resnik(basis), basis.information

    def between(self, a: int, b: int) -> float:
        own = self._information.item(a) + self._information.item(b)
        return 2 * self._shared.between(a, b) / own if own else float(a == b)

    def pairs(self, a: Column, b: Column) -> Floats:
        own, found = self._information[a] + self._information[b], (a == b).astype(np.float64)
        return np.divide(2 * self._shared.pairs(a, b), own, out=found, where=own > 0)


MEASURES: dict[str, type[Measure]] = {
    "path": Path,
    "lch": LeacockChodorow,
    "wup": WuPalmer,
    "res": Resnik,
    "jcn": JiangConrath,
    "lin": Lin,
}


def _greatest(count: int, rows: Column, scores: Floats) -> Floats:
    found = np.zeros(count)
    np.maximum.at(found, rows, scores)
    return found
