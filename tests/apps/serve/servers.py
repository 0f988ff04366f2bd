"""A real `hoot serve` process on loopback, and a plain client for it."""

import csv
import json
import subprocess
import sys
import time
from contextlib import contextmanager
from http.client import HTTPConnection
from typing import NamedTuple
from urllib.parse import urlencode, urlsplit

from tests import needs

ACADEMIC = needs.ROOT / "ontologies" / "academic.hoot"
COMMAND = [sys.executable, "-m", "hoot", "serve"]
CROSS = " ".join(f"?s{n} ?p{n} ?o{n} ." for n in range(6))
RUNAWAY = f"SELECT (COUNT(*) AS ?n) {{ {CROSS} }}"


class Response(NamedTuple):
    status: int
    headers: object
    text: str

    def values(self):
        assert self.status == 200, self.text
        rows = json.loads(self.text)["results"]["bindings"]
        return sorted(cell["value"] for row in rows for cell in row.values())


class Server:
    def __init__(self, process):
        self.process = process
        line = process.stdout.readline()
        assert line.startswith("Serving"), process.stderr.read()
        self.url = line.split()[-1]
        self.port = urlsplit(self.url).port

    def send(self, method, path, body=None, headers=None):
        """Send a request, and return the connection without waiting."""
        connection = HTTPConnection("127.0.0.1", self.port, timeout=60)
        connection.request(method, path, body, headers or {})
        return connection

    def request(self, *arguments, **options):
        return received(self.send(*arguments, **options))

    def start(self, query):
        return self.send("GET", "/sparql?" + urlencode({"query": query}))

    def ask(self, query, path="/sparql", accept="*/*", **fields):
        headers = {"Content-Type": "application/x-www-form-urlencoded", "Accept": accept}
        return self.request("POST", path, urlencode({"query": query, **fields}), headers)

    def workers(self):
        command = [needs.program("pgrep"), "-P", str(self.process.pid)]
        return set(map(int, subprocess.run(command, capture_output=True).stdout.split()))


def received(connection):
    response = connection.getresponse()
    text = response.read().decode()
    connection.close()
    return Response(response.status, response.headers, text)


def eventually(condition):
    deadline = time.monotonic() + 30
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value


@contextmanager
def serving(*arguments):
    command = [*COMMAND, *map(str, arguments), "--port", "0"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as run:
        try:
            yield Server(run)
        finally:
            run.terminate()
        assert "Traceback" not in run.stderr.read()


def lubm():
    """Return the files of LUBM(1), and its queries."""
    with needs.data("lubm/queries.tsv").open() as file:
        queries = list(csv.DictReader(file, delimiter="\t"))
    assert len(queries) == 14
    return [needs.data("lubm/univ-bench.owl"), needs.data("lubm/lubm1")], queries
