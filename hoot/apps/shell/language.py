"""What the shell asks of a language."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple, Protocol

from hoot.kb.answers import Answers


class Reply(NamedTuple):
    """Something to show: answers, which the shell cuts and formats, or finished text.

    `total` is the number of rows, if the text holds only the first ones.
    """

    body: Answers | str
    total: int | None = None


class Completion(NamedTuple):
    """`text` replaces the `length` characters before the cursor. `note` is shown beside it."""

    text: str
    length: int
    note: str = ""


class Language(Protocol):
    """A language of `hoot shell`, over one knowledge base. Bad input raises `HootError`."""

    @property
    def formats(self) -> Sequence[str]:
        """The formats of its results. The first is the default."""

    @property
    def tokens(self) -> re.Pattern[str]:
        """What to highlight, in groups named comment, string, number, tag, keyword or feature."""

    def is_complete(self, text: str) -> bool:
        """Say whether to run some lines, and not wait for another."""

    def completions(self, before: str) -> Iterable[Completion]:
        """Return what could end the word at the cursor, best first, given the text before it."""

    def run(self, text: str, format: str, limit: int | None) -> Iterable[Reply]:
        """Answer a query or make a change. Text has at most `limit` rows, in `format`."""

    def explain(self, text: str) -> str:
        """Return the plan of a query, changing nothing."""

    def sparql(self, text: str) -> str:
        """Return a query as SPARQL."""
