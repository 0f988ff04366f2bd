"""What texts mean, and what is said of those that mean nothing."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from hoot.base.errors import HootError, Place
from hoot.base.literal import BOOLEAN, CHARACTER, DOUBLE, INTEGER, LANG_STRING, Literal
from hoot.base.names import OBJECT, XSD
from hoot.syntax import axioms, raw
from hoot.syntax.axioms import Declaration
from hoot.syntax.parser import parse_module, parse_sort, parse_terms
from hoot.syntax.raw import ANYTHING, AllOf, AnyOf, Except, Named, Role, SetOf

A, B, C = Named("a"), Named("b"), Named("c")
F, G = Role("f"), Role("g")


def links(text):
    module = parse_module(text)
    return list(zip(module.subsorts, module.supersorts, module.link_lines, strict=True))


def test_three_boxes_in_the_style_of_the_report():
    module = parse_module("""
        married-person is-a person.
        person ( id → name
               , age → integer
               ).
        #P1 : person ( id → #N1
                     , spouse → #P2
                     )
        #N1 : @ ( first → "John" )
        ?X : person(age ⇒ 30)
        #P1 : person(age => ?A)
        #P1, !Y.
        import "more.hoot"
    """)
    assert [axiom.feature for axiom in module.axioms] == ["id", "age"]
    assert [terms[0].tag for terms in module.objects] == [f"#{OBJECT}P1", f"#{OBJECT}N1"]
    assert [terms[0].line for terms in module.queries] == [10, 11, 12]
    assert module.imports == [("more.hoot", Place(None, 13, 9))]


def test_links():
    assert links("a, b is-a c, d.\n\ne. key is-a prefix, is-a-b") == [
        *[("a", "c", 1), ("a", "d", 1), ("b", "c", 1), ("b", "d", 1)],
        *[("e", "@", 3), ("key", "prefix", 3), ("key", "is-a-b", 3)],
    ]


def test_lines_end_statements_only_in_a_text_with_no_dot():
    assert links("a is-a b\nc is-a d\n") == [("a", "b", 1), ("c", "d", 2)]
    assert len(parse_module("f : a → b\nf : b → c").axioms) == 2
    for text in ["a is-a b\nc is-a d.", "a is-a b c is-a d"]:
        with pytest.raises(HootError, match="dot missing"):
            parse_module(text)


def test_names_become_keys():
    text = "prefix e: <urn:x:>. e:a is-a owl:Thing, <urn:hoot:sort#b>, cafe\u0301, हिन्दी."
    assert [sup for _, sup, _ in links(text)] == ["@", "b", "café", "हिन्दी"]
    assert parse_module(text, prefixes={"given": "urn:y:"}).prefixes == {"e": "urn:x:"}
    terms = parse_terms("#e:a, #<urn:b>, #_:b1, #P1:a, ?e:a", {"e": "urn:x:"})
    assert [term.tag for term in terms] == ["#urn:x:a", "#urn:b", "#_:b1", f"#{OBJECT}P1", "?e"]


def test_a_position_is_a_rank_among_all_arguments():
    [term] = parse_terms("a(b, f->30, c, 7 -> d).")
    found = [(argument.feature, argument.column) for argument in term.arguments]
    assert found == [("1", 3), ("f", 6), ("3", 13), ("7", 16)]


def test_braces_hold_a_set_or_a_union():
    empty, single, union = parse_terms("{}, {a}, {a; b}")
    assert (empty.members, single.members[0].sort, union.sort) == ([], A, AnyOf((A, B)))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *[(text, Literal("255", INTEGER)) for text in ["+255", "0xFFL", "0377", "0b1111_1111"]],
        *[(text, Literal("0.5", DOUBLE)) for text in [".5", "5e-1", "0.5f", "0x1p-1", "0x.8P0d"]],
        ("-0", Literal("0", INTEGER)),
        ("2d", Literal("2.0", DOUBLE)),
        pytest.param("9" * 5000, Literal("9" * 5000, INTEGER), id="long"),
        pytest.param(hex(10**5000), Literal("1" + "0" * 5000, INTEGER), id="long hexadecimal"),
        ("true", Literal("true", BOOLEAN)),
        (r"'\''", Literal("'", CHARACTER)),
        (r'"\t\101\uD83D\uDE00\\u0041 % //"', Literal("\tA😀\\u0041 % //")),
        ('"chat"@FR-ca', Literal("chat", LANG_STRING, "fr-ca")),
        ('"2020-01-01"^^xsd:date', Literal("2020-01-01", XSD + "date")),
    ],
)
def test_values(text, value):
    assert parse_sort(text) == value
    assert parse_terms(f"?X : {text}.")[0].sort == value


@pytest.mark.parametrize(
    ("text", "sort"),
    [
        ("a & b & c", AllOf((A, B, C))),
        (r"a \ b \ c", Except(A, AnyOf((B, C)))),
        (r"a \ b & c", AllOf((Except(A, B), C))),
        (r"a \ (b & c)", Except(A, AllOf((B, C)))),
        ("setOf({a; @})", SetOf(AnyOf((A, ANYTHING)))),
    ],
)
def test_sorts(text, sort):
    assert parse_sort(text) == sort


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("f:a->b, b->c.", [Declaration("f", A, B), Declaration("f", B, C)]),
        ("axiom(f -> a).", [Declaration("f", Named("axiom"), A)]),
        ("prefix : <a:b> -> a.", [Declaration("prefix", Named("a:b"), A)]),
        ("a & b is-a c.", [axioms.Inclusion(AllOf((A, B)), C)]),
        ("axiom (a) is-a @(f -> setOf(b)).", [axioms.Inclusion(A, raw.Only(F, B))]),
        (
            "define a = b(f -> #<a:b>, g -> at-least 2, ^f -> !self).",
            [
                axioms.Definition(
                    A,
                    AllOf(
                        (
                            B,
                            raw.Some(F, raw.One("a:b")),
                            raw.AtLeast(2, G, ANYTHING),
                            raw.HasSelf(F.reversed()),
                        )
                    ),
                )
            ],
        ),
        ("disjoint features, a.", [axioms.Disjoint((Named("features"), A))]),
        ("feature domain domain domain.", [axioms.Domain(Role("domain"), Named("domain"))]),
        (
            "feature f is transitive, symmetric.",
            [axioms.HasTrait(F, "transitive"), axioms.HasTrait(F, "symmetric")],
        ),
    ],
)
def test_axioms(text, expected):
    assert parse_module(text).axioms == expected


@pytest.mark.parametrize("innermost", ["a", "a & b"])
def test_terms_nest_without_limit(innermost):
    [term] = parse_terms("a(f -> " * 6000 + innermost + ")" * 6000)
    for _ in range(6000):
        term = term.arguments[0].term
    assert term.sort == parse_sort(innermost)


def test_sorts_may_be_long_but_not_deep():
    assert len(parse_sort(" & ".join(["a"] * 3000)).members) == 3000
    for text in ["setOf(" * 3000 + "a" + ")" * 3000, "a" + r" & b \ c" * 3000]:
        with pytest.raises(HootError, match="nested more than 100"):
            parse_sort(text)


@pytest.mark.parametrize(
    ("text", "column", "words"),
    [
        ("a isa b.", 3, "write is-a"),
        ("a is_a b.", 3, "write is-a"),
        ("a is-a b c is-a d.", 10, "dot missing after 'b'"),
        ("#a : b(f -> \u201cx\u201d)", 13, "curly quote"),
        ('#a : b(f -> "x)', 13, "string is not closed"),
        ("a. /* b", 4, "comment is never closed"),
        ("a is-a ex:b.", 10, "prefix ex: is not declared"),
        ("ex:a is-a b.", 6, "prefix ex: is not declared"),
        ("#a : b(ex:f -> 1)", 10, "prefix ex: is not declared"),
        ("#a : b(f -> 1.", 14, "column 7 is not closed"),
        ("#a : b(f -> )", 13, "expected a term"),
        ("#a : b(0 -> c)", 8, "counts from 1"),
        ("a is-a <b>.", 8, "relative"),
        ("#a : 1e999", 6, "out of the range"),
        ("#a : 1e-999", 6, "out of the range"),
        ("#a : 09", 6, "not a number"),
        (r'#a : "\uD83D"', 6, "surrogate"),
        (r'#a : "\q"', 6, "unknown escape"),
        ("#a : ''", 6, "one character"),
        ("feature f is transitiv.", 14, "did you mean transitive"),
        ("world open. world closed.", 13, "already declared open"),
    ],
)
def test_errors(text, column, words):
    with pytest.raises(HootError, match=words) as caught:
        parse_module("a.\r\n% b\n" + text, "f.hoot")
    assert (caught.value.place, caught.value.excerpt) == (Place("f.hoot", 3, column), text)


def test_threads_share_the_grammar():
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(parse_sort, [f"a & s{i}" for i in range(200)]))
    assert found == [AllOf((A, Named(f"s{i}"))) for i in range(200)]
