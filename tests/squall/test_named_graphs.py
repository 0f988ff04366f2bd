"""The core keeps which triples were stated in which graph. pyoxigraph is the oracle."""

import io

import pyoxigraph as ox
import pytest
import rdflib
from hypothesis import given, settings
from hypothesis import strategies as st

import hoot
from tests.squall.oracle import dataset, store_of

TRIG = """@prefix : <urn:x:> .
:a :p :b .
:g { :a :p :b ; :q [ :r "x y" ] . :C <http://www.w3.org/2000/01/rdf-schema#subClassOf> :D }
:h { :a :p :c . :c a :C }
"""


def named(store):
    return dataset(quad for quad in store if not isinstance(quad.graph_name, ox.DefaultGraph))


@pytest.fixture
def expected():
    store = ox.Store()
    store.load(TRIG, ox.RdfFormat.TRIG)
    return store


@pytest.mark.parametrize("suffix", ["trig", "nq", "jsonld"])
def test_read_and_written(tmp_path, expected, suffix):
    expected.dump(path := tmp_path / f"data.{suffix}")
    kb = hoot.load(path)
    assert len(kb.quads()) == 6
    for stated in (False, True):
        assert named(store_of(kb, stated)) == named(expected)
    kb.export(out := tmp_path / "out.trig", stated=True)
    assert dataset(ox.parse(path=out)) == dataset(store_of(kb, stated=True))


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_dataset_of_rdflib(expected):
    # Early releases of rdflib 7 return only the default graph from `parse`.
    (graphs := rdflib.Dataset()).parse(data=TRIG, format="trig")
    kb = hoot.load(graphs)
    assert named(store_of(kb)) == named(expected)


def test_saved_and_joined(tmp_path, expected):
    hoot.loads(TRIG).save(path := tmp_path / "kb.hootdb")
    hoot.loads("#z : s.").save(other := tmp_path / "other.hootdb")
    for kb in (hoot.load(path), hoot.load(other, path, world="open")):
        assert named(store_of(kb)) == named(expected)


def test_other_formats_warn():
    with pytest.warns(UserWarning, match="without the names of graphs"):
        hoot.loads(TRIG).export(io.StringIO(), "turtle")


def test_removing_an_object_or_from_the_wrong_graph():
    kb = hoot.loads(TRIG)
    with pytest.raises(hoot.HootError, match="never stated in urn:x:g"):
        kb.remove("<urn:x:a> <urn:x:p> <urn:x:c> <urn:x:g> .")
    kb.remove("#<urn:x:c>.")
    assert {quad[3] for quad in kb.quads()} == {"urn:x:g"}


QUADS = st.tuples(st.sampled_from("ab"), st.sampled_from(["", "<urn:x:g>", "<urn:x:h>"]))


@settings(max_examples=60, deadline=None)
@given(st.lists(st.tuples(st.booleans(), QUADS), max_size=7))
def test_changes_follow_a_set_of_quads(steps):
    """A triple that is removed with no graph leaves every graph."""

    def line(value, graph):
        return f"<urn:x:s> <urn:x:p> <urn:x:{value}> {graph} .\n".replace("  ", " ")

    kb, model = hoot.loads(line("z", "")), {("z", "")}
    for adds, (value, graph) in steps:
        if adds:
            kb.add(line(value, graph))
            model.add((value, graph))
        else:
            kb.update(remove=line(value, graph), missing_ok=True)
            model = {(v, g) for v, g in model if v != value or graph not in ("", g)}
    found = store_of(kb, stated=True).quads_for_pattern(ox.NamedNode("urn:x:s"), None, None)
    assert {f"{quad} .\n" for quad in found} == {line(*quad) for quad in model}
