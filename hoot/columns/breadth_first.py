"""Breadth-first searches: from one node, from both ends of a path, and from many nodes at once."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hoot.columns.arrays import Column, groups
from hoot.columns.graph import Graph

Lengths = NDArray[np.integer[Any]]
Levels = dict[int, int]


def levels(graph: Graph, source: int) -> Levels:
    """Return the distance to all that a node leads to."""
    found, frontier = {source: 0}, [source]
    while frontier:
        frontier = _advance(graph, found, frontier)
    return found


def from_both_ends(graph: Graph, a: int, b: int) -> tuple[int, Levels, Levels]:
    """Return a node on a shortest path in a connected graph, and distances from both its ends."""
    found, frontiers = ({a: 0}, {b: 0}), [[a], [b]]
    met = {a} & {b}
    while not met:
        side = len(frontiers[1]) < len(frontiers[0])
        frontiers[side] = _advance(graph, found[side], frontiers[side])
        met = found[not side].keys() & frontiers[side]
    return min(met), *found


def way_back(backward: Graph, found: Levels, node: int) -> list[int]:
    """List the nodes from one that a search found to where the search started."""
    starts, targets = backward.starts.data, backward.targets.data
    way = [node]
    for level in reversed(range(found[node])):
        node = next(n for n in targets[starts[node] : starts[node + 1]] if found.get(n) == level)
        way.append(node)
    return way


def _advance(graph: Graph, found: Levels, frontier: list[int]) -> list[int]:
    starts, targets = graph.starts.data, graph.targets.data
    level, ahead = found[frontier[0]] + 1, []
    for node in frontier:
        for target in targets[starts[node] : starts[node + 1]]:
            if target not in found:
                found[target] = level
                ahead.append(target)
    return ahead


class BitSearch:
    """A search for many goals at once. Each node holds a bit for every goal that it has reached."""

    def __init__(self, graph: Graph) -> None:
        self._count = len(graph)
        # Nodes of about the same degree share a table of targets, padded with the node itself.
        self._tables = []
        degrees = graph.degrees()
        for _, nodes in groups(np.frexp(degrees)[1]):
            position = np.arange(degrees[nodes].max() + 1)[:, None]
            links = np.append(graph.targets, 0).take(graph.starts[nodes] + position, mode="clip")
            self._tables.append((nodes, np.where(position < degrees[nodes], links, nodes)))

    def distances(self, goals: Column, count: int, dtype: np.dtype[Any]) -> Lengths:
        """Return the distances from the first `count` nodes, a column for each column of `goals`.

        A goal is reached at any of the nodes in its column, and must be within reach.
        """
        width = goals.shape[1]
        bit = np.arange(width)
        start = np.zeros((self._count, -(-width // 64) * 8), np.uint8)
        for nodes in goals:
            np.bitwise_or.at(start, (nodes, bit >> 3), (128 >> (bit & 7)).astype(np.uint8))
        reached = start.view(np.uint64)
        # The distances in binary: one array of bits for each digit.
        digits: list[NDArray[np.uint64]] = []
        for level in range(1, self._count):
            ahead = np.empty_like(reached)
            for nodes, table in self._tables:
                ahead[nodes] = np.bitwise_or.reduce(reached.take(table, axis=0))
            new, reached = ahead[:count] ^ reached[:count], ahead
            if not new.any():
                break
            if level.bit_count() == 1:
                digits.append(np.zeros_like(new))
            for place, digit in enumerate(digits):
                if level >> place & 1:
                    digit |= new
        found = np.zeros((count, width), dtype)
        for digit in reversed(digits):
            found += found
            found += np.unpackbits(digit.view(np.uint8), axis=1, count=width)
        return found
