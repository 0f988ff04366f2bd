"""Generated ontologies: inferences against owlrl, and verdicts against Konclude."""

import os

import pytest
import rdflib
from attrs import evolve

import hoot
from hoot.syntax.axioms import Key
from tests import konclude, needs
from tests.ontologies import KINDS, Beyond, Generator, about_objects, as_graph

ROUNDS = int(os.environ.get("HOOT_TEST_ROUNDS", "2"))
CASES = [(kind, round) for kind in KINDS for round in range(ROUNDS)]
ERROR = rdflib.URIRef("http://www.daml.org/2002/03/agents/agent-ont#error")


def generated(kind, round):
    return Generator(f"{kind} {round}").statements(must=kind)


@pytest.mark.parametrize(("kind", "round"), CASES)
def test_types_and_links_are_those_of_owlrl(kind, round):
    owlrl = needs.module("owlrl")
    statements = generated(kind, round)
    kb = hoot.load(as_graph(statements))
    # owlrl never compares the last property of a key, so it is given that one twice.
    twice = [evolve(s, roles=(*s.roles, s.roles[-1])) for s in statements if isinstance(s, Key)]
    graph = as_graph([*(s for s in statements if not isinstance(s, Key)), *twice])
    report = kb.check()
    assert report.complete
    owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(graph)
    if (None, ERROR, None) in graph:
        assert not report.consistent
    elif report.consistent:
        assert about_objects(kb.to_graph()) == about_objects(graph)


@pytest.mark.parametrize("kind", KINDS)
def test_the_statements_of_a_finding_give_it_again(kind):
    for round in range(10 * ROUNDS):
        for finding in hoot.load(as_graph(generated(kind, round))).check().errors:
            again = hoot.loads("\n".join(finding.because), world="open").check()
            assert finding.code in [error.code for error in again.errors], (round, finding)


# Konclude does not apply keys.
@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "key"])
def test_verdicts_are_those_of_konclude(kind):
    for round in range(ROUNDS):
        statements = [s for s in generated(kind, round) if not isinstance(s, Key)]
        ours = hoot.load(as_graph(statements)).check().consistent
        assert ours == konclude.is_consistent(statements), round


@pytest.mark.parametrize("round", range(15 * ROUNDS))
def test_no_inconsistency_is_found_outside_the_profile_that_konclude_denies(round):
    statements = [s for s in Beyond(round).statements() if not isinstance(s, Key)]
    report = hoot.load(as_graph(statements)).check()
    if not report.consistent:
        assert not konclude.is_consistent(statements)
    for finding in report.errors:
        assert hoot.loads("\n".join(finding.because), world="open").check().errors, finding
