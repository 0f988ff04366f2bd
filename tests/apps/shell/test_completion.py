"""Only what fits is offered. The expected names were worked out from the ontologies."""

import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

import hoot
from hoot.apps.shell.screen import Screen
from hoot.apps.shell.shell import MOST_COMPLETIONS, Shell
from hoot.apps.shell.state import State
from tests.needs import ROOT
from tests.osf.test_labels import BODY

PROFESSORS = ["assistantProfessor", "associateProfessor", "fullProfessor", "professor"]
ZOO = """
@prefix : <http://example.org/> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
:Cat rdfs:subClassOf :Animal . :Oak rdfs:subClassOf :Plant . :Gift a owl:Class .
:Animal owl:disjointWith :Plant .
:purrs rdfs:domain :Cat . :wrapping rdfs:domain :Gift . :leaves rdfs:domain :Plant .
:eats rdfs:domain :Animal ; rdfs:range :Plant .
:tom a :Cat . :oak1 a :Oak . :box a :Gift .
"""


def shell_of(kb):
    return Shell(State(kb, Screen(io.StringIO(), io.StringIO())))


def offered(shell, before):
    return [completion.text for completion in shell.completions(before)]


@pytest.fixture(scope="module")
def academic():
    return shell_of(hoot.load(ROOT / "ontologies" / "academic.hoot"))


@pytest.mark.parametrize(
    ("before", "expected"),
    [
        ("student(", ["advisor", "age", "name", "school"]),
        ("?X : person(", ["age", "name", "advisor", "school", "teachesAt", "worksAt"]),
        ('person(school -> "x, (", ', ["advisor", "age", "name"]),
        ("person(worksAt -> @,\n  % a comment (\n  t", ["teachesAt"]),
        ("person(worksAt -> @, s", []),
        ("?X : student, ?X : @(w", []),
        ("student(advisor -> @(", ["age", "name", "teachesAt", "worksAt"]),
        ("teacher(teachesAt -> {@(", ["city", "name"]),
        ("student(advisor -> ", [*PROFESSORS, "person", "researcher", "teacher"]),
        ("student(advisor->ASS", PROFESSORS[:2]),
        ("student(advisor -> ?A : p", ["professor", "person"]),
        ("student(advisor -> {fullProfessor; s", []),
        ("student(advisor -> {f", ["fullProfessor"]),
        ("student(age -> ", ["integer"]),
        ("teacher(teachesAt -> setOf(", ["university", "institution"]),
        ("teacher(teachesAt -> ", ["university", "institution", "setOf("]),
        ("student & ", ["student", "person"]),
        ("institution \\ ", ["institution", "researchCenter", "university"]),
        ("student(worksAt -> ", []),
        ("student(advisor -> #", ["#ada", "#ben", "#cleo", "#dev", "#eva"]),
        ("teacher(teachesAt -> {#", ["#north", "#south"]),
        ("?Who : person(age -> ?Age, name -> ?W", ["?Who"]),
        ("a is-a b. dean is-a pro", ["professor"]),
        ("?X : person ", []),
        ('person(name -> "a', []),
        ("person( % a", []),
        (":s", [":squall", ":sparql", ":save"]),
        (":format t", ["text", "table", "tsv", "turtle"]),
        (":explain student(s", ["school"]),
        (":why #g", ["#gia"]),
        (":wquery !student.ad", ["advisor"]),
        (":wquery !stu", ["student"]),
        (":wquery coun", ["count"]),
        (":wquery 'ad", []),
        (":wquery !student$who.age[$w", ["$who"]),
        (":squall which stu", ["student"]),
        (":squall which student has an adv", ["advisor"]),
        (":squall which whi", []),
    ],
)
def test_closed_world(academic, before, expected):
    assert offered(academic, before) == expected


def test_open_world_ranks_what_applies_first_and_leaves_out_the_disjoint():
    shell = shell_of(hoot.loads(ZOO))
    features = [name for name in offered(shell, "Animal(") if ":" not in name]
    assert features[0] == "eats"
    assert features[-2:] == ["purrs", "wrapping"]
    assert "leaves" not in features
    assert offered(shell, "Cat(eats -> ")[:3] == ["Oak", "Plant", "Gift"]
    assert not {"Cat", "Animal"} & {*offered(shell, "Cat(eats -> ")}
    assert offered(shell, "Cat(eats -> #") == ["#:oak1", "#:box"]
    assert offered(shell, "Cat(eats -> :O") == ["Oak"]


def test_follows_changes():
    shell = shell_of(hoot.loads("cat is-a animal."))
    assert offered(shell, "?X : c") == ["cat", "character"]
    shell.run(["cow is-a animal.", "cow(horns -> integer)."])
    assert offered(shell, "?X : co") == ["cow"]
    assert (offered(shell, "cow("), offered(shell, "cat(")) == (["horns"], [])


def test_a_few_that_fit_are_found_among_many():
    many = "".join(f"s{i} is-a other.\n" for i in range(5 * MOST_COMPLETIONS))
    shell = shell_of(hoot.loads(f"{many} s999 is-a rare. holder(f -> rare)."))
    assert offered(shell, "holder(f -> s") == ["s999"]
    assert len(offered(shell, "?X : s")) == MOST_COMPLETIONS


def test_paths(academic, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my files").mkdir()
    for name in ("my files/a b.hoot", "my files/a\x1b[2J", ".hidden"):
        (tmp_path / name).touch()
    assert offered(academic, ":load ") == ["my\\ files/"]
    assert academic.completions(":load x my\\ files/a\\ ") == [("a\\ b.hoot", 3, "")]
    assert offered(academic, ":save my\\ files/") == ["a\\ b.hoot"]


@given(
    st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5)), max_size=7),
    st.lists(st.tuples(*[st.integers(0, 2)] + [st.integers(0, 5)] * 2), min_size=1, max_size=4),
    st.sampled_from(["", "world open.", "world open. disjoint s1, s2."]),
    st.integers(0, 5),
)
def test_offers_just_what_the_normaliser_accepts(links, declarations, world, subject):
    sorts = [f"s{i}" for i in range(6)]
    kb = hoot.loads(
        world
        + "".join(f" {sort}." for sort in sorts)
        + "".join(f" s{a} is-a s{b}." for a, b in links if a > b)
        + "".join(f" f{f} : s{domain} -> s{range}." for f, domain, range in declarations)
    )
    shell, features = shell_of(kb), {f"f{f}" for f, _, _ in declarations}
    fitting = {f for f in features if kb.term(f"s{subject}({f} -> @)")}
    assert {*offered(shell, f"s{subject}(f")} == fitting
    for f in fitting:
        expected = {sort for sort in sorts if kb.term(f"s{subject}({f} -> {sort})")}
        assert {*offered(shell, f"s{subject}({f} -> s")} == expected


PIECES = [*"(){},;:&\\.?!#@\"'%^ \n", "->", "setOf", "student", "advisor", "teachesAt", "a:", "1"]


@given(st.sampled_from(["", ":wquery ", ":squall "]), st.lists(st.sampled_from(PIECES), max_size=9))
def test_any_text_is_safe(academic, command, pieces):
    before = command + "".join(pieces)
    assert all(0 <= each.length <= len(before) for each in academic.completions(before))
    assert academic.is_complete(before) in (True, False)


@pytest.mark.parametrize(
    ("before", "expected"),
    [
        ("?X : 'or", ["'organ'"]),
        ("?X : Org", ["'organ'"]),
        ("?X : '5\\' e", ["'5\\' end: left'"]),
        ("?X : 'val", ["EX_0005", "EX_0006"]),
        ("?X : 'heart'('part o", ["'part of'"]),
        ("?X : 'heart'('part of' -> #'my", ["#'my heart'"]),
        ("?X : EX:0002", ["EX_0002"]),
        ("?X : 'organ'", []),
    ],
)
def test_labels_and_ids(before, expected):
    assert offered(shell_of(hoot.loads(BODY)), before) == expected


def test_facets_take_no_names_and_do_not_hide_what_follows(academic):
    assert offered(academic, "student(age -> integer[>= 18, ") == []
    assert offered(academic, "student(age -> integer[>= 18, < 65], s") == ["school"]
