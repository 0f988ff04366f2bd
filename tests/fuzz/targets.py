"""What the fuzzers do with an input. Each target may raise a HootError, and nothing else.

To go on for longer, guided by coverage: `python -m tests.fuzz.targets TARGET [libFuzzer options]`,
with Atheris installed.
"""

import io
import random
import re
import sys
import tempfile
import warnings
from contextlib import suppress
from pathlib import Path

import numpy as np

import hoot
from hoot.plugin import Facts
from tests.formats.hootdb.sections import join, split
from tests.load.samples import DATA
from tests.needs import ROOT

FILES = [*(ROOT / "ontologies").iterdir(), *(ROOT / "tests/formats/samples").iterdir()]
SEEDS = [sample.text.encode() for sample in DATA.values()]
SEEDS += [path.read_bytes() for path in sorted(FILES) if path.is_file()]


def renewed(path):
    """An old file is reasoned afresh, so only in a new one are the derived sections read."""
    with tempfile.TemporaryDirectory() as folder:
        hoot.load(path).save(new := Path(folder, "new.hootdb"))
        return new.read_bytes()


RELEASED = sorted((ROOT / "tests/formats/hootdb").glob("*.hootdb"))
SAVED = [split(read(path)) for read in (renewed, Path.read_bytes) for path in RELEASED]
ONTOLOGIES = [path.read_bytes() for path in sorted((ROOT / "tests/formats/samples").iterdir())]
CATALOG = b"""<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
<group xml:base="lib/"><uri name="http://e.org/a.owl" uri="a.owl"/></group>
<rewriteURI uriStartString="http://e.org/" rewritePrefix="./"/><uriSuffix uriSuffix=".owl" uri="b"/>
<delegateURI uriStartString="http:" catalog="more.xml"/><nextCatalog catalog="input"/></catalog>"""
QUERIES = ["?X", "?X : person(name -> ?N)", "?X : a(f -> ?Y)", "?X : b(g -> {?Y})"]
WQUERIES = [
    "{owl}.hypernym+",
    "from {}$s where count($s.senses) > 1 emit $s.words",
    "{bird}.^hypernym{1,2}[pos = `n`] union {owl:1:n}",
    "do $a := 1..3 emit sum($a) * 2.5 % 3 end",
    "function f do emit %A end sort(distinct(\"^o.*\")) except 'owl'",
    "if [{owl} in {}] emit last({owl}.hypernym|^hypernym)<$x,$y> else emit -1",
    "update {owl} words += `hooter`",
]
SENTENCES = [
    "which student has an advisor whose age > 40",
    "what is the name of every professor that is not a teacher",
    "how many person-s have an age that is greater than 30 or have no name",
    'whether at least 2 person-s have the name "Ann"',
    "for each age ?a , what is the average of the age-s of the person-s ?",
    "#zed is a student and has age 20 .",
]
CLAIMS = [
    "Pizza and hasTopping some (Fish or not {tuna, cod}) SubClassOf inverse (base) max 1 Food",
    '#a : age some xsd:integer[>= 18, < 65] and name value "Ann"@en. Functional: age',
    "'part of' o p SubPropertyOf: q\nA(p -> setOf(B)) is-a p Self\nnot (a p 1.5f)",
]
MANCHESTER = (ROOT / "tests/formats/samples/family.omn").read_bytes()
ODD = [
    *b"( ) { } [ ] < > ; , . : @ # ? ! & \\ ^ = - _ % / * | + $ ` ' \" \0 \xff 0 -1 1e999".split(),
    *(b"\n", b" ", b"9" * 30, b"\\u0000", b"\\uD800", b"&#0;", b"&x;", b"null", b"_:b", b"^^"),
    *map(str.encode, "\xa0\u0301\u2028\u201c\u00b2\U0001f989"),
]


def mutated(random, data, others):
    """Change a few words, marks or lines."""
    pattern = random.choice(
        [rb"(?s)\w+|.", rb"(?s)\w+|.", rb'(?s)"[^"]*"|<[^>]*>|\S+|.', rb".*\n?"]
    )
    parts = re.findall(pattern, data) or [b""]
    for _ in range(random.randint(1, 3)):
        at = random.randrange(len(parts))
        pool = random.choice([parts, parts, ODD, [b""], re.findall(pattern, random.choice(others))])
        parts[at] = random.choice([b"", b"", parts[at]])
        parts[at] += random.choice(pool)
    return b"".join(parts)


def soup(random):
    """Write well-formed statements over so few names that they all bear on each other."""

    def one(words):
        return random.choice(words.split())

    def some(make, least=1, between=", "):
        return between.join(make() for _ in range(random.randint(least, 3)))

    def name():
        return one("a a b b c d @ integer string owl:Nothing")

    def feature():
        return one("f f g g h 1 rdf:type owl:sameAs" if random.random() < 0.2 else "f g h")

    def role():
        return random.choice(["", "", "^"]) + feature()

    def tag():
        return one("#x #y #z #_:w")

    def value():
        return one('1 2 1.0 "s" "s"@en true \'c\' "x"^^xsd:int "2020-01-01"^^xsd:date')

    def sort(depth=1):
        inner = lambda: sort(depth - 1)  # noqa: E731
        forms = [
            value,
            lambda: f"setOf({inner()})",
            lambda: "{" + some(inner, 2, "; ") + "}",
            lambda: f"({inner()} & {inner()})",
            lambda: f"({inner()} \\ {inner()})",
        ]
        return random.choice(forms)() if depth and random.random() < 0.4 else name()

    def description(depth=2):
        inner = lambda: description(depth - 1)  # noqa: E731
        forms = [
            tag,
            lambda: f"{name()}({role()} -> {inner()})",
            lambda: f"@({role()} -> setOf({inner()}))",
            lambda: f"@({role()} -> {one('at-most at-least')} {one('0 1 2')} {name()})",
            lambda: "{" + some(inner, 2, "; ") + "}",
        ]
        return random.choice(forms)() if depth and random.random() < 0.6 else sort()

    def term(depth=2):
        forms = [
            lambda: f"{sort()}({some(lambda: f'{feature()} -> {term(depth - 1)}')})",
            lambda: f"{tag()} : {name()}({feature()} -> {term(depth - 1)})",
            lambda: "{" + some(lambda: term(depth - 1), 0) + "}",
        ]
        return random.choice(forms * depth + [tag, tag, value, name])()

    traits = "functional transitive symmetric asymmetric irreflexive reflexive inverse-functional"
    statements = [
        lambda: f"{one('a b c d')} is-a {some(lambda: one('a b c d'))}",
        lambda: f"{feature()} : {sort()} -> {sort()}",
        lambda: f"{tag()} : {name()}({feature()} -> {term()})",
        lambda: f"{tag()} : {name()}({feature()} -> {tag()})",
        lambda: f"{tag()} : {term()}".replace(": #", ", #", 1),
        lambda: f"?X : {name()}({feature()} -> {term()})",
        lambda: f"define {one('a b c d')} = {description()}",
        lambda: f"axiom {description()} is-a {description()}",
        lambda: f"disjoint {some(name, 2)}",
        lambda: f"key {name()} : {some(role)}",
        lambda: f"feature {feature()} is {one(traits)}",
        lambda: f"feature {some(role, 1, ' / ')} is-a {role()}",
        lambda: f"feature {feature()} {one('domain range')} {description()}",
    ]
    lines = [random.choice(statements)() + ".\n" for _ in range(random.randint(1, 8))]
    return f"world {one('open closed')}. a. b. c. d.\n" + "".join(filter(_parses, lines))


def _parses(line):
    from hoot.syntax.parser import parse_module

    with suppress(hoot.HootError):
        return parse_module(line)


def forged(random):
    """Change some numbers in a saved file, and make its checksums right again."""
    sections = dict(random.choice(SAVED))
    name = random.choice([name for name, (_, content) in sections.items() if content])
    type, content = sections[name]
    array = np.frombuffer(content, {"int32": "<i4", "int64": "<i8"}.get(type, "u1")).copy()
    if random.random() < 0.2:
        array = np.resize(array, random.randrange(len(array) + 3))
    else:
        odd = [0, 1, -1, -2, 127, 10**4, 2**31 - 1, -(2**31), *random.choices(array.tolist(), k=8)]
        array[random.randrange(len(array))] = np.array(random.choice(odd)).astype(array.dtype)
    return join({**sections, name: (type, array.tobytes())})


def use(path, content):
    """Load, check, query and export."""
    path.write_bytes(content)
    with suppress(hoot.HootError), warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        kb = hoot.load(path)
        kb.check().to_json()
        for query in QUERIES:
            with suppress(hoot.HootError):
                answers = kb.query(query)
                list(answers)
                answers.write(io.StringIO(), "text")
        for format in ("hoot", "turtle", "rdfxml", "ofn", "owlxml", "obo"):
            with suppress(hoot.HootError):
                kb.export(io.StringIO(), format)


def rewritten(random, path):
    """What is written as OWL or OBO must load again, whatever it was written from."""
    path.write_bytes(mutated(random, random.choice(ONTOLOGIES), ONTOLOGIES))
    out = io.StringIO()
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            kb = hoot.load(path, effort=0)
            kb.export(out, random.choice(["ofn", "owlxml", "obo"]), stated=True)
    except hoot.HootError:
        return
    assert "owl-axioms" not in hoot.loads(out.getvalue(), effort=0).check().skipped


def catalog(random, path):
    path.write_bytes(mutated(random, CATALOG, [CATALOG]))
    with suppress(hoot.HootError):
        hoot.loads("Ontology(Import(<http://e.org/a.owl>))", catalog=path).check()


def _text(random, seeds):
    seeds = [seed.encode() for seed in seeds]
    return mutated(random, random.choice(seeds), seeds).decode(errors="replace")


def wquery(random, path):
    from wquery_bridge import Session

    with suppress(hoot.HootError):
        Session(hoot.load(ROOT / "ontologies/birds.xml")).run(_text(random, WQUERIES)).text()


def squall(random, path):
    from squall_bridge import Session

    with suppress(hoot.HootError):
        session = Session(hoot.load(ROOT / "ontologies/academic.hoot"))
        session.sparql(sentence := _text(random, SENTENCES))
        session.run(sentence)


def claims(random, path):
    from hoot.syntax.descriptions import parse_claims

    with suppress(hoot.HootError):
        parse_claims(_text(random, CLAIMS))


def table(random, path):
    from tests.load.test_tables import CSV, TBOX

    (file := path.with_name("person.csv")).write_bytes(mutated(random, CSV.encode(), SEEDS))
    with suppress(hoot.HootError):
        kb = hoot.load(Facts(TBOX), file)
        kb.check()
        kb.export(io.StringIO(), "turtle")
        kb.export(text := io.StringIO(), "hoot")
        assert _parses(text.getvalue())


TARGETS = {
    "claims": claims,
    "manchester": lambda random, path: use(path, mutated(random, MANCHESTER, [MANCHESTER])),
    "table": table,
    "files": lambda random, path: use(path, mutated(random, random.choice(SEEDS), SEEDS)),
    "rewritten": rewritten,
    "catalog": catalog,
    "soup": lambda random, path: use(path, soup(random).encode()),
    "saved": lambda random, path: use(path, forged(random)),
    "wquery": wquery,
    "squall": squall,
}

if __name__ == "__main__":
    import atheris

    def one_input(data):
        if target == "bytes":
            use(path, data)
        else:
            TARGETS[target](random.Random(data), path)

    with tempfile.TemporaryDirectory() as folder:
        target, path = sys.argv.pop(1), Path(folder) / "input"
        with atheris.instrument_imports(include=["hoot", "wquery_bridge", "squall_bridge"]):
            for seed in SEEDS:
                use(path, seed)
        atheris.Setup(sys.argv, one_input)
        atheris.Fuzz()
