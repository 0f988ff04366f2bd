"""The effort that the user gives reaches every version of a knowledge base."""

from pathlib import Path

import pytest
from click.testing import CliRunner

import hoot
from hoot.apps.cli import main
from hoot.base.progress import watching
from hoot.kb.knowledge_base import snapshot_of
from hoot.reason.snapshot import Snapshot

OLD = Path(__file__).parents[1] / "formats/hootdb/version-1.hootdb"


def effort_of(kb):
    return snapshot_of(kb).effort


def test_changes_keep_the_effort():
    assert effort_of(hoot.loads("a is-a b.")) == 30
    kb = hoot.loads("a is-a b.", effort=0.5)
    for text in ("#x : a.", "c is-a a."):
        kb.add(text)
        assert effort_of(kb) == 0.5
        kb.remove(text)
        assert effort_of(kb) == 0.5


@pytest.mark.parametrize("effort", [-1, float("nan"), "3", True, -(10**400)])
def test_a_bad_effort_is_refused(effort):
    with pytest.raises(hoot.HootError, match="the effort is a number"):
        hoot.loads("a is-a b.", effort=effort)


def test_a_saved_file_keeps_its_effort_unless_given_another(tmp_path):
    (tmp_path / "in.hoot").write_text("a is-a b.")
    source, saved = str(tmp_path / "in.hoot"), str(tmp_path / "out.hootdb")
    assert CliRunner().invoke(main, ["build", source, "-o", saved, "--effort", "0"]).exit_code == 0
    for inputs in ([saved], [saved, source], [saved, saved]):
        assert effort_of(hoot.load(*inputs)) == 0
        assert effort_of(hoot.load(*inputs, effort=7)) == 7
    assert effort_of(hoot.load(OLD)) == 30


@pytest.mark.parametrize(
    ("effort", "is_undecided", "is_afresh"), [(6, True, True), (5, True, False), (6, False, False)]
)
def test_more_effort_reopens_what_was_undecided(
    tmp_path, monkeypatch, effort, is_undecided, is_afresh
):
    hoot.loads("a is-a b.", effort=5).save(tmp_path / "kb.hootdb")
    monkeypatch.setattr(Snapshot, "is_undecided", is_undecided)
    stages = []
    with watching(stages.append):
        hoot.load(tmp_path / "kb.hootdb", effort=effort)
    assert ("Classifying" in [stage.name for stage in stages]) == is_afresh
