"""The algorithms on bare graphs, against SciPy's search and against the definitions."""

import math
import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hoot.distances.core import MATRIX_BYTES, AncestorCore, Metric, UndirectedCore
from hoot.distances.measures import MEASURES, Basis, Subsumers
from hoot.distances.network import Network
from tests import needs

CORES = {"undirected": UndirectedCore, "ancestor": AncestorCore}


@st.composite
def graphs(draw):
    """A forest with some more links, which may repeat, skip levels or close cycles."""
    count = draw(st.integers(1, 28))
    links = [(k, draw(st.integers(0, k - 1))) for k in range(1, count)]
    node = st.integers(0, count - 1)
    more = draw(st.lists(st.tuples(node, node), max_size=draw(st.sampled_from([0, 3, 20]))))
    return count, links + (more if draw(st.booleans()) else [(max(m), min(m)) for m in more])


def built(count, links, merge_cycles=False):
    return Network.build(count, *np.array(links, np.int32).reshape(-1, 2).T, merge_cycles)


class Oracle:
    """Every distance, from SciPy's shortest paths."""

    def __init__(self, count, links):
        search = needs.module("scipy.sparse.csgraph").shortest_path
        self.links = np.zeros((count, count), bool)
        for child, parent in links:
            self.links[child, parent] = child and parent and child != parent
        reaches = np.isfinite(search(self.links, unweighted=True))
        self.links[1:, 0] = ~(reaches & ~reaches.T).any(axis=1)[1:]
        up = search(self.links, unweighted=True)
        self.is_a = np.isfinite(up)
        self.strictly = self.is_a & ~self.is_a.T
        self.undirected = search(self.links, directed=False, unweighted=True)
        self.ancestor = np.array([(row + up).min(axis=1) for row in up])

    def subsumers(self, a, b):
        common = self.is_a[a] & self.is_a[b]
        return np.flatnonzero(common & ~self.strictly[common].any(axis=0)).tolist()

    def depths(self):
        depth = np.zeros(len(self.links), int)
        for node in self.is_a.sum(axis=1).argsort()[1:]:
            depth[node] = depth[self.strictly[node]].max() + 1
        return depth


def every_pair(count):
    return np.arange(count).repeat(count), np.tile(np.arange(count), count)


@pytest.mark.parametrize("via", CORES)
@settings(max_examples=60, deadline=None)
@given(graphs(), st.sampled_from([0, MATRIX_BYTES]), st.integers(1, 9))
def test_distances_are_scipys(via, graph, matrix_bytes, height):
    network, node = built(*graph)
    oracle = Oracle(*graph)
    expected, (a, b) = getattr(oracle, via), every_pair(len(node))

    def metric():
        return Metric(CORES[via](network, matrix_bytes))

    assert list(map(metric().between, node[a].tolist(), node[b].tolist())) == list(expected.flat)
    assert metric().pairs(node[a], node[b]).tolist() == list(expected.flat)
    assert metric().matrix(node[::2], node).tolist() == expected[::2].tolist()
    original = node.argsort()
    rows = [row.tolist() for block in metric().blocks(height) for row in block]
    assert rows == expected[np.ix_(original[1:], original[1:])].tolist()
    for start, goal in list(zip(a, b, strict=True))[::7]:
        path = original[metric().path(node.item(start), node.item(goal))]
        assert (path[0], path[-1], len(path) - 1) == (start, goal, expected[start, goal])
        up, down = oracle.links[path[:-1], path[1:]], oracle.links[path[1:], path[:-1]]
        assert (up | down).all()
        assert via == "undirected" or any(up[:k].all() and down[k:].all() for k in range(len(path)))


@settings(max_examples=60, deadline=None)
@given(graphs())
def test_least_common_subsumers_follow_the_order(graph):
    network, node = built(*graph)
    oracle, subsumers = Oracle(*graph), Subsumers(AncestorCore(network))
    a, b = every_pair(len(node))
    expected = [sorted(node[oracle.subsumers(*ends)].tolist()) for ends in zip(a, b, strict=True)]
    assert list(map(sorted, map(subsumers.of, node[a].tolist(), node[b].tolist()))) == expected
    found = zip(*(part.tolist() for part in subsumers.pairs(node[a], node[b])), strict=True)
    assert sorted(found) == [(row, k) for row, least in enumerate(expected) for k in least]


@settings(max_examples=50, deadline=None)
@given(graphs(), st.booleans(), st.randoms(use_true_random=True))
def test_measures_obey_their_laws(graph, counted, chance):
    network, node = built(*graph)
    count = len(node)
    counts = np.array([0, *chance.choices([0, 0, 0.1, 1, 70], k=count - 1)], float)
    parts = np.array(chance.choices(range(9), k=count))
    basis = Basis(AncestorCore(network), lambda: parts, lambda: counts if counted else None)
    a, b = every_pair(count)
    for kind in MEASURES.values():
        measure = kind(basis)
        scores = measure.pairs(a, b).reshape(count, count)
        assert np.allclose(list(map(measure.between, a.tolist(), b.tolist())), scores.ravel())
        assert (scores == scores.T).all()
        assert (scores[1:, 1:] <= scores.diagonal()[1:, None] + 1e-12).all()


@settings(max_examples=40, deadline=None)
@given(graphs())
def test_wu_palmer_and_resnik_are_as_defined(graph):
    network, node = built(*graph)
    oracle, count = Oracle(*graph), len(node)
    basis = Basis(AncestorCore(network), lambda: np.zeros(count, int), lambda: None)
    wup, res = MEASURES["wup"](basis), MEASURES["res"](basis)
    shared, way = 2 * np.maximum(oracle.depths(), 1), oracle.ancestor
    for a, b in list(zip(*every_pair(count), strict=True))[1::3]:
        least = oracle.subsumers(a, b)
        expected = max(shared[k] / (shared[k] + way[a, k] + way[b, k]) for k in least)
        assert wup.between(node.item(a), node.item(b)) == pytest.approx(expected)
        expected = max(math.log((count - 1) / oracle.is_a[1:, k].sum()) for k in least)
        assert res.between(node.item(a), node.item(b)) == pytest.approx(expected)


@pytest.mark.parametrize("via", CORES)
@pytest.mark.parametrize("matrix_bytes", [0, MATRIX_BYTES])
@pytest.mark.parametrize("reach", [2, 400])
def test_wide_and_deep_cores(via, matrix_bytes, reach):
    chance, count = random.Random(reach), 330
    links = [(k, max(0, k - chance.randint(1, reach))) for k in range(1, count)]
    links += [(k, chance.randrange(max(1, k - reach - 1), k)) for k in range(2, count, 5)]
    network, node = built(count, links)
    expected = getattr(Oracle(count, links), via)
    metric = Metric(CORES[via](network, matrix_bytes))
    assert (metric.matrix(node[-1:], node) == expected[-1:]).all()
    assert (
        np.vstack(list(metric.blocks(64)))[node[1:] - 1][:, node[1:] - 1] == expected[1:, 1:]
    ).all()
    a, b = every_pair(count)
    assert (metric.pairs(node[a], node[b]) == expected.ravel()).all()


@pytest.mark.parametrize("via", CORES)
@pytest.mark.parametrize("closed", [False, True])
def test_a_chain_of_a_hundred_thousand(via, closed):
    count = 100_000
    # A second way up from the last node puts the whole chain in the core.
    links = [(k, k - 1) for k in range(1, count + 1)] + [(count, count - 2)] * closed
    network, node = built(count + 1, links)
    assert len(network.inner) == (count + 1 if closed else 1)
    metric = Metric(CORES[via](network))
    assert len(metric.path(node.item(1), node.item(count))) == count - closed
    assert metric.pairs(node[[5, 9]], node[[70_005, 9]]).tolist() == [70_000, 0]
    assert next(metric.blocks(2))[:, node[70_001] - 1].tolist() == [70_000, 69_999]


def test_a_pair_with_many_subsumers():
    links = [(child, parent) for child in range(41, 50) for parent in range(1, 41)]
    network, node = built(50, links)
    a, b = (node[41 + end] for end in every_pair(9))
    rows, _ = Subsumers(AncestorCore(network)).pairs(a, b)
    assert (np.bincount(rows) == np.where(a == b, 1, 40)).all()


def test_one_pair_builds_no_matrix():
    network, node = built(5, [(3, 1), (3, 2), (4, 2)])
    core = UndirectedCore(network)
    assert Metric(core).between(node.item(1), node.item(4)) == 3
    assert core._matrix is None
