"""Generated expressions over generated knowledge bases, on the index and through pyoxigraph."""

import os
import random
from collections import Counter
from decimal import Decimal

import pytest

import hoot
from hoot import Literal
from hoot import algebra as a
from tests.query.algebra.naive import rows_of
from tests.query.algebra.stores import comparable, remote, store_of

BASES = int(os.environ.get("HOOT_ALGEBRA_BASES", "24"))
EXPRESSIONS = 40

XSD = "http://www.w3.org/2001/XMLSchema#"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
SORTS = ["s0", "s1", "s2", "s3", "s4", "s5"]
OBJECTS = [f"o{i}" for i in range(7)]
WRITTEN = ["1", "2", "3", "7", '"a"', '"Ab"', '""', '"a"@en', "true", '"2.5"^^xsd:decimal']
WRITTEN += ['"4.5"^^xsd:double', '"2020-01-02"^^xsd:date', '"2021-01-02"^^xsd:date']
VALUES = [0, 1, 2, 3, "a", "Ab", "", True, Decimal("2.5"), 4.5]
VALUES += [Literal("a", RDF + "langString", "en"), Literal("2020-01-02", XSD + "date")]
COMPUTING = """+ - * / abs floor ceil round str lang datatype strlen ucase lcase concat coalesce
year strbefore strafter if"""


def closed_base(pick):
    lines = [
        f"{s} is-a {t}." for i, s in enumerate(SORTS) for t in SORTS[:i] if pick.random() < 0.4
    ]
    lines += [f"{sort}." for sort in SORTS]
    lines += [f"f : s0 -> setOf({pick.choice(['s0', '@', 's1'])}).", "n : s0 -> integer."]
    lines += ["n : s3 -> integer.", "g : @ -> @.", "v : @ -> setOf(@)."]
    for name in OBJECTS:
        features = [
            f"f -> {{{', '.join('#' + o for o in pick.sample(OBJECTS, pick.randrange(3)))}}}",
            f"g -> #{pick.choice(OBJECTS)}",
            f"n -> {pick.randrange(4)}",
            f"v -> {{{', '.join(pick.sample(WRITTEN, 2))}}}",
        ]
        sort = pick.choice([*SORTS, *SORTS, "@", "{s1; s2}"])
        lines.append(f"#{name} : {sort}({', '.join(pick.sample(features, pick.randint(1, 4)))}).")
    return hoot.loads("\n".join(lines))


def open_base(pick):
    lines = [f"@prefix {p}: <{iri}> ." for p, iri in [("", "urn:x:"), ("xsd", XSD), ("rdfs", RDFS)]]
    lines += ["@prefix owl: <http://www.w3.org/2002/07/owl#> ."]
    lines += [f':{sort} a owl:Class ; rdfs:label "{sort}" .' for sort in SORTS]
    lines += [f":{s} rdfs:subClassOf :{t} ." for s in SORTS for t in SORTS if pick.random() < 0.08]
    lines += [":f a owl:ObjectProperty . :g a owl:ObjectProperty ."]
    lines += [":n a owl:DatatypeProperty . :v a owl:DatatypeProperty ."]
    axioms = [":f rdfs:domain :s0", ":f rdfs:range :s1", ":g a owl:FunctionalProperty"]
    axioms += [":g rdfs:subPropertyOf :f", ":f a owl:TransitiveProperty", ":o0 owl:sameAs :o1"]
    axioms += [
        ":s2 owl:equivalentClass :s3",
        ":n rdfs:range xsd:integer",
        ":s4 owl:disjointWith :s5",
    ]
    lines += [f"{axiom} ." for axiom in axioms if pick.random() < 0.4]
    for name in OBJECTS:
        lines.append(f":{name} a :{pick.choice(SORTS[:5])} .")
        for _ in range(pick.randrange(6)):
            feature = pick.choice(["f", "f", "g", "n", "v", "v"])
            choices = {"n": "0123", "v": WRITTEN}.get(feature) or [f":{o}" for o in OBJECTS]
            lines.append(f":{name} :{feature} {pick.choice(choices)} .")
    return hoot.loads("\n".join(lines))


class Maker:
    """Each method gives an expression with its columns. X, Y and Z are mostly objects."""

    def __init__(self, pick, kb):
        self.pick, self.kb = pick, kb

    def object(self):
        return self.kb.resolve(self.pick.choice(OBJECTS)).object

    def sort(self):
        s, t = self.pick.sample(SORTS, 2)
        return self.pick.choice(
            [s, s, s, "@", "@", "@", f"{{{s}; {t}}}", f"{s} & {t}", f"{s} \\ {t}"]
        )

    def leaf(self):
        pick = self.pick
        (x, y), u = pick.sample("XYZ", 2), pick.choice("UV")
        link, attribute, sort = pick.choice("fg"), pick.choice("nv"), self.sort()
        value = pick.choice([*WRITTEN, "integer", "string", "xsd:decimal", "@ \\ string", "{1; 2}"])
        stored = pick.random() < 0.7
        texts = [
            (f"?{x} : {sort}", x),
            (f"?{x} : {sort}({link} -> ?{y})", x + y),
            (f"?{x} : @({link} -> ?{y} : {sort})", x + y),
            (f"?{x} : @({attribute} -> ?{u})", x + u),
            (f"?{x} : @({attribute} -> ?{u})", x + u),
            (f"?{x} : {sort}({attribute} -> {value})", x),
            (f"?{x} : @(f -> setOf({sort}))", x),
            (f"?{x} : @({link} -> !t : @({attribute} -> ?{u}))", x + u),
            (f"?{x} : @({link} -> #{pick.choice(OBJECTS)})", x),
        ]
        options = [(a.Match(text, stored=stored), list(names)) for text, names in texts]
        X, Y, U = map(a.Var, (x, y, u))
        rows = [(pick.choice([self.object(), None]), pick.choice([*VALUES, None])) for _ in "abc"]
        options += [
            (a.Match(a.Psi(X, pick.choice(SORTS), {link: Y})), [x, y]),
            (a.Triple(X, link, Y), [x, y]),
            (a.Triple(X, RDF + "type", self.kb.resolve(pick.choice(SORTS)).sort), [x]),
            (a.Triple(self.object(), a.Var("P"), U), ["P", u]),
            (a.Triple(X, a.Var("P"), pick.choice([*VALUES[4:], self.object()])), [x, "P"]),
            (a.Values([x, u], rows), [x, u]),
        ]
        return pick.choice(options)

    def step(self, x, y, depth):
        pick = self.pick
        match pick.randrange(5) if depth else 0:
            case 1:
                return a.Union(self.step(x, y, depth - 1), self.step(y, x, depth - 1))
            case 2:
                middle = f"M{depth}"
                chain = a.Join(self.step(x, middle, depth - 1), self.step(middle, y, depth - 1))
                return a.Project(chain, [x, y])
            case 3:
                return a.Closure(self.step(x, y, depth - 1), x, y)
        return a.Triple(a.Var(x), pick.choice("fg"), a.Var(y))

    def value(self, seen, depth):
        pick = self.pick
        if not depth or pick.random() < 0.5:
            return (
                a.Var(pick.choice(seen)) if seen and pick.random() < 0.75 else pick.choice(VALUES)
            )
        function = pick.choice(COMPUTING.split())
        count = a.FUNCTIONS[function][1] or 2
        return a.Call(function, *(self.value(seen, depth - 1) for _ in range(count)))

    def condition(self, seen, depth):
        pick = self.pick
        match pick.randrange(7) if depth else 0:
            case 1:
                parts = (self.condition(seen, depth - 1) for _ in "ab")
                return a.Call(pick.choice(["and", "or"]), *parts)
            case 2:
                return a.Call("not", self.condition(seen, depth - 1))
            case 3 if seen:
                test = pick.choice(["bound", "isIRI", "isLiteral", "isNumeric"])
                return a.Call(test, a.Var(pick.choice(seen)))
            case 4:
                return a.Exists(self.expression(depth - 1, seen)[0])
            case 5:
                test = pick.choice(["contains", "strstarts", "strends", "regex", "sameTerm"])
                return a.Call(test, self.value(seen, 1), pick.choice(["a", "b", "A"]))
        sign = pick.choice(["=", "!=", "<", "<=", ">", ">="])
        right = self.value(seen, 1)
        if "<" in sign or ">" in sign:
            # pyoxigraph orders any term against itself, where SPARQL has an error.
            right = pick.choice([2.5, "a", a.Call("+", right, 0), a.Call("str", right)])
        return a.Call(sign, self.value(seen, 1), right)

    def expression(self, depth, outer=()):
        pick = self.pick
        kind = pick.randrange(13) if depth else -1
        if kind < 1:
            return self.leaf()
        source, columns = self.expression(depth - 1, () if kind in (9, 10) else outer)
        seen = [*columns, *outer]
        if kind <= 5:
            other, more = self.expression(depth - 1, seen if kind == 5 else outer)
            both = list(dict.fromkeys(columns + more))
            if kind == 5:
                return a.NotExists(source, other), columns
            if kind == 4 and pick.random() < 0.4:
                other = a.Filter(other, self.condition(seen + more, 1))
            return [a.Join, a.Join, a.Union, a.Optional][kind - 1](source, other), both
        name = f"B{pick.randrange(10**9)}"
        some = pick.sample(columns, pick.randint(0, len(columns)))
        match kind:
            case 6 | 7:
                return a.Filter(source, self.condition(seen, 2)), columns
            case 8:
                return a.Bind(source, name, self.value(seen, 2)), [*columns, name]
            case 9:
                # Which of two values of unlike types is the greater is each store's own choice.
                source = a.Optional(source, a.Match("?X : @(n -> ?N)"))
                function = pick.choice(["count", "count", "sum", "avg", "min", "max"])
                cell = "N" if function in ("min", "max") else pick.choice([*columns, "N"])
                aggregate = a.Aggregate(function, cell, distinct=pick.random() < 0.3)
                return a.Group(source, some[:2], {name: aggregate}), [*some[:2], name]
            case 10 if kept := [column for column in columns if column in "XYZN"]:
                keys = [a.Descending(pick.choice(kept))]
                named = a.Call("and", *(a.Call("isIRI", a.Var(c)) for c in kept if c != "N"))
                source = a.Order(a.Project(a.Filter(source, named), kept), keys)
                return a.Slice(source, pick.randint(1, 4), pick.randrange(2)), kept
            case 11:
                x, y = pick.sample("XYZ", 2)
                closure = a.Closure(self.step(x, y, 2), x, y, pick.choice("+*?"))
                anchored = a.Join(source, a.Match(f"?{x} : @"), closure)
                return anchored, list(dict.fromkeys([*columns, x, y]))
        return a.Project(source, some), some


def cases(seed):
    pick = random.Random(seed)
    kb = (closed_base if seed % 2 else open_base)(pick)
    maker = Maker(pick, kb)
    return kb, [maker.expression(pick.randint(0, 3))[0] for _ in range(EXPRESSIONS)]


@pytest.mark.parametrize("seed", range(BASES))
def test_the_two_back_ends_agree(seed):
    kb, expressions = cases(seed)
    store = store_of(kb)
    for expression in expressions:
        ours, theirs = comparable(kb.query(expression)), comparable(remote(kb, store, expression))
        shape = list if isinstance(expression, a.Slice) else Counter
        assert shape(ours) == shape(theirs), kb.sparql(expression)


@pytest.mark.parametrize("seed", range(BASES // 4))
def test_rewriting_changes_no_answer(seed):
    """The back ends share the merging and the narrowing, which the definitions do without."""
    kb, expressions = cases(seed)
    for expression in expressions:
        answers = kb.query(expression)
        rows = [tuple(map(row.get, answers.columns)) for row in rows_of(kb, expression, {})]
        assert Counter(comparable(answers)) == Counter(comparable(rows)), expression
