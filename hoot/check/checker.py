"""Running every check. Findings about objects are root causes, with what follows folded."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, groupby

from attrs import evolve

from hoot.base.findings import Finding, Verdict
from hoot.base.garbage import collection_paused
from hoot.base.names import is_anonymous
from hoot.base.plugins import entry_points, plugin
from hoot.base.wording import plural, some_of
from hoot.check import codes, gaps, schema
from hoot.check.clashes import Explained, Witness
from hoot.check.lints import deprecated, idle_rules, includes, redundant, undeclared
from hoot.check.narrator import Narrator, full_name
from hoot.check.searched import left_undecided, searched_clashes
from hoot.check.shapes import explained_clashes
from hoot.load.loader import standing_warnings
from hoot.reason.snapshot import Snapshot


def object_findings(narrator: Narrator) -> Iterator[Finding]:
    outcome = narrator.snapshot.outcome
    explained: list[Explained] = []
    for run in narrator.snapshot.troubled:
        explained += explained_clashes(Witness(narrator, run))
    explained += searched_clashes(narrator)
    roots, folded = _fold(_each_once(explained))
    yield from (root.finding for root in roots)
    if folded:
        subjects = sorted({name for found in folded for name in found.finding.subjects[:1]})
        message = f"{plural(len(folded), 'more failure')} folded, as only following from the errors"
        yield Finding("warning", "folded", message, tuple(subjects))
    keys = sorted(k for k in narrator.dictionary.keys(outcome.referrers) if not is_anonymous(k))
    reported = {name for root in roots for name in root.finding.subjects[:1]}
    if keys := [key for key in keys if full_name(key) not in reported]:
        listed = some_of(keys, narrator.writer.object)
        message = (
            f"{plural(len(keys), 'object')} set aside for referring to ill-typed ones: {listed}"
        )
        yield Finding("warning", "set-aside", message, tuple(map(full_name, keys)))


def _each_once(explained: list[Explained]) -> list[Explained]:
    """Drop the clashes that tell the same thing again, in a later round or from its other end."""
    # A sort written where a value belongs is held as an object, which its feature then refuses.
    unground = {one.nodes[0] for one in explained if one.finding.code == "not-ground"}
    kept = []
    seen: set[object] = set()
    for one in explained:
        finding = one.finding
        marks = (
            (finding.code, finding.feature, finding.expected, one.nodes),
            (one.facts, one.axioms),
        )
        if seen.isdisjoint(marks) and unground.isdisjoint(one.nodes[1:]):
            kept.append(one)
        seen.update(marks)
    return kept


def _fold(found: list[Explained]) -> tuple[list[Explained], list[Explained]]:
    """Set apart the clashes that rest on all the facts of another, and so would go with it."""
    counts = Counter(chain.from_iterable(one.facts for one in found))
    roots, folded = [], []
    by_rarest: dict[object, list[Explained]] = {}

    def simplicity(one: Explained) -> tuple[int, bool, int]:
        return len(one.facts), one.finding.code == "axiom-clash", len(one.axioms)

    repeated = {fact for fact, count in counts.items() if count > 1}
    for one in sorted(found, key=simplicity):
        if not one.secondary and repeated.isdisjoint(one.facts):
            roots.append(one)
            continue
        shared = by_rarest.keys() & one.facts
        if one.secondary or (
            shared and any(_follows(one, cause) for fact in shared for cause in by_rarest[fact])
        ):
            folded.append(one)
            continue
        roots.append(one)
        if one.facts and one.finding.severity == "error":
            by_rarest.setdefault(min(one.facts, key=counts.__getitem__), []).append(one)
    return roots, folded


def _follows(one: Explained, cause: Explained) -> bool:
    if cause.facts != one.facts:
        return cause.facts < one.facts
    return cause.axioms <= one.axioms or one.axioms <= cause.axioms


# Each check stands beside the code of its warnings, or None if it must always run.
_CHECKS = (
    (None, schema.inconsistent_features),
    (None, schema.unsatisfiable_sorts),
    (None, schema.unsatisfiable_features),
    (None, object_findings),
    ("undeclared-feature", undeclared.undeclared_feature_uses),
)
# These have no bearing on consistency.
_LINTS = (
    ("is-a-cycle", schema.cycles),
    ("redundant-link", redundant.redundant_links),
    ("idle-rule", idle_rules.idle_rules),
    ("undeclared-sort", undeclared.undeclared_sorts),
    ("undeclared-sort", undeclared.dangling_sorts),
    ("undeclared-feature", undeclared.dangling_features),
    ("undefined-object", undeclared.undefined_objects),
    ("unknown-term", undeclared.unknown_terms),
    ("deprecated-term", deprecated.deprecated_terms),
    ("domain-includes", includes.domain_includes),
    ("range-includes", includes.range_includes),
)


@collection_paused()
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
    findings += (warnings := standing_warnings(snapshot))
    findings += (f for code, run in _LINTS if code not in ignored for f in run(narrator))
    for sort, target in entry_points("hoot.checks").items() if view else ():
        if view and snapshot.vocabulary.sorts.contains(sort):
            findings += plugin(target).findings(view(), frozenset(ignored))
    findings = [f for f in findings if f.severity == "error" or f.code not in ignored]
    skipped = _graded(gaps.skipped_axioms(narrator), promoted)
    undecided = _graded(left_undecided(narrator), promoted)
    findings += (gap for gap in (*skipped, *undecided) if gap.severity == "error")
    return Verdict(
        consistent,
        _graded(findings, promoted),
        snapshot.skipped,
        undecided,
        skipped,
        gaps.missing_imports(warnings),
    )


def _graded(findings: Iterable[Finding], errors: set[str]) -> tuple[Finding, ...]:
    graded = (evolve(f, severity="error") if f.code in errors else f for f in findings)
    ordered: list[Finding] = []
    for _, together in groupby(sorted(graded, key=_order), _order):
        # A message is read only where it must be, since that may be what words it.
        tied = [*together]
        ordered += sorted(tied, key=lambda finding: finding.message) if len(tied) > 1 else tied
    return tuple(ordered)


def faults(snapshot: Snapshot) -> list[Finding]:
    """Return the findings that a change may not bring: errors, and what follows from them.

    A sort that can have no instance is no inconsistency, so long as it has none.
    """
    lints = {code for code, _ in _LINTS}
    return [
        finding
        for finding in check(snapshot, ignore=lints).findings
        if finding.code in ("set-aside", "folded")
        or (finding.severity == "error" and not finding.code.startswith("unsatisfiable-"))
    ]


def _is_clash(finding: Finding, snapshot: Snapshot) -> bool:
    if finding.severity != "error":
        return False
    if finding.code in ("inconsistent-feature", "undeclared-feature"):
        return snapshot.tbox.world == "closed"
    return finding.code.endswith("-clash") or finding.code in ("ill-typed-literal", "not-ground")


def _order(finding: Finding) -> tuple[object, ...]:
    line = finding.line
    return finding.severity != "error", line is None, finding.file or "", line or 0
