"""SPARQL on the index, on LUBM(10)

pyoxigraph and `oxigraph serve` hold in memory the closure that `reasonable` found. Every row is
read into Python, and the rows are compared first. HOOT keeps the plans of texts that it has seen,
so each run here has a new comment in its text, and is parsed and planned like Oxigraph's.
`hoot serve` opens a saved file, and is timed until it has answered a first query. Its memory is
then that of all its processes, with shared pages counted once. The point queries go over one kept
connection, as JSON, and are timed both as new texts and when they are asked again.
"""

import json
import re
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from functools import partial
from http.client import HTTPConnection
from importlib import import_module
from itertools import count
from pathlib import Path
from urllib.parse import urlencode, urlsplit

from benchmarks import lubm
from benchmarks.measuring import (
    HOOT,
    ROOT,
    Failure,
    Row,
    agree,
    call,
    digest,
    median_time,
    process,
    timed,
)
from benchmarks.setting import Setting

_POINT_QUERIES = (1, 3, 4, 7, 10, 12, 13)
_MIXED = {
    "Filter": 'SELECT ?x ?e { ?x a ub:Student ; ub:emailAddress ?e FILTER REGEX(?e, "t1[0-9]@") }',
    "Negation": "SELECT ?x { ?x a ub:Student FILTER NOT EXISTS { ?x ub:advisor ?a } }",
    "Optional": """SELECT ?x ?c
        { ?x a ub:GraduateStudent OPTIONAL { ?x ub:teachingAssistantOf ?c } }""",
    "Group": "SELECT ?c (COUNT(?x) AS ?n) { ?x ub:takesCourse ?c } GROUP BY ?c",
    "Subquery": """SELECT ?p ?name ?n { ?p ub:name ?name
        { SELECT ?p (COUNT(*) AS ?n) { ?b ub:publicationAuthor ?p } GROUP BY ?p }
        FILTER (?n > 15) }""",
    "Order": "SELECT ?x ?n { ?x a ub:Student ; ub:name ?n } ORDER BY DESC(?n) ?x LIMIT 100",
    "Path": "SELECT ?x ?u { ?x ub:advisor/ub:worksFor/ub:subOrganizationOf+ ?u }",
    "Closure": """SELECT ?x
        { ?x (ub:advisor|ub:worksFor|ub:subOrganizationOf)* <http://www.University0.edu> }""",
}

Timing = tuple[str, float]
Ask = Callable[[str], Iterable[Iterable[object]]]
_runs = count()


def rows(setting: Setting) -> Iterator[Row]:
    paths, closure = lubm.files(setting), lubm.closure_path(setting)
    if not closure.exists():
        call(lubm.materialise, paths, str(closure))
    standard = lubm.queries(setting, "sparql")
    mixed = [f"PREFIX ub: <{lubm.UB}> {query}" for query in _MIXED.values()]
    asked = [lubm.queries(setting, "hoot"), standard, mixed]
    own, ours, ours_mixed = call(ask_hoot, paths, asked, setting.budget)
    peer, seconds, megabytes = call(ask_store, str(closure), mixed, setting.budget)
    agree("the 14 queries", [answer for answer, _ in ours], [answer for answer, _ in own])
    agree("the mixed queries", [answer for answer, _ in ours_mixed], [answer for answer, _ in peer])
    yield Row("All 14 queries", _total(ours), _total(own), "as psi-terms", loss=1.5)
    yield Row(
        f"The next {len(mixed)} in all", _total(ours_mixed), _total(peer), "pyoxigraph", gain=3
    )
    for name, (answer, mine), (_, theirs) in zip(_MIXED, ours_mixed, peer, strict=True):
        yield Row(f"{name}, {int(answer.split()[0]):,} rows", mine, theirs, "pyoxigraph")

    points = [standard[number - 1] for number in _POINT_QUERIES]
    with tempfile.TemporaryDirectory() as folder:
        process(*HOOT, "build", *paths, "-o", saved := Path(folder, "lubm.hootdb"))
        ready, memory, served = _hoot_serve(saved, points, setting.budget)
        peer = _oxigraph_serve(Path(folder), closure, points, setting.budget)
    agree("the point queries", [answer for answer, _ in served], [answer for answer, _ in peer])
    yield Row("Start serving", ready, seconds, "pyoxigraph, loading")
    yield Row("Start serving", memory, megabytes, "pyoxigraph, loading", "MB", gain=3)
    new = len(points)
    for number, (_, mine), (_, theirs) in zip(
        _POINT_QUERIES, served[new:], peer[new:], strict=True
    ):
        yield Row(f"Query {number} over HTTP, asked again", mine, theirs, "oxigraph serve", loss=3)
    pairs = zip(_POINT_QUERIES, served, peer, strict=False)
    number, (_, mine), (_, theirs) = max(pairs, key=lambda each: each[1][1] / each[2][1])
    work = f"Query {number} over HTTP as a new text, the worst of the {new}"
    yield Row(work, mine, theirs, "oxigraph serve", loss=3)


def ask_hoot(paths: list[str], asked: list[list[str]], budget: float) -> list[list[Timing]]:
    import hoot

    kb = hoot.load(*paths)
    return [[_timing(kb.query, query, budget) for query in queries] for queries in asked]


def ask_store(path: str, asked: list[str], budget: float) -> tuple[list[Timing], float, float]:
    """Time some queries. Also return the seconds and the megabytes that loading took."""
    stores = []
    load = timed(lambda: stores.append(lubm.store_of([path])), bool)
    return [_timing(partial(lubm.rows_of, stores[0]), q, budget) for q in asked], *load[:2]


def _hoot_serve(saved: Path, asked: list[str], budget: float) -> tuple[float, float, list[Timing]]:
    start = time.perf_counter()
    command = [*HOOT, "serve", str(saved), "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=ROOT) as server:
        try:
            assert server.stdout
            if not (line := server.stdout.readline()):
                raise Failure("hoot serve did not start")
            with closing(_connection(line.split()[-1])) as connection:
                ask = partial(_over_http, connection, "/sparql")
                ask(asked[0])
                ready, memory = time.perf_counter() - start, _megabytes(server.pid)
                return ready, memory, _new_and_again(ask, asked, budget)
        finally:
            server.terminate()


def _oxigraph_serve(folder: Path, closure: Path, asked: list[str], budget: float) -> list[Timing]:
    servers = import_module("tests.servers")
    if not servers.program("oxigraph"):
        raise Failure("the program oxigraph is not installed")
    with servers.oxigraph(folder) as url, closing(_connection(url)) as connection:
        headers = {"Content-Type": "application/n-triples"}
        connection.request("POST", "/store?default&no_transaction", closure.read_bytes(), headers)
        connection.getresponse().read()
        return _new_and_again(partial(_over_http, connection, "/query"), asked, budget)


def _connection(url: str) -> HTTPConnection:
    return HTTPConnection(urlsplit(url).netloc, timeout=600)


def _over_http(connection: HTTPConnection, path: str, query: str) -> list[list[str]]:
    headers = {"Accept": "application/sparql-results+json"}
    connection.request("GET", f"{path}?{urlencode({'query': query})}", headers=headers)
    result = json.load(connection.getresponse())
    names = result["head"]["vars"]
    return [[row[name]["value"] for name in names] for row in result["results"]["bindings"]]


def _megabytes(pid: int) -> float:
    """Return the proportional set size of a process and its children, which only Linux tells."""
    try:
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
        sizes = (Path(f"/proc/{each}/smaps_rollup").read_text() for each in (pid, *children))
        return sum(int(re.findall(r"Pss: +(\d+)", text)[0]) for text in sizes) * 1024 / 1e6
    except OSError as error:
        raise Failure(f"cannot read the server's memory: {error}") from None


def _timing(ask: Ask, query: str, budget: float) -> Timing:
    sign = "#" if query.startswith("PREFIX") else "%"
    return digest(ask(query)), median_time(
        lambda: list(ask(f"{query} {sign} {next(_runs)}")), budget
    )


def _new_and_again(ask: Ask, asked: list[str], budget: float) -> list[Timing]:
    again = [(digest(ask(query)), median_time(partial(ask, query), budget)) for query in asked]
    return [*(_timing(ask, query, budget) for query in asked), *again]


def _total(timings: Iterable[Timing]) -> float:
    return sum(seconds for _, seconds in timings)
