"""The rules that narrow a node's sort, or forbid it."""

from collections.abc import Iterator, Sequence

from attrs import frozen

from hoot.columns.arrays import EMPTY, concat, distinct
from hoot.match.bodies import Change, is_trivial, newly_passing, passes
from hoot.reason.evidence import Evidence, Goal, Linked
from hoot.reason.rules.rule import Conditional
from hoot.reason.trace import Conclusion, Demand, Violation
from hoot.sorts.lattice import Sort
from hoot.syntax.raw import Role


@frozen(eq=False)
class Narrow(Conditional):
    """What passes `body` is a `sort`."""

    sort: Sort

    def fire(self, change: Change) -> Iterator[Conclusion]:
        yield self.narrowing(change.abox, newly_passing(change, self.body), self.sort)

    def why_narrowed(self, evidence: Evidence, demand: Demand) -> list[Goal]:
        return self.why_passed(evidence, demand.node, demand.time)


@frozen(eq=False)
class Constrain(Conditional):
    """What `role` reaches from an object that passes `body` is a `sort`."""

    role: Role
    sort: Sort
    needs_link = True

    @property
    def followed(self) -> Sequence[Role]:
        return (self.role,)

    def fire(self, change: Change) -> Iterator[Conclusion]:
        abox, links = change.abox, change.abox.links(self.role)
        new = change.links(self.role)
        if is_trivial(abox, self.body):
            sources, targets = new.pairs()
            yield self.narrowing(abox, targets, self.sort, sources)
            return
        if (few := change.candidates(self.body)) is not None and len(few) < len(new):
            few = distinct(few[passes(abox, self.body, few)])
            rows, targets = links.follow(few)
            yield self.narrowing(abox, targets, self.sort, few[rows])
            return
        sources, targets = new.pairs()
        passing = passes(abox, self.body, sources)
        nodes = newly_passing(change, self.body) if len(sources) < len(links) else EMPTY
        rows, old = links.follow(nodes)
        sources, targets = concat([sources[passing], nodes[rows]]), concat([targets[passing], old])
        yield self.narrowing(abox, targets, self.sort, sources)

    def why_narrowed(self, evidence: Evidence, demand: Demand) -> Iterator[Goal]:
        if demand.via is not None:
            yield from self.why_passed(evidence, demand.via, demand.time)
            yield Linked(self.role, demand.via, demand.node)


@frozen(eq=False)
class Forbid(Conditional):
    """Nothing passes `body`."""

    def fire(self, change: Change) -> Iterator[Conclusion]:
        return (Violation(self, (node,)) for node in newly_passing(change, self.body).tolist())

    def why_violated(self, evidence: Evidence, violation: Violation) -> list[Goal]:
        return self.why_passed(evidence, violation.culprit, violation.time)
