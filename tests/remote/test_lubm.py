"""LUBM(1) on each server, asked with the ontology alone."""

import csv
import gzip

import pyoxigraph as ox

import hoot
from tests import needs
from tests.remote.direct import insert


def ask_all(store):
    tbox = hoot.load(needs.data("lubm/univ-bench.owl"))
    with needs.data("lubm/queries.tsv").open() as file:
        table = list(csv.DictReader(file, delimiter="\t"))
    found = [tbox.query(row["hoot"], endpoint=store) for row in table]
    assert len(found) == 14
    assert list(map(len, found)) == [int(row["rows1"]) for row in table]
    return found


def test_pushed(store):
    hoot.load(needs.data("lubm/univ-bench.owl"), needs.data("lubm/lubm1")).push(store)
    assert not any(answers.warnings for answers in ask_all(store))


def test_as_generated(store):
    texts = (gzip.decompress(path.read_bytes()) for path in needs.data("lubm/lubm1").iterdir())
    quads = (q for text in texts for q in ox.parse(text, ox.RdfFormat.RDF_XML, base_iri="urn:lubm"))
    lines = sorted({f"{quad.triple} ." for quad in quads})
    for start in range(0, len(lines), 1000):
        insert(store, "\n".join(lines[start : start + 1000]))
    for answers in ask_all(store):
        assert "cannot infer which objects are equal" in answers.warnings[0]
