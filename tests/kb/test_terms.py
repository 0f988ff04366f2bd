"""Terms, names and values as a Python program holds them."""

import datetime
from importlib import metadata

import numpy as np
import pytest
import rdflib
from click.testing import CliRunner

import hoot
from hoot import Literal, Object
from hoot.algebra import Psi, Var
from hoot.apps.cli import main
from hoot.plugin import Facts
from tests import needs

EX = rdflib.Namespace("http://example.org/")
PEOPLE = "person(age -> integer, name -> string, spouse -> person, knows -> setOf(person))."
PETS = f"""@prefix : <{EX}> . @prefix rdfs: <{rdflib.RDFS}> . @prefix xsd: <{rdflib.XSD}> .
:Cat rdfs:subClassOf :Pet . :tom a :Cat ; :chases :jerry ; :age 3 ; :says "miaou"@fr ."""


def test_a_term_can_be_walked():
    kb = hoot.loads(PEOPLE)
    term = kb.term("!A : @(age -> 3, spouse -> @(spouse -> !A, name -> @), knows -> {#b}, 1.5)")
    assert list(term.features) == ["4", "age", "knows", "spouse"]
    assert (term.features["age"].value, term.features[4].value, term.value) == (3, 1.5, None)
    assert term.features["age"] == kb.term("3")
    spouse = term.features["spouse"]
    assert spouse.features["spouse"] is term
    assert (spouse.features["name"].sort, spouse.members) == ("string", None)
    assert [member.value for member in term.features["knows"].members] == [Object("#b")]
    assert kb.term(str(spouse)) == spouse == kb.unify(spouse, "person")
    assert dict(kb.term('@(age -> "x")').features) == {}


def test_a_deep_term_is_walked_to_its_end():
    term = hoot.loads("").term("a(f -> " * 20_000 + "7" + ")" * 20_000)
    while term.features:
        term = term.features["f"]
    assert term.value == 7


def test_a_term_is_built_from_values():
    kb, name = hoot.loads(PEOPLE), 'A "B"\n\\ C'
    term = kb.term(
        Psi(Var("X"), None, {"name": name, "spouse": Psi(None, None, {"spouse": Var("X")})})
    )
    assert (term.sort, term.features["name"].value) == ("person", name)
    assert term.features["spouse"].features["spouse"] is term
    assert kb.subsumes(Psi(None, "person"), term)
    assert not kb.unify(Psi(None, None, {"age": datetime.date(2020, 1, 2)}), "person")
    with pytest.raises(hoot.HootError, match="not a dict"):
        kb.term({"age": 3})


@pytest.mark.parametrize("name", [str, rdflib.URIRef, Object])
def test_iris_go_where_names_do(name):
    kb = hoot.loads(PETS)
    cat, pet, tom, chases = (name(EX[local]) for local in ("Cat", "Pet", "tom", "chases"))
    sorts = kb.taxonomy
    assert sorts.is_a(cat, pet) and not sorts.is_a(pet, cat) and cat in sorts
    assert name(EX.Dog) not in sorts
    assert (sorts.above(cat), sorts.children(pet), sorts.meet(cat, pet)) == (
        ["Pet"],
        ["Cat"],
        "Cat",
    )
    assert sorts.is_a(cat, name(rdflib.OWL.Thing))
    assert str(kb.unify(cat, pet)) == "Cat"
    assert kb.term(tom).value == kb.resolve(tom).object == Object(EX.tom)
    assert kb.term(Psi(None, cat, {chases: EX.jerry})).features[chases].members[0].value == str(
        EX.jerry
    )
    assert list(kb.query(pet)) == list(kb.prepare("?X : Cat")(X=tom)) == [(Object(EX.tom),)]
    assert len(kb.view().instances(pet)) == 1
    assert kb.distances().distance(cat, pet) == 1
    assert kb.distances(chases).distance(tom, name(EX.jerry)) == 1
    with pytest.raises(hoot.HootError, match=f"unknown sort <{EX.Dog}>"):
        sorts.below(name(EX.Dog))


def test_rdflib_literals_keep_their_types():
    kb = hoot.loads(PETS)
    ask = kb.prepare("?X : @(age -> ?A, says -> ?S)")
    assert len(ask(A=rdflib.Literal(3), S=rdflib.Literal("miaou", lang="FR"))) == 1
    assert len(ask(A=rdflib.Literal("3"))) == 0
    facts = Facts()
    facts.add_links(EX.chases, facts.objects([EX.jerry]), facts.values([EX.tom]))
    kb.add(facts)
    assert len(kb.query("?X : @(chases -> @(chases -> ?X))")) == 2


def test_a_missing_cell_states_nothing():
    pandas = needs.module("pandas")
    nan = Literal("NaN", str(rdflib.XSD.double))
    cells = [1.5, None, float("nan"), np.float32("nan"), pandas.NA, pandas.NaT, nan, 2.5]
    facts = Facts("height : person -> float.")
    people = facts.objects([f"#p{n}" for n in range(7)] + [None])
    facts.add_sort(people, "person")
    facts.add_links("height", people, facts.values(cells), "people", range(8))
    kb = hoot.load(facts)
    assert sorted(row[0] for row in kb.query("?X : @(height -> ?H)")) == [
        Object("#p0"),
        Object("#p6"),
    ]
    assert len(kb.query("?X : person")) == 7


def test_things_print_well():
    kb = hoot.loads(f'{PEOPLE}\n#a : person(age -> "x"). #b : person.')
    report = kb.check()
    assert repr(kb) == "<KnowledgeBase: 1 sort and 1 object, in the closed world>"
    assert repr(report) == "<Report, inconsistent: 1 error, 0 warnings>"
    [finding] = report.findings
    assert str(report).splitlines()[:2] == [str(finding), f"    {finding.steps[0]}"]
    assert hoot.__version__ == metadata.version("hoot-osf")


@pytest.mark.parametrize(
    ("terms", "status", "output"),
    [
        (["@(a -> !X, b -> !X)", "@(a -> 1)", "s(c -> 2)"], 0, "s(a -> !X : 1, b -> !X, c -> 2)"),
        (["@(a -> 1)", "@(a -> 2)"], 1, "inconsistent: the value of a cannot be both 1 and 2"),
        (["@"], 2, "two or more terms"),
    ],
)
def test_the_unify_command(terms, status, output):
    result = CliRunner().invoke(main, ["unify", *(word for t in terms for word in ("-e", t))])
    assert result.exit_code == status
    assert output in result.output
