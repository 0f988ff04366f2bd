"""The kit's graph walks, against a transitive closure worked out by matrix products."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from hoot.columns.graph import UnionFind, cycles, reachable, shortest_path

SIZE = 8
NODES = st.integers(0, SIZE - 1)
LINKS = st.lists(st.tuples(NODES, NODES), max_size=14)


def lengths(links):
    """Return the fewest links, one or more, from each node to each, or 0 if there is no way."""
    step = np.zeros((SIZE, SIZE), int)
    for link in links:
        step[link] = 1
    found = np.zeros_like(step)
    for length in range(SIZE, 0, -1):
        found[np.linalg.matrix_power(step, length) > 0] = length
    return found


@given(LINKS, NODES, NODES)
def test_a_search_finds_all_that_is_reached_and_a_shortest_way(links, start, goal):
    def neighbours(node):
        return [b for a, b in links if a == node]

    far = lengths(links)[start]
    assert sorted(reachable([start], neighbours)) == sorted({start, *np.flatnonzero(far)})
    path = shortest_path(start, goal, neighbours)
    if start == goal or not far[goal]:
        assert path == ([start] if start == goal else None)
    else:
        assert (path[0], path[-1], len(path)) == (start, goal, far[goal] + 1)
        assert all(path[i : i + 2] in map(list, links) for i in range(len(path) - 1))


def mutual(links):
    leads = lengths(links) > 0
    return sorted(map(list, {tuple(np.flatnonzero(row)) for row in leads & leads.T} - {()}))


@given(LINKS)
def test_cycles_are_the_nodes_that_lead_to_each_other(links):
    assert cycles(*np.array(links, np.int32).reshape(-1, 2).T) == mutual(links)


@given(LINKS)
def test_union_find_gives_the_connected_components(links):
    both_ways = [pair for a, b in links if a != b for pair in ((a, b), (b, a))]
    assert sorted(map(sorted, UnionFind(links).classes())) == mutual(both_ways)
