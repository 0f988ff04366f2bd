"""Running a tree. Each node is given the rows so far, its seed, and returns them extended.

Triple patterns and closures are followed from whichever end the seed has fixed.
"""

from collections.abc import Callable, Iterator, Mapping
from itertools import count

import numpy as np

from hoot.abox.closure import Closure
from hoot.columns.arrays import EMPTY, Column, Mask, among, column, concat, distinct
from hoot.columns.relation import Relation
from hoot.columns.table import Table
from hoot.match.cells import UNBOUND, Cells
from hoot.match.context import Context, Graph
from hoot.query.evaluation.rows import Rows, cells_of, classes, join, picked, stacked, unit, without
from hoot.query.evaluation.scalars import Scalars, grouped, selected
from hoot.query.operators import Expression, Var
from hoot.query.tree import nodes as n
from hoot.query.tree.binder import Lowering
from hoot.query.tree.rewrites import narrow


class Run:
    def __init__(self, cells: Cells, graph: Callable[[], Graph]) -> None:
        self.cells = cells
        self.graph = graph
        self.scalars = Scalars(cells, self._exists)
        self._numbers = count()

    def answer(self, node: n.Node, arguments: Mapping[str, Column]) -> Rows:
        """Return the rows that hold the arguments, which are chosen before any slice is."""
        if isinstance(node, n.Select):
            inner = {node.names[name]: ids for name, ids in arguments.items()}
            return selected(node, self.answer(node.source, inner), self.cells)
        if not arguments:
            return self.rows(node, unit())
        seed = unit()
        for name, ids in arguments.items():
            if name in node.certain and name not in node.sensitive:
                seed = seed.times(name, ids)
        table = self.rows(node, seed)
        for name, ids in arguments.items():
            found = self.cells.identities(cells_of(table, name))
            table = table.where(np.isin(found, self.cells.identities(ids)))
        return table

    def rows(self, node: n.Node, seed: Rows) -> Rows:
        if node.reason or not seed.size:
            return Table({}, 0)
        match node:
            case n.Join():
                return self._join(node, seed)
            case n.Union():
                return stacked([self.rows(part, seed) for part in node.inputs]).distinct()
            case n.Filter():
                return self.scalars.kept(self.rows(node.source, seed), node.conditions)
            case n.Optional():
                return self._optional(node, seed)
            case n.Bind():
                table = self.rows(node.source, seed)
                values = self.scalars.column(node.value, table)
                return Table({**table.columns, node.column: values}, table.size)
            case n.Hide():
                return without(self.rows(node.source, seed), node.hidden).distinct()
        return join(seed, self._alone(node, seed), self.cells)

    def _alone(self, node: n.Node, seed: Rows) -> Rows:
        """Return a node's own rows, or at least those that agree with the seed."""
        match node:
            case n.Match():
                known = {c: ids for c in node.columns if (ids := fixed(seed, c)) is not None}
                name = min(known, key=lambda name: len(known[name]), default=None)
                if name is not None and node.matcher.gains_from(name, len(known[name])):
                    return node.matcher.run(self.cells, {name: self.cells.nodes(known[name])})
                return node.matcher.run(self.cells, {})
            case n.Triple():
                return triples(node, seed, self.graph(), self.cells)
            case n.Values():
                add = self.cells.add
                columns = {
                    name: column(add(key) if (key := row[i]) else UNBOUND for row in node.rows)
                    for i, name in enumerate(node.columns)
                }
                return Table(columns, len(node.rows))
            case n.Closure():
                return closed(node, self.rows(node.step, unit()), seed, self.graph, self.cells)
            case n.Group():
                return grouped(node, self.rows(node.source, self._keys(node, seed)), self.cells)
        assert isinstance(node, n.Select)
        return selected(node, self.rows(node.source, unit()), self.cells)

    def _keys(self, node: n.Group, seed: Rows) -> Rows:
        """Return the only keys whose groups are wanted, if the seed has one column of them."""
        for name, own in node.by.items():
            ids = fixed(seed, name)
            safe = own in node.source.certain and own not in node.source.sensitive
            if safe and ids is not None and (self.cells.identities(ids) == ids).all():
                return Table({own: ids}, len(ids))
        return unit()

    def _numbered(self, table: Rows) -> tuple[Rows, str]:
        name = f"?{next(self._numbers)}"
        return Table(
            {**table.columns, name: np.arange(table.size, dtype=np.int32)}, table.size
        ), name

    def _join(self, node: n.Join, seed: Rows) -> Rows:
        number = ""
        if node.sensitive and seed.columns:
            seed, number = self._numbered(seed)
        table, siblings = seed, set[str]()
        for part in node.inputs:
            table = self._beside(part, table, siblings, seed)
            siblings.update(part.columns)
        return without(table, {number}).distinct() if number else table

    def _beside(self, part: n.Node, table: Rows, siblings: set[str], seed: Rows) -> Rows:
        """Join a part with a table that grew from a numbered seed, by binding `siblings`."""
        if part.sensitive.isdisjoint(siblings) or not table.size:
            return self.rows(part, table)
        return join(table, self.rows(part, seed), self.cells)

    def _optional(self, node: n.Optional, seed: Rows) -> Rows:
        outer = ""
        if node.pattern.sensitive and seed.columns:
            seed, outer = self._numbered(seed)
        left, number = self._numbered(self.rows(node.source, seed))
        both = self._beside(node.pattern, left, set(node.source.columns), seed)
        both = self.scalars.kept(both, node.conditions)
        alone = np.ones(left.size, np.bool_)
        alone[cells_of(both, number)] = False
        return without(stacked([both, left.where(alone)]), {number, outer}).distinct()

    def _exists(self, pattern: n.Node, table: Rows) -> Mask:
        """Run a pattern once, on the different rows of the variables that it uses."""
        used = n.variables([pattern])
        table = table.select(name for name in table.columns if name in used)
        firsts, numbers = classes(list(table.columns.values()), table.size)
        seed, number = self._numbered(table.take(firsts))
        found = np.zeros(seed.size, np.bool_)
        found[cells_of(self.rows(pattern, seed), number)] = True
        return found[numbers]


class TreePlan:
    """`graph` gives the exported triples, and is called only if the expression needs them."""

    def __init__(
        self, expression: Expression, context: Context, graph: Callable[[], Graph]
    ) -> None:
        lowered = Lowering(expression, context)
        narrow(lowered.root, lowered.private, context)
        self.context, self.graph, self.root = context, graph, lowered.root
        self.columns, self.ordered, self.reason = lowered.columns, lowered.ordered, self.root.reason
        if any(isinstance(node, n.Triple) for node in n.descendants(self.root)):
            # Its keys must be in the dictionary before a run takes any of them for new.
            graph()

    def takes_strings(self, column: str) -> bool:
        return _takes_strings(self.root, column)

    def run(self, cells: Cells, arguments: Mapping[str, Column]) -> Rows:
        return picked(Run(cells, self.graph).answer(self.root, arguments), self.columns)

    def explain(self) -> Iterator[str]:
        stack = [(self.root, 0)]
        while stack:
            node, depth = stack.pop()
            if isinstance(node, n.Match):
                pruned = node.reason and node is not self.root
                lines = [f"pruned: {node.reason}"] if pruned else list(node.matcher.explain())
            else:
                lines = [self._heading(node)]
            yield from ("  " * depth + line for line in lines)
            stack += [(inner, depth + 1) for inner in reversed(node.inputs)]

    def _heading(self, node: n.Node) -> str:
        columns = ", ".join(f"?{name}" for name in node.columns)
        match node:
            case n.Hide():
                return f"project {columns}"
            case n.Triple():
                return "triple " + " ".join(map(self._scalar, node.places))
            case n.Values():
                return f"{len(node.rows):,} given rows of {columns or 'no columns'}"
            case n.Filter() | n.Optional() if node.conditions:
                return (
                    f"{type(node).__name__.lower()} {', '.join(map(self._scalar, node.conditions))}"
                )
            case n.Bind():
                return f"bind ?{node.column} to {self._scalar(node.value)}"
            case n.Closure():
                return f"closure {node.times} of {columns}"
            case n.Group():
                return f"group into {columns}"
            case n.Select():
                keys = ", ".join(f"?{name}" + " descending" * down for name, down in node.keys)
                limit = "" if node.limit is None else f", limit {node.limit}"
                return f"order by {keys}{limit}" + f", offset {node.offset}" * bool(node.offset)
        return type(node).__name__.lower()

    def _scalar(self, scalar: n.Scalar) -> str:
        match scalar:
            case Var(name):
                return f"?{name}"
            case n.Call(function, arguments):
                return f"{function}({', '.join(map(self._scalar, arguments))})"
            case str():
                return scalar
        return "exists"


def _takes_strings(node: n.Node, column: str) -> bool:
    if isinstance(node, n.Match):
        return node.matcher.takes_strings(column)
    if isinstance(node, n.Select | n.Group):
        column = (node.names if isinstance(node, n.Select) else node.by).get(column, column)
    elif isinstance(node, n.Closure):
        column = node.inner[node.columns.index(column)]
    parts = [part for part in node.inputs if column in part.columns and not part.reason]
    found = [_takes_strings(part, column) for part in parts]
    return any(found) if found and isinstance(node, n.Union) else all(found)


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
