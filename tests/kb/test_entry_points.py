"""A third party's package adds a reader, a command and a check, and costs others nothing."""

import os
import subprocess
import sys

import pytest

from tests.needs import ROOT

PLUGIN = '''
import sys
import click
import hoot
from hoot.plugin import Facts, Source, loading

print("imported", file=sys.stderr)
CODES = {"lonely-pet": "there is one pet"}

def recognises(item):
    return isinstance(item, Source) and item.head.startswith("PETS")

def read(items):
    facts = Facts("pet.")
    for item in items:
        facts.add_sort(facts.objects("#" + name for name in item.text().split()[1:]), "pet")
    return facts

def findings(view, ignored):
    if len(view.instances("pet")) == 1:
        yield hoot.Finding("warning", "lonely-pet", "only one")

@click.command()
@loading()
def pets(kb):
    """Count the pets."""
    click.echo(len(kb.query("?X : pet")))
'''
ENTRY_POINTS = """[hoot.readers]
pets = pets
[hoot.commands]
pets = pets:pets
broken = absent_module:main
[hoot.checks]
pet = pets
"""


@pytest.fixture
def hoot(tmp_path):
    (info := tmp_path / "site" / "pets-1.dist-info").mkdir(parents=True)
    (info / "entry_points.txt").write_text(ENTRY_POINTS)
    (info.parent / "pets.py").write_text(PLUGIN)
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "a.pets").write_text("PETS rex")
    (tmp_path / "data" / "b.pets").write_text("PETS tom")

    def run(*arguments):
        environment = {**os.environ, "PYTHONPATH": str(info.parent)}
        command = [sys.executable, "-m", "hoot", *map(str, arguments)]
        return subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )

    return run


def test_a_command_loads_a_directory_through_a_reader(hoot):
    assert hoot("pets", "data", "--strict").stdout == "2\n"
    assert "Count the pets." in hoot("--help").stdout


def test_a_check_has_codes_of_its_own(hoot):
    done = hoot("check", "data/a.pets", "--error", "lonely-pet")
    assert (done.returncode, "error: only one [lonely-pet]" in done.stdout) == (1, True)
    assert "0 warnings" in hoot("check", "data/a.pets", "--ignore", "lonely-pet").stdout


def test_other_files_import_no_plugin(hoot):
    done = hoot("check", ROOT / "ontologies" / "academic.hoot", "--ignore", "redundant-link")
    assert (done.returncode, done.stderr) == (0, "")


def test_a_broken_plugin_is_an_error_only_when_it_is_used(hoot):
    done = hoot("broken", "--any")
    assert done.returncode == 2
    assert done.stderr.startswith("error: the plugin absent_module:main cannot be loaded")
