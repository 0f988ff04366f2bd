"""Answers in one form, whether they come from the index or from pyoxigraph."""

import io
import re

import pyoxigraph as ox

from tests.needs import ROOT

LIBRARY = ROOT / "ontologies" / "library.trig"
ACADEMIC = ROOT / "ontologies" / "academic.hoot"
PREFIXES = " ".join(re.findall(r"@(prefix .*>) \.", LIBRARY.read_text())) + " "


def store_of(kb, stated=False):
    text = io.StringIO()
    kb.export(text, "nquads", stated=stated)
    store = ox.Store()
    store.load(text.getvalue(), ox.RdfFormat.N_QUADS)
    return store


def dataset(store):
    found = ox.Dataset(store)
    found.canonicalize(ox.CanonicalizationAlgorithm.UNSTABLE)
    return set(map(str, found))


def brief(text):
    """Keep of an IRI its local name, and of a number its value."""
    if re.fullmatch(r"-?[0-9.]+", text):
        return round(float(text), 6)
    return "_:" if text.startswith("_:") else re.sub(r"^(http|urn):.*[#:]", "", text)


def on_index(session, sentence):
    found = session.run(sentence)
    if isinstance(found, bool):
        return found
    return {tuple(None if cell is None else brief(str(cell)) for cell in row) for row in found}


def on_store(store, sparql):
    found = store.query(sparql)
    if isinstance(found, ox.QueryBoolean):
        return bool(found)

    def cell(term):
        return "_:" if isinstance(term, ox.BlankNode) else brief(term.value)

    return {tuple(None if term is None else cell(term) for term in row) for row in found}
