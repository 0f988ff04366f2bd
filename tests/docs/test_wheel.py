"""A wheel holds all that HOOT needs to run away from the checkout."""

import os
import subprocess
import sys
import zipfile

from tests import needs


def test_a_wheel_runs_outside_the_checkout(tmp_path):
    needs.module("hatchling")
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=needs.ROOT, check=True)
    [wheel] = tmp_path.glob("*.whl")
    site = tmp_path / "site"
    with zipfile.ZipFile(wheel) as archive:
        assert {"hoot/syntax/hoot.lark", "hoot/py.typed"} <= set(archive.namelist())
        archive.extractall(site)
    [entry_points] = site.glob("*.dist-info/entry_points.txt")
    assert "hoot = hoot.cli:main" in entry_points.read_text()

    def python(*arguments):
        env = {**os.environ, "PYTHONPATH": str(site)}
        return subprocess.check_output(
            [sys.executable, *arguments], cwd=tmp_path, env=env, text=True
        )

    assert python("-c", "import hoot; print(hoot.__file__)").startswith(str(site))
    # The fast path reads no union, so this needs the grammar.
    (tmp_path / "pets.hoot").write_text("cat, dog is-a pet. #tom : cat. #rex : dog.")
    count = python("-m", "hoot", "query", "pets.hoot", "-e", "?X : {cat; dog}", "--count")
    assert count == "2\n"
