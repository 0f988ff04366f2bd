"""The findings about the TBox."""

from collections.abc import Iterator
from functools import reduce

import numpy as np

from hoot.base.columns import concat, distinct, groups
from hoot.base.findings import Finding, Severity
from hoot.check.narrator import Narrator
from hoot.check.wording import plural, some_of
from hoot.sorts.hierarchy import Hierarchy
from hoot.sorts.lattice import Sort
from hoot.sorts.runs import has, members
from hoot.syntax.axioms import Declaration
from hoot.tbox.declarations import Declared
from hoot.tbox.normaliser import why_apart
from hoot.tbox.reasons import Reason, Said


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
    """Report the most general sorts that can have no instance, and count those below them."""
    tbox = narrator.snapshot.tbox
    taxonomy = tbox.taxonomy
    for number in taxonomy.maximal(tbox.lattice.disjointness.void):
        names = taxonomy.names(number)
        below = [n for k in members(taxonomy.code(number)).tolist() for n in taxonomy.names(k)]
        below = sorted(set(below) - {names[0]})
        message = f"{narrator.writer.sort(names[0])} can have no instance"
        if below:
            message += f", and so neither can {plural(len(below), 'sort')} below it"
        because = narrator.reasons.empty(names[0])
        yield narrator.finding("error", "unsatisfiable-sort", message, [names[0], *below], because)
