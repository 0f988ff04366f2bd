"""Ten rules on a genealogy of a million people

The time inside each process to apply ten rules, two of them recursive, to people who are already
loaded: clans of five generations, with parents, sexes and years of birth. Oxigraph, in memory, runs
the same rules as `INSERT` updates in the order of their dependencies, each once, and the recursive
ones until nothing changes. The number of each kind of conclusion is compared.
"""

from collections.abc import Iterator
from typing import Any

import hoot
from benchmarks.measuring import Row, Run, agree, measure, timed
from benchmarks.setting import Setting

_BASE = "http://example.org/"
_PREFIX = f"PREFIX : <{_BASE}> "
# Each rule in HOOT, and as the template and the pattern of an update.
_RULES = [
    (
        "?X : @(:father -> ?P) if ?X : @(:parent -> ?P : :Man)",
        "?x :father ?p",
        "?x :parent ?p . ?p a :Man",
    ),
    (
        "?X : @(:mother -> ?P) if ?X : @(:parent -> ?P : :Woman)",
        "?x :mother ?p",
        "?x :parent ?p . ?p a :Woman",
    ),
    ("?P : :Parent if ?X : @(:parent -> ?P)", "?p a :Parent", "?x :parent ?p"),
    (
        "?X : @(:grandparent -> ?G) if ?X : @(:parent -> @(:parent -> ?G))",
        "?x :grandparent ?g",
        "?x :parent ?p . ?p :parent ?g",
    ),
    (
        "?X : @(:sibling -> ?Y) if ?X : @(:mother -> ?M), ?Y : @(:mother -> ?M) where ?X != ?Y",
        "?x :sibling ?y",
        "?x :mother ?m . ?y :mother ?m FILTER(?x != ?y)",
    ),
    (
        "?X : @(:uncle -> ?U) if ?X : @(:parent -> @(:sibling -> ?U : :Man))",
        "?x :uncle ?u",
        "?x :parent ?p . ?p :sibling ?u . ?u a :Man",
    ),
    (
        "?X : :Late if ?X : @(:born -> ?B, :mother -> @(:born -> ?A)) where ?B - ?A > 32",
        "?x a :Late",
        "?x :mother ?m . ?x :born ?b . ?m :born ?a FILTER(?b - ?a > 32)",
    ),
    ("?X : @(:ancestor -> ?P) if ?X : @(:parent -> ?P)", "?x :ancestor ?p", "?x :parent ?p"),
    (
        "?X : @(:ancestor -> ?A) if ?X : @(:parent -> @(:ancestor -> ?A))",
        "?x :ancestor ?a",
        "?x :parent ?p . ?p :ancestor ?a",
    ),
    ("?X : :Noble if ?X : @(:father -> :Noble)", "?x a :Noble", "?f a :Noble . ?x :father ?f"),
]
_RECURSIVE = 2
_FEATURES = ("father", "mother", "grandparent", "sibling", "uncle", "ancestor")
_SORTS = ("Parent", "Late", "Noble")
# A clan has a couple, their two children with a spouse each, and so on for five generations.
_COUPLES = 31


def rows(setting: Setting) -> Iterator[Row]:
    size = setting.size(1_000_000)
    data = setting.generated(f"genealogy-{size}.nt", lambda: _people(size))
    peer = measure(with_oxigraph, data)
    ours = measure(with_hoot, data, repeats=setting.repeats)
    agree(work := "Applying the rules", ours.answer, peer.answer)
    yield Row(work, ours.seconds, peer.seconds, "Oxigraph", gain=10)


def with_hoot(data: str) -> Run:
    kb = hoot.load(data)
    text = f"prefix : <{_BASE}>.\n" + "".join(f"rule {rule}.\n" for rule, _, _ in _RULES)

    def counts(_: object) -> list[int]:
        view = kb.view()
        links = [len(view.links(_BASE + name)[0]) for name in _FEATURES]
        return links + [len(view.instances(f"<{_BASE}{name}>")) for name in _SORTS]

    return timed(lambda: kb.add(text), counts)


def with_oxigraph(data: str) -> Run:
    from pyoxigraph import NamedNode, RdfFormat, Store

    store = Store()
    store.bulk_load(path=data, format=RdfFormat.N_TRIPLES)

    def count(feature: str | None, sort: str | None = None) -> int:
        predicate, object = (NamedNode(_BASE + name) if name else None for name in (feature, sort))
        return sum(1 for _ in store.quads_for_pattern(None, predicate, object))

    def size(pattern: str) -> str:
        found: Any = store.query(f"{_PREFIX}SELECT (COUNT(*) AS ?n) {{ {pattern} }}")
        return str(next(found)[0])

    def apply() -> None:
        for position, (_, head, body) in enumerate(_RULES):
            before = None
            while True:
                store.update(f"{_PREFIX}INSERT {{ {head} }} WHERE {{ {body} }}")
                if position < len(_RULES) - _RECURSIVE or before == (before := size(head)):
                    break

    return timed(apply, lambda _: [*map(count, _FEATURES), *(count(None, s) for s in _SORTS)])


def _people(size: int) -> Iterator[str]:
    """Couple c of a clan has the couples 2c and 2c + 1 below it, each with one child of its own."""
    typed = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
    integer = "<http://www.w3.org/2001/XMLSchema#integer>"
    for number in range(size):
        clan, seat = divmod(number, 2 * _COUPLES)
        couple, is_child = seat // 2 + 1, seat % 2 == 0
        person = f"<{_BASE}p{number}>"
        is_man = is_child == ((couple + clan) % 3 > 0)
        year = 1800 + 28 * couple.bit_length() + number * 7 % 11
        yield f"{person} {typed} <{_BASE}{'Man' if is_man else 'Woman'}> .\n"
        yield f'{person} <{_BASE}born> "{year}"^^{integer} .\n'
        if couple == 1 and clan % 4 == 0:
            yield f"{person} {typed} <{_BASE}Noble> .\n"
        if couple > 1 and is_child:
            first = number - seat + 2 * (couple // 2 - 1)
            yield from (f"{person} <{_BASE}parent> <{_BASE}p{first + n}> .\n" for n in (0, 1))
