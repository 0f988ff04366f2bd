"""Reading RDF/XML: Expat checks the XML, and entities are expanded within a limit.

This pass also catches cut files and split text, which the parser misreads.
"""

import re
from collections import Counter
from functools import partial
from graphlib import CycleError, TopologicalSorter
from html import escape
from xml.parsers import expat

import pyoxigraph as ox
from attrs import evolve

from hoot.base.errors import HootError, Place
from hoot.base.files.source import Source
from hoot.base.limits import ENTITY_ALLOWANCE, ENTITY_RATIO, XML_DEPTH
from hoot.base.names import RDF
from hoot.formats.rdf.document import NO_TRIPLE_TERMS
from hoot.formats.rdf.oxigraph import WORTH_COLUMNS, Parse, leniency, parse, place_at
from hoot.formats.rdf.xml_literals import START_TAG, with_typed_literals

_REFERENCE = re.compile(rb"(?s)<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:\]\]>|\Z)|&([^\s&;#<]+);")
_ASIDE = rb"<(?:!--.*?-->|\?.*?\?>|!\[CDATA\[.*?\]\]>)"
_BROKEN_TEXT = re.compile(rb"(?s)(%b(?:[^<]++|%b)*+)(</[^>]*)?" % (_ASIDE, _ASIDE))
_PROLOG = re.compile(rb"(?s)(?:\s+|<\?.*?\?>|<!--.*?-->)*+")
_ATTRIBUTE = rb"""(?<=\s)([^\s=]+)(\s*=\s*["'])((?<=")[^"]*"|[^']*')"""
_OLD_STYLE = re.compile("XML namespaces are required|not a valid rdf:(node)?ID")
_PREDEFINED = (b"lt", b"gt", b"amp", b"apos", b"quot")


class _EndOfDoctype(Exception):
    pass


def parse_rdfxml(source: Source) -> Parse:
    data = without_entities(b"".join(source.chunks()), source)
    if len(data) >= WORTH_COLUMNS and (parsed := _by_columns(data, source)):
        return parsed
    return _by_parser(data, source)


def _by_columns(data: bytes, source: Source) -> Parse | None:
    from hoot.formats.rdf.plain_rdfxml import parse_plainly

    start, prefixes = _root_at(data), None
    if data.find(b"!", start) >= 0 and data.find(b"<!", start) >= 0:
        data, prefixes = _prepared(data, source)
        start = _root_at(data)
    parsed = parse_plainly(data, start, source, partial(_by_parser, source=source))
    return parsed and evolve(parsed, prefixes=prefixes or parsed.prefixes)


def _root_at(data: bytes) -> int:
    """Return the offset of what follows the comments and the declaration at the start."""
    prolog = _PROLOG.match(data)
    return prolog.end() if prolog else 0


def _prepared(data: bytes, source: Source) -> tuple[bytes, dict[str, str]]:
    """Check the XML, and return it with only tags and text, beside its prefixes."""
    prefixes: dict[str, str] = {}

    def declare(prefix: str | None, iri: str | None) -> None:
        if iri:
            prefixes.setdefault(prefix or "", iri)

    # pyoxigraph takes a file that is cut short for a whole one, and gives no place for bad XML.
    checker = expat.ParserCreate("utf-8", ">")
    checker.StartNamespaceDeclHandler = declare
    run_expat(checker, data, source)
    if b"parseType" in data:
        data = with_typed_literals(data)
    # pyoxigraph reads a value only if it comes as one piece of text.
    return _BROKEN_TEXT.sub(_as_text, data), prefixes


def _by_parser(data: bytes, source: Source) -> Parse:
    data, prefixes = _prepared(data, source)
    _check_depth(data, source)
    # Deeply nested triple terms would overflow the parser's stack.
    if b"Triple" in data and (term := re.search(rb""":parseType\s*=\s*["']Triple["']""", data)):
        raise HootError(NO_TRIPLE_TERMS, place_at(data, term.start(), source))
    try:
        parsed = parse(data, ox.RdfFormat.RDF_XML, source)
    except HootError as fault:
        rdf = next((prefix for prefix, iri in prefixes.items() if prefix and iri == RDF), None)
        if not rdf or not _OLD_STYLE.search(fault.message):
            raise
        parsed = parse(_modernised(data, rdf.encode()), ox.RdfFormat.RDF_XML, source)
        parsed.warnings[:] = [leniency(fault, ox.RdfFormat.RDF_XML)]
    return evolve(parsed, prefixes=prefixes)


def _check_depth(data: bytes, source: Source) -> None:
    """Count the open elements every few kilobytes, which takes no Python code for each."""
    depth, step = 0, 2**13
    for start in range(0, len(data), step):
        part = data[start : start + step + 1]
        depth += part.count(b"<", 0, step) - 2 * part.count(b"</") - part.count(b"/>")
        if depth > XML_DEPTH:
            message = f"the elements are nested more than {XML_DEPTH:,} deep"
            raise HootError(message, place_at(data, start, source))


def _as_text(found: re.Match[bytes]) -> bytes:
    """Rewrite text without its comments and CDATA sections, keeping later lines where they are."""
    text = re.sub(
        b"(?s)" + _ASIDE,
        lambda aside: escape(aside[0][9:-3].decode()).encode() if aside[0][:3] == b"<![" else b"",
        found[1],
    )
    return text + (found[2] or b"") + b"\n" * (found[1].count(b"\n") - text.count(b"\n"))


def _modernised(data: bytes, rdf: bytes) -> bytes:
    """Mend early habits: `about` with no prefix, and identifiers that are no XML names."""

    def attribute(found: re.Match[bytes]) -> bytes:
        name, equals, value = found.groups()
        if name in (b"about", b"ID", b"resource", b"parseType", b"type"):
            name = rdf + b":" + name
        if name == rdf + b":ID" and not re.fullmatch(rb"[A-Za-z_][\w.-]*", value[:-1]):
            name, value = rdf + b":about", b"#" + value
        if name == rdf + b":nodeID":
            value = b"n" + value[:-1].hex().encode() + value[-1:]
        return b"".join([name, equals, value])

    return re.sub(START_TAG, lambda tag: re.sub(_ATTRIBUTE, attribute, tag[0]), data)


def without_entities(data: bytes, source: Source) -> bytes:
    """Return XML with its entities expanded and its DOCTYPE gone, every line where it was."""
    if data[:1].isspace():
        # Blank lines before the declaration are a common mistake; the declaration says nothing now.
        data = re.sub(rb"\A\s*<\?xml\s[^>]*>", lambda m: b"\n" * m[0].count(b"\n"), data)
    if not data.startswith(b"<!DOCTYPE", _root_at(data)):
        return data
    entities, end = _declared(data, source)
    body = data[end:]
    uses = Counter(filter(None, _REFERENCE.findall(body)))
    values = _expanded(entities, uses, ENTITY_ALLOWANCE + ENTITY_RATIO * len(data), source)
    body = _REFERENCE.sub(lambda reference: values.get(reference[1], reference[0]), body)
    return b"\n" * data.count(b"\n", 0, end) + body


def _declared(data: bytes, source: Source) -> tuple[dict[bytes, bytes | None], int]:
    """Return the entities, with None for an external one, and where the DOCTYPE ends."""
    entities: dict[bytes, bytes | None] = {}
    parser = expat.ParserCreate("utf-8")

    def declare(name: str, parameter: bool, value: str | None, *_: str | None) -> None:
        if not parameter and name.encode() not in _PREDEFINED:
            entities.setdefault(name.encode(), None if value is None else value.encode())

    def refuse_default(element: str, name: str, _: str, default: str | None, __: bool) -> None:
        if default is not None:
            message = f"the DOCTYPE's default for {name} is not supported; write it on {element}"
            raise HootError(message, Place(source.name, parser.CurrentLineNumber))

    def stop() -> None:
        raise _EndOfDoctype(parser.CurrentByteIndex)

    parser.EntityDeclHandler = declare
    parser.AttlistDeclHandler = refuse_default
    parser.EndDoctypeDeclHandler = stop
    try:
        run_expat(parser, data, source)
    except _EndOfDoctype as end:
        return entities, data.index(b">", end.args[0]) + 1
    return entities, 0


def _expanded(
    entities: dict[bytes, bytes | None], uses: Counter[bytes], budget: int, source: Source
) -> dict[bytes, bytes]:
    """Return the full text of the entities in use, working out its size before building it."""
    place = Place(source.name)
    inner: dict[bytes, list[bytes]] = {}
    pending = [name for name in uses if name in entities]
    while pending:
        if (name := pending.pop()) in inner:
            continue
        if (value := entities[name]) is None:
            message = f"the entity &{name.decode()}; is external, and those are never read"
            raise HootError(message, place)
        inner[name] = [other for other in _REFERENCE.findall(value) if other in entities]
        pending += inner[name]
    try:
        order = list(TopologicalSorter(inner).static_order())
    except CycleError as cycle:
        raise HootError(f"the entity &{cycle.args[1][0].decode()}; holds itself", place) from None
    values: dict[bytes, bytes] = {}
    for name in order:
        value = entities[name] or b""
        budget -= (len(value) + sum(len(values[other]) for other in inner[name])) * (uses[name] + 1)
        if budget < 0:
            message = f"the entity &{name.decode()}; expands past the limit, like an entity bomb"
            raise HootError(message, place)
        if b"<" in value:
            value = value.replace(b"\n", b" ")
        else:
            value = re.sub(rb"""["'\n]""", lambda found: b"&#%d;" % found[0][0], value)
        values[name] = _REFERENCE.sub(lambda found: values.get(found[1], found[0]), value)
    return values


def run_expat(parser: "expat.XMLParserType", data: bytes, source: Source) -> None:
    try:
        parser.Parse(data, True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        if cause in (expat.errors.XML_ERROR_NO_ELEMENTS, expat.errors.XML_ERROR_UNCLOSED_TOKEN):
            cause = "it ends too soon, so the file may be cut short"
        excerpt = data.split(b"\n", error.lineno)[error.lineno - 1].decode()
        place = Place(source.name, error.lineno, error.offset + 1)
        raise HootError(f"the XML is not well formed: {cause}", place, excerpt) from None
