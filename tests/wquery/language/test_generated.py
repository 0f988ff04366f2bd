"""Generated queries agree with the plain evaluator, in order, and generated text never crashes."""

from contextlib import suppress
from copy import copy
from pathlib import Path

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from hoot import HootError
from tests.wquery import small
from tests.wquery.language import plain, programs
from wquery_bridge import Session

KB = small.load()
SESSION = Session(KB, raw=True, limit=3000)


def relation(chance, depth):
    form = chance.randrange(6) if depth else 0
    if form < 2:
        return plain.arc(chance.choice(["hypernym", *small.LINKS]), chance.random() < 0.4)
    if form < 4:
        join = plain.either if form == 2 else plain.chain
        return join(relation(chance, depth - 1), relation(chance, depth - 1))
    least = chance.choice([0, 0, 1, 1, 2])
    return plain.repeat(relation(chance, depth - 1), least, chance.choice([None, None, least + 2]))


def synsets(chance, depth, names):
    """Return an expression whose rows end in synsets."""
    form = chance.randrange(9) if depth else -1

    def inner(*more):
        return synsets(chance, depth - 1, [*names, *more])

    if form < 0:
        if names and chance.random() < 0.7:
            return plain.variable(chance.choice(names))
        word = chance.choice(["", "", "owl", "crane", "animal", "fish"])
        return plain.of_word(word) if word else plain.every()
    if form < 3:
        return plain.step(inner(), relation(chance, 2))
    if form == 3:
        return plain.binary(chance.choice(list(plain.OPERATORS)), inner(), inner())
    name = chance.choice(["$a", "$b", "@P"])
    source = plain.bind(inner(), name)
    if form == 4:
        return plain.call(chance.choice([*plain.KEEPING, "last"]), source)
    if form == 5:
        return plain.project(source, inner(name, "#"))
    if form == 6:
        test = condition(chance, depth - 1, [*names, name])
        return plain.loop(source, test, inner(name), inner(name))
    return plain.where(source, condition(chance, depth - 1, [*names, name, "#"]))


def condition(chance, depth, names):
    form = chance.randrange(7)
    a, b = (synsets(chance, depth, names) for _ in range(2))
    if form == 0 and depth:
        parts = (condition(chance, depth - 1, names) for _ in range(2))
        return plain.connect(chance.choice(["and", "or"]), *parts)
    if form < 3:
        return plain.fewer(a, b) if form == 1 else plain.empty(a)
    if form == 3:
        a, b = plain.call(chance.choice(list(plain.COUNTING)), a), plain.number(chance.randrange(4))
    return plain.compare(chance.choice(list(plain.COMPARISONS)), chance.random() < 0.3, a, b)


@settings(max_examples=300)
@given(st.randoms(use_true_random=True))
def test_agrees_with_the_plain_evaluator(chance):
    query = synsets(chance, 3, [])
    try:
        result = SESSION.run(query.text)
    except HootError as error:
        assume("--limit" not in error.message)
        raise
    found = [
        (
            tuple(map(plain.value, row)),
            {k: tuple(map(plain.value, v if k[0] == "@" else [v])) for k, v in bound.items()},
        )
        for row, bound in zip(result.rows, result.bindings, strict=True)
    ]
    assert found == query.run({}), query.text


TOKENS = r"""
    { } ( ) [ ] < > . . , , $a @P %x # ## 1 2.5 `a` owl owl:1:n {owl} {} :: '' <> __ _ ^ \ !
    hypernym words senses count( sortby( prod( format( lcs( flatten( substring( as_tuple( range(
    + - * / | & ? = < in := += -= union except do end emit from if update merge synsets aliases
"""


@settings(max_examples=300)
@given(st.lists(st.sampled_from(TOKENS.split()), max_size=7))
def test_any_text_gives_a_result_or_an_error(tokens):
    text = " ".join(tokens)
    with suppress(HootError):
        result = small.session(limit=2000).run(text) if "up" in text or "me" in text else None
        result = result or SESSION.run(text + ")" * (text.count("(") - text.count(")")))
        assert result.text().endswith("\n")


PARTS = {
    "S": ["{owl}", "{crane}", "{bird}", "{fish}", "{hooter}", "{thing}", "{animal}", "<>"],
    "E": ["owl:1:n", "hooter:1:n", "crane:1:v", "fish:1:n", "fish:2:x", "bird:1:n", "beast:1:n"],
    "W": ["owl", "fish", "crane", "`n`", "`it flies`"],
    "O": ["+=", "-=", ":="],
    "R": ["hypernym", "^similar", "meronym"],
}
UPDATES = [
    *("update S R O S", "update S desc O W", "update S id O W", "update E sensenum O 5"),
    *("update synsets += { E union E }", "update synsets -= S", "update S senses O E"),
    *("update wordsenses += E", "update wordsenses -= E", "update words += W"),
    *("update words -= W", "update possyms += W", "update possyms -= `v`"),
    *("merge S union S", "merge S union E", "merge E union E", "update relations -= `meronym`"),
    "update `tag` arguments += (`src`, `string`, 0) union (`dst`, `synset`, 1) update W tag += S",
]
STATE = "sort(__ union (__._) union (__.^_) union ({}.senses) union !possyms)"


@settings(max_examples=25)
@given(st.randoms(use_true_random=True))
def test_what_a_query_saw_is_what_it_commits(chance):
    session = small.session(raw=True)
    for _ in range(3):
        words = " ".join(chance.choices(UPDATES, k=chance.randrange(1, 5))).split()
        text = " ".join(chance.choice(PARTS.get(word, [word])) for word in words)
        before = session.run(STATE).text()
        try:
            seen = session.run(f"do {text} emit {STATE} end").text()
        except HootError as error:
            assert error.column and error.file is None and error.excerpt.startswith("do"), text
            seen = before
        assert sorted(session.run(STATE).text().splitlines()) == sorted(seen.splitlines()), text


@pytest.mark.parametrize("world", programs.WORLDS)
def test_programs_keep_the_output_of_the_release(world):
    """The lines are programs of `programs.Writer`, each with what commit d61a8fa printed."""
    kb = programs.WORLDS[world][0]()
    for line in Path(__file__).with_name("released.tsv").read_text().splitlines():
        name, dialect, mode, query, expected = line.split("\t")
        if name == world:
            assert small.shown(Session(copy(kb), dialect, raw=mode == "raw"), query) == expected, (
                query
            )
