"""A trace, indexed so that what was known of one object at any time can be looked up."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, cached_property

import numpy as np
from attrs import evolve

from hoot.columns.arrays import Column, concat, distinct
from hoot.columns.graph import shortest_links
from hoot.columns.relation import Relation
from hoot.reason.trace import Asserted, Demand, Equating, Linking, Merged, Run
from hoot.sorts.lattice import Sort
from hoot.syntax.axioms import Assertion
from hoot.syntax.raw import Role


class _Rows:
    """Several columns searched as one: for a value, which column and which row of it hold it."""

    def __init__(self, columns: list[Column]) -> None:
        values = concat(columns)
        self._order = values.argsort(kind="stable")
        self._values = values[self._order]
        self._starts = np.cumsum([0, *map(len, columns)])

    def find(self, value: int) -> list[tuple[int, int]]:
        bounds = self._values.searchsorted(np.array([value, value + 1], self._values.dtype))
        places = self._order[bounds[0] : bounds[1]]
        parts = self._starts.searchsorted(places, "right") - 1
        return list(zip(parts.tolist(), (places - self._starts[parts]).tolist(), strict=True))


class History:
    def __init__(self, run: Run) -> None:
        self.abox = run.abox
        self._facts = run.facts
        self._trace = run.trace
        self._linkings: defaultdict[str, list[Linking]] = defaultdict(list)
        for linking in run.trace.linkings:
            self._linkings[linking.feature].append(linking)
        self._links = cache(self._index_links)
        self._demands = cache(self._all_demands)

    @cached_property
    def _narrowed(self) -> _Rows:
        return _Rows([narrowing.nodes for narrowing in self._trace.narrowings])

    @cached_property
    def _stated(self) -> _Rows:
        return _Rows([self._facts.subject])

    def _index_links(self, feature: str) -> tuple[_Rows, Relation]:
        keys = [linking.keys for linking in self._linkings[feature]]
        return _Rows(keys), Relation(distinct(concat(keys)).astype(np.int64))

    def own_demands(self, node: int) -> list[Demand]:
        """Return every row that narrowed an object, those that repeat a sort too."""
        narrowings, types = self._trace.narrowings, self.abox.types
        return [narrowings[part].demand(row, types) for part, row in self._narrowed.find(node)]

    def _all_demands(self, node: int) -> list[Demand]:
        return self.itemised(self.own_demands(node))

    def itemised(self, demands: Iterable[Demand]) -> list[Demand]:
        """Replace what came by a merge with the other object's own demands, and put all in order.

        Stated ones come first at each time, and those that repeat a sort are dropped.
        """
        found = []
        for demand in demands:
            merged = [demand]
            for part in merged:
                if isinstance(part.cause, Merged) and part.via is not None:
                    merged += self.own_demands(part.via)
                elif part is demand:
                    found.append(demand)
                else:
                    found.append(evolve(demand, sort=part.sort, cause=Merged(part)))
        first: dict[Sort, Demand] = {}
        for demand in sorted(found, key=lambda d: (d.time, not isinstance(d.cause, Asserted))):
            first.setdefault(demand.sort, demand)
        return list(first.values())

    def demands(self, node: int, before: int) -> list[Demand]:
        """Return what had narrowed an object, earliest first."""
        return [demand for demand in self._demands(node) if demand.time < before]

    def link(self, role: Role, source: int, target: int) -> tuple[Linking, int] | None:
        """Return the record that first made a link, and its row there."""
        key = (target << 32 | source) if role.inverse else (source << 32 | target)
        found = self._links(role.feature)[0].find(key) if self._linkings[role.feature] else []
        return (self._linkings[role.feature][found[0][0]], found[0][1]) if found else None

    def targets(self, role: Role, source: int, before: int) -> Iterator[int]:
        for target in self._links(role.feature)[1].way(role.inverse).targets(source).tolist():
            if self.linked(role, source, target, before):
                yield target

    def linked(self, role: Role, source: int, target: int, before: int) -> bool:
        found = self.link(role, source, target)
        return found is not None and found[0].time < before

    def assertion(self, subject: int, feature: str, value: int) -> Assertion:
        facts, names = self._facts, self.abox.dictionary
        rows = np.array([row for _, row in self._stated.find(subject)], np.intp)
        rows = rows[(facts.object[rows] == value) & (facts.predicate[rows] == names.find(feature))]
        return Assertion(names[subject], feature, names[value], place=facts.place(int(rows[0])))

    @cached_property
    def _equations(self) -> dict[int, list[tuple[int, Equating, int]]]:
        neighbours = defaultdict(list)
        for equating in self._trace.equatings:
            pairs = zip(equating.left.tolist(), equating.right.tolist(), strict=True)
            for row, (a, b) in enumerate(pairs):
                neighbours[a].append((b, equating, row))
                neighbours[b].append((a, equating, row))
        return neighbours

    def equations(self, a: int, b: int, before: int) -> list[tuple[Equating, int]] | None:
        """Return a shortest chain of equations between two objects, or None if they differed."""

        def links(node: int) -> Iterator[tuple[tuple[Equating, int], int]]:
            known = self._equations.get(node, ())
            return (((how, row), other) for other, how, row in known if how.time < before)

        return shortest_links(a, b, links)
