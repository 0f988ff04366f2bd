"""WQuery on WordNet

Debian's WordNet 3.0, with queries of the WQuery paper over all 117,659 synsets: cycles (9),
redundant hypernyms (12), redundant meronyms (13) and synsets with no hypernym (17). HOOT's time
runs from the text of the query to its printed result. NLTK does the same job in a Python loop,
with every synset already read: it visits each synset once to find cycles, and passes over those
with one hypernym (12) or no meronym (13). Each side runs a job once before it is timed, so HOOT
has its indexes, among them the closure of `hypernym`.

The far-end filter is `{}.hypernym.hypernym[animal in words]`, which is quickest from its end. It
is compared with the same paths written from that end, in WQuery and through NLTK's `hyponyms`.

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
_FAR_END = {
    "far": "{}$a.hypernym$b.hypernym$c[animal in words]<$a, $b, $c>",
    "near": "{animal}$c.^hypernym$b.^hypernym$a<$a, $b, $c>",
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
    (seconds, answer), near, nltk = ours["far"], ours["near"], peers["near"]
    agree("the far-end filter", answer, near[1])
    agree("the far-end filter", answer, nltk[1])
    yield Row("Far-end filter", seconds, near[0], "WQuery from that end", loss=2)
    yield Row("Far-end filter", seconds, nltk[0], "NLTK from that end")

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
    for number, query in (_QUERIES | _FAR_END).items():
        answer = [[v.id if isinstance(v, Synset) else v for v in row] for row in session.run(query)]
        found[number] = median_time(partial(printed, query), budget), digest(answer)
    return found


def with_nltk(folder: str, budget: float) -> Timings:
    wordnet = nltk_wordnet(folder)
    synsets = list(wordnet.all_synsets())

    def two_below(_: list[Any]) -> set[tuple[Any, ...]]:
        tops = (c for c in wordnet.synsets("animal") if "animal" in c.lemma_names())
        return {(a, b, c) for c in tops for b in c.hyponyms() for a in b.hyponyms()}

    found = {}
    for number, job in (_JOBS | {"near": two_below}).items():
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


def _on_cycles(synsets: list[Any]) -> set[tuple[Any, ...]]:
    """Walk up only from the synsets that are not known to lead to roots alone."""
    known: dict[Any, bool] = {}

    def is_grounded(synset: Any) -> bool:
        if synset not in known:
            known[synset] = False
            known[synset] = all(map(is_grounded, synset.hypernyms()))
        return known[synset]

    return {(s,) for s in synsets if not is_grounded(s) and s in _above([s])}


def _redundant_hypernyms(synsets: list[Any]) -> set[tuple[Any, ...]]:
    direct = ((b, own) for b in synsets if len(own := b.hypernyms()) > 1)
    return {(a, b) for b, own in direct for a in _above(own).intersection(own)}


def _redundant_meronyms(synsets: list[Any]) -> set[tuple[Any, ...]]:
    found = set()
    for b in synsets:
        if own := _meronyms(b):
            inherited = {meronym for above in _above([b]) for meronym in _meronyms(above)}
            found |= {(a, b) for a in inherited.intersection(own)}
    return found


_JOBS: dict[str, Callable[[list[Any]], set[tuple[Any, ...]]]] = {
    "9": _on_cycles,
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
