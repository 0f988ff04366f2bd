"""Reading and classifying a taxonomy

Whole processes: `hoot sorts FILE -e SORT --below` on HOOT text and on N-Triples, and
`Konclude classification -w 2` on OWL functional syntax, which also writes out its hierarchy.
The direct links of the two hierarchies are compared, and so are the sorts that HOOT prints.
WordNet's links are the hypernyms and instance hypernyms of version 3.0. The million sorts are a
random tree in which 2% have a second parent.
"""

import random
import re
import shutil
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measuring import HOOT, Failure, Row, agree, call, digest, process
from benchmarks.setting import Setting

Links = list[tuple[str, str]]

_WORDNET = Path("/usr/share/wordnet")
_BASE = "http://example.org/"
_IS_A = "http://www.w3.org/2000/01/rdf-schema#subClassOf"


def rows(setting: Setting) -> Iterator[Row]:
    if not shutil.which("Konclude") or not _WORDNET.exists():
        raise Failure("this needs Debian's packages konclude and wordnet-base")
    if not setting.tiny:
        yield from _compare(setting, "WordNet", _wordnet(), "n00015388", 3)
    count = setting.size(1_000_000)
    yield from _compare(setting, f"{count:,} sorts", _tree(count), f"s{count // 1000}", 10)


def _compare(setting: Setting, title: str, links: Links, sort: str, gain: int) -> Iterator[Row]:
    stem = f"links{len(links)}"
    paths = {
        "HOOT text": setting.generated(f"{stem}.hoot", lambda: _hoot(links)),
        "N-Triples": setting.generated(f"{stem}.nt", lambda: _ntriples(links)),
    }
    functional = setting.generated(f"{stem}.ofn", lambda: _functional(links))
    result = setting.cache / "hierarchy.xml"
    command = ("Konclude", "classification", "-w", 2, "-i", functional, "-o", result)
    peer = process(*command, repeats=setting.repeats if len(links) < 200_000 else 1)
    pair = rf'<SubClassOf>\s*<Class IRI="{_BASE}(\w+)"/>\s*<Class IRI="{_BASE}(\w+)"/>'
    direct = re.findall(pair, result.read_text())
    result.unlink()
    for name, path in paths.items():
        work = f"{title} from {name}"
        ours = process(*HOOT, "sorts", path, "-e", sort, "--below", repeats=setting.repeats)
        agree(work, call(direct_links, path), digest(direct))
        printed = re.findall(r"(\w+)>?$", ours.answer, re.MULTILINE)
        agree(work, sorted(printed), _below(direct, sort))
        yield Row(work, ours.seconds, peer.seconds, "Konclude", gain=gain)
        yield Row(f"{work}, memory", ours.megabytes, peer.megabytes, "Konclude", "MB", gain=3)


def direct_links(path: str) -> str:
    import hoot

    taxonomy = hoot.load(path)._snapshot.tbox.taxonomy
    hierarchy = taxonomy.hierarchy
    names = [taxonomy.name(k).removeprefix(_BASE) for k in range(hierarchy.size)]
    implied = set(zip(*(column.tolist() for column in hierarchy.redundant()), strict=True))
    links = ((k, parent) for k in range(hierarchy.size) for parent in hierarchy.parents(k))
    return digest((names[k], names[p]) for k, p in links if p and (k, p) not in implied)


def _below(links: Links, sort: str) -> list[str]:
    children = defaultdict(list)
    for sub, sup in links:
        children[sup].append(sub)
    queue = [sort]
    for name in queue:
        queue += children.pop(name, ())
    return sorted(set(queue[1:]))


def _wordnet() -> Links:
    return [
        (letter + line[:8], letter + parent)
        for letter, part in (("n", "noun"), ("v", "verb"))
        for line in (_WORDNET / f"data.{part}").read_text("latin-1").splitlines()
        for parent in re.findall(r" @i? (\d{8}) ", line.partition("|")[0])
    ]


def _tree(count: int) -> Links:
    chance = random.Random(0)
    return [
        (f"s{k}", f"s{parent}")
        for k in range(1, count)
        for parent in chance.sample(range(k), min(k, 2 if chance.random() < 0.02 else 1))
    ]


def _hoot(links: Links) -> Iterator[str]:
    return (f"{sub} is-a {sup}.\n" for sub, sup in links)


def _ntriples(links: Links) -> Iterator[str]:
    return (f"<{_BASE}{sub}> <{_IS_A}> <{_BASE}{sup}> .\n" for sub, sup in links)


def _functional(links: Links) -> Iterator[str]:
    yield f"Prefix(:=<{_BASE}>)\nOntology(<{_BASE}>\n"
    yield from (f"SubClassOf(:{sub} :{sup})\n" for sub, sup in links)
    yield ")\n"
