"""The README's table beside other reasoners says what each of them finds in one small ontology."""

from pathlib import Path

import pytest
import rdflib

import hoot
from tests import needs, owlapi

BASE = "http://example.org/"
ONTOLOGY = f"""@prefix : <{BASE}> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
:Person a owl:Class . :Meat a owl:Class . :Tail a owl:Class .
:Whole a owl:Class . :Fed a owl:Class .

:owns a owl:ObjectProperty ; rdfs:domain :Person .
:ann a owl:NamedIndividual ; :owns :tom .

:eats a owl:ObjectProperty .
:Cat a owl:Class ;
    rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :eats ; owl:allValuesFrom :Meat ] .
:tom a :Cat ; :eats :ham .

:hasPart a owl:ObjectProperty ; rdfs:domain :Whole .
:Dog a owl:Class ;
    rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :hasPart ; owl:someValuesFrom :Tail ] .
:rex a :Dog .

:Lion a owl:Class ; rdfs:subClassOf [ a owl:Class ; owl:unionOf ( :Wild :Tame ) ] .
:Wild a owl:Class ; rdfs:subClassOf :Fed . :Tame a owl:Class ; rdfs:subClassOf :Fed .
:leo a :Lion .

:age a owl:DatatypeProperty .
:Adult a owl:Class ; owl:equivalentClass [ a owl:Restriction ; owl:onProperty :age ;
    owl:someValuesFrom [ a rdfs:Datatype ; owl:onDatatype xsd:integer ;
        owl:withRestrictions ( [ xsd:minInclusive 18 ] ) ] ] .
:bo a owl:NamedIndividual ; :age 40 .
"""
# What follows, in the order of the table's rows.
CLAIMS = [("ann", "Person"), ("ham", "Meat"), ("rex", "Whole"), ("leo", "Fed"), ("bo", "Adult")]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("peers") / "probes.ttl"
    path.write_text(ONTOLOGY, encoding="utf-8")
    return path


def agrees(name, types):
    readme = (needs.ROOT / "README.md").read_text(encoding="utf-8")
    section = readme.partition("## Beside other reasoners")[2].partition("\n## ")[0]
    head, _, *rows = (line.split("|") for line in section.splitlines() if line.startswith("|"))
    column = [cell.split()[:1] for cell in head].index([name])
    found = ["yes" if (BASE + one, BASE + sort) in types else "no" for one, sort in CLAIMS]
    assert [row[column].strip() for row in rows] == found


def types_in(triples):
    return {(str(s), str(o)) for s, p, o in triples if p == rdflib.RDF.type}


def test_hoot(path):
    agrees("HOOT", types_in(hoot.load(path).to_graph()))


def test_owlrl(path):
    owlrl, graph = needs.module("owlrl"), rdflib.Graph().parse(path)
    owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(graph)
    agrees("owlrl", types_in(graph))


def test_reasonable(path):
    reasoner = needs.module("reasonable").PyReasoner()
    reasoner.from_graph(rdflib.Graph().parse(path))
    agrees("reasonable", types_in(reasoner.reason()))


def test_hermit_and_elk(path):
    printed = owlapi.run(Path(__file__).with_name("Instances.java"), path)
    rows = [line.split("\t") for line in printed.splitlines()]
    for name in ("HermiT", "ELK"):
        agrees(name, {tuple(row[1:]) for row in rows if row[0] == name})
