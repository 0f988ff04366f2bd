"""Functions that walk a hierarchy along an arc."""

from collections import Counter
from collections.abc import Callable
from functools import lru_cache, partial
from itertools import islice, product

import numpy as np

from hoot import HootError
from hoot.plugin import Column, Links, distinct, limiting_rows
from wquery_bridge.language.data.datasets import Rows
from wquery_bridge.language.data.paths import Paths, column, joined
from wquery_bridge.language.data.store import Store
from wquery_bridge.language.functions.function import Function, only, parameters
from wquery_bridge.language.runtime import Frame
from wquery_bridge.language.values import ANY, Arc, Kind, shown

ARC, SYNSET = only(Kind.ARC), only(Kind.SYNSET)
_PATHS_KEPT = 256


def _links(store: Store, arc: int) -> Links:
    """Return the links of all the relations that an arc names. They last until the next change."""
    if (Links, arc) not in store.memory:
        name, source, target = store.values.local_value(arc)
        places = ((t, t.position(source), t.position(target)) for t in store.named(name))
        found = [(t.keys(a), t.columns[b]) for t, a, b in places if a is not None and b is not None]
        store.memory[Links, arc] = Links(*(joined([pair[end] for pair in found]) for end in (0, 1)))
    return store.memory[Links, arc]


def _lcs(rows: Rows, frame: Frame) -> Rows:
    store, (firsts, seconds, arcs) = frame.store, parameters(rows, frame, [SYNSET, SYNSET, ARC])
    found: list[int] = []
    counts, pairs = [], 0

    @lru_cache(_PATHS_KEPT)
    def paths(node: int, arc: int) -> list[dict[int, None]]:
        links = _links(store, arc)
        with limiting_rows(frame.limit.allow_rows):
            return list(map(dict.fromkeys, links.maximal_paths(node)))

    for s, t, arc in zip(firsts.tolist(), seconds.tolist(), arcs.tolist(), strict=True):
        ours, others, before = paths(s, arc), paths(t, arc), len(found)
        frame.limit.allow_rows(pairs := pairs + len(ours) * len(others))
        for path, other in product(ours, others):
            found += islice(filter(other.__contains__, path), 1)
        counts.append(len(found) - before)
    return Rows(rows.owners.repeat(counts), Paths(column(found)))


def _heights(store: Store, arc: int, nodes: Column) -> Column:
    heights = _links(store, arc).heights(store.values.canonical(nodes))
    if len(endless := nodes[heights < 0]):
        node, name = shown(store.decode(endless[:1])[0]), store.values.local_value(arc)
        raise HootError(f"{node} leads to a cycle of {name}")
    return heights


def _tree_depth(rows: Rows, frame: Frame) -> Rows:
    store, (nodes, arcs) = frame.store, parameters(rows, frame, [ANY, ARC])
    found = np.empty(len(rows), np.int64)
    for arc in distinct(arcs).tolist():
        found[arcs == arc] = _heights(store, arc, nodes[arcs == arc])
    return Rows(rows.owners, Paths(store.values.integers(found)))


def _tree_sum(weigh: Callable[[Store, int], dict[int, int]], rows: Rows, frame: Frame) -> Rows:
    store, (nodes, arcs, weights) = frame.store, parameters(rows, frame, [ANY, ARC, ARC])
    found = np.empty(len(rows), np.int64)
    for arc, weight in set(zip(arcs.tolist(), weights.tolist(), strict=True)):
        mine = (arcs == arc) & (weights == weight)
        _heights(store, arc, nodes[mine])
        if (key := (weigh, arc, weight)) not in store.memory:
            store.memory[key] = _links(store, arc).totals(weigh(store, weight))
        totals, ids = store.memory[key], store.values.canonical(nodes[mine])
        found[mine] = store.values.encode([totals.get(id, 0) for id in ids.tolist()])
    return Rows(rows.owners, Paths(found))


def _sums(store: Store, nodes: Column, weights: Column) -> dict[int, int]:
    """Add up the integers among the weights beside each node."""
    whole, own = store.values.are(Kind.INTEGER, weights), Counter[int]()
    for node, size in zip(nodes[whole].tolist(), store.decode(weights[whole]), strict=True):
        own[node] += size
    return own


def _weights(store: Store, arc: int) -> dict[int, int]:
    return _sums(store, _links(store, arc).sources, _links(store, arc).targets)


def tag_counts(store: Store) -> dict[int, int]:
    """Return the sum of the `tag_count` of each synset's senses, where that is not 0."""
    counts = _links(store, store.values.arc(Arc("tag_count")))
    rows, synsets = store.table("synset", Kind.SENSE).links(0, 1).follow(counts.sources)
    return {id: n for id, n in _sums(store, synsets, counts.targets[rows]).items() if n}


def _counts(store: Store, arc: int) -> dict[int, int]:
    if counts := _weights(store, arc) or tag_counts(store):
        return counts
    raise HootError("there are no counts: no synset has a count, and no sense a tag_count")


# Only the measures see this: `tree_sum` of the synsets' counts, or failing those, of their senses'.
FREQUENCY = Function(partial(_tree_sum, _counts), only(Kind.INTEGER))
FUNCTIONS = {
    "lcs": Function(_lcs, ANY),
    "tree_depth": Function(_tree_depth, only(Kind.INTEGER)),
    "tree_sum": Function(partial(_tree_sum, _weights), only(Kind.INTEGER)),
}
