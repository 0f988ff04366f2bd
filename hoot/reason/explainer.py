"""Explanations, worked out afterwards for the few objects that need one."""

from collections.abc import Iterable, Iterator

from hoot.base.names import DIFFERENT_FROM, SAME_AS, TYPE
from hoot.columns.arrays import Mask
from hoot.reason.evidence import Equated, Evidence, Goal, Linked
from hoot.reason.reasons import Reason, Reasons
from hoot.reason.rules.declared import DeclarationReasons
from hoot.reason.rules.rule import Rule
from hoot.reason.trace import (
    Asserted,
    ByDeclaration,
    ByEquality,
    Cause,
    Demand,
    Equating,
    Merged,
    Run,
    Violation,
)
from hoot.sorts.lattice import is_built_in
from hoot.syntax.axioms import Statement
from hoot.syntax.raw import Role
from hoot.syntax.traversal import sorts_in


class Explainer(Evidence):
    """Follows each conclusion to its cause, which gives its premises."""

    def __init__(self, reasons: Reasons, run: Run, idle: Mask | None = None) -> None:
        super().__init__(reasons, run, idle)
        self._declarations = DeclarationReasons(self)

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
            case ByDeclaration(side="function"):
                yield from self._declarations.single(cause, nodes[0], nodes[1:], time)
            case ByDeclaration():
                target = nodes[1] if len(nodes) > 1 else None
                yield from self._declarations.restricting(cause, nodes[0], target, time, None)
            case Rule():
                yield from cause.why_violated(self, violation)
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
        if isinstance(cause, Rule):
            yield from self._axiom(cause)

    def _axiom(self, rule: Rule) -> Iterator[Reason]:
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
            case Rule() as rule:
                yield from rule.why_narrowed(self, demand)
            case _ if via is None:
                pass
            case ByDeclaration() as cause:
                yield from self._declarations.restricting(cause, via, node, time, demand)
            case Asserted():
                yield self.history.assertion(node, TYPE, via)
            case Merged(inherited) if inherited:
                yield inherited
                yield from self.same(inherited.node, node, time) or ()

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
            case Rule():
                yield from cause.why_linked(self, *ends, time)

    def _equation(self, equating: Equating, row: int) -> Iterator[Goal]:
        a, b, time = int(equating.left[row]), int(equating.right[row]), equating.time
        via = None if equating.via is None else int(equating.via[row])
        match cause := equating.cause:
            case ByEquality():
                yield Linked(Role(SAME_AS), a, b)
            case ByDeclaration() if via is not None:
                yield from self._declarations.single(cause, via, (a, b), time)
            case Rule():
                yield from cause.why_equal(self, a, b, via, time)
