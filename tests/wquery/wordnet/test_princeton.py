"""Princeton's database files: a small directory of our own, and WordNet 3.0 beside NLTK."""

from collections import Counter

import pytest

import hoot
from tests import princeton
from tests.wquery.wordnet.support import members, tuples, wordnet_of
from wquery_bridge.wordnet.model import Wordnet

FILES = {
    "data.noun": "  1 A licence.  \n"
    "00000010 05 n 02 owl 0 bird_of_night 0 002 @ 00000090 n 0000 + 00000010 v 0101 |"
    ' a bird; "an owl"  \n'
    "00000090 03 n 02 Owl 0 owl 1 001 ~ 00000010 n 0000 | a sage  \n",
    "data.verb": "00000010 32 v 02 hoot 0 call 0 001 + 00000010 n 0101 02 + 02 00 + 08 02 | cry\n",
    "data.adj": "00000010 00 s 01 owlish(p) 0 000 | solemn  \n",
    "index.noun": "  1 A licence.  \nbird_of_night n 1 1 @ 1 0 00000010  \n"
    "owl n 2 2 @ ~ 2 0 00000090 00000010  \n",
    "index.verb": "call v 1 0 1 0 00000010\nhoot v 1 0 1 0 00000010\n",
    "index.adj": "owlish a 1 0 1 0 00000010\n",
}
MEMBERS = {
    "SID-00000010-N": ["owl:2:n", "bird of night:1:n"],
    "SID-00000090-N": ["Owl:1:n", "owl:1:n"],
    "SID-00000010-V": ["hoot:1:v", "call:1:v"],
    "SID-00000010-A": ["owlish:1:a"],
}


@pytest.fixture
def folder(tmp_path):
    (folder := tmp_path / "corpora" / "wordnet").mkdir(parents=True)
    for name, text in FILES.items():
        (folder / name).write_text(text)
    return folder


def test_without_a_sense_index(folder):
    for wordnet in (wordnet_of(folder), wordnet_of(folder.parent.parent)):
        assert members(wordnet) == MEMBERS
    assert tuples(wordnet, "derived") == [("owl:2:n", "hoot:1:v"), ("hoot:1:v", "owl:2:n")]
    assert tuples(wordnet, "example") == [("SID-00000010-N", "an owl")]
    assert tuples(wordnet, "adj_marker") == [("owlish:1:a", "p")]
    assert tuples(wordnet, "verb_frame") == [
        ("hoot:1:v", "Somebody ----s"),
        ("call:1:v", "Somebody ----s"),
        ("call:1:v", "Somebody ----s something"),
    ]
    names = [name for _, name in tuples(wordnet, "lexical_file")]
    assert names == ["noun.animal", "noun.Tops", "verb.communication", "adj.all"]
    assert wordnet.triples(wordnet.find_senses("owl")) == [("owl", 1, "n"), ("owl", 2, "n")]
    assert hoot.load(folder).check().findings == ()


def test_with_a_sense_index_and_lexnames(folder):
    (folder / "index.sense").write_text("owl%1:03:00:: 00000090 1 7\nowl%1:05:00:: 00000010 2 3\n")
    (folder / "lexnames").write_text("05\tnoun.beast\t1\n")
    wordnet = wordnet_of(folder)
    assert members(wordnet) == MEMBERS
    assert tuples(wordnet, "tag_count") == [("owl:2:n", 3), ("Owl:1:n", 7), ("owl:1:n", 0)]
    assert tuples(wordnet, "lexical_file")[0] == ("SID-00000010-N", "noun.beast")


def test_missing_files_are_warnings(folder):
    (folder / "data.verb").unlink()
    (folder / "index.noun").unlink()
    kb = hoot.load(folder)
    assert members(Wordnet(kb.view()))["SID-00000090-N"] == ["Owl:0:n", "owl:0:n"]
    found = {(f.code, f.line) for f in kb.check().findings}
    assert found == {("dangling-target", 2), ("unnumbered-sense", None)}


@pytest.mark.parametrize(
    "line",
    [
        "00000200 05 n 02 owl 0 000 | too few words\n",
        "00000200 05 n 01 owl 0 001 @ 0000x010 n 0000 | a bad offset\n",
        "00000200 05 n 01 owl 0 001 @ 00000010 q 0000 | a bad POS\n",
        "99999999999999 05 n 01 owl 0 000 | a huge offset\n",
        "00000200 05 n 01 owl 0 000",
        "text\n",
    ],
)
def test_a_broken_line_is_named(folder, line):
    (folder / "data.noun").write_text(FILES["data.noun"] + line)
    with pytest.raises(hoot.HootError) as caught:
        hoot.load(folder)
    assert (caught.value.file, caught.value.line) == (str(folder / "data.noun"), 4)


def test_wordnet_agrees_with_nltk(tmp_path):
    copy = princeton.nltk_copy(tmp_path)
    peer, kb = princeton.nltk_reader(copy), hoot.load(copy)
    wordnet = Wordnet(kb.view())
    hypernyms = tuples(wordnet, "hypernym")
    roots = len(wordnet.synsets) - len({source for source, _ in hypernyms})
    assert (len(wordnet.synsets), len(hypernyms), roots) == (117_659, 89_089, 30_062)

    def id(synset):
        return f"SID-{synset.offset():08}-{synset.pos().replace('s', 'a').upper()}"

    synsets, found = list(peer.all_synsets()), members(wordnet)
    assert Counter(hypernyms) == Counter((id(s), id(h)) for s in synsets for h in s.hypernyms())
    words = {key: [sense.rsplit(":", 2)[0] for sense in senses] for key, senses in found.items()}
    assert words == {id(s): [w.replace("_", " ") for w in s.lemma_names()] for s in synsets}
    for word, pos in [("car", "n"), ("good", "a"), ("run", "v"), ("well", "r")]:
        ours = wordnet.ids(wordnet.synsets_of(wordnet.find_senses(word, pos=pos)))
        assert ours == [id(lemma.synset()) for lemma in peer.lemmas(word, pos)]
    car = peer.synset("car.n.01")
    assert [e for s, e in tuples(wordnet, "example") if s == id(car)] == car.examples()
    kinds = [alias.relation for alias in wordnet.aliases["meronym"]]
    parts = {part for kind in kinds for whole, part in tuples(wordnet, kind) if whole == id(car)}
    assert parts == set(map(id, car.part_meronyms()))
    assert ("good:1:a", "bad:1:a") in tuples(wordnet, "antonym")

    redundant = {
        (f"#{id(s)}", f"#{id(h)}")
        for s in synsets
        if len(parents := s.hypernyms()) > 1
        for h in parents
        if any(h in other.closure(lambda x: x.hypernyms()) for other in parents)
    }
    findings = kb.check().findings
    assert redundant == {f.subjects for f in findings if f.message.startswith("the hypernym ")}
    assert {f.code for f in findings} == {
        "redundant-hypernym",
        "redundant-meronym",
        "missing-inverse",
    }
