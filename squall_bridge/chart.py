"""A memoised top-down parser, which finds the reading that backtracking would find first.

For each symbol and start it keeps one tree for each end, in order of preference, so its time is
at worst cubic in the number of words.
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
    """

    symbol: str
    parts: str
    action: Action = lambda meaning: meaning


class Tree(NamedTuple):
    """A child is a tree or the position of a word."""

    action: Action
    children: "tuple[Tree | int, ...]"


class _Alternative(NamedTuple):
    parts: tuple[str, ...]
    action: Action
    # The kinds of word that it can start with, and "" if it can be empty.
    first: set[str]


class Grammar:
    """Rules with no left recursion. An earlier rule is preferred, and an option that is taken."""

    def __init__(self, rules: Iterable[Rule]) -> None:
        found: defaultdict[str, list[_Alternative]] = defaultdict(list)
        for symbol, text, action in rules:
            parts = tuple(text.split())
            found[symbol].append(_Alternative(parts, action, set()))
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
            for parts, _, first in alternatives:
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
    return part[1:-1] if part[0] == "<" else part


_Ends: TypeAlias = dict[int, Tree]
_Request: TypeAlias = tuple[str, int]


class Chart:
    """The parse of some words, each given as its set of kinds.

    `reached` is the first word that no reading gets past, and `expected` what could stand there.
    """

    def __init__(self, grammar: Grammar, kinds: Sequence[Set[str]], symbol: str) -> None:
        self._grammar = grammar
        self._kinds = [{"", *each} for each in (*kinds, ())]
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
        self._tree = self._ends[symbol, 0].get(len(kinds))

    @property
    def succeeded(self) -> bool:
        return self._tree is not None

    @property
    def expected(self) -> set[str]:
        return set().union(*self._wanted) - {""}

    def meaning(self, words: Sequence[object]) -> Any:
        """Run the actions of the preferred reading, from the words up."""
        assert self._tree
        trees = [self._tree]
        for tree in trees:
            trees += (child for child in tree.children if isinstance(child, Tree))
        meanings: dict[int, Any] = {}
        for tree in reversed(trees):
            parts = (words[c] if isinstance(c, int) else meanings[id(c)] for c in tree.children)
            meanings[id(tree)] = tree.action(*parts)
        return meanings[id(self._tree)]

    def _derive(self, symbol: str, start: int) -> Generator[_Request, None, None]:
        """Fill in a symbol's ends, yielding each other symbol whose ends are needed first."""
        ends: _Ends = {}
        firsts, known = self._grammar.first, self._ends
        self._want(start, firsts[symbol])
        for parts, action, first in self._grammar.alternatives[symbol]:
            if first.isdisjoint(self._kinds[start]):
                continue
            states: dict[int, tuple[Tree | int, ...]] = {start: ()}
            for part in parts:
                if part not in firsts:
                    states = self._scan(part, states)
                    continue
                before, states = states, {}
                for position, children in before.items():
                    if (part, position) not in known:
                        yield part, position
                    self._steps += len(found := known[part, position])
                    for end, tree in found.items():
                        if end not in states:
                            states[end] = (*children, tree)
            for end, children in states.items():
                if end not in ends:
                    ends[end] = Tree(action, children)
        if self._steps > MAX_STEPS:
            raise HootError("the sentence has too many readings; add brackets or full stops")
        known[symbol, start] = ends

    def _scan(
        self, part: str, states: dict[int, tuple[Tree | int, ...]]
    ) -> dict[int, tuple[Tree | int, ...]]:
        kind, after = kind_of(part), {}
        for position, children in states.items():
            if kind in self._kinds[position]:
                after[position + 1] = children if kind == part else (*children, position)
            else:
                self._want(position, {kind})
        return after

    def _want(self, position: int, kinds: Set[str]) -> None:
        if position > self.reached:
            self.reached, self._wanted = position, []
        if position == self.reached:
            self._wanted.append(kinds)
