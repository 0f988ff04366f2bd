"""Relation expressions: what the algebra says of each, and the routes that it gives."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import chain, repeat
from typing import Final

import numpy as np
from attrs import define, field

from hoot.plugin import Column, Index, limiting_rows, routes
from wquery_bridge.language.constructs.arcs import Argument, Link
from wquery_bridge.language.data.datasets import Rows, appended
from wquery_bridge.language.data.limits import Limit
from wquery_bridge.language.data.paths import Extended, Hops, Paths, Routes
from wquery_bridge.language.data.store import Store
from wquery_bridge.language.data.structure import paper_senses
from wquery_bridge.language.data.tables import Way
from wquery_bridge.language.parts import Describe, Part, Tag, Unsayable, follow
from wquery_bridge.language.runtime import Relation, Run, Scope
from wquery_bridge.language.tasks import Task, finish
from wquery_bridge.language.values import ANY, NUMBERS, Kind, Kinds

Step = Callable[[Column], Rows]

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

    def follow(self, run: Run, starts: Column, as_set: bool) -> Task[Rows]:
        if self._defined:
            return (yield self._defined.follow(run, starts, as_set))
        parts, count, store = [], 0, run.store
        for way in self._ways_from(store, store.values.kinds(starts)):
            origins, ends = follow(way, starts, store, run.trace)
            store.limit.allow_rows(count := count + len(ends))
            parts.append(Rows(origins, Hops(store.values.arc(way.arc), ends)))
        return appended(parts, store.limit)

    def inverted(self, scope: Scope) -> Task[Relation]:
        yield from self._resolve(scope)
        if self._defined:
            return (yield self._defined.inverted(scope))
        return Hop(self.at, self.link.inverted(scope.store))

    def branches(self, part: Part, start: Tag) -> list[Describe]:
        part.spend()
        if self._defined:
            return self._defined.branches(part, start)
        return [partial(_hop, way) for way in self._ways_from(part.store, start.kinds)]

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

    def _ways_from(self, store: Store, kinds: Kinds) -> list[Way]:
        """Return the ways that may have links from some kinds of value."""
        if (key := (*self.link.parts, self._is_paper, kinds)) not in store.memory:
            kinds = kinds | NUMBERS if kinds & NUMBERS else kinds
            ways = (way for way in self._ways(store) if way.source_kinds & kinds)
            store.memory[key] = [way for way in ways if way.table.term or len(way.table)]
        return store.memory[key]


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

    def follow(self, run: Run, starts: Column, as_set: bool) -> Task[Rows]:
        parts: list[Rows] = []
        for part in self.parts:
            parts.append((yield part.follow(run, starts, as_set)))
            run.store.limit.allow_rows(sum(map(len, parts)))
        return appended(parts, run.store.limit)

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

    def follow(self, run: Run, starts: Column, as_set: bool) -> Task[Rows]:
        found: Rows = yield self.parts[0].follow(run, starts, as_set)
        canonical = run.store.values.canonical
        for part in self.parts[1:]:
            other = yield part.follow(run, starts, True)
            allowed = Index(other.owners, canonical(other.ends))
            found = found.where(allowed.counts(found.owners, canonical(found.ends)) > 0)
        return found

    def branches(self, part: Part, start: Tag) -> list[Describe]:
        raise Unsayable


def _in_turn(parts: Iterable[Relation], run: Run, starts: Column, as_set: bool) -> Task[Rows]:
    found = Rows.each(starts)
    for turn, part in enumerate(parts):
        run.store.limit.allow_turns(turn)
        further = yield part.follow(run, found.ends, as_set)
        if turn and not as_set:
            further = Rows(further.owners, Extended(found.paths, further.owners, further.paths))
        if not len(found := further.given_to(found.owners)):
            break
    return found


@define(eq=False, repr=False)
class Chain(Group):
    def targets(self, scope: Scope, kinds: Kinds, strict: bool) -> Task[Kinds]:
        for part in self.parts:
            kinds = yield part.targets(scope, kinds, strict)
        return kinds

    def follow(self, run: Run, starts: Column, as_set: bool) -> Task[Rows]:
        return _in_turn(self.parts, run, starts, as_set)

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

    def follow(self, run: Run, starts: Column, as_set: bool) -> Task[Rows]:
        if self._is_paper or not self.least:
            return self._routes(run, starts, as_set and not self._is_paper)
        more = None if self.most is None else self.most - self.least
        rest = [] if more == 0 else [Repeat(self.at, self.inner, 0, more)]
        return (yield _in_turn(chain(repeat(self.inner, self.least), rest), run, starts, as_set))

    def _routes(self, run: Run, starts: Column, as_set: bool) -> Rows:
        """Have the core repeat the step. In the paper, the shorter routes come first."""
        store, levels = run.store, list[Paths]()
        key: Callable[[Column], Column] = np.asarray if self._is_paper else store.values.canonical

        def once(nodes: Column) -> Rows:
            return finish(self.inner.follow(run, nodes, as_set))

        step = _until_recurring(once, store.limit) if self._is_paper else once

        def links(nodes: Column) -> tuple[Column, Column]:
            # A step counts its own rows, and reading a whole relation for it does not count.
            with limiting_rows(lambda count: None):
                levels.append((hops := step(nodes)).paths)
            return hops.owners, key(hops.ends)

        skipping: Final = "nothing" if self._is_paper else "reached" if as_set else "offered"
        try:
            with limiting_rows(store.limit.allow_rows):
                origins, lasts, before = routes(key(starts), links, self.most, skipping=skipping)
        except RecursionError:
            raise self.at.error("the quantifiers are nested too deeply") from None
        if self._is_paper:
            rows = Index(origins, lasts).order
            if self.least:
                rows = rows[lasts[rows] >= sum(map(len, levels[: self.least - 1]))]
            origins, lasts = origins[rows], lasts[rows]
        return Rows(origins, Routes(starts[origins], levels, lasts, before))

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


def _until_recurring(step: Step, limit: Limit) -> Step:
    """Make the paper's step, which does not go on from a node that its path had passed before."""
    paths: Paths | None = None

    def guarded(nodes: Column) -> Rows:
        nonlocal paths
        flat = (Paths(nodes) if paths is None else paths).flat(limit)
        rows = flat.rows()
        times = np.bincount(rows[flat.values == nodes[rows]], minlength=len(nodes))
        going = np.flatnonzero((times < 2) & ((flat.lengths > 1) | (paths is None)))
        hops = step(nodes[going]).given_to(going)
        paths = Extended(flat, hops.owners, hops.paths)
        return hops

    return guarded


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
