"""Documents in Manchester syntax say what the OWL API finds in them."""

import pytest
from attrs import evolve
from rdflib import URIRef

import hoot
from hoot.base.names import OWL, RDF, is_anonymous
from hoot.kb.knowledge_base import snapshot_of
from hoot.syntax import axioms as ax
from hoot.syntax import raw
from tests import needs, owlapi

SAMPLE = needs.ROOT / "tests/formats/samples/family.omn"
HEAD = "Prefix: : <urn:x:>\nOntology: <urn:x>\n"


def unordered(part):
    """Forget the order of members and the names of blank nodes, which the OWL API changes."""
    match part:
        case raw.AllOf(members) | raw.AnyOf(members) | ax.Disjoint(members):
            return type(part), frozenset(map(unordered, members))
        case ax.Definition(left, right):
            return ax.Definition, frozenset(map(unordered, (left, right)))
        case ax.SameFeature(left, right):
            return frozenset((left.feature, right.feature)), left.inverse != right.inverse
        case ax.DisjointFeatures(roles):
            return frozenset(roles)
        case ax.Key(sort, roles):
            return unordered(sort), frozenset(roles)
        case raw.Faceted(datatype, facets):
            return datatype, frozenset(facets)
        case raw.AtLeast(filler=raw.Named(name)) | raw.AtMost(filler=raw.Named(name)) if (
            name.endswith("#Literal")
        ):
            return unordered(evolve(part, filler=raw.ANYTHING))
        case raw.Named() | raw.Role() | hoot.Literal():
            return part
        case _ if hasattr(part, "__attrs_attrs__"):
            return type(part), *(unordered(getattr(part, name)) for name in part.__match_args__)
    return part


def said(path):
    statements = snapshot_of(hoot.load(path, effort=0)).statements
    found = {unordered(axiom) for axiom in statements.axioms}
    for triples in (statements.links, statements.facts, statements.notes):
        for row in triples.rows():
            s, p, o = ("_" if is_anonymous(k) else k for k in statements.dictionary.keys(row))
            if p in (OWL + "sameAs", OWL + "differentFrom"):
                found.add((p, frozenset((s, o))))
            # Of blank notes, only annotations count, as a symmetric axiom may be turned round.
            elif s != "_" or not p.startswith((OWL, RDF)):
                found.add((s, p, o))
    return found, statements.skipped


def test_the_owl_api_reads_the_same(tmp_path):
    """It writes public ontologies in Manchester syntax, and then what it reads there.

    Wine is left out: the OWL API adds the last individual it met to each `DifferentIndividuals`.
    """
    written = [SAMPLE]
    jobs = []
    for name in ("pizza.owl", "food.rdf", "prov-o.ttl"):
        written.append(tmp_path / f"{name}.omn")
        jobs.append((needs.data(f"ontologies/{name}"), written[-1]))
    pairs = [(path, tmp_path / f"{path.name}.ofn") for path in written]
    assert not owlapi.convert(jobs + pairs)
    for manchester, functional in pairs:
        assert said(manchester) == said(functional), manchester.name


def test_each_statement_has_its_line():
    lines = SAMPLE.read_text(encoding="utf-8").split("\n")
    kb = hoot.load(SAMPLE)
    quoted = [lines[step.line - 1].strip() for step in kb.why("#ann : Parent")]
    assert {"Facts: hasChild bob,", "EquivalentTo: Person that hasChild some Person"} <= {*quoted}
    assert kb.check().consistent


def test_what_the_owl_api_does_not_write_is_read_too():
    kb = hoot.loads(
        """# No default prefix, and no space after a colon.
        Ontology: <http://example.org/o>
        ObjectProperty:p
        Class:A Annotations: Annotations: Annotations: rdfs:comment "c" rdfs:comment "b"
            rdfs:label "an A@en"^^rdf:PlainLiteral
        Class: p some A SubClassOf: B
        Individual: a Types: A Facts: inverse p b
        """
    )
    assert [str(row[0]) for row in kb.query("?X : B")] == ["http://example.org/o#b"]
    assert kb.query("?X : 'an A'") and kb.check().complete
    assert len(list(kb.to_graph().subjects(None, URIRef(OWL + "Annotation")))) == 1


def test_a_rule_and_a_wrong_facet_spoil_only_themselves():
    kb = hoot.loads(
        HEAD + "Rule: A(?x), p(?x, ?<urn:y>) -> B(?z)\nDataProperty: d\nClass: B\n"
        "Class: A\n EquivalentTo: B and d some xsd:decimal[totalDigits 3]"
    )
    found = [(finding.line, finding.found) for finding in kb.check().skipped_axioms]
    assert found == [(3, "swrl:Imp"), (7, "owl:withRestrictions")]
    assert kb.subsumes("B", "A")


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("Class: A\n SubClassOf B", 4, "write SubClassOf: with its colon"),
        ("Class: A\n SubclassOf: B", 4, "did you mean SubClassOf:?"),
        ("Class: A SubClassOf: (B or C\nClass: D", 4, "the '(' at line 3, column 22 is not closed"),
        ("Class: A Types: B", 3, "but found 'Types:'"),
        ("Class: ex:A", 3, "add 'Prefix: ex: <IRI>'"),
        ("Class: A SubClassOf: p some", 3, "the end of the text"),
        ('Class: A\nAnnotations: rdfs:label "open\n\n', 4, "never closed"),
        ("Class: p some A Annotations: rdfs:label 1", 3, "only a name can have annotations"),
        ("Individual: a Facts: inverse p 1", 3, "cannot lead to a value"),
        ("Class: A SubClassOf: " + "(" * 10**5, 3, "nested more than 100"),
        ("Class: A SubClassOf: " + "not " * 2000 + "B", 3, "nested more than 100"),
        ("Class: A " + "Annotations: " * 2000 + "p 1 " * 2000, 3, "nested more than 100"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_an_error_has_its_line(text, line, words):
    with pytest.raises(hoot.HootError) as caught:
        hoot.loads(HEAD + text)
    assert words in caught.value.message and caught.value.line == line


def test_thing_and_nothing_need_no_prefix_unless_they_are_taken():
    kb = hoot.loads(HEAD + "Class: A")
    assert kb.why("A is-a Thing") == kb.why("Nothing is-a A") == ()
    assert hoot.loads(HEAD + "Class: A Class: Thing").why("A is-a Thing") is None


def test_a_class_may_list_its_individuals_as_the_owl_api_writes_anonymous_ones():
    kb = hoot.loads("Ontology: <urn:o>\nClass: A\n Individuals: _:g1, b\n SubClassOf: B")
    assert len(kb.query("?X : B")) == 2
