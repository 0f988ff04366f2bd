"""Sets of objects in the closed world: a bit for each sort, kept as runs."""

from collections.abc import Callable

from hoot.columns.arrays import Mask
from hoot.sorts import runs
from hoot.sorts.runs import Runs
from hoot.sorts.taxonomy import EVERY_NUMBER, Disjointness

# A union of differences: each part is the meet of some sorts, less a union of such meets.
Decoded = list[tuple[list[int], list[list[int]]]]


class ClosedCodes:
    """Two sorts overlap only in their common subsorts, so a meet is a bitwise and."""

    everything: Runs = EVERY_NUMBER
    nothing: Runs = ()

    def __init__(self, disjointness: Disjointness) -> None:
        self.taxonomy = disjointness.taxonomy
        self.void = disjointness.void

    def named(self, number: int) -> Runs:
        return self.taxonomy.code(number)

    def conjoin(self, a: Runs, b: Runs) -> Runs:
        return runs.meet(a, b)

    def possible(self, code: Runs) -> Runs:
        """Drop what can have no instance."""
        return () if self.void and runs.includes(self.void, code) else code

    def join(self, codes: list[Runs]) -> Runs:
        return runs.join_all(codes)

    def minus(self, a: Runs, b: Runs) -> Runs:
        return runs.minus(a, b)

    def includes(self, big: Runs, small: Runs) -> bool:
        return runs.includes(big, small)

    def alternatives(self, code: Runs) -> list[tuple[int, ...]]:
        """Return the code as a union of meets of sorts, leaving out what it excepts."""
        return [(number,) for number in self.taxonomy.maximal(code)]

    def split(self, code: Runs) -> list[Runs]:
        """Return the part of the code for each of its alternatives."""
        return [runs.meet(code, self.named(number)) for number in self.taxonomy.maximal(code)]

    def bits(self, code: Runs) -> Runs:
        """Return the numbers of the sorts whose own instances are in the set."""
        return code

    def select(self, code: Runs, within: Callable[[Runs], Mask]) -> Mask:
        """Mark the rows of a table of meets that lie in the set.

        `within(bits)` marks the rows that have a sort among those bits.
        """
        return within(code)

    def decode(self, code: Runs) -> Decoded:
        parts: Decoded = []
        while code:
            kept = self.taxonomy.maximal(code)
            holes = runs.minus(self.taxonomy.down(code), code)
            removed = self.taxonomy.maximal(holes)
            for number in kept:
                below = self.named(number)
                cut = [[hole] for hole in removed if runs.meet(below, self.named(hole))]
                if not any(self.taxonomy.is_a(number, hole) for hole in removed):
                    parts.append(([number], cut))
            code, before = runs.meet(code, self.taxonomy.down(holes)), code
            if code == before:
                raise ValueError("the codes do not follow the hierarchy")
        return parts
