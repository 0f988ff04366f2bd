"""Bulk normalisation, held to the term-by-term normaliser."""

from hypothesis import given, settings
from hypothesis import strategies as st

import hoot
from tests.modules import EXAMPLES, modules, object_sorts


def term_sorts(tbox, objects, world=None):
    """Normalise all the objects as one term, and return each one's sort, or None on a clash."""
    term = hoot.loads("\n".join(tbox), world=world).term(", ".join(objects))
    if not term:
        return None
    return {
        key.rpartition("#")[2]: term._term.printer.sort(node.sort)
        for node in term._term.nodes
        for key in node.objects
    }


def load(tbox, objects, world=None):
    return hoot.loads("\n".join([*tbox, *(text + "." for text in objects)]), world=world)


@settings(max_examples=EXAMPLES)
@given(modules(), st.sampled_from(["closed", "open"]))
def test_bulk_and_term_by_term_normalisation_agree(module, world):
    tbox, objects = module
    kb = load(tbox, objects, world)
    expected = term_sorts(tbox, objects, world)
    if kb._snapshot.troubled:
        assert expected is None
    else:
        assert object_sorts(kb) == expected


@settings(max_examples=EXAMPLES)
@given(modules(), st.randoms(use_true_random=False))
def test_statement_order_does_not_matter(module, random):
    tbox, objects = module
    statements = [*tbox, *(text + "." for text in objects)]
    first = hoot.loads("\n".join(statements))
    second = hoot.loads("\n".join(random.sample(statements, len(statements))))
    assert object_sorts(first) == object_sorts(second)
    assert first.check().consistent == second.check().consistent


@settings(max_examples=EXAMPLES)
@given(modules())
def test_objects_set_aside_leave_no_trace(module):
    tbox, objects = module
    kb = load(tbox, objects)
    kept = object_sorts(kb)
    survivors = [text for text in objects if text.split(" ")[0][1:] in kept]
    again = load(tbox, survivors)
    assert not again._snapshot.troubled
    assert object_sorts(again) == kept


@settings(max_examples=EXAMPLES)
@given(modules(), st.sampled_from(["closed", "open"]))
def test_the_statements_of_a_finding_give_it_again(module, world):
    kb = load(*module, world)
    report = kb.check()
    assert bool(kb._snapshot.troubled) <= bool(report.findings)
    for finding in report.errors:
        again = hoot.loads("\n".join(finding.because), world=world).check()
        assert again.errors, finding
