"""Transitive closure, by the same coding as the taxonomy's."""

from functools import cached_property

import numpy as np

from hoot.columns.arrays import Column, Mask, among, concat, distinct, pair, unpair
from hoot.columns.relation import Relation
from hoot.sorts.hierarchy import Hierarchy


class Closure(Relation):
    """The pairs that a path of one or more `links` joins, listed only as they are asked for.

    What a node reaches is a few runs of numbers, so a chain of n links takes n, not n squared.
    """

    def __init__(self, links: Relation) -> None:
        self.links = links
        self._inverse = self._source_count = None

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

    @cached_property
    def keys(self) -> Column:  # type: ignore[override]
        sources = self.sources()
        rows, targets = self.follow(sources)
        return np.sort(pair(sources[rows], targets))

    def __len__(self) -> int:
        return self._size

    def prepare(self) -> None:
        self.links.prepare()

    def sources(self) -> Column:
        return self.links.sources()

    def targets(self, source: int) -> Column:
        return np.sort(self.follow(np.array([source], np.int32))[1])

    def follow(self, sources: Column) -> tuple[Column, Column]:
        known = np.flatnonzero(among(sources, self._nodes))
        numbers = self._numbers(sources[known])
        rows, below = self._hierarchy.below(numbers)
        reached = (below != numbers[rows]) | self._looping[below]
        owners, targets = self._members.follow(below[reached])
        return known[rows[reached][owners]], targets

    def holds(self, keys: Column) -> Mask:
        sources, targets = unpair(keys)
        held = among(sources, self._nodes) & among(targets, self._nodes)
        above, below = self._numbers(sources[held]), self._numbers(targets[held])
        held[held] = self._hierarchy.are(below, above) & ((below != above) | self._looping[below])
        return held

    def _reversed(self) -> Relation:
        return Closure(self.links.way(True))

    def _numbers(self, nodes: Column) -> Column:
        return self._hierarchy.number[self._nodes.searchsorted(nodes) + 1]
