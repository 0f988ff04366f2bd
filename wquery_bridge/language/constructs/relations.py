"""Relation expressions. Each is followed from a whole column of nodes at once.

A repetition is followed a level at a time.
"""

from collections.abc import Callable, Sequence
from functools import cached_property, partial

import numpy as np
from attrs import define, field, frozen

from hoot.plugin import Column, Mask, among, distinct, firsts
from wquery_bridge.language.constructs.arcs import Argument, Link
from wquery_bridge.language.data.code_columns import (
    EMPTY,
    joined,
    numbered,
    paired,
    starts_of,
    unpaired,
)
from wquery_bridge.language.data.paths import Forest, Hops, Paths, blank, stacked
from wquery_bridge.language.data.structure import paper_senses
from wquery_bridge.language.data.tables import Way
from wquery_bridge.language.runtime import Program, Reached, Relation, Run, Scope
from wquery_bridge.language.tasks import Task
from wquery_bridge.language.values import ANY, Kind, Kinds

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


NO_KINDS: Kinds = frozenset()


@define(eq=False, repr=False)
class Hop(Relation):
    """One arc, or the name that an expression was given."""

    link: Link
    _defined: Relation | None = field(init=False, default=None)
    _is_paper: bool = field(init=False, default=False)
    _is_checked: bool = field(init=False, default=False)

    def targets(self, scope: Scope, kinds: Kinds, strict: bool) -> Task[Kinds]:
        yield from self._resolve(scope)
        if self._defined:
            return (yield self._defined.targets(scope, kinds, strict))
        ways = self._ways(scope.program)
        if strict:
            for way in self.link.fitting(scope.store, kinds, ways):
                scope.explain(f".{way.arc}", way.term)
        return frozenset(k for way in ways if way.source_kinds & kinds for k in way.target_kinds)

    def follow(self, run: Run, starts: Column, as_set: bool) -> Task[Reached]:
        if self._defined:
            return (yield self._defined.follow(run, starts, as_set))
        parts, count = [], 0
        for way in self._ways(run):
            origins, ends = way.follow(starts, run.limit)
            if len(ends):
                run.limit.allow_rows(count := count + len(ends))
                parts.append(Reached(origins, Hops(run.store.codes.arc(way.arc), ends), ends))
        return merged(parts)

    def inverted(self, scope: Scope) -> Task[Relation]:
        yield from self._resolve(scope)
        if self._defined:
            return (yield self._defined.inverted(scope))
        return Hop(self.at, self.link.inverted(scope.store))

    @property
    def is_one_arc(self) -> bool:
        return self._defined is None

    def _resolve(self, scope: Scope) -> Task[None]:
        """Fix what the name means, so that a later definition of it cannot make a cycle."""
        if self._is_checked:
            return
        self._is_checked, self._is_paper = True, scope.dialect == "paper"
        source, relation, target = self.link.spelled(scope.store)
        if defined := scope.program.definitions.get(relation.name):
            if (source, target) == (Argument("src"), Argument("dst")):
                self._defined = defined
            elif (target, source) == (Argument("src"), Argument("dst")):
                self._defined = yield defined.inverted(scope)

    def _ways(self, holder: Run | Program) -> list[Way]:
        ways = self.link.ways(holder.store, named_target=self._is_paper)
        if self.link.lone_name == "senses":
            ways += paper_senses(holder.store, words_too=self._is_paper)
        return ways


@define(eq=False, repr=False)
class Group(Relation):
    parts: Sequence[Relation]

    def inverted(self, scope: Scope) -> Task[Relation]:
        parts = []
        for part in self.parts:
            parts.append((yield part.inverted(scope)))
        return type(self)(self.at, parts[::-1] if isinstance(self, Chain) else parts)


@define(eq=False, repr=False)
class Either(Group):
    def targets(self, scope: Scope, kinds: Kinds, strict: bool) -> Task[Kinds]:
        found = NO_KINDS
        for part in self.parts:
            found |= yield part.targets(scope, kinds, strict)
        return found

    def follow(self, run: Run, starts: Column, as_set: bool) -> Task[Reached]:
        parts: list[Reached] = []
        for part in self.parts:
            parts.append((yield part.follow(run, starts, as_set)))
            run.limit.allow_rows(sum(map(len, parts)))
        return merged(parts)


@define(eq=False, repr=False)
class Both(Either):
    """The extensions by the first part, where every other part reaches the same node."""

    def follow(self, run: Run, starts: Column, as_set: bool) -> Task[Reached]:
        found: Reached = yield self.parts[0].follow(run, starts, as_set)
        canonical = run.store.codes.canonical
        for part in self.parts[1:]:
            other = yield part.follow(run, starts, True)
            allowed = np.sort(paired(other.origins, canonical(other.ends)))
            found = found.where(among(paired(found.origins, canonical(found.ends)), allowed))
        return found


@define(eq=False, repr=False)
class Chain(Group):
    def targets(self, scope: Scope, kinds: Kinds, strict: bool) -> Task[Kinds]:
        for part in self.parts:
            kinds = yield part.targets(scope, kinds, strict)
        return kinds

    def follow(self, run: Run, starts: Column, as_set: bool) -> Task[Reached]:
        found: Reached = yield self.parts[0].follow(run, starts, as_set)
        for part in self.parts[1:]:
            found = found.then((yield part.follow(run, found.ends, as_set)), as_set)
        return found


@define(eq=False, repr=False)
class Repeat(Relation):
    inner: Relation
    least: int
    most: int | None
    _is_paper: bool = field(init=False, default=False)
    _reached: dict[tuple[Kinds, int], Kinds] = field(init=False, factory=dict)

    def targets(self, scope: Scope, kinds: Kinds, strict: bool) -> Task[Kinds]:
        self._is_paper = scope.dialect == "paper"
        # Remembered, or nested quantifiers would take exponential time.
        key = kinds, scope.store.schema_version
        if key not in self._reached:
            found = yield self.inner.targets(scope, kinds, False)
            while self.most != 1 and not (more := (yield self._after(scope, found))) <= found:
                found |= more
            self._reached[key] = found
        found = self._reached[key]
        if strict:
            bounds = f"{{{self.least},{'' if self.most is None else self.most}}}"
            scope.explain(bounds, "a join for each level, from each distinct node once:")
            # With nothing reached, it is the first repetition that does not fit.
            again = found if self.most != 1 else NO_KINDS
            yield self.inner.targets(scope.inside({}), kinds | again, True)
        return found | kinds if self.least == 0 else found

    def follow(self, run: Run, starts: Column, as_set: bool) -> Task[Reached]:
        step = partial(self.inner.follow, run, as_set=as_set and not self._is_paper)
        if self._is_paper:
            return (yield until_recurring(step, run, starts, self.least, self.most))
        found = Reached(np.arange(len(starts)), blank(len(starts)), starts)
        for turn in range(self.least):
            run.limit.allow_turns(turn)
            further = yield step(found.ends)
            found = found.then(further, as_set) if turn else further
            if not len(found):
                return found
        if self.most == self.least:
            return found
        levels = None if self.most is None else self.most - self.least
        repeat = reachable if as_set else barred
        further = yield repeat(step, run, found.ends, levels)
        return found.then(further, as_set) if self.least else further

    def inverted(self, scope: Scope) -> Task[Relation]:
        return Repeat(self.at, (yield self.inner.inverted(scope)), self.least, self.most)

    @property
    def closes_cycles(self) -> bool:
        """The paper's repetition may stop early, at a node that recurs within a compound step."""
        return not self._is_paper or (isinstance(self.inner, Hop) and self.inner.is_one_arc)

    def _after(self, scope: Scope, kinds: Kinds) -> Task[Kinds]:
        return self.inner.targets(scope, kinds, False)


def sources(relation: Relation, scope: Scope) -> Task[list[Kind]]:
    """Return the kinds of node from which a relation expression can take its first step."""
    found = []
    for kind in (Kind.SYNSET, Kind.SENSE, Kind.OBJECT, Kind.STRING):
        first = relation
        while isinstance(first, Repeat):
            first = first.inner
        if (yield first.targets(scope, frozenset([kind]), False)):
            found.append(kind)
    if not found:
        yield relation.targets(scope, ANY, True)
    return found
