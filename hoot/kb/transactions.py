"""Changes as transactions: each gives a new snapshot, or is refused."""

from collections.abc import Sequence

import numpy as np

from hoot.base.findings import Finding, InconsistentChange
from hoot.base.garbage import collection_paused
from hoot.load.changes import applied
from hoot.load.inputs import Input
from hoot.reason.snapshot import Snapshot
from hoot.reason.trace import clash_alike


@collection_paused()
def changed(
    before: Snapshot, add: Sequence[Input], remove: Sequence[Input], missing_ok: bool
) -> Snapshot:
    """Remove, then add. Raise `InconsistentChange` if that brings a new error."""
    after = applied(before, add, remove, missing_ok)
    if not remove and _has_only_old_clashes(before, after):
        return after
    if findings := _new_faults(before, after):
        raise InconsistentChange([f for f in findings if f.severity == "error"] or findings)
    return after


def _has_only_old_clashes(before: Snapshot, after: Snapshot) -> bool:
    """Say whether an addition left all clashes as they were, which is quicker than to explain."""
    old, new = before.outcome, after.outcome
    if not new.troubled or new.searched.clashes or not _has_old_terms(before, after):
        return False
    return (
        np.array_equal(old.set_aside, new.set_aside)
        and len(before.troubled) == len(new.troubled)
        and all(map(clash_alike, before.troubled, new.troubled))
    )


def _has_old_terms(before: Snapshot, after: Snapshot) -> bool:
    old, new = before.statements, after.statements
    names_are_old = new.sorts <= old.sorts and new.features <= old.features
    # Under `strict`, a reference to an object that is never described is an error too.
    return after.tbox is before.tbox and (
        not after.strict or (names_are_old and new.features <= new.properties)
    )


def _new_faults(before: Snapshot, after: Snapshot) -> list[Finding]:
    outcome = after.outcome
    if not (outcome.clashes or len(outcome.set_aside)) and _has_old_terms(before, after):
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
