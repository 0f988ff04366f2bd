"""Names written as labels and OBO ids, and which name wins when two are spelt alike."""

import pytest

import hoot
from hoot import HootError, Object

PREFIXES = """
@prefix : <http://purl.obolibrary.org/obo/> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
"""
BODY = (
    PREFIXES
    + """
:EX_0001 a owl:Class ; rdfs:label "organ", "Organ des Körpers"@de .
:EX_0002 a owl:Class ; rdfs:label "heart" ; rdfs:subClassOf :EX_0001 .
:EX_0003 a owl:Class ; rdfs:label "heart" ; owl:deprecated true .
:EX_0004 a owl:Class ; rdfs:label "5' end: left" .
:EX_0005 a owl:Class ; rdfs:label "valve" .
:EX_0006 a owl:Class ; rdfs:label "valve" .
:EX_0010 a owl:ObjectProperty ; rdfs:label "part of" .
:EX_0020 a :EX_0002 ; rdfs:label "my heart" ; :EX_0010 :EX_0021 .
:EX_0021 rdfs:label "me" .
"""
)
OBO = "http://purl.obolibrary.org/obo/"
MINE = [(Object(OBO + "EX_0020"),)]


@pytest.fixture
def kb():
    return hoot.loads(BODY)


@pytest.mark.parametrize(
    "query",
    [
        "?X : 'organ'",
        "?X : 'Organ des Körpers'",
        "?X : 'heart'('part of' -> #'me')",
        "?X : EX:0001",
        "?X:EX:0002(EX:0010 -> #EX:0021)",
        "?X : {EX:0004; 'heart'}(EX:0010 -> #'EX:0021')",
    ],
)
def test_a_query_takes_labels_and_ids(kb, query):
    assert list(kb.query(query)) == MINE


def test_every_caller_takes_them(kb):
    assert kb.taxonomy.is_a("'heart'", "EX:0001")
    assert kb.taxonomy.below("'organ'") == ["EX_0002"]
    assert kb.why("#'my heart' : 'organ'")
    assert str(kb.unify("#'my heart' : 'organ'", "EX:0002")) == "#:EX_0020 : EX_0002"
    assert kb.resolve("'part of'").feature == kb.resolve("EX:0010").feature == OBO + "EX_0010"
    assert kb.resolve(r"'5\' end: left'").sort == OBO + "EX_0004"
    assert kb.sparql("?X : 'heart'('part of' -> ?Y)") == kb.sparql("?X : EX_0002(EX_0010 -> ?Y)")


@pytest.mark.parametrize("together", [True, False])
def test_statements_refer_by_label_and_declare_nothing(tmp_path, together):
    text = "'heart' is-a pump. EX:0004 is-a 'organ'. #'me' : pump(EX:0010 -> #'my heart').\n"
    text += "feature 'part of' is transitive.\n"
    (tmp_path / "a.ttl").write_text(BODY, "utf-8")
    (tmp_path / "b.hoot").write_text(text)
    kb = hoot.load(tmp_path, world="open") if together else hoot.loads(BODY)
    if not together:
        kb.add(text)
    assert len(kb.taxonomy) == 7
    assert kb.taxonomy.below("pump") == ["EX_0002"]
    assert len(kb.query("?X : pump('part of' -> ?X)")) == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("?X : 'hart'", "unknown sort 'hart'; did you mean 'heart'?"),
        ("?X : organ", "did you mean 'organ'?"),
        ("?X : 'valve'", "the sort label 'valve' is ambiguous"),
        ("?X : @(label -> 'Zoe')", "a string goes between double quotes"),
        ("?X : EX:0009", "unknown sort EX:0009; no loaded term has that id"),
    ],
)
def test_a_label_that_names_no_one_thing_is_an_error(kb, text, message):
    with pytest.raises(HootError) as error:
        kb.query(text)
    assert message in error.value.message


def test_an_unknown_label_in_a_file_makes_no_sort():
    with pytest.raises(HootError, match="unknown sort 'big cat'"):
        hoot.loads("'big cat' is-a animal.")


def test_what_only_looks_like_an_id_keeps_its_meaning():
    kb = hoot.loads("F:C1 -> integer. #V:42. #a : C1(F -> #V, initial -> 'a'). key C1:1.")
    assert list(kb.query("?X : C1(F -> 42, initial -> character)")) == [(Object("#a"),)]


def test_an_alt_id_is_traced_to_its_term():
    terms = ["id: EX:20\nname: lobe\nalt_id: EX:71", "id: EX:70", "id: EX:30\nis_a: EX:71"]
    kb = hoot.loads("format-version: 1.2\n" + "".join(f"\n[Term]\n{t}\n" for t in terms))
    [finding] = kb.check().findings
    assert finding.message.startswith("EX_71 is an alt_id of EX_20 'lobe'")
    # In RDF the old id may be no more than a note on the new term.
    note = '<http://www.geneontology.org/formats/oboInOwl#hasAlternativeId> "EX:71"'
    lobe = hoot.loads(f'{PREFIXES} :EX_20 a owl:Class; rdfs:label "lobe"; {note} .')
    with pytest.raises(HootError, match="it is an alt_id of EX_20 'lobe'"):
        lobe.taxonomy.below("EX_71")
    with pytest.raises(HootError, match=r"unknown sort EX_72\n"):
        kb.taxonomy.below("EX_72")


@pytest.mark.parametrize("name", ["member", "value", "hasSet", "sameAs", "differentFrom"])
def test_a_users_feature_comes_before_a_built_in_one(name):
    kb = hoot.loads(f"{PREFIXES} :club :{name} :ann .")
    assert list(kb.query(f"#:club : @({name} -> ?Y)")) == [(Object(OBO + "ann"),)]


@pytest.mark.parametrize(
    ("name", "value"), [("character", "'a'"), ("string", '"a"'), ("float", "1.5"), ("Set", "")]
)
def test_a_users_class_comes_before_a_built_in_sort(name, value):
    kb = hoot.loads(f"{PREFIXES} :it a :Sub . :Sub rdfs:subClassOf :{name} .")
    assert list(kb.query(f"?X : {name}")) == [(Object(OBO + "it"),)]
    assert kb.taxonomy.below(name) == ["Sub"]
    assert kb.taxonomy.above("Sub") == [name]
    if value:
        [built_in] = kb.taxonomy.above(value)
        assert kb.taxonomy.is_a(value, built_in)
