"""The SPARQL writer: the report's figures, awkward sorts, hostile text and LUBM."""

import csv
from decimal import Decimal

import pyoxigraph as ox
import pytest
from click.testing import CliRunner
from hypothesis import example, given, settings
from hypothesis import strategies as st
from rdflib.plugins.sparql import prepareQuery

import hoot
from hoot import Literal, Object
from hoot.algebra import (
    Call,
    Filter,
    Join,
    Match,
    NotExists,
    Optional,
    Project,
    Psi,
    Triple,
    Union,
    Values,
    Var,
)
from hoot.apps.cli import main
from hoot.kb.plans import translation
from hoot.sparql.strategy import Strategy
from tests import needs
from tests.query.algebra.stores import both, remote, store_of

ACADEMIC = needs.ROOT / "ontologies" / "academic.hoot"
Q1 = "?X : person(worksAt -> setOf(researchCenter), teachesAt -> setOf(university))"
Q2 = "?X : student(worksAt -> setOf(researchCenter))"
Q3 = '?X : person(school -> "Stanford")'


@pytest.fixture(scope="module")
def kb():
    return hoot.load(ACADEMIC)


@pytest.fixture(scope="module")
def tbox():
    return hoot.loads(ACADEMIC.read_text().partition("% The ABox")[0])


def names(answers):
    return " ".join(sorted(row[0].rpartition("#")[2] for row in answers))


def test_figure_17(kb, tbox):
    snapshot = tbox._snapshot
    text = translation(Q1, snapshot, False, Strategy(snapshot.context, normalises=False)).text
    for word in ["sort:person", "feature:worksAt", "sort:researchCenter", "feature:teachesAt"]:
        assert word in text
    assert names(remote(tbox, store_of(kb), Q1, normalises=False)) == "ada cleo"


def test_figure_18(kb, tbox):
    assert "sort:professor" in tbox.sparql(Q1)
    assert "feature:" not in tbox.sparql(Q1)
    assert names(remote(tbox, store_of(kb), Q1)) == names(both(kb, Q1)) == "ada ben cleo"
    assert names(both(kb, Q1, stored=True)) == "ada cleo"


def test_figure_18_where_only_the_most_specific_type_is_stored(tbox):
    store = ox.Store()
    store.load("<urn:x#ada> a <urn:hoot:sort#fullProfessor> .", ox.RdfFormat.TURTLE)
    assert names(remote(tbox, store, Q1)) == "ada"


def test_figure_19(kb, tbox):
    assert '?X feature:school "Stanford" .\n  ?X a sort:student .\n}' in tbox.sparql(Q3)
    assert names(remote(tbox, store_of(kb), Q3)) == "finn"


def test_an_inconsistent_query_has_no_rows_and_exit_status_1(kb):
    result = CliRunner().invoke(main, ["sparql", str(ACADEMIC), "-e", Q2])
    assert result.exit_code == 1
    assert "inconsistent" in result.stderr
    assert list(store_of(kb).query(result.stdout)) == []


def test_a_whole_set_is_refused(kb):
    with pytest.raises(hoot.HootError, match="whole set"):
        kb.sparql("?X : @(teachesAt -> ?S : setOf(university))")
    assert names(both(kb, "?X : @(teachesAt -> !S : setOf(university))")) == "ada ben cleo dev"


AWKWARD = """
a, b, c is-a t. d is-a a, b. e is-a a, b.
f : t -> @. g : t -> @. s : t -> setOf(@). h : a -> integer. h : c -> integer.
#u : @(h -> 1). #m : a & b. #d : d(s -> {}). #c : c(s -> {1, 2}). #v : 42. #w : a(f -> #v).
#one : t(f -> 1, g -> "1.0"^^xsd:decimal). #float : t(f -> 1.0, g -> 1).
#big : t(f -> 300, g -> "a b"^^xsd:token). #set : {#c, #d}. #nest : t(s -> {{1}, {#c}}).
"""


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ("?X : {a; c}", "c d m u w"),
        ("?X : a & b", "d m"),
        ("?X : t \\ a", "big c float nest one"),
        ("?X : t(f -> 1)", "one"),
        ("?X : t(g -> 1)", "float one"),
        ("?X : t(f -> 1.0)", "float"),
        ("?X : t(f -> !v, g -> !v)", "one"),
        ("?X : t(f -> integer \\ xsd:byte)", "big"),
        ("?X : t(f -> #v)", "w"),
        ("?X : t(g -> string)", "big"),
        ("?X : t(s -> setOf(integer))", "c d"),
        ("?X : t(s -> {1, 2})", "c"),
        ("?X : {#c}", "set"),
        ("?X : t(s -> {{1}})", "nest"),
    ],
)
def test_awkward_sorts(query, found):
    kb = hoot.loads(AWKWARD)
    named = [row for row in both(kb, query, stored=True) if not row[0].startswith("_:")]
    assert names(named) == found


def test_operators_join_by_value():
    kb = hoot.loads(AWKWARD)
    f, g = Match("?X : t(f -> ?V)"), Triple(Var("X"), "g", Var("V"))
    assert names(both(kb, Project(Join(f, Union(g, g)), "X"))) == "one"
    assert names(both(kb, Project(NotExists(f, g), "X"))) == "big float w"
    assert names(both(kb, Project(Join(Values("V", [[Decimal("300.0")]]), f), "X"))) == "big"
    others = both(kb, Project(Optional(Match("#one : t(f -> ?V)"), g), "X"))
    assert names(others) == "float one"


@settings(max_examples=60, deadline=None)
@given(st.text(min_size=1).filter(lambda text: text != "?"))
@example('" } . ?s ?p ?o . FILTER("')
@example("\\u0022 ) } #\n\\")
@example("X } UNION { ?s ?p ?X")
def test_text_stays_text(kb, text):
    rows = Filter(Values([Var(text)], [[text], [text + "!"]]), Call("=", Var(text), text))
    assert list(both(kb, rows)) == [(text,)]
    prepareQuery(kb.sparql(rows))
    assert not both(kb, Match(Psi(Var(text), "student", {"school": text + "!"})))


@pytest.mark.parametrize(
    "constant",
    [
        Object("urn:x> ?p ?o . <urn:y"),
        Object("_:b1"),
        Literal("a", "urn:x> } <urn:y"),
        Literal("a", language="en } ?s"),
    ],
)
def test_what_cannot_be_escaped_is_refused(kb, constant):
    with pytest.raises(hoot.HootError, match="cannot"):
        kb.sparql(Values("X", [[constant]]))


def test_lubm():
    kb = hoot.load(needs.data("lubm/univ-bench.owl"), needs.data("lubm/lubm1"))
    tbox, store = hoot.load(needs.data("lubm/univ-bench.owl")), store_of(kb)
    with needs.data("lubm/queries.tsv").open() as file:
        queries = list(csv.DictReader(file, delimiter="\t"))
    assert len(queries) == 14
    for query in queries:
        text = query["hoot"]
        counts = kb.query(text), remote(kb, store, text), remote(tbox, store, text)
        assert list(map(len, counts)) == [int(query["rows1"])] * 3, query["query"]


def test_a_sort_with_many_subsorts_is_a_path_that_minds_inferred_links():
    head = """@prefix : <urn:x#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
        @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
        :both owl:equivalentClass [ owl:intersectionOf (:c1 :other) ] . :other a owl:Class .
        :twin owl:equivalentClass :c2 ."""
    tree = "".join(f":c{i} rdfs:subClassOf :c{i // 2} .\n" for i in range(1, 400))
    tbox = hoot.loads(head + tree)
    store = store_of(tbox)
    facts = "@prefix : <urn:x#> . :a a :c399 . :b a :both . :c a :twin . :d a :other ."
    store.load(facts, ox.RdfFormat.TURTLE)
    assert ":c399" not in tbox.sparql("?X : c0")
    assert names(remote(tbox, store, "?X : c0")) == "a b c"
