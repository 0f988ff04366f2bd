"""Each format's rules, on files small enough to work out by eye, and on published wordnets."""

import gzip
import re

import pytest

import hoot
from tests import needs
from tests.wquery.wordnet.support import content, deb, members, synset, tuples, wordnet_of
from wquery_bridge import formats
from wquery_bridge.wordnet.model import Wordnet


def read(text):
    kb = hoot.loads(text)
    return Wordnet(kb.view()), [(f.code, f.line, f.message) for f in kb.check().findings]


def test_the_sample_has_its_published_counts():
    wordnet = wordnet_of(needs.data("samplenet/samplenet.xml"))
    assert (len(wordnet.synsets), len(wordnet.senses)) == (99, 200)
    car = ["car:1:n", "auto:1:n", "automobile:1:n", "machine:6:n", "motorcar:1:n"]
    assert members(wordnet)["102958343"] == car
    assert len(tuples(wordnet, "ili")) == 2
    # All its links lead outside the file, and it is declared all the same.
    assert len(wordnet.relation("usage_class", "synset", "synset")) == 0


@pytest.mark.parametrize(
    ("texts", "type", "values"),
    [
        (["a", "b"], "synset", ["a", "b"]),
        (["true", "false"], "boolean", [True, False]),
        (["-3", "7"], "integer", [-3, 7]),
        (["1", "2.5e1"], "float", [1.0, 25.0]),
        (["1", "one"], "string", ["1", "one"]),
        (["true", "1"], "string", ["true", "1"]),
        (["a", "1_0"], "string", ["a", "1_0"]),
    ],
)
def test_one_type_is_chosen_for_an_element(texts, type, values):
    pairs = zip("ab", texts, strict=True)
    wordnet, _ = read("".join(f"<SYNSET><ID>{i}</ID><X> {t} </X></SYNSET>" for i, t in pairs))
    assert repr(wordnet.relations["x"]) == f"[x(src: synset, dst: {type})]"
    assert [value for _, value in tuples(wordnet, "x")] == values


@pytest.mark.parametrize("prolog", ["", '<?xml version="1.0"?>\n', "\ufeff<!-- a -->"])
@pytest.mark.parametrize("name", ["net.xml", "net.txt", "net", "net.xml.gz"])
def test_debvisdic_with_no_root(tmp_path, prolog, name):
    text = (
        f"{prolog}<SYNSET><ID>a</ID><SYNONYM><LITERAL>owl<SENSE>2</SENSE></LITERAL></SYNONYM>"
        "<DEF>A bird. It hoots; a -> b</DEF><ILR>b<TYPE>near-antonym</TYPE></ILR></SYNSET>\n"
        "<SYNSET><ID>b</ID><ILR>a</ILR></SYNSET>\n"
    ).encode()
    (tmp_path / name).write_bytes(gzip.compress(text) if name.endswith("gz") else text)
    for wordnet in (wordnet_of(tmp_path / name), wordnet_of(tmp_path)):
        assert members(wordnet) == {"a": ["owl:2:x"], "b": []}
        assert tuples(wordnet, "near_antonym") == [("a", "b")]
        assert tuples(wordnet, "related") == [("b", "a")]


def test_what_is_left_out_is_told():
    wordnet, findings = read(
        '<SYNSETS>\n<SYNSET><ID>a</ID><LITERAL sense="x">owl</LITERAL><WORD>owl</WORD>\n'
        '<ILR type="hypernym">b</ILR></SYNSET>\n<SYNSET><ID>a</ID></SYNSET></SYNSETS>'
    )
    assert members(wordnet) == {"a": []}
    assert [f[:2] for f in findings] == [
        ("passed-over", 2),
        ("dangling-target", 3),
        ("duplicate-id", 4),
    ]
    assert findings[0][2] == "passed over LITERAL with no sense number (1), WORD (1)"


def test_files_of_one_load_refer_to_each_other(tmp_path):
    (tmp_path / "a.xml").write_text(synset("a", hypernym="b"))
    (tmp_path / "b.xml").write_text(synset("b"))
    assert tuples(wordnet_of(tmp_path), "hypernym") == [("a", "b")]


def test_links_keep_their_order_and_repeats():
    kb = deb(synset("a", hypernym="c b c a"), synset("b"), synset("c"))
    assert [b for _, b in tuples(Wordnet(kb.view()), "hypernym")] == ["c", "b", "c", "a"]


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ("<SYNSETS>\n<SYNSET><POS>n</POS></SYNSET></SYNSETS>", 2, "needs an ID"),
        ("<SYNSETS>\n<SYNSET>\n<ID>a & b</ID></SYNSET></SYNSETS>", 3, "not well formed"),
        ("<SYNSETS>\n<SYNSET><ID>a</ID></SYNSET>\n<SYNSET>\n", 3, "ends before this SYNSET"),
        (
            '<LexicalResource><Lexicon id="a">\n<Synset/></Lexicon></LexicalResource>',
            2,
            "attribute id",
        ),
        (
            "<LexicalResource>\n<LexicalEntry><Lemma/></LexicalEntry></LexicalResource>",
            2,
            "writtenForm",
        ),
    ],
)
def test_errors_have_their_place(tmp_path, text, line, message):
    (tmp_path / "net.xml").write_text(text)
    with pytest.raises(hoot.HootError, match=message) as caught:
        hoot.load(tmp_path / "net.xml")
    assert (caught.value.file, caught.value.line) == (str(tmp_path / "net.xml"), line)


def test_only_entities_of_the_file_itself_are_read(tmp_path):
    (tmp_path / "other.txt").write_text("elsewhere")
    text = "<!DOCTYPE SYNSETS [<!ENTITY e {}>]>\n<SYNSETS><SYNSET><ID>&e;</ID></SYNSET></SYNSETS>"
    assert members(read(text.format('"here"'))[0]) == {"here": []}
    with pytest.raises(hoot.HootError, match="fetches nothing"):
        hoot.loads(text.format(f'SYSTEM "{(tmp_path / "other.txt").as_uri()}"'))


def test_an_empty_export_is_no_empty_wordnet(tmp_path):
    (tmp_path / "net.xml").write_text("\n")
    with pytest.raises(hoot.HootError, match="empty"):
        hoot.load(tmp_path / "net.xml")
    with pytest.raises(hoot.HootError, match="not in the format deb"):
        formats.read([tmp_path / "net.xml"], "deb")


def test_a_format_can_be_named(tmp_path):
    (tmp_path / "net").write_text(synset("a"))
    assert members(wordnet_of(formats.read([str(tmp_path / "net")], "deb"))) == {"a": ["a:1:n"]}
    for format in ("pwn", "lmf", "wn-lmf", "csv"):
        with pytest.raises(hoot.HootError, match=format):
            formats.read([tmp_path / "net"], format)


LMF = """<LexicalResource><GlobalInformation/><Lexicon language="en" owner="o">
<LexicalEntry><Meta author="ann"/><Lemma writtenForm="good" partOfSpeech="a"/>
  <Sense id="g1"/>
  <Sense id="g2" synset="s1"><Meta author="bob"/>
    <SenseExamples><SenseExample text="a good day"/></SenseExamples>
    <SubcategorizationFrames><SubcategorizationFrame frame="NN"/></SubcategorizationFrames>
    <SenseRelations>
      <SenseRelation relType="antonym" target="b1"><Meta date="2010"/></SenseRelation>
    </SenseRelations>
  </Sense></LexicalEntry>
<LexicalEntry><Lemma writtenForm="bad" partOfSpeech="a"/><Sense id="b1" synset="s2"/></LexicalEntry>
<Synset id="s1" baseConcept="1"><Meta author="cy"/>
  <Definition gloss="fine"><Statement example="good news"/></Definition>
  <SynsetRelations>
    <SynsetRelation relType="has_hyponym" target="s2"><Meta author="di"/></SynsetRelation>
    <SynsetRelation relType="has_hyponym" target="s1"/>
  </SynsetRelations>
  <MonolingualExternalRefs>
    <MonolingualExternalRef externalSystem="SUMO" externalReference="Good" relType="at"/>
  </MonolingualExternalRefs>
</Synset>
<Synset id="s2"/>
</Lexicon></LexicalResource>"""


def test_wordnet_lmf_follows_the_tables_of_the_paper(tmp_path):
    wordnet, _ = read(LMF)
    assert members(wordnet) == {"s1": ["good:2:a"], "s2": ["bad:1:a"]}
    expected = {
        "bcs": [("s1", "1")],
        "gloss": [("s1", "fine")],
        "example": [("s1", "good news")],
        "hyponym": [("s1", "s1"), ("s1", "s2", "di")],
        "mon_ref_at": [("s1", "Good", "SUMO")],
        "author": [("s1", "cy"), ("good:2:a", "bob"), ("good", "ann")],
        "antonym": [("good:2:a", "bad:1:a", "2010")],
        "frames": [("good:2:a", "NN")],
        "examples": [("good:2:a", "a good day")],
    }
    assert {name: tuples(wordnet, name) for name in expected} == expected
    assert wordnet.aliases["has_hyponym"] == [("hyponym", "src", "dst")]
    assert len(hoot.loads(LMF).query("?X : synset(hyponym -> ?Y)")) == 2
    formats.write(wordnet, tmp_path / "net.xml", "lmf")
    assert content(wordnet_of(tmp_path / "net.xml")) == content(wordnet)


def test_the_two_forms_of_the_sample_agree():
    older = members(wordnet_of(needs.data("samplenet/samplenet-lmf.xml")))
    assert sorted(older["102958343"]) == sorted(
        members(wordnet_of(needs.data("samplenet/samplenet.xml")))["102958343"]
    )


def test_wn_lmf_numbers_and_members():
    found = members(wordnet_of(needs.data("wn-lmf/mini-lmf-1.4.xml")))
    assert found["test-1.4-1"] == ["Foo Bar:3:n", "foo bar:2:n", "baz:1:n", "BAZ:2:n", "Baz:2:n"]
    assert found["test-1.4-2"] == ["foo bar:1:n", "Baz:3:n"]


def test_an_extension_joins_its_base(tmp_path):
    (tmp_path / "base.xml").write_text(
        '<LexicalResource><Lexicon id="ewn" language="de"><LexicalEntry id="ewn-process-n">'
        '<Lemma writtenForm="process" partOfSpeech="n"/><Sense id="p1" synset="ewn-06581154-n"/>'
        '</LexicalEntry><Synset id="ewn-06581154-n" ili="i90287"/></Lexicon></LexicalResource>'
    )
    example = needs.data("wn-lmf/example.xml")
    assert members(wordnet_of(example))["ewn-20000123-n"] == []
    assert {f.code for f in hoot.load(example).check().findings} == {"passed-over"}
    wordnet = wordnet_of(tmp_path / "base.xml", example)
    assert members(wordnet)["ewn-20000123-n"] == ["process:2:n"]
    assert members(wordnet)["example-en-1-n"] == ["paternal grandfather:1:n", "farfar:1:n"]
    assert tuples(wordnet, "derivation") == [("paternal grandfather:1:n", "grandfather:1:n")]
    pair = ("ewn-06581154-n", "example-en-10161911-n")
    assert sorted(tuples(wordnet, "ili")) == [pair, pair[::-1]]
    assert ("ewn-06581154-n", "de") in tuples(wordnet, "lang")


def test_targets_outside_the_file_stay_and_are_reported():
    path = needs.data("wn-lmf/oewn-2021-noun.body.xml.gz")
    kb, text = hoot.load(path), gzip.decompress(path.read_bytes()).decode()
    wordnet = Wordnet(kb.view())
    assert (len(wordnet.synsets), len(wordnet.senses)) == (
        2037,
        text.count("<Sense "),
    )
    names = set(re.findall(r'relType="(\w+)"', text)) - {"other"}
    assert names <= wordnet.relations.keys()
    links = [r for rs in wordnet.relations.values() for r in rs if r.type("src") == r.type("dst")]
    assert sum(map(len, links)) == 6790
    codes = [finding.code for finding in kb.check().findings]
    assert codes.count("dangling-target") == 1034
    assert "undefined-object" not in codes
