"""The body of a rule as tests and links on its nodes, and the rows that a change adds to it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence, Set
from functools import cached_property
from typing import NamedTuple

import numpy as np
from attrs import frozen

from hoot.abox.abox import ABox
from hoot.base.literal import Literal
from hoot.columns.arrays import EMPTY, Column, distinct
from hoot.columns.relation import Relation
from hoot.columns.table import Table
from hoot.match.bodies import Change, Test, is_trivial, newly_passing, passes
from hoot.match.cells import UNBOUND, Cells
from hoot.match.rows import Rows
from hoot.match.scalars.calls import Call
from hoot.syntax.conditions import Apply, Condition, Var, within
from hoot.syntax.raw import Role


class Edge(NamedTuple):
    source: str
    role: Role
    target: str


@frozen(eq=False, slots=False)
class Body:
    """Nodes are named by strings. Each of the `steps` computes a node, or else is a condition.

    In a step, an object is the `Var` of a node that tests for it.
    """

    tests: Sequence[tuple[str, Test]]
    edges: Sequence[Edge]
    steps: Sequence[tuple[Var | None, Condition]]

    @cached_property
    def tests_of(self) -> dict[str, list[Test]]:
        found: defaultdict[str, list[Test]] = defaultdict(list)
        for node, test in self.tests:
            found[node].append(test)
        return dict(found)

    @cached_property
    def reads(self) -> list[set[str]]:
        """The nodes that each step needs."""
        return [{p.name for p in within(c) if isinstance(p, Var)} for _, c in self.steps]

    def new_rows(self, change: Change, cells: Cells, wanted: Set[str]) -> Iterator[Rows]:
        """Yield the `wanted` nodes of matches, among them all that a change has brought."""
        abox = change.abox
        if not all(len(abox.links(edge.role)) for edge in self.edges):
            return
        seeds = [(edge, change.links(edge.role)) for edge in self.edges]
        # If all the links of a feature are new, every match has a new one.
        whole = [seed for seed in seeds if len(seed[1]) == len(abox.links(seed[0].role))]
        for edge, links in [min(whole, key=lambda seed: len(seed[1]))] if whole else seeds:
            if len(links):
                others = [other for other in self.edges if other is not edge]
                yield self._joined(_rows_of(edge, links), others, cells, wanted)
        for node, test in () if whole else self.tests:
            if len(nodes := newly_passing(change, test)):
                yield self._joined(Table({node: nodes}, len(nodes)), [*self.edges], cells, wanted)

    def _joined(self, table: Rows, edges: list[Edge], cells: Cells, wanted: Set[str]) -> Rows:
        """Test, compute and forget as early as can be, and follow the link that fans out least."""
        abox, untested = cells.abox, dict(self.tests_of)
        steps = list(range(len(self.steps)))
        while True:
            for node in [node for node in untested if node in table.columns]:
                for test in untested.pop(node):
                    if not is_trivial(abox, test):
                        table = table.where(passes(abox, test, table.columns[node]))
            for step in list(steps):
                if table.size and self.reads[step] <= table.columns.keys():
                    table = computed(table, *self.steps[step], cells)
                    steps.remove(step)
            if not table.size:
                return Table(dict.fromkeys(wanted, EMPTY), 0)
            if not edges and not untested:
                return table
            needed = {*wanted, *(end for edge in edges for end in edge[::2])}
            needed.update(*(self.reads[step] for step in steps))
            if not needed.issuperset(table.columns):
                table = table.select(node for node in table.columns if node in needed)
                table = table.distinct() if len(table.columns) < 3 else table
            if near := [e for e in edges if e.source in table.columns or e.target in table.columns]:
                edges.remove(edge := min(near, key=lambda edge: _fan_out(abox, edge, table)))
                table = _followed(abox, table, edge)
            elif edges:
                edge = min(edges, key=lambda edge: len(abox.links(edge.role)))
                table = table.times(edge.source, abox.links(edge.role).sources())
            else:
                node, objects = next(iter(untested)), abox.objects()
                table = table.times(node, objects[passes(abox, untested[node][0], objects)])


def computed(table: Rows, target: Var | None, condition: Condition, cells: Cells) -> Rows:
    """Return the rows that meet a condition, or with a `target`, those rows with its value."""
    from hoot.match.scalars.calculator import Scalars

    scalars = Scalars(cells, lambda pattern, rows: np.zeros(rows.size, np.bool_))
    if target is None:
        return scalars.kept(table, [_scalar(condition)])
    values = scalars.column(_scalar(condition), table)
    return Table({**table.columns, target.name: values}, table.size).where(values != UNBOUND)


def _scalar(condition: Condition) -> Var | Call | str:
    if isinstance(condition, Apply):
        return Call(condition.function, list(map(_scalar, condition.arguments)))
    assert isinstance(condition, Var | Literal)
    return condition if isinstance(condition, Var) else condition.key


def _rows_of(edge: Edge, links: Relation) -> Rows:
    sources, targets = links.pairs()
    table = Table({edge.source: sources, edge.target: targets}, len(sources))
    return table.where(sources == targets) if edge.source == edge.target else table


def _fan_out(abox: ABox, edge: Edge, table: Rows) -> float:
    if edge.source in table.columns and edge.target in table.columns:
        return 0
    links = abox.links(edge.role if edge.source in table.columns else edge.role.reversed())
    return len(links) / links.source_count


def _followed(abox: ABox, table: Rows, edge: Edge) -> Rows:
    links, columns = abox.links(edge.role), table.columns
    if edge.target not in columns:
        rows, targets = links.follow(columns[edge.source])
        return table.extend(rows, edge.target, targets)
    if edge.source in columns and not len(abox.canonical):
        return table.where(links.has(columns[edge.source], columns[edge.target]))
    # Another link may write the same value in another form.
    owners: Column = np.arange(table.size)
    forms = columns[edge.target]
    if len(abox.canonical):
        owners, forms = abox.in_every_form(forms)
    if edge.source in columns:
        return table.take(distinct(owners[links.has(columns[edge.source][owners], forms)]))
    rows, sources = links.way(True).follow(forms)
    return table.extend(owners[rows], edge.source, sources)
