"""A hierarchy taken apart into a small core and the trees that hang from it (Wunsch, 2008).

A node with several parents is inner, and so is all above it. The inner nodes are the core. On
Debian's WordNet 3.0, with plain hypernyms, there are 4,252 inner, 7,173 root, 56,529 tree and
49,706 leaf nodes. The paper's Table 1 has 4,250, 7,174, 56,532 and 49,704.

The paper's pseudocode has three slips, which are corrected here: it never sets the nodes where
paths enter the core, it reclassifies a leaf under a leaf parent where it means a tree parent, and
it puts a leaf at distance 2 from itself.
"""

from functools import cached_property

import numpy as np
from attrs import frozen

from hoot.columns.arrays import Column, concat
from hoot.columns.graph import Graph
from hoot.sorts.encoder import number_nodes


@frozen(eq=False, slots=False)
class Network:
    """Nodes under the top, 0, numbered so that the tree below `k` is `range(k, stop[k])`.

    A node is *inner* if it is the top, has several parents, or lies above one that has. The inner
    nodes are the core. They have numbers of their own there, which index `inner` and `up`. Every
    other node has one `parent`, and one way up, of `height` links, to its `entry` into the core.

    >>> network, node = Network.build(6, np.array([3, 3, 4, 5]), np.array([1, 2, 3, 4]))
    >>> network.height[node].tolist(), network.classes()
    ([0, 0, 0, 0, 1, 2], {'inner': 4, 'root': 1, 'tree': 1, 'leaf': 0})
    """

    parent: Column
    stop: Column
    height: Column
    entry: Column
    inner: Column
    up: Graph

    @classmethod
    def build(
        cls, count: int, child: Column, parent: Column, merge_cycles: bool = False
    ) -> tuple["Network", Column]:
        """Take any links among `range(count)`. Also return the number that each end is given."""
        up, merged = _rooted(count, child, parent, merge_cycles)
        is_inner = np.zeros(len(up), np.bool_)
        is_inner[up.reach(np.flatnonzero(up.degrees() != 1))] = True
        child, parent = up.sources(), up.targets
        in_core = is_inner[child]
        tree = number_nodes(len(up), child[~in_core], parent[~in_core])
        child, parent, is_inner = tree.number[child], tree.number[parent], is_inner[tree.node]

        above = np.arange(len(up), dtype=np.int32)
        above[child[~in_core]] = parent[~in_core]
        gate = _ends(above)
        in_core_number = is_inner.cumsum(dtype=np.int32) - 1
        inner = np.flatnonzero(is_inner).astype(np.int32)
        core = Graph.of(len(inner), in_core_number[child[in_core]], in_core_number[parent[in_core]])
        height = tree.depth - tree.depth[gate]
        return cls(above, tree.stop, height, in_core_number[gate], inner, core), tree.number[merged]

    def __len__(self) -> int:
        return len(self.parent)

    @cached_property
    def down(self) -> Graph:
        return Graph.of(len(self.up), self.up.targets, self.up.sources())

    def classes(self) -> dict[str, int]:
        """Count the paper's four classes. A root or a leaf is the child of an inner node."""
        sizes = (self.stop - np.arange(len(self)))[self.height == 1]
        return {
            "inner": len(self.inner),
            "root": int((sizes > 1).sum()),
            "tree": int((self.height > 1).sum()),
            "leaf": int((sizes == 1).sum()),
        }

    @cached_property
    def _head(self) -> Column:
        """The highest node of each node's heavy path. A way up meets at most log n such paths."""
        nodes = np.arange(len(self), dtype=np.int32)
        sizes = self.stop - nodes
        is_heavy = (self.height > 1) & (2 * sizes >= sizes[self.parent])
        return _ends(np.where(is_heavy, self.parent, nodes))

    def fork(self, a: int, b: int) -> int:
        """Return where the ways up from two nodes with the same entry join."""
        head, parent, height = self._head.data, self.parent.data, self.height.data
        while head[a] != head[b]:
            if height[head[a]] > height[head[b]]:
                a = parent[head[a]]
            else:
                b = parent[head[b]]
        return min(a, b)

    def forks(self, a: Column, b: Column) -> Column:
        """Do `fork` for each pair."""
        found, rows = np.minimum(a, b), np.arange(len(a))
        while len(rows):
            head_a, head_b = self._head[a], self._head[b]
            apart = np.flatnonzero(head_a != head_b)
            rows, a, b, head_a, head_b = (x[apart] for x in (rows, a, b, head_a, head_b))
            is_a_lower = self.height[head_a] > self.height[head_b]
            a, b = self.parent[np.where(is_a_lower, head_a, head_b)], np.where(is_a_lower, b, a)
            found[rows] = np.minimum(a, b)
        return found

    def climb(self, node: int, goal: int) -> list[int]:
        """List the nodes on the way up a tree, with `node` and without `goal`."""
        parent, passed = self.parent.data, []
        while node != goal:
            passed.append(node)
            node = parent[node]
        return passed


def _rooted(count: int, child: Column, parent: Column, merge_cycles: bool) -> tuple[Graph, Column]:
    """Put the top above just those nodes, and those cycles, that have nothing else above them."""
    proper = (child != parent) & (child != 0) & (parent != 0)
    child, parent = child[proper], parent[proper]
    node: Column = np.arange(count, dtype=np.int32)
    cycle = node
    if Graph.of(count, parent, child).depths().min() < 0:
        cycle = number_nodes(count, child, parent).number
    leaves_cycle = cycle[child] != cycle[parent]
    has_parent = np.zeros(count, np.bool_)
    has_parent[cycle[child[leaves_cycle]]] = has_parent[0] = True
    roots = np.flatnonzero(~has_parent[cycle])
    if merge_cycles:
        node, child, parent = cycle, child[leaves_cycle], parent[leaves_cycle]
    child, parent = concat([child, roots]), concat([parent, np.zeros_like(roots)])
    return Graph.of(int(node.max()) + 1, node[child], node[parent]), node


def _ends(step: Column) -> Column:
    """Follow steps, by doubling, to the nodes that step to themselves."""
    while not np.array_equal(further := step[step], step):
        step = further
    return step
