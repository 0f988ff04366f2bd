"""Narrowing many objects at once, with a result that does not depend on their order."""

from collections import defaultdict

import numpy as np

from hoot.abox.abox import ABSENT, FIRST_KIND, ABox
from hoot.base.limits import OBJECT_ALTERNATIVES
from hoot.columns.arrays import EMPTY, Column, among, concat, distinct, firsts, groups, pair, unpair
from hoot.match.bodies import fits
from hoot.reason.trace import Demand, Narrowing, Refusal, Trace
from hoot.values.datatypes import ILL_TYPED, UNKNOWN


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
        self._spoilt = EMPTY

    def apply(self, requests: list[Narrowing], time: int) -> Column:
        """Return the objects whose sort changed, in order."""
        requests = [self._effective(request, time) for request in requests if len(request.nodes)]
        requests = [request for request in requests if len(request.nodes)]
        if not requests:
            return EMPTY
        type_of = self.abox.type_of
        nodes, wanted = unpair(distinct(concat(pair(r.nodes, r.wanted) for r in requests)))
        changed = nodes[firsts(nodes)]
        before = type_of[changed]
        while len(nodes):
            turn = firsts(nodes)
            these = nodes[turn]
            type_of[these] = self.abox.types.per_pair(type_of[these], wanted[turn], self._meet)
            nodes, wanted = nodes[~turn], wanted[~turn]
        torn = type_of[changed] == ABSENT
        if torn.any():
            type_of[changed[torn]] = before[torn]
            requests = self._refuse_together(requests, changed[torn], time)
        self.trace.narrowings += requests
        return changed[~torn]

    def impossible(self, time: int) -> None:
        """Record the objects whose sorts are declared disjoint."""
        abox, lattice = self.abox, self.abox.lattice
        if not lattice.disjointness.groups and not lattice.disjointness.void:
            return
        empty = np.array([lattice.meet(lattice.top, s) is lattice.bottom for s in abox.types.sorts])
        empty[ABSENT] = False
        for node in np.flatnonzero(empty[abox.type_of]).tolist():
            self.trace.clashes[Refusal(node, (), time)] = None

    def _effective(self, request: Narrowing, time: int) -> Narrowing:
        """Keep the rows that would narrow an object, and refuse those that cannot be met."""
        abox = self.abox
        objects = abox.are_objects(request.nodes)
        if not objects.all():
            self._check_values(request.take(~objects, time))
            request = request.take(objects, time)
        if len(self._spoilt):
            request = request.take(~among(request.nodes, self._spoilt), time)
        types = abox.type_of[request.nodes]
        meets = abox.types.per_pair(types, request.wanted, self._meet)
        if not meets.all():
            self._refuse(request.take(meets == ABSENT, time))
        return request.take(np.flatnonzero((meets != types) & (meets != ABSENT)), time)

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
