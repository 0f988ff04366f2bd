"""The routes from many nodes at once, grown a level at a time."""

from functools import cached_property

import numpy as np
from attrs import frozen

from hoot.columns.arrays import Column, Mask, among, check_rows, concat, firsts, pair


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

    A branch never goes to its start, nor to a node that was on offer earlier on it, taken or not.
    With `once`, a tree has each node once. Either way it has the same nodes.

    >>> walk = Walk(np.array([1]))
    >>> walk.extend(np.array([0, 0]), np.array([2, 3])).tolist()
    [0, 1]
    >>> walk.extend(np.array([0, 0, 1]), np.array([3, 4, 1])).tolist()
    [1]
    >>> walk.parents().tolist(), walk.depth_first()[0].tolist()
    ([-1, 0, 0, 1], [0, 1, 3, 2])
    """

    def __init__(self, starts: Column, *, once: bool = False) -> None:
        roots = np.arange(len(starts))
        self._levels = [_Level(np.full(len(starts), -1), roots, starts)]
        self._once, self._size = once, len(starts)
        # Each root with each node that any of its branches was offered: few need a closer look.
        self._seen = pair(roots, starts)

    def extend(self, branches: Column, nodes: Column) -> Column:
        """Offer nodes to branches of the last level, in their order. Return the offers taken."""
        roots = self._levels[-1].roots[branches]
        known = among(keys := pair(roots, nodes), self._seen)
        new = np.flatnonzero(~known)
        if self._once:
            new = new[keys[new].argsort(kind="stable")]
            taken = np.sort(new := new[firsts(keys[new])])
        else:
            taken = np.flatnonzero(~self._were_on_offer(branches, nodes, known))
        self._size += len(taken)
        check_rows(self._size)
        # A stable sort merges the old run with the new keys, which are nearly in order.
        self._seen = np.sort(concat([self._seen, keys[new]]), kind="stable")
        self._levels.append(_Level(branches[taken], roots[taken], nodes[taken]))
        return taken

    def parents(self) -> Column:
        """Return the branch that each one extends, or -1."""
        parts, start = [self._levels[0].parents], 0
        for level in self._levels[1:]:
            parts.append(level.parents + start)
            start += len(parts[-2])
        return concat(parts)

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
