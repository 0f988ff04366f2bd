"""Part of an ordered kind of value, as a union of intervals."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator

from attrs import frozen

from hoot.base.literal import Literal
from hoot.values.scales import SCALES, Cut, Measure, Scale, place

# In order: where the first interval starts, where it stops, where the second starts, and so on.
Cuts = tuple[Cut, ...]
Operator = Callable[[int, int], int]


def between(scale: Scale, low: Cut, high: Cut) -> Cuts:
    low, high = scale.snapped(low), scale.snapped(high)
    return (low, high) if low < high else ()


def combined(a: Cuts, b: Cuts, op: Operator) -> Cuts:
    found: list[Cut] = []
    for cut in sorted({*a, *b}):
        if op(bisect_right(a, cut) & 1, bisect_right(b, cut) & 1) != len(found) & 1:
            found.append(cut)
    return tuple(found)


def within(cuts: Cuts, measure: Measure) -> bool:
    return bool(bisect_right(cuts, (measure, 0)) & 1)


def spans(cuts: Cuts) -> Iterator[tuple[Cut, Cut]]:
    return zip(cuts[::2], cuts[1::2], strict=True)


@frozen(cache_hash=True)
class Intervals:
    """Some values of one kind, by their cuts on each of its scales."""

    kind: int
    cuts: tuple[Cuts, ...]

    is_exact = True

    @classmethod
    def whole(cls, kind: int) -> "Intervals":
        return cls(kind, tuple((scale.start, scale.stop) for scale in SCALES[kind]))

    @classmethod
    def of(cls, kind: int, values: Iterable[Literal]) -> "Intervals":
        # Where two neighbours share a cut, it drops out.
        cuts: list[set[Cut]] = [set() for _ in SCALES[kind]]
        for value in values:
            at, measure = place(kind, value.lexical)
            cuts[at] ^= {*between(SCALES[kind][at], (measure, 0), (measure, 1))}
        return cls(kind, tuple(tuple(sorted(each)) for each in cuts))

    def combine(self, other: "Intervals", op: Operator) -> "Intervals":
        pairs = zip(self.cuts, other.cuts, strict=True)
        return Intervals(self.kind, tuple(combined(a, b, op) for a, b in pairs))

    def holds(self, value: Literal) -> bool:
        """Test a literal of this kind, in any form."""
        at, measure = place(self.kind, value.lexical)
        return within(self.cuts[at], measure)

    def size(self, limit: int) -> int:
        sizes = (min(scale.count(low, high), limit) for scale, low, high in self._spans())
        return min(sum(map(int, sizes)), limit)

    def members(self, limit: int) -> Iterator[Literal]:
        """Yield the values, if they are no more than `limit`."""
        for scale, low, high in self._spans():
            for n in range(int(min(scale.count(low, high), limit))):
                yield scale.literal(scale.nth(low, n))

    def _spans(self) -> Iterator[tuple[Scale, Cut, Cut]]:
        for scale, cuts in zip(SCALES[self.kind], self.cuts, strict=True):
            yield from ((scale, low, high) for low, high in spans(cuts))
