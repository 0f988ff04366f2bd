"""Changes as transactions: each gives a new snapshot, or is refused."""

from collections.abc import Sequence

from hoot.base.findings import Finding, InconsistentChange
from hoot.load.changes import applied
from hoot.load.inputs import Input
from hoot.reason.snapshot import Snapshot


def changed(
    before: Snapshot, add: Sequence[Input], remove: Sequence[Input], missing_ok: bool
) -> Snapshot:
    """Remove, then add. Raise `InconsistentChange` if that brings a new error."""
    after = applied(before, add, remove, missing_ok)
    if findings := _new_faults(before, after):
        raise InconsistentChange([f for f in findings if f.severity == "error"] or findings)
    return after


def _new_faults(before: Snapshot, after: Snapshot) -> list[Finding]:
    outcome = after.outcome
    if after.tbox is before.tbox and not (outcome.clashes or len(outcome.set_aside)):
        old, new = before.statements, after.statements
        names_are_old = new.sorts <= old.sorts and new.features <= old.features
        # Under `strict`, a reference to an object that is never described is an error too.
        if not after.strict or (names_are_old and new.features <= new.properties):
            return []
    from hoot.check.checker import faults

    found = faults(after)
    known = {mark for finding in (faults(before) if found else ()) for mark in _marks(finding)}
    aside = {subject for _, subject, *_ in known}
    return [
        finding
        for finding in found
        if not (
            aside.issuperset(finding.subjects)
            if finding.code == "set-aside"
            else known.issuperset(_marks(finding))
        )
    ]


def _marks(finding: Finding) -> list[tuple[str | None, ...]]:
    """Return what tells a fault from others, whatever its wording and its place."""
    subjects = finding.subjects or (None,)
    return [(finding.code, name, finding.feature, finding.expected) for name in subjects]
