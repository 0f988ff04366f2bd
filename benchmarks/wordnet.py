"""WQuery on WordNet

Debian's WordNet 3.0, with queries of the WQuery paper over all 117,659 synsets: cycles (9),
redundant hypernyms (12), redundant meronyms (13) and synsets with no hypernym (17). HOOT's time
runs from the text of the query to its printed result. NLTK does the same job in a Python loop,
with every synset already read. Each side runs a job once before it is timed.

The first answer is the whole process that prints the hypernyms of *car*: `hoot wquery` on a saved
file, and a script that uses NLTK. Loading is `hoot.load` of the database directory, beside NLTK
opening it and reading all synsets.
"""

import re
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.distances import copy_for_nltk, nltk_wordnet
from benchmarks.measuring import (
    HOOT,
    Failure,
    Row,
    Run,
    agree,
    call,
    digest,
    measure,
    median_time,
    process,
    timed,
)
from benchmarks.setting import Setting

_WORDNET = Path("/usr/share/wordnet")
_QUERIES = {
    "9": "{}$a[$a in $a.hypernym+]",
    "12": "{}$b.hypernym$a[$a in $b.hypernym.hypernym+]<$a, $b>",
    "13": "{}$b.meronym$a[$a in $b.hypernym+.meronym]<$a, $b>",
    "17": "count({}[count(hypernym) = 0])",
}
_FIRST = "last({car}.hypernym.id)"
_FIRST_WITH_NLTK = """
import sys, nltk
from nltk.corpus.reader.wordnet import WordNetCorpusReader
class Reader(WordNetCorpusReader):
    def map_wn(self): pass
nltk.data.path.append(sys.argv[1])
for synset in Reader(sys.argv[1], None).synsets("car"):
    print(*(f"{above.offset():08}" for above in synset.hypernyms()))
"""

Timings = dict[str, tuple[float, str]]


def rows(setting: Setting) -> Iterator[Row]:
    if not _WORDNET.exists():
        raise Failure("this needs Debian's packages wordnet-base and wordnet-sense-index")
    folder = str(copy_for_nltk(_WORDNET, setting.cache / "nltk"))
    saved = str(setting.cache / "wordnet.hootdb")
    process(*HOOT, "build", _WORDNET, "-o", saved)

    ours, peers = call(with_hoot, saved, setting.budget), call(with_nltk, folder, setting.budget)
    for number in _QUERIES:
        (seconds, answer), (peer, expected) = ours[number], peers[number]
        agree(f"query {number}", answer, expected)
        yield Row(f"Query {number}", seconds, peer, "NLTK", gain=10)

    first = process(*HOOT, "wquery", saved, "-e", _FIRST, repeats=setting.repeats**2)
    other = process(sys.executable, "-c", _FIRST_WITH_NLTK, folder, repeats=setting.repeats)
    agree("the first answer", *(set(re.findall(r"\d{8}", run.answer)) for run in (first, other)))
    yield Row("First answer, whole process", first.seconds, other.seconds, "NLTK", gain=5)

    loaded = measure(load_with_hoot, repeats=setting.repeats)
    read = measure(load_with_nltk, folder, repeats=setting.repeats)
    agree("the number of synsets", loaded.answer, read.answer)
    yield Row("Load from source", loaded.seconds, read.seconds, "NLTK", gain=1)
    yield Row("Load from source, memory", loaded.megabytes, read.megabytes, "NLTK", "MB", gain=1)


def with_hoot(saved: str, budget: float) -> Timings:
    import hoot
    from wquery_bridge import Session, Synset

    session = Session(hoot.load(saved))

    def printed(query: str) -> str:
        return session.run(query).text()

    found = {}
    for number, query in _QUERIES.items():
        answer = [[v.id if isinstance(v, Synset) else v for v in row] for row in session.run(query)]
        found[number] = median_time(partial(printed, query), budget), digest(answer)
    return found


def with_nltk(folder: str, budget: float) -> Timings:
    synsets = list(nltk_wordnet(folder).all_synsets())
    found = {}
    for number, job in _JOBS.items():
        answer = [[v if isinstance(v, int) else _id(v) for v in row] for row in job(synsets)]
        found[number] = median_time(partial(job, synsets), budget), digest(answer)
    return found


def _id(synset: Any) -> str:
    return f"SID-{synset.offset():08}-{synset.pos().replace('s', 'a').upper()}"


def _above(synsets: list[Any]) -> set[Any]:
    seen: set[Any] = set()
    while synsets := [h for s in synsets for h in s.hypernyms() if h not in seen]:
        seen.update(synsets)
    return seen


def _meronyms(synset: Any) -> list[Any]:
    return synset.member_meronyms() + synset.part_meronyms() + synset.substance_meronyms()


def _redundant_hypernyms(synsets: list[Any]) -> set[tuple[Any, ...]]:
    direct = ((b, b.hypernyms()) for b in synsets)
    return {(a, b) for b, own in direct for a in _above(own).intersection(own)}


def _redundant_meronyms(synsets: list[Any]) -> set[tuple[Any, ...]]:
    found = set()
    for b in synsets:
        if own := _meronyms(b):
            inherited = {meronym for above in _above([b]) for meronym in _meronyms(above)}
            found |= {(a, b) for a in inherited.intersection(own)}
    return found


_JOBS: dict[str, Callable[[list[Any]], set[tuple[Any, ...]]]] = {
    "9": lambda synsets: {(synset,) for synset in synsets if synset in _above([synset])},
    "12": _redundant_hypernyms,
    "13": _redundant_meronyms,
    "17": lambda synsets: {(sum(not synset.hypernyms() for synset in synsets),)},
}


def load_with_hoot() -> Run:
    import hoot

    return timed(partial(hoot.load, _WORDNET), lambda kb: len(kb.query("?X : synset")))


def load_with_nltk(folder: str) -> Run:
    import nltk.corpus.reader.wordnet  # type: ignore[import-untyped]  # noqa: F401

    return timed(lambda: list(nltk_wordnet(folder).all_synsets()), len)
