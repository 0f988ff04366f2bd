"""What a check finds."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from attrs import field, frozen

from hoot.base.errors import HootError, Place, printable

Severity = Literal["error", "warning"]

_set = object.__setattr__


@frozen
class Step:
    """One statement of an explanation.

    `statement` is HOOT with full names, fit to be loaded again. `text` is the same for people,
    with short names and labels.
    """

    statement: str
    text: str
    file: str | None = None
    line: int | None = None

    def __str__(self) -> str:
        return f"{Place(self.file, self.line)}  {printable(self.text)}".lstrip()


class _Deferred:
    """Fields that `Unworded` left out are worked out when the first of them is read."""

    __slots__ = ("_row", "_word")

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            if name in ("message", "steps", "found"):
                message, found, steps = self._word(self._row)
                _set(self, "message", message)
                _set(self, "found", found)
                _set(self, "steps", steps)
            return object.__getattribute__(self, name)


@frozen
class Finding(_Deferred):
    """A root cause of trouble, with the statements that together bring it about."""

    severity: Severity
    code: str
    message: str
    subjects: tuple[str, ...] = ()
    file: str | None = None
    line: int | None = None
    steps: tuple[Step, ...] = ()
    feature: str | None = None
    expected: str | None = None
    found: str | None = None

    def __str__(self) -> str:
        place = f"{self.place}: " if str(self.place) else ""
        return f"{place}{self.severity}: {printable(self.message)} [{self.code}]"

    @property
    def place(self) -> Place:
        return Place(self.file, self.line)

    @property
    def because(self) -> tuple[str, ...]:
        return tuple(step.statement for step in self.steps)

    def to_json(self) -> dict[str, Any]:
        details = {"feature": self.feature, "expected": self.expected, "found": self.found}
        return {
            "severity": self.severity,
            "code": self.code,
            "message": self.message,
            "subjects": list(self.subjects),
            "file": self.file,
            "line": self.line,
            **{name: value for name, value in details.items() if value is not None},
            "because": list(self.because),
            "steps": [{"text": s.text, "file": s.file, "line": s.line} for s in self.steps],
        }


class Unworded(NamedTuple):
    """What many findings share. `word` gives one's message, `found` and steps, if they are read."""

    word: Callable[[int], tuple[str, str | None, tuple[Step, ...]]]
    severity: Severity
    code: str
    file: str | None
    feature: str | None
    expected: str | None

    def finding(self, row: int, subjects: tuple[str, ...], line: int | None) -> Finding:
        finding = object.__new__(Finding)
        _set(finding, "_word", self.word)
        _set(finding, "_row", row)
        _set(finding, "severity", self.severity)
        _set(finding, "code", self.code)
        _set(finding, "subjects", subjects)
        _set(finding, "file", self.file)
        _set(finding, "line", line)
        _set(finding, "feature", self.feature)
        _set(finding, "expected", self.expected)
        return finding


def not_read(message: str, place: Place) -> Finding:
    """Warn that a part of a file was passed over."""
    return Finding("warning", "not-read", message, (), place.file, place.line)


@frozen
class Verdict:
    """All that a check found. Three things make it incomplete.

    `skipped` counts the unused axioms by construct, and `skipped_axioms` says where they are.
    `undecided` is what the effort left open. `missing_imports` are IRIs that no file answered.
    """

    consistent: bool
    findings: tuple[Finding, ...] = ()
    skipped: Mapping[str, int] = field(factory=dict)
    undecided: tuple[Finding, ...] = ()
    skipped_axioms: tuple[Finding, ...] = ()
    missing_imports: tuple[str, ...] = ()

    @property
    def complete(self) -> bool:
        return not (self.skipped or self.undecided or self.missing_imports)

    @property
    def errors(self) -> tuple[Finding, ...]:
        return tuple(finding for finding in self.findings if finding.severity == "error")

    def to_json(self) -> dict[str, Any]:
        return {
            "consistent": self.consistent,
            "complete": self.complete,
            "skipped": dict(self.skipped),
            "findings": [finding.to_json() for finding in self.findings],
            "undecided": [finding.to_json() for finding in self.undecided],
            "skipped_axioms": [finding.to_json() for finding in self.skipped_axioms],
            "missing_imports": list(self.missing_imports),
        }


def shown(verdict: Verdict) -> tuple[Finding, ...]:
    """Return the findings, and then what was skipped or undecided if it is not among the errors."""
    gaps = (*verdict.skipped_axioms, *verdict.undecided)
    return (*verdict.findings, *(gap for gap in gaps if gap.severity != "error"))


class InconsistentChange(HootError):
    """A change that was refused, because of the `findings` that it would have brought."""

    def __init__(self, findings: Sequence[Finding]) -> None:
        more = f" (and {len(findings) - 1:,} more)" if len(findings) > 1 else ""
        super().__init__(f"the change is refused: {findings[0].message}{more}")
        self.findings = tuple(findings)
