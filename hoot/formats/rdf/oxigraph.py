"""Turtle, TriG, RDF/XML and JSON-LD through pyoxigraph, with a line for each triple."""

import io
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import accumulate, chain, islice
from operator import attrgetter
from types import SimpleNamespace
from typing import Any, TypeVar
from urllib.parse import quote

import numpy as np
import pyoxigraph as ox
from attrs import evolve, frozen

from hoot.base.errors import HootError, Place
from hoot.base.files.source import Source
from hoot.base.findings import Finding
from hoot.base.literal import STRING, Literal
from hoot.base.progress import report_file
from hoot.columns.arrays import EMPTY, Column, concat
from hoot.columns.dictionary import Dictionary, numbering
from hoot.columns.triples import DEFAULT
from hoot.formats.rdf.cutter import cut
from hoot.formats.rdf.document import (
    NO_DIRECTIONS,
    NO_TRIPLE_TERMS,
    Document,
    base_iri,
    enter,
    graphs_of,
    triples_of,
)
from hoot.formats.rdf.tokens import is_iri, key_of, unusual

T = TypeVar("T")

_BATCH = 4096
# From this size on, it pays to take the plain statements out of a file first (see `pieces`).
WORTH_COLUMNS = 2**21
_TERMS = attrgetter("subject", "predicate", "object")
_POSITION = re.compile(r"^Parser error (?:at|between) line .*?: ")
# The faults of real files that leave no doubt about what was meant.
_PARDONABLE = re.compile(r"IRI|language|subtag|has already been used", re.I)


@frozen(eq=False)
class Parse:
    """The distinct keys of a file, and three positions among them for each line.

    In a format with named graphs, `graphs` has one more position for each line. If the parse
    `is_checked`, every key is known to be valid.
    """

    keys: list[str]
    terms: Column
    lines: Column
    prefixes: dict[str, str]
    warnings: list[Finding]
    graphs: Column = EMPTY
    is_checked: bool = False

    def document(self, source: Source, dictionary: Dictionary) -> Document:
        ids = enter(self.keys, dictionary)
        triples = triples_of(source.name, ids, self.terms, self.lines)
        return Document(triples, self.prefixes, self.warnings, graphs_of(ids, self.graphs))


def parse(data: bytes, format: ox.RdfFormat, source: Source) -> Parse:
    """Parse strictly, or else leniently if all that is wrong is the spelling of names."""
    try:
        return parse_once(data, format, source, lenient=False)
    except HootError as error:
        if not _PARDONABLE.search(error.message):
            raise
        fault = error
    try:
        parsed = parse_once(data, format, source, lenient=True)
    except HootError as error:
        raise error if (error.line or 0) > (fault.line or 0) else fault from None
    try:
        mended = list(map(mended_key, parsed.keys))
    except ValueError:
        raise fault from None
    # An empty xml:lang is legal, though only the lenient parser takes it.
    if "language tag ''" not in fault.message or mended != parsed.keys:
        parsed.warnings.append(leniency(fault, format))
    return evolve(parsed, keys=mended)


def leniency(fault: HootError, format: ox.RdfFormat) -> Finding:
    message = f"the file is not strictly valid {format.name}, and was read leniently"
    message += f": {fault.message}"
    return Finding("warning", "lenient-parse", message, (), fault.file, fault.line)


def explain_line(text: str, quads: bool) -> tuple[str, int]:
    """Say what is wrong with a line of N-Triples or N-Quads, and in which column."""
    if term := re.match(r'(?:[^"<]|<[^<>]*>)*+(?=<<)', text):
        return NO_TRIPLE_TERMS, term.end() + 1
    try:
        for quad in ox.parse(text, ox.RdfFormat.N_QUADS if quads else ox.RdfFormat.N_TRIPLES):
            if getattr(quad.object, "direction", None):
                return NO_DIRECTIONS, text.rfind("--") + 1
    except (SyntaxError, MemoryError) as error:
        column = getattr(error, "offset", None) or 1
        return _message(error, text, column), column
    return "expected one statement on the line", 1


def could_start_turtle(line: str, relative: bool) -> bool:
    """Say whether Turtle might go on from this line. `relative` allows relative IRIs."""
    if "<<" in line:
        return False
    try:
        list(ox.parse(line, ox.RdfFormat.TRIG, base_iri="file:///" if relative else None))
    except (SyntaxError, MemoryError) as error:
        return "Unexpected end" in str(error)
    return True


def place_at(data: bytes, offset: int, source: Source) -> Place:
    return Place(source.name, data.count(b"\n", 0, offset) + 1)


def parse_once(data: bytes, format: ox.RdfFormat, source: Source, lenient: bool) -> Parse:
    """Parse in one mode. Lenient parsing checks no IRI and no language tag."""
    reading = _Reading(data, format, source, lenient)
    if parsed := _as_text(reading.batches(str)):
        return evolve(parsed, lines=reading.lines(), prefixes=reading.prefixes)
    return _as_terms(_Reading(data, format, source, lenient))


def parse_pieces(pieces: list[bytes], format: ox.RdfFormat, source: Source) -> Parse | None:
    """Parse texts that share their blank nodes, with no lines. Give up unless all is plain."""
    starts = [0, *accumulate(map(len, pieces))]
    return _as_text(
        batch
        for piece, start in zip(pieces, starts, strict=False)
        for batch in _Reading(piece, format, source, lenient=True).batches(str, start, starts[-1])
    )


class _Reading:
    """One run of the parser.

    It is handed one line at a time, so how far it has read is where its triple ends.
    """

    def __init__(self, data: bytes, format: ox.RdfFormat, source: Source, lenient: bool) -> None:
        self.data, self.format, self.source, self._lenient = data, format, source, lenient
        self.prefixes: dict[str, str] = {}
        self._offsets: list[Column] = []

    def batches(
        self, convert: Callable[[ox.Quad], T], start: int = 0, total: int = 0
    ) -> Iterator[list[T]]:
        """Yield the converted triples. For a piece, `start` and `total` place it in the whole."""
        data, source = self.data, self.source
        stream = io.BytesIO(data)
        feed: Any = SimpleNamespace(read=stream.readline)
        try:
            parser = ox.parse(feed, self.format, base_iri=base_iri(source), lenient=self._lenient)
            located = zip(map(convert, parser), iter(stream.tell, None), strict=False)
            flat: Iterator[Any] = chain.from_iterable(located)
            while batch := list(islice(flat, 2 * _BATCH)):
                report_file("Parsing", source.name, start + stream.tell(), total or len(data))
                self._offsets.append(np.fromiter(batch[1::2], np.int64, len(batch) // 2))
                yield batch[::2]
        except (SyntaxError, ValueError, MemoryError) as error:
            line = getattr(error, "lineno", None) or place_at(data, stream.tell() - 1, source).line
            column = getattr(error, "offset", None)
            stream.seek(0)
            text = next(islice(stream, (line or 1) - 1, None), b"").decode().rstrip("\n")
            raise HootError(
                _message(error, text, column), Place(source.name, line, column), text
            ) from None
        self.prefixes = dict(sorted(parser.prefixes.items()))

    def lines(self) -> Column:
        newlines = np.flatnonzero(np.frombuffer(self.data, np.uint8) == 10)
        return newlines.searchsorted(concat(self._offsets) - 1) + 1


def _as_text(batches: Iterable[list[str]]) -> Parse | None:
    """Cut the triples as N-Triples, which makes no object for a term.

    Give up at a named graph, and at any term that N-Triples would not take.
    """
    numbers = numbering()
    terms: list[Column] = []
    changed: dict[int, str] = {}
    for batch in batches:
        found = cut(("\n" + " .\n".join(batch) + " .\n").encode(), quads=False)
        if not len(batch) == len(found.rows) == len(found.newlines) - 1:
            return None
        known, tokens = len(numbers), found.tokens
        ids = np.fromiter(map(numbers.__getitem__, tokens), np.int32, len(tokens))
        terms.append(ids[found.terms].ravel())
        for token in unusual(list(islice(reversed(numbers), len(numbers) - known)))[1]:
            # An IRI is written as it is, so a backslash in one is no escape.
            if "\\" in token.rpartition('"')[2]:
                return None
            try:
                changed[numbers[token]] = key_of(token)
            except ValueError:
                return None
    keys = list(numbers)
    for number, key in changed.items():
        keys[number] = key
    return Parse(keys, concat(terms), EMPTY, {}, [], is_checked=True)


def _as_terms(reading: _Reading) -> Parse:
    format, numbers = reading.format, numbering()
    terms: list[Column] = []
    graphs: list[int] = []

    def noting_graph(quad: ox.Quad) -> Any:
        name = quad.graph_name
        graphs.append(DEFAULT if type(name) is ox.DefaultGraph else numbers[name])
        return _TERMS(quad)

    # A graph's name stands before a brace in TriG, and in JSON-LD beside this keyword.
    has_graphs = format == ox.RdfFormat.TRIG or (
        format.supports_datasets and b"@graph" in reading.data
    )
    for batch in reading.batches(noting_graph if has_graphs else _TERMS):
        flat = chain.from_iterable(batch)
        terms.append(np.fromiter(map(numbers.__getitem__, flat), np.int32, 3 * len(batch)))
    positions, lines = concat(terms), reading.lines()
    keys: list[str] = []
    try:
        for term in numbers:
            keys.append(term.value if type(term) is ox.NamedNode else _key(term, format))
    except ValueError as error:
        line = int(lines[np.argmax(positions == len(keys)) // 3])
        raise HootError(str(error), Place(reading.source.name, line)) from None
    return Parse(keys, positions, lines, reading.prefixes, [], np.array(graphs, np.int32))


def _key(term: Any, format: ox.RdfFormat) -> str:
    if type(term) is ox.BlankNode:
        return "_:" + term.value
    if type(term) is not ox.Literal:
        raise ValueError(NO_TRIPLE_TERMS)
    # By default, JSON-LD makes RDF without its directions.
    if term.direction and format != ox.RdfFormat.JSON_LD:
        raise ValueError(NO_DIRECTIONS)
    datatype = term.datatype.value if term.language is None else STRING
    return Literal(term.value, datatype, (term.language or "").lower()).key


def mended_key(key: str) -> str:
    """Make a leniently read key legal, or raise ValueError if it looks misread."""
    if key.startswith("_:"):
        return key
    if key.startswith('"'):
        literal = Literal.from_key(key)
        language = literal.language.replace("_", "-")
        if language and not re.fullmatch(r"[a-z]+(-[a-z0-9]+)*", language):
            raise ValueError(key)
        return Literal(literal.lexical, mended_key(literal.datatype), language).key
    if is_iri(key):
        return key
    # An IRI that lacks its closing bracket runs on into the next.
    if re.search(r'[<>"\n]', key):
        raise ValueError(key)
    head, mark, fragment = key.partition("#")
    illegal = r"[\x00-\x20\x7f-\x9f{}|\\^`\[\]#]|%(?![0-9A-Fa-f]{2})"
    head, fragment = (re.sub(illegal, lambda m: quote(m[0]), part) for part in (head, fragment))
    if not is_iri(iri := head + mark + fragment):
        raise ValueError(key)
    return iri


def _message(error: Exception, text: str, column: int | None) -> str:
    message = _POSITION.sub("", str(getattr(error, "msg", error)))[:300].replace("\n", "\\n")
    if isinstance(error, MemoryError):
        return f"a term is too long to read: {message}"
    culprit = text[(column or 0) - 1 :][:1] if column else ""
    if culprit and culprit in "\u201c\u201d\u2018\u2019\u201e":
        return "a curly quote cannot start or end a string; use a straight one"
    if culprit and culprit in "\xa0\u202f":
        return "a no-break space cannot stand here; use a plain space"
    return message
