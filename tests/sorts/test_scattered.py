"""Scattered codes against Python's sets. Low thresholds make small taxonomies scattered."""

import random
from contextlib import contextmanager
from unittest.mock import patch

import pytest
from bitarray import frozenbitarray
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

import hoot
from hoot.apps.cli import main
from hoot.kb.sorts import code_table
from hoot.sorts import bitvectors, encoder, hierarchy, worlds
from tests.sorts.generated import below
from tests.sorts.test_hierarchy import build, check
from tests.sorts.test_runs import coded, sets

SIZE = 24
names = st.integers(0, SIZE - 1).map("s{}".format)
questions = st.lists(st.tuples(names, names), min_size=1, max_size=10)
limits = st.sampled_from([12, 2**20])


@contextmanager
def scattered(most_runs=1, code_bytes=12):
    with (
        patch.multiple(encoder, LONG=1, ALLOWANCE=0),
        patch.multiple(hierarchy, CODE_BYTES=code_bytes, WIDE=1, _SINGLY=1),
        patch.object(worlds, "_RUNS", most_runs),
    ):
        yield


def taxonomy_of(seed):
    chance = random.Random(seed)
    links = [(f"s{k}", f"s{chance.randrange(k)}") for k in range(3, SIZE) for _ in range(2)]
    return links, "s0. s1. s2.\n" + "".join(f"{sub} is-a {sup}.\n" for sub, sup in links)


@given(sets, st.integers(1, 25), st.sampled_from([0, 256]))
def test_bitarrays_and_runs_hold_the_same_sets(numbers, size, few):
    with patch.object(bitvectors, "_FEW", few):
        bits = bitvectors.from_runs(coded(numbers), size)
    assert bits.tolist() == bitvectors.to_mask(bits).tolist() == [n in numbers for n in range(size)]
    assert bitvectors.to_runs(bits) == coded(numbers & set(range(size)))
    assert 2 * bitvectors.count_runs(bits) == len(bitvectors.to_runs(bits))


@settings(max_examples=60)
@given(st.integers(0, 999), st.integers(0, 3), limits, questions)
def test_the_closed_world_agrees_with_sets(seed, most_runs, limit, pairs):
    links, text = taxonomy_of(seed)
    with scattered(most_runs, limit):
        sorts = hoot.loads(text, world="closed").taxonomy
        legend = [line.split()[1] for line in code_table(sorts)][1:]

        def members(sort):
            bits = sorts.bits(sort) if sort else [0] * len(legend)
            return {name for name, bit in zip(legend, bits, strict=True) if bit}

        for a, b in pairs:
            x, y = below(links, a), below(links, b)
            assert sorts.is_a(a, b) == sorts.is_a(f"{a} & {a}", b) == (x <= y)
            assert sorts.is_a(f"{a} \\ {b}", f"@ \\ {b}")
            assert members(sorts.meet(a, b)) == x & y
            assert members(sorts.union(a, b)) == x | y
            assert members(sorts.difference(a, b)) == x - y
            assert members(sorts.difference("@", a)) == set(legend) - x
            lower = {sub for sub, sup in links if sup in x & y}
            assert sorts.maximal(f"{a} & {b}") == sorted((x & y) - lower)


@settings(max_examples=40)
@given(st.integers(0, 999), questions)
def test_the_open_world_agrees_with_sets(seed, pairs):
    links, text = taxonomy_of(seed)
    with scattered():
        sorts = hoot.loads(text, world="open").taxonomy
        for a, b in pairs:
            x, y = below(links, a), below(links, b)
            assert sorts.is_a(a, b) == (x <= y)
            expected = a if x <= y else b if y <= x else " & ".join(sorted([a, b]))
            assert sorts.meet(a, b) == expected


@pytest.mark.parametrize("seed", range(4))
def test_objects_of_scattered_sorts_are_found_and_saved(seed, tmp_path):
    links, text = taxonomy_of(seed)
    text += "".join(f"#o{k} : s{k}.\n" for k in range(SIZE))
    with scattered():
        kb = hoot.loads(text, world="closed")
        kb.save(tmp_path / "scattered.hootdb")
        for each in (kb, hoot.load(tmp_path / "scattered.hootdb")):
            for k in range(SIZE):
                assert len(each.query(f"?X : s{k}")) == len(below(links, f"s{k}"))


def test_bitarrays_are_kept_within_the_limit():
    chance = random.Random(0)
    with scattered(code_bytes=100):
        h = build(200, [(n, chance.randrange(n)) for n in range(1, 200) for _ in range(3)])
        ks = h.deferred.nonzero()[0].tolist()
        made = [h.bits(k) for k in ks]
        assert len(ks) > h.capacity == 4
        assert h.bits(ks[-4]) is made[-4]
        assert h.bits(ks[-5]) == made[-5] and h.bits(ks[-5]) is not made[-5]


def test_codes_made_in_batches():
    chance = random.Random(0)
    links = [(n, chance.randrange(n)) for n in range(1, 250) for _ in range(3)]
    with scattered(code_bytes=2**20):
        h = build(250, links)
        assert h.deferred.sum() > 64
        check(h, 250, links, chance)


def test_the_table_of_codes(tmp_path):
    path = tmp_path / "diamond.hoot"
    path.write_text("c is-a a, b. c is-a d. d is-a c.")
    assert CliRunner().invoke(main, ["sorts", str(path), "--code"]).output.splitlines() == [
        "Bit  Sort   Code",
        "  0  @      1111",
        "  1  a      0110",
        "  2  c = d  0010",
        "  3  b      0011",
    ]
    assert CliRunner().invoke(main, ["sorts", str(path)]).exit_code == 2
    bits = hoot.load(path).taxonomy.bits("b")
    assert isinstance(bits, frozenbitarray) and bits.to01() == "0011"
