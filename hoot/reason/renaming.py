"""Finding the clashes whose explanation is that of another, with other nodes in it.

An explanation depends only on what the history answers, and on what kind of node each one is. So
the questions asked for one clash are asked again of whole columns, and the rows that get the same
answers, up to the names of nodes, have the same explanation.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from hoot.abox.abox import ABSENT, THING
from hoot.base.names import HAS_SET, MEMBER, TYPE
from hoot.columns.arrays import Column, Mask, concat, distinct, groups, pair, unpair
from hoot.match.bodies import Is, fits
from hoot.reason.history import (
    AskedAliases,
    AskedDemands,
    AskedEquations,
    AskedFact,
    AskedLink,
    AskedTargets,
    History,
    Question,
)
from hoot.reason.tbox import TBox
from hoot.reason.trace import Asserted, Merged, Run
from hoot.sorts import runs
from hoot.sorts.lattice import Sort
from hoot.syntax.raw import Role

# A node with more demands or links than this is a hub, which stands only for itself.
_HUB = 24
# With more ranges of values than this, each value stands only for itself.
_MOST_RANGES = 16


def idle_types(tbox: TBox, run: Run) -> Mask | None:
    """Mark the types that no clash can rest on, so that objects need not be alike in those.

    Such are named sorts below no disjoint one, and below none that a rule tests.
    """
    lattice, types, trace = tbox.lattice, run.abox.types.sorts, run.trace
    tested = {test.sort for rule in tbox.rules for test in rule.tests() if isinstance(test, Is)}
    if (
        lattice.world == "closed"
        or tbox.features.declared.keys() - {MEMBER}
        or MEMBER in run.abox.relations
        or HAS_SET in run.abox.relations
        or any(sort.sets and sort is not lattice.top for sort in types)
        or any(part.but for sort in (*types, *tested) for part in sort.objects)
    ):
        return None
    numbers = {number for sort in tested for part in sort.objects for number in part.of}
    numbers.update(*lattice.disjointness.groups)
    watched = runs.join_all([lattice.disjointness.void, *map(lattice.taxonomy.code, numbers)])
    idle = np.zeros(len(types), np.bool_)
    for type in distinct(concat(one.wanted for one in trace.narrowings)).tolist():
        if len((sort := types[type]).objects) == 1 and not sort.values:
            (part,) = sort.objects
            idle[type] = not any(runs.has(watched, number) for number in part.of)
    return idle


class Colours:
    """Explanations tell two nodes of one colour apart only by their history."""

    def __init__(self, tbox: TBox, history: History) -> None:
        self._tbox, self._history = tbox, history

    @cached_property
    def of(self) -> Column:
        abox, run = self._history.abox, self._history.run
        ids = np.arange(len(abox.type_of))
        are_sets = np.array([bool(sort.sets) for sort in abox.types.sorts])
        kinds = np.where(abox.type_of >= THING, THING + are_sets[abox.type_of], abox.type_of)
        kinds = kinds.astype(np.int64)
        values = ids[(abox.type_of != ABSENT) & (abox.type_of < THING)]
        unused = abox.type_of == ABSENT
        unused[abox.equal.sources()] = False
        alone = [ids[unused], self._tbox.triggers.nodes, run.facts.predicate]
        alone.append(abox.links(Role(HAS_SET, True)).sources())
        if len(ranges := self._ranges()) > _MOST_RANGES:
            alone.append(values)
        else:
            kinds <<= len(ranges)
            for bit, range in enumerate(ranges):
                kinds[values] |= fits(abox, range, values).astype(np.int64) << bit
        plainest = abox.identities(values)
        alone.append(values[np.bincount(plainest)[plainest] > 1])
        colours: Column = kinds + len(ids)
        colours[concat(alone)] = concat(alone)
        return colours

    def _ranges(self) -> list[Sort]:
        """Return the sorts in use that hold only some of the values of a kind."""
        tbox = self._tbox
        sorts = [*self._history.abox.types.sorts]
        sorts += (t.sort for rule in tbox.rules for t in rule.tests() if isinstance(t, Is))
        sorts += (r for declared in tbox.features.declared.values() for r in declared.fine_ranges)
        return [s for s in dict.fromkeys(sorts) if not s.values.is_by_kind]


class Renaming:
    """For each node of one clash's explanation, the nodes in its place in other clashes.

    `rows` are the clashes that still agree with the first, which is that one. `others` gathers
    those that do not, in groups that may agree among themselves. `facts` holds the rows of the
    facts that were asked for.
    """

    def __init__(self, history: History, colours: Colours, rows: Column) -> None:
        self._history, self._colours = history, colours
        self.rows = rows
        self.others: list[Column] = []
        self.nodes: dict[int, Column] = {}
        self.facts: dict[AskedFact, Column] = {}

    def follow(self, ends: Column, questions: Iterable[Question], named: Sequence[int]) -> None:
        """Start from the nodes of each clash, a row each."""
        for place in range(ends.shape[1]):
            self._bind(ends[self.rows, place])
        for question in questions:
            self._ask(question)
        for node in named:
            self._column(node)
        table = np.sort(np.stack([*self.nodes.values()], axis=1), axis=1)
        self._agree((table[:, 1:] == table[:, :-1]).any(axis=1).astype(np.int8))

    def _ask(self, question: Question) -> None:
        history = self._history
        match question:
            case AskedDemands(node):
                self._demands(node)
            case AskedTargets(role, node, before):
                self._targets(role, node, before)
            case AskedLink(role, source, target):
                self._link(role, source, target)
            case AskedEquations(node):
                self._equations(node)
            case AskedAliases(node):
                self._aliases(node)
            case AskedFact(subject, feature, value):
                subjects = self._column(subject)
                values = np.full(len(subjects), value) if feature == TYPE else self._column(value)
                self.facts[question] = rows = history.fact_rows(subjects, feature, values)
                self._agree(np.where(rows < 0, -1, history.run.facts.file[rows]))

    def _demands(self, node: int) -> None:
        index, narrowings = self._history.narrowed, self._history.run.trace.narrowings
        for offset in range(self._count(node, *index.bounds(self._column(node)))):

            def located(offset: int = offset) -> tuple[Column, Column]:
                return index.at(index.bounds(self._column(node))[0] + offset)

            self._agree(located()[0])
            narrowing = narrowings[located()[0][0]]
            self._agree(narrowing.wanted[located()[1]])
            if narrowing.via is not None:
                is_sort = isinstance(narrowing.cause, Asserted)
                (self._agree if is_sort else self._bind)(narrowing.via[located()[1]])
                if isinstance(narrowing.cause, Merged):
                    self._demands(narrowing.via.item(located()[1][0]))

    def _link(self, role: Role, source: int, target: int) -> None:
        links = self._history.links(role)

        def keys() -> Column:
            return pair(self._column(source), self._column(target))

        self._agree(records := links.records(keys()))
        if records[0] >= 0:
            was = self._history.linkings(role.feature)[records[0]].via
            if was is not None:
                for side in (0, 1):
                    rows = links.rows[links.relation.keys.searchsorted(keys())]
                    self._bind(unpair(was[rows])[side])

    def _equations(self, node: int) -> None:
        index, equatings = self._history.equated, self._history.run.trace.equatings
        for offset in range(self._count(node, *index.bounds(self._column(node)))):

            def located(offset: int = offset) -> tuple[Column, Column]:
                return index.at(index.bounds(self._column(node))[0] + offset)

            parts, rows = located()
            self._agree(2 * parts + rows % 2)
            equating = equatings[parts[0]]
            for nodes in (equating.left if rows[0] % 2 else equating.right, equating.via):
                if nodes is not None:
                    self._bind(nodes[located()[1] // 2])

    def _aliases(self, node: int) -> None:
        aliases = self._history.abox.equal.way(True)
        for offset in range(self._count(node, *aliases.bounds(self._column(node)))):
            at = aliases.bounds(self._column(node))[0] + offset
            self._bind(aliases.keys[at].astype(np.int32))

    def _targets(self, role: Role, node: int, before: int) -> None:
        links = self._history.links(role)
        for offset in range(self._count(node, *links.relation.bounds(self._column(node)))):

            def located(offset: int = offset) -> Column:
                return links.relation.bounds(self._column(node))[0] + offset

            self._agree((links.times[located()] < before).astype(np.int8))
            if links.times[located()[0]] < before:
                self._bind(links.relation.keys[located()].astype(np.int32))

    def _count(self, node: int, starts: Column, stops: Column) -> int:
        """Agree on how many rows a node has, and return how many of them must be compared."""
        counts = stops - starts
        self._agree(np.where(counts > _HUB, -1 - self._column(node), counts))
        return int(counts[0]) if counts[0] <= _HUB else 0

    def _column(self, node: int) -> Column:
        """A node that no answer has brought is the same in every row."""
        if node not in self.nodes:
            self.nodes[node] = np.full(len(self.rows), node, np.int32)
        return self.nodes[node]

    def _bind(self, nodes: Column) -> None:
        if (known := self.nodes.setdefault(int(nodes[0]), nodes)) is nodes:
            self._agree(self._colours.of[nodes])
        else:
            self._agree((known == nodes).astype(np.int8))

    def _agree(self, answers: Column) -> None:
        """Keep the rows whose answer is that of the first."""
        same = answers == answers[0]
        if not same.all():
            rows, answers = self.rows[~same], answers[~same]
            ranks = distinct(answers).searchsorted(answers)
            self.others += (rows[group] for _, group in groups(ranks))
            self.rows = self.rows[same]
            self.nodes = {node: nodes[same] for node, nodes in self.nodes.items()}
            self.facts = {fact: rows[same] for fact, rows in self.facts.items()}
