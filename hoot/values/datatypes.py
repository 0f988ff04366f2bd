"""The *kinds* into which all values fall, and each datatype as a bit mask of kinds."""

from collections.abc import Mapping
from itertools import combinations
from types import MappingProxyType

from hoot.base import literal
from hoot.base.names import OWL, RDF, RDFS, XSD

# The first kinds are the intervals into which these bounds cut the integers.
CUTS = (
    *(-(2**63), -(2**31), -(2**15), -(2**7), 0, 1),
    *(2**7, 2**8, 2**15, 2**16, 2**31, 2**32, 2**63, 2**64),
)
KIND_COUNT = 55

# A kind holds only what no narrower one does: DECIMAL has no integer, and TOKEN no NMTOKEN.
(
    DECIMAL,
    RATIONAL,
    IRRATIONAL,
    DOUBLE,
    FLOAT,
    BOOLEAN,
    CHARACTER,
    LANGUAGE,
    NCNAME,
    NAME,
    NMTOKEN,
    TOKEN,
    NORMALIZED_STRING,
    STRING,
    LANG_STRING,
    ZONED_DATE_TIME,
    LOCAL_DATE_TIME,
    DATE,
    TIME,
    G_YEAR_MONTH,
    G_YEAR,
    G_MONTH_DAY,
    G_MONTH,
    G_DAY,
    ZERO_DURATION,
    YEAR_MONTH_DURATION,
    DAY_TIME_DURATION,
    DURATION,
    ANY_URI,
    HEX_BINARY,
    BASE64_BINARY,
    QNAME,
    NOTATION,
    NCNAME_LIST,
    NMTOKEN_LIST,
    XML,
    HTML,
    JSON,
    UNKNOWN,
    ILL_TYPED,
) = range(len(CUTS) + 1, KIND_COUNT)

ALL_VALUES = (1 << KIND_COUNT) - 1


def _span(first: int, last: int) -> int:
    return (2 << last) - (1 << first)


def _integers(start: int | None = None, stop: int | None = None) -> int:
    first = 0 if start is None else CUTS.index(start) + 1
    return _span(first, len(CUTS) if stop is None else CUTS.index(stop))


INTEGER_TYPES: Mapping[str, int] = MappingProxyType(
    {
        XSD + "integer": _integers(),
        XSD + "nonNegativeInteger": _integers(0),
        XSD + "positiveInteger": _integers(1),
        XSD + "nonPositiveInteger": _integers(None, 1),
        XSD + "negativeInteger": _integers(None, 0),
        XSD + "long": _integers(-(2**63), 2**63),
        XSD + "int": _integers(-(2**31), 2**31),
        XSD + "short": _integers(-(2**15), 2**15),
        XSD + "byte": _integers(-(2**7), 2**7),
        XSD + "unsignedLong": _integers(0, 2**64),
        XSD + "unsignedInt": _integers(0, 2**32),
        XSD + "unsignedShort": _integers(0, 2**16),
        XSD + "unsignedByte": _integers(0, 2**8),
    }
)

STRING_TYPES: Mapping[str, int] = MappingProxyType(
    {
        XSD + "string": _span(LANGUAGE, STRING),
        XSD + "normalizedString": _span(LANGUAGE, NORMALIZED_STRING),
        XSD + "token": _span(LANGUAGE, TOKEN),
        XSD + "NMTOKEN": _span(LANGUAGE, NMTOKEN),
        XSD + "Name": _span(LANGUAGE, NAME),
        **{XSD + name: _span(LANGUAGE, NCNAME) for name in ("NCName", "ID", "IDREF", "ENTITY")},
        XSD + "language": 1 << LANGUAGE,
    }
)

# Of the names for one mask, the first is the one to print.
DATATYPES: Mapping[str, int] = MappingProxyType(
    {
        "boolean": 1 << BOOLEAN,
        "integer": _integers(),
        "character": 1 << CHARACTER,
        "string": _span(LANGUAGE, STRING),
        "float": _span(DOUBLE, FLOAT),
        RDFS + "Literal": ALL_VALUES,
        **INTEGER_TYPES,
        **STRING_TYPES,
        XSD + "decimal": _span(0, DECIMAL),
        OWL + "rational": _span(0, RATIONAL),
        OWL + "real": _span(0, IRRATIONAL),
        XSD + "double": 1 << DOUBLE,
        XSD + "float": 1 << FLOAT,
        XSD + "boolean": 1 << BOOLEAN,
        literal.CHARACTER: 1 << CHARACTER,
        RDF + "langString": 1 << LANG_STRING,
        RDF + "PlainLiteral": _span(LANGUAGE, LANG_STRING),
        XSD + "dateTime": _span(ZONED_DATE_TIME, LOCAL_DATE_TIME),
        XSD + "dateTimeStamp": 1 << ZONED_DATE_TIME,
        XSD + "date": 1 << DATE,
        XSD + "time": 1 << TIME,
        XSD + "gYearMonth": 1 << G_YEAR_MONTH,
        XSD + "gYear": 1 << G_YEAR,
        XSD + "gMonthDay": 1 << G_MONTH_DAY,
        XSD + "gMonth": 1 << G_MONTH,
        XSD + "gDay": 1 << G_DAY,
        XSD + "duration": _span(ZERO_DURATION, DURATION),
        XSD + "yearMonthDuration": 1 << ZERO_DURATION | 1 << YEAR_MONTH_DURATION,
        XSD + "dayTimeDuration": 1 << ZERO_DURATION | 1 << DAY_TIME_DURATION,
        XSD + "anyURI": 1 << ANY_URI,
        XSD + "hexBinary": 1 << HEX_BINARY,
        XSD + "base64Binary": 1 << BASE64_BINARY,
        XSD + "QName": 1 << QNAME,
        XSD + "NOTATION": 1 << NOTATION,
        XSD + "IDREFS": 1 << NCNAME_LIST,
        XSD + "ENTITIES": 1 << NCNAME_LIST,
        XSD + "NMTOKENS": _span(NCNAME_LIST, NMTOKEN_LIST),
        RDF + "XMLLiteral": 1 << XML,
        RDF + "HTML": 1 << HTML,
        RDF + "JSON": 1 << JSON,
        **{XSD + name: ALL_VALUES for name in ("anyAtomicType", "anySimpleType", "anyType")},
    }
)

# The facets that are bounds, and how HOOT writes them.
SIGNS = {"minInclusive": ">=", "minExclusive": ">", "maxInclusive": "<=", "maxExclusive": "<"}

Term = tuple[list[str], list[str]]


def describe(mask: int) -> list[Term]:
    """Write a mask as a union of terms, each a meet of datatypes less a union of datatypes.

    No datatype tells UNKNOWN from ILL_TYPED, so a mask with either is described as having both.

    >>> describe(DATATYPES[XSD + "integer"])
    [(['integer'], [])]
    >>> describe(DATATYPES[XSD + "decimal"] & ~DATATYPES["integer"])
    [(['http://www.w3.org/2001/XMLSchema#decimal'], ['integer'])]
    """
    if mask & _span(UNKNOWN, ILL_TYPED):
        mask |= _span(UNKNOWN, ILL_TYPED)
    names: dict[int, str] = {}
    for name, kinds in DATATYPES.items():
        names.setdefault(kinds, name)
    if mask in names:
        return [([names[mask]], [])]
    meets = {kinds: [name] for kinds, name in names.items()}
    for a, b in combinations(names, 2):
        meets.setdefault(a & b, [names[a], names[b]])

    terms: list[Term] = []
    left = mask
    while left:
        # Of the terms that hold one kind still left, take that which gains the most for each name.
        needed = 1 << left.bit_length() - 1
        removable = [kinds for kinds in names if not kinds & needed]
        options = []
        for kinds, kept in meets.items():
            if kinds & needed:
                rest, removed = _trim(kinds, mask, removable)
                if not rest & ~mask:
                    gain = (rest & left).bit_count() / (len(kept) + len(removed))
                    term = (kept, [names[r] for r in removed])
                    options.append(((gain, -len(removed), -kinds.bit_count()), rest, term))
        _, covered, best = max(options, key=lambda option: option[0])
        terms.append(best)
        left &= ~covered
    return terms[::-1]


def _trim(kinds: int, wanted: int, removable: list[int]) -> tuple[int, list[int]]:
    """Take datatypes from `kinds` until only the wanted are left, or none helps."""
    removed = []
    while helpful := [r for r in removable if r & kinds & ~wanted]:
        _, _, best = min(
            ((r & kinds & wanted).bit_count(), -(r & kinds).bit_count(), r) for r in helpful
        )
        removed.append(best)
        kinds &= ~best
    return kinds, removed
