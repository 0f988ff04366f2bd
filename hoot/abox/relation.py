"""A set of links, indexed both ways."""

import numpy as np

from hoot.base.columns import Column, Mask, among, distinct, firsts, pair, spread, unpair

_NO_KEYS: Column = np.empty(0, np.int64)


class Relation:
    """Pairs of ids, packed (see `pair`), sorted and distinct. It never changes."""

    def __init__(self, keys: Column = _NO_KEYS, inverse: "Relation | None" = None) -> None:
        self.keys = keys
        self._inverse = inverse
        self._source_count: int | None = None

    @classmethod
    def of(cls, sources: Column, targets: Column) -> "Relation":
        return cls(distinct(pair(sources, targets)))

    def __len__(self) -> int:
        return len(self.keys)

    def way(self, inverse: bool) -> "Relation":
        """Return the relation, or with `inverse` the same links from their other end."""
        if not inverse:
            return self
        if self._inverse is None:
            self._inverse = Relation(np.sort(flipped(self.keys)))
        return self._inverse

    def pairs(self) -> tuple[Column, Column]:
        return unpair(self.keys)

    def sources(self) -> Column:
        """Return the nodes that have a link, in order."""
        sources = (self.keys >> 32).astype(np.int32)
        return sources[firsts(sources)]

    @property
    def source_count(self) -> int:
        if self._source_count is None:
            self._source_count = len(self.sources())
        return self._source_count

    def targets(self, source: int) -> Column:
        """Return what one node is linked to, in order."""
        start, stop = self.keys.searchsorted((source << 32, (source + 1) << 32)).tolist()
        return self.keys[start:stop].astype(np.int32)

    def bounds(self, sources: Column) -> tuple[Column, Column]:
        """Return where the links of each node start and stop in `keys`."""
        if len(sources) * 8 > len(self.keys) > 256:
            # Counting all links is cheaper than so many binary searches.
            counts = np.bincount(self.keys >> 32, minlength=int(sources.max()) + 1)
            stops = counts.cumsum()[sources]
            return stops - counts[sources], stops
        low = sources.astype(np.int64) << 32
        return self.keys.searchsorted(low), self.keys.searchsorted(low + (1 << 32))

    def follow(self, sources: Column) -> tuple[Column, Column]:
        """Return each link from the nodes: the node's position in `sources`, and the target."""
        if len(sources) == 1:
            targets = self.targets(int(sources[0]))
            return np.zeros(len(targets), np.intp), targets
        owners, positions = spread(*self.bounds(sources))
        return owners, self.keys[positions].astype(np.int32)

    def has(self, sources: Column, targets: Column) -> Mask:
        return among(pair(sources, targets), self.keys)

    def plus(self, new: "Relation") -> "Relation":
        """Add links that are not here yet."""
        if not len(self) or not len(new):
            return self if len(self) else new
        inverse = self._inverse and Relation(_merged(self._inverse.keys, new.way(True).keys))
        return Relation(_merged(self.keys, new.keys), inverse)

    def minus(self, other: "Relation") -> "Relation":
        gone = among(self.keys, other.keys) if len(other) else None
        return Relation(self.keys[~gone]) if gone is not None and gone.any() else self


NO_LINKS = Relation()


def flipped(keys: Column) -> Column:
    swapped: Column = (keys << 32) | (keys >> 32)
    return swapped


def _merged(old: Column, new: Column) -> Column:
    if len(new) > 256:
        # A stable sort merges the two runs in one pass.
        return np.sort(np.concatenate([old, new]), kind="stable")
    cuts = old.searchsorted(new)
    stretches = np.flatnonzero(firsts(cuts)).tolist()
    pieces, done = [], 0
    for start, stop in zip(stretches, [*stretches[1:], len(new)], strict=True):
        pieces += [old[done : cuts[start]], new[start:stop]]
        done = cuts[start]
    return np.concatenate([*pieces, old[done:]])
