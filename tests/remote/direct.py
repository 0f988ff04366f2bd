"""Reading and writing a store without HOOT."""

import httpx


def update(store, text):
    url = store.url.replace("/query", "/update")
    httpx.post(url, data={"update": text}, trust_env=False, timeout=60).raise_for_status()


def insert(store, triples, prologue=""):
    update(store, f"{prologue} INSERT DATA {{ GRAPH <{store.graph}> {{ {triples} }} }}")


def triples(store):
    form = {"query": f"SELECT ?s ?p ?o WHERE {{ GRAPH <{store.graph}> {{ ?s ?p ?o }} }}"}
    accept = {"Accept": "application/sparql-results+json"}
    result = httpx.post(store.url, data=form, headers=accept, trust_env=False).json()
    return sorted(tuple(row[v]["value"] for v in "spo") for row in result["results"]["bindings"])
