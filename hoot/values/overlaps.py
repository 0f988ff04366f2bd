"""Finding which of many sets of values may overlap another, without comparing it with each."""

from collections import defaultdict
from collections.abc import Sequence

from hoot.base.literal import Literal
from hoot.values.intervals import Intervals
from hoot.values.literals import kind
from hoot.values.scales import SCALES, Cut, place
from hoot.values.valueset import ValueSet

# A kind and one of its scales, and the cuts between which a set's values there all lie.
Hull = tuple[tuple[int, int], Cut, Cut]


class Overlaps:
    """It knows lists of values, and intervals. Any other set may overlap anything."""

    def __init__(self, sets: Sequence[ValueSet]) -> None:
        self.size = len(sets)
        self._listing: defaultdict[Literal, list[int]] = defaultdict(list)
        self._spanning: defaultdict[tuple[int, int], list[tuple[Cut, Cut, int]]] = defaultdict(list)
        self._lists: list[int] = []
        self._others: list[int] = []
        for position, values in enumerate(sets):
            for value in values.also:
                self._listing[value].append(position)
            if (hulls := _hulls(values)) is None:
                (self._lists if values.is_listed else self._others).append(position)
            for scale, low, high in hulls or ():
                self._spanning[scale].append((low, high, position))

    def near(self, values: ValueSet) -> Sequence[int]:
        """Return, in order, the positions of all sets that overlap one, and perhaps of more."""
        if values.is_listed:
            found = {k for value in values.also for k in self._listing.get(value, ())}
            hulls = [hull for value in values.also if self._spanning for hull in _around(value)]
        elif (own := _hulls(values)) is None:
            return range(self.size)
        else:
            found, hulls = set(self._lists), own
        for scale, low, high in hulls:
            spans = self._spanning.get(scale, ())
            found.update([k for start, stop, k in spans if start < high and low < stop])
        return sorted(found.union(self._others))


def _around(value: Literal) -> list[Hull]:
    if (own := kind(value)) not in SCALES:
        return []
    scale, measure = place(own, value.lexical)
    return [((own, scale), (measure, 0), (measure, 1))]


def _hulls(values: ValueSet) -> list[Hull] | None:
    """Return None for a set that has more than intervals."""
    parts = [part for part in values.parts if isinstance(part, Intervals)]
    if values.kinds or values.also or len(parts) < len(values.parts):
        return None
    return [
        ((part.kind, scale), cuts[0], cuts[-1])
        for part in parts
        for scale, cuts in enumerate(part.cuts)
        if cuts
    ]
