"""A report as SARIF 2.1.0, which code scanning shows on the lines of a change.

A code is a rule. A finding, a skipped axiom or an undecided question is a result: with no line it
has no region, and with no file it goes to the first input. The counts of skipped axioms are
notifications of the invocation, and the verdict is in the run's `properties`.
"""

import json
import os
import re
import zlib
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any
from urllib.parse import quote

from hoot.base.errors import printable
from hoot.base.findings import Finding, Verdict, shown
from hoot.check import codes
from hoot.output.report_text import verdict

_SCHEMA = (
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
)
MOST_RELATED = 100
# GitHub rejects a file with more results, or more bytes under gzip.
MOST_RESULTS = 25_000
MOST_PACKED = 10**7
_HELP = (
    "Each related location is one of the statements behind the finding. To accept it, list it in a"
    " report given to `hoot check --baseline`."
)


def sarif(report: Verdict, inputs: Sequence[str]) -> tuple[str, str | None]:
    """Return the text, and a message if it has no room for the last findings."""
    findings = shown(report)
    count = min(len(findings), MOST_RESULTS)
    while True:
        cut = (
            f"the SARIF holds the first {count:,} of {len(findings):,} findings, to stay within"
            " GitHub's limits; --format json has them all"
            if count < len(findings)
            else None
        )
        text = json.dumps(_log(report, findings[:count], inputs, cut), indent=2) + "\n"
        if (
            not count
            or len(text) < MOST_PACKED
            or len(zlib.compress(text.encode(), 1)) < MOST_PACKED
        ):
            return text, cut
        count //= 2


def _log(
    report: Verdict, findings: Sequence[Finding], inputs: Sequence[str], cut: str | None
) -> dict[str, Any]:
    """Code scanning needs a file for every result, so one with none goes to the first input."""
    meanings = {**codes.ERRORS, **codes.WARNINGS}
    if any(finding.code not in meanings for finding in findings):
        meanings |= codes.of_plugins()
    used = sorted({finding.code for finding in findings})
    rules = [
        {
            "id": code,
            "shortDescription": _message(meanings.get(code, code)),
            "fullDescription": _message(f"HOOT reports {code} where {meanings.get(code, code)}."),
            "help": _message(
                _HELP + f" `--ignore {code}` leaves out all." * (code not in codes.ERRORS)
            ),
            "defaultConfiguration": {"level": "error" if code in codes.ERRORS else "warning"},
        }
        for code in used
    ]
    first = next(filter(os.path.isfile, inputs), inputs[0] if inputs else "-")
    notifications = [
        {"level": "warning", "message": _message(f"not used: {construct} ({count:,})")}
        for construct, count in report.skipped.items()
    ]
    notifications += [{"level": "warning", "message": _message(cut)}] if cut else []
    run = {
        "tool": {"driver": {"name": "HOOT", "version": version("hoot-osf"), "rules": rules}},
        "invocations": [{"executionSuccessful": True, "toolExecutionNotifications": notifications}],
        "results": [_result(f, used.index(f.code), first) for f in findings],
        "properties": {
            "verdict": verdict(report),
            "consistent": report.consistent,
            "complete": report.complete,
        },
    }
    return {"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]}


def _result(finding: Finding, rule: int, first: str) -> dict[str, Any]:
    related = [
        {"id": number, "message": _message(step.text)}
        | (_location(step.file, step.line) if step.file else {})
        for number, step in enumerate(finding.steps[:MOST_RELATED], 1)
    ]
    more = f" (the first {MOST_RELATED} of its {len(finding.steps):,} statements are given)"
    return {
        "ruleId": finding.code,
        "ruleIndex": rule,
        "level": finding.severity,
        "message": _message(finding.message + more * (len(finding.steps) > MOST_RELATED)),
        "locations": [_location(finding.file or first, finding.line if finding.file else None)],
        "relatedLocations": related,
    }


def _location(file: str, line: int | None) -> dict[str, Any]:
    """Name a file from the working directory, if it lies below that."""
    path = Path(os.path.abspath(file))
    if path.is_relative_to(Path.cwd()):
        uri = quote(os.fsencode(path.relative_to(Path.cwd()).as_posix()))
    else:
        uri = path.as_uri()
    region = {"region": {"startLine": line}} if line else {}
    return {"physicalLocation": {"artifactLocation": {"uri": uri}, **region}}


def _message(text: str) -> dict[str, str]:
    """Escape what SARIF reads as a link, `[text](target)`, or as a placeholder, `{0}`."""
    text = re.sub(r"[\\\[\]]", r"\\\g<0>", printable(text))
    return {"text": text.replace("{", "{{").replace("}", "}}")}
