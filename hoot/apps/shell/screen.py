"""Everything that the shell writes. Text from data is made printable on its way out."""

import io
from typing import TextIO

import numpy as np
from attrs import define, evolve

from hoot.apps.shell.language import Reply
from hoot.base.errors import printable
from hoot.base.findings import InconsistentChange
from hoot.base.wording import plural
from hoot.kb.answers import Answers, solutions_of
from hoot.output.report_text import MOST_ERRORS, finding_lines


@define
class Screen:
    """Results go to `out`, and all else to `err`. `status` is the worst exit status so far."""

    out: TextIO
    err: TextIO
    colour: bool = False
    status: int = 0

    def show(self, text: str) -> None:
        """Write a result, as it is for a program and spelt out for a terminal."""
        if self.out.isatty():
            text = printable(text.replace("\r\n", "\n"), keep="\n\t")
        self.show_styled(text)

    def show_styled(self, text: str) -> None:
        """Write what is printable already, but for its own colours."""
        self.out.write(text if text[-1:] in "\n" else text + "\n")
        self.out.flush()

    def note(self, text: str) -> None:
        self._aside("2", text, "")

    def warn(self, text: str) -> None:
        self._aside("1;33", "warning: ", text)

    def fail(self, label: str, text: str, status: int) -> None:
        self.status = max(self.status, status)
        self._aside("1;31", f"{label}: ", text)

    def refusal(self, refusal: InconsistentChange) -> None:
        for finding in refusal.findings[:MOST_ERRORS]:
            print(*finding_lines(finding, self.colour), sep="\n", file=self.err)
        if (more := len(refusal.findings) - MOST_ERRORS) > 0:
            self.note(f"... and {plural(more, 'more finding')}")
        self.fail("refused", "nothing was changed", 1)

    def reply(self, reply: Reply, format: str, limit: int | None) -> None:
        body, total = reply
        if isinstance(body, Answers):
            for message in body.warnings:
                self.warn(message)
            if body.reason and body.columns:
                return self.fail("inconsistent", body.reason, 1)
            total = len(body)
            _first(body, limit).write(text := io.StringIO(newline=""), format)
            body = text.getvalue()
            if not body:
                self.note("no answers")
        self.show(body)
        if total and limit and total > limit:
            self.note(f"{limit:,} of {total:,} rows shown; `:limit off` shows all")

    def _aside(self, style: str, label: str, text: str) -> None:
        label = printable(label, keep="\n")
        label = f"\x1b[{style}m{label}\x1b[0m" if self.colour else label
        print(label + printable(text, keep="\n"), file=self.err, flush=True)


def _first(answers: Answers, count: int | None) -> Answers:
    """Cut the rows before they are sorted for show, which takes seconds for millions."""
    if count is None or len(answers) <= count:
        return answers
    solutions = solutions_of(answers)
    return Answers(evolve(solutions, table=solutions.table.take(np.arange(count))))
