"""Expressions and conditions, and how one runs for all the rows of a frame."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from attrs import define, evolve, field

from hoot import HootError
from hoot.plugin import Column, Mask, firsts
from wquery_bridge.data.paths import Paths
from wquery_bridge.data.rows import NO_ROWS, Collector, Rows
from wquery_bridge.language.frames import Frame
from wquery_bridge.language.scopes import Scope, Shape, Usage
from wquery_bridge.source import Spot
from wquery_bridge.tasks import Task

T = TypeVar("T")


@define(eq=False, repr=False)
class Construct(ABC):
    """A part of a query. `uses` names the variables from outside it that it reads."""

    at: Spot
    uses: frozenset[str] = field(init=False, default=frozenset())
    varies: bool = field(init=False, default=False)
    effects: bool = field(init=False, default=False)

    def checked(self, scope: Scope) -> Task[Shape]:
        """Raise the errors that need no data, and return the static type."""
        usage = Usage()
        shape = yield from self.placing(self.check(evolve(scope, usage=usage)))
        usage.variables = {used for used in usage.variables if used[1] <= scope.level}
        self.uses = frozenset(name for name, _ in usage.variables)
        self.varies, self.effects = usage.varies, usage.effects
        scope.usage.include(usage)
        return shape

    @abstractmethod
    def check(self, scope: Scope) -> Task[Shape]: ...

    def placing(self, task: Task[T]) -> Task[T]:
        try:
            return (yield from task)
        except HootError as error:
            raise self.at.placed(error) from None

    def _narrowed(self, frame: Frame) -> tuple[Frame, Column | None]:
        """Keep one of the rows that agree on all that this reads, and say which stands for each."""
        if frame.size == 1 or self.varies or self.effects:
            return frame, None
        links = frame.supplier(self.uses)[1]
        if links is None or (marks := firsts(links)).all():
            return frame, None
        return frame.only(np.flatnonzero(marks)), marks.cumsum() - 1


@define(eq=False, repr=False)
class Node(Construct):
    """An expression or a statement, which gives a dataset for each row of a frame."""

    @abstractmethod
    def run(self, frame: Frame) -> Task[Rows]: ...

    def as_set(self) -> None:
        """Learn that only the set of ends will be looked at."""

    def as_bag(self) -> None:
        """Learn that the order of the rows will not matter."""

    def rows(self, frame: Frame) -> Task[Rows]:
        rows, links = yield from self.shared_rows(frame)
        if links is None:
            return rows
        try:
            return rows.copied(links, frame.limit)
        except HootError as error:
            raise self.at.placed(error) from None

    def shared_rows(self, frame: Frame) -> Task[tuple[Rows, Column | None]]:
        """Return datasets and, where rows of the frame share them, the owner for each row."""
        if not frame.size:
            return NO_ROWS, None
        frame, links = self._narrowed(frame)
        task = row_by_row(self.run, frame) if self.effects and frame.size > 1 else self.run(frame)
        return (yield from self.placing(task)), links


@define(eq=False, repr=False)
class Leaf(Node):
    """An expression with no other inside it."""

    @abstractmethod
    def shape(self, scope: Scope) -> Shape: ...

    @abstractmethod
    def paths(self, frame: Frame) -> Paths:
        """Return the dataset, which is the same for every row."""

    def check(self, scope: Scope) -> Task[Shape]:
        yield from ()
        return self.shape(scope)

    def run(self, frame: Frame) -> Task[Rows]:
        yield from ()
        rows = Rows.alone(self.paths(frame))
        return rows.copied(np.zeros(frame.size, np.int64), frame.limit) if frame.size > 1 else rows


@define(eq=False, repr=False)
class Condition(Construct):
    @abstractmethod
    def test(self, frame: Frame) -> Task[Mask]: ...

    def holds(self, frame: Frame) -> Task[Mask]:
        """Mark the rows of the frame for which the condition holds."""
        if not frame.size:
            return np.zeros(0, np.bool_)
        if self.effects:
            marks = []
            for single in frame.singly():
                marks.append((yield self.placing(self.test(single))))
            return np.concatenate(marks)
        frame, links = self._narrowed(frame)
        found = yield from self.placing(self.test(frame))
        return found if links is None else found[links]


def row_by_row(run: Callable[[Frame], Task[Any]], frame: Frame) -> Task[Rows]:
    found = Collector(frame.limit)
    for single in frame.singly():
        found.add((yield run(single)).given_to(single.links))
    return found.rows()
