"""The web application: the SPARQL 1.1 Protocol."""

import asyncio
from collections import defaultdict
from collections.abc import Awaitable, Collection, Sequence
from functools import partial
from http import HTTPStatus
from ipaddress import ip_address
from urllib.parse import parse_qsl, quote, urlsplit

from starlette.applications import Starlette
from starlette.datastructures import Headers
from starlette.middleware import Middleware
from starlette.middleware.cors import CORSMiddleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.routing import Route
from starlette.types import ASGIApp, Receive, Scope, Send

from hoot.apps.serve.messages import (
    FOR_GRAPHS,
    MEGABYTE,
    READ_ONLY,
    Language,
    Limits,
    Question,
    Refusal,
    Reply,
    negotiate,
    wants_page,
)
from hoot.apps.serve.pages import service_description
from hoot.apps.serve.pool import Pool
from hoot.formats.rdf.tokens import is_iri

_REASON, _WARNING = "Hoot-Reason", "Hoot-Warning"
LONGEST_REASON = 500
_QUICK = 0.02
_HEADERS = {
    "Vary": "Accept",
    "X-Content-Type-Options": "nosniff",
    "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'; form-action 'self'",
}


def application(
    pool: Pool,
    page: str,
    size: int,
    limits: Limits,
    hosts: Collection[str] | None,
    origins: Sequence[str],
) -> Starlette:
    """Answer under the names of loopback and `hosts`, or under any if that is None.

    `page` is the front page, and `size` the number of triples.
    """

    async def front(request: Request) -> Response:
        if "query" in request.query_params:
            return await query("sparql", request)
        return _response(Reply(page.encode(errors="replace"), "text/html"))

    async def query(language: Language, request: Request) -> Response:
        try:
            accept = request.headers.get("accept")
            if (
                accept
                and language == "sparql"
                and request.method != "POST"
                and not request.scope["query_string"]
            ):
                return await front(request) if wants_page(accept) else description(request, accept)
            question = await read_question(request, language, limits)
            return _response(await _while_connected(request, pool.ask(question)))
        except Refusal as refusal:
            return _response(refusal.reply)
        except ClientDisconnect:
            return Response(status_code=HTTPStatus.BAD_REQUEST)

    def description(request: Request, accept: str) -> Response:
        format, url = negotiate(Question("sparql", "", accept), FOR_GRAPHS), str(request.url)
        if not is_iri(url):
            raise Refusal(HTTPStatus.BAD_REQUEST, "the Host header names no host")
        return _response(
            Reply(service_description(url, size, format).encode(), format.media_types[0])
        )

    async def update(request: Request) -> Response:
        return _response(Refusal(HTTPStatus.FORBIDDEN, READ_ONLY).reply)

    methods = ["GET", "POST"]
    routes = [
        Route("/", front),
        Route("/sparql", partial(query, "sparql"), methods=methods),
        Route("/query", partial(query, "sparql"), methods=methods),
        Route("/hoot", partial(query, "hoot"), methods=methods),
        Route("/update", update, methods=methods),
    ]
    middleware = [] if hosts is None else [Middleware(_HostCheck, hosts)]
    if origins:
        middleware.append(
            Middleware(
                CORSMiddleware,
                allow_origins=origins,
                allow_methods=methods,
                expose_headers=[_REASON, _WARNING],
            )
        )
    return Starlette(routes=routes, middleware=middleware)


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


class _HostCheck:
    """Keeps out a web page whose own name has been made to lead to this machine."""

    def __init__(self, app: ASGIApp, hosts: Collection[str]) -> None:
        self._app = app
        self._hosts = {host.lower() for host in hosts}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            host = urlsplit("//" + Headers(scope=scope).get("host", "localhost")).hostname or ""
        except ValueError:
            host = ""
        if is_loopback(host) or host in self._hosts:
            await self._app(scope, receive, send)
        else:
            message = f"this server does not answer to the name {host!r} (--allow-host)"
            await _response(Refusal(HTTPStatus.FORBIDDEN, message).reply)(scope, receive, send)


async def _while_connected(request: Request, asking: Awaitable[Reply]) -> Reply:
    """Wait for a reply, and cancel it if its client leaves. A quick one is not worth watching."""
    loop, watchers = asyncio.get_running_loop(), list[asyncio.Task[None]]()

    async def watch() -> None:
        while (await request.receive())["type"] != "http.disconnect":
            pass
        patience.reschedule(0)

    timer = loop.call_later(_QUICK, lambda: watchers.append(loop.create_task(watch())))
    try:
        async with asyncio.timeout(None) as patience:
            return await asking
    except TimeoutError:
        raise ClientDisconnect from None
    finally:
        timer.cancel()
        for watcher in watchers:
            watcher.cancel()


def _response(reply: Reply) -> Response:
    headers = dict(_HEADERS)
    for name, text in ((_REASON, reply.reason), (_WARNING, reply.warning)):
        if text:
            headers[name] = quote(text[:LONGEST_REASON].strip(), " ,:;()#?@", errors="replace")
    return Response(reply.body, reply.status, headers, reply.media_type)


_FORM = "application/x-www-form-urlencoded"
_DIRECT = {"sparql": "application/sparql-query", "hoot": "text/plain"}
MOST_FIELDS = 1000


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
    if form.count(b"&") >= MOST_FIELDS:
        raise Refusal(HTTPStatus.BAD_REQUEST, f"the request has over {MOST_FIELDS} parameters")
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
