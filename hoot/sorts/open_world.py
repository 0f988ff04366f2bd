"""Sets of objects in the open world: unions of meets of sorts, which need no name."""

from collections.abc import Callable, Iterable
from functools import reduce
from operator import and_
from typing import NamedTuple

from hoot.base.errors import HootError
from hoot.base.limits import ALTERNATIVES
from hoot.columns.arrays import Mask
from hoot.sorts import runs
from hoot.sorts.closed_world import Decoded
from hoot.sorts.runs import Runs
from hoot.sorts.taxonomy import EVERY_NUMBER, Disjointness

Meet = frozenset[int]  # sorts of which none lies above another


class Part(NamedTuple):
    """The instances of the meet `of` that are not known to be in any meet of `but`."""

    of: Meet
    but: frozenset[Meet] = frozenset()


Parts = frozenset[Part]


class TooManyAlternatives(HootError):
    def __init__(self) -> None:
        super().__init__(f"a meet of unions has more than {ALTERNATIVES:,} alternatives")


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
        return self._tidy(Part(self._meet(x.of, y.of), x.but | y.but) for x in a for y in b)

    def possible(self, code: Parts) -> Parts:
        return frozenset(part for part in code if not self.disjointness.excludes(part.of))

    def join(self, codes: list[Parts]) -> Parts:
        return self._tidy(part for code in codes for part in code)

    def minus(self, a: Parts, b: Parts) -> Parts:
        for part in b:
            outside = [Part(frozenset(), frozenset([part.of])), *map(Part, part.but)]
            a = self.conjoin(a, frozenset(outside))
        return a

    def includes(self, big: Parts, small: Parts) -> bool:
        return all(part in big or any(self._inside(part, b) for b in big) for part in small)

    def alternatives(self, code: Parts) -> list[tuple[int, ...]]:
        return sorted({tuple(sorted(part.of)) or (0,) for part in code})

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

    def _below(self, a: Meet, b: Meet) -> bool:
        is_a = self.taxonomy.is_a
        return all(y in a or any(is_a(x, y) for x in a) for y in b)

    def _inside(self, a: Part, b: Part) -> bool:
        return self._below(a.of, b.of) and all(
            self.disjointness.excludes(cut := self._meet(a.of, meet))
            or any(self._below(cut, own) for own in a.but)
            for meet in b.but
        )

    def _tidy(self, parts: Iterable[Part]) -> Parts:
        """Drop the parts that are empty or lie inside another."""
        filled = {p for p in parts if not any(self._below(p.of, meet) for meet in p.but)}
        if len(filled) == 1:
            return frozenset(filled)
        kept: list[Part] = []
        for part in sorted(filled, key=lambda p: (sorted(p.of), sorted(map(sorted, p.but)))):
            if not any(self._inside(part, other) for other in kept):
                kept = [other for other in kept if not self._inside(other, part)]
                kept.append(part)
        return frozenset(kept)
