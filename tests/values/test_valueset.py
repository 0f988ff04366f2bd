"""Sets of values with facets, against tests of single values that share no code with them."""

import operator
import re
from datetime import UTC, datetime, timedelta
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hoot.base.errors import HootError
from hoot.base.literal import LANG_STRING, Literal
from hoot.base.names import OWL, RDF, XSD
from hoot.sorts.data_ranges import data_ranges, union, values_of
from hoot.syntax.parser import parse_sort
from hoot.syntax.raw import AllOf, AnyOf, Except, Faceted, Named
from hoot.syntax.writer import Writer
from hoot.values.automata import automaton
from hoot.values.literals import canonical
from hoot.values.valueset import ValueSet

quick = settings(max_examples=60, deadline=None, derandomize=True)
BOUNDS = {
    "minInclusive": operator.ge,
    "minExclusive": operator.gt,
    "maxInclusive": operator.le,
    "maxExclusive": operator.lt,
}


def values(text):
    return values_of(parse_sort(text, {}))


def printed(found):
    return Writer().expression(union(data_ranges(found)))


def typed(name, forms):
    return [canonical(Literal(form, XSD + name)) for form in forms.split()]


def expressions(leaves):
    return st.recursive(
        leaves,
        lambda inner: st.one_of(
            st.builds(AllOf, st.tuples(inner, inner)),
            st.builds(AnyOf, st.tuples(inner, inner)),
            st.builds(Except, inner, inner),
        ),
        max_leaves=5,
    )


def faceted(datatypes, facets):
    return st.builds(
        Faceted, st.sampled_from(datatypes), st.lists(facets, min_size=1, max_size=2).map(tuple)
    )


def bounded(datatypes, bounds):
    facets = st.tuples(st.sampled_from(list(BOUNDS)), st.sampled_from(bounds))
    return faceted(datatypes, facets) | st.sampled_from([*bounds, *map(Named, datatypes)])


def holds(expression, value, is_of, meets):
    match expression:
        case Literal():
            return value == expression
        case Named(datatype):
            return is_of(datatype, value)
        case Faceted(datatype, facets):
            return is_of(datatype, value) and all(meets(value, *facet) for facet in facets)
        case Except(kept, removed):
            return holds(kept, value, is_of, meets) and not holds(removed, value, is_of, meets)
    join = all if isinstance(expression, AllOf) else any
    return join(holds(member, value, is_of, meets) for member in expression.members)


def agree(expression, samples, is_of, meets):
    """Check the members, the size, and that the set reads back from its printed form."""
    found = values_of(expression)
    inside = {value for value in samples if holds(expression, value, is_of, meets)}
    assert {value for value in samples if value in found} == inside
    size = found.size(300)
    assert bool(found) == (size > 0)
    if size < 300:
        members = found.members(300)
        assert len(set(members)) == size
        assert inside <= set(members)
        assert all(holds(expression, value, is_of, meets) for value in members)
    if found:
        again = values(printed(found))
        assert not again - found
        assert not found - again


NUMBERS = [
    *typed("decimal", "-129 -1 0 0.5 1 2 2.25 127 128 130"),
    Literal("1/3", OWL + "rational"),
]
NUMBER_TYPES = {
    "integer": lambda n: n.denominator == 1,
    XSD + "byte": lambda n: n.denominator == 1 and -128 <= n < 128,
    XSD + "decimal": lambda n: 10**9 % n.denominator == 0,
    OWL + "rational": lambda n: True,
    OWL + "real": lambda n: True,
}


@quick
@given(expressions(bounded(list(NUMBER_TYPES), NUMBERS)))
def test_numbers_agree_with_fractions(expression):
    between = typed("decimal", "-200 -128 -0.5 0.1 0.4 1.5 2.1 3 126 127.5 129 131")
    agree(
        expression,
        [*NUMBERS, *between, Literal("7/3", OWL + "rational")],
        lambda datatype, value: NUMBER_TYPES[datatype](Fraction(value.lexical)),
        lambda value, name, bound: BOUNDS[name](Fraction(value.lexical), Fraction(bound.lexical)),
    )


DOUBLES = typed("double", "-INF -1 -5e-324 -0 0 5e-324 1e-323 1 1.0000000000000002 INF NaN")


@quick
@given(expressions(bounded([XSD + "double"], DOUBLES)))
def test_doubles_agree_with_python(expression):
    agree(
        expression,
        [*DOUBLES, *typed("double", "-7 0.5 1e300")],
        lambda datatype, value: True,
        lambda value, name, bound: BOUNDS[name](float(value.lexical), float(bound.lexical)),
    )


def in_every_zone(layout):
    def readings(literal):
        form, zone = re.fullmatch(r"(.*?)(Z|[+-]\d\d:\d\d)?", literal.lexical).groups("")
        moment = datetime.fromisoformat(layout.format(form) + zone)
        shifts = [timedelta(hours=hours) for hours in (-14, 14)]
        return [moment] if zone else [moment.replace(tzinfo=UTC) + shift for shift in shifts]

    def meets(value, name, bound):
        ours, theirs = readings(value), readings(bound)
        if len(ours) == len(theirs):
            return BOUNDS[name](ours[0], theirs[0])
        return all(BOUNDS[name[:3] + "Exclusive"](a, b) for a, b in product(ours, theirs))

    return meets


MOMENTS = {
    "dateTime": (
        "{}",
        "2020-02-28T10:00:00 2020-02-29T00:00:00Z 2020-02-29T00:00:00.5 2020-02-29T14:00:00"
        " 2020-02-29T20:00:00+05:00 2020-03-02T00:00:00Z",
    ),
    "date": ("{}T00:00", "2020-02-28 2020-02-29 2020-02-29Z 2020-02-29+00:05 2020-03-01-14:00"),
    "time": ("2000-01-01T{}", "00:00:00 01:00:00+05:00 09:30:00.25 12:00:00Z 23:00:00-14:00"),
    "gYear": ("{}-01-01T00:00", "1999 2000 2000Z 2000+14:00 2000-14:00 2002"),
    "gYearMonth": ("{}-01T00:00", "1999-12 2000-01 2000-01Z 2000-01-01:00 2000-03"),
}


@pytest.mark.parametrize("name", MOMENTS)
@settings(quick, max_examples=30)
@given(data=st.data())
def test_moments_agree_with_datetime(name, data):
    layout, forms = MOMENTS[name]
    moments = typed(name, forms)
    expression = data.draw(expressions(bounded([XSD + name], moments)))
    agree(expression, moments, lambda datatype, value: True, in_every_zone(layout))


@pytest.mark.parametrize(
    ("name", "forms"),
    [("dayTimeDuration", "-P1D -PT0.5S PT0S PT1M P2D"), ("yearMonthDuration", "-P1M P0M P1M P2M")],
)
@settings(quick, max_examples=30)
@given(data=st.data())
def test_durations_keep_their_order(name, forms, data):
    order = typed(name, forms)
    agree(
        data.draw(expressions(bounded([XSD + name], order))),
        order,
        lambda datatype, value: True,
        lambda value, facet, bound: BOUNDS[facet](order.index(value), order.index(bound)),
    )


PATTERNS = ["a*", "[ab]{2}", "(a|b )+", "a?1?", ".*b", "[^a]*", "(ab){1,2}|1"]
WORDS = [Literal("".join(word)) for n in range(4) for word in product("ab1 ", repeat=n)]
STRING_TYPES = {
    "string": "(?s).*",
    XSD + "token": r"([^ \t\n\r]+( [^ \t\n\r]+)*)?",
    XSD + "language": "[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*",
}
LENGTHS = {"length": operator.eq, "minLength": operator.ge, "maxLength": operator.le}
TEXT_FACETS = st.tuples(st.just("pattern"), st.sampled_from(PATTERNS).map(Literal)) | st.tuples(
    st.sampled_from(list(LENGTHS)), st.sampled_from(typed("integer", "0 1 2 3"))
)


def meets_text_facet(value, name, given):
    if name == "pattern":
        return bool(re.fullmatch(given.lexical.replace(".", r"[^\n\r]"), value.lexical))
    return LENGTHS[name](len(value.lexical), int(given.lexical))


@quick
@given(expressions(faceted(list(STRING_TYPES), TEXT_FACETS) | st.sampled_from(WORDS[:8])))
def test_strings_agree_with_re(expression):
    agree(
        expression,
        WORDS,
        lambda datatype, value: bool(re.fullmatch(STRING_TYPES[datatype], value.lexical)),
        meets_text_facet,
    )


@pytest.mark.parametrize(
    ("text", "size"),
    [
        ("boolean", 2),
        ("boolean \\ {true; false}", 0),
        ("xsd:byte \\ 0", 255),
        ("xsd:nonNegativeInteger & xsd:nonPositiveInteger", 1),
        ("(xsd:nonNegativeInteger & xsd:nonPositiveInteger) \\ 0", 0),
        ("integer[> 1, < 2]", 0),
        ("xsd:decimal[> 1, < 2]", 5000),
        ("xsd:decimal[>= 0.1, <= 0.1]", 1),
        ("xsd:float[>= 0, <= 0]", 2),
        ('xsd:float[> 0, < "1.401298464324817e-45"^^xsd:float]', 0),
        ("character[>= 'a', <= 'z']", 26),
        ("string[length 0]", 1),
        ('string[pattern "[0-9]{3}"] \\ string[pattern "0.*"]', 900),
        ('string[pattern "(aa)*", minLength 1001, maxLength 1004]', 2),
        ('string[pattern "(aa)*", length 1000001]', 0),
        ('xsd:NCName[pattern "[0-9].*"]', 0),
        ("xsd:hexBinary[maxLength 1]", 257),
        ("xsd:base64Binary[length 1]", 256),
        ('rdf:PlainLiteral[langRange "en-GB"] \\ rdf:PlainLiteral[langRange "en"]', 0),
        ('rdf:PlainLiteral[langRange "en", length 0]', 5000),
    ],
)
def test_sizes(text, size):
    found = values(text)
    assert (found.size(5000), bool(found), found.is_exact) == (size, size > 0, True)
    if 0 < size < 1000:
        members = found.members(size)
        assert len(set(members)) == size
        assert all(value == canonical(value) and value in found for value in members)


@pytest.mark.parametrize(
    "text",
    [
        "integer[>= 18]",
        "integer[>= -5, <= 70000]",
        "xsd:decimal[>= -90, <= 90]",
        "xsd:decimal[> 0.1]",
        "float[>= 0.0, < 1.0]",
        'xsd:date[>= "2020-01-01"^^xsd:date]',
        'xsd:dateTime[< "2020-01-01T00:00:00Z"^^xsd:dateTime]',
        'xsd:dateTime[>= "2020-01-01T00:00:00"^^xsd:dateTime]',
        'xsd:date[>= "2020-01-01Z"^^xsd:date]',
        'xsd:gYear[> "1999"^^xsd:gYear, <= "2020"^^xsd:gYear]',
        'string[maxLength 9, pattern "[a-z]+"]',
        "xsd:token[length 3]",
        '{string[pattern ".*a"]; string[pattern "b.*"]}',
        'rdf:PlainLiteral[langRange "en"]',
    ],
)
def test_a_plain_range_prints_as_it_is_written(text):
    assert printed(values(text)) == text


def test_equal_intervals_are_equal_objects():
    assert values("integer[> 17]") == values("{integer[>= 19]; 18}")
    assert values("integer[>= 0]") == values("xsd:nonNegativeInteger")
    assert values("xsd:decimal[>= 5, <= 5]") == values("5")
    assert values("boolean \\ true") == values("false")


@pytest.mark.parametrize(
    ("pattern", "matched", "unmatched"),
    [
        ("^a$", "^a$", "a"),
        (r"[a-z-[aeiou]]+", "xyz", "xaz"),
        (r"[^a-c-[x]]", "d", "x"),
        (r"\p{Lu}\d", "É٣", "é3"),
        (r"\p{IsGreek}\P{L}", "λ1", "λλ"),
        (r"\i\c*", "_a-1", "1a"),
        (r"\w\s.", "a\tb", "a\t\n"),
        (r"[+-]?[\-.]{2,}", "-.-", "+-"),
        ("(a*)*b", "a" * 5000 + "b", "a" * 5000),
    ],
    ids=range(9),
)
def test_patterns_are_those_of_xml_schema(pattern, matched, unmatched):
    assert automaton(pattern).matches(matched)
    assert not automaton(pattern).matches(unmatched)


@pytest.mark.parametrize(
    "pattern",
    ["(", "a)", "[", "[]", "a**", "a{2,1}", "[z-a]", r"\b", r"\p{Foo}", "(?i)a", "(a{999}){999}"],
)
def test_a_bad_pattern_is_refused(pattern):
    with pytest.raises(HootError, match="this pattern"):
        automaton(pattern)


def test_patterns_too_hard_to_compare_count_as_meeting(monkeypatch):
    monkeypatch.setattr("hoot.values.automata.PATTERN_STEPS", 10_000)
    found = values('string[pattern "[ab]*a[ab]{30}"] & string[pattern "[ab]*b[ab]{30}"]')
    assert found
    assert not found.is_exact
    assert Literal("a" * 31) not in found


def test_a_huge_string_is_counted_but_not_written_out():
    found = values('string[pattern "a*", length 1000000000]')
    assert (found.size(5), found.members(5), found.is_exact) == (1, [], False)


def test_a_language_range_skips_subtags():
    german = values_of(Faceted(RDF + "PlainLiteral", (("langRange", Literal("de-DE")),)))
    tags = ["de-de", "de-latn-de", "de-de-1996", "de", "de-x-de", "deu-de"]
    assert [Literal("x", LANG_STRING, tag) in german for tag in tags] == [True] * 3 + [False] * 3
    assert not german & ValueSet.of(Literal("x"))
