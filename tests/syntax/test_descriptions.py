"""Descriptions and claims: Manchester syntax gives what its translation into HOOT gives."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hoot import HootError
from hoot.syntax.descriptions import parse_claims, parse_description
from hoot.syntax.parser import parse_module

PREFIXES = {"ex": "http://example.org/", "": "urn:x:"}

DESCRIPTIONS = {
    "Pizza and hasTopping some FishTopping": "Pizza(hasTopping -> FishTopping)",
    "A that p some B": "A(p -> B)",
    "A or B and not C or D": r"{A; B & (@ \ C); D}",
    "(A or B) and C": "{A; B} & C",
    "p some A and B": "@(p -> A) & B",
    "not p some not A": r"@ \ @(p -> @ \ A)",
    "p only q some (A or B)": "@(p -> setOf(@(q -> {A; B})))",
    "inverse p some owl:Thing": "@(^p -> @)",
    "inverse (ex:p) only :A": "@(^ex:p -> setOf(:A))",
    "p Self": "@(p -> !self)",
    "p some Self": "@(p -> !self)",
    "p value a": "@(p -> #a)",
    "p value #a": "@(p -> #a)",
    "p value <urn:a>": "@(p -> #<urn:a>)",
    "p min 2": "@(p -> at-least 2)",
    "p max 0 A and B": "@(p -> at-most 0 A) & B",
    "p exactly 1 (A)": "@(p -> at-least 1 A) & @(p -> at-most 1 A)",
    "{a, ex:b, _:c}": "{#a; #ex:b; #_:c}",
    "{a}": "#a",
    'p some {-1, 1.5, 2f, 1e3, true, "a"@EN, "1"^^xsd:int}': (
        '@(p -> {-1; "1.5"^^xsd:decimal; "2"^^xsd:float; "1e3"^^xsd:double; true; "a"@en;'
        ' "1"^^xsd:int})'
    ),
    r'p value "a \"b\" \\"': r'@(p -> "a \"b\" \\")',
    "age some integer[>= 18,<65]": "@(age -> integer[>= 18, < 65])",
    "age some int[> 5]": "@(age -> xsd:int[> 5])",
    'p only xsd:string[minLength 2, pattern "a+"]': (
        '@(p -> setOf(xsd:string[minLength 2, pattern "a+"]))'
    ),
    "p some not (decimal or {1})": r"@(p -> rdfs:Literal \ {xsd:decimal; 1})",
    "'part of' some 'nervous system' and GO:0005634": (
        "@('part of' -> 'nervous system') & GO:0005634"
    ),
    "p value 'Ann Lee'": "@(p -> #'Ann Lee')",
    "value some min and only value some": "@(value -> min) & @(only -> #some)",
    "Domain or Functional or Class": "{Domain; Functional; Class}",
    "A AND NOT p SOME B": r"A & (@ \ @(p -> B))",
    "A\n  and B  % both": "A & B",
}


@pytest.mark.parametrize(("manchester", "hoot"), DESCRIPTIONS.items())
def test_a_description(manchester, hoot):
    [definition] = parse_module(f"define x = {hoot}.", None, PREFIXES).axioms
    assert parse_description(manchester, PREFIXES) == definition.right
    assert parse_description(hoot, PREFIXES) == definition.right


CLAIMS = {
    "A SubClassOf B": "A is-a B.",
    "A subclassof p some B.": "axiom A is-a @(p -> B).",
    "p some B SubClassOf: A.": "axiom @(p -> B) is-a A.",
    "A is-a p some B": "axiom A is-a @(p -> B).",
    "A(p -> B) is-a q only C.": "axiom A(p -> B) is-a @(q -> setOf(C)).",
    "A and B is-a C(p -> D)": "axiom A & B is-a C(p -> D).",
    "#a : p min 2": "axiom #a is-a @(p -> at-least 2).",
    "#a : A(^p -> at-most 1)": "axiom #a is-a A(^p -> at-most 1).",
    "A EquivalentTo B or C": "define A = {B; C}.",
    "A DisjointWith B": "disjoint A, B.",
    "DisjointClasses: A, B, C": "disjoint A, B, C.",
    "EquivalentClasses: A, B, C": "define A = B. define B = C.",
    "A DisjointUnionOf B, C": "define A = {B; C}. disjoint B, C.",
    "A HasKey p, inverse q": "key A : p, ^q.",
    "p SubPropertyOf inverse (q)": "feature p is-a ^q.",
    "p o q o p SubPropertyOf: q": "feature p / q / p is-a q.",
    "p EquivalentTo q": "feature p = q.",
    "p EquivalentTo inverse r": "feature p = ^r.",
    "p DisjointWith q": "disjoint features p, q.",
    "DisjointProperties: p, q, r": "disjoint features p, q, r.",
    "p InverseOf q": "feature p = ^q.",
    "p Domain A or B": "feature p domain {A; B}.",
    "p Range integer[> 0]": "feature p range integer[> 0].",
    "InverseFunctional: p": "feature p is inverse-functional.",
    "a Type not A": r"axiom #a is-a @ \ A.",
    "a SameAs b": "axiom #a is-a #b.",
    "a DifferentFrom b": "disjoint #a, #b.",
    "DifferentIndividuals: a, b, c": "disjoint #a, #b, #c.",
    "a type 3": "axiom #a is-a @(type -> 3).",
    "not (a p b)": r"axiom #a is-a @ \ @(p -> #b).",
    "not (A) SubClassOf B": r"axiom @ \ A is-a B.",
    "Functional SubClassOf Range": "Functional is-a Range.",
    "A SubClassOf p min 1\n<urn:x.y> is-a C\nTransitive: p. define D = A": (
        "axiom A is-a @(p -> at-least 1). <urn:x.y> is-a C. feature p is transitive. define D = A."
    ),
    "A SubClassOf B\n  and C": "axiom A is-a B & C.",
}


def said(module):
    return module.subsorts, module.supersorts, module.axioms


@pytest.mark.parametrize(("text", "hoot"), CLAIMS.items())
def test_a_claim(text, hoot):
    assert said(parse_claims(text, None, "pq".__contains__)) == said(parse_module(hoot))
    assert said(parse_claims(hoot)) == said(parse_module(hoot))


def test_hoot_keeps_its_meaning_and_each_claim_its_line():
    module = parse_claims("#a : A(p -> {#b})\na, b is-a c\n\nA SubClassOf not B")
    [[term]] = module.objects
    assert term.arguments[0].term.members[0].tag.endswith("#b")
    assert (module.link_lines, module.axioms[0].place.line) == ([2, 2], 4)


@pytest.mark.parametrize(
    ("parse", "text", "column", "words"),
    [
        (parse_description, "partOf sme Head", 8, "did you mean some?"),
        (parse_description, "A and p some", 13, "expected a description, but found the end"),
        (parse_description, "A and (p some B", 16, "the '(' at line 1, column 7 is not closed"),
        (parse_description, "A(p -> B", 9, "the '(' at line 1, column 2 is not closed"),
        (parse_description, "A(p -> )", 8, "expected a sort"),
        (parse_description, "p min two A", 7, "expected a number"),
        (parse_description, "p 1.5 a", 3, "but found '1.5'"),
        (parse_description, "p some integer[< value]", 18, "expected a value"),
        (parse_description, "p min -1", 7, "cannot be negative"),
        (parse_description, "p some no:A", 8, "the prefix no: is not declared"),
        (parse_description, 'p value "a', 9, "never closed"),
        (parse_description, "p some integer[length 3]", 16, "does not allow the facet length"),
        (parse_description, "not " * 101 + "A", 5, "nested more than 100 deep"),
        (parse_description, "", 1, "expected"),
        (parse_claims, "A isa B", 3, "write is-a"),
        (parse_claims, "A SubClassOf p some", 20, "expected a description"),
        (parse_claims, "A is-a B and", 13, "expected a description"),
        (parse_claims, "A and B", 8, "'SubClassOf'"),
        (parse_claims, "A or B SubClasOf C", 8, "did you mean SubClassOf?"),
        (parse_claims, "p some A EquivalentTo inverse q", 32, "expected a property"),
    ],
)
def test_an_error_points_at_its_place(parse, text, column, words):
    with pytest.raises(HootError) as caught:
        parse(text)
    assert words in caught.value.message
    assert (caught.value.column, caught.value.excerpt) == (column, text)


WORDS = sorted({word for text in (*DESCRIPTIONS, *CLAIMS) for word in text.split(" ")})


@settings(max_examples=200)
@given(st.lists(st.sampled_from([*WORDS, *"()[]{},.#'\"<\n"]), max_size=7))
def test_any_words_are_read_or_refused(words):
    for parse in (parse_description, parse_claims):
        with suppress(HootError):
            parse(" ".join(words), PREFIXES)
