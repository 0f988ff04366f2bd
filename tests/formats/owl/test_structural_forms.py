"""Corners of the functional syntax and OWL/XML say what their triples say."""

import pytest

import hoot
from hoot.formats.owl import functional as parser
from hoot.kb.knowledge_base import snapshot_of
from hoot.syntax.parser import parse_module

FORMS = {
    "SubClassOf(:A ObjectIntersectionOf(ObjectUnionOf(ObjectComplementOf(:B))))": (
        r"axiom :A is-a @ \ :B."
    ),
    "EquivalentClasses(:A ObjectOneOf() ) EquivalentClasses(:B ObjectIntersectionOf())": (
        "define :A = owl:Nothing. define :B = @."
    ),
    'DataPropertyRange(:d DataUnionOf(DataOneOf(")"))) DataPropertyRange(:e DataOneOf())': (
        'feature :d range ")". feature :e range owl:Nothing.'
    ),
    "DisjointUnion(:A :B)": "define :A = :B.",
    'DisjointClasses(Annotation(:n "x") :A) EquivalentClasses(:A) DifferentIndividuals(:a)': "",
    "DisjointClasses(:A :B :C :A)": "disjoint :A, :B, :C.",
    "DisjointClasses(:A :A)": "disjoint :A, :A.",
    "InverseObjectProperties(ObjectInverseOf(:p) :q)": "feature :p = :q.",
    "InverseObjectProperties(ObjectInverseOf(:p) ObjectInverseOf(:q))": "feature :p = ^:q.",
    "HasKey(:A () (:d)) HasKey(:B (ObjectInverseOf(:p)) ())": "key :A : :d. key :B : ^:p.",
    "AnnotationPropertyRange(:n xsd:int) SubAnnotationPropertyOf(:m :n)": "",
    "SubObjectPropertyOf(ObjectPropertyChain(:p :q) owl:topObjectProperty)": "",
}


def loaded(axioms):
    return hoot.loads(f"Prefix(:=<urn:x:>) Ontology({axioms})", effort=0)


@pytest.mark.parametrize(("functional", "expected"), FORMS.items())
def test_a_form(functional, expected):
    statements = snapshot_of(loaded(functional)).statements
    assert list(statements.axioms) == parse_module(expected, None, {"": "urn:x:"}).axioms
    assert not statements.unread


def test_owl_xml_may_have_a_list_of_one():
    kb = hoot.loads(
        """<Ontology xmlns="http://www.w3.org/2002/07/owl#"><SubClassOf><Class IRI="urn:x:A"/>
        <ObjectIntersectionOf><Class IRI="urn:x:B"/></ObjectIntersectionOf>
        </SubClassOf></Ontology>"""
    )
    assert kb.subsumes("B", "A")


def test_a_later_error_keeps_its_line():
    with pytest.raises(hoot.HootError) as caught:
        loaded("DisjointClasses(:A)\nSubClassOf(:A)")
    assert caught.value.line == 2


def test_a_defined_datatype_needs_no_declaration():
    kb = loaded(
        'DatatypeDefinition(:D DataOneOf("a")) DataPropertyRange(:d :D)'
        ' DataPropertyAssertion(:d :x "b")'
    )
    assert not kb.check().consistent


@pytest.mark.parametrize(
    ("axiom", "column", "message"),
    [
        ("SubClassOf(:A)", 14, "unexpected ); expected a class"),
        ("SubClassOf(:A :B :C)", 18, "unexpected :C; expected )"),
        ('SubClassOf(:A "B")', 15, 'unexpected "B"; expected a class'),
        ("SubClassOf(:A B)", 15, "unexpected B; expected a class"),
        ("SubclassOf(:A :B)", 1, "OWL has no construct SubclassOf; did you mean SubClassOf?"),
        ("SubClassOf(:A ObjectInverseOf(:p))", 15, "unexpected ObjectInverseOf; expected a class"),
        ("SubClassOf(:A no:B)", 15, "the prefix no: is not declared"),
        ("SubClassOf(:A <B>)", 15, "<B> is not a full IRI"),
        ("SubClassOf(:A <urn:a b>)", 15, "the IRI has a space in it, or lacks its >"),
        ('DataPropertyAssertion(:p :a "x)', 29, "the string is not closed"),
        ("DataPropertyRange(:p DatatypeRestriction(:d :f))", 47, "expected a literal"),
        (") SubClassOf(:A :B)", 3, "unexpected SubClassOf; expected the end of the file"),
    ],
)
def test_an_error_points_at_its_token(axiom, column, message):
    with pytest.raises(hoot.HootError) as caught:
        loaded(f'AnnotationAssertion(rdfs:label :A "a\n(b") # )"\n{axiom}')
    assert (caught.value.line, caught.value.column) == (3, column)
    assert message in caught.value.message


@pytest.mark.parametrize("size", range(1, 60, 7))
def test_the_text_may_be_cut_anywhere(monkeypatch, size):
    monkeypatch.setattr(parser, "_CHUNK", size)
    text = 'Ontology(\nAnnotation(<u:p> "a)\n)\n\\")\n"@EN) # c)\nSubClassOf\n(<u:a>\n<u:b>)\n)\n'
    assert list(parser.parse(text, None, {})) == [
        (1, ["Ontology"]),
        (2, ["Annotation", "u:p", '"a)\n)\n")\n"@en']),
        (6, ["SubClassOf", "u:a", "u:b"]),
    ]


def test_a_restriction_on_several_properties_is_reported():
    report = loaded("SubClassOf(:A DataSomeValuesFrom(:p :q xsd:int))").check()
    assert dict(report.skipped) == {"owl:onProperties": 1}


def test_an_undeclared_data_property_counts_values():
    kb = hoot.loads(
        "Prefix(:=<urn:x:>) Ontology(SubClassOf(owl:Thing ObjectOneOf(:x))"
        " ClassAssertion(DataMinCardinality(2 :p) :x))"
    )
    assert kb.check().consistent


@pytest.mark.parametrize(("kind", "value"), [("Object", ":y"), ("Data", '"y"')])
def test_an_undeclared_property_states_a_fact_of_what_is_also_a_class(kind, value):
    kb = loaded(
        f"SubClassOf(:x :B) {kind}PropertyDomain(:p :A) {kind}PropertyAssertion(:p :x {value})"
    )
    assert kb.entails("#x : A")
