"""OBO Graphs JSON, against the same ontology in the functional syntax."""

import json
from pathlib import Path

import pytest

import hoot
from hoot.formats.owl.ontology_trees import axioms_of
from tests.formats.triples import OBO, rows, says

PETS = Path(__file__).parent / "samples" / "pets.json"
MEANING = f"""Prefix(X:=<{OBO}X_>) Prefix(obo:=<{OBO}>) Prefix(x:=<{OBO}x#>)
Prefix(o:=<http://www.geneontology.org/formats/oboInOwl#>)
Ontology(<{OBO}x.owl> <{OBO}x/1/x.owl>
Declaration(Class(X:1)) Declaration(NamedIndividual(X:7))
Declaration(ObjectProperty(X:8)) Declaration(ObjectProperty(X:9))
AnnotationAssertion(rdfs:label X:1 "café cat") AnnotationAssertion(rdfs:comment X:1 "Purrs.")
AnnotationAssertion(Annotation(o:hasDbXref "BOOK:7") obo:IAO_0000115 X:1 "A small pet.")
AnnotationAssertion(Annotation(o:hasSynonymType x:lay) o:hasExactSynonym X:1 "puss")
AnnotationAssertion(Annotation(rdfs:label "house cat") o:hasDbXref X:1 "DB:7")
AnnotationAssertion(o:inSubset X:1 x:slim)
AnnotationAssertion(owl:deprecated X:1 "true"^^xsd:boolean)
AnnotationAssertion(rdfs:seeAlso X:1 <http://example.org/cat>)
SubClassOf(Annotation(rdfs:comment "Seen.") X:1 X:2) SubClassOf(X:1 ObjectSomeValuesFrom(X:9 X:3))
SubObjectPropertyOf(X:9 X:8) ClassAssertion(X:4 X:7) ObjectPropertyAssertion(X:9 X:7 X:7)
EquivalentClasses(X:2 X:5)
EquivalentClasses(X:6 ObjectIntersectionOf(X:2 ObjectSomeValuesFrom(X:8 X:3)))
ObjectPropertyDomain(X:9 X:2) ObjectPropertyRange(X:9 X:3)
SubClassOf(X:4 ObjectAllValuesFrom(X:9 X:4)) SubObjectPropertyOf(ObjectPropertyChain(X:8 X:9) X:8))
"""


def test_every_part_of_a_graph():
    ours, meant = (
        axioms_of(row[:3] for row in rows(text, None))
        for text in (PETS.read_text("utf-8"), MEANING)
    )
    declared = {axiom for axiom in ours.axioms if axiom[0] == "Declaration"}
    unsaid = {axiom for axiom in declared if axiom[1][0] == "AnnotationProperty"}
    assert set(ours.axioms) - unsaid == set(meant.axioms)
    assert (ours.iri, ours.version, ours.losses) == (meant.iri, meant.version, [])


def test_it_is_reasoned_with_and_found_in_a_directory(tmp_path):
    (tmp_path / "pets.json").write_bytes(PETS.read_bytes())
    assert hoot.load(tmp_path).taxonomy.is_a("X:1", "X:6")
    assert {row[3] for row in rows(PETS.read_text("utf-8"), None) if row[2] == OBO + "X_4"} >= {18}


def test_a_definition_with_a_missing_part_is_only_necessary():
    definition = {"definedClassId": "X:1", "genusIds": ["X:2"], "restrictions": [None]}
    text = json.dumps({"graphs": [{"logicalDefinitionAxioms": [definition]}]})
    assert says(text, None, "X:1 rdfs:subClassOf X:2 .")
    assert [finding.code for finding in hoot.loads(text).check().findings] == ["not-read"]


def test_a_property_of_no_stated_kind_is_no_object():
    nodes = [{"id": "X:9", "lbl": "part of", "type": "property"}, {"id": "X:8", "type": "PROPERTY"}]
    nodes[0]["meta"] = {"basicPropertyValues": [{"pred": "X:8", "val": "a note"}]}
    assert len(hoot.loads(json.dumps({"graphs": [{"nodes": nodes}]})).query("?X : @")) == 0


def test_an_unknown_key_is_reported_once_with_its_line():
    text = '{"graphs": [{"nodes": [{"id": "X:1",\n"label": "a"}, {"id": "X:2", "label": "b"}]}]}'
    (finding,) = hoot.loads(text).check().findings
    assert (finding.code, finding.line) == ("not-read", 2)


@pytest.mark.parametrize(
    "part",
    [
        '"nodes": 3',
        '"nodes": [{"lbl": "a"}]',
        '"nodes": [{"id": "X:1", "type": "KLASS"}]',
        '"nodes": [{"id": "X:1", "meta": {"deprecated": "yes"}}]',
        '"edges": [{"sub": "X:1", "pred": "is_a", "obj": ""}]',
        '"edges": [{"sub": "X:1", "pred": "is_a", "obj": "X:2"},]',
        '"logicalDefinitionAxioms": [{"definedClassId": "X:1"}]',
        '"meta": {"definition": {"val": "a", ' * 150 + '"xrefs": []' + "}}" * 150,
    ],
    ids=lambda part: part[:50],
)
def test_what_is_broken_has_its_line(part):
    with pytest.raises(hoot.HootError) as error:
        hoot.loads(f'{{"graphs": [{{"id": "x",\n{part}\n}}]}}')
    assert error.value.line == 2


def test_what_linkml_writes_is_no_json_ld():
    graphs = [{"edges": [{"sub": "X:1", "pred": "is_a", "obj": "X:2"}]}]
    kb = hoot.loads(json.dumps({"graphs": graphs, "@type": "GraphDocument"}))
    assert (kb.taxonomy.is_a("X:1", "X:2"), kb.check().findings) == (True, ())


def test_a_flag_of_obo_is_a_boolean_though_written_as_a_string():
    values = [{"pred": "oio:" + tag, "val": "true"} for tag in ("is_cyclic", "created_by")]
    text = json.dumps(
        {"graphs": [{"nodes": [{"id": "X:9", "meta": {"basicPropertyValues": values}}]}]}
    )
    meaning = "X:9 o:is_cyclic true; o:created_by 'true' ."
    assert says(text, None, meaning, lambda *keys: keys[1].endswith("#type"))


def test_only_json_that_is_not_whole_is_said_to_be_cut_short(tmp_path):
    text = '{"graphs": [{"nodes": [{"lbl": "a"}]}]}'
    for content in (text, text[:-2]):
        (path := tmp_path / "a.json").write_text(content)
        with pytest.raises(hoot.HootError) as error:
            hoot.load(path)
        assert ("cut short" in error.value.message) == (content != text)
