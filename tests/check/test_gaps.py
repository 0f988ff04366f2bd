"""What makes a check incomplete is told with its place, in every format, and is kept."""

import io
import json

import pytest
from attrs import evolve

import hoot
from hoot.kb.knowledge_base import snapshot_of
from hoot.output.html.report_page import page
from hoot.output.report_text import report_lines, troubles, verdict
from hoot.output.sarif import sarif
from hoot.reason.snapshot import Snapshot
from tests.formats.hootdb.sections import join, split
from tests.output.support import run

HEAD = """@prefix : <http://example.org/> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
"""
CLASSES = ":p a owl:ObjectProperty . :Cart a owl:Class . :Bike a owl:Class . :Toy a owl:Class .\n"
WHOLLY = ":Cart rdfs:subClassOf [ owl:onProperty :p ] .\n"
PARTLY = """:Bike owl:equivalentClass [ owl:intersectionOf ( :Toy
    [ owl:onProperty :p; owl:Cardinality 2 ] ) ] .
"""


@pytest.fixture
def file(tmp_path):
    (path := tmp_path / "toys.ttl").write_text(HEAD + CLASSES + WHOLLY + PARTLY)
    return path


def told(kb):
    return [(f.line, *(s[19:] for s in f.subjects)) for f in kb.check().skipped_axioms]


def test_each_skipped_axiom_has_its_class_and_line(file):
    kb = hoot.load(file)
    report = kb.check()
    assert report.skipped == {"malformed restriction": 2} and not report.complete
    assert told(kb) == [(4, "Cart"), (6, "Bike")]
    whole, part = report.skipped_axioms
    assert whole.message.startswith("an axiom about Cart is skipped: malformed restriction")
    assert part.message.startswith("part of an axiom about Bike")
    assert [step.text for step in part.steps] == ["axiom Bike is-a Toy."]
    assert kb.subsumes("Toy", "Bike") and not kb.subsumes("Bike", "Toy")
    assert f"2 axioms skipped (one at {file}:4)" in next(troubles(snapshot_of(kb)))


def test_every_format_has_what_was_skipped_and_left_open(file):
    kb = hoot.load(file)
    open_ = hoot.Finding("warning", "undecided", "Toy is hard", ("Toy", "Bike"), str(file), 3)
    report = evolve(kb.check(ignore="unknown-term"), undecided=(open_,))
    assert verdict(report) == (
        "consistent as far as checked: 0 errors, 3 warnings; the check is incomplete, with"
        " 2 axioms skipped and 2 questions undecided; a larger --effort searches further"
    )
    text = "\n".join(report_lines(report))
    for shown in (text, report._repr_html_(), page(report, snapshot_of(kb), [])):
        for part in ("toys.ttl:3", "toys.ttl:4", "toys.ttl:6", "Toy is hard", "about Cart"):
            assert part in shown
    results = json.loads(sarif(report, [])[0])["runs"][0]["results"]
    lines = [(r["ruleId"], r["locations"][0]["physicalLocation"]["region"]) for r in results]
    assert lines[1:] == [("skipped-axiom", {"startLine": 6}), ("undecided", {"startLine": 3})]
    data = report.to_json()
    assert [f["line"] for f in (*data["skipped_axioms"], *data["undecided"])] == [4, 6, 3]
    assert not hoot.Report(True, undecided=(open_,)).complete


def test_other_commands_say_how_to_search_further(monkeypatch):
    monkeypatch.setattr(Snapshot, "is_undecided", True)
    [line] = troubles(snapshot_of(hoot.loads("a is-a b.", effort=2)))
    assert "an effort of 2 " in line and "--effort" in line


def test_more_effort_is_not_offered_for_an_axiom_that_is_used_in_part():
    kb = hoot.loads("world open. feature f is transitive. axiom a is-a @(f -> at-most 1 b).")
    assert verdict(kb.check()).endswith("incomplete, with 1 axiom used only in part")
    [line] = troubles(snapshot_of(kb))
    assert line.startswith("1 axiom used only in part, so answers may be missing")


def test_text_shows_only_the_first_few():
    axioms = "".join(f":C{k} rdfs:subClassOf [ owl:onProperty :p ] .\n" for k in range(25))
    lines = list(report_lines(hoot.loads(HEAD + axioms).check()))
    assert sum("[skipped-axiom]" in line for line in lines) == 10
    assert "... and 15 more skipped-axiom warnings; --format json lists them all" in lines


def test_a_skipped_axiom_can_fail_a_build_and_cannot_be_hidden(file):
    assert run("check", file, "--error", "skipped-axiom", status=1).stdout.count("about Cart") == 1
    with pytest.raises(hoot.HootError, match="cannot be ignored"):
        hoot.load(file).check(ignore="skipped-axiom")


def test_places_survive_saving_adding_and_removing(file, tmp_path):
    hoot.load(file).save(saved := tmp_path / "toys.hootdb")
    assert hoot.load(saved).check() == hoot.load(file).check()
    for kb in (hoot.load(saved), hoot.load(file)):
        kb.add(HEAD + "\n" * 6 + ":Toy rdfs:subclassOf :Cart .")
        assert sorted(told(kb)) == [(4, "Cart"), (6, "Bike"), (9, "Toy")]
        kb.remove(HEAD + WHOLLY + ":Toy rdfs:subclassOf :Cart .")
        assert told(kb) == [(6, "Bike")] and kb.subsumes("Toy", "Bike")
        kb.remove(HEAD + PARTLY)
        assert kb.check().complete and not kb.subsumes("Toy", "Bike")


def test_a_file_that_only_counted_them_gets_the_places(file, tmp_path):
    hoot.load(file).save(saved := tmp_path / "toys.hootdb")
    sections = split(saved.read_bytes())
    del sections["unread"], sections["unread.offsets"]
    saved.write_bytes(join(sections))
    assert told(hoot.load(saved)) == [(4, "Cart"), (6, "Bike")]
    assert hoot.load(saved).to_graph().isomorphic(hoot.load(file).to_graph())


def test_an_export_keeps_the_odd_part(file):
    hoot.load(file).export(out := io.StringIO(), "turtle")
    again = hoot.loads(out.getvalue())
    assert again.check().skipped == {"malformed restriction": 2}
    assert "owl:Cardinality 2" in out.getvalue() and again.subsumes("Toy", "Bike")


def test_a_missing_import_makes_the_check_incomplete_until_it_is_added(tmp_path):
    (path := tmp_path / "main.ttl").write_text(HEAD + ":main a owl:Ontology; owl:imports :upper .")
    report = json.loads(
        run("check", path, "--format", "json", "--ignore", "unresolved-import").stdout
    )
    assert (report["complete"], report["missing_imports"]) == (False, ["http://example.org/upper"])
    kb = hoot.load(path)
    assert verdict(kb.check()).startswith("consistent as far as checked")
    assert verdict(kb.check()).endswith("with 1 import missing")
    kb.add(HEAD + ":upper a owl:Ontology .")
    assert kb.check() == hoot.Report(True)


def test_classes_with_no_instance_are_in_the_verdict():
    kb = hoot.loads("world open. disjoint a, b. c is-a a, b.")
    assert verdict(kb.check()).startswith("consistent, with 1 class that can have no instance: 1 e")
    kb.add("d is-a c.")
    assert verdict(kb.check()).startswith("consistent, with 2 classes that can have no instance")
