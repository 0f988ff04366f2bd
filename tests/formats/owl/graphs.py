"""Small graphs for the tests of the mapping."""

import gzip
from collections import Counter

import numpy as np
import pyoxigraph as ox

from hoot.base.literal import Literal
from hoot.base.names import HOOT, STANDARD_PREFIXES
from hoot.columns.dictionary import Dictionary
from hoot.columns.triples import Triples
from hoot.formats.owl.ontology import read_ontology

PREFIXES = {
    **STANDARD_PREFIXES,
    "": "urn:hoot:sort#",
    "f": "urn:hoot:feature#",
    "x": "x:",
    "hoot": HOOT,
    "swrl": "http://www.w3.org/2003/11/swrl#",
}


def key(term):
    if isinstance(term, ox.Literal):
        return Literal(term.value, term.datatype.value, term.language or "").key
    return f"_:{term.value}" if isinstance(term, ox.BlankNode) else term.value


def parse(text, format=ox.RdfFormat.TURTLE):
    quads = ox.parse(text, format, base_iri="http://example.org/", lenient=True)
    return [(key(q.subject), key(q.predicate), key(q.object)) for q in quads]


def turtle(text):
    return parse("".join(f"@prefix {name}: <{iri}> ." for name, iri in PREFIXES.items()) + text)


def parse_file(path):
    content = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    is_xml = {".owl", ".rdf"} & set(path.suffixes)
    return parse(content, ox.RdfFormat.RDF_XML if is_xml else ox.RdfFormat.TURTLE)


def columns(triples, dictionary):
    """Put the nth triple on line n."""
    ids = [dictionary.add_all([triple[i] for triple in triples]) for i in range(3)]
    return Triples.of_file("graph", *ids, np.arange(1, len(triples) + 1, dtype=np.int32))


class Read:
    """An ontology with its columns as lists of keys."""

    def __init__(self, triples, **options):
        self.triples = turtle(triples) if isinstance(triples, str) else list(triples)
        dictionary = Dictionary()
        self.ontology = read_ontology(columns(self.triples, dictionary), dictionary, **options)
        self.axioms = self.ontology.axioms
        self.skipped = Counter(unread.construct for unread in self.ontology.unread)
        self.links, self.facts, self.notes = (
            list(zip(*map(dictionary.keys, (t.subject, t.predicate, t.object)), strict=True))
            for t in (self.ontology.links, self.ontology.facts, self.ontology.notes)
        )
