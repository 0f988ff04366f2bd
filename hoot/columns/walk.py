"""The routes from many nodes at once, grown a level at a time."""

from collections.abc import Callable
from functools import cached_property
from typing import Literal

import numpy as np
from attrs import frozen

from hoot.columns.arrays import Column, Mask, among, check_rows, concat, firsts, pair, spread
from hoot.columns.links import Index

Skipping = Literal["offered", "reached", "nothing"]


def routes(
    starts: Column,
    step: Callable[[Column], tuple[Column, Column]],
    most: int | None = None,
    *,
    skipping: Skipping = "offered",
) -> tuple[Column, Column, Column]:
    """Find the routes from some nodes that repeat a step up to `most` times, or not at all.

    `step` is given the ends of the routes of one length, and returns links as `Links.follow` does.
    These are numbered as they come, and -1 stands for no link. Return, depth first, the position
    of each route's start and its last link; and for each link, the one before it.

    A route skips a node that was `offered` earlier on it, taken or not, or one that any route from
    its start has `reached`. Either way it skips its start. If it skips `nothing`, a cycle goes on
    for as long as `most` and the step allow.

    >>> from hoot.columns.links import Links
    >>> links = Links(np.array([1, 1, 2, 2]), np.array([2, 3, 3, 4]))
    >>> [part.tolist() for part in routes(np.array([1]), links.follow)]
    [[0, 0, 0, 0], [-1, 0, 3, 1], [-1, -1, 0, 0]]
    """
    same = Index(starts)
    walk, ends = Walk(starts[same.firsts], skipping), starts[same.firsts]
    lasts: list[Column] = [np.full(len(ends), -1)]
    before: list[Column] = []
    count = 0
    while len(ends) and len(before) != most:
        branches, nodes = step(ends)
        taken = walk.extend(branches, nodes)
        before.append(lasts[-1][branches])
        lasts.append(taken + count)
        ends, count = nodes[taken], count + len(nodes)
    order, sizes = walk.depth_first()
    stops = sizes.cumsum()[same.ranks]
    origins, places = spread(stops - sizes[same.ranks], stops)
    return origins, concat(lasts)[order][places], concat(before)


@frozen(eq=False, slots=False)
class _Level:
    """The branches of one length. `parents` are branches of the level before."""

    parents: Column
    roots: Column
    nodes: Column

    @cached_property
    def offers(self) -> Column:
        return np.sort(pair(self.parents, self.nodes))


class Walk:
    """A tree of branches from each start. Branches are numbered as they come, the starts first.

    What a branch is `skipping` is as in `routes`.

    >>> walk = Walk(np.array([1]))
    >>> walk.extend(np.array([0, 0]), np.array([2, 3])).tolist()
    [0, 1]
    >>> walk.extend(np.array([0, 0, 1]), np.array([3, 4, 1])).tolist()
    [1]
    >>> walk.depth_first()[0].tolist()
    [0, 1, 3, 2]
    """

    def __init__(self, starts: Column, skipping: Skipping = "offered") -> None:
        roots = np.arange(len(starts))
        self._levels = [_Level(np.full(len(starts), -1), roots, starts)]
        self._skipping, self._size = skipping, len(starts)
        # Each root with each node that any of its branches was offered: few need a closer look.
        self._seen = pair(roots, starts)

    def extend(self, branches: Column, nodes: Column) -> Column:
        """Offer nodes to branches of the last level, in their order. Return the offers taken."""
        roots = self._levels[-1].roots[branches]
        if self._skipping == "nothing":
            taken = np.arange(len(nodes))
        else:
            known = among(keys := pair(roots, nodes), self._seen)
            new = (~known).nonzero()[0]
            if self._skipping == "reached":
                new = new[keys[new].argsort(kind="stable")]
                taken = np.sort(new := new[firsts(keys[new])])
            elif len(new) < len(nodes):
                taken = (~self._were_on_offer(branches, nodes, known)).nonzero()[0]
            else:
                taken = new
            # A stable sort merges the old run with the new keys, which are nearly in order.
            self._seen = np.sort(concat([self._seen, keys[new]]), kind="stable")
        self._size += len(taken)
        check_rows(self._size)
        self._levels.append(_Level(branches[taken], roots[taken], nodes[taken]))
        return taken

    def depth_first(self) -> tuple[Column, Column]:
        """Return the branches in depth-first order, and how many each start has."""
        levels = self._levels
        sizes = [np.ones(len(level.roots), np.int64) for level in levels]
        for depth in range(len(levels) - 1, 0, -1):
            np.add.at(sizes[depth - 1], levels[depth].parents, sizes[depth])
        places = [sizes[0].cumsum() - sizes[0]]
        for level, size in zip(levels[1:], sizes[1:], strict=True):
            before = size.cumsum() - size
            before_siblings = np.maximum.accumulate(np.where(firsts(level.parents), before, 0))
            places.append(places[-1][level.parents] + 1 + before - before_siblings)
        order = np.empty(self._size, np.int64)
        order[concat(places)] = np.arange(self._size)
        return order, sizes[0]

    def _were_on_offer(self, branches: Column, nodes: Column, known: Mask) -> Mask:
        found = known & (nodes == self._levels[0].nodes[self._levels[-1].roots[branches]])
        rows = np.flatnonzero(known & ~found)
        branches = branches[rows]
        for level in reversed(self._levels[1:]):
            if not len(rows):
                break
            branches = level.parents[branches]
            offered = among(pair(branches, nodes[rows]), level.offers)
            found[rows[offered]] = True
            rows, branches = rows[~offered], branches[~offered]
        return found
