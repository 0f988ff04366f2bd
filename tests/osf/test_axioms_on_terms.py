"""Definitions and axioms act on terms as they do on objects."""

import pytest

import hoot

TEXT = """world open.
chair is-a person. meat, plant is-a food. disjoint meat, plant.
define chair = person(headOf -> department).
feature deanOf is-a headOf.
axiom vegan is-a @(eats -> setOf(plant)).
axiom @(owns -> @(tows -> @)) is-a @ \\ cyclist.
"""


@pytest.mark.parametrize(
    ("term", "normal"),
    [
        ("person(headOf -> department)", "chair(headOf -> department)"),
        ("person(deanOf -> department)", "chair(deanOf -> department)"),
        ("person(headOf -> setOf(department))", "person(headOf -> setOf(department))"),
        ("vegan(eats -> food)", "vegan(eats -> plant)"),
    ],
)
def test_a_node_that_fits_takes_the_sort(term, normal):
    assert str(hoot.loads(TEXT).term(term)) == normal


def test_unifying_can_complete_a_definition():
    kb = hoot.loads(TEXT)
    assert kb.unify("person", "@(headOf -> department)").sort == "chair"
    assert kb.subsumes("chair", "person(headOf -> department)")


@pytest.mark.parametrize(
    ("term", "said"),
    [
        ("vegan(eats -> meat)", "declared disjoint"),
        ("cyclist(owns -> @(tows -> @))", "contradicts"),
    ],
)
def test_a_term_that_breaks_an_axiom_is_inconsistent(term, said):
    assert said in hoot.loads(TEXT).term(term).reason


CREW = """world open.
feature trains is asymmetric. feature trusts. feature fears. feature mate. feature sails.
disjoint features trusts, fears. disjoint sailor, buoy. disjoint boat, buoy.
axiom loner is-a @(mate -> at-most 1 @).
axiom @(^sails -> sailor) is-a boat.
"""


@pytest.mark.parametrize(
    "term",
    [
        "#a : @(trains -> #b : @(trains -> #a))",
        "#a : @(trusts -> #b, fears -> #b)",
        "#a : loner(mate -> {#b : sailor, #c : buoy})",
        "#a : sailor(sails -> #b : buoy)",
    ],
)
def test_a_term_is_inconsistent_as_the_same_data_is(term):
    assert not hoot.loads(CREW).normalize(term)
    assert not hoot.loads(f"{CREW}{term}.").check().consistent


def test_a_plain_link_up_to_nothing_makes_a_sort_unsatisfiable():
    [error] = hoot.loads("world open.\nunicorn is-a owl:Nothing.").check().errors
    assert (error.code, error.subjects, error.line) == ("unsatisfiable-sort", ("unicorn",), 2)
