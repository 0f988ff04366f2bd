"""The pages that come from the code are fresh and whole, and the examples of `--help` run."""

import re
import shlex
from pathlib import Path

import click
import pytest
from click.testing import CliRunner

import hoot
from tests.needs import ROOT
from tools import reference

COMMANDS = {f"hoot {name}": command for name, command in reference.subcommands().items()}
COMMANDS |= reference.scripts()
ONTOLOGY = """@prefix : <http://example.org/> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
:Cat rdfs:subClassOf :Animal . :Dog rdfs:subClassOf :Animal . :Person a owl:Class .
:owns rdfs:domain :Person . :age a owl:DatatypeProperty .
"""
DATA = "@prefix : <http://example.org/> . :ann :owns :tom . :tom a :Cat ; :colour :grey ."
# These wait for input, or need a store or Princeton's files.
NOT_RUN = re.compile(r"hoot (shell|serve|push)|/usr/share|\|")


def test_the_pages_are_fresh():
    pages = reference.pages().items()
    stale = [path.name for path, text in pages if path.read_text(encoding="utf-8") != text]
    assert stale == [], "run `make docs`"


def test_every_limit_has_a_row():
    template = reference.LIMITS.read_text(encoding="utf-8")
    listed = {reference.full_name(name) for name, _ in reference.CONSTANT.findall(template)}
    limits = set()
    for path in [*ROOT.glob("hoot/**/*.py"), *ROOT.glob("*_bridge/**/*.py")]:
        module = ".".join(path.relative_to(ROOT).with_suffix("").parts)
        start = "[A-Z]" if module == "hoot.base.limits" else "(?:MOST|MAX)_"
        names = re.findall(rf"^({start}\w*) =", path.read_text(encoding="utf-8"), re.MULTILINE)
        limits |= {f"{module}.{name}" for name in names}
    assert "squall_bridge.chart.MAX_STEPS" in limits
    assert limits - listed == set(), "add a row to tools/limits.in, and run `make docs`"


@pytest.mark.parametrize("name", COMMANDS)
def test_every_option_is_explained(name):
    options = [each for each in COMMANDS[name].params if isinstance(each, click.Option)]
    assert [option.opts for option in options if not option.help] == []


@pytest.mark.parametrize(
    ("name", "example"),
    [
        (name, example)
        for name, command in COMMANDS.items()
        for example in reference.help_parts(command)[1]
        if not NOT_RUN.search(example)
    ],
)
def test_an_example_of_help_runs(name, example, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for file in ("ontology.owl", "released.owl", "edited.ttl"):
        Path(file).write_text(ONTOLOGY)
    Path("data.ttl").write_text(DATA)
    Path("ontology.obo").write_text("[Term]\nid: X:1\nis_a: X:2\n")
    Path("pairs.tsv").write_text("Cat\tDog\n")
    Path("wordnet.xml").write_bytes((ROOT / "ontologies/birds.xml").read_bytes())
    if "wordnet.wn" in example:
        hoot.load("wordnet.xml").save("wordnet.wn")
    result = CliRunner().invoke(COMMANDS[name], shlex.split(example.removeprefix(name)))
    assert result.exit_code == 0, result.output
