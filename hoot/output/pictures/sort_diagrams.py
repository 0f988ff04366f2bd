"""Parts of the taxonomy."""

from collections.abc import Callable, Iterable

from hoot.base.errors import HootError
from hoot.base.names import TOP, local_name
from hoot.base.wording import plural
from hoot.check.narrator import Narrator
from hoot.output.pictures.picture import MOST_BOXES, Kind, Picture
from hoot.reason.snapshot import Snapshot
from hoot.syntax.parser import parse_sort
from hoot.syntax.raw import Named

MOST_AT_TOP = 60


class Sorts:
    """The declared sorts by number, without the links that other links imply."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.taxonomy = snapshot.tbox.taxonomy
        self._hierarchy = self.taxonomy.hierarchy
        self._writer = snapshot.vocabulary.writer
        self._narrator = Narrator(snapshot)
        subs, sups = self._hierarchy.redundant()
        self._implied = set(zip(subs.tolist(), sups.tolist(), strict=True))

    def parents(self, sort: int) -> list[int]:
        return [up for up in self._hierarchy.parents(sort) if (sort, up) not in self._implied]

    def children(self, sort: int) -> list[int]:
        below = (sub for sub in self._hierarchy.children(sort) if (sub, sort) not in self._implied)
        return sorted(below, key=self.taxonomy.name)

    def name(self, sort: int) -> str:
        return " = ".join(map(self._writer.sort, self.taxonomy.names(sort)))

    def label(self, sort: int) -> str:
        """Return the sort's label, if it says more than its name."""
        for name in self.taxonomy.names(sort):
            label = self._narrator.label(name)
            if label and _letters(label) != _letters(local_name(name)):
                return label
        return ""


def nearest(
    starts: Iterable[int], step: Callable[[int], list[int]], depth: int | None = None
) -> list[int]:
    """List the sorts within `depth` steps, the nearest first."""
    depths = dict.fromkeys(starts, 0)
    found = list(depths)
    for sort in found:
        for other in step(sort) if depths[sort] != depth else ():
            if other not in depths:
                depths[other] = depths[sort] + 1
                found.append(other)
    return found


def taxonomy_picture(
    snapshot: Snapshot,
    sort: str | None = None,
    above: bool = True,
    below: bool = True,
    depth: int | None = None,
) -> Picture:
    """Draw the sorts around one, or those at the top. Arrows point to the more general sort."""
    sorts, lattice = Sorts(snapshot), snapshot.tbox.lattice
    focus = [0] if sort is None else _numbers(snapshot, sort)
    ups = nearest(focus, sorts.parents, depth) if above else focus
    downs = nearest(focus, sorts.children, depth) if below else focus
    most = MOST_AT_TOP if sort is None and depth is None else MOST_BOXES
    wanted = list(dict.fromkeys([*ups[: most // 2], *downs, *ups]))
    shown = wanted[:most]
    drawn, opened = set(shown), set(downs if below else ())
    picture = Picture("The taxonomy" if sort is None else f"Around {sort}", leftward=True)
    for number in shown:
        label = sorts.label(number)
        lines = [sorts.name(number), label and f"'{label}'"]
        kind: Kind = "focus" if number in focus else "sort"
        if lattice.meet(lattice.top, lattice.numbered(number)) is lattice.bottom:
            kind = "fault"
            lines.append("(no instance)")
        if number in opened and (hidden := len(set(sorts.children(number)) - drawn)):
            lines.append(f"(+{plural(hidden, 'subsort')})")
        picture.box(number, kind, *lines)
    for number in shown:
        for parent in sorts.parents(number):
            picture.arrow(number, parent)
    if len(wanted) > most:
        picture.notes.append(
            f"the nearest {most} of {len(wanted):,} sorts; choose a part with --sort and --depth"
        )
    return picture


def _numbers(snapshot: Snapshot, text: str) -> list[int]:
    """Return the sort of a name, or the maximal sorts in an expression."""
    taxonomy, lattice, names = snapshot.tbox.taxonomy, snapshot.tbox.lattice, snapshot.vocabulary
    try:
        parsed = Named(text) if names.sorts.contains(text) else parse_sort(text, names.prefixes)
        sort = snapshot.normaliser.sort(parsed, names.sorts.require)
    except HootError as error:
        raise error.within(text) from None
    if isinstance(parsed, Named):
        name = TOP if parsed.name == TOP else names.sorts.require(parsed.name)
        numbers = [taxonomy.number(name)] if taxonomy.declares(name) else []
    else:
        numbers = taxonomy.maximal(taxonomy.whole(lattice.bits(sort)))
    if not (numbers := [number for number in numbers if number < taxonomy.size]):
        raise HootError(f"no declared sort lies in {text}, so there is nothing to draw")
    return numbers


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text.casefold()))
