"""`Answers` and `Report`: what a query and a check give to a program."""

from collections.abc import Iterator
from typing import Any, TextIO

from attrs import frozen

from hoot.base.errors import HootError, suggestion
from hoot.base.findings import Verdict
from hoot.kb.terms import NormalForms
from hoot.query.solutions import Cell, Solutions


class Answers:
    """Rows, each a tuple with a cell for each of the `columns`. In SPARQL they may repeat.

    A cell is an `Object`, a Python value, a `Literal` where Python has no exact type, a
    frozenset, or None if it is unbound. If the TBox rules the query out there are no rows, and
    `reason` says why. `warnings` say why the answers may not be all that were meant.
    """

    FORMATS: tuple[str, ...] = (
        "text",
        "table",
        "csv",
        "safe-csv",
        "tsv",
        "json",
        "rdfxml",
        "turtle",
    )
    FORMATS += ("xml", "ntriples", "jsonld")

    def __init__(self, solutions: Solutions) -> None:
        self._solutions = solutions
        self.warnings = solutions.warnings

    @property
    def columns(self) -> tuple[str, ...]:
        return self._solutions.columns

    @property
    def reason(self) -> str | None:
        return self._solutions.plan.reason

    @property
    def forms(self) -> NormalForms:
        """The normal forms of a psi-term query, which are what the TBox alone can answer."""
        return NormalForms(self._solutions.forms())

    def explain(self) -> str:
        """Return the normal form, the features that the TBox made needless, and the plan."""
        return "\n".join(self._solutions.plan.explain())

    def write(self, out: TextIO, format: str = "text") -> None:
        """Write the rows as `hoot query` does, in one of `FORMATS`."""
        from hoot.output.results import write_answers

        if format not in self.FORMATS:
            raise HootError(f"unknown format {format}{suggestion(format, self.FORMATS)}")
        with self._solutions.context.index.abox.dictionary.suspected():
            write_answers(self._solutions, format, out)

    def to_pandas(self) -> Any:
        """Return the rows as a pandas DataFrame, in which an unbound cell is null."""
        from hoot.output.frames import to_pandas

        return to_pandas(self._solutions)

    def to_polars(self) -> Any:
        """Return the rows as a Polars DataFrame, in which an unbound cell is null."""
        from hoot.output.frames import to_polars

        return to_polars(self._solutions)

    def _repr_html_(self) -> str:
        from hoot.output.html.notebook import answers_html

        return answers_html(self._solutions)

    def __len__(self) -> int:
        return self._solutions.table.size

    def __iter__(self) -> Iterator[tuple[Cell, ...]]:
        return iter(self._solutions)

    def __repr__(self) -> str:
        return f"<Answers: {len(self):,} rows of {', '.join(self.columns) or 'no columns'}>"


def solutions_of(answers: Answers) -> Solutions:
    return answers._solutions


@frozen(repr=False)
class Report(Verdict):
    """The verdict on a knowledge base, with its findings and whatever made it incomplete."""

    def __str__(self) -> str:
        from hoot.output.report_text import report_lines

        return "\n".join(report_lines(self))

    def __repr__(self) -> str:
        from hoot.output.report_text import verdict

        return f"<Report, {verdict(self)}>"

    def _repr_html_(self) -> str:
        from hoot.output.html.notebook import report_html

        return report_html(self)
