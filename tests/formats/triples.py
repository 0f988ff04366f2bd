"""What a reader gives, in forms that tests can compare."""

import io
import warnings

import rdflib
from rdflib.compare import isomorphic

from hoot.base.files.source import Source
from hoot.columns.dictionary import Dictionary
from hoot.formats.rdf.rdflib_graphs import node_of
from hoot.formats.readers import read_rdf

FORMATS = {"ofn": ".ofn", "owlxml": ".owx", "obo": ".obo"}
OBO = "http://purl.obolibrary.org/obo/"
PREFIXES = f"""@prefix : <urn:x:> . @prefix X: <{OBO}X_> . @prefix obo: <{OBO}> .
@prefix owl: <{rdflib.OWL}> . @prefix xsd: <{rdflib.XSD}> . @prefix rdf: <{rdflib.RDF}> .
@prefix rdfs: <{rdflib.RDFS}> . @prefix o: <http://www.geneontology.org/formats/oboInOwl#> .
"""


def exported(kb, format, **options):
    """Return the text, and the warnings."""
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always")
        kb.export(out := io.StringIO(), format, **options)
    return out.getvalue(), [str(warning.message) for warning in told]


def rows(text, name):
    """List the triples of a text, each with its line."""
    dictionary = Dictionary()
    triples = read_rdf(Source.of_text(text, name), dictionary).triples
    columns = (triples.subject, triples.predicate, triples.object)
    return list(zip(*map(dictionary.keys, columns), triples.line.tolist(), strict=True))


def says(text, name, turtle, aside=lambda *keys: keys[2].endswith("#Ontology")):
    """Tell whether a text has the triples of some Turtle, but for those to leave `aside`."""
    graph = rdflib.Graph()
    for *keys, _ in rows(text, name):
        if not aside(*keys):
            graph.add(tuple(rdflib.BNode(k) if k[0] == "_" else node_of(k) for k in keys))
    return isomorphic(graph, rdflib.Graph().parse(data=PREFIXES + turtle, format="turtle"))
