"""`View.prepare` against `kb.query`, and the walks and indexes beside it against plain loops."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hoot
from hoot import algebra as a
from hoot.abox import closure
from hoot.columns import links as lists
from hoot.plugin import Index, Links, limiting_rows, routes

PAIRS = st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5)), min_size=1, max_size=9)


def link(feature, start, end):
    return a.Match(a.Psi(a.Var(start), "node", {feature: a.Var(end)}))


def part(kind, start, end):
    f, g = (a.Project(link(name, start, end), [start, end]) for name in "fg")
    if kind in "+*":
        return a.Closure(f, start, end, kind)
    return a.Union(f, g) if kind == "|" else link(kind, start, end)


def columns(pairs):
    return np.array(pairs, np.int32).T


@given(
    PAIRS,
    PAIRS,
    st.lists(st.tuples(st.sampled_from("fg+*|"), st.permutations("xyz")), min_size=1, max_size=3),
    st.lists(st.integers(0, 5), max_size=40),
    st.booleans(),
)
def test_a_conjunction_has_the_rows_of_the_algebra(f, g, parts, starts, is_coded):
    text = "node(f -> setOf(node), g -> setOf(node))." + "".join(f"#n{n} : node." for n in range(6))
    for name, pairs in (("f", f), ("g", g)):
        text += "".join(f"#n{one} : @({name} -> #n{other})." for one, other in pairs)
    kb = hoot.loads(text)
    nodes = [a.Match(a.Psi(a.Var(name), "node")) for name in "xyz"]
    query = a.Project(a.Join(*nodes, *(part(k, s, e) for k, (s, e, _) in parts)), ["x", "y"])
    view, objects = kb.view(), [hoot.Object(f"#n{n}") for n in starts]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(closure, "_MANY", 0 if is_coded else 2048)
        positions, found = view.prepare(query).run({"x": view.ids(objects)}, len(starts))
    rows = list(kb.query(query))
    expected = [(n, y) for n, start in enumerate(objects) for x, y in rows if x == start]
    assert sorted(zip(positions.tolist(), view.cells(found["y"]), strict=True)) == sorted(expected)


@given(PAIRS, st.lists(st.tuples(st.sampled_from("ff+*g"), st.booleans()), min_size=2, max_size=4))
def test_a_step_may_change_places_with_its_closure(f, path):
    text = "node(f -> setOf(node), g -> setOf(node)). #n0 : node(g -> {#n1, #n2})."
    text += "".join(f"#n{n} : node." for n in range(6))
    kb = hoot.loads(text + "".join(f"#n{one} : @(f -> #n{other})." for one, other in f))
    names = ["x", *(f"m{k}" for k in range(1, len(path))), "y"]
    nodes = [a.Match(a.Psi(a.Var(name), "node")) for name in names]
    parts = [
        part(kind, *names[k : k + 2][:: -1 if backwards else 1])
        for k, (kind, backwards) in enumerate(path)
    ]
    query, view = a.Project(a.Join(*nodes, *parts), ["x", "y"]), kb.view()
    found = view.prepare(query).run({})[1]
    rows = zip(view.cells(found["x"]), view.cells(found["y"]), strict=True)
    assert sorted(rows) == sorted(kb.query(query))


def test_either_order_of_a_step_and_its_closure_has_one_plan():
    tree = "#a : node(f -> {#b}). #b : node(f -> {#c}). #d : node(f -> {#b, #c}). #c : node."
    view = hoot.loads("node(f -> setOf(node))." + tree).view()
    plans = []
    for first, second in ("+f", "f+"):
        parts = link("f", "x", "y"), part(first, "x", "m"), part(second, "m", "y")
        prepared = view.prepare(a.Project(a.Join(*parts), ["x", "y"]))
        assert view.cells(prepared.run({})[1]["x"]) == [hoot.Object("#d")]
        plans.append([line for line in prepared.plan() if line.startswith("follow")])
    assert plans[0] == plans[1] != []


def test_tags_that_a_function_makes_one_may_be_given_or_asked_for():
    view = hoot.loads("node(f -> node). #a : node(f -> #b). #b : node(f -> #a).").view()
    nodes = view.ids([hoot.Object("#a"), hoot.Object("#b")])
    query = a.Project(a.Join(link("f", "x", "y"), link("f", "x", "z")), ["y", "z"])
    positions, found = view.prepare(query).run({"y": nodes}, 2)
    assert found["z"].tolist() == nodes[positions].tolist() and len(positions) == 2
    assert view.prepare(query).run({"y": nodes, "z": nodes[[1, 1]]}, 2)[0].tolist() == [1]


def test_pending_links_may_have_nodes_that_are_not_stored():
    view = hoot.loads("node(f -> setOf(node)). #a : node(f -> {#b}).").view()
    (first, second), new = view.ids([hoot.Object("#a"), hoot.Object("#b")]), len(view) + 5
    pending = {"next": Links(*columns([(new, first), (new, new)]))}
    query = a.Project(a.Join(a.Triple(a.Var("x"), "next", a.Var("y")), link("f", "y", "z")), ["x"])
    assert view.prepare(query, pending).run({})[1]["x"].tolist() == [new]
    query = a.Project(query.source, ["x", "z"])
    positions, found = view.prepare(query, pending).run({"x": np.array([second, new])}, 2)
    assert (positions.tolist(), found["z"].tolist()) == ([1], [second])


@pytest.mark.parametrize(
    "source",
    [
        a.Optional(link("f", "x", "y"), link("f", "y", "x")),
        a.Filter(link("f", "x", "y"), a.Call("<", a.Var("x"), 1)),
        a.Match("?x : node"),
        a.Closure(link("f", "x", "y"), "x", "y"),
        a.Closure(a.Project(link("f", "x", "y"), ["x", "y"]), "x", "y", "*"),
        link("f", "y", "z"),
    ],
)
def test_what_is_no_conjunction_is_refused(source):
    view = hoot.loads("node(f -> setOf(node)). #a : node(f -> {#b}).").view()
    with pytest.raises(hoot.HootError):
        view.prepare(a.Project(source, ["x"])).run({})


@given(st.integers(1, 4), st.sampled_from([0, 512]), st.data())
def test_an_index_agrees_with_plain_loops(width, many, data):
    ids = st.sampled_from([-1, 0, 1, 2, 5, *data.draw(st.sampled_from([[], [2**31 - 1]]))])
    keys, *questions = (data.draw(st.lists(st.tuples(*[ids] * width), max_size=20)) for _ in "abc")

    def split(rows):
        return np.array(rows, np.int32).reshape(-1, width).T

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(lists, "_MANY", many)
        index, different = Index(*split(keys)), sorted(set(keys))
        for wanted in questions:
            expected = [(i, r) for i, w in enumerate(wanted) for r, k in enumerate(keys) if k == w]
            assert list(zip(*index.find(*split(wanted)), strict=True)) == expected
            assert index.counts(*split(wanted)).tolist() == list(map(keys.count, wanted))
        assert index.order.tolist() == sorted(range(len(keys)), key=keys.__getitem__)
        assert index.firsts.tolist() == list(map(keys.index, different))
        assert index.ranks.tolist() == list(map(different.index, keys))
        assert index.occurrences.tolist() == [keys[:r].count(k) for r, k in enumerate(keys)]


@given(PAIRS, st.sampled_from(["offered", "reached", "nothing"]), st.integers(0, 3))
def test_routes_skip_what_they_are_told_to(pairs, skipping, most):
    def grown(route, barred):
        ends = [end for start, end in pairs if start == route[-1] and len(route) <= most]
        offers = [end for end in ends if end not in barred or skipping == "nothing"]
        return [route, *(r for end in offers for r in grown((*route, end), {*barred, *offers}))]

    def step(nodes):
        found = Links(*columns(pairs)).follow(nodes)
        targets.extend(found[1].tolist())
        return found

    def written(origin, link):
        return (starts[origin],) if link < 0 else (*written(origin, before[link]), targets[link])

    starts, targets = [1, 0, 1], []
    origins, lasts, before = routes(np.array(starts), step, most, skipping=skipping)
    found = [(i, written(i, link)) for i, link in zip(origins, lasts, strict=True)]
    expected = [(i, route) for i, n in enumerate(starts) for route in grown((n,), {n})]
    if skipping == "reached":
        found = sorted((i, route[-1]) for i, route in found)
        expected = sorted({(i, route[-1]) for i, route in expected})
    assert found == expected


@given(PAIRS, st.integers(0, 5), st.integers(1, 6))
def test_a_shortest_path_has_a_link_and_avoids_a_node(pairs, goal, avoided):
    levels = [{0}]
    for _ in range(6):
        levels.append({end for start, end in pairs if start in levels[-1] and end != avoided})
    links = Links(*columns(pairs))
    way = [pairs[row] for row in links.shortest_path(0, goal, avoiding=avoided)]
    assert len(way) == next((n for n in range(1, 7) if goal in levels[n]), 0)
    assert not way or [0, *(end for _, end in way)] == [*(start for start, _ in way), goal]
    assert set(links.reached(0, avoiding=avoided)) == set().union(*levels)


@given(PAIRS)
def test_heights_and_totals_follow_every_path(pairs):
    links = Links(*columns(pairs))
    totals = links.totals(dict.fromkeys(range(7), 1))

    def paths(path):
        ends = [] if path[-1] in path[:-1] else [end for start, end in pairs if start == path[-1]]
        return [path, *(longer for end in ends for longer in paths((*path, end)))]

    for node, height in enumerate(links.heights(np.arange(7)).tolist()):
        if any(path[-1] in path[:-1] for path in paths((node,))):
            assert height == -1
        else:
            assert height == max(map(len, paths((node,)))) - 1
            assert totals[node] == len(paths((node,)))


def test_a_caller_can_refuse_a_join_before_it_is_made():
    sizes, index = [], Index(np.zeros(30, np.int64))
    with limiting_rows(sizes.append):
        index.find(np.zeros(20, np.int64))
    index.find(np.zeros(21, np.int64))
    assert sizes == [600]
