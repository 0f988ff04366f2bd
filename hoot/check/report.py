"""Running every check."""

from hoot.base.findings import Finding, Report
from hoot.check import objects, schema, undeclared
from hoot.check.narrator import Narrator
from hoot.load.snapshot import Snapshot

_CHECKS = (
    schema.cycles,
    schema.inconsistent_features,
    schema.unsatisfiable_sorts,
    objects.object_findings,
    undeclared.undeclared_sorts,
    undeclared.undeclared_feature_uses,
    undeclared.undefined_objects,
)


def check(snapshot: Snapshot) -> Report:
    narrator = Narrator(snapshot)
    findings = [*snapshot.statements.warnings, *(f for run in _CHECKS for f in run(narrator))]
    findings.sort(key=_order)
    consistent = not any(_is_clash(finding, snapshot) for finding in findings)
    return Report(consistent, tuple(findings), snapshot.skipped)


def _is_clash(finding: Finding, snapshot: Snapshot) -> bool:
    if finding.severity != "error":
        return False
    if finding.code in ("inconsistent-feature", "undeclared-feature"):
        return snapshot.tbox.world == "closed"
    return finding.code.endswith("-clash") or finding.code in ("ill-typed-literal", "not-ground")


def _order(finding: Finding) -> tuple[object, ...]:
    place = (finding.file or "", finding.line or 0)
    return finding.severity != "error", finding.line is None, place, finding.message
