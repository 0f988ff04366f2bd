"""Published ontologies."""

import pytest

import hoot
from hoot.base.names import TYPE, is_anonymous, local_name
from hoot.osf.features import is_standard
from hoot.reason.reasons import Reasons
from hoot.syntax.axioms import Assertion
from tests import konclude, needs
from tests.reason.search.test_proofs import assert_replays, empty_sorts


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


def statements_of(kb):
    """Return what HOOT read, with the facts of the properties that are no annotations."""
    tbox, stated = kb._snapshot.tbox, kb._snapshot.statements
    facts = (Assertion(*stated.dictionary.keys(row)) for row in stated.facts.rows())
    logical = [
        f
        for f in facts
        if f.feature in tbox.features or is_standard(f.feature) or f.feature == TYPE
    ]
    return [*map(Reasons(tbox).link, range(len(tbox.links))), *tbox.logical_axioms, *logical]


@pytest.mark.parametrize(
    "names",
    [
        "pizza.owl",
        "wine.rdf food.rdf",
        "sio.owl.gz",
        "ro.owl.gz",
        "obi-logic.ofn.gz",
        "cl-edit.ofn.gz",
        "so.owl.gz",
        "../lubm/univ-bench.owl",
    ],
)
def test_the_hierarchy_and_the_types_are_those_of_konclude(names):
    kb = load(*names.split())
    report, statements = kb.check(), statements_of(kb)
    assert not report.undecided and not report.skipped
    theirs, taxonomy = konclude.classify(statements), kb._snapshot.tbox.taxonomy
    assert {s for finding in empty_sorts(kb) for s in finding.subjects} == theirs.unsatisfiable
    assert len(theirs.above) > 40
    for sort, expected in theirs.above.items():
        ancestors = taxonomy.ancestors(taxonomy.number(sort))
        found = {name for number in ancestors for name in taxonomy.names(number)} - {sort, "@"}
        assert found == expected, sort
    types = {(one, sort) for sort in theirs.above for (one,) in kb.query(f"?X : <{sort}>")}
    assert {pair for pair in types if not is_anonymous(pair[0])} == konclude.types(statements)
