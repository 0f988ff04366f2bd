import json

import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

import hoot
from hoot.apps.cli.check import check
from tests import needs

PREFIXES = """@prefix : <http://example.org/> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix s: <https://schema.org/> .
@prefix dc: <http://purl.org/dc/terms/> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
"""


def found(turtle, **options):
    return hoot.loads(PREFIXES + turtle, **options).check().findings


def reaches(links, start, goal):
    seen = {start}
    while more := {b for a, b in links if a in seen} - seen:
        seen |= more
    return goal in seen


@settings(max_examples=60, deadline=None)
@given(st.sets(st.tuples(st.integers(0, 6), st.integers(0, 6)).filter(lambda p: p[0] < p[1])))
def test_redundant_links_are_those_that_a_search_can_do_without(pairs):
    links = {(f"s{a}", f"s{b}") for a, b in pairs}
    findings = hoot.loads("".join(f"{a} is-a {b}. {a}.\n" for a, b in links)).check().findings
    assert {f.subjects for f in findings} == {x for x in links if reaches(links - {x}, *x)}
    for finding in findings:
        assert hoot.loads("\n".join(finding.because[1:])).taxonomy.is_a(*finding.subjects)


def test_a_link_that_only_a_definition_implies_is_not_redundant():
    assert not found(
        ":A rdfs:subClassOf :B, :C . :B owl:equivalentClass [owl:intersectionOf (:C :D)] ."
    )


@pytest.mark.parametrize(
    ("turtle", "code", "words"),
    [
        (
            ":Person a owl:Class . :Cook a owl:Class; rdfs:subClassOf :Persn .",
            "undeclared-sort",
            "Person?",
        ),
        (
            ":owns a owl:ObjectProperty . :has a owl:ObjectProperty; owl:inverseOf :ownes .",
            "undeclared-feature",
            "owns?",
        ),
        (":A rdfs:subclassOf :B .", "unknown-term", "rdfs:subClassOf?"),
        (":A a owl:class .", "unknown-term", "owl:Class?"),
        (":A rdfs:subClassOf owl:Thng .", "unknown-term", "owl:Thing?"),
        (":Old a owl:DeprecatedClass . :x a :Old . :y a :Old .", "deprecated-term", "2 uses"),
        (":p a owl:ObjectProperty; s:supersededBy :q . :x :p :y .", "deprecated-term", "use :q"),
        (":Old a owl:Class; owl:deprecated true . :p rdfs:range :Old .", "deprecated-term", "Old"),
    ],
)
def test_a_slip_gets_one_located_warning(turtle, code, words):
    (finding,) = found(turtle)
    assert (finding.severity, finding.code, finding.line) == ("warning", code, 4)
    assert words in finding.message
    assert finding.because


@pytest.mark.parametrize(
    "turtle",
    [
        ":x a :Cat; :likes :y .",
        ":Animal a rdfs:Class . :Dog rdfs:subClassOf :Animal .",
        ":A a owl:Class; rdfs:subClassOf s:Person . :x a :A; dc:title 'x' .",
        ":Old a owl:DeprecatedClass . :New a owl:Class; owl:equivalentClass :Old .",
        ":Old a owl:Class; owl:deprecated false . :x a :Old .",
    ],
)
def test_no_false_alarm(turtle):
    assert found(turtle) == ()


def test_strictness_needs_no_tbox_and_cannot_be_ignored():
    kb = hoot.loads(PREFIXES + ":x a :Cat .", strict=True)
    assert [f.code for f in kb.check(ignore=["undeclared-sort"]).errors] == ["undeclared-sort"]


def test_an_obsolete_term_names_its_replacement():
    text = "[Term]\nid: X:1\nis_a: X:2\n[Term]\nid: X:2\nis_obsolete: true\nreplaced_by: X:3\n"
    (finding,) = hoot.loads(text).check().findings
    assert (finding.line, finding.message[-15:]) == (3, "use X:3 instead")


def test_schema_org_hints(tmp_path):
    schema = needs.data("ontologies/schemaorg-current-https.ttl.gz")
    (tmp_path / "data.ttl").write_text(
        PREFIXES
        + """:a a s:Person; s:isbn "1"; s:worksFor :b, "Acme", [a s:EmployeeRole; s:worksFor :d];
          s:birthDate "2000-01-01"^^xsd:date; s:gender s:Male; s:url :d; s:spouse 3 .
        :b a s:Person; s:isbn "2" . :c s:isbn "3" . :d a s:Corporation; s:name 7 ."""
    )
    findings = hoot.load(schema, tmp_path / "data.ttl").check().findings
    hints = [f for f in findings if f.code.endswith("-includes")]
    assert sorted((f.code, f.feature[19:], len(f.subjects)) for f in hints) == [
        ("domain-includes", "isbn", 2),
        ("range-includes", "spouse", 1),
        ("range-includes", "worksFor", 1),
    ]


def test_codes_on_the_command_line(tmp_path):
    (tmp_path / "a.hoot").write_text("a is-a b, c. b is-a c.")

    def run(*options):
        return CliRunner().invoke(check, [str(tmp_path / "a.hoot"), *options])

    assert "1 warning" in run().output
    assert "0 warnings" in run("--ignore", "is-a-cycle,redundant-link").output
    promoted = run("--error", "redundant-link", "--format", "json")
    assert (promoted.exit_code, json.loads(promoted.output)["consistent"]) == (1, True)
    for code, words in (("redundant", "redundant-link or"), ("sort-clash", "only warnings")):
        refused = run("--ignore", code)
        assert refused.exit_code == 2
        assert words in refused.output
