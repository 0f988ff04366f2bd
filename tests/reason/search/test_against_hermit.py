"""Generated ontologies over all of OWL 2 DL. `HOOT_DL_ROUNDS` asks for more of them."""

import os
from functools import cache, partial

import pytest

import hoot
from hoot.base import limits
from hoot.base.names import NOTHING
from tests.reason.search import oracles
from tests.reason.search.descriptions import CONSTRUCTS, EL, Generator, Terminology, text_of
from tests.reason.search.oracles import INCONSISTENT

ROUNDS = int(os.environ.get("HOOT_DL_ROUNDS", "40"))
WITHOUT_NOMINALS = [c for c in CONSTRUCTS if c not in ("one", "value", "enumeration", "meet")]
KINDS = {
    "dl": partial(Generator, objects=3),
    "el": partial(Generator, constructs=EL, objects=3),
    "data": partial(Generator, constructs=WITHOUT_NOMINALS, objects=12),
    "defined": partial(Terminology, objects=3),
}

pytestmark = pytest.mark.xdist_group("hermit")


@cache
def judged():
    """Return, for each kind, the generators with their statements and what HermiT concludes."""
    made = [(kind, KINDS[kind](seed)) for kind in KINDS for seed in range(ROUNDS)]
    ontologies = [generator.statements() for _, generator in made]
    found = {kind: [] for kind in KINDS}
    answers = oracles.hermit(ontologies)
    for (kind, generator), statements, theirs in zip(made, ontologies, answers, strict=True):
        if theirs is not None:
            found[kind].append((generator, statements, theirs))
    assert all(len(cases) > 0.9 * ROUNDS for cases in found.values())
    return found


@pytest.mark.parametrize("kind", KINDS)
def test_the_conclusions_are_the_same(kind):
    for generator, statements, theirs in judged()[kind]:
        assert oracles.conclusions(generator, statements) == (theirs, True), text_of(statements)


def test_a_summary_gives_what_the_objects_do(monkeypatch):
    monkeypatch.setattr(limits, "SEARCHED_SINGLY", 0)
    for generator, statements, theirs in judged()["data"]:
        assert oracles.conclusions(generator, statements) == (theirs, True), text_of(statements)


def test_el_takes_no_effort():
    for generator, statements, theirs in judged()["el"]:
        ours = oracles.conclusions(generator, statements, effort=0)
        assert ours == (theirs, True), text_of(statements)


@pytest.mark.parametrize("effort", [0, 0.001, 0.01])
def test_little_effort_finds_nothing_false_and_admits_what_it_misses(effort):
    for generator, statements, theirs in judged()["dl"]:
        ours, complete = oracles.conclusions(generator, statements, effort=effort)
        empty = {found[0] for found in theirs if found[-1] == NOTHING}
        if theirs != INCONSISTENT:
            assert {found for found in ours if found[0] not in empty} <= theirs, text_of(statements)
        assert ours == theirs or not complete, text_of(statements)


def test_a_claim_is_entailed_just_if_hermit_concludes_it():
    for generator, statements, theirs in judged()["dl"][: ROUNDS // 2]:
        kb = hoot.loads(text_of(statements))
        for sub in generator.classes if theirs != INCONSISTENT else ():
            for one in generator.objects:
                claim = f"axiom #<{one}> \\ <{sub}> is-a owl:Nothing."
                assert kb.entails(claim) == ((one, ":", sub) in theirs), text_of(statements)
