"""What sorts and features mean in terms, case by case."""

from itertools import combinations

import pytest

import hoot


def test_five_values_differ():
    kb = hoot.loads("")
    for a, b in combinations(["1", "1.0", "'1'", '"1"', "true"], 2):
        assert not kb.unify(a, b)
    assert str(kb.unify("integer", "1")) == "1"


def test_a_meet_depends_on_the_world():
    text = "c, d is-a a, b. e."
    closed, opened = (hoot.loads(text, world=world).taxonomy for world in ("closed", "open"))
    assert (closed.meet("a", "b"), closed.meet("a", "e")) == ("{c; d}", None)
    assert (opened.meet("a", "b"), opened.meet("a", "e")) == ("a & b", "a & e")


def test_an_inconsistent_term_says_why():
    term = hoot.loads("age : person -> integer.").term('@(age -> "old")')
    assert not term
    assert term.reason.startswith('age expects integer, but found "old"')


@pytest.mark.parametrize(("text", "hint"), [("persn", "person"), ("person(agee -> 1)", "age")])
def test_undeclared_names_are_new_unless_strict(text, hint):
    assert str(hoot.loads("age : person -> integer.").term(text)) == text
    reason = hoot.loads("age : person -> integer.", strict=True).term(text).reason
    assert f"is not declared; did you mean {hint}?" in reason


def test_a_set_valued_feature_given_twice_takes_the_union():
    kb = hoot.loads("s : a -> setOf(integer).")
    assert str(kb.term("@(s -> {1}, s -> {2, 1})")) == "a(s -> {1, 2})"


@pytest.mark.parametrize("declaration", ["s : a -> setOf(b).", "s : a -> setOf(b), d -> integer."])
def test_a_member_says_the_same_with_or_without_braces(declaration):
    kb = hoot.loads("c is-a b." + declaration)
    assert kb.term("a(s -> c)") == kb.term("a(s -> {c})")
    assert kb.subsumes("a(s -> @)", "a(s -> c)")


def test_members_that_say_nothing_new_are_dropped():
    term = hoot.loads("").term("{@(f -> 1), @(f -> 2), @(f -> integer), @(f -> 1, g -> 1)}")
    assert str(term) == "{@(f -> 1, g -> 1), @(f -> 2)}"


def test_positions_count_from_one():
    kb = hoot.loads("")
    assert kb.term("p(a, b)") == kb.term("p(2 -> b, 1 -> a)")


@pytest.mark.parametrize(("nodes", "count", "truncated"), [(5, 32, False), (9, 256, True)])
def test_the_limit_on_normal_forms(nodes, count, truncated):
    kb = hoot.loads("f : a -> integer, b -> string.")
    forms = kb.normalize(f"p({', '.join(['@(f -> @)'] * nodes)})")
    assert (len(set(map(str, forms))), forms.truncated) == (count, truncated)


@pytest.mark.parametrize(("opening", "closing"), [("@(f -> ", ")"), ("@(s -> {", "})")])
def test_a_term_nested_deeply(opening, closing):
    kb = hoot.loads("b is-a a. f : a -> a. s : a -> setOf(a).")
    general, specific = (kb.term(opening * 5000 + leaf + closing * 5000) for leaf in "@b")
    assert list(kb.normalize(general)) == [general]
    assert kb.subsumes(general, specific)
    assert not kb.subsumes(specific, general)
    assert kb.term(str(specific)) == specific
    assert kb.unify(general, specific) == specific
