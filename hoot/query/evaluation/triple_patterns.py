"""Triple patterns and closures, followed from whichever end the rows so far have fixed."""

from collections.abc import Callable, Iterator

import numpy as np

from hoot.abox.closure import Closure
from hoot.columns.arrays import EMPTY, Column, Mask, among, column, concat, distinct
from hoot.columns.relation import Relation
from hoot.columns.table import Table
from hoot.match.cells import UNBOUND, Cells
from hoot.match.context import Graph, Links
from hoot.match.rows import Rows, cells_of
from hoot.query.tree import nodes as n
from hoot.syntax.conditions import Var


def fixed(seed: Rows, name: str) -> Column | None:
    """Return the different cells of a column, if every row binds it."""
    ids = seed.columns.get(name)
    return None if ids is None or (ids == UNBOUND).any() else distinct(ids)


def _pairs(links: Links, starts: Column | None, ends: Column | None) -> tuple[Column, Column]:
    if starts is not None and (ends is None or len(starts) <= len(ends)):
        rows, targets = links.follow(starts) if len(starts) else (EMPTY, EMPTY)
        return starts[rows], targets
    if ends is not None:
        return _pairs(links.way(True), ends, None)[::-1]
    return links.pairs()


def triples(node: n.Triple, seed: Rows, graph: Graph, cells: Cells) -> Iterator[Rows]:
    """Yield the rows of a pattern for each predicate, or at least those that fit the seed."""

    def given(place: n.Place) -> Column | None:
        ids = fixed(seed, place.name) if isinstance(place, Var) else column([cells.add(place)])
        return None if ids is None else distinct(cells.identities(ids))

    subjects, predicates, objects = map(given, node.places)
    starts, ends = (None if ids is None else ids[ids >= 0] for ids in (subjects, objects))
    if cells.by_value and ends is not None and not _are_plain(ends, cells):
        ends = None
    chosen = graph.links if predicates is None else graph.links.keys() & predicates.tolist()
    for id in sorted(chosen):
        found = [_pairs(part, starts, ends) for part in graph.links[id]]
        sources, targets = concat(pair[0] for pair in found), concat(pair[1] for pair in found)
        if not len(sources):
            continue
        places = sources, np.full(len(sources), id, np.int32), targets
        columns: dict[str, Column] = {}
        kept = np.ones(len(sources), np.bool_)
        for place, ids, wanted in zip(node.places, places, (subjects, None, objects), strict=True):
            if not isinstance(place, Var):
                kept &= wanted is None or among(cells.identities(ids), wanted)
            elif columns.setdefault(place.name, ids) is not ids:
                kept &= columns[place.name] == ids
        table = Table(columns, len(kept)).where(kept)
        yield table.distinct() if cells.by_value and not isinstance(node.places[2], Var) else table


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
    still = graph().terms if known is None else known[_are_terms(known, graph, cells)]
    columns = {name: concat([end, still]) for name, end in table.columns.items()}
    return Table(columns, table.size + len(still)).distinct()


def _are_terms(ids: Column, graph: Callable[[], Graph], cells: Cells) -> Mask:
    if cells.by_value and cells.are_nodes(ids).all() and cells.abox.are_objects(ids).all():
        return np.ones(len(ids), np.bool_)
    if not cells.by_value:
        found = np.zeros(len(ids), np.bool_)
        parts = [part for parts in graph().links.values() for part in parts]
        for links in (part.way(inverse) for inverse in (False, True) for part in parts):
            if len(left := np.flatnonzero(~found & (ids >= 0))):
                found[left[links.follow(ids[left])[0]]] = True
        return found
    terms = graph().terms
    found = among(ids, terms)
    return found if found.all() else np.isin(cells.identities(ids), cells.identities(terms))
