"""What the web server and its workers say to each other, and the choice of a reply's format."""

from collections.abc import Sequence
from functools import lru_cache
from http import HTTPStatus
from typing import Literal, NamedTuple

from attrs import frozen

Language = Literal["sparql", "hoot"]
MEGABYTE = 2**20
READ_ONLY = "this endpoint is read-only: it takes no SPARQL Update, and so no LOAD"


@frozen
class Limits:
    """What one request may cost, in seconds and bytes, and how many may run at once."""

    seconds: float
    request: int
    result: int
    memory: int
    workers: int


class Question(NamedTuple):
    """A query, with the Accept header and the names of formats that came with it."""

    language: Language
    text: str
    accept: str = ""
    formats: tuple[str, ...] = ()
    default_graphs: tuple[str, ...] = ()
    named_graphs: tuple[str, ...] = ()
    stored: bool = False


class Reply(NamedTuple):
    """`reason` says why the TBox rules a query out, and `warning` which names are unknown."""

    body: bytes
    media_type: str
    status: int = 200
    reason: str | None = None
    warning: str = ""


class Refusal(Exception):
    """A request that gets no answer, but a status and an explanation."""

    def __init__(self, status: HTTPStatus, message: str) -> None:
        super().__init__(message)
        self.reply = Reply(f"{message}\n".encode(errors="replace"), "text/plain", status)


@frozen(cache_hash=True)
class Format:
    """Its first name is HOOT's own, and its first media type the standard one."""

    names: tuple[str, ...]
    media_types: tuple[str, ...]


JSON = Format(("json",), ("application/sparql-results+json", "application/json"))
XML = Format(("xml",), ("application/sparql-results+xml", "application/xml", "text/xml"))
CSV = Format(("csv",), ("text/csv",))
TSV = Format(("tsv",), ("text/tab-separated-values",))
TURTLE = Format(
    ("turtle", "ttl", "n3"),
    ("text/turtle", "application/turtle", "application/x-turtle", "text/n3", "text/rdf+n3"),
)
NTRIPLES = Format(("ntriples", "nt"), ("application/n-triples", "text/plain"))
RDFXML = Format(
    ("rdfxml", "rdf+xml", "rdf", "xml"), ("application/rdf+xml", "application/xml", "text/xml")
)
JSONLD = Format(("jsonld", "json-ld", "json"), ("application/ld+json", "application/json"))
TERMS = Format(("text",), ("text/plain",))
HTML = Format(("html",), ("text/html",))

FOR_ROWS = (JSON, XML, CSV, TSV)
FOR_GRAPHS = (TURTLE, NTRIPLES, RDFXML, JSONLD)
FOR_HOOT = (*FOR_ROWS, TERMS, *FOR_GRAPHS)


def negotiate(question: Question, offered: tuple[Format, ...]) -> Format:
    """Choose by the `format` parameter, or else by the Accept header.

    >>> negotiate(Question("sparql", "", "text/*;q=0.5, text/csv;q=0.1"), FOR_GRAPHS).names[0]
    'turtle'
    >>> negotiate(Question("sparql", "", "text/csv", ("xml",)), FOR_GRAPHS).names[0]
    'rdfxml'
    """
    # A `+` that was not escaped in a URL arrives as a space.
    names = [name.lower().replace(" ", "+") for name in question.formats]
    if "html" in names or (not names and wants_page(question.accept)):
        return HTML
    # SPARQLWrapper names its one format whatever the kind of query, so a misfit is passed over.
    format = _named(names, offered) or _accepted(question.accept or "*/*", offered)
    if format and (not names or _named(names, FOR_HOOT)):
        return format
    choices = ", ".join(f"{format.names[0]} ({format.media_types[0]})" for format in offered)
    raise Refusal(HTTPStatus.NOT_ACCEPTABLE, f"the formats for this query are {choices}")


def wants_page(accept: str) -> bool:
    """Tell a browser from the libraries that also list HTML first, but take anything."""
    return accept == "text/html" or (accept.startswith("text/html") and "xhtml" in accept)


def _named(names: Sequence[str], formats: Sequence[Format]) -> Format | None:
    return next((f for name in names for f in formats if name in f.names + f.media_types), None)


@lru_cache(64)
def _accepted(header: str, offered: tuple[Format, ...]) -> Format | None:
    ranges: dict[str, tuple[float, int]] = {}
    for position, item in enumerate(header.lower().split(",")):
        name, *parameters = map(str.strip, item.split(";"))
        ranges.setdefault(name, (_quality(parameters), -position))

    def rank(format: Format) -> tuple[float, ...]:
        """The most specific range that matches decides."""
        standard, *others = format.media_types
        for vagueness, name in enumerate([standard, *others, standard.split("/")[0] + "/*", "*/*"]):
            if name in ranges:
                quality, position = ranges[name]
                return quality, -name.count("*"), position, -vagueness * ("*" not in name)
        return (0,)

    best = max(offered, key=rank)
    return best if rank(best)[0] > 0 else None


def _quality(parameters: Sequence[str]) -> float:
    try:
        return next((float(p[2:]) for p in parameters if p.startswith("q=")), 1)
    except ValueError:
        return 0
