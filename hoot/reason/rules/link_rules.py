"""The rules that add links, or forbid them."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from attrs import frozen

from hoot.abox.closure import Closure
from hoot.columns.arrays import Column, column, concat, distinct, pair, unpair
from hoot.columns.graph import shortest_path
from hoot.columns.relation import NO_LINKS, Relation
from hoot.match.bodies import Change, newly_passing
from hoot.reason.evidence import Evidence, Goal, Linked
from hoot.reason.rules.rule import Conditional, Rule
from hoot.reason.trace import Conclusion, Violation
from hoot.syntax.raw import Role


@frozen(eq=False)
class Link(Conditional):
    """What passes `body` is linked to the node `target`, or to itself if that is None."""

    role: Role
    target: int | None

    def fire(self, change: Change) -> Iterator[Conclusion]:
        abox = change.abox
        nodes = abox.objects_among(newly_passing(change, self.body))
        ends = nodes if self.target is None else abox.node(self.target).repeat(len(nodes))
        yield self.linking(abox, self.role, nodes, ends)

    def why_linked(self, evidence: Evidence, source: int, target: int, time: int) -> Iterator[Goal]:
        node, other = (target, source) if self.role.inverse else (source, target)
        yield from self.why_passed(evidence, node, time)
        yield from evidence.same(other if self.target is None else self.target, other, time) or ()


@frozen(eq=False)
class Compose(Rule):
    """A path along `chain` is a link of `role`."""

    chain: tuple[Role, ...]
    role: Role
    asks_only_history = True

    @property
    def followed(self) -> Sequence[Role]:
        return self.chain

    def fire(self, change: Change) -> Iterator[Conclusion]:
        abox, chain = change.abox, self.chain
        for new in range(len(chain)):
            starts, ends = change.links(chain[new]).pairs()
            for role in reversed(chain[:new]):
                rows, earlier = abox.links(role.reversed()).follow(starts)
                starts, ends = unpair(distinct(pair(earlier, ends[rows])))
            for role in chain[new + 1 :]:
                rows, later = abox.links(role).follow(ends)
                starts, ends = unpair(distinct(pair(starts[rows], later)))
            yield self.linking(abox, self.role, starts, ends)

    def why_linked(self, evidence: Evidence, source: int, target: int, time: int) -> list[Goal]:
        start, end = (target, source) if self.role.inverse else (source, target)
        history, paths = evidence.history, {start: [start]}
        for role in self.chain[:-1]:
            paths = {
                reached: [*path, reached]
                for node, path in paths.items()
                for reached in history.targets(role, node, time)
            }
        path = next(p for n, p in paths.items() if history.linked(self.chain[-1], n, end, time))
        steps = zip(self.chain, pairwise([*path, end]), strict=True)
        return [Linked(role, *ends) for role, ends in steps]


@frozen(eq=False)
class Close(Rule):
    """The feature is transitive. The fixpoint decides whether its `paths` are listed."""

    feature: str
    asks_only_history = True

    @property
    def followed(self) -> Sequence[Role]:
        return (Role(self.feature),)

    def paths(self, change: Change) -> Relation:
        """Return the paths that use a new link. The older links are closed already."""
        abox, role = change.abox, Role(self.feature)
        new = change.links(role).minus(change.closed.get(self.feature, NO_LINKS))
        if not len(new):
            return NO_LINKS
        if len(new) == len(abox.links(role)):
            return Closure(new)
        starts, ends = new.sources(), new.way(True).sources()
        into, before = abox.links(role.reversed()).follow(starts)
        out_of, after = abox.links(role).follow(ends)
        around = [new.keys, pair(before, starts[into]), pair(ends[out_of], after)]
        return Closure(Relation(distinct(concat(around))))

    def ways_back(self, change: Change) -> Column:
        """Return, for each link on a cycle, the paths from both its ends back to its source."""
        role = Role(self.feature)
        if not len(change.links(role).minus(change.closed.get(self.feature, NO_LINKS))):
            return NO_LINKS.keys
        closure = Closure(change.abox.links(role))
        sources, targets = closure.links.pairs()
        cyclic = closure.components(sources) == closure.components(targets)
        sources, targets = sources[cyclic], targets[cyclic]
        return distinct(concat([pair(targets, sources), pair(sources, sources)]))

    def why_linked(self, evidence: Evidence, source: int, target: int, time: int) -> list[Goal]:
        role = Role(self.feature)

        def ahead(node: int) -> Iterator[int]:
            return evidence.history.targets(role, source if node < 0 else node, time)

        # The start stands in as -1, so that a path may come back to it.
        path = shortest_path(-1, target, ahead) or []
        return [Linked(role, *ends) for ends in pairwise([source, *path[1:]])]


@frozen(eq=False)
class Separate(Rule):
    """No pair is linked by both roles."""

    first: Role
    second: Role
    asks_only_history = True

    @property
    def followed(self) -> Sequence[Role]:
        return self.first, self.second

    def fire(self, change: Change) -> Iterator[Conclusion]:
        abox = change.abox
        for new, other in ((self.first, self.second), (self.second, self.first)):
            sources, targets = change.links(new).pairs()
            rows, forms = abox.in_every_form(targets)
            both = distinct(rows[abox.links(other).has(sources[rows], forms)])
            pairs = zip(sources[both].tolist(), targets[both].tolist(), strict=True)
            yield from (Violation(self, ends) for ends in pairs)

    def why_violated(self, evidence: Evidence, violation: Violation) -> Iterator[Goal]:
        abox, (source, target) = evidence.abox, violation.nodes
        if not abox.is_value(target):
            yield from (Linked(role, source, target) for role in self.followed)
            return
        value = int(abox.identities(column([target]))[0])
        for role in self.followed:
            yield Linked(role, source, evidence.by_identity(role, source, violation.time)[value])
