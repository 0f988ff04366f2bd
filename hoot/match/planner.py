"""Choosing the order of a pattern's joins, by the counts that the index gives."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from math import inf

from attrs import evolve

from hoot.abox.closure import Reflexive
from hoot.abox.index import SortIndex
from hoot.base.errors import HootError
from hoot.columns.arrays import Column
from hoot.columns.graph import reachable
from hoot.columns.relation import Relation
from hoot.match.pattern import Link, Pattern, Variable
from hoot.match.steps import Collect, Follow, Forget, Join, Require, Scan, Step, Test
from hoot.syntax.raw import Role

# How many of the smallest starting points are tried out.
_STARTS = 4
# What it costs to join a row with the given ones, beside following it.
_JOINING = 4


class Planner:
    """`constants` have known nodes. `parameters` will be given one node each when the plan runs.

    Planning adds up in `cost` how many rows the steps are likely to handle.
    """

    def __init__(
        self,
        pattern: Pattern,
        index: SortIndex,
        constants: Mapping[Variable, Column],
        parameters: Collection[Variable] = (),
    ) -> None:
        self.pattern = pattern
        self.cost = 0.0
        self.index = index
        self.constants = constants
        self.fixed = {*constants, *parameters}
        self.selections = {v: index.select(v.sort) for v in pattern.variables}
        self.links: defaultdict[Variable, list[Link]] = defaultdict(list)
        for link in pattern.links:
            if not link.whole:
                for end in dict.fromkeys((link.source, link.target)):
                    self.links[end].append(link)

    def plan(self) -> list[Step]:
        outputs = set(self.pattern.outputs.values())
        # A part that returns nothing shrinks to one row or none, so it goes first.
        parts = sorted(self._parts(), key=lambda part: not outputs.isdisjoint(part))
        steps = [step for part in parts for step in self._best(part)]
        steps += [Collect(link) for link in self.pattern.links if link.whole]
        return list(_forgetting(steps, outputs))

    def plan_join(self, given: Sequence[Variable], count: int) -> list[Step]:
        """Plan a join with so many rows: from them, or from elsewhere if that costs less."""
        outputs = set(self.pattern.outputs.values()) - set(given)
        parts = sorted(self._parts(), key=lambda part: not outputs.isdisjoint(part))
        others = [part for part in parts if set(given).isdisjoint(part)]
        steps = [step for part in others for step in self._best(part)]
        first = [Join(tuple(given)), *(t for v in given for t in self._tests(v, False, True))]
        cost, onwards, _ = self._onwards(count, first, given, set())
        if len(parts) - len(others) == 1:
            part = next(part for part in parts if part not in others)
            for start, scan in sorted(map(self._start, part), key=lambda s: s[0])[:_STARTS]:
                if start < cost:
                    own, plan, rows = self._from(start, scan)
                    if (own := own + count / 4 + rows * _JOINING) < cost:
                        cost, onwards = own, [*plan, Join(tuple(given), bound=True)]
        return list(_forgetting([*steps, *onwards], outputs))

    def _parts(self) -> Iterator[list[Variable]]:
        """Yield the groups of variables that links connect."""

        def linked(variable: Variable) -> Iterator[Variable]:
            return (end for link in self.links[variable] for end in (link.source, link.target))

        seen: set[Variable] = set()
        for start in self.pattern.variables:
            if start not in seen:
                seen.update(part := reachable([start], linked))
                yield part

    def _best(self, part: list[Variable]) -> list[Step]:
        starts = sorted(map(self._start, part), key=lambda start: start[0])
        if starts[0][0] == inf:
            raise HootError(f"nothing says what {part[0].name} ranges over")
        plans = (self._from(rows, scan) for rows, scan in starts[:_STARTS] if rows < inf)
        cost, steps, _ = next(plans) if starts[0][0] <= 1 else min(plans, key=lambda p: p[0])
        self.cost += cost
        return steps

    def _start(self, variable: Variable) -> tuple[float, Scan]:
        if variable in self.fixed:
            # Of several constants, the one with the fewest links is the best start.
            ways = (self._way(link, variable) for link in self.links[variable])
            least = min((self._fan_out(variable, links) for _, links in ways), default=0)
            return least / (least + 1), Scan(variable)
        selection = self.selections[variable]
        best = selection.count if variable.in_term else inf, Scan(variable, selection)
        for link in self.links[variable]:
            links = self._way(link, variable)[1]
            if len(links) < best[0] and not isinstance(links, Reflexive):
                best = len(links), Scan(variable, None, links, link.feature)
        return best

    def _from(self, rows: float, scan: Scan) -> tuple[float, list[Step], float]:
        steps: list[Step] = [scan, *self._tests(scan.variable, scan.selection is not None)]
        linked = set() if scan.links is None else {scan.variable}
        return self._onwards(rows, steps, [scan.variable], linked)

    def _onwards(
        self, rows: float, steps: list[Step], start: Sequence[Variable], linked: set[Variable]
    ) -> tuple[float, list[Step], float]:
        """Plan greedily from a start. Estimate the rows that the steps will handle, and leave."""
        bound = set(start)
        open_links = dict.fromkeys(link for variable in start for link in self.links[variable])
        cost = rows = max(rows, 1)
        while open_links:
            moves = [self._move(link, bound) for link in open_links]
            kept, made, step = min(moves, key=lambda move: move[0])
            del open_links[step.link]
            value = step.link.target
            again = value in linked and value is not step.link.source
            steps.append(evolve(step, again=True) if again else step)
            linked.add(value)
            cost, rows = cost + rows * (1 + made), rows * kept
            if step.target not in bound:
                steps += self._tests(step.target, False)
                bound.add(step.target)
                new = (link for link in self.links[step.target] if link is not step.link)
                open_links.update(dict.fromkeys(new))
        return cost, steps, rows

    def _move(self, link: Link, bound: set[Variable]) -> tuple[float, float, Follow]:
        """Return the rows that a link keeps and those that it makes, for each row before it."""
        source = link.source if link.source in bound else link.target
        target, links = self._way(link, source)
        step = Follow(link, source, target, links)
        fan_out = self._fan_out(source, links)
        targets = max(self._way(link, target)[1].source_count, 1)
        if target in bound or target in self.fixed:
            return min(fan_out / targets, 1) / 2, 0, step
        return fan_out * min(self.selections[target].count / targets, 1), fan_out, step

    def _way(self, link: Link, start: Variable) -> tuple[Variable, Relation]:
        backwards = start is not link.source
        links = (
            self.index.abox.links(Role(link.feature)) if link.relation is None else link.relation
        )
        return link.source if backwards else link.target, links.way(backwards)

    def _fan_out(self, source: Variable, links: Relation) -> float:
        if source in self.constants:
            return sum(len(links.targets(node)) for node in self.constants[source].tolist())
        having = max(links.source_count, 1)
        return len(links) / (having if source in self.fixed else max(having, self._count(source)))

    def _count(self, variable: Variable) -> int:
        """Return how many nodes the sort allows, or 0 if it says too little to judge by."""
        return (
            0 if variable.sort is self.index.abox.lattice.top else self.selections[variable].count
        )

    def _tests(self, variable: Variable, scanned: bool, given: bool = False) -> Iterator[Step]:
        selection = self.selections[variable]
        if variable in self.constants and not given:
            scanned = bool(self.index.test(selection, self.constants[variable]).all())
        if not scanned and variable.sort is not self.index.abox.lattice.top:
            yield Test(variable, selection)
        yield from (Require(variable, condition) for condition in variable.conditions)


def _forgetting(steps: list[Step], outputs: set[Variable]) -> Iterator[Step]:
    """Drop each variable that is not returned as soon as its last step has run."""
    remaining = Counter(variable for step in steps for variable in _uses(step))
    for step in steps:
        yield step
        remaining.subtract(_uses(step))
        if done := tuple(v for v in _uses(step) if not remaining[v] and v not in outputs):
            yield Forget(done)


def _uses(step: Step) -> list[Variable]:
    if isinstance(step, Follow | Collect):
        return list(dict.fromkeys((step.link.source, step.link.target)))
    return list(step.variables) if isinstance(step, Forget | Join) else [step.variable]
