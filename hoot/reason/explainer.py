"""Explanations, worked out afterwards for the few objects that need one."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from hoot.base.names import DIFFERENT_FROM, SAME_AS, TYPE
from hoot.columns.arrays import column
from hoot.reason import rules as r
from hoot.reason.declaration_reasons import Declarations
from hoot.reason.evidence import Equated, Evidence, Goal, Linked
from hoot.reason.outcome import Run
from hoot.reason.reasons import Reason, Reasons, Said
from hoot.reason.trace import (
    Asserted,
    ByDeclaration,
    ByEquality,
    Cause,
    Demand,
    Equating,
    Merged,
    Violation,
)
from hoot.sorts.lattice import is_built_in
from hoot.syntax.axioms import Statement
from hoot.syntax.raw import Role
from hoot.syntax.traversal import sorts_in


class Explainer(Evidence):
    """Explains by the rules that fired, and leaves feature declarations to `Declarations`."""

    def __init__(self, reasons: Reasons, run: Run) -> None:
        super().__init__(reasons, run)
        self._declarations = Declarations(self)

    def statements(self, goals: Iterable[Goal]) -> list[Reason]:
        """Follow goals back to statements, each once, premises before the axioms that use them."""
        found: list[Reason] = []
        seen: set[Goal] = set()
        stack = list(goals)[::-1]
        while stack:
            if (goal := stack.pop()) in seen:
                continue
            seen.add(goal)
            if isinstance(goal, Statement):
                found.append(goal)
            else:
                stack += reversed(list(self._premises(goal)))
        return found

    def violation(self, violation: Violation) -> Iterator[Goal]:
        cause, nodes, time = violation.cause, violation.nodes, violation.time
        match cause:
            case Asserted():
                yield self.history.assertion(nodes[0], self.abox.dictionary[nodes[2]], nodes[1])
            case ByEquality():
                yield Linked(Role(DIFFERENT_FROM), nodes[0], nodes[0])
            case Merged():
                yield from self.same(nodes[1], nodes[2], time) or ()
            case ByDeclaration(side="function") | r.Single():
                yield from self._rivals(cause, nodes[0], nodes[1], nodes[2], time)
            case ByDeclaration():
                target = nodes[1] if len(nodes) > 1 else None
                yield from self._declarations.restricting(cause, nodes[0], target, time, None)
            case r.Separate(first=first, second=second):
                value = int(self.abox.identities(column(nodes[1:]))[0])
                for role in (first, second):
                    yield Linked(role, nodes[0], self._by_identity(role, nodes[0], time)[value])
            case r.Differ():
                yield from self.same(nodes[0], nodes[1], time) or ()
            case r.Forbid(body=body):
                yield from self._passing(cause, body, nodes[0], time) or ()
        if isinstance(cause, r.Rule):
            yield from self._axiom(cause)

    def _premises(self, goal: Demand | Linked | Equated) -> Iterator[Goal]:
        if isinstance(goal, Demand):
            cause = goal.cause
            yield from self._demand(goal)
        elif isinstance(goal, Equated):
            cause = goal.equating.cause
            yield from self._equation(goal.equating, goal.row)
        elif found := self.history.link(goal.role, goal.source, goal.target):
            linking, row = found
            cause = linking.cause
            was = None if linking.via is None else divmod(int(linking.via[row]), 2**32)
            ends = divmod(int(linking.keys[row]), 2**32)
            yield from self._link(cause, Role(linking.feature), ends, was, linking.time)
        else:
            return
        if isinstance(cause, r.Rule):
            yield from self._axiom(cause)

    def _axiom(self, rule: r.Rule) -> Iterator[Reason]:
        """Yield a rule's axiom, and if it names one sort in two ways, what makes them one."""
        first: dict[int, str] = {}
        for name in (sort.name for sort in sorts_in(rule.axiom) if not is_built_in(sort.name)):
            if (other := first.setdefault(self.lattice.taxonomy.number(name), name)) != name:
                yield from (*self.reasons.path(name, other), *self.reasons.path(other, name))
        yield rule.axiom

    def _demand(self, demand: Demand) -> Iterator[Goal]:
        node, via, time = demand.node, demand.via, demand.time
        match demand.cause:
            case ByDeclaration(side="domain") as cause:
                yield from self._declarations.restricting(cause, node, via, time, demand)
            case r.Narrow(body=body) as rule:
                yield from self._passing(rule, body, node, time) or ()
            case _ if via is None:
                pass
            case ByDeclaration() as cause:
                yield from self._declarations.restricting(cause, via, node, time, demand)
            case Asserted():
                yield self.history.assertion(node, TYPE, via)
            case Merged(inherited) if inherited:
                yield inherited
                yield from self.same(inherited.node, node, time) or ()
            case r.Constrain(body=body, role=role) as rule:
                yield from self._passing(rule, body, via, time) or ()
                yield Linked(role, via, node)

    def _link(
        self,
        cause: Cause,
        role: Role,
        ends: tuple[int, int],
        was: tuple[int, int] | None,
        time: int,
    ) -> Iterator[Goal]:
        match cause:
            case Asserted():
                yield self.history.assertion(ends[0], role.feature, ends[1])
            case Merged() if was:
                yield Linked(role, *was)
                for old, new in zip(was, ends, strict=True):
                    yield from self.same(old, new, time) or ()
            case r.Link(body=body, role=head, target=target):
                node, other = ends[::-1] if head.inverse else ends
                yield from self._passing(cause, body, node, time) or ()
                yield from self.same(other if target is None else target, other, time) or ()
            case r.Compose(chain=chain, role=head):
                yield from self._along(chain, *(ends[::-1] if head.inverse else ends), time)
            case r.Close():
                yield from self._along_any_number(role, *ends, time)

    def _equation(self, equating: Equating, row: int) -> Iterator[Goal]:
        a, b, time = int(equating.left[row]), int(equating.right[row]), equating.time
        match cause := equating.cause:
            case ByEquality():
                yield Linked(Role(SAME_AS), a, b)
            case r.Identify(body=body, target=target):
                yield from self._passing(cause, body, a, time) or ()
                yield from self.same(target, b, time) or ()
            case r.Keyed(body=body, roles=roles):
                for node in (a, b):
                    yield from self._passing(cause, body, node, time) or ()
                for role in roles:
                    ours, theirs = (self._by_identity(role, node, time) for node in (a, b))
                    shared = min(ours.keys() & theirs.keys())
                    yield from (Linked(role, a, ours[shared]), Linked(role, b, theirs[shared]))
            case ByDeclaration() | r.Single() if equating.via is not None:
                yield from self._rivals(cause, int(equating.via[row]), a, b, time)

    def _by_identity(self, role: Role, node: int, before: int) -> dict[int, int]:
        targets = column(self.history.targets(role, node, before))
        return dict(zip(self.abox.identities(targets).tolist(), targets.tolist(), strict=True))

    def _rivals(
        self, cause: ByDeclaration | r.Single, source: int, a: int, b: int, time: int
    ) -> Iterator[Goal]:
        if isinstance(cause, ByDeclaration):
            yield from self._declarations.single(cause, source, (a, b), time)
            return
        for target in (a, b):
            # The subject of an inverse may be a value, written in two forms.
            form = self._by_identity(cause.role.reversed(), target, time).get(source, source)
            yield from self._passing(cause, cause.body, form, time) or ()
            yield Linked(cause.role, form, target)
            yield from self._passing(cause, cause.filler, target, time) or ()

    def _passing(self, rule: r.Rule, test: r.Test, node: int, before: int) -> list[Goal] | None:
        """Return why a node passed a test, or None if it did not."""
        match test:
            case r.Is(sort):
                return self.instance(node, Said(sort, rule.axiom), before)
            case r.Implied(sort, description, axioms):
                goals = self.instance(node, Said(sort, None, description), before)
                return None if goals is None else [*goals, *axioms]
            case r.Exactly(id):
                return self.same(id, node, before)
            case r.Loops(role):
                looped = self.history.linked(role, node, node, before)
                return [Linked(role, node, node)] if looped else None
            case r.Has(role, inner):
                for target in self.history.targets(role, node, before):
                    if (goals := self._passing(rule, inner, target, before)) is not None:
                        return [Linked(role, node, target), *goals]
                return None
            case r.Either(tests):
                found = (self._passing(rule, inner, node, before) for inner in tests)
                return next((goals for goals in found if goals is not None), None)
            case r.Every(tests):
                each = [self._passing(rule, inner, node, before) for inner in tests]
                return None if None in each else [goal for goals in each for goal in goals or ()]

    def _along(self, chain: Sequence[Role], start: int, end: int, before: int) -> Iterator[Goal]:
        paths = {start: [start]}
        for role in chain[:-1]:
            paths = {
                target: [*path, target]
                for node, path in paths.items()
                for target in self.history.targets(role, node, before)
            }
        path = next(
            p for node, p in paths.items() if self.history.linked(chain[-1], node, end, before)
        )
        steps = zip(chain, pairwise([*path, end]), strict=True)
        yield from (Linked(role, *ends) for role, ends in steps)

    def _along_any_number(self, role: Role, start: int, end: int, before: int) -> list[Goal]:
        arrival: dict[int, int] = {}
        queue = [start]
        for node in queue:
            new = [t for t in self.history.targets(role, node, before) if t not in arrival]
            arrival.update(dict.fromkeys(new, node))
            queue += new
            if end in arrival:
                break
        links: list[Goal] = [Linked(role, node := arrival[end], end)]
        while node != start:
            links.append(Linked(role, arrival[node], node))
            node = arrival[node]
        return links[::-1]
