"""A set of links, indexed both ways."""

from functools import cached_property

import numpy as np

from hoot.columns.arrays import (
    Column,
    Mask,
    among,
    concat,
    distinct,
    firsts,
    in_order,
    pair,
    spread,
    unpair,
)

_NO_KEYS: Column = np.empty(0, np.int64)

# New links are kept beside the old ones while these are so many times more.
_LAYERED = 32


class Relation:
    """Pairs of ids, packed (see `pair`), sorted and distinct. It never changes."""

    _counted: tuple[int, Column] | tuple[()] | None = None

    def __init__(
        self,
        keys: Column = _NO_KEYS,
        inverse: "Relation | None" = None,
        source_count: int | None = None,
    ) -> None:
        self.keys = keys
        self._inverse = inverse
        self._source_count = source_count

    @staticmethod
    def of(sources: Column, targets: Column) -> "Relation":
        return Relation(distinct(pair(sources, targets)))

    def __len__(self) -> int:
        return len(self.keys)

    def way(self, inverse: bool) -> "Relation":
        """Return the relation, or with `inverse` the same links from their other end."""
        if not inverse:
            return self
        if self._inverse is None:
            self._inverse = self._reversed()
        return self._inverse

    def prepare(self) -> None:
        """Index the links backwards too, and count them, so that no query has to."""
        for way in (self, self.way(True)):
            way._source_count = way.source_count

    def pairs(self) -> tuple[Column, Column]:
        return unpair(self.keys)

    def sources(self) -> Column:
        """Return the nodes that have a link, in order."""
        sources = (self.keys >> 32).astype(np.int32)
        return sources[firsts(sources)]

    @property
    def source_count(self) -> int:
        if self._source_count is None:
            self._source_count = self._count_sources()
        return self._source_count

    def targets(self, source: int) -> Column:
        """Return what one node is linked to, in order."""
        start, stop = self.keys.searchsorted((source << 32, (source + 1) << 32)).tolist()
        return self.keys[start:stop].astype(np.int32)

    def bounds(self, sources: Column) -> tuple[Column, Column]:
        """Return where the links of each node start and stop in `keys`."""
        if len(sources) * 8 > len(self.keys) > 256:
            # Counting all links is cheaper than so many binary searches.
            first, starts = self._offsets()
            at = sources - np.intp(first)
            return starts.take(at, mode="clip"), starts.take(at + 1, mode="clip")
        low = sources.astype(np.int64) << 32
        return self.keys.searchsorted(low), self.keys.searchsorted(low + (1 << 32))

    def follow(self, sources: Column) -> tuple[Column, Column]:
        """Return each link from the nodes: the node's position in `sources`, and the target."""
        if len(sources) == 1:
            targets = self.targets(int(sources[0]))
            return np.zeros(len(targets), np.intp), targets
        owners, positions = spread(*self.bounds(sources))
        return owners, self.keys[positions].astype(np.int32)

    def leaving(self, ordered: Column) -> Column:
        """Return the keys of the links from sorted nodes, by going through whichever are fewer."""
        if len(self) < len(ordered):
            return self.keys[among((self.keys >> 32).astype(ordered.dtype), ordered)]
        rows, targets = self.follow(ordered)
        return pair(ordered[rows], targets)

    def counts(self, sources: Column) -> Column:
        """Return how many links each node has."""
        starts, stops = self.bounds(sources)
        return stops - starts

    def has(self, sources: Column, targets: Column) -> Mask:
        return self.holds(pair(sources, targets))

    def holds(self, keys: Column) -> Mask:
        return among(keys, self.keys)

    def plus(self, new: "Relation") -> "Relation":
        """Add links that are not here yet."""
        if not len(self) or not len(new):
            return self if len(self) else new
        if len(self) > max(_LAYERED * len(new), 1024):
            return Layered(self, new)
        return Relation(_merged(self.keys, new.keys))

    def minus(self, other: "Relation") -> "Relation":
        gone = other.holds(self.keys) if len(other) else None
        return Relation(self.keys[~gone]) if gone is not None and gone.any() else self

    def _offsets(self) -> tuple[int, Column]:
        """Return the first source, and where the links of each id from it on start.

        They are kept once they have been needed twice, which those of inference seldom are.
        """
        if self._counted:
            return self._counted
        first = int(self.keys[0] >> 32)
        starts = np.bincount((self.keys >> 32) - (first - 1)).cumsum(dtype=np.int32)
        self._counted = () if self._counted is None else (first, starts)
        return first, starts

    def _reversed(self) -> "Relation":
        return Relation(in_order((self.keys << 32) | (self.keys >> 32)))

    def _count_sources(self) -> int:
        return len(self.sources())


NO_LINKS = Relation()


class Layered(Relation):
    """Many old links and a few recent ones, so that adding a few costs no copy of the many."""

    def __init__(self, old: Relation, recent: Relation) -> None:
        self.old = old
        self.recent = recent
        self._inverse = self._source_count = None

    @cached_property
    def keys(self) -> Column:  # type: ignore[override]
        return _merged(self.old.keys, self.recent.keys)

    def __len__(self) -> int:
        return len(self.old) + len(self.recent)

    def targets(self, source: int) -> Column:
        return distinct(concat([self.old.targets(source), self.recent.targets(source)]))

    def follow(self, sources: Column) -> tuple[Column, Column]:
        old, recent = self.old.follow(sources), self.recent.follow(sources)
        if not len(recent[0]):
            return old
        rows, targets = (np.concatenate(parts) for parts in zip(old, recent, strict=True))
        order = rows.argsort(kind="stable")
        return rows[order], targets[order]

    def counts(self, sources: Column) -> Column:
        return self.old.counts(sources) + self.recent.counts(sources)

    def holds(self, keys: Column) -> Mask:
        return self.old.holds(keys) | self.recent.holds(keys)

    def plus(self, new: Relation) -> Relation:
        if len(self.old) > _LAYERED * (len(self.recent) + len(new)):
            return Layered(self.old, Relation(_merged(self.recent.keys, new.keys)))
        return Relation(_merged(self.keys, new.keys))

    def _reversed(self) -> Relation:
        return Layered(self.old.way(True), self.recent.way(True))

    def _count_sources(self) -> int:
        starts, stops = self.old.bounds(self.recent.sources())
        return self.old.source_count + int((starts == stops).sum())


def _merged(old: Column, new: Column) -> Column:
    merged = np.concatenate([old, new])
    # A stable sort finds the two runs, and merges them in one pass.
    merged.sort(kind="stable")
    return merged
