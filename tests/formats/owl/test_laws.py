"""Generated axioms and graphs, and public ontologies."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hoot.base.literal import INTEGER, Literal
from hoot.base.names import IS_A, NOTHING, OWL, RDF, RDFS, TYPE, XSD, is_anonymous, sort_iri
from hoot.columns.arrays import distinct, within
from hoot.columns.dictionary import Dictionary, renamed
from hoot.formats.owl import owl_vocabulary as v
from hoot.formats.owl.axiom_triples import describe_axioms, without_implied
from hoot.syntax import axioms as ax
from hoot.syntax import raw
from hoot.syntax.raw import ANYTHING, AllOf, AnyOf, Except, Named, Role
from tests import needs
from tests.formats.owl.graphs import Read, parse_file, turtle


def tuples(elements, least=2):
    return st.lists(elements, min_size=least, max_size=3).map(tuple)


def booleans(inner):
    return st.builds(AllOf, tuples(inner)) | st.builds(AnyOf, tuples(inner))


features = st.sampled_from(["f", "1", "x:p"])
roles = st.builds(Role, features, st.booleans())
names = ["a", "x:B", "@", "integer", "float", "string", "character", XSD + "date", NOTHING]
leaves = st.sampled_from([*map(Named, names), Literal("1", INTEGER), Literal('a"b')])
sorts = st.recursive(
    leaves,
    lambda inner: booleans(inner) | st.builds(raw.SetOf, inner) | st.builds(Except, inner, inner),
    max_leaves=5,
)
descriptions = st.recursive(
    leaves | st.builds(raw.One, st.sampled_from(["x:a", "_:b"])) | st.builds(raw.HasSelf, roles),
    lambda inner: st.one_of(
        booleans(inner),
        st.builds(Except, st.sampled_from([ANYTHING, Named(v.LITERAL)]), inner),
        *(st.builds(form, roles, inner) for form in (raw.Some, raw.Only)),
        *(st.builds(form, st.integers(0, 2), roles, inner) for form in (raw.AtLeast, raw.AtMost)),
    ),
    max_leaves=5,
)
declarations = st.builds(ax.Declaration, features, sorts, sorts)
axioms = st.one_of(
    declarations,
    st.builds(ax.Property, features),
    st.builds(ax.Domain, roles, descriptions),
    st.builds(ax.Range, roles, descriptions),
    st.builds(ax.SubFeature, tuples(roles, 1), roles),
    st.builds(ax.SameFeature, roles, roles),
    st.builds(ax.HasTrait, roles, st.sampled_from(list(v.TRAITS.values()))),
    st.builds(ax.DisjointFeatures, tuples(roles)),
    st.builds(ax.Inclusion, descriptions, descriptions).filter(
        lambda axiom: not (isinstance(axiom.sub, Named) and isinstance(axiom.sup, Named))
    ),
    st.builds(ax.Definition, descriptions, descriptions),
    st.builds(ax.Disjoint, tuples(descriptions)),
    st.builds(ax.Key, descriptions, tuples(roles, 1)),
)


@settings(max_examples=200)
@given(st.lists(axioms, max_size=5))
def test_axioms_read_back(written):
    read = Read(describe_axioms(written))
    assert set(read.axioms) == set(without_implied(written))
    assert not (read.links or read.facts or read.notes or read.skipped)


@given(st.lists(declarations, max_size=4), st.randoms(use_true_random=False))
def test_declarations_read_back_alone_in_any_order(written, random):
    triples = list(describe_axioms(written))
    random.shuffle(triples)
    assert set(Read(triples).axioms) == set(written)


def test_declarations_are_also_written_for_other_tools():
    a, b = Named("a"), Named("b")
    written = [ax.Declaration("f", a, Named("integer")), ax.Declaration("g", a, raw.SetOf(b))]
    plain = {t for t in describe_axioms(written) if not any(map(is_anonymous, t))}
    assert plain == set(
        turtle(
            "f:f a owl:FunctionalProperty; rdfs:domain :a; rdfs:range xsd:integer. "
            "f:g rdfs:domain :a; rdfs:range :b."
        )
    )


def test_a_difference_reads_back_as_an_intersection():
    a, b = Named("a"), Named("b")
    read = Read(describe_axioms([ax.Range(Role("f"), Except(a, b))]))
    assert read.axioms == [ax.Range(Role("f"), AllOf((a, Except(ANYTHING, b))))]


nodes = st.sampled_from(["_:1", "_:2", "_:3", "x:a", "x:b"])
vocabulary = sorted(
    v.METACLASSES
    | v.GROUP_TYPES
    | v.TOP_CLASSES
    | v.TRAITS.keys()
    | v.EXTREME_PROPERTIES
    | {v.NEGATION_TYPE, v.NIL, NOTHING, TYPE, RDF + "List", XSD + "int", v.SWRL + "Imp", '"1"'}
)
predicates = sorted(
    v.EXPRESSION_PARTS
    | v.GROUP_PARTS
    | v.NEGATION_PARTS
    | v.DECLARATION_PARTS
    | v.terms(RDFS, "domain range subPropertyOf label typo")
    | v.terms(OWL, "equivalentClass disjointUnionOf hasKey inverseOf propertyChainAxiom sameAs")
    | v.terms(OWL, "imports annotatedTarget")
    | {v.DECLARATION}
)
common = [TYPE, IS_A, v.FIRST, v.REST, OWL + "unionOf", OWL + "complementOf", "x:a"]
junk = st.tuples(
    nodes | nodes | st.sampled_from(vocabulary[1:]),
    st.sampled_from(common) | st.sampled_from(predicates),
    nodes | st.just(v.NIL) | st.sampled_from(vocabulary),
)


@st.composite
def damaged(draw):
    triples = list(describe_axioms(draw(st.lists(axioms, max_size=2))))
    lost = draw(st.sets(st.integers(0, 20), max_size=2))
    return [triple for i, triple in enumerate(triples) if i not in lost]


def lines(*parts):
    return {line for part in parts for line in part.line.tolist()}


def assert_accounted_for(read):
    """Require that a triple left out of the columns be an axiom's main triple or joined to one."""
    ontology = read.ontology
    assert not lines(ontology.facts) & lines(ontology.links, ontology.notes)
    kept = lines(ontology.links, ontology.facts, ontology.notes)
    left = {triple for line, triple in enumerate(read.triples, 1) if line not in kept}
    # Duplicates and implied axioms are dropped, so a main triple is known by its form.
    main = {
        (s, p, o)
        for s, p, o in left
        if (not is_anonymous(s) and p not in (v.FIRST, v.REST) and o != RDF + "List")
        or v.predicate_kind(p) in (v.Kind.SUBCLASS, v.Kind.STATEMENT)
        or p in v.GROUP_PARTS | v.NEGATION_PARTS
        or (p == TYPE and v.type_kind(o) in (v.Kind.STATEMENT, v.Kind.MEMBERSHIP))
    }
    assert read.axioms or not left
    joined = {node for s, _, o in main for node in (s, o)}
    while more := {o for s, _, o in read.triples if s in joined} - joined:
        joined |= more
    assert all(s in joined for s, _, _ in left)


@settings(max_examples=400)
@given(damaged(), st.lists(junk, max_size=12))
def test_junk_is_accounted_for(triples, more):
    read = Read(triples + more)
    assert_accounted_for(read)
    assert Read(read.notes + read.facts).skipped.keys() >= read.skipped.keys()


@given(st.lists(st.integers(0, 40), min_size=1), st.sets(st.integers(0, 60)), st.integers(1, 300))
def test_short_and_long_columns_agree_with_python(values, wanted, repeats):
    dictionary = Dictionary()
    dictionary.add_all([str(i) for i in range(61)])
    ids, some = np.array(values * repeats, np.int32), np.array(sorted(wanted), np.int32)
    assert distinct(ids).tolist() == sorted(set(values))
    assert within(ids, some).tolist() == [i in wanted for i in values] * repeats
    names = dictionary.keys(renamed(ids, some, "-{}".format, dictionary))
    assert names == [f"-{i}" if i in wanted else str(i) for i in values] * repeats


BUILT_IN = "axiom on built-in vocabulary"


@pytest.mark.parametrize(
    ("name", "skipped"),
    [
        ("lubm/univ-bench.owl", {}),
        ("ontologies/Brick.ttl.gz", {BUILT_IN: 1}),
        ("ontologies/foaf.nt", {}),
        ("ontologies/food.rdf", {}),
        ("ontologies/pizza.owl", {}),
        ("ontologies/prov-o.ttl", {}),
        ("ontologies/rice_brick.ttl", {}),
        ("ontologies/schemaorg-current-https.ttl.gz", {BUILT_IN: 4}),
        ("ontologies/so.owl.gz", {}),
        ("ontologies/soda_brick.ttl", {}),
        ("ontologies/wine.rdf", {}),
    ],
)
def test_a_public_ontology_survives_an_export(name, skipped):
    read = Read(parse_file(needs.data(name)))
    assert read.skipped == skipped
    assert_accounted_for(read)
    links = [(sort_iri(s), p, sort_iri(o)) for s, p, o in read.links]
    facts = [(s, p, sort_iri(o) if p == TYPE else o) for s, p, o in read.facts]
    again = Read([*links, *describe_axioms(read.axioms), *facts, *read.notes])
    assert again.skipped == skipped
    for part in ("links", "axioms", "facts", "notes"):
        assert set(getattr(again, part)) == set(getattr(read, part)), part
