"""Which sorts are declared to have no instance in common."""

from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache

from hoot.sorts import runs
from hoot.sorts.runs import Runs
from hoot.sorts.taxonomy import Taxonomy


class Disjointness:
    """Groups of sorts that exclude each other, and `void`, the sorts that can have no instance."""

    def __init__(
        self, taxonomy: Taxonomy, groups: Sequence[Sequence[int]] = (), void: Runs = ()
    ) -> None:
        self.taxonomy = taxonomy
        self.groups = groups
        self.void = void
        self._inherited = lru_cache(maxsize=2**16)(self._inherit)

    @cached_property
    def _seats(self) -> dict[int, list[tuple[int, int]]]:
        seats: dict[int, list[tuple[int, int]]] = {}
        for index, group in enumerate(self.groups):
            for seat, number in enumerate(group):
                seats.setdefault(number, []).append((index, seat))
        return seats

    def _inherit(self, number: int) -> list[tuple[int, int]]:
        above = self.taxonomy.ancestors(number) if self._seats else []
        return [seat for sort in above for seat in self._seats.get(sort, ())]

    def conflict(self, numbers: Iterable[int]) -> tuple[int, int, int] | None:
        """Return a group's index and two of its sorts that `numbers` lie below, if any."""
        taken: dict[int, int] = {}
        for number in numbers:
            for index, seat in self._inherited(number):
                if (other := taken.setdefault(index, seat)) != seat:
                    return index, self.groups[index][other], self.groups[index][seat]
        return None

    def excludes(self, numbers: frozenset[int]) -> bool:
        """Say whether nothing can be an instance of all these sorts."""
        return any(runs.has(self.void, n) for n in numbers) or self.conflict(numbers) is not None
