"""A baseline accepts what was known, wherever it has moved, and nothing else."""

import json

import pytest

from tests import needs
from tests.output.support import MISTAKES, run

TBOX = "person(age -> integer, boss -> person).\n"
KNOWN = (
    '#a : person(age -> "x").\n#b : person(boss -> #a).\n#c : person(boss -> #a).\n#d : persn.\n'
)


@pytest.fixture
def baseline(tmp_path):
    run("check", "-", "-o", path := tmp_path / "known.json", text=TBOX + KNOWN, status=1)
    return path


def new_findings(baseline, text, status):
    result = run("check", "-", "--baseline", baseline, "--format", "json", text=text, status=status)
    return [(f["code"], *f["subjects"]) for f in json.loads(result.stdout)["findings"]]


def test_known_findings_may_move_and_change_their_counts(baseline):
    moved = "".join(reversed(KNOWN.splitlines(keepends=True))) + "#e : persn.\n" + TBOX
    assert new_findings(baseline, moved, 0) == []
    assert new_findings(baseline, TBOX + KNOWN.replace("#c : person(boss -> #a).", ""), 0) == []


@pytest.mark.parametrize(
    ("more", "status", "expected"),
    [
        ('#z : person(age -> "x").', 1, ("range-clash", "#z")),
        ("#a : person(boss -> 3).", 1, ("range-clash", "#a")),
        ("#z : preson.", 0, ("undeclared-sort", "preson")),
    ],
)
def test_a_new_finding_is_not_accepted(baseline, more, status, expected):
    assert new_findings(baseline, TBOX + KNOWN + more, status) == [expected]


def test_the_verdict_stays_true_and_counts_what_is_gone(baseline):
    text = TBOX + KNOWN.replace("persn", "person")
    verdict = (
        "inconsistent: 0 errors, 0 warnings; 2 more accepted by the baseline, which has 1 that"
    )
    assert run("check", "-", "--baseline", baseline, text=text).stdout.startswith(verdict)


@pytest.mark.parametrize("file", [MISTAKES, "ontologies/pizza.owl"])
def test_a_report_accepts_itself_also_when_written_over(tmp_path, file):
    file, path = file if file == MISTAKES else needs.data(file), tmp_path / "known.json"
    run("check", file, "-o", path, status=1)
    run("check", file, "--baseline", path, "-o", path)
    log = json.loads(run("check", file, "--baseline", path, "--format", "sarif").stdout)
    assert log["runs"][0]["results"] == []


@pytest.mark.parametrize(
    "text", ["", "[]", '{"runs": []}', '{"findings": [3]}', "[" * 10**5], ids=len
)
def test_what_is_no_report_is_refused(tmp_path, text):
    (path := tmp_path / "known.json").write_text(text)
    assert "a report in JSON" in run("check", MISTAKES, "--baseline", path, status=2).stderr
