"""The inferred hierarchy as people see it: direct links only, with obsolete sorts set apart."""

from collections.abc import Iterable, Iterator
from functools import cached_property

from hoot.base.names import local_name
from hoot.base.wording import letters_of
from hoot.columns.arrays import column, concat
from hoot.columns.graph import reachable
from hoot.reason.snapshot import Snapshot

# Older OBO ontologies gather their obsolete terms below this class.
_GRAVEYARD = "http://www.geneontology.org/formats/oboInOwl#ObsoleteClass"
_DEEPEST_INDENT = 60


class SortTree:
    """The declared sorts by number, without the links that other links imply."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.taxonomy = snapshot.tbox.taxonomy
        self._tbox = snapshot.tbox
        self._hierarchy = self.taxonomy.hierarchy
        self._writer = snapshot.vocabulary.writer
        self._labels = snapshot.vocabulary.labels
        subs, sups = self._hierarchy.redundant()
        self._implied = set(zip(subs.tolist(), sups.tolist(), strict=True))

    def parents(self, sort: int) -> list[int]:
        above = (up for up in self._hierarchy.parents(sort) if (sort, up) not in self._implied)
        return sorted(above, key=self._order)

    def children(self, sort: int) -> list[int]:
        below = (sub for sub in self._hierarchy.children(sort) if (sub, sort) not in self._implied)
        return sorted(below, key=self._order)

    def live_children(self, sort: int) -> list[int]:
        return [child for child in self.children(sort) if child not in self.set_apart]

    def name(self, sort: int) -> str:
        return " = ".join(map(self._writer.sort, self.taxonomy.names(sort)))

    def label(self, sort: int) -> str:
        """Return the sort's label, if it says more than its name."""
        for name in self.taxonomy.names(sort):
            label = self._labels.of(name)
            if label and letters_of(label) != letters_of(local_name(name)):
                return label
        return ""

    def is_empty(self, sort: int) -> bool:
        lattice = self._tbox.lattice
        return lattice.meet(lattice.top, lattice.numbered(sort)) is lattice.bottom

    def is_inferred(self, sub: int, sup: int) -> bool:
        """Say whether it takes more than one statement to link two sorts."""
        return sup != 0 and (sub, sup) not in self._stated

    @cached_property
    def obsolete(self) -> set[int]:
        """The sorts of which every name is deprecated."""
        taxonomy, marked = self.taxonomy, self._labels.obsolete
        numbers = {taxonomy.number(name) for name in marked if taxonomy.declares(name)}
        found = {number for number in numbers if marked.issuperset(taxonomy.names(number))}
        if taxonomy.declares(_GRAVEYARD):
            found.update(reachable([taxonomy.number(_GRAVEYARD)], self._hierarchy.children))
        return found - {0}

    @cached_property
    def set_apart(self) -> set[int]:
        """The obsolete sorts, but for those that hold a live one in its place."""
        obsolete, children = self.obsolete, self._hierarchy.children
        holding = (sort for sort in obsolete if not obsolete.issuperset(children(sort)))
        return obsolete.difference(reachable(holding, self._hierarchy.parents))

    def lines(self, roots: Iterable[int], upward: bool, depth: int | None) -> Iterator[str]:
        """Yield the tree below or above some sorts. A part that recurs is written once."""
        step = self.parents if upward else self.children
        seen: set[int] = set()
        apart: list[int] = []
        stack: list[tuple[int, int, int]] = [(root, -1, 0) for root in roots][::-1]
        if not upward and [root for root, _, _ in stack] == [0] and self.name(0) == "@":
            stack = [(child, 0, 0) for child in reversed(step(0))]
            depth = depth and depth - 1
        while stack:
            sort, before, level = stack.pop()
            if not upward and before >= 0 and sort in self.set_apart:
                apart.append(sort)
                continue
            further = [other for other in step(sort) if other] if level != depth else []
            link = (before, sort) if upward else (sort, before)
            marks = {
                "inferred": before >= 0 and self.is_inferred(*link),
                "no instance": self.is_empty(sort),
                "obsolete": sort in self.obsolete,
                "see above": bool(further) and sort in seen,
            }
            notes = ", ".join(mark for mark, holds in marks.items() if holds)
            yield _indent(level) + self._shown(sort) + (f"  ({notes})" if notes else "")
            if sort not in seen:
                seen.add(sort)
                stack += [(other, sort, level + 1) for other in reversed(further)]
        if apart := reachable(apart, self.children, None if depth is None else 0):
            yield ""
            yield f"obsolete ({len(apart):,}):"
            yield from (_indent(1) + self._shown(sort) for sort in sorted(apart, key=self._order))

    def _shown(self, sort: int) -> str:
        names = self.taxonomy.names(sort)
        return " = ".join(self._labels.show(n, self._writer.sort(n)) for n in names)

    def _order(self, sort: int) -> tuple[str, str]:
        """Sort by what is read: the label of an opaque name, or else the name."""
        name = self.taxonomy.name(sort)
        return (self._labels.beside(name) or local_name(name)).casefold(), name

    @cached_property
    def _stated(self) -> set[tuple[int, int]]:
        links, told, find = self._tbox.links, self._tbox.told.links, self.taxonomy.dictionary.find
        subs, sups = (
            self.taxonomy.numbers(concat([ids, column(find(link[end]) for link in told)]))
            for end, ids in enumerate((links.subject, links.object))
        )
        return set(zip(subs.tolist(), sups.tolist(), strict=True))


def _indent(level: int) -> str:
    return "  " * level if level <= _DEEPEST_INDENT else f"{'  ' * _DEEPEST_INDENT}[{level}] "
