"""Small TBoxes whose consequences can be read off."""

import pytest

import hoot
from tests.reason.search.test_proofs import assert_replays


def load(text):
    return hoot.loads(text, world="open")


def members(kb, sort):
    return {str(row[0]).rpartition("#")[2] for row in kb.query(f"?X : {sort}")}


@pytest.mark.parametrize(
    "text",
    [
        "define b = p(f -> c). axiom a is-a p(f -> d). d is-a c.",
        "feature f = ^g. feature g range b. axiom a is-a @(f -> @).",
        "feature f is-a g. feature ^g domain c. axiom a is-a @(f -> @). define b = @(g -> c).",
        "feature f domain b. axiom a is-a @(f -> at-least 3 c).",
        "axiom a is-a {c; d}. c, d is-a e. e is-a b.",
        "axiom a is-a {b; d}. d is-a p, q. disjoint p, q.",
        "axiom @ is-a b. a is-a c.",
        "axiom a is-a @(f -> #o). define b = @(f -> #o).",
        "axiom a is-a @(f -> 3). define b = @(f -> integer).",
        "feature f is transitive. axiom a is-a @(f -> c(f -> d)). define b = @(f -> d).",
        "feature f / g / h is-a k. axiom a is-a @(f -> @(g -> @(h -> c))). define b = @(k -> c).",
        "define b = p & q. m is-a p. n is-a q. k is-a m, n. a is-a k.",
    ],
)
def test_subsumption(text):
    taxonomy = load(text).taxonomy
    assert taxonomy.is_a("a", "b")
    assert not taxonomy.is_a("b", "a")


@pytest.mark.parametrize(
    ("text", "clash"),
    [
        ("a is-a b, c. disjoint b, c.", "it would have to be both b and c"),
        (
            "axiom a is-a @(f -> b). feature f range c. disjoint b, c.",
            "given the range of f, its f would have to be both b and c",
        ),
        (
            "axiom a is-a @(f -> @(g -> b & c)). disjoint b, c.",
            "the g of its f would have to be both b and c",
        ),
        (
            'axiom a is-a @(f -> "x"). feature f range integer.',
            'given the range of f, its f would have to be both "x" and integer',
        ),
        (
            "axiom a is-a b(f -> c). axiom b is-a @(f -> at-most 0 c).",
            "it would have to be both b and @(f -> c)",
        ),
        ("axiom a is-a @(f -> (b \\ c)). b is-a c.", "its f would have to be both c and @ \\ c"),
    ],
)
def test_the_message_says_what_clashes(text, clash):
    report = load(text).check()
    (finding,) = report.errors
    assert finding.message == f"a can have no instance: {clash}, which exclude each other"
    assert report.consistent
    assert_replays(finding)


def test_sorts_that_are_empty_through_another_are_folded_into_it():
    text = """z is-a p, q. disjoint p, q. y is-a z. axiom x is-a @(f -> y). w is-a x.
        v is-a p, q."""
    subjects = {finding.subjects for finding in load(text).check().errors}
    assert subjects == {("z", "w", "x", "y"), ("v",)}


def test_a_sort_below_a_union_of_empty_sorts_is_folded_into_each():
    errors = load("axiom a is-a {b; c}. b, c is-a p, q. disjoint p, q.").check().errors
    assert {finding.subjects for finding in errors} == {("b", "a"), ("c", "a")}


def test_the_root_may_lie_below_a_sort_that_it_empties():
    (finding,) = load("z is-a a, p, q. disjoint p, q. axiom a is-a @(f -> z).").check().errors
    assert finding.subjects == ("z", "a")


def test_an_empty_sort_gets_no_links():
    tbox = load("axiom a is-a @(f -> b & c). disjoint b, c. feature f domain d.")._snapshot.tbox
    assert set(tbox.dictionary.keys(tbox.implied[1])) == {"@"}


def test_a_tbox_with_no_model_is_inconsistent():
    report = load("axiom @ is-a @(f -> b). feature f range c. disjoint b, c.").check()
    (finding,) = report.errors
    assert (report.consistent, finding.code) == (False, "tbox-clash")
    assert_replays(finding)


def test_a_long_chain_of_links_is_explained():
    links = "".join(f"s{i} is-a s{i + 1}.\n" for i in range(5000))
    (finding,) = (
        load(f"{links} axiom s0 is-a @(f -> @). feature f domain d. disjoint d, s5000.")
        .check()
        .errors
    )
    assert len(finding.because) == 5003


GUARANTEED = "axiom a is-a @(f -> d). d is-a c. a2 is-a a. define b = p(f -> c)."


@pytest.mark.parametrize(
    "text",
    [
        f"{GUARANTEED} #x : a2 & p. #y : a. #z : p.",
        f"{GUARANTEED} feature f is transitive. #x : p(f -> #y). #y : a2.",
        f"{GUARANTEED} feature g is transitive. feature g is-a f. axiom e is-a @(g -> d)."
        " #x : p(g -> #y). #y : e.",
        "axiom a is-a @(f -> c). define b = p(g -> @(f -> c)). #x : p(g -> #y). #y : a.",
    ],
)
def test_a_guaranteed_link_passes_a_test_and_is_explained(text):
    kb = load(text)
    assert members(kb, "b") == {"x"}
    assert kb.check().complete
    (finding,) = load(f"{text} disjoint b, n. #x : n.").check().errors
    assert not load("\n".join(finding.because)).check().consistent


@pytest.mark.parametrize(
    "more",
    [
        "",
        "feature f = ^g. feature g domain c.",
        "feature g / f is-a h. #x : @(g -> #y).",
        "feature f is functional.",
        "axiom a is-a @(f -> setOf(c)).",
        "define c = b(^f -> a) & b2. axiom b is-a #o.",
        "axiom b is-a @(g -> #o).",
    ],
)
def test_an_existential_is_used_in_full(more):
    report = load(f"axiom a is-a @(f -> b). {more}").check()
    assert (report.complete, report.skipped) == (True, {})


def test_a_range_does_not_send_the_objects_to_search():
    kb = load("define tutor = person(helps -> course). feature helps range course. #a : tutor.")
    assert kb._snapshot.tbox.rules_suffice
