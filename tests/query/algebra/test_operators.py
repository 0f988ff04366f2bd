"""Each operator on the example ontology. The answers were worked out from its text."""

import csv
import io
import json
import subprocess
import sys
from decimal import Decimal

import pytest
import rdflib

import hoot
from hoot import Literal, Object
from hoot.algebra import (
    Aggregate,
    Bind,
    Call,
    Closure,
    Descending,
    Exists,
    Filter,
    Group,
    Join,
    Match,
    NotExists,
    Optional,
    Order,
    Project,
    Psi,
    Slice,
    Triple,
    Union,
    Values,
    Var,
)
from tests.needs import ROOT
from tests.query.algebra.stores import both

XSD = "http://www.w3.org/2001/XMLSchema#"
IS_A = "http://www.w3.org/2000/01/rdf-schema#subClassOf"
X, Y, A, B = map(Var, "XYAB")
AGES = Match("?X : @(age -> ?A)")
MAYBE_AGES = Optional(Match("?X : researcher"), AGES)


@pytest.fixture(scope="module")
def kb():
    return hoot.load(ROOT / "ontologies" / "academic.hoot")


def short(answers):
    return [" ".join(str(cell).rpartition("#")[2] for cell in row) for row in answers]


OLDER = Filter(Match("?Y : @(age -> ?B)"), Call(">", B, A))
TEACHES = Match("?X : @(teachesAt -> ?Y)")


@pytest.mark.parametrize(
    ("expression", "rows"),
    [
        (Match(Psi(X, "teacher", {"age": 42})), "ben, dev"),
        (Match(Psi(None, None, {"advisor": Psi(Object("#ada"), None, {"age": A})})), "58"),
        (MAYBE_AGES, "ada 58, ben 42, cleo 35, eva None"),
        (Optional(Match("?X : fullProfessor(age -> ?A)"), OLDER), "ada 58 None None"),
        (NotExists(AGES, OLDER), "ada 58"),
        (NotExists(Match("?X : teacher"), NotExists(Match("?Y : university"), TEACHES)), "ada"),
        (Join(Values("A", [[35]]), MAYBE_AGES), "35 cleo, 35 eva"),
        (Join(Values("A", [[35]]), Filter(MAYBE_AGES, Call("not", Call("bound", A)))), "35 eva"),
        (Union(Match("?X : researchCenter"), Values("A", [[1]])), "None 1, lab None"),
        (
            Join(
                Project(TEACHES, "X"),
                Match("?Y : researchCenter"),
                Match(Psi(X, None, {"age": 58})),
            ),
            "ada lab",
        ),
        (Group(TEACHES, "Y", {"N": Aggregate("count")}), "north 2, south 3"),
        (
            Group(AGES, [], {"S": Aggregate("sum", A), "D": Aggregate("sum", A, distinct=True)}),
            "227 185",
        ),
        (Group(Match("?X : student(age -> ?A)"), [], {"M": Aggregate("avg", A)}), "25"),
        (Group(Match("?X : student & teacher"), [], {"N": Aggregate("count")}), "0"),
        (Filter(Match("?X : student"), Exists(Filter(AGES, Call("<", A, 25.5)))), "finn"),
        (
            Join(
                Values("X", [[Object("urn:hoot:sort#professor")]]),
                Project(Closure(Triple(X, IS_A, Y), X, Y, "*"), "X"),
            ),
            "professor",
        ),
        (
            Project(
                Join(
                    Values("X", [[Object("urn:hoot:sort#professor")]]),
                    Closure(Triple(X, IS_A, Y), X, Y),
                ),
                "Y",
            ),
            "person, researcher, teacher",
        ),
        (Project(Triple(Object("#eva"), Y, A), "Y"), "name, type, worksAt"),
        (Join(), ""),
    ],
)
def test_rows(kb, expression, rows):
    assert sorted(short(both(kb, expression))) == rows.split(", ")


def moment(text):
    return Literal(text, XSD + "dateTime")


@pytest.mark.parametrize(
    ("call", "value"),
    [
        (Call("=", 1, 1.0), True),
        (Call("=", Decimal("0.1"), 0.1), True),
        (Call("<", 2**62, 2**62 + 1), True),
        (Call("<", 1, "a"), None),
        (Call("=", float("nan"), float("nan")), False),
        (Call("=", moment("2020-01-01T01:00:00+01:00"), moment("2020-01-01T00:00:00Z")), True),
        (Call("<", moment("2020-01-01T01:00:00"), moment("2020-01-01T02:00:00Z")), None),
        (Call("or", Call("/", 1, 0), True), True),
        (Call("and", Call("/", 1, 0), True), None),
        (Call("/", 1, 4), Decimal("0.25")),
        (Call("/", 1.0, 0), float("inf")),
        (Call("-", -3), 3),
        (Call("round", Decimal("-2.5")), Decimal(-2)),
        (Call("substr", "foobar", 4, 1), "b"),
        (Call("regex", "Alice", "^ali", "i"), True),
        (Call("regex", "a\n", "a$"), False),
        (Call("langMatches", "fr-BE", "FR"), True),
        (Call("month", moment("2011-01-10T14:45:13-05:00")), 1),
        (Call("concat"), ""),
    ],
)
def test_functions(kb, call, value):
    [(found,)] = both(kb, Bind(Join(), "A", call))
    assert (found, type(found)) == (value, type(value))


def test_joins_are_by_value(kb):
    assert short(kb.query(Project(Join(Values("A", [[Decimal("58.0")]]), AGES), "X"))) == ["ada"]


def test_a_slice_breaks_ties_across_its_edge(kb):
    assert short(both(kb, Slice(Order(AGES, Descending(A)), 1, 2))) == ["dev 42"]
    assert short(both(kb, Slice(Project(Order(TEACHES, X), X), 2))) == ["ada", "ben"]


def test_an_outer_cell_that_may_be_unbound_stays_out_of_a_slice(kb):
    youngest = Slice(Order(Project(AGES, A), A), 3)
    assert sorted(short(both(kb, NotExists(MAYBE_AGES, youngest)))) == ["ada 58", "ben 42"]


def test_a_closure_of_any_expression_runs_on_the_index(kb):
    closure = Closure(Match("?X : student(age -> 24, advisor -> ?Y)"), X, Y)
    assert short(kb.query(closure)) == ["finn ada"]
    with pytest.raises(hoot.HootError, match="property path cannot say"):
        kb.sparql(closure)


def test_joined_matches_are_planned_as_one(kb):
    parts = ["?X : person(advisor -> ?Y)", "?Y : @(age -> 58)"]
    assert kb.query(Join(*map(Match, parts))).explain() == kb.query(", ".join(parts)).explain()


def test_pruning(kb):
    branches = Union(Match("?X : teacher"), Match("?X : @(age -> 24)"))
    answers = both(kb, Join(Match("?X : student"), branches))
    assert (short(answers), answers.reason) == (["finn"], None)
    assert "pruned: " in answers.explain()
    assert "no common subsort" in both(kb, Join(Match("?X : university"), branches)).reason


def test_prepared(kb):
    oldest = kb.prepare(Slice(Order(Join(TEACHES, AGES), Descending(A)), 1, 1))
    assert short(oldest(Y="north")) == ["cleo north 35"]
    counted = kb.prepare(Group(AGES, A, {"N": Aggregate("count")}))
    assert list(counted(A=42)) == list(counted(N=2)) == [(42, 2)]
    assert short(kb.prepare(MAYBE_AGES)(A=35)) == ["cleo 35"]
    assert short(kb.prepare(Triple(X, IS_A, Y))(X=kb.resolve("student").sort)) == ["student person"]


def written(answers, format):
    out = io.StringIO()
    answers.write(out, format)
    return out.getvalue()


def test_order_and_unbound_cells_in_every_format(kb):
    answers = kb.query(Order(MAYBE_AGES, A))
    assert short(answers) == ["eva None", "cleo 35", "ben 42", "ada 58"]
    ages = ["", "35", "42", "58"]
    assert [row["A"] for row in csv.DictReader(io.StringIO(written(answers, "csv")))] == ages
    assert [line[6:].strip() for line in written(answers, "table").splitlines()[2:]] == ages
    assert [line.partition("?A = ")[2] for line in written(answers, "text").splitlines()] == ages
    assert written(answers, "tsv").splitlines()[1] == "<urn:hoot:object#eva>\t"
    rows = json.loads(written(answers, "json"))["results"]["bindings"]
    assert [row["A"]["value"] if "A" in row else "" for row in rows] == ages
    asked = """PREFIX rs: <http://www.w3.org/2001/sw/DataAccess/tests/result-set#>
        SELECT ?i ?v { ?s rs:index ?i ; rs:binding [ rs:variable "A" ; rs:value ?v ] }
        ORDER BY ?i"""
    for format, parser in [("turtle", "turtle"), ("rdfxml", "xml")]:
        graph = rdflib.Graph().parse(data=written(answers, format), format=parser)
        assert [(int(i), int(v)) for i, v in graph.query(asked)] == [(2, 35), (3, 42), (4, 58)]


def test_order_by_a_column_that_is_projected_away(kb):
    assert short(kb.query(Slice(Project(Order(AGES, Descending(A)), X), 2))) == ["ada", "ben"]
    named = Bind(Project(Order(Match("?X : student(age -> ?A)"), Descending(A)), X), A, 0)
    assert short(both(kb, named)) == ["gia 0", "finn 0"]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Filter(AGES, Call("bound", Var("Age"))), r"\?Age is not a column"),
        (lambda: Bind(AGES, A, 1), "a column already"),
        (lambda: Call("regexp", A, "a"), "did you mean regex"),
        (lambda: Call("<", A), "takes 2 arguments"),
        (lambda: Values("A", [[1, 2]]), "needs 1 cells"),
        (lambda: Slice(AGES, -1), "whole number"),
        (lambda: Join(AGES, "?X : person"), "not a str"),
        (lambda: Join(AGES, Match("?X : persn")), r"did you mean person\?\n  \?X : persn"),
        (lambda: Triple(X, "agee", A), "did you mean age"),
    ],
)
def test_errors(kb, make, message):
    with pytest.raises(hoot.HootError, match=message):
        kb.query(make())


def test_the_deepest_expression(kb):
    expression = Match("?X : student")
    for _ in range(98):
        expression = NotExists(Match("?X : person"), expression)
    assert sorted(short(kb.query(expression))) == ["finn", "gia"]
    assert kb.sparql(expression).count("NOT EXISTS") == 98


def test_expressions_are_values():
    assert len({Values("A", [[value]]) for value in (1, 1.0, True, "1", 1)}) == 4
    assert Join(Join(AGES, TEACHES), OLDER) == Join(AGES, TEACHES, OLDER)


def test_names(kb):
    assert kb.resolve("person").sort == "urn:hoot:sort#person"
    assert kb.resolve("age").feature == "urn:hoot:feature#age"
    assert kb.resolve("#ada").object == kb.resolve("ada").object == "urn:hoot:object#ada"
    assert kb.resolve("rdfs:subClassOf").feature == IS_A
    assert not kb.resolve("advisr")
    assert kb.resolve("advisr").suggestion == "advisor"


def test_a_query_in_text_does_not_import_the_algebra():
    code = "import hoot, sys; hoot.loads('#a : b.').query('?X : b'); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "hoot.match.matcher" in loaded
    assert "hoot.query.operators" not in loaded
