"""Tuples and nodes go back into the knowledge base."""

import numpy as np
import pytest

import hoot
from tests.wquery.wordnet.support import content, deb, members, synset, tuples
from wquery_bridge.wordnet.edits import Change
from wquery_bridge.wordnet.model import Wordnet
from wquery_bridge.wordnet.signatures import binary, signature

A, B = hoot.Object("#a"), hoot.Object("#b")


@pytest.fixture(params=["read", "saved", "exported"])
def kb(request, tmp_path):
    kb = deb(synset("a", "owl:1 hooter:1", hypernym="b"), synset("b", "bird:1"))
    if request.param == "read":
        return kb
    path = tmp_path / ("net.hootdb" if request.param == "saved" else "net.rdf")
    (kb.save if request.param == "saved" else kb.export)(path)
    return hoot.load(path)


def edit(kb, action):
    wordnet = Wordnet(kb.view())
    action(change := Change(wordnet), wordnet)
    change.apply(kb)
    assert kb.check().errors == ()
    return Wordnet(kb.view())


@pytest.mark.parametrize(
    ("name", "arguments", "row", "shown"),
    [
        ("weight", "src:synset dst:float", (A, 0.5), ("a", 0.5)),
        ("hypernym", "src:synset dst:string", (A, "b"), ("a", "b")),
        ("hypernym", "src:synset dst:synset by:string", (A, B, "me"), ("a", "b", "me")),
        ("plural", "src:string dst:string", ("owl", "owls"), ("owl", "owls")),
        ("flag", "x:boolean", (True,), (True,)),
        ("senses", "src:synset dst:integer", (B, 3), ("b", 3)),
        ("_odd", "src:synset dst:synset", (B, A), ("b", "a")),
        ("name", "src:synset dst:string", (B, "n"), ("b", "n")),
    ],
)
def test_any_relation_comes_and_goes(kb, name, arguments, row, shown):
    before = Wordnet(kb.view())
    types = [type for _, type in signature(arguments)]
    after = edit(kb, lambda c, w: c.add(c.declare(name, signature(arguments)), [row, row]))
    assert content(after) == {**content(before), repr(after.relation(name, *types)): {shown: 2}}
    after = edit(kb, lambda c, w: c.remove(w.relation(name, *types), np.array([0])))
    assert content(after)[repr(after.relation(name, *types))] == {shown: 1}
    after = edit(kb, lambda c, w: c.drop(w.relation(name, *types)))
    assert content(after) == content(before)
    assert after.relation(name, *types) is None


def test_senses_move_and_keep_their_new_order(kb):
    def split(change, wordnet):
        [owl] = wordnet.view.cells(wordnet.find_senses("owl"))
        [bird] = wordnet.view.cells(wordnet.find_senses("bird", 1, "n"))
        change.set_senses(change.add_synset("synset#x"), [change.add_sense("owl", 2, "n"), owl])
        change.set_senses(B, [change.add_sense("fowl", 1, "n"), bird])

    after = edit(kb, split)
    assert members(after) == {
        "a": ["hooter:1:n"],
        "b": ["fowl:1:n", "bird:1:n"],
        "synset#x": ["owl:2:n", "owl:1:n"],
    }
    assert sorted(after.view.cells(after.words)) == ["bird", "fowl", "hooter", "owl"]


def test_a_deleted_node_takes_its_tuples(kb):
    wide = signature("src:string of:synset")
    edit(kb, lambda c, w: c.add(c.declare("near", wide), [("x", A), ("y", B), ("bird", A)]))

    def delete(change, wordnet):
        change.delete(np.concatenate([wordnet.view.ids([B, "bird"]), wordnet.find_senses("bird")]))

    after = edit(kb, delete)
    assert members(after) == {"a": ["owl:1:n", "hooter:1:n"]}
    assert tuples(after, "near") + tuples(after, "hypernym") == [("x", "a")]
    assert sorted(after.view.cells(after.words)) == ["hooter", "owl"]


def test_aliases_are_kept_with_the_wordnet(kb):
    after = edit(kb, lambda c, w: c.add(w.meta("aliases"), [("hypernym", "dst", "src", "hypo")]))
    assert after.aliases == {"hypo": [("hypernym", "dst", "src")]}
    assert "meta-aliases" not in after.relations


def test_wrong_edits_are_refused(kb):
    wordnet = Wordnet(kb.view())
    change, hypernym = Change(wordnet), wordnet.relation("hypernym", "synset", "synset")
    with pytest.raises(hoot.HootError, match="mandatory"):
        change.drop(hypernym)
    with pytest.raises(hoot.HootError, match="does not fit"):
        change.add(hypernym, [(A, "b")])
    with pytest.raises(hoot.HootError, match="unknown type"):
        change.declare("r", binary("synset", "text"))
    change.add(hypernym, [(A, wordnet.view.cells(wordnet.senses)[0])])
    with pytest.raises(hoot.InconsistentChange):
        change.apply(kb)
    assert content(Wordnet(kb.view())) == content(wordnet)
