"""Functions that walk a hierarchy along an arc."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import islice, product

import numpy as np

from hoot import HootError
from hoot.plugin import Column, distinct
from wquery_bridge.language.data.code_columns import column
from wquery_bridge.language.data.datasets import Rows
from wquery_bridge.language.data.paths import Paths
from wquery_bridge.language.data.store import Store
from wquery_bridge.language.data.tables import Way
from wquery_bridge.language.functions.function import Function, only, parameters
from wquery_bridge.language.runtime import Frame
from wquery_bridge.language.values import ANY, Arc, Kind, shown

ARC, SYNSET = only(Kind.ARC), only(Kind.SYNSET)
Graph = dict[int, list[int]]
_PATHS_KEPT = 256


def _successors(store: Store, arc: int, nodes: Column) -> Graph:
    name, source, target = store.codes.local_value(arc)
    found: Graph = {node: [] for node in nodes.tolist()}
    for table in store.named(name):
        start, end = table.position(source), table.position(target)
        if start is not None and end is not None:
            origins, ends = Way(table, start, end).follow(nodes, store.limit)
            for node, successor in zip(nodes[origins].tolist(), ends.tolist(), strict=True):
                found[node].append(successor)
    return found


def _graph(store: Store, arc: int, starts: Column) -> Graph:
    """Return the successors of all that some nodes reach. They are kept until the next change."""
    graph: Graph = store.memory.setdefault(("successors", arc), {})
    level = set(starts.tolist())
    while level := {node for node in level if node not in graph}:
        found = _successors(store, arc, column(level))
        graph |= found
        level = {successor for successors in found.values() for successor in successors}
    return graph


def _maximal_paths(graph: Graph, start: int, frame: Frame) -> Iterator[tuple[int, ...]]:
    """Return the paths that cannot go on, or only to a node that they have passed."""
    open: list[tuple[int, ...]] = [(start,)]
    size = 0
    while open:
        path = open.pop()
        frame.limit.allow_values(size := size + len(path))
        longer = [(*path, node) for node in reversed(graph[path[-1]]) if node not in path]
        open += longer
        if not longer:
            yield path


def _lcs(rows: Rows, frame: Frame) -> Rows:
    firsts, seconds, arcs = parameters(rows, frame, [SYNSET, SYNSET, ARC])
    graphs = {
        arc: _graph(frame.store, arc, np.concatenate([firsts[arcs == arc], seconds[arcs == arc]]))
        for arc in distinct(arcs).tolist()
    }
    found: list[int] = []
    counts, pairs = [], 0

    @lru_cache(_PATHS_KEPT)
    def paths(node: int, arc: int) -> list[dict[int, None]]:
        return list(map(dict.fromkeys, _maximal_paths(graphs[arc], node, frame)))

    for s, t, arc in zip(firsts.tolist(), seconds.tolist(), arcs.tolist(), strict=True):
        ours, others, before = paths(s, arc), paths(t, arc), len(found)
        frame.limit.allow_rows(pairs := pairs + len(ours) * len(others))
        for path, other in product(ours, others):
            found += islice(filter(other.__contains__, path), 1)
        counts.append(len(found) - before)
    return Rows(rows.owners.repeat(counts), Paths(column(found)))


def _folded(
    store: Store, key: object, arc: int, starts: Column, fold: Callable[[int, list[int]], int]
) -> list[int]:
    """Work out a number for each node from those of its successors."""
    graph = _graph(store, arc, starts)
    known: dict[int, int] = store.memory.setdefault(key, {})
    stack, open = starts.tolist(), set()
    while stack:
        node = stack[-1]
        waiting = [] if node in known else [n for n in graph[node] if n not in known]
        if waiting and node in open:
            name: Arc = store.codes.local_value(arc)
            raise HootError(f"{shown(store.decode(column([node]))[0])} is on a cycle of {name}")
        if waiting:
            open.add(node)
            stack += waiting
        elif stack.pop() not in known:
            known[node] = fold(node, [known[successor] for successor in graph[node]])
    return [known[node] for node in starts.tolist()]


def _tree_depth(rows: Rows, frame: Frame) -> Rows:
    store, (nodes, arcs) = frame.store, parameters(rows, frame, [ANY, ARC])
    found = np.empty(len(rows), np.int64)
    for arc in distinct(arcs).tolist():
        mine = arcs == arc
        depths = _folded(store, ("depth", arc), arc, nodes[mine], _deeper)
        found[mine] = store.codes.encode(depths)
    return Rows(rows.owners, Paths(found))


def _deeper(node: int, depths: list[int]) -> int:
    return max(depths, default=-1) + 1


def _tree_sum(rows: Rows, frame: Frame) -> Rows:
    store, (nodes, arcs, weights) = frame.store, parameters(rows, frame, [ANY, ARC, ARC])
    found = np.empty(len(rows), np.int64)
    for arc, weight in set(zip(arcs.tolist(), weights.tolist(), strict=True)):
        mine = (arcs == arc) & (weights == weight)
        fold = _adding(store, weight, _graph(store, arc, nodes[mine]))
        found[mine] = store.codes.encode(_folded(store, (arc, weight), arc, nodes[mine], fold))
    return Rows(rows.owners, Paths(found))


def _adding(store: Store, weight: int, graph: Graph) -> Callable[[int, list[int]], int]:
    own: dict[int, int] = store.memory.setdefault(("weights", weight), {})
    weights = _successors(store, weight, column(graph.keys() - own.keys()))
    codes = distinct(column(code for some in weights.values() for code in some))
    values = dict(zip(codes.tolist(), store.decode(codes), strict=True))
    for node, some in weights.items():
        own[node] = sum(values[code] for code in some if type(values[code]) is int)
    return lambda node, sums: own[node] + sum(sums)


FUNCTIONS = {
    "lcs": Function(_lcs, ANY),
    "tree_depth": Function(_tree_depth, only(Kind.INTEGER)),
    "tree_sum": Function(_tree_sum, only(Kind.INTEGER)),
}
