"""Ten times the size

The work of the groups `dirty`, `formats` and `queries`, each run once at two sizes. Time and memory
may grow at most 12 times. The larger size is ten times the one in that group, unless that
would take ten seconds or more. A tenth of LUBM(10) is the first tenth of its triples.
"""

import re
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from benchmarks import dirty, formats, lubm
from benchmarks.measuring import Row, Run, agree, digest, measure, tenfold, timed
from benchmarks.setting import Setting


def rows(setting: Setting) -> Iterator[Row]:
    yield from _dirty(setting)
    yield from _lubm(setting)


def _dirty(setting: Setting) -> Iterator[Row]:
    file = partial(dirty.file, setting)

    def checking(lines: dirty.Lines, form: str = "text") -> Callable[[int], Run]:
        return lambda size: dirty.checked(setting, lines, size, form)

    def adding(size: int) -> Run:
        run = measure(dirty.add, file(dirty.clashes, size))
        agree("the instances after the addition", run.answer, size + 1)
        return run

    def defining(size: int) -> Run:
        run = measure(dirty.instances, path := file(dirty.defined, size), size)
        links = re.findall(r":(x\d+) a :Item; :p :k(\d+), :k(\d+)", Path(path).read_text())
        members = {(dirty.BASE + x, f"{dirty.BASE}D{k}") for x, *ends in links for k in ends}
        agree("the instances of the defined classes", run.answer, digest(members))
        return run

    for title, full, work in (
        ("Check {:,} clashes", 100_000, checking(dirty.clashes)),
        ("Check {:,} clashes, as JSON", 100_000, checking(dirty.clashes, "json")),
        ("Check a ring of {:,} links", 5000, checking(dirty.ring)),
        ("Check {:,} holders of a clashing value", 200_000, checking(dirty.holders)),
        ("Add an object beside {:,} clashes", 100_000, adding),
        ("{:,} defined classes", 4000, defining),
        ("{:,} properties", 20_000, checking(dirty.properties)),
        ("{:,} dates with times", 100_000, checking(dirty.dates)),
        ("{:,} decimals", 100_000, checking(dirty.decimals)),
    ):
        size = setting.size(full)
        yield from tenfold(title.format(size), work(size // 10), work(size), loss=12)


def _lubm(setting: Setting) -> Iterator[Row]:
    (ontology, whole), asked = lubm.files(setting), lubm.queries(setting, "hoot")

    def first_tenth() -> list[str]:
        lines = Path(whole).read_text("utf-8").splitlines(keepends=True)
        return lines[: len(lines) // 10]

    sizes = setting.generated(f"{Path(whole).stem}tenth.nt", first_tenth), whole
    answers = [measure(ask, [ontology, data], asked) for data in sizes]
    if not setting.tiny:
        counts = [answer.split()[0] for answer in answers[1].answer]
        agree("the 14 queries", counts, lubm.queries(setting, "rows10"))
    for name, (suffix, _) in formats.FORMATS.items():
        paths = [formats.file(setting, data, suffix) for data in sizes]
        small, large = (measure(lubm.load, [ontology, path], asked) for path in paths)
        agree(name, [small.answer, large.answer], [run.answer for run in answers])
        yield from tenfold(f"LUBM(10) as {name}", small, large, loss=12)
    yield from tenfold("Its 14 queries, the first time", answers[0], answers[1], loss=12)


def ask(paths: list[str], asked: list[str]) -> Run:
    from hoot import load

    kb = load(*paths)

    def read(query: str) -> list[tuple[object, ...]]:
        return list(kb.query(query))

    runs = [timed(partial(read, query), digest) for query in asked]
    return Run(sum(run.seconds for run in runs), runs[-1].megabytes, [run.answer for run in runs])
