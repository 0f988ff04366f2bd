"""A table of a million rows

The time inside each process to load a TBox and a million people, each with a name, an age and a
boss. The peer is HOOT itself, reading the same four million statements as N-Triples. The answers
to a query on all the columns are compared.
"""

from collections.abc import Iterator

import hoot
from benchmarks.measuring import Row, Run, agree, digest, measure, timed
from benchmarks.setting import Setting

_TBOX = "person(name -> string, age -> integer, boss -> person).\n"
_QUERY = "?X : person(age -> 42, name -> ?N, boss -> @(age -> ?A))"


def rows(setting: Setting) -> Iterator[Row]:
    size = setting.size(1_000_000)
    tbox = setting.generated("table.hoot", lambda: [_TBOX])
    table = setting.generated(f"people-{size}.csv", lambda: _csv(size))
    triples = setting.generated(f"people-{size}.nt", lambda: _ntriples(size))
    peer = measure(load, tbox, triples, repeats=setting.repeats)
    for work, function in (("CSV", load), ("A pandas frame", load_frame)):
        ours = measure(function, tbox, table, repeats=setting.repeats)
        agree(work, ours.answer, peer.answer)
        yield Row(work, ours.seconds, peer.seconds, "HOOT on N-Triples", gain=1)


def load(tbox: str, data: str) -> Run:
    source = hoot.Table(data, "person") if data.endswith(".csv") else data
    return timed(lambda: hoot.load(tbox, source), lambda kb: digest(kb.query(_QUERY)))


def load_frame(tbox: str, data: str) -> Run:
    from importlib import import_module

    table = hoot.Table(import_module("pandas").read_csv(data), "person")
    return timed(lambda: hoot.load(tbox, table), lambda kb: digest(kb.query(_QUERY)))


def _people(size: int) -> Iterator[tuple[str, str, int, str]]:
    return ((f"p{n}", f"Person {n}", 30 + n * 7 % 15, f"p{n // 10}") for n in range(size))


def _csv(size: int) -> Iterator[str]:
    yield "id,name,age,boss\n"
    yield from (f"{id},{name},{age},{boss}\n" for id, name, age, boss in _people(size))


def _ntriples(size: int) -> Iterator[str]:
    typed = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <urn:hoot:sort#person>"
    for id, name, age, boss in _people(size):
        subject, feature = f"<urn:hoot:object#{id}>", "<urn:hoot:feature#"
        yield f"{subject} {typed} .\n"
        yield f'{subject} {feature}name> "{name}" .\n'
        yield f'{subject} {feature}age> "{age}"^^<http://www.w3.org/2001/XMLSchema#integer> .\n'
        yield f"{subject} {feature}boss> <urn:hoot:object#{boss}> .\n"
