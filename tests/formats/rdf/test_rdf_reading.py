import json
from unittest.mock import patch

import pyoxigraph as ox
import pytest
import rdflib
from hypothesis import given, settings
from hypothesis import strategies as st

from hoot.base.errors import HootError
from hoot.base.files.source import Source
from hoot.base.literal import Literal
from hoot.base.names import RDF, XSD
from hoot.columns.dictionary import Dictionary
from hoot.formats.rdf import jsonld, ntriples, oxigraph
from hoot.formats.rdf.serialiser import ntriples_term
from hoot.formats.readers import read_graph, read_rdf
from tests import needs


def listed(document, dictionary):
    t = document.triples
    keys = map(dictionary.keys, (t.subject, t.predicate, t.object))
    return list(zip(*keys, t.line.tolist(), strict=True))


def read(text, name=None):
    dictionary = Dictionary()
    source = text if isinstance(text, Source) else Source.of_text(text, name)
    return listed(read_rdf(source, dictionary), dictionary)


def relabelled(rows):
    labels = {}
    return [
        tuple(labels.setdefault(k, len(labels)) if str(k)[:2] == "_:" else k for k in row)
        for row in rows
    ]


def xml(body, doctype=""):
    return f'{doctype}<rdf:RDF xmlns:rdf="{RDF}" xmlns="urn:x:">\n{body}\n</rdf:RDF>'


def peer_key(term):
    if isinstance(term, ox.Literal):
        return Literal(term.value, term.datatype.value, term.language or "").key
    return term.value if isinstance(term, ox.NamedNode) else str(term)


IRIS = st.sampled_from(
    ["<urn:a>", "<http://x.org:80/b?c#d>", "<http://é.org/%20>", r"<urn:\u0061>", "<http://[::1]/>"]
)
NODES = IRIS | st.sampled_from(["_:a", "_:b.c", "_:1", "_:é"])
LITERALS = st.builds(
    '"{}"{}'.format,
    st.lists(
        st.sampled_from(["a", " ", " .", "\t", "\0", "é", "<urn:a>", "#", r"\"", r"\\", r"\n"]),
        max_size=3,
    ).map("".join),
    st.sampled_from(["", "", "@en", "@EN-gb", f"^^<{XSD}string>", f"^^<{XSD}int>", " @fr"]),
)


@st.composite
def lines(draw, quads):
    terms = [draw(NODES), draw(IRIS), draw(NODES | LITERALS)]
    terms += draw(st.lists(NODES, max_size=int(quads)))
    gap = draw(st.sampled_from([" "] * 6 + ["\t", "  ", ""]))
    line = gap.join([*terms, "."]) + draw(st.sampled_from([""] * 6 + [" ", " # <urn:c> ."]))
    if draw(st.integers(0, 2)) == 0:
        at = draw(st.integers(0, len(line)))
        slip = draw(st.sampled_from(["", *'<>"\\ .#%_@^/:[x\0é']))
        line = line[:at] + slip + line[at + draw(st.integers(0, 2)) :]
    return line


@pytest.mark.parametrize("quads", [False, True])
@settings(max_examples=250)
@given(data=st.data())
def test_bulk_path_agrees_with_pyoxigraph(quads, data):
    written = data.draw(st.lists(lines(quads) | st.sampled_from(["", "# a b c ."]), max_size=8))
    expected, broken = [], []
    for number, line in enumerate(written, 1):
        try:
            parsed = list(ox.parse(line, ox.RdfFormat.N_QUADS if quads else ox.RdfFormat.N_TRIPLES))
        except SyntaxError:
            broken.append(number)
        else:
            expected += [(*map(peer_key, quad.triple), number) for quad in parsed]
    source = Source.of_text("#\n")
    source.format = "nquads" if quads else "ntriples"
    source.chunks = lambda: iter(["\n".join(written).encode()])
    dictionary = Dictionary()
    with patch.object(ntriples, "_BLOCK", data.draw(st.sampled_from([1, 60, 9999]))):
        document = ntriples.read_lines(source, dictionary, skip_broken=True)
    assert relabelled(listed(document, dictionary)) == relabelled(expected)
    assert [warning.line for warning in document.warnings] == broken


def test_a_broken_line_is_located():
    with pytest.raises(HootError, match="curly") as caught:
        read("<urn:a> <urn:p> <urn:b> .\n<urn:a> <urn:p> \u201cx\u201d .\n", "a.nt")
    assert (caught.value.line, caught.value.column) == (2, 17)


@pytest.mark.parametrize("name", ["a.nt", "a.ttl", None])
def test_turtle_that_starts_as_ntriples(name):
    text = "<urn:a> <urn:p> <urn:b> .\n" * 4000 + "@prefix : <urn:> .\n:a :p :c ."
    assert read(text, name)[-1] == ("urn:a", "urn:p", "urn:c", 4002)


def test_blank_nodes_belong_to_their_file():
    dictionary = Dictionary()
    source = Source.of_text("_:a <urn:p> _:a .")
    first, second = (listed(read_rdf(source, dictionary), dictionary)[0] for _ in range(2))
    assert first[0] == first[2] != second[0]


def test_turtle_lines_graphs_and_relative_iris(tmp_path):
    (tmp_path / "a b.trig").write_text('PREFIX : <urn:>\n:g {\n:a :p 01 ;\n :q "x"@EN,\n <#c> }')
    assert read(Source.open(tmp_path / "a b.trig")) == [
        ("urn:a", "urn:p", f'"01"^^<{XSD}integer>', 3),
        ("urn:a", "urn:q", '"x"@en', 4),
        ("urn:a", "urn:q", (tmp_path / "a b.trig").as_uri() + "#c", 5),
    ]


def test_entities():
    doctype = """<!DOCTYPE rdf:RDF [\n<!ENTITY b '&a;y'>\n<!ENTITY a "urn:x:">\n]>\n"""
    body = '<rdf:Description rdf:about="&b;">\n<p>&a;<![CDATA[&a;]]>&amp;</p></rdf:Description>'
    assert read(xml(body, doctype)) == [("urn:x:y", "urn:x:p", '"urn:x:&a;&"', 7)]


BOMB = '<!ENTITY e0 "x">' + "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(12))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (xml("<a><p>&e12;</p></a>", f"<!DOCTYPE r [{BOMB}]>"), "bomb"),
        (xml("<a><p>&e;</p></a>", '<!DOCTYPE r [<!ENTITY e SYSTEM "other.txt">]>'), "external"),
        (xml("<a><p>&e;</p></a>", '<!DOCTYPE r [<!ENTITY e "&e;">]>'), "itself"),
        (xml("<a><p>x</p></a>")[:-10], "cut short"),
        ("@prefix : <urn:> . :a :p <urn:b . :c :d <urn:e> .", "IRI"),
        ("@prefix : <urn:> . :a :p " + "<<( :a :p " * 50000, "triple terms"),
        ("<urn:a> <urn:p> <urn:b> .\n<urn:a> <urn:p> <<( _:a <urn:p> _:b )>> .", "triple terms"),
        ('{"@context": "https://example.invalid/c", "@id": "urn:a"}', "never fetched"),
        ('{"@id": "urn:a", "urn:p": 1, "urn:p": 2}', "twice"),
        ('{"@id": "urn:a", "urn:p":' + "[" * 200_000, "nests"),
    ],
    ids=lambda value: value[:12],
)
def test_refusals(text, cause):
    with pytest.raises(HootError, match=cause):
        read(text)


def test_lenient_reading_warns():
    dictionary = Dictionary()
    document = read_rdf(Source.of_text(xml('<a rdf:about="urn:b c"/>')), dictionary)
    assert listed(document, dictionary) == [("urn:b%20c", RDF + "type", "urn:x:a", 2)]
    assert [warning.code for warning in document.warnings] == ["lenient-parse"]


def test_deep_nesting():
    assert len(read("@prefix : <urn:> . :a :p " + "(" * 5000 + ")" * 5000 + ".")) == 9999
    assert len(read(xml("<a><p>" * 5000 + "</p></a>" * 5000))) == 10000
    assert len(read('{"@graph":' + '{"urn:p":' * 490 + "1" + "}" * 491)) == 490


def test_jsonld_with_a_context_beside_it(tmp_path):
    (tmp_path / "c.json").write_text(json.dumps({"@context": {"x": "http://x.org/"}}))
    (tmp_path / "a.json").write_text(
        '{"@context": "c.json", "@graph": [\n{"@id": "x:a", "x:p": {"@id": "x:b"}},\n'
        '{"@id": "x:b", "x:p": "v", "stray": 1}]}'
    )
    dictionary = Dictionary()
    document = read_rdf(Source.open(tmp_path / "a.json"), dictionary)
    assert listed(document, dictionary) == [
        ("http://x.org/a", "http://x.org/p", "http://x.org/b", 2),
        ("http://x.org/b", "http://x.org/p", '"v"', 3),
    ]
    assert document.prefixes == {"x": "http://x.org/"}
    assert [warning.subjects for warning in document.warnings] == [("stray",)]


def test_a_graph_reads_the_same_whatever_its_blank_labels():
    text = "@prefix : <urn:> . :a :p [ :q 1 ], [ :q 2 ], [ :q [ :r 3 ] ], (1 2 3) ."
    results = set()
    for _ in range(4):
        dictionary = Dictionary()
        graph = rdflib.Graph().parse(data=text, format="turtle")
        results.add(tuple(listed(read_graph(graph, dictionary), dictionary)))
    assert [len(result) for result in results] == [len(graph)]


@pytest.mark.parametrize(
    ("name", "format"),
    [
        ("ontologies/pizza.owl", "xml"),
        ("ontologies/wine.rdf", "xml"),
        ("ontologies/prov-o.ttl", "turtle"),
        ("ontologies/foaf.nt", "nt"),
        ("lubm/lubm1/University0_6.owl.gz", "xml"),
    ],
)
def test_real_files_agree_with_rdflib(name, format):
    source = Source.open(needs.data(name))
    graph = rdflib.Graph().parse(
        data=source.text(), format=format, publicID=source.path.resolve().as_uri()
    )
    dictionary = Dictionary()
    ours, theirs = (
        sorted(["_" if key[0] == "_" else key for key in row] for row in {r[:3] for r in rows})
        for rows in (read(source), listed(read_graph(graph, dictionary), dictionary))
    )
    assert ours == theirs


@pytest.mark.parametrize(
    ("body", "value"),
    [
        ("<p>a<!-- <![CDATA[ -->b<?x y?></p>", '"ab"'),
        ("<p> <![CDATA[<a>]]> </p>", '" <a> "'),
        ('<p xml:lang="">a</p>', '"a"'),
        ('<p xml:lang="en_US">a</p>', '"a"@en-us'),
        ('<p rdf:parseType="Literal"></p>', f'""^^<{RDF}XMLLiteral>'),
        ('<p resource="urn:b"/>', "urn:b"),
        ('<p><rdf:Description xml:base="urn:b" rdf:ID="1"/></p>', "urn:b#1"),
    ],
)
def test_rdfxml_as_tools_write_it(body, value):
    rows = read(xml(f"<rdf:Description><!--\n-->{body}<q>a<!--\n--></q>\n<r/></rdf:Description>"))
    assert [row[2:] for row in rows] == [(value, 3), ('"a"', 4), ('""', 5)]


def test_tokens_that_differ_only_far_along_stay_apart():
    values = [f'"{"x" * size}{end}"' for size in range(140, 180) for end in "aba"]
    rows = read("".join(f"<urn:a> <urn:p> {value} .\n" for value in values))
    assert [row[2] for row in rows] == values


@given(st.lists(st.lists(st.sampled_from("abcdef"))))
def test_adding_keys_in_bulk_is_adding_them_one_by_one(batches):
    bulk, single = Dictionary(), Dictionary()
    for keys in batches:
        assert bulk.add_all(keys).tolist() == [single.add(key) for key in keys]
    assert bulk.keys(range(len(bulk))) == single.keys(range(len(single)))


SAMPLES = [
    b'@prefix : <urn:x:> .\n:g { :a a :b ; :p ( 1 "x"@en ), [ :q """y"""^^:t ], <c> . }\n',
    b'<urn:a> <urn:p> "\\u00e9"@en .\n_:b <urn:p> <urn:c> <urn:g> .\n',
    xml(
        '<a rdf:ID="i"><p xml:lang="en">&e;<![CDATA[x]]></p><q rdf:parseType="Collection"/></a>',
        '<?xml version="1.0" encoding="latin-1"?><!DOCTYPE r [<!ENTITY e "v">]>',
    ).encode(),
    b'{"@context": {"x": "urn:x:", "@base": "urn:b", "t": {"@id": "x:t", "@container": "@list"}},'
    b' "@id": "x:a", "t": [1, {"@value": "v", "@language": "en"}], "x:p": {"@id": "c"}}',
]


@settings(max_examples=300)
@given(st.sampled_from(SAMPLES), st.randoms(use_true_random=False))
def test_damaged_files_give_triples_or_an_error_that_names_them(sample, random):
    data = bytearray(sample)
    for _ in range(random.randint(1, 3)):
        at, other = random.randrange(len(data)), random.randrange(len(sample))
        slip = random.choice([sample[other : other + 5], b"", b"\\ud800", random.randbytes(1)])
        data[at : at + random.randint(0, 4)] = slip
    try:
        rows = read(Source("damaged", bytes(data)))
    except HootError as error:
        assert error.file == "damaged"
    else:
        assert all(line > 0 and ntriples_term(object) for _, _, object, line in rows)


def test_jsonld_keeps_a_statement_with_a_faulty_name():
    dictionary = Dictionary()
    document = read_rdf(Source.of_text('{"@id": "urn:a b", "urn:p": "v"}'), dictionary)
    assert listed(document, dictionary) == [("urn:a%20b", "urn:p", '"v"', 1)]
    assert [warning.code for warning in document.warnings] == ["lenient-parse"]


def outcome(text, name):
    dictionary = Dictionary()
    try:
        document = read_rdf(Source.of_text(text, name), dictionary)
    except HootError as error:
        return str(error)
    return listed(document, dictionary), document.warnings, document.quads.tolist()


def assert_cut_as_parsed(text, name):
    found = outcome(text, name)
    with patch.object(oxigraph, "_as_text", lambda batches: None):
        assert found == outcome(text, name)


ODD_OBJECTS = st.sampled_from(["[]", "(1 2.0)", "<a b>", '"a"@en--ltr', '"a"@en_GB', "'''\n'''"])


@given(st.lists(st.tuples(NODES, IRIS, NODES | LITERALS | ODD_OBJECTS), max_size=5), st.booleans())
def test_turtle_cut_as_text_is_what_its_terms_give(triples, in_a_graph):
    lines = ["\n".join(triple) + " ." for triple in triples]
    lines += ['<urn:g> { <urn:a> <urn:a> "b" }'] * in_a_graph
    assert_cut_as_parsed("@prefix : <urn:> .\n" + "\n".join(lines), "a.ttl")


JSON_NAMES = st.sampled_from(
    ["urn:a", "urn:a", "urn:é", "_:b", "c", "urn:a b", "urn:a> <urn:b", "urn:\\u0061", "urn:\n"]
)
JSON_VALUES = st.one_of(
    st.text(max_size=3) | st.integers(0, 3),
    st.fixed_dictionaries({"@id": JSON_NAMES}),
    st.fixed_dictionaries({"@value": st.just("v"), "@type": JSON_NAMES}),
    st.fixed_dictionaries({"@value": st.just("v"), "@language": st.sampled_from(["EN", "a b"])}),
)


@given(st.lists(st.tuples(JSON_NAMES, JSON_NAMES, JSON_VALUES), min_size=1, max_size=3))
def test_jsonld_cut_as_text_is_what_its_terms_give(triples):
    nodes = [{"@id": subject, predicate: value} for subject, predicate, value in triples]
    assert_cut_as_parsed(json.dumps(nodes, indent=1), "a.jsonld")
    with patch.object(jsonld, "_PIECE", 1):
        graph = [*nodes, {"@id": "_:b", "x:p": {"x:q": {"@list": [1]}}}]
        text = json.dumps({"@graph": graph, "@context": {"x": "urn:x:"}}, indent=1)
        assert_cut_as_parsed(text, "a.jsonld")
