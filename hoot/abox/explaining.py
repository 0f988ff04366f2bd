"""Explanations, worked out afterwards for the few objects that need one."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import reduce
from itertools import pairwise

from attrs import frozen

from hoot.abox.history import History
from hoot.abox.normalising import Run
from hoot.abox.trace import (
    Asserted,
    ByDeclaration,
    ByEquality,
    Cause,
    Demand,
    Equating,
    Merged,
    Violation,
)
from hoot.base.columns import column
from hoot.base.names import DIFFERENT_FROM, HAS_SET, SAME_AS, TYPE
from hoot.sorts.lattice import Sort, is_built_in
from hoot.syntax.axioms import Statement
from hoot.syntax.raw import Role
from hoot.syntax.walking import sorts_in
from hoot.tbox import rules as r
from hoot.tbox.declarations import Declared, Use
from hoot.tbox.reasons import Reason, Reasons, Said

_SHOWN_DECLARATIONS = 20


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


class Explainer:
    def __init__(self, reasons: Reasons, run: Run) -> None:
        self.reasons = reasons
        self.lattice = reasons.lattice
        self.abox = run.abox
        self.history = History(run)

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
            return demand.cause.axiom if isinstance(demand.cause, r.Rule) else None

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
                yield from self._declared(cause, nodes[0], target, time, None)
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
                yield from self._declared(cause, node, via, time, demand)
            case r.Narrow(body=body) as rule:
                yield from self._passing(rule, body, node, time) or ()
            case _ if via is None:
                pass
            case ByDeclaration() as cause:
                yield from self._declared(cause, via, node, time, demand)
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
            yield from (Linked(Role(cause.feature), source, target) for target in (a, b))
            if declared := self.reasons.tbox.features.declared.get(cause.feature):
                demands = self.history.demands(source, time)
                needed = minimal(demands, lambda ds: declared.is_single(self.sort(source, ds)))
                yield from (*needed, *self._declarations(declared, source, needed))
            return
        for target in (a, b):
            # The subject of an inverse may be a value, written in two forms.
            form = self._by_identity(cause.role.reversed(), target, time).get(source, source)
            yield from self._passing(cause, cause.body, form, time) or ()
            yield Linked(cause.role, form, target)
            yield from self._passing(cause, cause.filler, target, time) or ()

    def restriction(
        self, cause: ByDeclaration, source: int, target: int | None, time: int, goal: Demand | None
    ) -> list[Demand]:
        """Return the demands on a link's ends that made its declarations fail, or give `goal`."""
        declared = self.reasons.tbox.features.declared[cause.feature]
        lattice = self.lattice

        def enough(demands: Sequence[Demand]) -> bool:
            subject = self.sort(source, demands)
            if goal is None and cause.side == "domain":
                return not declared.ranges(subject)
            braced = self._braced(cause.feature, source, time)
            whole = lattice.any_set if braced else lattice.top
            value = whole if target is None else self.sort(target, demands)
            fit = declared.restrict(subject, value, cause.use)
            if goal is None or fit is None:
                return fit is None
            return lattice.includes(goal.sort, fit[cause.side == "range"])

        ends = dict.fromkeys([source] if target is None else [source, target])
        return minimal([d for node in ends for d in self.history.demands(node, time)], enough)

    def _declared(
        self, cause: ByDeclaration, source: int, target: int | None, time: int, goal: Demand | None
    ) -> Iterator[Goal]:
        needed = self.restriction(cause, source, target, time, goal)
        yield from (demand for demand in needed if demand.node == source)
        role = Role(cause.feature)
        if target is None:
            target = next(self.history.targets(role, source, time), None)
        if self._braced(role.feature, source, time) and (target is None or cause.use != Use.EITHER):
            yield Linked(Role(HAS_SET), source, self.abox.dictionary.find(role.feature))
        if target is not None:
            yield Linked(role, source, target)
        yield from (demand for demand in needed if demand.node != source)
        declared = self.reasons.tbox.features.declared[cause.feature]
        yield from self._declarations(declared, source, needed)
        if target is not None and cause.side == "range":
            ranges = declared.ranges(self.sort(source, needed))
            expected = self.lattice.join(declared.expects(range, cause.use) for _, range in ranges)
            given = [*self.said(d for d in needed if d.node == target), Said(expected)]
            yield from (
                self.reasons.below(given, Said(goal.sort)) if goal else self.reasons.apart(given)
            )

    def _braced(self, feature: str, node: int, before: int) -> bool:
        id = self.abox.dictionary.find(feature)
        return id >= 0 and self.history.linked(Role(HAS_SET), node, id, before)

    def _declarations(
        self, declared: Declared, node: int, demands: Sequence[Demand]
    ) -> Iterator[Reason]:
        """Yield the declarations that hold of a node, or else those of the widest domains."""
        lattice = self.lattice
        given = self.said(demand for demand in demands if demand.node == node)
        parts = declared.split(lattice.meet(self.sort(node, demands), declared.domain))
        shown = 0
        for declaration, (domain, _) in zip(
            declared.declarations, declared.signatures, strict=True
        ):
            said = Said(domain, declaration)
            below = [part for part in parts if lattice.includes(domain, part)]
            widest = not parts and any(
                lattice.includes(domain, d) for d in declared.maximal_domains
            )
            if (below or widest) and (shown := shown + 1) <= _SHOWN_DECLARATIONS:
                for part in below:
                    yield from self.reasons.below([*given, said], Said(part))
                    yield from self.reasons.below([Said(part)], said)
                yield declaration
                yield from self.reasons.apart([*given, said]) if widest else ()

    def same(self, a: int, b: int, before: int) -> list[Goal] | None:
        """Return why two objects were equal, or None if they were not."""
        chain = self.history.equations(a, b, before)
        return None if chain is None else [Equated(*step) for step in chain]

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


def minimal(demands: Sequence[Demand], enough: Callable[[Sequence[Demand]], bool]) -> list[Demand]:
    """Drop the demands that are not needed, the latest first."""
    kept = list(demands)
    for demand in reversed(demands):
        if enough(others := [other for other in kept if other is not demand]):
            kept = others
    return kept
