"""Clashes that are explained together, held to those that are explained one by one."""

import json
import pickle
import random
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hoot
from hoot.check import clashes, cycles, shapes
from hoot.output.report_json import report_json
from hoot.reason import fixpoint
from hoot.syntax.axioms import Assertion
from hoot.syntax.writer import Writer
from tests.modules import modules
from tests.ontologies import KINDS, OBJECTS, Generator

CLASHING = "world open. disjoint a, b. feature p range a.\n"


def both_ways(text, world=None):
    kb = hoot.loads(text, world=world)
    reports = []
    for fewest in (2, 10**9):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(shapes, "FEWEST_ALIKE", fewest)
            if fewest > 2:
                patch.setattr(clashes, "idle_types", lambda *_: None)
            reports.append(kb.check().findings)
    assert reports[0] == reports[1]
    report = kb.check()
    assert report_json(report) == json.dumps(report.to_json(), indent=2) + "\n"
    return reports[0]


def copies(seed, must):
    """Return axioms, and copies of some facts that share objects and each lack a few."""
    generator, chance = Generator(seed), random.Random(seed)
    statements = [*generator.statements(must), *(generator.fact() for _ in range(6))]
    lines = [Writer().statement(s) for s in statements if not isinstance(s, Assertion)]
    lines += [f"feature {s.feature.join('<>')}." for s in statements if is_link(s)]
    for copy in range(6):
        names = {name: f"{name}{copy}" for name in OBJECTS if chance.random() < 0.9}
        for s in statements:
            if isinstance(s, Assertion) and chance.random() < 0.95:
                subject, value = names.get(s.subject, s.subject), names.get(s.value, s.value)
                lines.append(Writer().statement(Assertion(subject, s.feature, value)))
    return "\n".join(lines)


def is_link(statement):
    return isinstance(statement, Assertion) and "example" in statement.feature


@pytest.mark.parametrize("kind", KINDS)
def test_copies_of_generated_facts(kind):
    both_ways(copies(kind, kind), "open")


@settings(max_examples=25)
@given(modules(), st.sampled_from(["closed", "open"]))
def test_copies_of_generated_modules(module, world):
    tbox, objects = module
    renamed = [re.sub(r"#(\w+)", rf"#\1c{copy}", f"{o}.") for copy in range(3) for o in objects]
    both_ways("\n".join([*tbox, *renamed]), world)


@pytest.mark.parametrize("world", ["open", "closed"])
@pytest.mark.parametrize("schema", ["feature age range {}.", "age : @ -> {}."])
def test_values_keep_their_own_wording(world, schema):
    values = ["-1", "-2", "5", "7", '"old"', '"young"', "300", "301", "-1", "2.5", "#x0", "#x1"]
    facts = "".join(f"#x{k} : @(age -> {value}).\n" for k, value in enumerate(values))
    found = both_ways(schema.format("integer[>= 0, < 200]") + "\n" + facts, world)
    assert {"-1", "-2", '"old"', '"young"', "300", "301"} <= {one.found for one in found}


@pytest.mark.parametrize("links", [1, 3, 40])
def test_objects_with_many_links_to_them(links):
    facts = (f"#x{k}_{n} : @(p -> #y{k}).\n#y{k} : b.\n" for n in range(links) for k in range(5))
    found = both_ways(CLASHING + "".join(facts))
    assert [len(one.subjects) for one in found if one.severity == "error"] == [links + 1] * 5


@pytest.fixture
def explained(monkeypatch):
    calls, accounts = [], shapes.accounts
    monkeypatch.setattr(shapes, "accounts", lambda *all: calls.append(all) or accounts(*all))
    return calls


def many(count):
    return hoot.loads(
        CLASHING + "".join(f"#x{k} : @(p -> #y{k}). #y{k} : b.\n" for k in range(count))
    )


def test_one_shape_is_explained_once(explained):
    errors = many(300).check().errors
    assert (len(errors), len(explained)) == (300, 1)
    assert pickle.loads(pickle.dumps(errors[77])) == errors[77]
    assert {"#x78 : @(p -> #y78).", "#y78 : b."} < set(errors[78].because)


@pytest.mark.parametrize(
    "facts",
    [
        "#x{0} : @(f -> #y{0}, f -> #z{0}). #y{0} : a. #z{0} : b.",
        "#x{0} : @(f -> #z{0}, f -> #y{0}). #w{0} : @(p -> #y{0}). #z{0} : b(f -> #w{0}).",
        "#x{0} : @(owl:sameAs -> #y{0}, owl:differentFrom -> #y{0}).",
        "#x{0} : a(owl:sameAs -> #y{0}). #z{0} : b(owl:sameAs -> #y{0}).",
        "#x{0} : a & c(id -> {0}). #y{0} : b & c(id -> {0}).",
        "#x{0} : @(owl:sameAs -> #y{0}, f -> 1). #y{0} : @(f -> {0}00).",
        "#x{0} : @(p -> #y{0}). #y{0} : b & idle{0}.",
    ],
)
def test_merged_objects_and_idle_sorts_share_an_explanation(explained, facts):
    head = CLASHING + "feature f is functional. feature id. key c : id.\n"
    text = head + "\n".join(facts.format(k) for k in range(11, 41))
    assert len(hoot.loads(text).check().errors) == 30
    assert len(explained) <= 2
    both_ways(text)


def test_a_tangle_is_reported_by_some_of_its_cycles(explained):
    head = "world open. feature p is transitive. feature p is asymmetric.\n"
    links = [(k, (step * k + 1) % 101) for k in range(101) for step in (1, 7)]
    kb = hoot.loads(head + "".join(f"#n{a} : @(p -> #n{b}).\n" for a, b in links))
    errors = kb.check().errors
    assert 1 < len(errors) <= len(explained) <= cycles.MOST_IN_TANGLE
    for error in errors[:5]:
        assert not hoot.loads("\n".join(error.because), world="open").check().consistent


def test_the_json_has_every_explanation():
    report = many(150).check()
    assert report_json(report) == json.dumps(report.to_json(), indent=2) + "\n"
    findings = json.loads(report_json(report))["findings"]
    assert sum(len(one["steps"]) == 4 for one in findings) == 150


def test_an_addition_explains_old_clashes_only_if_it_touches_them(explained):
    kb = many(20)
    kb.add("#new : a.")
    assert not explained
    for change in ("#new : b.", "#z : @(p -> #y3)."):
        with pytest.raises(hoot.InconsistentChange):
            kb.add(change)


@pytest.mark.parametrize("listed", [0, 10**6])
@pytest.mark.parametrize("trait", ["p is asymmetric", "p is irreflexive", "q is asymmetric"])
def test_a_ring_is_explained_once(explained, monkeypatch, trait, listed):
    monkeypatch.setattr(fixpoint, "MAX_LISTED_CLOSURE", listed)
    head = f"world open. feature p is transitive. feature q = ^p. feature {trait}.\n"
    rings = "".join(f"#{r}{k} : @(p -> #{r}{(k + 1) % 9}).\n" for r in "xy" for k in range(9))
    errors = hoot.loads(head + rings + "#x0 : @(p -> #y0).").check().errors
    assert [sum("->" in s and "#" in s for s in one.because) for one in errors] == [9, 9]
    assert len(explained) == 2


@pytest.mark.parametrize("seed", range(5))
def test_cycles_that_share_links_are_each_reported(monkeypatch, seed):
    chance, trait = random.Random(seed), ["asymmetric", "irreflexive"][seed % 2]
    links = [(k, (k + 1) % 14) for k in range(14)] + [chance.sample(range(16), 2) for _ in range(3)]
    head = f"world open. feature p is transitive. feature p is {trait}.\n"
    kb = hoot.loads(head + "".join(f"#n{a} : @(p -> #n{b}).\n" for a, b in links))
    findings = kb.check().findings
    monkeypatch.setattr(cycles, "_FEWEST", 10**9)
    assert findings == kb.check().findings
