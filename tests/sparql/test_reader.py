"""The corners of SPARQL 1.1 Query. The expected rows are worked out from the Recommendation."""

import io
import subprocess
import sys
from collections import Counter
from decimal import Decimal

import pytest
import rdflib
from rdflib.compare import isomorphic
from rdflib.query import Result

import hoot
from hoot import Literal, Object
from hoot import algebra as a
from hoot.query.operators import Bag, Distinct
from tests.apps.serve.servers import ACADEMIC, lubm

HEAD = "@prefix : <urn:x:> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .\n"
HEAD += "@prefix owl: <http://www.w3.org/2002/07/owl#> .\n"
DATA = """
:a a :T ; :p :b ; :n 1 ; :name "A" . :b :p :c ; :q :c ; :n "01"^^xsd:integer .
:c :n 1.0, 2 ; :l (1 2) .
:a :w [ a :T ; :n 5 ] .
:g { :a :r :b . :b :r :c } :h { :a :r :b . :c :s 1 }
"""


@pytest.fixture(scope="module")
def kb():
    return hoot.loads(HEAD + DATA)


def shown(answers):
    def cell(value):
        return "-" if value is None else str(value).removeprefix("urn:x:")

    return [" ".join(map(cell, row)) for row in answers]


@pytest.mark.parametrize(
    ("query", "rows"),
    [
        # A pattern matches a term, and a condition compares values.
        ("SELECT ?x { ?x :n 1 }", ["a"]),
        ("SELECT ?x { ?x :n 01 }", ["b"]),
        ("SELECT ?x { ?x :n ?n FILTER (?n = 1) }", ["a", "b", "c"]),
        ("SELECT ?y { :a :n ?n . ?y :n ?n }", ["a"]),
        ("SELECT (COUNT(DISTINCT ?n) AS ?k) { ?x :n ?n }", ["5"]),
        # The scope of a filter is its group.
        ("SELECT ?x { ?x :p :b { FILTER BOUND(?x) } }", []),
        ("SELECT ?x { FILTER (?y = :b) ?x :p ?y }", ["a"]),
        ("SELECT ?y { ?x :name ?m OPTIONAL { ?z :p ?y FILTER (?z = ?x) } }", ["b"]),
        ("SELECT ?y { ?x :name ?m OPTIONAL { { ?z :p ?y FILTER (?z = ?x) } } }", ["-"]),
        ("SELECT ?v { ?x :name ?m { BIND (?m AS ?v) } }", ["-"]),
        (
            "SELECT ?x { ?x :name ?m OPTIONAL { ?y :q ?z OPTIONAL { ?x :p :c } } "
            "FILTER BOUND(?z) }",
            [],
        ),
        ("SELECT ?x { ?x :p ?y FILTER EXISTS { BIND (:b AS ?y) } }", ["a"]),
        ("SELECT ?x { ?x :p ?y MINUS { ?s :p ?o } }", ["a", "b"]),
        ("SELECT ?x { ?x :p ?y FILTER NOT EXISTS { ?s :p ?o } }", []),
        ("SELECT ?x { ?x :p ?y OPTIONAL { ?x :q ?z } MINUS { ?s :q ?z } }", ["a"]),
        # Paths
        ("SELECT ?y { :nowhere :p* ?y }", ["nowhere"]),
        ("SELECT ?x { ?x (:p?)+ 7 }", ["7"]),
        ("SELECT ?y { VALUES ?x { :nowhere 2 } ?x :p? ?y }", ["2"]),
        ("SELECT ?y { :b :p|:q ?y }", ["c", "c"]),
        ("SELECT ?y { :b (:p|:q)+ ?y }", ["c"]),
        ("SELECT ?y { :b !(:n|a|:r|^:r) ?y }", ["c", "c", "a"]),
        ("SELECT ?x { ?x :name [] ; (:p/^:p)+ ?x }", ["a"]),
        ("SELECT ?m { :c :l/rdf:rest*/rdf:first ?m }", ["1", "2"]),
        ("SELECT ?m { :c :l (1 ?m) }", ["2"]),
        # Groups
        ("SELECT (COUNT(*) AS ?k) (SUM(?n) AS ?s) (MAX(?n) AS ?m) { ?x :none ?n }", ["0 0 -"]),
        ("SELECT (COUNT(*) AS ?k) { ?x :none ?n } GROUP BY ?x", []),
        ("SELECT (COUNT(DISTINCT *) AS ?k) { ?x :n [] }", ["4"]),
        ("SELECT (SUM(?o) AS ?s) (AVG(?o) AS ?v) { :a ?p ?o }", ["- -"]),
        ("SELECT ?k (COUNT(*) AS ?c) { ?x :n ?n } GROUP BY (?n > 1 AS ?k)", ["False 3", "True 2"]),
        (
            "SELECT ?x (SUM(?n) AS ?s) (?s * 2 AS ?t) { ?x :n ?n } GROUP BY ?x "
            "HAVING (COUNT(*) > 1)",
            ["c 3 6"],
        ),
        ("SELECT (SAMPLE(?z) AS ?s) { ?x :p ?y OPTIONAL { ?x :q ?z } }", ["c"]),
        (
            "SELECT (GROUP_CONCAT(?t; SEPARATOR='|') AS ?s) "
            "{ SELECT ?t { VALUES ?t { 'b' 'c'@en 'a' } } ORDER BY STR(?t) }",
            ["a|b|c"],
        ),
        # Rows without columns, and columns without cells
        ("SELECT * { {} UNION {} }", ["", ""]),
        ("SELECT * { VALUES () { () () } }", ["", ""]),
        ("SELECT ?x { { {} UNION {} } ?x :name ?m }", ["a", "a"]),
        ("SELECT ?never { :a :p :b } ORDER BY ?nor", ["-"]),
        ("SELECT ?x { ?x :p ?y } VALUES (?y) { (:c) (UNDEF) }", ["a", "b", "b"]),
        # Named graphs hold what was stated in them.
        ("SELECT ?g { GRAPH ?g { :a :r :b } }", ["g", "h"]),
        ("SELECT ?g ?y { GRAPH ?g { :a :r+ ?y } }", ["g b", "g c", "h b"]),
        ("SELECT ?g { GRAPH ?g { } }", ["g", "h"]),
        ("SELECT ?x FROM :g FROM :h { ?x :r ?y }", ["a", "b"]),
        ("SELECT ?g FROM NAMED :h { { ?g :r ?y } UNION { GRAPH ?g { ?x :r ?y } } }", ["h"]),
        ("SELECT ?x FROM :other { ?x ?p ?y }", []),
    ],
)
def test_rows(kb, query, rows):
    assert Counter(shown(kb.query(query))) == Counter(rows)


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("3 -1*2", 1),
        ("1 - 2 - 3", -4),
        ("0 / 2.5", Decimal(0)),
        ("false < true", True),
        ("1 < 'NaN'^^xsd:double", False),
        (":a <= :a", None),
        ("IF('x'^^xsd:integer, 1, 2)", 2),
        ("IF('x'@en, 1, 2)", 1),
        ("2 IN (1/0, 2)", True),
        ("2 NOT IN (1/0, 3)", None),
        ("2 IN ()", False),
        ("STR(1.50)", "1.50"),
        ("xsd:string(1.0e7)", "1.0E7"),
        ("xsd:integer(' 12 ')", 12),
        ("xsd:decimal('1e2')", None),
        ("xsd:boolean('yes')", None),
        ("IRI('b#')", Object("http://x/a/b#")),
        ("<../c>", Object("http://x/c")),
        ("IRI('a b')", None),
        (r":a\.b%20c", Object("urn:x:a.b%20c")),
        ("'''a'b\n\\u00e9\\t'''", "a'b\né\t"),
        ("REPLACE('abcd', '(b)(x)?', '[$1$2\\\\$]')", "a[b$]cd"),
        ("REPLACE('a', 'b*', 'c')", None),
        (r"REGEX('É', '^\\p{Lu}$')", True),
        ("REGEX('a b', 'a [ ] b', 'x')", True),
        ("REGEX('a', '(')", None),
        ("NOW() = NOW() && RAND() < 1 && UUID() != UUID() && STRLEN(STRUUID()) = 36", True),
        ("sameTerm(BNODE('a'), BNODE('a')) && BNODE() != BNODE()", True),
        (
            "TIMEZONE('2020-01-01T00:00:00-05:30'^^xsd:dateTime)",
            Literal("-PT5H30M", f"{rdflib.XSD}dayTimeDuration"),
        ),
    ],
)
def test_values(kb, expression, value):
    ((found,),) = kb.query(f"BASE <http://x/a/> select ({expression} as $v) {{}} # end")
    assert (found, type(found)) == (value, type(value))


def test_order(kb):
    query = "SELECT ?v { VALUES ?v { 'a' 10 :b 9.5 UNDEF 10 } } ORDER BY "
    assert shown(kb.query(query + "?v")) == ["-", "b", "9.5", "10", "10", "a"]
    assert shown(kb.query(query + "DESC(?v) OFFSET 1 LIMIT 2")) == ["10", "10"]
    assert shown(
        kb.query("SELECT DISTINCT ?x { ?x :n ?n FILTER isIRI(?x) } ORDER BY DESC(?n) ?x")
    ) == [*"cab"]
    assert kb.query("SELECT * { ?z :p [] ; ?b ?a FILTER (?f) }").columns == ("z", "b", "a")


def test_a_limit_ends_a_product_early(kb):
    product = " ".join(f"?s{n} ?p{n} ?o{n} ." for n in range(12))
    assert len(kb.query(f"SELECT * {{ {product} }} LIMIT 3")) == 3
    assert len(kb.query(f"SELECT DISTINCT ?s11 ?s10 {{ {product} }} LIMIT 9")) == 9
    assert len(kb.query(f"ASK {{ {product} }}")) == 1
    size = len(kb.query("SELECT * { ?s ?p ?o }"))
    assert list(kb.query(f"SELECT (COUNT(*) AS ?n) {{ {product[:56]} }}")) == [(size**4,)]


def test_a_wide_query(kb):
    parts = " ".join(f"OPTIONAL {{ ?x :name ?n{i} }}" for i in range(200))
    assert [*kb.query(f"SELECT ?n199 {{ ?x :p :b {parts} }} LIMIT 5")] == [("A",)]
    sums = " ".join(f"(SUM(?n + {i}) AS ?s{i})" for i in range(100))
    assert [*kb.query(f"SELECT {sums} {{ :a :n ?n }}")] == [tuple(range(1, 101))]
    with pytest.raises(hoot.HootError, match="nested more than 250 deep"):
        kb.query(f"ASK {{ {parts} {parts} }}")


def written(answers, format):
    answers.write(out := io.StringIO(), format)
    return out.getvalue()


@pytest.mark.parametrize(
    ("query", "graph"),
    [
        ("CONSTRUCT WHERE { ?x :p ?y }", ":a :p :b . :b :p :c ."),
        ("CONSTRUCT { _:k :of ?x, ?y, ?z } { ?x :p ?y }", "[] :of :a, :b . [] :of :b, :c ."),
        ("CONSTRUCT { ?m :p ?x . ?x ?m 1 . :k :p 1, ?m } { ?x :name ?m }", ':k :p 1, "A" .'),
        ("CONSTRUCT { ?x a :T } { ?x :p ?y } ORDER BY DESC(?y) LIMIT 1", ":b a :T ."),
        (
            "DESCRIBE ?x :none { ?x :name ?m }",
            ':a a :T ; :p :b ; :r :b ; :n 1 ; :name "A" ; :w [ a :T ; :n 5 ] .',
        ),
    ],
)
def test_graphs(kb, query, graph):
    found = rdflib.Graph().parse(data=written(kb.query(query), "turtle"))
    assert isomorphic(found, rdflib.Graph().parse(data=HEAD + graph))


@pytest.mark.parametrize("format", ["json", "xml"])
def test_result_formats_read_back(kb, format):
    def read(query):
        return Result.parse(io.BytesIO(written(kb.query(query), format).encode()), format=format)

    assert [read(f"ASK {{ :a :p {end} }}").askAnswer for end in (":b", ":c")] == [True, False]
    (row,) = read("""SELECT ("<&\\r'\\""@en AS ?t) (2 AS ?n) (<urn:x:a&b> AS ?i) ?u {}""")
    assert row == (
        rdflib.Literal("<&\r'\"", "en"),
        rdflib.Literal(2),
        rdflib.URIRef("urn:x:a&b"),
        None,
    )


@pytest.mark.parametrize(
    ("query", "place", "words"),
    [
        ("SELECT ?x {\n  ?x :p }", (2, 9), "expected a variable, an IRI or a literal"),
        ("SELECT ?x { ?x :p ?y FILTR(?x) }", (1, 22), "did you mean FILTER?"),
        ("SELECT ?x { ?x :p ?y\n", (1, 21), "the end of the query"),
        ("SELECT ?x { ?x owll:p ?y }", (1, 16), "did you mean owl:?"),
        ("SELECT ?x { ?x <p> ?y }", (1, 16), "no BASE"),
        ("SELECT ?x { ?x :p 'a }", (1, 19), "not closed"),
        (r"SELECT ?x { ?x :p 'a\q' }", (1, 21), "no character"),
        ("PREFIX a <urn:a> ASK {}", (1, 8), "expected a prefix"),
        ("SELECT ?y { ?x :p ?y } GROUP BY ?x", (1, 8), "not a key"),
        ("SELECT * { ?x :p ?y } GROUP BY ?x", (1, 8), "from groups"),
        ("SELECT (1 AS ?x) { ?x :p ?y }", (1, 14), "already in use"),
        ("ASK { ?x :p ?y BIND (1 AS ?y) }", (1, 27), "already in use"),
        ("ASK { FILTER (COUNT(*) > 1) }", (1, 15), "an aggregate belongs"),
        ("ASK { FILTER STRLEN(1, 2) }", (1, 14), "takes 1"),
        ("ASK { FILTER :f(1) }", (1, 14), "unknown function <urn:x:f>"),
        ("ASK { VALUES (?x ?y) { (1) } }", (1, 25), "needs 2 terms"),
        ("ASK { _:b :p 1 { _:b :p 2 } }", (1, 18), "two basic graph patterns"),
        ("ASK { SERVICE <urn:s> {} }", (1, 7), "SERVICE is not allowed"),
        ("CONSTRUCT { ?x :p+ ?y } {}", (1, 16), "property path"),
        ("INSERT DATA { :a :p :b }", (1, 1), "SPARQL Update"),
        ("ASK " + "{" * 5000, (1, 105), "nested too deeply"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_errors_have_a_place_and_a_caret(kb, query, place, words):
    with pytest.raises(hoot.HootError) as error:
        kb.query(query)
    assert (error.value.line, error.value.column) == place
    assert words in error.value.message
    assert str(error.value).endswith("^")


def test_psi_terms_keep_their_meaning():
    kb = hoot.loads("#a : ask(select -> 1). #b : describe. #c : select. #d : prefix.")
    for text in ["ask", "ask(select -> 1)", "describe", "select", "prefix x: <urn:x:>. select"]:
        assert kb.query(text).columns == ("X",)
    assert len(hoot.loads("#a : BASE. b.").query("BASE \\ b")) == 1
    with pytest.raises(hoot.HootError, match="expected a term"):
        kb.query("ask(select -> )")
    assert list(kb.query("#a : @(select -> ?N) /*\nASK {} # */")) == [(1,)]
    assert list(kb.query("# who\nselect ?x { ?x a sort:ask }")) == [(Object("#a"),)]


def test_the_tbox_narrows_and_rules_out():
    kb = hoot.load(ACADEMIC)
    narrowed = kb.query("SELECT ?x { ?x a sort:teacher ; feature:worksAt ?w }")
    assert "normal form: ?x : professor(worksAt -> ?w : researchCenter)" in narrowed.explain()
    none = kb.query("SELECT ?x { ?x a sort:university ; feature:age ?a ; ?p ?o }")
    assert (len(none), none.reason[:22]) == (0, "age belongs to person,")
    assert not kb._snapshot.context.graph


def test_objects_that_contradict_the_tbox_are_found():
    kb = hoot.loads(HEAD + ":A owl:disjointWith :B . :x a :A, :B .")
    assert shown(kb.query("SELECT ?x { ?x a :A, :B }")) == ["x"]


def test_misspelt_names_get_a_suggestion():
    query = "ASK { ?x a sort:profesor ; feature:nme ?n ; rdfs:subclassOf ?c ; rdfs:label ?l }"
    assert hoot.load(ACADEMIC).query(query).warnings == (
        "unknown class sort:profesor; did you mean sort:professor?",
        "unknown property feature:nme; did you mean feature:name?",
        "unknown property rdfs:subclassOf; did you mean rdfs:subClassOf?",
    )


def test_prepared_queries_take_any_variable(kb):
    ask = kb.prepare("SELECT ?n (?n + 1 AS ?m) { ?x :n ?n FILTER (?n > ?least) } ORDER BY ?n")
    assert list(ask(x="urn:x:c", least=1)) == [(2, 3)]
    assert list(ask(least=rdflib.Literal(1), m=6)) == [(5, 6)]
    assert list(ask()) == []
    with pytest.raises(hoot.HootError, match="did you mean least"):
        ask(lest=1)


def test_a_query_follows_changes():
    kb, query = hoot.load(ACADEMIC), "SELECT ?x { ?x a sort:student }"
    before = len(kb.query(query))
    kb.add("#zoe : student.")
    assert len(kb.query(query)) == before + 1


def test_bags_in_the_algebra(kb):
    starts = a.Project(
        a.Union(*(a.Triple(a.Var("x"), f"urn:x:{p}", a.Var("y")) for p in "pq")), "x"
    )
    assert sorted(shown(kb.query(Bag(starts)))) == ["a", "b", "b"]
    assert sorted(shown(kb.query(Bag(Distinct(starts))))) == ["a", "b"]
    assert sorted(shown(kb.query(starts))) == ["a", "b"]
    with pytest.raises(hoot.HootError, match="whole query"):
        kb.query(a.Join(Bag(starts), starts))


def test_the_terms_of_rdflib_mean_the_same_in_the_algebra(kb):
    pattern = rdflib.Variable("x"), rdflib.URIRef("urn:x:n"), rdflib.Literal(2)
    assert shown(kb.query(a.Triple(*pattern))) == ["c"]


def run(arguments, input=None):
    command = [sys.executable, "-m", "hoot", *arguments]
    return subprocess.run(command, input=input, capture_output=True, text=True)


def test_a_file_is_the_base_of_its_query(tmp_path):
    (data := tmp_path / "d.ttl").write_text("<a> <p> 1 .\n")
    (query := tmp_path / "q.rq").write_text("SELECT ?n { <a> <p> ?n }")
    command = ["query", str(data), "-f", str(query), "--format", "csv"]
    assert run(command).stdout.split() == ["n", "1"]
    query.write_text("SELECT ?n {\n<a> }")
    assert f"{query}:2:5: expected a predicate" in run(command).stderr


def test_the_shell_takes_sparql_over_several_lines():
    script = "SELECT ?n {\n object:ada feature:name ?n }\nselect is-a action.\n"
    lines = run(["shell", str(ACADEMIC)], input=script).stdout.splitlines()
    assert lines == ['?n = "Ada"', "added 1 declaration"]


def test_lubm():
    files, queries = lubm()
    kb = hoot.load(*files)
    assert [len(kb.query(q["sparql"])) for q in queries] == [int(q["rows1"]) for q in queries]
