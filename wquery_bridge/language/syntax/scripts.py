"""Cutting a script, or what is typed at the console, into queries."""

import re
from collections.abc import Iterable, Iterator

from wquery_bridge.language.query_text import Source

# `do` and `end` are words too, as in `{do}`, `end:1:n` and `$end`.
_MARK = re.compile(
    r"""['"`]|--|(?<![\w$@%.:!^\\])(?:do(?!\w|\s*[-+.,:=\])}>])|end(?!\w|\s*[:.]))"""
)
_CLOSING = {quote: re.compile(rf"(?:[^\\{quote}]|\\.)*{quote}", re.DOTALL) for quote in "'\"`"}
_OPERAND_NEXT = re.compile(r"(?:[{,=]|\b(?:in|union|except|intersect))\s*$")


class Cutter:
    """Gathers lines until they make a query."""

    def __init__(self, file: str | None = None) -> None:
        self._file = file
        self._lines: list[str] = []
        self._read = 0
        self._quote: str | None = None
        self._blocks = 0

    @property
    def is_open(self) -> bool:
        return bool(self._lines)

    def feed(self, line: str) -> Source | None:
        """Take a line, and return the query that it completes."""
        self._read += 1
        line = line.removesuffix("\n").removesuffix("\r")
        if not self._quote and line.startswith("#"):
            if self._lines:
                self._lines.append("")
            return None
        line = self._without_comment(line)
        continued = not self._quote and line.rstrip().endswith("\\")
        self._lines.append(line.rstrip()[:-1] if continued else line)
        return None if continued or self._quote or self._blocks else self.flush()

    def flush(self) -> Source | None:
        """Return what has been gathered, complete or not, unless it is blank."""
        text, first = "\n".join(self._lines), self._read - len(self._lines) + 1
        self._lines, self._quote, self._blocks = [], None, 0
        return Source(text, self._file, first) if text.strip() else None

    def _without_comment(self, line: str) -> str:
        position = 0
        while True:
            if self._quote:
                if not (closing := _CLOSING[self._quote].match(line, position)):
                    return line
                self._quote, position = None, closing.end()
            if not (mark := _MARK.search(line, position)):
                return line
            position = mark.end()
            if mark[0] == "--":
                return line[: mark.start()]
            if mark[0] in _CLOSING:
                self._quote = mark[0]
            elif not _OPERAND_NEXT.search(line, max(0, mark.start() - 20), mark.start()):
                self._blocks = max(0, self._blocks + (1 if mark[0] == "do" else -1))


def queries(lines: Iterable[str], file: str | None = None) -> Iterator[Source]:
    """Cut a script into its queries.

    >>> [query.text for query in queries(["# two queries", "1 -- one", "do", "emit 2 end"])]
    ['1 ', 'do\\nemit 2 end']
    """
    cutter = Cutter(file)
    for line in lines:
        if query := cutter.feed(line):
            yield query
    if query := cutter.flush():
        yield query
