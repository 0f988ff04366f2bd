"""Following a relation again and again, a level at a time."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
from attrs import frozen

from hoot.plugin import Column, Mask, among, distinct, firsts
from wquery_bridge.language.data.code_columns import (
    EMPTY,
    joined,
    numbered,
    paired,
    starts_of,
    unpaired,
)
from wquery_bridge.language.data.paths import Forest, Paths, blank, stacked
from wquery_bridge.language.runtime import Reached, Run
from wquery_bridge.language.tasks import Task

Step = Callable[[Column], Task[Reached]]


def merged(parts: Sequence[Reached]) -> Reached:
    """Give each node its extensions from the first part, then those from the second, and so on."""
    if len(parts) < 2:
        return parts[0] if parts else Reached(EMPTY, Paths(EMPTY), EMPTY)
    origins, ends = joined([p.origins for p in parts]), joined([p.ends for p in parts])
    return Reached(origins, stacked([p.tails for p in parts]), ends).take(
        origins.argsort(kind="stable")
    )


@frozen(eq=False, slots=False)
class _Level:
    """The branches of one length. The origins of `hops` are branches of the level before."""

    hops: Reached
    roots: Column
    nodes: Column
    lengths: Column

    @cached_property
    def offers(self) -> Column:
        return np.sort(paired(self.hops.origins, self.nodes))


def reachable(step: Step, run: Run, starts: Column, most: int | None) -> Task[Reached]:
    """Reach each node once, in up to `most` steps. These are the ends that `barred` gives."""
    places, tree_of = numbered(starts)
    canonical, depth = run.store.codes.canonical, 0
    seen = level = paired(np.arange(len(places)), canonical(starts[places]))
    while len(level) and depth != most:
        roots, nodes = unpaired(level)
        hops: Reached = yield step(nodes)
        level = distinct(paired(roots[hops.origins], canonical(hops.ends)))
        level, depth = level[~among(level, seen)], depth + 1
        run.limit.allow_rows(len(seen) + len(level))
        seen = np.sort(joined([seen, level]), kind="stable")
    roots, nodes = unpaired(seen)
    sizes = np.bincount(roots, minlength=len(places))
    origins, rows = run.limit.spread(starts_of(sizes)[tree_of], sizes[tree_of])
    return Reached(origins, Paths(ends := nodes[rows]), ends)


def barred(step: Step, run: Run, starts: Column, most: int | None) -> Task[Reached]:
    """Repeat a step up to `most` times, skipping any node that was on offer earlier on a branch.

    The rows come depth first.
    """
    places, tree_of = numbered(starts)
    roots, canonical = np.arange(len(places)), run.store.codes.canonical
    top = Reached(roots, blank(len(roots)), starts[places])
    levels = [_Level(top, roots, canonical(top.ends), top.tails.lengths)]
    # Each root with each node that any of its branches was offered: few need a closer look.
    seen, count = paired(roots, levels[0].nodes), len(roots)
    while most is None or len(levels) <= most:
        last = levels[-1]
        hops: Reached = yield step(last.hops.ends)
        keys = paired(last.roots[hops.origins], nodes := canonical(hops.ends))
        known = among(keys, seen)
        kept = np.flatnonzero(~_are_barred(levels, hops.origins, nodes, known))
        if not len(kept):
            break
        run.limit.allow_rows(count := count + len(kept))
        # A stable sort merges the old run with the new keys, which are nearly in order.
        seen = np.sort(joined([seen, keys[~known]]), kind="stable")
        hops = hops if len(kept) == len(hops) else hops.take(kept)
        lengths = last.lengths[hops.origins] + hops.tails.lengths
        levels.append(_Level(hops, last.roots[hops.origins], nodes[kept], lengths))
    order, sizes = _depth_first(levels)
    origins, places = run.limit.spread(starts_of(sizes)[tree_of], sizes[tree_of])
    ends = joined([level.hops.ends for level in levels])
    return Reached(origins, _forest(levels, ends).take(rows := order[places]), ends[rows])


def _are_barred(levels: list[_Level], branches: Column, nodes: Column, known: Mask) -> Mask:
    found = np.zeros(len(nodes), np.bool_)
    rows = np.flatnonzero(known)
    branches = branches[rows]
    for level in reversed(levels):
        if not len(rows):
            break
        branches = level.hops.origins[branches]
        offered = among(paired(branches, nodes[rows]), level.offers)
        found[rows[offered]] = True
        rows, branches = rows[~offered], branches[~offered]
    return found


def _depth_first(levels: list[_Level]) -> tuple[Column, Column]:
    """Return the branches of all levels in depth-first order, and how many each root has."""
    sizes = [np.ones(len(level.roots), np.int64) for level in levels]
    for depth in range(len(levels) - 1, 0, -1):
        np.add.at(sizes[depth - 1], levels[depth].hops.origins, sizes[depth])
    places = [starts_of(sizes[0])]
    for level, size in zip(levels[1:], sizes[1:], strict=True):
        parents, before = level.hops.origins, starts_of(size)
        before_siblings = np.maximum.accumulate(np.where(firsts(parents), before, 0))
        places.append(places[-1][parents] + 1 + before - before_siblings)
    order = np.empty(sum(map(len, places)), np.int64)
    order[joined(places)] = np.arange(len(order))
    return order, sizes[0]


def _forest(levels: list[_Level], ends: Column) -> Forest:
    links, start = [np.full(len(levels[0].roots), -1)], 0
    for level in levels[1:]:
        links.append(level.hops.origins + start)
        start += len(links[-2])
    tails = stacked([level.hops.tails for level in levels])
    return Forest(joined(links), tails, ends, joined([level.lengths for level in levels]))


def until_recurring(
    step: Step, run: Run, starts: Column, least: int, most: int | None
) -> Task[Reached]:
    """Repeat a step as the paper does: a path on which a node recurs is kept, and not extended."""
    level = Reached(np.arange(len(starts)), blank(len(starts)), starts)
    found, depth, count = [level] if least == 0 else [], 0, 0
    while len(level) and depth != most:
        level, depth = level.then((yield step(level.ends))), depth + 1
        run.limit.allow_rows(count := count + len(level))
        if depth >= least:
            found.append(level)
        flat = level.tails.flat(run.limit)
        rows = flat.rows()
        times = np.bincount(rows[flat.values == level.ends[rows]], minlength=len(level))
        times += starts[level.origins] == level.ends
        level = Reached(level.origins, flat, level.ends).where((times < 2) & (flat.lengths > 0))
    return merged(found)
