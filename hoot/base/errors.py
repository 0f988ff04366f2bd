"""Errors that input can cause, the places that they point to, and text made fit to be shown."""

import io
import re
from collections.abc import Iterable
from typing import TextIO, cast

from attrs import frozen

# Controls, line separators, what reorders text, and what neither UTF-8 nor XML can hold.
_UNSEEN = re.compile(
    "[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]",
)


def printable(text: str, keep: str = "") -> str:
    r"""Spell out the characters that a terminal would obey, but for those to `keep`.

    >>> print(printable("red\x1b[31m"))
    red\u001B[31m
    """
    return _UNSEEN.sub(lambda c: c[0] if c[0] in keep else f"\\u{ord(c[0]):04X}", text)


def guarded(out: TextIO) -> TextIO:
    """Return a stream that a terminal will not obey. A file or a pipe gets the text as it is."""
    return cast(TextIO, _Guarded(out)) if isinstance(out, io.IOBase) and out.isatty() else out


class _Guarded(io.TextIOBase):
    def __init__(self, out: TextIO) -> None:
        self._out = out

    def write(self, text: str) -> int:
        self._out.write(printable(text.replace("\r\n", "\n"), keep="\n\t"))
        return len(text)

    def flush(self) -> None:
        if not self._out.closed:
            self._out.flush()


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
        # Comparing costs microseconds a name; a typo seldom spoils both ends of one.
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
