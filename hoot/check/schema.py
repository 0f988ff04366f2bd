"""The findings about the TBox."""

from collections.abc import Iterator
from functools import reduce

import numpy as np

from hoot.base.findings import Finding, Severity
from hoot.base.names import EXTREME_FEATURES, TOP
from hoot.base.wording import plural, some_of
from hoot.check.narrator import Narrator
from hoot.columns.arrays import among, column, concat, distinct, groups
from hoot.osf.declarations import Declared
from hoot.osf.normaliser import why_apart
from hoot.osf.search.effort import Effort
from hoot.reason.counterexamples import Counterexample
from hoot.reason.reasons import Reason, Said
from hoot.reason.tbox import TBox
from hoot.sorts.hierarchy import Hierarchy
from hoot.sorts.lattice import Sort
from hoot.sorts.runs import has, members
from hoot.syntax.axioms import Declaration, Domain, Range
from hoot.syntax.raw import ANYTHING, Expression, Named, Role, Some
from hoot.syntax.traversal import sorts_in

# Of sorts that are empty through each other, so many are tried for the shortest explanation.
_SUSPECTS = 32


def cycles(narrator: Narrator) -> Iterator[Finding]:
    """Report each cycle of stated is-a links. Sorts that are defined to be equal make none."""
    tbox = narrator.snapshot.tbox
    links, taxonomy = tbox.links, tbox.taxonomy
    inside = taxonomy.numbers(links.subject) == taxonomy.numbers(links.object)
    # RDFS lets every class be its own subclass, and tools write that out.
    loops = (links.subject == links.object) & (taxonomy.nodes[links.subject] > 0)
    rows = np.flatnonzero(
        inside & ((links.subject != links.object) | (loops & (tbox.world == "closed")))
    )
    if not len(rows):
        return
    ids = distinct(concat([links.subject[rows], links.object[rows]]))
    subs, sups = (ids.searchsorted(end[rows]) + 1 for end in (links.subject, links.object))
    number = Hierarchy.build(len(ids) + 1, subs, sups).number
    cyclic = number[subs] == number[sups]
    severity: Severity = "error" if narrator.snapshot.strict else "warning"
    for _, own in groups(number[subs][cyclic]):
        because = [narrator.reasons.link(row) for row in rows[cyclic][own].tolist()]
        names = sorted({link.sub for link in because})
        listed = some_of(names, narrator.writer.sort, most=8)
        message = f"a cycle of is-a links makes one sort of {listed}"
        yield narrator.finding(severity, "is-a-cycle", message, names, because)


def inconsistent_features(narrator: Narrator) -> Iterator[Finding]:
    """Report the most general sorts at which a feature's inherited ranges exclude each other."""
    tbox = narrator.snapshot.tbox
    for name, declared in sorted(tbox.features.declared.items()):
        for number in tbox.taxonomy.maximal(declared.conflicts()):
            yield _conflict(narrator, name, declared, number)


def _conflict(narrator: Narrator, name: str, declared: Declared, number: int) -> Finding:
    lattice, reasons = declared.lattice, narrator.reasons
    sort = lattice.numbered(number)

    def meet(chosen: list[tuple[Declaration, Sort, Sort]]) -> Sort:
        return reduce(lattice.meet, (range for _, _, range in chosen), lattice.top)

    signed = zip(declared.declarations, declared.signatures, strict=True)
    held = [(d, *ends) for d, ends in signed if has(lattice.bits(ends[0]), number)]
    for one in held[::-1]:
        if meet(others := [other for other in held if other is not one]) is lattice.bottom:
            held = others
    because: list[Reason] = []
    for declaration, domain, _ in held:
        because += [*reasons.below([Said(sort)], Said(domain, declaration)), declaration]
    ranges = [lattice.element(r) if r.sets and not r.objects else r for _, _, r in held]
    because += reasons.apart([Said(r, one[0]) for r, one in zip(ranges, held, strict=True)])
    feature, where = narrator.writer.feature(name), narrator.sort(sort)
    found, expected = meet(held[:-1]), held[-1][2]
    if len(held) == 1:
        message = f"the range of {feature} on {where} can have no instance"
    else:
        both = f"both {narrator.sort(found)} and {narrator.sort(expected)}"
        why = why_apart(narrator.printer, found, expected)
        message = f"{feature} on {where} would have to be {both}: {why}"
    subjects = [lattice.taxonomy.name(number), name]
    return narrator.finding(
        "error",
        "inconsistent-feature",
        message,
        subjects,
        because,
        held[-1][0].place,
        feature=name,
        expected=narrator.sort(expected),
        found=narrator.sort(found),
    )


def unsatisfiable_sorts(narrator: Narrator) -> Iterator[Finding]:
    """Report each sort that can have no instance for a cause of its own, and count its victims."""
    tbox, reasons = narrator.snapshot.tbox, narrator.reasons
    if not tbox.has_model:
        _, because = reasons.first_empty([TOP])
        why = _in_words(narrator, ANYTHING, because)
        message = f"nothing at all can satisfy the axioms: {why}"
        yield narrator.finding("error", "tbox-clash", message, [TOP], because)
        return
    for suspects, affected in _root_causes(tbox):
        root, because = reasons.first_empty(suspects[:_SUSPECTS])
        others = sorted(set(affected) - {root})
        why = _in_words(narrator, Named(root), because)
        message = f"{narrator.writer.sort(root)} can have no instance: {why}"
        if others:
            message += f"; nor, as a result, can {plural(len(others), 'other sort')}"
        yield narrator.finding("error", "unsatisfiable-sort", message, [root, *others], because)


def unsatisfiable_features(narrator: Narrator) -> Iterator[Finding]:
    """Report each feature that nothing can have, unless an empty sort or feature is why."""
    tbox = narrator.snapshot.tbox
    empty = set(tbox.consequences.empty_features)
    above = {name: {role.feature for role in tbox.features.above(Role(name))} for name in empty}
    for name in sorted(empty - EXTREME_FEATURES):
        if any(name not in above[other] or other < name for other in above[name] & empty):
            continue
        having = Some(Role(name), ANYTHING)
        because = narrator.searched.impossible(Counterexample(having)) or []
        ends = (s for s in because if isinstance(s, Domain | Range))
        sorts = (tbox.lattice.named(sort.name) for s in ends for sort in sorts_in(s))
        if any(tbox.lattice.meet(tbox.lattice.top, sort) is tbox.lattice.bottom for sort in sorts):
            continue
        others = sorted(other for other in empty if other != name and name in above[other])
        why = _in_words(narrator, having, because)
        message = f"nothing can have {narrator.writer.feature(name)}: {why}"
        if others:
            message += f"; nor, as a result, {plural(len(others), 'other feature')}"
        yield narrator.finding(
            "error", "unsatisfiable-feature", message, [name, *others], because, feature=name
        )


def _root_causes(tbox: TBox) -> Iterator[tuple[list[str], list[str]]]:
    """Yield empty sorts that depend on no others but each other, with all that depend on them."""
    taxonomy = tbox.taxonomy
    void = members(tbox.lattice.disjointness.void)
    if not len(void):
        return
    links = [(k, parent) for k in void.tolist() for parent in taxonomy.hierarchy.parents(k)]
    lower, upper = (
        concat([column(link[end] for link in links), taxonomy.numbers(ids)])
        for end, ids in enumerate(tbox.consequences.blame)
    )
    inside = among(upper, void)
    ends = (column(void.searchsorted(end[inside]) + 1) for end in (lower, upper))
    order = Hierarchy.build(len(void) + 1, *ends)
    names = {
        k: sorted(name for number in void[rows].tolist() for name in taxonomy.names(number))
        for k, rows in groups(order.number[1:])
    }
    for root in order.children(0):
        yield names[root], [name for k in members(order.code(root)).tolist() for name in names[k]]


def _in_words(narrator: Narrator, sort: Expression, because: list[Reason]) -> str:
    """Say what would contradict what in an instance of a sort."""
    from hoot.osf.search.justification import contradiction

    read = [
        axiom for axiom, own in narrator.snapshot.tbox.declared_axioms.items() if own[0] in because
    ]
    found = contradiction(narrator.reasons.justifier.prover([*because, *read], Effort(1)), sort)
    if found is None:
        return "every case that the axioms allow ends in a contradiction"
    path, sorts = found
    writer = narrator.writer
    steps = ["^" * role.inverse + writer.feature(role.feature) for role in path]
    who = "anything" if sort == ANYTHING else "it" if isinstance(sort, Named) else "its subject"
    if steps:
        owner = "its" if sort != ANYTHING else "anything's"
        who = "".join(f"the {step} of " for step in steps[:0:-1]) + f"{owner} {steps[0]}"
    shown = [writer.expression(one) for one in sorts]
    if len(sorts) > 1:
        what = f"both {shown[0]} and {shown[1]}" if len(sorts) == 2 else f"all of {some_of(shown)}"
        clash = f"{who} would have to be {what}, which exclude each other"
    elif sorts == (sort,) and not steps:
        clash = "the axioms say so"
    else:
        clash = f"{who} would have to be {some_of(shown)}, which nothing can be"
    ends = [
        f"the {'domain' if isinstance(s, Domain) != s.role.inverse else 'range'}"
        f" of {writer.feature(s.role.feature)}"
        for s in because
        if isinstance(s, Domain | Range)
    ]
    return f"given {some_of(list(dict.fromkeys(ends)))}, {clash}" if ends else clash
