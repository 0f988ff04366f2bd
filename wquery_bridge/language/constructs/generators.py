"""Generators that need no wordnet: constants and variables."""

import numpy as np
from attrs import define

from hoot import HootError
from wquery_bridge.language.data.datasets import Rows
from wquery_bridge.language.data.paths import EMPTY, NOTHING, Paths, starts_of
from wquery_bridge.language.parts import Part, Tag, Unsayable
from wquery_bridge.language.runtime import Frame, Leaf, Node, Scope, Shape
from wquery_bridge.language.tasks import Task
from wquery_bridge.language.values import ANY, KIND_OF_TYPE, Kind


@define(eq=False)
class Constant(Leaf):
    value: bool | str | int | float

    def shape(self, scope: Scope) -> Shape:
        return Shape.of(KIND_OF_TYPE[type(self.value)])

    def paths(self, frame: Frame) -> Paths:
        return Paths(frame.values.encode([self.value]))

    def describe(self, part: Part) -> Tag:
        return part.constant(self.value)


@define(eq=False)
class Range(Leaf):
    first: int
    last: int

    def shape(self, scope: Scope) -> Shape:
        return Shape.of(Kind.INTEGER)

    def paths(self, frame: Frame) -> Paths:
        frame.limit.allow_rows(self.last - self.first + 1)
        return Paths(frame.values.range(self.first, self.last))


@define(eq=False)
class Nothing(Leaf):
    def shape(self, scope: Scope) -> Shape:
        return Shape(ANY)

    def paths(self, frame: Frame) -> Paths:
        return Paths(EMPTY)


@define(eq=False)
class Variable(Node):
    """`$x` or `@X`."""

    name: str

    def check(self, scope: Scope) -> Task[Shape]:
        yield from ()
        return Shape(scope.use(self.name))

    def run(self, frame: Frame) -> Task[Rows]:
        yield from ()
        paths = bound_paths(frame, self.name)
        if (unbound := paths.ends == NOTHING).any() and paths.lengths[unbound].any():
            raise HootError(f"{self.name} is not bound in every row")
        return Rows(np.arange(frame.size), paths)

    def describe(self, part: Part) -> Tag:
        return part.variable(self.name)


@define(eq=False)
class Context(Node):
    """`#`, or with more of them, the node so many before the end."""

    back: int

    def check(self, scope: Scope) -> Task[Shape]:
        yield from ()
        kinds = scope.use("#")
        return Shape(ANY if self.back else kinds)

    def run(self, frame: Frame) -> Task[Rows]:
        yield from ()
        paths = bound_paths(frame, "#")
        if not self.back:
            return Rows(np.arange(frame.size), paths).last()
        flat = paths.flat(frame.limit)
        nodes = Rows(flat.rows(), Paths(flat.values)).where(
            ~frame.values.are(Kind.ARC, flat.values)
        )
        counts = nodes.counts(frame.size)
        if (counts <= self.back).any():
            raise HootError(f"{'#' * (self.back + 1)} reaches back past the start of the path")
        return nodes.take(starts_of(counts) + counts - 1 - self.back)

    def describe(self, part: Part) -> Tag:
        if self.back:
            raise Unsayable
        return part.variable("#")


@define(eq=False)
class SetVariable(Node):
    name: str

    def check(self, scope: Scope) -> Task[Shape]:
        yield from ()
        scope.permit("set variables")
        return Shape(scope.use(self.name))

    def run(self, frame: Frame) -> Task[Rows]:
        yield from ()
        rows, links = frame.find(self.name)
        assert isinstance(rows, Rows)
        return rows if links is None else rows.copied(links, frame.limit)


def bound_paths(frame: Frame, name: str) -> Paths:
    paths, links = frame.find(name)
    assert isinstance(paths, Paths)
    return paths if links is None else paths.take(links)
