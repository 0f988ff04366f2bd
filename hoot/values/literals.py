"""What literals mean: their kinds, their canonical forms and their counterparts in Python."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import compress
from operator import itemgetter
from typing import TYPE_CHECKING

import numpy as np

from hoot.base.errors import HootError
from hoot.base.literal import BOOLEAN, CHARACTER, DOUBLE, INTEGER, LANG_STRING, STRING, Literal
from hoot.base.names import OWL, RDF, XSD
from hoot.columns.arrays import Column
from hoot.values import datatypes as dt
from hoot.values import numerals, strings, temporal
from hoot.values.datatypes import DATATYPES, ILL_TYPED, UNKNOWN

if TYPE_CHECKING:
    from decimal import Decimal

_DECIMAL = XSD + "decimal"
_FLOAT = XSD + "float"

# Where several datatypes share a kind, its canonical forms are written in the first.
_READERS: Mapping[str, Callable[[str], numerals.Reading]] = {
    **dict.fromkeys(dt.INTEGER_TYPES, numerals.read_integer),
    **dict.fromkeys(dt.STRING_TYPES, strings.read_string),
    _DECIMAL: numerals.read_decimal,
    OWL + "rational": numerals.read_rational,
    OWL + "real": lambda form: None,
    DOUBLE: numerals.read_double,
    _FLOAT: numerals.read_float,
    BOOLEAN: strings.read_boolean,
    CHARACTER: strings.read_character,
    LANG_STRING: lambda form: None,
    XSD + "dateTime": partial(temporal.read_moment, dt.LOCAL_DATE_TIME),
    XSD + "dateTimeStamp": partial(temporal.read_moment, dt.LOCAL_DATE_TIME),
    XSD + "date": partial(temporal.read_moment, dt.DATE),
    XSD + "time": partial(temporal.read_moment, dt.TIME),
    XSD + "gYearMonth": partial(temporal.read_moment, dt.G_YEAR_MONTH),
    XSD + "gYear": partial(temporal.read_moment, dt.G_YEAR),
    XSD + "gMonthDay": partial(temporal.read_moment, dt.G_MONTH_DAY),
    XSD + "gMonth": partial(temporal.read_moment, dt.G_MONTH),
    XSD + "gDay": partial(temporal.read_moment, dt.G_DAY),
    XSD + "duration": temporal.read_duration,
    XSD + "yearMonthDuration": temporal.read_year_month_duration,
    XSD + "dayTimeDuration": temporal.read_day_time_duration,
    XSD + "anyURI": lambda form: (dt.ANY_URI, form),
    XSD + "hexBinary": strings.read_hex,
    XSD + "base64Binary": strings.read_base64,
    XSD + "QName": partial(strings.read_qualified_name, dt.QNAME),
    XSD + "NOTATION": partial(strings.read_qualified_name, dt.NOTATION),
    **{XSD + name: strings.read_list for name in ("IDREFS", "ENTITIES", "NMTOKENS")},
    RDF + "XMLLiteral": strings.read_xml,
    RDF + "HTML": lambda form: (dt.HTML, form),
    RDF + "JSON": strings.read_json,
}
_HOMES = {
    k: name for name in reversed(list(_READERS)) for k in range(UNKNOWN) if DATATYPES[name] >> k & 1
}
_KEEP_SPACE = {STRING, XSD + "normalizedString", CHARACTER, RDF + "XMLLiteral", RDF + "HTML"}
# Two canonical forms of these kinds may yet be one value: it takes prefixes or a parser to tell.
_LOOSE = (dt.QNAME, dt.NOTATION, dt.HTML, dt.JSON)

# How many keys go through NumPy at a time: enough to pay for the calls, and few enough for a cache.
_FEW, _BATCH = 32, 16_384
# The most digits after the point, or zeros before it, that a Decimal's exponent may stand for.
MAX_EXPONENT = 10**6


def _read(form: str, datatype: str, language: str) -> tuple[int, str, str]:
    """Return the kind, the canonical form and the canonical language."""
    if language:
        return dt.LANG_STRING, form, language.lower()
    reader = _READERS.get(datatype)
    if reader:
        found = reader(form if datatype in _KEEP_SPACE else form.strip(strings.SPACE))
        if found and (DATATYPES[datatype] >> found[0] & 1 or found[0] == UNKNOWN):
            return found[0], found[1], ""
        return ILL_TYPED, form, ""
    if datatype != RDF + "PlainLiteral":
        return UNKNOWN, form, ""
    text, at, language = form.rpartition("@")
    if not at or (language and strings.string_kind(language) != dt.LANGUAGE):
        return ILL_TYPED, form, ""
    return dt.LANG_STRING if language else strings.string_kind(text), text, language.lower()


def kind(literal: Literal) -> int:
    """Return the kind of a literal's value, whatever datatype it was written in.

    >>> DATATYPES[XSD + "byte"] >> kind(Literal("5.0", XSD + "decimal")) & 1
    1
    """
    return _read(literal.lexical, literal.datatype, literal.language)[0]


def read_keys(keys: Sequence[str]) -> tuple[Column, dict[str, str]]:
    """Return the kind of each literal, and the canonical key of each typed one that has another."""
    plainest: dict[str, str] = {}
    if len(keys) < _FEW:
        return np.array(_kinds_in_turn(keys, plainest), np.int32), plainest
    found = np.empty(len(keys), np.int32)
    for start in range(0, len(keys), _BATCH):
        batch, out = keys[start : start + _BATCH], found[start : start + _BATCH]
        ends = "".join(map(itemgetter(-1), batch)).encode("ascii", "replace")
        plain = np.frombuffer(ends, np.uint8) == ord('"')
        out[plain] = strings.quoted_string_kinds(list(compress(batch, plain.tolist())))
        out[~plain] = _kinds_in_turn(list(compress(batch, (~plain).tolist())), plainest)
    return found, plainest


def _kinds_in_turn(keys: Sequence[str], plainest: dict[str, str]) -> list[int]:
    found = []
    for key in keys:
        form, _, rest = key[1:].rpartition('"')
        if rest.startswith("@"):
            found.append(dt.LANG_STRING)
            continue
        kind, text, language = _read(form, datatype := rest[3:-1] or STRING, "")
        found.append(kind)
        if kind < UNKNOWN and datatype != STRING and (text != form or _HOMES[kind] != datatype):
            plainest[key] = Literal(text, _HOMES[kind], language).key
    return found


def canonical(literal: Literal) -> Literal:
    """Return the one literal that stands for this value. What has no known value stays as it is.

    >>> canonical(Literal("+05.0", XSD + "decimal")) == Literal("5", XSD + "integer")
    True
    """
    if literal.datatype == STRING and not literal.language:
        return literal
    found, form, language = _read(literal.lexical, literal.datatype, literal.language)
    return literal if found >= UNKNOWN else Literal(form, _HOMES[found], language)


def surely_differ(a: Literal, b: Literal) -> bool:
    """Tell whether two literals are known to have different values."""
    one, other = _read(a.lexical, a.datatype, a.language), _read(b.lexical, b.datatype, b.language)
    if one[0] >= UNKNOWN or other[0] >= UNKNOWN:
        return False
    return one[0] != other[0] or (one != other and one[0] not in _LOOSE)


def to_python(literal: Literal) -> "bool | int | float | str | Decimal | Literal":
    """Return a well-typed number, boolean or plain string as Python's, and all else as it is."""
    datatype = literal.datatype
    if literal.language:
        return literal
    if datatype == STRING:
        return literal.lexical
    if datatype not in dt.INTEGER_TYPES and datatype not in (DOUBLE, BOOLEAN, _DECIMAL, _FLOAT):
        return literal
    found, form, _ = _read(literal.lexical, datatype, "")
    if found == ILL_TYPED:
        return literal
    if datatype == _DECIMAL:
        from decimal import Decimal

        return Decimal(literal.lexical)
    if datatype == BOOLEAN:
        return form == "true"
    if datatype == _FLOAT:
        return numerals.parse_float(form)
    return float(form) if datatype == DOUBLE else numerals.parse_integer(form)


def from_python(value: object) -> Literal:
    """Return the literal for a Python or NumPy value.

    >>> from_python(1.5).key
    '"1.5"^^<http://www.w3.org/2001/XMLSchema#double>'
    """
    if isinstance(value, Literal):
        return value
    if isinstance(value, str):
        # An rdflib Literal is a string with these two attributes.
        if language := getattr(value, "language", None):
            return Literal(str.__str__(value), LANG_STRING, language.lower())
        if datatype := getattr(value, "datatype", None):
            return Literal(str.__str__(value), str.__str__(datatype))
        return Literal(str.__str__(value))
    if isinstance(value, bool | np.bool_):
        return Literal("true" if value else "false", BOOLEAN)
    if isinstance(value, int | np.integer) and not isinstance(value, np.timedelta64):
        return Literal(numerals.format_integer(int(value)), INTEGER)
    if isinstance(value, float | np.floating):
        return Literal(numerals.format_double(float(value)), DOUBLE)
    literal = _from_decimal_or_date(value)
    if kind(literal) == ILL_TYPED:
        raise HootError(f"{literal.lexical} is not a value of <{literal.datatype}>")
    return literal


def _from_decimal_or_date(value: object) -> Literal:
    from datetime import date, datetime, time, timedelta
    from decimal import Decimal

    if isinstance(value, Decimal):
        exponent = value.as_tuple().exponent
        if isinstance(exponent, int) and abs(exponent) > MAX_EXPONENT:
            raise HootError(f"{value:.3e} has too many digits to be written as a decimal")
        return Literal(format(value, "f"), _DECIMAL)
    if isinstance(value, date):
        name = "dateTime" if isinstance(value, datetime) else "date"
        return Literal(value.isoformat(), XSD + name)
    if isinstance(value, time):
        return Literal(value.isoformat(), XSD + "time")
    if isinstance(value, timedelta):
        span, sign = abs(value), "-" * (value.days < 0)
        form = f"{sign}P{span.days}DT{span.seconds}.{span.microseconds:06}S"
        return canonical(Literal(form, XSD + "duration"))
    if isinstance(value, np.datetime64):
        unit = np.datetime_data(value.dtype)[0]
        name = {"Y": "gYear", "M": "gYearMonth", "W": "date", "D": "date"}.get(unit, "dateTime")
        return Literal(str(value.astype("M8[s]") if unit in ("h", "m") else value), XSD + name)
    raise HootError(f"a value of the type {type(value).__name__} cannot be a literal")
