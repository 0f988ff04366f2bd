"""Paths: a generator, and the steps that extend, bind, filter and project its rows."""

from abc import ABC, abstractmethod
from contextlib import suppress
from functools import reduce

import numpy as np
from attrs import define, evolve, field

from hoot import HootError
from hoot.plugin import Column
from wquery_bridge.language.constructs import binary_operators, generators, lookups
from wquery_bridge.language.constructs.relations import Hop, sources
from wquery_bridge.language.data.datasets import Rows
from wquery_bridge.language.data.limits import JoinTooLargeError
from wquery_bridge.language.data.paths import Extended, Flat, Paths, stacked
from wquery_bridge.language.parts import Part, Tag, Unsayable
from wquery_bridge.language.query_text import Spot
from wquery_bridge.language.runtime import Condition, Frame, Node, Relation, Scope, Shape
from wquery_bridge.language.tasks import Task
from wquery_bridge.language.values import ANY, Kinds

# No variable that a user writes can start so.
_MARK = "$_ "


@define
class Pattern:
    """A list of variables."""

    at: Spot
    names: list[str]

    def check(self, shape: Shape) -> Shape:
        named = [name for name in self.names if name[1:] != "_"]
        if sum(name[0] == "@" for name in self.names) > 1:
            raise self.at.error("a list of variables may have only one tuple variable")
        if twice := next((name for name in named if named.count(name) > 1), None):
            raise self.at.error(f"{twice} stands twice in one list of variables")
        kinds = {name: shape.kinds if name == self.names[-1] else ANY for name in named}
        return Shape(shape.kinds, {**shape.variables, **kinds})

    def describe(self, part: Part) -> None:
        if len(self.names) > 1 or self.names[0][0] == "@":
            raise Unsayable
        if self.names != ["$_"]:
            part.bind(self.names[0])
        part.label += "" if self.names[0].startswith(_MARK) else self.names[0]

    def bound(self, span: Paths, frame: Frame, starts: Column | None = None) -> dict[str, Paths]:
        """Bind within each span. Where that is empty, step variables see the node in `starts`."""
        middle = next((i for i, name in enumerate(self.names) if name[0] == "@"), -1)
        after = len(self.names) - middle - 1
        steps = span
        if starts is not None and not span.lengths.all():
            rows = np.arange(len(span))
            steps = stacked([span, Paths(starts)]).take(rows + len(span) * (span.lengths == 0))
        if len(self.names) > 1:
            steps = steps.flat(frame.limit)
        found: dict[str, Paths] = {}
        for index, name in enumerate(self.names):
            if name[1:] == "_":
                continue
            if index == middle:
                found[name] = span.flat(frame.limit).cut(middle, after)
            else:
                place = index if index < middle else index - len(self.names)
                found[name] = self._one(name, steps, place)
        return found

    def _one(self, name: str, span: Paths, place: int) -> Paths:
        if (span.lengths < (place + 1 if place >= 0 else -place)).any():
            raise self.at.error(f"{name} cannot be bound: a row has too few values for it")
        if not isinstance(span, Flat) or place == -1:
            return Paths(span.ends)
        return Paths(span.values[span.starts + place + (span.lengths if place < 0 else 0)])


class Step(ABC):
    @abstractmethod
    def check(self, scope: Scope, shape: Shape) -> Task[Shape]: ...

    @abstractmethod
    def apply(self, frame: Frame, rows: Rows) -> Task[Rows]: ...

    def describe(self, part: Part) -> None:
        raise Unsayable


@define
class Follow(Step):
    """`.R`, from the end of each row or from the variable `origin`."""

    at: Spot
    relation: Relation
    pattern: Pattern | None = None
    origin: str | None = None
    as_set: bool = False

    def check(self, scope: Scope, shape: Shape) -> Task[Shape]:
        if self.origin and self.origin not in shape.variables:
            raise self.at.error("the dots reach back past a projection")
        kinds = shape.variables[self.origin] if self.origin else shape.kinds
        shape = Shape((yield self.relation.targets(scope, kinds or ANY, True)), shape.variables)
        return self.pattern.check(shape) if self.pattern else shape

    def apply(self, frame: Frame, rows: Rows) -> Task[Rows]:
        starts = rows.bindings[self.origin].ends if self.origin else rows.ends
        try:
            found = yield self.relation.follow(frame.run, starts, self.as_set)
        except HootError as error:
            raise self.at.placed(error) from None
        owners = rows.owners[found.owners]
        if self.as_set:
            return Rows(owners, Paths(found.ends))
        bindings = {name: paths.take(found.owners) for name, paths in rows.bindings.items()}
        if self.pattern:
            bindings |= self.pattern.bound(found.paths, frame, found.ends)
        return Rows(owners, Extended(rows.paths, found.owners, found.paths), bindings)

    def describe(self, part: Part) -> None:
        start = part.variable(self.origin) if self.origin else part.end
        part.end = self.relation.describe(part, start, part.fresh())
        part.label += f".{self.relation}"
        if self.pattern:
            self.pattern.describe(part)


@define
class Bind(Step):
    pattern: Pattern

    def check(self, scope: Scope, shape: Shape) -> Task[Shape]:
        yield from ()
        return self.pattern.check(shape)

    def apply(self, frame: Frame, rows: Rows) -> Task[Rows]:
        yield from ()
        bindings = {**rows.bindings, **self.pattern.bound(rows.paths, frame)}
        return Rows(rows.owners, rows.paths, bindings)

    def describe(self, part: Part) -> None:
        self.pattern.describe(part)


@define
class Filter(Step):
    at: Spot
    condition: Condition

    def check(self, scope: Scope, shape: Shape) -> Task[Shape]:
        yield self.condition.checked(scope.focused(shape))
        return shape

    def apply(self, frame: Frame, rows: Rows) -> Task[Rows]:
        return rows.where((yield self.condition.holds(frame.focused(rows))))

    def describe(self, part: Part) -> None:
        before = part.end, part.names, part.is_listed, part.label + "[...]"
        part.names, part.is_listed = {**part.names, "#": part.end}, False
        self.condition.require(part)
        part.end, part.names, part.is_listed, part.label = before


@define
class FollowOrMatch(Step):
    """`.(name)`, which is a node step where no relation of that name fits."""

    follow: Follow
    match: Filter
    _steps: list[Step] = field(init=False)

    def check(self, scope: Scope, shape: Shape) -> Task[Shape]:
        self._steps = [self.follow]
        if not (yield self.follow.relation.targets(scope, shape.kinds or ANY, False)):
            self._steps = [self.match, *map(Bind, filter(None, [self.follow.pattern]))]
        for step in self._steps:
            shape = yield from step.check(scope, shape)
        return shape

    def apply(self, frame: Frame, rows: Rows) -> Task[Rows]:
        for step in self._steps:
            rows = yield from step.apply(frame, rows)
        return rows

    def describe(self, part: Part) -> None:
        for step in self._steps:
            step.describe(part)


@define
class Projection(Step):
    at: Spot
    inner: Node

    def check(self, scope: Scope, shape: Shape) -> Task[Shape]:
        return (yield self.inner.checked(scope.focused(shape)))

    def apply(self, frame: Frame, rows: Rows) -> Task[Rows]:
        return (yield self.inner.rows(frame.focused(rows))).given_to(rows.owners)


@define(eq=False, repr=False)
class Path(Node):
    head: Node
    steps: list[Step]
    _ends_only: bool = field(init=False, default=False)
    _is_set: bool = field(init=False, default=False)
    _is_ordered: bool = field(init=False, default=True)

    def check(self, scope: Scope) -> Task[Shape]:
        shape = yield self.head.checked(scope)
        for step in self.steps:
            shape = yield from step.check(scope, shape)
            if not isinstance(step, Filter | Bind):
                self._ends_only = scope.dialect == "guide" and not isinstance(step, Projection)
        return shape

    def as_set(self) -> None:
        self._is_set = True
        for step in reversed(self.steps):
            if not isinstance(step, Follow) or step.pattern or step.origin:
                return
            step.as_set = True
        self.head.as_set()

    def as_bag(self) -> None:
        if not self.effects:
            self._is_ordered = False
            self.head.as_bag()

    def describe(self, part: Part) -> Tag:
        part.spend()
        names, is_exact, part.is_exact = part.names, part.is_exact, True
        part.end = self.head.describe(part)
        for step in self.steps:
            step.describe(part)
            if not part.is_exact:
                raise Unsayable
        part.names, part.is_exact = names, is_exact
        return evolve(part.end, is_one=False)

    def run(self, frame: Frame) -> Task[Rows]:
        """Give the core each run of steps that it can take. The step that ends one runs alone."""
        part = frame.part().tried(lambda part: part.start(self.head.generate(part)))
        found = self._answered(part, None, 0)
        rows, done = found or self._onwards(frame, (yield self.head.rows(frame)), 0)
        while done < len(self.steps) and len(rows):
            rows = yield from self.steps[done].apply(frame, rows)
            rows, done = self._onwards(frame, rows, done + 1)
        bindings = {k: paths for k, paths in rows.bindings.items() if not k.startswith(_MARK)}
        return Rows(rows.owners, Paths(rows.ends) if self._ends_only else rows.paths, bindings)

    def _onwards(self, frame: Frame, rows: Rows, done: int) -> tuple[Rows, int]:
        if done == len(self.steps) or not len(rows) or isinstance(self.steps[done], Projection):
            return rows, done
        part = frame.within(rows.owners, rows.bindings).part()
        started = part.tried(lambda part: part.start(part.given(rows.ends)))
        return self._answered(started, rows, done) or (rows, done)

    def _answered(self, part: Part | None, rows: Rows | None, done: int) -> tuple[Rows, int] | None:
        """Run as many steps as can be one expression. Return their rows, and the next step."""
        parts = []
        for step in (*self.steps[done:], None):
            if not part:
                break
            parts.append(part)
            part = part.tried(step.describe) if step and part.is_exact else None
        if not (parts and (whole := parts[-1]).links):
            return None
        with suppress(JoinTooLargeError):
            if self._is_set and whole.is_exact and done + len(parts) > len(self.steps):
                positions, ends = whole.ends()
                owners = positions if rows is None else rows.owners[positions]
                return Rows(owners, Paths(ends)), len(self.steps)
            # The routes of a closure or a union are not in the answer, so the paths end before it.
            *earlier, part = [part for part in parts if part.is_listed and part.is_exact]
            if whole.anchors > part.anchors:
                # What lies further on still chooses the rows that are worth going on from.
                whole.shape, part = part.shape, whole
            # One step from given rows leaves nothing to plan.
            if part.links > (rows is not None and not part.anchors):
                return part.paths(rows, ordered=self._is_ordered), done + len(earlier)
        return None


class PathBuilder:
    """Gathers steps, and turns the guide's selectors and repeated dots into variables."""

    def __init__(self, at: Spot, head: Node) -> None:
        self._at, self._head = at, head
        # The steps that follow the generator, and then those from each relation step on.
        self._stages: list[list[Step]] = [[]]
        self._marked: set[int] = set()
        self._selected: list[str] = []

    def add(self, step: Step) -> None:
        self._stages[-1].append(step)

    def follow(self, step: Follow, dots: int) -> None:
        if dots > len(self._stages):
            raise step.at.error("the dots reach back past the start of the path")
        if dots > 1:
            step.origin = self._mark(len(self._stages) - dots)
        self._stages.append([step])

    def select(self) -> None:
        self._selected.append(self._mark(len(self._stages) - 1))

    def finish(self) -> Node:
        steps = [step for stage in self._stages for step in stage]
        if self._selected:
            chosen: list[Node] = [generators.Variable(self._at, name) for name in self._selected]
            row = reduce(lambda a, b: binary_operators.binary(self._at, ",", a, b), chosen)
            steps.append(Projection(self._at, row))
        return Path(self._at, self._head, steps) if steps else self._head

    def _mark(self, stage: int) -> str:
        name = f"{_MARK}{stage}"
        if stage not in self._marked:
            self._marked.add(stage)
            self._stages[stage].append(Bind(Pattern(self._at, [name])))
        return name


@define(eq=False, repr=False)
class Implicit(Node):
    """A relation expression where a generator should be. A lone name may turn out to be a word."""

    relation: Relation
    meaning: Node = field(init=False)

    def check(self, scope: Scope) -> Task[Shape]:
        self.meaning = yield from self._read(scope)
        return (yield self.meaning.checked(scope))

    def as_set(self) -> None:
        self.meaning.as_set()

    def as_bag(self) -> None:
        self.meaning.as_bag()

    def run(self, frame: Frame) -> Task[Rows]:
        return self.meaning.run(frame)

    def generate(self, part: Part) -> Tag:
        return self.meaning.generate(part)

    def describe(self, part: Part) -> Tag:
        return self.meaning.describe(part)

    def _read(self, scope: Scope) -> Task[Node]:
        at, relation = self.at, self.relation
        name = relation.link.lone_name if isinstance(relation, Hop) else None
        context: Kinds | None = scope.variables["#"][0] if "#" in scope.variables else None
        if name == "_" and scope.dialect == "paper":
            return lookups.Everything(at)
        if name and name != "_" and not (yield from self._is_relation(scope, name, context)):
            return lookups.Word(at, name)
        if context:
            return Path(at, generators.Context(at, 0), [Follow(at, relation)])
        starts: list[Node] = [lookups.Every(at, k) for k in (yield from sources(relation, scope))]
        if not starts:
            raise HootError("this relation starts from no synset, sense or word; give it a start")
        head = reduce(lambda a, b: binary_operators.binary(at, "union", a, b), starts)
        return Path(at, head, [Follow(at, relation)])

    def _is_relation(self, scope: Scope, name: str, context: Kinds | None) -> Task[bool]:
        if context:
            return bool((yield self.relation.targets(scope, context, False)))
        store = scope.store
        return bool(store.named(name) or store.aliased(name) or name in scope.program.definitions)
