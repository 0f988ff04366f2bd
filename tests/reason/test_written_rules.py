"""Rules, theories and conditions, against a naive fixpoint and against values worked by hand."""

import io
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hoot
from hoot.syntax.parser import parse_module
from hoot.syntax.writer import Writer

UNCLE = "rule ?X : @(uncle -> ?U) if ?X : @(parent -> @(brother -> ?U)).\n"
FAMILY = "#a : @(parent -> #b).\n#b : @(brother -> #c).\n"
CHILD = "axiom child is-a @(family -> !N, parent -> @(family -> !N)).\n"


def rows(kb, query):
    def plain(cell):
        return cell.rpartition("#")[2] if isinstance(cell, hoot.Object) else cell

    return {tuple(map(plain, row)) for row in kb.query(query, stored=True)}


def codes(kb):
    return [finding.code for finding in kb.check().findings]


def lines(kb, claim):
    return {step.line for step in kb.why(claim)}


# An atom is a name and its arguments. Sorts are s and t, features f and g, and s is below t.
def atoms(ends):
    ends = st.sampled_from(ends)
    return st.tuples(st.sampled_from("st"), ends) | st.tuples(st.sampled_from("fg"), ends, ends)


@st.composite
def rules(draw):
    body = draw(st.lists(atoms(["?X", "?Y", "?Z", "?X", "?Y", "#a"]), min_size=1, max_size=3))
    known = sorted({"#b", *(end for atom in body for end in atom[1:])})
    return draw(st.lists(atoms(known), min_size=1, max_size=2)), body


OBJECTS = ["#a", "#b", "#c", "#d"]
PROGRAMS = st.tuples(
    st.lists(rules(), min_size=1, max_size=4), st.lists(atoms(OBJECTS), max_size=8)
)


def term(atom):
    return f"{atom[1]} : {atom[0]}" if len(atom) == 2 else f"{atom[1]} : @({atom[0]} -> {atom[2]})"


def schema(program):
    written = (", ".join(map(term, h)) + " if " + ", ".join(map(term, b)) for h, b in program)
    start = "s is-a t. feature f. feature g. " + "".join(f"{name} : @. " for name in OBJECTS)
    return start + "".join(f"\nrule {rule}." for rule in written)


def naive(program, facts):
    known, size = set(facts), -1
    while size < (size := len(known)):
        known |= {("t", fact[1]) for fact in known if fact[0] == "s"}
        for (head, body), values in product(program, product(OBJECTS, repeat=3)):
            meant = dict(zip(["?X", "?Y", "?Z"], values, strict=True))
            if all(tuple(meant.get(part, part) for part in atom) in known for atom in body):
                known |= {tuple(meant.get(part, part) for part in atom) for atom in head}
    return known


def concluded(kb):
    queries = {name: f"?X : {name}" for name in "st"} | {f: f"?X : @({f} -> ?Y)" for f in "fg"}
    return {(name, *("#" + c for c in row)) for name, q in queries.items() for row in rows(kb, q)}


@settings(max_examples=60, deadline=None, derandomize=True)
@given(PROGRAMS, st.sampled_from(["open", "closed"]))
def test_generated_rules_agree_with_a_naive_fixpoint(generated, world):
    program, facts = generated
    said = [term(fact) + ".\n" for fact in facts]
    kb = hoot.loads(f"world {world}. {schema(program)}\n" + "".join(said[::2]))
    kb.add("".join(said[1::2]) or "#a : @.")
    expected = naive(program, facts)
    assert concluded(kb) == expected
    assert kb.check().complete
    for fact in sorted(expected.difference(facts))[:2]:
        because = "".join(step.statement + "\n" for step in kb.why(term(fact)))
        assert fact in concluded(hoot.loads(f"world {world}. {schema([])}\n{because}"))


@pytest.mark.parametrize(
    "text",
    [
        UNCLE.strip(),
        CHILD.strip(),
        "axiom wed is-a !P : @(spouse -> wed(spouse -> !P)).",
        'rule #a : s(f -> 3, g -> "x").',
        "rule ?X : s if ?X is-a t(f -> at-most 1), u(g -> integer[>= 3], h -> ?X).",
        "rule ?X : @(f -> ?C) if ?X : @(g -> ?A) where ?C = (?A + 1) * - ?A - (2 - -3), ?A != #a.",
        'rule ?X : s if ?X : @(g -> ?A) where not (?A < 1 or ?A > 2) and regex(str(?A), "x").',
    ],
)
def test_a_rule_is_written_as_it_was_read(text):
    [rule] = parse_module(text).axioms
    assert Writer().statement(rule) == text


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("rule ?X : @(f -> ?Y) if ?X : s.", "nothing gives it a value"),
        ("rule ?X : @(f -> s) if ?X : s.", "makes no new objects"),
        ("rule ?X : s if ?X : t where ?A > 1.", "nothing gives ?A a value"),
        ("rule ?X : s if ?X : t where strln(?X) > 1.", "did you mean strlen"),
        ("rule ?X : s if ?X : t where abs() > 1.", "abs takes 1 arguments"),
        ("rule ?X : s if ?X : t where rand() > 1.", "cannot use rand"),
        ("rule ?X : s if ?X : t(f -> setOf(s)).", "one by one"),
        ("rule ?X : s if ?X : t where ?X >.", "a tag, a value or a function"),
        ("rule ?X : s if ?X : t where " + "not " * 200 + "true.", "nested more than"),
        ("axiom s is-a {@(f -> !N); @(g -> !N)}.", "cannot stand in a union"),
        ("axiom s is-a @(f -> !N, g -> !N). f : s -> setOf(s).", "f, which is not a function"),
        ("axiom s is-a @(f -> !N, g -> !N). feature g.", "g, which is not a function"),
    ],
    ids=lambda text: text[:40],
)
def test_a_faulty_rule_is_an_error_with_its_line(text, words):
    with pytest.raises(hoot.HootError) as caught:
        hoot.loads("s. t.\n" + text)
    assert words in caught.value.message and caught.value.line == 2


def test_the_new_keywords_are_still_names():
    kb = hoot.loads("rule is-a where\n#a : rule\nwhere is-a if\n#b : if(where -> 1)")
    assert rows(kb, "?X : where") == {("a",)} and rows(kb, "?X : if(where -> ?Y)") == {("b", 1)}


def test_conditions_filter_and_compute_in_a_query():
    kb = hoot.loads("#a : p(age -> 50, boss -> #b). #b : p(age -> 40, boss -> #a).")
    query = "?X : p(age -> ?A, boss -> @(age -> ?B)) where "
    assert rows(kb, query + "?A > ?B") == {("a", 50, 40)}
    assert rows(kb, query + "?D <0, ?D = ?A -?B.") == {("b", 40, 50, -10)}
    assert rows(kb, query + "?X != #a or ?A / 0 = 1") == {("b", 40, 50)}
    assert rows(kb, "#a : p(age -> ?A) where ?A -1 = 49") == {(50,)}
    with pytest.raises(hoot.HootError, match="only a query or a rule"):
        kb.normalize(query + "?A > ?B")


def test_rules_are_added_removed_and_saved(tmp_path):
    kb, query = hoot.loads(FAMILY + "feature uncle."), "?X : @(uncle -> ?U)"
    kb.add(UNCLE + CHILD)
    assert rows(kb, query) == {("a", "c")}
    kb.save(tmp_path / "kb.hootdb")
    kb = hoot.load(tmp_path / "kb.hootdb")
    kb.add('#d : child(parent -> #b, family -> "X").')
    assert rows(kb, query) == {("a", "c"), ("d", "c")}
    assert rows(kb, "#b : @(family -> ?N)") == {("X",)}
    kb.export(text := io.StringIO(), "hoot")
    assert UNCLE in text.getvalue() and CHILD in text.getvalue()
    kb.remove(UNCLE)
    assert not rows(kb, query)


def test_rules_see_equal_objects_and_equal_values():
    kb = hoot.loads(
        'world open. #a : @(f -> "01"^^xsd:int). #b : @(g -> 1, h -> #d). '
        "#c : @(owl:sameAs -> #d).\n"
        "rule ?X : @(k -> ?Y) if ?X : @(f -> ?V), ?Y : @(g -> ?V, h -> #c)."
    )
    assert rows(kb, "?X : @(k -> ?Y)") == {("a", "b")}
    assert lines(kb, "#a : @(k -> #b)") == {1, 2}


def test_a_rule_can_forbid_and_clash():
    kb = hoot.loads("world open.\nrule ?X : owl:Nothing if ?X : @(f -> ?X).\n#a : @(f -> #a).")
    [error] = kb.check().errors
    assert error.code == "axiom-clash" and {step.line for step in error.steps} == {2, 3}
    kb = hoot.loads("s. t.\nrule ?X : s if ?X : t.\n#a : t.")
    assert not kb.check().consistent


def test_a_rule_that_cannot_fire_is_a_warning():
    assert codes(hoot.loads("s(f -> integer). t.\nrule ?X : s if ?X : t(f -> 1).")) == ["idle-rule"]


@pytest.mark.parametrize("value", ["?N + 1", "?N * ?N"])
def test_a_rule_that_never_ends_is_stopped_and_named(value):
    kb = hoot.loads(f"#a : @(n -> 2).\nrule ?X : @(n -> ?M) if ?X : @(n -> ?N) where ?M = {value}.")
    [open] = kb.check().undecided
    assert "stopped" in open.message and open.line == 2 and not kb.check().complete


def test_a_rule_that_makes_values_and_ends_is_complete():
    kb = hoot.loads(
        "#a : @(n -> 0).\nrule ?X : @(n -> ?M) if ?X : @(n -> ?N) where ?M = ?N + 1, ?M < 4."
    )
    assert rows(kb, "#a : @(n -> ?N)") == {(0,), (1,), (2,), (3,)} and kb.check().complete
    assert lines(kb, "#a : @(n -> 3)") == {1, 2}


def test_rules_and_search_take_turns():
    kb = hoot.loads(
        """world open. #x : a(f -> #y).
        axiom a is-a {b; c}. b, c is-a d.
        rule ?Y : e if ?X : d(f -> ?Y).
        axiom e is-a {g; h}. g, h is-a i.
        rule ?Y : j if ?Y : i."""
    )
    assert rows(kb, "?X : j") == {("y",)}
    assert lines(kb, "#y : j") >= {1, 2, 3, 4, 5}


def test_what_search_finds_can_break_a_rule():
    kb = hoot.loads(
        """world open. #x : a(f -> #y). #y : k. disjoint k, e.
        axiom a is-a @(g -> b). axiom @(g -> b) is-a d.
        axiom @(f -> k) is-a {m; n}. axiom m(g -> b) is-a o. axiom n(g -> b) is-a o.
        rule ?Y : e if ?X : o(f -> ?Y)."""
    )
    assert not kb.check().consistent


def test_a_rule_that_needs_cases_is_undecided():
    text = "world open. axiom a is-a {b; c}. rule ?X : d if ?X : b. rule ?X : d if ?X : c. #y : e."
    assert hoot.loads(text).check().complete
    kb = hoot.loads(text + " #x : a.")
    assert len(kb.check().undecided) == 2 and kb.entails("#x : d") is None


def test_what_follows_only_by_running_a_rule_backwards_is_not_denied():
    kb = hoot.loads("world open. disjoint b, c. rule ?X : b if ?X : a. #x : c.")
    assert kb.entails("#x : a") is False and kb.entails("#x : @ \\ a") is None


@pytest.mark.parametrize("world", ["open", "closed"])
@pytest.mark.parametrize(
    ("theory", "said", "query", "expected"),
    [
        (CHILD, 'child(family -> "X", parent -> #b)', "@(parent -> @(family -> ?V))", "X"),
        (CHILD, 'child(parent -> child(parent -> @(family -> "Y")))', "@(family -> ?V)", "Y"),
        (CHILD, 'child(family -> "X", parent -> @(family -> "Y"))', None, None),
        (
            "axiom !P : wed is-a @(spouse -> @(spouse -> !P)).",
            "wed(n -> 1, spouse -> #b)",
            "@(spouse -> @(spouse -> @(n -> ?V)))",
            1,
        ),
        (
            "axiom s is-a @(f -> !A, g -> !A).",
            "s(f -> @(m -> 1), g -> @(n -> 2))",
            "@(f -> @(n -> ?V))",
            2,
        ),
    ],
)
def test_a_theory_does_to_a_term_what_it_does_to_data(world, theory, said, query, expected):
    schema = f"world {world}. {theory}\n"
    form, kb = hoot.loads(schema).term(f"#a : {said}"), hoot.loads(f"{schema}#a : {said}.")
    assert bool(form) == kb.check().consistent == (query is not None)
    if query:
        assert rows(kb, f"#a : {query}") == {(expected,)} and kb.check().complete
        assert rows(hoot.loads(f"{form}."), f"#a : {query}") == {(expected,)}


def test_a_definition_with_tags_also_recognises():
    kb = hoot.loads(
        "world open. define even = @(f -> !N, g -> !N). #a : @(f -> 1, g -> 1). "
        "#b : @(f -> 1, g -> 2). #c : even(f -> 3)."
    )
    assert rows(kb, "?X : even(g -> ?N)") == {("a", 1), ("c", 3)}


def test_sharing_that_only_unnamed_objects_would_show_is_undecided():
    other = "axiom child is-a @(nick -> !N, parent -> @(family -> !N)).\n"
    assert not hoot.loads(f'{CHILD}{other}#a : child(family -> "X", nick -> "Y").').check().complete


@pytest.mark.parametrize("world", ["open", "closed"])
def test_subsumption_unfolds_a_recursive_theory_as_far_as_it_must(world):
    kb = hoot.loads(f"world {world}. " + CHILD.replace("parent -> @", "parent -> child"))
    assert kb.subsumes("@(family -> !N, parent -> @(parent -> @(family -> !N)))", "child")
    assert not kb.subsumes("@(family -> !N, parent -> !N)", "child")


def test_a_list_of_objects_is_a_choice_only_for_others():
    text = "world open. define c = {#a; #b}. #x : @(f -> #y). rule ?X : d if ?X : @(f -> ?Y)."
    assert hoot.loads(text).check().complete
    assert not hoot.loads(text + " #x : c.").check().complete
