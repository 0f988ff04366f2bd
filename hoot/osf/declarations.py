"""The declarations of one feature, propagated down the taxonomy without being copied."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from enum import Enum
from functools import cached_property, lru_cache, reduce

from hoot.sorts import runs
from hoot.sorts.lattice import Lattice, Sort
from hoot.sorts.runs import Runs
from hoot.syntax.axioms import Declaration


class Use(Enum):
    """How a value stands to its feature."""

    WHOLE = "the value itself"
    MEMBER = "a member of the value"
    EITHER = "a member if the feature is set-valued there, and otherwise the value"


class Declared:
    """A feature as HOOT declares it: a function on the union of its domains.

    Its range at a sort is the meet of the ranges declared there or above. That changes only where
    a domain's code starts or stops a run, so one table of those bounds serves every subsort.
    """

    def __init__(self, lattice: Lattice, declarations: Sequence[Declaration]) -> None:
        self.lattice = lattice
        self.declarations = declarations
        self.restrict = lru_cache(2**14)(self._restrict)

    @cached_property
    def signatures(self) -> list[tuple[Sort, Sort]]:
        """The domain and the range of each declaration."""
        return [
            (self.lattice.sort(d.domain), self.lattice.sort(d.range)) for d in self.declarations
        ]

    @cached_property
    def _domains(self) -> dict[Sort, Sort]:
        """For each declared range, where it holds."""
        domains = defaultdict(list)
        for domain, range in self.signatures:
            domains[range].append(domain)
        return {range: self.lattice.join(sorts) for range, sorts in domains.items()}

    @cached_property
    def domain(self) -> Sort:
        return self.lattice.join(self._domains.values())

    @cached_property
    def maximal_domains(self) -> list[Sort]:
        if self.lattice.includes(self.domain, self.lattice.any_object):
            return [self.domain]
        return self.split(self.domain)

    @cached_property
    def set_valued(self) -> bool:
        """Whether some range is made of sets, rather than merely allowing them as `@` does."""
        return any(range.sets and None not in range.sets for range in self._domains) or (
            self.lattice.any_set in self._domains
        )

    @property
    def varies(self) -> bool:
        """Whether the range depends on the subject, so that a value can rule out a domain."""
        return len(self._domains) > 1

    @cached_property
    def fine_ranges(self) -> list[Sort]:
        """The ranges that tell apart values of one kind, as `{1; 2}` and `integer[> 2]` do."""
        ranges = [*self._domains, *map(self.lattice.element, self._domains)]
        return [range for range in ranges if not range.values.is_by_kind]

    @cached_property
    def enumerates(self) -> bool:
        return bool(self.fine_ranges)

    @cached_property
    def _table(self) -> tuple[list[int], list[Sort | None]]:
        """Sort numbers at which the range changes, and the range from each one on."""
        changes = defaultdict(list)
        for range, domain in self._domains.items():
            for bound in self.lattice.bits(domain):
                changes[bound].append(range)
        bounds = sorted(changes)
        active: set[Sort] = set()
        ranges: list[Sort | None] = [None]
        for bound in bounds:
            active.symmetric_difference_update(changes[bound])
            ranges.append(reduce(self.lattice.meet, active, self.lattice.top) if active else None)
        return bounds, ranges

    def ranges(self, subject: Sort) -> list[tuple[Sort, Sort]]:
        """Return each alternative of `subject` that has the feature, with its range."""
        inside = self.lattice.meet(subject, self.domain)
        if inside is self.lattice.bottom:
            return []
        if len(self._domains) == 1:
            return [(inside, next(iter(self._domains)))]
        return [(part, self._range(part)) for part in self.split(inside)]

    def _restrict(self, subject: Sort, value: Sort, use: Use) -> tuple[Sort, Sort] | None:
        """Narrow a subject and its value to the alternatives that survive, if any does."""
        lattice = self.lattice
        fits = [(s, lattice.meet(value, self.expects(r, use))) for s, r in self.ranges(subject)]
        fits = [(part, fit) for part, fit in fits if fit is not lattice.bottom]
        if not fits:
            return None
        return lattice.join(part for part, _ in fits), lattice.join(fit for _, fit in fits)

    def expects(self, range: Sort, use: Use) -> Sort:
        if use is Use.WHOLE:
            return range
        element = self.lattice.element(range)
        if use is Use.MEMBER:
            return element
        return self.lattice.join([self.lattice.without_sets(range), element])

    def is_single(self, subject: Sort) -> bool:
        """Say whether the feature has one value on this sort, unless it is written as a set."""
        ranges = self.ranges(subject)
        return all(not range.sets or range is self.lattice.top for _, range in ranges)

    def is_set(self, subject: Sort) -> bool:
        """Say whether the feature's value on this sort can only be a set."""
        return not any(range.objects or range.values for _, range in self.ranges(subject))

    def guarantee(self, wanted: Sort, use: Use) -> Runs:
        """Return the sorts whose every instance has the feature, with a value in `wanted`."""
        lattice = self.lattice
        return self._where(
            {
                range
                for range in set(self._table[1])
                if range is not None
                and (value := self.expects(range, use)) is not lattice.bottom
                and lattice.includes(wanted, value)
            }
        )

    def conflicts(self) -> Runs:
        """Return the sorts at which the inherited ranges have nothing in common."""
        return self._where({self.lattice.bottom})

    def _where(self, wanted: set[Sort]) -> Runs:
        bounds, ranges = self._table
        stretches = zip(bounds, bounds[1:], ranges[1:], strict=False)
        return runs.join_all((start, stop) for start, stop, range in stretches if range in wanted)

    def split(self, sort: Sort) -> list[Sort]:
        lattice = self.lattice
        parts = [lattice.make(code) for code in lattice.codes.split(sort.objects)]
        if sort.values or sort.sets:
            parts.append(lattice.make(None, sort.values, sort.sets, sort.literal))
        return parts

    def _range(self, part: Sort) -> Sort:
        lattice = self.lattice
        if lattice.world == "closed" and part.objects:
            bounds, ranges = self._table
            return ranges[bisect_right(bounds, lattice.alternatives(part)[0][0])] or lattice.top
        held = (range for range, domain in self._domains.items() if lattice.includes(domain, part))
        return reduce(lattice.meet, held, lattice.top)


class Membership(Declared):
    """The link from a set that is an object to its members, which its own sort constrains."""

    enumerates = True
    set_valued = True

    def __init__(self, lattice: Lattice) -> None:
        super().__init__(lattice, [])

    def ranges(self, subject: Sort) -> list[tuple[Sort, Sort]]:
        return [(subject, subject)] if subject.sets else []
