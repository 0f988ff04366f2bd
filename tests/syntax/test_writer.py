"""What the writer writes is ASCII, and reads back the same."""

from typing import get_args

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hoot.base import literal, names
from hoot.base.literal import Literal
from hoot.syntax import axioms, raw
from hoot.syntax.axioms import Assertion, IsA
from hoot.syntax.parser import parse_module, parse_terms
from hoot.syntax.writer import Writer

WORDS = "true setOf is-a key prefix feature features domain is at-most axiom ex a a- _a 1 é"
words = st.sampled_from(WORDS.split()) | st.text(min_size=1, max_size=3).filter(
    lambda word: not {":", "@"} & set(word)
)
iris = st.builds(str.__add__, st.sampled_from(["http://e/", "http://d/", names.XSD]), words)
keys = words | iris
objects = iris | words.map(names.OBJECT.__add__) | words.map("_:".__add__)
datatypes = [literal.INTEGER, literal.DOUBLE, literal.BOOLEAN, literal.CHARACTER, literal.STRING]
lexicals = (
    st.text(max_size=4)
    | st.sampled_from(["true", "'", '"', "\\", "01", "-0", "+1", "1.0", "1.50", "\\u0041"])
    | st.floats().map(repr)
    | st.integers().map(str)
)
literals = st.builds(Literal, lexicals, st.sampled_from(datatypes) | iris) | st.builds(
    Literal, lexicals, st.just(literal.LANG_STRING), st.sampled_from(["fr", "en-gb"])
)
roles = st.builds(raw.Role, keys, st.booleans())
atoms = st.builds(raw.Named, keys | st.just("@")) | literals


def several(elements, least):
    return st.lists(elements, min_size=least, max_size=3).map(tuple)


def compound(inner):
    return (
        st.builds(raw.SetOf, inner)
        | st.builds(raw.AllOf, several(inner, 2))
        | st.builds(raw.AnyOf, several(inner, 2))
        | st.builds(raw.Except, inner, inner)
    )


def described(inner):
    restrictions = (
        st.builds(raw.Some, roles, inner)
        | st.builds(raw.Only, roles, inner)
        | st.builds(raw.AtMost, st.integers(0, 9), roles, inner)
        | st.builds(raw.AtLeast, st.integers(0, 9), roles, inner)
        | st.builds(raw.HasSelf, roles)
    )
    heads = st.builds(lambda head, rest: raw.AllOf((head, *rest)), inner, several(restrictions, 1))
    return compound(inner) | restrictions | heads


sorts = st.recursive(atoms, compound, max_leaves=4)
descriptions = st.recursive(atoms | st.builds(raw.One, objects), described, max_leaves=4)
statements = st.one_of(
    st.builds(axioms.Declaration, keys, sorts, sorts),
    st.builds(axioms.Property, keys),
    st.builds(axioms.Domain, roles, descriptions),
    st.builds(axioms.Range, roles, descriptions),
    st.builds(axioms.SubFeature, several(roles, 1), roles),
    st.builds(axioms.SameFeature, roles, roles),
    st.builds(axioms.HasTrait, roles, st.sampled_from(get_args(axioms.Trait))),
    st.builds(axioms.DisjointFeatures, several(roles, 1)),
    st.builds(axioms.Inclusion, descriptions, descriptions),
    st.builds(axioms.Definition, descriptions, descriptions),
    st.builds(axioms.Disjoint, several(descriptions, 1)),
    st.builds(axioms.Key, descriptions, several(roles, 1)),
)
prefixes = st.sampled_from([{}, {"ex": "http://e/", "": "http://d/"}, {"key": "http://e/"}])


@settings(max_examples=500)
@given(statements, prefixes)
def test_axioms(axiom, prefixes):
    text = Writer(prefixes).statement(axiom)
    assert text.isascii()
    assert parse_module(text, prefixes=prefixes).axioms == [axiom]


@given(keys | st.just("@"), keys | st.just("@"), prefixes)
def test_links(sub, sup, prefixes):
    module = parse_module(Writer(prefixes).statement(IsA(sub, sup)), prefixes=prefixes)
    assert (module.subsorts, module.supersorts) == ([sub], [sup])


@settings(max_examples=300)
@given(objects, keys, objects | literals.map(lambda value: value.key), prefixes)
def test_assertions(subject, feature, value, prefixes):
    text = Writer(prefixes).statement(Assertion(subject, feature, value))
    [[term]] = parse_module(text, prefixes=prefixes).objects
    [argument] = term.arguments
    found = argument.term.tag[1:] if argument.term.tag else argument.term.sort.key
    assert text.isascii()
    assert (term.tag[1:], argument.feature, found) == (subject, feature, value)


@pytest.mark.parametrize(
    ("feature", "value", "text"),
    [
        (names.TYPE, "person", "#a : person."),
        (names.TYPE, "({a; b}", "#a : {a; b}."),
        (names.HAS_SET, "f", "#a : @(f -> {})."),
        ("age", Literal("30", literal.INTEGER).key, "#a : @(age -> 30)."),
        ("age", Literal("030", literal.INTEGER).key, '#a : @(age -> "030"^^xsd:integer).'),
        ("f", '"é😀"', r'#a : @(f -> "\u00E9\uD83D\uDE00").'),
    ],
)
def test_forms_of_assertions(feature, value, text):
    assert Writer().statement(Assertion(names.OBJECT + "a", feature, value)) == text
    assert parse_terms(text)


def test_abbreviations_come_first():
    writer = Writer(abbreviate=lambda kind, key: kind if key == "a:b" else None)
    assert writer.statement(Assertion("a:b", "a:b", "a:c")) == "#object : @(feature -> #<a:c>)."
    assert writer.sort("a:b") == "sort"
