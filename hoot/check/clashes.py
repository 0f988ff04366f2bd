"""What the findings for all clashes among objects have in common."""

from collections.abc import Sequence

from attrs import frozen

from hoot.abox.evidence import Goal
from hoot.abox.explaining import Explainer
from hoot.abox.normalising import Run
from hoot.abox.trace import ByDeclaration
from hoot.base.columns import column
from hoot.base.findings import Finding, Severity
from hoot.base.names import is_anonymous
from hoot.check.narrator import Narrator
from hoot.sorts.lattice import Sort
from hoot.syntax.axioms import Assertion
from hoot.syntax.raw import Role
from hoot.tbox.reasons import Reason


@frozen
class Fault:
    """A clash in words. The first of its `nodes` is at fault.

    One that is `secondary` follows from a fault of the TBox.
    """

    code: str
    message: str
    nodes: Sequence[int]
    feature: str | None = None
    expected: str | None = None
    found: str | None = None
    severity: Severity = "error"
    secondary: bool = False


@frozen
class Explained:
    """A finding with its statements, and its nodes as they are once equal ones are merged."""

    finding: Finding
    because: list[Reason]
    nodes: tuple[int, ...]
    secondary: bool


class Witness:
    """Tells what happened in one run of the engine."""

    def __init__(self, narrator: Narrator, run: Run) -> None:
        self.narrator = narrator
        self.explainer = Explainer(narrator.reasons, run)
        self.history = self.explainer.history
        self.abox = run.abox
        self.lattice = run.abox.lattice

    def explained(self, fault: Fault, goals: Sequence[Goal], at: Goal | None = None) -> Explained:
        """Make a finding. It stands at the fact that gives its feature, or else at the last fact.

        With `at`, only the facts behind that goal are looked at.
        """
        because = self.explainer.statements(goals)
        near = self.explainer.statements([at]) if at else because
        facts = [statement for statement in near if isinstance(statement, Assertion)]
        fitting = [fact for fact in facts if fact.feature == fault.feature] or facts or because
        finding = self.narrator.finding(
            fault.severity,
            fault.code,
            fault.message,
            self.narrator.subjects(fault.nodes),
            because,
            fitting[-1].place if fitting else None,
            feature=fault.feature,
            expected=fault.expected,
            found=fault.found,
        )
        nodes = self.abox.representatives(column(fault.nodes)).tolist()
        return Explained(finding, because, tuple(nodes), fault.secondary)

    def sort_at(self, node: int, time: int) -> Sort:
        return self.explainer.sort(node, self.history.demands(node, time))

    def ranges(self, feature: str, source: int, time: int) -> list[Sort]:
        declared = self.narrator.reasons.tbox.features.declared[feature]
        return [range for _, range in declared.ranges(self.sort_at(source, time))]

    def expected(self, cause: ByDeclaration, source: int, time: int) -> Sort:
        """Return what a feature's declarations asked of its value on some object."""
        declared = self.narrator.reasons.tbox.features.declared[cause.feature]
        ranges = self.ranges(cause.feature, source, time)
        expected = self.lattice.join(declared.expects(range, cause.use) for range in ranges)
        return self.lattice.join(ranges) if expected is self.lattice.bottom else expected

    def outside_domain(self, node: int, feature: str, wanted: Sort, found: Sort, why: str) -> Fault:
        narrator = self.narrator
        expected, actual = narrator.sort(wanted), narrator.sort(found)
        being = "" if actual == "@" else f" has the sort {actual}, but"
        using = f"uses {narrator.writer.feature(feature)}, which belongs to {expected}"
        message = f"{narrator.node(node)}{being} {using}: {why}"
        return Fault("domain-clash", message, [node], feature, expected, actual)

    def outside_range(
        self, source: int, role: Role, target: int, wanted: Sort, found: Sort, why: str
    ) -> Fault:
        narrator = self.narrator
        expected, actual = narrator.sort(wanted), narrator.sort(found)
        if self.abox.is_value(target):
            value = narrator.node(target)
        elif is_anonymous(self.abox.dictionary[target]):
            value = "an object" if actual == "@" else actual
        else:
            name = narrator.node(target)
            value = f"the object {name}" if actual == "@" else f"{name} ({actual})"
        feature = "^" * role.inverse + narrator.writer.feature(role.feature)
        message = f"{narrator.node(source)}: {feature} expects {expected}, but found {value}: {why}"
        return Fault("range-clash", message, [source, target], role.feature, expected, actual)
