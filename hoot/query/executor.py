"""Evaluating the algebra on the index."""

from collections.abc import Iterator, Mapping
from typing import Protocol

from attrs import frozen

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
    def run(self, locals: Locals, arguments: Mapping[str, Column]) -> Table[str]: ...
    def explain(self) -> Iterator[str]: ...


def plan(expression: algebra.Expression, context: Context) -> Plan:
    match expression:
        case algebra.Match(text):
            try:
                terms = parse_terms(text, context.normaliser.vocabulary.prefixes)
                return plan_terms(terms, context, expression.stored)
            except HootError as error:
                raise error.within(text) from None
        case algebra.Join(left, right):
            return _Joined(plan(left, context), plan(right, context))
        case algebra.Project(source, columns):
            inner = plan(source, context)
            for name in columns:
                require_column(name, inner.columns)
            return _Projected(inner, list(columns))
    raise HootError(f"a query is text or an expression, not a {type(expression).__name__}")


def plan_terms(terms: list[RawTerm], context: Context, stored: bool) -> Matcher:
    if len(terms) == 1 and not terms[0].tag and not columns_of(terms):
        # `person(age -> 30)` can only mean to ask for such persons.
        terms[0].tag = "?X"
    return Matcher(terms, context, stored)


def require_column(name: str, columns: list[str]) -> None:
    if name not in columns:
        raise HootError(f"the query has no tag ?{name}{suggestion(name, columns)}")


@frozen
class _Joined:
    left: Plan
    right: Plan

    @property
    def columns(self) -> list[str]:
        return list(dict.fromkeys(self.left.columns + self.right.columns))

    @property
    def reason(self) -> str | None:
        return self.left.reason or self.right.reason

    def run(self, locals: Locals, arguments: Mapping[str, Column]) -> Table[str]:
        if self.reason:
            return Table(dict.fromkeys(self.columns, EMPTY), 0)
        left, right = (
            side.run(locals, {name: v for name, v in arguments.items() if name in side.columns})
            for side in (self.left, self.right)
        )
        return left.join(right)

    def explain(self) -> Iterator[str]:
        yield "join"
        yield from (f"  {line}" for side in (self.left, self.right) for line in side.explain())


@frozen
class _Projected:
    source: Plan
    columns: list[str]

    @property
    def reason(self) -> str | None:
        return self.source.reason

    def run(self, locals: Locals, arguments: Mapping[str, Column]) -> Table[str]:
        return self.source.run(locals, arguments).select(self.columns).distinct()

    def explain(self) -> Iterator[str]:
        yield "project " + ", ".join(f"?{name}" for name in self.columns)
        yield from (f"  {line}" for line in self.source.explain())
