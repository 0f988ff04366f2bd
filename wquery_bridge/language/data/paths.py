"""Tuples in columns. A path links to its prefix, and is written out only when it must be."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate, chain, pairwise

import numpy as np

from hoot.plugin import Column, Index, spread
from wquery_bridge.language.data.limits import Limit

# The end of a row with no values, and the value of a variable that a row does not bind.
NOTHING = -1
EMPTY: Column = np.empty(0, np.int32)

# Some rows of some paths, and the position in the output at which each of them stops.
Piece = tuple["Paths", Column, Column]


def column(ids: Iterable[int]) -> Column:
    return np.fromiter(ids, np.int32)


def joined(parts: Sequence[Column]) -> Column:
    return parts[0] if len(parts) == 1 else np.concatenate([EMPTY, *parts])


def starts_of(counts: Column) -> Column:
    return counts.cumsum() - counts


class Paths:
    """Tuples of ids, of which the last values and the lengths are always at hand.

    This class holds tuples of one value each.
    """

    def __init__(self, ends: Column, lengths: Column | None = None) -> None:
        self.ends = ends
        if lengths is not None:
            self.lengths = lengths

    @cached_property
    def lengths(self) -> Column:
        return np.ones(len(self.ends), np.int64)

    def __len__(self) -> int:
        return len(self.ends)

    def take(self, rows: Column) -> "Paths":
        return Paths(self.ends[rows]) if type(self) is Paths else Taken(self, rows)

    def flat(self, limit: Limit) -> "Flat":
        """Write all the values out."""
        if type(self) is Paths:
            return Flat(self.ends, self.lengths)
        stops = self.lengths.cumsum()
        limit.allow_values(size := int(stops[-1]) if len(stops) else 0)
        values = np.empty(size, np.int32)
        pieces: list[Piece] = [(self, np.arange(len(self)), stops)]
        while pieces:
            paths, rows, stops = pieces.pop()
            if len(rows):
                pieces += paths.write(values, rows, stops)
        return Flat(values, self.lengths)

    def write(self, values: Column, rows: Column, stops: Column) -> Iterable[Piece]:
        """Write what these paths hold themselves, and return what others hold for them."""
        values[stops - 1] = self.ends[rows]
        return ()


class Flat(Paths):
    """Tuples whose values stand one after another."""

    def __init__(self, values: Column, lengths: Column) -> None:
        self.values = values
        self.starts = starts_of(lengths)
        ends = values[self.starts + lengths - 1] if len(values) else np.zeros_like(lengths)
        super().__init__(np.where(lengths > 0, ends, NOTHING), lengths)

    @classmethod
    def of(cls, tuples: Sequence[Sequence[int]]) -> "Flat":
        return cls(column(chain.from_iterable(tuples)), column(map(len, tuples)))

    def flat(self, limit: Limit) -> "Flat":
        return self

    def write(self, values: Column, rows: Column, stops: Column) -> Iterable[Piece]:
        own_stops = self.starts[rows] + self.lengths[rows]
        ranges, places = spread(self.starts[rows], own_stops)
        values[places + (stops - own_stops)[ranges]] = self.values[places]
        return ()

    def cut(self, front: int, back: int) -> "Flat":
        """Return the tuples without so many values at each end."""
        starts, lengths = self.starts + front, np.maximum(self.lengths - front - back, 0)
        return Flat(self.values[spread(starts, starts + lengths)[1]], lengths)

    def rows(self) -> Column:
        """Return the row of each value."""
        return np.arange(len(self)).repeat(self.lengths)

    def slices(self) -> Iterator[slice]:
        return (slice(*pair) for pair in pairwise([*self.starts.tolist(), len(self.values)]))

    def ranks(self, keys: Column) -> Column:
        """Number the tuples in their order, given a key for each value. Equal ones share a rank."""
        ranks = np.zeros(len(self), np.int64)
        longest_first = (-self.lengths).argsort(kind="stable")
        reaching = len(self) - np.bincount(self.lengths).cumsum()
        for position in reversed(range(len(reaching) - 1)):
            rows = longest_first[: reaching[position]]
            ranks[rows] = Index(keys[self.starts[rows] + position], ranks[rows]).ranks + 1
        return ranks


class Taken(Paths):
    def __init__(self, source: Paths, rows: Column) -> None:
        super().__init__(source.ends[rows], source.lengths[rows])
        self._source, self._rows = source, rows

    def write(self, values: Column, rows: Column, stops: Column) -> Iterable[Piece]:
        return [(self._source, self._rows[rows], stops)]


class Hops(Paths):
    """An arc and the node that it reaches."""

    def __init__(self, arc: int, ends: Column) -> None:
        super().__init__(ends, np.full(len(ends), 2))
        self._arc = arc

    def write(self, values: Column, rows: Column, stops: Column) -> Iterable[Piece]:
        values[stops - 2], values[stops - 1] = self._arc, self.ends[rows]
        return ()


class Extended(Paths):
    """Each tail, after the row of `prefixes` that it links to."""

    def __init__(self, prefixes: Paths, links: Column, tails: Paths) -> None:
        ends = tails.ends
        if not tails.lengths.all():
            ends = np.where(tails.lengths > 0, ends, prefixes.ends[links])
        super().__init__(ends, prefixes.lengths[links] + tails.lengths)
        self._prefixes, self._links, self._tails = prefixes, links, tails

    def write(self, values: Column, rows: Column, stops: Column) -> Iterable[Piece]:
        yield self._prefixes, self._links[rows], stops - self._tails.lengths[rows]
        yield self._tails, rows, stops


class Routes(Paths):
    """What `routes` found from some starts, given the tails of the links at each level.

    A route of no links has no values, but still ends at its start.
    """

    def __init__(
        self, starts: Column, levels: Sequence[Paths], lasts: Column, before: Column
    ) -> None:
        self._tails, self._lasts, self._before = stacked(levels), lasts, before
        ends, lengths = np.append(self._tails.ends, NOTHING), np.append(self._tails.lengths, 0)
        for low, high in pairwise(accumulate(map(len, levels), initial=0)):
            lengths[low:high] += lengths[before[low:high]]
        super().__init__(np.where(lasts < 0, starts, ends[lasts]), lengths[lasts])

    def write(self, values: Column, rows: Column, stops: Column) -> Iterable[Piece]:
        tails = self._tails = self._tails.flat(Limit(int(self._tails.lengths.sum())))
        links = self._lasts[rows]
        while len(going := (links >= 0).nonzero()[0]):
            links, stops = links[going], stops[going]
            tails.write(values, links, stops)
            links, stops = self._before[links], stops - tails.lengths[links]
        return ()


class Stacked(Paths):
    """The rows of several parts, one part after another."""

    def __init__(self, parts: Sequence[Paths]) -> None:
        super().__init__(joined([p.ends for p in parts]), joined([p.lengths for p in parts]))
        self._parts = parts

    def write(self, values: Column, rows: Column, stops: Column) -> Iterable[Piece]:
        order = rows.argsort()
        rows, stops = rows[order], stops[order]
        starts = starts_of(column(map(len, self._parts)))
        bounds = pairwise([*rows.searchsorted(starts).tolist(), len(rows)])
        for part, start, (low, high) in zip(self._parts, starts, bounds, strict=True):
            yield part, rows[low:high] - start, stops[low:high]


def stacked(parts: Sequence[Paths]) -> Paths:
    if all(type(part) is Paths for part in parts):
        return Paths(joined([part.ends for part in parts]))
    return parts[0] if len(parts) == 1 else Stacked(parts)


def side_by_side(columns: Sequence[Column]) -> Paths:
    if len(columns) == 1:
        return Paths(columns[0])
    return Flat(np.stack(columns, axis=1).ravel(), np.full(len(columns[0]), len(columns)))
