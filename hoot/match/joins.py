"""Running the steps of a plan, and joining in another way where a step would multiply the rows.

A plan is made from averages, which hide a node with very many links. So each step is watched. If it
would give more rows than it was given and has links, the rest of its part of the pattern is matched
branch by branch: see `_Branches`.

A `!` tag is then looked for only once for each node that leads to it. Where the pattern has a
cycle, each row goes round it in the direction with fewer links.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import takewhile

import numpy as np

from hoot.abox.closure import Closure, Reach, Unlisted
from hoot.base.errors import HootError
from hoot.columns.arrays import EMPTY, Crowded, TooManyRows, among, concat, expecting_rows, groups
from hoot.columns.graph import reachable
from hoot.columns.table import Table, row_keys
from hoot.match.pattern import Variable
from hoot.match.steps import Follow, Forget, Require, Rows, Scan, Setting, Step, Test

# A step may always make so many rows.
CROWD = 2**16
# Branches are matched by recursion, so only where no more than so many steps are left.
_STEPS = 200

Condition = Follow | Test | Require
Variables = frozenset[Variable]


class _Refused(Exception):
    """Its arguments are the step and the error."""


def run(steps: Sequence[Step], setting: Setting, name: Callable[[Step], str | None]) -> Rows:
    """Return the rows of a plan. If there are none, columns may be missing."""
    try:
        return _run(steps, setting)
    except _Refused as refused:
        step, error = refused.args
        raise HootError(f"{error.message}, at the step: {name(step)}") from None


def _run(steps: Sequence[Step], setting: Setting) -> Rows:
    table: Rows = Table({}, 1)
    position = 0
    while position < len(steps) and table.size:
        step = steps[position]
        position += 1
        try:
            table = _watched(step, table, setting)
        except Crowded:
            rest = list(takewhile(_goes_on, steps[position:]))
            if not 0 < len(rest) <= _STEPS:
                table = _apply(step, table, setting)
                continue
            if isinstance(step, Follow):
                table = _by_branches(steps[: position - 1], [step, *rest], table, setting)
            else:
                table = _joined(table, _run([step, *rest], setting), step)
            position += len(rest)
    return table


def _goes_on(step: Step) -> bool:
    return isinstance(step, Follow | Test | Require | Forget)


def _watched(step: Step, table: Rows, setting: Setting) -> Rows:
    if table.size > 1 and type(step) is Scan:
        most = CROWD + table.size
    elif table.size > 1 and type(step) is Follow and step.target not in table.columns:
        links = step.links
        most = CROWD + table.size + len(links.links if isinstance(links, Unlisted) else links)
    else:
        return _apply(step, table, setting)
    with expecting_rows(most):
        return _apply(step, table, setting)


def _apply(step: Step, table: Rows, setting: Setting) -> Rows:
    try:
        return step.run(table, setting)
    except TooManyRows as error:
        raise _Refused(step, error) from None


def _joined(table: Rows, other: Rows, step: Step) -> Rows:
    if not other.size:
        return other
    try:
        mine, theirs = table.matches(other)
    except TooManyRows as error:
        raise _Refused(step, error) from None
    return Table({**table.take(mine).columns, **other.take(theirs).columns}, len(mine))


def _by_branches(done: Sequence[Step], steps: list[Step], table: Rows, setting: Setting) -> Rows:
    conditions = [step for step in steps if isinstance(step, Follow | Test | Require)]
    hidden = {variable for step in steps if type(step) is Forget for variable in step.variables}
    kept = (_variables(conditions) | set(table.columns)) - hidden
    return _Branches(setting).match(table, conditions, kept, _values(done))


class _Branches:
    """Matches conditions in whatever order the rows call for.

    A *branch* is a group of unbound variables that links connect. It is matched once for each
    different binding of the variables that it hangs from, and if it returns nothing it only chooses
    rows: a semi-join. A branch that closes a cycle can be entered by several links, and each row
    takes the one that gives it the fewest nodes.

    `linked` are the variables whose values came from a link, as for `Follow.again`.
    """

    def __init__(self, setting: Setting) -> None:
        self.setting = setting

    def match(self, table: Rows, todo: list[Condition], kept: Variables, linked: Variables) -> Rows:
        """Return the different bindings of `kept` that extend a row and meet the conditions."""
        while table.size and (step := next(self._checks(table, todo, linked), None)):
            table = _apply(step, table, self.setting)
            todo, linked = _without(todo, step), linked | _values([step])
        table = _narrowed(table, kept | _variables(todo))
        if not table.size or not todo:
            return table
        branches = sorted(_branches(table, todo), key=lambda b: bool(_unbound(table, b) & kept))
        if len(branches) == 1 and _variables(todo) >= table.columns.keys():
            return self._enter(table, todo, kept, linked)
        # Every branch chooses rows before any adds to them.
        matched = []
        for branch in branches:
            own = _variables(branch)
            stem = _narrowed(table, own)
            found = self.match(stem, branch, (kept & own).union(stem.columns), linked)
            if not found.size or not (table := _agreeing(table, found)).size:
                return Table({}, 0)
            linked |= _values(branch)
            if len(found.columns) > len(stem.columns):
                matched.append((branch, found))
        while True:
            table = _narrowed(table, kept.union(*(found.columns for _, found in matched)))
            if not matched:
                return table
            branch, found = matched.pop(0)
            table = _joined(table, found, branch[0])

    def _checks(self, table: Rows, todo: list[Condition], linked: Variables) -> Iterator[Condition]:
        """Yield the steps that can only take rows away."""
        yield from (s for s in todo if not isinstance(s, Follow) and s.variable in table.columns)
        for step in _ways(table, todo, linked):
            if step.target in table.columns or step.target in self.setting.fixed:
                yield step

    def _enter(
        self, table: Rows, todo: list[Condition], kept: Variables, linked: Variables
    ) -> Rows:
        """Match the one branch that hangs from all the columns."""
        ways = list(_ways(table, todo, linked))
        if len(ways) > 1:
            counts = [way.links.counts(table.columns[way.source]) for way in ways]
            shares = [(ways[k], table.take(rows)) for k, rows in groups(np.argmin(counts, axis=0))]
        elif (found := self._across_closure(table, ways[0], todo, kept, linked)) is not None:
            return found
        else:
            shares = [(ways[0], table)]
        parts = []
        for way, share in shares:
            rows = _apply(way, share, self.setting)
            found = self.match(rows, _without(todo, way), kept, linked | _values([way]))
            parts += [found] if found.size else []
        if len(parts) < 2:
            return parts[0] if parts else Table({}, 0)
        columns = {v: concat(part.columns[v] for part in parts) for v in parts[0].columns}
        return Table(columns, sum(part.size for part in parts)).distinct()

    def _across_closure(
        self, table: Rows, way: Follow, todo: list[Condition], kept: Variables, linked: Variables
    ) -> Rows | None:
        """List none of a closure's pairs if only one of its sides is returned."""
        links, sources = way.links, table.columns[way.source]
        if not isinstance(links, Closure | Reach):
            return None
        if way.source in kept and not kept.isdisjoint(_unbound(table, todo)):
            return None
        if way.again and len(self.setting.index.abox.in_every_form(sources)[0]) > table.size:
            return None
        backwards = links.way(True)
        assert isinstance(backwards, Closure | Reach)
        targets = backwards.sources()
        targets = targets[backwards.counts(targets, sources) > 0]
        beyond = Table({way.target: targets}, len(targets))
        todo, linked = _without(todo, way), linked | _values([way])
        if way.source not in kept:
            return self.match(beyond, todo, kept, linked)
        found = self.match(beyond, todo, frozenset([way.target]), linked)
        return table.where(links.counts(sources, found.columns.get(way.target, EMPTY)) > 0)


def _ways(table: Rows, todo: list[Condition], linked: Variables) -> Iterator[Follow]:
    """Yield a step along each link that has a bound end, from that end."""
    for step in todo:
        if isinstance(step, Follow):
            link = step.link
            again = link.target in linked and link.target is not link.source
            if step.source in table.columns:
                yield Follow(link, step.source, step.target, step.links, again)
            elif step.target in table.columns:
                yield Follow(link, step.target, step.source, step.links.way(True), again)


def _branches(table: Rows, todo: list[Condition]) -> Iterator[list[Condition]]:
    def neighbours(variable: Variable) -> Variables:
        return _unbound(table, [step for step in todo if variable in _variables([step])])

    while todo:
        own = set(reachable(_unbound(table, todo[:1]), neighbours))
        yield [step for step in todo if own & _variables([step])]
        todo = [step for step in todo if not own & _variables([step])]


def _without(todo: list[Condition], done: Condition) -> list[Condition]:
    if isinstance(done, Follow):
        return [step for step in todo if not (isinstance(step, Follow) and step.link is done.link)]
    return [step for step in todo if step is not done]


def _variables(steps: Sequence[Condition]) -> Variables:
    ends = ((s.source, s.target) if isinstance(s, Follow) else (s.variable,) for s in steps)
    return frozenset().union(*ends)


def _unbound(table: Rows, steps: Sequence[Condition]) -> Variables:
    return _variables(steps).difference(table.columns)


def _values(steps: Sequence[Step]) -> Variables:
    return frozenset(step.link.target for step in steps if isinstance(step, Follow))


def _narrowed(table: Rows, variables: Variables) -> Rows:
    names = [variable for variable in table.columns if variable in variables]
    return table if len(names) == len(table.columns) else table.select(names).distinct()


def _agreeing(table: Rows, other: Rows) -> Rows:
    """Return the rows that agree with some row of another table."""
    shared = [v for v in table.columns if v in other.columns]
    keys = row_keys([np.concatenate([table.columns[v], other.columns[v]]) for v in shared])
    return table.where(among(keys[: table.size], np.sort(keys[table.size :])))
