"""Text from files, made fit to be shown."""

import io
import re
from typing import TextIO, cast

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
