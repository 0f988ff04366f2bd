"""Lenient parsing: small faults are mended where the meaning is plain, and else named."""

import os
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any, TypeVar

from hoot.base.errors import HootError
from hoot.base.files.detection import NO_BREAK, QUOTED, with_plain_spaces
from hoot.base.files.source import Source
from hoot.base.findings import Finding

T = TypeVar("T")

_CURLY = "\u2018\u2019\u201a\u201c\u201d\u201e"
_JSON = ("jsonld", "obographs")
_XML = ("xml", "rdfxml", "owlxml")
# What must stay as it is, or else a tag, or the space between two tags that is no element's text.
_MARKUP = re.compile(
    r"(?s)<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:\]\]>|\Z)"
    r"""|(?P<tag><(?:[^<>"']++|"[^"]*+"|'[^']*+')*+>?)(?P<space>\s++(?=<|\Z))?"""
)


def read_mending(read: Callable[..., T], items: Sequence[Any], warnings: list[Finding]) -> T:
    """Call `read` with some sources, and again if no-break spaces were all that was wrong."""
    items = list(items)
    while True:
        try:
            return read(items)
        except HootError as error:
            source = next((s for s in items if _is_in(error, s)), None)
            if not source or not error.line:
                raise
            line, *rest = _lines_from(source, error.line)
            mended = _with_spaces_mended(source) if re.search(NO_BREAK, line) else None
            if not mended:
                # An error with no column comes after JSON was parsed, and so found to be whole.
                is_whole = source.format in _JSON and not error.column
                error.message += _cause(error, line, is_last=not rest and not is_whole)
                raise
            items[items.index(source)] = mended
            message = "no-break spaces stand where the format wants plain ones, and were read so"
            warnings.append(
                Finding("warning", "lenient-parse", message, (), error.file, error.line)
            )


def _is_in(error: HootError, item: object) -> bool:
    return isinstance(item, Source) and item.name == error.file


def _lines_from(source: Source, number: int) -> list[str]:
    """Return a line with its newline, and the next if there is one."""
    try:
        lines = [line.decode() for line in islice(source.stream(), number - 1, number + 1)]
    except HootError:
        return ["\n"]  # The error is about the bytes, and has said so.
    return lines or ["\n"]


def _cause(error: HootError, line: str, is_last: bool) -> str:
    if "curly" in error.message or "cut short" in error.message:
        return ""
    near = line[max(0, error.column - 2) : error.column + 1] if error.column else line
    if any(quote in near for quote in _CURLY):
        return "; note the curly quote, which cannot start or end a string"
    is_file = error.file is not None
    if is_file and is_last and not line.endswith(("\n", ".")):
        return "; the file ends within this line, so it may be cut short"
    if is_file and re.search("(?i)unexpected end", error.message):
        return "; the file may be cut short"
    return ""


def _with_spaces_mended(source: Source) -> Source | None:
    text = source.text()
    if source.format in _XML:
        mended = _MARKUP.sub(_mended_markup, text)
    else:
        mended = _mended_outside(QUOTED, text)
    return source.rewritten(mended) if mended != text else None


def _mended_outside(quoted: str, text: str) -> str:
    return re.sub(f"{quoted}|({NO_BREAK})", lambda found: " " if found[1] else found[0], text)


def _mended_markup(found: re.Match[str]) -> str:
    tag, space = found["tag"], found["space"] or ""
    if not tag:
        return found[0]
    opens = not tag.startswith("</") and not tag.endswith("/>")
    is_text = opens and found.string.startswith(("</", "<![CDATA["), found.end())
    tag = _mended_outside("\"[^\"]*\"|'[^']*'", tag)
    return tag + (space if is_text else with_plain_spaces(space))


def with_excerpt(error: HootError, file: str | None = None) -> HootError:
    """Complete an error with its file, and with its line if the file can be read again."""
    file = error.within("", file).file
    if error.excerpt is None and error.column and file and file != "-" and os.path.isfile(file):
        with suppress(HootError):
            error.within(Source.open(file).text())
    return error
