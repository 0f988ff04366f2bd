"""Conditions. Each decides for all the rows of a frame at once, by grouping on the owner."""

import operator
from collections.abc import Callable
from contextlib import suppress

import numpy as np
from attrs import define, field, frozen

from hoot import HootError
from hoot.plugin import Column, Index, Mask
from wquery_bridge.language import java
from wquery_bridge.language.constructs.calls import Call
from wquery_bridge.language.constructs.generators import Constant
from wquery_bridge.language.constructs.lookups import Word
from wquery_bridge.language.data import row_order
from wquery_bridge.language.data.datasets import Rows
from wquery_bridge.language.data.limits import JoinTooLargeError, Limit
from wquery_bridge.language.data.paths import Paths, joined, starts_of
from wquery_bridge.language.parts import Part, Unsayable
from wquery_bridge.language.query_text import Spot
from wquery_bridge.language.runtime import Condition, Frame, Node, Scope, Shape
from wquery_bridge.language.tasks import Task
from wquery_bridge.language.values import Kind

_BOOLEAN = Shape.of(Kind.BOOLEAN)


@frozen(eq=False)
class Side:
    """One side of a comparison: keys by owner, and the owner for each row of the frame."""

    rows: Rows
    links: Column | None
    size: int

    def owners(self, rows: Column) -> Column:
        return rows if self.links is None else self.links[rows]

    def counts(self) -> Column:
        counts = self.rows.counts(self.size)
        return counts if self.links is None else counts[self.links]

    def keyed(self, keys: Column) -> "Side":
        return Side(Rows(self.rows.owners, Paths(keys)), self.links, self.size)

    def singles(self) -> Column | None:
        """Return the key for each row of the frame, if each has exactly one."""
        if self.links is None and len(self.rows) != self.size:
            return None
        if (self.rows.counts(self.size if self.links is None else self.links[-1] + 1) != 1).any():
            return None
        return self.rows.ends if self.links is None else self.rows.ends[self.links]

    def tallied(self) -> tuple["Side", Index]:
        """Return this without repeats, and its pairs of an owner and a key with them."""
        index = Index(self.rows.owners, self.rows.ends)
        return Side(self.rows.take(index.firsts), self.links, self.size), index


def _within(left: Side, right: Side, limit: Limit, bag: bool, sizes: Callable[..., Mask]) -> Mask:
    """Say where the left is contained in the right, and `sizes` holds of their distinct keys."""
    (left, ours), (right, theirs) = left.tallied(), right.tallied()
    found = sizes(left.counts(), right.counts())
    rows = np.flatnonzero(found)
    places, members = left.rows.of(left.owners(rows), limit)
    rows, keys = rows[places], left.rows.ends[members]
    needed = ours.counts(left.owners(rows), keys) if bag else 1
    found[rows[theirs.counts(right.owners(rows), keys) < needed]] = False
    return found


def _subset(left: Side, right: Side, limit: Limit) -> Mask:
    if right.links is None and (keys := left.singles()) is not None:
        owners = right.rows.owners
        return _any(owners[keys[owners] == right.rows.ends], left.size)
    return _within(left, right, limit, False, operator.le)


def _same_set(left: Side, right: Side, limit: Limit) -> Mask:
    for one, other in ((left, right), (right, left)):
        if other.links is None and (keys := one.singles()) is not None:
            owners = other.rows.owners
            return _any(owners, one.size) & ~_any(owners[keys[owners] != other.rows.ends], one.size)
    return _within(left, right, limit, False, operator.eq)


def _same_bag(left: Side, right: Side, limit: Limit) -> Mask:
    return (left.counts() == right.counts()) & _within(left, right, limit, True, operator.eq)


def _same_list(left: Side, right: Side, limit: Limit) -> Mask:
    found = left.counts() == right.counts()
    rows = np.flatnonzero(found)
    places, ours = left.rows.of(left.owners(rows), limit)
    theirs = right.rows.of(right.owners(rows), limit)[1]
    found[rows[places[left.rows.ends[ours] != right.rows.ends[theirs]]]] = False
    return found


def _any(owners: Column, size: int) -> Mask:
    marks = np.zeros(size, np.bool_)
    marks[owners] = True
    return marks


_OF_SETS: dict[str, Callable[[Side, Side, Limit], Mask]] = {
    "=": _same_set,
    "in": _subset,
    "<<": _subset,
    "pin": lambda left, right, limit: _within(left, right, limit, False, operator.lt),
}
_EQUALITIES = _OF_SETS | {
    "==": _same_bag,
    "===": _same_list,
    "<<<": lambda left, right, limit: _within(left, right, limit, True, operator.le),
}
_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


# The comparisons of a count with a number that only ask whether there are rows, or whether not.
_EXISTENCE = {("=", 0): False, ("==", 0): False, ("<", 1): False, ("<=", 0): False}
_EXISTENCE |= {("!=", 0): True, ("!==", 0): True, (">=", 1): True, (">", 0): True}
_MIRRORED = str.maketrans("<>", "><")


def alone(at: Spot, path: Node) -> Condition:
    if isinstance(path, Call) and path.name == "empty":
        return Not(at, Exists(at, path.argument))
    return Holds(at, path)


def compare(at: Spot, symbol: str, left: Node, right: Node) -> Condition:
    for one, sign, other in ((left, symbol, right), (right, symbol.translate(_MIRRORED), left)):
        match one, other:
            case Call(name="count"), Constant(value=n) if (
                type(n) is int and (sign, n) in _EXISTENCE
            ):
                exists = Exists(at, one.argument)
                return exists if _EXISTENCE[sign, n] else Not(at, exists)
    if symbol in _ORDERS:
        return Order(at, left, right, symbol)
    if symbol == "=~":
        return Matches(at, left, right)
    equality = Equality(at, left, right, symbol.lstrip("@!"), whole=symbol.startswith("@"))
    return Not(at, equality) if "!" in symbol else equality


def _answered(condition: Condition, frame: Frame) -> Mask | None:
    """Ask the core for which rows a condition holds, if the algebra can say it."""
    part = frame.part()
    part.is_listed = False
    if (said := part.tried(condition.require)) and said.is_exact and said.links:
        said.label = "[...]"
        with suppress(JoinTooLargeError):
            return _any(said.answer()[0], frame.size)
    return None


@define(eq=False, repr=False)
class Exists(Condition):
    """That an expression has rows, however this was written."""

    inner: Node

    def check(self, scope: Scope) -> Task[Shape]:
        yield self.inner.checked(scope)
        self.inner.as_set()
        self.inner.as_bag()
        return _BOOLEAN

    def require(self, part: Part) -> None:
        self.inner.describe(part)

    def test(self, frame: Frame) -> Task[Mask]:
        if (found := _answered(self, frame)) is not None:
            return found
        rows, links = yield self.inner.shared_rows(frame)
        return Side(rows, links, frame.size).counts() > 0


@define(eq=False, repr=False)
class Comparison(Condition):
    left: Node
    right: Node

    def check(self, scope: Scope) -> Task[Shape]:
        for side in (self.left, self.right):
            if isinstance(side, Word) and scope.dialect == "paper":
                side.is_text = True
            yield side.checked(scope)
        return _BOOLEAN

    def sides(self, frame: Frame, whole: bool = False) -> Task[list[Side]]:
        sides = []
        for node in (self.left, self.right):
            rows, links = yield node.shared_rows(frame)
            sides.append(Side(rows if whole else rows.last(), links, frame.size))
        return sides


@define(eq=False, repr=False)
class Equality(Comparison):
    symbol: str
    whole: bool

    def check(self, scope: Scope) -> Task[Shape]:
        yield from super().check(scope)
        if self.symbol in _OF_SETS and not self.whole:
            self.left.as_set()
            self.right.as_set()
        return _BOOLEAN

    def require(self, part: Part) -> None:
        """Say that the sides have an end in common, if that follows."""
        if self.whole:
            raise Unsayable
        left, right = self.left.describe(part), self.right.describe(part)
        is_subset = self.symbol in ("in", "<<", "<<<", "pin")
        sides = [(self.left, left), (self.right, right)][: 1 if is_subset else 2]
        counts = {1 if tag.is_one else node.count(part) for node, tag in sides}
        if counts == {0}:
            raise Unsayable
        part.equate(left, right)
        part.is_exact &= self.symbol in ("in", "<<", "=") and counts == {1}

    def test(self, frame: Frame) -> Task[Mask]:
        if (found := _answered(self, frame)) is not None:
            return found
        sides = yield from self.sides(frame, self.whole)
        if self.whole:
            keys = row_order.shared_identities(
                sides[0].rows.paths, sides[1].rows.paths, frame.store
            )
        else:
            keys = [frame.values.canonical(side.rows.ends) for side in sides]
        left, right = map(Side.keyed, sides, keys)
        return _EQUALITIES[self.symbol](left, right, frame.limit)


@define(eq=False, repr=False)
class Order(Comparison):
    symbol: str
    _is_lenient: bool = field(init=False, default=False)

    def check(self, scope: Scope) -> Task[Shape]:
        self._is_lenient = scope.dialect == "guide"
        return super().check(scope)

    def test(self, frame: Frame) -> Task[Mask]:
        sides = yield from self.sides(frame)
        found = np.ones(frame.size, np.bool_)
        for side, name in zip(sides, ("left", "right"), strict=True):
            counts = side.counts()
            found &= counts == 1
            if not (self._is_lenient or found.all()):
                message = f"{self.symbol} needs exactly one row on each side"
                raise HootError(f"{message}, and the {name} has {counts[~found][0]}")
        rows = np.flatnonzero(found)
        ends = [s.rows.ends[starts_of(s.rows.counts(s.size))[s.owners(rows)]] for s in sides]
        ranks = frame.store.ranks(joined(ends))
        found[rows] = _ORDERS[self.symbol](ranks[: len(rows)], ranks[len(rows) :])
        return found


@define(eq=False, repr=False)
class Matches(Comparison):
    def test(self, frame: Frame) -> Task[Mask]:
        left, right = yield from self.sides(frame)
        owners, members = left.rows.of(left.owners(np.arange(frame.size)), frame.limit)
        texts = left.rows.ends[members]
        failed = ~frame.values.are(Kind.STRING, texts)
        expressions = right.rows.where(frame.values.are(Kind.STRING, right.rows.ends))
        places, members = expressions.of(right.owners(owners), frame.limit)
        places, members = places[~failed[places]], members[~failed[places]]
        found = frame.store.mapped(_finds, [expressions.ends[members], texts[places]])
        failed[places[found == frame.values.false]] = True
        return ~_any(owners[failed], frame.size)


def _finds(expression: str, text: str) -> bool:
    return java.pattern(expression).search(text) is not None


@define(eq=False, repr=False)
class Holds(Condition):
    """A path alone."""

    path: Node

    def check(self, scope: Scope) -> Task[Shape]:
        yield self.path.checked(scope)
        self.path.as_set()
        return _BOOLEAN

    def test(self, frame: Frame) -> Task[Mask]:
        rows = yield self.path.rows(frame)
        failing = rows.owners[rows.ends != frame.values.true]
        return _any(rows.owners, frame.size) & ~_any(failing, frame.size)


@define(eq=False, repr=False)
class Not(Condition):
    inner: Condition

    def check(self, scope: Scope) -> Task[Shape]:
        return (yield self.inner.checked(scope))

    def test(self, frame: Frame) -> Task[Mask]:
        return ~(yield self.inner.holds(frame))

    def require(self, part: Part) -> None:
        if not isinstance(self.inner, Not):
            raise Unsayable
        self.inner.inner.require(part)


@define(eq=False, repr=False)
class Connective(Condition):
    """`and` or `or`. A part runs only for the rows that those before it left undecided."""

    word: str
    parts: list[Condition]

    def check(self, scope: Scope) -> Task[Shape]:
        for part in self.parts:
            yield part.checked(scope)
        return _BOOLEAN

    def test(self, frame: Frame) -> Task[Mask]:
        found = yield self.parts[0].holds(frame)
        for part in self.parts[1:]:
            rows = np.flatnonzero(found == (self.word == "and"))
            found[rows] = yield part.holds(frame.only(rows))
        return found

    def require(self, part: Part) -> None:
        """Stop at what cannot be said: it may fail on rows that a later part would drop."""
        part.spend()
        if self.word == "or":
            raise Unsayable
        for condition in self.parts:
            if not (longer := part.tried(condition.require)):
                part.is_exact = False
                return
            part.adopt(longer)


@define(eq=False, repr=False)
class Truth(Node):
    """`[cond]` as a generator."""

    condition: Condition

    def check(self, scope: Scope) -> Task[Shape]:
        return (yield self.condition.checked(scope))

    def run(self, frame: Frame) -> Task[Rows]:
        return Rows.each(frame.values.booleans((yield self.condition.holds(frame))))
