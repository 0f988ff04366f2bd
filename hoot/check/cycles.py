"""A cycle of a transitive feature breaks asymmetry at every pair of its nodes, for few reasons.

A *stretch* is a run of nodes on cycles with no way to join or leave it midway. The way from one
node to another and back takes the same links wherever on their stretches the two lie.
"""

from collections import Counter
from functools import cache
from typing import NamedTuple

import numpy as np

from hoot.abox.closure import Closure
from hoot.columns.arrays import column, concat, distinct, unpair
from hoot.columns.graph import UnionFind
from hoot.columns.relation import Relation
from hoot.reason.closures import forbids_cycles
from hoot.reason.history import History
from hoot.reason.rules.link_rules import Close, Compose
from hoot.reason.trace import Asserted, Cause, Clash, Violation
from hoot.syntax.raw import Role

# Cycles among fewer nodes are explained from every pair, which may bring in other axioms.
_FEWEST = 8
# Cycles that join more stretches than this are a tangle, of which so many clashes are explained.
MOST_STRETCHES = 24
MOST_IN_TANGLE = 100


class _Cycles(NamedTuple):
    """One node of each node's stretch. For those in tangles, the tangle's number and its links."""

    stretch: dict[int, int]
    tangle: dict[int, int]
    links: set[tuple[int, int]]


def once_for_each_cycle(history: History) -> list[Clash]:
    """Return a run's clashes, but only the first of those that are on the same stretches.

    Of a tangle, which has many stretches, only the first few that stand at a link are kept.
    """

    @cache
    def cycles(cause: Cause) -> _Cycles | None:
        return _cycles(history, role) if (role := forbids_cycles(cause)) else None

    kept: list[Clash] = []
    seen = set()
    shown: Counter[tuple[Cause, int]] = Counter()
    for clash in history.run.trace.clashes:
        on = cycles(clash.cause) if isinstance(clash, Violation) else None
        if on and isinstance(clash, Violation) and (first := clash.nodes[0]) in on.stretch:
            last = clash.nodes[-1]
            if (mark := (clash.cause, on.stretch[first], on.stretch[last])) in seen:
                continue
            if (tangle := on.tangle.get(first)) is not None:
                is_near = first == last or (first, last) in on.links or (last, first) in on.links
                if not is_near or shown[clash.cause, tangle] >= MOST_IN_TANGLE:
                    continue
                shown[clash.cause, tangle] += 1
            seen.add(mark)
        kept.append(clash)
    return kept


def _cycles(history: History, role: Role) -> _Cycles | None:
    """Find the cycles of the stated links behind a role."""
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
                    return None
    sources, targets = (concat(ends[side] for ends in stated) for side in (0, 1))
    if not len(sources):
        return None
    closure, nodes = Closure(Relation.of(sources, targets)), distinct(concat([sources, targets]))
    starts, ends, components = map(closure.components, (sources, targets, nodes))
    cyclic = (starts == ends) & (np.bincount(components)[starts] >= _FEWEST)
    sources, targets = sources[cyclic], targets[cyclic]
    links = np.bincount(concat([sources, targets]))
    through = (links[sources] == 2) & (links[targets] == 2)
    joined = UnionFind(zip(sources[through].tolist(), targets[through].tolist(), strict=True))
    stretch = {node: joined.find(node) for node in sources.tolist()}
    sizes = np.bincount(closure.components(distinct(column(stretch.values()))), minlength=1)
    tangled = sizes[starts[cyclic]] > MOST_STRETCHES
    pairs = [*zip(sources[tangled].tolist(), targets[tangled].tolist(), strict=True)]
    tangle = dict(zip(sources[tangled].tolist(), starts[cyclic][tangled].tolist(), strict=True))
    return _Cycles(stretch, tangle, set(pairs))
