"""`hoot diff`: only meaning counts, and entailments are held to the closure of the links."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hoot
from tests import needs
from tests.osf.test_labels import BODY, PREFIXES
from tests.output.support import run


@pytest.fixture(scope="module")
def diff(tmp_path_factory):
    folder = tmp_path_factory.mktemp("diff")

    def diff(old, new, *options, status=1):
        for name, text in (("old", old), ("new", new)):
            (folder / name).write_text(text, "utf-8")
        return run("diff", folder / "old", folder / "new", *options, status=status).stdout

    return diff


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("define a = b & c. disjoint b, d.", "disjoint d, b. define (c & b) = a. d."),
        ("rule ?X : s if ?X : @(f -> ?Y), ?Y : t.", "rule ?X : s if ?Y : t, ?X : @(f -> ?Y)."),
        ("axiom a is-a b. feature f = ^g.", "a is-a b. feature g = ^f. feature f."),
        ("#a : s(f -> t(g -> 1), h -> #b). #b : @.", "#a : s(h -> #b, f -> t(g -> 0x1))."),
        (
            PREFIXES + ":a owl:sameAs :b ; owl:differentFrom :c .",
            PREFIXES + ":b owl:sameAs :a . :c owl:differentFrom :a .",
        ),
        (
            PREFIXES + ':a :p [ :q [ :r 1 ] ], [ :q "x" ] ; :n 01 .',
            PREFIXES + '_:z :q "x" . _:y :r 1 . :a :n 1 ; :p _:z, _:x . _:x :q _:y .',
        ),
    ],
)
def test_ways_to_write_the_same(diff, old, new):
    assert diff(old, new, status=0) == "no difference\n"


@pytest.mark.parametrize("name", ["pizza.owl", "prov-o.ttl"])
@pytest.mark.parametrize("suffix", ["nt", "jsonld"])
def test_an_ontology_in_another_syntax(tmp_path, name, suffix):
    import rdflib

    source, copy = needs.data(f"ontologies/{name}"), tmp_path / f"copy.{suffix}"
    rdflib.Graph().parse(source).serialize(copy, suffix.replace("ld", "-ld"), encoding="utf-8")
    assert run("diff", source, copy).stdout == "no difference\n"


def test_a_change_deep_in_blank_nodes_shows(diff):
    old, new = (
        f"{PREFIXES} :a :p [ :q [ :r {x} ] ] . :b :p [ :q [ :r {y} ] ] ." for x, y in ("12", "21")
    )
    assert diff(old, new).endswith("6 facts removed and 6 facts added\n")


def test_entailments_of_definitions_and_objects(diff):
    old = "world open. cat, dog is-a pet. axiom cat is-a @(eats -> fish). odd is-a cat, dog. "
    old += "#tom : cat(likes -> #kit). feature likes."
    new = old + "define fisher = pet(eats -> fish). disjoint cat, dog. feature likes is symmetric."
    assert json.loads(diff(old, new, "--format", "json"))["entailments"] == {
        "lost": [],
        "gained": [
            "#kit : @(likes -> #tom).",
            "#tom : fisher.",
            "cat is-a fisher.",
            "fisher is-a pet.",
            "odd is-a owl:Nothing.",
        ],
    }


def test_what_people_read(diff):
    new = BODY.replace('"me"', '"I"').replace('"heart" ; rdfs:subClassOf :EX_0001', '"``` cor"')
    lines = diff(BODY, new, "--format", "markdown").splitlines()
    assert lines[:4] == ["### Axioms", "", "```diff", "- EX_0002 'heart' is-a EX_0001 'organ'."]
    assert "````diff" in lines
    assert "- #:EX_0020 'my heart' : EX_0001 'organ'." in lines
    redundant = diff("a is-a b. b is-a c.", "a is-a b, c. b is-a c.")
    assert redundant == "Axioms\n+ a is-a c.  % follows in both versions\n\n1 axiom added\n"
    broken = diff("f : a -> integer. #x : a.", 'f : a -> integer. #x : a(f -> "s").')
    assert broken.endswith("and is now inconsistent in the closed world\n")


def test_long_lists_are_cut_and_say_so(diff):
    lines = diff("a.", "a. " + "".join(f"#x{n} : a. " for n in range(60))).splitlines()
    assert (len(lines), lines[-3]) == (54, "... and 10 more added; --format json lists them all")


LINKS = st.sets(st.tuples(*[st.sampled_from("abcdef")] * 2), max_size=8)


@settings(max_examples=30)
@given(LINKS, LINKS)
def test_subsumptions_are_the_difference_of_the_closures(diff, before, after):
    before, after = ({(a, b) for a, b in links if a != b} for links in (before, after))
    texts = [
        "a. b. c. d. e. f. " + "".join(f"{a} is-a {b}. " for a, b in s) for s in (before, after)
    ]
    old, new = (
        {(a, b) for a in "abcdef" for b in "abcdef" if sorts.is_a(a, b)}
        for sorts in (hoot.loads(text).taxonomy for text in texts)
    )
    found = json.loads(diff(*texts, "--format", "json", status=int(before != after)))
    for verb, pairs in (("lost", old - new - before), ("gained", new - old - after)):
        assert found["entailments"][verb] == sorted(f"{a} is-a {b}." for a, b in pairs)


def test_what_many_subsorts_inherit_is_only_counted(diff):
    below = "old. " + "".join(f"s{n} is-a moved. " for n in range(20))
    lines = diff(below + "moved is-a old.", below).splitlines()
    assert lines[1] == "- moved is-a old."
    assert lines[3:5] == [
        "Entailments",
        "20 lost by inheritance; --format json lists them all",
    ]


def test_an_annotation_of_an_axiom_is_one_line(diff):
    note = """[] a owl:Axiom ; owl:annotatedSource :EX_0001 ; owl:annotatedProperty rdfs:label ;
    owl:annotatedTarget "organ" ; rdfs:comment "checked" ."""
    line = """+ EX_0001 'organ' : @(label -> "organ") with @(comment -> "checked")."""
    assert diff(BODY, BODY + note).replace("rdfs:", "").splitlines()[1:3] == [line, ""]
