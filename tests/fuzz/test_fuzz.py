"""Nothing but a HootError comes out, whatever goes in."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.fuzz.targets import TARGETS


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz") / "input"


@pytest.mark.parametrize("target", TARGETS)
@settings(max_examples=100)
@given(seed=st.integers(0, 2**32))
def test_only_hoot_errors(path, target, seed):
    TARGETS[target](random.Random(seed), path)
