"""What holds of every generated ontology, with no other reasoner to ask."""

import pytest

import hoot
from hoot.base.names import TYPE
from hoot.syntax import axioms as ax
from hoot.syntax.raw import ANYTHING, Except
from hoot.syntax.writer import Writer
from tests.reason.search.descriptions import CONSTRUCTS, Generator, text_of

SEEDS = range(30)


def load(lines):
    return hoot.loads("\n".join(lines), world="open")


def conclusions(generator, kb):
    report = kb.check()
    if not report.consistent:
        return None
    return report.complete, {
        name: (sorted(kb.taxonomy.above(f"<{name}>")), sorted(kb.query(f"?X : <{name}>")))
        for name in generator.classes
    }


def test_a_contradiction_replays_and_one_that_search_found_has_nothing_to_spare():
    minimal = 0
    for seed in range(80):
        kb = hoot.loads(text_of(Generator(seed).statements()))
        outcome = kb._snapshot.outcome
        for finding in [f for f in kb.check().errors if f.code.endswith("-clash")][:1]:
            assert not load(finding.because).check().consistent, seed
            for dropped in () if outcome.troubled else finding.because:
                assert load(s for s in finding.because if s != dropped).check().consistent, seed
            minimal += not outcome.troubled
    assert minimal >= 3


def test_every_type_is_explained():
    replayed = 0
    # In the last ones, the facts put sorts below each other.
    for seed in [*SEEDS, 67, 112, 186, 205]:
        generator = Generator(seed, objects=3)
        kb = hoot.loads(text_of(generator.statements()))
        names = [f"<{name}>." for name in generator.classes]
        names += [f"#<{name}> : @." for name in generator.objects]
        for name in generator.classes if kb.check().consistent else ():
            for (one,) in list(kb.query(f"?X : <{name}>"))[:1]:
                claim = f"#<{one}> : <{name}>"
                because = [step.statement for step in kb.why(claim)]
                assert load([*names, *because]).entails(claim), (seed, claim)
                replayed += 1
    assert replayed > 20


@pytest.mark.parametrize("seed", SEEDS)
def test_changes_and_saved_files_equal_a_fresh_load(seed, tmp_path):
    generator = Generator(seed)
    statements = list(dict.fromkeys(generator.statements()))
    whole = hoot.loads(text_of(statements))
    expected = conclusions(generator, whole)
    whole.save(tmp_path / "whole.hootdb")
    assert conclusions(generator, hoot.load(tmp_path / "whole.hootdb")) == expected
    facts = [s for s in statements if isinstance(s, ax.Assertion) and s.value != "@"]
    for changed in [statements[0], *facts[:1]]:
        rest, text = [s for s in statements if s != changed], Writer().statement(changed)
        grown, shrunk = hoot.loads(text_of(rest)), hoot.loads(text_of(statements))
        without = conclusions(generator, grown)
        try:
            grown.add(text)
            assert conclusions(generator, grown) == expected
        except hoot.InconsistentChange:
            assert expected is None
        shrunk.remove(text)
        assert conclusions(generator, shrunk) == without


def test_a_term_is_consistent_just_if_it_is_as_data():
    verdicts = []
    for seed in range(40):
        generator = Generator(seed, [c for c in CONSTRUCTS if c not in ("key", "different")])
        statements = generator.statements()
        told = text_of(
            s
            for s in statements
            if getattr(s, "feature", TYPE) == TYPE or not isinstance(s, ax.Assertion)
        )
        kb = hoot.loads(told)
        for _ in range(3 * kb.check().consistent):
            a, b, c = (f"<{generator.pick(generator.classes)}>" for _ in range(3))
            f, g = (f"<{generator.pick(generator.simple + generator.composite)}>" for _ in range(2))
            last = generator.pick(["#x", "#y", f"#z : {c}"])
            term = f"#x : {a}({f} -> #y : {b}({g} -> {last}))"
            verdicts.append(hoot.loads(f"{told}\n{term}.").check().consistent)
            assert bool(kb.normalize(term)) == verdicts[-1], f"{told}\n{term}"
    assert verdicts.count(True) > 5 < verdicts.count(False)


def test_a_claim_follows_just_if_its_denial_is_inconsistent():
    answers = []
    for seed in SEEDS:
        generator = Generator(seed, objects=3)
        kb = hoot.loads(text_of(statements := generator.statements()))
        for _ in range(3 * kb.check().consistent):
            one, description = generator.one(), generator.description()
            denial = ax.Inclusion(one, Except(ANYTHING, description))
            answers.append(not hoot.loads(text_of([*statements, denial])).check().consistent)
            claim = Writer().statement(ax.Inclusion(one, description))
            assert kb.entails(claim) == answers[-1], f"{text_of(statements)}\n{claim}"
    assert 0 < sum(answers) < len(answers)
