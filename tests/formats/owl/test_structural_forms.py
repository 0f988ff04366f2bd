"""Corners of the functional syntax and OWL/XML say what their triples say."""

import pytest

import hoot
from hoot.kb.knowledge_base import snapshot_of
from hoot.syntax.parser import parse_module

pytest.importorskip("pyhornedowl")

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
    assert not statements.unread and "padding" not in str(loaded(functional).to_graph().all_nodes())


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
