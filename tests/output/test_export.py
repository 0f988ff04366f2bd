import io
import os
import subprocess
import sys

import pyoxigraph
import pytest
import rdflib
from hypothesis import given, settings
from hypothesis import strategies as st

import hoot
from tests import needs

RDF_FORMATS = {
    "rdfxml": ("xml", pyoxigraph.RdfFormat.RDF_XML),
    "turtle": ("turtle", pyoxigraph.RdfFormat.TURTLE),
    "ntriples": ("nt", pyoxigraph.RdfFormat.N_TRIPLES),
    "jsonld": ("json-ld", pyoxigraph.RdfFormat.JSON_LD),
}
FORMATS = ["hoot", *RDF_FORMATS]

TBOX = [
    "b, c is-a a.",
    "d, é is-a b, c.",
    "f is-a a.",
    "f : a -> a.",
    "g : b -> integer, f -> string.",
    "s : a -> setOf(a).",
    "t : a -> setOf(setOf(integer)).",
    "feature p.",
    "feature q.",
    "feature v.",
    "1 : a -> @.",
]
AXIOMS = [
    "feature p is transitive.",
    "feature p is symmetric.",
    "feature q is functional.",
    "feature q is inverse-functional.",
    "feature q is-a p.",
    "feature p / q is-a p.",
    "feature r = ^p.",
    "feature p domain a.",
    "feature q range b.",
    "define h = a(p -> b).",
    "axiom b(q -> c) is-a c.",
    "disjoint y, z.",
    "disjoint features v, w.",
    "key a : v.",
]
ODDITIES = [
    "#n : 7. #o1 : a(v -> #n).",
    "#set : {#o1, a}. #o2 : a(s -> #set).",
    "#o3 : a(t -> {!S : {1}}), #o2 : a(t -> {!S}).",
    "#o1 : a(owl:sameAs -> #o2).",
    "#o1 : a(owl:sameAs -> #_:x).",
    "#_:r : a(f -> a(f -> #_:r)).",
    "#o3 : a \\ b.",
    "#o2 : a(#o1).",
    "axiom #_:x is-a a(p -> b).",
    "disjoint #o1, #_:y.",
    "axiom #_:x is-a a(p -> b). #o1 : a(owl:sameAs -> #_:x).",
    "axiom #_:x is-a a(p -> b). #o1 : a(f -> #_:x).",
]
tags = st.sampled_from(["#o1", "#o2", "#o3", "#ö", "#_:x", "#_:y"])
sorts = st.sampled_from(["a", "a", "b", "c", "d", "é", "{b; c}", "b & c", "@"])
values = st.sampled_from(
    [
        *("1", "-2", "1.5", "true", "'c'", '""', '" a\\n\\r\\t"', '"<&>\\"\\\\u]]>"', '"été😀"@fr'),
        *('"01"^^xsd:int', '"2020-01-01"^^xsd:date', '"x"^^<urn:x:type>'),
    ]
)


def arguments(objects):
    return st.one_of(
        st.builds("{} -> {}".format, st.sampled_from(["f", "p", "q", "1"]), objects),
        st.lists(objects, max_size=3).map(lambda members: f"s -> {{{', '.join(members)}}}"),
        values.map("v -> {}".format),
        st.sampled_from(["g -> 1", "t -> {{1, 2}, {}}", "t -> {}", "u -> {1}"]),
    )


def terms(objects):
    listed = st.lists(arguments(objects), min_size=1, max_size=3).map(", ".join)
    return st.builds("{}({})".format, sorts, listed)


objects = st.recursive(tags | sorts, terms, max_leaves=3)
facts = st.lists(
    st.builds("{} : {}.".format, tags, terms(objects) | sorts) | st.sampled_from(ODDITIES),
    max_size=4,
)
modules = st.builds(
    lambda world, axioms, facts: [f"world {world}.", *TBOX, *axioms, *facts],
    st.sampled_from(["closed", "open"]),
    st.lists(st.sampled_from(AXIOMS), max_size=3),
    facts,
)
QUERIES = ["?X : a", "?X : b", "?X : d", "?X : {b; c}", "?X : @(p -> ?Y)", "?X : @(v -> ?Y)"]
QUERIES += ["?X : @(f -> ?Y)", "?X : @(s -> ?Y : a)", "?X : @(1 -> ?Y)", "?X : @(q -> ?Y)"]


def exported(kb, format, **options):
    out = io.StringIO()
    kb.export(out, format, **options)
    return out.getvalue()


def counts(kb):
    return [len(kb.query(query, stored=True)) for query in QUERIES]


@pytest.mark.parametrize("format", FORMATS)
@settings(max_examples=15)
@given(lines=modules)
def test_generated_knowledge_bases_read_back(format, lines):
    kb = hoot.loads("\n".join(lines))
    text = exported(kb, format)
    again = hoot.loads(text)
    assert again.world == kb.world
    if kb.check().consistent:
        assert again.check().consistent
        assert exported(again, format) == text
        if len(kb.query("?X : @")):
            assert counts(again) == counts(kb)
    if format in RDF_FORMATS:
        name, strict = RDF_FORMATS[format]
        triples = list(pyoxigraph.parse(text, strict))
        assert len(rdflib.Graph().parse(data=text, format=name)) == len(triples)


@pytest.mark.parametrize("format", FORMATS)
def test_two_names_of_one_object_are_one_value_in_the_closed_world(format):
    kb = hoot.loads("world closed. a. f : a -> a. #o1 : a(owl:sameAs -> #o2). #o1 : a(f -> #o1).")
    assert kb.check().consistent
    assert hoot.loads(exported(kb, format)).check().consistent


@settings(max_examples=25)
@given(modules.flatmap(lambda lines: st.tuples(st.just(lines), st.permutations(lines))))
def test_the_order_of_statements_changes_no_byte(orders):
    first, second = (hoot.loads("\n".join(lines)) for lines in orders)
    for format in ("hoot", "turtle"):
        assert exported(first, format) == exported(second, format)


def test_nor_does_the_order_of_axioms_about_anonymous_objects():
    lines = ["axiom #_:x is-a a(p -> b).", "disjoint #o1, #_:y."]
    first, second = (hoot.loads("\n".join(order)) for order in (lines, lines[::-1]))
    assert exported(first, "hoot") == exported(second, "hoot")


@pytest.mark.parametrize("world", ["closed", "open"])
@pytest.mark.parametrize("statement", ODDITIES)
def test_oddities_read_back(statement, world):
    kb = hoot.loads("\n".join([f"world {world}.", *TBOX, statement]))
    assert kb.check().consistent
    for format in ("hoot", "turtle"):
        again = hoot.loads(exported(kb, format))
        assert exported(again, format) == exported(kb, format)
        assert counts(again) == counts(kb)


def test_the_hash_seed_changes_no_byte():
    text = "\n".join([*TBOX, *AXIOMS, "#o : {b; c}(s -> {a, a, b(p -> !X : a(f -> !X))})."])
    code = f"import hoot, sys\nfor f in {FORMATS}: hoot.loads({text!a}).export(sys.stdout, f)"
    first, second = (
        subprocess.check_output(
            [sys.executable, "-c", code], env=os.environ | {"PYTHONHASHSEED": s}
        )
        for s in "12"
    )
    assert first == second


@pytest.mark.parametrize("format", ["hoot", "rdfxml"])
def test_a_chain_of_5000_anonymous_objects(format):
    kb = hoot.loads("a(f -> a). #o : " + "a(f -> " * 5000 + "a" + ")" * 5000 + ".")
    text = exported(kb, format)
    again = hoot.loads(text)
    assert len(again.query("?X : a")) == 5001
    assert exported(again, format) == text


@pytest.mark.parametrize("format", ["hoot", "rdfxml"])
@pytest.mark.parametrize("name", ["foaf.nt", "pizza.owl", "prov-o.ttl", "wine.rdf", "food.rdf"])
def test_public_ontologies_read_back(name, format):
    kb = hoot.load(needs.data(f"ontologies/{name}"))
    text = exported(kb, format)
    again = hoot.loads(text)
    assert again.world == "open"
    assert len(again.taxonomy) == len(kb.taxonomy)
    assert len(again.query("?X : @")) == len(kb.query("?X : @"))
    assert exported(again, format).splitlines() == text.splitlines()


INFERRING = """world open. b is-a a. define c = a & k.
feature q is functional. feature q is-a p.
#x : b(q -> #y). #x : a(q -> #z)."""


def test_inferred_statements_alone():
    lines = exported(hoot.loads(INFERRING + "#w : b."), "hoot", inferred=True).splitlines()
    assert sorted(lines) == [
        "#w : a.",
        "#x : @(p -> #y).",
        "#x : @(p -> #z).",
        "#y : @(owl:sameAs -> #z).",
        "#z : @(owl:sameAs -> #y).",
        "c is-a a.",
        "c is-a k.",
    ]


@pytest.mark.parametrize("format", RDF_FORMATS)
def test_inferred_statements_in_rdf(format):
    text = exported(hoot.loads(INFERRING), format, inferred=True)
    assert len(rdflib.Graph().parse(data=text, format=RDF_FORMATS[format][0])) == 6


def test_a_failed_export_leaves_the_old_file(tmp_path):
    target = tmp_path / "old.rdf"
    target.write_text("old")
    with pytest.raises(hoot.HootError, match="XML forbids"):
        hoot.loads('#a : @(f -> "\\u0001").').export(target)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


HEAD = """@prefix : <urn:x:> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
"""
SOME_ENGINE = "[ a owl:Restriction ; owl:onProperty :part ; owl:someValuesFrom :Engine ]"
STATEMENTS = [
    ":Box a rdfs:Class .",
    ":Box a owl:Class .",
    ":Lid rdfs:subClassOf owl:Thing .",
    ":Lid rdfs:subClassOf :Part .",
    ":ann a owl:NamedIndividual .",
    ":ann a owl:Thing .",
    ":ann :size 3 ; owl:sameAs :ann .",
    ":bob a [ owl:unionOf (:Box :Lid) ] .",
    ":cy a :Box, [ a owl:Class ; owl:intersectionOf (:Box :Tin) ] .",
    ":owns a owl:ObjectProperty .",
    ":owns rdfs:domain :Person .",
    ":made a rdf:Property .",
    f":Car rdfs:subClassOf {SOME_ENGINE} .",
    ":Pet owl:disjointUnionOf (:Cat :Dog) .",
    ":Red owl:unionOf (:Ruby :Rose) .",
    "[] a owl:AllDisjointClasses ; owl:members (:A :B) .",
    "[] a owl:AllDifferent ; owl:distinctMembers (:dee :eve) .",
    ":Tin owl:sameAs :Can ; a owl:Class .",
]


def triples(text):
    graph = pyoxigraph.Dataset(pyoxigraph.parse(text, pyoxigraph.RdfFormat.TURTLE))
    graph.canonicalize(pyoxigraph.CanonicalizationAlgorithm.UNSTABLE)
    return set(map(str, graph))


def stated(kb):
    return triples(exported(kb, "ntriples", stated=True))


def test_what_was_stated_comes_back_as_it_was(tmp_path):
    text = HEAD + "\n".join(STATEMENTS)
    hoot.loads(text).save(path := tmp_path / "kb.hootdb")
    for kb in (hoot.loads(text), hoot.load(path), hoot.load(path, world="open")):
        assert stated(kb) == triples(text)
        whole = exported(kb, "ntriples")
        assert {triple for triple in triples(text) if "_:" not in triple} <= triples(whole)
        assert "urn:hoot" not in whole


@pytest.mark.parametrize("statement", STATEMENTS[:-1])
def test_a_statement_leaves_and_returns_with_its_own_triples(statement):
    kb = hoot.loads(HEAD + "\n".join(STATEMENTS))
    kb.remove(HEAD + statement)
    assert stated(kb) == triples(HEAD + "\n".join(s for s in STATEMENTS if s != statement))
    kb.add(HEAD + statement)
    assert stated(kb) == triples(HEAD + "\n".join(STATEMENTS))


@pytest.mark.parametrize("name", ["pizza.owl", "wine.rdf"])
def test_public_ontologies_are_stated_as_they_were(name):
    path = needs.data(f"ontologies/{name}")
    quads = pyoxigraph.parse(path=path, format=pyoxigraph.RdfFormat.RDF_XML)
    assert stated(hoot.load(path)) == triples("".join(f"{quad.triple} .\n" for quad in quads))


@pytest.mark.parametrize(
    ("text", "follows"),
    [
        (":a a :Box ; :size 3 . :b :size 5 .", ""),
        (
            f""":Car rdfs:subClassOf {SOME_ENGINE} . :Taxi rdfs:subClassOf :Car .
            :Motorised owl:equivalentClass {SOME_ENGINE} .""",
            ":Car rdfs:subClassOf :Motorised .",
        ),
        (
            ":A owl:disjointWith :B . :Odd rdfs:subClassOf :A, :B . :Odder rdfs:subClassOf :Odd .",
            ":Odd rdfs:subClassOf owl:Nothing . :Odder rdfs:subClassOf owl:Nothing .",
        ),
        (
            ":A rdfs:subClassOf :B, :C . :B rdfs:subClassOf :A .",
            ":A owl:equivalentClass :B . :B owl:equivalentClass :A ; rdfs:subClassOf :C .",
        ),
        (
            """:p rdfs:subPropertyOf :q . :q rdfs:subPropertyOf :r .
            :ip owl:inverseOf :p . :iq owl:inverseOf :q . :p2 owl:inverseOf :ip .""",
            """:ip rdfs:subPropertyOf :iq .
            :p rdfs:subPropertyOf :p2 ; owl:equivalentProperty :p2 .
            :p2 rdfs:subPropertyOf :p, :q ; owl:equivalentProperty :p .""",
        ),
    ],
)
def test_the_graph_gains_the_direct_links_that_follow_and_nothing_else(text, follows):
    kb = hoot.loads(HEAD + text)
    assert triples(exported(kb, "ntriples", inferred=True)) == triples(HEAD + follows)
    assert triples(exported(kb, "ntriples")) == triples(HEAD + text + follows)
    kb.add(exported(kb, "hoot", inferred=True))
    assert exported(kb, "ntriples", inferred=True) == ""


def test_one_more_axiom_changes_a_few_lines():
    kb = hoot.load(needs.data("ontologies/pizza.owl"))
    before = set(exported(kb, "ntriples").splitlines())
    kb.add("axiom American is-a @(hasTopping -> CheeseTopping).")
    assert len(before ^ set(exported(kb, "ntriples").splitlines())) == 4


def test_a_feature_that_is_declared_again_has_one_domain():
    kb = hoot.loads(exported(hoot.loads("a. b. f : a -> integer."), "turtle"))
    kb.add("f : b -> integer.")
    again = hoot.loads(exported(kb, "turtle") + "<urn:x:o> a sort:b ; feature:f 1 .")
    assert again.check().consistent


def test_an_empty_file_has_an_empty_graph(tmp_path):
    (path := tmp_path / "empty.ttl").touch()
    assert exported(hoot.load(path), "ntriples") == ""
    assert list(hoot.load(path).query("SELECT * { ?s ?p ?o }")) == []
