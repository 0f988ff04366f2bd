"""A report as text."""

from collections import Counter
from collections.abc import Iterator

from hoot.base.errors import Place
from hoot.base.findings import Finding, Report, Step
from hoot.check.wording import plural

# Text shows so many findings of one code, and so many steps of one. JSON has them all.
MOST_ERRORS = 100
MOST_WARNINGS = 10
MOST_STEPS = 30


def report_lines(report: Report) -> Iterator[str]:
    counts: Counter[tuple[str, str]] = Counter()
    for finding in report.findings:
        counts[finding.severity, finding.code] += 1
        if counts[finding.severity, finding.code] <= _most(finding.severity):
            yield from finding_lines(finding)
    for (severity, code), count in counts.items():
        if count > _most(severity):
            more = plural(count - _most(severity), f"more {code} {severity}")
            yield f"... and {more}; --format json lists them all"
    if report.skipped:
        constructs = ", ".join(f"{name} ({count:,})" for name, count in report.skipped.items())
        yield f"not used: {constructs}"
    yield verdict(report)


def verdict(report: Report) -> str:
    errors = len(report.errors)
    counts = f"{plural(errors, 'error')}, {plural(len(report.findings) - errors, 'warning')}"
    if report.complete:
        return f"{'consistent' if report.consistent else 'inconsistent'}: {counts}"
    skipped = (
        f"the check is incomplete, with {plural(sum(report.skipped.values()), 'axiom')} skipped"
    )
    state = "consistent as far as checked" if report.consistent else "inconsistent"
    return f"{state}: {counts}; {skipped}"


def finding_lines(finding: Finding) -> Iterator[str]:
    yield f"{finding.place}: {finding.severity}: {finding.message} [{finding.code}]".removeprefix(
        ": "
    )
    yield from (f"    {line}" for line in step_lines(finding.steps))


def step_lines(steps: tuple[Step, ...], most: int = MOST_STEPS) -> Iterator[str]:
    shown = steps[:most]
    places = [str(Place(step.file, step.line)) for step in shown]
    width = max(map(len, places), default=0)
    yield from (
        f"{place:{width}}  {s.text}".strip() for place, s in zip(places, shown, strict=True)
    )
    if len(steps) > most:
        yield f"... and {plural(len(steps) - most, 'more statement')}"


def _most(severity: str) -> int:
    return MOST_ERRORS if severity == "error" else MOST_WARNINGS
