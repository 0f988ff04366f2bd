"""Relation expressions: what the algebra says of each, and the routes that it gives."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from attrs import define, field

from hoot.plugin import Column, Index, Walk
from wquery_bridge.language.constructs.arcs import Argument, Link
from wquery_bridge.language.data.code_columns import (
    EMPTY,
    joined,
    numbered,
    paired,
    starts_of,
)
from wquery_bridge.language.data.paths import Forest, Hops, Paths, blank, stacked
from wquery_bridge.language.data.store import Store
from wquery_bridge.language.data.structure import paper_senses
from wquery_bridge.language.data.tables import Way
from wquery_bridge.language.parts import Describe, Part, Tag, Unsayable, follow
from wquery_bridge.language.runtime import Reached, Relation, Run, Scope
from wquery_bridge.language.tasks import Task
from wquery_bridge.language.values import ANY, NUMBERS, Kind, Kinds

Step = Callable[[Column], Task[Reached]]


def merged(parts: Sequence[Reached]) -> Reached:
    """Give each node its extensions from the first part, then those from the second, and so on."""
    if len(parts) < 2:
        return parts[0] if parts else Reached(EMPTY, Paths(EMPTY), EMPTY)
    origins, ends = joined([p.origins for p in parts]), joined([p.ends for p in parts])
    return Reached(origins, stacked([p.tails for p in parts]), ends).take(
        origins.argsort(kind="stable")
    )


def walked(step: Step, run: Run, starts: Column, most: int | None, as_set: bool) -> Task[Reached]:
    """Repeat a step up to `most` times, as the core's `Walk` allows. The rows come depth first."""
    codes, (places, tree_of) = run.store.codes, numbered(starts)
    levels = [Reached(places, blank(count := len(places)), starts[places])]
    lengths = [levels[0].tails.lengths]
    walk = Walk(codes.ids(codes.canonical(levels[0].ends)), once=as_set)
    while len(levels[-1]) and len(levels) - 1 != most:
        hops: Reached = yield step(levels[-1].ends)
        taken = walk.extend(hops.origins, codes.ids(codes.canonical(hops.ends)))
        run.limit.allow_rows(count := count + len(taken))
        levels.append(hops := hops if len(taken) == len(hops) else hops.take(taken))
        lengths.append(lengths[-1][hops.origins] + hops.tails.lengths)
    order, sizes = walk.depth_first()
    origins, places = run.limit.spread(starts_of(sizes)[tree_of], sizes[tree_of])
    ends, tails = joined([level.ends for level in levels]), [level.tails for level in levels]
    forest = Forest(walk.parents(), stacked(tails), ends, joined(lengths))
    return Reached(origins, forest.take(rows := order[places]), ends[rows])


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
        ways = self._ways(scope.store)
        if strict:
            self.link.fitting(scope.store, kinds, ways)
        return frozenset(k for way in ways if way.source_kinds & kinds for k in way.target_kinds)

    def follow(self, run: Run, starts: Column, as_set: bool) -> Task[Reached]:
        if self._defined:
            return (yield self._defined.follow(run, starts, as_set))
        parts, count = [], 0
        for way in self._ways(run.store):
            origins, ends = follow(way, starts, run.store, run.trace)
            if len(ends):
                run.limit.allow_rows(count := count + len(ends))
                parts.append(Reached(origins, Hops(run.store.codes.arc(way.arc), ends), ends))
        return merged(parts)

    def inverted(self, scope: Scope) -> Task[Relation]:
        yield from self._resolve(scope)
        if self._defined:
            return (yield self._defined.inverted(scope))
        return Hop(self.at, self.link.inverted(scope.store))

    def branches(self, part: Part, start: Tag) -> list[Describe]:
        part.spend()
        if self._defined:
            return self._defined.branches(part, start)
        kinds = start.kinds | NUMBERS if start.kinds & NUMBERS else start.kinds
        ways = (way for way in self._ways(part.store) if way.source_kinds & kinds)
        return [partial(_hop, way) for way in ways if way.table.term or len(way.table)]

    def describe(self, part: Part, start: Tag, name: str) -> Tag:
        return part.either(self.branches(part, start), start, name)

    def __str__(self) -> str:
        return str(self.link)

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

    def _ways(self, store: Store) -> list[Way]:
        ways = self.link.ways(store, named_target=self._is_paper)
        if self.link.lone_name == "senses":
            ways += paper_senses(store, words_too=self._is_paper)
        return ways


def _hop(way: Way, part: Part, start: Tag, name: str) -> Tag:
    return part.hop(way, start, name)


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

    def branches(self, part: Part, start: Tag) -> list[Describe]:
        part.spend()
        return [branch for inner in self.parts for branch in inner.branches(part, start)]

    def describe(self, part: Part, start: Tag, name: str) -> Tag:
        return part.either(self.branches(part, start), start, name)

    def __str__(self) -> str:
        return "|".join(map(str, self.parts))


@define(eq=False, repr=False)
class Both(Either):
    """The extensions by the first part, where every other part reaches the same node."""

    def follow(self, run: Run, starts: Column, as_set: bool) -> Task[Reached]:
        found: Reached = yield self.parts[0].follow(run, starts, as_set)
        canonical = run.store.codes.canonical
        for part in self.parts[1:]:
            other = yield part.follow(run, starts, True)
            allowed = Index(paired(other.origins, canonical(other.ends)))
            found = found.where(allowed.counts(paired(found.origins, canonical(found.ends))) > 0)
        return found

    def branches(self, part: Part, start: Tag) -> list[Describe]:
        raise Unsayable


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

    def branches(self, part: Part, start: Tag) -> list[Describe]:
        part.spend()
        return self.parts[0].branches(part, start) if len(self.parts) == 1 else [self.describe]

    def describe(self, part: Part, start: Tag, name: str) -> Tag:
        part.spend()
        for inner in self.parts[:-1]:
            start = inner.describe(part, start, part.fresh())
        return self.parts[-1].describe(part, start, name)

    def __str__(self) -> str:
        return f"({'.'.join(map(str, self.parts))})"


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
            # With nothing reached, it is the first repetition that does not fit.
            again = found if self.most != 1 else NO_KINDS
            yield self.inner.targets(scope, kinds | again, True)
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
        further = yield walked(step, run, found.ends, levels, as_set)
        return found.then(further, as_set) if self.least else further

    def inverted(self, scope: Scope) -> Task[Relation]:
        return Repeat(self.at, (yield self.inner.inverted(scope)), self.least, self.most)

    def describe(self, part: Part, start: Tag, name: str) -> Tag:
        inner, least = self.inner, self.least
        # The paper's repetition stops at a node that recurs, even within a compound step.
        is_plain = not self._is_paper or (least < 2 and _is_one_arc(inner))
        if not is_plain or self.most not in (None, least) or self.most == 0:
            raise Unsayable
        for _ in range(least - 1):
            start = inner.describe(part, start, part.fresh())
        if self.most:
            return inner.describe(part, start, name)
        branches = inner.branches(part, Tag(start.name, ANY))
        return part.either(branches, start, name, "+" if least else "*")

    def __str__(self) -> str:
        bounds = f"{{{self.least}}}" if self.most == self.least else f"{{{self.least},}}"
        return f"{self.inner}{ {'{0,}': '*', '{1,}': '+'}.get(bounds, bounds) }"

    def _after(self, scope: Scope, kinds: Kinds) -> Task[Kinds]:
        return self.inner.targets(scope, kinds, False)


def _is_one_arc(relation: Relation) -> bool:
    if isinstance(relation, Either | Chain):
        is_one = isinstance(relation, Either) or len(relation.parts) == 1
        return is_one and all(
            isinstance(p, Hop | Either) and _is_one_arc(p) for p in relation.parts
        )
    return isinstance(relation, Hop) and relation.is_one_arc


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
