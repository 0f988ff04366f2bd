"""Which triples are links, facts and notes."""

import pytest

from hoot.base.errors import HootError, Place
from hoot.base.names import HAS_SET, IS_A, SAME_AS, TYPE
from hoot.columns.dictionary import Dictionary
from hoot.formats.owl.ontology import imports_and_iris
from hoot.syntax.axioms import Inclusion, Property
from hoot.syntax.raw import Named
from tests.formats.owl.graphs import Read, columns, turtle


def test_links_and_axioms_keep_their_lines():
    read = Read(":A a owl:Class; owl:disjointWith :C; rdfs:subClassOf x:B, rdfs:Resource.")
    assert read.links == [("A", IS_A, "@"), ("A", IS_A, "x:B"), ("A", IS_A, "@")]
    assert read.ontology.links.line.tolist() == [1, 3, 4]
    assert read.axioms[0].place == Place("graph", 2)


def test_facts_take_the_names_of_hoot():
    read = Read(
        "x:a a :A, owl:NamedIndividual, owl:Thing; f:_1 :A; hoot:hasSet f:p; owl:sameAs x:b."
    )
    assert [fact[1:] for fact in read.facts] == [
        (TYPE, "A"),
        (TYPE, "@"),
        (TYPE, "@"),
        ("1", "urn:hoot:sort#A"),
        (HAS_SET, "p"),
        (SAME_AS, "x:b"),
    ]


@pytest.mark.parametrize(
    ("schema", "facts"),
    [
        ("", 'x:a rdfs:label "a"; x:p (1 2).'),
        ("x:Eagle a owl:Class.", "x:Eagle a x:Species."),
        ("x:Eagle a owl:Class. x:p a owl:ObjectProperty.", "x:Eagle x:p [x:q 1]."),
        ("x:A a owl:Class. x:p hoot:declaration [hoot:domain :A; hoot:range :B].", "x:A x:p 1."),
        ("x:A a owl:Class; rdfs:seeAlso _:b.", "x:a x:p _:b. _:b x:q [x:r 1]."),
        ("[] a owl:Axiom; owl:annotatedSource _:b.", "_:b a x:A; x:p 1."),
        ("x:A owl:oneOf _:l.", "x:a x:p _:l. _:l rdf:first x:b; rdf:rest ()."),
        ("x:A owl:oneOf (_:b); rdfs:seeAlso _:b.", "_:b x:p 1."),
        ("x:a rdfs:lable 1.", "x:a x:p 1."),
    ],
)
def test_data_stays_data(schema, facts):
    facts = turtle(facts)
    assert Read(turtle(schema) + facts).facts == facts


@pytest.mark.parametrize(
    ("logic", "notes"),
    [
        ("", "x:o a owl:Ontology; owl:imports x:other; x:creator [x:name 'N']."),
        (
            "x:A a owl:Class.",
            "x:A rdfs:label 'A'; owl:deprecated true; x:shape [x:in (1 [x:p 2])].",
        ),
        ("x:p a rdf:Property. x:q a rdf:Property.", "x:p x:q x:A."),
        ("", "x:n a owl:AnnotationProperty; rdfs:range x:A; rdfs:subPropertyOf rdfs:label."),
        ("", "x:d a rdfs:Datatype. owl:Thing a owl:Class. rdf:type a rdf:Property."),
        ("", "x:p rdfs:subPropertyOf owl:topObjectProperty."),
        ("", "x:p a owl:ObjectProperty. [] a owl:Axiom; owl:annotatedSource x:A; x:p x:b."),
        ("", "x:A a owl:DeprecatedClass."),
        ("", "[] a owl:Class; owl:unionOf (x:A x:B)."),
        ("", "[] a owl:AllDisjointClasses; owl:members (x:A x:B); rdfs:comment 'why'."),
        (
            "x:A rdfs:subClassOf _:c.",
            "[] a owl:Axiom; owl:annotatedTarget _:c. _:c a owl:Class; owl:unionOf (x:B x:C).",
        ),
    ],
)
def test_what_has_no_force_is_noted(logic, notes):
    notes = turtle(notes)
    read = Read(turtle(logic) + notes)
    assert read.notes == notes
    assert not (read.facts or read.skipped)


def test_features_declared_elsewhere_are_data():
    assert Read("x:A a owl:Class; x:p 1.", data_features=["x:p"]).facts == turtle("x:A x:p 1.")


def test_declarations():
    read = Read(
        "f:p a owl:DatatypeProperty. x:n a owl:AnnotationProperty. "
        "x:d a rdfs:Datatype; rdfs:subClassOf x:e."
    )
    assert read.axioms == [Property("p"), Inclusion(Named("x:d"), Named("x:e"))]
    assert (read.ontology.annotation_features, read.ontology.datatypes) == ({"x:n"}, {"x:d"})


def test_imports_and_iris():
    read = Read("x:o a owl:Ontology; owl:imports x:p; owl:versionIRI x:v. [] a owl:Ontology.")
    expected = ([("x:p", Place("graph", 2))], {"x:o", "x:v"})
    dictionary = Dictionary()
    assert imports_and_iris(columns(read.triples, dictionary), dictionary) == expected
    assert (read.ontology.imports, read.ontology.iris) == expected


def test_the_world_is_consumed():
    read = Read('[] hoot:world "closed". x:o hoot:world "closed".')
    assert (read.ontology.world, read.facts, read.notes) == ("closed", [], [])
    assert Read("").ontology.world is None


@pytest.mark.parametrize("second", ['"closed"', '"flat"', "x:open"])
def test_a_second_or_unknown_world_is_an_error(second):
    with pytest.raises(HootError) as error:
        Read(f'x:o hoot:world "open", {second}.')
    assert error.value.line == 2
