"""From a query to a plan. Psi-terms in text need none of the algebra, which is slow to import."""

from collections.abc import Iterator, Mapping
from typing import Protocol

from hoot.base.errors import HootError, suggestion
from hoot.columns.arrays import Column
from hoot.columns.table import Table
from hoot.match.cells import Cells
from hoot.match.context import Context
from hoot.match.matcher import Matcher
from hoot.match.pattern import columns_of
from hoot.syntax.parser import parse_terms
from hoot.syntax.raw import RawTerm


class Outline(Protocol):
    """What is known of a query. `reason` says why it can have no rows, if the TBox shows it."""

    @property
    def columns(self) -> list[str]: ...
    @property
    def reason(self) -> str | None: ...
    @property
    def ordered(self) -> bool: ...
    def explain(self) -> Iterator[str]: ...


class Plan(Outline, Protocol):
    """A query, ready to run."""

    def takes_strings(self, column: str) -> bool: ...
    def run(self, cells: Cells, arguments: Mapping[str, Column]) -> Table[str]: ...


def plan_text(text: str, context: Context, stored: bool) -> Matcher:
    terms = parsed(text, context)
    try:
        return plan_terms(terms, context, stored)
    except HootError as error:
        raise error.within(text) from None


def plan_terms(terms: list[RawTerm], context: Context, stored: bool) -> Matcher:
    return Matcher(asked(terms), context, stored)


def parsed(text: str, context: Context) -> list[RawTerm]:
    try:
        return parse_terms(text, context.normaliser.vocabulary.prefixes)
    except HootError as error:
        raise error.within(text) from None


def asked(terms: list[RawTerm]) -> list[RawTerm]:
    if len(terms) == 1 and not terms[0].tag and not columns_of(terms):
        # `person(age -> 30)` can only mean to ask for such persons.
        terms[0].tag = "?X"
    return terms


def require_column(name: str, columns: list[str]) -> None:
    if name not in columns:
        raise HootError(f"the query has no tag ?{name}{suggestion(name, columns)}")
