"""Lexicons joined by the ILI, inflected forms, and links from senses. Scores are those of `wn`."""

import io
import math

import pytest
from click.testing import CliRunner

import hoot
from hoot.apps.cli import main
from tests.wquery.wordnet.support import content, tuples
from wquery_bridge import Session, formats
from wquery_bridge.cli.wsim import wsim
from wquery_bridge.wordnet.model import Wordnet


def lexicon(id, synsets, *, requires="", forms=(), inverses=False):
    """Write a lexicon. A synset is `word:concept`, and then `>concept` for each hypernym."""
    parsed = [(*head.split(":"), up) for head, *up in (s.split(">") for s in synsets.split())]
    text = f'<Lexicon id="{id}" language="{id}" version="1">'
    text += f'<Requires id="{requires}" version="1"/>' * bool(requires)
    for word, concept, _ in parsed:
        text += f'<LexicalEntry id="{id}-{word}"><Lemma writtenForm="{word}" partOfSpeech="n"/>'
        text += f'<Form writtenForm="{dict(forms)[word]}"/>' if word in forms else ""
        text += f'<Sense id="{id}-{word}-1" synset="{id}{concept}"/></LexicalEntry>'
    for _, concept, up in parsed:
        links = [("hypernym", other) for other in up]
        links += [("hyponym", other) for _, other, its in parsed if inverses and concept in its]
        text += f'<Synset id="{id}{concept}" ili="i{concept}" partOfSpeech="n">'
        text += "".join(f'<SynsetRelation relType="{r}" target="{id}{to}"/>' for r, to in links)
        text += "</Synset>"
    return text + "</Lexicon>"


def resource(*lexicons):
    return f"<LexicalResource>{''.join(lexicons)}</LexicalResource>"


TREE = "thing:1 animal:2>1 dog:3>2 puppy:4>3 tool:5>1 hammer:6>5 goose:7>2"
ENGLISH = lexicon("en", TREE, forms={"goose": "geese"}, inverses=True)
GERMAN = lexicon("de", "Ding:1 Hund:3 Welpe:4 Werkzeug:5 Schlegel:6", requires="en")
FRENCH = lexicon("fr", "chien:3 marteau:6 oie:7")


@pytest.fixture(scope="module")
def three():
    return hoot.loads(resource(GERMAN, ENGLISH, FRENCH))


@pytest.mark.parametrize(
    ("a", "b", "score"),
    [
        ("Hund", "Welpe", 1 / 2),
        ("Hund", "Schlegel", 1 / 5),
        ("Welpe", "Ding", 1 / 4),
        ("chien", "oie", 1 / 3),
        ("chien", "marteau", 1 / 5),
    ],
)
def test_paths_follow_borrowed_hypernyms(three, a, b, score):
    assert three.distances().similarity(a, b) == score
    assert list(Session(three).run(f"path_measure({{'{a}'}}, {{'{b}'}})")) == [(score,)]


@pytest.mark.parametrize("measure", ["path", "lch", "wup", "res", "jcn", "lin"])
def test_translations_score_as_the_lender_does_alone(three, measure):
    score = hoot.loads(resource(ENGLISH)).distances().similarity("puppy", "goose", measure)
    assert 0 < score < math.inf
    for pair in (("puppy", "goose"), ("Welpe", "oie"), ("Welpe", "goose")):
        assert three.distances().similarity(*pair, measure) == score


def test_queries_see_borrowed_links(three):
    def ask(query):
        return [row[-1] for row in Session(three).run(query)]

    assert ask("{'Welpe'}.hypernym.words") == ["Hund"]
    assert ask("{'Hund'}.hyponym.words") == ["Welpe"]
    assert ask("{'Hund'}.hypernym.stands_for.words") == ["animal"]
    assert ask("count({})") == [15]
    assert len(three.query('synset(id -> "de4", hypernym -> ?H : synset(id -> "de3"))')) == 1
    assert not three.check().findings


def test_a_lexicon_does_not_borrow_from_one_that_requires_it():
    other = lexicon("de", "Hund:3>5 Werkzeug:5 Welpe:4", requires="en")
    distances = hoot.loads(resource(ENGLISH, other)).distances()
    assert distances.distance("dog", "tool", "ancestor") == 3
    assert distances.distance("Welpe", "Werkzeug", "ancestor") == 2


def test_what_is_borrowed_is_not_written(three):
    wordnet, file = Wordnet(three.view()), io.StringIO()
    assert formats.write(wordnet, file, "wn-lmf") == []
    assert file.getvalue().count('"hypernym"') == 6 and "inferred" not in file.getvalue()
    assert content(Wordnet(hoot.loads(file.getvalue()).view())) == content(wordnet)


@pytest.mark.parametrize(
    ("parts", "cycles"),
    [
        (["a:1>2 b:2", "c:1 d:2>1"], 1),
        (["a:1>2 b:2", "c:2>3 d:3", "e:3>1 f:1"], 1),
        (["a:1>2 b:2>1", "c:1 d:2"], 1),
        (["a:1>2 b:2", "c:1>2 d:2"], 0),
    ],
)
def test_cycles_across_lexicons(parts, cycles):
    kb = hoot.loads(resource(*map(lexicon, ("en", "de", "fr"), parts)))
    assert [finding.code for finding in kb.check().findings] == ["relation-cycle"] * cycles


def test_a_word_with_no_hierarchy_gets_a_warning(tmp_path):
    (path := tmp_path / "de.xml").write_text(resource(GERMAN))
    done = CliRunner().invoke(main, ["similarity", str(path), "Hund", "Welpe"])
    assert "nothing is above or below Hund" in done.stderr and done.exit_code == 0


def test_inflected_forms(three, tmp_path):
    find = three.distances().find
    assert find("geese") == find("goose") and find("Puppies") == find("puppy")
    assert find("chiens") == find("dogged") == []
    (path := tmp_path / "en.xml").write_text(resource(ENGLISH))
    lines = "geese\tdogs\ndog.n.01\tpuppies\nGeese\tdog\ndog.n.02\tdog\n"
    assert CliRunner().invoke(wsim, [str(path)], lines).stdout == f"{1 / 3}\n0.5\nNA\nNA\n"
    assert CliRunner().invoke(wsim, [str(path), "-I"], "Geese\tDogs\n").stdout == f"{1 / 3}\n"


def test_princetons_irregular_forms(tmp_path):
    (tmp_path / "data.noun").write_text("00000001 05 n 01 goose 0 000 | a bird\n")
    (tmp_path / "noun.exc").write_text("geese goose\nmice mouse\n")
    assert hoot.load(tmp_path).distances().find("geese") == [0]
    (tmp_path / "noun.exc").write_text("geese goose\nmice\n")
    with pytest.raises(hoot.HootError, match=r"noun\.exc:2: this line is not an inflected form"):
        hoot.load(tmp_path)


def test_a_link_from_a_sense_to_a_synset():
    links = "".join(
        f'<SenseRelation relType="domain_topic" target="{target}"/>' for target in ("en2", "en-b-1")
    )
    text = lexicon("en", "a:1 b:2").replace('synset="en1"/>', f'synset="en1">{links}</Sense>')
    kb, file = hoot.loads(resource(text)), io.StringIO()
    wordnet = Wordnet(kb.view())
    assert tuples(wordnet, "domain_topic") == [("a:1:n", "en2"), ("a:1:n", "b:1:n")]
    assert not kb.check().findings and len(kb.query("?S : sense")) == 2
    assert formats.write(wordnet, file, "wn-lmf") == []
    again = Wordnet(hoot.loads(file.getvalue()).view())
    assert tuples(again, "domain_topic") == tuples(wordnet, "domain_topic")
