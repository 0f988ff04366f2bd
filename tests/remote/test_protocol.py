"""Errors, retries, credentials and row limits, against a small server over pyoxigraph."""

import base64
import hashlib
import json
import threading
import time
from contextlib import ExitStack, suppress
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs

import pyoxigraph as ox
import pytest
from click.testing import CliRunner

import hoot
from hoot import Endpoint, HootError
from hoot import algebra as a
from hoot.apps.cli import main
from hoot.remote import http
from tests.servers import free_ports

SECRET = "s3cr3t"


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        form = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())
        query, authorization = form.get("query", [""])[0], self.headers["Authorization"]
        self.server.seen.append(authorization)
        status, headers, body = self.server.reply(query, authorization) or results(query)
        with suppress(ConnectionError):
            self.send_response_only(status)
            for name, value in {**headers, "Content-Length": len(body)}.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body)

    def log_message(self, *arguments):
        pass


def results(query):
    store = ox.Store()
    store.load("".join(f"<urn:o{n}> a <urn:hoot:sort#s>." for n in range(7)), ox.RdfFormat.TURTLE)
    return 200, {}, store.query(query).serialize(format=ox.QueryResultsFormat.JSON)


@pytest.fixture
def mock():
    """Start a server. `reply(query, authorization)` may stand in for the right answer."""

    def start(reply=lambda *request: None):
        server = stack.enter_context(ThreadingHTTPServer(("127.0.0.1", 0), Handler))
        server.reply, server.seen = reply, []
        server.url = f"http://127.0.0.1:{server.server_port}/sparql"
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        stack.callback(server.shutdown)
        return server

    with ExitStack() as stack:
        yield start


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    for name in ("USER", "PASSWORD", "TOKEN"):
        monkeypatch.delenv(f"HOOT_ENDPOINT_{name}", raising=False)
    made = []
    monkeypatch.setattr(http.time, "sleep", made.append)
    return made


def count(url, **options):
    return len(hoot.loads("s.").query("?X : s", endpoint=Endpoint(url, **options)))


def test_passing_failures_are_retried_with_back_off(mock, pauses):
    failures = [(429, {"Retry-After": "7"}, b""), (502, {}, b""), (503, {}, b"")]
    assert count(mock(lambda *_: failures and failures.pop()).url) == 7
    assert pauses == [0.25, 0.5, 7]


@pytest.mark.parametrize(("status", "requests"), [(500, 3), (400, 1), (403, 1), (404, 1)])
def test_an_error_has_the_message_of_the_server(mock, status, requests):
    server = mock(lambda *_: (status, {}, b"out of\nluck\x1b"))
    with pytest.raises(HootError, match=rf"answered {status} .*: out of luck\?"):
        count(server.url, retries=2)
    assert len(server.seen) == requests


def test_no_server(tmp_path):
    (tmp_path / "t.hoot").write_text("s. ?X : s.")
    url = f"http://127.0.0.1:{free_ports(1)[0]}/sparql?key={SECRET}"
    for command in ("query", "push"):
        done = CliRunner().invoke(main, [command, str(tmp_path / "t.hoot"), "--endpoint", url])
        assert done.exit_code == 2 and "tried 4 times" in done.stderr
        assert SECRET not in done.output


def test_a_time_out(mock):
    release = threading.Event()
    server = mock(lambda *_: release.wait(10) and None)
    with pytest.raises(HootError, match=r"no answer in 0\.05 s"):
        count(server.url, timeout=0.05)
    release.set()


@pytest.mark.parametrize(
    "body",
    [b"", b"<p>Log in</p>", b"[]", b'{"results": 1}', b'{"results": {"bindings": [', b"\xff"],
)
def test_a_body_that_is_no_result(mock, body):
    with pytest.raises(HootError, match=r"no whole SPARQL result|does not fit"):
        count(mock(lambda query, _: "DISTINCT" in query and (200, {}, body)).url)


@pytest.mark.parametrize("url", ["", "store", "file:///x", f"http://me:{SECRET}@127.0.0.1:1/"])
def test_a_bad_url(url):
    with pytest.raises(HootError, match="URL") as caught:
        count(url)
    assert SECRET not in str(caught.value)


def test_a_result_cut_in_silence_is_paged(mock):
    def cut(query, _):
        result = json.loads(results(query)[2])
        del result.get("results", {"bindings": []})["bindings"][3:]
        return 200, {}, json.dumps(result).encode()

    assert count(mock(cut).url) == 7


def test_pages_that_do_not_add_up_are_reported(mock):
    first = results("SELECT ?X { ?X ?p ?o } ORDER BY ?X LIMIT 3")
    with pytest.raises(HootError, match="cut the result at 3 of 7 rows"):
        count(mock(lambda query, _: "DISTINCT" in query and "COUNT" not in query and first).url)


def test_a_partial_answer_is_reported(mock):
    headers = {"X-SQL-State": "S1TAT", "X-SQL-Message": "RC...: Returning incomplete results"}
    server = mock(lambda query, _: "DISTINCT" in query and (200, headers, results(query)[2]))
    with pytest.raises(HootError, match=r"only a part.*incomplete"):
        count(server.url)


def is_digest(given):
    def md5(text):
        return hashlib.md5(text.encode()).hexdigest()

    return md5(f"{md5(f'me:r:{SECRET}')}:n:{md5('POST:/sparql')}") in given


@pytest.mark.parametrize(
    ("challenge", "variable", "accepts"),
    [
        ("Bearer", "TOKEN", f"Bearer {SECRET}".__eq__),
        ("Basic", "PASSWORD", f"Basic {base64.b64encode(f'me:{SECRET}'.encode()).decode()}".__eq__),
        ('Digest realm="r", nonce="n"', "PASSWORD", is_digest),
    ],
)
def test_credentials(mock, monkeypatch, challenge, variable, accepts):
    def reply(query, given):
        return not accepts(given or "") and (401, {"WWW-Authenticate": challenge}, b"no wrong")

    server = mock(reply)
    with pytest.raises(HootError, match="set HOOT_ENDPOINT_USER"):
        count(server.url)
    monkeypatch.setenv("HOOT_ENDPOINT_USER", "me")
    monkeypatch.setenv(f"HOOT_ENDPOINT_{variable}", "wrong")
    with pytest.raises(HootError, match=r"no \*\*\*; the credentials were not accepted"):
        count(server.url)
    monkeypatch.setenv(f"HOOT_ENDPOINT_{variable}", SECRET)
    assert count(server.url) == 7


@pytest.mark.parametrize("status", [301, 307])
def test_credentials_do_not_follow_a_redirect(mock, monkeypatch, status):
    monkeypatch.setenv("HOOT_ENDPOINT_TOKEN", SECRET)
    other = mock()
    first = mock(lambda *_: (status, {"Location": other.url}, b""))
    assert count(first.url) == 7
    assert set(first.seen) == {f"Bearer {SECRET}"} and set(other.seen) == {None}
    with pytest.raises(HootError, match="redirects to another server"):
        hoot.loads("#a : s.").push(first.url)


def test_a_pause_may_be_given_as_a_date(mock, pauses):
    wishes = ["soon", formatdate(0, usegmt=True), formatdate(time.time() + 20, usegmt=True)]
    assert count(mock(lambda *_: wishes and (429, {"Retry-After": wishes.pop()}, b"")).url) == 7
    assert pauses == [pytest.approx(15, abs=5), 0.5, 1]


@pytest.mark.parametrize(
    "challenge",
    [
        'Digest realm="r", nonce="n", algorithm=SHA-512-256',
        'Digest realm="r", nonce="n", qop="auth-int"',
        'Digest realm="r", nonce',
        'Digest realm="r"',
    ],
)
def test_a_challenge_that_cannot_be_met_is_an_error(mock, monkeypatch, challenge):
    monkeypatch.setenv("HOOT_ENDPOINT_USER", "me")
    with pytest.raises(HootError):
        count(mock(lambda *_: (401, {"WWW-Authenticate": challenge}, b"")).url)


@pytest.mark.parametrize("status", [400, 500])
def test_a_store_with_no_named_graphs(mock, status):
    server = mock(lambda query, _: "GRAPH" in query and (status, {}, b"triples only"))
    answers = hoot.loads("s.").query("?X : s", endpoint=server.url)
    assert (len(answers), "refuses named graphs" in answers.warnings[-1]) == (7, True)
    with pytest.raises(HootError, match="triples only"):
        count(server.url, graph="urn:g")


def test_virtuoso_gets_a_warning_where_it_can_be_wrong(mock):
    def warnings(query, name):
        def reply(query, _):
            return 200, {"Server": name}, results(query)[2]

        server = mock(reply)
        return hoot.loads("s. feature f.").query(query, endpoint=server.url).warnings[1:]

    link = a.Triple(a.Var("X"), "f", a.Var("Y"))
    doubtful = [
        a.Closure(link, "X", "Y", "?"),
        a.Join(link, a.Values("X", [[None]])),
        a.Join(link, a.Slice(link, 1)),
        a.NotExists(link, a.NotExists(link, link)),
        a.Filter(link, a.Call("<", a.Var("Y"), 3)),
        a.Group(link, [], {"N": a.Aggregate("sum", "Y")}),
    ]
    assert [len(warnings(query, "Virtuoso/07")) for query in doubtful] == [1] * len(doubtful)
    for query in (link, a.Closure(link, "X", "Y"), a.Slice(a.NotExists(link, link), 1)):
        assert warnings(query, "Virtuoso/07") == ()
    assert warnings(doubtful[0], "Other") == ()
