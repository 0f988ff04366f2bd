"""Findings for the clashes that normalising the objects met."""

from collections.abc import Iterator, Sequence
from functools import reduce

from attrs import evolve, frozen

from hoot.abox.explaining import Explainer, Goal, minimal
from hoot.abox.normalising import Run
from hoot.abox.trace import (
    Asserted,
    ByDeclaration,
    ByEquality,
    Clash,
    Demand,
    Merged,
    Refusal,
    Violation,
    points_to_node,
)
from hoot.base.columns import column
from hoot.base.findings import Finding
from hoot.check.narrator import Narrator
from hoot.check.wording import plural
from hoot.sorts.lattice import Sort
from hoot.syntax import axioms as ax
from hoot.syntax.raw import Role
from hoot.tbox import rules as r
from hoot.tbox.declarations import Use
from hoot.tbox.normaliser import why_apart
from hoot.tbox.reasons import Reason

# How many independent contradictions are looked for in one object's sort.
_PER_OBJECT = 8


@frozen
class Explained:
    """A finding with its statements, and its nodes as they are once equal ones are merged.

    One that is `secondary` follows from a fault of the TBox.
    """

    finding: Finding
    because: list[Reason]
    nodes: tuple[int, ...]
    secondary: bool = False


class ClashFindings:
    def __init__(self, narrator: Narrator, run: Run) -> None:
        self.narrator = narrator
        self.explainer = Explainer(narrator.reasons, run)
        self.abox = run.abox
        self.lattice = run.abox.lattice

    def of(self, clash: Clash) -> Iterator[Explained]:
        if isinstance(clash, Refusal):
            yield from self._refusal(clash)
        else:
            yield self._violation(clash)

    def _refusal(self, refusal: Refusal) -> Iterator[Explained]:
        node, history, lattice = refusal.node, self.explainer.history, self.lattice

        def contradict(demands: Sequence[Demand]) -> bool:
            return lattice.meet(lattice.top, self.explainer.sort(node, demands)) is lattice.bottom

        refused = history.itemised(refusal.demands)
        demands = [*history.demands(node, refusal.time), *refused]
        if len(refusal.demands) == 1 and not isinstance(refusal.demands[0].cause, Merged):
            needed = minimal(demands[:-1], lambda kept: contradict([*kept, *refused]))
            yield self._contradiction(node, [*needed, *refused])
            return
        seen = set()
        for _ in range(_PER_OBJECT):
            if not contradict(demands):
                break
            needed = minimal(demands, contradict)
            explained = self._contradiction(node, needed)
            demands.remove(needed[-1])
            grounds = [s for s in explained.because if isinstance(s, ax.Disjoint)]
            if (kind := (needed[0].sort, *grounds)) not in seen:
                seen.add(kind)
                yield explained

    def _contradiction(self, node: int, demands: list[Demand]) -> Explained:
        """Tell of demands on one node that cannot all be met. The last is the one that failed."""
        narrator, lattice = self.narrator, self.lattice
        last = demands[-1].origin
        found = self.explainer.sort(node, demands[:-1])
        goals = [*demands, *narrator.reasons.apart(self.explainer.said(demands))]
        role, side = _role_of(last)
        name, expected, actual = narrator.node(node), narrator.sort(last.sort), narrator.sort(found)
        feature = role and narrator.writer.feature(role.feature)
        if isinstance(last.cause, ByDeclaration) and side == "range" and last.via is not None:
            expected = narrator.sort(self._expected(last.cause, last.via, last.time))
        alone = lattice.meet(lattice.top, last.sort) is lattice.bottom
        why = f"{expected} can have no instance" if alone else self._why(demands, found)
        nodes = [node]
        if points_to_node(last) and last.via is not None:
            nodes.insert(0, last.via)
            message = self._range_message(last.via, role, expected, node, actual, why)
            if alike := self._alike(last):
                message += f"; the same goes for {plural(len(alike), 'more link')} to it"
                nodes += alike
        elif side == "domain":
            being = "" if alone else f" has the sort {actual}, but"
            message = f"{name}{being} uses {feature}, which belongs to {expected}: {why}"
        elif alone:
            message = f"{name} has the sort {expected}, which can have no instance"
        else:
            message = f"{name} cannot be both {actual} and {expected}: {why}"
        code, is_error = f"{side or 'sort'}-clash", True
        if (
            not alone
            and not self.abox.is_value(node)
            and not last.sort.objects
            and len(demands) == 1
        ):
            is_error = lattice.world == "closed"
            if isinstance(last.cause, Asserted):
                code, message = (
                    "not-ground",
                    f"{name} is the sort {expected}, where data needs a value",
                )
            elif not is_error:
                code = "object-for-value"
        elif self.abox.is_value(node) and last.sort.objects and lattice.world == "open":
            code, is_error = "value-for-object", False
        details = (role.feature if role else None, expected, actual)
        explained = self._explained(code, message, nodes, goals, [demands[-1]], *details)
        if not is_error:
            return evolve(explained, finding=evolve(explained.finding, severity="warning"))
        return explained

    def _alike(self, demand: Demand) -> list[int]:
        """Return the other objects whose links made the same demand, and were not refused."""
        own = self.explainer.history.own_demands(demand.node)
        sources = {d.via for d in own if d.cause == demand.cause and d.via is not None}
        return sorted(sources - {demand.via})

    def _why(self, demands: list[Demand], found: Sort) -> str:
        sorts = [demand.sort for demand in demands]
        if len(sorts) > 2 and self.lattice.world == "closed":
            found = reduce(self.lattice.conjoin, sorts[:-1])
        return why_apart(self.narrator.printer, found, sorts[-1])

    def _range_message(
        self, source: int, role: Role | None, expected: str, target: int, actual: str, why: str
    ) -> str:
        narrator = self.narrator
        feature = "^" * role.inverse + narrator.writer.feature(role.feature) if role else ""
        found = narrator.node(target)
        if not self.abox.is_value(target):
            if found.startswith("the "):
                found = "an object" if actual == "@" else actual
            else:
                found = f"the object {found}" if actual == "@" else f"{found} ({actual})"
        return f"{narrator.node(source)}: {feature} expects {expected}, but found {found}: {why}"

    def _expected(self, cause: ByDeclaration, source: int, time: int) -> Sort:
        declared = self.narrator.reasons.tbox.features.declared[cause.feature]
        subject = self.explainer.sort(source, self.explainer.history.demands(source, time))
        ranges = [range for _, range in declared.ranges(subject)]
        expected = self.lattice.join(declared.expects(range, cause.use) for range in ranges)
        return self.lattice.join(ranges) if expected is self.lattice.bottom else expected

    def _violation(self, violation: Violation) -> Explained:
        cause, nodes, narrator = violation.cause, violation.nodes, self.narrator
        goals = list(self.explainer.violation(violation))
        if isinstance(cause, ByDeclaration) and cause.side != "function":
            return self._misuse(violation, cause, goals)
        names = [narrator.node(node) for node in nodes]
        feature = None
        match cause:
            case Asserted():
                feature, nodes = self.abox.dictionary[nodes[2]], nodes[:1]
                code = "ill-typed-literal"
                message = f"{names[0]}: {names[1]} is not a value of its datatype"
            case ByDeclaration(name) | r.Single(role=Role(name)):
                code, feature, shown = "value-clash", name, narrator.writer.feature(name)
                both = " and ".join(sorted(names[1:]))
                message = f"{names[0]}: {shown} has one value, but is given both {both}"
            case Merged():
                code = "value-clash"
                message = f"{names[0]} would have to be both {names[1]} and {names[2]}"
            case ByEquality():
                code, message = "equality-clash", f"{names[0]} is said to differ from itself"
                if others := self.abox.equal.way(True).targets(nodes[0]).tolist():
                    nodes += (*others,)
                    message += f" (it is the same as {narrator.node(others[0])})"
            case r.Differ():
                code = "equality-clash"
                message = f"{names[0]} and {names[1]} are declared different, but are the same"
            case r.Separate(first=first):
                code, feature = "feature-clash", first.feature
                axiom = narrator.writer.statement(cause.axiom)
                message = f"{names[0]} and {names[1]} are linked in two ways, against `{axiom}`"
            case r.Rule(axiom):
                code = "axiom-clash"
                message = f"{names[0]} contradicts `{narrator.writer.statement(axiom)}`"
        return self._explained(code, message, nodes, goals, goals, feature=feature)

    def _misuse(self, violation: Violation, cause: ByDeclaration, goals: list[Goal]) -> Explained:
        """Tell of a feature on a sort outside its domains, or with a value outside its range."""
        narrator, explainer, lattice = self.narrator, self.explainer, self.lattice
        source, *rest = violation.nodes
        feature = narrator.writer.feature(cause.feature)
        if cause.side == "domain":
            wanted = narrator.reasons.tbox.features.declared[cause.feature].domain
        else:
            wanted = self._expected(cause, source, violation.time)
        node = rest[0] if rest else source
        found = explainer.sort(node, explainer.history.demands(node, violation.time))
        braced = cause.side == "range" and (not rest or cause.use is Use.MEMBER)
        if braced and not self._takes_sets(cause, source, violation.time):
            found = lattice.any_set
        expected, actual = narrator.sort(wanted), narrator.sort(found)
        why = why_apart(narrator.printer, found, wanted) if wanted is not lattice.bottom else ""
        if cause.side == "domain":
            message = f"{narrator.node(source)} has the sort {actual}, but uses {feature}"
            message += f", which belongs to {expected}: {why}"
        elif found is lattice.any_set and braced:
            message = f"{narrator.node(source)}: {feature} expects {expected}, but found a set"
            return self._explained(
                "range-clash", message, [source], goals, goals, cause.feature, expected, actual
            )
        else:
            message = self._range_message(source, Role(cause.feature), expected, node, actual, why)
        explained = self._explained(
            f"{cause.side}-clash",
            message,
            violation.nodes,
            goals,
            goals,
            cause.feature,
            expected,
            actual,
        )
        return evolve(explained, secondary=wanted is lattice.bottom)

    def _takes_sets(self, cause: ByDeclaration, source: int, time: int) -> bool:
        declared = self.narrator.reasons.tbox.features.declared[cause.feature]
        subject = self.explainer.sort(source, self.explainer.history.demands(source, time))
        return any(range.sets for _, range in declared.ranges(subject))

    def _explained(
        self,
        code: str,
        message: str,
        nodes: Sequence[int],
        goals: Sequence[Goal],
        at: Sequence[Goal],
        feature: str | None = None,
        expected: str | None = None,
        found: str | None = None,
    ) -> Explained:
        """Make a finding, placed at the fact behind `at` that gives its feature, or the last."""
        because = self.explainer.statements(goals)
        near = because if at is goals else self.explainer.statements(at)
        facts = [s for s in near if isinstance(s, ax.Assertion)]
        places = [s.place for s in [s for s in facts if s.feature == feature] or facts or because]
        finding = self.narrator.finding(
            "error",
            code,
            message,
            self.narrator.subjects(nodes),
            because,
            places[-1] if places else None,
            feature=feature,
            expected=expected,
            found=found,
        )
        return Explained(finding, because, (*self.abox.representatives(column(nodes)).tolist(),))


def _role_of(demand: Demand) -> tuple[Role | None, str | None]:
    """Return the feature whose domain or range makes a demand, and which of the two it is."""
    match demand.cause:
        case ByDeclaration(feature, side):
            return Role(feature), side
        case r.Constrain(role=role):
            return role, "range"
        case r.Narrow(axiom=ax.Domain(role)):
            return role, "domain"
    return None, None
