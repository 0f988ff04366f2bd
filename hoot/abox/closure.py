"""Transitive closure, by the same coding as the taxonomy's."""

import numpy as np

from hoot.abox.relation import Relation
from hoot.base.columns import concat, distinct
from hoot.sorts.hierarchy import Hierarchy


def closure(links: Relation) -> Relation:
    """Return the pairs that a path of one or more links joins."""
    sources, targets = links.pairs()
    nodes = distinct(concat([sources, targets]))
    # The hierarchy keeps node 0 for its top.
    lower, upper = nodes.searchsorted(sources) + 1, nodes.searchsorted(targets) + 1
    hierarchy = Hierarchy.build(len(nodes) + 1, lower, upper)
    number = hierarchy.number[1:]
    rows, below = hierarchy.below(number)
    looping = np.zeros(hierarchy.size, np.bool_)
    looping[number[lower - 1][number[lower - 1] == number[upper - 1]]] = True
    reached = (below != number[rows]) | looping[below]
    owners, members = Relation.of(number, nodes).follow(below[reached])
    return Relation.of(members, nodes[rows[reached][owners]])
