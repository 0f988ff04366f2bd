"""Answering one query: SPARQL in pyoxigraph, and HOOT on the index."""

import io
import re
from http import HTTPStatus
from tempfile import TemporaryFile
from typing import TYPE_CHECKING

import pyoxigraph as ox

from hoot.apps.serve import guard
from hoot.apps.serve.messages import (
    CSV,
    FOR_GRAPHS,
    FOR_HOOT,
    FOR_ROWS,
    JSON,
    JSONLD,
    MEGABYTE,
    NTRIPLES,
    RDFXML,
    TSV,
    TURTLE,
    XML,
    Format,
    Question,
    Refusal,
    Reply,
    negotiate,
)
from hoot.base.errors import HootError
from hoot.kb.answers import solutions_of
from hoot.kb.knowledge_base import KnowledgeBase
from hoot.output.export.whole_graph import with_own_prefixes
from hoot.output.results import write_answers

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

_NOT_XML = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]|\xef\xbf[\xbe\xbf]")
_ROW_FORMATS = {
    JSON: ox.QueryResultsFormat.JSON,
    XML: ox.QueryResultsFormat.XML,
    CSV: ox.QueryResultsFormat.CSV,
    TSV: ox.QueryResultsFormat.TSV,
}
_GRAPH_FORMATS = {
    TURTLE: ox.RdfFormat.TURTLE,
    NTRIPLES: ox.RdfFormat.N_TRIPLES,
    RDFXML: ox.RdfFormat.RDF_XML,
    JSONLD: ox.RdfFormat.JSON_LD,
}


class Answerer:
    """A knowledge base, and its export in a SPARQL engine's memory."""

    def __init__(self, kb: KnowledgeBase, result_limit: int) -> None:
        self._kb = kb
        self._result_limit = result_limit
        self._store = ox.Store()
        with TemporaryFile() as triples, io.TextIOWrapper(triples, "utf-8", newline="") as text:
            kb.export(text, "ntriples")
            text.seek(0)
            self._store.load(triples, ox.RdfFormat.N_TRIPLES, lenient=True)
        self.size = len(self._store)
        prefixes = with_own_prefixes(kb.prefixes)
        self.prefixes = {prefix: iri for prefix, iri in prefixes.items() if _is_iri(iri)}
        # The parser is built here once, and not in every worker.
        kb.term("?X : @")

    def answer(self, question: Question) -> Reply:
        try:
            return self._hoot(question) if question.language == "hoot" else self._sparql(question)
        except Refusal as refusal:
            return refusal.reply
        except HootError as error:
            return Refusal(HTTPStatus.BAD_REQUEST, str(error)).reply

    def _sparql(self, question: Question) -> Reply:
        out = _Body(self._result_limit)
        default, named = _graphs(question.default_graphs), _graphs(question.named_graphs)
        try:
            with guard.no_connections():
                guard.check(question.text, self.prefixes)
                results = self._store.query(
                    question.text,
                    prefixes=self.prefixes,
                    default_graph=[*default] if default or named else None,
                    named_graphs=[*named] if default or named else None,
                )
                if isinstance(results, ox.QueryTriples):
                    format = negotiate(question, FOR_GRAPHS)
                    results.serialize(out, _GRAPH_FORMATS[format])
                else:
                    format = negotiate(question, FOR_ROWS)
                    results.serialize(out, _ROW_FORMATS[format])
        except SyntaxError as error:
            raise Refusal(HTTPStatus.BAD_REQUEST, f"not a SPARQL query: {error.msg}") from None
        except (RuntimeError, OSError, ValueError) as error:
            raise Refusal(HTTPStatus.BAD_REQUEST, f"the query failed: {error}") from None
        return _reply(out.getvalue(), format)

    def _hoot(self, question: Question) -> Reply:
        format = negotiate(question, FOR_HOOT)
        answers = solutions_of(self._kb.query(question.text, stored=question.stored))
        body = _Body(self._result_limit)
        out = io.TextIOWrapper(body, encoding="utf-8", errors="backslashreplace", newline="")
        write_answers(answers, "json" if format is XML else format.names[0], out)
        out.flush()
        written = body.getvalue()
        if format is XML:
            rows = _Body(self._result_limit)
            parsed = ox.parse_query_results(written, ox.QueryResultsFormat.JSON)
            parsed.serialize(rows, ox.QueryResultsFormat.XML)
            written = rows.getvalue()
        return _reply(written, format, answers.plan.reason)


class _Body(io.BytesIO):
    """The whole of a result, so that one cut short is never sent as a success."""

    def __init__(self, limit: int) -> None:
        self._limit = limit

    def write(self, data: "ReadableBuffer", /) -> int:
        if self.tell() + memoryview(data).nbytes > self._limit:
            message = f"the result is larger than {self._limit / MEGABYTE:g} MB (--max-result)"
            raise Refusal(HTTPStatus.INSUFFICIENT_STORAGE, message)
        return super().write(data)


def _reply(body: bytes, format: Format, reason: str | None = None) -> Reply:
    if format in (XML, RDFXML):
        if _NOT_XML.search(body):
            message = "the result holds a character that XML cannot; ask for another format"
            raise Refusal(HTTPStatus.NOT_ACCEPTABLE, message)
        # An XML parser would read a bare return as a line feed.
        body = body.replace(b"\r", b"&#13;")
    return Reply(body, format.media_types[0], reason=reason)


def _graphs(iris: tuple[str, ...]) -> list[ox.NamedNode]:
    for iri in iris:
        if not _is_iri(iri):
            raise Refusal(HTTPStatus.BAD_REQUEST, f"the graph {iri!r} is not an absolute IRI")
    return list(map(ox.NamedNode, iris))


def _is_iri(text: str) -> bool:
    try:
        ox.NamedNode(text)
    except ValueError:
        return False
    return True
