"""The sort-range index of the report's section 4.5.5."""

from collections.abc import Callable
from functools import cached_property, lru_cache
from operator import methodcaller
from typing import Any

import numpy as np
from attrs import frozen

from hoot.abox.abox import ABSENT, FIRST_KIND, THING, ABox
from hoot.columns.arrays import EMPTY, Column, Mask, among, column, concat, distinct, firsts, spread
from hoot.columns.relation import Relation
from hoot.sorts import runs
from hoot.sorts.lattice import Sort
from hoot.sorts.runs import Runs
from hoot.values.datatypes import KIND_COUNT

_WORTH_THREADS = 500_000
_SHORT = 256


@frozen(eq=False)
class Selection:
    """The instances of a sort: a flag for each type, their slices of the index, and any `more`."""

    sort: Sort
    types: Mask
    starts: Column
    stops: Column
    count: int
    more: Column


@frozen(eq=False, slots=False)
class SortIndex:
    """The nodes in the order of their sorts' numbers, so that a sort is a slice for each run.

    The types of the objects are listed twice over as runs in an array: a type is a union of
    meets (`meet_starts`), and a meet is some sort numbers (`number_starts`, `numbers`).
    `by_cases` gives the instances of a union that their types alone do not show.
    """

    abox: ABox
    nodes: Column
    ranked: Column  # the types in use, in the order of `nodes`
    bounds: Column  # where each one's nodes start, and then the end
    object_types: Column
    meet_starts: Column
    number_starts: Column
    numbers: Column
    set_types: Column
    by_cases: Callable[[Sort], Column] | None = None

    @classmethod
    def build(cls, abox: ABox, before: "SortIndex | None" = None) -> "SortIndex":
        """Index an ABox. If it grew from that of `before`, only the nodes that changed move."""
        _prepare(list(abox.relations.values()), afresh=before is None)
        counts = np.zeros(len(abox.types), np.int64)
        moved: Column
        if before is None:
            kept, moved = EMPTY, np.flatnonzero(abox.type_of)
        else:
            kept, moved = before._unchanged(abox, counts)
        kept_counts = counts.copy()
        counts += np.bincount(abox.type_of[moved], minlength=len(counts))
        used = [type for type in np.flatnonzero(counts).tolist() if type != ABSENT]
        unions = {t: abox.lattice.alternatives(abox.types[t]) for t in used if t >= THING}
        objects = sorted((type for type in unions if unions[type]), key=unions.__getitem__)
        ranked = column([*objects, *(type for type in used if not unions.get(type))])
        # NumPy sorts 16-bit integers by radix.
        rank: Any = np.zeros(len(counts), np.uint16 if len(ranked) < 2**16 else np.int32)
        rank[ranked] = np.arange(len(ranked))
        bounds = np.concatenate([[0], counts[ranked].cumsum()])
        ranks = rank[abox.type_of[moved]]
        order = ranks.argsort(kind="stable")
        nodes = moved[order].astype(np.int32)
        if len(kept):
            nodes = _inserted(kept, kept_counts[ranked].cumsum()[ranks[order]], nodes)
        meets = [meet for type in objects for meet in unions[type]]
        return cls(
            abox,
            nodes,
            ranked,
            bounds,
            column(objects),
            _starts([len(unions[type]) for type in objects]),
            _starts([len(meet) for meet in meets]),
            column(number for meet in meets for number in meet),
            column(type for type in unions if not unions[type]),
        )

    def _unchanged(self, abox: ABox, counts: Column) -> tuple[Column, Column]:
        """Return the nodes that keep their type, in order, and the others. Count the former."""
        old, new = self.abox.type_of, abox.type_of
        changed = np.flatnonzero(old != new[: len(old)])
        left = changed[old[changed] != ABSENT]
        counts[self.ranked] = np.diff(self.bounds)
        counts -= np.bincount(old[left], minlength=len(counts))
        kept = self.nodes[(old == new[: len(old)])[self.nodes]] if len(left) else self.nodes
        return kept, concat(
            [changed[new[changed] != ABSENT], len(old) + new[len(old) :].nonzero()[0]]
        )

    @cached_property
    def select(self) -> Callable[[Sort], Selection]:
        return lru_cache(1024)(self._select)

    def _select(self, sort: Sort) -> Selection:
        abox = self.abox
        types = np.zeros(max(THING, int(self.ranked.max(initial=0)) + 1), np.bool_)
        touched = sort.values.touched
        types[FIRST_KIND:THING] = [touched >> kind & 1 for kind in range(KIND_COUNT)]
        if len(self.object_types) and sort.objects:
            meets = abox.lattice.codes.select(sort.objects, self._within)
            types[self.object_types] = np.logical_and.reduceat(meets, self.meet_starts)
        for type in self.set_types.tolist():
            types[type] = abox.lattice.includes(sort, abox.types[type])
        changes = np.flatnonzero(np.diff(types[self.ranked], prepend=False, append=False))
        starts, stops = self.bounds[changes[0::2]], self.bounds[changes[1::2]]
        more = self.by_cases(sort) if self.by_cases else EMPTY
        more = distinct(more[~types[abox.type_of[more]]]) if len(more) else EMPTY
        count = int((stops - starts).sum()) + len(sort.values.also) + len(more)
        return Selection(sort, types, starts, stops, count, more)

    def _within(self, code: Runs) -> Mask:
        return np.logical_or.reduceat(runs.contains(code, self.numbers), self.number_starts)

    def instances(self, selection: Selection) -> Column:
        if len(selection.starts) < 32:
            slices = zip(selection.starts.tolist(), selection.stops.tolist(), strict=True)
            found = concat(self.nodes[start:stop] for start, stop in slices)
        else:
            found = self.nodes[spread(selection.starts, selection.stops)[1]]
        values = selection.sort.values
        if values.but or values.parts:
            found = found[self.test(selection, found)]
        if len(selection.more):
            found = concat([found, selection.more])
        if not values.also:
            return found
        singles = self.abox.forms(values.also)
        return concat([found, singles[~selection.types[self.abox.type_of[singles]]]])

    def test(self, selection: Selection, nodes: Column) -> Mask:
        """Mark the nodes whose sort entails the selected one."""
        by_type = selection.types.take(self.abox.type_of.take(nodes))
        if len(selection.more):
            by_type |= among(nodes, selection.more)
        return self.abox.with_single_values(selection.sort, nodes, by_type)


def _prepare(relations: list[Relation], afresh: bool) -> None:
    """Index links both ways. NumPy sorts without the interpreter's lock, so threads pay."""
    if afresh and sum(len(r.keys) for r in relations if type(r) is Relation) > _WORTH_THREADS:
        from concurrent.futures import ThreadPoolExecutor

        with ThreadPoolExecutor(2) as pool:
            list(pool.map(methodcaller("prepare"), relations))
    else:
        for relation in relations:
            # A short one costs its first query next to nothing, and there may be thousands.
            if type(relation) is not Relation or len(relation) > _SHORT:
                relation.prepare()


def _inserted(old: Column, places: Column, new: Column) -> Column:
    """Do as `np.insert` for places in order, but by copying slices where the places are few."""
    starts = np.flatnonzero(firsts(places))
    if len(starts) * _SHORT > len(old):
        return np.insert(old, places, new)
    pairs = zip(np.split(old, places[starts]), [*np.split(new, starts)[1:], EMPTY], strict=True)
    return concat(part for both in pairs for part in both)


def _starts(sizes: list[int]) -> Column:
    return np.cumsum([0, *sizes[:-1]]) if sizes else column([])
