"""Each construct of the W3C's "OWL 2 Mapping to RDF Graphs", and what falls outside them."""

import pytest

from hoot.base.literal import INTEGER, Literal
from hoot.base.names import NOTHING, OWL, RDFS, XSD
from hoot.syntax import axioms as ax
from hoot.syntax.raw import (
    ANYTHING,
    AllOf,
    AnyOf,
    AtLeast,
    AtMost,
    Except,
    HasSelf,
    Named,
    One,
    Only,
    Role,
    SetOf,
    Some,
)
from tests.formats.owl.graphs import Read

A, B, C = map(Named, "ABC")
P, Q, R = map(Role, "pqr")
a, b = One("x:a"), One("x:b")
ONE = Literal("1", INTEGER)
ON_P = "a owl:Restriction; owl:onProperty f:p;"
BUILT_IN = "axiom on built-in vocabulary"

EXPRESSIONS = {
    "a owl:Class; owl:intersectionOf (:B :C)": AllOf((B, C)),
    "a owl:Class; owl:unionOf (:B :C)": AnyOf((B, C)),
    "owl:unionOf (:B)": B,
    "owl:unionOf ()": Named(NOTHING),
    "owl:intersectionOf ()": ANYTHING,
    "owl:unionOf [a rdf:List; rdf:first :B; rdf:rest (:C)]": AnyOf((B, C)),
    "owl:complementOf :B": Except(ANYTHING, B),
    "owl:oneOf (x:a x:b)": AnyOf((a, b)),
    'a rdfs:Datatype; owl:oneOf (1 "a"@en)': AnyOf((ONE, Literal.from_key('"a"@en'))),
    "a owl:DataRange; owl:oneOf (1)": ONE,
    "owl:datatypeComplementOf xsd:int": Except(Named(RDFS + "Literal"), Named(XSD + "int")),
    "owl:unionOf (xsd:double xsd:float)": Named("float"),
    f"{ON_P} owl:someValuesFrom :B": Some(P, B),
    f"{ON_P} owl:someValuesFrom owl:Thing": Some(P, ANYTHING),
    f"{ON_P} owl:allValuesFrom xsd:integer": Only(P, Named("integer")),
    f"{ON_P} owl:hasValue x:a": Some(P, a),
    f"{ON_P} owl:hasValue 1": Some(P, ONE),
    f"{ON_P} owl:hasSelf true": HasSelf(P),
    f'{ON_P} owl:minCardinality "2"^^xsd:nonNegativeInteger': AtLeast(2, P, ANYTHING),
    f"{ON_P} owl:maxCardinality 0": AtMost(0, P, ANYTHING),
    f"{ON_P} owl:cardinality 1": AllOf((AtLeast(1, P, ANYTHING), AtMost(1, P, ANYTHING))),
    f"{ON_P} owl:minQualifiedCardinality 2; owl:onClass :B": AtLeast(2, P, B),
    f"{ON_P} owl:maxQualifiedCardinality 1; owl:onDataRange xsd:date": (
        AtMost(1, P, Named(XSD + "date"))
    ),
    f"{ON_P} owl:qualifiedCardinality 3; owl:onClass :B": (
        AllOf((AtLeast(3, P, B), AtMost(3, P, B)))
    ),
    "owl:onProperty [owl:inverseOf f:p]; owl:someValuesFrom :B": Some(P.reversed(), B),
    "owl:onProperties (f:p); owl:allValuesFrom xsd:date": Only(P, Named(XSD + "date")),
    f'{ON_P} owl:minCardinality "01"^^xsd:int': AtLeast(1, P, ANYTHING),
    f"{ON_P} owl:maxCardinality 2.0": AtMost(2, P, ANYTHING),
    **{
        f"owl:onProperty owl:{name}Property; owl:minCardinality 1": (
            AtLeast(1, Role(f"{OWL}{name}Property"), ANYTHING)
        )
        for name in ("topObject", "bottomObject", "bottomData")
    },
}

NEGATION = "[] a owl:NegativePropertyAssertion; owl:sourceIndividual x:a; owl:assertionProperty f:p"
AXIOMS = {
    ":A owl:equivalentClass :B": [ax.Definition(A, B)],
    ":A owl:unionOf (:B :C)": [ax.Definition(A, AnyOf((B, C)))],
    ":A owl:onProperty f:p; owl:hasValue x:a": [ax.Definition(A, Some(P, a))],
    ":A owl:complementOf :B; owl:oneOf (x:a)": [
        ax.Definition(A, Except(ANYTHING, B)),
        ax.Definition(A, a),
    ],
    "[owl:complementOf :A] rdfs:subClassOf :B": [ax.Inclusion(Except(ANYTHING, A), B)],
    ":A rdfs:subClassOf owl:Nothing": [ax.Inclusion(A, Named(NOTHING))],
    "owl:Thing rdfs:subClassOf :A": [ax.Inclusion(ANYTHING, A)],
    ":A rdfs:subClassOf xsd:string": [ax.Inclusion(A, Named("string"))],
    ":A owl:disjointWith :B": [ax.Disjoint((A, B))],
    "[] a owl:AllDisjointClasses; owl:members (:A :B :C)": [ax.Disjoint((A, B, C))],
    ":A owl:disjointUnionOf (:B :C)": [ax.Definition(A, AnyOf((B, C))), ax.Disjoint((B, C))],
    "[] a owl:AllDifferent; owl:members (x:a x:b)": [ax.Disjoint((a, b))],
    "x:all a owl:AllDifferent; owl:distinctMembers (x:a x:b)": [ax.Disjoint((a, b))],
    "f:p a rdf:Property": [ax.Property("p")],
    "f:p rdfs:domain :A; rdfs:range rdfs:Resource": [ax.Domain(P, A), ax.Range(P, ANYTHING)],
    "f:p rdfs:range rdfs:Class": [ax.Range(P, Named(RDFS + "Class"))],
    "f:p rdfs:subPropertyOf f:q": [ax.SubFeature((P,), Q)],
    "f:p rdfs:subPropertyOf rdfs:label": [ax.SubFeature((P,), Role(RDFS + "label"))],
    "f:p owl:equivalentProperty f:q": [ax.SameFeature(P, Q)],
    "f:p owl:inverseOf f:q": [ax.SameFeature(P, Q.reversed())],
    "[owl:inverseOf f:p] rdfs:subPropertyOf f:q": [ax.SubFeature((P.reversed(),), Q)],
    "f:r owl:propertyChainAxiom (f:p [owl:inverseOf f:q])": [ax.SubFeature((P, Q.reversed()), R)],
    "[owl:inverseOf f:p, f:q]": [ax.SameFeature(P.reversed(), Q.reversed())],
    "f:p rdfs:subPropertyOf owl:bottomObjectProperty": [
        ax.SubFeature((P,), Role(OWL + "bottomObjectProperty"))
    ],
    "owl:Thing owl:oneOf (x:a)": [ax.Definition(ANYTHING, a)],
    "owl:Nothing owl:equivalentClass :A": [ax.Definition(Named(NOTHING), A)],
    "f:p owl:propertyDisjointWith f:q": [ax.DisjointFeatures((P, Q))],
    "[] a owl:AllDisjointProperties; owl:members (f:p f:q f:r)": [ax.DisjointFeatures((P, Q, R))],
    "f:p a owl:InverseFunctionalProperty": [ax.HasTrait(P, "inverse-functional")],
    **{
        f"f:p a owl:{trait}Property": [ax.HasTrait(P, trait.lower())]
        for trait in [
            "Functional",
            "Transitive",
            "Symmetric",
            "Asymmetric",
            "Reflexive",
            "Irreflexive",
        ]
    },
    ":A owl:hasKey (f:p f:q)": [ax.Key(A, (P, Q))],
    "x:a a [owl:complementOf :A]": [ax.Inclusion(a, Except(ANYTHING, A))],
    f"{NEGATION}; owl:targetIndividual x:b": [ax.Inclusion(a, Except(ANYTHING, Some(P, b)))],
    f"{NEGATION}; owl:targetValue 1": [ax.Inclusion(a, Except(ANYTHING, Some(P, ONE)))],
    """f:p hoot:declaration [hoot:domain :A; hoot:range [hoot:setOf :C]],
                            [hoot:domain :B; hoot:range :C];
       rdfs:domain [owl:unionOf (:B :A)], :A; rdfs:range :C; a owl:FunctionalProperty""": [
        ax.Declaration("p", A, SetOf(C)),
        ax.Declaration("p", B, C),
        ax.Domain(P, A),
        ax.HasTrait(P, "functional"),
    ],
}

SUB = ":A rdfs:subClassOf"
SKIPPED = {
    "f:p rdfs:range [a rdfs:Datatype; owl:onDatatype xsd:int;"
    " owl:withRestrictions ([xsd:minInclusive 1]), ()]": "owl:withRestrictions",
    "[] a swrl:Imp; swrl:head (); swrl:body ([a swrl:ClassAtom; swrl:argument1 x:v])": "swrl:Imp",
    f"{SUB} [owl:onProperty owl:topDataProperty; owl:hasValue 1]": "owl:topDataProperty",
    f"{SUB} [owl:onProperties (f:p f:q); owl:someValuesFrom :B]": "owl:onProperties",
    f"{SUB} [{ON_P}]": "malformed restriction",
    f"{SUB} [{ON_P} owl:someValuesFrom :B, :C]": "malformed restriction",
    f"{SUB} [{ON_P} owl:maxCardinality 1; owl:onClass :B]": "malformed restriction",
    f"{SUB} [{ON_P} owl:maxQualifiedCardinality 1]": "malformed restriction",
    f"{SUB} [{ON_P} owl:maxCardinality -1]": "malformed restriction",
    f"{SUB} [{ON_P} owl:hasSelf false]": "malformed restriction",
    f"{SUB} [owl:unionOf [rdf:first :B]]": "malformed list",
    f"{SUB} [owl:unionOf [rdf:first :B, :C; rdf:rest ()]]": "malformed list",
    f"{SUB} [owl:unionOf _:l]. _:l rdf:first :B; rdf:rest _:l": "malformed list",
    f"{SUB} _:c. _:c owl:complementOf _:c": "cyclic expression",
    f"{SUB} [a owl:Class]": "malformed class expression",
    f'{SUB} "B"': "malformed class expression",
    f"{SUB} owl:Class": BUILT_IN,
    "f:p rdfs:subPropertyOf rdf:type": BUILT_IN,
    "f:p rdfs:range owl:TransitiveProperty": BUILT_IN,
    "_:p rdfs:domain :A; owl:inverseOf _:p": "malformed property expression",
    ":A owl:hasKey ()": "malformed key",
    "[] owl:members (:A :B)": "malformed disjointness",
    NEGATION: "malformed negative assertion",
    ":A rdfs:subclassOf :B": "rdfs:subclassOf",
    ":A a owl:class": "owl:class",
    f"{SUB} owl:thing": "owl:thing",
}


@pytest.mark.parametrize(("text", "expression"), EXPRESSIONS.items())
def test_expression(text, expression):
    read = Read(f"{SUB} [{text}].")
    assert read.axioms == [ax.Inclusion(A, expression)]
    assert not (read.links or read.facts or read.notes or read.skipped)


@pytest.mark.parametrize(("text", "axioms"), AXIOMS.items())
def test_axiom(text, axioms):
    read = Read(text + ".")
    assert set(read.axioms) == set(axioms)
    assert not (read.links or read.facts or read.notes or read.skipped)
    assert Read(read.triples * 2).axioms == read.axioms


@pytest.mark.parametrize(("text", "construct"), SKIPPED.items())
def test_a_skipped_axiom_is_counted_once_and_kept_whole(text, construct):
    read = Read(text + ".")
    assert read.skipped == {construct: 1} == Read(read.triples * 2).skipped
    assert read.notes == read.triples
    assert not (read.links or read.facts or read.axioms)


ODD = f"[{ON_P}]"
PARTLY = {
    f":A owl:equivalentClass [owl:intersectionOf (:B {ODD})]": [ax.Inclusion(A, B)],
    f":A owl:unionOf (:B {ODD})": [ax.Inclusion(B, A)],
    f"{SUB} [{ON_P} owl:someValuesFrom {ODD}]": [ax.Inclusion(A, Some(P, ANYTHING))],
    f"{SUB} [{ON_P} owl:qualifiedCardinality 2; owl:onClass {ODD}]": [
        ax.Inclusion(A, AtLeast(2, P, ANYTHING))
    ],
    f"{SUB} [owl:complementOf [owl:unionOf (:B {ODD})]]": [ax.Inclusion(A, Except(ANYTHING, B))],
    f"[] a owl:AllDisjointClasses; owl:members (:A {ODD} :B owl:Class)": [ax.Disjoint((A, B))],
    '[] a owl:AllDisjointProperties; owl:members (f:p "r" f:q)': [ax.DisjointFeatures((P, Q))],
    f":A owl:disjointUnionOf (:B {ODD} :C)": [ax.Inclusion(AnyOf((B, C)), A), ax.Disjoint((B, C))],
    f"f:p rdfs:domain [owl:intersectionOf ({ODD} :B)]": [ax.Domain(P, B)],
    f"{SUB} [{ON_P} owl:minCardinality 1; owl:allValuesFrom :B]": [
        ax.Inclusion(A, AllOf((AtLeast(1, P, ANYTHING), Only(P, B))))
    ],
    f"x:a a [owl:intersectionOf ({ODD} :B)]": [ax.Inclusion(a, B)],
}


@pytest.mark.parametrize(("text", "axioms"), PARTLY.items())
def test_an_odd_part_leaves_the_rest_of_its_axiom(text, axioms):
    read = Read(text + ".")
    [unread] = read.ontology.unread
    assert read.axioms == axioms == list(unread.kept)
    assert read.notes == read.triples and unread.triple in read.notes


def nested(depth, step):
    steps = "".join(f"_:n{i} {step.format(f'_:n{i + 1}')}. " for i in range(depth - 1))
    return Read(f"{SUB} _:n0. {steps} _:n{depth - 1} owl:complementOf :B.")


def test_depth_is_limited():
    step = "owl:onProperty f:p; owl:someValuesFrom {}"
    assert len(nested(100, step).axioms) == 1
    assert nested(101, step).skipped == nested(3000, step).skipped == {"expression too deep": 1}


@pytest.mark.parametrize(
    "step",
    ["owl:unionOf ({0} {0})", "owl:onProperty f:p; owl:qualifiedCardinality 1; owl:onClass {}"],
)
def test_exponential_sharing_is_skipped(step):
    assert nested(45, step).skipped == {"expression too large": 1}


def test_a_long_list_is_read():
    members = tuple(One(f"x:i{i}") for i in range(20_000))
    read = Read(f":A owl:oneOf ({' '.join(member.key for member in members)}).")
    assert read.axioms == [ax.Definition(A, AnyOf(members))]
