"""What the specifications of RDF's syntaxes allow, item by item, and the triples that it gives."""

import gzip
import json

import pytest
import rdflib

import hoot
from hoot.formats.rdf.schema_org import schema_org_context
from tests import needs
from tests.formats.triples import rows, says

RDF = str(rdflib.RDF)


def xml(properties, node=""):
    start = f'<rdf:RDF xmlns:rdf="{RDF}" xmlns:x="urn:x:" xmlns:y="urn:y:" xml:base="urn:x:">'
    node = f'<rdf:Description rdf:about="urn:x:a" {node}>{properties}</rdf:Description>'
    return f"{start}{node}</rdf:RDF>"


@pytest.mark.parametrize(
    ("text", "turtle"),
    [
        (xml("", 'x:p="1" rdf:type="urn:x:C"'), ':a :p "1"; a :C'),
        (xml('<x:p>1</x:p><x:q xml:lang="">2</x:q>', 'xml:lang="en"'), ':a :p "1"@en; :q "2"'),
        (xml("<rdf:li>1</rdf:li><rdf:li>2</rdf:li>"), ':a rdf:_1 "1"; rdf:_2 "2"'),
        (xml('<x:p rdf:nodeID="n"/><x:q rdf:nodeID="n"/>'), ":a :p _:n; :q _:n"),
        (xml('<x:p x:q="1"/><x:r/>'), ':a :p [:q "1"]; :r ""'),
        (xml('<x:p rdf:parseType="Resource"><x:q>1</x:q></x:p>'), ':a :p [:q "1"]'),
        (xml('<x:p rdf:parseType="Collection"><x:C/></x:p>'), ":a :p ([a :C])"),
        (xml("<x:p>a&#13;<![CDATA[<]]><!-- b -->c</x:p>"), r':a :p "a\r<c"'),
        (
            xml('<x:p rdf:ID="s">1</x:p>'),
            ':a :p "1". <urn:x:#s> a rdf:Statement; rdf:subject :a; rdf:predicate :p;'
            ' rdf:object "1"',
        ),
        ('<Cat xmlns="urn:x:"><name>Tom</name></Cat>', '[] a :Cat; :name "Tom"'),
        ('<?xml version="1.0"?><x:Cat xmlns:x="urn:x:"/>', "[] a :Cat"),
    ],
)
def test_rdfxml(text, turtle):
    assert says(text, "a.rdf", turtle + " .")


@pytest.mark.parametrize(
    ("content", "canonical"),
    [
        ("<b>hi</b> ", "<b>hi</b> "),
        ("<br/>\n<!--c--><?p d?>", "<br></br>\n<!--c--><?p d?>"),
        ('<![CDATA[<&>]]>&#13;"', '&lt;&amp;&gt;&#xD;"'),
        ("<b z='\"' a='&#10;' xml:lang='en'/>", '<b a="&#xA;" z="&quot;" xml:lang="en"></b>'),
        (
            '<x:b y:c="1"><x:i/></x:b><x:u/>',
            '<x:b xmlns:x="urn:x:" xmlns:y="urn:y:" y:c="1"><x:i></x:i></x:b>'
            '<x:u xmlns:x="urn:x:"></x:u>',
        ),
        ('<b xmlns="urn:z"><i xmlns=""/></b>', '<b xmlns="urn:z"><i xmlns=""></i></b>'),
        ('<b rdf:parseType="Literal"/>', f'<b xmlns:rdf="{RDF}" rdf:parseType="Literal"></b>'),
    ],
)
@pytest.mark.parametrize("kind", ["Literal", "Other"])
def test_an_xml_literal_is_exclusive_canonical_xml(content, canonical, kind):
    first, second = rows(xml(f'<x:p rdf:parseType="{kind}">{content}</x:p>\n<x:q/>'), "a.rdf")
    assert first[2] == f'"{canonical}"^^<{RDF}XMLLiteral>'
    assert second[3] == 2 + content.count("\n")


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("inner", ["\r\n", "\r", "\n"])
def test_a_long_string_of_turtle_keeps_its_returns(end, inner):
    text = f'# """{end}<urn:a> <urn:p> """a{inner}b""",{end}\'\'\'{inner}\'\'\' .{end}'
    assert [row[2] for row in rows(text, "a.ttl")] == [f'"a{inner}b"', f'"{inner}"']


def jsonld(context, **node):
    node = {key.replace("_", "@"): value for key, value in node.items()}
    return json.dumps({"@context": {"@vocab": "urn:x:", **context}, "@id": "urn:x:a", **node})


def held_in(container, **more):
    return {"p": {"@container": container, **more}}


@pytest.mark.parametrize(
    ("text", "turtle"),
    [
        (jsonld({"@version": 1.1, "@protected": True, "n": "urn:x:p"}, n=1), ":a :p 1"),
        (jsonld({}, p={"@value": "s", "@language": "ar", "@direction": "rtl"}), ':a :p "s"@ar'),
        (jsonld({"@direction": "ltr"}, p="s"), ':a :p "s"'),
        (jsonld({"@language": "en"}, p="s"), ':a :p "s"@en'),
        (
            jsonld({"C": {"@context": {"q": "urn:x:r"}}}, _type="C", p={"q": 1}),
            ":a a :C; :p [:q 1]",
        ),
        (
            jsonld(
                {"C": {"@context": {"@propagate": True, "q": "urn:x:r"}}}, _type="C", p={"q": 1}
            ),
            ":a a :C; :p [:r 1]",
        ),
        (jsonld({"p": {"@context": {"q": "urn:x:r"}}}, p={"p": {"q": 1}}), ":a :p [:p [:r 1]]"),
        (
            jsonld({}, p={"@context": {"@propagate": False, "q": "urn:x:r"}, "q": {"q": 1}}),
            ":a :p [:r [:q 1]]",
        ),
        (jsonld({}, _reverse={"p": {"@id": "urn:x:b"}}), ":b :p :a"),
        (jsonld({"n": "@nest"}, n={"p": 1}), ":a :p 1"),
        (jsonld({}, _included=[{"p": 1}]), "[] :p 1"),
        (jsonld(held_in("@list"), p=[[1], 2]), ":a :p ((1) 2)"),
        (jsonld(held_in("@language"), p={"en": "s", "@none": "t"}), ':a :p "s"@en, "t"'),
        (jsonld(held_in("@index"), p={"i": 1}), ":a :p 1"),
        (jsonld(held_in("@index", **{"@index": "q"}), p={"i": {}}), ':a :p [:q "i"]'),
        (jsonld(held_in("@id"), p={"urn:x:b": {}}), ":a :p :b"),
        (jsonld(held_in("@type"), p={"C": {}}), ":a :p [a :C]"),
        (jsonld(held_in("@graph"), p={"q": 1}), ":a :p []. [] :q 1"),
        (jsonld({"p": {"@type": "@vocab"}}, p="b"), ":a :p :b"),
        (jsonld({"p": {"@type": "@json"}}, p={"b": [1]}), ":a :p '{\"b\":[1]}'^^rdf:JSON"),
        (
            '{"@context": "https://schema.org/", "id": "urn:x:a", "type": "Person",'
            ' "name": "urn:x:b", "url": "urn:x:b", "birthDate": "1970-01-02"}',
            '@prefix s: <http://schema.org/> . :a a s:Person; s:name "urn:x:b"; s:url :b;'
            ' s:birthDate "1970-01-02"^^s:Date',
        ),
        (
            '{"@context": ["http://schema.org", {"name": "urn:x:p"}], "name": 1, "age": 2}',
            "[] :p 1; <http://schema.org/age> 2",
        ),
    ],
)
def test_jsonld(text, turtle):
    assert says(text, "a.jsonld", turtle + " .")


@pytest.mark.parametrize(
    "fault",
    [
        '"@id": 7',
        '"@type": {}',
        '"p": {"@value": 1, "@language": "en"}',
        '"p": {"@value": [1]}',
        '"r": 1',
        '"@context": {"t": 3}',
        '"@context": "https://example.org/far"',
        '"s": 1, "s": 2',
        '"s": NaN',
    ],
)
def test_an_error_in_jsonld_has_its_line(fault):
    context = '{"@vocab": "urn:x:", "r": {"@reverse": "urn:x:q"}}'
    good = '{"@id": "urn:x:a", "p": 1},\n' * 5
    text = f'{{"@context": {context}, "@graph": [\n{good}{{"q": {{"q": 1,\n{fault}\n}}}}]}}'
    with pytest.raises(hoot.HootError) as error:
        rows(text, "a.jsonld")
    assert error.value.line == 8


def test_a_key_that_means_nothing_has_its_line():
    (finding,) = hoot.loads('{"@id": "urn:a", "urn:p": 1,\n"age": 3}').check().findings
    assert (finding.code, finding.line) == ("undefined-key", 2)


def test_the_context_of_schema_org_follows_from_its_ranges():
    path = needs.data("ontologies/schemaorg-current-https.ttl.gz")
    ranges = {}
    for subject, predicate, object, _ in rows(gzip.decompress(path.read_bytes()).decode(), "a.ttl"):
        if predicate == "https://schema.org/rangeIncludes":
            ranges.setdefault(subject.rpartition("/")[2], set()).add(object.rpartition("/")[2])
    context = schema_org_context("https://schema.org")
    for range, type in (("URL", "@id"), ("Date", "schema:Date")):
        typed = {t for t, m in context.items() if isinstance(m, dict) and m.get("@type") == type}
        assert typed == {term for term, its in ranges.items() if its & {range, "Text"} == {range}}
