"""Deep input works, and input past a limit is refused under caps on memory and CPU time."""

import gzip
import json
import os
import re
import socket
import subprocess
import sys
from pathlib import Path

import pyoxigraph as ox
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hoot
from hoot.base import limits
from hoot.formats.rdf import deep_json
from tests.load.samples import DATA, OWL, RDF, XML, run
from tests.needs import ROOT

DEEP, MILLION = 5000, 10**6
PREFIX = "@prefix : <urn:x:> .\n"
RDFXML = f'<rdf:RDF xmlns:rdf="{RDF}" xmlns="urn:x:">%s</rdf:RDF>'
CONTEXT = '{"@context": {"@vocab": "urn:x:"}, '
LISTS = "cons, nil is-a list. cons(head -> integer, tail -> list).\n"
LIST = "cons(head -> 1, tail -> " * DEEP + "nil" + ")" * DEEP
NESTED = {
    "list.hoot": f"{LISTS}#list : {LIST}.",
    "brackets.ttl": PREFIX + ":a " + ":tail [ " * DEEP + "]" * DEEP + ".",
    "collections.ttl": PREFIX + ":a :p " + "(" * DEEP + ":z" + ")" * DEEP + ".",
    "list.rdf": RDFXML
    % ("<rdf:Description><tail>" * DEEP + "<nil/>" + "</tail></rdf:Description>" * DEEP),
    "list.jsonld": CONTEXT + '"tail": {' * DEEP + "}" * DEEP + "}",
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", NESTED)
def test_a_deep_list(name):
    Path(name).write_text(NESTED[name])
    query = f"?X : @({'rdf:first' if 'collections' in name else 'tail'} -> ?Y)"
    assert run("check", name).exit_code == 0
    outputs = ["out.hootdb", "out" + Path(name).suffix]
    for out in outputs:
        assert run("build" if "db" in out else "export", name, "-o", out).exit_code == 0
    for file in [name, *outputs]:
        assert run("query", file, "-e", query, "--count").stdout == f"{DEEP}\n", file


def test_a_deep_term_and_a_deep_query():
    kb = hoot.loads(NESTED["list.hoot"])
    assert [str(form).count("cons") for form in kb.normalize(LIST)] == [DEEP]
    assert [str(row[0]) for row in kb.query(f"?X : {LIST}")] == ["urn:hoot:object#list"]


@given(st.text('[]{}:, "a1', max_size=12) | st.sampled_from(['{"a": [{}, [1], {"b": null}]}']))
def test_json_is_read_as_the_library_reads_it(text):
    def outcome(load):
        try:
            return load(text)
        except json.JSONDecodeError:
            return "refused"

    assert outcome(lambda text: deep_json.load(text, dict)) == outcome(json.loads)


STEPS = [
    *('"p": {%s}', '"p": [1, {"@type": "T", %s}]', '"p": {"@list": [{%s}]}', '"list": [{%s}]'),
    *('"back": {%s}', '"p": {"id": "urn:x:a", %s}', '"@graph": [{%s}]', '"map": {"key": {%s}}'),
    *('"json": {%s}', '"gone": {%s}', '"p": {"@context": {"@vocab": "urn:y:"}, %s}'),
]
TERMS = {
    "@vocab": "urn:x:",
    "id": "@id",
    "gone": None,
    "list": {"@container": "@list"},
    "map": {"@container": "@index"},
    "json": {"@type": "@json"},
    "back": {"@reverse": "urn:x:p"},
}


@given(st.lists(st.sampled_from(STEPS), min_size=1, max_size=6))
def test_flattening_changes_no_triple(steps):
    def quads():
        dataset = ox.Dataset(ox.parse(json.dumps(document), ox.RdfFormat.JSON_LD))
        dataset.canonicalize(ox.CanonicalizationAlgorithm.UNSTABLE)
        return sorted(map(str, dataset))

    text = '"value": 1'
    for step in steps:
        text = step % text
    document = {"@context": [TERMS], **json.loads("{" + text + "}")}
    before = quads()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(deep_json, "_CUT", 1)
        deep_json.flatten(document, "_:moved")
    assert quads() == before


def doctype(entities, body):
    root = re.match(r"<([\w:]+)", body)[1]
    return f"{XML}<!DOCTYPE {root} [{entities}]>\n{body}"


def laughs(body):
    levels = "".join(f'<!ENTITY e{n} "{f"&e{n + 1};" * 10}">' for n in range(12))
    return doctype(levels + '<!ENTITY e12 "ha">', body % "&e0;")


def names(letter, count):
    return ", ".join(f"{letter}{n}" for n in range(count))


BODIES = {
    "rdf": RDFXML % "<T><p>%s</p></T>",
    "owx": DATA["owlxml"].text.removeprefix(XML).replace("Chez Zoé", "%s"),
    "xml": "<SYNSETS><SYNSET><ID>a</ID><DEF>%s</DEF></SYNSET></SYNSETS>",
}
PAST = {
    "laughs.rdf": (lambda: laughs(BODIES["rdf"]), "entity bomb"),
    "laughs.owx": (lambda: laughs(BODIES["owx"]), "entity bomb"),
    "laughs.xml": (lambda: laughs(BODIES["xml"]), "amplification"),
    "wide.rdf": (
        lambda: doctype(f'<!ENTITY e "{"a" * 10**5}">', BODIES["rdf"] % ("&e;" * 10**5)),
        "entity bomb",
    ),
    "bomb.hoot.gz": (lambda: gzip.compress(b"\n" * 2**24) * 600, "decompression bomb"),
    "term.hoot": (lambda: "#a : " + "f(" * MILLION, "nested more than 100,000"),
    "sort.hoot": (lambda: "a is-a " + "setOf(" * 101 + "b" + ")" * 101, "nested more than 100"),
    "open.ttl": (lambda: PREFIX + ":a :p " + "[ :p " * MILLION, "cut short"),
    "open.jsonld": (lambda: CONTEXT + '"p": ' + "[" * MILLION, "nests more than 100,000"),
    "graphs.jsonld": (
        lambda: CONTEXT + '"@graph": {' * DEEP + "}" * DEEP + "}",
        "nests more than 500",
    ),
    "deep.rdf": (lambda: RDFXML % ("<T><p>" * 10**5 + "</p></T>" * 10**5), "more than 50,000"),
    "open.ofn": (
        lambda: "Ontology(SubClassOf(" + "ObjectComplementOf(" * MILLION,
        "nested more than 100",
    ),
    "brackets.ofn": (lambda: "Ontology(SubClassOf(" + "(" * MILLION, r"unexpected \("),
    "open.owx": (
        lambda: f'<Ontology xmlns="{OWL}">' + "<ObjectComplementOf>" * MILLION,
        "nested more than 100",
    ),
    "hex.hoot": (lambda: f"#a : @(n -> 0x{'f' * MILLION}).", "written in decimal"),
    "line.ttl": (lambda: f'{PREFIX}:a :p "{"x" * 2**25}".', "too long"),
    "product.hoot": (lambda: f"{names('a', 9999)} is-a {names('b', 9999)}.", "multiply out"),
    "products.hoot": (lambda: f"{names('a', 900)} is-a {names('b', 900)}.\n" * 200, "multiply out"),
    "rows.hoot": (
        lambda: "".join(f"#a{n} : p.\n" for n in range(2000)) + "?A : p, ?B : p, ?C : p.",
        "the limit is 100,000,000",
    ),
}


def capped(*arguments):
    resource = pytest.importorskip("resource")

    def cap():
        resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
        resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))

    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1", "PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-m", "hoot", *arguments]
    return subprocess.run(command, capture_output=True, text=True, preexec_fn=cap, env=environment)


@pytest.mark.parametrize("name", PAST)
def test_past_a_limit(name):
    make, message = PAST[name]
    content = make()
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    result = capped("query", name)
    assert result.returncode == 2
    assert re.match(f"error: {name}.*({message})", result.stderr), result.stderr[-500:]
    assert len(result.stderr) < 1000


def test_normal_forms_stop_at_their_limit():
    Path("two.hoot").write_text("f : a -> @, b -> @.")
    result = capped("normalize", "two.hoot", "-e", f"@({', '.join(['@(f -> 1)'] * 40)})")
    assert f"after {limits.NORMAL_FORMS} normal forms" in result.stderr


def test_a_huge_integer_and_a_long_line_are_read():
    number, text = "9" * MILLION, "x" * 10 * MILLION
    Path("long.hoot").write_text(f'#a : @(n -> {number}, s -> "{text}").')
    result = capped("query", "long.hoot", "-e", "#a : @(n -> ?N, s -> ?S)", "--format", "csv")
    assert result.stdout.split() == ["N,S", f"{number},{text}"]


@pytest.mark.parametrize("where", ["file", "loopback"])
def test_nothing_outside_is_fetched(where):
    Path("secret").write_text("classified")
    with socket.create_server(("127.0.0.1", 0)) as listener:
        url = f"http://127.0.0.1:{listener.getsockname()[1]}/secret"
        url = Path("secret").resolve().as_uri() if where == "file" else url
        refused = {
            "context.jsonld": json.dumps({"@context": url, "@id": "urn:a"}),
            "import.jsonld": json.dumps({"@context": {"@import": url}, "@id": "urn:a"}),
            "scoped.jsonld": json.dumps({"@context": {"urn:p": {"@context": url}}, "urn:p": {}}),
        }
        harmless = {}
        for suffix, body in BODIES.items():
            refused[f"entity.{suffix}"] = doctype(f'<!ENTITY e SYSTEM "{url}">', body % "&e;")
            harmless[f"dtd.{suffix}"] = doctype("", body % "x").replace("[]", f'SYSTEM "{url}"')
            harmless[f"part.{suffix}"] = doctype(f'<!ENTITY % e SYSTEM "{url}"> %e;', body % "x")
        if where == "loopback":
            refused["import.hoot"] = f'import "{url}".'
            harmless["import.ttl"] = f"<urn:a> <{OWL}imports> <{url}> ."
            harmless["import.ofn"] = f"Ontology(<urn:a> Import(<{url}>))"
            harmless["import.obo"] = f"format-version: 1.4\nimport: {url}\n"
        for name, text in (refused | harmless).items():
            Path(name).write_text(text)
            result = run("export", name, "--format", "ntriples")
            assert result.exit_code == (2 if name in refused else 0), (name, result.output)
            assert "classified" not in result.output
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()


def test_the_manual_states_every_limit():
    page = (ROOT / "docs" / "limits.md").read_text()
    for name, value in vars(limits).items():
        if name.isupper():
            assert f"{value:,}" in page or f"{value >> 20} MiB" in page, name
