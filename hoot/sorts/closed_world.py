"""Sets of objects in the closed world: a bit for each sort."""

from collections.abc import Callable
from functools import lru_cache

from bitarray import frozenbitarray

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
