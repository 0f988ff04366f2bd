"""Conditions. Each decides for all the rows of a frame at once, by grouping on the owner."""

import operator
from collections.abc import Callable
from itertools import chain

import numpy as np
from attrs import define, field, frozen

from hoot import HootError
from hoot.plugin import Column, Mask, among, cycles, distinct, firsts
from wquery_bridge.language import java
from wquery_bridge.language.constructs.generators import Context, Variable
from wquery_bridge.language.constructs.lookups import Word
from wquery_bridge.language.constructs.path_steps import Follow, Implicit, Path
from wquery_bridge.language.constructs.relations import Repeat
from wquery_bridge.language.data import row_order
from wquery_bridge.language.data.code_columns import (
    EMPTY,
    TRUE,
    Limit,
    are,
    coded,
    column,
    joined,
    numbered,
    paired,
    starts_of,
    unpaired,
)
from wquery_bridge.language.data.datasets import Rows
from wquery_bridge.language.data.paths import Paths
from wquery_bridge.language.query_text import Spot
from wquery_bridge.language.runtime import Condition, Frame, Node, Relation, Run, Scope, Shape
from wquery_bridge.language.tasks import Task
from wquery_bridge.language.values import Kind


def returning(left: Node, right: Node) -> Relation | None:
    """Return r, if the right is `r+` from the variable on the left.

    `$a in $a.r+` is decided from the cycles of r, and not from all that each node reaches.
    """
    match left, right.meaning if isinstance(right, Implicit) else right:
        case (
            Variable() | Context(),
            Path(head=head, steps=[Follow(relation=Repeat(least=1, most=None) as repeat) as step]),
        ) if _name(head) == _name(left) != "" and not (step.pattern or step.origin):
            return repeat.inner if repeat.closes_cycles else None
    return None


def _name(node: Node) -> str:
    if isinstance(node, Context):
        return "" if node.back else "#"
    return node.name if isinstance(node, Variable) and node.name[0] == "$" else ""


def are_on_cycles(relation: Relation, run: Run, nodes: Column) -> Task[Mask]:
    canonical = run.store.codes.canonical
    seen = level = distinct(nodes := canonical(nodes))
    sources, targets, count = [EMPTY], [EMPTY], 0
    while len(level):
        hops = yield relation.follow(run, level, True)
        run.limit.allow_rows(count := count + len(hops))
        sources.append(level[hops.origins])
        targets.append(canonical(hops.ends))
        level = distinct(targets[-1])
        level = level[~among(level, seen)]
        seen = np.sort(joined([seen, level]), kind="stable")
    groups = cycles(seen.searchsorted(joined(sources)), seen.searchsorted(joined(targets)))
    return among(nodes, np.sort(seen[column(chain.from_iterable(groups))]))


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

    def tallied(self) -> tuple["Side", Column, Column]:
        """Return this without repeats, its sorted (owner, key) pairs, and the copies of each."""
        pairs = np.sort(paired(self.rows.owners, self.rows.ends))
        places = np.flatnonzero(firsts(pairs))
        owners, keys = unpaired(pairs[places])
        side = Side(Rows(owners, Paths(keys)), self.links, self.size)
        return side, pairs[places], np.diff(places, append=len(pairs))


def _within(left: Side, right: Side, limit: Limit, bag: bool, sizes: Callable[..., Mask]) -> Mask:
    """Say where the left is contained in the right, and `sizes` holds of their distinct keys."""
    (left, _, needed), (right, pairs, copies) = left.tallied(), right.tallied()
    found = sizes(left.counts(), right.counts())
    rows = np.flatnonzero(found)
    if len(pairs):
        places, members = left.rows.of(left.owners(rows), limit)
        wanted = paired(right.owners(rows[places]), left.rows.ends[members])
        at = np.minimum(pairs.searchsorted(wanted), len(pairs) - 1)
        missing = (pairs[at] != wanted) | (bag & (copies[at] < needed[members]))
        found[rows[places[missing]]] = False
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


def compare(at: Spot, symbol: str, left: Node, right: Node) -> Condition:
    if symbol in _ORDERS:
        return Order(at, left, right, symbol)
    if symbol == "=~":
        return Matches(at, left, right)
    equality = Equality(at, left, right, symbol.lstrip("@!"), whole=symbol.startswith("@"))
    return Not(at, equality) if "!" in symbol else equality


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
        if self._returning():
            scope.explain(self.symbol, "one search for cycles, which replaces those joins")
            return _BOOLEAN
        scope.explain(self.symbol, "a join of both sides, grouped by the row")
        if self.symbol in _OF_SETS and not self.whole:
            self.left.as_set()
            self.right.as_set()
        return _BOOLEAN

    def _returning(self) -> Relation | None:
        is_subset = self.symbol in ("in", "<<") and not self.whole
        return returning(self.left, self.right) if is_subset else None

    def test(self, frame: Frame) -> Task[Mask]:
        if relation := self._returning():
            rows, found = (yield self.left.rows(frame)).last(), np.ones(frame.size, np.bool_)
            found[rows.owners] = yield from are_on_cycles(relation, frame.run, rows.ends)
            return found
        sides = yield from self.sides(frame, self.whole)
        if self.whole:
            paths = [side.rows.paths for side in sides]
            keys = row_order.shared_identities(paths, frame.store, frame.limit)
        else:
            keys = [frame.store.codes.canonical(side.rows.ends) for side in sides]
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
        failed = ~are(Kind.STRING, texts)
        expressions = right.rows.where(are(Kind.STRING, right.rows.ends))
        places, members = expressions.of(right.owners(owners), frame.limit)
        places, members = places[~failed[places]], members[~failed[places]]
        texts, wanted = texts[places], expressions.ends[members]
        some, groups = numbered(paired(numbered(wanted)[1], texts))
        decode = frame.store.codes.decode
        pairs = zip(decode(texts[some]), decode(wanted[some]), strict=True)
        misses = np.fromiter((not java.pattern(e).search(text) for text, e in pairs), np.bool_)
        failed[places[misses[groups]]] = True
        return ~_any(owners[failed], frame.size)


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
        return _any(rows.owners, frame.size) & ~_any(rows.owners[rows.ends != TRUE], frame.size)


@define(eq=False, repr=False)
class Not(Condition):
    inner: Condition

    def check(self, scope: Scope) -> Task[Shape]:
        return (yield self.inner.checked(scope))

    def test(self, frame: Frame) -> Task[Mask]:
        return ~(yield self.inner.holds(frame))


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


@define(eq=False, repr=False)
class Truth(Node):
    """`[cond]` as a generator."""

    condition: Condition

    def check(self, scope: Scope) -> Task[Shape]:
        return (yield self.condition.checked(scope))

    def run(self, frame: Frame) -> Task[Rows]:
        return Rows.each(coded(Kind.BOOLEAN, (yield self.condition.holds(frame))))
