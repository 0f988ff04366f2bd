"""Wordnets survive being written and read again, and what does not survive is counted."""

import io
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hoot
from tests import needs
from tests.wquery.wordnet.support import content, members, tuples, wordnet_of
from wquery_bridge import formats
from wquery_bridge.wordnet.edits import Change
from wquery_bridge.wordnet.model import Wordnet
from wquery_bridge.wordnet.signatures import binary

BIRDS = needs.ROOT / "ontologies" / "birds.xml"
PUBLISHED = {
    "samplenet/samplenet.xml": "deb",
    "samplenet/samplenet-lmf.xml": "lmf",
    **{
        f"wn-lmf/{name}": "wn-lmf"
        for name in (
            "example.xml",
            "mini-lmf-1.3.xml",
            "mini-lmf-1.4.xml",
            "ckbwn.xml.gz",
            "oewn-2021-noun.body.xml.gz",
        )
    },
}


def written(wordnet, format):
    text = io.StringIO()
    warnings = formats.write(wordnet, text, format)
    return text.getvalue(), warnings


def again(wordnet, format):
    return Wordnet(hoot.loads(written(wordnet, format)[0]).view())


def assert_valid(text):
    etree = needs.module("lxml.etree")
    dtd = etree.DTD(str(needs.data("wn-lmf/WN-LMF-1.1.dtd")))
    assert dtd.validate(etree.fromstring(text.encode())), dtd.error_log.filter_from_errors()[:3]


@pytest.mark.parametrize("name", PUBLISHED)
def test_a_wordnet_survives_its_own_format(name):
    wordnet = wordnet_of(needs.data(name))
    text, warnings = written(wordnet, PUBLISHED[name])
    back = Wordnet(hoot.loads(text).view())
    assert (warnings, members(back)) == ([], members(wordnet))
    assert content(back) == content(wordnet)


@pytest.mark.parametrize("name", PUBLISHED)
def test_wn_lmf_is_valid(name):
    assert_valid(written(wordnet_of(needs.data(name)), "wn-lmf")[0])


@pytest.mark.parametrize("format", ["deb", "lmf", "wn-lmf"])
@pytest.mark.parametrize("name", [name for name in PUBLISHED if not name.endswith("gz")])
def test_senses_and_links_survive_every_format(name, format):
    def filled(wordnet):
        return {id: sorted(senses) for id, senses in members(wordnet).items() if senses}

    def links(wordnet):
        ids = filled(wordnet)
        found = (r for rs in wordnet.relations.values() for r in rs if r.type("dst") == "synset")
        names = {r.name for r in found if r.type("src") == "synset"}
        return sorted(
            (n, *r) for n in names for r in tuples(wordnet, n, "synset") if {*r} <= {*ids}
        )

    wordnet = wordnet_of(needs.data(name))
    back = again(wordnet, format)
    assert filled(back) == filled(wordnet)
    assert links(back) == links(wordnet)


@pytest.mark.parametrize("suffix", ["hootdb", "hoot", "rdf", "nt"])
def test_a_saved_or_exported_wordnet_is_the_same_wordnet(tmp_path, suffix):
    kb, path = hoot.load(needs.data("samplenet/samplenet.xml")), tmp_path / f"net.{suffix}"
    (kb.save if suffix == "hootdb" else kb.export)(path)
    back, wordnet = hoot.load(path), Wordnet(kb.view())
    assert members(Wordnet(back.view())) == members(wordnet)
    assert content(Wordnet(back.view())) == content(wordnet)
    one, other = (
        {f.message for f in k.check(ignore=["dangling-target"]).findings} for k in (kb, back)
    )
    assert len(one) == len(other) > 0


def test_losses_are_counted():
    wordnet = wordnet_of(BIRDS)
    assert written(wordnet, "deb")[1] == written(wordnet, "graphml")[1] == []
    assert written(wordnet, "wn-lmf")[1] == ["the format wn-lmf cannot hold count (14)"]


def test_graphml_has_a_node_for_each_thing_and_an_edge_for_each_tuple():
    graph = ElementTree.fromstring(written(wordnet_of(BIRDS), "graphml")[0]).find("{*}graph")
    nodes = {node.get("id"): [data.text for data in node] for node in graph.findall("{*}node")}
    edges = [
        (nodes[e.get("source")][1], e[0].text, nodes[e.get("target")][1])
        for e in graph.findall("{*}edge")
    ]
    text = BIRDS.read_text()
    assert sum(type == "synset" for type, _ in nodes.values()) == text.count("<SYNSET>")
    assert sum(type == "sense" for type, _ in nodes.values()) == text.count("<LITERAL")
    assert sum(name == "hypernym" for _, name, _ in edges) == text.count('"hypernym"')
    assert ("{ hoot:1:v }", "hypernym", "{ call:1:v }") in edges
    assert ("hoot:1:v", "word", "hoot") in edges
    assert not {"id", "synset", "synsets", "words", "literal"} & {name for _, name, _ in edges}


texts = st.text("a1 <>&\"':#%._-é中", min_size=1, max_size=5).filter(lambda t: t == t.strip())


@settings(max_examples=25, deadline=None)
@given(st.lists(texts, min_size=1, max_size=4, unique=True), texts, st.integers(1, 9), texts)
def test_any_text_stays_text(ids, word, number, gloss):
    kb = hoot.load()
    change = Change(Wordnet(kb.view()))
    synsets = [change.add_synset(id) for id in ids]
    for place, synset in enumerate(synsets):
        change.set_senses(synset, [change.add_sense(word, number + place, "q")])
    gloss = f"x{gloss}\n\t{gloss}"
    change.add(change.declare("gloss", binary("synset", "string")), [(synsets[0], gloss)])
    change.add(change.declare("odd", binary("synset", "synset")), [(synsets[0], synsets[-1])])
    change.apply(kb)
    wordnet = Wordnet(kb.view())
    assert_valid(written(wordnet, "wn-lmf")[0])
    exported = io.StringIO()
    kb.export(exported, "rdfxml")
    backs = [again(wordnet, format) for format in ("deb", "lmf", "wn-lmf")]
    for back in (*backs, Wordnet(hoot.loads(exported.getvalue()).view())):
        assert members(back) == {id: [f"{word}:{number + i}:q"] for i, id in enumerate(ids)}
        assert tuples(back, "gloss") + tuples(back, "odd") == [(ids[0], gloss), (ids[0], ids[-1])]
