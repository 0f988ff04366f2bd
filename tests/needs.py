"""Things that some tests need and a plain clone lacks. In CI a missing one is a failure."""

import importlib
import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT.parent / "shared" / "data"


def missing(reason):
    if os.environ.get("HOOT_TESTS_MAY_NOT_SKIP"):
        pytest.fail(reason)
    pytest.skip(reason)


def data(name):
    """Return the path of a public data file, such as `lubm/univ-bench.owl`."""
    if not (DATA / name).exists():
        missing(f"needs the public data file {name} in ../shared/data")
    return DATA / name


def program(name):
    return shutil.which(name) or missing(f"needs the program {name}")


def module(name):
    try:
        return importlib.import_module(name)
    except ImportError:
        missing(f"needs the Python package {name}")
