"""Accepting the findings of an earlier report, so that only new ones fail a check."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from attrs import asdict, evolve, frozen

from hoot.base.errors import HootError, Place
from hoot.base.files.source import Source
from hoot.base.findings import Finding, Verdict
from hoot.base.names import is_anonymous

_LISTS = ("findings", "skipped_axioms", "accepted")
_DETAILS = ("feature", "expected", "found")


class Mark(NamedTuple):
    """What stays of a finding when its file is edited or moved: its kind and its subjects."""

    kind: tuple[str, ...]
    subjects: frozenset[str]


@frozen
class Sifted(Verdict):
    """A verdict without the findings that were `accepted`. So many others of those are `gone`."""

    accepted: tuple[Finding, ...] = ()
    gone: int = 0

    def to_json(self) -> dict[str, Any]:
        return {**super().to_json(), "accepted": [finding.to_json() for finding in self.accepted]}


def read_baseline(path: str) -> list[Mark]:
    try:
        report = json.loads(Source.open(path).text())
        listed = {name: report.get(name, ()) for name in _LISTS} | {"findings": report["findings"]}
        return [_mark(finding) for findings in listed.values() for finding in findings]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        message = (
            "a baseline is a report in JSON; write one with `hoot check FILE... -o REPORT.json`"
        )
        raise HootError(message, Place(path, getattr(error, "lineno", None))) from None


def sifted(report: Verdict, baseline: Sequence[Mark]) -> Sifted:
    """Each finding of the baseline accepts one: its equal, or else one about fewer subjects."""
    left, findings = Counter(baseline), [*report.findings, *report.skipped_axioms]
    marks = [_mark(finding.to_json()) for finding in findings]
    known = [_take(left, [mark]) for mark in marks]
    wider = defaultdict(list)
    for mark in +left:
        for subject in mark.subjects:
            wider[mark.kind, subject].append(mark)
    for row, mark in enumerate(marks):
        if not known[row] and mark.subjects:
            others = wider[mark.kind, min(mark.subjects)]
            known[row] = _take(left, (other for other in others if other.subjects > mark.subjects))
    accepted = {id(finding): finding for finding, old in zip(findings, known, strict=True) if old}
    rest = evolve(
        report,
        findings=tuple(f for f in report.findings if id(f) not in accepted),
        skipped_axioms=tuple(f for f in report.skipped_axioms if id(f) not in accepted),
    )
    return Sifted(**asdict(rest, recurse=False), accepted=(*accepted.values(),), gone=left.total())


def _take(left: Counter[Mark], candidates: Iterable[Mark]) -> bool:
    mark = next((mark for mark in candidates if left[mark]), None)
    if mark:
        left[mark] -= 1
    return mark is not None


def _mark(finding: Mapping[str, Any]) -> Mark:
    """A message counts only where nothing else tells findings apart, and then less its numbers."""
    code, details = finding["code"], [finding.get(name) or "" for name in _DETAILS]
    subjects = frozenset("_:" if is_anonymous(name) else name for name in finding["subjects"])
    is_vague = not subjects or (code.endswith("-clash") and not any(details))
    wording = re.sub(r"\d+(?:,\d{3})*", "0", finding["message"]) if is_vague else ""
    return Mark(tuple(map(str, (code, *details, wording))), subjects)
