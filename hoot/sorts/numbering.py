"""Numbers for the nodes of a hierarchy, such that most sorts have their subsorts in one run."""

import numpy as np
from attrs import frozen

from hoot.base.columns import Column, Mask, firsts
from hoot.sorts.graph import Graph


@frozen(eq=False)
class Numbering:
    """A depth-first numbering of a spanning tree, in which a cycle counts as one node.

    `number` is indexed by node and all else by number. The subtree of `k` is `range(k, stop[k])`,
    and `depth` is the length of the longest path to the top.
    """

    number: Column
    node: Column
    stop: Column
    depth: Column
    child: Column
    parent: Column
    in_tree: Mask


def number_nodes(count: int, child: Column, parent: Column) -> Numbering:
    down = _downward(count, child, parent)
    depth = down.depths()
    leaders: Column = np.arange(count, dtype=np.int32)
    component = leaders
    if depth.min() < 0:
        least = _leaders(down, depth)
        leads = least == leaders
        leaders = leaders[leads]
        component = (leads.cumsum(dtype=np.int32) - 1)[least]
        down = _downward(len(leaders), component[child], component[parent])
        depth = down.depths()
    child, parent = down.targets, down.sources()
    above = _spanning_tree(child, parent, depth)
    in_tree = above[child] == parent
    number, sizes = _preorder(above, child[in_tree], parent[in_tree])
    order = np.empty_like(number)
    order[number] = np.arange(len(number), dtype=np.int32)
    return Numbering(
        number[component],
        leaders[order],
        (number + sizes)[order],
        depth[order],
        number[child],
        number[parent],
        in_tree,
    )


def _downward(count: int, child: Column, parent: Column) -> Graph:
    """Index the links by parent, with the top as parent of just the nodes that have no other."""
    proper = (child != parent) & (parent != 0)
    child, parent = child[proper], parent[proper]
    orphan = np.ones(count, np.bool_)
    orphan[child] = orphan[0] = False
    orphans = np.flatnonzero(orphan).astype(np.int32)
    return Graph.of(
        count, np.concatenate((np.zeros_like(orphans), parent)), np.concatenate((orphans, child))
    )


def _leaders(down: Graph, depth: Column) -> Column:
    """Map each node to the least on its cycles, searching only what has cycles on both sides."""
    child, parent = down.targets, down.sources()
    under = depth[parent] < 0
    child, parent = child[under], parent[under]
    over = Graph.of(len(down), child, parent).depths() < 0
    between = over[child]
    return Graph.of(len(down), parent[between], child[between]).components(np.flatnonzero(over))


def _spanning_tree(child: Column, parent: Column, depth: Column) -> Column:
    """Choose for each node its deepest parent, and the least of those.

    Every ancestor off the tree's path pays a run for the node, so the longest path saves most.
    """
    deepest = depth[parent] + 1 == depth[child]
    above = np.full(len(depth), len(depth), np.int32)
    np.minimum.at(above, child[deepest], parent[deepest])
    above[0] = 0
    return above


def _preorder(above: Column, child: Column, parent: Column) -> tuple[Column, Column]:
    """Return each node's number and subtree size, given tree links sorted by parent and child.

    Both are sums along paths, taken by doubling: the steps number the logarithm of the height.
    """
    count = len(above)
    sizes = np.ones(count, np.int32)
    jumps = []
    jump = above.copy()
    nodes = np.flatnonzero(jump).astype(np.int32)
    while len(nodes):
        ahead = jump[nodes]
        jumps.append((nodes, ahead))
        np.add.at(sizes, ahead, sizes[nodes])
        jump[nodes] = further = jump[ahead]
        nodes = nodes[further != 0]
    sizes[0] = count

    widths = sizes[child]
    before = widths.cumsum(dtype=np.int64) - widths
    number = np.zeros(count, np.int32)
    number[child] = before - np.maximum.accumulate(before * firsts(parent)) + 1
    for nodes, ahead in jumps:
        number[nodes] += number[ahead]
    return number, sizes
