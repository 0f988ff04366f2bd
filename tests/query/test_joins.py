"""Joins that meet a crowd of rows: against every binding, and on data with hubs."""

from itertools import product
from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st

import hoot
from hoot.base import limits
from hoot.match import joins

HEAD = "@prefix : <urn:x:> . @prefix owl: <http://www.w3.org/2002/07/owl#> .\n"
NODES = range(5)
pairs = st.sets(st.tuples(st.sampled_from(NODES), st.sampled_from(NODES)), min_size=3, max_size=14)
ends = st.sampled_from([*"ABCDE", *"ABC", 0])
patterns = st.lists(st.tuples(ends, st.sampled_from("fgt"), ends), min_size=2, max_size=6)


def always_crowded():
    return patch.object(joins, "CROWD", -(2**40))


def load(folder, lines):
    (path := folder / "data.ttl").write_text(HEAD + "\n".join(lines))
    return hoot.load(path)


def closed(links):
    while more := {(a, d) for a, b in links for c, d in links if b == c} - links:
        links = links | more
    return links


@given(
    pairs, pairs, pairs, st.lists(st.tuples(patterns, st.sets(ends), ends), min_size=4, max_size=4)
)
def test_branches_give_every_binding_once(tmp_path_factory, f, g, t, queries):
    stated = {"f": f, "g": g, "t": set(sorted(t)[::2])}
    lines = [f":n{a} :{name} :n{b} ." for name, links in stated.items() for a, b in links]
    lines += [":t a owl:TransitiveProperty . :n0 a :odd . :n1 a :odd . :n3 a :odd ."]
    kb = load(tmp_path_factory.getbasetemp(), lines)
    holds = stated | {"t": closed(stated["t"])}
    for pattern, shown, odd in queries:
        tags = sorted({end for a, _, b in pattern for end in (a, b)} - {0})
        written = {0: "#<urn:x:n0>"} | {tag: "!?"[tag in shown] + tag for tag in tags}
        terms = [f"{written[a]} : @({name} -> {written[b]})" for a, name, b in pattern]
        terms += [f"{written[odd]} : odd"] if odd in tags else []
        with always_crowded():
            answers = kb.query(", ".join(terms))
        rows = product(NODES, repeat=len(tags))
        expected = {
            tuple(f"urn:x:n{binding[tag]}" for tag in answers.columns)
            for binding in ({0: 0, **dict(zip(tags, row, strict=True))} for row in rows)
            if all((binding[a], binding[b]) in holds[name] for a, name, b in pattern)
            and binding.get(odd, 0) in (0, 1, 3)
        }
        assert sorted(answers) == sorted(expected), terms


@pytest.mark.parametrize(
    "where",
    [
        "?a :v ?x . ?b :w ?x",
        "?a :v ?x . ?b :w ?x . ?a :k ?b",
        "?a :k ?b . ?b :v ?x . ?c :w ?x . ?c :k ?a",
        "VALUES ?a { :p :q :nobody } ?a :k ?b . ?b :k ?c . ?c :k ?a",
        "?a :k+ ?b . ?b :w ?x",
        "?a :k* ?b . ?b :k ?c . ?c :k+ ?a",
        "?a :k ?b OPTIONAL { ?b :k ?c . ?c :v ?x }",
    ],
)
def test_branches_agree_with_the_plan_as_made(tmp_path, where):
    kb = load(tmp_path, [":p :v 1, 2; :k :q, :r . :q :w 1; :v 3; :k :r . :r :w 02, 3; :k :p ."])
    query = f"PREFIX : <urn:x:> SELECT DISTINCT ?a ?b {{ {where} }}"
    expected = sorted(kb.query(query))
    with always_crowded():
        assert sorted(kb.query(query)) == expected != []


def test_branches_join_values_in_any_form(tmp_path):
    kb = load(tmp_path, [":p :v 1, 2 . :q :v 3 . :r :v 4 . :s :w 01, +3, 5 . :u :w 6, 7 ."])
    with always_crowded():
        assert sorted(kb.query("?A : @(v -> !X), !B : @(w -> !X)")) == [("urn:x:p",), ("urn:x:q",)]


SIZE = 1500


@pytest.fixture(scope="module")
def hubs(tmp_path_factory):
    lines = [":x1 :k :x2 . :y0 :m :z . :z :m :x0 . :next a owl:TransitiveProperty ."]
    for i in range(SIZE):
        lines += [
            f":x{i} :livesIn :c{i % 2} ; :k :h ; :m :h ; :next :x{i + 1} .",
            f":y{i} :worksIn :c{i % 2} ; :grade :g{i % 3} . :h :k :x{i} ; :m :y{i} .",
        ]
    return load(tmp_path_factory.mktemp("hubs"), lines)


@pytest.mark.parametrize(
    ("query", "count"),
    [
        ("?A : @(livesIn -> !C), !B : @(worksIn -> !C)", SIZE),
        ("!A : @(livesIn -> ?C), !B : @(worksIn -> ?C)", 2),
        ("?A : @(livesIn -> !C), !B : @(worksIn -> !C, grade -> ?G)", 3 * SIZE),
        ("?A : @(livesIn -> !C), !B : @(grade -> ?G)", 3 * SIZE),
        ("?A : @(k -> ?B : @(k -> ?C : @(k -> ?A)))", 3),
        ("?A : @(m -> ?B : @(m -> ?C : @(m -> ?D : @(m -> ?A))))", 4),
        ("?A : @(next -> !B)", SIZE),
        ("!A : @(next -> ?B)", SIZE),
        ("?A : @(next -> !B : @(next -> !C : @(livesIn -> !D)))", SIZE - 2),
    ],
)
def test_a_small_answer_needs_no_large_join(hubs, monkeypatch, query, count):
    monkeypatch.setattr(limits, "ROWS", 100_000)
    assert len(hubs.query(query)) == count


def test_a_refusal_names_the_step(hubs, monkeypatch):
    monkeypatch.setattr(limits, "ROWS", 100_000)
    with pytest.raises(hoot.HootError, match=r"1,125,000 rows.*follow \w+In backwards from !C"):
        hubs.query("?A : @(livesIn -> !C), ?B : @(worksIn -> !C)")


@pytest.mark.parametrize(
    ("head", "pattern", "rows"),
    [
        ("SELECT DISTINCT ?a", "?a :f ?c . ?b :g ?c", 100),
        ("SELECT DISTINCT ?c", "{ ?a :f ?c . ?b :g ?c } UNION { ?c :f/^:g ?d }", 102),
        ("SELECT DISTINCT ?a", "?a :f/^:g/:g ?c FILTER (?c != :c0)", 50),
        ("ASK", "?a :f ?c . ?b :g ?c", 1),
    ],
)
def test_sparql_lists_no_rows_that_it_would_merge(tmp_path, monkeypatch, head, pattern, rows):
    kb = load(tmp_path, [f":x{k} :f :c{k % 2} . :y{k} :g :c{k % 2} ." for k in range(100)])
    monkeypatch.setattr(limits, "ROWS", 1000)
    monkeypatch.setattr(joins, "CROWD", 100)
    assert len(kb.query(f"PREFIX : <urn:x:> {head} {{ {pattern} }}")) == rows
