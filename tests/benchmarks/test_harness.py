"""The benchmarks at a tiny size. Their answers are checked, and their times are not."""

import json
import subprocess
import sys

import pytest

from benchmarks import dirty, page, tenfold
from benchmarks.measuring import Failure, Row, agree, digest, process
from benchmarks.setting import Setting
from tests import needs, owlapi


def run(into, *arguments):
    command = [sys.executable, "-m", "benchmarks", "--tiny", "--into", into, *arguments]
    return subprocess.run(command, cwd=needs.ROOT, capture_output=True, text=True)


def results(into):
    return json.loads((into / "benchmarks/results.json").read_text())


def test_a_group_renews_only_its_part(tmp_path):
    done = run(tmp_path, "gains")
    assert done.returncode == 0, done.stderr
    gains = results(tmp_path)["gains"]
    assert {row["peer_name"] for row in gains["rows"]} == {"normalising off", "index off"}

    needs.module("nltk")
    done = run(tmp_path, "unify", "growth", "--data", tmp_path / "nowhere")
    assert done.returncode == 1
    assert "growth keeps its old results" in done.stderr
    assert results(tmp_path).keys() == {"gains", "unify"}
    assert results(tmp_path)["gains"] == gains
    page = (tmp_path / "docs/benchmarks.md").read_text()
    assert "| Unify |" in page and "| A rare sort" in page
    assert str(tmp_path) not in page


def test_the_scattered_taxonomy_is_answered_as_by_walking(tmp_path):
    done = run(tmp_path, "scattered")
    assert done.returncode == 0, done.stderr
    assert len(results(tmp_path)["scattered"]["rows"]) == 2


def test_hierarchies_equal_those_of_the_other_reasoners(tmp_path):
    needs.data("ontologies/pizza.owl"), needs.program("Konclude"), owlapi.jars()
    done = run(tmp_path, "ontologies", "definitions")
    assert done.returncode == 0, done.stderr
    peers = {row["peer_name"] for group in results(tmp_path).values() for row in group["rows"]}
    assert peers == {"HermiT", "Konclude", "ELK", "loading them", "a tenth"}


def test_a_quick_run_says_so(tmp_path):
    done = run(tmp_path, "scattered", "--quick")
    assert done.returncode == 0, done.stderr
    assert "Its long work was run once." in (tmp_path / "docs/benchmarks.md").read_text()


def test_dirty_data_gives_the_errors_that_were_put_in(tmp_path, monkeypatch):
    needs.module("reasonable")
    monkeypatch.setattr(dirty, "measure", lambda function, *arguments, **_: function(*arguments))
    rows = dirty.rows(Setting(tmp_path, tmp_path, tiny=True))
    assert "reasonable" in {row.peer_name for row in rows}


def test_growth_is_one_line_for_each_work(tmp_path, monkeypatch):
    needs.data("lubm/univ-bench.owl")
    for group in (dirty, tenfold):
        monkeypatch.setattr(group, "measure", lambda function, *given, **_: function(*given))
    rows = [*tenfold.rows(Setting(needs.data("lubm").parent, tmp_path, tiny=True))]
    lines = page.page({"tenfold": {"machine": "", "rows": [row._asdict() for row in rows]}})
    assert sum(" MB | " in line for line in lines) == len(rows) // 2 == 13


def test_answers_are_compared_as_bags_of_rows():
    agree("work", digest([("a", 1), ("b", 2)]), digest([("b", 2), ("a", 1)]))
    with pytest.raises(Failure, match="work"):
        agree("work", digest([("a", 1), ("b", 2)]), digest([("a", 2), ("b", 1)]))


def test_a_command_that_fails_is_not_timed():
    with pytest.raises(Failure, match="broken"):
        process(sys.executable, "-c", "raise SystemExit('bro' + 'ken')")


def test_a_peak_is_not_that_of_the_parent():
    ballast = b"x" * 200_000_000
    assert process(sys.executable, "-c", "").megabytes < len(ballast) / 2e6


def test_targets():
    assert [Row("", ours, 6, "", gain=3).met for ours in (2, 2.1)] == [True, False]
    assert [Row("", ours, 2, "", loss=3).met for ours in (6, 6.1)] == [True, False]
    assert Row("", 1, 2, "").met is None
