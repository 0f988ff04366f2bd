"""The wording of names and statements in findings."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property, lru_cache
from itertools import repeat, takewhile
from typing import TYPE_CHECKING

import numpy as np

from hoot.abox.abox import are_named
from hoot.base.errors import NOWHERE, Place
from hoot.base.findings import Finding, Severity, Step
from hoot.base.literal import Literal
from hoot.base.names import OBJECT, is_anonymous, is_literal
from hoot.columns.arrays import Column
from hoot.osf.printer import Printer
from hoot.reason.counterexamples import Counterexample
from hoot.reason.outcome import SEARCH, are_links
from hoot.reason.reasons import Reason, Reasons
from hoot.reason.snapshot import Snapshot
from hoot.sorts.lattice import Sort
from hoot.syntax.axioms import Assertion, Rule, Theory
from hoot.syntax.writer import Writer

if TYPE_CHECKING:
    from hoot.reason.search_reasons import SearchReasons

_LONGEST_PATH = 4
LONGEST_TEXT = 600
_RECENT = 4096
_PLAIN = Writer()


class Narrator:
    """Shows names briefly, and puts a label beside one that is only a number, as in OBO."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self.dictionary = snapshot.statements.dictionary
        self.reasons = Reasons(
            snapshot.tbox, lambda one: self.searched.impossible(Counterexample(one))
        )
        self.writer = Writer(snapshot.vocabulary.prefixes, cache(self._labelled))
        self.printer = Printer(snapshot.tbox.lattice, self.writer)
        self._exact = Writer(abbreviate=lru_cache(_RECENT)(_in_full))
        self.node = lru_cache(_RECENT)(self._node)
        self._sort = lru_cache(_RECENT)(self.printer.sort)
        self._axiom_step = cache(self._step)

    @cached_property
    def searched(self) -> "SearchReasons":
        from hoot.reason.search_reasons import SearchReasons

        return SearchReasons(self.snapshot, self.reasons)

    def sort(self, sort: Sort) -> str:
        return "owl:Nothing" if sort is self.printer.lattice.bottom else self._sort(sort)

    def _node(self, node: int) -> str:
        """Show a value or an object. An anonymous one is told by the way that leads to it."""
        key = self.dictionary[node]
        if is_literal(key):
            return _shortened(self.writer.literal(Literal.from_key(key)))
        if not is_anonymous(key):
            return self.writer.object(key)
        owner, features = self._owner(node)
        path = [f"the {self.writer.feature(name)} of " for name in features]
        if len(path) > _LONGEST_PATH:
            path = [path[0], "an object deep in "]
        return "".join(path) + self.writer.object(self.dictionary[owner])

    def subjects(self, nodes: Iterable[int]) -> tuple[str, ...]:
        """Return the full names of the objects among some nodes, or of those that own them."""
        names: dict[str, None] = {}
        for node in nodes:
            if not is_literal(key := self.dictionary[node]):
                owner = self.dictionary[self._owner(node)[0]] if is_anonymous(key) else key
                names[full_name(owner)] = None
        return (*names,)

    def subjects_of_rows(self, table: Column) -> Iterator[tuple[str, ...]]:
        """Return the `subjects` of each row of different nodes, by columns where it can."""
        columns = []
        for nodes in table.T:
            keys = self.dictionary.keys(nodes)
            if all(map(str.startswith, keys, repeat('"'))):
                continue
            if any(map(str.startswith, keys, repeat(('"', "_:")))):
                return map(self.subjects, table.tolist())
            columns.append(map(full_name, keys))
        return zip(*columns, strict=True) if columns else repeat((), len(table))

    def traced(self, statements: Iterable[Reason]) -> list[Reason]:
        """Put in place of each fact that search found the statements that it follows from."""
        found: dict[Reason, None] = {}
        for statement in statements:
            because = self.why(statement) if statement.place.file == SEARCH else None
            found.update(dict.fromkeys(because or [statement]))
        return [*found]

    def why(self, statement: Reason) -> list[Reason] | None:
        """Return the statements that another follows from, if search can show that it does."""
        if isinstance(statement, Rule | Theory):
            return [rule for rule in self.snapshot.tbox.written_rules if rule == statement] or None
        found = self._why(statement, self.searched)
        if (
            found is None
            and self.snapshot.tbox.written_rules
            and len(self.snapshot.outcome.searched.found)
        ):
            # A rule went on from what search found.
            found = self._why(statement, self._after_search)
            return found and list(
                dict.fromkeys(one for each in found for one in self._behind(each))
            )
        return found

    def _behind(self, reason: Reason) -> list[Reason]:
        is_found = reason.place.file == SEARCH
        return (self._why(reason, self.searched) if is_found else None) or [reason]

    @cached_property
    def _after_search(self) -> "SearchReasons":
        from hoot.reason.search_reasons import SearchReasons

        return SearchReasons(self.snapshot, self.reasons, with_found=True)

    def _why(self, statement: Reason, reasons: "SearchReasons") -> list[Reason] | None:
        ways = self.snapshot.questions.counterexamples(statement)
        each = list(takewhile(lambda because: because is not None, map(reasons.impossible, ways)))
        if len(each) < len(ways):
            return None
        return list(dict.fromkeys(one for because in each for one in because or ()))

    def steps(self, statements: Iterable[Reason]) -> tuple[Step, ...]:
        return tuple(map(self.step, dict.fromkeys(statements)))

    def step(self, statement: Reason) -> Step:
        place = statement.place
        if isinstance(statement, Assertion):
            keys = statement.subject, statement.feature, statement.value
            return self.fact_step(*keys, place.file, place.line)
        return self._axiom_step(statement, place)

    def fact_step(
        self, subject: str, feature: str, value: str, file: str | None, line: int | None
    ) -> Step:
        text = _shortened(self.writer.assertion(subject, feature, value))
        return Step(self._exact.assertion(subject, feature, value), text, file, line)

    def _step(self, statement: Reason, place: Place) -> Step:
        text = _shortened(self.writer.statement(statement))
        return Step(self._exact.statement(statement), text, place.file, place.line)

    def finding(
        self,
        severity: Severity,
        code: str,
        message: str,
        subjects: Iterable[str],
        because: Sequence[Reason],
        place: Place | None = None,
        **details: str | None,
    ) -> Finding:
        """Make a finding, placed by default at the first of its statements."""
        place = place or (because[0].place if because else NOWHERE)
        steps = self.steps(because)
        return Finding(
            severity, code, message, (*subjects,), place.file, place.line, steps, **details
        )

    @cached_property
    def _holders(self) -> dict[int, tuple[int, int]]:
        """For each anonymous object, the first object and feature that point to it."""
        facts = self.snapshot.statements.facts
        links = facts.take(are_links(facts, self.dictionary))
        targets, rows = np.unique(links.object, return_index=True)
        rows = rows[~are_named(self.dictionary, targets)]
        holders = zip(links.subject[rows].tolist(), links.predicate[rows].tolist(), strict=True)
        return dict(zip(links.object[rows].tolist(), holders, strict=True))

    def _owner(self, node: int) -> tuple[int, list[str]]:
        owner, features, seen = node, [], set()
        while is_anonymous(self.dictionary[owner]):
            if owner in seen or owner not in self._holders:
                return node, []
            seen.add(owner)
            owner, feature = self._holders[owner]
            features.append(self.dictionary[feature])
        return owner, features

    def _labelled(self, kind: str, key: str) -> str | None:
        vocabulary = self.snapshot.vocabulary
        text = vocabulary.labels.beside(key)
        if text is None and kind == "object":
            # The empty prefix only clutters a message.
            return vocabulary.writer.object(key).removeprefix("#").removeprefix(":")
        if text is None:
            return vocabulary.abbreviate(kind, key)
        return f"{getattr(vocabulary.writer, kind)(key).removeprefix('#')} '{text}'"


def _in_full(kind: str, key: str) -> str:
    text: str = getattr(_PLAIN, kind)(key)
    return text[1:] if kind == "object" else text


def _shortened(text: str) -> str:
    """Cut the middle out of what would fill the screen, such as a very long value."""
    if len(text) <= LONGEST_TEXT:
        return text
    return f"{text[: LONGEST_TEXT // 2]} ... {text[-LONGEST_TEXT // 2 :]}"


def full_name(key: str) -> str:
    """Return an object's IRI, or its `#` tag if it was named in HOOT."""
    return "#" + key.removeprefix(OBJECT) if key.startswith(OBJECT) else key
