"""The example ontologies do what their comments say. The answers were worked out from the files."""

import re

import pytest

import hoot
from tests.docs.test_pages import shell
from tests.needs import ROOT

ACADEMIC, STAFF, FAMILY, MISTAKES = (
    ROOT / "ontologies" / name
    for name in ("academic.hoot", "staff.ttl", "family.hoot", "mistakes.hoot")
)


def answers(*files):
    """Run the queries in some files, and return each one's rows, by local names."""
    paths = " ".join(f"'{file}'" for file in files)
    tables = shell(f"hoot query {paths} --format table").split("\n\n")
    # A table's rows come after its place, its header and a rule.
    return [
        {" ".join(re.findall(r"(\w+)(?![\w:])", row)) for row in table.splitlines()[3:]}
        for table in tables
    ]


@pytest.mark.parametrize("files", [[ACADEMIC], [ACADEMIC, STAFF], [FAMILY]])
def test_clean_under_strict(files):
    report = hoot.load(*files, strict=True).check()
    assert (report.consistent, report.complete, report.findings) == (True, True, ())


def test_academic_queries():
    assert answers(ACADEMIC) == [
        {"ada", "ben", "cleo"},
        {"ada Lille", "cleo Lille"},
        {"finn ada", "gia cleo"},
    ]


def test_staff_joins_the_academic_objects():
    assert answers(ACADEMIC, STAFF)[:2] == [
        {"ada", "ben", "cleo", "hana", "ivo"},
        {"ada Lille", "cleo Lille", "ivo Nice"},
    ]


def test_family_queries():
    assert answers(FAMILY) == [{"rosa", "lena"}, {"rosa mia", "omar mia"}, {"omar"}]


def test_each_mistake_gets_the_finding_that_its_comment_names():
    text = MISTAKES.read_text()
    named = re.findall(r"^% ([a-z]+(?:-[a-z]+)+): ", text, re.MULTILINE)
    findings = [f for f in hoot.load(MISTAKES).check().findings if f.code != "folded"]
    assert sorted(finding.code for finding in findings) == sorted(named)
    for finding in findings:
        if finding.line:
            above = "\n".join(text.splitlines()[: finding.line])
            assert above.rpartition("\n\n")[2].startswith(f"% {finding.code}: ")
