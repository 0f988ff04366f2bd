"""Saved files among other inputs, and `hoot build`."""

from itertools import permutations
from pathlib import Path

import pytest
from click.testing import CliRunner

import hoot
from hoot.apps.cli import main
from hoot.reason.tbox import TBox

TBOX = "prefix ex: <http://example.org/>. cat, dog is-a pet. ex:Bird is-a pet. pet(age -> integer)."
OWL = "<urn:x:A> <http://www.w3.org/2000/01/rdf-schema#subClassOf> <urn:x:B> ."


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved(name, text, **options):
    hoot.loads(text, **options).save(name)
    return name


def written(name, text):
    Path(name).write_text(text)
    return name


def run(*arguments, status=0):
    result = CliRunner().invoke(main, arguments, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def test_new_data_is_checked_without_classifying(monkeypatch):
    tbox = saved("tbox.hootdb", TBOX)
    monkeypatch.delattr(TBox, "of_links")
    kb = hoot.load(written("new.hoot", '#a : ex:Bird.\n#b : cat(age -> "old").'), tbox)
    assert list(kb.query("?X : pet")) == [("urn:hoot:object#a",)]
    assert [(f.code, f.file, f.line) for f in kb.check().errors] == [("range-clash", "new.hoot", 2)]
    turtle = written("new.ttl", "<urn:x:tweety> a <http://example.org/Bird> .")
    assert len(hoot.load(tbox, turtle).query("?X : pet")) == 1


def test_other_settings_are_worked_out_afresh():
    text = TBOX + "#a : cat. #a : dog. #b : cat(colour -> 1)."
    for world in ("open", "closed"):
        for strict in (False, True):
            name = saved("kb.hootdb", text, world=world, strict=strict)
            assert hoot.load(name).check() == hoot.loads(text, world=world, strict=strict).check()
            for other in ({"world": "open", "strict": True}, {"world": "closed", "strict": False}):
                assert hoot.load(name, **other).check() == hoot.loads(text, **other).check()


def test_saved_files_merge_and_keep_their_anonymous_objects_apart():
    a = saved("a.hootdb", "cat is-a pet. #a : cat(friend -> cat).")
    b = saved("b.hootdb", "dog is-a pet. #b : dog(friend -> dog).")
    assert len(hoot.load(a, b, a).query("?X : pet")) == 4
    assert len(hoot.load(".").query("?X : pet")) == 4
    assert len(hoot.load(written("all.hoot", 'import "a.hootdb".')).query("?X : pet")) == 2
    kb = hoot.load(a)
    kb.add(b)
    assert len(kb.query("?X : pet")) == 4


def test_a_directory_is_read_without_what_was_built_from_it():
    hoot.load(written("a.hoot", "#a : cat(friend -> cat).")).save("a.hootdb")
    kb = hoot.load(".")
    assert len(kb.query("?X : cat")) == 2
    assert [(f.code, f.subjects) for f in kb.check().findings] == [("file-ignored", ("a.hootdb",))]


def test_the_world_is_that_of_the_tbox():
    tbox, data = saved("tbox.hootdb", TBOX), saved("data.hootdb", "<urn:x:a> <urn:x:p> 1 .")
    assert hoot.load(data, tbox).world == "closed"
    assert hoot.load(data, written("tbox.hoot", TBOX)).world == "closed"
    for other in (saved("owl.hootdb", OWL), written("owl.nt", OWL)):
        with pytest.raises(hoot.HootError, match="mixes the closed world"):
            hoot.load(tbox, other)
        assert hoot.load(tbox, other, world="open").taxonomy.is_a("A", "B")


def test_build_warns_and_under_strict_refuses():
    source = written("kb.hoot", TBOX + '#a : cat. #b : cat(age -> "old").\n?X : pet.')
    refused = run("build", source, "--strict", "-o", "kb.hootdb", status=1)
    assert "age expects integer" in refused.stderr
    assert not Path("kb.hootdb").exists()
    assert "set aside" in run("build", source, "-o", "kb.hootdb").stderr
    assert run("query", "kb.hootdb").output == run("query", source).output
    assert run("check", "kb.hootdb", status=1).output == run("check", source, status=1).output


def test_build_never_replaces_a_source():
    source = written("kb.hoot", TBOX)
    assert "would replace an input" in run("build", source, "-o", source, status=2).stderr
    assert Path(source).read_text() == TBOX
    run("build", saved("kb.hootdb", TBOX), written("a.hoot", "#a : cat."), "-o", "kb.hootdb")
    assert len(hoot.load("kb.hootdb").query("?X : pet")) == 1


@pytest.mark.parametrize("saved", ["tbox", "data", "tbox data"])
def test_equal_names_replace_each_other_across_a_saved_file(tmp_path, saved):
    start = "@prefix : <urn:x:> . @prefix owl: <http://www.w3.org/2002/07/owl#> .\n"
    texts = {
        "tbox": ":Gas a owl:Class . :Steam owl:sameAs :Vapour . :heats owl:sameAs :warms .",
        "data": ":x a :Steam ; :heats :y .",
    }
    paths = {name: tmp_path / f"{name}.ttl" for name in texts}
    for name, path in paths.items():
        path.write_text(start + texts[name])
    whole = hoot.load(*paths.values())
    for name in saved.split():
        hoot.load(paths[name]).save(tmp_path / f"{name}.hootdb")
        paths[name] = tmp_path / f"{name}.hootdb"
    joined = hoot.load(*paths.values())
    assert joined.check().findings == whole.check().findings
    assert len(joined.query("?X : Vapour(warms -> ?Y)")) == 1


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_equal_names_replace_each_other_across_changes(order):
    start = "@prefix : <urn:x:> . @prefix owl: <http://www.w3.org/2002/07/owl#> .\n"
    same = start + ":Steam owl:sameAs :Vapour . :heats owl:sameAs :warms ."
    texts = [same, start + ":x a :Steam ; :heats :y .", start + ":z a :Vapour ; :warms :y ."]
    kb = hoot.loads(texts[order[0]])
    for at in order[1:]:
        kb.add(texts[at])
    assert len(kb.query("?X : Vapour(warms -> ?Y)")) == 2
    kb.remove(same)
    assert len(kb.query("?X : Vapour")) == len(kb.query("?X : @(warms -> ?Y)")) == 1
