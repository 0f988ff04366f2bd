"""Statements. Those without effects run for all the rows of a frame at once, as joins."""

from collections import ChainMap

import numpy as np
from attrs import define, field

from hoot import HootError
from hoot.plugin import Mask
from wquery_bridge.language.data.datasets import NO_ROWS, Collector, Rows, appended, compact
from wquery_bridge.language.data.paths import Paths
from wquery_bridge.language.functions.library import is_built_in
from wquery_bridge.language.runtime import SILENT, Frame, Node, Program, Relation, Scope, Shape
from wquery_bridge.language.tasks import Task
from wquery_bridge.language.values import ANY, Kind


@define(eq=False, repr=False)
class Statement(Node):
    def checked(self, scope: Scope) -> Task[Shape]:
        if refusal := scope.program.forbidden.get("statements"):
            raise self.at.error(refusal)
        return super().checked(scope)


@define(eq=False, repr=False)
class Emit(Statement):
    inner: Node

    def check(self, scope: Scope) -> Task[Shape]:
        return (yield self.inner.checked(scope))

    def run(self, frame: Frame) -> Task[Rows]:
        return (yield self.inner.rows(frame))


@define(eq=False, repr=False)
class Block(Statement):
    body: list[Node]

    def check(self, scope: Scope) -> Task[Shape]:
        shape, scope = SILENT, scope.block()
        for statement in self.body:
            shape |= yield statement.checked(scope)
        return shape

    def run(self, frame: Frame) -> Task[Rows]:
        parts, frame = [], frame.block()
        for statement in self.body:
            parts.append((yield statement.rows(frame)))
        return appended(parts, frame.limit)


@define(eq=False, repr=False)
class From(Statement):
    source: Node
    body: Node

    def check(self, scope: Scope) -> Task[Shape]:
        shape = yield self.source.checked(scope)
        scope.before_loop()
        return (yield self.body.checked(scope.inside(shape.variables)))

    def run(self, frame: Frame) -> Task[Rows]:
        rows = yield self.source.rows(frame)
        emitted = yield self.body.rows(frame.within(rows.owners, rows.bindings))
        return emitted.given_to(rows.owners)


@define(eq=False, repr=False)
class Conditional(Statement):
    test: Node
    body: Node
    _is_guide: bool = field(init=False, default=False)

    def check(self, scope: Scope) -> Task[Shape]:
        self._is_guide = scope.dialect == "guide"
        yield self.test.checked(scope)
        return (yield self.body.checked(scope))

    def are_true(self, frame: Frame) -> Task[Mask]:
        rows, links = yield self.test.shared_rows(frame)
        counts = rows.counts(frame.size)
        if self._is_guide:
            flat = rows.paths.flat(frame.limit)
            owners, values = rows.owners[flat.rows()], flat.values
            odd, false = (
                owners[~frame.values.are(Kind.BOOLEAN, values)],
                owners[values == frame.values.false],
            )
        else:
            odd, false = (
                rows.owners[rows.paths.lengths != 1],
                rows.owners[rows.ends == frame.values.false],
            )
        found = counts > 0
        found[false] = (counts[false] > 1) & self._is_guide
        found[odd] = True
        return found if links is None else found[links]


@define(eq=False, repr=False)
class If(Conditional):
    otherwise: Node

    def check(self, scope: Scope) -> Task[Shape]:
        return (yield from super().check(scope)) | (yield self.otherwise.checked(scope))

    def run(self, frame: Frame) -> Task[Rows]:
        marks = yield from self.are_true(frame)
        parts = []
        for body, chosen in ((self.body, marks), (self.otherwise, ~marks)):
            if len(rows := np.flatnonzero(chosen)):
                parts.append((yield body.rows(frame.only(rows))).given_to(rows))
        return appended(parts, frame.limit)


@define(eq=False, repr=False)
class While(Conditional):
    def check(self, scope: Scope) -> Task[Shape]:
        scope.before_loop()
        scope.usage.effects = True
        return super().check(scope)

    def run(self, frame: Frame) -> Task[Rows]:
        emitted, turns = Collector(frame.limit), 0
        while (yield from self.are_true(frame))[0]:
            frame.limit.allow_turns(turns := turns + 1)
            emitted.add((yield self.body.rows(frame)))
        return emitted.rows()


@define(eq=False, repr=False)
class Assign(Statement):
    """`%x, %y := E`."""

    names: list[str]
    source: Node

    def check(self, scope: Scope) -> Task[Shape]:
        kinds = (yield self.source.checked(scope)).kinds or ANY
        if twice := next((name for name in self.names if self.names.count(name) > 1), None):
            raise HootError(f"{twice} stands twice in one list of variables")
        for name in self.names:
            scope.assign(name, kinds if name == self.names[-1] else ANY)
        return SILENT

    def run(self, frame: Frame) -> Task[Rows]:
        rows = compact((yield self.source.rows(frame)).unbound(), frame.limit)
        if len(self.names) > 1:
            flat = rows.paths.flat(frame.limit)
            for place, name in enumerate(self.names[:-1]):
                values = flat.values[flat.starts[flat.lengths > place] + place]
                frame.assign(name, Rows.alone(Paths(values)))
            rest = flat.cut(len(self.names) - 1, 0)
            rows = Rows.alone(rest).where(rest.lengths > 0)
        frame.assign(self.names[-1], rows)
        return NO_ROWS


@define(eq=False, repr=False)
class Let(Statement):
    """The guide's `$a, $b = E`, which hides outer variables until the end of its block."""

    names: list[str]
    source: Node

    def check(self, scope: Scope) -> Task[Shape]:
        kinds = (yield self.source.checked(scope)).kinds or ANY
        for name in self.names:
            scope.assign(name, kinds if name == self.names[-1] else ANY, hide=True)
        return SILENT

    def run(self, frame: Frame) -> Task[Rows]:
        flat = (yield self.source.rows(frame)).paths.flat(frame.limit)
        if len(flat) != 1 or len(flat.values) < len(self.names):
            raise HootError(f"= needs exactly one row, with a value for {', '.join(self.names)}")
        # As in any list of variables, these take the last positions.
        for name, id in zip(self.names, flat.values[-len(self.names) :], strict=True):
            frame.assign(name, Paths(np.array([id])), hide=True)
        return NO_ROWS


@define(eq=False, repr=False)
class DefineFunction(Statement):
    name: str
    body: Node

    def check(self, scope: Scope) -> Task[Shape]:
        if is_built_in(self.name):
            raise HootError(f"{self.name} is built in, and cannot be defined again")
        scope.usage.effects = True
        # Until the body is checked, a call from within it must allow for anything.
        scope.program.functions[self.name], self.body.varies = self.body, True
        yield self.body.checked(function_scope(scope.program))
        return SILENT

    def run(self, frame: Frame) -> Task[Rows]:
        yield from ()
        frame.run.functions[self.name] = self.body
        return NO_ROWS


def function_scope(program: Program) -> Scope:
    return Scope(program, ChainMap({"%A": (ANY, 0)}))


@define(eq=False, repr=False)
class DefineRelation(Statement):
    """The guide's `name = relation expression`."""

    name: str
    relation: Relation

    def check(self, scope: Scope) -> Task[Shape]:
        yield self.relation.targets(scope, ANY, True)
        scope.usage.effects = True
        scope.program.definitions[self.name] = self.relation
        return SILENT

    def run(self, frame: Frame) -> Task[Rows]:
        yield from ()
        frame.run.definitions[self.name] = self.relation
        return NO_ROWS
