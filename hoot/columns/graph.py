"""Walks over directed graphs held in columns.

NumPy takes a wide frontier in one step but costs too much for a narrow one, which a plain loop
takes instead. So neither a bush nor a chain is slow.
"""

from collections import deque

import numpy as np
from attrs import frozen

from hoot.columns.arrays import Column, column, concat, distinct, pair, spread, unpair

# The count of nodes or links from which a step in NumPy beats a loop.
WIDE = 48


@frozen(eq=False)
class Graph:
    """The links from the node `n` lead to `targets[starts[n] : starts[n + 1]]`."""

    starts: Column
    targets: Column

    @classmethod
    def of(cls, count: int, source: Column, target: Column) -> "Graph":
        """Index links, dropping repeats and putting each node's targets in order."""
        source, target = unpair(distinct(pair(source, target)))
        return cls(offsets(np.bincount(source, minlength=count)), target)

    def __len__(self) -> int:
        return len(self.starts) - 1

    def degrees(self) -> Column:
        return self.starts[1:] - self.starts[:-1]

    def sources(self) -> Column:
        """Return the source of each link."""
        return np.arange(len(self), dtype=np.int32).repeat(self.degrees())

    def follow(self, nodes: Column) -> tuple[Column, Column]:
        """Return the index in `nodes`, and the target, of every link from them."""
        owners, links = spread(self.starts[nodes], self.starts[nodes + 1])
        return owners, self.targets[links]

    def reach(self, nodes: Column) -> Column:
        """Return the nodes and all that they lead to, once each, in no set order."""
        seen = np.zeros(len(self), np.bool_)
        starts, targets, marked = self.starts.data, self.targets.data, seen.data
        frontier = distinct(nodes)
        seen[frontier] = True
        found = [frontier]
        while len(frontier):
            if len(frontier) >= WIDE:
                ahead = self.follow(frontier)[1]
                frontier = distinct(ahead[~seen[ahead]])
                seen[frontier] = True
                found.append(frontier)
                continue
            queue, done = frontier.tolist(), 0
            while 0 < len(queue) - done < WIDE:
                node = queue[done]
                done += 1
                for target in targets[starts[node] : starts[node + 1]]:
                    if not marked[target]:
                        marked[target] = True
                        queue.append(target)
            found.append(column(queue[len(frontier) :]))
            frontier = column(queue[done:])
        return concat(found)

    def depths(self) -> Column:
        """Return the length of the longest path to each node, or -1 if a cycle leads to it."""
        waiting = np.bincount(self.targets, minlength=len(self)).astype(np.int32)
        depth = np.full(len(self), -1, np.int32)
        starts, targets = self.starts.data, self.targets.data
        waits, depth_of = waiting.data, depth.data
        frontier: Column = np.flatnonzero(waiting == 0)
        level = 0
        while len(frontier):
            if len(frontier) >= WIDE:
                depth[frontier] = level
                ahead = self.follow(frontier)[1]
                np.subtract.at(waiting, ahead, np.int32(1))
                frontier = distinct(ahead[waiting[ahead] == 0])
                level += 1
                continue
            nodes = frontier.tolist()
            while 0 < len(nodes) < WIDE:
                ready = []
                for node in nodes:
                    depth_of[node] = level
                    for target in targets[starts[node] : starts[node + 1]]:
                        waits[target] = left = waits[target] - 1
                        if not left:
                            ready.append(target)
                nodes = ready
                level += 1
            frontier = column(nodes)
        return depth

    def components(self, roots: Column) -> Column:
        """Map each node that `roots` lead to to the least of its strong component (Tarjan).

        Other nodes are mapped to themselves.
        """
        least = np.arange(len(self), dtype=np.int32)
        starts, targets, least_of = self.starts.data, self.targets.data, least.data
        unseen, closed = -1, len(self)
        # A node's place on the stack of open nodes, and then the lowest place that it leads to.
        low = [unseen] * len(self)
        stack: list[int] = []
        for root in roots.tolist():
            if low[root] != unseen:
                continue
            low[root] = 0
            stack.append(root)
            trail = [(root, 0, starts[root])]
            while trail:
                node, place, first = trail.pop()
                for link in range(first, starts[node + 1]):
                    target = targets[link]
                    if low[target] == unseen:
                        trail += (node, place, link), (target, len(stack), starts[target])
                        low[target] = len(stack)
                        stack.append(target)
                        break
                    if low[target] < low[node]:
                        low[node] = low[target]
                else:
                    if low[node] == place:
                        component = stack[place:]
                        del stack[place:]
                        leader = min(component)
                        for member in component:
                            low[member], least_of[member] = closed, leader
        return least


def offsets(counts: Column) -> Column:
    """Return where each of the stretches of these lengths starts, and where the last stops."""
    starts = np.zeros(len(counts) + 1, np.int32)
    counts.cumsum(out=starts[1:])
    return starts


class Paths:
    """Shortest upward paths along links, indexed once for any number of searches."""

    def __init__(self, child: Column, parent: Column) -> None:
        count = int(max(child.max(initial=-1), parent.max(initial=-1))) + 1
        self._links = Graph.of(count, child, np.arange(len(child)))
        self._child, self._parent = child, parent

    def find(self, start: int, goal: int) -> list[int] | None:
        """Return the indexes of the links from `start` up to `goal`, or None if there is no way."""
        starts, links = self._links.starts.data, self._links.targets.data
        arrival = {start: -1}
        queue = deque([start] if 0 <= start < len(self._links) else [])
        while queue and goal not in arrival:
            node = queue.popleft()
            for link in links[starts[node] : starts[node + 1]]:
                above = self._parent.item(link)
                if above not in arrival:
                    arrival[above] = link
                    queue.append(above)
        if goal not in arrival:
            return None
        steps = []
        while goal != start:
            steps.append(arrival[goal])
            goal = self._child.item(steps[-1])
        return steps[::-1]


def path(child: Column, parent: Column, start: int, goal: int) -> list[int] | None:
    """Return the indexes of the links on one shortest upward path. `Paths` finds many.

    >>> path(np.array([2, 3]), np.array([1, 2]), 3, 1)
    [1, 0]
    """
    return Paths(child, parent).find(start, goal)
