"""Runs against Python's sets."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from hoot.sorts import runs

number = st.integers(0, 20)
sets = st.sets(number) | st.builds(lambda a, b: set(range(a, b)), number, number)


def coded(numbers):
    return tuple(n for n in range(200) if (n in numbers) != (n - 1 in numbers))


@settings(max_examples=500)
@given(sets, sets)
def test_operations_agree_with_sets(a, b):
    assert runs.meet(coded(a), coded(b)) == coded(a & b)
    assert runs.join(coded(a), coded(b)) == coded(a | b)
    assert runs.minus(coded(a), coded(b)) == coded(a - b)
    assert runs.includes(coded(a), coded(b)) == (a >= b)
    assert runs.includes(coded(a), coded(a & b))


@given(st.lists(sets, max_size=5))
def test_join_all(parts):
    assert runs.join_all(map(coded, parts)) == coded(set().union(*parts))


@given(sets, st.lists(st.integers(-3, 130)))
def test_members(a, asked):
    assert runs.members(coded(a)).tolist() == sorted(a)
    assert runs.from_numbers(np.array([*a, *a], np.int32)) == coded(a)
    # A far member makes a table too costly for a few numbers.
    for held in (a, a | {120}):
        expected = [n in held for n in asked]
        assert [runs.has(coded(held), n) for n in asked] == expected
        assert runs.contains(coded(held), np.array(asked, np.int32)).tolist() == expected
