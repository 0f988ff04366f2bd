"""Clashes among objects, as findings."""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

from attrs import evolve, frozen

from hoot.base.errors import NOWHERE, Place
from hoot.base.findings import Finding, Severity
from hoot.base.names import is_anonymous
from hoot.base.wording import plural
from hoot.check.narrator import Narrator
from hoot.columns.arrays import column
from hoot.osf.declarations import Use
from hoot.osf.normaliser import why_apart
from hoot.reason.evidence import Goal, minimal
from hoot.reason.explainer import Explainer
from hoot.reason.reasons import Reason
from hoot.reason.renaming import idle_types
from hoot.reason.rules.equality_rules import Differ, Single
from hoot.reason.rules.link_rules import Separate
from hoot.reason.rules.rule import Rule
from hoot.reason.rules.sort_rules import Constrain, Narrow
from hoot.reason.trace import (
    Asserted,
    ByDeclaration,
    ByEquality,
    Clash,
    Demand,
    Merged,
    Refusal,
    Run,
    Violation,
)
from hoot.sorts.lattice import Sort
from hoot.syntax.axioms import Assertion, Disjoint, Domain
from hoot.syntax.raw import Role


@frozen
class Fault:
    """A clash in words. The first of its `nodes` is at fault.

    One that is `secondary` follows from a fault of the TBox. `alike` are more objects whose links
    ask the same.
    """

    code: str
    message: str
    nodes: Sequence[int]
    feature: str | None = None
    expected: str | None = None
    found: str | None = None
    severity: Severity = "error"
    secondary: bool = False
    alike: Sequence[int] = ()

    @property
    def everyone(self) -> list[int]:
        return [*self.nodes, *self.alike]


class Explained(NamedTuple):
    """A finding with its statements, and its nodes as they are once equal ones are merged.

    Its `facts` are triples of ids, and `axioms` are all its other statements.
    """

    finding: Finding
    facts: frozenset[tuple[int, int, int]]
    axioms: frozenset[Reason]
    nodes: tuple[int, ...]
    secondary: bool

    @classmethod
    def of(
        cls,
        narrator: Narrator,
        finding: Finding,
        because: Sequence[Reason],
        nodes: Sequence[int],
        secondary: bool = False,
    ) -> "Explained":
        find = narrator.dictionary.find
        facts = [one for one in because if isinstance(one, Assertion)]
        triples = frozenset((find(f.subject), find(f.feature), find(f.value)) for f in facts)
        return cls(finding, triples, frozenset(because).difference(facts), (*nodes,), secondary)


@frozen
class Account:
    """A fault with its statements, of which `at` gives its place, and what it was worded from."""

    fault: Fault
    because: list[Reason]
    at: Reason | None
    witness: "Witness"
    grounds: Violation | list[Demand]

    @property
    def place(self) -> Place:
        return self.at.place if self.at else NOWHERE

    def reworded(self, nodes: Mapping[int, int]) -> Fault:
        """Word the same fault of other nodes."""
        if isinstance(old := self.grounds, Violation):
            renamed = tuple(nodes[node] for node in old.nodes)
            return _violated(self.witness, Violation(old.cause, renamed, old.time))
        demands = [_renamed(demand, nodes) for demand in old]
        fault, last = _refused(self.witness, demands), demands[-1].origin
        return _with_links_alike(self.witness, last, fault) if self.fault.alike else fault


def _renamed(demand: Demand, nodes: Mapping[int, int]) -> Demand:
    cause, via = demand.cause, demand.via
    if isinstance(cause, Merged) and cause.inherited:
        cause = Merged(_renamed(cause.inherited, nodes))
    node, via = nodes.get(demand.node, demand.node), None if via is None else nodes.get(via, via)
    return Demand(node, demand.sort, cause, via, demand.time)


class Witness:
    """Tells what happened in one run of the engine."""

    def __init__(self, narrator: Narrator, run: Run) -> None:
        self.narrator = narrator
        self.explainer = Explainer(narrator.reasons, run, idle_types(narrator.snapshot.tbox, run))
        self.history = self.explainer.history
        self.abox = run.abox
        self.lattice = run.abox.lattice
        self.why_apart = lru_cache(4096)(partial(why_apart, narrator.printer))

    def account(
        self, fault: Fault, grounds: Violation | list[Demand], goals: Sequence[Goal]
    ) -> Account:
        """A fault stands at the fact that gives its feature, or else at the last fact.

        Of demands, only the facts behind the last are looked at.
        """
        near = because = self.narrator.traced(self.explainer.statements(goals))
        if isinstance(grounds, list):
            near = self.narrator.traced(self.explainer.statements(grounds[-1:]))
        facts = [statement for statement in near if isinstance(statement, Assertion)]
        fitting = [fact for fact in facts if fact.feature == fault.feature] or facts or because
        return Account(fault, because, fitting[-1] if fitting else None, self, grounds)

    def explained(self, account: Account) -> Explained:
        fault = account.fault
        finding = self.narrator.finding(
            fault.severity,
            fault.code,
            fault.message,
            self.narrator.subjects(fault.everyone),
            account.because,
            account.place,
            feature=fault.feature,
            expected=fault.expected,
            found=fault.found,
        )
        nodes = self.abox.representatives(column(fault.everyone)).tolist()
        return Explained.of(self.narrator, finding, account.because, nodes, fault.secondary)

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


# How many independent contradictions are looked for in one object's sort.
MOST_PER_OBJECT = 8


def accounts(witness: Witness, clash: Clash) -> Iterator[Account]:
    if isinstance(clash, Refusal):
        yield from _refusal_accounts(witness, clash)
    else:
        goals = list(witness.explainer.violation(clash))
        yield witness.account(_violated(witness, clash), clash, goals)


def _refusal_accounts(witness: Witness, refusal: Refusal) -> Iterator[Account]:
    node, lattice = refusal.node, witness.lattice

    def contradict(demands: Sequence[Demand]) -> bool:
        return lattice.meet(lattice.top, witness.explainer.sort(node, demands)) is lattice.bottom

    earlier = witness.history.demands(node, refusal.time)
    refused = witness.history.itemised(refusal.demands)
    if len(refusal.demands) == 1 and not isinstance(refusal.demands[0].cause, Merged):
        needed = minimal(earlier, lambda kept: contradict([*kept, *refused]))
        yield _account(witness, [*needed, *refused])
        return
    demands, seen = [*earlier, *refused], set()
    for _ in range(MOST_PER_OBJECT):
        if not contradict(demands):
            break
        needed = minimal(demands, contradict)
        demands.remove(needed[-1])
        account = _account(witness, needed)
        grounds = (needed[0].sort, *(s for s in account.because if isinstance(s, Disjoint)))
        if grounds not in seen:
            seen.add(grounds)
            yield account


def _account(witness: Witness, demands: list[Demand]) -> Account:
    apart = witness.narrator.reasons.apart(witness.explainer.said(demands))
    fault, last = _refused(witness, demands), demands[-1].origin
    if isinstance(last.cause, Constrain) and last.via is not None:
        fault = _with_links_alike(witness, last, fault)
    return witness.account(fault, demands, [*demands, *apart])


def _refused(witness: Witness, demands: list[Demand]) -> Fault:
    """Tell of demands on one node that cannot all be met. The last is the one that failed."""
    node, last = demands[-1].node, demands[-1].origin
    fault = _fault(witness, node, last, witness.explainer.sort(node, demands[:-1]))
    return _between_kinds(witness, node, last, fault) if len(demands) == 1 else fault


def _fault(witness: Witness, node: int, demand: Demand, found: Sort) -> Fault:
    narrator, lattice = witness.narrator, witness.lattice
    expected, actual = narrator.sort(demand.sort), narrator.sort(found)
    is_empty = lattice.meet(lattice.top, demand.sort) is lattice.bottom
    why = f"{expected} can have no instance"
    if not is_empty:
        why = witness.why_apart(found, demand.sort)
    match demand.cause, demand.via:
        case (ByDeclaration(name, "domain") | Narrow(axiom=Domain(Role(name))), _):
            return witness.outside_domain(node, name, demand.sort, found, why)
        case (ByDeclaration(name) as cause, int(source)):
            wanted = witness.expected(cause, source, demand.time)
            return witness.outside_range(source, Role(name), node, wanted, found, why)
        case (Constrain(role=role), int(source)):
            return witness.outside_range(source, role, node, demand.sort, found, why)
    if is_empty:
        message = f"{narrator.node(node)} has the sort {expected}, which can have no instance"
    else:
        message = f"{narrator.node(node)} cannot be both {actual} and {expected}: {why}"
    return Fault("sort-clash", message, [node], None, expected, actual)


def _with_links_alike(witness: Witness, demand: Demand, fault: Fault) -> Fault:
    """Add the other objects whose links made the same demand, and were not refused one by one."""
    if not (others := witness.history.alike(demand)):
        return fault
    message = f"{fault.message}; the same goes for {plural(len(others), 'more link')} to it"
    return evolve(fault, message=message, alike=others)


def _between_kinds(witness: Witness, node: int, demand: Demand, fault: Fault) -> Fault:
    """Reword a value asked to be an object, or the reverse. OWL finds no contradiction in that."""
    is_open, sort = witness.lattice.world == "open", demand.sort
    if witness.abox.is_value(node):
        code = "value-for-object" if is_open and sort.objects else None
    elif sort.objects or sort is witness.lattice.bottom:
        code = None
    elif isinstance(demand.cause, Asserted):
        name = witness.narrator.node(node)
        message = f"{name} is the sort {fault.expected}, where data needs a value"
        code, fault = "not-ground", evolve(fault, message=message)
    else:
        code = "object-for-value" if is_open else None
    return evolve(fault, code=code, severity="warning" if is_open else "error") if code else fault


def _violated(witness: Witness, violation: Violation) -> Fault:
    match cause := violation.cause:
        case ByDeclaration(side="domain"):
            return _outside_domain(witness, violation, cause.feature)
        case ByDeclaration(side="range"):
            return _outside_range(witness, violation, cause)
    return _broken_rule(witness, violation)


def _outside_domain(witness: Witness, violation: Violation, feature: str) -> Fault:
    domain = witness.narrator.reasons.tbox.features.declared[feature].domain
    found = witness.sort_at(violation.culprit, violation.time)
    why = witness.why_apart(found, domain)
    return witness.outside_domain(violation.culprit, feature, domain, found, why)


def _outside_range(witness: Witness, violation: Violation, cause: ByDeclaration) -> Fault:
    narrator, source, time = witness.narrator, violation.culprit, violation.time
    wanted = witness.expected(cause, source, time)
    takes_sets = any(range.sets for range in witness.ranges(cause.feature, source, time))
    if len(violation.nodes) == 1 or (cause.use is Use.MEMBER and not takes_sets):
        feature, expected = narrator.writer.feature(cause.feature), narrator.sort(wanted)
        message = f"{narrator.node(source)}: {feature} expects {expected}, but found a set"
        fault = Fault("range-clash", message, [source], cause.feature, expected, "setOf(@)")
    else:
        target = violation.nodes[1]
        found = witness.sort_at(target, time)
        why = witness.why_apart(found, wanted)
        fault = witness.outside_range(source, Role(cause.feature), target, wanted, found, why)
    return evolve(fault, secondary=wanted is witness.lattice.bottom)


def _broken_rule(witness: Witness, violation: Violation) -> Fault:
    narrator, nodes = witness.narrator, violation.nodes
    name, *others = map(narrator.node, nodes)
    match violation.cause:
        case Asserted():
            message = f"{name}: {others[0]} is not a value of its datatype"
            return Fault("ill-typed-literal", message, nodes[:1], witness.abox.dictionary[nodes[2]])
        case ByDeclaration(feature) | Single(role=Role(feature)):
            both = " and ".join(sorted(others))
            shown = narrator.writer.feature(feature)
            message = f"{name}: {shown} has one value, but is given both {both}"
            return Fault("value-clash", message, nodes, feature)
        case ByEquality():
            aliases = witness.history.aliases(nodes[0])
            message = f"{name} is said to differ from itself"
            if aliases:
                message += f" (it is the same as {narrator.node(aliases[0])})"
            return Fault("equality-clash", message, [*nodes, *aliases])
        case Differ():
            message = f"{name} and {others[0]} are declared different, but are the same"
            return Fault("equality-clash", message, nodes)
        case Separate(axiom, first):
            broken = narrator.writer.statement(axiom)
            message = f"{name} and {others[0]} are linked in two ways, against `{broken}`"
            return Fault("feature-clash", message, nodes, first.feature)
        case Rule(axiom):
            message = f"{name} contradicts `{narrator.writer.statement(axiom)}`"
            return Fault("axiom-clash", message, nodes)
    return Fault("value-clash", f"{name} would have to be both {' and '.join(others)}", nodes)
