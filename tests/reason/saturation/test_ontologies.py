"""Published ontologies."""

import pytest

import hoot
from hoot.base.names import local_name
from hoot.reason.reasons import Reasons
from tests import konclude, needs
from tests.reason.saturation.test_proofs import assert_replays, empty_sorts


def load(*names):
    return hoot.load(*(needs.data(f"ontologies/{name}") for name in names))


def test_pizza_has_two_empty_classes():
    findings = empty_sorts(load("pizza.owl"))
    subjects = sorted(local_name(name) for finding in findings for name in finding.subjects)
    assert subjects == ["CheeseyVegetableTopping", "IceCream"]
    for finding in findings:
        assert len(finding.because) == 3
        assert_replays(finding)


@pytest.mark.parametrize(
    "names",
    [
        "wine.rdf food.rdf",
        "Brick.ttl.gz",
        "foaf.nt",
        "prov-o.ttl",
        "schemaorg-current-https.ttl.gz",
    ],
)
def test_no_class_is_empty(names):
    assert not empty_sorts(load(*names.split()))


@pytest.mark.parametrize(
    ("name", "in_el"),
    [
        ("ontologies/so.owl.gz", True),
        ("lubm/univ-bench.owl", True),
        ("ontologies/pizza.owl", False),
    ],
)
def test_the_taxonomy_is_that_of_konclude(name, in_el):
    kb = hoot.load(needs.data(name))
    tbox = kb._snapshot.tbox
    taxonomy = tbox.taxonomy
    theirs = konclude.classify([*map(Reasons(tbox).link, range(len(tbox.links))), *tbox.axioms])
    assert {s for finding in empty_sorts(kb) for s in finding.subjects} == theirs.unsatisfiable
    assert kb.check().complete == in_el
    assert len(theirs.above) > 40
    for sort, expected in theirs.above.items():
        ancestors = taxonomy.ancestors(taxonomy.number(sort))
        found = {name for number in ancestors for name in taxonomy.names(number)} - {sort, "@"}
        assert found == expected if in_el else found <= expected, sort
