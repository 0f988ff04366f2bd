"""Answering one query, in SPARQL or in HOOT, on the index."""

import io
import re
from http import HTTPStatus
from typing import TYPE_CHECKING

from hoot.apps.serve.messages import (
    FOR_GRAPHS,
    FOR_HOOT,
    FOR_ROWS,
    HTML,
    MEGABYTE,
    READ_ONLY,
    Format,
    Question,
    Refusal,
    Reply,
    negotiate,
)
from hoot.apps.serve.pages import error_page, result_page
from hoot.base.errors import HootError
from hoot.formats.rdf.tokens import is_iri
from hoot.kb.knowledge_base import KnowledgeBase, snapshot_of, suspecting
from hoot.kb.plans import plan, prepared
from hoot.output.export.lookup import graph_of
from hoot.output.export.whole_graph import with_own_prefixes
from hoot.output.results import Unwritable, write_answers
from hoot.query.solutions import Solutions, answer
from hoot.sparql.lexer import Unsupported
from hoot.sparql.prepared import AnswerTooLarge, Prepared, Setting

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

# A clause that a laxer parser might find in a text that this one cannot read.
_SERVICE = re.compile(r"(?<![\w?$:/#])service\w*+:[^\s{}]{0,200}+\s*+\{", re.IGNORECASE)
_NO_SERVICE = "SERVICE is not allowed: this endpoint makes no connections"


class Answerer:
    def __init__(self, kb: KnowledgeBase, result_limit: int) -> None:
        self._kb, self._snapshot = kb, snapshot_of(kb)
        self._result_limit = result_limit
        with suspecting(kb):
            self.size = len(graph_of(self._snapshot))
        prefixes = with_own_prefixes(kb.prefixes)
        self.prefixes = {prefix: iri for prefix, iri in prefixes.items() if is_iri(iri)}
        # The parser is built here once, and not in every worker.
        prepared("ASK { }", self._snapshot)

    def answer(self, question: Question) -> Reply:
        try:
            with suspecting(self._kb):
                return (
                    self._hoot(question) if question.language == "hoot" else self._sparql(question)
                )
        except Refusal as refusal:
            return refusal.reply
        except AnswerTooLarge:
            return _too_large(self._result_limit).reply
        except Unwritable as error:
            return Refusal(HTTPStatus.NOT_ACCEPTABLE, str(error)).reply
        except HootError as error:
            if "html" not in question.formats:
                return Refusal(HTTPStatus.BAD_REQUEST, str(error)).reply
            page = error_page(question, str(error)).encode(errors="replace")
            return Reply(page, HTML.media_types[0], HTTPStatus.BAD_REQUEST)

    def _sparql(self, question: Question) -> Reply:
        query = self._prepared(question)
        format = negotiate(question, FOR_ROWS if query.form in ("select", "ask") else FOR_GRAPHS)
        # No row takes less than a byte.
        return self._reply(question, query.answer({}, self._result_limit), format)

    def _prepared(self, question: Question) -> Prepared:
        dataset = question.default_graphs, question.named_graphs
        for iri in (*dataset[0], *dataset[1]):
            if not is_iri(iri):
                raise Refusal(HTTPStatus.BAD_REQUEST, f"the graph {iri!r} is not an absolute IRI")
        try:
            return prepared(
                question.text, self._snapshot, Setting(dataset=dataset) if any(dataset) else None
            )
        except Unsupported as error:
            if error.what in ("update", "service"):
                message = READ_ONLY if error.what == "update" else _NO_SERVICE
                raise Refusal(HTTPStatus.FORBIDDEN, message) from None
            raise
        except HootError as error:
            message = f"not a SPARQL query: {error}"
            if _SERVICE.search(question.text):
                raise Refusal(HTTPStatus.FORBIDDEN, f"{_NO_SERVICE}\n{message}") from None
            raise HootError(message) from None

    def _hoot(self, question: Question) -> Reply:
        format, snapshot = negotiate(question, FOR_HOOT), self._snapshot
        answers = answer(snapshot.context, plan(question.text, snapshot, question.stored))
        return self._reply(question, answers, format)

    def _reply(self, question: Question, answers: Solutions, format: Format) -> Reply:
        body = _Body(self._result_limit)
        out = io.TextIOWrapper(body, encoding="utf-8", errors="backslashreplace", newline="")
        if format is HTML:
            out.write(result_page(question, answers))
        else:
            write_answers(answers, format.names[0], out, tidy=question.language == "hoot")
        out.flush()
        notes = answers.plan.reason, "; ".join(answers.warnings)
        return Reply(body.getvalue(), format.media_types[0], HTTPStatus.OK.value, *notes)


class _Body(io.BytesIO):
    """The whole of a result, so that one cut short is never sent as a success."""

    def __init__(self, limit: int) -> None:
        self._limit = limit

    def write(self, data: "ReadableBuffer", /) -> int:
        if self.tell() + memoryview(data).nbytes > self._limit:
            raise _too_large(self._limit)
        return super().write(data)


def _too_large(limit: int) -> Refusal:
    message = f"the result is larger than {limit / MEGABYTE:g} MB (--max-result)"
    return Refusal(HTTPStatus.INSUFFICIENT_STORAGE, message)
