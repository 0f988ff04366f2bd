"""Values, against XSD 1.1 part 2, section 4 of OWL 2's syntax, and the standard library."""

import math
import struct
from datetime import UTC, date, datetime, timedelta, timezone
from decimal import Decimal
from fractions import Fraction
from functools import reduce
from operator import and_, or_

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hoot.base.errors import HootError
from hoot.base.literal import CHARACTER, LANG_STRING, Literal
from hoot.base.names import OWL, RDF, RDFS, STANDARD_PREFIXES, XSD
from hoot.values.datatypes import ALL_VALUES, DATATYPES, ILL_TYPED, KIND_COUNT, UNKNOWN, describe
from hoot.values.literals import canonical, from_python, kind, read_keys, surely_differ, to_python


def kinds(keys):
    return read_keys(keys)[0]


def iri(name):
    prefix, _, local = name.rpartition(":")
    return STANDARD_PREFIXES[prefix or "xsd"] + local


def lit(text):
    name, _, form = text.partition(" ")
    return Literal(form, iri(name))


def holds(name, literal):
    return bool(DATATYPES[iri(name)] >> kind(literal) & 1)


RANGES = {
    "integer": (-math.inf, math.inf),
    "nonNegativeInteger": (0, math.inf),
    "positiveInteger": (1, math.inf),
    "nonPositiveInteger": (-math.inf, 0),
    "negativeInteger": (-math.inf, -1),
    "long": (-9223372036854775808, 9223372036854775807),
    "int": (-2147483648, 2147483647),
    "short": (-32768, 32767),
    "byte": (-128, 127),
    "unsignedLong": (0, 18446744073709551615),
    "unsignedInt": (0, 4294967295),
    "unsignedShort": (0, 65535),
    "unsignedByte": (0, 255),
}


@pytest.mark.parametrize("name", RANGES)
def test_integer_types_have_their_ranges(name):
    low, high = RANGES[name]
    edges = [
        b + d for pair in RANGES.values() for b in pair if math.isfinite(b) for d in (-1, 0, 1)
    ]
    for n in [*edges, 10**40, -(10**40)]:
        assert holds(name, lit(f"decimal {n}.0")) == (low <= n <= high)
        assert (kind(lit(f"{name} {n}")) != ILL_TYPED) == (low <= n <= high)
        assert kinds([lit(f"{name} {n}").key]).tolist() == [kind(lit(f"{name} {n}"))]


STRATA = {
    "language": ["en", "en-GB", "abcdefgh", "x-1"],
    "NCName": ["abcdefghi", "a1", "_", "a-", "a--b", "é", "a.b", "a·", "\U00010000"],
    "Name": ["a:b", ":"],
    "NMTOKEN": ["1", "-a", ".", "1:a", "·a"],
    "token": ["", "a b", "a@b", '"', "a\xa0", "\xd7"],
    "normalizedString": [" ", " a", "a ", "a  b"],
    "string": ["a\n", "\t", "a \r"],
}


def test_strata_of_strings():
    for level, forms in enumerate(STRATA.values()):
        for form in forms:
            expected = [i >= level for i in range(len(STRATA))]
            assert [holds(name, Literal(form)) for name in STRATA] == expected, form
            assert holds("rdf:PlainLiteral", Literal(form))


# Each row is one value, with its canonical literal first. No two rows are the same value.
VALUES = [
    ("integer 5", "long 5", "integer +05", "decimal 5.0", "owl:rational 10/2", "int  5\n"),
    ("integer 0", "decimal -0.0", "nonPositiveInteger +0", "decimal .0", "owl:rational -0/7"),
    ("integer 100", "decimal 100."),
    ("decimal -0.25", "decimal -.250", "owl:rational -1/4"),
    ("owl:rational 1/3", "owl:rational +2/06"),
    ("double 5.0", "double 5", "double .5E1"),
    ("float 5.0", "float 5.0000001"),
    ("float 1.0000001", "float 1.00000005960464477539062500001"),
    ("float 1.0", "float 1.000000059604644775390625"),
    ("double 0.0", "double 1e-999999999"),
    ("double -0.0", "double -0"),
    ("float -0.0", "float -1e-46"),
    ("double INF", "double +INF", "double 1e999999999"),
    ("float -INF", "float -3.5e38", "float -3.4028236e38"),
    ("double NaN",),
    ("float NaN",),
    ("boolean true", "boolean 1", "boolean  true "),
    ("boolean false", "boolean 0"),
    ("string 5", "NMTOKEN 5", "token  5 ", "rdf:PlainLiteral 5@"),
    ("string  5", "normalizedString  5"),
    ("anyURI 5",),
    ("NMTOKENS 5",),
    ("IDREFS a b", "NMTOKENS a  b", "ENTITIES a b "),
    ("dateTime 2002-10-10T17:00:00Z", "dateTimeStamp 2002-10-10T12:00:00.0-05:00"),
    ("dateTime 2002-10-10T17:00:00",),
    ("dateTime 2000-01-01T00:00:00", "dateTime 1999-12-31T24:00:00"),
    ("dateTime -0001-12-31T23:30:00.5Z", "dateTime 0000-01-01T00:00:00.50+00:30"),
    ("dateTime 10000-01-01T00:30:00Z", "dateTime 9999-12-31T23:59:00-00:31"),
    ("date 2002-10-09-11:00", "date 2002-10-10+13:00"),
    ("date 2000-02-29Z", "date 2000-02-29-00:00"),
    ("date 2000-02-29",),
    ("time 00:00:00", "time 24:00:00"),
    ("time 08:00:00Z", "time 05:00:00-03:00", "time 10:00:00+02:00"),
    ("time 12:00:00-14:00", "time 23:00:00-03:00"),
    ("time 02:00:00Z",),
    ("time 13:00:00+14:00", "time 08:00:00+09:00"),
    ("gDay ---15-11:00", "gDay ---16+13:00"),
    ("gDay ---01+13:00",),
    ("gMonthDay --02-29",),
    ("gMonth --02",),
    ("gYear 2000",),
    ("gYearMonth 2000-02Z", "gYearMonth 2000-02+00:00"),
    ("duration P1Y", "yearMonthDuration P12M"),
    ("duration P365D",),
    ("duration P1DT12H", "dayTimeDuration PT36H", "duration P0YT129600.0S"),
    ("duration PT0S", "yearMonthDuration -P0M", "dayTimeDuration P0D"),
    ("duration -P1MT1M0.5S", "duration -P1MT60.50S"),
    ("hexBinary 0FB7", "hexBinary 0fb7"),
    ("base64Binary D7c=", "base64Binary D 7 c ="),
    ('rdf:XMLLiteral <a b="1" c="2"></a>&lt;', "rdf:XMLLiteral <a c='2'  b='1'/><![CDATA[<]]>"),
    ('rdf:JSON {"a":1.0,"b":[]}', 'rdf:JSON {"b": [], "a": 1}'),
]

ILL = [
    *("integer ", "integer 1.0", "integer 1_0", "integer ٣", "integer +-1", "integer 1 2"),
    *("integer \xa01", "decimal .", "decimal 1e999999999", "decimal INF", "owl:real 1"),
    *("owl:rational 1/0", "owl:rational 1/-2", "owl:rational 1", "double inf", "double -NaN"),
    *("double 1e", "float 1f", "boolean True", "language a_b", "NCName a:b", "Name 1"),
    *("NMTOKEN ", "token a  b", "normalizedString a\n", "IDREFS 1", "NMTOKENS ", "QName a:b:c"),
    *("date 1900-02-29", "date 2001-04-31", "date 01-01-01", "date 02001-01-01", "time 24:00:01"),
    *("time 12:00:60", "time 12:00:00+14:01", "dateTime 2001-01-01", "gMonthDay --02-30"),
    *("dateTimeStamp 2001-01-01T00:00:00", "duration P", "duration P1DT", "duration P1S"),
    *("duration P-1D", "yearMonthDuration P0D", "dayTimeDuration P0M", "hexBinary ABC"),
    *("base64Binary D7d=", "base64Binary D7c", "rdf:XMLLiteral <a>", "rdf:XMLLiteral <p:a/>"),
    *("rdf:XMLLiteral &e;", "rdf:XMLLiteral </x><x>", "rdf:XMLLiteral \ud800", "rdf:JSON NaN"),
    *("rdf:JSON {", "rdf:langString a", "rdf:PlainLiteral a", "rdf:PlainLiteral a@1"),
]


@pytest.mark.parametrize("row", VALUES, ids=lambda row: row[0])
def test_one_value_has_one_canonical_literal_and_kind(row):
    first = lit(row[0])
    for text in row:
        assert canonical(lit(text)) == first
        assert kind(lit(text)) == kind(first) < UNKNOWN
        assert holds(text.split()[0], first)
    for other in VALUES:
        assert surely_differ(first, lit(other[-1])) == (other is not row)


@pytest.mark.parametrize("text", ILL, ids=ascii)
def test_ill_typed(text):
    assert kind(lit(text)) == ILL_TYPED
    assert canonical(lit(text)) == to_python(lit(text)) == lit(text)
    assert not surely_differ(lit(text), Literal("other"))


def test_languages_characters_and_the_unknown():
    french = Literal("chat", LANG_STRING, "fr-CA")
    assert canonical(french) == canonical(lit("rdf:PlainLiteral chat@FR-ca"))
    assert holds("rdf:langString", french) and not holds("string", french)
    assert surely_differ(Literal("a", CHARACTER), Literal("a"))
    assert kind(Literal("ab", CHARACTER)) == ILL_TYPED
    strange = Literal("01", "urn:metre")
    assert kind(strange) == kind(Literal("1", "integer")) == UNKNOWN
    assert canonical(strange) == strange and not surely_differ(strange, french)
    assert not surely_differ(lit("rdf:HTML <br>"), lit("rdf:HTML <BR>"))


def test_datatypes_nest_as_in_owl():
    chain = [XSD + "integer", XSD + "decimal", OWL + "rational", OWL + "real", RDFS + "Literal"]
    for i, name in enumerate(chain[1:]):
        assert DATATYPES[chain[i]] == DATATYPES[chain[i]] & DATATYPES[name] != DATATYPES[name]
    assert DATATYPES["float"] == DATATYPES[XSD + "double"] | DATATYPES[XSD + "float"]
    assert not DATATYPES["float"] & DATATYPES[OWL + "real"]
    assert DATATYPES[RDF + "PlainLiteral"] == DATATYPES["string"] | DATATYPES[LANG_STRING]


@settings(max_examples=200)
@given(st.lists(st.text('ab1-_.: \n"é·@\ud800', max_size=4) | st.text("aZ1-") | st.text()))
def test_bulk_kinds_agree_with_single_ones(forms):
    literals = [Literal(form) for form in forms] + [lit(row[-1]) for row in VALUES]
    literals += [Literal(form, XSD + "byte") for form in forms]
    literals += [Literal(form, LANG_STRING, "en") for form in forms[:1]]
    assert kinds([literal.key for literal in literals]).tolist() == list(map(kind, literals))


def test_bulk_kinds_over_several_batches():
    literals = [Literal(form) for forms in STRATA.values() for form in forms] + list(map(lit, ILL))
    keys = [literal.key for literal in literals]
    assert kinds(keys * 250).tolist() == list(map(kind, literals)) * 250
    assert kinds([lit("int 1").key] * 99).tolist() == [kind(lit("int 1"))] * 99
    assert kinds([]).tolist() == []


@given(st.integers(0, ALL_VALUES) | st.sampled_from([1 << k for k in range(KIND_COUNT)]))
def test_descriptions_are_exact(mask):
    described = 0
    for kept, removed in describe(mask):
        meet = reduce(and_, map(DATATYPES.get, kept))
        described |= meet & ~reduce(or_, map(DATATYPES.get, removed), 0)
    assert described == (mask | 1 << UNKNOWN | 1 << ILL_TYPED if mask >> UNKNOWN else mask)


def test_descriptions_are_short():
    integer, string = DATATYPES["integer"], DATATYPES["string"]
    assert describe(0) == []
    assert describe(ALL_VALUES) == [([RDFS + "Literal"], [])]
    assert describe(integer | string) == [(["integer"], []), (["string"], [])]
    assert describe(ALL_VALUES & ~string) == [([RDFS + "Literal"], ["string"])]
    assert describe(integer & ~DATATYPES[XSD + "byte"]) == [(["integer"], [XSD + "byte"])]


@given(st.fractions(max_denominator=200), st.integers(1, 9))
def test_rationals_keep_their_value(value, factor):
    literal = lit(f"owl:rational {value.numerator * factor}/{value.denominator * factor}")
    assert Fraction(canonical(literal).lexical) == value
    assert holds("decimal", literal) == (10**20 % value.denominator == 0)


@given(st.floats(width=32, allow_nan=False), st.floats(-1e38, 1e38))
def test_floats_round_as_in_ieee_754(single, double):
    assert to_python(Literal(from_python(single).lexical, XSD + "float")) == single
    exact = lit(f"float {Decimal(double)}")
    assert to_python(exact) == struct.unpack("f", struct.pack("f", double))[0]


@given(st.datetimes(datetime(2, 1, 1), datetime(9998, 1, 1)), st.integers(-840, 840))
def test_zones_agree_with_datetime(moment, minutes):
    local = moment.replace(tzinfo=timezone(timedelta(minutes=minutes)))
    assert datetime.fromisoformat(canonical(from_python(local)).lexical) == local
    assert not surely_differ(from_python(local), from_python(local.astimezone(UTC)))


@given(
    st.booleans()
    | st.integers()
    | st.floats(allow_nan=False)
    | st.text()
    | st.decimals(allow_nan=False, allow_infinity=False)
)
def test_python_values_come_back(value):
    back = to_python(from_python(value))
    assert back == value and type(back) is type(value)


@pytest.mark.parametrize("digits", [577, 640, 641, 1281, 4301, 20_000])
def test_integers_beyond_pythons_digit_limit(digits):
    value = -(7 * 10**digits + 12345)
    literal = lit("integer -7" + "12345".zfill(digits))
    assert from_python(value) == literal
    assert to_python(literal) - value == 0


def test_other_python_values():
    assert from_python(np.int8(3)) == lit("integer 3")
    assert from_python(np.True_) == lit("boolean true")
    assert from_python(np.float32(0.5)) == lit("double 0.5")
    assert from_python(math.nan) == lit("double NaN")
    assert type(from_python(np.str_("a")).lexical) is str
    assert from_python(date(20, 1, 2)) == from_python(np.datetime64("0020-01-02"))
    assert from_python(np.datetime64("2020-01-02T03")) == lit("dateTime 2020-01-02T03:00:00")
    assert to_python(lit("date 2020-01-02")) == lit("date 2020-01-02")
    wrong = [None, b"", [], 1j, Decimal("NaN"), Decimal("1e999999999"), np.timedelta64(1, "s")]
    for value in wrong:
        with pytest.raises(HootError):
            from_python(value)


def test_huge_forms_are_read():
    digits = "1" * 10**6
    assert kind(lit(f"integer {digits}")) == kind(lit(f"integer {10**30}"))
    assert canonical(lit(f"decimal 0{digits}.0")) == lit(f"integer {digits}")
    assert canonical(lit(f"float {digits}")) == lit("float INF")
    for name in ("integer", "decimal", "double", "date", "duration", "hexBinary", "owl:rational"):
        assert kind(lit(f"{name} {digits}!")) == ILL_TYPED
    for text in (f"owl:rational {digits}/3", f"gYear {digits}", f"duration P{digits}D"):
        assert kind(lit(text)) == UNKNOWN
    assert kind(lit("rdf:JSON " + "[" * 10**6)) in (UNKNOWN, ILL_TYPED)
