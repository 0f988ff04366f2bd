"""Evaluating the algebra on the index."""

from collections.abc import Iterator, Mapping
from typing import Protocol

import numpy as np

from hoot.base.columns import EMPTY, Column
from hoot.base.errors import HootError, suggestion
from hoot.query import algebra
from hoot.query.context import Context
from hoot.query.matching import Matcher
from hoot.query.pattern import columns_of
from hoot.query.steps import Locals
from hoot.query.table import Table
from hoot.syntax.parser import parse_terms
from hoot.syntax.raw import RawTerm


class Plan(Protocol):
    """An expression, ready to run. `reason` says why it can have no rows, if the TBox shows it."""

    @property
    def columns(self) -> list[str]: ...
    @property
    def reason(self) -> str | None: ...
    def takes_strings(self, column: str) -> bool: ...
    def run(self, locals: Locals, arguments: Mapping[str, Column]) -> Table[str]: ...
    def explain(self) -> Iterator[str]: ...


def plan(expression: algebra.Expression, context: Context) -> Plan:
    order, stack = [], [expression]
    while stack:
        order.append(part := stack.pop())
        if isinstance(part, algebra.Join):
            stack += part.left, part.right
        elif isinstance(part, algebra.Project):
            stack.append(part.source)
    plans: list[Plan] = []
    for part in reversed(order):
        match part:
            case algebra.Match():
                plans.append(_match(part, context))
            case algebra.Join():
                right, left = plans.pop(), plans.pop()
                columns = list(dict.fromkeys(left.columns + right.columns))
                plans.append(_Operation(context, [left, right], columns))
            case algebra.Project():
                for name in part.columns:
                    require_column(name, plans[-1].columns)
                plans.append(_Operation(context, [plans.pop()], list(part.columns)))
            case _:
                raise HootError(f"a query is text or an expression, not a {type(part).__name__}")
    return plans[0]


def _match(match: algebra.Match, context: Context) -> Matcher:
    try:
        terms = parse_terms(match.terms, context.normaliser.vocabulary.prefixes)
        return plan_terms(terms, context, match.stored)
    except HootError as error:
        raise error.within(match.terms) from None


def plan_terms(terms: list[RawTerm], context: Context, stored: bool) -> Matcher:
    if len(terms) == 1 and not terms[0].tag and not columns_of(terms):
        # `person(age -> 30)` can only mean to ask for such persons.
        terms[0].tag = "?X"
    return Matcher(terms, context, stored)


def require_column(name: str, columns: list[str]) -> None:
    if name not in columns:
        raise HootError(f"the query has no tag ?{name}{suggestion(name, columns)}")


class _Operation:
    """The join of two inputs, or the projection of one."""

    def __init__(self, context: Context, inputs: list[Plan], columns: list[str]) -> None:
        self.abox = context.index.abox
        self.inputs = inputs
        self.columns = columns
        self.reason = inputs[0].reason or inputs[-1].reason

    def takes_strings(self, column: str) -> bool:
        return all(
            part.takes_strings(column)
            for part, seen, _ in self._parts([column])
            if seen and not isinstance(part, _Operation)
        )

    def run(self, locals: Locals, arguments: Mapping[str, Column]) -> Table[str]:
        if self.reason:
            return Table(dict.fromkeys(self.columns, EMPTY), 0)
        tables: list[Table[str]] = []
        for part, seen, _ in reversed(list(self._parts(list(arguments)))):
            if not isinstance(part, _Operation):
                tables.append(part.run(locals, {name: arguments[name] for name in seen}))
            elif len(part.inputs) == 1:
                tables.append(tables.pop().select(part.columns).distinct())
            else:
                tables.append(self._join(tables.pop(), tables.pop()))
        return tables[0]

    def explain(self) -> Iterator[str]:
        for part, _, depth in self._parts([]):
            if not isinstance(part, _Operation):
                lines = list(part.explain())
            elif len(part.inputs) == 1:
                lines = ["project " + ", ".join(f"?{name}" for name in part.columns)]
            else:
                lines = ["join"]
            yield from ("  " * depth + line for line in lines)

    def _parts(self, columns: list[str]) -> Iterator[tuple[Plan, list[str], int]]:
        """Yield each plan before its inputs, with which of `columns` come from it and its depth."""
        stack: list[tuple[Plan, list[str], int]] = [(self, columns, 0)]
        while stack:
            part, names, depth = stack.pop()
            names = [name for name in names if name in part.columns]
            yield part, names, depth
            if isinstance(part, _Operation):
                stack += [(inner, names, depth + 1) for inner in reversed(part.inputs)]

    def _join(self, left: Table[str], right: Table[str]) -> Table[str]:
        """Join by value. Where the sides write a value differently, the left one is kept."""
        mine, theirs = self._by_value(left).matches(self._by_value(right))
        joined = Table({**right.take(theirs).columns, **left.take(mine).columns}, len(mine))
        return joined.distinct() if len(self.abox.canonical) else joined

    def _by_value(self, table: Table[str]) -> Table[str]:
        if not len(self.abox.canonical):
            return table
        columns = {
            name: np.where(ids < 0, ids, self.abox.identities(np.maximum(ids, 0)))
            for name, ids in table.columns.items()
        }
        return Table(columns, table.size)
