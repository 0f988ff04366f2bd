"""Narrowing many objects at once, with a result that does not depend on their order."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial, reduce
from itertools import chain, count, pairwise

import numpy as np

from hoot.abox.abox import ABSENT, FIRST_KIND, THING, ABox, tabulate
from hoot.base.limits import OBJECT_ALTERNATIVES
from hoot.columns.arrays import (
    EMPTY,
    Column,
    Mask,
    among,
    column,
    concat,
    distinct,
    firsts,
    groups,
    pair,
    spread,
    unpair,
)
from hoot.columns.memo import Memo
from hoot.match.bodies import Gain, fits
from hoot.reason.trace import Demand, Narrowing, Refusal, Trace
from hoot.sorts.worlds import Meet
from hoot.values.datatypes import ILL_TYPED, UNKNOWN

BATCH_ROWS = 2**16


class Narrower:
    """Meets the sorts of an ABox's objects with what is wanted of them, and traces it.

    A demand that an object cannot meet is refused, and the object keeps its sort. In the open
    world an object does take sorts that are declared disjoint; `impossible` finds it afterwards.
    """

    def __init__(self, abox: ABox, trace: Trace) -> None:
        self.abox = abox
        self.trace = trace
        self.left_out_unions = False
        self._meets: dict[tuple[int, int], int] = {}
        self._plain = Memo(partial(_named_sorts, abox))
        self._spoilt = EMPTY

    def apply(self, requests: list[Narrowing], time: int) -> tuple[Column, Gain | None]:
        """Return, in order, the objects whose sort changed, and the sorts that they took on.

        Those are known only if all that was met were meets of named sorts.
        """
        requests = [one for batch in _batches(requests) for one in self._effective(batch, time)]
        if not requests:
            return EMPTY, Gain(EMPTY, [])
        type_of = self.abox.type_of
        nodes, wanted = unpair(distinct(pair(*_columns(requests))))
        changed = nodes[firsts(nodes)]
        before = type_of[changed]
        type_of[changed] = self._meet_each(before, firsts(nodes), wanted)
        torn = type_of[changed] == ABSENT
        if torn.any():
            type_of[changed[torn]] = before[torn]
            requests = self._refuse_together(requests, changed[torn], time)
        self.trace.narrowings += requests
        return changed[~torn], self._gain(distinct(before).tolist(), distinct(wanted).tolist())

    def _gain(self, before: list[int], wanted: list[int]) -> Gain | None:
        old, new = ([m for t in ts if (m := self._plain[t]) is not None] for ts in (before, wanted))
        if len(old) + len(new) < len(before) + len(wanted):
            return None
        return Gain(distinct(column(chain.from_iterable(new))), old)

    def impossible(self, time: int) -> None:
        """Record the objects whose sorts are declared disjoint."""
        abox, lattice = self.abox, self.abox.lattice
        if not lattice.disjointness.groups and not lattice.disjointness.void:
            return
        empty = np.array([lattice.meet(lattice.top, s) is lattice.bottom for s in abox.types.sorts])
        empty[ABSENT] = False
        for node in np.flatnonzero(empty[abox.type_of]).tolist():
            self.trace.clashes[Refusal(node, (), time)] = None

    def _effective(self, requests: list[Narrowing], time: int) -> Iterator[Narrowing]:
        """Keep the rows that would narrow an object, and refuse those that cannot be met."""
        abox = self.abox
        nodes, wanted = _columns(requests)
        types = abox.type_of[nodes]
        if len(self._spoilt):
            wanted = np.where(among(nodes, self._spoilt), types, wanted)
        meets = abox.types.per_pair(types, wanted, self._effect)
        starts = np.cumsum([0, *(len(request.nodes) for request in requests)])

        def chosen(mask: Mask) -> Iterator[Narrowing]:
            rows = np.flatnonzero(mask)
            bounds = pairwise(rows.searchsorted(starts).tolist())
            for request, start, (low, high) in zip(requests, starts.tolist(), bounds, strict=False):
                if high - low == len(request.nodes):
                    yield request.take(slice(None), time)
                elif high > low:
                    yield request.take(rows[low:high] - start, time)

        for request in chosen(meets == ABSENT):
            objects = abox.are_objects(request.nodes)
            self._check_values(request.take(~objects, time))
            self._refuse(request.take(objects, time))
        return chosen((meets != types) & (meets != ABSENT))

    def _meet_each(self, types: Column, first: Mask, wanted: Column) -> Column:
        """Meet each type with a stretch of `wanted`, once for all the rows that are alike."""
        starts = np.flatnonzero(first)
        sizes = np.diff(starts, append=len(wanted))
        labels, width = types.astype(np.int64), len(self.abox.types)
        fresh, rows = count(width), np.arange(len(types))
        for turn in range(int(sizes.max())):
            rows = rows[sizes[rows] > turn]
            keys = labels[rows] * width + wanted[starts[rows] + turn]
            labels[rows] = tabulate(keys, lambda _: next(fresh))
        examples = np.full(next(fresh), -1)
        examples[labels] = np.arange(len(labels))
        rows = examples[examples >= 0]
        listed = wanted[spread(starts[rows], starts[rows] + sizes[rows])[1]].tolist()
        bounds = pairwise([0, *sizes[rows].cumsum().tolist()])
        examples[examples >= 0] = [
            self._meet_all(type, listed[start:stop])
            for type, (start, stop) in zip(types[rows].tolist(), bounds, strict=True)
        ]
        return examples[labels]

    def _meet_all(self, type: int, wanted: list[int]) -> int:
        """Named sorts are met at once, with no sort made for each step on the way."""
        meets = [self._plain[one] for one in (type, *wanted)]
        if None in meets:
            return reduce(self._meet, wanted, type)
        if type == THING and len(wanted) == 1:
            return wanted[0]
        lattice = self.abox.lattice
        return self.abox.types.number(lattice.make(lattice.codes.meet_of(meets)))

    def _effect(self, type: int, wanted: int) -> int:
        """Return `type` if it has what is wanted, ABSENT if it may not get it, or else another."""
        lattice, types = self.abox.lattice, self.abox.types
        if type < THING:
            # A value is never narrowed. Unless its whole kind fits, it needs a closer look.
            return type if lattice.includes(types[wanted], types[type]) else ABSENT
        own, asked = self._plain[type], self._plain[wanted]
        if own is None or asked is None:
            return self._meet(type, wanted)
        return type if asked <= own or lattice.codes.is_below(own, asked) else wanted

    def _check_values(self, request: Narrowing) -> None:
        abox = self.abox
        # An ill-typed literal is a finding of its own. An unknown datatype might be anything.
        unsure = [ILL_TYPED, UNKNOWN] if abox.lattice.world == "open" else [ILL_TYPED]
        for type, rows in groups(request.wanted):
            rows = rows[~fits(abox, abox.types[type], request.nodes[rows])]
            if len(rows):
                sure = ~np.isin(abox.type_of[request.nodes[rows]] - FIRST_KIND, unsure)
                self._refuse(request.take(rows[sure], request.time))

    def _refuse(self, request: Narrowing) -> None:
        for row in range(len(request.nodes)):
            demand = request.demand(row, self.abox.types)
            self.trace.clashes.setdefault(Refusal(demand.node, (demand,), request.time))

    def _refuse_together(
        self, requests: list[Narrowing], torn: Column, time: int
    ) -> list[Narrowing]:
        """Refuse demands that could each be met alone, and return the other ones."""
        self._spoilt = distinct(concat([self._spoilt, torn]))
        demands: defaultdict[int, list[Demand]] = defaultdict(list)
        for request in requests:
            for row in np.flatnonzero(among(request.nodes, torn)).tolist():
                demand = request.demand(row, self.abox.types)
                demands[demand.node].append(demand)
        for node, refused in demands.items():
            self.trace.clashes[Refusal(node, tuple(refused), time)] = None
        return [request.take(~among(request.nodes, torn), time) for request in requests]

    def _meet(self, type: int, wanted: int) -> int:
        if (known := self._meets.get((type, wanted))) is not None:
            return known
        lattice, types = self.abox.lattice, self.abox.types
        a, b = types[type], types[wanted]
        if lattice.world == "closed":
            meet = lattice.meet(a, b)
        elif lattice.includes(b, a):
            meet = a
        elif (
            min(len(a.objects), len(b.objects)) > 1
            and len(a.objects) * len(b.objects) > OBJECT_ALTERNATIVES
        ):
            meet, self.left_out_unions = a, True
        elif (meet := lattice.meet(a, b)) is lattice.bottom:
            meet = lattice.conjoin(a, b)
        self._meets[type, wanted] = types.number(meet)
        return self._meets[type, wanted]


def _named_sorts(abox: ABox, type: int) -> Meet | None:
    """Return the sorts whose meet a type is, if the world is open and it is no more."""
    sort = abox.types[type]
    if abox.lattice.world == "closed" or len(sort.objects) != 1 or sort.sets or sort.values:
        return None
    (part,) = sort.objects
    return None if part.but else part.of


def _batches(requests: list[Narrowing]) -> Iterator[list[Narrowing]]:
    """Put small requests together, since a call to NumPy costs as much as hundreds of rows."""
    batch: list[Narrowing] = []
    rows = 0
    for request in requests:
        if batch and rows + len(request.nodes) > BATCH_ROWS:
            yield batch
            batch, rows = [], 0
        if len(request.nodes):
            batch.append(request)
            rows += len(request.nodes)
    if batch:
        yield batch


def _columns(requests: list[Narrowing]) -> tuple[Column, Column]:
    return concat([one.nodes for one in requests]), concat([one.wanted for one in requests])
