"""A memoised top-down parser, which finds the reading that backtracking would find first.

For each symbol and start it keeps one tree for each end, in order of preference, so its time is
at worst cubic in the number of words. Words and rules may have costs, and then the cheapest
reading comes before any other.
"""

from collections import defaultdict
from collections.abc import Callable, Generator, Iterable, Sequence, Set
from typing import Any, NamedTuple, TypeAlias

from hoot import HootError

MAX_STEPS = 500_000

Action: TypeAlias = Callable[..., Any]


class Rule(NamedTuple):
    """`parts` are capitalised symbols, keywords, and `<kinds>` of word. `?` makes one optional.

    The action is given the meaning of each symbol, or None if it is absent, and each `<word>`.
    It is also given the word for `&kind`, which must come next and is not used up.
    """

    symbol: str
    parts: str
    action: Action = lambda meaning: meaning
    cost: int = 0


class Edge(NamedTuple):
    """A word that can be read from some position up to `end`."""

    kinds: Set[str]
    word: Any
    end: int
    cost: int = 0


class Tree(NamedTuple):
    """A child is a tree or a word."""

    action: Action
    children: "tuple[Tree | Edge, ...]"
    cost: int


class _Alternative(NamedTuple):
    parts: tuple[str, ...]
    action: Action
    # The kinds of word that it can start with, and "" if it can be empty.
    first: set[str]
    cost: int = 0


class Grammar:
    """Rules with no left recursion. An earlier rule is preferred, and an option that is taken."""

    def __init__(self, rules: Iterable[Rule]) -> None:
        found: defaultdict[str, list[_Alternative]] = defaultdict(list)
        for symbol, text, action, cost in rules:
            parts = tuple(text.split())
            found[symbol].append(_Alternative(parts, action, set(), cost))
            for part in parts:
                if part.endswith("?") and part != "?" and part not in found:
                    found[part] = [
                        _Alternative((part[:-1],), lambda meaning=None: meaning, set()),
                        _Alternative((), lambda: None, set()),
                    ]
        self.alternatives = dict(found)
        self.first: dict[str, set[str]] = {symbol: set() for symbol in found}
        while self._grow_first_sets():
            pass

    def _grow_first_sets(self) -> bool:
        grown = False
        for symbol, alternatives in self.alternatives.items():
            for parts, _, first, _ in alternatives:
                for part in parts:
                    starts = self.first.get(part, {kind_of(part)})
                    first |= starts - {""}
                    if "" not in starts:
                        break
                else:
                    first.add("")
                grown |= not first <= self.first[symbol]
                self.first[symbol] |= first
        return grown


def kind_of(part: str) -> str:
    return part[1:-1] if part[0] == "<" else part.removeprefix("&")


_Ends: TypeAlias = dict[int, Tree]
_Request: TypeAlias = tuple[str, int]
# How far a rule has come: for each position, the cost and the children so far.
_States: TypeAlias = dict[int, tuple[int, tuple[Tree | Edge, ...]]]


class Chart:
    """The parse of some words, given as the edges that start at each position.

    `reached` is the first word that no reading gets past, and `expected` what could stand there.
    """

    def __init__(self, grammar: Grammar, edges: Sequence[Sequence[Edge]], symbol: str) -> None:
        self._grammar = grammar
        self._edges = [*edges, ()]
        self._kinds = [{""}.union(*(edge.kinds for edge in each)) for each in self._edges]
        self._ends: dict[_Request, _Ends] = {}
        self._steps = 0
        self._wanted: list[Set[str]] = []
        self.reached = 0
        stack = [self._derive(symbol, 0)]
        while stack:
            if request := next(stack[-1], None):
                stack.append(self._derive(*request))
            else:
                stack.pop()
        self._tree = self._ends[symbol, 0].get(len(edges))

    @property
    def succeeded(self) -> bool:
        return self._tree is not None

    @property
    def expected(self) -> set[str]:
        return set().union(*self._wanted) - {""}

    def meaning(self) -> Any:
        """Run the actions of the preferred reading, from the words up."""
        assert self._tree
        trees = [self._tree]
        for tree in trees:
            trees += (child for child in tree.children if isinstance(child, Tree))
        meanings: dict[int, Any] = {}
        for tree in reversed(trees):
            parts = (c.word if isinstance(c, Edge) else meanings[id(c)] for c in tree.children)
            meanings[id(tree)] = tree.action(*parts)
        return meanings[id(self._tree)]

    def _derive(self, symbol: str, start: int) -> Generator[_Request, None, None]:
        """Fill in a symbol's ends, yielding each other symbol whose ends are needed first."""
        ends: _Ends = {}
        firsts, known = self._grammar.first, self._ends
        self._want(start, firsts[symbol])
        for parts, action, first, own in self._grammar.alternatives[symbol]:
            if first.isdisjoint(self._kinds[start]):
                continue
            states: _States = {start: (own, ())}
            for part in parts:
                if part not in firsts:
                    states = self._scan(part, states)
                    continue
                before, states = states, {}
                for position, (cost, children) in before.items():
                    if (part, position) not in known:
                        yield part, position
                    self._steps += len(found := known[part, position])
                    for end, tree in found.items():
                        if end not in states or cost + tree.cost < states[end][0]:
                            states[end] = cost + tree.cost, (*children, tree)
            for end, (cost, children) in states.items():
                if end not in ends or cost < ends[end].cost:
                    ends[end] = Tree(action, children, cost)
        if self._steps > MAX_STEPS:
            raise HootError("the sentence has too many readings; add brackets or full stops")
        known[symbol, start] = ends

    def _scan(self, part: str, states: _States) -> _States:
        kind = kind_of(part)
        after: _States = {}
        for position, (cost, children) in states.items():
            if kind not in self._kinds[position]:
                self._want(position, {kind})
                continue
            for edge in (edge for edge in self._edges[position] if kind in edge.kinds):
                end, total = (position, cost) if part[0] == "&" else (edge.end, cost + edge.cost)
                if end not in after or total < after[end][0]:
                    after[end] = total, children if kind == part else (*children, edge)
        return after

    def _want(self, position: int, kinds: Set[str]) -> None:
        if position > self.reached:
            self.reached, self._wanted = position, []
        if position == self.reached:
            self._wanted.append(kinds)
