"""Queries that cost too much, and the life of the server."""

import os
import signal
import subprocess
import sys

import pytest

from tests.apps.serve.servers import (
    ACADEMIC,
    COMMAND,
    CROSS,
    RUNAWAY,
    eventually,
    received,
    serving,
)

ONE = "SELECT (1 AS ?n) {}"


@pytest.fixture(scope="module")
def server():
    with serving(
        ACADEMIC, "--max-request", 0.5, "--max-result", 0.01, "--max-memory", 40
    ) as server:
        yield server


def exists(pid):
    try:
        os.kill(pid, 0)
    except ProcessLookupError:
        return False
    return True


@pytest.mark.parametrize("query", [RUNAWAY, f"ASK {{ FILTER REGEX('{'a' * 60}!', '^(a+)+$') }}"])
def test_a_runaway_is_killed_in_time(query):
    with serving(ACADEMIC, "--timeout", 1) as server:
        assert server.ask(ONE).values() == ["1"]
        (worker,) = server.workers()
        response = server.ask(query)
        assert (response.status, response.text) == (
            504,
            "the query was stopped after 1 s (--timeout)\n",
        )
        assert not exists(worker)
        assert server.ask(ONE).values() == ["1"]


def test_a_runaway_holds_up_nobody_and_ends_with_its_client():
    with serving(ACADEMIC, "--timeout", 600) as server:
        client = server.start(RUNAWAY)
        (worker,) = eventually(server.workers)
        assert server.ask(ONE).values() == ["1"]
        assert exists(worker)
        client.close()
        eventually(lambda: not exists(worker))


def test_a_full_queue_is_told_to_come_back():
    with serving(ACADEMIC, "--timeout", 0.5, "--workers", 1) as server:
        clients = [server.start(RUNAWAY) for _ in range(6)]
        assert {received(client).status for client in clients} == {503, 504}


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux limits memory")
@pytest.mark.parametrize(
    ("path", "query"),
    [
        ("/sparql", f"SELECT * {{ {CROSS} }} ORDER BY ?s0"),
        ("/hoot", ", ".join(f"?X{n} : person" for n in range(9))),
    ],
)
def test_memory(server, path, query):
    response = server.ask(query, path)
    assert (response.status, "--max-memory" in response.text) == (507, True)
    assert server.ask(ONE).values() == ["1"]


@pytest.mark.parametrize(
    ("path", "query"),
    [
        ("/sparql", f"SELECT * {{ {CROSS} }}"),
        ("/sparql", f"CONSTRUCT {{ [] ?p0 ?o5 }} {{ {CROSS} }}"),
        ("/hoot", "?X : person, ?Y : person, ?Z : person"),
    ],
)
def test_a_large_result_is_refused_and_not_cut(server, path, query):
    response = server.ask(query, path)
    assert (response.status, "--max-result" in response.text) == (507, True)


def test_deep_nesting(server):
    query = "ASK " + "{" * 200_000 + "}" * 200_000
    response = server.request(
        "POST", "/sparql", query, {"Content-Type": "application/sparql-query"}
    )
    assert (response.status, "nested too deeply" in response.text) == (400, True)
    assert server.ask(ONE).values() == ["1"]


def test_large_requests(server):
    assert server.ask(ONE + " " * 3_000_000).status == 413
    assert received(server.start(ONE + " " * 530_000)).status == 414
    assert received(server.start(ONE + " " * 100_000)).values() == ["1"]


def test_an_idle_worker_that_died_is_replaced(server):
    server.ask(ONE)
    for worker in server.workers():
        os.kill(worker, signal.SIGKILL)
    eventually(lambda: server.ask(ONE).status == 200)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_stopping_leaves_no_child(number):
    with serving(ACADEMIC) as server:
        client = server.start(RUNAWAY)
        eventually(server.workers)
        server.ask(ONE)
        workers = server.workers()
        assert len(workers) == 2
        server.process.send_signal(number)
        assert received(client).status == 503
        assert server.process.wait(30) == 0
        assert server.process.stderr.read() == ""
        assert not any(map(exists, workers))


def test_a_stalled_client_does_not_keep_the_server_up():
    with serving(ACADEMIC, "--timeout", 600) as server:
        client = server.send("POST", "/sparql", "AS", {"Content-Length": "50"})
        server.ask(ONE)
        server.process.terminate()
        assert (server.process.wait(30), server.process.stderr.read()) == (0, "")
        client.close()


def test_a_port_that_is_taken(server):
    command = [*COMMAND, ACADEMIC, "--port", str(server.port)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert done.returncode == 2
    assert done.stderr.startswith(f"error: port {server.port} of 127.0.0.1 is taken")
