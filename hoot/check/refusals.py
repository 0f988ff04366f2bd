"""Findings for a node that cannot have all the sorts asked of it."""

from collections.abc import Iterator, Sequence

from attrs import evolve

from hoot.abox.evidence import minimal
from hoot.abox.trace import Asserted, ByDeclaration, Demand, Merged, Refusal
from hoot.check.clashes import Explained, Fault, Witness
from hoot.check.wording import plural
from hoot.sorts.lattice import Sort
from hoot.syntax.axioms import Disjoint, Domain
from hoot.syntax.raw import Role
from hoot.tbox import rules as r
from hoot.tbox.normaliser import why_apart

# How many independent contradictions are looked for in one object's sort.
_PER_OBJECT = 8


def refusal_findings(witness: Witness, refusal: Refusal) -> Iterator[Explained]:
    node, lattice = refusal.node, witness.lattice

    def contradict(demands: Sequence[Demand]) -> bool:
        return lattice.meet(lattice.top, witness.explainer.sort(node, demands)) is lattice.bottom

    earlier = witness.history.demands(node, refusal.time)
    refused = witness.history.itemised(refusal.demands)
    if len(refusal.demands) == 1 and not isinstance(refusal.demands[0].cause, Merged):
        needed = minimal(earlier, lambda kept: contradict([*kept, *refused]))
        yield _explained(witness, [*needed, *refused])
        return
    demands, seen = [*earlier, *refused], set()
    for _ in range(_PER_OBJECT):
        if not contradict(demands):
            break
        needed = minimal(demands, contradict)
        demands.remove(needed[-1])
        explained = _explained(witness, needed)
        grounds = (needed[0].sort, *(s for s in explained.because if isinstance(s, Disjoint)))
        if grounds not in seen:
            seen.add(grounds)
            yield explained


def _explained(witness: Witness, demands: list[Demand]) -> Explained:
    """Tell of demands on one node that cannot all be met. The last is the one that failed."""
    node, last = demands[-1].node, demands[-1].origin
    fault = _fault(witness, node, last, witness.explainer.sort(node, demands[:-1]))
    if len(demands) == 1:
        fault = _between_kinds(witness, node, last, fault)
    apart = witness.narrator.reasons.apart(witness.explainer.said(demands))
    return witness.explained(fault, [*demands, *apart], at=demands[-1])


def _fault(witness: Witness, node: int, demand: Demand, found: Sort) -> Fault:
    narrator, lattice = witness.narrator, witness.lattice
    expected, actual = narrator.sort(demand.sort), narrator.sort(found)
    is_empty = lattice.meet(lattice.top, demand.sort) is lattice.bottom
    why = f"{expected} can have no instance"
    if not is_empty:
        why = why_apart(narrator.printer, found, demand.sort)
    match demand.cause, demand.via:
        case (ByDeclaration(name, "domain") | r.Narrow(axiom=Domain(Role(name))), _):
            return witness.outside_domain(node, name, demand.sort, found, why)
        case (ByDeclaration(name) as cause, int(source)):
            wanted = witness.expected(cause, source, demand.time)
            return witness.outside_range(source, Role(name), node, wanted, found, why)
        case (r.Constrain(role=role), int(source)):
            fault = witness.outside_range(source, role, node, demand.sort, found, why)
            return _with_links_alike(witness, demand, fault)
    if is_empty:
        message = f"{narrator.node(node)} has the sort {expected}, which can have no instance"
    else:
        message = f"{narrator.node(node)} cannot be both {actual} and {expected}: {why}"
    return Fault("sort-clash", message, [node], None, expected, actual)


def _with_links_alike(witness: Witness, demand: Demand, fault: Fault) -> Fault:
    """Add the other objects whose links made the same demand, and were not refused one by one."""
    own = witness.history.own_demands(demand.node)
    others = {d.via for d in own if d.cause == demand.cause and d.via is not None} - {demand.via}
    if not others:
        return fault
    message = f"{fault.message}; the same goes for {plural(len(others), 'more link')} to it"
    return evolve(fault, message=message, nodes=[*fault.nodes, *sorted(others)])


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
