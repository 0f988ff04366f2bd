"""The manual names every public name, its links lead somewhere, and its figures are measured."""

import inspect
import json
import re
from importlib import import_module

import pytest

from benchmarks import page as benchmarks
from tests.docs.test_pages import PAGES
from tests.needs import ROOT

PAGES_OF_MODULES = {
    "hoot": ["python", "checking", "distances", "front-ends", "servers"],
    "hoot.algebra": ["front-ends"],
    "hoot.plugin": ["plugins"],
    "squall_bridge": ["squall"],
    "wquery_bridge": ["wquery"],
}


def read(name):
    return (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")


def code_in(markdown):
    """Return the examples and the text in backticks."""
    return " ".join(code for _, code in re.findall(r"(`+)(.+?)\1", markdown, re.DOTALL))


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


def test_the_architecture_names_files_that_exist():
    paths = re.findall(r"`(\w+/[\w/.]+)`", read("architecture"))
    assert [p for p in paths if not ((ROOT / p).exists() or (ROOT / "hoot" / p).exists())] == []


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
