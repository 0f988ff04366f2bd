"""The classifier agrees with a complete reasoner on EL, and never goes beyond it."""

import os

import pytest

import hoot
from hoot.base.names import OBJECT, TYPE
from hoot.syntax import axioms as ax
from tests import konclude
from tests.reason.search.generating import Generator, text_of

ROUNDS = range(int(os.environ.get("HOOT_EL_ROUNDS", "4")))


def ours(statements, names):
    kb = hoot.loads(text_of(statements), world="open")
    report = kb.check()
    found = [f for f in report.findings if f.code == "unsatisfiable-sort"]
    empty = {name for finding in found for name in finding.subjects}
    above = {
        a: {b for b in names if a != b and kb.taxonomy.is_a(a, b)} for a in names if a not in empty
    }
    return konclude.Classification(report.consistent, empty, above), report.complete


def batch(round, el, size):
    generators = [Generator(round * size + i, el=el, prefix=f"t{i}") for i in range(size)]
    tboxes = [(generator.tbox(), generator.names) for generator in generators]
    theirs = konclude.classify([statement for tbox, _ in tboxes for statement in tbox])
    if theirs.consistent:
        return [(tbox, names, theirs) for tbox, names in tboxes]
    alone = [(tbox, names, konclude.classify(tbox)) for tbox, names in tboxes]
    return [one for one in alone if one[2].consistent]


@pytest.mark.parametrize("round", ROUNDS)
def test_el_is_classified_in_full(round):
    for tbox, names, theirs in batch(round, el=True, size=25):
        found, _ = ours(tbox, names)
        assert found.unsatisfiable == theirs.unsatisfiable & {*names}, text_of(tbox)
        assert found.above == {name: theirs.above[name] for name in found.above}, text_of(tbox)


@pytest.mark.parametrize("round", ROUNDS)
def test_axioms_about_everything(round):
    for seed in range(round * 4, round * 4 + 4):
        generator = Generator(seed, el=True, top=True)
        tbox = generator.tbox()
        found, theirs = ours(tbox, generator.names)[0], konclude.classify(tbox)
        assert found.consistent == theirs.consistent, text_of(tbox)
        assert found == theirs or not theirs.consistent, text_of(tbox)


@pytest.mark.parametrize("round", ROUNDS)
def test_nothing_false_follows_beyond_el(round):
    for tbox, names, theirs in batch(round, el=False, size=8):
        found, _ = ours(tbox, names)
        assert found.consistent, text_of(tbox)
        assert found.unsatisfiable <= theirs.unsatisfiable, text_of(tbox)
        for name in found.above.keys() - theirs.unsatisfiable:
            assert found.above[name] <= theirs.above[name], text_of(tbox)


@pytest.mark.parametrize("round", ROUNDS)
def test_verdicts_on_data_are_right_and_if_complete_exact(round):
    for seed in range(round * 5, round * 5 + 5):
        generator = Generator(seed, el=seed % 2 == 0)
        statements, pick = generator.tbox(), generator.random.choice
        objects = [f"{OBJECT}o{i}" for i in range(3)]
        for subject in objects:
            statements.append(ax.Assertion(subject, TYPE, pick(generator.names)))
            statements.append(ax.Assertion(subject, pick(generator.roles).feature, pick(objects)))
        statements += [ax.Property(role.feature) for role in generator.roles]
        report = hoot.loads(text_of(statements), world="open").check()
        if report.complete or not report.consistent:
            assert report.consistent == konclude.is_consistent(statements), text_of(statements)
