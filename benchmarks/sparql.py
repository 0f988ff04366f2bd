"""Normalised and unnormalised SPARQL on one server

LUBM(1), and then 20,000 people under the closed-world TBox of the group `gains`, are pushed to
`oxigraph serve` on loopback, with its data in memory. Each query is written twice, as HOOT sends
it and with its terms just as they were given, and each text is timed from the request to the
parsed rows. Both must give the rows that the index gives. For an inconsistent query HOOT sends
nothing, and its time is that of finding so. Writing the other queries is not timed. A query that
normalising leaves as it is has no row, as is the case for most of LUBM's.
"""

import tempfile
from collections.abc import Iterator
from contextlib import closing
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from benchmarks import gains, lubm
from benchmarks.measuring import Failure, Row, agree, digest, median_time
from benchmarks.setting import Setting

if TYPE_CHECKING:
    from hoot import KnowledgeBase
    from hoot.remote.client import Client
    from hoot.sparql.select import Translation

_MORE = {
    "LUBM, overstated": (
        "?X : Person(advisor -> ?Y : Employee), ?X : Student, ?X : GraduateStudent,"
        " ?Y : Faculty, ?Y : FullProfessor"
    ),
    "LUBM, inconsistent": "?X : Student(takesCourse -> ?Y), ?X : @ \\ Person",
}


def rows(setting: Setting) -> Iterator[Row]:
    asked = {f"LUBM, query {n}": text for n, text in enumerate(lubm.queries(setting, "hoot"), 1)}
    yield from _compare(setting, lubm.files(setting, 1), {**asked, **_MORE})
    asked = {f"{title}: `{text}`": text for part, title, text in gains.CASES if part != "index"}
    yield from _compare(setting, gains.people_files(setting, 20_000), asked)


def _compare(setting: Setting, paths: list[str], asked: dict[str, str]) -> Iterator[Row]:
    import hoot
    from hoot.remote.client import Client

    servers = import_module("tests.servers")
    if not servers.program("oxigraph"):
        raise Failure("the program oxigraph is not installed")
    kb = hoot.load(*paths)
    with tempfile.TemporaryDirectory() as folder, servers.oxigraph(Path(folder)) as url:
        graph = kb.push(url).graph
        with closing(Client(hoot.Endpoint(url))) as client:
            for work, text in asked.items():
                ours, plain = (
                    _time(kb, client, graph, text, normalises, setting.budget)
                    for normalises in (True, False)
                )
                if ours[0] != plain[0]:
                    yield Row(work, ours[1], plain[1], "unnormalised")


def _time(
    kb: "KnowledgeBase", client: "Client", graph: str, text: str, normalises: bool, budget: float
) -> tuple[list[str], float]:
    """Return the lines of the SPARQL, in order, and its time."""
    from hoot.kb.plans import translation
    from hoot.query.solutions import cell_of
    from hoot.remote.store_layout import Numbered, records_of

    client.dataset = {"default-graph-uri": graph, "named-graph-uri": records_of(graph)}
    strategy = Numbered(kb._snapshot.context, records_of(graph), same_numbers=True, unions={})
    strategy.normalises = normalises

    def write() -> "Translation":
        return translation(text, kb._snapshot, False, strategy)

    written = write()
    run = partial(client.some, written.text, written.variables)
    found = ([cell_of(key or "") for key in row] for row in run())
    agree(text, digest(found), digest(kb.query(text)))
    seconds = median_time(write if normalises and written.reason else run, budget)
    return sorted(written.text.splitlines()), seconds
