"""The web application: the SPARQL 1.1 Protocol, and a front page."""

import asyncio
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from functools import partial
from html import escape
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

from hoot.apps.serve.guard import READ_ONLY
from hoot.apps.serve.messages import MEGABYTE, Language, Limits, Question, Refusal, Reply
from hoot.apps.serve.pool import Pool

_REASON = "Hoot-Reason"
_LONGEST_REASON = 500
_HEADERS = {
    "Vary": "Accept",
    "X-Content-Type-Options": "nosniff",
    "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'; form-action 'self'",
}


def application(
    pool: Pool, page: str, limits: Limits, hosts: Collection[str] | None, origins: Sequence[str]
) -> Starlette:
    """Answer under the names of loopback and `hosts`, or under any if that is None."""

    async def front(request: Request) -> Response:
        if "query" in request.query_params:
            return await query("sparql", request)
        return _response(Reply(page.encode(errors="replace"), "text/html"))

    async def query(language: Language, request: Request) -> Response:
        try:
            question = await read_question(request, language, limits)
            asking = asyncio.ensure_future(pool.ask(question))
            leaving = asyncio.ensure_future(_departure(request))
            await asyncio.wait([asking, leaving], return_when=asyncio.FIRST_COMPLETED)
            leaving.cancel()
            if asking.cancel():
                raise ClientDisconnect
            return _response(asking.result())
        except Refusal as refusal:
            return _response(refusal.reply)
        except ClientDisconnect:
            return Response(status_code=HTTPStatus.BAD_REQUEST)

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
                expose_headers=[_REASON],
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


async def _departure(request: Request) -> None:
    while (await request.receive())["type"] != "http.disconnect":
        pass


def _response(reply: Reply) -> Response:
    headers = dict(_HEADERS)
    if reply.reason:
        headers[_REASON] = quote(
            reply.reason[:_LONGEST_REASON].strip(), " ,:;()#?@", errors="replace"
        )
    return Response(reply.body, reply.status, headers, reply.media_type)


def front_page(size: int, prefixes: Mapping[str, str], limits: Limits) -> str:
    declarations = "\n".join(f"PREFIX {name}: <{iri}>" for name, iri in sorted(prefixes.items()))
    return f"""<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title>HOOT</title>
<style>
body {{ font-family: sans-serif; max-width: 48em; margin: 2em auto; padding: 0 1em }}
textarea {{ width: 100%; height: 6em }}
</style>
<h1>HOOT</h1>
<p>A read-only endpoint over {size:,} triples, stated and inferred. Send <code>query</code> by GET
or POST, and choose a format with the Accept header or with <code>format</code>. A query may take
{limits.seconds:g} s and return {limits.result / MEGABYTE:g} MB.
<h2>SPARQL 1.1, at <code>/sparql</code></h2>
<form action="sparql" method="post">
<textarea name="query" aria-label="SPARQL query">SELECT * {{ ?s ?p ?o }} LIMIT 10</textarea>
<input type="hidden" name="format" value="json"><button>Ask</button>
</form>
<h2>HOOT, at <code>/hoot</code></h2>
<form action="hoot" method="post">
<textarea name="query" aria-label="HOOT query" placeholder="?X : sort(feature -> ?Y)"></textarea>
<input type="hidden" name="format" value="text"><button>Ask</button>
</form>
<h2>Prefixes that SPARQL queries need not declare</h2>
<pre>{escape(declarations)}</pre>
</html>
"""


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
