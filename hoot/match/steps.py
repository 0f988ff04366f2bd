"""The steps of a plan. Each takes the table so far and gives the next."""

from collections.abc import Mapping
from typing import cast

import numpy as np
from attrs import evolve, frozen

from hoot.abox.index import Selection, SortIndex
from hoot.base.names import MEMBER
from hoot.columns.arrays import EMPTY, Column, Mask, among, within
from hoot.columns.relation import Relation
from hoot.columns.table import Table
from hoot.match.cells import Cells
from hoot.match.pattern import Condition, Link, Variable
from hoot.syntax.raw import Role

Rows = Table[Variable]

ROW = cast(Variable, "row")

# Up to so many fixed nodes are each tried against every row.
_FEW = 4


@frozen
class Setting:
    """What one run of a plan needs. `fixed` holds the nodes of constants and parameters.

    `given` are the rows that a `Join` brings in, numbered in the column `ROW`.
    """

    index: SortIndex
    fixed: Mapping[Variable, Column]
    cells: Cells
    given: Rows | None = None


@frozen(eq=False)
class Scan:
    """Start from a variable's constants, its sort's slices, or the sources of some links."""

    variable: Variable
    selection: Selection | None = None
    links: Relation | None = None
    feature: str = ""

    def run(self, table: Rows, setting: Setting) -> Rows:
        if self.selection:
            nodes = setting.index.instances(self.selection)
        else:
            nodes = setting.fixed[self.variable] if self.links is None else self.links.sources()
        return table.times(self.variable, nodes)


@frozen(eq=False)
class Join:
    """Bring in the given rows: to start from, or if `variables` are `bound`, to choose by."""

    variables: tuple[Variable, ...]
    bound: bool = False

    def run(self, table: Rows, setting: Setting) -> Rows:
        given = setting.given
        assert given is not None
        if not table.columns:
            return given
        if not self.variables:
            return table.times(ROW, given.columns[ROW])
        if self.bound:
            first = self.variables[0]
            given = given.where(within(given.columns[first], table.columns[first]))
        mine, theirs = table.matches(given)
        return Table({**table.take(mine).columns, **given.take(theirs).columns}, len(mine))


@frozen(eq=False)
class Follow:
    """Go along a link from the end that is bound, or check it if both are.

    With `again`, the link's value came from another link, which may write it in another form.
    """

    link: Link
    source: Variable
    target: Variable
    links: Relation
    again: bool = False

    def run(self, table: Rows, setting: Setting) -> Rows:
        abox, value = setting.index.abox, self.link.target
        if not (self.again and len(abox.canonical)):
            return self._follow(table, setting)
        rows, forms = abox.in_every_form(table.columns[value])
        if len(rows) == table.size:
            return self._follow(table, setting)
        original = evolve(value)
        table = Table({**table.columns, original: table.columns[value]}, table.size)
        table = self._follow(table.extend(rows, value, forms), setting)
        table.columns[value] = table.columns.pop(original)
        return table.distinct()

    def _follow(self, table: Rows, setting: Setting) -> Rows:
        if self.target not in table.columns:
            fixed = setting.fixed.get(self.target)
            if fixed is None or len(fixed) > _FEW:
                rows, targets = self.links.follow(table.columns[self.source])
                table = table.extend(rows, self.target, targets)
                return table if fixed is None else table.where(np.isin(targets, fixed))
            table = table.times(self.target, fixed)
        return table.where(self.links.has(table.columns[self.source], table.columns[self.target]))


@frozen(eq=False)
class Test:
    variable: Variable
    selection: Selection

    def run(self, table: Rows, setting: Setting) -> Rows:
        nodes, known = table.columns[self.variable], len(setting.index.abox.type_of)
        if setting.given is not None and nodes.max() >= known:
            table, nodes = table.where(nodes < known), nodes[nodes < known]
        return table.where(setting.index.test(self.selection, nodes))


@frozen(eq=False)
class Require:
    variable: Variable
    condition: Condition

    def run(self, table: Rows, setting: Setting) -> Rows:
        return table.where(self._met(setting.index, table.columns[self.variable]))

    def _met(self, index: SortIndex, nodes: Column) -> Mask:
        condition = self.condition
        rows, values = index.abox.links(Role(condition.feature)).follow(nodes)
        fitting = index.test(index.select(condition.sort), values)
        met = np.zeros(len(nodes), np.bool_)
        met[rows[fitting]] = True
        if condition.every:
            is_set = condition.feature == MEMBER
            met |= is_set or among(nodes, index.abox.written_as_set(condition.feature))
            met[rows[~fitting]] = False
        if condition.guaranteed:
            met |= index.test(index.select(condition.guaranteed), nodes)
        return met


@frozen(eq=False)
class Collect:
    """Bind a variable to the whole set that a feature holds, or compare it if it is bound."""

    link: Link

    def run(self, table: Rows, setting: Setting) -> Rows:
        link = self.link
        if link.target in setting.fixed:
            # An argument is one object or value, and so never this set.
            return table.take(EMPTY)
        links = setting.index.abox.links(Role(link.feature))
        starts, stops = links.bounds(table.columns[link.source])
        members = links.pairs()[1]
        bounds = zip(starts.tolist(), stops.tolist(), strict=True)
        sets = np.array([setting.cells.add((*members[a:b].tolist(),)) for a, b in bounds], np.int32)
        if link.target in table.columns:
            return table.where(sets == table.columns[link.target])
        return Table({**table.columns, link.target: sets}, table.size)


@frozen(eq=False)
class Forget:
    """Drop columns that no later step needs. Rows can then repeat, unless those were known."""

    variables: tuple[Variable, ...]

    def run(self, table: Rows, setting: Setting) -> Rows:
        table = table.select(name for name in table.columns if name not in self.variables)
        given = setting.given.columns if setting.given else ()
        known = all(v in given or len(setting.fixed.get(v, ())) == 1 for v in self.variables)
        return table if known else table.distinct()


Step = Scan | Join | Follow | Test | Require | Collect | Forget
