"""Findings for objects that together break a rule or a declaration."""

from attrs import evolve

from hoot.abox.trace import Asserted, ByDeclaration, ByEquality, Violation
from hoot.check.clashes import Explained, Fault, Witness
from hoot.syntax.raw import Role
from hoot.tbox import rules as r
from hoot.tbox.declarations import Use
from hoot.tbox.normaliser import why_apart


def violation_finding(witness: Witness, violation: Violation) -> Explained:
    match cause := violation.cause:
        case ByDeclaration(side="domain"):
            fault = _outside_domain(witness, violation, cause.feature)
        case ByDeclaration(side="range"):
            fault = _outside_range(witness, violation, cause)
        case _:
            fault = _broken_rule(witness, violation)
    return witness.explained(fault, list(witness.explainer.violation(violation)))


def _outside_domain(witness: Witness, violation: Violation, feature: str) -> Fault:
    domain = witness.narrator.reasons.tbox.features.declared[feature].domain
    found = witness.sort_at(violation.culprit, violation.time)
    why = why_apart(witness.narrator.printer, found, domain)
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
        why = why_apart(narrator.printer, found, wanted)
        fault = witness.outside_range(source, Role(cause.feature), target, wanted, found, why)
    return evolve(fault, secondary=wanted is witness.lattice.bottom)


def _broken_rule(witness: Witness, violation: Violation) -> Fault:
    narrator, nodes = witness.narrator, violation.nodes
    name, *others = map(narrator.node, nodes)
    match violation.cause:
        case Asserted():
            message = f"{name}: {others[0]} is not a value of its datatype"
            return Fault("ill-typed-literal", message, nodes[:1], witness.abox.dictionary[nodes[2]])
        case ByDeclaration(feature) | r.Single(role=Role(feature)):
            both = " and ".join(sorted(others))
            shown = narrator.writer.feature(feature)
            message = f"{name}: {shown} has one value, but is given both {both}"
            return Fault("value-clash", message, nodes, feature)
        case ByEquality():
            aliases = witness.abox.equal.way(True).targets(nodes[0]).tolist()
            message = f"{name} is said to differ from itself"
            if aliases:
                message += f" (it is the same as {narrator.node(aliases[0])})"
            return Fault("equality-clash", message, [*nodes, *aliases])
        case r.Differ():
            message = f"{name} and {others[0]} are declared different, but are the same"
            return Fault("equality-clash", message, nodes)
        case r.Separate(axiom, first):
            broken = narrator.writer.statement(axiom)
            message = f"{name} and {others[0]} are linked in two ways, against `{broken}`"
            return Fault("feature-clash", message, nodes, first.feature)
        case r.Rule(axiom):
            message = f"{name} contradicts `{narrator.writer.statement(axiom)}`"
            return Fault("axiom-clash", message, nodes)
    return Fault("value-clash", f"{name} would have to be both {' and '.join(others)}", nodes)
