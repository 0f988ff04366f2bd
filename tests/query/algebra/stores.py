"""Running our SPARQL on pyoxigraph, which holds the export and infers nothing."""

import io
from collections import Counter

import pyoxigraph as ox

from hoot import Answers, Literal, Object
from hoot.kb.plans import plan, translation
from hoot.query.solutions import from_keys
from hoot.sparql.strategy import Strategy


def store_of(kb):
    text, store = io.StringIO(), ox.Store()
    kb.export(text, "ntriples")
    store.load(text.getvalue(), ox.RdfFormat.N_TRIPLES)
    return store


def key(term):
    if isinstance(term, ox.Literal):
        return Literal(term.value, term.datatype.value, term.language or "").key
    return term and ("_:b" if isinstance(term, ox.BlankNode) else "") + term.value


def remote(kb, store, query, stored=False, normalises=True):
    snapshot = kb._snapshot
    written = translation(query, snapshot, stored, Strategy(snapshot.context, normalises))
    found = store.query(written.text)
    if written.columns:
        rows = [[key(row[name]) for name in written.variables] for row in found]
    else:
        rows = [[]] * bool(found)
    return Answers(from_keys(snapshot.context, plan(query, snapshot, stored), rows))


def comparable(answers):
    """Return the rows with their cells' types. Blank labels are the store's own."""

    def cell(value):
        if isinstance(value, Object) and value.startswith("_:"):
            return "blank"
        return type(value).__name__, "NaN" if value != value else value

    return [tuple(map(cell, row)) for row in answers]


def both(kb, query, stored=False):
    """Return the answers on the index, having checked that the store gives the same."""
    answers = kb.query(query, stored=stored)
    theirs = remote(kb, store_of(kb), query, stored)
    assert Counter(comparable(answers)) == Counter(comparable(theirs)), kb.sparql(
        query, stored=stored
    )
    return answers
