"""Dirty data, many definitions and many properties

The time inside one process, from Turtle. A check includes its load and the writing of its
report, and the number of errors is known from how the data was made. The text shows 100
errors, and the JSON explains them all. `reasonable` computes the OWL RL closure and returns it as
rdflib terms, and its instances of the defined classes are compared with HOOT's. Plain data has as
many triples, with one property or with strings.
"""

import random
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from typing import Any

from benchmarks.measuring import Row, Run, agree, digest, measure, timed
from benchmarks.setting import Setting

BASE = "http://example.org/"
_HEAD = f"""@prefix : <{BASE}> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
"""

Lines = Callable[[int], Iterator[str]]


def clashes(size: int) -> Iterator[str]:
    yield ":A owl:disjointWith :B . :p a owl:ObjectProperty; rdfs:range :A ."
    yield from (f":x{k} :p :y{k} . :y{k} a :B ." for k in range(size))


def ring(size: int) -> Iterator[str]:
    yield ":p a owl:TransitiveProperty, owl:AsymmetricProperty ."
    yield from (f":x{k} :p :x{(k + 1) % size} ." for k in range(size))


def holders(size: int) -> Iterator[str]:
    yield ":status a owl:DatatypeProperty, owl:FunctionalProperty ."
    yield from (f':x{k} :status "open" .' for k in range(size))
    yield from (f':x{k} :status "closed" .' for k in range(0, size, 100))


def defined(size: int) -> Iterator[str]:
    chance = random.Random(0)
    yield ":p a owl:ObjectProperty . :Item a owl:Class ."
    for k in range(size):
        some = f"[a owl:Restriction; owl:onProperty :p; owl:someValuesFrom :K{k}]"
        yield f":D{k} a owl:Class; owl:equivalentClass [owl:intersectionOf (:Item {some})] ."
        yield f":K{k} a owl:Class . :k{k} a :K{k} ."
    for k in range(20 * size):
        yield f":x{k} a :Item; :p :k{chance.randrange(size)}, :k{chance.randrange(size)} ."


def properties(size: int) -> Iterator[str]:
    for k in range(size):
        yield f":p{k} a owl:ObjectProperty; rdfs:domain :D{k}; rdfs:range :R{k} ."
    yield from (f":x{k} :p{k % size} :y{k} ." for k in range(20 * size))


def _one_property(size: int) -> Iterator[str]:
    yield ":p0 a owl:ObjectProperty; rdfs:domain :D0; rdfs:range :R0 ."
    yield from (f":x{k} :p0 :y{k} ." for k in range(23 * size))


def _values(datatype: str, forms: Iterator[str]) -> Iterator[str]:
    yield f":at a owl:DatatypeProperty; rdfs:range xsd:{datatype} ."
    yield from (f':x{k} :at "{form}"^^xsd:{datatype} .' for k, form in enumerate(forms))


def _moments(size: int) -> Iterator[str]:
    return (f"{datetime(2000, 1, 1) + timedelta(seconds=977 * k):%FT%T}Z" for k in range(size))


def _strings(size: int) -> Iterator[str]:
    return _values("string", _moments(size))


def dates(size: int) -> Iterator[str]:
    return _values("dateTime", _moments(size))


def decimals(size: int) -> Iterator[str]:
    return _values("decimal", (f"{k * 0.37:.2f}" for k in range(size)))


def _chain(size: int) -> Iterator[str]:
    yield ":p a owl:TransitiveProperty ."
    yield from (f":x{k} :p :x{k + 1} ." for k in range(size))


def _chain_below(size: int) -> Iterator[str]:
    yield ":p rdfs:subPropertyOf :r ."
    yield from _chain(size)


def file(setting: Setting, lines: Lines, size: int) -> str:
    name = f"dirty_{lines.__name__.lstrip('_')}{size}.ttl"
    return setting.generated(name, lambda: [_HEAD, *(line + "\n" for line in lines(size))])


def checked(setting: Setting, lines: Lines, size: int, form: str = "text", repeats: int = 1) -> Run:
    run = measure(check, file(setting, lines, size), form, repeats=repeats)
    errors: dict[Lines, int] = {clashes: size, ring: 1, holders: -(-size // 100)}
    agree(f"the errors of {lines.__name__}", run.answer, errors.get(lines, 0))
    return run


def rows(setting: Setting) -> Iterator[Row]:
    short = 1 if setting.tiny else 3

    def seconds(lines: Lines, size: int, form: str = "text", repeats: int = short) -> float:
        return checked(setting, lines, size, form, repeats).seconds

    many, links, some = map(setting.size, (100_000, 500, 20_000))
    for work, lines, size, repeats in (
        (f"{many:,} clashes", clashes, many, setting.repeats),
        (f"a transitive, asymmetric ring of {links:,} links", ring, links, short),
        (f"{some:,} holders of a clashing value", holders, some, short),
    ):
        load = measure(only_load, file(setting, lines, size), repeats=repeats).seconds
        text, as_json = (seconds(lines, size, form, repeats) for form in ("text", "json"))
        yield Row(f"Check {work}", text, load, "the load", loss=3)
        yield Row(f"Check {work}, as JSON", as_json, load, "the load", loss=10)

    path = file(setting, clashes, size := setting.size(10_000))
    added, load = measure(add, path), measure(only_load, path).seconds
    agree("the instances after the addition", added.answer, size + 1)
    yield Row(f"Add an object beside {size:,} clashes", added.seconds, load, "the load", loss=1)

    path = file(setting, defined, size := setting.size(400))
    ours = measure(instances, path, size, repeats=setting.repeats)
    peer = measure(instances_by_peer, path, repeats=setting.repeats)
    agree(work := f"{size:,} defined classes over {20 * size:,} objects", ours.answer, peer.answer)
    yield Row(work, ours.seconds, peer.seconds, "reasonable", gain=3)

    size = setting.size(2000)
    work = f"{size:,} properties with a domain and a range, in {20 * size:,} links"
    yield Row(work, seconds(properties, size), seconds(_one_property, size), "plain data", loss=2)
    for work, lines in (("dates with times", dates), ("decimals", decimals)):
        # They take turns, so that a slow spell of the machine does not fall on one side.
        turns = [[seconds(s, many, repeats=1) for s in (lines, _strings)] for _ in range(short)]
        own, plain = map(min, zip(*turns, strict=True))
        yield Row(f"{many:,} {work}", own, plain, "plain data", loss=2)
    size = setting.size(12_000)
    work = f"A transitive chain of {size:,} links under a superproperty"
    yield Row(work, seconds(_chain_below, size), seconds(_chain, size), "the chain alone", loss=2)


def only_load(path: str) -> Run:
    from hoot import load

    return timed(lambda: load(path), lambda kb: None)


def check(path: str, form: str) -> Run:
    from hoot import load
    from hoot.output.report_json import report_json

    def work() -> tuple[int, str]:
        report = load(path).check()
        return len(report.errors), report_json(report) if form == "json" else str(report)

    return timed(work, lambda done: done[0])


def add(path: str) -> Run:
    from hoot import load

    kb = load(path)
    return timed(lambda: kb.add(_HEAD + ":new a :A ."), lambda _: len(kb.query("?X : A")))


def instances(path: str, size: int) -> Run:
    from hoot import load

    def members(kb: Any) -> str:
        each = ((row[0], k) for k in range(size) for row in kb.query(f"?X : D{k}"))
        return digest((member, f"{BASE}D{k}") for member, k in each)

    return timed(lambda: load(path), members)


def instances_by_peer(path: str) -> Run:
    import reasonable  # type: ignore[import-untyped]

    def reason() -> Any:
        reasoner = reasonable.PyReasoner()
        reasoner.load_file(path)
        return reasoner.reason()

    def members(triples: Any) -> str:
        typed = ((s, o) for s, p, o in triples if p.endswith("#type"))
        return digest(row for row in typed if row[1].startswith(BASE + "D"))

    return timed(reason, members)
