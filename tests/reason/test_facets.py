"""Facets in declarations, axioms, terms and queries, in HOOT, OWL, saved files and SPARQL."""

import io
import re

import pyoxigraph as ox
import pytest

import hoot
from hoot.kb.plans import translation
from hoot.remote.expansion import Expanding

PEOPLE = """
adult is-a person.
person(age -> integer[>= 0, < 150], code -> string[pattern "[A-Z]{3}"]).
adult(age -> integer[≥ 18]).
#ann : adult(age -> 40, code -> "ANN").
#bob : person(age -> "017"^^xsd:byte).
#cid : person(age -> 130).
"""
HEAD = "Prefix(:=<http://example.org/>) Prefix(xsd:=<http://www.w3.org/2001/XMLSchema#>)"
GROWN = 'DatatypeRestriction(xsd:integer xsd:minInclusive "18"^^xsd:integer)'
AGES = """Declaration(DataProperty(:age))
ClassAssertion(:Person :old) DataPropertyAssertion(:age :old "40"^^xsd:integer)
ClassAssertion(:Person :young) DataPropertyAssertion(:age :young "9"^^xsd:integer)"""
LATITUDE = """DataPropertyRange(:lat DatatypeRestriction(xsd:decimal
xsd:minInclusive "-90"^^xsd:decimal xsd:maxInclusive "90"^^xsd:decimal))"""


def adult(range):
    return (
        f"EquivalentClasses(:Adult ObjectIntersectionOf(:Person DataSomeValuesFrom(:age {range})))"
    )


@pytest.fixture
def owl(tmp_path):
    def load(*axioms):
        path = tmp_path / "facets.ofn"
        path.write_text(f"{HEAD} Ontology({' '.join(axioms)})")
        return hoot.load(path)

    return load


def found(kb, query):
    return sorted(re.split("[/#]", str(row[0]))[-1] for row in kb.query(query))


def codes(kb):
    return [finding.code for finding in kb.check().findings]


def copies(kb, folder):
    """Yield a knowledge base, and then what comes back from each kind of file."""
    yield kb
    kb.save(folder / "copy.hootdb")
    yield hoot.load(folder / "copy.hootdb")
    for name in "copy.ttl", "copy.hoot":
        kb.export(folder / name)
        yield hoot.load(folder / name)


@pytest.mark.parametrize("world", ["open", "closed"])
def test_queries_test_values_against_facets(world, tmp_path):
    for kb in copies(hoot.loads(f"world {world}. {PEOPLE}"), tmp_path):
        assert not codes(kb)
        assert found(kb, "?X : person(age -> integer[>= 18])") == ["ann", "cid"]
        assert found(kb, "?X : person(age -> integer[<18])") == ["bob"]
        assert found(kb, "?X : person(age -> integer[> 17, <= 130] \\ 40)") == ["cid"]
        assert found(kb, "?X : {integer[> 100]; string[length 3]; 17}") == ["130", "17", "ANN"]


@pytest.mark.parametrize(
    ("fact", "why"),
    [
        ("adult(age -> 17)", "the value must be at least 18"),
        ("person(age -> 150)", "the value must be at most 149"),
        ('person(code -> "ANNA")', 'the value must match "[A-Z]{3}"'),
        ("person(code -> 3)", "they have no value in common"),
    ],
)
def test_a_value_outside_its_declared_range_is_a_clash(fact, why):
    [finding] = hoot.loads(f"{PEOPLE} #odd : {fact}.").check().findings
    assert finding.code == "range-clash"
    assert finding.message.startswith("#odd")
    assert finding.message.endswith(why)


@pytest.mark.parametrize(
    ("range", "value", "why"),
    [
        ("integer[>= 0]", "-3", "the value must be at least 0"),
        ("integer[> 0]", "0", "the value must be at least 1"),
        ("xsd:negativeInteger", "0", "the value must be at most -1"),
        ("xsd:byte", "300", "the value must be at most 127"),
        ("xsd:unsignedShort", "-70000", "the value must be at least 0"),
        ("integer[>= 0]", "2.5", "they have no value in common"),
    ],
)
def test_a_bound_is_named_even_if_a_datatype_of_xsd_has_it(range, value, why):
    [finding] = hoot.loads(f"size : box -> {range}. #b : box(size -> {value}).").check().findings
    assert finding.message.endswith(why)


def test_define_names_a_datatype(tmp_path):
    named = "define grown = integer[>= 18]. define working = grown & integer[< 65]."
    text = "worker(age -> grown). #a : worker(age -> 40). #b : worker(age -> 70)."
    original = hoot.loads(named + text)
    for kb in copies(original, tmp_path):
        assert not codes(kb)
        assert found(kb, "?X : worker(age -> working)") == ["a"]
        assert len(kb.view().instances("grown")) == 2
        assert not kb.normalize("worker(age -> 17)")


def test_a_value_narrows_its_subject_to_the_domain_that_allows_it():
    kb = hoot.loads(
        """child, adult is-a person.
        age : child -> integer[< 18], adult -> integer[>= 18].
        #a : person(age -> 3). #b : person(age -> 18). #c : person(age -> 17)."""
    )
    assert found(kb, "?X : child") == ["a", "c"]
    assert found(kb, "?X : adult") == ["b"]


def test_terms_meet_their_ranges():
    kb = hoot.loads(PEOPLE)
    assert str(kb.normalize("adult(age -> integer[< 65])")) == "adult(age -> integer[>= 18, <= 64])"
    assert str(kb.normalize("adult(age -> integer[< 19])")) == "adult(age -> 18)"
    assert not kb.normalize("adult(age -> integer[< 18])")


@pytest.mark.parametrize(
    ("sort", "message"),
    [
        ("integer[length 3]", "integer does not allow the facet length; its facets are >=, >"),
        ("boolean[> true]", "boolean does not allow the facet >; it has no facets"),
        ("decimal[> 3]", "did you mean xsd:decimal?"),
        ('integer[> "a"]', "the facet > of integer needs a number"),
        ("string[length -1]", "needs a whole number that is not negative"),
        ("string[lenght 3]", "did you mean length?"),
        ('string[pattern "("]', "a '(' is not closed"),
        ("integer[]", "expected a facet"),
        ("integer[>]", "expected a value"),
        ("integer[> 3", "expected ',' or ']'"),
    ],
)
def test_a_bad_facet_is_an_error_at_its_place(sort, message):
    with pytest.raises(hoot.HootError) as caught:
        hoot.loads(f"person.\nperson(age -> {sort}).")
    assert message in caught.value.message
    assert caught.value.place.line == 2


def test_a_definition_with_a_facet_classifies_objects(owl, tmp_path):
    for kb in copies(owl(adult(GROWN), AGES), tmp_path):
        assert found(kb, "?X : Adult") == ["old"]
        assert not kb.check().skipped


def test_a_definition_with_a_facet_keeps_its_parent(owl):
    both = "ClassAssertion(:Adult :a) ClassAssertion(:Firm :a)"
    assert "sort-clash" in codes(owl(adult(GROWN), "DisjointClasses(:Person :Firm)", both))


@pytest.mark.parametrize(
    ("value", "fits"),
    [('"123.5"^^xsd:decimal', False), ('"north"', False), ('"-90"^^xsd:integer', True)],
)
def test_an_owl_range_with_facets_is_checked(owl, value, fits):
    kb = owl(LATITUDE, f"DataPropertyAssertion(:lat :site {value})")
    assert ("range-clash" not in codes(kb)) == fits


def test_a_defined_datatype_stands_for_its_definition(owl, tmp_path):
    named = "Declaration(Datatype(:Grown)) Declaration(Datatype(:Ripe))"
    defined = f"DatatypeDefinition(:Ripe :Grown) DatatypeDefinition(:Grown {GROWN})"
    original = owl(named, defined, adult(":Ripe"), AGES)
    for kb in copies(original, tmp_path):
        assert found(kb, "?X : Adult") == ["old"]
        assert found(kb, "?X : @(age -> Ripe)") == ["old"]
        assert not kb.check().skipped
    original.export(text := io.StringIO(), "ntriples")
    assert "<http://example.org/Grown> <http://www.w3.org/2002/07/owl#equiv" in text.getvalue()


def test_datatypes_defined_in_a_circle_are_skipped_but_the_rest_is_used(owl):
    named = "Declaration(Datatype(:A)) Declaration(Datatype(:B))"
    circle = "DatatypeDefinition(:A DataComplementOf(:B)) DatatypeDefinition(:B :A)"
    kb = owl(named, circle, adult(":A"), "ClassAssertion(:Adult :a)")
    assert kb.check().skipped == {"rdfs:Datatype": 3}
    assert found(kb, "?X : Person") == ["a"]


def test_a_facet_that_is_not_allowed_is_skipped_and_the_others_hold(owl):
    odd = LATITUDE.replace("))", ' xsd:length "2"^^xsd:integer))')
    kb = owl(odd, 'DataPropertyAssertion(:lat :site "91"^^xsd:integer)')
    assert kb.check().skipped == {"owl:withRestrictions": 1}
    assert "range-clash" in codes(kb)


def test_a_datatype_that_is_partly_read_still_bounds_its_values(owl):
    odd = GROWN[:-1] + ' xsd:length "2"^^xsd:integer)'
    named = f"Declaration(Datatype(:Grown)) DatatypeDefinition(:Grown {odd})"
    kb = owl(named, "DataPropertyRange(:age :Grown)", adult(":Grown"), AGES)
    assert codes(kb).count("range-clash") == 1
    assert not found(kb, "?X : Adult")


VALUES = """-3, 17, 18, 200, 17.5, 0.5e0, "0.5"^^xsd:float, "NaN"^^xsd:double, true, "", "ab",
"AB1", "a]^-", "é\\n", "ab"@en-GB, "ab"@de, "2020-01-01"^^xsd:date, "2021-06-01"^^xsd:date,
"2020-01-01T12:00:00Z"^^xsd:dateTime, "2020-01-05T12:00:00"^^xsd:dateTime, "0FB7"^^xsd:hexBinary,
"AQI="^^xsd:base64Binary"""


@pytest.mark.parametrize(
    ("sort", "count"),
    [
        ("integer[>= 18]", 2),
        ("xsd:decimal[> 17, < 100]", 2),
        ("xsd:decimal[> 0] \\ integer", 1),
        ("integer[> -9] \\ 18", 3),
        ("float[< 1]", 2),
        ("string[minLength 2, maxLength 3]", 3),
        ('string[pattern "[A-Z]+\\\\d"]', 1),
        ('string[pattern "a[\\\\]^\\\\-]*"]', 1),
        ('string \\ string[pattern ".*"]', 1),
        ('rdf:PlainLiteral[langRange "en"]', 1),
        ('xsd:date[< "2021-01-01"^^xsd:date]', 1),
        ('xsd:dateTime[> "2020-01-02T00:00:00Z"^^xsd:dateTime]', 1),
        ("{xsd:hexBinary[length 2]; xsd:base64Binary[length 2]}", 2),
    ],
)
def test_a_store_gives_the_same_answers(sort, count, tmp_path):
    lines = [f":o{n} a :Thing; :v {value}." for n, value in enumerate(VALUES.split(","))]
    text = "PREFIX : <http://example.org/> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>\n"
    text += "\n".join(lines)
    (tmp_path / "values.ttl").write_text(text, "utf-8")
    kb, store = hoot.load(tmp_path / "values.ttl"), ox.Store()
    store.load(text, ox.RdfFormat.TURTLE)
    query = f"?X : Thing(v -> {sort})"
    theirs = sorted(row["X"].value.rpartition("/")[2] for row in store.query(kb.sparql(query)))
    assert theirs == found(kb, query)
    assert len(theirs) == count


def test_a_store_is_asked_for_what_a_definition_with_a_facet_describes():
    kb = hoot.loads("define adult = person(age -> integer[>= 18]).")
    store = ox.Store()
    for name, age in ("old", 40), ("young", 9):
        facts = f"<urn:x:{name}> a <urn:hoot:sort#person>; <urn:hoot:feature#age> {age}."
        store.load(facts, ox.RdfFormat.TURTLE)
    strategy = Expanding(kb._snapshot.context, set)
    written = translation("?X : adult", kb._snapshot, False, strategy)
    assert [row["X"].value for row in store.query(written.text)] == ["urn:x:old"]


def test_a_datatype_can_be_added_and_removed():
    kb, definition = hoot.loads("world open. #a : @(age -> 40)."), "define grown = integer[>= 18]."
    kb.add(definition)
    kb.add("define adult = @(age -> grown).")
    assert found(kb, "?X : adult") == ["a"]
    kb.remove(definition)
    assert not found(kb, "?X : adult")
    assert not kb.check().skipped
