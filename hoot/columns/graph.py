"""Graph walks and union-find, over columns of ids or over any nodes.

In columns, NumPy takes a wide frontier in one step but costs too much for a narrow one, which a
plain loop takes instead. So neither a bush nor a chain is slow.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

import numpy as np
from attrs import frozen

from hoot.columns.arrays import (
    EMPTY,
    Column,
    column,
    concat,
    distinct,
    groups,
    pair,
    spread,
    unpair,
    within,
)

# The count of nodes or links from which a step in NumPy beats a loop.
WIDE = 48
_TRIMMINGS = 32

Node = TypeVar("Node", bound=Hashable)
Link = TypeVar("Link")


def reachable(
    starts: Iterable[Node], neighbours: Callable[[Node], Iterable[Node]], depth: int | None = None
) -> list[Node]:
    """Return the starts and all that they lead to within `depth` steps, once each, nearest first.

    >>> reachable([1], lambda n: [2 * n % 7])
    [1, 2, 4]
    """
    found = list(dict.fromkeys(starts))
    seen = set(found)
    done = 0
    while done < len(found) and depth != 0:
        level, done, depth = found[done:], len(found), depth and depth - 1
        for node in level:
            for other in neighbours(node):
                if other not in seen:
                    seen.add(other)
                    found.append(other)
    return found


def flood(starts: Column, step: Callable[[Column], Column]) -> Column:
    """Return what `reachable` would, from a step that takes a whole frontier at once."""
    found = [distinct(starts)]
    seen = set(found[0].tolist())
    while len(found[-1]):
        new = [node for node in distinct(step(found[-1])).tolist() if node not in seen]
        seen.update(new)
        found.append(column(new))
    return concat(found)


def shortest_links(
    start: Node, goal: Node, links: Callable[[Node], Iterable[tuple[Link, Node]]]
) -> list[Link] | None:
    """Return the links along a shortest path, or None. `links` pairs each with where it leads."""
    arrival: dict[Node, tuple[Link, Node]] = {}
    queue = deque([] if start == goal else [start])
    while queue and goal not in arrival:
        node = queue.popleft()
        for link, other in links(node):
            if other not in arrival and other != start:
                arrival[other] = link, node
                queue.append(other)
    if goal != start and goal not in arrival:
        return None
    steps = []
    while goal != start:
        link, goal = arrival[goal]
        steps.append(link)
    return steps[::-1]


def shortest_path(
    start: Node, goal: Node, neighbours: Callable[[Node], Iterable[Node]]
) -> list[Node] | None:
    """Return the nodes along a shortest path, with both ends, or None if there is no way.

    >>> shortest_path(1, 6, lambda n: [n + 1, 2 * n])
    [1, 2, 3, 6]
    """
    steps = shortest_links(start, goal, lambda node: ((n, n) for n in neighbours(node)))
    return None if steps is None else [start, *steps]


class UnionFind:
    """Disjoint sets of integers. An integer is alone until it is merged.

    >>> UnionFind([(1, 2), (5, 5), (2, 3)]).classes()
    [[1, 2, 3]]
    """

    def __init__(self, pairs: Iterable[tuple[int, int]] = ()) -> None:
        self._above: dict[int, int] = {}
        for a, b in pairs:
            self.union(a, b)

    def find(self, node: int) -> int:
        above = self._above
        while (parent := above.setdefault(node, node)) != node:
            above[node] = above[parent]
            node = above[node]
        return node

    def union(self, a: int, b: int) -> bool:
        """Merge two sets under the root of the first, and say whether they were apart."""
        a, b = self.find(a), self.find(b)
        self._above[b] = a
        return a != b

    def classes(self) -> list[list[int]]:
        """Return the sets of more than one."""
        members = defaultdict(list)
        for node in list(self._above):
            members[self.find(node)].append(node)
        return [group for group in members.values() if len(group) > 1]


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


def cycles(sources: Column, targets: Column) -> list[list[int]]:
    """Return the largest groups of nodes that lead to each other and to themselves, in order.

    >>> cycles(np.array([1, 2, 2, 4]), np.array([2, 1, 3, 4]))
    [[1, 2], [4]]
    """
    size = int(max(sources.max(initial=0), targets.max(initial=0))) + 1
    for _ in range(_TRIMMINGS):
        # A link on a cycle has one before it and one after it, which leaves few to walk.
        leads, is_reached = np.zeros((2, size), np.bool_)
        leads[sources] = is_reached[targets] = True
        kept = is_reached[sources] & leads[targets]
        sources, targets = sources[kept], targets[kept]
    nodes, numbers = np.unique(np.concatenate([sources, targets]), return_inverse=True)
    sources, targets = np.split(numbers, 2)
    least = Graph.of(len(nodes), sources, targets).components(sources)
    cyclic = distinct(sources[least[sources] == least[targets]])
    return [nodes[cyclic[members]].tolist() for _, members in groups(least[cyclic])]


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
        self._parent = parent

    def find(self, start: int, goal: int) -> list[int] | None:
        """Return the indexes of the links from `start` up to `goal`, or None if there is no way."""
        starts, links = self._links.starts.data, self._links.targets.data
        if not 0 <= start < len(self._links):
            return [] if start == goal else None
        return shortest_links(
            start,
            goal,
            lambda n: [(k, self._parent.item(k)) for k in links[starts[n] : starts[n + 1]]],
        )


def links_reached(seeds: Column, sources: Column, targets: Column) -> Column:
    """Return the positions of the links that lie on a path from a seed.

    >>> sorted(links_reached(column([1]), column([2, 1, 4, 3]), column([3, 2, 1, 2])).tolist())
    [0, 1, 3]
    """
    frontier = distinct(seeds[within(seeds, sources)])
    if not len(frontier):
        return EMPTY
    order = sources.argsort()
    sources, targets = sources[order], targets[order]
    seen = np.zeros(len(order), np.bool_)
    found = []
    while len(frontier):
        _, edges = spread(sources.searchsorted(frontier), sources.searchsorted(frontier, "right"))
        edges = edges[~seen[edges]]
        seen[edges] = True
        found.append(edges)
        frontier = distinct(targets[edges])
    return order[concat(found)]
