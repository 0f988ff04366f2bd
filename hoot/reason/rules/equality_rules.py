"""The rules that make objects equal, or keep them apart."""

from collections.abc import Iterator, Sequence

import numpy as np
from attrs import frozen

from hoot.abox.abox import ABox, are_named
from hoot.base.names import is_literal
from hoot.columns.arrays import EMPTY, Column, column, concat, distinct, firsts, pair, unpair
from hoot.match.bodies import Change, Has, Test, is_trivial, newly_passing, passes
from hoot.reason.evidence import Evidence, Goal, Linked
from hoot.reason.rules.rule import Conditional, Rule
from hoot.reason.trace import Conclusion, Equating, Violation
from hoot.syntax.raw import Role
from hoot.values.literals import surely_differ


@frozen(eq=False)
class Identify(Conditional):
    """What passes `body` is the object `target`."""

    target: int

    def fire(self, change: Change) -> Iterator[Conclusion]:
        nodes = change.abox.objects_among(newly_passing(change, self.body))
        yield Equating(self, nodes, change.abox.node(self.target).repeat(len(nodes)))

    def why_equal(
        self, evidence: Evidence, a: int, b: int, via: int | None, time: int
    ) -> list[Goal]:
        return [*self.why_passed(evidence, a, time), *(evidence.same(self.target, b, time) or ())]


@frozen(eq=False)
class Single(Conditional):
    """From what passes `body`, `role` reaches at most one node that passes `filler`."""

    role: Role
    filler: Test
    needs_link = True

    @property
    def bodies(self) -> Sequence[Test]:
        return self.body, self.filler

    @property
    def followed(self) -> Sequence[Role]:
        return (self.role,)

    def fire(self, change: Change) -> Iterator[Conclusion]:
        abox, links = change.abox, change.abox.links(self.role)
        nodes = self._concerned(change)
        if self.role.inverse and len(abox.canonical):
            # All the forms of one value count as one subject.
            sources, targets = links.pairs()
            counted = passes(abox, self.body, sources)
            sources, targets = unpair(distinct(pair(abox.identities(sources), targets)[counted]))
        else:
            rows, targets = links.follow(nodes)
            sources = nodes[rows]
        counted = passes(abox, self.filler, targets)
        sources, left, right = conflicting_values(abox, sources[counted], targets[counted])
        objects = abox.are_objects(left)
        yield Equating(self, left[objects], right[objects], sources[objects])
        values = np.flatnonzero(~abox.are_objects(right)).tolist()
        differ = [i for i in values if surely_differ(abox.literal(left[i]), abox.literal(right[i]))]
        for i in {int(sources[i]): i for i in reversed(differ)}.values():
            yield Violation(self, (int(sources[i]), int(left[i]), int(right[i])))

    def _concerned(self, change: Change) -> Column:
        """Return nodes that pass the body, among them all that have more targets to count."""
        abox = change.abox
        few = change.candidates(self.body)
        if few is not None and len(few) < len(change.links(self.role)):
            return distinct(few[passes(abox, self.body, few, change)])
        nodes = newly_passing(change, Has(self.role, self.filler))
        if is_trivial(abox, self.body):
            return nodes
        nodes = nodes[passes(abox, self.body, nodes, change)]
        return distinct(concat([nodes, newly_passing(change, self.body)]))

    def why_equal(
        self, evidence: Evidence, a: int, b: int, via: int | None, time: int
    ) -> Iterator[Goal]:
        assert via is not None
        for target in (a, b):
            form = via
            if is_literal(evidence.abox.dictionary[via]):
                # The subject of an inverse may be a value, written in two forms.
                form = evidence.by_identity(self.role.reversed(), target, time).get(via, via)
            yield from self.why_passed(evidence, form, time)
            yield Linked(self.role, form, target)
            yield from evidence.passing(self.axiom, self.filler, target, time) or ()

    def why_violated(self, evidence: Evidence, violation: Violation) -> Iterator[Goal]:
        source, a, b = violation.nodes
        return self.why_equal(evidence, a, b, source, violation.time)


def conflicting_values(
    abox: ABox, sources: Column, targets: Column
) -> tuple[Column, Column, Column]:
    """Chain the different targets of each source: its values, named objects, then the others.

    Return a source and two of its targets in each row. Rows of one source must be adjacent.
    """
    first = firsts(sources)
    shared = ~first | np.append(~first[1:], False)
    sources, targets = sources[shared], targets[shared]
    if not len(sources):
        return EMPTY, EMPTY, EMPTY
    identity = abox.identities(targets)
    rank = abox.are_objects(targets).astype(np.int8) + ~are_named(abox.dictionary, targets)
    order = np.lexsort((identity, rank, sources))
    sources, targets, identity = sources[order], targets[order], identity[order]
    rows = np.flatnonzero((sources[1:] == sources[:-1]) & (identity[1:] != identity[:-1]))
    return sources[rows], targets[rows], targets[rows + 1]


@frozen(eq=False)
class Keyed(Conditional):
    """Named objects that pass `body` and share a value of each role are equal."""

    roles: tuple[Role, ...]
    needs_link = True

    @property
    def followed(self) -> Sequence[Role]:
        return self.roles

    def fire(self, change: Change) -> Iterator[Conclusion]:
        abox = change.abox
        nodes = abox.objects_among(abox.links(self.roles[0]).sources())
        nodes = nodes[passes(abox, self.body, nodes, change)]
        nodes = nodes[are_named(abox.dictionary, nodes)]
        # Objects with the same values so far share a signature; an object may have several.
        signatures: Column = np.zeros(len(nodes), np.int32)
        for role in self.roles:
            rows, values = abox.links(role).follow(nodes)
            known = are_named(abox.dictionary, values)
            keys = pair(signatures[rows[known]], abox.identities(values[known]))
            ranks = distinct(keys).searchsorted(keys)
            signatures, nodes = unpair(distinct(pair(ranks, nodes[rows[known]])))
        rows = np.flatnonzero(signatures[1:] == signatures[:-1])
        yield Equating(self, nodes[rows], nodes[rows + 1])

    def why_equal(
        self, evidence: Evidence, a: int, b: int, via: int | None, time: int
    ) -> Iterator[Goal]:
        for node in (a, b):
            yield from self.why_passed(evidence, node, time)
        for role in self.roles:
            ours, theirs = (evidence.by_identity(role, node, time) for node in (a, b))
            shared = min(ours.keys() & theirs.keys())
            yield from (Linked(role, a, ours[shared]), Linked(role, b, theirs[shared]))


@frozen(eq=False)
class Differ(Rule):
    """No two of these objects are equal."""

    ids: tuple[int, ...]

    def fire(self, change: Change) -> Iterator[Conclusion]:
        seen: dict[int, int] = {}
        for seat, node in enumerate(change.abox.representatives(column(self.ids)).tolist()):
            if seen.setdefault(node, seat) != seat:
                yield Violation(self, (self.ids[seen[node]], self.ids[seat]))

    def why_violated(self, evidence: Evidence, violation: Violation) -> list[Goal]:
        return evidence.same(violation.nodes[0], violation.nodes[1], violation.time) or []
