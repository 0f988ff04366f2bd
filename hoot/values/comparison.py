"""The one comparison of values: a literal's family, and a Python value that orders it exactly.

Values compare within a family, and numbers across theirs too, as in SPARQL and XPath.
"""

import math
import operator
import re
from datetime import date
from decimal import MAX_PREC, Context, Decimal
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from hoot.base.literal import DOUBLE, Literal
from hoot.base.names import XSD, is_literal
from hoot.values.datatypes import ILL_TYPED, UNKNOWN
from hoot.values.literals import kind, to_python
from hoot.values.numerals import parse_integer
from hoot.values.temporal import duration_parts

# The fields of any legal date, time or part of a date. A colon after two digits makes them a zone.
_MOMENT = re.compile(
    r"(?:(-?\d{4,18})|-)?(?:-(\d\d)(?!:)|-(?=-))?(?:-(\d\d)(?!:))?"
    r"(?:T?(\d\d):(\d\d):([\d.]+))?(Z|([+-])(\d\d):(\d\d))?"
)
_DAYS_IN_400_YEARS = 146_097
DAY = 86_400
# XSD holds a duration shorter than another if it ends sooner from each of these months.
_STARTS = (1696, 9), (1697, 2), (1903, 3), (1903, 7)
_EXACT = Context(prec=MAX_PREC)


class Family(IntEnum):
    """In the order of sorting, except that numbers sort together. Numbers promote upwards."""

    UNBOUND = 0
    BLANK = 1
    IRI = 2
    INTEGER = 3
    DECIMAL = 4
    FLOAT = 5
    DOUBLE = 6
    BOOLEAN = 7
    DATE_TIME = 8
    DATE = 9
    TIME = 10
    YEAR_MONTH = 11
    YEAR = 12
    MONTH_DAY = 13
    MONTH = 14
    DAY = 15
    DURATION = 16
    STRING = 17
    TAGGED = 18
    OTHER = 19
    SET = 20


class Duration(NamedTuple):
    """Two durations have an order only if their `ends`, from four certain days, agree on it."""

    ends: tuple[Decimal, ...]
    months: int
    seconds: Decimal


class Operand(NamedTuple):
    """A term to compare. `value` is a number, a truth value, a text, or a moment in seconds.

    A moment is counted in UTC if it is `zoned`. Against one that is not, its order is known only
    beyond `WIDEST_ZONE`. The value of a duration is a `Duration`.
    """

    family: Family
    value: Any = ""
    key: str = ""
    zoned: bool = False

    @property
    def is_number(self) -> bool:
        return Family.INTEGER <= self.family <= Family.DOUBLE

    @property
    def is_moment(self) -> bool:
        return Family.DATE_TIME <= self.family <= Family.DAY

    @property
    def literal(self) -> Literal:
        if not is_literal(self.key):
            raise TypeError("not a literal")
        return Literal.from_key(self.key)

    def order(self) -> tuple[int, Any]:
        if not self.is_number:
            return self.family, self.value
        return Family.INTEGER, (1, 0) if self.value != self.value else (0, self.value)


_FAMILIES = {
    str: Family.STRING,
    bool: Family.BOOLEAN,
    int: Family.INTEGER,
    Decimal: Family.DECIMAL,
    float: Family.DOUBLE,
}
MOMENTS = {
    XSD + "dateTime": Family.DATE_TIME,
    XSD + "dateTimeStamp": Family.DATE_TIME,
    XSD + "date": Family.DATE,
    XSD + "time": Family.TIME,
    XSD + "gYearMonth": Family.YEAR_MONTH,
    XSD + "gYear": Family.YEAR,
    XSD + "gMonthDay": Family.MONTH_DAY,
    XSD + "gMonth": Family.MONTH,
    XSD + "gDay": Family.DAY,
}
_DURATIONS = {XSD + "duration", XSD + "yearMonthDuration", XSD + "dayTimeDuration"}


def operand_of(literal: Literal, key: str = "") -> Operand:
    """Read a literal, whose `key` may be at hand. One with no known order is `OTHER`.

    >>> operand_of(Literal("+018", XSD + "byte"))[:2]
    (<Family.INTEGER: 3>, 18)
    """
    key = key or literal.key
    if literal.language:
        return Operand(Family.TAGGED, literal.lexical, key)
    value = to_python(literal)
    if isinstance(value, float) and literal.datatype != DOUBLE:
        return Operand(Family.FLOAT, single(value), key)
    if type(value) in _FAMILIES:
        return Operand(_FAMILIES[type(value)], value, key)
    if literal.datatype in _DURATIONS and kind(literal) < UNKNOWN:
        return Operand(Family.DURATION, _duration(literal.lexical.strip()), key)
    parts = moment(literal)
    if parts is None:
        return Operand(Family.OTHER, key, key)
    return Operand(MOMENTS[literal.datatype], _seconds(parts), key, bool(parts[7]))


def moment(literal: Literal) -> re.Match[str] | None:
    """Return the year, month, day, hour, minute, second and zone, as far as a literal has them."""
    if literal.datatype not in MOMENTS or kind(literal) == ILL_TYPED:
        return None
    return _MOMENT.fullmatch(literal.lexical.strip())


def instant(form: str) -> tuple[Decimal, bool]:
    """Return the seconds at which a legal date or dateTime starts, and whether it has a zone."""
    end = form.index("-", 1)
    cycles, year = divmod(parse_integer(form[:end]), 400)
    parts = _MOMENT.fullmatch(f"{year:04}{form[end:]}")
    assert parts
    return _EXACT.add(_seconds(parts), cycles * _DAYS_IN_400_YEARS * DAY), bool(parts[7])


def day_at(days: int) -> tuple[int, int, int]:
    """Return the year, month and day that start so many days after the `instant` 0."""
    cycles, rest = divmod(days - 1, _DAYS_IN_400_YEARS)
    found = date.fromordinal(rest + 1)
    return found.year + 400 * (cycles - 1), found.month, found.day


def first_day(year: int, month: int) -> int:
    """Count the days from the `instant` 0 to a month, which may be before 1 or after 12."""
    years, month = divmod(month - 1, 12)
    cycles, year = divmod(year + years, 400)
    return date(year + 400, month + 1, 1).toordinal() + cycles * _DAYS_IN_400_YEARS


def _duration(form: str) -> Duration:
    sign, months, whole, fraction = duration_parts(form)
    seconds = _EXACT.add(whole, Decimal(f"0.{fraction}"))
    if sign:
        months, seconds = -months, _EXACT.minus(seconds)
    ends = (_EXACT.add(first_day(year, month + months) * DAY, seconds) for year, month in _STARTS)
    return Duration(tuple(ends), months, seconds)


def _seconds(parts: re.Match[str]) -> Decimal:
    """What has no year is put in 1972, a leap year. A time alone has no 24 o'clock."""
    days = first_day(int(parts[1] or 1972), int(parts[2] or 1)) + int(parts[3] or 1) - 1
    hours = int(parts[4] or 0) if parts[3] else int(parts[4] or 0) % 24
    minutes = (days * 24 + hours) * 60 + int(parts[5] or 0)
    if parts[8]:
        minutes -= int(parts[8] + "1") * (int(parts[9]) * 60 + int(parts[10]))
    return _EXACT.add(minutes * 60, Decimal(parts[6] or 0))


def double(value: Any) -> float:
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def single(value: Any) -> float:
    with np.errstate(over="ignore"):
        return float(np.float32(double(value)))


def promoted(value: Any, family: Family) -> Any:
    return (
        double(value)
        if family is Family.DOUBLE
        else single(value)
        if family is Family.FLOAT
        else value
    )


COMPARISONS = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
# A moment with no time zone may lie so many seconds either side of the same one in UTC.
WIDEST_ZONE = 14 * 3600
