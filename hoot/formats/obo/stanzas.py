"""The lines of an OBO file: stanzas of tags with values, escapes, modifiers and comments.

rdflib has no reader for OBO, and with a line for each clause the format needs no grammar.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from hoot.base.errors import HootError, Place

Modifiers = tuple[tuple[str, str], ...]
# The line, the tag, the value with its escapes, and the trailing modifiers.
Clause = tuple[int, str, str, Modifiers]

_STRING = r'"((?:[^"\\]++|\\.)*+)"'
_MODIFIER = rf'\s*([^\s=,{{}}"]+)\s*=\s*(?:{_STRING}|([^\s,{{}}"]+))\s*,?'
_HEADER = re.compile(r"\[\s*(\w+)\s*\]\s*(?:!.*)?")
_TAG = re.compile(r"[^\s:\[\]\"]+")
_PIECE = re.compile(
    rf'\\.|"(?:[^"\\]++|\\.)*+"|(?<!\S)!|(?P<set>\{{(?:{_MODIFIER})++\}}\s*(?:!.*)?$)'
)
_ESCAPES = {"n": "\n", "t": "\t", "W": " "}
_ESCAPE = re.compile(r"\\(.)")
_WORD = re.compile(rf"{_STRING}|((?:[^\s\\]++|\\.)++)")
_QUOTATION = re.compile(rf"{_STRING}(.*)")
_CITATION = re.compile(r"([^\[]*+)(?:\[(.*)\])?")
_DESCRIBED = re.compile(rf'((?:[^"\\]++|\\.)++){_STRING}')
_XREF = re.compile(r'(?:[^,"\\{]++|\\.|"(?:[^"\\]++|\\.)*+"?|\{[^}]*+\}?)++')
_UNCITED = 'expected a text in straight quotes and its references, as in "text" []'


class Stanza(NamedTuple):
    """The header is the stanza whose `kind` is empty."""

    kind: str
    line: int
    clauses: list[Clause]


def stanzas(text: str, file: str | None) -> Iterator[Stanza]:
    stanza = Stanza("", 1, [])
    tags: set[str] = set()
    lines = enumerate(text.split("\n"), 1)
    is_folded = "\\\n" in text or text.endswith("\\")
    for number, line in lines:
        if not line:
            continue
        while is_folded and line.endswith("\\") and (len(line) - len(line.rstrip("\\"))) % 2:
            line = line[:-1] + next(lines, (0, ""))[1]
        tag, colon, value = line.partition(":")
        if tag not in tags or not colon:
            line, tag = line.strip(), tag.strip()
            if not line or line[0] == "!":
                continue
            if header := _HEADER.fullmatch(line):
                yield stanza
                stanza = Stanza(header[1], number, [])
                continue
            if not colon or not _TAG.fullmatch(tag):
                message = "expected `tag: value`, or the start of a stanza such as [Term]"
                raise HootError(message, Place(file, number, 1), line)
            tags.add(tag)
        modifiers: Modifiers = ()
        if "!" in value or "{" in value:
            value, modifiers = _trimmed(value)
        stanza.clauses.append((number, tag, value.strip(), modifiers))
    yield stanza


def _trimmed(value: str) -> tuple[str, Modifiers]:
    """Take the comment and the modifiers off a value."""
    head, comment, _ = value.partition(" !")
    if comment and '"' not in head and "{" not in head and "\\" not in head:
        return head, ()
    for piece in _PIECE.finditer(value):
        if piece["set"]:
            found, at = [], piece.start() + 1
            while modifier := re.compile(_MODIFIER).match(value, at):
                found.append((modifier[1], unescape(modifier[3] or modifier[2])))
                at = modifier.end()
            return value[: piece.start()], tuple(found)
        if piece[0] == "!":
            return value[: piece.start()], ()
    return value, ()


def unescape(text: str) -> str:
    return _ESCAPE.sub(lambda m: _ESCAPES.get(m[1], m[1]), text) if "\\" in text else text


def words(value: str) -> list[str]:
    """Split a value at spaces. A quoted string is one word, and keeps its quotes."""
    if '"' not in value and "\\" not in value:
        return value.split()
    found = []
    for string, word in _WORD.findall(value):
        if word.startswith('"'):
            raise ValueError("a quoted string is not closed")
        found.append(unescape(word or f'"{string}"'))
    return found


class Reference(NamedTuple):
    id: str
    description: str | None
    modifiers: Modifiers


def reference(text: str) -> Reference:
    """Split an xref.

    >>> reference('DB:7 "house cat"')
    Reference(id='DB:7', description='house cat', modifiers=())
    """
    modifiers: Modifiers = ()
    if "{" in text:
        text, modifiers = _trimmed(text)
    if described := '"' in text and _DESCRIBED.fullmatch(text.strip()):
        return Reference(unescape(described[1].strip()), unescape(described[2]), modifiers)
    return Reference(unescape(text.strip()), None, modifiers)


def quotation(value: str) -> tuple[str, str]:
    """Split a definition or a synonym into its text and its citation."""
    if value[:1] == '"' and "\\" not in value:
        text, quote, rest = value[1:].partition('"')
        if quote:
            return text, rest
    if not (parts := _QUOTATION.fullmatch(value)):
        raise ValueError(_UNCITED)
    return unescape(parts[1]), parts[2]


def citation(text: str) -> tuple[list[str], list[Reference]]:
    """Split what follows a quoted text into words and references.

    >>> citation(" EXACT layperson []")
    (['EXACT', 'layperson'], [])
    """
    if not (parts := _CITATION.fullmatch(text)):
        raise ValueError(_UNCITED)
    references = [reference(x) for x in _XREF.findall(parts[2] or "") if not x.isspace()]
    return [*map(unescape, parts[1].split())], references
