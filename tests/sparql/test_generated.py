"""Generated SPARQL over generated knowledge bases, held to Oxigraph on the export.

Where Oxigraph departs from the Recommendation, nothing is generated, and test_reader.py has the
case with the Recommendation's answer.
"""

import io
import os
import random
from collections import Counter
from itertools import count, product

import pyoxigraph as ox
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hoot
from hoot.algebra import FUNCTIONS
from hoot.output.export.lookup import graph_of
from hoot.sparql.prepared import Prepared, Setting
from tests.ontologies import KINDS, Beyond, as_graph
from tests.output.test_export import modules
from tests.query.algebra.stores import store_of
from tests.query.algebra.test_generated import OBJECTS, SORTS, WRITTEN, closed_base, open_base
from tests.sparql.peer import XSD, assert_same, ours, theirs

BASES = int(os.environ.get("HOOT_SPARQL_BASES", "16"))
QUERIES = 40
STANDARD = f"PREFIX xsd: <{XSD}> PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#> "
CLOSED = "PREFIX s: <urn:hoot:sort#> PREFIX f: <urn:hoot:feature#> PREFIX o: <urn:hoot:object#> "
OPEN = "PREFIX s: <urn:x:> PREFIX f: <urn:x:> PREFIX o: <urn:x:> "


class Maker:
    """Writes queries. ?x, ?y and ?z are mostly objects, and ?u and ?v values."""

    def __init__(self, pick):
        self.pick, self.choice, self.numbers = pick, pick.choice, count()

    def variable(self):
        return "?" + self.choice("xxyyzuv")

    def node(self):
        return self.choice([*("?x", "?y", "?z") * 3, "o:" + self.choice(OBJECTS), "[]"])

    def path(self, depth):
        match self.pick.randrange(7) if depth else 0:
            case 1:
                return f"({self.path(depth - 1)}/{self.path(depth - 1)})"
            case 2:
                return f"^({self.path(depth - 1)})"
            case 3:
                # Oxigraph drops the repeats of alternatives and of negated sets, unless closed.
                return f"({self.path(depth - 1)}|{self.choice(['f:f', '^f:g', '!(a|f:f)'])})+"
            case 4 | 5:
                return f"({self.path(depth - 1)}){self.choice('+*?')}"
        return self.choice(["f:f", "f:g"])

    def triple(self):
        x, y, u = self.node(), self.node(), self.choice(["?u", "?v"])
        return self.choice(
            [
                f"{x} a s:{self.choice(SORTS)}",
                f"{x} f:{self.choice('fg')} {y}",
                f"{x} f:{self.choice('fg')} {y}",
                f"{x} f:{self.choice('nv')} {u}",
                f"{x} f:n {u} ; f:v ?v, ?u",
                f"{x} f:{self.choice('nv')} {self.choice(WRITTEN)}",
                f"?x f:f [ f:n {u} ]",
                f"o:{self.choice(OBJECTS)} ?p {self.variable()}",
                f"?x ?p {self.choice([*WRITTEN, 'o:o1'])}",
                f"?x a ?c . ?c rdfs:subClassOf s:{self.choice(SORTS)}",
                f"?x f:f ?y . ?y {self.path(2)} ?z",
            ]
        )

    def value(self, depth):
        if not depth or self.pick.random() < 0.5:
            return self.choice([self.variable(), self.variable(), self.choice(WRITTEN)])
        a, b = self.value(depth - 1), self.value(depth - 1)
        return self.choice(
            [
                f"({a} {self.choice('+-*')} {b})",
                f"COALESCE({a}, {b})",
                f"IF({self.condition(0)}, {a}, {b})",
                f"{self.choice(['STRLEN', 'ABS', 'LANG', 'YEAR', 'UCASE', 'xsd:integer'])}({a})",
            ]
        )

    def condition(self, depth):
        match self.pick.randrange(7) if depth else 0:
            case 1:
                sign = self.choice(["&&", "||"])
                return f"({self.condition(depth - 1)} {sign} {self.condition(depth - 1)})"
            case 2:
                return f"!({self.condition(depth - 1)})"
            case 3:
                return f"{self.choice(['BOUND', 'isIRI', 'isNumeric'])}({self.variable()})"
            case 4:
                inner = self.choice(["", f"FILTER ({self.condition(0)})"])
                return f"{self.choice(['', 'NOT'])} EXISTS {{ {self.triple()} {inner} }}"
            case 5:
                return f"{self.variable()} {self.choice(['', 'NOT'])} IN (1, 'a', o:o2)"
        constant = self.choice(["2", "2.5", "'a'"])
        return self.choice(
            [
                f"(?u + 0) {self.choice(['<', '>='])} {constant}",
                f"{self.variable()} {self.choice(['=', '!='])} {self.choice([constant, 'o:o1'])}",
                "?x != ?y",
            ]
        )

    def group(self, depth):
        parts = [self.triple()] if self.pick.random() < 0.85 else []
        parts += [self.clause(depth - 1) for _ in range(self.pick.randrange(3) if depth else 0)]
        return "{ " + " . ".join(parts) + " }"

    def clause(self, depth):
        match self.pick.randrange(11):
            case 0 | 1:
                return f"OPTIONAL {self.group(depth)}"
            case 2:
                return f"{self.group(depth)} UNION {self.group(depth)}"
            case 3:
                return f"MINUS {self.group(depth)}"
            case 4 | 5:
                return f"FILTER ({self.condition(2)})"
            case 6:
                return f"BIND ({self.value(2)} AS ?b{next(self.numbers)})"
            case 7:
                rows = (
                    f"({self.choice(['o:o1', 'o:o2', 'UNDEF'])} {self.choice(['1', '2', 'UNDEF'])})"
                    for _ in "abc"
                )
                return f"VALUES (?x ?u) {{ {' '.join(rows)} }}"
            case 8:
                return f"{{ {self.select(depth)} }}"
            case 9:
                return self.group(depth)
        return self.triple()

    def select(self, depth):
        group, some = self.group(depth), " ".join(self.pick.sample(["?x", "?y", "?u"], 2))
        distinct, name = self.choice(["", "DISTINCT"]), f"?b{next(self.numbers)}"
        match self.pick.randrange(6):
            case 0:
                total = self.choice(
                    [
                        f"COUNT({distinct} {self.variable()})",
                        "COUNT(*)",
                        f"SUM({distinct} ?n)",
                        "AVG(?n)",
                        "MIN(?n)",
                        "MAX(?n + 1)",
                    ]
                )
                key = self.choice(["", "?x", some])
                having = self.choice(["", "HAVING (COUNT(*) > 1)"])
                where = f"{{ {group} OPTIONAL {{ ?x f:n ?n }} }}"
                return (
                    f"SELECT {key} ({total} AS {name}) {where} {key and 'GROUP BY'} {key} {having}"
                )
            case 1:
                where = f"{{ {group} ?x f:n ?n FILTER isIRI(?x) }}"
                stretch = f"LIMIT 3 OFFSET {self.pick.randrange(2)}"
                return f"SELECT {distinct} ?x {where} ORDER BY DESC(?n * 2) ?x {stretch}"
            case 2 | 3:
                return f"SELECT {distinct} {some} ({self.value(1)} AS {name}) {group}"
        return f"SELECT * {group}"


@pytest.mark.parametrize("seed", range(BASES))
def test_patterns_give_the_same_bags(seed):
    pick = random.Random(seed)
    kb = (closed_base if seed % 2 else open_base)(pick)
    store, maker = store_of(kb), Maker(pick)
    for _ in range(QUERIES):
        query = maker.select(pick.randint(1, 3))
        shape = list if query.endswith(("OFFSET 0", "OFFSET 1")) else Counter
        assert_same(kb, store, STANDARD + (CLOSED if seed % 2 else OPEN) + query, shape)


def assert_normalising_changes_no_row(kb, pick):
    """Ask for joins of the graph's own triples, with and without the TBox."""
    snapshot = kb._snapshot
    triples = list(map(list, ox.parse(export_of(kb), ox.RdfFormat.N_TRIPLES)))
    # Those of the objects are the ones that become psi-terms.
    facts = [
        t for t in triples if "2002/07/owl#" not in f"{t[1]} {t[2]}" and "schema#" not in str(t[1])
    ]

    def place(term, kept):
        is_constant = pick.random() < kept and not isinstance(term, ox.BlankNode)
        return str(term) if is_constant else "?" + pick.choice("xxyyz")

    for _ in range(QUERIES if facts else 0):
        chosen = pick.choices(facts, k=pick.randint(1, 3))
        patterns = (
            f"{place(s, 0.1)} {p} {place(o, 0.9 if 'type' in str(p) else 0.2)} ."
            for s, p, o, _ in chosen
        )
        query = f"SELECT * {{ {' '.join(patterns)} }}"
        plain = Prepared(query, Setting(), snapshot.context, lambda: graph_of(snapshot), False)
        assert Counter(kb.query(query)) == Counter(plain.answer({})), query


def export_of(kb):
    kb.export(out := io.StringIO(), "ntriples")
    return out.getvalue()


@settings(max_examples=BASES)
@given(modules, st.randoms(use_true_random=True))
def test_normalising_over_generated_modules(lines, pick):
    assert_normalising_changes_no_row(hoot.loads("\n".join(lines)), pick)


@pytest.mark.parametrize("kind", KINDS)
def test_normalising_over_generated_ontologies(kind):
    for seed in range(1 + BASES // 32):
        kb = hoot.load(as_graph(Beyond(f"{kind}{seed}").statements(kind)))
        assert_normalising_changes_no_row(kb, random.Random(seed))


def test_normalising_keeps_the_forms_of_a_value_apart():
    text = f"""@prefix : <urn:x:> . @prefix xsd: <{XSD}> .
    :one a <http://www.w3.org/2002/07/owl#FunctionalProperty> .
    :a :one 1, 1.0, "01"^^xsd:int ; :many 1, 1e0, "a", "a"^^xsd:token . :b :many 1.0, "a"@en ."""
    for seed in range(3):
        assert_normalising_changes_no_row(hoot.loads(text), random.Random(seed))


TERMS = [
    *("UNDEF", "<urn:x:a>", "0", "2", "-7", "2.5", "-0.5", "1.5e0", "0e0", '"3"^^xsd:float'),
    *('"NaN"^^xsd:double', '"INF"^^xsd:double', "true", "false", '""', '"a"', '"Ab c/é"', '"12"'),
    *('"1.5"', '"true"', '"a"@en', '"ba"@en-gb', '"x"^^<urn:x:type>', '"2020-01-02"^^xsd:date'),
    '"2020-01-02T03:04:05.5Z"^^xsd:dateTime',
    '"2020-01-01T23:04:05.5-04:00"^^xsd:dateTime',
    '"2020-01-02T00:00:00"^^xsd:dateTime',
    '"2021-03-04T05:06:07"',
]
SIGNS = ("=", "!=", "<", "<=", ">", ">=", "+", "-", "*", "/")
UNGENERATED = {"and", "or", "not", "if", "bound", "now", "rand", "uuid", "struuid", "iri", "bnode"}


def calls():
    for name, (least, _) in FUNCTIONS.items():
        if name in SIGNS:
            yield f"?a {name} ?b"
        elif name not in UNGENERATED:
            arguments = ["?a", "?b", '"[$0]"' if name == "replace" else "2"]
            yield f"{name}({', '.join(arguments[: least or 2])})"
    yield from ("-?a", "+?a", "SUBSTR(?a, ?b, 2)", "?a IN (?b, 2)", "?a NOT IN (?b)")
    for text in ("?a", "STR(?a)", "LCASE(?a)", "UCASE(STR(?a))"):
        yield from (f'CONTAINS({text}, "a")', f'STRENDS({text}, "")', f'REGEX({text}, "^A", "i")')


@pytest.mark.parametrize("call", list(calls()))
def test_functions_on_every_kind_of_term(call):
    pairs = list(product(TERMS, TERMS if "?b" in call else ["1"]))
    pairs = [pair for pair in pairs if not departs(call, *pair)]
    rows = " ".join(f"({i} {a} {b})" for i, (a, b) in enumerate(pairs))
    query = f"{STANDARD} SELECT ?i ({call} AS ?r) {{ VALUES (?i ?a ?b) {{ {rows} }} }} ORDER BY ?i"
    results = zip(pairs, ours(hoot.loads(""), query), theirs(ox.Store(), query), strict=True)
    assert [(pair, one[1], other[1]) for pair, one, other in results if one != other] == []


def departs(call, a, b):
    """Say whether Oxigraph goes beyond the Recommendation here, or against it."""
    moments = [term for term in (a, b) if "^^xsd:date" in term]
    if "<" in call or ">" in call:
        # It orders any term against itself, and neither booleans nor NaN at all.
        return a == b or "NaN" in a + b or {a, b} == {"true", "false"}
    if "=" in call or " IN " in call:
        # A moment with no zone may be the same as one that has a zone.
        return len(moments) == 2 and (a == TERMS[-2]) != (b == TERMS[-2])
    return {
        "?a / ?b": a == "0",  # it fails to divide zero by a fraction
        "str(?a)": a.endswith("e0"),  # it forgets how a number was written
        "strlang(?a, ?b)": b == '"a"',
    }.get(call, call.startswith("replace") and b == '""')
