"""Sets of objects: a bit for each sort in the closed world, unions of meets in the open one."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import lru_cache, reduce
from operator import and_, or_
from textwrap import shorten
from typing import NamedTuple

from bitarray import frozenbitarray

from hoot.base.errors import HootError
from hoot.base.limits import ALTERNATIVES
from hoot.columns.arrays import Mask
from hoot.sorts import bitvectors, runs
from hoot.sorts.runs import Runs
from hoot.sorts.taxonomy import EVERY_NUMBER, Disjointness

# A union of differences: each part is the meet of some sorts, less a union of such meets.
Decoded = list[tuple[list[int], list[list[int]]]]

Code = Runs | frozenbitarray

# A code is scattered if it has more than _RUNS runs, and more than one for each _RUN_BITS sorts.
# A run takes about that many bits, so a bitarray is never larger than the runs that it replaces.
_RUNS = 128
_RUN_BITS = 512


class ClosedCodes:
    """Two sorts overlap only in their common subsorts, so a meet is a bitwise and.

    In a `Sort`, a scattered code of declared sorts is a bitarray and any other is runs, so that
    equal sets have equal codes.
    """

    everything: Runs = EVERY_NUMBER
    nothing: Runs = ()

    def __init__(self, disjointness: Disjointness) -> None:
        self.taxonomy = disjointness.taxonomy
        self.void = disjointness.void
        self._hierarchy = self.taxonomy.hierarchy
        self._size = self.taxonomy.size
        self._most_runs = max(_RUNS, self._size // _RUN_BITS)
        self._to_runs = lru_cache(256)(bitvectors.to_runs)

    def named(self, number: int) -> Code:
        if 0 < number < self._size and self._hierarchy.deferred.item(number):
            return self._of_bits(self._hierarchy.bits(number))
        return self.of_runs(self.taxonomy.code(number))

    def conjoin(self, a: Code, b: Code) -> Code:
        if isinstance(a, tuple) and isinstance(b, tuple):
            return runs.meet(a, b)
        return self._of_bits(self._bitarray(a) & self._bitarray(b))

    def possible(self, code: Code) -> Code:
        """Drop what can have no instance."""
        return () if self.void and self.includes(self.void, code) else code

    def join(self, codes: list[Code]) -> Code:
        return runs.join_all(map(self.bits, codes))

    def minus(self, a: Code, b: Code) -> Code:
        if isinstance(a, tuple):
            return runs.minus(a, self.bits(b))
        return self._of_bits(a & ~self._bitarray(b))

    def includes(self, big: Code, small: Code) -> bool:
        if isinstance(small, tuple):
            if isinstance(big, tuple):
                return runs.includes(big, small)
            if not small or small[-1] > self._size:
                return not small
        bits = self._bitarray(small)
        return bits & self._bitarray(big) == bits

    def alternatives(self, code: Code) -> list[tuple[int, ...]]:
        """Return the code as a union of meets of sorts, leaving out what it excepts."""
        return [(number,) for number in self._maximal(code)]

    def split(self, code: Code) -> list[Code]:
        """Return the part of the code for each of its alternatives."""
        return [self.conjoin(code, self.named(number)) for number in self._maximal(code)]

    def bits(self, code: Code) -> Runs:
        """Return the numbers of the sorts whose own instances are in the set."""
        return code if isinstance(code, tuple) else self._to_runs(code)

    def select(self, code: Code, within: Callable[[Runs], Mask]) -> Mask:
        """Mark the rows of a table of meets that lie in the set.

        `within(bits)` marks the rows that have a sort among those bits.
        """
        return within(self.bits(code))

    def decode(self, code: Code) -> Decoded:
        if not isinstance(code, tuple) and not code[0] and self._hierarchy.is_down_set(code):
            return [([number], []) for number in self._maximal(code)]
        parts: Decoded = []
        taxonomy, rest = self.taxonomy, self.bits(code)
        while rest:
            holes = runs.minus(taxonomy.down(rest), rest)
            removed = {hole: self.named(hole) for hole in taxonomy.maximal(holes)}
            for number in taxonomy.maximal(rest):
                if not any(taxonomy.is_a(number, hole) for hole in removed):
                    below = self.named(number) if removed else ()
                    cut = [[hole] for hole, its in removed.items() if self.conjoin(below, its)]
                    parts.append(([number], cut))
            rest, before = runs.meet(rest, taxonomy.down(holes)) if holes else (), rest
            if rest == before:
                raise ValueError("the codes do not follow the hierarchy")
        return parts

    def of_runs(self, code: Runs) -> Code:
        """Return the form that a set has in a `Sort`."""
        if len(code) > 2 * self._most_runs and code[-1] <= self._size:
            return self._bitarray(code)
        return code

    def _of_bits(self, bits: frozenbitarray) -> Code:
        return bits if bitvectors.count_runs(bits) > self._most_runs else bitvectors.to_runs(bits)

    def _bitarray(self, code: Code) -> frozenbitarray:
        """Return the declared sorts in a code."""
        return bitvectors.from_runs(code, self._size) if isinstance(code, tuple) else code

    def _maximal(self, code: Code) -> list[int]:
        if isinstance(code, tuple):
            return self.taxonomy.maximal(code)
        return [0] if code[0] else self._hierarchy.maximal_bits(code)


Meet = frozenset[int]  # sorts of which none lies above another


class Part(NamedTuple):
    """The instances of the meet `of` that are not known to be in any meet of `but`."""

    of: Meet
    but: frozenset[Meet] = frozenset()


Parts = frozenset[Part]

# Up to so many parts of a union are compared in pairs.
FEW_PARTS = 8


class TooManyAlternatives(HootError):
    def __init__(self, meet: str | None = None) -> None:
        named = f": `{shorten(meet, 120, placeholder=' ...')}`" if meet else ""
        super().__init__(f"a meet of unions has more than {ALTERNATIVES:,} alternatives{named}")


class OpenCodes:
    """Two sorts overlap unless they are declared disjoint. The methods are `ClosedCodes`'."""

    everything: Parts = frozenset([Part(frozenset())])
    nothing: Parts = frozenset()

    def __init__(self, disjointness: Disjointness) -> None:
        self.taxonomy = disjointness.taxonomy
        self.disjointness = disjointness

    def named(self, number: int) -> Parts:
        return frozenset([Part(frozenset([number]))]) if number else self.everything

    def conjoin(self, a: Parts, b: Parts) -> Parts:
        if len(a) * len(b) > ALTERNATIVES and min(len(a), len(b)) > 1:
            raise TooManyAlternatives
        if len(a) == len(b) == 1:
            (x,), (y,) = a, b
            if not (x.but or y.but):
                return frozenset([Part(self._meet(x.of, y.of))])
        return self._tidy(Part(self._meet(x.of, y.of), x.but | y.but) for x in a for y in b)

    def possible(self, code: Parts) -> Parts:
        if not (self.disjointness.groups or self.disjointness.void):
            return code
        return frozenset(part for part in code if not self.disjointness.excludes(part.of))

    def join(self, codes: list[Parts]) -> Parts:
        return self._tidy(part for code in codes for part in code)

    def minus(self, a: Parts, b: Parts) -> Parts:
        for part in b:
            outside = [Part(frozenset(), frozenset([part.of])), *map(Part, part.but)]
            a = self.conjoin(a, frozenset(outside))
        return a

    def includes(self, big: Parts, small: Parts) -> bool:
        if len(big) == len(small) == 1:
            (outer,), (inner,) = big, small
            if not outer.but:
                return outer.of <= inner.of or self.is_below(inner.of, outer.of)
        return all(part in big or any(self._inside(part, b) for b in big) for part in small)

    def alternatives(self, code: Parts) -> list[tuple[int, ...]]:
        meets = [tuple(sorted(part.of)) or (0,) for part in code]
        return meets if len(meets) == 1 else sorted(set(meets))

    def split(self, code: Parts) -> list[Parts]:
        return [frozenset([part]) for part in code]

    def bits(self, code: Parts) -> Runs:
        def below(meet: Meet) -> Runs:
            return reduce(runs.meet, map(self.taxonomy.code, meet), EVERY_NUMBER)

        return runs.join_all(
            runs.minus(below(part.of), runs.join_all(map(below, part.but))) for part in code
        )

    def select(self, code: Parts, within: Callable[[Runs], Mask]) -> Mask:
        def below(meet: Meet) -> Mask:
            return reduce(and_, (within(self.taxonomy.code(n)) for n in meet or [0]))

        chosen = within(())
        for part in code:
            chosen = chosen | reduce(and_, (~below(meet) for meet in part.but), below(part.of))
        return chosen

    def decode(self, code: Parts) -> Decoded:
        return [(sorted(p.of) or [0], [sorted(meet) for meet in p.but]) for p in code]

    def _meet(self, a: Meet, b: Meet) -> Meet:
        if not a or not b:
            return a or b
        is_a = self.taxonomy.is_a
        new = [y for y in b if not any(is_a(x, y) for x in a)]
        return frozenset([*new, *(x for x in a if not any(is_a(y, x) for y in new))])

    def meet_of(self, meets: Iterable[Meet]) -> Parts:
        """Conjoin many meets at once."""
        return frozenset([Part(frozenset(self.taxonomy.lowest(set[int]().union(*meets))))])

    def is_below(self, a: Meet, b: Meet) -> bool:
        is_a = self.taxonomy.is_a
        for y in b - a:
            for x in a if self.taxonomy.has_subsorts(y) else ():
                if is_a(x, y):
                    break
            else:
                return False
        return True

    def _inside(self, a: Part, b: Part) -> bool:
        return self.is_below(a.of, b.of) and all(
            self.disjointness.excludes(cut := self._meet(a.of, meet))
            or any(self.is_below(cut, own) for own in a.but)
            for meet in b.but
        )

    def _tidy(self, parts: Iterable[Part]) -> Parts:
        """Drop the parts that are empty or lie inside another."""
        filled = {p for p in parts if not any(self.is_below(p.of, meet) for meet in p.but)}
        if len(filled) == 1:
            return frozenset(filled)
        kept: list[Part] = []
        parts = sorted(filled, key=lambda p: (sorted(p.of), sorted(map(sorted, p.but))))
        if len(parts) > FEW_PARTS:
            return self._widest(parts)
        for part in parts:
            if not any(self._inside(part, other) for other in kept):
                kept = [other for other in kept if not self._inside(other, part)]
                kept.append(part)
        return frozenset(kept)

    def _widest(self, parts: list[Part]) -> Parts:
        """Tidy many parts. Bit masks of them leave few pairs to be compared."""
        having: defaultdict[int, int] = defaultdict(int)
        for position, part in enumerate(parts):
            for number in part.of:
                having[number] |= 1 << position
        numbers, below = sorted(having), {}
        for number in numbers:
            bounds = [bisect_left(numbers, end) for end in self.taxonomy.code(number)]
            within = (numbers[i:j] for i, j in zip(bounds[::2], bounds[1::2], strict=True))
            below[number] = reduce(or_, (having[n] for run in within for n in run))
        kept = (1 << len(parts)) - 1
        for position, part in enumerate(parts):
            if kept >> position & 1:
                inner = reduce(and_, map(below.__getitem__, part.of), kept ^ 1 << position)
                while inner:
                    inner ^= (bit := inner & -inner)
                    if self._inside(parts[bit.bit_length() - 1], part):
                        kept ^= bit
        return frozenset(part for position, part in enumerate(parts) if kept >> position & 1)
