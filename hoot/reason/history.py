"""A trace, indexed so that what was known of one object at any time can be looked up."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache, cached_property, lru_cache

import numpy as np
from attrs import evolve, frozen

from hoot.columns.arrays import Column, Mask, concat, firsts, pair
from hoot.columns.graph import shortest_links
from hoot.columns.relation import Relation
from hoot.reason.trace import Asserted, Cause, Demand, Equating, Linking, Merged, Run
from hoot.sorts.lattice import Sort
from hoot.syntax.axioms import Assertion
from hoot.syntax.raw import Role


@frozen
class AskedDemands:
    node: int


@frozen
class AskedTargets:
    role: Role
    source: int
    before: int


@frozen
class AskedLink:
    role: Role
    source: int
    target: int


@frozen
class AskedFact:
    subject: int
    feature: str
    value: int


@frozen
class AskedEquations:
    node: int


@frozen
class AskedAliases:
    node: int


Question = AskedDemands | AskedTargets | AskedLink | AskedFact | AskedEquations | AskedAliases


class Rows:
    """Several columns searched as one: for a value, which column and which row of it hold it."""

    def __init__(self, columns: list[Column]) -> None:
        values = concat(columns).astype(np.int64)
        self._order = values.argsort(kind="stable")
        self.values = values[self._order]
        self._starts = np.cumsum([0, *map(len, columns)])

    def bounds(self, values: Column) -> tuple[Column, Column]:
        return self.values.searchsorted(values), self.values.searchsorted(values, "right")

    def at(self, positions: Column | slice) -> tuple[Column, Column]:
        places = self._order[positions]
        parts = self._starts.searchsorted(places, "right") - 1
        return parts, places - self._starts[parts]

    def find(self, value: int) -> list[tuple[int, int]]:
        start, stop = self.values.searchsorted((value, value + 1)).tolist()
        if start == stop:
            return []
        parts, rows = self.at(slice(start, stop))
        return list(zip(parts.tolist(), rows.tolist(), strict=True))


class Links:
    """All the links that a role ever had, each with the record that first made it, and when."""

    def __init__(self, linkings: list[Linking], inverse: bool) -> None:
        keys = [linking.keys for linking in linkings]
        index = Rows([(k & 0xFFFFFFFF) << 32 | k >> 32 for k in keys] if inverse else keys)
        first = np.flatnonzero(firsts(index.values))
        self.relation = Relation(index.values[first])
        self.parts, self.rows = index.at(first)
        self.times = np.array([linking.time for linking in linkings], np.int32)[self.parts]

    def records(self, keys: Column) -> Column:
        """Return the position of each link's record, or -1 if there was no such link."""
        found = np.full(len(keys), -1)
        held = self.relation.holds(keys)
        found[held] = self.parts[self.relation.keys.searchsorted(keys[held])]
        return found


class History:
    """It passes over the demands for any types that are marked as `idle`."""

    def __init__(self, run: Run, idle: Mask | None = None) -> None:
        self.run = run
        self._idle = idle
        self.abox = run.abox
        self._facts = run.facts
        self._trace = run.trace
        self._linkings: defaultdict[str, list[Linking]] = defaultdict(list)
        for linking in run.trace.linkings:
            self._linkings[linking.feature].append(linking)
        self.links = cache(self._index_links)
        self._stated = cache(self._index_facts)
        self._demands = cache(self._all_demands)
        self._targets = lru_cache(2**14)(self._find_targets)
        self._equations = cache(self._find_equations)
        self._sources = cache(self._sources_by_cause)
        self._asked: dict[Question, None] | None = None

    @contextmanager
    def noting(self) -> Iterator[dict[Question, None]]:
        """Gather, in order, what is asked meanwhile."""
        self._asked = {}
        try:
            yield self._asked
        finally:
            self._asked = None

    @cached_property
    def narrowed(self) -> Rows:
        narrowings, idle = self._trace.narrowings, self._idle
        if idle is None:
            return Rows([narrowing.nodes for narrowing in narrowings])
        return Rows([np.where(idle[one.wanted], -1, one.nodes) for one in narrowings])

    @cached_property
    def _by_feature(self) -> Rows:
        return Rows([self._facts.predicate])

    def _index_facts(self, feature: str) -> tuple[Column, Column]:
        """Return the pairs that a feature's facts join, in order, and the row of each."""
        id, index = self.abox.dictionary.find(feature), self._by_feature
        rows = index.at(slice(*index.values.searchsorted((id, id + 1))))[1]
        keys = pair(self._facts.subject[rows], self._facts.object[rows])
        order = keys.argsort(kind="stable")
        return keys[order], rows[order]

    def _index_links(self, role: Role) -> Links:
        return Links(self._linkings[role.feature], role.inverse)

    def linkings(self, feature: str) -> list[Linking]:
        return self._linkings[feature]

    def own_demands(self, node: int) -> list[Demand]:
        """Return every row that narrowed an object, those that repeat a sort too."""
        if self._asked is not None:
            self._asked[AskedDemands(node)] = None
        narrowings, types = self._trace.narrowings, self.abox.types
        return [narrowings[part].demand(row, types) for part, row in self.narrowed.find(node)]

    def _all_demands(self, node: int) -> list[Demand]:
        return self.itemised(self.own_demands(node))

    def _sources_by_cause(self, node: int) -> dict[Cause, set[int]]:
        found: dict[Cause, set[int]] = {}
        for part, row in self.narrowed.find(node):
            if (narrowing := self._trace.narrowings[part]).via is not None:
                found.setdefault(narrowing.cause, set()).add(int(narrowing.via[row]))
        return found

    def alike(self, demand: Demand) -> list[int]:
        """Return, in order, the other nodes whose links narrowed a node for the same cause."""
        if self._asked is not None:
            self._asked[AskedDemands(demand.node)] = None
        return sorted(self._sources(demand.node).get(demand.cause, set()) - {demand.via})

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
        if self._asked is not None:
            self._asked[AskedDemands(node)] = None
        return [demand for demand in self._demands(node) if demand.time < before]

    def link(self, role: Role, source: int, target: int) -> tuple[Linking, int] | None:
        """Return the record that first made a link, and its row there."""
        if self._asked is not None:
            self._asked[AskedLink(role, source, target)] = None
        links, key = self.links(role), source << 32 | target
        at = links.relation.keys.searchsorted(key)
        if at == len(links.relation) or links.relation.keys[at] != key:
            return None
        return self._linkings[role.feature][links.parts[at]], int(links.rows[at])

    def targets(self, role: Role, source: int, before: int) -> Iterator[int]:
        if self._asked is not None:
            self._asked[AskedTargets(role, source, before)] = None
        return iter(self._targets(role, source, before))

    def _find_targets(self, role: Role, source: int, before: int) -> list[int]:
        links = self.links(role)
        own = slice(*links.relation.keys.searchsorted((source << 32, (source + 1) << 32)))
        targets: list[int] = (
            links.relation.keys[own][links.times[own] < before].astype(np.int32).tolist()
        )
        return targets

    def linked(self, role: Role, source: int, target: int, before: int) -> bool:
        found = self.link(role, source, target)
        return found is not None and found[0].time < before

    def assertion(self, subject: int, feature: str, value: int) -> Assertion:
        if self._asked is not None:
            self._asked[AskedFact(subject, feature, value)] = None
        (keys, rows), names = self._stated(feature), self.abox.dictionary
        place = self._facts.place(rows[keys.searchsorted(subject << 32 | value)])
        return Assertion(names[subject], feature, names[value], place=place)

    def fact_rows(self, subjects: Column, feature: str, values: Column) -> Column:
        """Return the first row that states each fact, or -1. The feature must have some."""
        (keys, rows), wanted = self._stated(feature), pair(subjects, values)
        at = keys.searchsorted(wanted).clip(max=len(keys) - 1)
        return np.where(keys[at] == wanted, rows[at], -1)

    def aliases(self, node: int) -> list[int]:
        """Return the other objects that one stands for in the end."""
        if self._asked is not None:
            self._asked[AskedAliases(node)] = None
        found: list[int] = self.abox.equal.way(True).targets(node).tolist()
        return found

    @cached_property
    def equated(self) -> Rows:
        """Each equation is two rows: its left, and then its right."""
        return Rows([np.stack([e.left, e.right], axis=1).ravel() for e in self._trace.equatings])

    def _find_equations(self, node: int) -> list[tuple[Equating, int, int]]:
        found = ((self._trace.equatings[k], *divmod(at, 2)) for k, at in self.equated.find(node))
        return [(e, row, (e.left if side else e.right).item(row)) for e, row, side in found]

    def equations(self, a: int, b: int, before: int) -> list[tuple[Equating, int]] | None:
        """Return a shortest chain of equations between two objects, or None if they differed."""

        def links(node: int) -> Iterator[tuple[tuple[Equating, int], int]]:
            if self._asked is not None:
                self._asked[AskedEquations(node)] = None
            for how, row, other in self._equations(node):
                if how.time < before:
                    yield (how, row), other

        return shortest_links(a, b, links)
