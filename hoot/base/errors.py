"""Errors that input can cause, and the places that they point to."""

from collections.abc import Iterable

from attrs import frozen

from hoot.base.printable import printable


@frozen
class Place:
    """Where something was written. Lines and columns count from 1."""

    file: str | None = None
    line: int | None = None
    column: int | None = None

    def __str__(self) -> str:
        return printable(":".join(str(p) for p in (self.file, self.line, self.column) if p))


NOWHERE = Place()


class HootError(Exception):
    """Input or usage that cannot be understood.

    `excerpt` is the text of the offending line. With a column, it is shown above a caret.
    """

    def __init__(self, message: str, place: Place = NOWHERE, excerpt: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.place = place
        self.excerpt = excerpt

    @property
    def file(self) -> str | None:
        return self.place.file

    @property
    def line(self) -> int | None:
        return self.place.line

    @property
    def column(self) -> int | None:
        return self.place.column

    def within(self, text: str, file: str | None = None) -> "HootError":
        """Complete the error with the file that it is in, and its line of that file's text."""
        lines = text.split("\n")
        if self.excerpt is None and text and self.line and self.line <= len(lines):
            self.excerpt = lines[self.line - 1]
        self.place = Place(self.file or file, self.line, self.column)
        return self

    def __str__(self) -> str:
        text = f"{self.place}: {self.message}" if str(self.place) else self.message
        text = printable(text, keep="\n")
        if self.excerpt is None or self.column is None:
            return text
        start = max(0, self.column - 60)
        shown = "".join(c if c.isprintable() else " " for c in self.excerpt[start : start + 120])
        return f"{text}\n  {shown}\n  {' ' * (self.column - 1 - start)}^"


def nearest(name: str, known: Iterable[str]) -> str | None:
    """Return the known name that `name` most likely misspells, if any is close."""
    from difflib import get_close_matches

    wanted = name.casefold()
    slack = max(3, len(wanted) // 2)
    close = {k.casefold(): k for k in known if abs(len(k) - len(wanted)) <= slack and k != name}
    if len(close) > 20_000:
        # Comparing costs microseconds a name; a slip seldom spoils both ends of one.
        close = {k: v for k, v in close.items() if k[:3] == wanted[:3] or k[-3:] == wanted[-3:]}
    found = get_close_matches(wanted, close, n=1, cutoff=0.7)
    return close[found[0]] if found else None


def suggestion(name: str, known: Iterable[str]) -> str:
    """Return the end of a message about an unknown name.

    >>> "unknown sort profesor" + suggestion("profesor", ["person", "professor"])
    'unknown sort profesor; did you mean professor?'
    """
    found = nearest(name, known)
    return f"; did you mean {found}?" if found else ""
