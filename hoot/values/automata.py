"""Patterns as automata: matching without backtracking, and counting what several allow."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from itertools import count, pairwise

from hoot.base.errors import HootError
from hoot.base.limits import PATTERN_STATES, PATTERN_STEPS
from hoot.values import patterns
from hoot.values.intervals import Cuts, spans, within
from hoot.values.patterns import END, Characters, Choice, Repeat, Sequence, Tree
from hoot.values.scales import LAST

State = frozenset[int]
# Patterns, each with whether a string must match it or must not.
Demands = tuple[tuple[str, bool], ...]

# Longer strings are counted, but never written out.
LONGEST = PATTERN_STATES

_ACCEPT = 0
_REMEMBERED = 500_000


class Undecided(Exception):
    """A question about patterns would take more than `PATTERN_STEPS`."""


class Automaton:
    """Thompson's automaton, whose sets of positions are made as strings reach them."""

    def __init__(self, pattern: str) -> None:
        self.reads: list[Characters | None] = [()]
        self._follows: list[list[int]] = [[]]
        self._moves: dict[tuple[State, int], State] = {}
        self._remembered = 0
        self.start = self._closure([self._build(patterns.parse(pattern), _ACCEPT)])

    def matches(self, text: str) -> bool:
        state = self.start
        for point in map(ord, text):
            if not (state := self._moves.get((state, point)) or self.move(state, point)):
                return False
        return _ACCEPT in state

    def move(self, state: State, point: int) -> State:
        found = self._moves.get((state, point))
        if found is None:
            reading = (p for p in state if bisect_right(self.reads[p] or (), point) & 1)
            found = self._closure([self._follows[p][0] for p in reading])
            self._remembered += len(found) + 1
            if self._remembered > _REMEMBERED:
                self._moves, self._remembered = {}, 0
            self._moves[state, point] = found
        return found

    def _closure(self, waiting: list[int]) -> State:
        seen = set()
        while waiting:
            if (position := waiting.pop()) not in seen:
                seen.add(position)
                if self.reads[position] is None:
                    waiting += self._follows[position]
        return frozenset(p for p in seen if self.reads[p] is not None)

    def _add(self, reads: Characters | None, follows: list[int]) -> int:
        if len(self.reads) > PATTERN_STATES:
            size = f"more than {PATTERN_STATES:,} parts"
            raise HootError(f"this pattern has {size} once its counts are written out")
        self.reads.append(reads)
        self._follows.append(follows)
        return len(self.reads) - 1

    def _build(self, tree: Tree, then: int) -> int:
        """Return a position from which `tree` is read, and then what `then` reads."""
        match tree:
            case Sequence(()) | Repeat(most=0):
                return self._add(None, [then])
            case Sequence(items):
                for item in reversed(items):
                    then = self._build(item, then)
                return then
            case Choice(items):
                return self._add(None, [self._build(item, then) for item in items])
            case Repeat(item, least, most):
                first = then
                if most is None:
                    first = self._add(None, [then])
                    self._follows[first].append(self._build(item, first))
                for _ in range((most or least) - least):
                    first = self._add(None, [then, self._build(item, first)])
                for _ in range(least):
                    first = self._build(item, first)
                return first
        return self._add(tree, [then])


automaton = lru_cache(1024)(Automaton)


class Language:
    """The strings that meet some demands, as one deterministic automaton with no dead end."""

    def __init__(self, demands: Demands) -> None:
        automata = [automaton(pattern) for pattern, _ in demands]
        wanted = [sign for _, sign in demands]
        self._letters = _alphabet({reads for a in automata for reads in a.reads if reads})
        states = [tuple(a.start for a in automata)]
        numbers = {states[0]: 0}
        self._moves: list[list[tuple[int, int]]] = []
        steps = 0
        for state in states:
            steps += len(self._letters) * sum(map(len, state))
            if steps > PATTERN_STEPS:
                raise Undecided
            self._moves.append([])
            for letter, runs in enumerate(self._letters):
                after = tuple(a.move(s, runs[0][0]) for a, s in zip(automata, state, strict=True))
                if all(s or not sign for s, sign in zip(after, wanted, strict=True)):
                    if numbers.setdefault(after, len(states)) == len(states):
                        states.append(after)
                    self._moves[-1].append((letter, numbers[after]))
        self._final = {n for state, n in numbers.items() if [_ACCEPT in s for s in state] == wanted}
        self._sources: list[set[int]] = [set() for _ in states]
        for source, moves in enumerate(self._moves):
            for _, target in moves:
                self._sources[target].add(source)
        live, waiting = set(self._final), list(self._final)
        while waiting:
            waiting += (new := self._sources[waiting.pop()] - live)
            live |= new
        self._moves = [[move for move in moves if move[1] in live] for moves in self._moves]
        self._widths = [sum(map(len, runs)) for runs in self._letters]

    def size(self, lengths: Cuts, limit: int) -> int:
        """Count the strings whose length is among some, up to `limit`."""
        layer, total, steps = {0: 1}, 0, 0
        seen: dict[frozenset[tuple[int, int]], int] = {}
        sizes: list[int] = []
        for length in count():
            if not layer or total >= limit or (length, 0) >= lengths[-1]:
                break
            # The counts are capped, so they come round again.
            first = seen.setdefault(frozenset(layer.items()), length)
            if first < length:
                total += _periodic(sizes[first:], length, lengths, limit)
                break
            sizes.append(sum(n for state, n in layer.items() if state in self._final))
            total += sizes[-1] * within(lengths, length)
            after: Counter[int] = Counter()
            for state, n in layer.items():
                steps += len(self._moves[state])
                for letter, target in self._moves[state]:
                    after[target] += n * self._widths[letter]
            if steps > PATTERN_STEPS:
                raise Undecided
            layer = {state: min(n, limit) for state, n in after.items()}
        return min(total, limit)

    def strings(self, lengths: Cuts) -> Iterator[str]:
        """Yield the strings whose length is among some, shortest first, up to `LONGEST`."""
        # The states from which a final one is just so many letters away.
        ending, reached = [self._final], {0}
        while reached and (len(ending) - 1, 0) < min(lengths[-1], (LONGEST, 1)):
            if within(lengths, len(ending) - 1) and 0 in ending[-1]:
                yield from self._ending(ending)
            ending.append({source for state in ending[-1] for source in self._sources[state]})
            reached = {target for state in reached for _, target in self._moves[state]}

    def _ending(self, ending: list[set[int]]) -> Iterator[str]:
        def longer(text: str, state: int) -> Iterator[tuple[str, int]]:
            for letter, target in self._moves[state]:
                if target in ending[-2 - len(text)]:
                    yield from ((text + chr(p), target) for r in self._letters[letter] for p in r)

        stack: list[Iterator[tuple[str, int]]] = [iter([("", 0)])]
        while stack:
            if (found := next(stack[-1], None)) is None:
                stack.pop()
            elif len(found[0]) == len(ending) - 1:
                yield found[0]
            else:
                stack.append(longer(*found))


def _alphabet(sets: set[Characters]) -> list[list[range]]:
    """Group the code points that no set tells apart."""
    letters: dict[tuple[int, ...], list[range]] = {}
    ends = sorted({0, END}.union(*sets))
    if len(ends) * len(sets) > PATTERN_STEPS:
        raise Undecided
    for start, stop in pairwise(ends):
        inside = tuple(bisect_right(characters, start) & 1 for characters in sets)
        letters.setdefault(inside, []).append(range(start, stop))
    return list(letters.values())


def _periodic(sizes: list[int], start: int, lengths: Cuts, limit: int) -> int:
    """Add up over the lengths from `start`, where `sizes` repeat for ever."""

    def before(length: int) -> int:
        rounds, rest = divmod(max(length - start, 0), len(sizes))
        return rounds * sum(sizes) + sum(sizes[:rest])

    if lengths[-1] == LAST:
        return limit * any(sizes)
    return sum(before(high[0]) - before(low[0]) for low, high in spans(lengths))


@lru_cache(1024)
def language(demands: Demands) -> Language | None:
    """Return None if the automaton is too large to make."""
    try:
        return Language(demands)
    except Undecided:
        return None
