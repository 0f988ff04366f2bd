"""RDF in: from a file or an rdflib graph to triples of dictionary ids."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from hoot.base.errors import HootError, Place
from hoot.base.files.source import Source
from hoot.columns.dictionary import Dictionary
from hoot.columns.triples import Triples
from hoot.formats.rdf.document import Document

if TYPE_CHECKING:
    import rdflib

__all__ = ["RDF_FORMATS", "Document", "read_graph", "read_rdf"]

RDF_FORMATS = (
    *("ntriples", "nquads", "turtle", "trig", "rdfxml", "jsonld"),
    *("obo", "obographs", "owlxml", "ofn", "omn"),
)


def read_rdf(
    source: Source,
    dictionary: Dictionary,
    *,
    skip_broken: bool = False,
    locate: Callable[[str], Path | None] | None = None,
) -> Document:
    """Read a file's triples, those of named graphs too, in the order written.

    With `skip_broken`, a broken line of N-Triples or N-Quads is a warning instead of an error.
    `locate` gives the local file for the address of a JSON-LD context.

    >>> dictionary = Dictionary()
    >>> text = "@prefix : <urn:x:> .\\n:ann :age 42 ."
    >>> triples = read_rdf(Source.of_text(text), dictionary).triples
    >>> dictionary.keys(triples.subject), triples.line.tolist()
    (['urn:x:ann'], [2])
    """
    if source.is_blank():
        return Document(Triples())
    match source.format:
        case "ntriples" | "nquads":
            return _read_lines(source, dictionary, skip_broken)
        case "turtle" | "trig":
            from hoot.formats.rdf.turtle import parse_turtle

            return parse_turtle(source).document(source, dictionary)
        case "rdfxml":
            from hoot.formats.rdf.rdfxml import parse_rdfxml

            return parse_rdfxml(source).document(source, dictionary)
        case "jsonld":
            from hoot.formats.rdf.jsonld import parse_jsonld

            return parse_jsonld(source, locate).document(source, dictionary)
        case "obo":
            from hoot.formats.obo.owl_triples import read_obo

            return read_obo(source, dictionary)
        case "omn":
            from hoot.formats.owl.manchester_triples import read_manchester

            return read_manchester(source, dictionary)
        case "obographs":
            from hoot.formats.obo.graphs_json import read_obo_graphs

            return read_obo_graphs(source, dictionary)
        case "owlxml" | "ofn":
            from hoot.formats.owl.structural import read_owl

            return read_owl(source, dictionary)
    message = "the file is not N-Triples, N-Quads, Turtle, TriG, RDF/XML or JSON-LD"
    raise HootError(message, Place(source.name))


def read_graph(graph: "rdflib.Graph", dictionary: Dictionary) -> Document:
    """Read a Graph, or the union of a Dataset's graphs, in an order that no hash seed affects."""
    from hoot.formats.rdf.rdflib_graphs import from_graph

    return from_graph(graph, dictionary)


def _read_lines(source: Source, dictionary: Dictionary, skip_broken: bool) -> Document:
    from hoot.formats.rdf.ntriples import read_lines

    try:
        return read_lines(source, dictionary, skip_broken)
    except HootError as error:
        if error.excerpt is None or source.format != "ntriples":
            raise
        broken = error
    # Turtle can start out just like N-Triples.
    from hoot.formats.rdf.oxigraph import could_start_turtle
    from hoot.formats.rdf.turtle import parse_turtle

    if not could_start_turtle(broken.excerpt or "", relative=source.suffix != ".nt"):
        raise broken
    try:
        parsed = parse_turtle(source)
    except HootError as error:
        raise error if (error.line or 0) > (broken.line or 0) + 1 else broken from None
    return parsed.document(source, dictionary)
