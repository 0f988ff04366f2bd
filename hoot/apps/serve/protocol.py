"""Reading a request of the SPARQL 1.1 Protocol."""

import asyncio
from collections import defaultdict
from http import HTTPStatus
from urllib.parse import parse_qsl

from starlette.requests import Request

from hoot.apps.serve.guard import READ_ONLY
from hoot.apps.serve.messages import MEGABYTE, Language, Limits, Question, Refusal

_FORM = "application/x-www-form-urlencoded"
_DIRECT = {"sparql": "application/sparql-query", "hoot": "text/plain"}
_MOST_FIELDS = 1000


async def read_question(request: Request, language: Language, limits: Limits) -> Question:
    try:
        fields = await _fields(request, language, limits)
    except UnicodeError:
        raise Refusal(HTTPStatus.BAD_REQUEST, "the request is not in UTF-8") from None
    if "update" in fields:
        raise Refusal(HTTPStatus.FORBIDDEN, READ_ONLY)
    if len(fields["query"]) != 1:
        message = f"a request needs one `query`, and this has {len(fields['query'])}"
        raise Refusal(HTTPStatus.BAD_REQUEST, message)
    if fields["stored"] not in ([], ["true"], ["false"]):
        raise Refusal(HTTPStatus.BAD_REQUEST, "`stored` is true or false")
    return Question(
        language,
        fields["query"][0].removeprefix("\ufeff"),
        accept=",".join(request.headers.getlist("accept")),
        formats=(*fields["format"], *fields["output"], *fields["results"]),
        default_graphs=tuple(fields["default-graph-uri"]),
        named_graphs=tuple(fields["named-graph-uri"]),
        stored=fields["stored"] == ["true"],
    )


async def _fields(
    request: Request, language: Language, limits: Limits
) -> defaultdict[str, list[str]]:
    in_url = request.scope["query_string"]
    if len(in_url) > limits.request:
        raise _too_large(HTTPStatus.REQUEST_URI_TOO_LONG, limits)
    pairs = _pairs(in_url)
    if request.method == "POST":
        body = await _body(request, limits)
        kind = request.headers.get("content-type", "").partition(";")[0].strip().lower()
        if kind == _FORM:
            pairs += _pairs(body)
        elif kind == _DIRECT[language]:
            pairs.append(("query", body.decode()))
        elif kind == "application/sparql-update":
            raise Refusal(HTTPStatus.FORBIDDEN, READ_ONLY)
        else:
            message = f"the Content-Type of a POST is {_DIRECT[language]} or {_FORM}"
            raise Refusal(HTTPStatus.UNSUPPORTED_MEDIA_TYPE, message)
    fields = defaultdict(list)
    for name, value in pairs:
        fields[name].append(value)
    return fields


def _pairs(form: bytes) -> list[tuple[str, str]]:
    if form.count(b"&") >= _MOST_FIELDS:
        raise Refusal(HTTPStatus.BAD_REQUEST, f"the request has over {_MOST_FIELDS} parameters")
    return parse_qsl(form.decode(), errors="strict")


async def _body(request: Request, limits: Limits) -> bytes:
    body, size = bytearray(), 0
    try:
        async with asyncio.timeout(limits.seconds):
            # The excess is read and dropped, or a client still sending would miss the refusal.
            async for chunk in request.stream():
                size += len(chunk)
                if size <= limits.request:
                    body += chunk
    except TimeoutError:
        if size <= limits.request:
            raise Refusal(HTTPStatus.REQUEST_TIMEOUT, "the request came too slowly") from None
    if size > limits.request:
        raise _too_large(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, limits)
    return bytes(body)


def _too_large(status: HTTPStatus, limits: Limits) -> Refusal:
    size = f"{limits.request / MEGABYTE:g} MB"
    return Refusal(status, f"the request is larger than {size} (--max-request)")
