"""Cycles and redundant links in one relation between synsets."""

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from functools import cached_property

import numpy as np

from hoot.plugin import Column, cycles
from wquery_bridge.wordnet.signatures import Relation

# For each node reached, the node before it and the row of the link.
Trail = dict[int, tuple[int, int]]


class Hierarchy:
    """The links of some relations, each beside whether it states them backwards.

    A link is told by its row for `View.step`.
    """

    def __init__(self, parts: Sequence[tuple[Relation, bool]]) -> None:
        self._parts = parts
        ends = [links.columns[::-1] if backwards else links.columns for links, backwards in parts]
        sources, targets = (np.concatenate(columns) for columns in zip(*ends, strict=True))
        _, first = np.unique(packed(sources, targets), return_index=True)
        first.sort()
        self.sources, self.targets = sources[first], targets[first]
        self.rows = np.concatenate([links.origins for links, _ in parts])[first]

    @cached_property
    def _next(self) -> dict[int, dict[int, int]]:
        found: defaultdict[int, dict[int, int]] = defaultdict(dict)
        columns = self.sources.tolist(), self.targets.tolist(), self.rows.tolist()
        for source, target, row in zip(*columns, strict=True):
            found[source][target] = row
        return dict(found)

    @cached_property
    def cycles(self) -> list[list[int]]:
        return cycles(self.sources, self.targets)

    @cached_property
    def cycle_of(self) -> dict[int, int]:
        return {node: group[0] for group in self.cycles for node in group}

    def cycle(self, members: list[int]) -> tuple[list[int], list[int]]:
        """Return the nodes and the links of a shortest cycle through the first member."""
        start = members[0]
        return _path(self.trail_from(start, within=set(members)), start, start)

    def repeats(self) -> Iterator[tuple[int, int, list[int]]]:
        """Yield each link that one relation states more than once."""
        for links, backwards in self._parts:
            sources, targets = links.columns[::-1] if backwards else links.columns
            keys = packed(sources, targets)
            order = keys.argsort(kind="stable")
            for at in np.flatnonzero(keys[order[1:]] == keys[order[:-1]]).tolist():
                rows = order[[at + 1, at]]
                yield int(sources[rows[0]]), int(targets[rows[0]]), links.origins[rows].tolist()

    def shortcuts(self, above: "Hierarchy") -> Iterator[tuple[int, int, int, list[int]]]:
        """Yield each link whose target is also reached by another link and then some of `above`.

        It comes as its ends, the other link's target, and the rows of it and of the longer way.
        """
        for source, targets in self._next.items():
            done: set[int] = set()
            for via in targets if len(targets) > 1 else ():
                trail = above.trail_from(via, avoiding=source) if via != source else {}
                for target in (targets.keys() & trail.keys()) - done:
                    # In a cycle each link would excuse the other.
                    if above.cycle_of.get(target, target) != above.cycle_of.get(via, via):
                        done.add(target)
                        way = _path(trail, via, target)[1]
                        yield source, target, via, [targets[target], targets[via], *way]

    def inherited(self, above: "Hierarchy") -> Iterator[tuple[int, int, int, list[int]]]:
        """Yield each link whose target something above its source has too, and that something."""
        different, counts = np.unique(self.targets, return_counts=True)
        shared = set(different[counts > 1].tolist())
        for source, targets in self._next.items():
            if wanted := shared.intersection(targets):
                trail = above.trail_from(source, avoiding=source)
                for owner in trail:
                    theirs = self._next.get(owner, {})
                    for target in sorted(wanted.intersection(theirs)):
                        wanted.remove(target)
                        way = _path(trail, source, owner)[1]
                        yield source, target, owner, [targets[target], *way, theirs[target]]

    def trail_from(
        self, start: int, avoiding: int = -1, within: Container[int] | None = None
    ) -> Trail:
        """Find a shortest way to all that one link or more lead to, the nearest first."""
        trail: Trail = {}
        queue = [start]
        for node in queue:
            for target, row in self._next.get(node, {}).items():
                if (
                    target not in trail
                    and target != avoiding
                    and (within is None or target in within)
                ):
                    trail[target] = node, row
                    queue.append(target)
        return trail


def _path(trail: Trail, start: int, end: int) -> tuple[list[int], list[int]]:
    """Return the nodes from `start` up to but not including `end`, and the links."""
    way = [trail[end]]
    while way[-1][0] != start:
        way.append(trail[way[-1][0]])
    return [node for node, _ in reversed(way)], [row for _, row in reversed(way)]


def packed(sources: Column, targets: Column) -> Column:
    return sources.astype(np.int64) << 32 | targets
