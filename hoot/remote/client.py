"""The SPARQL 1.1 protocol, with results that are whole or else an error."""

import re
from collections.abc import Sequence
from typing import Any

import httpx
import numpy as np

from hoot.base.errors import HootError
from hoot.base.literal import BOOLEAN, DOUBLE, LANG_STRING, STRING, Literal
from hoot.base.names import XSD
from hoot.remote.endpoint import Endpoint
from hoot.remote.http import Form, Refusal, Session, parsed, shown

Row = tuple[str | None, ...]

_ELSEWHERE = (200, 400, 404, 405, 415)
_FLOATS = tuple(f'"^^<{XSD}{name}>' for name in ("double", "float"))
_NUMERAL = re.compile(r'"-?[0-9]+(\.[0-9]*)?([eE][+-]?[0-9]+)?"')
_PROLOGUE = re.compile(r"(PREFIX .*\n)*")
_SLICE = re.compile(r"(?:\nLIMIT \d+)?(?:\nOFFSET (\d+))?\Z")


class Client:
    """`dataset` holds the protocol's parameters that choose the graphs for every query."""

    def __init__(self, endpoint: Endpoint) -> None:
        self.endpoint = endpoint
        self.dataset: Form = {}
        self._url = parsed(endpoint.url)
        self._update_url = parsed(endpoint.update_url) if endpoint.update_url else None
        self._session = Session(endpoint)
        self.is_found = self.is_virtuoso = False

    @property
    def name(self) -> str:
        return shown(self._url)

    def close(self) -> None:
        self._session.close()

    def ask(self, query: str) -> bool:
        result = self._result(query)
        if isinstance(result.get("boolean"), bool):
            return result["boolean"]
        # Some versions of Virtuoso answer with a table.
        return any(row[0] and row[0][1] in "1t" for row in self._rows(result, ["__ASK_RETVAL"]))

    def some(self, query: str, variables: Sequence[str]) -> list[Row]:
        """Return the rows that the server gives, which may not be all."""
        return self._rows(self._result(query), variables)

    def select(self, query: str, variables: Sequence[str], ordered: bool = False) -> list[Row]:
        """Return all the rows of a query whose rows are distinct, as keys.

        Many servers cut a result without a word, so the rows are also counted there.
        """
        start = match.end() if (match := _PROLOGUE.match(query)) else 0
        prologue, body = query[:start], query[start:]
        rows = self.some(query, variables)
        if not self._are_rounded(rows):
            rows = self._whole(rows, prologue, body, variables, ordered)
            if not self._are_rounded(rows):
                return rows
        # Virtuoso rounds a float to six digits, unless it is asked for its text.
        texts = [f"__text{position}" for position in range(len(variables))]
        head = (f"?{v} (STR(?{v}) AS ?{text})" for v, text in zip(variables, texts, strict=True))
        body, both = f"SELECT {' '.join(head)} WHERE {{ {{\n{body}\n}} }}", [*variables, *texts]
        rows = self._whole(self.some(prologue + body, both), prologue, body, both, ordered)
        return [tuple(map(_exact, row, row[len(variables) :])) for row in rows]

    def _whole(
        self, rows: list[Row], prologue: str, body: str, variables: Sequence[str], ordered: bool
    ) -> list[Row]:
        if not rows:
            return rows
        total = self._count(prologue, body)
        if len(rows) >= total:
            return rows
        size, found = len(rows), dict[Row, None]()
        for offset in range(0, total, size):
            page = _page(body, variables, ordered, offset, min(size, total - offset))
            try:
                found.update(dict.fromkeys(self.some(prologue + page, variables)))
            except Refusal as error:
                raise HootError(f"{self._cut(size, total)}, and paging failed: {error}") from None
            if len(found) != min(offset + size, total):
                raise HootError(f"{self._cut(size, total)}, and its pages do not add up to them")
        return list(found)

    def _are_rounded(self, rows: list[Row]) -> bool:
        return self.is_virtuoso and any(key.endswith(_FLOATS) for r in rows for key in r if key)

    def update(self, text: str) -> None:
        """Send an update. Unless told where, try the sibling of the URL for queries, and that."""
        url = self._url
        urls = [self._update_url] if self._update_url else [url]
        if not self._update_url:
            stem, _, last = url.path.rstrip("/").rpartition("/")
            sibling = url.copy_with(path=f"{stem}/update")
            urls = [sibling, url] if last == "query" else [url, sibling]
        self._update_url = self._first_that_takes(urls, {"update": text})

    def _first_that_takes(self, urls: Sequence[httpx.URL], form: Form) -> httpx.URL:
        refusals = []
        for url in urls:
            try:
                response = self._session.post(url, form)
                if "query" in form:
                    self._read(url, response)
                return url
            except Refusal as refusal:
                if refusal.status not in _ELSEWHERE:
                    raise
                refusals.append(refusal)
        raise next((each for each in refusals if each.status != 404), refusals[0])

    def _result(self, query: str) -> dict[str, Any]:
        if not self.is_found:
            self._url = self._first_that_takes(_query_urls(self._url), {"query": "ASK { }"})
            self.is_found = True
        form = {"query": query, **self.dataset}
        return self._read(self._url, self._session.post(self._url, form))

    def _read(self, url: httpx.URL, response: httpx.Response) -> dict[str, Any]:
        self.is_virtuoso = response.headers.get("Server", "").startswith("Virtuoso")
        if response.headers.get("X-SQL-State") == "S1TAT":
            said = self._session.safe(response.headers.get("X-SQL-Message", ""))
            raise HootError(f"{shown(url)} ran out of time, and gave only a part: {said}")
        try:
            result = response.json(strict=False)
        except (ValueError, RecursionError):
            result = None
        if not isinstance(result, dict) or not result.keys() & {"boolean", "results"}:
            said = self._session.said(response)[:120] or "nothing"
            raise Refusal(f"{shown(url)} sent no whole SPARQL result in JSON, but: {said}", 200)
        return result

    def _rows(self, result: dict[str, Any], variables: Sequence[str]) -> list[Row]:
        try:
            if set(variables) <= set(result["head"]["vars"]):
                return [
                    tuple(_key(row[name]) if name in row else None for name in variables)
                    for row in result["results"]["bindings"]
                ]
        except (KeyError, TypeError, IndexError, AttributeError):
            pass
        raise HootError(f"{self.name} sent a result that does not fit the query")

    def _count(self, prologue: str, body: str) -> int:
        query = f"{prologue}SELECT (COUNT(*) AS ?__rows) WHERE {{ {{\n{body}\n}} }}"
        match self.some(query, ["__rows"]):
            case [(str(key),)] if re.fullmatch("[0-9]{1,18}", n := Literal.from_key(key).lexical):
                return int(n)
        raise HootError(f"{self.name} did not count the rows, so they may not be all")

    def _cut(self, size: int, total: int) -> str:
        return f"{self.name} cut the result at {size:,} of {total:,} rows"


def _query_urls(url: httpx.URL) -> list[httpx.URL]:
    """Return where queries may go, given a server's root or any of its endpoints."""
    path = url.path.rstrip("/")
    stem, _, last = path.rpartition("/")
    if last in ("query", "sparql"):
        return [url]
    if last == "update":
        return [url.copy_with(path=f"{stem}/{name}") for name in ("query", "sparql")]
    return [url, *(url.copy_with(path=f"{path}/{name}") for name in ("query", "sparql"))]


def _page(body: str, variables: Sequence[str], ordered: bool, offset: int, size: int) -> str:
    if ordered and (own := _SLICE.search(body)):
        return f"{body[: own.start()]}\nLIMIT {size}\nOFFSET {offset + int(own[1] or 0)}"
    # Virtuoso refuses a large offset beside ORDER BY, but not outside it.
    names = " ".join(f"?{name}" for name in variables)
    inner = f"SELECT {names} WHERE {{ {{\n{body}\n}} }} ORDER BY {names}"
    return f"SELECT {names} WHERE {{ {{ {inner} }} }} LIMIT {size} OFFSET {offset}"


def _exact(key: str | None, text: str | None) -> str | None:
    if not (key and text and key.endswith(_FLOATS)) or not _NUMERAL.fullmatch(text):
        return key
    digits, datatype = Literal.from_key(text).lexical, Literal.from_key(key).datatype
    return Literal(digits if datatype == DOUBLE else str(np.float32(digits)), datatype).key


def _key(term: dict[str, str]) -> str:
    kind, value = term["type"], "" + term["value"]
    if kind == "bnode":
        return "_:r" + value.encode(errors="replace").hex()
    if kind == "uri" and value[0] != '"':
        return value
    if kind not in ("literal", "typed-literal"):
        raise KeyError(kind)
    if language := term.get("xml:lang"):
        return Literal(value, LANG_STRING, language.lower()).key
    if term.get("datatype") == BOOLEAN:
        value = {"1": "true", "0": "false"}.get(value, value)
    return Literal(value, term.get("datatype", STRING)).key
