"""Classifying many definitions

Whole processes: `hoot sorts FILE -e SORT --above`, ELK 0.6 through the OWL API, and `Konclude
classification -w 2`, each with both cores at its disposal. The generated ontology is in OWL 2 EL
and shaped like the Gene Ontology: half of its classes are defined by a genus and existentials,
under a transitive property and two chains. All the subsumptions are compared. The definitions
favour general classes and may repeat, so the subsumptions grow faster than the classes.

At 300,000 classes HOOT's time is that of `hoot.load`, and it is also set beside a tenth of the
size. It may grow twelve times, or as much as the number of subsumptions does.

The merged ontology has the logic of the Cell Ontology, PATO and parts of Uberon and GO. HOOT runs
with `--effort 0`. It uses inverses and ELK does not, so it must find all that ELK finds, and may
find more.
"""

import random
from collections.abc import Iterator

from benchmarks import reasoners
from benchmarks.measuring import HOOT, TENTH, Row, agree, call, measure, process
from benchmarks.setting import Setting

_FILLERS = {"site": "part", "input": "substance", "output": "substance", "controls": "process"}
_PATIENCE = 600


def rows(setting: Setting) -> Iterator[Row]:
    yield from _beside_both(setting, setting.size(50_000))
    yield from _large(setting, setting.size(300_000))
    if not setting.tiny:
        work, merged = "The merged ontology", setting.public("ontologies/cl-uberon-logic.ofn.gz")
        command = (*HOOT, "sorts", merged, "-e", "CL_0000000", "--above", "--effort", 0)
        ours = process(*command, repeats=setting.repeats)
        elk = reasoners.elk_within_ours(setting, merged, _PATIENCE)
        agree(f"{work}, classes of which ELK finds more", elk.answer, [])
        yield Row(work, ours.seconds, elk.seconds, "ELK", gain=1)


def _beside_both(setting: Setting, count: int) -> Iterator[Row]:
    path = _generated(setting, count)
    work, hierarchy = f"{count:,} classes", call(reasoners.our_hierarchy, [path])
    ours = process(*HOOT, "sorts", path, "-e", "part1", "--above", repeats=setting.repeats)
    runs = range(setting.repeats)
    elk = min(reasoners.java(setting, "elk", [path], _PATIENCE) for _ in runs[:2])
    konclude = min(reasoners.konclude(setting, f"definitions{count}", [path]) for _ in runs)
    agree(work, [hierarchy] * 2, [elk.answer, konclude.answer])
    yield Row(work, ours.seconds, elk.seconds, "ELK", gain=1)
    yield Row(work, ours.seconds, konclude.seconds, "Konclude", loss=1.5)
    yield Row(f"{work}, memory", ours.megabytes, elk.megabytes, "ELK", "MB", gain=1)


def _large(setting: Setting, count: int) -> Iterator[Row]:
    work, paths = f"{count:,} classes", [_generated(setting, count)]
    ours = measure(reasoners.classify, paths)
    tenth = measure(reasoners.classify, [_generated(setting, count // 10)])
    elk = reasoners.java(setting, "elk", paths, _PATIENCE)
    agree(work, ours.answer[0], elk.answer)
    growth = max(12, round(ours.answer[1] / tenth.answer[1]))
    yield Row(work, ours.seconds, elk.seconds, "ELK", gain=1)
    yield Row(work, ours.seconds, tenth.seconds, TENTH, loss=growth)
    yield Row(f"{work}, memory", ours.megabytes, elk.megabytes, "ELK", "MB", gain=1)
    yield Row(f"{work}, memory", ours.megabytes, tenth.megabytes, TENTH, "MB", loss=growth)


def _generated(setting: Setting, count: int) -> str:
    return setting.generated(f"definitions{count}.ofn", lambda: _ontology(count))


def _ontology(count: int) -> Iterator[str]:
    chance = random.Random(0)
    sizes = {"part": count // 4, "substance": count // 5, "process": count // 20 + 2}
    yield "Prefix(:=<http://example.org/>)\nOntology(<http://example.org/definitions>\n"
    yield "TransitiveObjectProperty(:in) DisjointClasses(:part0 :substance0 :process0)\n"
    for role in ("site", "controls"):
        yield f"SubObjectPropertyOf(ObjectPropertyChain(:{role} :in) :{role})\n"
    for role in ("input", "output"):
        yield f"SubObjectPropertyOf(:{role} :involves)\n"
    yield "ObjectPropertyRange(:involves :substance0) ObjectPropertyDomain(:controls :process0)\n"
    for kind, size in sizes.items():
        for k in range(1, size):
            first, second, whole = (f":{kind}{chance.randint(k // 6, k // 3)}" for _ in range(3))
            yield f"SubClassOf(:{kind}{k} {first})\n"
            if chance.random() < 0.25:
                yield f"SubClassOf(:{kind}{k} {second})\n"
            if kind != "substance" and chance.random() < 0.4:
                yield f"SubClassOf(:{kind}{k} ObjectSomeValuesFrom(:in {whole}))\n"

    def some(kind: str, generality: int) -> str:
        return f":{kind}{int(sizes[kind] * chance.random() ** generality)}"

    for k in range(count - sum(sizes.values())):
        roles = chance.sample(sorted(_FILLERS), chance.randint(1, 2))
        links = " ".join(f"ObjectSomeValuesFrom(:{r} {some(_FILLERS[r], 2)})" for r in roles)
        yield f"EquivalentClasses(:d{k} ObjectIntersectionOf({some('process', 4)} {links}))\n"
    yield ")\n"
