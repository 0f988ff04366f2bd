"""The difference between two versions as text, Markdown and JSON."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import count
from typing import Any, NamedTuple

from hoot.base.errors import printable
from hoot.base.literal import Literal
from hoot.base.names import OWL, TOP, TYPE, is_anonymous, is_literal, name_of
from hoot.base.wording import plural
from hoot.check.lints.uses import names_in
from hoot.check.narrator import Narrator
from hoot.output.difference import Difference, follows, inherited
from hoot.reason.snapshot import Snapshot
from hoot.syntax.axioms import Assertion, Axiom, IsA, Property
from hoot.syntax.writer import Writer

MOST_LINES = 50
# Up to so many subsumptions are listed even though a supersort's line implies them.
_FEW_INHERITED = 10
_ANNOTATED = [OWL + f"annotated{part}" for part in ("Source", "Property", "Target")]


class Standing(NamedTuple):
    """What is known of a version as a whole."""

    world: str
    consistent: bool
    complete: bool

    def __str__(self) -> str:
        return f"{'in' * (not self.consistent)}consistent in the {self.world} world"


class _Section(NamedTuple):
    noun: str
    verbs: tuple[str, str]
    sides: tuple[Sequence[IsA | Axiom | Assertion], Sequence[IsA | Axiom | Assertion]]


def _sections(difference: Difference) -> list[_Section]:
    (lost, gained), (left, joined) = difference.subsumptions, difference.instances
    stated = ("removed", "added")
    return [
        _Section("axiom", stated, difference.axioms),
        _Section("fact", stated, difference.facts),
        _Section("annotation", stated, difference.annotations),
        _Section("entailment", ("lost", "gained"), ([*lost, *left], [*gained, *joined])),
    ]


def difference_json(difference: Difference, old: Standing, new: Standing) -> dict[str, Any]:
    """Give every statement in HOOT, with full names."""
    write = Writer().statement
    found: dict[str, Any] = {"same": not difference, "old": old._asdict(), "new": new._asdict()}
    for noun, verbs, sides in _sections(difference):
        found[f"{noun}s"] = {
            verb: sorted(map(write, side)) for verb, side in zip(verbs, sides, strict=True)
        }
    return found


def difference_lines(
    difference: Difference, old: Standing, new: Standing, markdown: bool
) -> Iterator[str]:
    totals = []
    wordings = _Wording(difference.old, difference.new), _Wording(difference.new, difference.old)
    for noun, verbs, sides in _sections(difference):
        if not any(sides):
            continue
        folded = _folded(difference) if noun == "entailment" else [set(), set()]
        rows = [
            wording.rows([each for each in side if each not in hidden], noun)
            for wording, side, hidden in zip(wordings, sides, folded, strict=True)
        ]
        counts = [(len(rows[at]), len(folded[at]), verbs[at]) for at in (0, 1) if sides[at]]
        totals.append(" and ".join(f"{plural(n + more, noun)} {verb}" for n, more, verb in counts))
        # What is said of one name stays together, with the old before the new.
        shown = sorted((about, at, text) for at in (0, 1) for about, text in rows[at][:MOST_LINES])
        lines = [f"{'-+'[at]} {printable(text)}" for _, at, text in shown]
        for listed, implied, verb in counts:
            if more := implied + max(0, listed - MOST_LINES):
                why = f", {implied:,} of them by inheritance" * bool(implied)
                why = " by inheritance" if more == implied else why
                amount = f"... and {more:,} more" if listed else f"{more:,}"
                lines.append(f"{amount} {verb}{why}; --format json lists them all")
        title = f"{noun.title()}s"
        if markdown:
            fence = "`" * max(3, 1 + max(map(len, ["", *re.findall("`+", "".join(lines))])))
            yield from (f"### {title}", "", f"{fence}diff", *lines, fence, "")
        else:
            yield from (title, *lines, "")
    if str(old) != str(new):
        totals.append(f"it was {old}, and is now {new}")
    if totals and not (old.complete and new.complete):
        totals.append("the reasoning is incomplete, so the entailments may be wrong or missing")
    yield "; ".join(totals) or "no difference"


def _folded(difference: Difference) -> list[set[IsA]]:
    """One moved link changes what every sort below it is, which would bury all else."""
    found = []
    for at, snapshot in enumerate((difference.old, difference.new)):
        links = difference.subsumptions[at]
        hidden = inherited(snapshot, [*difference.axioms[at], *links]).intersection(links)
        found.append(hidden if len(hidden) > _FEW_INHERITED else set())
    return found


class _Wording:
    """The statements of one version, for people."""

    def __init__(self, snapshot: Snapshot, other: Snapshot) -> None:
        self._vocabulary, self._other = snapshot.vocabulary, other
        self._writer = Narrator(snapshot).writer
        numbers = count(1)
        self._blank = cache(lambda key: f"_:b{next(numbers)}")

    def rows(
        self, statements: Sequence[IsA | Axiom | Assertion], noun: str
    ) -> list[tuple[str, str]]:
        """Return each line after what it is about. A blank node's statements share one line."""
        rows, blanks = [], defaultdict(list)
        for each in statements:
            if isinstance(each, Assertion) and is_anonymous(each.subject):
                blanks[each.subject].append(each)
            else:
                rows.append(self._row(each, noun))
        if noun != "entailment":
            rows.sort()
        for subject, parts in blanks.items():
            about, head = "~", ""
            values = {part.feature: part.value for part in parts}
            if all(feature in values for feature in _ANNOTATED):
                axiom = Assertion(*map(values.__getitem__, _ANNOTATED))
                about, head = self._name(axiom.subject), self._row(axiom, noun)[1][:-1]
                parts = [part for part in parts if part.feature not in (TYPE, *_ANNOTATED)]
            arguments = ", ".join(sorted(map(self._argument, parts)))
            lead = f"{head} with" if head else f"{self._name(subject)} :"
            rows.append((about, f"{lead} @({arguments})."))
        return rows

    def _row(self, statement: IsA | Axiom | Assertion, noun: str) -> tuple[str, str]:
        if isinstance(statement, Assertion):
            subject = self._name(statement.subject) if noun == "annotation" else ""
            if subject and statement.feature != TYPE:
                return subject, f"{subject} : @({self._argument(statement)})."
            if subject:
                return subject, f"{subject} : {self._writer.sort(statement.value)}."
            if is_anonymous(statement.value):
                subject = self._writer.object(statement.subject)
                return subject, f"{subject} : @({self._argument(statement)})."
            return self._writer.object(statement.subject), self._writer.statement(statement)
        text = self._writer.statement(statement)
        if isinstance(statement, IsA):
            is_link = statement.sup != TOP
            if noun == "axiom" and is_link and follows(self._other, statement):
                text += "  % follows in both versions"
            return self._writer.sort(statement.sub) + " ~" * is_link, text
        # Keywords would sort an axiom away from the name that it is about.
        names = (name for _, name in names_in(statement)[:1])
        about = next(map(self._name, names), "")
        return about + " ~" * (not isinstance(statement, Property)), text

    def _argument(self, assertion: Assertion) -> str:
        return f"{self._writer.feature(assertion.feature)} -> {self._name(assertion.value)}"

    def _name(self, key: str) -> str:
        """Show any term of RDF, as an annotation may be about a sort or a feature."""
        if is_literal(key):
            return self._writer.literal(Literal.from_key(key))
        if is_anonymous(key):
            return "#" + self._blank(key)
        if self._vocabulary.sorts.contains(name := name_of(key)):
            return self._writer.sort(name)
        if self._vocabulary.features.contains(name):
            return self._writer.feature(name)
        return self._writer.object(key)
