"""The manual names every command, option and public name, and its figures are the measured ones."""

import inspect
import json
import pkgutil
import re
from importlib import import_module, metadata

import click
import pytest

from benchmarks import page as benchmarks
from hoot.apps.cli import main
from tests.docs.test_pages import PAGES
from tests.needs import ROOT

CONTEXT = click.Context(main)
COMMANDS = main.list_commands(CONTEXT)
OPTION = re.compile(r"(?<![\w-])--?[a-z][a-z-]*")
PAGES_OF_MODULES = {
    "hoot": ["python", "distances"],
    "hoot.algebra": ["front-ends"],
    "hoot.plugin": ["front-ends"],
    "squall_bridge": ["squall"],
    "wquery_bridge": ["wquery"],
}


def read(name):
    return (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")


def code_in(markdown):
    """Return the examples and the text in backticks."""
    return " ".join(code for _, code in re.findall(r"(`+)(.+?)\1", markdown, re.DOTALL))


def sections():
    common, *parts = re.split(r"^## (.*)\n", read("commands"), flags=re.MULTILINE)
    return code_in(common), dict(zip(parts[::2], map(code_in, parts[1::2]), strict=True))


def test_each_command_has_a_section():
    assert sorted(sections()[1]) == sorted(COMMANDS)


@pytest.mark.parametrize("name", COMMANDS)
def test_a_section_has_the_options_of_its_command_and_no_others(name):
    common, by_command = sections()
    options = [p for p in main.get_command(CONTEXT, name).params if isinstance(p, click.Option)]
    flags = {flag for option in options for flag in option.opts}
    choices = {choice for option in options for choice in getattr(option.type, "choices", ())}
    assert flags - set(OPTION.findall(f"{common} {by_command[name]}")) == set()
    assert set(OPTION.findall(by_command[name])) - flags == set()
    assert choices - set(re.findall(r"[\w.-]+", f"{common} {by_command[name]}")) == set()


def test_each_other_program_is_described():
    programs = metadata.distribution("hoot-osf").entry_points.select(group="console_scripts").names
    assert programs - set(re.findall(r"\w+", code_in(read("wquery")))) == set()


def members(value):
    """Return the public attributes that our own classes give to a class."""
    ours = [base for base in value.__mro__ if base.__module__.partition(".")[0] in PAGES_OF_MODULES]
    return {name for base in ours for name in vars(base) if not name.startswith("_")}


@pytest.mark.parametrize("name", PAGES_OF_MODULES)
def test_each_public_name_is_described(name):
    module = import_module(name)
    public = set(module.__all__)
    # The fields of an expression are given by position, and the manual shows them so.
    if name != "hoot.algebra":
        values = [getattr(module, each) for each in module.__all__]
        public = public.union(*(members(value) for value in values if inspect.isclass(value)))
    described = re.findall(r"\w+", " ".join(code_in(read(p)) for p in PAGES_OF_MODULES[name]))
    assert public - set(described) == set()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_to_headings(page):
    def anchors(path):
        titles = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}

    links = re.findall(r"\]\(([\w./-]*)#([\w-]+)\)", page.read_text(encoding="utf-8"))
    assert [(f, a) for f, a in links if a not in anchors(page.parent / f if f else page)] == []


def test_the_readme_has_the_measured_figures():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    results = json.loads((ROOT / "benchmarks/results.json").read_text())
    assert benchmarks.with_figures(readme, results) == readme
    assert {headline.group for headline in benchmarks.HEADLINES} <= benchmarks.GROUPS.keys()


def test_new_results_replace_the_figures_and_nothing_else():
    row = {"work": "Build", "unit": "s", "ours": 2.0, "peer_name": "reasonable", "peer": 50.0}
    readme = "before\n<!-- figures -->\n| stale |\n<!-- /figures -->\nafter\n"
    renewed = benchmarks.with_figures(readme, {"build": {"rows": [row]}})
    assert renewed.startswith("before\n<!-- figures -->\n") and "stale" not in renewed
    assert "| 2.0 s | reasonable | 50 s | 25 times faster | parsing, OWL RL" in renewed
    assert renewed.endswith(" |\n\n<!-- /figures -->\nafter\n")
    behind = benchmarks.with_figures(readme, {"build": {"rows": [row | {"peer": 0.5}]}})
    assert "| 2.0 s | reasonable | 500 ms | 4.0 times as long |" in behind


@pytest.mark.parametrize(
    ("page", "limit"),
    [
        ("spec/squall.md", "squall_bridge.chart.MAX_STEPS"),
        ("spec/squall.md", "squall_bridge.discourse.MAX_CLAUSES"),
        ("spec/squall.md", "squall_bridge.translation.MAX_PARTS"),
        ("docs/wquery.md", "wquery_bridge.language.data.code_columns.DEFAULT_LIMIT"),
        ("docs/limits.md", "wquery_bridge.language.syntax.scanner.MOST_DIGITS"),
        ("docs/limits.md", "hoot.reason.fixpoint.MAX_LISTED_CLOSURE"),
    ],
)
def test_a_limit_outside_the_base_is_stated_as_the_code_has_it(page, limit):
    text = (ROOT / page).read_text(encoding="utf-8").partition("# Limits\n")[2]
    assert f"{pkgutil.resolve_name(limit):,}" in re.findall(r"\d+(?:,\d+)*", text)
