"""SWRL, from and to each syntax."""

import io

import pytest

import hoot
from tests import needs
from tests.reason.test_written_rules import CHILD, rows

SWRLB = "http://www.w3.org/2003/11/swrlb#"
RULES = """world open. prefix : <http://x/#>.
rule ?X : @(:uncle -> ?U) if ?X : @(:parent -> @(:brother -> ?U)).
rule ?X : :Adult(:next -> ?N) if ?X : @(:age -> ?A : integer) where ?N = (?A + 1) * 2, ?A > 17.
rule ?X : :Odd if ?X : @(:age -> ?A) where ?A / 0 = 1 or not ?A < 0, strlen(str(?A)) = 2.
#:a : @(:parent -> #:b, :age -> 40). #:b : @(:brother -> #:c, :age -> 7).
"""


def holds(kb):
    assert rows(kb, "?X : @(uncle -> ?U)") == {("a", "c")}
    assert rows(kb, "?X : Adult(next -> ?N)") == {("a", 82)}
    assert kb.check().complete


def exported(kb, format):
    kb.export(text := io.StringIO(), format, stated=True)
    return text.getvalue()


@pytest.mark.parametrize("format", ["hoot", "turtle", "rdfxml", "jsonld", "ofn", "owlxml"])
def test_rules_and_theories_come_back_from_each_syntax(format):
    kb = hoot.loads(
        RULES + CHILD.replace("parent", "mum") + '#d : child(family -> "X", mum -> #e).'
    )
    again = hoot.loads(exported(kb, format), world="open")
    assert rows(again, "?X : Odd") == {("a",)}
    assert rows(again, "?X : @(family -> ?N)") == {("d", "X"), ("e", "X")}
    holds(again)


def test_the_features_of_a_rule_are_exported_as_properties():
    text = exported(hoot.loads(RULES), "ofn")
    assert "ObjectPropertyAssertion(:parent" in text and "DataPropertyAssertion(:age" in text


def test_a_rule_that_came_from_rdf_can_be_removed():
    kb = hoot.loads(exported(hoot.loads(RULES), "turtle"))
    kb.remove("\n".join(RULES.splitlines()[:2]).removeprefix("world open."))
    text = exported(kb, "ntriples")
    assert text.count("swrl#Imp") == text.count("swrl#body") == 2 and "uncle" not in text


def test_manchester_rules_are_read():
    kb = hoot.loads(
        """Prefix: : <http://x/#>
        Ontology: <http://x/>
        DataProperty: age
        Rule: parent(?x, ?y), inverse(brother)(?<urn:swrl#z>, ?y) -> uncle(?x, ?<urn:swrl#z>)
        Rule: (age some xsd:integer[> 17])(?x), age(?x, ?a), add(?b, ?a, 1),
            swrlb:multiply(?n, ?b, 2) -> Adult(?x), next(?x, ?n)
        Rule: Annotations: rdfs:label "a, (b)", rdfs:seeAlso a
            parent(a, ?y), DifferentFrom(?y, c) -> Other(?y)
        Individual: a Facts: parent b, age 40
        Individual: b Facts: brother c, age 7
        DifferentIndividuals: a, c, b"""
    )
    holds(kb)
    assert rows(kb, "?X : Other") == {("b",)}
    holds(hoot.loads(text := exported(kb, "ofn")))
    assert 'DLSafeRule(Annotation(rdfs:label "a, (b)")' in text


def with_built_in(name, arguments):
    return hoot.loads(
        f"""Prefix(:=<http://x/#>) Ontology(
        DLSafeRule(Body(BuiltInAtom(<{SWRLB}{name}> {arguments}))
            Head(DataPropertyAtom(:f :a Variable(:v)))))"""
    )


def integers(*numbers):
    return " ".join(f'"{number}"^^xsd:integer' for number in numbers)


V = "Variable(:v) "


@pytest.mark.parametrize(
    ("name", "arguments", "value"),
    [
        ("add", V + integers(1, 2, 3), 6),
        ("subtract", V + integers(1, 3), -2),
        ("unaryMinus", V + integers(3), -3),
        ("integerDivide", V + integers(-7, 2), -3),
        ("mod", V + integers(-7, 2), -1),
        ("stringConcat", V + '"a" "b" "c"', "abc"),
        ("substring", V + '"motor" ' + integers(2, 3), "oto"),
        ("normalizeSpace", V + '" a  b "', "a b"),
        ("date", '"2020-03-04"^^xsd:date Variable(:y) ' + V + integers(4) + " Variable(:z)", 3),
    ],
)
def test_built_ins_compute_as_xpath_does(name, arguments, value):
    assert rows(with_built_in(name, arguments), "?X : @(f -> ?V)") == {("a", value)}


def test_an_unknown_built_in_is_skipped_by_name_and_place():
    kb = with_built_in("sin", V + integers(1))
    [finding] = kb.check().skipped_axioms
    assert "swrlb:sin" in finding.message and finding.line == 2 and not kb.check().complete
    assert "sin" in exported(kb, "ofn")


def test_the_rules_of_the_relation_ontology_are_used():
    kb = hoot.load(needs.data("ontologies/ro.owl.gz"))
    assert exported(kb, "hoot").count("\nrule ") == 25
    # What regulates a process, and is indirectly upstream of it, regulates it indirectly.
    kb.add("#x : @(RO_0012011 -> #y, RO_0002211 -> #y).")
    assert any(step.statement.startswith("rule ") for step in kb.why("#x : @(RO_0012012 -> #y)"))
    assert kb.check().complete
