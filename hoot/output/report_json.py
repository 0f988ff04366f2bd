"""A report as JSON."""

import json
from json.encoder import encode_basestring_ascii as _quoted

from attrs import evolve

from hoot.base.findings import Finding, Verdict
from hoot.base.garbage import collection_paused

_NO_FINDINGS = '\n  "findings": []'
_FIELD, _ITEM = ",\n      ", ",\n        "


@collection_paused()
def report_json(report: Verdict) -> str:
    """It is what `json.dumps` makes of `to_json` with an indent of 2, but several times sooner."""
    frame = json.dumps(evolve(report, findings=()).to_json(), indent=2) + "\n"
    if not report.findings:
        return frame
    before, _, after = frame.partition(_NO_FINDINGS)
    texts = list(map(_finding, report.findings))
    texts[0] = f"{before}{_NO_FINDINGS[:-1]}\n{texts[0]}"
    texts[-1] += f"\n  ]{after}"
    return ",\n".join(texts)


def _finding(finding: Finding) -> str:
    details = ("feature", finding.feature), ("expected", finding.expected), ("found", finding.found)
    steps = [
        f'{{\n          "text": {_quoted(step.text)},\n          "file": {_scalar(step.file)},'
        f'\n          "line": {_scalar(step.line)}\n        }}'
        for step in finding.steps
    ]
    fields = [
        f'"severity": {_quoted(finding.severity)}',
        f'"code": {_quoted(finding.code)}',
        f'"message": {_quoted(finding.message)}',
        f'"subjects": {_array([*map(_quoted, finding.subjects)])}',
        f'"file": {_scalar(finding.file)}',
        f'"line": {_scalar(finding.line)}',
        *[f'"{name}": {_quoted(value)}' for name, value in details if value is not None],
        f'"because": {_array([_quoted(step.statement) for step in finding.steps])}',
        f'"steps": {_array(steps)}',
    ]
    return f"    {{\n      {_FIELD.join(fields)}\n    }}"


def _array(items: list[str]) -> str:
    return f"[\n        {_ITEM.join(items)}\n      ]" if items else "[]"


def _scalar(value: str | int | None) -> str | int:
    return "null" if value is None else _quoted(value) if isinstance(value, str) else value
