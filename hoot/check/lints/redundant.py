"""Is-a links that other links imply."""

from collections.abc import Iterator

import numpy as np

from hoot.base.findings import Finding
from hoot.base.names import TOP
from hoot.base.wording import some_of
from hoot.check.narrator import Narrator
from hoot.columns.arrays import among, pair
from hoot.columns.graph import Paths
from hoot.sorts.hierarchy import Hierarchy

# Paths can be as long as the taxonomy, so they are given until they have so many links in all.
MOST_STEPS = 50_000


def redundant_links(narrator: Narrator) -> Iterator[Finding]:
    """Report each such link, followed by the path that implies it. Only stated links count."""
    tbox = narrator.snapshot.tbox
    links, taxonomy, top = tbox.links, tbox.taxonomy, tbox.dictionary.find(TOP)
    rows = np.flatnonzero(links.object != top)
    subs, sups = taxonomy.nodes[links.subject[rows]], taxonomy.nodes[links.object[rows]]
    if np.bincount(subs).max(initial=0) < 2:
        return
    hierarchy = taxonomy.hierarchy
    if (tbox.implied[1] != top).any():
        hierarchy = Hierarchy.build(len(taxonomy.ids), subs, sups)
    implied = np.sort(pair(*hierarchy.redundant()))
    redundant = among(pair(hierarchy.number[subs], hierarchy.number[sups]), implied)
    if not redundant.any():
        return
    needed = rows[~redundant]
    paths = Paths(subs[~redundant], sups[~redundant])
    found = np.flatnonzero(redundant)
    found = np.sort(found[np.unique(pair(subs[found], sups[found]), return_index=True)[1]])
    allowance, show = MOST_STEPS, narrator.writer.sort
    for at in found.tolist():
        steps = (paths.find(int(subs[at]), int(sups[at])) or []) if allowance > 0 else []
        allowance -= len(steps)
        link, *path = map(narrator.reasons.link, [rows[at], *needed[steps].tolist()])
        way = f"through {some_of([step.sub for step in path[1:]], show, 3)}" if path else ""
        message = f"{show(link.sub)} is-a {show(link.sup)} follows already {way}".strip()
        subjects = [link.sub, link.sup]
        yield narrator.finding("warning", "redundant-link", message, subjects, [link, *path])
