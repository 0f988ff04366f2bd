"""The 14 queries of the Lehigh University Benchmark."""

import csv

import pytest

import hoot
from tests import needs


@pytest.mark.parametrize(("data", "column"), [("lubm1", "rows1"), ("lubm10.nt.gz", "rows10")])
def test_counts(data, column):
    kb = hoot.load(needs.data("lubm/univ-bench.owl"), needs.data(f"lubm/{data}"))
    with needs.data("lubm/queries.tsv").open() as file:
        queries = list(csv.DictReader(file, delimiter="\t"))
    assert len(queries) == 14
    found = {query["query"]: len(kb.query(query["hoot"])) for query in queries}
    assert found == {query["query"]: int(query[column]) for query in queries}
