"""XPath's functions, casts and operators on dates, times and durations, on single operands."""

import math
from decimal import Decimal
from typing import NamedTuple

from hoot.base.literal import Literal
from hoot.base.names import XSD
from hoot.match.scalars.numbers import number
from hoot.values.comparison import (
    DAY,
    WIDEST_ZONE,
    Family,
    Operand,
    day_at,
    first_day,
    moment,
    operand_of,
)
from hoot.values.temporal import format_year, format_zone, read_duration, read_zone

LAYOUTS = {
    "dateTime": "{year}-{month:02}-{day:02}T{hours:02}:{minutes:02}:{seconds}",
    "date": "{year}-{month:02}-{day:02}",
    "time": "{hours:02}:{minutes:02}:{seconds}",
    "gYearMonth": "{year}-{month:02}",
    "gYear": "{year}",
    "gMonthDay": "--{month:02}-{day:02}",
    "gMonth": "--{month:02}",
    "gDay": "---{day:02}",
}
DURATIONS = ("duration", "yearMonthDuration", "dayTimeDuration")
FIELDS = ("year", "month", "day", "hours", "minutes", "seconds")

# What a duration can be added to.
_MOVABLE = {Family.DATE_TIME: "dateTime", Family.DATE: "date", Family.TIME: "time"}


class _Clock(NamedTuple):
    """What the clocks of a `zone` show, in seconds. The zone is in minutes ahead of UTC."""

    seconds: Decimal
    zone: int | None

    @classmethod
    def of(cls, cell: Operand) -> "_Clock":
        written = _written(cell)[6]
        zone = read_zone(written) if written else None
        return cls(cell.value + 60 * (zone or 0), zone)

    def fields(self) -> tuple[int, int, int, int, int, Decimal]:
        whole = math.floor(self.seconds)
        days, minutes = divmod(whole // 60, DAY // 60)
        return *day_at(days), *divmod(minutes, 60), self.seconds - whole + whole % 60

    def key(self, datatype: str) -> str:
        year, *middle, seconds = self.fields()
        values = format_year(year), *middle, "0" * (seconds < 10) + _digits(seconds)
        form = LAYOUTS[datatype].format_map(dict(zip(FIELDS, values, strict=True)))
        zone = "" if self.zone is None else format_zone(self.zone)
        return Literal(form + zone, XSD + datatype).key


def _written(cell: Operand) -> tuple[str | None, ...]:
    """Return the `FIELDS` and the zone as they are written, or None where there is none."""
    if (parts := moment(cell.literal)) is None:
        raise TypeError("not a date or a time")
    return parts.groups()


def _digits(value: Decimal) -> str:
    return Literal.from_key(number(value, Family.DECIMAL)).lexical


def _duration(months: int, seconds: Decimal, datatype: str) -> str:
    if months * seconds < 0:
        raise ValueError("no duration goes both ways")
    sign = "-" * (months + seconds < 0)
    reading = read_duration(f"{sign}P{abs(months)}MT{_digits(abs(seconds))}S")
    assert reading
    is_zero = datatype == "yearMonthDuration" and not months
    return Literal("P0M" if is_zero else reading[1], XSD + datatype).key


def _datatype(*durations: Operand) -> str:
    """Return the datatype that some durations share."""
    names = {cell.literal.datatype.removeprefix(XSD) for cell in durations}
    return names.pop() if len(names) == 1 else "duration"


def field(position: int, cell: Operand) -> str:
    if _written(cell)[position] is None:
        raise TypeError(f"it has no {FIELDS[position]}")
    family = Family.DECIMAL if FIELDS[position] == "seconds" else Family.INTEGER
    return number(_Clock.of(cell).fields()[position], family)


def timezone(cell: Operand) -> str:
    if (zone := _Clock.of(cell).zone) is None:
        raise ValueError("no time zone")
    return _duration(0, Decimal(60 * zone), "dayTimeDuration")


def tz(cell: Operand) -> str:
    return Literal(_written(cell)[6] or "").key


def adjust(cell: Operand, offset: Operand) -> str:
    """Move to another time zone. A moment that has none is taken to be in that one."""
    if offset.family is not Family.DURATION:
        raise TypeError("not a duration")
    _, months, seconds = offset.value
    if months or seconds % 60 or abs(seconds) > WIDEST_ZONE:
        raise ValueError("not a time zone")
    clock = _Clock.of(cell)
    shown = clock.seconds if clock.zone is None else cell.value + seconds
    name = _MOVABLE.get(cell.family) or cell.literal.datatype.removeprefix(XSD)
    return _Clock(shown, int(seconds) // 60).key(name)


def cast(datatype: str, cell: Operand) -> str:
    """Read a string, or keep those fields of a moment or a duration that a datatype has."""
    if cell.family is Family.STRING:
        cell = operand_of(Literal(cell.value.strip(" \t\n\r"), XSD + datatype))
    if datatype in DURATIONS and cell.family is Family.DURATION:
        months = 0 if datatype == "dayTimeDuration" else cell.value.months
        seconds = Decimal(0) if datatype == "yearMonthDuration" else cell.value.seconds
        return _duration(months, seconds, datatype)
    fields = zip(FIELDS, _written(cell), strict=False)
    lacks = any(written is None and name in LAYOUTS.get(datatype, "") for name, written in fields)
    if datatype in DURATIONS or (lacks and (cell.family, datatype) != (Family.DATE, "dateTime")):
        raise TypeError("no such cast")
    return _Clock.of(cell).key(datatype)


def negated(cell: Operand) -> str:
    if cell.family is not Family.DURATION:
        raise TypeError("not a duration")
    return _duration(-cell.value.months, -cell.value.seconds, _datatype(cell))


def added(sign: int, a: Operand, b: Operand) -> str:
    """Return `a + b` if the sign is 1, and `a - b` if it is -1."""
    if sign < 0 and a.family is b.family and a.family in _MOVABLE and a.zoned == b.zoned:
        return _duration(0, a.value - b.value, "dayTimeDuration")
    if b.family is not Family.DURATION:
        raise TypeError("not a duration")
    months, seconds = sign * b.value.months, sign * b.value.seconds
    if a.family is Family.DURATION:
        return _duration(a.value.months + months, a.value.seconds + seconds, _datatype(a, b))
    if a.family not in _MOVABLE or (a.family, _datatype(b)) == (Family.TIME, "yearMonthDuration"):
        raise TypeError("this duration cannot be added to that")
    clock = _Clock.of(a)
    year, month, day, *_ = clock.fields()
    # A day that the new month lacks becomes its last.
    arrival = min(first_day(year, month + months) + day, first_day(year, month + months + 1))
    days = arrival - first_day(year, month) - day
    return _Clock(clock.seconds + days * DAY + seconds, clock.zone).key(_MOVABLE[a.family])
