"""SPARQL's functions on strings, and XPath's regular expressions."""

import hashlib
import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from hoot.base.literal import LANG_STRING, Literal
from hoot.match.scalars.numbers import widest
from hoot.values.comparison import Family, Operand

_FLAGS = {"i": re.IGNORECASE, "s": re.DOTALL, "m": re.MULTILINE, "x": 0, "q": 0}
_PIECE = re.compile(r"\\[pP]\{[^}]*\}|\\.|\[(?:\\.|-\[(?:\\.|[^\]])*\]|[^\]])*\]|[$.\s]", re.DOTALL)
_NAME_START, _NAME_PART = r"[\p{L}_:]", r"[\p{L}\p{Nd}\p{M}_:.\-·]"
_XML_CLASSES = {
    r"\i": _NAME_START,
    r"\I": "[^" + _NAME_START[1:],
    r"\c": _NAME_PART,
    r"\C": "[^" + _NAME_PART[1:],
}
_REFERENCE = re.compile(r"\\([\\$])|\$([0-9]+)|[\\$]")


def text(cell: Operand) -> str:
    if cell.family is not Family.STRING and cell.family is not Family.TAGGED:
        raise TypeError("not a string")
    return str(cell.value)


def plain(cell: Operand) -> str:
    if cell.family is not Family.STRING:
        raise TypeError("not a plain string")
    return str(cell.value)


def like(cell: Operand, content: str) -> str:
    """Return the key of a string in the language of another."""
    if cell.family is Family.TAGGED:
        return Literal(content, LANG_STRING, cell.literal.language).key
    return f'"{content}"'


def compatible(a: Operand, b: Operand) -> tuple[str, str]:
    if b.family is Family.TAGGED and a.literal.language.lower() != b.literal.language.lower():
        raise TypeError("different languages")
    return text(a), text(b)


def part(after: bool, a: Operand, b: Operand) -> str:
    whole, sought = compatible(a, b)
    at = whole.find(sought)
    return '""' if at < 0 else like(a, whole[at + len(sought) :] if after else whole[:at])


def concat(*cells: Operand) -> str:
    content = "".join(map(text, cells))
    languages = {cell.family is Family.TAGGED and cell.literal.language.lower() for cell in cells}
    return like(cells[0], content) if len(languages) == 1 else f'"{content}"'


def substr(cell: Operand, *bounds: Operand) -> str:
    if widest(*bounds) is not Family.INTEGER:
        raise TypeError("not an integer")
    start = bounds[0].value - 1
    stop = max(start + bounds[1].value, 0) if bounds[1:] else None
    return like(cell, text(cell)[max(start, 0) : stop])


def digest(algorithm: str, cell: Operand) -> str:
    return f'"{hashlib.new(algorithm, plain(cell).encode(), usedforsecurity=False).hexdigest()}"'


def language_matches(tag: Operand, range: Operand) -> bool:
    have, want = plain(tag).lower(), plain(range).lower()
    return bool(have) if want == "*" else have == want or have.startswith(want + "-")


@lru_cache(256)
def expression(source: str, letters: str = "") -> Any:
    r"""Compile a regular expression of XPath.

    >>> expression(r"^[\p{Lu}-[A]] \d$", "x").search("É1")[0]
    'É1'
    """
    if set(letters) - _FLAGS.keys():
        raise ValueError("unknown flag")
    flags = sum(_FLAGS[flag] for flag in set(letters))
    if "q" in letters:
        return re.compile(re.escape(source), flags)

    def in_python(found: re.Match[str]) -> str:
        piece = found[0]
        if piece == "$" and "m" not in letters:
            # Python's `$` also matches before a last line break.
            return r"\Z"
        if piece.isspace() and "x" in letters:
            return ""
        if piece[0] == "[":
            return piece.replace("-[", "--[") if piece.endswith("]]") else piece
        return _XML_CLASSES.get(piece, piece).replace(r"{Is", r"{In")

    source = _PIECE.sub(in_python, source)
    if not re.search(r"\\[pP]\{|--\[", source):
        return re.compile(source, flags)
    import regex

    try:
        return regex.compile(source, flags | regex.VERSION1)
    except regex.error as error:
        raise ValueError(str(error)) from None


def matches(cell: Operand, pattern: Operand, flags: Operand | None = None) -> bool:
    return bool(expression(plain(pattern), plain(flags) if flags else "").search(text(cell)))


def replace(cell: Operand, pattern: Operand, by: Operand, flags: Operand | None = None) -> str:
    letters = plain(flags) if flags else ""
    sought, template = expression(plain(pattern), letters), plain(by)
    if sought.search(""):
        raise ValueError("the pattern matches the empty string")
    filled = (lambda _: template) if "q" in letters else _filling(template, sought.groups)
    return like(cell, sought.sub(filled, text(cell)))


@lru_cache(256)
def _filling(template: str, groups: int) -> Callable[[Any], str]:
    """Read a replacement, in which `$1` is a group, and `\\` escapes itself and `$`."""
    pieces: list[str | int] = []
    end = 0
    for found in _REFERENCE.finditer(template):
        pieces.append(template[end : found.start()])
        end = found.end()
        if found[1]:
            pieces.append(found[1])
        elif digits := found[2]:
            while len(digits) > 1 and int(digits) > groups:
                digits, end = digits[:-1], end - 1
            pieces.append(int(digits) if int(digits) <= groups else "")
        else:
            raise ValueError("a stray $ or backslash")
    pieces.append(template[end:])
    return lambda match: "".join(p if isinstance(p, str) else match[p] or "" for p in pieces)
