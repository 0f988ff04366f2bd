"""Readings, names and bad input. The answers were worked out from the files."""

import copy

import pyoxigraph as ox
import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

import hoot
from hoot.apps.cli import main
from squall_bridge import Session
from squall_bridge.parts_of_speech import KEYWORDS
from tests.squall.oracle import ACADEMIC, LIBRARY, on_index, on_store, store_of


@pytest.fixture(scope="module")
def worlds():
    loaded = {path: hoot.load(path) for path in (LIBRARY, ACADEMIC)}
    return {path: (Session(kb), store_of(kb)) for path, kb in loaded.items()}


def rows(expected):
    if isinstance(expected, bool):
        return expected
    cells = {"-": None}
    return {
        tuple(float(c) if c[0].isdigit() else cells.get(c, c) for c in row.split())
        for row in expected.split(", ")
        if row
    }


IN_LIBRARY = [
    # Coordination and ambiguity
    ("who is a researcher and knows Cy", "Bo"),
    ("who has an email and knows Bo", "Ann"),
    ("who has an email or knows", "Ann, Bo, Cy, Di"),
    ("what is a professor or book", "Ann, B1, B2"),
    ("what is a book or article that cites P1", "P2"),
    ("what is the name of Ann or Di", "Ann, Di"),
    ("who knows Bo or knows Cy and has an email", "Ann"),
    ("who knows Bo or Cy", "Ann, Bo"),
    ("which publication has author Ann, Bo, and Cy", "P1"),
    ("which publication has author Ann and not Bo", "P3, B1, B2"),
    ("who is not a researcher", "Cy, Di"),
    ("who not knows a researcher", "Bo, Cy"),
    ("who (not knows) a researcher", "Ann, Bo, Cy, Di"),
    ("who not knows and sym knows Bo", "Cy"),
    ("who has not an email", "Bo, Di"),
    ("Di not knows which person", "Bo, Cy, Di"),
    ("who knows a person that knows Cy and has an email", ""),
    ("who knows (a person that knows Cy) and has an email", "Ann"),
    (
        "who maybe knows which professor and maybe worksFor what",
        "Ann - North, Bo - South, Cy - -, Di Ann -",
    ),
    ("whether Ann and Bo know a person", True),
    ("whether (Ann or Cy) knows a person and this person knows Cy", True),
    ("what is Ann or Bo", "Ann, Bo"),
    # Verbs and names
    ("who know Bo", "Ann"),
    ("who know-s Bo", "Ann"),
    ("Who knows :Bo?", "Ann"),
    ("what cite-s <http://example.org/library#P1>", "P2"),
    ("which publications have at least 3 authors", "P1"),
    ("what professor-s", "Ann"),
    ("who is a person that Di knows", "Ann"),
    ("what is an article the year of which < 2000", "P3"),
    ("Ann [] which institute", "North"),
    ("what is [ a book ; author Cy ]", "B2"),
    ("@prefix l: <http://example.org/library#> . what l:cites P1", "P2"),
    # Quantifiers and aggregates
    ("which publication has only author Ann", "P3, B1"),
    ("who is an author of only article", "Bo, Di"),
    ("who is an author of exactly 2 publication", "Bo, Cy"),
    ("who is an author of at most 2 publication", "Bo, Cy, Di"),
    ("who is an author of at least 1 and at most 2 publication", "Bo, Cy"),
    ("who is an author of how many book", "Ann 2, Cy 1"),
    ("how many publication has author Di", "0"),
    ("what is the sum of the pageNumber of an article", "28"),
    ("what is the avg of the year of an article", "2004"),
    ("what is the max of the year of a book", ""),
    ("which article has a year that is the max of the year of an article", "P2"),
    ("what is the count of the person ?P per which affiliation of ?P", "2 North, 1 South"),
    (
        "for which person ?P, the count of the thing that ?P knows is what",
        "Ann 1, Bo 1, Cy 0, Di 1",
    ),
    (
        "which article has a year ?Y and is such that at least 2 article has a year that < ?Y",
        "P2",
    ),
    ("whether every book has an author that worksFor North", True),
    ("whether there is a person that every publication author-s", True),
    # Built-in predicates, closures, graphs
    ("which article has a year that > 2000 or < 1999", "P1, P2, P3"),
    ('which article has a year that not > "a"', "P1, P2, P3"),
    ("which article has year 1998 or 2004", "P1, P3"),
    ("what is an element of the authorList of P1", "Ann, Bo, Cy"),
    ("Bo sym knows who", "Ann, Cy"),
    ("Di trans knows who", "Ann, Bo, Cy"),
    ("who trans sym knows Cy", "Ann, Bo, Cy, Di"),
    ("?X trans knows ?X and ?X is who", ""),
    ("what has a year that is an integer", "P1, P2, P3"),
    ('whether contains at rdf:subject "abc" at rdf:object "b" at position 2', True),
    ("P1 has topic Indexing at which graph", "Catalogue"),
    ("what is the graph of that P3 has a topic", "Drafts"),
    ("what is the rdf:subject of a rdf:Statement whose graph is Drafts", "B2, P3"),
    ("at graph Drafts, the article P3 has which topic", "InformationSystems"),
]
IN_ACADEMIC = [
    ("which professor has age 42", "ben"),
    ("which student has an advisor that worksAt #lab", "finn, gia"),
    ("which teacher teachesAt every university", "ada"),
    ('who teachesAt a university whose city is "Lille"', "ada, cleo"),
    ("which researcher has no age", "eva"),
]


@pytest.mark.parametrize(
    ("path", "sentence", "expected"),
    [(LIBRARY, *case) for case in IN_LIBRARY] + [(ACADEMIC, *case) for case in IN_ACADEMIC],
)
def test_reading(worlds, path, sentence, expected):
    session, store = worlds[path]
    found = on_index(session, sentence)
    assert found == on_store(store, session.sparql(sentence))
    assert found == rows(expected)


@pytest.mark.parametrize("verb", ["study", "studies", "study-s", "teach", "teaches", "teach-es"])
def test_endings(verb):
    session = Session(hoot.loads("#a : @(study -> #b, teaches -> #b)."))
    assert on_index(session, f"what {verb} b") == {("a",)}


def test_a_name_that_ends_in_s_wins():
    session = Session(hoot.loads("#x : @(new -> 1). #y : @(news -> 1)."))
    assert on_index(session, "what news 1") == {("y",)}
    assert on_index(session, "what new-s 1") == {("x",)}


def test_an_impossible_question_says_why(worlds):
    answers = worlds[ACADEMIC][0].run("which university has an advisor")
    assert not len(answers)
    assert "advisor belongs to student" in answers.reason


@pytest.mark.parametrize(
    ("sentence", "column", "words"),
    [
        ("which profesor has age 42", 7, "did you mean professor"),
        ("which professor has agee 42", 21, "did you mean age"),
        ("which student has advisor adda", 27, "did you mean ada"),
        ("which professor has", 20, "ends too soon.*a property"),
        ("which professor has age 42 42", 28, "unexpected 42.*the end"),
        ("whcih professor has age 42", None, "did you mean which"),
        ('what has name "Ada', 15, "never closed"),
        ("what has foo:bar 3", 10, "unknown prefix"),
        ("what is this student", 14, "no student in scope"),
        ("", 1, "ends too soon"),
        ("whether who is a student", None, "no other question word"),
        ("ada has age 1 or 2", None, "cannot state `or`"),
        ("ada has agee 3", 9, "write :agee"),
        ("nobody not has age 3", 1, "unknown name"),
        ("ada " + "at age (1 and 2) " * 14 + "is a student", None, "multiplies out"),
        ("what " + "(" * 9 + "not " * 900 + "has an age" + ")" * 9, None, "too deeply|too many"),
        ("what " + "has an advisor that is a student and " * 40 + "of", None, "unexpected of"),
    ],
    ids=lambda value: str(value)[:30],
)  # fmt: skip
def test_bad_input(worlds, sentence, column, words):
    with pytest.raises(hoot.HootError, match="(?s)" + words) as raised:
        worlds[ACADEMIC][0].run(sentence)
    assert column in (None, raised.value.column)


def test_next_words(worlds):
    session = worlds[ACADEMIC][0]
    assert {"which", "whether"} <= {*session.next_words("")}
    assert session.next_words("how") == ["many"]
    assert {"professor", "thing"} <= {*session.next_words("which")}
    assert "age" in session.next_words("which student has")
    assert "student" not in session.next_words("which student has an")
    assert session.next_words("of of") == []


@given(st.text(st.characters(exclude_categories=["Cs"]), max_size=12))
def test_text_stays_text(text):
    written = "".join(f"\\U{ord(c):08X}" for c in text)
    store = ox.Store()
    store.update(Session(hoot.load()).sparql(f'A name "{written}"'))
    assert [quad.object.value for quad in store] == [text]


WORDS = [
    *sorted(KEYWORDS),
    *["a", "is", "has", "the", "that", "of", "person", "book", "author", "knows", "Ann", "?X"] * 4,
    *["(", ")", ",", ".", "[", "]", "<", "=", "2", '"x"', "count", "graph", "str", "New", "Drafts"],
]


@settings(max_examples=30, deadline=None)
@given(st.data())
def test_any_words_give_a_result_or_an_error(data):
    """Words are drawn from those that can come next, so that many sentences parse."""
    kb = hoot.load(LIBRARY)
    session, sentence = Session(kb), ""
    for word in data.draw(st.lists(st.sampled_from(WORDS), min_size=15, max_size=40)):
        if not session.next_words(f"{sentence} {word}"):
            continue
        sentence += f" {word}"
        try:
            text = session.sparql(sentence)
        except hoot.HootError:
            continue
        is_update = "INSERT" in text or "DELETE" in text
        (ox.Store().update if is_update else ox.Store().query)(text)
        try:
            assert Session(copy.copy(kb)).run(sentence) is not None
        except hoot.HootError:
            assert is_update


def test_yes_or_no_in_xml_is_a_result_of_sparql(tmp_path):
    (path := tmp_path / "a.hoot").write_text("#ann : person(age -> 3).")
    arguments = ["squall", str(path), "-e", "whether ann has age 3", "--format", "xml"]
    text = CliRunner().invoke(main, arguments).stdout
    assert ox.parse_query_results(text, ox.QueryResultsFormat.XML)
