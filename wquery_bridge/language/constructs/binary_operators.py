"""Multipath operators and arithmetic."""

import operator
from collections.abc import Callable
from typing import Any

from attrs import define

from hoot import HootError
from hoot.plugin import Column, Index
from wquery_bridge.language.data import row_order
from wquery_bridge.language.data.datasets import Rows, appended
from wquery_bridge.language.data.paths import Extended, Paths
from wquery_bridge.language.java import as_float, divide, remainder, truncated
from wquery_bridge.language.query_text import Spot
from wquery_bridge.language.runtime import Frame, Node, Scope, Shape
from wquery_bridge.language.tasks import Task
from wquery_bridge.language.values import NUMBERS, Kind, Kinds, kind_names, shown

_ARITHMETIC: dict[str, Callable[[Any, Any], int | float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": divide,
    "div": truncated,
    "mod": remainder,
    "%": remainder,
}


def binary(at: Spot, symbol: str, left: Node, right: Node) -> Node:
    if symbol in _ARITHMETIC:
        return Arithmetic(at, left, right, symbol)
    return _MULTIPATH[symbol](at, left, right)


@define(eq=False, repr=False)
class Binary(Node):
    left: Node
    right: Node

    def shapes(self, scope: Scope) -> Task[tuple[Shape, Shape]]:
        return (yield self.left.checked(scope)), (yield self.right.checked(scope))

    def pairs(self, frame: Frame) -> Task[tuple[Rows, Column, Rows, Column]]:
        """Return both operands, each with its row in every pair. The left varies slowest."""
        left = yield self.left.rows(frame)
        right, links = yield self.right.shared_rows(frame)
        ours, theirs = right.of(left.owners if links is None else links[left.owners], frame.limit)
        return left, ours, right, theirs


@define(eq=False, repr=False)
class Product(Binary):
    def check(self, scope: Scope) -> Task[Shape]:
        left, right = yield from self.shapes(scope)
        return Shape(right.kinds, {**left.variables, **right.variables})

    def run(self, frame: Frame) -> Task[Rows]:
        left, ours, right, theirs = yield from self.pairs(frame)
        tails = right.take(theirs)
        bindings = {name: paths.take(ours) for name, paths in left.bindings.items()}
        paths = Extended(left.paths, ours, tails.paths)
        frame.limit.allow_values(int(paths.lengths.max(initial=0)))
        return Rows(left.owners[ours], paths, bindings | dict(tails.bindings))


@define(eq=False, repr=False)
class Union(Binary):
    def check(self, scope: Scope) -> Task[Shape]:
        left, right = yield from self.shapes(scope)
        return Shape(left.kinds | right.kinds)

    def run(self, frame: Frame) -> Task[Rows]:
        parts = [(yield self.left.rows(frame)), (yield self.right.rows(frame))]
        return appended([part.unbound() for part in parts], frame.limit)


@define(eq=False, repr=False)
class Except(Binary):
    def check(self, scope: Scope) -> Task[Shape]:
        return Shape((yield from self.shapes(scope))[0].kinds)

    def run(self, frame: Frame) -> Task[Rows]:
        left, _, counts = yield from self.counted(frame)
        return left.where(counts == 0)

    def counted(self, frame: Frame) -> Task[tuple[Rows, Column, Column]]:
        """Return the left rows, their identities, and how often the right has each."""
        left = (yield self.left.rows(frame)).unbound()
        right, links = yield self.right.shared_rows(frame)
        ours, theirs = row_order.shared_identities(left.paths, right.paths, frame.store)
        owners = left.owners if links is None else links[left.owners]
        return left, ours, Index(right.owners, theirs).counts(owners, ours)


@define(eq=False, repr=False)
class Intersect(Except):
    def run(self, frame: Frame) -> Task[Rows]:
        left, ours, counts = yield from self.counted(frame)
        return left.where(Index(left.owners, ours).occurrences < counts)


@define(eq=False, repr=False)
class Arithmetic(Binary):
    symbol: str

    def check(self, scope: Scope) -> Task[Shape]:
        left, right = (_numbers(self.symbol, s.kinds) for s in (yield from self.shapes(scope)))
        if self.symbol == "/":
            return Shape.of(Kind.FLOAT)
        return Shape((left & right) | ((left | right) & {Kind.FLOAT}))

    def run(self, frame: Frame) -> Task[Rows]:
        left, ours, right, theirs = yield from self.pairs(frame)
        results = frame.store.mapped(self._apply, [left.ends[ours], right.ends[theirs]])
        return Rows(left.owners[ours], Paths(results))

    def _apply(self, a: Any, b: Any) -> int | float:
        if type(_number(self.symbol, a)) is not type(_number(self.symbol, b)):
            a, b = as_float(a), as_float(b)
        return _ARITHMETIC[self.symbol](a, b)


@define(eq=False, repr=False)
class Signed(Node):
    sign: str
    inner: Node

    def check(self, scope: Scope) -> Task[Shape]:
        return Shape(_numbers(self.sign, (yield self.inner.checked(scope)).kinds))

    def run(self, frame: Frame) -> Task[Rows]:
        rows = yield self.inner.rows(frame)
        change = operator.neg if self.sign == "-" else operator.pos
        results = frame.store.mapped(lambda x: change(_number(self.sign, x)), [rows.ends])
        return Rows(rows.owners, Paths(results))


def _numbers(symbol: str, kinds: Kinds) -> Kinds:
    if kinds and not kinds & NUMBERS:
        raise HootError(f"{symbol} needs numbers, and not {kind_names(kinds)}")
    return kinds & NUMBERS or NUMBERS


def _number(symbol: str, value: Any) -> Any:
    if type(value) not in (int, float):
        raise HootError(f"{symbol} needs numbers, and {shown(value)} is none")
    return value


_MULTIPATH: dict[str, Callable[[Spot, Node, Node], Node]] = {
    ",": Product,
    "with": Product,
    "union": Union,
    "except": Except,
    "intersect": Intersect,
}
