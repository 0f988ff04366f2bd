"""A report as text, and the summary of what is amiss that other commands give."""

from collections import Counter
from collections.abc import Iterator

from hoot.base.errors import Place, printable
from hoot.base.findings import Finding, Step, Verdict, shown
from hoot.base.names import is_anonymous
from hoot.base.wording import plural, some_of
from hoot.check.baseline import Sifted
from hoot.load.loader import standing_warnings
from hoot.reason.snapshot import Snapshot

# Text shows so many findings of one code, and so many steps of one. JSON has them all.
MOST_ERRORS = 100
MOST_WARNINGS = 10
MOST_STEPS = 30

_MORE_EFFORT = "a larger --effort searches further"
_STYLES = {"error": "1;31", "warning": "1;33", "sound": "1;32", "place": "1", "aside": "2"}


def report_lines(report: Verdict, colour: bool = False) -> Iterator[str]:
    counts: Counter[tuple[str, str]] = Counter()
    for finding in shown(report):
        counts[finding.severity, finding.code] += 1
        if counts[finding.severity, finding.code] <= _most(finding.severity):
            yield from finding_lines(finding, colour)
    for (severity, code), count in counts.items():
        if count > _most(severity):
            more = plural(count - _most(severity), f"more {code} {severity}")
            yield f"... and {more}; --format json lists them all"
    if report.skipped:
        constructs = ", ".join(f"{name} ({count:,})" for name, count in report.skipped.items())
        yield printable(f"not used: {constructs}")
    yield _styled(verdict(report), standing(report), colour)


def standing(report: Verdict) -> str:
    return "error" if report.errors else "sound" if report.complete else "warning"


def verdict(report: Verdict) -> str:
    errors = len(report.errors)
    counts = f"{plural(errors, 'error')}, {plural(len(shown(report)) - errors, 'warning')}"
    if isinstance(report, Sifted):
        counts += f"; {len(report.accepted):,} more accepted by the baseline"
        counts += f", which has {report.gone:,} that no longer occur" * bool(report.gone)
    return f"{_state(report)}: {counts}" + ("" if report.complete else f"; {_gaps(report)}")


def _state(report: Verdict) -> str:
    if not report.consistent:
        return "inconsistent"
    state = "consistent" if report.complete else "consistent as far as checked"
    findings = (*report.findings, *(report.accepted if isinstance(report, Sifted) else ()))
    empty = {name for f in findings if f.code == "unsatisfiable-sort" for name in f.subjects}
    classes = "1 class" if len(empty) == 1 else f"{len(empty):,} classes"
    return f"{state}, with {classes} that can have no instance" if empty else state


def _gaps(report: Verdict) -> str:
    # What the effort left open has subjects, and an axiom that is used in part has none.
    questions = sum(len(finding.subjects) for finding in report.undecided)
    counts = (
        (sum(report.skipped.values()), "axiom", "skipped"),
        (len(report.missing_imports), "import", "missing"),
        (sum(not finding.subjects for finding in report.undecided), "axiom", "used only in part"),
        (questions, "question", "undecided"),
    )
    gaps = " and ".join(f"{plural(count, noun)} {fate}" for count, noun, fate in counts if count)
    return f"the check is incomplete, with {gaps}" + f"; {_MORE_EFFORT}" * bool(questions)


def finding_lines(finding: Finding, colour: bool = False) -> Iterator[str]:
    place = _styled(f"{finding.place}:", "place", colour) + " " if str(finding.place) else ""
    severity = _styled(f"{finding.severity}:", finding.severity, colour)
    code = _styled(f"[{finding.code}]", "aside", colour)
    yield f"{place}{severity} {printable(finding.message)} {code}"
    yield from (f"    {line}" for line in step_lines(finding.steps, colour=colour))


def step_lines(
    steps: tuple[Step, ...], most: int = MOST_STEPS, colour: bool = False
) -> Iterator[str]:
    first = steps[:most]
    places = [str(Place(step.file, step.line)) for step in first]
    width = max(map(len, places), default=0)
    for place, step in zip(places, first, strict=True):
        lead = _styled(place.ljust(width), "aside", colour) + "  " if place else ""
        yield lead + printable(step.text)
    if len(steps) > most:
        yield f"... and {plural(len(steps) - most, 'more statement')}"


def _styled(text: str, style: str, colour: bool) -> str:
    return f"\x1b[{_STYLES[style]}m{printable(text)}\x1b[0m" if colour else printable(text)


def _most(severity: str) -> int:
    return MOST_ERRORS if severity == "error" else MOST_WARNINGS


def summary(snapshot: Snapshot) -> str:
    sorts = plural(snapshot.tbox.taxonomy.size - 1, "sort")
    objects = plural(len(snapshot.abox.objects()), "object")
    return f"{sorts} and {objects}, in the {snapshot.tbox.world} world"


MOST_IN_PASSING = 5


def troubles(snapshot: Snapshot, check: str = "hoot check") -> Iterator[str]:
    """Sum up what is amiss, and refer to the command `check` for the rest."""
    advice = f"`{check}` says why"
    warnings = standing_warnings(snapshot)
    for finding in warnings[:MOST_IN_PASSING]:
        yield f"{finding.place}: {finding.message}" if str(finding.place) else finding.message
    if len(warnings) > MOST_IN_PASSING:
        yield f"{plural(len(warnings) - MOST_IN_PASSING, 'more warning')}; `{check}` lists them"
    if len(aside := snapshot.outcome.set_aside):
        keys = sorted(snapshot.statements.dictionary.keys(aside))
        keys = [key for key in keys if not is_anonymous(key)] or keys
        listed = some_of(keys, snapshot.vocabulary.writer.object)
        count = plural(len(keys), "object")
        yield f"{count} set aside as ill-typed or for referring to one: {listed}; {advice}"
    elif clashes := snapshot.outcome.clashes:
        yield f"the data conflicts with the TBox in {plural(clashes, 'place')}; {advice}"
    if any(declared.conflicts() for declared in snapshot.tbox.features.declared.values()):
        yield f"some feature declarations are inconsistent; {advice}"
    if skipped := sum(snapshot.skipped.values()):
        unread = snapshot.statements.unread
        at = (
            f" ({'one ' * (skipped > 1)}at {unread[0].place})"
            if unread and unread[0].place.file
            else ""
        )
        yield f"{plural(skipped, 'axiom')} skipped{at}, so answers may be missing; see `{check}`"
    if partly := len(snapshot.partly_used):
        yield f"{plural(partly, 'axiom')} used only in part, so answers may be missing; {advice}"
    if snapshot.is_undecided:
        yield (
            f"an effort of {snapshot.effort:g} left some questions undecided, so answers may be"
            f" missing; {_MORE_EFFORT}, and `{check}` lists them"
        )
