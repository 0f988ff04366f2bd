"""The encoded hierarchy against closures worked out by brute force."""

import random
from contextlib import ExitStack
from itertools import pairwise
from unittest.mock import patch

import attrs
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hoot.columns import graph
from hoot.columns.arrays import column
from hoot.columns.graph import Paths
from hoot.sorts import encoder, hierarchy
from hoot.sorts.hierarchy import Hierarchy
from hoot.sorts.runs import from_numbers, members

FIELDS = [field.name for field in attrs.fields(Hierarchy) if field.init]


def path(child, parent, start, goal):
    return Paths(child, parent).find(start, goal)


@st.composite
def graphs(draw):
    count = draw(st.integers(2, 12))
    link = st.tuples(st.integers(1, count - 1), st.integers(0, count - 1))
    links = draw(st.lists(link, min_size=count // 2, max_size=3 * count))
    if draw(st.booleans()):
        rank = [-1, *draw(st.permutations(range(count - 1)))]
        links = [tuple(sorted(link, key=rank.__getitem__, reverse=True)) for link in links]
    return count, links


def columns(links):
    return column(a for a, _ in links), column(b for _, b in links)


def build(count, links):
    return Hierarchy.build(count, *columns(links))


def closure(count, links):
    above = [{0, n} for n in range(count)]
    while any(not above[parent] <= above[child] for child, parent in links):
        for child, parent in links:
            above[child] |= above[parent]
    return above


def check(h, count, links, rng):
    reached = closure(count, links)
    number, every = h.number.tolist(), range(h.size)
    same = [[m for m in sorted(reached[n]) if n in reached[m]] for n in range(count)]
    assert [[m for m in range(count) if number[m] == k] for k in number] == same
    assert h.node[h.number].tolist() == [nodes[0] for nodes in same]
    assert number[0] == 0 and set(number) == set(every)
    assert h.cycles() == [s for n, s in enumerate(same) if len(s) > 1 and s[0] == n]

    above = [{number[m] for m in reached[n]} for n in h.node]
    below = [[j for j in every if k in above[j]] for k in every]
    asserted = {(number[a], number[b]) for a, b in links if b and number[a] != number[b]}
    parents = [sorted(b for a, b in asserted if a == k) or [0] * (k > 0) for k in every]
    pairs = [(j, k) for j in every for k in every]
    expected = [k in above[j] for j, k in pairs]
    assert [h.is_a(j, k) for j, k in pairs] == expected
    assert h.are(*columns(pairs)).tolist() == expected
    for k in every:
        assert h.code(k) == from_numbers(column(below[k]))
        assert h.ancestors(k) == sorted(above[k])
        assert h.parents(k) == parents[k]
        assert h.children(k) == [j for j in every if k in parents[j]]
    assert [h.is_a(j, k) for j, k in pairs] == expected

    implied = [(a, b) for a, b in asserted if any(b in above[p] for p in parents[a] if p != b)]
    assert list(zip(*h.redundant(), strict=True)) == sorted(implied)
    for size in (0, 1, h.size // 2, h.size):
        ks = rng.choices(every, k=size)
        runs = from_numbers(column(ks))
        assert h.maximal(runs) == sorted(k for k in set(ks) if not set(parents[k]) & set(ks))
        assert members(h.down(runs)).tolist() == sorted({j for k in ks for j in below[k]})
        assert members(h.up(runs)).tolist() == sorted({j for k in ks for j in above[k]})
        found = list(zip(*h.below(column(ks)), strict=True))
        assert found == [(i, j) for i, k in enumerate(ks) for j in below[k]]


@pytest.mark.parametrize(("wide", "long"), [(48, 128), (1, 128), (3, 128), (1, 1), (3, 2)])
@settings(max_examples=80)
@given(graphs(), st.integers(0, 99))
def test_every_method_agrees_with_brute_force(wide, long, drawn, seed):
    """Low thresholds send small graphs down the paths meant for wide and dense ones."""
    with ExitStack() as stack:
        for module in (graph, encoder, hierarchy):
            stack.enter_context(patch.object(module, "WIDE", wide))
        stack.enter_context(patch.multiple(encoder, LONG=long, ALLOWANCE=0))
        check(build(*drawn), *drawn, random.Random(seed))


def test_a_dense_graph_with_deferred_codes(monkeypatch):
    monkeypatch.setattr(encoder, "ALLOWANCE", 0)
    monkeypatch.setattr(encoder, "LONG", 4)
    monkeypatch.setattr(hierarchy, "_SWEEP_BITS", 1)
    monkeypatch.setattr(hierarchy, "_REMEMBERED", 8)
    rng = random.Random(1)
    links = [(n, rng.randrange(n)) for n in range(1, 300) for _ in range(4)]
    h = build(300, links)
    assert h.deferred.sum() > 64
    check(h, 300, links, rng)


def test_the_top_alone():
    check(build(1, []), 1, [], random.Random(0))


@given(graphs(), st.integers(0, 99))
def test_order_and_repeats_of_links_do_not_matter(drawn, seed):
    count, links = drawn
    a = build(count, links)
    b = build(count, random.Random(seed).sample(links * 2, 2 * len(links)))
    for name in FIELDS:
        assert getattr(a, name).tolist() == getattr(b, name).tolist()


def test_numbers_go_depth_first_under_the_deepest_parent():
    h = build(7, [(5, 2), (3, 2), (4, 1), (4, 3), (6, 1)])
    assert h.node.tolist() == [0, 1, 6, 2, 3, 4, 5]


def test_works_from_mapped_files(tmp_path):
    links = [(3, 1), (3, 2), (4, 3), (5, 4), (4, 5), (5, 1)]
    built = build(6, links)
    for name in FIELDS:
        np.save(tmp_path / name, getattr(built, name))
    mapped = {name: np.load(tmp_path / f"{name}.npy", mmap_mode="r") for name in FIELDS}
    check(Hierarchy(**mapped), 6, links, random.Random(0))


def test_a_long_chain_with_a_cycle_at_each_end():
    count = 20_000
    h = build(count, [*((n, n - 1) for n in range(1, count)), (1, 2), (count - 2, count - 1)])
    assert h.cycles() == [[1, 2], [count - 2, count - 1]]
    assert h.code(1) == (1, count - 2)
    assert h.up((count - 3, count - 2)) == (0, count - 2)


@given(graphs())
def test_paths_are_shortest(drawn):
    count, links = drawn
    paths = Paths(*columns(links))
    for start in range(count):
        distance = {start: 0}
        for step in range(1, count):
            distance = {b: step for a, b in links if a in distance} | distance
        for goal in range(count):
            found = paths.find(start, goal)
            assert (None if found is None else len(found)) == distance.get(goal)
            if found:
                ends = [(None, start), *(links[i] for i in found), (goal, None)]
                assert all(a[1] == b[0] for a, b in pairwise(ends))
    assert path(*columns(links), 1, 0) == paths.find(1, 0)
