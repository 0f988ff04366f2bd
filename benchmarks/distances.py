"""Distances and similarity in WordNet

Debian's WordNet 3.0, read by HOOT's own reader: 117,659 synsets under their hypernyms and instance
hypernyms. Reading is not timed on either side. HOOT's indexing is timed, except what the first
single call builds. Both sides use one core.

All 13.8 billion undirected distances are produced in blocks, and each row is summed. SciPy's
`breadth_first_order`, which is quicker here than its `shortest_path`, gives the size of each level.
It is timed on 200 sources and extrapolated, and the sums of those rows are compared. The memory
is that of the whole process.

The similarities are times per pair, for random pairs of nouns: a batch of a million as arrays, and
20,000 single calls by name. NLTK scores 2,000 of them, with its synsets already read. Those scores
are compared. Wu-Palmer scores are left out where a pair has several least common subsumers, or
where NLTK takes a subsumer that is not least.
"""

import shutil
import time
import warnings
from collections.abc import Iterator
from copy import copy
from pathlib import Path
from typing import Any, Literal

import numpy as np

from benchmarks.measuring import Failure, Row, Run, agree, call, measure, timed
from benchmarks.setting import Setting

_WORDNET = Path("/usr/share/wordnet")
_MEASURES = {"path": "Path similarity", "wup": "Wu-Palmer"}
_LEXICOGRAPHER_FILES = 45

Measure = Literal["path", "wup"]


def rows(setting: Setting) -> Iterator[Row]:
    if not _WORDNET.exists():
        raise Failure("this needs Debian's packages wordnet-base and wordnet-sense-index")
    folder = str(copy_for_nltk(_WORDNET, setting.cache / "nltk"))
    seconds, sums = call(with_scipy, folder, setting.size(200))
    ours = measure(all_pairs, list(sums), repeats=setting.repeats)
    agree("the sums of rows", ours.answer, sums)
    yield Row("All distances", ours.seconds, seconds, "SciPy", gain=200)
    yield Row("All distances, memory", ours.megabytes, 1000, "1 GB", "MB", gain=1)
    for name, title in _MEASURES.items():
        seconds, pairs, expected = call(with_nltk, folder, name, setting.size(2000))
        for work, function, count, gain in (
            ("in a batch", in_a_batch, 1_000_000, 300),
            ("in single calls", in_single_calls, 20_000, 10),
        ):
            ours = measure(function, name, pairs, setting.size(count), repeats=setting.repeats)
            both = zip(ours.answer, expected, strict=True)
            agree(f"{title} {work}", [(a, b) for a, b in both if b and abs(a - b) > 1e-12], [])
            yield Row(f"{title} {work}", ours.seconds, seconds, "NLTK", gain=gain)


def copy_for_nltk(source: Path, folder: Path) -> Path:
    """Copy WordNet, with a stand-in for the list of lexicographer files that Debian leaves out."""
    shutil.copytree(source, folder, dirs_exist_ok=True)
    lines = (f"{k:02} file{k} 0\n" for k in range(_LEXICOGRAPHER_FILES))
    (folder / "lexnames").write_text("".join(lines))
    return folder


def nltk_wordnet(folder: str) -> Any:
    import nltk  # type: ignore[import-untyped]
    from nltk.corpus.reader.wordnet import WordNetCorpusReader  # type: ignore[import-untyped]

    class Reader(WordNetCorpusReader):  # type: ignore[misc]
        def map_wn(self) -> None:
            """Skip the mapping to another version, which would have to be downloaded."""

    nltk.data.path.append(folder)
    with warnings.catch_warnings(action="ignore"):
        return Reader(folder, None)


def takes_the_least_subsumer(a: Any, b: Any) -> bool:
    """Say whether two of NLTK's synsets have one least common subsumer, and NLTK chooses it."""
    common = set(a.common_hypernyms(b))
    least = common - {above for s in common for above in s.hypernyms() + s.instance_hypernyms()}
    chosen = a.lowest_common_hypernyms(b, simulate_root=a.pos() != "n", use_min_depth=True)
    return len(least) == 1 and least == {a if a in chosen else chosen[0]}


def with_scipy(folder: str, count: int) -> tuple[float, dict[str, int]]:
    from scipy.sparse import csgraph, csr_array  # type: ignore[import-untyped]

    synsets = list(nltk_wordnet(folder).all_synsets())
    top, index = len(synsets), {synset: k for k, synset in enumerate(synsets)}
    links = [
        (k, parent)
        for k, synset in enumerate(synsets)
        for parent in [index[s] for s in synset.hypernyms() + synset.instance_hypernyms()] or [top]
    ]
    graph = csr_array((np.ones(len(links)), np.array(links, np.int32).T), shape=(top + 1, top + 1))
    sources = np.random.default_rng(0).choice(top, count, replace=False)
    graph, places = (graph + graph.T).tocsr(), np.arange(top + 1)

    def total(source: int) -> int:
        order, before = csgraph.breadth_first_order(graph, source)
        position = np.empty(top + 1, np.intp)
        position[order] = places
        # Nodes come in the order of their predecessors, so a level ends where those leave the last.
        parents, ends = position[before[order[1:]]], [1]
        while ends[-1] <= top:
            ends.append(1 + int(parents.searchsorted(ends[-1])))
        return sum(top + 1 - end - int(position[top] >= end) for end in ends)

    start = time.perf_counter()
    sums = list(map(total, sources))
    seconds = (time.perf_counter() - start) * top / count
    return seconds, {synsets[k].name(): found for k, found in zip(sources, sums, strict=True)}


def all_pairs(names: list[str]) -> Run:
    import hoot

    kb = hoot.load(_WORDNET)

    def sums(found: Any) -> dict[str, int]:
        return dict(zip(names, found[kb.distances().indexes(names)].tolist(), strict=True))

    return timed(lambda: np.concatenate(list(map(_row_sums, kb.distances().blocks()))), sums)


def _row_sums(block: Any) -> Any:
    """Sum rows exactly. Adding a few stretches first, in the narrow type, is much quicker."""
    terms = np.iinfo(block.dtype).max // max(1, int(block.max()))
    width = block.shape[1] // terms
    folded = block[:, : terms * width].reshape(len(block), terms, width).sum(1, block.dtype)
    return folded.sum(1, np.uint32) + block[:, terms * width :].sum(1, np.uint32)


def with_nltk(
    folder: str, name: Measure, count: int
) -> tuple[float, list[list[str]], list[float | None]]:
    nouns = list(nltk_wordnet(folder).all_synsets("n"))
    chosen = np.random.default_rng(0).integers(len(nouns), size=(count, 2))
    pairs = [(nouns[a], nouns[b]) for a, b in chosen]
    start = time.perf_counter()
    scores = [getattr(a, f"{name}_similarity")(b) for a, b in pairs]
    seconds = (time.perf_counter() - start) / count
    expected = [
        score if name == "path" or takes_the_least_subsumer(*pair) else None
        for pair, score in zip(pairs, scores, strict=True)
    ]
    return seconds, [[a.name(), b.name()] for a, b in pairs], expected


def in_a_batch(name: Measure, pairs: list[list[str]], count: int) -> Run:
    import hoot

    kb = hoot.load(_WORDNET)
    # A copy keeps its index to itself.
    a, b = _random_nouns(copy(kb).distances(), pairs, count)
    run = timed(lambda: kb.distances().similarities(a, b, name), lambda s: list(s[: len(pairs)]))
    return run._replace(seconds=run.seconds / len(a))


def in_single_calls(name: Measure, pairs: list[list[str]], count: int) -> Run:
    import hoot

    distances = hoot.load(_WORDNET).distances()
    a, b = ([distances.names[k] for k in side] for side in _random_nouns(distances, pairs, count))
    distances.similarity(a[0], b[0], name)
    run = timed(
        lambda: [distances.similarity(x, y, name) for x, y in zip(a, b, strict=True)],
        lambda scores: scores[: len(pairs)],
    )
    return run._replace(seconds=run.seconds / len(a))


def _random_nouns(distances: Any, pairs: list[list[str]], count: int) -> Any:
    """Return the indexes of the given pairs, and then of random ones."""
    nouns = [k for k, name in enumerate(distances.names) if name.split(".")[-2] == "n"]
    found = np.random.default_rng(1).choice(nouns, (2, max(count, len(pairs))))
    found[:, : len(pairs)] = [distances.indexes(side) for side in zip(*pairs, strict=True)]
    return found
