import numpy as np
import pytest

from hoot.columns.arrays import distinct, in_order

RANDOM = np.random.default_rng(0)
COLUMNS = {
    "dense": RANDOM.integers(0, 9_000, 10_000, np.int32),
    "sparse": RANDOM.integers(0, 2**40, 10_000),
    "negative": RANDOM.integers(-50, 50, 10_000, np.int32),
    "in order": np.arange(0, 10**8, 10**4).repeat(2),
    "two runs": np.tile(np.arange(0, 10**8, 10**4), 2),
}


@pytest.mark.parametrize("values", COLUMNS.values(), ids=COLUMNS)
def test_each_way_of_sorting_agrees_with_numpy(values):
    assert in_order(values).tolist() == sorted(values.tolist())
    assert distinct(values).tolist() == np.unique(values).tolist()
    assert distinct(values).dtype == values.dtype
