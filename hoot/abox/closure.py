"""Transitive closure, by the same coding as the taxonomy's."""

from collections.abc import Iterator, Sequence
from functools import cached_property, reduce
from operator import or_

import numpy as np

from hoot.columns.arrays import Column, Mask, among, concat, distinct, groups, pair, unpair
from hoot.columns.relation import Relation
from hoot.columns.walk import Walk
from hoot.sorts.hierarchy import Hierarchy

# Past so many pairs or levels, coding a closure is likely to take less time than walking it.
_MANY, _DEEP = 2048, 64
# How many nodes a closure is taken to reach for each link, so that planning need not work it out.
_REACHED = 8
_BATCH = 2**20


class Unlisted(Relation):
    """More pairs than its stored `links`, of which the others are worked out when asked for."""

    def __init__(self, links: Relation) -> None:
        self.links = links
        self._inverse = self._source_count = None

    @cached_property
    def keys(self) -> Column:  # type: ignore[override]
        sources = self.sources()
        rows, targets = self.follow(sources)
        return np.sort(pair(sources[rows], targets))

    def prepare(self) -> None:
        self.links.prepare()

    def sources(self) -> Column:
        return self.links.sources()

    def targets(self, source: int) -> Column:
        return np.sort(self.follow(np.array([source], np.int32))[1])


class Closure(Unlisted):
    """The pairs that a path of one or more `links` joins, listed only as they are asked for.

    What a node reaches is a few runs of numbers, so a chain of n links takes n, not n squared.
    """

    @cached_property
    def _nodes(self) -> Column:
        return distinct(concat(self.links.pairs()))

    @cached_property
    def _hierarchy(self) -> Hierarchy:
        """What a node reaches lies below it. Node 0 is the hierarchy's own top."""
        sources, targets = (self._nodes.searchsorted(end) + 1 for end in self.links.pairs())
        return Hierarchy.build(len(self._nodes) + 1, targets, sources)

    @cached_property
    def _members(self) -> Relation:
        return Relation.of(self._hierarchy.number[1:], self._nodes)

    @cached_property
    def _looping(self) -> Mask:
        """Mark the numbers whose nodes lie on a cycle, and so reach themselves."""
        sources, targets = map(self._numbers, self.links.pairs())
        looping = np.zeros(self._hierarchy.size, np.bool_)
        looping[sources[sources == targets]] = True
        return looping

    @cached_property
    def _size(self) -> int:
        hierarchy = self._hierarchy
        sizes = np.bincount(hierarchy.number[1:], minlength=hierarchy.size)
        reached = hierarchy.totals(sizes).astype(np.int64)
        return int((sizes * (reached - sizes * ~self._looping)).sum())

    def __len__(self) -> int:
        return self._size

    def follow(self, sources: Column) -> tuple[Column, Column]:
        known = np.flatnonzero(among(sources, self._nodes))
        numbers = self._numbers(sources[known])
        rows, below = self._hierarchy.below(numbers)
        reached = (below != numbers[rows]) | self._looping[below]
        owners, targets = self._members.follow(below[reached])
        return known[rows[reached][owners]], targets

    def counts(self, sources: Column, targets: Column | None = None) -> Column:
        """Return how many nodes each reaches, or how many of some different `targets`."""
        nodes, hierarchy = self._nodes, self._hierarchy
        counted = nodes if targets is None else targets[among(targets, nodes)]
        sizes = np.bincount(self._numbers(counted), minlength=hierarchy.size)
        reached = hierarchy.totals(sizes).astype(np.int64) - sizes * ~self._looping
        found, known = np.zeros(len(sources), np.int64), among(sources, nodes)
        found[known] = reached[self._numbers(sources[known])]
        return found

    def holds(self, keys: Column) -> Mask:
        sources, targets = unpair(keys)
        above, below = self._look_up(sources), self._look_up(targets)
        held: Mask = (above >= 0) & (below >= 0) & ((below != above) | self._looping[below])
        held[held] = self._hierarchy.are(below[held], above[held])
        return held

    def components(self, nodes: Column) -> Column:
        """Number some nodes that have links, alike just where they reach each other."""
        return self._numbers(nodes)

    def _reversed(self) -> "Closure":
        return Closure(self.links.way(True))

    def _numbers(self, nodes: Column) -> Column:
        return self._hierarchy.number[self._nodes.searchsorted(nodes) + 1]

    def _look_up(self, nodes: Column) -> Column:
        """Return the number of each node, or -1 if it has no link."""
        if len(nodes) > _MANY:
            return self._by_node.take(nodes, mode="clip")
        found = np.full(len(nodes), -1, np.int32)
        known = among(nodes, self._nodes)
        found[known] = self._numbers(nodes[known])
        return found

    @cached_property
    def _by_node(self) -> Column:
        numbers = np.full(int(self._nodes.max(initial=0)) + 2, -1, np.int32)
        numbers[self._nodes] = self._hierarchy.number[1:]
        return numbers


class WithClosures(Unlisted):
    """Some links, and the `closures` of some of them: a feature above transitive ones."""

    def __init__(self, links: Relation, closures: Sequence[Closure]) -> None:
        super().__init__(links)
        self.closures: list[Closure] = []
        for closure in closures:
            if not any(other.holds(closure.links.keys).all() for other in self.closures):
                wider = [c for c in self.closures if not closure.holds(c.links.keys).all()]
                self.closures = [*wider, closure]

    @cached_property
    def _others(self) -> Relation:
        return reduce(Relation.minus, self.closures, self.links)

    @cached_property
    def _size(self) -> int:
        return int(self.counts(self.sources()).sum())

    def __len__(self) -> int:
        return self._size

    def follow(self, sources: Column) -> tuple[Column, Column]:
        parts = [self._others, *self.closures]
        return unpair(distinct(concat(pair(*p.follow(sources)) for p in parts).astype(np.int64)))

    def counts(self, sources: Column) -> Column:
        each = np.array([closure.counts(sources) for closure in self.closures])
        counts: Column = each.sum(axis=0) + self._others.counts(sources)
        # Where two closures may reach the same nodes, these are listed, a batch at a time.
        shared = np.flatnonzero((each > 0).sum(axis=0) > 1)
        for _, batch in groups(counts[shared].cumsum() // _BATCH):
            rows = self.follow(sources[shared[batch]])[0]
            counts[shared[batch]] = np.bincount(rows, minlength=len(batch))
        return counts

    def holds(self, keys: Column) -> Mask:
        return reduce(or_, (c.holds(keys) for c in self.closures), self.links.holds(keys))

    def _reversed(self) -> Relation:
        return WithClosures(self.links.way(True), [c._reversed() for c in self.closures])


class Reach(Relation):
    """A closure that a query asks for. It is walked, and coded only to test many pairs.

    Its length is an estimate.
    """

    def __init__(self, links: Relation) -> None:
        self.links = links
        self._inverse = self._source_count = None

    def __len__(self) -> int:
        return _REACHED * len(self.links)

    def sources(self) -> Column:
        return self.links.sources()

    def targets(self, source: int) -> Column:
        return np.sort(self.follow(np.array([source], np.int32))[1])

    def follow(self, sources: Column) -> tuple[Column, Column]:
        starts = distinct(sources)
        keys = np.sort(concat(self._levels(starts)).astype(np.int64))
        return Relation(keys).follow(starts.searchsorted(sources))

    def counts(self, sources: Column, targets: Column | None = None) -> Column:
        return Closure(self.links).counts(sources, targets)

    def holds(self, keys: Column) -> Mask:
        sources, targets = unpair(keys)
        if not len(self.links) or not len(keys):
            return np.zeros(len(keys), np.bool_)
        if len(keys) <= _MANY and "_coded" not in vars(self):
            starts, found = distinct(sources), list[Column]()
            for level in self._levels(starts):
                found.append(level)
                if len(found) > _DEEP or sum(map(len, found)) > len(self.links):
                    break
            else:
                return among(pair(starts.searchsorted(sources), targets), np.sort(concat(found)))
        coded, is_reversed = self._coded
        return coded.has(targets, sources) if is_reversed else coded.holds(keys)

    def _levels(self, starts: Column) -> Iterator[Column]:
        """Yield, nearest first, pairs of the position of a start and a node that it reaches."""
        walk = Walk(starts, "reached")
        roots, level = np.arange(len(starts)), starts
        returning = np.zeros(len(starts), np.bool_)
        while len(level):
            branches, nodes = self.links.follow(level)
            roots = roots[branches]
            returning[roots[nodes == starts[roots]]] = True
            taken = walk.extend(branches, nodes)
            roots, level = roots[taken], nodes[taken]
            yield pair(roots, level)
        yield pair(np.flatnonzero(returning), starts[returning])

    @cached_property
    def _coded(self) -> tuple[Closure, bool]:
        """Codes are shortest where links fan out, as they do down a tree."""
        is_reversed = self.links.source_count > self.links.way(True).source_count
        return Closure(self.links.way(is_reversed)), is_reversed

    def _reversed(self) -> Relation:
        return Reach(self.links.way(True))


class Reflexive(Relation):
    """Some links, and one from any node to itself. So it can be followed, but not listed."""

    def __init__(self, links: Relation) -> None:
        self.links = links
        self._inverse, self._source_count = None, links.source_count

    def __len__(self) -> int:
        return len(self.links) + self.source_count + 1

    def targets(self, source: int) -> Column:
        return np.sort(self.follow(np.array([source], np.int32))[1])

    def follow(self, sources: Column) -> tuple[Column, Column]:
        rows, targets = self.links.follow(sources)
        moved = targets != sources[rows]
        return concat([np.arange(len(sources)), rows[moved]]), concat([sources, targets[moved]])

    def counts(self, sources: Column) -> Column:
        return self.links.counts(sources) + ~self.links.has(sources, sources)

    def holds(self, keys: Column) -> Mask:
        held: Mask = np.equal(*unpair(keys))
        held[~held] = self.links.holds(keys[~held])
        return held

    def _reversed(self) -> Relation:
        return Reflexive(self.links.way(True))
