"""The 14 queries on LUBM(10)

Every row is read into a Python tuple of strings, no answer is kept, and the rows are compared.
pyoxigraph runs SPARQL on the closure that `reasonable` found, held in memory. Its patterns are in
an order that suits it, and without `DISTINCT`, which none of the queries needs. The totals are for
queries given as text, which both sides parse and plan each time. The first time, HOOT also finishes
its indexes and makes the Python value of each cell, which it keeps for later answers.

A point query starts from a named object and has under 100 rows; HOOT's is prepared, while
pyoxigraph has no way to prepare one.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial

from benchmarks import lubm
from benchmarks.measuring import Row, agree, call, digest, median_time, timed
from benchmarks.setting import Setting

_POINT_QUERIES = (1, 3, 4, 7, 10, 12, 13)

# The answer, the usual time, and the time of the first run.
Timing = tuple[str, float, float]


def rows(setting: Setting) -> Iterator[Row]:
    paths, closure = lubm.files(setting), lubm.closure_path(setting)
    if not closure.exists():
        call(lubm.materialise, paths, str(closure))
    as_text, prepared = call(ask_hoot, paths, lubm.queries(setting, "hoot"), setting.budget)
    sparql = [query.replace(" DISTINCT ", " ") for query in lubm.queries(setting, "sparql")]
    peer = call(ask_store, str(closure), sparql, setting.budget)
    for ours in (as_text, prepared):
        agree("the 14 queries", [timing[0] for timing in ours], [timing[0] for timing in peer])
    again = [sum(seconds for _, seconds, _ in timings) for timings in (as_text, peer)]
    first = [sum(seconds for _, _, seconds in timings) for timings in (as_text, peer)]
    yield Row("All 14, as text", again[0], again[1], "pyoxigraph", gain=10)
    yield Row("All 14, the first time", first[0], first[1], "pyoxigraph")
    for number, (timing, (_, theirs, _)) in enumerate(zip(prepared, peer, strict=True), 1):
        answer, seconds, _ = timing
        work = f"Query {number} prepared, {int(answer.split()[0]):,} rows"
        yield Row(work, seconds, theirs, "pyoxigraph", loss=5 if number in _POINT_QUERIES else None)


def ask_hoot(paths: list[str], asked: list[str], budget: float) -> list[list[Timing]]:
    import hoot

    kb = hoot.load(*paths)
    return [
        [_timing(partial(kb.query, query), budget) for query in asked],
        [_timing(kb.prepare(query), budget) for query in asked],
    ]


def ask_store(path: str, asked: list[str], budget: float) -> list[Timing]:
    store = lubm.store_of([path])
    return [_timing(partial(lubm.rows_of, store, query), budget) for query in asked]


def _timing(ask: Callable[[], Iterable[Iterable[object]]], budget: float) -> Timing:
    first = timed(lambda: list(ask()), digest)
    return first.answer, median_time(lambda: list(ask()), budget), first.seconds
