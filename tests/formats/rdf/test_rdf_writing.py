import io
from unittest.mock import patch

import pyoxigraph as ox
import pytest
import rdflib
from hypothesis import given
from hypothesis import strategies as st

from hoot.base.errors import HootError
from hoot.base.files.source import Source
from hoot.base.literal import Literal
from hoot.base.names import RDF, TYPE, XSD
from hoot.columns.dictionary import Dictionary
from hoot.formats.rdf.serialiser import ntriples_term, to_graph, write_rdf
from hoot.formats.readers import read_graph, read_rdf

FORMATS = {"rdfxml": "xml", "turtle": "turtle", "ntriples": "nt", "jsonld": "json-ld"}
PREFIXES = {"x": "http://x.org/", "": "urn:y#", "ns1": "http://x.org/a", "no good": "urn:z:"}
NAMES = ["http://x.org/a", "http://x.org/1a.", "urn:y#é", "http://x.org/?a&b'c", "urn:%C3%A9a"]
NODES = st.sampled_from([*NAMES, "http://x.org/", "geo:1,2", "_:1 ."])
TEXTS = st.lists(
    st.sampled_from([*" \t\r\n\"'\\<&é\x85\u2028😀a1", "]]>", "\\u0022"]), max_size=4
).map("".join)
LITERALS = (
    st.builds(Literal, TEXTS)
    | st.builds(Literal, TEXTS, st.just("urn:y#type"))
    | st.builds(Literal, TEXTS, language=st.just("en-gb"))
    | st.sampled_from(
        [
            Literal("01", XSD + "integer"),
            Literal("-7", XSD + "integer"),
            Literal("1.0E0", XSD + "double"),
            Literal("1", XSD + "boolean"),
            Literal("<b  a='1'>x</b>", RDF + "XMLLiteral"),
        ]
    )
).map(lambda literal: literal.key)
TRIPLES = st.lists(st.tuples(NODES, st.sampled_from([*NAMES, TYPE]), NODES | LITERALS), max_size=6)


def written(triples, format, prefixes=PREFIXES):
    out = io.StringIO()
    write_rdf(iter(triples), format, out, prefixes)
    return out.getvalue()


def unlabelled(triples):
    return {tuple("_" if key[0] == "_" else key for key in triple) for triple in triples}


def keys(read, source):
    dictionary = Dictionary()
    t = read(source, dictionary).triples
    return unlabelled(zip(*map(dictionary.keys, (t.subject, t.predicate, t.object)), strict=True))


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("format", FORMATS)
@given(TRIPLES)
def test_both_peers_read_back_what_was_written(format, triples):
    text = written(triples, format)
    assert keys(read_rdf, Source.of_text(text)) == unlabelled(triples)
    with patch.object(rdflib, "NORMALIZE_LITERALS", False):
        graph = rdflib.Graph().parse(data=text, format=FORMATS[format])
    assert keys(read_graph, graph) == unlabelled(triples)


@given(TRIPLES)
def test_to_graph(triples):
    assert keys(read_graph, to_graph(triples, {"x": "http://x.org/"})) == unlabelled(triples)


@given(TEXTS | st.text())
def test_a_term_stays_text_in_sparql(text):
    (row,) = ox.Store().query(f"SELECT ({ntriples_term(Literal(text).key)} AS ?x) {{}}")
    assert row["x"].value == text


@pytest.mark.parametrize(
    ("predicate", "value"), [("urn:1#2", '"a"'), (RDF + "li", '"a"'), ("urn:p", '"\x01"')]
)
def test_what_rdfxml_cannot_express(predicate, value):
    with pytest.raises(HootError, match="write Turtle"):
        written([("urn:a", predicate, value)], "rdfxml")


@pytest.mark.parametrize("format", FORMATS)
def test_an_illegal_iri_is_refused(format):
    with pytest.raises(HootError, match="not a valid"):
        written([("urn:a> <urn:b", "urn:p", '"a"')], format)
