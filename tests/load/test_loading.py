from itertools import permutations

import pytest
import rdflib

import hoot

PREFIXES = """@prefix ex: <http://example.org/> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
"""
SCHEMA = f"""{PREFIXES}ex:Teacher rdfs:subClassOf ex:Person . ex:Horse rdfs:subClassOf ex:Animal .
ex:teaches rdfs:subPropertyOf ex:knows ; rdfs:domain ex:Teacher ; rdfs:range ex:Person .
"""
DATA = f'{PREFIXES}ex:ann ex:teaches ex:bob ; ex:v "01"^^xsd:int, "chat"@fr .\n'
ANN, BOB = "http://example.org/ann", "http://example.org/bob"


@pytest.fixture
def write(tmp_path):
    def write(name, text):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


def cells(kb, query):
    return {row[0] for row in kb.query(query)}


def test_imports_are_relative_and_each_is_read_once(write):
    top = write("top.hoot", 'import "in/left.hoot". import "in/right.hoot". b is-a a.')
    write("in/left.hoot", 'import "../base.hoot".')
    write("in/right.hoot", 'import "../base.hoot". import "../top.hoot".')
    write("base.hoot", "#x : a(f -> b).")
    assert len(hoot.load(top).query("?X : b")) == 1


def test_a_missing_import_is_located(write):
    with pytest.raises(hoot.HootError, match="no such file") as caught:
        hoot.load(write("top.hoot", 'a.\nimport "gone.hoot".'))
    assert caught.value.line == 2


@pytest.mark.parametrize("world", ["open", "closed"])
@pytest.mark.parametrize("format", ["xml", "turtle", "nt", "json-ld", "trig", "nquads", None])
def test_every_format_says_the_same(write, format, world):
    source = rdflib.Graph(identifier="urn:x:graph").parse(data=SCHEMA + DATA, format="turtle")
    if format in ("trig", "nquads"):
        dataset = rdflib.Dataset()
        dataset.add_graph(source)
        source = dataset
    if format:
        source = write("data", source.serialize(format=format))
    kb = hoot.load(source, world=world)
    assert cells(kb, "?X : Person") == {ANN, BOB}
    assert list(kb.query("?X : Teacher(knows -> ?Y)")) == [(ANN, BOB)]


def test_literals_keep_their_form():
    written = {
        (str(o), o.language)
        for o in hoot.loads(DATA).to_graph().objects()
        if "_" not in o and isinstance(o, rdflib.Literal)
    }
    assert {("01", None), ("chat", "fr")} <= written


def test_a_horse_is_an_error_in_the_closed_world_only():
    text = SCHEMA + DATA + "ex:bob a ex:Horse ."
    assert hoot.loads(text).check().consistent
    assert not hoot.loads(text, world="closed").check().consistent


def test_files_mix_in_any_order_or_as_a_directory(write, tmp_path):
    more = write("in/more.hoot", "#cy : @(teaches -> #di). #di : Teacher.")
    files = [write("schema.ttl", SCHEMA), write("data.ttl", DATA), more]
    for inputs in [*permutations(files), [tmp_path]]:
        kb = hoot.load(*inputs)
        assert (kb.world, len(kb.query("?X : ex:Teacher"))) == ("open", 3)


def test_a_mixed_tbox_needs_a_world(write):
    files = write("schema.ttl", SCHEMA), write("more.hoot", "tutor is-a Teacher.")
    with pytest.raises(hoot.HootError, match="--world"):
        hoot.load(*files)
    assert hoot.load(*files, world="open").taxonomy.is_a("tutor", "Person")


def test_an_ambiguous_name_lists_its_meanings_under_a_caret(write):
    schema = write("schema.ttl", SCHEMA + "<urn:other#Teacher> rdfs:subClassOf ex:Person .")
    with pytest.raises(hoot.HootError) as caught:
        hoot.load(schema, write("more.hoot", "#cy : Teacher."))
    assert "<http://example.org/Teacher>, <urn:other#Teacher>" in str(caught.value)
    assert str(caught.value).endswith("\n  #cy : Teacher.\n        ^")


def test_a_name_declared_in_hoot_wins(write):
    kb = hoot.load(write("s.ttl", SCHEMA), write("h.hoot", "Teacher. #c : Teacher."), world="open")
    assert (len(kb.query("?X : Teacher")), len(kb.query("?X : Person"))) == (1, 0)


def test_tags_on_values_and_sets_reach_forward():
    kb = hoot.loads("#a : p(n -> #v, s -> #s, m -> !X : 2, k -> !X). #v : 7. #s : {1, #v}.")
    assert list(kb.query("#a : p(n -> ?N, k -> ?K)")) == [(7, 2)]
    assert cells(kb, "#a : p(s -> ?M : integer)") == {1, 7}


def test_nested_and_empty_sets():
    kb = hoot.loads("p(s -> setOf(setOf(integer))). #a : p(s -> {{1, 2}, {}}). #b : p(s -> {}).")
    assert kb.check().consistent
    assert sorted(map(len, cells(kb, "?S : setOf(@), !X : p(s -> ?S)"))) == [0, 2]


@pytest.mark.parametrize(
    "text", ["#v : 1. #v : 2.", "#v : 1. #v : p.", "#a : p(f -> !X : 1, g -> !X : p(h -> 2))."]
)
def test_a_tag_cannot_be_a_value_and_something_else(text):
    try:
        assert not hoot.loads("p. " + text).check().consistent
    except hoot.HootError as error:
        assert "stands for" in error.message


def test_broken_lines_can_be_skipped(write):
    path = write("d.nt", "<urn:a> <urn:p> <urn:b> .\n<urn:a> oops\n<urn:c> <urn:p> <urn:b> .\n")
    with pytest.raises(hoot.HootError):
        hoot.load(path)
    kb = hoot.load(path, skip_broken=True)
    assert cells(kb, "?X : @(p -> @)") == {"urn:a", "urn:c"}
    assert 2 in [finding.line for finding in kb.check().findings]
