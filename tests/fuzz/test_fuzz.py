"""Nothing but a HootError comes out, whatever goes in."""

import io
import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hoot
from tests.formats.hootdb.sections import join
from tests.fuzz.targets import SAVED, TARGETS


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz") / "input"


@pytest.mark.parametrize("target", TARGETS)
@settings(max_examples=100)
@given(seed=st.integers(0, 2**32))
def test_only_hoot_errors(path, target, seed):
    TARGETS[target](random.Random(seed), path)


@pytest.mark.parametrize(
    ("name", "at", "value"),
    [
        ("links.subject", 0, 2**31 - 1),
        ("hierarchy.code_starts", 3, 1),
        ("hierarchy.code_bounds", 4, 0),
        ("hierarchy.code_bounds", 5, 2**31 - 1),
        ("keys.offsets", slice(1, -1), 0),
        ("types.offsets", slice(1, -1), 0),
    ],
)
def test_parts_that_disagree_under_right_checksums(path, name, at, value):
    type, content = SAVED[1][name]
    array = np.frombuffer(content, {"int32": "<i4", "int64": "<i8"}[type]).copy()
    array[at] = value
    path.write_bytes(join({**SAVED[1], name: (type, array.tobytes())}))
    with pytest.raises(hoot.HootError, match="corrupt"):
        answers = hoot.load(path).query("?X")
        list(answers)
        answers.write(io.StringIO())


def test_a_code_wider_than_its_parents_is_not_decoded_for_ever(path):
    type, content = SAVED[0]["hierarchy.code_bounds"]
    bounds = np.frombuffer(content, np.dtype(type)).copy()
    bounds[26] = 7
    path.write_bytes(join({**SAVED[0], "hierarchy.code_bounds": (type, bounds.tobytes())}))
    with pytest.raises(hoot.HootError, match="corrupt"):
        hoot.load(path).query("?X").write(io.StringIO())
