"""Plain English, on data small enough to work the answers out by reading it."""

import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hoot
from squall_bridge import Session
from squall_bridge.session import Interpreter
from tests.squall.oracle import on_index, on_store, store_of
from tests.squall.test_sentences import rows

ZOO = """
@prefix : <urn:zoo:> . @prefix tag: <urn:tags:> . @prefix old: <urn:old:> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
:SnowLeopard rdfs:subClassOf :Animal . :Goose rdfs:subClassOf :Animal .
:Dodo rdfs:subClassOf :Animal . :Animal rdfs:subClassOf :Creature .
:Goose rdfs:subClassOf :WingedAnimal . :WingedAnimal rdfs:subClassOf :Animal .
:C17 a owl:Class ; rdfs:label "night keeper" ; rdfs:subClassOf :Person .
:p9 rdfs:label "looks after" ; a owl:ObjectProperty .
:hasPart owl:inverseOf :isPartOf .
:ann a :C17 ; :age 50 ; :name "Ann" ; :worksFor :zoo ; :p9 :kim, :gus ; :feeds :kim ;
    :directorOf :zoo ; :emailAddress "ann@zoo" .
:bo a :Person ; :age 30 ; :worksFor :zoo ; :p9 :gil ; :feeds :kim, :gus, :gil ; :trainer :ann .
:cy a :Person ; :age 30 ; :trainer :ann ; :visitsPen :pen_2 .
:kim a :SnowLeopard ; rdfs:label "Old Kim" ; :age 12 ; :weight 40 ; :livesIn :pen_1 ; :legs 4 .
:gus a :Goose ; :age 3 ; :weight 5 ; :livesIn :pen_2 ; :legs 2 .
:gil a :Goose ; :age 4 ; :livesIn :pen_2 ; :legs 2 .
:pen_1 a :Pen ; :isPartOf :zoo ; :hasFitting [ a :Heater ] .
:pen_2 a :Pen ; :isPartOf :zoo ; :hasFitting [ a :Pond ], [ a :Heater ] .
:zoo a :Zoo .
:day a :Tour ; :tourLeader :bo . :night a :Tour . :g1 :guideOf :night ; a :Guest .
:g2 a :Guest ; :joins :day . :g3 a :Guest ; :joins :day . :g4 a :Guest ; :joins :day .
:g5 a :Guest ; :joins :day . :g6 a :Guest ; :joins :day . :g7 a :Guest ; :joins :day .
"""

ANSWERS = [
    # Plurals, letter case, labels and names of several words
    ("which geese have a weight", "gus"),
    ("how many Animal-s have a weight", "2"),
    ("WHICH SNOW LEOPARDS ARE THERE?", "kim"),
    ("list the night keepers", "ann"),
    ("which 'night keeper' 'looks after' 'Old Kim'", "ann"),
    ("who looks after old kim", "ann"),
    ("what lives in pen 2", "gus, gil"),
    ("what is Ann's email", "ann@zoo"),
    ('which people are named "Ann"', "ann"),
    # Verbs
    ("which people work for the zoo", "ann, bo"),
    ("who is working for a zoo", "ann, bo"),
    ("which animals does Ann feed", "kim"),
    ("which animals doesn't Ann feed", "gus, gil"),
    ("which people do not feed geese", "ann, cy"),
    ("which animals are fed by both Ann and Bo", "kim"),
    ("who is Kim fed by", "ann, bo"),
    ("who trains Bo", "ann"),
    ("who directs the zoo", "ann"),
    ("who visits a pen", "cy"),
    ("who is the director of the zoo", "ann"),
    ("what are the parts of the zoo", "pen_1, pen_2"),
    ("which people feed", "ann, bo"),
    ("list the animals Bo looks after", "gil"),
    ("which people feed an animal that their trainer feeds", "bo"),
    ("which people who work for the zoo have a trainer", "bo"),
    ("who has Ann as their trainer", "bo, cy"),
    # Yes or no
    ("is Kim an animal", True),
    ("Is Kim a goose?", False),
    ("is Goose an animal", True),
    ("are all geese in pen 2", True),
    ("does each animal have a weight", False),
    ("do geese live in pen_1", False),
    ("are there any people without a trainer", True),
    ("bo has age 9?", False),
    ("bo has age 30?", True),
    # Requests
    ("give me all Goose-s", "gus, gil"),
    ("please show me the ages of all geese", "3, 4"),
    ("list the geese and their ages", "gus 3, gil 4"),
    ("tell me who feeds Gus", "bo"),
    ("count the pens", "2"),
    ("list the pens!", "pen_1, pen_2"),
    ("give me the ages and weights of all animals", "12 40, 3 5"),
    ("what are the age, weight and legs of Gus", "3 5 2"),
    ("how old is Ann", "50"),
    ("which person's age is 50", "ann"),
    ("for which zoo does Bo work", "zoo"),
    ("who is called Ann", "ann"),
    ("has Bo a trainer", True),
    ("which people are also night keepers", "ann"),
    ("what is the age of each goose", "3 gus, 4 gil"),
    ("how many animals does each person feed", "ann 1, bo 3"),
    ("what is the number of all animals", "3"),
    ("what is the total age of all people", "110"),
    ("what is the average age of a Goose", "3.5"),
    # Links with no name
    ("which pens have a pond", "pen_2"),
    ("which pens have a heater and no pond", "pen_1"),
    ("which pens have a heater and a pond", "pen_2"),
    ("which Animal has an age and a weight", "kim, gus"),
    ("which Pen hasFitting Pond", "pen_2"),
    ("which animals are in pen 1", "kim"),
    ("which pen is Kim in", "pen_1"),
    ("where does Gus live", "pen_2"),
    ("where is Gus", "pen_2"),
    ("how many fittings does pen 2 have", "2"),
    # Numbers of things, comparatives and superlatives
    ("who feeds more than one animal", "bo"),
    ("which people feed fewer than 2 animals", "ann, cy"),
    ("who looks after two animals", "ann"),
    ("who feeds 3 or more animals", "bo"),
    ("which animals have an age greater than 3", "kim, gil"),
    ("which animals have an age of at least 4 and less than 12", "gil"),
    ("list animals with an age between 3 and 4", "gus, gil"),
    ("which pens have an age over 1 or more than 1 fitting", "pen_2"),
    ("which animals are older than Gus", "kim, gil"),
    ("which people are younger than 40", "bo, cy"),
    ("which animal has a higher weight than Gus", "kim"),
    ("which people feed more animals than Ann", "bo"),
    ("who has the same age as Bo", "cy"),
    ("which goose has the highest age", "gil"),
    ("which person has the lowest age", "bo, cy"),
    ("what is the oldest animal", "kim"),
    ("which goose is the youngest", "gus"),
    ("who feeds the animal with the lowest weight", "bo"),
    ("what is the highest age of an animal", "12"),
    ("who feeds the most animals", "bo"),
    ("which person feeds the fewest animals", "cy"),
    ("which animal is fed by the most people", "kim"),
    ("which pen has the most fittings", "pen_2"),
    ("which animal has the most legs", "kim"),
    ("which tour has the most guests", "day"),
    # A number that says how many there are, or how much
    ("which animals have 4 legs", "kim"),
    ("which animals have fewer than 3 legs", "gus, gil"),
    ("which animals have 3 or more legs", "kim"),
    ("how many legs does Kim have", "4"),
    ("which animals weigh over 10", "kim"),
    ("how much does Gus weigh", "5"),
    # Verbs that name no property, and prepositions that differ from the name's
    ("which pens belong to the zoo", "pen_1, pen_2"),
    ("which geese are located in pen 2", "gus, gil"),
    ("which pens contain a pond", "pen_2"),
    ("which zoo contains pen_1", "zoo"),
    ("which people work at the zoo", "ann, bo"),
    # Conjunctions
    ("which pens have a heater but no pond", "pen_1"),
    ("which pens have both a heater and a pond", "pen_2"),
    ("which people feed neither Gus nor Gil", "ann, cy"),
    ("which people feed either Gus or Gil", "bo"),
    ("who feeds the same animal as Ann", "bo"),
    ("how many pens are there in total", "2"),
    ("list the tours of g2", "day"),
    ("could you list the pens", "pen_1, pen_2"),
    # Classes as adjectives, and their kinds
    ("which animals are winged", "gus, gil"),
    ("which Animal is Goose", "gus, gil"),
    ("what kinds of animal are there", "SnowLeopard, Goose, Dodo, WingedAnimal"),
    ("how many different kinds of creature are there", "5"),
    ("what kind of animal is Gus", "Goose, WingedAnimal"),
    ("which types of animal does Ann feed", "SnowLeopard"),
]


@pytest.fixture(scope="module")
def zoo():
    kb = hoot.loads(ZOO)
    return Session(kb), store_of(kb)


@pytest.mark.parametrize(("sentence", "expected"), ANSWERS)
def test_answer(zoo, sentence, expected):
    session, store = zoo
    assert on_index(session, sentence) == rows(expected)
    assert on_store(store, session.sparql(sentence)) == rows(expected)


@pytest.mark.parametrize(
    ("sentence", "expected"),
    [
        ("is Goose a creature", True),
        ("is Goose a kind of creature", True),
        ("are all geese Creature", True),
        ("is Dodo winged animal", False),
    ],
)
def test_a_class_is_any_class_above_it(zoo, sentence, expected):
    assert zoo[0].run(sentence) is expected


@pytest.mark.parametrize(
    ("sentence", "words"),
    [
        ("which pens does Ann feed", "feeds never leads from ann directly to any Pen"),
        ("is Dodo a goose", "whether the class Dodo is a subclass of Goose"),
        ('which pens contain "pond"', "any Pen is itself tested as a text"),
        ("which Animal has at least 2 legs", "the values of legs are counted"),
        ("which dodos are there", "nothing in the data is a member of Dodo"),
        ("how many dodos are there", "nothing in the data is a member of Dodo"),
        ("whether Goose is an Animal", "Goose is a class"),
        ("what is the age of every Goose", "write `each Goose`"),
        ("which Animal feeds a Person", "only ever at the other end of feeds"),
        ("which Person has name ann", "add quotes"),
        ('who feeds "kim"', "feeds leads to objects"),
        ("which people are over 40", "is itself compared with a value"),
        ("which animals are in the zoo", "no property links any Animal and any Zoo directly"),
        ("who visits pen_1", "`visits` is read as visitsPen"),
        ("which people have a goose", "`has` is read as"),
    ],
)
def test_a_doubtful_reading_is_not_silent(sentence, words):
    assert words in " ".join(Interpreter(hoot.loads(ZOO)).result(sentence).warnings)


@pytest.mark.parametrize("sentence", ["who feeds Kim and not Kim", "which geese are older than 9"])
def test_a_plain_lack_of_answers_has_no_warning(zoo, sentence):
    answers = zoo[0].run(sentence)
    assert not len(answers) and not answers.warnings


@pytest.mark.parametrize(
    ("sentence", "words"),
    [
        ("which snow lepards are there", "did you mean SnowLeopard"),
        ("which geese bite people", "unknown word bite.*try a wording such as `which Goose "),
        ("list all dragons", "unknown word dragons.*try a wording"),
        ("which animals are cheaper than Kim", "unknown word cheaper"),
        ("which geese have more than", "ends too soon.*try a wording"),
        ("ann feeds nobody_known?", "unknown word nobody_known"),
    ],
)
def test_an_error_suggests_a_wording(zoo, sentence, words):
    with pytest.raises(hoot.HootError, match="(?s)" + words):
        zoo[0].run(sentence)


@pytest.mark.parametrize(
    "sentence",
    ["bo has age 9?", "not bo has age 30?", "zed is a Person ?", "list Geese", "show all pens",
     "does bo feed zed", "every Goose has weight 1. bo feeds gus?"],
)  # fmt: skip
def test_a_question_never_changes_data(sentence):
    kb = hoot.loads(ZOO)
    before = kb.view()
    with contextlib.suppress(hoot.HootError):
        assert isinstance(Interpreter(kb).result(sentence), hoot.Answers)
    assert kb.view() == before


def test_an_update_takes_names_as_written_or_quoted_labels():
    session = Session(hoot.loads(ZOO))
    assert "+ :cy :p9 :kim ." in str(session.run("cy 'looks after' 'Old Kim'"))
    assert '+ :cy :name "Old Kim" .' in str(session.run("cy has name 'Old Kim'"))
    assert "+ :list :feeds :gus ." in str(session.run("list feeds gus"))
    assert "+ :name rdfs:domain :Person ." in str(session.run("name rdfs:domain Person"))


WORDS = """is are does do not list the a all each their of in with than more most highest two 2 by
there have geese animal people age feed fed trainer Kim older oldest and or which who how many ?"""


@settings(max_examples=40, deadline=None)
@given(st.sampled_from(ANSWERS), st.integers(0, 12), st.sampled_from(WORDS.split()), st.booleans())
def test_a_changed_word_gives_an_error_or_the_answer_of_its_sparql(zoo, case, at, word, inserts):
    (session, store), words = zoo, case[0].removesuffix("?").split()
    words[at % len(words) : at % len(words) + (not inserts)] = [word]
    sentence = " ".join(words) + "?"
    with contextlib.suppress(hoot.HootError):
        assert on_index(session, sentence) == on_store(store, session.sparql(sentence))


PUNS = """
@prefix a: <urn:a:> . @prefix b: <urn:b:> . @prefix tag: <urn:tag:> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
a:Pump a owl:Class, a:Shape . tag:Pump a a:Tag . b:Pump a owl:Class . b:feeds a owl:ObjectProperty .
a:p a a:Pump ; a:feeds a:t ; a:size 3 . a:t a a:Tank . b:t a b:Tank .
a:shape a:path a:feeds, a:size .
"""


@pytest.mark.parametrize(
    "sentence", ["which Pump has a size", "which Pump feeds a a:Tank", "which pumps feed something"]
)
def test_the_grammar_chooses_among_the_kinds_of_a_name(sentence):
    assert on_index(Session(hoot.loads(PUNS)), sentence) == {("p",)}


@pytest.mark.parametrize(
    ("sentence", "kind"), [("which tanks are there", "class"), ("what feeds t", "object")]
)
def test_a_name_that_the_data_leaves_ambiguous_is_refused(sentence, kind):
    with pytest.raises(hoot.HootError, match=f"the {kind} name .* is ambiguous; write one of"):
        Session(hoot.loads(PUNS)).run(sentence)
