"""Distances and similarity, by name or by index."""

import math
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from copy import copy
from functools import cached_property
from itertools import chain
from numbers import Real
from typing import Literal, TypeVar

import numpy as np

from hoot.base.errors import HootError, suggestion
from hoot.base.names import TOP
from hoot.columns.arrays import Column, column, spread
from hoot.columns.breadth_first import Lengths
from hoot.distances.core import AncestorCore, Metric, UndirectedCore
from hoot.distances.matrix_file import save
from hoot.distances.measures import MEASURES, Basis, Floats, Measure, MeasureName
from hoot.kb.hierarchies import Members

Via = Literal["undirected", "ancestor"]
One = str | int
Many = Sequence[One] | Lengths
Scores = TypeVar("Scores", Column, Floats)
Listed = TypeVar("Listed")

# Both are small enough for the work on them to stay in the processor's cache.
_PAIRS_AT_ONCE = 2**16
_BLOCK_BYTES = 2**21


class Distances:
    """A hierarchy of sorts or of objects under the top `@`, in one version of a knowledge base.

    A member is given by a name, or by its index in `names`. Where a name stands for several, as a
    word does for its synsets, the best pair counts.

    >>> import hoot
    >>> animals = hoot.loads("cat, dog is-a mammal. mammal, bird is-a animal.").distances()
    >>> animals.distance("cat", "bird"), animals.similarity("cat", "dog", "wup")
    (3, 0.6666666666666666)
    >>> animals.distances(["cat", "cat"], ["dog", "animal"]).tolist()
    [2, 2]
    """

    def __init__(self, members: Members) -> None:
        self._members = members
        self._ancestors = AncestorCore(members.network)
        self._metrics = {
            "undirected": Metric(UndirectedCore(members.network)),
            "ancestor": Metric(self._ancestors),
        }
        self._named: dict[One, Sequence[int]] = {TOP: (0,)}
        self._measure_with(self._own_counts)

    def __len__(self) -> int:
        return len(self._members.ids)

    @cached_property
    def names(self) -> Sequence[str]:
        """The members, without the top, in the order of their indexes."""
        return tuple(self._members.names(self._members.ids))

    def find(self, name: str) -> list[int]:
        """Return the indexes of all the members that a name stands for: none if it is unknown."""
        return self._members.find(name)

    def indexes(self, names: Sequence[str]) -> Column:
        """Return the index for each name, which must stand for one member."""
        return column(map(self._index, _several(names)))

    def indexes_of(self, ids: Column) -> Column:
        """Return the index for each id of a `hoot.plugin.View`, or -1 for one of no member."""
        return self._members.index[ids]

    def classes(self) -> dict[str, int]:
        """Count the inner, root, tree and leaf nodes. The top is an inner node."""
        return self._members.network.classes()

    def distance(self, a: One, b: One, via: Via = "undirected") -> int:
        """Count the links on a shortest path, which goes up and then down if `via` is ancestor."""
        between, others = self._metric(via).between, self._nodes(b)
        return min([between(x, y) for x in self._nodes(a) for y in others])

    def path(self, a: One, b: One, via: Via = "undirected") -> list[str]:
        """List the members on one shortest path, with both its ends."""
        metric = self._metric(via)
        return self._names_of(metric.path(*self._nearest(a, b, metric)))

    def subsumers(self, a: One, b: One) -> list[str]:
        """List the least common subsumers: all that are above both, with no other below them."""
        nearest = self._nearest(a, b, self._metric("ancestor"))
        return sorted(self._names_of(self._basis.subsumers.of(*nearest)))

    def similarity(self, a: One, b: One, measure: MeasureName = "path") -> float:
        between, others = self._measure(measure).between, self._nodes(b)
        return max([between(x, y) for x in self._nodes(a) for y in others])

    def distances(self, a: Many, b: Many, via: Via = "undirected") -> Column:
        """Return the distance from each of `a` to the one at the same position in `b`."""
        return self._best(a, b, self._metric(via).pairs, np.minimum)

    def similarities(self, a: Many, b: Many, measure: MeasureName = "path") -> Floats:
        """Return the similarity of each of `a` to the one at the same position in `b`."""
        return self._best(a, b, self._measure(measure).pairs, np.maximum)

    def matrix(self, rows: Many, columns: Many, via: Via = "undirected") -> Lengths:
        """Return the distances between two sets, in the narrowest unsigned type that is safe."""
        (down, row_starts), (across, column_starts) = (
            self._all_nodes(rows),
            self._all_nodes(columns),
        )
        found = self._metric(via).matrix(down, across)
        for axis, starts in enumerate((row_starts, column_starts)):
            if starts is not None:
                found = np.minimum.reduceat(found, starts[:-1], axis)
        return found

    def blocks(self, via: Via = "undirected") -> Iterator[Lengths]:
        """Yield the matrix of all the members from top to bottom, some whole rows at a time."""
        metric = self._metric(via)
        height = max(1, _BLOCK_BYTES // max(1, len(self) * metric.core.dtype.itemsize))
        if len(self) == len(self._members.network) - 1:
            return metric.blocks(height)
        return _repeated(metric.blocks(height), self._members.nodes - 1, height)

    def save(self, path: str | os.PathLike[str], via: Via = "undirected") -> None:
        """Write the matrix of all the members as `X.npy`, and their names as `X.names.txt`."""
        save(path, self.names, self._metric(via).core.dtype, self.blocks(via))

    def _measure_with(self, counts: Callable[[], Floats | None]) -> None:
        self._basis = Basis(self._ancestors, self._parts, counts)
        self._measures: dict[str, Measure] = {}

    def _own_counts(self) -> Floats | None:
        members = self._members
        counts = members.naming.counts(members.ids) if members.naming else None
        if counts is None:
            return None
        return np.bincount(members.nodes, counts, len(members.network)).astype(np.float64)

    def _parts(self) -> Column:
        members = self._members
        if members.naming:
            firsts = np.unique(members.nodes, return_index=True)[1]
            return np.append(0, members.naming.parts(members.ids[firsts]))
        return np.zeros(len(members.network), np.int32)

    def _metric(self, via: str) -> Metric:
        if via not in self._metrics:
            raise HootError(f"unknown distance {via}; choose undirected or ancestor")
        return self._metrics[via]

    def _measure(self, name: str) -> Measure:
        if name not in self._measures:
            if name not in MEASURES:
                hint = suggestion(str(name), MEASURES) or f"; choose from {', '.join(MEASURES)}"
                raise HootError(f"unknown measure {name}{hint}")
            self._measures[name] = MEASURES[name](self._basis)
        return self._measures[name]

    def _index(self, name: str) -> int:
        found = self.find(name)
        if not found:
            raise self._members.unknown(name)
        if len(found) > 1:
            raise HootError(f"{name} stands for {len(found)} members; `find` gives them all")
        return found[0]

    def _nodes(self, member: One) -> Sequence[int]:
        nodes = self._members.nodes
        if not isinstance(member, str):
            if not (isinstance(member, int | np.integer) and 0 <= member < len(nodes)):
                raise self._no_index(member)
            return (nodes.item(member),)
        if member not in self._named:
            if not (found := self.find(member)):
                raise self._members.unknown(member)
            self._named[member] = tuple(map(nodes.item, found))
        return self._named[member]

    def _all_nodes(self, members: Many) -> tuple[Column, Column | None]:
        """Return the nodes, and where each member's start if some member has several."""
        if isinstance(members, np.ndarray) and members.dtype.kind in "iu" and members.ndim == 1:
            for extreme in (members.min(), members.max()) if len(members) else ():
                if not 0 <= extreme < len(self):
                    raise self._no_index(extreme)
            return self._members.nodes[members], None
        found = list(map(self._nodes, _several(members)))
        nodes = column(chain.from_iterable(found))
        return nodes, None if len(nodes) == len(found) else np.cumsum([0, *map(len, found)])

    def _no_index(self, member: object) -> HootError:
        return HootError(f"{member} is neither a name nor an index below {len(self):,}")

    def _nearest(self, a: One, b: One, metric: Metric) -> tuple[int, int]:
        pairs = [(x, y) for x in self._nodes(a) for y in self._nodes(b)]
        return pairs[0] if len(pairs) == 1 else min(pairs, key=lambda ends: metric.between(*ends))

    def _names_of(self, nodes: list[int]) -> list[str]:
        members = self._members
        firsts = members.nodes.searchsorted(column(filter(None, nodes)))
        names = iter(members.names(members.ids[firsts]))
        return [next(names) if node else TOP for node in nodes]

    def _best(
        self, a: Many, b: Many, score: Callable[[Column, Column], Scores], best: np.ufunc
    ) -> Scores:
        (x, x_starts), (y, y_starts) = self._all_nodes(a), self._all_nodes(b)
        if len(a) != len(b):
            raise HootError(f"pairs need as many on each side, not {len(a):,} and {len(b):,}")
        x_starts, y_starts = (
            np.arange(len(a) + 1) if s is None else s for s in (x_starts, y_starts)
        )
        parts = []
        for start in range(0, max(1, len(a)), _PAIRS_AT_ONCE):
            stop = start + _PAIRS_AT_ONCE
            if len(x) == len(y) == len(a):
                parts.append(score(x[start:stop], y[start:stop]))
                continue
            left, right = x_starts[start : stop + 1], y_starts[start : stop + 1]
            rows, lefts = spread(left[:-1], left[1:])
            owners, rights = spread(right[rows], right[rows + 1])
            sizes = np.diff(left) * np.diff(right)
            parts.append(best.reduceat(score(x[lefts[owners]], y[rights]), sizes.cumsum() - sizes))
        return np.concatenate(parts)


def with_counts(distances: Distances, counts: Mapping[str, float]) -> Distances:
    """Share the index, but take information content from other counts."""
    own = np.zeros(len(distances._members.network))
    for name, count in counts.items():
        if not (isinstance(count, Real) and 0 <= count < math.inf):
            raise HootError(f"the count of {name} must be a number from 0 up, not {count!r}")
        nodes = distances._nodes(name)
        for node in filter(None, nodes):
            own[node] += count / len(nodes)
    other = copy(distances)
    other._measure_with(lambda: own)
    return other


def members_in(distances: Distances) -> Members:
    return distances._members


def _several(members: Listed) -> Listed:
    if isinstance(members, str | int | np.integer):
        raise HootError(f"expected a list or an array, not the single {members!r}")
    return members


def _repeated(blocks: Iterator[Lengths], positions: Column, height: int) -> Iterator[Lengths]:
    """Give a row and a column to every name, where some share a node. `positions` is in order."""
    first = 0
    for block in blocks:
        start, stop = positions.searchsorted((first, first + len(block))).tolist()
        for at in range(start, stop, height):
            yield block[positions[at : min(at + height, stop)] - first].take(positions, axis=1)
        first += len(block)
