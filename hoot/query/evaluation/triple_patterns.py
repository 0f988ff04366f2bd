"""Triple patterns and closures, followed from whichever end the rows so far have fixed."""

from collections.abc import Callable

import numpy as np

from hoot.abox.closure import Closure
from hoot.columns.arrays import EMPTY, Column, Mask, among, column, concat, distinct
from hoot.columns.relation import Relation
from hoot.columns.table import Table
from hoot.match.cells import UNBOUND, Cells
from hoot.match.context import Graph
from hoot.query.evaluation.rows import Rows, cells_of
from hoot.query.operators import Var
from hoot.query.tree import nodes as n


def fixed(seed: Rows, name: str) -> Column | None:
    """Return the different cells of a column, if every row binds it."""
    ids = seed.columns.get(name)
    return None if ids is None or (ids == UNBOUND).any() else distinct(ids)


def _pairs(links: Relation, starts: Column | None, ends: Column | None) -> tuple[Column, Column]:
    if starts is not None and (ends is None or len(starts) <= len(ends)):
        rows, targets = links.follow(starts) if len(starts) else (EMPTY, EMPTY)
        return starts[rows], targets
    if ends is not None:
        return _pairs(links.way(True), ends, None)[::-1]
    return links.pairs()


def triples(node: n.Triple, seed: Rows, graph: Graph, cells: Cells) -> Rows:
    def given(place: n.Place) -> Column | None:
        ids = fixed(seed, place.name) if isinstance(place, Var) else column([cells.add(place)])
        return None if ids is None else distinct(cells.identities(ids))

    subjects, predicates, objects = map(given, node.places)
    starts, ends = (None if ids is None else ids[ids >= 0] for ids in (subjects, objects))
    if ends is not None and not _are_plain(ends, cells):
        ends = None
    chosen = graph.links.keys() & (graph.links if predicates is None else predicates.tolist())
    found = [(id, *_pairs(graph.links[id], starts, ends)) for id in sorted(chosen)]
    places = [
        concat(sources for _, sources, _ in found),
        concat(np.full(len(sources), id, np.int32) for id, sources, _ in found),
        concat(targets for _, _, targets in found),
    ]
    columns: dict[str, Column] = {}
    kept = np.ones(len(places[0]), np.bool_)
    for place, ids, wanted in zip(
        node.places, places, (subjects, predicates, objects), strict=True
    ):
        if isinstance(place, Var):
            kept &= columns.setdefault(place.name, ids) == ids
        elif wanted is not None:
            kept &= among(cells.identities(ids), wanted)
    table = Table(columns, len(kept)).where(kept)
    return table if isinstance(node.places[2], Var) else table.distinct()


def _are_plain(ids: Column, cells: Cells) -> bool:
    """Say whether no cell is a literal, which an annotation could hold in another form."""
    nodes = cells.are_nodes(ids)
    others = cells.abox.dictionary.keys(ids[~nodes])
    return bool(cells.abox.are_objects(ids[nodes]).all()) and not any(k[0] == '"' for k in others)


def closed(
    node: n.Closure, step: Rows, seed: Rows, graph: Callable[[], Graph], cells: Cells
) -> Rows:
    sources, targets = (cells_of(step, name) for name in node.inner)
    bound = (sources != UNBOUND) & (targets != UNBOUND)
    written = np.concatenate([sources[bound], targets[bound]])
    ids, forms, numbers = np.unique(
        cells.identities(written), return_index=True, return_inverse=True
    )
    links = Relation.of(*np.split(numbers, 2))
    given = [fixed(seed, name) for name in node.columns]

    def numbered(known: Column | None) -> Column | None:
        return None if known is None else np.flatnonzero(np.isin(ids, cells.identities(known)))

    if node.times != "?" and len(links):
        links = Closure(links)
    starts, ends = (written[forms[end]] for end in _pairs(links, *map(numbered, given)))
    table = Table(dict(zip(node.columns, (starts, ends), strict=True)), len(starts))
    if node.times == "+":
        return table
    known = given[0] if given[0] is not None else given[1]
    still = graph().terms() if known is None else known[_are_terms(known, graph, cells)]
    columns = {name: concat([end, still]) for name, end in table.columns.items()}
    return Table(columns, table.size + len(still)).distinct()


def _are_terms(ids: Column, graph: Callable[[], Graph], cells: Cells) -> Mask:
    if cells.are_nodes(ids).all() and cells.abox.are_objects(ids).all():
        return np.ones(len(ids), np.bool_)
    terms = graph().terms()
    found = among(ids, terms)
    return found if found.all() else np.isin(cells.identities(ids), cells.identities(terms))
