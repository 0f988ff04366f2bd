import csv
import io
import json
import subprocess
import sys

import pyoxigraph
import pytest
import rdflib
from click.testing import CliRunner

from hoot.apps.cli import main

TBOX = """teacher, researcher is-a person. professor is-a teacher, researcher. horse.
person(age -> integer, name -> string, knows -> setOf(person), spouse -> person).
"""
ODD = 'a,"b"\t\n\\u é'
DATA = TBOX + f"#ann : professor(age -> 42, name -> {json.dumps(ODD)}, knows -> {{#bob}}).\n"
DATA += "#bob : teacher.\n"
BAD = DATA + '#cy : person(age -> "old").'
ANN = "urn:hoot:object#ann"
RS = rdflib.Namespace("http://www.w3.org/2001/sw/DataAccess/tests/result-set#")


def run(command, *arguments, text=DATA, status=0):
    result = CliRunner().invoke(main, [command, "-", *arguments], text, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


@pytest.mark.parametrize("format", ["tsv", "json"])
def test_results_follow_the_w3c(format):
    out = run("query", "-e", "?X : person(age -> ?A, name -> ?N)", "--format", format).stdout
    (row,) = pyoxigraph.parse_query_results(
        out, pyoxigraph.QueryResultsFormat.from_extension(format)
    )
    assert list(row) == [pyoxigraph.NamedNode(ANN), pyoxigraph.Literal(42), pyoxigraph.Literal(ODD)]


def test_csv():
    out = run("query", "-e", "?X : person(name -> ?N)", "--format", "csv", "--explain").stdout_bytes
    assert out.startswith(b"X,N\r\n")
    assert list(csv.reader(io.StringIO(out.decode(), newline="")))[1:] == [[ANN, ODD]]


@pytest.mark.parametrize("query", ["!X : person(age -> ?A)", "?X : person(age -> ?A)"])
def test_values_in_answers_are_kept_in_rdf(query):
    out = run("query", "-e", query, "--format", "rdfxml").stdout
    assert (None, RS.value, rdflib.Literal(42)) in rdflib.Graph().parse(data=out, format="xml")


def test_a_term_in_rdf_has_its_types_and_its_cycle():
    out = run("normalize", "-e", "!X : teacher(spouse -> !X)", "--format", "rdfxml").stdout
    graph = rdflib.Graph().parse(data=out, format="xml")
    (node,) = set(graph.subjects())
    assert set(graph.objects()) == {node, rdflib.URIRef("urn:hoot:sort#teacher")}


@pytest.mark.parametrize(
    ("arguments", "text", "status", "out"),
    [
        (["query", "-e", "?X : person(age -> integer)", "--count"], DATA, 0, "2\n"),
        (["query", "-e", "?X : person(age -> integer)", "--count", "--stored"], DATA, 0, "1\n"),
        (["query", "-e", "?X : person & horse", "--count"], DATA, 1, "0\n"),
        (["query", "-e", "?X : person", "--count"], BAD, 0, "2\n"),
        (["query", "-e", "?X : person", "--count", "--strict"], BAD, 1, ""),
        (["query", "-e", "?X : teacher & researcher"], TBOX, 0, "?X : professor\n"),
        (["query", "--count"], DATA + "?X : person. ?X : horse.", 0, "2\n0\n"),
        (["query", "--format", "json"], DATA + "?X : person. ?X : horse.", 2, ""),
        (["query"], DATA, 2, ""),
        (["query", "-e", "#ann : person", "--format", "table"], DATA, 0, "true\n"),
        (
            ["query", "-e", "#a : p(s -> ?S : setOf(@))"],
            "#a : p(s -> {{1, 2}, {}}).",
            0,
            "?S = {{1, 2}, {}}\n",
        ),
        (["normalize", "-e", "persn", "--strict"], TBOX, 1, ""),
        (["normalize", "-e", 'person(age -> "x")'], TBOX, 1, ""),
        (["normalize", "-e", "person("], TBOX, 2, ""),
        (["sorts", "-e", "teacher & researcher"], TBOX, 0, "professor\n"),
        (["sorts", "-e", "teacher", "--above"], TBOX, 0, "person\n"),
        (["sorts", "-e", "teacher & horse"], TBOX, 1, ""),
        (["export", "-o", "out.unknown"], DATA, 2, ""),
        (["export", "--inferred", "--format", "hoot"], "b is-a a. #x : b.", 0, "#x : a.\n"),
    ],
)
def test_output_and_status(arguments, text, status, out):
    result = run(*arguments, text=text, status=status)
    assert result.stdout == out
    assert bool(result.stderr) == (status > 0 or text == BAD)


def test_check():
    assert json.loads(run("check", "--format", "json").stdout)["consistent"]
    assert "#cy" in run("check", text=BAD, status=1).stdout


def test_an_unknown_name_in_a_file_has_a_caret(tmp_path):
    (path := tmp_path / "q.hoot").write_text("\n?X : profesor.")
    error = run("query", str(path), status=2).stderr
    assert error.startswith(f"error: {path}:2:6: unknown sort profesor; did you mean professor?")
    assert error.endswith("\n  ?X : profesor.\n       ^\n")


def test_a_query_with_no_option_gets_a_hint():
    assert "a query goes after -e" in run("query", "?X : person", status=2).stderr
    assert run("check", "my file.ttl", status=2).stderr.endswith("no such file\n")


def test_a_claim_in_turtle_gets_a_hint():
    assert "`ann Type Person`" in run("why", "-e", "ann a bob", status=2).stderr
    assert "ann" in run("why", "-e", "ann a bob", text=DATA + "#ann : @(a -> #bob).").stdout


def test_skip_broken_lists_the_lines():
    text = "<urn:a> <urn:p> <urn:b> .\n" * 30 + "<urn:a> <urn:p> oops .\n"
    result = run("query", "-e", "?X : @(p -> @)", "--count", "--skip-broken", text=text)
    assert result.stdout == "1\n"
    assert ":31" in result.stderr


def test_a_closed_pipe_is_quiet(tmp_path):
    (path := tmp_path / "many.hoot").write_text("".join(f"#o{i} : a.\n" for i in range(5000)))
    command = [sys.executable, "-m", "hoot", "export", path]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 141
