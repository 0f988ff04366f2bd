"""What an explanation is made of, and why a node had a sort or was equal to another."""

from collections.abc import Callable, Iterable, Sequence
from functools import reduce

from attrs import frozen

from hoot.base.names import TYPE
from hoot.columns.arrays import Mask, column
from hoot.match.bodies import Either, Every, Exactly, Has, Is, Loops, Test
from hoot.reason.history import History
from hoot.reason.reasons import Reason, Reasons, Said
from hoot.reason.trace import Asserted, ByAxiom, Demand, Equating, Run
from hoot.sorts.lattice import Sort
from hoot.syntax.axioms import Axiom
from hoot.syntax.raw import Role


@frozen
class Linked:
    role: Role
    source: int
    target: int


@frozen
class Equated:
    equating: Equating
    row: int


# Something still to be explained, or a statement, which needs no explaining.
Goal = Demand | Linked | Equated | Reason


class Evidence:
    """What was known of the nodes at any time during one run of the engine."""

    def __init__(self, reasons: Reasons, run: Run, idle: Mask | None = None) -> None:
        self.reasons = reasons
        self.lattice = reasons.lattice
        self.abox = run.abox
        self.history = History(run, idle)

    def sort(self, node: int, demands: Iterable[Demand]) -> Sort:
        """Return the sort that some demands alone would give a node."""
        if self.abox.is_value(node):
            start = self.abox.sort_of(node)
        else:
            start = self.lattice.top if self.abox.sort_of(node).sets else self.lattice.any_object
        return reduce(self.lattice.conjoin, (d.sort for d in demands if d.node == node), start)

    def said(self, demands: Iterable[Demand]) -> list[Said]:
        def statement(demand: Demand) -> Reason | None:
            demand = demand.origin
            if isinstance(demand.cause, Asserted) and demand.via is not None:
                return self.history.assertion(demand.node, TYPE, demand.via)
            return demand.cause.axiom if isinstance(demand.cause, ByAxiom) else None

        return [Said(demand.sort, statement(demand)) for demand in demands]

    def instance(self, node: int, wanted: Said, before: int) -> list[Goal] | None:
        """Return why a node was in a sort, or None if it was not."""
        lattice = self.lattice

        def enough(demands: Sequence[Demand]) -> bool:
            sort = self.sort(node, demands)
            possible = lattice.meet(lattice.top, sort)
            return lattice.includes(wanted.sort, sort if possible is lattice.bottom else possible)

        demands = self.history.demands(node, before)
        if not enough(demands):
            return None
        needed = minimal(demands, enough)
        return [*needed, *self.reasons.below(self.said(needed), wanted)]

    def same(self, a: int, b: int, before: int) -> list[Goal] | None:
        """Return why two objects were equal, or None if they were not."""
        chain = self.history.equations(a, b, before)
        return None if chain is None else [Equated(*step) for step in chain]

    def by_identity(self, role: Role, node: int, before: int) -> dict[int, int]:
        """Return what a role reached from a node, by the plainest form of each."""
        targets = column(self.history.targets(role, node, before))
        return dict(zip(self.abox.identities(targets).tolist(), targets.tolist(), strict=True))

    def passing(self, axiom: Axiom, test: Test, node: int, before: int) -> list[Goal] | None:
        """Return why a node passed a test of an axiom's, or None if it did not."""
        match test:
            case Is(sort):
                return self.instance(node, Said(sort, axiom), before)
            case Exactly(id):
                return self.same(id, node, before)
            case Loops(role):
                looped = self.history.linked(role, node, node, before)
                return [Linked(role, node, node)] if looped else None
            case Has(role, inner):
                for target in self.history.targets(role, node, before):
                    if (goals := self.passing(axiom, inner, target, before)) is not None:
                        return [Linked(role, node, target), *goals]
                return None
            case Either(tests):
                found = (self.passing(axiom, inner, node, before) for inner in tests)
                return next((goals for goals in found if goals is not None), None)
            case Every(tests):
                each = [self.passing(axiom, inner, node, before) for inner in tests]
                return None if None in each else [goal for goals in each for goal in goals or ()]


def minimal(demands: Sequence[Demand], enough: Callable[[Sequence[Demand]], bool]) -> list[Demand]:
    """Drop the demands that are not needed, the latest first."""
    kept = list(demands)
    for demand in reversed(demands):
        if enough(others := [other for other in kept if other is not demand]):
            kept = others
    return kept
