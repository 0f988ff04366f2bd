"""Everyday modelling in OWL. Each answer is the one that HermiT gives."""

import pytest

import hoot
from hoot.base.names import local_name

NS = "http://example.org/"


@pytest.fixture
def owl(tmp_path):
    def load(axioms):
        path = tmp_path / "model.ofn"
        path.write_text(f"Prefix(:=<{NS}>)\nOntology(\n{axioms}\n)")
        kb = hoot.load(path)
        assert (kb.check().complete, kb.check().skipped) == (True, {})
        return kb

    return load


def instances(kb, query):
    return {local_name(name) for (name,) in kb.query(query)}


@pytest.mark.parametrize(
    "axioms",
    [
        # Through a link that is only known to exist.
        """SubClassOf(:Berth ObjectSomeValuesFrom(:in :Port)) ClassAssertion(:Berth :b)
        SubObjectPropertyOf(ObjectPropertyChain(:at :in) :at) ObjectPropertyAssertion(:at :x :b)
        EquivalentClasses(:Asked ObjectSomeValuesFrom(:at :Port))""",
        """ClassAssertion(ObjectSomeValuesFrom(:sails :Yawl) :x) SubClassOf(:Yawl :Boat)
        EquivalentClasses(:Asked ObjectSomeValuesFrom(:sails :Boat))""",
        """DisjointClasses(:Hull :Sail) ClassAssertion(:Sail :x) ClassAssertion(:Hull :y)
        EquivalentClasses(:Asked ObjectComplementOf(:Hull))""",
        """EquivalentClasses(:Asked ObjectMinCardinality(2 :mast)) DifferentIndividuals(:m :n)
        ObjectPropertyAssertion(:mast :x :m) ObjectPropertyAssertion(:mast :x :n)
        ObjectPropertyAssertion(:mast :y :m) ObjectPropertyAssertion(:mast :y :o)""",
        # By cases: either x tows a powered boat that tows a dead one, or y does.
        """ObjectPropertyAssertion(:sees :x :a) ObjectPropertyAssertion(:sees :x :b)
        ObjectPropertyAssertion(:tows :a :b) ObjectPropertyAssertion(:tows :b :c)
        ClassAssertion(:Powered :a) ClassAssertion(ObjectComplementOf(:Powered) :c)
        SubClassOf(ObjectSomeValuesFrom(:sees ObjectIntersectionOf(:Powered
        ObjectSomeValuesFrom(:tows ObjectComplementOf(:Powered)))) :Asked)""",
    ],
)
def test_an_instance_is_found(owl, axioms):
    kb = owl(axioms)
    assert instances(kb, "?X : Asked") == {"x"}
    because = "\n".join(step.statement for step in kb.why(f"#<{NS}x> : Asked"))
    assert instances(hoot.loads(f"prefix : <{NS}>.\n{because}", world="open"), "?X : Asked")


@pytest.mark.parametrize(
    "axioms",
    [
        """SubClassOf(:Sub ObjectHasValue(:from :leith)) TransitiveObjectProperty(:from)
        ObjectPropertyAssertion(:from :leith :uk) SubClassOf(ObjectHasValue(:from :uk) :Sup)""",
        """SubClassOf(:Sub ObjectHasValue(:from :leith)) ClassAssertion(:Port :leith)
        SubClassOf(ObjectSomeValuesFrom(:from :Port) :Sup)""",
        """EquivalentClasses(:Boat ObjectHasSelf(:isBoat)) SubClassOf(:Sub :Boat)
        SubObjectPropertyOf(ObjectPropertyChain(:isBoat :in) :moors)
        SubClassOf(:Sub ObjectSomeValuesFrom(:in :Port))
        SubClassOf(ObjectSomeValuesFrom(:moors :Port) :Sup)""",
        """SubClassOf(:Sub ObjectUnionOf(:Yawl :Ketch)) SubClassOf(:Yawl :Sup)
        SubClassOf(:Ketch :Sup)""",
        """SubClassOf(:Sub ObjectSomeValuesFrom(:in :Port))
        SubClassOf(:Port ObjectAllValuesFrom(ObjectInverseOf(:in) :Sup))""",
    ],
)
def test_a_subsumption_is_found(owl, axioms):
    kb = owl(axioms)
    assert kb.taxonomy.is_a("Sub", "Sup") and not kb.taxonomy.is_a("Sup", "Sub")
    assert kb.why("Sub is-a Sup") and kb.why("Sup is-a Sub") is None


@pytest.mark.parametrize(
    "axioms",
    [
        """SubClassOf(:Odd ObjectAllValuesFrom(:has :Sail)) DisjointClasses(:Sail :Oar)
        SubClassOf(:Odd ObjectSomeValuesFrom(:has :Oar))""",
        """FunctionalObjectProperty(:has) SubClassOf(:Odd ObjectSomeValuesFrom(:has :Sail))
        SubClassOf(:Odd ObjectSomeValuesFrom(:has :Oar)) DisjointClasses(:Sail :Oar)""",
        """SubClassOf(:Gear ObjectUnionOf(:Sail :Oar)) DisjointClasses(:Sail :Oar :Crew)
        ObjectPropertyRange(:has :Crew) SubClassOf(:Odd ObjectSomeValuesFrom(:has :Gear))""",
        """SubObjectPropertyOf(ObjectPropertyChain(:p :q) :has) ObjectPropertyRange(:has :Sail)
        DisjointClasses(:Sail :Oar)
        SubClassOf(:Odd ObjectSomeValuesFrom(:p ObjectSomeValuesFrom(:q :Oar)))""",
        """ObjectPropertyDomain(:has ObjectUnionOf(:Yawl :Ketch)) SubClassOf(:Odd :Oar)
        DisjointClasses(:Yawl :Ketch :Oar) SubClassOf(:Odd ObjectSomeValuesFrom(:has :Sail))""",
        """DisjointClasses(:Odd :Yawl) ObjectPropertyDomain(:has :Yawl) ClassAssertion(:Oar :o)
        SubClassOf(:Odd ObjectSomeValuesFrom(:has :Oar))
        SubClassOf(:Oar ObjectAllValuesFrom(:has :Oar))""",
    ],
)
def test_a_class_can_have_no_instance(owl, axioms):
    report = owl(axioms).check()
    assert report.consistent
    assert [(f.code, f.subjects) for f in report.errors] == [("unsatisfiable-sort", (NS + "Odd",))]


def test_a_third_value_breaks_a_count(owl):
    report = owl(
        """SubClassOf(:Yawl ObjectMaxCardinality(2 :mast)) ClassAssertion(:Yawl :y)
        ObjectPropertyAssertion(:mast :y :a) ObjectPropertyAssertion(:mast :y :b)
        ObjectPropertyAssertion(:mast :y :c) DifferentIndividuals(:a :b :c)"""
    ).check()
    (finding,) = report.errors
    assert not report.consistent and NS + "y" in finding.subjects
    assert not hoot.loads("\n".join(finding.because), world="open").check().consistent


def test_a_feature_that_nothing_can_have(owl):
    report = owl(
        """DisjointClasses(:Yawl :Crew) ObjectPropertyDomain(:has :Yawl)
        ObjectPropertyDomain(:owns :Crew) SubObjectPropertyOf(:owns :has)"""
    ).check()
    (finding,) = report.findings
    assert (finding.code, finding.subjects) == ("unsatisfiable-feature", (NS + "owns",))
    assert report.consistent and len(finding.because) == 4


@pytest.mark.parametrize(
    "axioms",
    [
        """SubClassOf(ObjectIntersectionOf(:Boat ObjectSomeValuesFrom(:has :Sail))
        ObjectSomeValuesFrom(:has :Mast))""",
        """InverseObjectProperties(:in :has) SubClassOf(:Mast ObjectSomeValuesFrom(:in :Boat))
        SubObjectPropertyOf(ObjectPropertyChain(:has :in) :shares)
        SubClassOf(:Boat ObjectSomeValuesFrom(:has :Hull))""",
    ],
)
def test_a_sound_ontology_is_plainly_consistent(owl, axioms):
    assert not owl(axioms).check().findings


def test_everything_can_be_below_a_class(owl):
    kb = owl("SubClassOf(owl:Thing :Any) Declaration(Class(:Oar))")
    assert kb.taxonomy.is_a("owl:Thing", "Any") and kb.taxonomy.is_a("Oar", "Any")


PARTS = """TransitiveObjectProperty(:in) SubClassOf(:Mast ObjectSomeValuesFrom(:in :Boat))
SubClassOf(:Cleat ObjectSomeValuesFrom(:in :Mast)) ClassAssertion(:Cleat :c)
SubClassOf(:Spar ObjectUnionOf(:Mast :Boom)) ClassAssertion(:Spar :s)
SubClassOf(ObjectSomeValuesFrom(:in :Boat) :Gear)"""


@pytest.mark.parametrize("description", ["@(in -> Boat)", "in some Boat"])
def test_a_description_has_its_place_in_the_taxonomy(owl, description):
    taxonomy = owl(PARTS).taxonomy
    assert sorted(taxonomy.below(description)) == ["Cleat", "Mast"]
    assert "Gear" in taxonomy.above(description)
    assert taxonomy.is_a("Cleat", description) and not taxonomy.is_a("Spar", description)


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ("in some Boat", {"c"}),
        ("Boom or in some Boat", {"c", "s"}),
        ("not (in only (not Boat))", {"c"}),
        ("?X : {Mast; Boom}", {"s"}),
        ("?X : Mast", set()),
        # A pattern matches links, and no link of c is known.
        ("?X : @(in -> Boat)", set()),
    ],
)
def test_a_description_is_a_query(owl, query, found):
    assert instances(owl(PARTS), query) == found
