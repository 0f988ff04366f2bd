"""The use cases of the report that defines SQUALL, against its own SPARQL run by pyoxigraph.

The SPARQL is corrected where it is not SPARQL 1.1, and has our names for its A, B and G.
"""

import pyoxigraph as ox
import pytest

import hoot
from squall_bridge import Session
from squall_bridge.logic import RDF
from tests.squall.oracle import LIBRARY, PREFIXES, dataset, on_index, on_store, store_of

QUERIES = [
    (
        "SELECT ?n { :P1 :author [ :name ?n ] }",
        ["what is the name of an author of P1"],
    ),
    (
        "SELECT ?x { { [ a :topic ] :label ?x } UNION { [ a :publication ] :title ?x } }",
        [
            "what is the label of a topic or the title of a publication",
            "what is the label of a topic or is the title of a publication",
        ],
    ),
    (
        "SELECT ?x { [ a :topic ] :label ?x FILTER NOT EXISTS { [ a :publication ] :title ?x } }",
        ["what is the label of a topic and not the title of a publication"],
    ),
    (
        "SELECT ?n ?e { ?p :author ?a . ?a :name ?n OPTIONAL { ?a :email ?e } }",
        [
            "what is the name of an author and if defined, what is the email of this author",
            "what is the name of an author ?X and maybe what is the email of ?X",
        ],
    ),
    (
        """SELECT ?a { ?a a :person
        FILTER NOT EXISTS { ?p a :publication FILTER NOT EXISTS { ?p :author ?a } } }""",
        ["what is an author of every publication", "who is an author of every publication"],
    ),
    (
        "SELECT (COUNT(?x) AS ?n) { :P1 :author ?x }",
        ["what is the count of the author of P1", "how many person is an author of P1"],
    ),
    (
        """SELECT (COUNT(DISTINCT ?p) AS ?n) { ?p :author [ :affiliation ?f ] }
        GROUP BY ?f HAVING (COUNT(DISTINCT ?p) > 2)""",
        [
            "what is the count of the publication per the affiliation of the author of this"
            " publication where this count > 2"
        ],
    ),
    (
        "SELECT ?p { GRAPH ?g { :P1 :topic ?t } ?g :creator ?p }",
        [
            "what is the creator of that P1 has topic some thing",
            "at creator what, P1 has topic some thing",
            "at which creator, P1 has some topic",
        ],
    ),
    (
        """SELECT ?x { { ?x ?p [] } UNION { [] ?p ?x }
        FILTER regex(str(?x), "http://example.org/library#[AB]") }""",
        [
            'what is a rdfs:Resource whose uri matches "http://example.org/library#[AB]"',
            'whose uri matches "http://example.org/library#[AB]"',
        ],
    ),
    (
        """SELECT ?gl { [ a :topic ] rdfs:label ?gl, ?el
        FILTER (lang(?gl) = "de" && lang(?el) = "en" && str(?el) = "Database Management") }""",
        [
            'what has lang "de" and is the rdfs:label of the topic that has a rdfs:label'
            ' whose str is "Database Management" and whose lang is "en"',
            'what has lang "de" and is the rdfs:label of the topic'
            ' whose rdfs:label is "Database Management"@en',
        ],
    ),
    ("SELECT ?p { ?p :pageNumber 8 }", ["which publication has pageNumber 8"]),
    (
        'SELECT ?p { ?p :pageNumber ?n FILTER (str(?n) = "12") }',
        ['which publication has a pageNumber whose str is "12"'],
    ),
    (
        "SELECT ?p { :P1 :authorList [ rdf:rest* [ rdf:first ?p ; rdf:rest rdf:nil ] ] }",
        [
            "what is the last of the authorList of P1",
            "what is the rdf:first of a rdf:List whose rdf:rest is rdf:nil"
            " and that is the opt trans rdf:rest of the authorList of P1",
        ],
    ),
    (
        "SELECT ?x { :InformationSystems :subtopic+ ?x }",
        ["what is a trans subtopic of InformationSystems"],
    ),
    (
        "SELECT ?p { ?p rdf:type [ rdfs:subClassOf* :publication ] }",
        [
            "what has a rdf:type that opt trans rdfs:subClassOf publication",
            "what is a publication",
        ],
    ),
    ("ASK { :P1 :author [ :worksFor :South ] }", ["whether P1 has an author that worksFor South"]),
    ("ASK { :P3 :author [ :worksFor :South ] }", ["whether P3 has an author that worksFor South"]),
    (
        "SELECT ?x { ?s rdf:subject :Ann ; rdf:predicate :worksFor ; :startDate ?x }",
        ["Ann worksFor North at which startDate at status professor"],
    ),
    (
        """SELECT ?p ?at { ?p :title ?t FILTER CONTAINS(?t, "semantic") BIND (4 AS ?at) }""",
        ['the title of which publication contains "semantic" at which position'],
    ),
    (
        "SELECT ?x { VALUES ?x { :Cy } }",
        ["which person is such that every book that has a date that > \"2000-01-01\"^^xsd:date"
         " has author this person and not this person knows a thing"],
    ),
]  # fmt: skip

OLD = 'FILTER (?date < "2001-01-01"^^xsd:date)'
UPDATES = [
    (
        'INSERT DATA { :B3 a :book ; :title "A new book" ; :author :Bo }',
        [
            'there is a book B3 whose title is "A new book" and whose author is Bo',
            'the book B3 has title "A new book" and has author Bo',
            'B3 a book ; title "A new book" ; author Bo .',
        ],
    ),
    (
        """DELETE DATA { GRAPH :Drafts { :B2 :title "Compiler Desing" } } ;
        INSERT DATA { GRAPH :Drafts { :B2 :title "Compiler Design" } }""",
        ['at graph Drafts, B2 has title "Compiler Design" and not "Compiler Desing"'],
    ),
    (
        f"DELETE {{ ?b ?p ?v }} WHERE {{ ?b a :book ; ?p ?v ; :date ?date {OLD} }}",
        [
            'for every book ?b that ?p ?v and whose date < "2001-01-01"^^xsd:date, not ?b ?p ?v',
            'every book that ?p ?v and whose date < "2001-01-01"^^xsd:date not ?p ?v',
            'not ?b ?p ?v where a book ?b ?p ?v and the date of ?b < "2001-01-01"^^xsd:date.',
        ],
    ),
    (
        "INSERT { GRAPH :Catalogue { ?b ?p ?v } } WHERE { GRAPH :Drafts { ?b ?p ?v } }",
        ["every thing that ?p ?v at graph Drafts ?p ?v at graph Catalogue"],
    ),
    (
        """INSERT { GRAPH :Final { ?b ?p ?v } } WHERE { GRAPH :Drafts { ?b ?p ?v } } ;
        DELETE { GRAPH :Drafts { ?b ?p ?v } } WHERE { GRAPH :Drafts { ?b ?p ?v } }""",
        [
            "every thing that ?p ?v at graph Drafts ?p ?v at graph Final and not Drafts",
            "every rdf:Statement whose graph is Drafts has graph Final and not Drafts",
        ],
    ),
    (
        """INSERT DATA { :Chutney :ingredient :greenMango . [] rdf:subject :Chutney ;
        rdf:predicate :ingredient ; rdf:object :greenMango ; :amount "500g" }""",
        ['Chutney has ingredient greenMango at amount "500g"'],
    ),
    (
        "INSERT DATA { :Di :says [ rdf:subject :P3 ; rdf:predicate :author ; rdf:object :Bo ] }",
        ["Di :says that Bo is an author of P3"],
    ),
    (
        "INSERT { :P3 :author ?x } WHERE { ?x a :researcher ; :affiliation :South }",
        ["every researcher whose affiliation is South is an author of P3"],
    ),
    (
        "INSERT DATA { :subtopic a owl:TransitiveProperty . :thesis rdfs:subClassOf :book ."
        ":thesis a owl:Class }",
        ["subtopic is a owl:TransitiveProperty. thesis a owl:Class; rdfs:subClassOf book"],
    ),
    (
        'INSERT DATA { :P3 :authorList ( :Ann :Bo ) . [ :year 2010 ; :author :Di ] }',
        ["P3 authorList ( Ann Bo ). Di is author of [ year 2010 ]"],
    ),
    (
        """DELETE { ?p :email ?e } INSERT { ?b :cites :P1 }
        WHERE { { ?p :email ?e } UNION { ?b a :book } } ; INSERT DATA { :Di :knows :Bo }""",
        ["every person has no email and every book cites P1 and Di knows Bo"],
    ),
    (
        'INSERT { ?b :editor [ :name "E" ] } WHERE { ?b a :book }',
        ['every book has an editor whose name is "E"'],
    ),
    (
        'INSERT DATA { GRAPH :New { :B3 a :book ; :title "T" } }',
        ['at graph New, there is a book B3 whose title is "T"',
         'at graph New, B3 a book; title "T"'],
    ),
    (
        "DELETE { ?s :status ?v } WHERE { ?s :status ?v }",
        ["not Ann worksFor North at status professor"],
    ),
]  # fmt: skip


def each(cases):
    pairs = [(sentence, sparql) for sparql, sentences in cases for sentence in sentences]
    return pytest.mark.parametrize(("sentence", "sparql"), pairs, ids=[s[:60] for s, _ in pairs])


@pytest.fixture(scope="module")
def library():
    kb = hoot.load(LIBRARY)
    return Session(kb), store_of(kb)


@each(QUERIES)
def test_query(library, sentence, sparql):
    session, store = library
    expected = on_store(store, PREFIXES + sparql)
    assert expected or "P3" in sentence
    assert on_index(session, sentence) == expected
    assert on_store(store, session.sparql(sentence)) == expected


@each(UPDATES)
def test_update(sentence, sparql):
    kb = hoot.load(LIBRARY)
    expected, translated = store_of(kb, stated=True), store_of(kb, stated=True)
    before = dataset(expected)
    expected.update(PREFIXES + sparql)
    assert dataset(expected) != before
    if "every person" not in sentence:
        translated.update(Session(kb).sparql(sentence))
        assert dataset(translated) == dataset(expected)
    Session(kb).run(sentence)
    assert dataset(store_of(kb, stated=True)) == dataset(expected)


def test_a_lexical_form_is_kept(library):
    """pyoxigraph stores the value alone, so it cannot judge this use case."""
    sentence = 'which publication has a pageNumber whose str is "08"'
    assert on_index(library[0], sentence) == {("P2",)}


def test_the_sentence_of_the_introduction():
    kb = hoot.loads(
        """@prefix : <urn:x:> . :DBLP :tell :G . :A a :researcher . :B a :researcher .
        :G { :P a :publication ; :author :A, :B ; :year 2005 .
             :Q a :publication ; :author :B ; :year 2006 .
             :R a :publication ; :author :A ; :year 1999 . }"""
    )
    sentence = (
        "for which researcher ?X, DBLP tell-s that every publication whose author is ?X"
        " and whose year ≥ 2000 has at least 2 author"
    )
    assert on_index(Session(kb), sentence) == {("A",)}
    assert on_store(store_of(kb), Session(kb).sparql(sentence)) == {("A",)}


# A world for the sentences of the report's sections 3 and 4 that come with no SPARQL.
PEOPLE = """@prefix : <urn:x:> . @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
:A a :woman, :person, :professor ; :know :C ; :cite :A ; :affiliation :U ; :sell :X .
:B a :man, :person, :work ; :cite :X, :B ; :love :A, :C ; :affiliation :V .
:C a :woman, :person, :professor, :speaker, :work ; :know :D .
:D a :man, :person ; :love :A .
:X a :publication ; :author :A, :C ; :year 2009 .
:Y a :publication ; :author :A, :B ; :year 2009 .
:Z a :publication ; :author :A ; :year 2010 .
[] rdf:subject :X ; rdf:predicate :author ; rdf:object :A ; :rank 1 .
[] rdf:subject :A ; rdf:predicate :sell ; rdf:object :X ; :year 2009 ; :amount 10 .
[] rdf:subject :C ; rdf:predicate rdf:type ; rdf:object :work ; :place :X .
[] rdf:subject :C ; rdf:predicate rdf:type ; rdf:object :speaker ; :venue :Hall ; :time 9 .
[] rdf:subject :A ; rdf:predicate rdf:type ; rdf:object :speaker ; :venue :Barn ; :time 10 .
[] rdf:subject :A ; rdf:predicate :know ; rdf:object :C ; :time 2001 ; :reason :why .
:why rdf:subject :C ; rdf:predicate :know ; rdf:object :D .
"""


def said(subject, predicate, value, more):
    return f"[ rdf:subject {subject} ; rdf:predicate {predicate} ; rdf:object {value} ; {more} ]"


def for_all(restriction, body):
    return f"FILTER NOT EXISTS {{ {restriction} FILTER NOT EXISTS {{ {body} }} }}"


def productive(least):
    counted = "SELECT ?x { ?p a :publication ; :author ?x } GROUP BY ?x"
    return f"ASK {{ {for_all('?x a :person', f'{counted} HAVING (COUNT(?p) >= {least})')} }}"


# Each closed question stands beside a twin that has the other answer.
IN_PROSE = [
    ("whether A or B work-s and cite-s X",
     "ASK { VALUES ?s { :A :B } ?s a :work ; :cite :X }", True),
    ("whether A or C work-s and cite-s X",
     "ASK { VALUES ?s { :A :C } ?s a :work ; :cite :X }", False),
    ("whether every man love-s some woman",
     f"ASK {{ {for_all('?m a :man', '?m :love [ a :woman ]')} }}", True),
    ("whether every woman know-s some man",
     f"ASK {{ {for_all('?w a :woman', '?w :know [ a :man ]')} }}", False),
    ("whether there is a woman that every man love-s",
     f"ASK {{ ?w a :woman {for_all('?m a :man', '?m :love ?w')} }}", True),
    ("whether there is a person that every woman know-s",
     f"ASK {{ ?p a :person {for_all('?w a :woman', '?w :know ?p')} }}", False),
    ("whether every person is an author of at least 10 publication", productive(10), False),
    ("whether every woman is an author of at least 1 publication",
     productive(1).replace(":person", ":woman"), True),
    ("whether for every publication ?X, ?X has an author ?A and ?A cite-s ?X",
     f"ASK {{ {for_all('?x a :publication', '?x :author ?a . ?a :cite ?x')} }}", False),
    ("whether for every publication ?X, ?X has an author ?A and ?A cite-s ?A",
     f"ASK {{ {for_all('?x a :publication', '?x :author ?a . ?a :cite ?a')} }}", True),
    ("whether there is a person ?X such that no publication has the author ?X",
     "ASK { ?x a :person FILTER NOT EXISTS { [ a :publication ] :author ?x } }", True),
    ("whether there is a woman ?X such that no publication has the author ?X",
     "ASK { ?x a :woman FILTER NOT EXISTS { [ a :publication ] :author ?x } }", False),
    ("whether A is an author of X at rank 1",
     f"ASK {{ {said(':X', ':author', ':A', ':rank 1')} }}", True),
    ("whether C is an author of X at rank 1",
     f"ASK {{ {said(':X', ':author', ':C', ':rank 1')} }}", False),
    ("whether A sell-s X at year 2009 at amount 10",
     f"ASK {{ {said(':A', ':sell', ':X', ':year 2009 ; :amount 10')} }}", True),
    ("whether A sell-s X at year 2009 at amount 9",
     f"ASK {{ {said(':A', ':sell', ':X', ':year 2009 ; :amount 9')} }}", False),
    ("whether the professor A is an author of B", "ASK { :A a :professor . :B :author :A }", False),
    ("whether the professor A is an author of Y", "ASK { :A a :professor . :Y :author :A }", True),
    ("whether a woman ?A that is an author of X know-s [a woman; is author of X]",
     "ASK { :X :author ?a, ?b . ?a a :woman ; :know ?b . ?b a :woman }", True),
    ("whether a woman ?A that is an author of X know-s [a woman; is author of Y]",
     "ASK { :X :author ?a . :Y :author ?b . ?a a :woman ; :know ?b . ?b a :woman }", False),
    ("what is the author of what", "SELECT ?a ?p { ?p :author ?a }", 5),
    ("which woman is an author of X", "SELECT ?a { :X :author ?a . ?a a :woman }", 2),
    ("what is a man or woman", "SELECT ?x { { ?x a :man } UNION { ?x a :woman } }", 4),
    ("at which venue every professor that work-s at place X is a speaker at some time",
     "SELECT ?v { [] :venue ?v " + for_all(
         "?p a :professor . " + said("?p", "rdf:type", ":work", ":place :X"),
         said("?p", "rdf:type", ":speaker", ":venue ?v ; :time []")) + " }", 1),
    ("what is the count of the publication ?P per the year of ?P, and the affiliation of an"
     " author of ?P",
     """SELECT (COUNT(DISTINCT ?p) AS ?n)
     { ?p a :publication ; :year ?y ; :author [ :affiliation ?f ] } GROUP BY ?y ?f""", 2),
    ("when A know-s C because C know-s D",
     "SELECT ?t { "
     + said(":A", ":know", ":C", ":time ?t ; :reason " + said(":C", ":know", ":D", "")) + " }", 1),
    ("why A know-s C", f"SELECT ?r {{ {said(':A', ':know', ':C', ':reason ?r')} }}", 1),
]  # fmt: skip


@pytest.fixture(scope="module")
def people():
    kb = hoot.loads(PEOPLE)
    return Session(kb), store_of(kb)


@pytest.mark.parametrize(("sentence", "sparql", "size"), IN_PROSE, ids=[c[0] for c in IN_PROSE])
def test_a_sentence_of_the_prose(people, sentence, sparql, size):
    session, store = people
    expected = on_store(store, f"PREFIX : <urn:x:> PREFIX rdf: <{RDF}> {sparql}")
    assert expected is size if isinstance(size, bool) else len(expected) == size
    assert on_index(session, sentence) == expected
    assert on_store(store, session.sparql(sentence)) == expected


@pytest.mark.parametrize(
    "sentence",
    [*(sentence for _, some in QUERIES for sentence in some), *(case[0] for case in IN_PROSE)],
)
def test_translates_with_no_files(sentence):
    assert ox.Store().query(Session(hoot.load()).sparql(sentence)) is not None
