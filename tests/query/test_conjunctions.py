"""`View.prepare` against `kb.query`, and the walks and indexes beside it against plain loops."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hoot
from hoot import algebra as a
from hoot.abox import closure
from hoot.plugin import Index, Links, Walk, limiting_rows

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


@given(st.lists(st.integers(0, 9)), st.lists(st.lists(st.integers(0, 9), max_size=30), max_size=3))
def test_an_index_finds_every_row_in_order(keys, questions):
    index = Index(np.array(keys, np.int64))
    for wanted in questions:
        expected = [(i, r) for i, w in enumerate(wanted) for r, k in enumerate(keys) if k == w]
        assert list(zip(*index.find(np.array(wanted, np.int64)), strict=True)) == expected
        assert index.counts(np.array(wanted, np.int64)).tolist() == list(map(keys.count, wanted))


@given(PAIRS, st.booleans())
def test_a_walk_skips_what_was_on_offer(pairs, once):
    def routes(node, barred):
        offers = [end for start, end in pairs if start == node and end not in barred]
        return [node, *(n for end in offers for n in routes(end, {*barred, *offers}))]

    sources, targets = columns(pairs)
    walk, levels = Walk(np.array([0]), once=once), [np.array([0])]
    while len(levels[-1]):
        branches, rows = Index(sources).find(levels[-1])
        levels.append(targets[rows][walk.extend(branches, targets[rows])])
    found, expected = np.concatenate(levels)[walk.depth_first()[0]].tolist(), routes(0, {0})
    assert sorted(found) == sorted(set(expected)) if once else found == expected
    assert set(Links(sources, targets).reached(np.array([0])).tolist()) == set(expected)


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
