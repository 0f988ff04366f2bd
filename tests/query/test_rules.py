"""What queries mean, case by case."""

from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import pytest

import hoot
from hoot.query.operators import Join, Match, Project

SCHOOL = """
student, teacher is-a person. tutor is-a student, teacher.
person(age -> integer, name -> string, knows -> setOf(person), boss -> person).
badge : student -> integer, teacher -> integer.
#ann : student(age -> 20, name -> "ann", knows -> #bob, knows -> #cy, boss -> #bob).
#bob : teacher(age -> 50, name -> "bob", knows -> {#ann}, boss -> #bob).
#cy : person(knows -> {}). #di : person(badge -> 7).
"""
TURTLE = """
@prefix : <http://e.org/> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
:decimal :v 1.50 . :double :v 15e-1 . :single :v "1.5"^^xsd:float . :text :v "1.5" .
:whole :v 1.0 . :integer :v 1 . :int :v "01"^^xsd:int . :zero :v "0"^^xsd:float .
:price rdfs:range xsd:decimal . :book :price 0.1 , 2.0 . :pen :price 2 .
:likes rdfs:range :Person . :ann :likes :bob ; :n 7 . :bob :m "07"^^xsd:byte .
"""


@pytest.fixture(scope="module")
def school():
    return hoot.loads(SCHOOL)


@pytest.fixture(scope="module")
def rdf():
    return hoot.loads(TURTLE)


def firsts(answers):
    return " ".join(sorted(repr(row[0])[8:-2].split("/")[-1] for row in answers))


@pytest.mark.parametrize(
    ("query", "expected", "stored"),
    [
        ("?X : student", "#ann", "#ann"),
        ("?X : {student; teacher}", "#ann #bob #di", "#ann #bob #di"),
        ("?X : person \\ teacher", "#ann #cy", "#ann #cy"),
        ("?X : person(age -> integer)", "#ann #bob #cy #di", "#ann #bob"),
        ("?X : person(age -> !A)", "#ann #bob", "#ann #bob"),
        ("?X : person(boss -> teacher)", "#ann #bob", "#ann #bob"),
        ("?X : person(boss -> ?X)", "#bob", "#bob"),
        ("?X : @(knows -> ?Y)", "#ann #ann #bob", "#ann #ann #bob"),
        ("?X : @(knows -> {teacher, #cy})", "#ann", "#ann"),
        ("?X : @(knows -> setOf(student))", "#bob #cy", "#bob #cy"),
        ("?X : @(knows -> @, knows -> setOf(student))", "#bob", "#bob"),
        ("?X : @(boss -> !B, knows -> !B)", "#ann", "#ann"),
        ("?X : student, !Y : tutor", "", ""),
        ("person(age -> 20)", "#ann", "#ann"),
    ],
)
def test_answers(school, query, expected, stored):
    assert firsts(school.query(query)) == expected
    assert firsts(school.query(query, stored=True)) == stored


def test_a_whole_set_is_one_cell(school):
    query = "#ann : @(knows -> ?S : setOf(person))"
    ((members,),) = school.query(query)
    assert firsts(zip(members)) == "#bob #cy"
    assert list(school.prepare(query)(S=1)) == []


def test_a_set_that_could_only_be_empty_is_inconsistent(school):
    answers = school.query("?X : @(knows -> setOf(integer))")
    assert list(answers) == []
    assert "setOf(integer)" in answers.reason


def test_without_data_the_normal_forms_are_the_answer():
    answers = hoot.loads("f : a -> integer, b -> string.").query("?X : @(f -> ?Y)")
    assert list(answers) == []
    assert str(answers.forms) == "?X : a(f -> ?Y : integer)\n?X : b(f -> ?Y : string)"


@pytest.mark.parametrize(
    ("query", "words", "wrong"),
    [
        ("?X : studnet", ["unknown sort", "student"], "studnet"),
        ("?X : person(agee -> 1)", ["unknown feature", "mean age"], "agee"),
        ("?X : person(boss -> #bobb)", ["unknown object", "mean #bob"], "#bobb"),
        ("?X : person(age -> 1.5, boss -> persn)", ["unknown sort"], "persn"),
    ],
)
def test_an_unknown_name_is_an_error_with_a_caret(school, query, words, wrong):
    with pytest.raises(hoot.HootError) as caught:
        school.query(query)
    message = str(caught.value)
    assert all(word in message for word in words)
    *_, line, caret = message.splitlines()
    assert caret.index("^") == line.index(wrong)


def test_an_ambiguous_name_lists_its_iris():
    kb = hoot.loads("@prefix a: <http://a/> . a:x a a:C , <http://b/C> .")
    with pytest.raises(hoot.HootError, match=r"ambiguous.*<http://a/C>, <http://b/C>"):
        kb.query("?X : C")
    assert list(kb.query("?X : a:C")) == [("http://a/x",)]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("v -> 1.5", "decimal double single"),
        ("v -> ?V : 1.5", "decimal double single"),
        ("v -> 1.0", "whole"),
        ("v -> 1e-300", ""),
        ("v -> {1.0; 1.5}", "decimal double single whole"),
        ("v -> {1.0; 1}", "int integer whole"),
        ("v -> {1.5}", "decimal double single"),
        ("v -> setOf(1.5)", "decimal double single"),
        ("v -> xsd:decimal \\ 1.5", "int integer whole"),
        ("price -> 0.1", "book"),
        ("price -> 2.0", "book"),
    ],
)
def test_a_float_matches_decimals_and_floats_over_rdf(rdf, query, expected):
    assert firsts(rdf.query(f"?X : @({query})")) == expected


def test_a_float_argument_does_too(rdf):
    ask = rdf.prepare("?X : @(v -> ?V)")
    assert firsts(ask(V=1.5)) == "decimal double single"
    assert firsts(ask(V=1.0)) == "whole"
    assert firsts(ask(V=Decimal("1.5"))) == "decimal"
    assert firsts(ask(V="1.5")) == "text"


def test_a_value_is_one_thing_in_all_its_forms(rdf):
    assert firsts(rdf.query("?X : @(m -> 7)")) == "bob"
    assert firsts(rdf.query("?X : @(n -> !V), !Y : @(m -> !V)")) == "ann"
    assert firsts(rdf.query("?X : @(n -> !V, likes -> @(m -> !V))")) == "ann"
    assert firsts(rdf.query(Join(Match("?X : @(n -> ?V)"), Match("?Y : @(m -> ?V)")))) == "ann"


def test_a_string_names_an_object_where_no_string_fits(school, rdf):
    ask = school.prepare("?X : @(boss -> ?B, name -> ?N)")
    assert ask(B="bob").columns == ("X", "B", "N")
    assert firsts(ask(B="bob")) == firsts(ask(B="#bob")) == "#ann #bob"
    assert firsts(ask(N="bob")) == "#bob"
    with pytest.raises(hoot.HootError, match="unknown object bobb"):
        ask(B="bobb")
    with pytest.raises(hoot.HootError, match="no tag"):
        ask(C=1)
    ask = rdf.prepare(Project(Join(Match("?X : @(likes -> ?Y)"), Match("?Y")), ["X", "Y"]))
    assert firsts(ask(Y="bob")) == firsts(ask(Y="http://e.org/bob")) == "ann"


def test_a_query_nested_deeply(school):
    query = "?X : " + "@(boss -> " * 5000 + "?Y" + ")" * 5000
    answers = school.query(query)
    assert firsts(answers) == "#ann #bob"
    assert answers.explain().count("follow") == 5000


def test_an_expression_nested_deeply(school):
    expression = Match("?X : student")
    for depth in range(1000):
        expression = Project(Join(expression, Match("?X : person")), "X")
        if depth == 48:
            assert firsts(school.query(expression)) == "#ann"
    with pytest.raises(hoot.HootError, match="nested more than 100 deep"):
        school.query(expression)


def test_threads_query_one_knowledge_base(school):
    queries = [f"?X : person(age -> {{{n}; 20}}, knows -> ?Y)" for n in range(200)]
    fresh = hoot.loads(SCHOOL)
    with ThreadPoolExecutor(8) as pool:
        found = list(pool.map(lambda query: set(fresh.query(query)), queries))
    assert found == [set(school.query(query)) for query in queries]
    assert len(found[50]) == 3


def test_an_object_made_from_its_tag_equals_the_answer():
    assert list(hoot.loads("#ann : person.").query("?X : person")) == [(hoot.Object("#ann"),)]
