"""Running every check."""

from collections.abc import Callable, Iterable

from attrs import evolve

from hoot.base.findings import Finding, Verdict
from hoot.base.plugins import entry_points, plugin
from hoot.check import codes, root_causes, schema
from hoot.check.lints import dangling, deprecated, includes, redundant, undeclared
from hoot.check.narrator import Narrator
from hoot.reason.snapshot import Snapshot

# Each check stands beside the code of its warnings, or None if it must always run.
_CHECKS = (
    (None, schema.inconsistent_features),
    (None, schema.unsatisfiable_sorts),
    (None, root_causes.object_findings),
    ("undeclared-feature", undeclared.undeclared_feature_uses),
)
# These have no bearing on consistency.
_LINTS = (
    ("is-a-cycle", schema.cycles),
    ("redundant-link", redundant.redundant_links),
    ("undeclared-sort", undeclared.undeclared_sorts),
    ("undeclared-sort", dangling.dangling_sorts),
    ("undeclared-feature", dangling.dangling_features),
    ("undefined-object", undeclared.undefined_objects),
    ("unknown-term", dangling.unknown_terms),
    ("deprecated-term", deprecated.deprecated_terms),
    ("domain-includes", includes.domain_includes),
    ("range-includes", includes.range_includes),
)


def check(
    snapshot: Snapshot,
    ignore: Iterable[str] = (),
    errors: Iterable[str] = (),
    view: Callable[[], object] | None = None,
) -> Verdict:
    """Run the checks, and those of plugins too if there is a `view` to give them."""
    ignored, promoted = codes.chosen(ignore, errors)
    if snapshot.strict:
        ignored -= codes.STRICT
    narrator = Narrator(snapshot)
    findings = [f for code, run in _CHECKS if code not in ignored for f in run(narrator)]
    consistent = not any(_is_clash(finding, snapshot) for finding in findings)
    findings += snapshot.statements.warnings
    findings += (f for code, run in _LINTS if code not in ignored for f in run(narrator))
    for sort, target in entry_points("hoot.checks").items() if view else ():
        if view and snapshot.vocabulary.sorts.contains(sort):
            findings += plugin(target).findings(view(), frozenset(ignored))
    findings = [
        evolve(finding, severity="error") if finding.code in promoted else finding
        for finding in findings
        if finding.severity == "error" or finding.code not in ignored
    ]
    return Verdict(consistent, tuple(sorted(findings, key=_order)), snapshot.skipped)


def faults(snapshot: Snapshot) -> list[Finding]:
    """Return the findings that a change may not bring: errors, and what follows from them.

    A sort that can have no instance is no inconsistency, so long as it has none.
    """
    lints = {code for code, _ in _LINTS}
    return [
        finding
        for finding in check(snapshot, ignore=lints).findings
        if finding.code in ("set-aside", "folded")
        or (finding.severity == "error" and finding.code != "unsatisfiable-sort")
    ]


def _is_clash(finding: Finding, snapshot: Snapshot) -> bool:
    if finding.severity != "error":
        return False
    if finding.code in ("inconsistent-feature", "undeclared-feature"):
        return snapshot.tbox.world == "closed"
    return finding.code.endswith("-clash") or finding.code in ("ill-typed-literal", "not-ground")


def _order(finding: Finding) -> tuple[object, ...]:
    place = (finding.file or "", finding.line or 0)
    return finding.severity != "error", finding.line is None, place, finding.message
