"""Values as tables spell them, with no quotes and no datatype."""

import re
from collections.abc import Callable, Collection
from decimal import Decimal
from functools import partial

from hoot.base.literal import BOOLEAN, CHARACTER, DOUBLE, INTEGER, STRING, Literal
from hoot.base.names import XSD
from hoot.values.datatypes import UNKNOWN
from hoot.values.literals import kind
from hoot.values.numerals import format_double

_NUMBER = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]{1,3})?")
_INFINITY = re.compile(r"(?i)[+-]?inf(?:inity)?")
_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_SPACES = " \u00a0\u202f'"
_MARKED = re.compile(rf"[,{_SPACES}]|\.[0-9]{{3}}\.")
# Numbers by their decimal mark, with the other mark or a space between thousands.
_GROUPED = {
    mark: re.compile(
        rf"[+-]?(?:[0-9]+|[1-9][0-9]{{0,2}}([{other}{_SPACES}])[0-9]{{3}}(?:\1[0-9]{{3}})*)"
        rf"(?:[{mark}][0-9]+)?(?:[eE][+-]?[0-9]+)?"
    )
    for mark, other in ((".", ","), (",", "."))
}
_YEAR_FIRST = re.compile(r"^(\d{4})([/.])(\d\d?)\2(\d\d?)\b")
_YEAR_LAST = re.compile(r"([0-9]{1,2})([/.-])([0-9]{1,2})\2([0-9]{4})\b")
_MONTH_NAMED = re.compile(
    r"(?i)(?:([0-9]{1,2})[ -]([a-z]{3,9})\.?|([a-z]{3,9})\.? ([0-9]{1,2})),?[ -]([0-9]{4})\b"
)
_MONTH_NAMES = """january february march april may june july august september october november
december"""
_MONTHS = {
    name: number
    for number, month in enumerate(_MONTH_NAMES.split(), 1)
    for name in (month, month[:3], month[:4])
}
_MOMENT = re.compile(r"(\d{4}-\d\d-\d\d)(?:[T ](\d?\d:\d\d)(:[\d.]+)? ?(Z|[+-]\d\d:?\d\d)?)?")
_TRUTHS = {
    "true": "true",
    "yes": "true",
    "1": "true",
    "false": "false",
    "no": "false",
    "0": "false",
}
_DATE, _DATE_TIME = XSD + "date", XSD + "dateTime"


def _integer(text: str) -> str | None:
    """Read `12.0` and `1.2e1` too, as programs write them, but not `12.000`: it may be 12000."""
    if text.isdigit() and text.isascii():
        return text.lstrip("0") or "0"
    if not _NUMBER.fullmatch(text) or _THOUSANDS.fullmatch(text):
        return None
    whole, _, fraction = format(Decimal(text), "f").partition(".")
    return None if fraction.strip("0") else whole


def _decimal(text: str) -> str | None:
    return format(Decimal(text), "f") if _NUMBER.fullmatch(text) else None


def _floating(text: str) -> str | None:
    is_number = _NUMBER.fullmatch(text) or _INFINITY.fullmatch(text) or text == "NaN"
    return format_double(float(text)) if is_number else None


def _date(text: str) -> str | None:
    """A frame has no type for dates, so midnight stands for one."""
    return _valid(_DATE, re.sub(r"[T ]0?0:00(:00(\.0+)?)?$", "", _with_hyphens(text)))


def _with_hyphens(text: str) -> str:
    """A date that starts with its year has the month next, whatever stands between them."""
    if text[4:5] == "-":
        return text
    return _YEAR_FIRST.sub(lambda date: f"{date[1]}-{date[3]:0>2}-{date[4]:0>2}", text)


def _date_time(text: str) -> str | None:
    if moment := _MOMENT.fullmatch(_with_hyphens(text)):
        date, time, seconds, zone = moment.groups("")
        zone = f"{zone[:3]}:{zone[-2:]}" if zone[1:] else zone
        text = f"{date}T{time or '00:00':0>5}{seconds or ':00'}{zone}"
    return _valid(_DATE_TIME, text)


def _valid(datatype: str, text: str) -> str | None:
    return text if kind(Literal(text, datatype)) < UNKNOWN else None


def _as_written(*names: str) -> dict[str, Callable[[str], str | None]]:
    return {XSD + name: partial(_valid, XSD + name) for name in names}


# Each gives the lexical form for a text, or None. Where several could, the first is taken.
READERS: dict[str, Callable[[str], str | None]] = {
    INTEGER: _integer,
    XSD + "decimal": _decimal,
    DOUBLE: _floating,
    XSD + "float": _floating,
    BOOLEAN: lambda text: _TRUTHS.get(text.lower()),
    _DATE: _date,
    _DATE_TIME: _date_time,
    XSD + "time": lambda text: _valid(XSD + "time", text + ":00" * (len(text) == 5)),
    **_as_written("duration", "gYearMonth", "gYear", "gMonthDay", "gMonth", "gDay"),
    STRING: str,
    CHARACTER: partial(_valid, CHARACTER),
    **_as_written("anyURI", "hexBinary", "base64Binary"),
}
NUMBERS = tuple(READERS)[:4]
DATES = (_DATE, _DATE_TIME)

# With no range to go by, only spellings that lose nothing: `007` is no number.
_PLAIN = {
    INTEGER: re.compile(r"0|-?[1-9][0-9]*"),
    DOUBLE: re.compile(r"-?(?:0|[1-9][0-9]{0,14})(?:\.[0-9]+(?:[eE][+-]?[0-9]{1,2})?)?"),
    BOOLEAN: re.compile(r"(?i)true|false"),
    _DATE: re.compile(r"\d{4}-\d\d-\d\d"),
    _DATE_TIME: _MOMENT,
}


def evident(texts: Collection[str]) -> str:
    """Return the datatype that all the cells of a column plainly have.

    >>> evident(["1", "20"]) == INTEGER, evident(["1", "020"]) == STRING
    (True, True)
    """
    fitting = (name for name, form in _PLAIN.items() if all(map(form.fullmatch, texts)))
    return next(fitting, STRING)


def with_points(texts: list[str]) -> list[str]:
    """Write numbers with a decimal point and no groups, if the column shows what its marks are.

    >>> with_points(["1,5", "1,250"]), with_points(["1,234.5", "1,250"]), with_points(["1,250"])
    (['1.5', '1.250'], ['1234.5', '1250'], ['1,250'])
    """
    if not _MARKED.search("\n".join(texts)):
        return texts
    numbers = [text for text in texts if any(form.fullmatch(text) for form in _GROUPED.values())]
    marks = [mark for mark, form in _GROUPED.items() if all(map(form.fullmatch, numbers))]
    if len(marks) == 2 and not any("," in text or "." in text for text in numbers):
        marks = ["."]
    if len(marks) != 1:
        return texts
    (mark,) = marks
    plain = str.maketrans({**dict.fromkeys(f".,{_SPACES}"), mark: "."})
    return [text.translate(plain) if _GROUPED[mark].fullmatch(text) else text for text in texts]


def with_years_first(texts: list[str]) -> list[str]:
    """Write dates as ISO 8601 does, if they name their month or the column shows which it is.

    >>> with_years_first(["01/02/2024", "13/02/2024", "1 Mar 2024"])
    ['2024-02-01', '2024-02-13', '2024-03-01']
    >>> with_years_first(["01/02/2024"])
    ['01/02/2024']
    """
    others = {text for text in texts if text[4:5] != "-" or not text[:4].isdigit()}
    dates = list(filter(None, map(_YEAR_LAST.match, others)))
    # The group that holds the day. Nobody puts the month first with points between.
    days = [day for day in (1, 3) if any(int(date[day]) > 12 for date in dates)]
    days = days or [1] * all(date[2] == "." for date in dates)
    found = [(d, d[4], d[4 - days[0]], d[days[0]]) for d in dates] if len(days) == 1 else []
    for date in filter(None, map(_MONTH_NAMED.match, others)):
        if month := _MONTHS.get((date[2] or date[3]).lower()):
            found.append((date, date[5], str(month), date[1] or date[4]))
    spelt = {
        date.string: f"{year}-{month:0>2}-{day:0>2}{date.string[date.end() :]}"
        for date, year, month, day in found
    }
    return [spelt.get(text, text) for text in texts] if spelt else texts


def advice(datatype: str) -> str | None:
    """Say how to write what a cell failed to be."""
    if datatype in NUMBERS:
        return "write numbers as in -1234.5, with no unit and nothing between thousands"
    return {
        BOOLEAN: "write true or false",
        _DATE: "write dates as in 2024-01-31",
        _DATE_TIME: "write times as in 2024-01-31 13:45:00",
    }.get(datatype)
