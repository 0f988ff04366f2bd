"""A query has the same rows with a condition that holds, in a file, in the shell, or prepared."""

import pytest
from click.testing import CliRunner

import hoot
from hoot.algebra import Match
from hoot.apps.cli import main

CASES = "world open. axiom pet is-a {cat; dog}. #rex : pet(age -> 3, likes -> #tom). #tom : pet.\n"
UNION = "?X : {cat; dog}(age -> ?A)"
LINKS = """@prefix : <http://e.org/> . :a :knows :b . :b :knows :c .
:b <http://www.w3.org/2000/01/rdf-schema#label> "Bea" ."""


@pytest.mark.parametrize("query", [UNION, f"{UNION} where ?A > 1"])
def test_an_object_is_in_a_union_by_cases(query, tmp_path):
    kb = hoot.loads(CASES)
    assert list(kb.query(query)) == list(kb.query(Match(UNION))) == [(hoot.Object("#rex"), 3)]
    (path := tmp_path / "pets.hoot").write_text(f"{CASES}{query}.\n")
    assert CliRunner().invoke(main, ["query", str(path), "--count"]).stdout == "1\n"
    assert "#rex" in CliRunner().invoke(main, ["shell", str(path)], f"cow. {query}.\n").stdout


@pytest.mark.parametrize("tag", ["#b", "#:b", "#<http://e.org/b>", "#'Bea'"])
def test_a_condition_names_objects_as_a_term_does(tag):
    kb = hoot.loads(LINKS)
    for sign, subject in ("=", "a"), ("!=", "b"):
        answers = kb.query(f"?X : @(knows -> ?Y) where ?Y {sign} {tag}")
        assert [x for x, _ in answers] == [f"http://e.org/{subject}"]


def test_an_unknown_object_in_a_condition_is_an_error():
    with pytest.raises(hoot.HootError, match="did you mean #tom"):
        hoot.loads(CASES).query("?X : pet where ?X != #tomm")


def test_a_prepared_description_takes_a_name():
    ask = hoot.loads(CASES).prepare("likes some (cat or dog)")
    assert (len(ask(X="#rex")), len(ask(X="tom"))) == (1, 0)


def test_a_description_is_not_written_as_sparql():
    with pytest.raises(hoot.HootError, match="a description takes reasoning"):
        hoot.loads(CASES).sparql("likes some cat")


@pytest.mark.parametrize("body", ["@(knows -> TAG)", "@(knows -> ?Y) where ?Y = TAG"])
def test_a_rule_that_takes_a_tag_for_a_local_name_gets_a_warning(body):
    def warnings(tag, more=""):
        kb = hoot.loads(LINKS)
        kb.add(f"rule ?X : friend if ?X : {body.replace('TAG', tag)}. {more}")
        return [f.message for f in kb.check().findings if f.code == "idle-rule"]

    assert warnings("#b") == ["a rule names #b, of which nothing is stated; did you mean #:b?"]
    assert warnings("#:b") == warnings("#b", "#b : friend.") == warnings("#z") == []
