"""What `hoot check` finds in a wordnet, and what it keeps quiet about."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hoot
from tests.needs import ROOT
from tests.wquery.wordnet.support import deb, synset
from wquery_bridge.wordnet.checks import CODES


def found(*synsets):
    return [(f.code, [step.line for step in f.steps]) for f in deb(*synsets).check().findings]


def test_our_own_wordnet_is_clean():
    assert hoot.load(ROOT / "ontologies" / "birds.xml", strict=True).check().findings == ()


def test_the_manual_lists_every_code():
    manual = (ROOT / "docs" / "wordnets.md").read_text(encoding="utf-8").partition("## Checks")[2]
    listed = re.findall(r"^\| `([a-z-]+)` \|", manual.partition("\n## ")[0], re.MULTILINE)
    assert sorted(listed) == sorted(CODES)


def test_a_cycle_is_one_finding_even_if_stated_both_ways():
    a, b = synset("a", hypernym="b", hyponym="b"), synset("b", hypernym="a", hyponym="a")
    assert found(a, b) == [("relation-cycle", [1, 2])]
    assert found(synset("a", part_holonym="a")) == [("relation-cycle", [1])]


def test_a_long_cycle_needs_no_recursion():
    ring = [synset(f"s{i}", hypernym=f"s{(i + 1) % 3000}") for i in range(3000)]
    assert [(code, len(lines)) for code, lines in found(*ring)] == [("relation-cycle", 3000)]


def test_a_meronym_inherited_from_a_hypernym():
    car, vehicle = synset("car", hypernym="v", mero_part="w"), synset("v", mero_part="w")
    assert found(car, vehicle, synset("w")) == [("redundant-meronym", [1, 1, 2])]


def test_only_some_links_must_keep_their_pos():
    a = synset("a", hypernym="v", attribute="v", xpos_near_synonym="v", causes="v", derived="v")
    assert found(a, synset("v", pos="v")) == [("cross-pos-link", [1])]
    head, satellite = synset("a", pos="a", similar="s"), synset("s", pos="s", similar="a")
    assert found(head, satellite, synset("x", pos="x", hypernym="a")) == []


def test_inverses_are_missed_only_where_they_are_usual():
    below = [synset(name, hypernym="top") for name in "abc"]
    assert found(*below, synset("top")) == []
    assert found(*below, synset("top", hyponym="a b")) == [("missing-inverse", [3])]
    many = [synset(f"s{i}", hypernym="top") for i in range(30)]
    assert found(*many, synset("top", hyponym="s0")) == []


def test_duplicate_senses():
    assert found(synset("a", "owl:1"), synset("b", "owl:1")) == [("duplicate-sense", [2, 1])]
    assert found(synset("a", "owl:1 owl:2")) == [("duplicate-sense", [1, 1])]
    assert found(synset("a", "owl:1"), synset("b", "owl:1", pos="v")) == []


def test_codes_can_be_ignored_or_made_errors():
    kb = deb(synset("a", hypernym="a"))
    assert kb.check(ignore=["relation-cycle"]).findings == ()
    report = kb.check(errors=["relation-cycle"])
    assert (report.consistent, [f.subjects for f in report.errors]) == (True, [("#a",)])
    assert report.errors[0].because == ("#a : @(hypernym -> #a).",)
    with pytest.raises(hoot.HootError, match="did you mean relation-cycle"):
        kb.check(ignore=["relation-cycel"])


@settings(max_examples=60, deadline=None)
@given(
    st.sets(st.tuples(st.sampled_from("abcdef"), st.sampled_from("abcdef")), max_size=9),
    st.booleans(),
)
def test_cycles_and_shortcuts_agree_with_the_closure(links, is_acyclic):
    links = {(a, b) for a, b in links if a < b or not is_acyclic}
    closure = set(links)
    for _ in range(6):
        closure |= {(a, d) for a, b in closure for c, d in links if b == c}
    kb = deb(
        *(synset(n, hypernym=" ".join(b for a, b in sorted(links) if a == n)) for n in "abcdef")
    )
    findings = [(f.code, [name[1:] for name in f.subjects]) for f in kb.check().findings]
    groups = {frozenset(b for x, b in closure if x == a and (b, a) in closure) for a, _ in links}
    cycles = [frozenset(names) for code, names in findings if code == "relation-cycle"]
    assert sorted(cycles, key=sorted) == sorted(groups - {frozenset()}, key=sorted)
    if is_acyclic:
        implied = {(a, c) for a, c in links for x, b in links if x == a and (b, c) in closure}
        assert sorted(tuple(names) for _, names in findings) == sorted(implied)
