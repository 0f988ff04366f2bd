"""A wheel holds all that HOOT needs to run away from the checkout."""

import os
import shutil
import subprocess
import sys
import zipfile

import pytest

from tests import needs

PACKAGES = ("hoot", "squall_bridge", "wquery_bridge")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """Return a folder that holds the unpacked wheel, and has the example ontologies beside it."""
    needs.module("hatchling")
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder]
    subprocess.run(build, cwd=needs.ROOT, check=True)
    [wheel] = folder.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder / "site")
    shutil.copytree(needs.ROOT / "ontologies", folder, dirs_exist_ok=True)
    return folder / "site"


def python(site, *arguments):
    env = {**os.environ, "PYTHONPATH": str(site)}
    command = [sys.executable, *arguments]
    return subprocess.check_output(command, cwd=site.parent, env=env, encoding="utf-8")


def test_a_wheel_has_every_file_of_the_packages(site):
    files = {
        path.relative_to(needs.ROOT).as_posix()
        for package in PACKAGES
        for path in (needs.ROOT / package).rglob("[!.]*")
        if path.is_file() and "__pycache__" not in path.parts
    }
    assert {"hoot/syntax/hoot.lark", *(f"{package}/py.typed" for package in PACKAGES)} <= files
    assert [file for file in files if not (site / file).exists()] == []
    [entry_points] = site.glob("*.dist-info/entry_points.txt")
    assert "hoot = hoot.apps.cli:main" in entry_points.read_text()


@pytest.mark.parametrize("package", PACKAGES)
def test_the_wheel_is_what_runs(site, package):
    assert python(site, "-c", f"import {package}; print({package}.__file__)").startswith(str(site))


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        # The fast path reads no union, so this needs the grammar.
        (["query", "academic.hoot", "-e", "?X : {student; professor}", "--count"], "5\n"),
        (["squall", "academic.hoot", "-e", "whether ada is a teacher"], "true\n"),
        (["wquery", "birds.xml", "-e", "count({owl})"], "2\n"),
    ],
)
def test_each_language_runs_from_a_wheel(site, arguments, expected):
    assert python(site, "-m", "hoot", *arguments) == expected


def test_the_html_report_from_a_wheel_has_its_style_and_script(site):
    report = python(site, "-m", "hoot", "check", "academic.hoot", "--format", "html")
    for name in ("page.css", "page.js"):
        assert (site / "hoot/output/html" / name).read_text(encoding="utf-8").strip() in report
