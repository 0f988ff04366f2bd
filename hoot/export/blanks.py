"""An order of blank nodes that follows from the graph, and not from their labels.

Colour refinement tells nodes apart by their surroundings, and a walk along the links settles the
ties. Only nodes that differ and yet look alike to both, as in some regular graphs, keep the order
of loading.
"""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from hoot.base.columns import Column, concat, distinct

_LEAST_ROUNDS = 12
# Further rounds are made while links times rounds stays below this.
_EFFORT = 30_000_000


def blank_order(
    subjects: Column, predicates: Column, objects: Column, named: int, size: int
) -> list[int]:
    """Order the nodes from `named` up to `size`. Those below are numbered in a fixed order."""
    out, back = subjects >= named, objects >= named
    nodes = concat([subjects[out], objects[back]])
    others = concat([objects[out], subjects[back]])
    kinds = concat([predicates[out], predicates[back] + size])
    colours = _colours(nodes, kinds, others, named, size)

    inner = np.flatnonzero(others >= named)
    inner = inner[np.lexsort((colours[others[inner]], kinds[inner]))[::-1]]
    neighbours = defaultdict(list)
    for node, other in zip(nodes[inner].tolist(), others[inner].tolist(), strict=True):
        neighbours[node].append(other)

    holders = np.full(size, size)
    held = back & ~out
    np.minimum.at(holders, objects[held], subjects[held])
    _, classes, counts = np.unique(colours[named:], return_inverse=True, return_counts=True)
    starts = np.lexsort((classes, counts[classes], holders[named:])) + named
    stack: list[int] = starts[::-1].tolist()
    seen: dict[int, None] = {}
    while stack:
        node = stack.pop()
        if node not in seen:
            seen[node] = None
            stack += neighbours.get(node, ())
    return list(seen)


def _colours(nodes: Column, kinds: Column, others: Column, named: int, size: int) -> Column:
    colours = np.minimum(np.arange(size), named).astype(np.uint64)
    salts = _mixed(kinds.astype(np.uint64) + 1)
    count = 1
    for _ in range(max(_LEAST_ROUNDS, _EFFORT // max(1, len(nodes)))):
        sums = colours.copy()
        np.add.at(sums, nodes, _mixed(colours[others] + salts))
        colours[named:] = _mixed(sums[named:])
        before, count = count, len(distinct(colours[named:].view(np.int64)))
        if count in (before, size - named):
            break
    return colours.view(np.int64)


def _mixed(numbers: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """Scramble 64-bit numbers, with the constants of SplitMix64."""
    numbers = (numbers ^ (numbers >> 30)) * np.uint64(0xBF58476D1CE4E5B9)
    numbers = (numbers ^ (numbers >> 27)) * np.uint64(0x94D049BB133111EB)
    numbers ^= numbers >> 31
    return numbers
