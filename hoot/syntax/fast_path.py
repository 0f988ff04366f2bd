"""The fast path for ordinary statements, which needs no parser to be built.

It reads exactly what the grammar would, or else declines. It words no errors.

Lark is slow to start, and too slow for bulk data. Generated tests hold the two to one result.
"""

import re

from hoot.base.errors import HootError, Place
from hoot.base.limits import LINK_ALLOWANCE, TERM_DEPTH
from hoot.base.names import TOP
from hoot.syntax.axioms import Declaration
from hoot.syntax.lexicon import (
    ARROW,
    GAP,
    IRI,
    LOCAL,
    NAME,
    POSITION,
    RESERVED,
    TAG_ID,
    VALUE,
    WORD,
    read_identifier,
    read_iri,
)
from hoot.syntax.module import ParseState
from hoot.syntax.raw import Argument, Expression, Named, RawTerm, SetOf


class Declined(Exception):
    """The text is not plain, and is left to the grammar."""


_LONG_LINE = 1024
_GAP = re.compile(GAP)
# One step through a term: a feature, a tag, a sort or a value, and the mark that follows.
# Every part is optional, so there is always a match.
_STEP = re.compile(
    rf"{GAP}(?:(?P<feature>{NAME}|{POSITION}){GAP}{ARROW}{GAP})?+(?P<term>)"
    rf"(?:(?P<tag>[!?]{TAG_ID}|#(?>{IRI}|{TAG_ID}(?::{LOCAL})?|:{LOCAL}))"
    rf"{GAP}(?P<colon>:{GAP})?+)?+"
    rf"(?:(?(tag)(?(colon)|(?!)))(?:(?P<value>{VALUE})|(?P<name>{NAME}|@)){GAP})?+"
    r"(?P<mark>[(){},]?)"
)
_MARK = re.compile(rf"{GAP}([(){{}},]?)")
# These are compiled when they are first used, since a query needs none of them.
_PREFIX = rf"prefix(?=[\s:]){GAP}({WORD})?{GAP}:{GAP}({IRI})"
_SORT = rf"{GAP}({NAME}|@){GAP}"
_FEATURE = rf"{GAP}({NAME}|{POSITION}){GAP}{ARROW}"


def skip(text: str, offset: int) -> int:
    """Return the offset after any white space and comments."""
    match = _GAP.match(text, offset)
    return match.end() if match else offset


def read_statement(source: ParseState) -> bool:
    """Read the statement at the source's offset, or return False and change nothing."""
    try:
        if source.text[source.offset] in "#?!":
            _tagged(source)
        elif not _prefix(source):
            _Declaration(source).read()
    except (Declined, HootError):
        return False
    return True


def read_command(source: ParseState) -> list[RawTerm] | None:
    """Read `prefix` statements, and then the rest of the text as terms if it is plain."""
    try:
        while _prefix(source):
            pass
        terms, _, offset = _terms(source)
        if skip(source.text, _dot(source.text, offset)) == len(source.text):
            return terms
    except (Declined, HootError):
        pass
    return None


def read_sort(source: ParseState) -> Named | None:
    """Read the whole text as a sort, if it is a name."""
    try:
        sort, offset = _named(source, 0)
    except (Declined, HootError):
        return None
    return sort if offset == len(source.text) else None


def _dot(text: str, offset: int) -> int:
    """Return the offset after the dot that ends a statement."""
    if offset == len(text):
        return offset
    if text[offset] != "." or text[offset + 1 : offset + 2].isdigit():
        raise Declined
    return offset + 1


def _prefix(source: ParseState) -> bool:
    text = source.text
    start = skip(text, source.offset)
    match = text.startswith("prefix", start) and re.compile(_PREFIX).match(text, start)
    if not match or match[1] in RESERVED:
        return False
    end = _dot(text, skip(text, match.end()))
    source.declare(read_identifier(match[1]) if match[1] else "", read_iri(match[2]))
    source.offset = end
    return True


def _tagged(source: ParseState) -> None:
    terms, has_variable, offset = _terms(source)
    if not all(term.tag for term in terms):
        raise Declined
    if source.text.startswith("where", offset):
        raise Declined
    following = source.text[offset : offset + 1]
    starts_line = source.text[offset - 1] == "\n"
    if not (following in "#?!" or (starts_line and (following == "<" or following.isalpha()))):
        offset = _dot(source.text, offset)
    source.add_terms(terms, has_variable)
    source.offset = offset


def _terms(source: ParseState) -> tuple[list[RawTerm], bool, int]:
    """Read terms joined by commas. Also return whether any has a `?` tag, and where they end."""
    text, offset, file, locate = source.text, source.offset, source.file, source.locate
    roots: list[RawTerm] = []
    unclosed: list[RawTerm] = []
    has_variable, line, margin, line_end = False, 0, 0, 0
    while step := _STEP.match(text, offset):
        feature, _, tag, colon, value, name, mark = step.groups()
        parent = unclosed[-1] if unclosed else None
        start = step.start(2)
        if start < line_end:
            at, column = (line, step.start(1) - margin), start - margin
        else:
            at = locate(step.start(1) if feature else start)
            line, column = locate(start)
            margin, line_end = start - column, _end_of_line(text, start)
        if tag and tag[1] != "<" and ":" in tag and not source.is_whole_tag(tag):
            # `#P1:person` is a tag and a sort, so read on from the colon.
            tag, colon = tag.partition(":")[0], ":"
            step = _STEP.match(text, step.start(3) + len(tag) + 1)
            if tag == "#" or not step or step[1] or step[3]:
                raise Declined
            value, name, mark = step.group(5, 6, 7)
        offset = step.end()
        term = RawTerm(None, None, [], None, line, column)
        if tag:
            term.tag = source.tag(tag)
            has_variable = has_variable or tag[0] == "?"
        if value or name in ("true", "false"):
            term.sort = source.value(value or name)
        elif name:
            place = Place(file, *locate(step.start(6))) if tag else Place(file, line, column)
            if name == "setOf" and mark == "(":
                term.sort, offset = _set_of(source, offset)
                mark, offset = _mark(text, offset)
            else:
                term.sort = Named(name if name == TOP else source.name(name), place)
        elif mark == "{" and (colon or not tag):
            term.members = []
        elif colon or not tag:
            raise Declined

        if parent and parent.members is None:
            key = _feature(source, feature) if feature else str(len(parent.arguments) + 1)
            parent.arguments.append(Argument(key, term, *(at if feature else (line, column))))
        elif feature:
            raise Declined
        else:
            (parent.members if parent and parent.members is not None else roots).append(term)

        if len(unclosed) >= TERM_DEPTH - 1:
            raise Declined
        if mark == "(" and term.sort is not None:
            unclosed.append(term)
            continue
        if term.members is not None:
            unclosed.append(term)
            mark, after = _mark(text, offset)
            if mark != "}":
                continue
            offset = after
        while unclosed and mark == (")" if unclosed[-1].members is None else "}"):
            unclosed.pop()
            mark, offset = _mark(text, offset)
        if not mark and not unclosed:
            return roots, has_variable, offset
        if mark != ",":
            break
    raise Declined


def _end_of_line(text: str, offset: int) -> int:
    """Return an offset that is on the same line, and at its end unless that is far off."""
    end = text.find("\n", offset, offset + _LONG_LINE)
    return offset + _LONG_LINE if end < 0 else end


def _mark(text: str, offset: int) -> tuple[str, int]:
    match = _MARK.match(text, offset)
    return (match[1], match.end()) if match else ("", offset)


def _feature(source: ParseState, text: str) -> str:
    return text if "1" <= text[0] <= "9" else source.name(text)


def _named(source: ParseState, offset: int) -> tuple[Named, int]:
    match = re.compile(_SORT).match(source.text, offset)
    if not match:
        raise Declined
    name = match[1] if match[1] == TOP else source.name(match[1])
    return Named(name, source.place(match.start(1))), match.end()


def _set_of(source: ParseState, offset: int) -> tuple[SetOf, int]:
    """Read what follows `setOf(`."""
    element, offset = _named(source, offset)
    if not source.text.startswith(")", offset):
        raise Declined
    return SetOf(element), skip(source.text, offset + 1)


class _Declaration:
    """A reader of one is-a statement or feature declaration over names and sets of them."""

    def __init__(self, source: ParseState) -> None:
        self.source = source
        self.offset = source.offset

    def read(self) -> None:
        text, module = self.source.text, self.source.module
        subs: list[Named] = []
        sups = [Named(TOP)]
        declarations: list[Declaration] = []
        first = self._name()
        if self._take("("):
            declarations = self._ranges(first)
        elif text.startswith(":", self.offset):
            declarations = self._arrows(first)
        else:
            subs = self._names(first)
            if text.startswith(("is-a ", "is-a\t", "is-a\n", "is-a\r"), self.offset):
                self.offset += 4
                sups = self._names(self._name())
                if len(subs) * len(sups) > LINK_ALLOWANCE:
                    raise Declined
            elif len(subs) > 1 or text[self.source.offset] == TOP:
                raise Declined
        self.source.offset = _dot(text, self.offset)
        module.axioms += declarations
        for sub in subs:
            module.subsorts += [sub.name] * len(sups)
            module.supersorts += [sup.name for sup in sups]
            module.link_lines += [sub.place.line or 0] * len(sups)

    def _take(self, *marks: str) -> bool:
        for mark in marks:
            if self.source.text.startswith(mark, self.offset):
                self.offset = skip(self.source.text, self.offset + len(mark))
                return True
        return False

    def _name(self) -> Named:
        name, self.offset = _named(self.source, self.offset)
        return name

    def _names(self, first: Named) -> list[Named]:
        names = [first]
        while self._take(","):
            names.append(self._name())
        return names

    def _sort(self) -> Expression:
        if not self._take("setOf("):
            return self._name()
        sort, self.offset = _set_of(self.source, self.offset)
        return sort

    def _arrows(self, feature: Named) -> list[Declaration]:
        text = self.source.text
        # With the empty prefix in scope, `f :d` is two names.
        spaced = text[self.offset + 1 : self.offset + 2].isspace()
        if feature.name == TOP or ("" in self.source.prefixes and not spaced):
            raise Declined
        declarations: list[Declaration] = []
        while self._take("," if declarations else ":"):
            domain = self._sort()
            if not self._take("->", "→", "=>", "⇒"):
                raise Declined
            declarations.append(
                Declaration(feature.name, domain, self._sort(), place=feature.place)
            )
        return declarations

    def _ranges(self, domain: Named) -> list[Declaration]:
        text = self.source.text
        declarations: list[Declaration] = []
        while not declarations or self._take(","):
            place = self.source.place(self.offset)
            feature = str(len(declarations) + 1)
            if match := re.compile(_FEATURE).match(text, self.offset):
                feature, self.offset = _feature(self.source, match[1]), skip(text, match.end())
            declarations.append(Declaration(feature, domain, self._sort(), place=place))
        if not self._take(")"):
            raise Declined
        return declarations
