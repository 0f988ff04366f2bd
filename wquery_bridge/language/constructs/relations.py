"""Relation expressions. Each is followed from a whole column of nodes at once."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from attrs import define, field

from hoot.plugin import Column, among
from wquery_bridge.language.constructs import repetition
from wquery_bridge.language.constructs.arcs import Argument, Link
from wquery_bridge.language.constructs.repetition import merged
from wquery_bridge.language.data.code_columns import paired
from wquery_bridge.language.data.paths import Hops, blank
from wquery_bridge.language.data.structure import paper_senses
from wquery_bridge.language.data.tables import Way
from wquery_bridge.language.runtime import Program, Reached, Relation, Run, Scope
from wquery_bridge.language.tasks import Task
from wquery_bridge.language.values import ANY, Kind, Kinds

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
            return (yield repetition.until_recurring(step, run, starts, self.least, self.most))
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
        repeat = repetition.reachable if as_set else repetition.barred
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
