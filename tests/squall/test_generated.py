"""Generated sentences: the index, the SPARQL and plain set theory give the same answers.

A phrase is generated with its meaning, as a Python function over the exported triples. Brackets
keep its reading plain, since the rules of ambiguity have tests of their own.
"""

from functools import cache

from hypothesis import given, settings
from hypothesis import strategies as st

import hoot
from squall_bridge import Session
from tests.squall.oracle import LIBRARY, on_index, on_store, store_of

CLASSES = ("person", "researcher", "publication", "book", "institute")
PROPERTIES = ("author", "knows", "worksFor", "cites", "affiliation")
NAMES = ("Ann", "Bo", "Di", "P1", "B2", "North")
# Each is given the things that the noun holds of, and those that the verb holds of too.
DETERMINERS = {
    "a": lambda nouns, both: len(both) > 0,
    "the": lambda nouns, both: len(both) > 0,
    "no": lambda nouns, both: not both,
    "every": lambda nouns, both: nouns == both,
    "at least 2": lambda nouns, both: len(both) >= 2,
    "at most 1": lambda nouns, both: len(both) <= 1,
    "exactly 1": lambda nouns, both: len(both) == 1,
    "exactly 0": lambda nouns, both: not both,
}


@cache
def world():
    kb = hoot.load(LIBRARY)
    store = store_of(kb)
    triples = on_store(store, "SELECT ?s ?p ?o { ?s ?p ?o }")
    return Session(kb), store, triples


@cache
def members(sort):
    return {s for s, p, o in world()[2] if (p, o) == ("type", sort)}


@cache
def links(name):
    return frozenset((s, o) for s, p, o in world()[2] if p == name)


def transitive(pairs):
    while more := {(a, d) for a, b in pairs for c, d in pairs if b == c} - pairs:
        pairs = pairs | more
    return pairs


def everything():
    return members("person") | members("publication") | members("institute")


@st.composite
def relations(draw):
    name, other = draw(st.sampled_from(PROPERTIES)), draw(st.sampled_from(PROPERTIES))
    pairs = links(name)
    return draw(
        st.sampled_from(
            [
                *[(name, pairs)] * 4,
                (f"trans {name}", transitive(pairs)),
                (f"sym {name}", pairs | {(b, a) for a, b in pairs}),
                (f"opt {name}", pairs | {(x, x) for x in everything()}),
                (f"({name} or {other})", pairs | links(other)),
            ]
        )
    )


@st.composite
def nouns(draw, depth):
    sort = draw(st.sampled_from(CLASSES))
    if depth and draw(st.booleans()):
        text, holds = draw(verbs(depth - 1))
        return f"{sort} that ({text})", set(filter(holds, members(sort)))
    return sort, members(sort)


def coordinate(draw, phrases):
    (one, first), (other, second) = draw(phrases), draw(phrases)
    return draw(
        st.sampled_from(
            [
                (f"({one}) and ({other})", lambda x: first(x) and second(x)),
                (f"({one}) or ({other})", lambda x: first(x) or second(x)),
                (f"not ({one})", lambda x: not first(x)),
            ]
        )
    )


@st.composite
def noun_phrases(draw, depth):
    kind = draw(st.integers(0, 3 if depth else 2))
    if kind == 3:
        return coordinate(draw, noun_phrases(depth - 1))
    if kind == 0:
        name = draw(st.sampled_from(NAMES))
        return name, lambda verb: verb(name)
    word = draw(st.sampled_from(sorted(DETERMINERS)))
    text, things = draw(nouns(depth))
    return f"{word} {text}", lambda verb: DETERMINERS[word](things, set(filter(verb, things)))


@st.composite
def verbs(draw, depth):
    kind = draw(st.integers(0, 6 if depth else 5))
    if kind == 6:
        return coordinate(draw, verbs(depth - 1))
    if kind == 0:
        text, things = draw(nouns(depth))
        return f"is a {text}", things.__contains__
    if kind == 1:
        year = draw(st.sampled_from([1998, 2004]))
        late = {x for x, value in links("year") if value > year}
        return f"has a year that > {year}", late.__contains__
    relation, pairs = draw(relations())
    if kind == 2:
        size, name = draw(st.integers(0, 2)), draw(st.sampled_from(PROPERTIES))
        text = f"is such that the count of the {name} of this thing = {size}"
        return f"is a thing that {text}", lambda x: size == sum(a == x for a, _ in links(name))
    text, phrase = draw(noun_phrases(depth))
    if kind == 3:
        return f"is a {relation} of ({text})", lambda y: phrase(lambda x: (x, y) in pairs)
    return f"{relation} ({text})", lambda x: phrase(lambda y: (x, y) in pairs)


def check(sentence, expected):
    session, store, _ = world()
    assert on_index(session, sentence) == expected
    assert on_store(store, session.sparql(sentence)) == expected


@settings(max_examples=100, deadline=None)
@given(nouns(1), verbs(2))
def test_which(noun, verb):
    check(f"which {noun[0]} ({verb[0]})", {(x,) for x in noun[1] if verb[1](x)})


@settings(max_examples=60, deadline=None)
@given(nouns(1), verbs(1))
def test_how_many(noun, verb):
    check(f"how many {noun[0]} ({verb[0]})", {(sum(map(verb[1], noun[1])),)})


@settings(max_examples=60, deadline=None)
@given(noun_phrases(1), verbs(1))
def test_whether(subject, verb):
    check(f"whether ({subject[0]}) ({verb[0]})", subject[1](verb[1]))


@settings(max_examples=60, deadline=None)
@given(nouns(1), relations(), nouns(1))
def test_maybe(left, relation, right):
    found = {x: [y for y in right[1] if (x, y) in relation[1]] or [None] for x in left[1]}
    sentence = f"(which {left[0]}) maybe {relation[0]} which {right[0]}"
    check(sentence, {(x, y) for x in found for y in found[x]})
