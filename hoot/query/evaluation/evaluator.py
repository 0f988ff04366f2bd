"""Running a tree. Each node is given the rows so far, its seed, and returns them extended.

The rows are a set if the cells agree by value, and otherwise a bag.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from copy import copy
from itertools import count

import numpy as np

from hoot.columns.arrays import Column, Mask, column, concat
from hoot.columns.table import Table
from hoot.match.cells import UNBOUND, Cells
from hoot.match.context import Graph
from hoot.match.rows import Rows, cells_of, classes, join, minus, picked, stacked, unit, without
from hoot.match.scalars.calculator import Scalars
from hoot.match.scalars.numbers import number as number_key
from hoot.query.evaluation.scalars import grouped, selected
from hoot.query.evaluation.triple_patterns import closed, fixed, triples
from hoot.query.tree import nodes as n
from hoot.query.tree.join_order import has_product
from hoot.syntax.conditions import Var
from hoot.values.comparison import Family

# The least and the most rows of a batch.
_FIRST_BATCH, _BATCH = 2**10, 2**16
# A closure's step is followed so far from a fixed end, before all its rows are fetched instead.
_LEVELS = 32


class Run:
    def __init__(self, cells: Cells, graph: Callable[[], Graph]) -> None:
        self.cells = cells
        self.graph = graph
        self.scalars = Scalars(cells, self._exists)
        self._numbers = count()
        self._whole: dict[n.Node, Rows] = {}

    def answer(self, node: n.Node, arguments: Mapping[str, Column]) -> Rows:
        """Return the rows that hold the arguments, which are chosen before any slice is."""
        if not arguments:
            return self.rows(node, unit())
        if isinstance(node, n.Select):
            inner = {node.names[name]: ids for name, ids in arguments.items()}
            return selected(node, self.answer(node.source, inner), self.cells)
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
                return self._tidy(stacked([self.rows(part, seed) for part in node.inputs]))
            case n.Optional():
                return self._optional(node, seed)
            case n.Filter() | n.Bind() | n.Hide() | n.Minus():
                return self._after(node, self.rows(node.source, seed))
            case n.InGraph():
                return self._in_graphs(node, seed)
        return join(seed, self._alone(node, seed), self.cells)

    def batches(self, node: n.Node) -> Iterator[Rows]:
        """Yield the rows of a bag in pieces that grow, so that a reader can stop early."""
        if node.reason:
            return
        match node:
            case n.Triple():
                yield from _regrouped(triples(node, unit(), self.graph(), self.cells))
            case n.Union():
                yield from (table for part in node.inputs for table in self.batches(part))
            case n.Join(inputs=[first, *others]):
                for table in self.batches(first):
                    yield from self._extended(table, others, set(first.columns))
            case n.Optional():
                yield from (self._with_optional(node, t, unit()) for t in self.batches(node.source))
            case n.Filter() | n.Bind() | n.Hide() | n.Minus():
                yield from (self._after(node, table) for table in self.batches(node.source))
            case _:
                yield from _regrouped([self.rows(node, unit())])

    def _extended(self, table: Rows, parts: Sequence[n.Node], siblings: set[str]) -> Iterator[Rows]:
        """Join a batch with more parts, and cut it up before a product."""
        for position, part in enumerate(parts):
            if table.size and siblings.isdisjoint(part.columns):
                right, siblings = self._all(part), siblings.union(part.columns)
                size = max(1, _BATCH // max(right.size, 1))
                for start in range(0, table.size if right.size else 0, size):
                    left = table.take(np.arange(start, min(start + size, table.size)))
                    product = join(left, right, self.cells)
                    yield from self._extended(product, parts[position + 1 :], siblings)
                return
            table = self._beside(part, table, siblings, unit())
            siblings = siblings.union(part.columns)
        yield table

    def _tidy(self, table: Rows) -> Rows:
        return table.distinct() if self.cells.by_value else table

    def _all(self, node: n.Node) -> Rows:
        """Return a node's own rows, which are worked out once."""
        if node not in self._whole:
            self._whole[node] = self.rows(node, unit())
        return self._whole[node]

    def _after(self, node: n.Filter | n.Bind | n.Hide | n.Minus, table: Rows) -> Rows:
        """Apply an operator to the rows of its source."""
        if isinstance(node, n.Hide):
            return self._tidy(without(table, node.hidden))
        if isinstance(node, n.Minus):
            return minus(table, self._all(node.pattern), node.shared, self.cells)
        if isinstance(node, n.Filter) or not isinstance(node.source, n.Bind):
            self.scalars.labelled.clear()
        if isinstance(node, n.Filter):
            return self.scalars.kept(table, node.conditions)
        values = self.scalars.column(node.value, table)
        if (outer := table.columns.get(node.column)) is None:
            return Table({**table.columns, node.column: values}, table.size)
        # A test for a pattern has put in the outer row's cell.
        agree = (outer == values) | (np.minimum(outer, values) == UNBOUND)
        columns = {**table.columns, node.column: np.maximum(outer, values)}
        return Table(columns, table.size).where(agree)

    def _alone(self, node: n.Node, seed: Rows) -> Rows:
        """Return a node's own rows, or at least those that agree with the seed."""
        match node:
            case n.Match():
                known = {c: ids for c in node.columns if (ids := fixed(seed, c)) is not None}
                name = min(known, key=lambda name: len(known[name]), default=None)
                if name is not None and node.matcher.gains_from(name, len(known[name])):
                    return node.matcher.run(self.cells, {name: self.cells.nodes(known[name])})
                return self._all(node) if seed.columns else node.matcher.run(self.cells, {})
            case n.Triple():
                return stacked(list(triples(node, seed, self.graph(), self.cells)))
            case n.Values():
                columns = {
                    name: column(self._id(row[i]) for row in node.rows)
                    for i, name in enumerate(node.columns)
                }
                return Table(columns, len(node.rows))
            case n.Closure():
                return closed(node, self._steps(node, seed), seed, self.graph, self.cells)
            case n.Group() if not self.cells.by_value and _counts_product(node):
                total = sum(table.size for table in self.batches(node.source))
                id = self.cells.add(number_key(total, Family.INTEGER))
                return Table(dict.fromkeys(node.columns, column([id])), 1)
            case n.Group():
                return grouped(node, self.rows(node.source, self._keys(node, seed)), self.cells)
        assert isinstance(node, n.Select)
        if seed.columns:
            return self._all(node)
        if node.limit is None or node.keys or self.cells.by_value:
            return selected(node, self.rows(node.source, unit()), self.cells)
        return selected(node, self._enough(node, node.offset + node.limit), self.cells)

    def _id(self, key: str | None) -> int:
        return self.cells.add(key) if key else UNBOUND

    def _enough(self, node: n.Select, wanted: int) -> Rows:
        """Return at least so many rows of an unordered bag, if it has them."""
        found: list[Rows] = []
        size = 0
        for table in self.batches(node.source) if wanted else ():
            found.append(picked(table, list(node.names.values())))
            size += table.size
            if size >= wanted and not node.repeats:
                found = [stacked(found).distinct()]
                size = found[0].size
            if size >= wanted:
                break
        return stacked(found)

    def _steps(self, node: n.Closure, seed: Rows) -> Rows:
        """Return the rows of a closure's step, or only those that a fixed end can reach."""
        step, ends = node.step, [fixed(seed, name) for name in node.columns]
        known = [(len(ids), side, ids) for side, ids in enumerate(ends) if ids is not None]
        is_plain = step.certain >= {*node.inner} and step.sensitive.isdisjoint(node.inner)
        if self.cells.by_value or not known or not is_plain:
            return self._all(step)
        _, side, seen = min(known, key=lambda each: each[:2])
        frontier, found = seen, []
        for _ in range(_LEVELS):
            found.append(self.rows(step, Table({node.inner[side]: frontier}, len(frontier))))
            frontier = np.setdiff1d(cells_of(found[-1], node.inner[1 - side]), seen)
            if not len(frontier) or node.times == "?":
                return stacked(found)
            seen = concat([seen, frontier])
        return self._all(step)

    def _in_graphs(self, node: n.InGraph, seed: Rows) -> Rows:
        whole, place, found = self.graph(), node.graph, []
        wanted = fixed(seed, place.name) if isinstance(place, Var) else column([self._id(place)])
        outer = self.graph, self._whole
        for id in sorted(whole.named.keys() & (whole.named if wanted is None else wanted.tolist())):
            inner = copy(whole.named[id])
            inner.quads, inner.named = whole.quads, whole.named
            self.graph, self._whole = (lambda inner=inner: inner), {}  # type: ignore[misc]
            table = self.rows(node.source, seed)
            if isinstance(place, Var):
                table = join(table, Table({place.name: column([id])}, 1), self.cells)
            found.append(table)
        self.graph, self._whole = outer
        return stacked(found)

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
        if node.sensitive and (seed.columns or seed.size > 1):
            seed, number = self._numbered(seed)
        table, siblings = seed, set[str]()
        for part in node.inputs:
            table = self._beside(part, table, siblings, seed)
            siblings.update(part.columns)
        return self._tidy(without(table, {number})) if number else table

    def _beside(self, part: n.Node, table: Rows, siblings: set[str], seed: Rows) -> Rows:
        """Join a part with a table that grew from a numbered seed, by binding `siblings`."""
        if part.sensitive.isdisjoint(siblings) or not table.size:
            return self.rows(part, table)
        return join(table, self.rows(part, seed) if seed.columns else self._all(part), self.cells)

    def _optional(self, node: n.Optional, seed: Rows) -> Rows:
        outer = ""
        if node.pattern.sensitive and (seed.columns or seed.size > 1):
            seed, outer = self._numbered(seed)
        table = self._with_optional(node, self.rows(node.source, seed), seed)
        return self._tidy(without(table, {outer}))

    def _with_optional(self, node: n.Optional, left: Rows, seed: Rows) -> Rows:
        left, number = self._numbered(left)
        both = self._beside(node.pattern, left, set(node.source.columns), seed)
        both = self.scalars.kept(both, node.conditions)
        alone = np.ones(left.size, np.bool_)
        alone[cells_of(both, number)] = False
        return without(stacked([both, left.where(alone)]), {number})

    def _exists(self, pattern: n.Node, table: Rows) -> Mask:
        """Run a pattern once, on the different rows of the variables that it uses."""
        used = n.variables([pattern])
        table = table.select(name for name in table.columns if name in used)
        firsts, numbers = classes(list(table.columns.values()), table.size)
        seed, number = self._numbered(table.take(firsts))
        found = np.zeros(seed.size, np.bool_)
        found[cells_of(self.rows(pattern, seed), number)] = True
        return found[numbers]


def _counts_product(node: n.Group) -> bool:
    """Say whether a group only counts rows, of which there may be too many to hold."""
    plain = all(each.column is None and not each.distinct for each in node.aggregates.values())
    return plain and not node.by and has_product(node.source)


def _regrouped(tables: Iterable[Rows]) -> Iterator[Rows]:
    """Yield the same rows in a small batch, and then in larger ones."""
    size, waiting = _FIRST_BATCH, []
    for table in tables:
        waiting.append(table)
        if sum(each.size for each in waiting) < size:
            continue
        table, waiting, start = stacked(waiting), [], 0
        while start < table.size:
            stop = min(start + size, table.size)
            yield Table({k: ids[start:stop] for k, ids in table.columns.items()}, stop - start)
            start, size = stop, min(8 * size, _BATCH)
    if waiting:
        yield stacked(waiting)
