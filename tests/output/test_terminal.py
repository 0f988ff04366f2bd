import os
import re
import subprocess
import sys
import tomllib
from contextlib import suppress
from pkgutil import resolve_name

import click
import pytest
from click.testing import CliRunner

from hoot.apps.cli import main
from tests import needs
from tests.output.support import MISTAKES, run

PROJECT = tomllib.loads((needs.ROOT / "pyproject.toml").read_text())["project"]
TARGETS = {*PROJECT["scripts"].values(), *PROJECT["entry-points"]["hoot.commands"].values()}
OBEYED = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202e]")
EVIL = r"\u001B]0;x\u0007\u009B2J\u202E"
TURTLE = f"""@prefix : <http://example.org/> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
:C10 rdfs:label "{EVIL}"; owl:disjointWith :D; rdfs:subClassOf :E . :x a :C10, :D .
:y a :D; :name "{EVIL}" . :z :age "{EVIL}"^^<http://www.w3.org/2001/XMLSchema#integer> .
"""


def on_terminal(*arguments, **environment):
    reader, terminal = needs.module("pty").openpty()
    inherited = {name: value for name, value in os.environ.items() if name != "NO_COLOR"}
    process = subprocess.Popen(
        [sys.executable, "-m", "hoot", *arguments],
        env={**inherited, "TERM": "xterm", **environment},
        stdin=subprocess.DEVNULL,
        stdout=terminal,
        stderr=subprocess.PIPE,
    )
    os.close(terminal)
    seen = b""
    with suppress(OSError):  # Linux ends a closed terminal with an error.
        while more := os.read(reader, 2**16):
            seen += more
    os.close(reader)
    return (seen + process.communicate()[1]).decode().replace("\r\n", "\n")


def test_colour_is_for_terminals():
    plain = run("check", MISTAKES, status=1).stdout
    coloured = on_terminal("check", MISTAKES)
    assert "\x1b[1;31merror:" in coloured and "\x1b" not in plain
    assert re.sub("\x1b\\[[0-9;]*m", "", coloured) == plain
    assert on_terminal("check", MISTAKES, NO_COLOR="1") == plain


@pytest.mark.parametrize(
    "arguments",
    [
        ["check"],
        ["check", "missing\x1b[2J.hoot"],
        ["why", "-e", "C10 is-a E"],
        ["query", "-e", "?X : D(name -> ?N)"],
        ["query", "-e", "?X : D(name -> ?N)", "--format", "csv"],
        ["export", "--format", "turtle"],
        ["wquery", "-e", "`\x1b[2J`"],
        ["draw", "-e", "#y"],
    ],
    ids=ascii,
)
def test_no_control_character_reaches_a_terminal(tmp_path, arguments):
    (file := tmp_path / "a\x1b[2J.ttl").write_text(TURTLE)
    seen = on_terminal(*arguments, file, NO_COLOR="1")
    assert "001B" in seen and not OBEYED.search(seen)


def test_every_command_has_an_example():
    context = click.Context(main)
    commands = [main.get_command(context, name) for name in main.list_commands(context)]
    for command in [*commands, *map(resolve_name, TARGETS)]:
        help = CliRunner().invoke(command, ["--help"]).output
        name = "hoot" if command is main else command.name
        assert re.search(rf"Examples?:\n.*\b{name} ", help), name
