"""The functional syntax, OWL/XML and OBO out: as HOOT reads them back, and as the OWL API does."""

import io
import re
import warnings
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hoot
from hoot.formats.owl.ontology_trees import axioms_of
from hoot.formats.writers import write_triples
from tests import owlapi
from tests.formats.triples import FORMATS, OBO, PREFIXES, exported, rows

SAMPLES = Path(__file__).parent / "samples"
IN_OWL = "http://www.geneontology.org/formats/oboInOwl#"


def test_the_owl_api_reads_the_same_axioms_back(tmp_path):
    files, copies = [SAMPLES / "every_axiom.ofn", SAMPLES / "every_tag.obo"], {}
    for file in files:
        kb = hoot.load(file, effort=0)
        for format, suffix in FORMATS.items():
            copies[file, format] = copy = tmp_path / (file.stem + suffix)
            copy.write_text(exported(kb, format, stated=True)[0], "utf-8")
    paths = [*files, *copies.values()]
    read = dict(zip(paths, map(owlapi.comparable, owlapi.axioms(paths)), strict=True))
    for (file, format), copy in copies.items():
        lost, gained = read[file] - read[copy], read[copy] - read[file]
        # By the W3C's mapping, to be transitive declares an object property.
        gained.discard("Declaration(ObjectProperty(<http://example.org/s>))")
        if "obo" in (format, file.suffix[1:]):
            # What reading OBO adds, and names and definitions without their languages.
            added = rf'Decl|Annotation\w*\((<{IN_OWL}(id|hasOBOF)|rdfs:label .*"\^\^xsd:string)'
            gained = {line for line in gained if not re.match(added, line)}
            given = r"Decl|\w+\(rdfs:label <.*(oboInOwl|IAO)"
            lost = {line for line in lost if not re.match(given, line)}
        assert (file.name, format, lost, gained) == (file.name, format, set(), set())
        assert len(read[file]) > 60


def said(triples):
    """Return the axioms of some triples, but for declarations and the labels of blank nodes."""
    axioms = axioms_of(row[:3] for row in triples).axioms
    return {re.sub(r"_:\w+", "_", repr(axiom)) for axiom in axioms if axiom[0] != "Declaration"}


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("name", ["every_axiom.ofn", "every_tag.obo", "pets.json"])
def test_hoot_reads_the_same_axioms_back(name, format):
    before = said(rows((SAMPLES / name).read_text("utf-8"), name))
    text, _ = exported(hoot.load(SAMPLES / name, effort=0), format, stated=True)
    after = said(rows(text, None))
    assert before <= after
    added = f"{IN_OWL}id|#label" if format == "obo" else "(?!)"
    assert not {axiom for axiom in after - before if not re.search(added, axiom)}


TEXTS = st.lists(st.sampled_from([*' \t\n\r"\\!{}[],:=<&#éa', "]]>", "\\n", "\u2028"]), max_size=5)
PROPERTIES = [IN_OWL + name for name in ("hasDbXref", "hasExactSynonym", "hasOBONamespace", "x")]
PROPERTIES += [
    OBO + "IAO_0000115",
    *(f"http://www.w3.org/2000/01/rdf-schema#{n}" for n in ("label", "comment")),
]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("format", FORMATS)
@settings(max_examples=60)
@given(*[st.sampled_from(PROPERTIES), TEXTS.map("".join)] * 2)
def test_any_text_stays_that_text(format, property, text, note, remark):
    if format == "obo":
        text, remark = text.replace("\r", ""), remark.replace("\r", "")
    owl, term = "http://www.w3.org/2002/07/owl#", OBO + "X_1"
    type = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"
    ends = zip(("Source", "Property", "Target"), (term, property, f'"{text}"'), strict=True)
    triples = [(term, type, owl + "Class"), ("_:n", type, owl + "Axiom")]
    triples += [("_:n", f"{owl}annotated{end}", key) for end, key in ends]
    triples += [("_:n", note, f'"{remark}"'), (OBO + "X_2", type, owl + "Class")]
    triples += [(OBO + "X_2", property, f'"{text}"')]
    write_triples(triples, format, out := io.StringIO(), {})
    after = {axiom for axiom in said(rows(out.getvalue(), None)) if IN_OWL + "id'" not in axiom}
    assert after == said(triples)


def test_obo_is_written_in_tags():
    text = (
        'format-version: 1.2\nsubsetdef: slim "A few"\nontology: x\n\n'
        '[Term]\nid: X:1\nname: cat\nalt_id: X:9\ndef: "A pet." [BOOK:7]\nsubset: slim\n'
        'synonym: "puss" EXACT []\nxref: DB:7 "house cat"\nis_a: X:2 {source="me"} ! pet\n'
        "relationship: part_of X:2 ! pet\n\n[Term]\nid: X:2\nname: pet\n\n"
        "[Typedef]\nid: part_of\nxref: BFO:0000050\nis_transitive: true\n"
    )
    assert exported(hoot.loads(text), "obo") == (text, [])


@pytest.mark.parametrize("format", FORMATS)
def test_a_module_of_hoot_keeps_its_answers_and_says_what_is_lost(format):
    kb = hoot.loads(
        "cat is-a pet. age : pet -> integer[>= 0]. pal : pet -> pet."
        " #tom : cat(age -> 3, pal -> #x)."
    )
    text, told = exported(kb, format)
    assert "OWL has no closed world" in told[0]
    assert "hoot:declaration" in told[1]
    assert len(hoot.loads(text).query("?X : pet(age -> 3, pal -> pet)")) == 1
    assert not hoot.loads(text.replace('"3', '"-3').replace(">3<", ">-3<")).check().consistent


@pytest.mark.parametrize(
    ("turtle", "axiom", "warning"),
    [
        (":p rdfs:range xsd:int. :q rdfs:subPropertyOf :p", "SubDataPropertyOf(:q :p)", "suggests"),
        (
            ":p a owl:ObjectProperty; rdfs:range xsd:int",
            "DataPropertyRange(:p xsd:int)",
            "one kind",
        ),
        (":p rdfs:domain :A. :a :p 1", "DataPropertyDomain(:p :A)", "suggests"),
        (":p a rdf:Property; rdfs:range :A. :a :p :b", "ObjectPropertyAssertion(:p :a :b)", None),
        (":p a rdf:Property. :a :p :b", "AnnotationAssertion(:p :a :b)", "as annotations"),
        (":a :p :b", "AnnotationAssertion(:p :a :b)", "as annotations"),
        (":p a rdf:Property; rdfs:domain :A", "AnnotationPropertyDomain(:p :A)", "nothing follows"),
        (
            ":p owl:equivalentProperty :q. :A a owl:Class; :p :b",
            "SubAnnotationPropertyOf(:q :p)",
            "nothing follows any more from 1 axiom",
        ),
        (":p a owl:TransitiveProperty", "Declaration(ObjectProperty(:p))", None),
        (
            ":p a owl:DatatypeProperty, owl:InverseFunctionalProperty; rdfs:domain :A",
            "ObjectPropertyDomain(:p :A)",
            "one kind",
        ),
        (
            ":p a owl:ObjectProperty, owl:AnnotationProperty; rdfs:range :A",
            "AnnotationPropertyRange(:p :A)",
            "one kind",
        ),
        (
            ":p a owl:ObjectProperty; rdfs:subPropertyOf :q. :q a owl:DatatypeProperty",
            "SubDataPropertyOf(:p :q)",
            "one kind",
        ),
        (":a a owl:Thing", "ClassAssertion(owl:Thing :a)", None),
        (":A a owl:DeprecatedClass", "Declaration(Class(:A))", None),
        (":A a owl:Class; rdfs:coment 'x'", 'AnnotationAssertion(rdfs:coment :A "x")', None),
        (":A owl:unionOf (:B :C)", "EquivalentClasses(:A ObjectUnionOf(:B :C))", None),
        (":a :p :l. :l rdf:first :b", "AnnotationAssertion(rdf:first :l :b)", "no lists"),
        (":A rdfs:subClassOf _:x. _:x owl:complementOf _:x", None, "left out 2 triples"),
        (":A rdfs:subClassOf [owl:onProperty :p]", None, "left out 2 triples"),
        (
            ":a a owl:Ontology; owl:imports :b. :b a owl:Ontology; :p 1",
            "Ontology(<urn:x:a>",
            "2 on",
        ),
    ],
)
def test_rdf_that_is_not_quite_owl(turtle, axiom, warning):
    text, told = exported(hoot.loads(f"{PREFIXES}{turtle} ."), "ofn", stated=True)
    assert axiom is None or axiom in text.splitlines()
    assert any(warning in message for message in told) if warning else not told


def test_a_property_that_annotates_a_class_may_come_to_state_facts():
    kb = hoot.loads(f"{PREFIXES} :p a rdf:Property; rdfs:range :B. :A a owl:Class; :p :b .")
    text, (warning,) = exported(kb, "ofn", stated=True)
    assert "ObjectPropertyAssertion(:p :A :b)" in text.splitlines()
    assert "is written as facts" in warning and "urn:x:p" in warning


def test_what_was_inferred_is_no_annotation():
    kb = hoot.loads(f"{PREFIXES} :p owl:inverseOf :q. :a :p :b .")
    text, told = exported(kb, "ofn", inferred=True)
    assert ("ObjectPropertyAssertion(:q :b :a)" in text.splitlines(), told) == (True, [])


def test_the_name_of_the_file_chooses_the_format(tmp_path):
    kb = hoot.load(SAMPLES / "body.obo")
    for suffix, start in ((".ofn", "Prefix("), (".owx", "<?xml"), (".obo", "format-version")):
        with warnings.catch_warnings(action="ignore"):
            kb.export(path := tmp_path / f"out{suffix}")
        assert path.read_text("utf-8").startswith(start)
        assert len(hoot.load(path).query("?X : B:4(BFO:0000050 -> B:3)")) == 1


def test_xml_refuses_a_character_that_it_cannot_hold():
    with pytest.raises(hoot.HootError, match="XML forbids"):
        exported(hoot.loads('#a : @(f -> "\\u0001").'), "owlxml")
