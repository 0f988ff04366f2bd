"""SPARQLWrapper as the client, on LUBM(1)."""

from concurrent.futures import ThreadPoolExecutor

import pytest
import rdflib

from tests import needs
from tests.apps.serve.servers import lubm, serving

pytestmark = pytest.mark.filterwarnings("error:Format requested", "ignore::DeprecationWarning")


@pytest.fixture(scope="module")
def server():
    with serving(*lubm()[0], "--timeout", 120) as server:
        yield server


def ask(url, query, format="json", method="GET", way="urlencoded"):
    client = needs.module("SPARQLWrapper").SPARQLWrapper(url, returnFormat=format)
    client.setQuery(query)
    client.setMethod(method)
    client.setRequestMethod(way)
    return client.queryAndConvert()


def test_eight_clients_at_once(server):
    queries = lubm()[1]

    def counts(method):
        results = (ask(server.url, query["sparql"], method=method) for query in queries)
        return [len(result["results"]["bindings"]) for result in results]

    with ThreadPoolExecutor(8) as clients:
        found = list(clients.map(counts, ["GET", "POST"] * 4))
    assert found == [[int(query["rows1"]) for query in queries]] * 8


def test_hoot_and_sparql_give_the_same_rows(server):
    for query in lubm()[1]:
        assert server.ask(query["hoot"], "/hoot").values() == server.ask(query["sparql"]).values()


def test_its_formats(server):
    url, select = server.url, lubm()[1][0]["sparql"]
    assert len(ask(url, select, "xml").getElementsByTagName("result")) == 4
    assert len(ask(url, select, "csv").splitlines()) == 5
    assert len(ask(url, select, "tsv", "POST", "postdirectly").splitlines()) == 5
    assert ask(url, "ASK { ?s ?p ?o }")["boolean"] is True
    construct = select.replace("SELECT DISTINCT ?X", "CONSTRUCT { ?X a ub:Student }")
    for format in ("xml", "rdf+xml", "json-ld"):
        assert len(ask(url, construct, format)) == 4
    for format in ("turtle", "n3"):
        assert len(rdflib.Graph().parse(data=ask(url, construct, format), format=format)) == 4
