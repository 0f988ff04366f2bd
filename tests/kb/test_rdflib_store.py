"""The rdflib Store, held to the copy that `to_graph` makes."""

from collections import Counter, defaultdict
from itertools import product
from random import Random

import pytest
from hypothesis import given, settings
from rdflib import OWL, RDF, RDFS, XSD, BNode, Graph, Literal, Namespace, URIRef
from rdflib.compare import isomorphic
from rdflib.plugins.sparql import prepareQuery

import hoot
from hoot.base import names
from tests.apps.serve.servers import ACADEMIC, lubm
from tests.modules import modules
from tests.ontologies import KINDS, Beyond, as_graph

SORT, FEATURE, OBJECT = map(Namespace, (names.SORT, names.FEATURE, names.OBJECT))
ZOE_AT_MIT = OBJECT.zoe, FEATURE.school, Literal("MIT")
ZOE_STUDIES = OBJECT.zoe, RDF.type, SORT.student


def shapes(graph):
    """Count the triples, with each blank node named after its surroundings."""
    triples, colours = list(graph), {}

    def colour(term):
        return colours.get(term, 0) if isinstance(term, BNode) else term

    for _ in range(4):
        sums = Counter()
        for s, p, o in triples:
            sums[s] += hash((1, p, colour(o)))
            sums[o] += hash((2, p, colour(s)))
        colours = sums
    return Counter(tuple(map(colour, triple)) for triple in triples)


def assert_every_pattern_agrees(kb):
    live, copy = kb.live_graph(), kb.to_graph()
    assert len(live) == len(copy)
    assert shapes(live) == shapes(copy)
    triples = list(live)
    random = Random(0)
    mixed = [tuple(random.choice(triples)[random.randrange(3)] for _ in "spo") for _ in range(10)]
    mixed += [tuple(random.choice(triples)[place] for place in range(3)) for _ in range(30)]
    for kept in product([False, True], repeat=3):
        expected = defaultdict(list)
        for number, triple in enumerate(triples + mixed):
            pattern = tuple(term if keep else None for term, keep in zip(triple, kept, strict=True))
            expected[pattern] += [triple] * (number < len(triples))
        for pattern, matches in expected.items():
            assert Counter(live.triples(pattern)) == Counter(matches)


@settings(max_examples=40)
@given(modules())
def test_patterns_in_generated_modules(module):
    tbox, objects = module
    assert_every_pattern_agrees(hoot.loads("\n".join([*tbox, *(text + "." for text in objects)])))


@pytest.mark.parametrize("kind", KINDS)
def test_patterns_in_generated_ontologies(kind):
    assert_every_pattern_agrees(hoot.load(as_graph(Beyond(kind).statements(kind))))


def test_a_saved_file_is_opened_by_the_plugin(tmp_path):
    kb = hoot.load(ACADEMIC)
    kb.save(tmp_path / "kb.hootdb")
    graph = Graph(store="HOOT")
    with pytest.raises(hoot.HootError, match="not open"):
        len(graph)
    graph.open(str(tmp_path / "kb.hootdb"))
    assert (OBJECT.cleo, RDF.type, SORT.professor) in graph
    assert (OBJECT.cleo, RDF.type, BNode()) not in graph
    assert len(graph.query("SELECT ?x { ?x a sort:professor }")) == 3
    for format in ("turtle", "xml", "nt"):
        written = Graph().parse(data=graph.serialize(format=format), format=format)
        assert isomorphic(written, kb.to_graph())


def test_lubm():
    files, queries = lubm()
    graph = Graph(store="HOOT")
    graph.open(files)
    assert [len(graph.query(q["sparql"])) for q in queries] == [int(q["rows1"]) for q in queries]


@pytest.fixture
def kb():
    return hoot.load(ACADEMIC)


def test_changes_are_seen_at_once_and_shared_on_commit(kb):
    graph, other = kb.live_graph(), kb.live_graph()
    graph.add(ZOE_AT_MIT)
    assert ZOE_STUDIES in graph
    assert ZOE_STUDIES not in other
    graph.rollback()
    assert ZOE_STUDIES not in graph
    graph.parse(data=" ".join(term.n3() for term in ZOE_AT_MIT) + " .", format="turtle")
    graph.commit()
    assert ZOE_STUDIES in other
    assert_every_pattern_agrees(kb)
    graph.remove((OBJECT.zoe, None, None))
    graph.commit()
    assert isomorphic(other, hoot.load(ACADEMIC).to_graph())


def test_set_and_sparql_update(kb):
    graph = kb.live_graph()
    graph.set((OBJECT.ada, FEATURE.age, Literal(59)))
    graph.set((OBJECT.ada, FEATURE.age, Literal(60)))
    graph.update(
        "DELETE { ?x feature:age 42 } INSERT { ?x feature:age 43 } WHERE { ?x feature:age 42 }"
    )
    graph.commit()
    assert sorted(age for (age,) in kb.query("teacher(age -> ?A)")) == [35, 43, 60]


def test_a_label_of_a_class_can_be_removed():
    graph = hoot.loads(
        f'@prefix rdfs: <{RDFS}> . <urn:a> rdfs:subClassOf <urn:b> ; rdfs:label "A" .'
    ).live_graph()
    size = len(graph)
    graph.remove((None, RDFS.label, None))
    assert ((None, RDFS.label, None) in graph, len(graph)) == (False, size - 1)


def test_refusals_roll_back(kb):
    graph = kb.live_graph()
    graph.add(ZOE_AT_MIT)
    graph.add((OBJECT.zoe, RDF.type, SORT.university))
    with pytest.raises(hoot.InconsistentChange):
        graph.commit()
    graph.remove((OBJECT.cleo, RDF.type, SORT.professor))
    with pytest.raises(hoot.HootError, match="follows from other statements"):
        graph.commit()
    assert isomorphic(graph, hoot.load(ACADEMIC).to_graph())


def test_a_commit_does_not_undo_another_change(kb):
    graph = kb.live_graph()
    graph.add(ZOE_AT_MIT)
    kb.add("#yan : student.")
    with pytest.raises(hoot.HootError, match="changed meanwhile"):
        graph.commit()
    assert (OBJECT.yan, RDF.type, SORT.person) in graph


def test_a_blank_node_is_never_split_in_two(kb):
    graph, someone = kb.live_graph(), BNode()
    graph.add((someone, FEATURE.school, Literal("MIT")))
    graph.add((someone, FEATURE.age, Literal(20)))
    assert graph.value(None, FEATURE.school, Literal("MIT")) == someone
    graph.add((someone, FEATURE.name, Literal("X")))
    graph.remove((someone, FEATURE.age, None))
    assert set(graph.objects(someone)) == {Literal("MIT"), Literal("X"), SORT.student, SORT.person}
    declaration = graph.value(FEATURE.age, URIRef(names.HOOT + "declaration"))
    with pytest.raises(hoot.HootError, match="blank node"):
        graph.add((declaration, RDFS.label, Literal("X")))


X = Namespace("urn:x:")
SPELT = f"""@prefix : <{X}> . @prefix xsd: <{XSD}> . @prefix rdfs: <{RDFS}> .
:a :at "2020-01-01T00:00:00Z"^^xsd:dateTime ; :size 1.5e0, "01"^^xsd:integer ; :w [ :size 1 ] .
:C a rdfs:Class ; rdfs:label "+2"^^xsd:integer ."""


@pytest.mark.parametrize(
    "triple",
    [
        (X.a, X.at, Literal("2020-01-01T00:00:00Z", datatype=XSD.dateTime)),
        (X.a, X.size, Literal(1.5)),
        (X.a, X.size, Literal(1)),
        (X.C, RDFS.label, Literal(2)),
        (X.D, RDF.type, RDFS.Class),
        (X.C, RDF.type, OWL.Class),
        (X.b, RDF.type, OWL.NamedIndividual),
        (X.p, RDF.type, OWL.ObjectProperty),
        (BNode(), X.near, X.a),
    ],
)
def test_a_triple_comes_and_goes_as_in_rdflibs_own_store(triple):
    def history(graph):
        steps = [graph.remove, graph.add, graph.add, graph.remove]
        return [(triple in graph, len(graph))] + [
            (triple in do(triple), len(graph)) for do in steps
        ]

    assert history(hoot.loads(SPELT).live_graph()) == history(Graph().parse(data=SPELT))


@pytest.mark.parametrize(
    ("query", "bindings"),
    [
        ("SELECT ?p { ?s ?p 1.50E0 }", {}),
        ("SELECT ?p (STRLEN(STR(?p)) AS ?n) ?none { ?s ?p ?o }", {"o": Literal(1), "other": X.a}),
        ("ASK { ?s x:size ?o }", {"s": X.C}),
        ("CONSTRUCT { ?s x:has [] } { ?s x:size ?o FILTER isIRI(?s) }", {}),
        ("SELECT (x:unknown(1) AS ?n) (2 AS ?m) { }", {}),
        (prepareQuery("SELECT ?s { ?s <urn:x:at> ?o }"), {}),
    ],
)
def test_queries_give_rdflibs_results(query, bindings):
    ours, theirs = (
        graph.query(query, initNs={"x": X}, initBindings=bindings)
        for graph in (hoot.loads(SPELT).live_graph(), Graph().parse(data=SPELT))
    )
    assert (ours.type, ours.vars) == (theirs.type, theirs.vars)
    assert isomorphic(ours.graph, theirs.graph) if ours.graph else Counter(ours) == Counter(theirs)


@pytest.mark.parametrize(
    "query",
    [
        "SELECT ?n (COUNT(?a) AS ?c) { ?x feature:name ?n ; feature:age ?a } GROUP BY ?x",
        "SELECT ?n { _:x feature:name ?n OPTIONAL { _:x feature:age ?a } }",
        "SELECT (SUM(?a) AS ?s) (MAX(?a) AS ?m) { ?x a ?c OPTIONAL { ?x feature:age ?a } }",
        "SELECT ?x (GROUP_CONCAT(?a) AS ?s) { ?x feature:age ?a } GROUP BY ?x",
        "SELECT (STR(?n) AS ?n) { ?x feature:name ?n }",
    ],
)
def test_where_rdflib_is_laxer_its_answer_is_given(kb, query):
    rows = sorted(kb.live_graph().query(query))
    assert rows and rows == sorted(kb.to_graph().query(query))
