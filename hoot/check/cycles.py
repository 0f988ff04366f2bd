"""A cycle of a transitive feature breaks asymmetry at every pair of its nodes, for few reasons.

A *stretch* is a run of nodes on cycles with no way to join or leave it midway. The way from one
node to another and back takes the same links wherever on their stretches the two lie.
"""

from functools import cache

import numpy as np

from hoot.abox.closure import Closure
from hoot.columns.arrays import concat, distinct, unpair
from hoot.columns.graph import UnionFind
from hoot.columns.relation import Relation
from hoot.reason.closures import forbids_cycles
from hoot.reason.history import History
from hoot.reason.rules.link_rules import Close, Compose
from hoot.reason.trace import Asserted, Cause, Clash, Violation
from hoot.syntax.raw import Role

# Cycles among fewer nodes are explained from every pair, which may bring in other axioms.
_FEWEST = 8


def once_for_each_cycle(history: History) -> list[Clash]:
    """Return a run's clashes, but only the first of those that are on the same stretches."""

    @cache
    def stretches(cause: Cause) -> dict[int, int]:
        return _stretches(history, role) if (role := forbids_cycles(cause)) else {}

    kept: list[Clash] = []
    seen = set()
    for clash in history.run.trace.clashes:
        if isinstance(clash, Violation) and clash.nodes[0] in (of := stretches(clash.cause)):
            if (mark := (clash.cause, of[clash.nodes[0]], of[clash.nodes[-1]])) in seen:
                continue
            seen.add(mark)
        kept.append(clash)
    return kept


def _stretches(history: History, role: Role) -> dict[int, int]:
    """Map each node on a cycle of the stated links behind a role to one node of its stretch."""
    roles, stated = [role], []
    for one in roles:
        for linking in history.linkings(one.feature):
            match linking.cause:
                case Asserted():
                    stated.append(unpair(distinct(linking.keys))[:: -1 if one.inverse else 1])
                case Compose(chain=(below,), role=above):
                    below = below if above == one else below.reversed()
                    roles += [below] * (below not in roles)
                case Close():
                    pass
                case _:
                    return {}
    sources, targets = (concat(ends[side] for ends in stated) for side in (0, 1))
    if not len(sources):
        return {}
    closure, nodes = Closure(Relation.of(sources, targets)), distinct(concat([sources, targets]))
    starts, ends, components = map(closure.components, (sources, targets, nodes))
    cyclic = (starts == ends) & (np.bincount(components)[starts] >= _FEWEST)
    sources, targets = sources[cyclic], targets[cyclic]
    links = np.bincount(concat([sources, targets]))
    through = (links[sources] == 2) & (links[targets] == 2)
    joined = UnionFind(zip(sources[through].tolist(), targets[through].tolist(), strict=True))
    return {node: joined.find(node) for node in sources.tolist()}
