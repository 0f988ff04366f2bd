"""`Session`: sentences in, and answers or changes out."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

import hoot
from hoot import HootError, Object
from hoot import algebra as a
from hoot.plugin import SparqlWriter
from squall_bridge import logic
from squall_bridge.effects import Effects, Group
from squall_bridge.english import reader as english
from squall_bridge.english.unnamed_links import is_strained
from squall_bridge.english.wordings import Wordings
from squall_bridge.extents import Extents
from squall_bridge.known_names import Names
from squall_bridge.leaves import Leaves
from squall_bridge.questions import Question, pattern_of, question_of, with_graphs
from squall_bridge.sentence_parser import Reading, nearest, next_words, read, unknown_name
from squall_bridge.sparql_text import PlainLeaves, update_text
from squall_bridge.transaction import Change, Row, apply
from squall_bridge.translation import Translator

Leaf = Callable[[logic.Triple], a.Expression]


class Session:
    """SQUALL over a knowledge base. With an `endpoint`, questions go to that SPARQL store.

    >>> kb = hoot.loads("#ann : person(age -> 42). #bob : person(age -> 30).")
    >>> session = Session(kb)
    >>> list(session.run("which person has age 42"))
    [(Object('#ann'),)]
    >>> session.run("whether every person has an age that > 35")
    False
    """

    def __init__(self, kb: hoot.KnowledgeBase, *, endpoint: str | None = None) -> None:
        self._interpreter = Interpreter(kb, endpoint)

    def run(self, sentence: str) -> hoot.Answers | bool | Change:
        """Answer a question, or change the knowledge base in one transaction.

        A question of yes or no gives a truth value. A change that the TBox rules out raises
        `hoot.InconsistentChange`, and leaves the knowledge base as it was.
        """
        result = self._interpreter.result(sentence)
        return (
            len(result) > 0 if isinstance(result, hoot.Answers) and not result.columns else result
        )

    def sparql(self, sentence: str) -> str:
        """Return a sentence as a query or an update of SPARQL 1.1."""
        return self._interpreter.sparql(sentence)

    def next_words(self, beginning: str) -> list[str]:
        """Return the keywords, classes and properties that can follow the start of a sentence."""
        return next_words(beginning, self._interpreter.names)


class Interpreter:
    """Runs sentences for `Session`, the command and the shell. Every question gives `Answers`."""

    def __init__(self, kb: hoot.KnowledgeBase, endpoint: str | None = None) -> None:
        self._kb, self._endpoint, self._known = kb, endpoint, Names(kb)
        self._wordings = Wordings(self._known)

    @property
    def names(self) -> Names:
        if self._known.view != self._kb.view():
            self._known = Names(self._kb)
            self._wordings = Wordings(self._known)
        return self._known

    def result(self, sentence: str) -> hoot.Answers | Change:
        with _depth_limited():
            return self._read(sentence, not (self._endpoint and self.names.is_empty)).result()

    def sparql(self, sentence: str) -> str:
        with _depth_limited():
            return self._read(sentence, not self.names.is_empty).sparql()

    def _read(self, text: str, checks_names: bool) -> "_Sentence":
        """Read a sentence by the report's grammar, and where that does not fit, as English."""
        names, is_request = self.names, english.is_request(text, self.names)
        try:
            strict = _Sentence(read(text, names), self._endpoint, checks_names)
        except HootError as error:
            refusal, strict = error, None
        if strict and not (is_request or strict.is_strained):
            return strict
        guesses = self._endpoint is not None or not names.has_objects
        question = english.Question(text, self._wordings, guesses=guesses)
        if reading := question.reading():
            return _Sentence(reading, self._endpoint, checks_names)
        if strict is None:
            raise question.error() if question.knows_better(refusal) else refusal
        # An update may start with a new name such as `list`, if it has no other.
        if is_request and len(strict.lexicon.unknown) > 1 and checks_names:
            raise question.error()
        return strict


def truth_text(answers: hoot.Answers, format: str) -> str:
    """Return the answer to a question with `whether`."""
    truth = "true" if len(answers) else "false"
    if format == "xml":
        namespace = "http://www.w3.org/2005/sparql-results#"
        return f'<sparql xmlns="{namespace}"><head/><boolean>{truth}</boolean></sparql>'
    return f'{{"head": {{}}, "boolean": {truth}}}' if format == "json" else truth


@contextmanager
def _depth_limited() -> Iterator[None]:
    try:
        yield
    except RecursionError:
        raise HootError("the sentence is nested too deeply") from None


class _Sentence:
    """A sentence that has been read: its `task` is a question, or the effects of an update."""

    def __init__(self, reading: Reading, endpoint: str | None, checks_names: bool) -> None:
        formula, is_closed, self.lexicon, self._discourse = reading
        self._names, self._endpoint = self.lexicon.names, endpoint
        self._formula = with_graphs(formula, self._discourse)
        self.task = question_of(self._formula, is_closed) or Effects(self._formula)
        if checks_names:
            self._check_names()

    @property
    def is_strained(self) -> bool:
        return self.lexicon.has_puns and is_strained(self._formula, self._names)

    def result(self) -> hoot.Answers | Change:
        kb, task = self._names.kb, self.task
        leaves = Leaves(self._names, self._discourse, self._endpoint is not None)
        has_graphs = self._endpoint is None and bool(self._names.quads)
        if isinstance(task, Question):
            answers = kb.query(self._expression(task, leaves, has_graphs), endpoint=self._endpoint)
            answers.warnings = (*answers.warnings, *dict.fromkeys(self._warnings(answers)))
            return answers
        if self._endpoint is not None:
            raise HootError("an update cannot go to an endpoint, where it could not be checked")

        def rows_of(group: Group) -> Iterable[Row]:
            columns = task.columns(group)
            asked = self._expression(Question(columns, None, group.pattern), leaves, has_graphs)
            return (dict(zip(columns, row, strict=True)) for row in kb.query(asked))

        return apply(kb, task, rows_of, self.lexicon.prefixes)

    def _warnings(self, answers: hoot.Answers) -> Iterator[str]:
        """Tell how the sentence was read, and more so if it has no answer but 0."""
        yield from self._discourse.warnings
        if not len(answers) or (len(answers.columns) == len(answers) == 1 and [*answers] == [(0,)]):
            yield from self._discourse.doubts
            yield from Extents(self._formula, self._names).doubts()

    def sparql(self) -> str:
        writer, task = SparqlWriter(self.lexicon.prefixes), self.task
        leaves = PlainLeaves(self._names, self._discourse)
        has_graphs = not self._names.has_objects or bool(self._names.quads)
        if isinstance(task, Question):
            return writer.query(self._expression(task, leaves, has_graphs))

        def where(group: Group) -> a.Expression:
            question = Question(task.columns(group), None, group.pattern)
            return self._expression(question, leaves, has_graphs)

        return update_text(task, where, writer, self._discourse)

    def _expression(self, question: Question, leaf: Leaf, has_graphs: bool) -> a.Expression:
        pattern = question._replace(body=pattern_of(question.body, has_graphs))
        return Translator(leaf, self._discourse).question(pattern)

    def _check_names(self) -> None:
        """Refuse an unknown name, unless it is inserted and does not look like a misspelling."""
        if not self.lexicon.unknown:
            return
        groups = self.task.groups if isinstance(self.task, Effects) else []
        inserted = _iris(triple for group in groups for triple in group.insert)
        sought = _iris(part for group in groups for part in (group.pattern, *group.delete))
        objects_are_here = self._endpoint is None and self._names.has_objects
        for iri, unknown in self.lexicon.unknown.items():
            text = unknown.word.token.text
            if iri in inserted and (unknown.kind == "object" or ":" in text):
                continue
            if iri in inserted and iri not in sought:
                if not self._names.is_empty and nearest(unknown.word):
                    raise unknown_name(unknown, f" To make a new one, write :{unknown.word.stem}")
            elif (unknown.kind != "object" or objects_are_here) and not self._names.is_mentioned(
                iri
            ):
                raise unknown_name(unknown)


def _iris(formulas: Iterable[logic.Formula]) -> set[Object]:
    return {node for node in logic.walk((*formulas,)) if isinstance(node, Object)}
