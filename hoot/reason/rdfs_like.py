"""Knowing a TBox like those of RDFS, to whose taxonomy classifying would add nothing."""

from collections import Counter

from hoot.base.names import EXTREME_FEATURES, NOTHING, SET
from hoot.osf.search.profiles import is_taxonomic
from hoot.reason.classified import Classified
from hoot.syntax import axioms as ax
from hoot.syntax.raw import Named, Role
from hoot.values.datatypes import DATATYPES


def is_classified_as_told(told: Classified) -> bool:
    """Say whether the axioms surely imply no is-a link, and leave no sort or feature empty.

    That is so if no sort asks for a link, and the domains and ranges of each feature can be met.
    """
    lattice = told.lattice
    domains: list[str] = []
    ranges: list[str] = []
    # The features in a hierarchy, and those whose values must be objects.
    related, linking = set[str](), set[str]()
    for axiom in told.logical_axioms:
        match axiom:
            case ax.Domain(Role(feature, False), Named(name)) if name not in DATATYPES:
                domains.append(feature)
            case ax.Range(Role(feature, False), Named(name)):
                ranges.append(feature)
            case ax.SubFeature((Role(sub, False),), Role(sup, False)):
                related.update((sub, sup))
                continue
            case ax.SubFeature((left,), right) | ax.SameFeature(left, right):
                linking.update((left.feature, right.feature))
                continue
            case ax.HasTrait(role, "transitive" | "symmetric"):
                linking.add(role.feature)
                continue
            case _ if is_taxonomic(axiom):
                continue
            case _:
                return False
        if name in (NOTHING, SET):
            return False
    if lattice.disjointness.void or not EXTREME_FEATURES.isdisjoint(told.features.names):
        return False
    several = {name for some in (domains, ranges) for name, n in Counter(some).items() if n > 1}
    for name in related | linking | several:
        known = told.features.get(name)
        domain, range = (lattice.meet(lattice.top, end) for end in (known.domain, known.range))
        if not domain.objects or range is lattice.bottom:
            return False
        # What would be both a value and an object is left to the classifier.
        if (name in linking and not range.objects) or (name in told.data and not range.values):
            return False
    return True
