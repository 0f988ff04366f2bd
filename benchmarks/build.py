"""Building LUBM(10)

The time inside each process, from plain N-Triples to a result in memory. HOOT infers and indexes
everything. pyoxigraph's `bulk_load` into a store in memory infers nothing, and its bare parse
only hands each triple to Python. `reasonable` computes the OWL RL closure and returns it as rdflib
terms. HOOT's answers to the 14 queries are compared with those on that closure, and its answer to
query 14, which needs no inference, with the store's.
"""

from collections import deque
from collections.abc import Iterator

from benchmarks import lubm
from benchmarks.measuring import Row, Run, agree, digest, measure, timed
from benchmarks.setting import Setting


def rows(setting: Setting) -> Iterator[Row]:
    paths, sparql = lubm.files(setting), lubm.queries(setting, "sparql")
    closure = str(lubm.closure_path(setting))
    ours = measure(lubm.load, paths, lubm.queries(setting, "hoot"), repeats=setting.repeats)
    store = measure(fill_store, paths, sparql[-1:], repeats=setting.repeats)
    floor = measure(parse, paths, repeats=setting.repeats)
    reasoner = measure(lubm.materialise, paths, closure)
    agree("query 14", ours.answer[-1:], store.answer)
    agree("the 14 queries", ours.answer, measure(fill_store, [closure], sparql).answer)
    yield Row("Build", ours.seconds, store.seconds, "pyoxigraph's load", gain=1)
    yield Row("Build", ours.seconds, reasoner.seconds, "reasonable", gain=10)
    yield Row("Build", ours.seconds, floor.seconds, "pyoxigraph's bare parse")
    yield Row("Memory", ours.megabytes, 500, "the limit", "MB", gain=1)
    yield Row("Memory", ours.megabytes, store.megabytes, "pyoxigraph's load", "MB")
    yield Row("Memory", ours.megabytes, reasoner.megabytes, "reasonable", "MB")


def fill_store(paths: list[str], asked: list[str]) -> Run:
    return timed(
        lambda: lubm.store_of(paths),
        lambda store: [digest(lubm.rows_of(store, query)) for query in asked],
    )


def parse(paths: list[str]) -> Run:
    import pyoxigraph

    return timed(lambda: [deque(pyoxigraph.parse(path=path), 0) for path in paths], len)
