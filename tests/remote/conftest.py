from itertools import count

import pytest

from hoot import Endpoint
from tests import needs, servers

# Virtuoso cuts results here, which is fewer rows than three of LUBM's queries have.
ROW_LIMIT = 3000
_graphs = count()


def _require(*programs):
    for name in programs:
        servers.program(name) or needs.missing(f"needs the program {name}")


@pytest.fixture(scope="session")
def oxigraph(tmp_path_factory):
    _require("oxigraph")
    with servers.oxigraph(tmp_path_factory.mktemp("oxigraph")) as url:
        yield url


@pytest.fixture(scope="session")
def virtuoso(tmp_path_factory):
    _require("virtuoso-t", "isql-vt")
    with servers.virtuoso(tmp_path_factory.mktemp("virtuoso"), ROW_LIMIT) as url:
        yield url


@pytest.fixture(params=["oxigraph", "virtuoso"])
def url(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def store(url):
    """An empty graph, on each server in turn."""
    return Endpoint(url, graph=f"urn:test:graph{next(_graphs)}", timeout=20, retries=0)
