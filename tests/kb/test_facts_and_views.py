"""`Facts` say what the same HOOT text says, and a `View` shows what queries do."""

import copy

import numpy as np
import pytest

import hoot
from hoot import Object
from hoot.plugin import Facts

TBOX = """teacher, student is-a person.
knows : person -> setOf(person). age : person -> integer.
"""
TEXT = f"""{TBOX}#ann : teacher(knows -> #cy, knows -> #bob, knows -> #cy, age -> 50).
#bob : student(knows -> #ann, age -> 20).
"""
ANN, BOB, CY = (Object(f"urn:hoot:object#{name}") for name in ("ann", "bob", "cy"))


def links(feature, *pairs, declarations=""):
    facts = Facts(declarations)
    subjects, values = zip(*pairs, strict=True)
    lines = range(1, len(pairs) + 1)
    facts.add_links(feature, facts.objects(subjects), facts.values(values), "data.csv", lines)
    return facts


@pytest.fixture(params=["read", "saved"])
def kb(request, tmp_path):
    hoot.loads(TEXT).save(tmp_path / "kb.hootdb")
    return hoot.loads(TEXT) if request.param == "read" else hoot.load(tmp_path / "kb.hootdb")


def test_values_keep_their_types():
    values = [1, 1.0, "1", True, 10**30, 'a"', hoot.Literal("chat", "x:y"), BOB]
    kb = hoot.load(links("f", *(("#a", v) for v in values), declarations="f : @ -> setOf(@)."))
    found = kb.view().cells(kb.view().stated("f").values)
    assert [(type(v), v) for v in found] == [(type(v), v) for v in values]


def test_a_clash_has_the_place_that_was_given():
    facts = links("age", ("#a", 1), ("#b", "old"), declarations=TBOX)
    facts.warn(hoot.Finding("warning", "odd-row", "a row is odd"))
    findings = hoot.load(facts).check().findings
    assert [(f.code, f.file, f.line) for f in findings] == [
        ("range-clash", "data.csv", 2),
        ("odd-row", None, None),
    ]


def test_facts_are_added_and_removed(kb):
    facts = links("age", ("#cy", 7))
    kb.add(facts)
    assert list(kb.query("?X : person(age -> 7)")) == [(CY,)]
    kb.remove(facts)
    assert len(kb.query("?X : person(age -> ?A)")) == 2
    with pytest.raises(hoot.HootError, match=r"data\.csv:1: cannot remove"):
        kb.remove(facts)
    with pytest.raises(hoot.InconsistentChange):
        kb.add(links("age", ("#ann", 7)))
    whole = Facts()
    whole.add_objects(whole.objects(["#ann"]))
    kb.remove(whole)
    assert len(kb.view().stated("knows").subjects) == 0
    with pytest.raises(hoot.HootError, match="unknown object #ann"):
        kb.remove(whole)


def test_facts_may_grow_after_they_were_loaded():
    facts = Facts("person.")
    facts.add_sort(facts.objects(f"#p{i}" for i in range(5000)), "person")
    first = hoot.load(facts)
    facts.add_sort(facts.objects(["#late", "#p0"]), "person")
    assert (len(first.query("?X : person")), len(hoot.load(facts).query("?X : person"))) == (
        5000,
        5001,
    )
    assert first.view().ids([Object("#late")]).tolist() == [-1]


@pytest.mark.parametrize(
    "misuse",
    [
        lambda f: f.objects(["ann"]),
        lambda f: f.objects(["#two words"]),
        lambda f: f.add_sort(f.objects(["_:b99"]), "person"),
        lambda f: f.add_sort(f.values([1]), "person"),
        lambda f: f.add_links("age", f.objects(["#a"]), [30]),
        lambda f: f.add_links("age", f.objects(["#a"]), f.values([1, 2])),
        lambda f: f.values([object()]),
    ],
)
def test_misuse_is_an_error(misuse):
    with pytest.raises(hoot.HootError):
        misuse(facts := Facts())
        hoot.load(facts)


def test_a_view_shows_sorts_and_links(kb):
    view = kb.view()
    nodes = view.ids([ANN, BOB, CY])
    assert sorted(view.cells(view.instances("person"))) == [ANN, BOB, CY]
    assert view.test("{teacher; student}", nodes).tolist() == [True, True, False]
    rows, ends = view.follow("knows", nodes, inverse=True)
    assert list(zip(rows.tolist(), view.cells(ends), strict=True)) == [(0, BOB), (1, ANN), (2, ANN)]
    assert len(view.links("knows")[0]) == 3
    stated = view.stated("knows")
    assert view.cells(stated.values) == [CY, BOB, CY, ANN]
    step = view.step(stated.rows[3])
    assert (step.statement, step.line) == ("#bob : @(knows -> #ann).", 4)
    assert (view.ids([50, 51, "50", Object("#dee")]) >= 0).tolist() == [True, False, False, False]
    assert {
        name: view.cells(ids) for name, ids in view.rows("?X : teacher(age -> ?A)").items()
    } == {"X": [ANN], "A": [50]}
    assert ([*view.sorts], [*view.features]) == (["person", "student", "teacher"], ["age", "knows"])
    assert view.signatures("knows") == [("person", "setOf(person)")]
    for wrong in (lambda: view.instances("persn"), lambda: view.follow("know", nodes)):
        with pytest.raises(hoot.HootError, match="did you mean"):
            wrong()


def test_a_view_of_rdf_has_short_names_and_inferred_links():
    view = hoot.loads(
        "@prefix : <http://e.org/> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> ."
        ":heads rdfs:subPropertyOf :worksAt . :worksAt rdfs:domain :Person . :a :heads :b ."
    ).view()
    assert view.features["worksAt"] == "http://e.org/worksAt"
    assert view.signatures("heads") == [("Person", "@")]
    assert (len(view.links("worksAt")[0]), len(view.stated("worksAt").rows)) == (1, 0)


def test_a_view_never_changes_and_can_be_gone_back_to(kb):
    view, scratch = kb.view(), copy.copy(kb)
    scratch.add("#dee : teacher(age -> 60).")
    assert view.ids([Object("#dee"), 60]).tolist() == [-1, -1]
    assert len(kb.query("?X : teacher")) == 1
    kb.reset(scratch.view())
    assert (len(kb.query("?X : teacher")), len(view.instances("teacher"))) == (2, 1)
    assert np.array_equal(kb.view().ids([ANN]), view.ids([ANN]))
    with pytest.raises(hoot.HootError, match="another knowledge base"):
        kb.reset(hoot.loads(TEXT).view())


def test_a_sort_in_bulk_is_a_name_and_no_expression():
    facts = Facts()
    with pytest.raises(hoot.HootError, match="a name or an IRI"):
        facts.add_sort(facts.objects(["#a"]), "(a & b)")
