"""The links among classes and among properties that follow from a TBox."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache

import numpy as np

from hoot.base.names import IS_A, NOTHING, OWL, RDFS, TOP, feature_iri, sort_iri
from hoot.columns.relation import Relation
from hoot.osf.features import Features, conjuncts
from hoot.output.export.canonical import Triple
from hoot.reason.tbox import TBox
from hoot.sorts import runs
from hoot.syntax.axioms import Axiom, Definition
from hoot.syntax.raw import AllOf, Named, Role

SAME_CLASS = OWL + "equivalentClass"
SUBPROPERTY, SAME_PROPERTY = RDFS + "subPropertyOf", OWL + "equivalentProperty"
# Beyond so many equivalent names, the first stands for them all, or the links would be quadratic.
MOST_EQUIVALENTS = 32


def class_links(tbox: TBox) -> Iterator[Triple]:
    """Yield direct links and equivalences, but for empty classes only a link to `owl:Nothing`.

    A defined class is also linked to the classes that it is the meet of. Some links were stated.
    """
    taxonomy, void = tbox.taxonomy, tbox.lattice.disjointness.void
    hierarchy = taxonomy.hierarchy

    def iris(number: int) -> list[str]:
        return list(map(sort_iri, taxonomy.names(number)))

    for number in runs.members(runs.meet(void, (1, taxonomy.size))).tolist():
        yield from ((iri, IS_A, NOTHING) for iri in iris(number))
    merged = [int(hierarchy.number[nodes[0]]) for nodes in hierarchy.cycles()]
    for number in (number for number in merged if not runs.has(void, number)):
        yield from _among(iris(number), IS_A, SAME_CLASS)
    if not merged and not taxonomy.numbers(tbox.implied[1]).any():
        return
    for sub, sup in _conjoined(tbox.axioms):
        if taxonomy.declares(sub) and taxonomy.declares(sup) and sup not in (sub, TOP):
            yield from [(sort_iri(sub), IS_A, sort_iri(sup))] * (
                not runs.has(void, taxonomy.number(sub))
            )
    subs = np.arange(taxonomy.size).repeat(np.diff(hierarchy.parent_starts))
    subs, sups = (
        Relation.of(subs, hierarchy.parent_numbers)
        .minus(Relation.of(*hierarchy.redundant()))
        .pairs()
    )
    is_new = Relation.of(*map(taxonomy.numbers, tbox.implied)).has(subs, sups)
    kept = (
        (is_new | np.isin(subs, merged) | np.isin(sups, merged))
        & (sups > 0)
        & ~runs.contains(void, subs)
    )
    for sub, sup in zip(subs[kept].tolist(), sups[kept].tolist(), strict=True):
        yield from ((below, IS_A, above) for below in iris(sub) for above in _leading(iris(sup)))


def _conjoined(axioms: Iterable[Axiom]) -> Iterator[tuple[str, str]]:
    for axiom in axioms:
        match axiom:
            case Definition(Named(name), AllOf() as meet):
                yield from (
                    (name, part.name) for part in conjuncts(meet) if isinstance(part, Named)
                )


def features_above(features: Features, name: str) -> set[str]:
    """Return a feature and all those that it is known to lie below."""
    return {role.feature for role in features.above(Role(name)) if not role.inverse}


def property_links(features: Features) -> Iterator[Triple]:
    """Yield direct links and equivalences, of which some were stated."""
    above = cache(lambda name: features_above(features, name))
    for name in features.names:
        equal = sorted(other for other in above(name) if name in above(other))
        if name == equal[0]:
            yield from _among(list(map(feature_iri, equal)), SUBPROPERTY, SAME_PROPERTY)
        higher, passed = above(name).difference(equal), set[str]()
        # The lowest come first, as they have the most above them.
        for sup in sorted(higher, key=lambda sup: -len(above(sup))):
            if sup not in passed:
                passed |= above(sup)
                peers = sorted(other for other in above(sup) if sup in above(other))
                yield from (
                    (feature_iri(name), SUBPROPERTY, feature_iri(p)) for p in _leading(peers)
                )


def _leading(names: Sequence[str]) -> Sequence[str]:
    return names if len(names) <= MOST_EQUIVALENTS else names[:1]


def _among(iris: Sequence[str], *predicates: str) -> Iterator[Triple]:
    pairs = ((one, other) for one in iris for other in _leading(iris) if one != other)
    for one, other in pairs:
        for predicate in predicates:
            yield from ((one, predicate, other), (other, predicate, one))
