"""Each way in which data can contradict an OWL ontology, and some that only seem to."""

import pytest

import hoot

PREFIXES = """@prefix : <http://e/> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
"""


def check(turtle, **options):
    return hoot.loads(PREFIXES + turtle, **options).check()


@pytest.mark.parametrize(
    ("code", "turtle"),
    [
        ("range-clash", ":p rdfs:range xsd:nonNegativeInteger . :a :p -3 ."),
        ("range-clash", ':p rdfs:range xsd:string . :a :p "x"@en .'),
        ("range-clash", ':p rdfs:range [ a rdfs:Datatype ; owl:oneOf ("a" "b") ] . :a :p "c" .'),
        ("ill-typed-literal", ':p rdfs:range xsd:int . :a :p "x"^^xsd:int .'),
        ("ill-typed-literal", ':a :p "2020-02-30T00:00:00"^^xsd:dateTime .'),
        ("value-clash", ":p a owl:FunctionalProperty . :a :p 1.0, 1e0 ."),
        (
            "equality-clash",
            ":p a owl:FunctionalProperty . :a :p :x, :y . :x owl:differentFrom :y .",
        ),
        ("feature-clash", ':p owl:propertyDisjointWith :q . :a :p 1 ; :q "01"^^xsd:integer .'),
        ("feature-clash", ":p a owl:AsymmetricProperty . :a :p :b . :b :p :a ."),
        ("axiom-clash", ":p a owl:IrreflexiveProperty . :a :p :a ."),
        ("axiom-clash", ":a a :A, [ owl:complementOf :A ] ."),
        ("sort-clash", ":a a owl:Nothing ."),
        (
            "sort-clash",
            ":p a owl:InverseFunctionalProperty . :A owl:disjointWith :B ."
            ' :a :p 1 ; a :A . :b :p "01"^^xsd:int ; a :B .',
        ),
        (
            "domain-clash",
            ":p rdfs:domain [ owl:unionOf (:A :B) ] . :C owl:disjointWith :A, :B . :x :p 1; a :C.",
        ),
    ],
)
def test_one_cause_gives_one_error_whose_statements_give_it_again(code, turtle):
    report = check(turtle)
    assert not report.consistent
    assert [error.code for error in report.errors] == [code]
    assert "folded" not in [finding.code for finding in report.findings]
    again = hoot.loads("\n".join(report.errors[0].because), world="open").check()
    assert [error.code for error in again.errors] == [code]


@pytest.mark.parametrize(
    "turtle",
    [
        ':p a owl:FunctionalProperty . :a :p 1, "01"^^xsd:int, 1.0 .',
        ':p rdfs:range xsd:byte . :a :p "5"^^xsd:decimal .',
        ':p rdfs:range xsd:integer . :a :p "5"^^:ourOwn .',
        ':p rdfs:range :Person . :a :p "bob" .',
        ':p a owl:AnnotationProperty ; rdfs:range xsd:integer . :a :p "q" .',
        ":p rdfs:range :Person . :a :p :h . :h a :Horse .",
    ],
)
def test_no_false_alarm(turtle):
    assert not check(turtle).errors


def test_a_finding_says_what_it_rests_on():
    data = ":knows rdfs:range :Person . :a :knows :h . :b :knows :h . :h a :Horse ."
    closed = check(data, world="closed").errors
    assert ["no common subsort" in error.message for error in closed] == [True, True]
    [error] = check(data + " :Horse owl:disjointWith :Person .").errors
    assert "declared disjoint" in error.message
    assert sorted(error.subjects) == ["http://e/a", "http://e/b", "http://e/h"]


def test_equal_names_of_classes_and_properties_can_replace_each_other():
    turtle = ":A owl:sameAs :B . :p owl:sameAs :q . :x a :A ; :p :y ."
    assert list(hoot.loads(PREFIXES + turtle).query("?X : B(q -> #y)")) == [("http://e/x",)]


def test_a_very_long_value_is_cut_for_people_and_whole_in_the_statements():
    [error] = check(f':p rdfs:range xsd:int . :a :p "{"x" * 5000}" .').errors
    assert max(len(error.message), *(len(step.text) for step in error.steps)) < 1000
    assert "x" * 5000 in error.because[0]
