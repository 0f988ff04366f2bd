"""Stores that hold only stated triples. The index, given the same triples, has the answers."""

import pytest

import hoot
from hoot import HootError
from tests.remote.direct import insert, update

PREFIXES = """
PREFIX : <urn:x#> PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
PREFIX owl: <http://www.w3.org/2002/07/owl#>
"""
TBOX = """
:Dog rdfs:subClassOf :Animal . :owns rdfs:domain :Person ; rdfs:range :Animal .
:breeds rdfs:subPropertyOf :owns . :ownedBy owl:inverseOf :owns .
:in a owl:TransitiveProperty . :knows a owl:SymmetricProperty .
:near owl:propertyChainAxiom (:knows :in) .
:DogOwner owl:equivalentClass [ owl:onProperty :owns ; owl:someValuesFrom :Dog ] .
:Vegan rdfs:subClassOf [ owl:onProperty :eats ; owl:allValuesFrom :Plant ] .
"""
DATA = """
:ann :breeds :rex ; :in :lille ; :knows :bo ; :nick "A", "An" . :rex a :Dog . :tom :ownedBy :bo .
:lille :in :france . :bo a :Vegan, :Cook ; :eats :kale .
"""


def turtle(text):
    return hoot.loads(PREFIXES.replace(" PREFIX", "\nPREFIX") + text)


def test_the_tbox_goes_into_the_query(store):
    insert(store, DATA, PREFIXES)
    kb, tbox = turtle(TBOX + DATA), turtle(TBOX)
    queries = ["?X : Animal", "?X : Person", "?X : DogOwner", "?X : @(owns -> ?Y)", "?X : Cook"]
    queries += ["#ann : @(in -> ?Y)", "#bo : @(knows -> ?Y)", "#ann : Person", "?X : @"]
    queries += ["?X : Person(nick -> ?A, nick -> ?B)", "?X : Animal \\ Dog"]
    for query in queries:
        answers = tbox.query(query, endpoint=store)
        assert sorted(answers) == sorted(kb.query(query)) != [], answers.explain()
        assert len(answers.warnings) == 1 and "axioms" not in answers.warnings[0]
    near = tbox.query("#bo : @(near -> ?Y)", endpoint=store)
    if store.url.endswith("/sparql"):
        assert "Virtuoso can lose rows" in near.warnings[1]
    else:
        assert sorted(near) == [("urn:x#france",), ("urn:x#lille",)]
    with pytest.raises(HootError, match="did you mean nick"):
        tbox.query("?X : @(nik -> ?Y)", endpoint=store)


def test_what_is_not_inferred_is_said(store):
    insert(store, DATA, PREFIXES)
    answers = turtle(TBOX).query("?X : Plant", endpoint=store)
    assert len(answers) == 0 < len(turtle(TBOX + DATA).query("?X : Plant"))
    assert "cannot infer all that the axioms say of Plant" in answers.warnings[0]


def test_thousands_of_subsorts(store):
    stated = "<urn:x#a> a <urn:hoot:sort#s4999> . _:b a <urn:hoot:sort#s7> . _:c a <urn:x#t>"
    update(store, f"INSERT {{ GRAPH <{store.graph}> {{ {stated} }} }} WHERE {{ }}")
    tbox = hoot.loads(" ".join(f"s{n} is-a s{n // 4}." for n in range(1, 5000)))
    assert sorted(x[:2] for (x,) in tbox.query("?X : s0", endpoint=store)) == ["_:", "ur"]


def test_an_empty_graph_is_pointed_out(store):
    assert "holds no data" in turtle(TBOX).query("?X : Dog", endpoint=store).warnings[0]
