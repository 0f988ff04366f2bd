"""Finding the clashes whose explanation is that of another, with other nodes in it.

An explanation depends only on what the history answers, and on what kind of node each one is. So
the questions asked for one clash are asked again of whole columns, and the rows that get the same
answers, up to the names of nodes, have the same explanation.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from hoot.abox.abox import ABSENT, THING
from hoot.base.names import HAS_SET, TYPE
from hoot.columns.arrays import Column, concat, distinct, groups, pair
from hoot.match.bodies import Is, fits
from hoot.reason.history import AskedDemands, AskedFact, AskedLink, AskedTargets, History, Question
from hoot.reason.tbox import TBox
from hoot.reason.trace import Asserted
from hoot.sorts.lattice import Sort
from hoot.syntax.raw import Role

# A node with more demands or links than this is a hub, which stands only for itself.
_HUB = 24
# With more ranges of values than this, each value stands only for itself.
_MOST_RANGES = 16
# The colour of an object that was merged with another. Its explanations are not shared.
_MERGED = -1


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
        alone = [ids[abox.type_of == ABSENT], self._tbox.triggers.nodes, run.facts.predicate]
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
        for equating in run.trace.equatings:
            colours[equating.left] = colours[equating.right] = _MERGED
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

    def follow(self, ends: Column, questions: Iterable[Question], named: Sequence[int]) -> bool:
        """Start from the nodes of each clash, a row each. Say whether the first can be renamed."""
        for place in range(ends.shape[1]):
            self._bind(ends[self.rows, place])
        for question in questions:
            self._ask(question)
        for node in named:
            self._column(node)
        table = np.sort(np.stack([*self.nodes.values()], axis=1), axis=1)
        self._agree((table[:, 1:] == table[:, :-1]).any(axis=1).astype(np.int8))
        return not (self._colours.of[[*self.nodes]] == _MERGED).any()

    def _ask(self, question: Question) -> None:
        history = self._history
        match question:
            case AskedDemands(node):
                self._demands(node)
            case AskedTargets(role, node, before):
                self._targets(role, node, before)
            case AskedLink(role, source, target):
                keys = pair(self._column(source), self._column(target))
                self._agree(history.links(role).records(keys))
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
