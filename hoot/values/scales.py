"""The ordered kinds of value, each laid out along one or two *scales* of exact numbers.

A value's place on its scale is its *measure*: a number itself, a moment's seconds, a float's rank
among the floats. A *cut* `(measure, side)` lies just before a measure (0) or just after it (1).
"""

import math
import re
import struct
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import Any

from attrs import frozen

from hoot.base.literal import BOOLEAN, CHARACTER, DOUBLE, Literal
from hoot.base.names import OWL, XSD
from hoot.values import datatypes as dt
from hoot.values import numerals, temporal
from hoot.values.comparison import WIDEST_ZONE, day_at, instant
from hoot.values.literals import canonical
from hoot.values.strings import SPACE

Measure = Any  # an int or a Fraction, or an infinite float at the end of a scale
Cut = tuple[Measure, int]

FIRST: Cut = (-math.inf, 0)
LAST: Cut = (math.inf, 0)

_DAY = 86_400
_ZONES = 2 * WIDEST_ZONE // 60 + 1
# Only the order of years and months matters, so each is as long as keeps their zones apart.
_PERIOD = 2 * _DAY
_EPOCH = int(instant("2000-01-01")[0])
_PERIOD_FORM = re.compile(r"(-?[0-9]+)(?:-([0-9]{2}))??(Z|[+-][0-9]{2}:[0-9]{2})?")
_FORMATS = {dt.DOUBLE: ("<d", "<q"), dt.FLOAT: ("<f", "<i")}


@frozen(eq=False)
class Scale:
    """Values from `start` to `stop`, with others between any two. `has` tells their measures."""

    write: Callable[[Measure], Literal]
    start: Cut = FIRST
    stop: Cut = LAST
    has: Callable[[Measure], bool] = lambda measure: True

    def snapped(self, cut: Cut) -> Cut:
        """Return the one cut that stands for all that part the values in the same way."""
        if not self.start < cut < self.stop:
            return self.start if cut <= self.start else self.stop
        return self._snapped(cut)

    def _snapped(self, cut: Cut) -> Cut:
        return cut if self.has(cut[0]) else (cut[0], 0)

    def count(self, low: Cut, high: Cut) -> float:
        return 1 if low[0] == high[0] else math.inf

    def nth(self, low: Cut, n: int) -> Measure:
        """Return the measure that is `n` values after a cut, where they can be counted."""
        return low[0]

    def literal(self, measure: Measure) -> Literal:
        return canonical(self.write(measure))


@frozen(eq=False)
class Steps(Scale):
    """Values `step` apart. If `zoned`, there is also one for each minute that a zone can add."""

    step: int = 1
    zoned: bool = False

    def _snapped(self, cut: Cut) -> Cut:
        rank = self._rank(cut[0])
        return self._measure(rank + (cut[1] and self._measure(rank) == cut[0])), 0

    def count(self, low: Cut, high: Cut) -> float:
        if low == FIRST or high == LAST:
            return math.inf
        return self._rank(high[0]) - self._rank(low[0])

    def nth(self, low: Cut, n: int) -> Measure:
        return self._measure(self._rank(low[0]) + n)

    def _rank(self, measure: Measure) -> int:
        """Number the first value that is not before a measure."""
        if not self.zoned:
            return int(-(-measure // self.step))
        steps, seconds = divmod(measure + WIDEST_ZONE, self.step)
        width = min(_ZONES, self.step // 60)
        return int(steps * width + min(-(-seconds // 60), width))

    def _measure(self, rank: int) -> int:
        if not self.zoned:
            return rank * self.step
        steps, minutes = divmod(rank, min(_ZONES, self.step // 60))
        return steps * self.step + minutes * 60 - WIDEST_ZONE


def place(kind: int, form: str) -> tuple[int, Measure]:
    """Return which of its kind's scales a legal form's value lies on, and its measure."""
    if kind == dt.CHARACTER:
        return 0, ord(form)
    form = form.strip(SPACE)
    if kind <= dt.IRRATIONAL:
        return 0, number(form)
    if kind in _FORMATS:
        value = float(form) if kind == dt.DOUBLE else numerals.parse_float(form)
        return (1, 0) if math.isnan(value) else (0, _float_rank(kind, value))
    if kind == dt.BOOLEAN:
        return 0, int(form in ("true", "1"))
    if kind >= dt.ZERO_DURATION:
        sign, months, seconds, fraction = temporal.duration_parts(form)
        length = (months or seconds + number("0." + fraction)) * (-1 if sign else 1)
        return int(length > 0), length
    if kind in (dt.G_YEAR, dt.G_YEAR_MONTH):
        parts = _PERIOD_FORM.fullmatch(form)
        assert parts
        year, zone = numerals.parse_integer(parts[1]), temporal.read_zone(parts[3] or "Z")
        periods = year * 12 + int(parts[2]) - 1 if parts[2] else year
        return int(bool(parts[3])), periods * _PERIOD - zone * 60
    is_time = kind == dt.TIME
    moment, zoned = instant("2000-01-01T" + re.sub("^24", "00", form) if is_time else form)
    above, below = moment.as_integer_ratio()
    measure = (above if below == 1 else Fraction(above, below)) - _EPOCH * is_time
    return int(zoned and kind != dt.ZONED_DATE_TIME), measure


def number(form: str) -> Measure:
    """Read an integer, a decimal or a fraction of any length."""
    above, _, below = form.partition("/")
    if below:
        return Fraction(numerals.parse_integer(above), numerals.parse_integer(below))
    whole, _, fraction = form.partition(".")
    if not fraction:
        return numerals.parse_integer(whole)
    return Fraction(numerals.parse_integer(whole + fraction), 10 ** len(fraction))


def _float_rank(kind: int, value: float) -> int:
    """Number the floats in order, with 0 for 0.0 and -1 for -0.0."""
    as_float, as_integer = _FORMATS[kind]
    rank: int = struct.unpack(as_integer, struct.pack(as_float, abs(value)))[0]
    return rank if math.copysign(1, value) > 0 else ~rank


def _float(kind: int, datatype: str, rank: int) -> Literal:
    as_float, as_integer = _FORMATS[kind]
    (value,) = struct.unpack(as_float, struct.pack(as_integer, max(rank, ~rank)))
    return Literal(numerals.format_double(value if rank >= 0 else -value), datatype)


def _floats(kind: int, datatype: str) -> tuple[Scale, ...]:
    top = _float_rank(kind, math.inf)
    return (
        Steps(partial(_float, kind, datatype), (~top, 0), (top + 1, 0)),
        Steps(lambda _: Literal("NaN", datatype), (0, 0), (1, 0)),
    )


def _is_decimal(measure: Measure) -> bool:
    below: int = measure.denominator
    return not pow(10, below.bit_length(), below)


def _number(measure: Measure) -> Literal:
    above, below = measure.numerator, measure.denominator
    if not _is_decimal(measure):
        return Literal("/".join(map(numerals.format_integer, (above, below))), OWL + "rational")
    places = below.bit_length()
    digits = numerals.format_integer(abs(above) * 10**places // below).zfill(places)
    return Literal(f"{'-' * (above < 0)}{digits[:-places]}.{digits[-places:]}", XSD + "decimal")


def _day(days: int) -> str:
    year, month, day = day_at(days)
    return f"{temporal.format_year(year)}-{month:02}-{day:02}"


def _clock(seconds: Measure) -> str:
    minutes, rest = divmod(seconds, 60)
    return f"{minutes // 60:02}:{minutes % 60:02}:{_number(100 + rest).lexical[1:]}"


def _date_time(zone: str, seconds: Measure) -> Literal:
    return Literal(f"{_day(seconds // _DAY)}T{_clock(seconds % _DAY)}{zone}", XSD + "dateTime")


def _time(zoned: bool, seconds: Measure) -> Literal:
    shift = -WIDEST_ZONE * (seconds // _DAY)
    return Literal(
        _clock(seconds + shift) + temporal.format_zone(shift // 60) * zoned, XSD + "time"
    )


def _periods(name: str, step: int, write: Callable[[int], str]) -> tuple[Scale, ...]:
    def literal(zoned: bool, seconds: int) -> Literal:
        steps = (seconds + step // 2) // step
        zone = temporal.format_zone((steps * step - seconds) // 60)
        return Literal(write(steps) + zone * zoned, XSD + name)

    return tuple(Steps(partial(literal, zoned), step=step, zoned=zoned) for zoned in (False, True))


def _duration(layout: str, length: Measure) -> Literal:
    amount = canonical(_number(abs(length))).lexical
    return Literal("-" * (length < 0) + layout.format(amount), XSD + "duration")


_seconds, _months = partial(_duration, "PT{}S"), partial(_duration, "P{}M")

# Of the two scales of a date or a time, the second has the values with a zone.
SCALES: Mapping[int, tuple[Scale, ...]] = {
    **{
        kind: (Steps(_number, start, stop),)
        for kind, (start, stop) in enumerate(pairwise([FIRST, *((c, 0) for c in dt.CUTS), LAST]))
    },
    dt.DECIMAL: (Scale(_number, has=lambda m: m.denominator > 1 and _is_decimal(m)),),
    dt.RATIONAL: (Scale(_number, has=lambda m: not _is_decimal(m)),),
    dt.IRRATIONAL: (Scale(_number, has=lambda m: False),),
    dt.DOUBLE: _floats(dt.DOUBLE, DOUBLE),
    dt.FLOAT: _floats(dt.FLOAT, XSD + "float"),
    dt.BOOLEAN: (Steps(lambda m: Literal(str(m), BOOLEAN), (0, 0), (2, 0)),),
    dt.CHARACTER: (Steps(lambda m: Literal(chr(m), CHARACTER), (0, 0), (0x110000, 0)),),
    dt.ZONED_DATE_TIME: (Scale(partial(_date_time, "Z")),),
    dt.LOCAL_DATE_TIME: (Scale(partial(_date_time, "")),),
    dt.DATE: _periods("date", _DAY, _day),
    dt.TIME: (
        Scale(partial(_time, False), (0, 0), (_DAY, 0)),
        Scale(partial(_time, True), (-WIDEST_ZONE, 0), (_DAY + WIDEST_ZONE, 0)),
    ),
    dt.G_YEAR_MONTH: _periods(
        "gYearMonth", _PERIOD, lambda n: f"{temporal.format_year(n // 12)}-{n % 12 + 1:02}"
    ),
    dt.G_YEAR: _periods("gYear", _PERIOD, temporal.format_year),
    dt.ZERO_DURATION: (Scale(_seconds, (0, 0), (0, 1)),),
    dt.YEAR_MONTH_DURATION: (Steps(_months, stop=(0, 0)), Steps(_months, start=(1, 0))),
    dt.DAY_TIME_DURATION: (Scale(_seconds, stop=(0, 0)), Scale(_seconds, start=(0, 1))),
}


def has_zone(kind: int, scale: int) -> bool | None:
    """Say whether the values on a kind's scale have a time zone, or None if they are no moments."""
    if dt.ZONED_DATE_TIME <= kind <= dt.G_YEAR:
        return kind == dt.ZONED_DATE_TIME or scale == 1
    return None
