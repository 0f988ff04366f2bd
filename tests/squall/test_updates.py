"""Updates as transactions, and the command."""

import shutil

import pytest
from click.testing import CliRunner

import hoot
from hoot.apps.cli import main
from squall_bridge import Session
from tests.squall.oracle import ACADEMIC, LIBRARY, dataset, on_index, store_of


def squall(*arguments):
    return CliRunner().invoke(main, ["squall", *map(str, arguments)])


@pytest.fixture
def session():
    return Session(hoot.load(ACADEMIC))


def test_a_refused_update_changes_nothing(session):
    with pytest.raises(hoot.InconsistentChange):
        session.run("eva has age 30 and north has advisor ada")
    assert session.run("whether eva has an age") is False


@pytest.mark.parametrize("text", [ACADEMIC.read_text(), "#ben : person(age -> 42)."])
def test_a_function_is_replaced_and_never_doubled(text):
    session = Session(hoot.loads(text))
    with pytest.raises(hoot.InconsistentChange):
        session.run("ben has age 43")
    change = session.run("ben has age 43 and not 42")
    assert (len(change.inserted), len(change.deleted)) == (1, 1)
    assert on_index(session, "ben has which age") == {(43,)}


def test_a_set_gains_and_loses_members(session):
    session.run("ben teachesAt north and not south")
    assert on_index(session, "ben teachesAt what") == {("north",)}


def test_a_set_goes_with_its_last_member(session):
    session.run("cleo not worksAt lab and gia has no advisor")
    assert session.run("whether cleo is a researcher") is False


STATED = """
a. b. c is-a a, b. d.
#x : {a; d}(likes -> {#y, #z}, size -> !v : 3, twin -> @(size -> !v), rows -> {{1, 2}, {3}}).
#y : c(none -> {}). #z. #five : 5. #y : @(size -> #five, 1 -> "first").
"""


@pytest.mark.parametrize("suffix", ["hoot", "ttl"])
def test_what_was_stated_reads_back(tmp_path, suffix):
    kb = hoot.loads(STATED)
    kb.export(path := tmp_path / f"out.{suffix}", stated=True)
    assert dataset(store_of(hoot.load(path))) == dataset(store_of(kb))


def test_what_still_follows_is_reported(session):
    change = session.run("ada is not a person")
    assert (change.deleted, len(change.kept)) == ((), 1)


def test_a_fact_stated_twice_goes():
    session = Session(hoot.loads("p(age -> integer). #x : p(age -> 1). #x : p(age -> 1)."))
    session.run("x has no age")
    assert session.run("whether x has an age") is False


def test_new_objects(session):
    session.run('there is a student hugo whose advisor is ada and whose name is "Hugo"')
    assert list(session.run('what has name "Hugo"')) == [(hoot.Object("urn:hoot:object#hugo"),)]
    session.run('there is a university that every teacher teachesAt and whose city is "Pau"')
    assert on_index(session, 'how many university has city "Pau"') == {(1,)}
    assert on_index(session, 'how many teacher teachesAt a thing whose city is "Pau"') == {(4,)}


def test_anonymous_objects_are_changed_in_place():
    text = "@prefix : <urn:x:> . :a :p [ :q 1 ] . :b :p [ :q 1 ] ."
    session = Session(hoot.loads(text))
    session.run("the p of :a has q 2 and not 1")
    assert on_index(session, "what has a p that has which q") == {("a", 2), ("b", 1)}


def test_annotations_change_too():
    session = Session(hoot.load(LIBRARY))
    session.run('Indexing has no rdfs:label and book has rdfs:label "Book"')
    assert session.run("whether Indexing has a rdfs:label") is False
    assert on_index(session, "book has which rdfs:label") == {("Book",)}


@pytest.mark.parametrize("suffix", ["hoot", "ttl", "nt", "rdf", "jsonld", "trig", "nq", "hootdb"])
def test_a_later_deletion_retracts_what_was_inferred(tmp_path, suffix):
    first, second = tmp_path / f"first.{suffix}", tmp_path / f"second.{suffix}"
    assert squall(ACADEMIC, "-e", "dev worksAt lab", "-o", first).exit_code == 0
    assert squall(first, "-e", "whether dev is a professor").stdout == "true\n"
    assert squall(first, "-e", "dev not worksAt lab", "-o", second).exit_code == 0
    assert dataset(store_of(hoot.load(second))) == dataset(store_of(hoot.load(ACADEMIC)))


def test_refusal_writes_nothing(tmp_path):
    result = squall(ACADEMIC, "-e", "north has advisor ada", "-o", tmp_path / "out.ttl")
    assert (result.exit_code, result.stdout, list(tmp_path.iterdir())) == (1, "", [])
    assert "advisor" in result.stderr


def test_inputs_are_never_changed(tmp_path):
    path = shutil.copy(ACADEMIC, tmp_path / "in.hoot")
    (tmp_path / "link.hoot").symlink_to(path)
    for given, out in ((path, path), (path, tmp_path / "link.hoot"), (tmp_path, path)):
        assert squall(given, "-e", "eva has age 30", "-o", out).exit_code == 2
    result = squall(path, "-e", "eva has age 30")
    assert "1 inserted" in result.stdout
    assert "nothing was written" in result.stderr
    assert path.read_text() == ACADEMIC.read_text()


def test_losing_graph_names_warns(tmp_path):
    result = squall(LIBRARY, "-e", "Di knows Bo", "-o", tmp_path / "out.ttl")
    assert "without the names of graphs" in result.stderr


@pytest.mark.parametrize("format", hoot.Answers.FORMATS)
def test_formats(format):
    assert "ben" in squall(ACADEMIC, "-e", "which professor has age 42", "--format", format).stdout
    assert "false" in squall(ACADEMIC, "-e", "whether ben has age 1", "--format", format).stdout


def test_an_impossible_question_fails_with_its_reason():
    result = squall(ACADEMIC, "-e", "which university has an advisor", "--count")
    assert (result.exit_code, result.stdout) == (1, "0\n")
    assert "can have no answer" in result.stderr
