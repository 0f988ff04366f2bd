"""The forty questions, against their SPARQL run by pyoxigraph on all that HOOT infers."""

from functools import cache

import pytest

import hoot
from squall_bridge import Session
from tests import needs
from tests.squall import forty_questions as forty
from tests.squall.oracle import on_index, on_store, store_of

FILES = {
    "LUBM": ("lubm/univ-bench.owl", "lubm/lubm1/University0_0.owl.gz"),
    "BRICK": ("ontologies/Brick.ttl.gz", "ontologies/soda_brick.ttl"),
    "PIZZA": ("ontologies/pizza.owl",),
}
# Nothing in Brick is called `fourth`, and three links lie between a sensor and its floor.
REFUSED = {"Which temperature sensors are on the fourth floor?"}
QUESTIONS = [(name, question) for name in FILES for question in getattr(forty, name)]


@cache
def world(name):
    kb = hoot.load(*map(needs.data, FILES[name]))
    if name == "PIZZA":
        kb.add(forty.MENU)
    return Session(kb), store_of(kb)


def test_there_are_forty():
    assert len(QUESTIONS) == 40


@pytest.mark.parametrize(("name", "question"), QUESTIONS)
def test_question(name, question):
    session, store = world(name)
    expected = on_store(store, forty.PREFIXES + getattr(forty, name)[question])
    assert expected not in (set(), {(0,)})
    if question in REFUSED:
        with pytest.raises(hoot.HootError, match="try a wording such as"):
            session.run(question)
    else:
        assert on_index(session, question) == expected
        assert on_store(store, session.sparql(question)) == expected
