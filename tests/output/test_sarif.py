import gzip
import json
import shutil

import pytest

import hoot
from tests.output.support import MISTAKES, run


def sarif(*arguments, status=1):
    log = json.loads(run("check", *arguments, "--format", "sarif", status=status).stdout)
    assert log["version"] == "2.1.0"
    (only,) = log["runs"]
    return only


def test_results_have_rules_places_and_statements(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my files").mkdir()
    file = shutil.copy(MISTAKES, tmp_path / "my files" / "é#1%.hoot")
    log = sarif(file)
    artifact = {"artifactLocation": {"uri": "my%20files/%C3%A9%231%25.hoot"}}
    for result, finding in zip(log["results"], hoot.load(file).check().findings, strict=True):
        rule = log["tool"]["driver"]["rules"][result["ruleIndex"]]
        assert rule["id"] == result["ruleId"] == finding.code
        assert rule["defaultConfiguration"]["level"] == result["level"] == finding.severity
        region = {"region": {"startLine": finding.line}} if finding.line else {}
        assert result["locations"] == [{"physicalLocation": artifact | region}]
        related = [each["physicalLocation"]["region"] for each in result["relatedLocations"]]
        assert related == [{"startLine": step.line} for step in finding.steps]
    assert "region" not in log["results"][-1]["locations"][0]["physicalLocation"]


def test_a_message_holds_no_link_or_placeholder(tmp_path):
    (file := tmp_path / "a.hoot").write_text('p(age -> integer). #a : p(age -> "[x](1) {0}").')
    (result,) = sarif(file)["results"]
    assert r"\[x\](1) {{0}}" in result["message"]["text"]
    assert result["locations"][0]["physicalLocation"]["artifactLocation"] == {"uri": file.as_uri()}


def test_skipped_axioms_are_told(tmp_path):
    (file := tmp_path / "odd.ttl").write_text(
        "<urn:a> <http://www.w3.org/2000/01/rdf-schema#subClassOf>"
        " [ <http://www.w3.org/2002/07/owl#onProperty> <urn:p> ] ."
    )
    log = sarif(file, status=0)
    assert not log["properties"]["complete"]
    assert "malformed restriction" in str(log["invocations"][0]["toolExecutionNotifications"])


def test_the_format_follows_from_the_name(tmp_path):
    for name, key in (("a.sarif", "runs"), ("a.sarif.json", "runs"), ("a.JSON", "findings")):
        result = run("check", MISTAKES, "-o", tmp_path / name, status=1)
        assert key in json.loads((tmp_path / name).read_text())
        assert (result.stdout, result.stderr) == ("", "inconsistent: 11 errors, 5 warnings\n")


def test_rules_have_what_github_requires():
    for rule in sarif(MISTAKES)["tool"]["driver"]["rules"]:
        assert all(0 < len(rule[key]["text"]) <= 1024 for key in ("fullDescription", "help"))


@pytest.mark.parametrize(("limit", "value"), [("MOST_RESULTS", 8), ("MOST_PACKED", 2500)])
def test_a_run_stays_within_the_limits_and_says_so(monkeypatch, limit, value):
    monkeypatch.setattr(f"hoot.output.sarif.{limit}", value)
    result = run("check", MISTAKES, "--format", "sarif", status=1)
    (log,) = json.loads(result.stdout)["runs"]
    sizes = {
        "MOST_RESULTS": len(log["results"]),
        "MOST_PACKED": len(gzip.compress(result.stdout_bytes)),
    }
    assert 0 < sizes[limit] <= value
    assert {each["level"] for each in log["results"]} == {"error"}
    told = f"the first {len(log['results'])} of 16 findings"
    assert told in result.stderr and told in str(log["invocations"])
