"""`Session`: sentences in, and answers or changes out."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

import hoot
from hoot import HootError, Object
from hoot import algebra as a
from squall_bridge import logic
from squall_bridge.effects import Effects, Group
from squall_bridge.known_names import Names
from squall_bridge.leaves import Leaves
from squall_bridge.questions import Question, pattern_of, question_of, with_graphs
from squall_bridge.sentence_parser import nearest, next_words, read, unknown_name
from squall_bridge.sparql_text import Writer, update_text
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

        A question with `whether` gives a truth value. A change that the TBox rules out raises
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

    @property
    def names(self) -> Names:
        if self._known.view != self._kb.view():
            self._known = Names(self._kb)
        return self._known

    def result(self, sentence: str) -> hoot.Answers | Change:
        with _depth_limited():
            return _Sentence(sentence, self.names, self._endpoint).result()

    def sparql(self, sentence: str) -> str:
        with _depth_limited():
            return _Sentence(sentence, self.names, self._endpoint).sparql()


def truth_text(answers: hoot.Answers, format: str) -> str:
    """Return the answer to a question with `whether`."""
    truth = "true" if len(answers) else "false"
    return f'{{"head": {{}}, "boolean": {truth}}}' if format == "json" else truth


@contextmanager
def _depth_limited() -> Iterator[None]:
    try:
        yield
    except RecursionError:
        raise HootError("the sentence is nested too deeply") from None


class _Sentence:
    """A sentence that has been read: its `task` is a question, or the effects of an update."""

    def __init__(self, text: str, names: Names, endpoint: str | None) -> None:
        self._names, self._endpoint = names, endpoint
        formula, is_closed, self._lexicon, self._discourse = read(text, names)
        formula = with_graphs(formula, self._discourse)
        self.task = question_of(formula, is_closed) or Effects(formula)

    def result(self) -> hoot.Answers | Change:
        kb, task = self._names.kb, self.task
        if not (self._endpoint and self._names.is_empty):
            self._check_names()
        leaves = Leaves(self._names, self._discourse, self._endpoint is not None)
        has_graphs = self._endpoint is None and bool(self._names.quads)
        if isinstance(task, Question):
            return kb.query(self._expression(task, leaves, has_graphs), endpoint=self._endpoint)
        if self._endpoint is not None:
            raise HootError("an update cannot go to an endpoint, where it could not be checked")

        def rows_of(group: Group) -> Iterable[Row]:
            columns = task.columns(group)
            asked = self._expression(Question(columns, None, group.pattern), leaves, has_graphs)
            return (dict(zip(columns, row, strict=True)) for row in kb.query(asked))

        return apply(kb, task, rows_of, self._lexicon.prefixes)

    def sparql(self) -> str:
        if not self._names.is_empty:
            self._check_names()
        writer, task = Writer(self._lexicon.prefixes), self.task
        has_graphs = not self._names.has_objects or bool(self._names.quads)
        if isinstance(task, Question):
            return writer.query(self._expression(task, writer.leaf, has_graphs))

        def where(group: Group) -> a.Project:
            question = Question(task.columns(group), None, group.pattern)
            expression = self._expression(question, writer.leaf, has_graphs)
            assert isinstance(expression, a.Project)
            return expression

        return update_text(task, where, writer, self._discourse)

    def _expression(self, question: Question, leaf: Leaf, has_graphs: bool) -> a.Expression:
        pattern = question._replace(body=pattern_of(question.body, has_graphs))
        return Translator(leaf, self._discourse).question(pattern)

    def _check_names(self) -> None:
        """Refuse an unknown name, unless it is inserted and does not look like a misspelling."""
        if not self._lexicon.unknown:
            return
        groups = self.task.groups if isinstance(self.task, Effects) else []
        inserted = _iris(triple for group in groups for triple in group.insert)
        sought = _iris(part for group in groups for part in (group.pattern, *group.delete))
        objects_are_here = self._endpoint is None and self._names.has_objects
        for iri, unknown in self._lexicon.unknown.items():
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
