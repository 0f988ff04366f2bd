"""Functions that walk a hierarchy along an arc."""

from collections import Counter
from collections.abc import Callable
from functools import lru_cache, partial
from itertools import islice, product

import numpy as np

from hoot import HootError
from hoot.plugin import Column, Links, distinct, limiting_rows
from wquery_bridge.language.data.code_columns import EMPTY, are, column, joined
from wquery_bridge.language.data.datasets import Rows
from wquery_bridge.language.data.paths import Paths
from wquery_bridge.language.data.store import Store
from wquery_bridge.language.functions.function import Function, only, parameters
from wquery_bridge.language.runtime import Frame
from wquery_bridge.language.values import ANY, Arc, Kind, shown

ARC, SYNSET = only(Kind.ARC), only(Kind.SYNSET)
_PATHS_KEPT = 256


def _links(store: Store, arc: int) -> Links:
    """Return the links of all the relations that an arc names. They last until the next change."""
    if (Links, arc) not in store.memory:
        name, source, target = store.codes.local_value(arc)
        places = ((t, t.position(source), t.position(target)) for t in store.named(name))
        found = [(t.keys(a), t.column(b)) for t, a, b in places if a is not None and b is not None]
        ends = (joined([pair[end] for pair in found]) for end in (0, 1))
        store.memory[Links, arc] = Links(*map(store.codes.ids, ends))
    return store.memory[Links, arc]


def _lcs(rows: Rows, frame: Frame) -> Rows:
    store, (firsts, seconds, arcs) = frame.store, parameters(rows, frame, [SYNSET, SYNSET, ARC])
    found: list[int] = []
    counts, pairs = [], 0

    @lru_cache(_PATHS_KEPT)
    def paths(node: int, arc: int) -> list[dict[int, None]]:
        with limiting_rows(frame.limit.allow_rows):
            return list(map(dict.fromkeys, _links(store, arc).maximal_paths(node)))

    starts = (store.codes.ids(codes).tolist() for codes in (firsts, seconds))
    for s, t, arc in zip(*starts, arcs.tolist(), strict=True):
        ours, others, before = paths(s, arc), paths(t, arc), len(found)
        frame.limit.allow_rows(pairs := pairs + len(ours) * len(others))
        for path, other in product(ours, others):
            found += islice(filter(other.__contains__, path), 1)
        counts.append(len(found) - before)
    return Rows(rows.owners.repeat(counts), Paths(store.codes.of_ids(column(found), ANY)))


def _heights(store: Store, arc: int, nodes: Column) -> Column:
    heights = _links(store, arc).heights(store.codes.ids(store.codes.canonical(nodes)))
    if len(endless := nodes[heights < 0]):
        node, name = shown(store.decode(endless[:1])[0]), store.codes.local_value(arc)
        raise HootError(f"{node} leads to a cycle of {name}")
    return heights


def _tree_depth(rows: Rows, frame: Frame) -> Rows:
    store, (nodes, arcs) = frame.store, parameters(rows, frame, [ANY, ARC])
    found = np.empty(len(rows), np.int64)
    for arc in distinct(arcs).tolist():
        found[arcs == arc] = _heights(store, arc, nodes[arcs == arc])
    return Rows(rows.owners, Paths(store.codes.integers(found)))


def _tree_sum(weigh: Callable[[Store, int], dict[int, int]], rows: Rows, frame: Frame) -> Rows:
    store, (nodes, arcs, weights) = frame.store, parameters(rows, frame, [ANY, ARC, ARC])
    found = np.empty(len(rows), np.int64)
    for arc, weight in set(zip(arcs.tolist(), weights.tolist(), strict=True)):
        mine = (arcs == arc) & (weights == weight)
        _heights(store, arc, nodes[mine])
        if (key := (weigh, arc, weight)) not in store.memory:
            store.memory[key] = _links(store, arc).totals(weigh(store, weight))
        totals, ids = store.memory[key], store.codes.ids(store.codes.canonical(nodes[mine]))
        found[mine] = store.codes.encode([totals.get(id, 0) for id in ids.tolist()])
    return Rows(rows.owners, Paths(found))


def _weights(store: Store, arc: int) -> dict[int, int]:
    """Return the sum of the integers that an arc gives for each node."""
    links, own = _links(store, arc), Counter[int]()
    codes = store.codes.of_ids(links.targets, ANY)
    whole = are(Kind.INTEGER, codes)
    for node, size in zip(links.sources[whole].tolist(), store.decode(codes[whole]), strict=True):
        own[node] += size
    return own


def tag_counts(store: Store) -> dict[int, int]:
    """Return the sum of the `tag_count` of each synset's senses, by id, where that is not 0."""
    own, totals = _weights(store, store.codes.arc(Arc("tag_count"))), Counter[int]()
    senses, synsets = store.table("synset", Kind.SENSE).ids if own else (EMPTY, EMPTY)
    for sense, synset in zip(senses.tolist(), synsets.tolist(), strict=True):
        if count := own.get(sense):
            totals[synset] += count
    return totals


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
