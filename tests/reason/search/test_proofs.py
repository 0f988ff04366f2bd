"""Explanations replay: loaded alone they give the finding, and none of their statements is idle."""

import pytest

import hoot
from hoot.reason.reasons import Reasons
from tests.reason.search.generating import Generator, text_of


def load(statements):
    return hoot.loads("\n".join(statements), world="open")


def empty_sorts(kb):
    found = kb.check().findings
    return [f for f in found if f.code in ("unsatisfiable-sort", "tbox-clash")]


def assert_replays(finding):
    root, because = finding.subjects[0], finding.because
    assert (finding.code, root) in [(f.code, f.subjects[0]) for f in empty_sorts(load(because))]
    for dropped in because:
        left = empty_sorts(load(s for s in because if s != dropped))
        assert not any(root in f.subjects for f in left), (because, dropped)


@pytest.mark.parametrize("el", [True, False])
def test_empty_sorts_replay(el):
    # The last seeds give sorts that are empty through each other, by proofs that overlap.
    seeds = [*range(60), 127, 456, 594]
    tboxes = (Generator(seed, el=el, top=seed % 5 == 0).tbox() for seed in seeds)
    findings = [finding for tbox in tboxes for finding in empty_sorts(load([text_of(tbox)]))]
    assert len(findings) > 10
    for finding in findings:
        assert_replays(finding)


@pytest.mark.parametrize("el", [True, False])
def test_inferred_links_replay(el):
    replayed = 0
    for seed in range(25):
        generator = Generator(seed, el=el, top=seed % 5 == 0)
        tbox = load([text_of(generator.tbox())])._snapshot.tbox
        reasons = Reasons(tbox)
        for sub, sup in zip(*map(tbox.dictionary.keys, tbox.implied), strict=True):
            if sup != "@" and (sub, sup) not in tbox.told.links:
                proof, declared = reasons.path(sub, sup), f"{sub}. {sup}."
                assert load([declared, text_of(proof)]).taxonomy.is_a(sub, sup), text_of(proof)
                for dropped in proof:
                    rest = text_of(s for s in proof if s != dropped)
                    assert not load([declared, rest]).taxonomy.is_a(sub, sup), text_of(proof)
                replayed += 1
    assert replayed > 20
