"""Checking published ontologies

Whole processes. `hoot check` reads the files, classifies, finds the types of individuals, and
explains what is wrong. HermiT 1.4.3 reads the same files through the OWL API and only classifies,
and is stopped after 30 s. `Konclude classification -w 2` is given just the logical axioms, in
functional syntax. All the subsumptions and the empty classes are compared.

The last row is a million triples of a shop under a TBox with unions, counts and facets. One
product contradicts the axioms in each of two cases, which only search can find. The peer is HOOT
loading the same triples with no TBox.
"""

import json
import random
from collections.abc import Iterator

from benchmarks import reasoners
from benchmarks.measuring import HOOT, Row, agree, call, process
from benchmarks.setting import Setting

_PUBLISHED = {
    "pizza": ["pizza.owl"],
    "wine with food": ["wine.rdf", "food.rdf"],
    "SIO": ["sio.owl.gz"],
    "RO": ["ro.owl.gz"],
    "OBI": ["obi-logic.ofn.gz"],
    "the Cell Ontology": ["cl-edit.ofn.gz"],
    "SO": ["so.owl.gz"],
}
_PATIENCE = 30
_SHOP = "http://example.org/"
_TBOX = f"""world open.
prefix : <{_SHOP}>.
disjoint :Person, :Firm, :Order, :Product. disjoint :Good, :Service.
axiom :Customer is-a {{:Person; :Firm}}.
axiom :Product is-a {{:Good; :Service}}.
axiom :Order is-a @(:buyer -> :Customer, :item -> at-least 1, :item -> at-most 3).
feature :buyer is functional. feature :buyer range :Customer. feature :item range :Product.
feature :age is functional. feature :age domain :Person. feature :age range integer[>= 0, < 150].
feature :price range integer[> 0].
define :Adult = :Person(:age -> integer[>= 18]).
define :Dear = :Product(:price -> integer[>= 900]).
define :Trade = :Order(:buyer -> :Firm).
axiom :Good is-a @(:weight -> integer[> 0]).
axiom :Service is-a @(:hours -> integer[> 0]).
axiom :Retired is-a @(:weight -> at-most 0, :hours -> at-most 0).
"""


def rows(setting: Setting) -> Iterator[Row]:
    for name, files in list(_PUBLISHED.items())[: 1 if setting.tiny else None]:
        paths = [str(setting.public(f"ontologies/{file}")) for file in files]
        work, hierarchy = f"Check {name}", call(reasoners.our_hierarchy, paths)
        ours = process(*HOOT, "check", *paths, repeats=setting.repeats, statuses=(0, 1))
        hermit = reasoners.java(setting, "hermit", paths, _PATIENCE)
        konclude = reasoners.konclude(setting, files[0], paths)
        agree(work, hierarchy, konclude.answer)
        agree(work, hierarchy, hermit.answer or hierarchy)
        peer = "HermiT" if hermit.answer else "HermiT, stopped unfinished"
        yield Row(work, ours.seconds, hermit.seconds, peer, gain=1)
        yield Row(work, ours.seconds, konclude.seconds, "Konclude")
    yield _shop(setting)


def _shop(setting: Setting) -> Row:
    orders, work = setting.size(200_000), "Check a million triples, with a clash that needs search"
    tbox = setting.generated("shop.hoot", lambda: [_TBOX])
    data = setting.generated(f"shop{orders}.nt", lambda: _triples(orders))
    command = (*HOOT, "check", tbox, data, "--format", "json")
    ours = process(*command, repeats=setting.repeats, statuses=(1,))
    report = json.loads(ours.answer)
    found = [finding["subjects"] for finding in report["findings"]]
    agree(work, (report["complete"], found), (True, [[_SHOP + "odd"]]))
    plain = process(*HOOT, "query", data, "-e", "?X : Order", "--count", repeats=setting.repeats)
    agree(work, int(plain.answer), orders)
    return Row(work, ours.seconds, plain.seconds, "loading them", loss=3)


def _triples(orders: int) -> Iterator[str]:
    chance, customers, products = random.Random(0), orders // 2, orders // 4

    def typed(subject: str, sort: str) -> str:
        feature = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"
        return f"<{_SHOP}{subject}> <{feature}> <{_SHOP}{sort}> .\n"

    def has(subject: str, feature: str, value: str | int) -> str:
        number = f'"{value}"^^<http://www.w3.org/2001/XMLSchema#integer>'
        written = number if isinstance(value, int) else f"<{_SHOP}{value}>"
        return f"<{_SHOP}{subject}> <{_SHOP}{feature}> {written} .\n"

    for k in range(customers):
        sort = chance.choice(["Firm", "Customer", None, None, None])
        yield typed(f"c{k}", sort) if sort else has(f"c{k}", "age", chance.randrange(100))
    for k in range(products):
        yield typed(f"p{k}", chance.choice(["Good", "Service", "Product"]))
        yield has(f"p{k}", "price", chance.randrange(1, 1000))
    for k in range(orders):
        yield typed(f"o{k}", "Order")
        yield has(f"o{k}", "buyer", f"c{chance.randrange(customers)}")
        items = chance.sample(range(products), chance.randint(1, 3))
        yield from (has(f"o{k}", "item", f"p{item}") for item in items)
    yield from (typed("odd", sort) for sort in ("Product", "Retired"))
