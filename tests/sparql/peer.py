"""Answers of HOOT and of Oxigraph, in a form in which they can be compared."""

import io
import json
from collections import Counter
from decimal import Decimal

import pyoxigraph as ox

XSD = "http://www.w3.org/2001/XMLSchema#"


def term(binding):
    """Numbers go by type and value, as the spelling of a computed one is each engine's own."""
    if binding is None or binding["type"] == "bnode":
        return binding and "blank"
    kind, value = binding.get("datatype", "").removeprefix(XSD), binding["value"]
    if kind in ("double", "float", "decimal"):
        digits = 5 if kind == "float" else 12
        value = f"{float(Decimal(value)) + 0.0:.{digits}g}"
    return binding["type"], value, kind, binding.get("xml:lang")


def rows(text, names=None):
    result = json.loads(text)
    if "boolean" in result:
        return [result["boolean"]]
    names = names or sorted(result["head"]["vars"])
    return [tuple(term(row.get(name)) for name in names) for row in result["results"]["bindings"]]


def ours(kb, query):
    kb.query(query).write(out := io.StringIO(), "json")
    return rows(out.getvalue())


def theirs(store, query):
    return rows(store.query(query).serialize(format=ox.QueryResultsFormat.JSON))


def assert_same(kb, store, query, shape=Counter):
    assert shape(ours(kb, query)) == shape(theirs(store, query)), query
