"""Readers of dates, times and durations, after XSD 1.1.

Values with a zone have one canonical form if they start at the same instant.
"""

import re
from datetime import datetime, timedelta
from functools import cache

from hoot.values import datatypes as dt
from hoot.values.numerals import LONGEST, Reading, format_integer, parse_integer

_YEAR = r"(?P<year>-?(?:[1-9][0-9]{3,}+|0[0-9]{3}))"
_MONTH = r"(?P<month>0[1-9]|1[0-2])"
_DAY = r"(?P<day>0[1-9]|[12][0-9]|3[01])"
_TIME = r"(?P<time>(?:[01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](?:\.[0-9]++)?|24:00:00(?:\.0++)?)"
_ZONE = r"(?P<zone>Z|[+-](?:(?:0[0-9]|1[0-3]):[0-5][0-9]|14:00))?"
_DURATION = (
    r"(-?)P(?=.)(?:([0-9]++)Y)?(?:([0-9]++)M)?(?:([0-9]++)D)?"
    r"(?:T(?=.)(?:([0-9]++)H)?(?:([0-9]++)M)?(?:([0-9]++)(?:\.([0-9]++))?S)?)?"
)

_LAYOUTS = {
    dt.LOCAL_DATE_TIME: "{year}-{month}-{day}T{time}",
    dt.DATE: "{year}-{month}-{day}",
    dt.TIME: "{time}",
    dt.G_YEAR_MONTH: "{year}-{month}",
    dt.G_YEAR: "{year}",
    dt.G_MONTH_DAY: "--{month}-{day}",
    dt.G_MONTH: "--{month}",
    dt.G_DAY: "---{day}",
}
_PATTERNS = {
    kind: layout.format(year=_YEAR, month=_MONTH, day=_DAY, time=_TIME) + _ZONE
    for kind, layout in _LAYOUTS.items()
}

# Most dates are plain: a year of four digits, a day that every year has, and a time before 24:00.
_PLAIN_DATE = (
    r"[0-9]{4}-(?:(?:0[1-9]|1[0-2])-(?:0[1-9]|1[0-9]|2[0-8])"
    r"|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31)"
)
_PLAIN = {
    dt.DATE: re.compile(_PLAIN_DATE + "Z?"),
    dt.LOCAL_DATE_TIME: re.compile(
        _PLAIN_DATE + r"T(?:[01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](\.[0-9]{1,12})?" + _ZONE
    ),
}

# In minutes: a day, and the furthest that a zone can be from UTC.
_WHOLE_DAY = 24 * 60
_FURTHEST = 14 * 60

_Date = tuple[int, int, int]


def read_moment(kind: int, form: str) -> Reading:
    """Read a form laid out as for `kind`."""
    match = _PLAIN[kind].fullmatch(form) if kind in _PLAIN else None
    if not match:
        return read_any_moment(kind, form)
    if kind == dt.DATE:
        return kind, form
    fraction, zone = match.groups()
    text = form[:19] + fraction.rstrip("0").rstrip(".") if fraction else form[:19]
    if not zone:
        return kind, text
    if zone != "Z":
        if not "0001" < form[:4] < "9999":
            return read_any_moment(kind, form)
        text = (datetime.fromisoformat(form[:19]) - _offset(zone)).isoformat() + text[19:]
    return dt.ZONED_DATE_TIME, text + "Z"


@cache
def _offset(zone: str) -> timedelta:
    return timedelta(minutes=read_zone(zone))


def read_any_moment(kind: int, form: str) -> Reading:
    match = re.fullmatch(_PATTERNS[kind], form)
    if not match:
        return None
    if len(form) > LONGEST:
        return dt.UNKNOWN, form
    parts = match.groupdict()
    # XSD places what has no year or month in December 1972, a long month of a leap year.
    year, month = parse_integer(parts.get("year", "1972")), int(parts.get("month", 12))
    date = (year, month, int(parts.get("day", 1)))
    if date[2] > _days_in(year, month):
        return None
    time = parts.get("time", "00:00:00")
    minutes = int(time[:2]) * 60 + int(time[3:5])
    seconds = time[6:8] + time[8:].rstrip("0").rstrip(".")
    zone = read_zone(parts["zone"]) if parts["zone"] else None

    if kind == dt.LOCAL_DATE_TIME:
        days, minutes = divmod(minutes - (zone or 0), _WHOLE_DAY)
        date, zone = _shift(date, days), None if zone is None else 0
    elif kind == dt.TIME:
        minutes %= _WHOLE_DAY
        if zone:
            # Times do not wrap around: one that is on another day in UTC takes the furthest zone.
            minutes -= zone
            zone = -_FURTHEST * (minutes // _WHOLE_DAY)
            minutes += zone
    elif zone and "day" in parts and not -_WHOLE_DAY // 2 < zone <= _WHOLE_DAY // 2:
        days = 1 if zone < 0 else -1
        moved = _shift(date, days)
        if ("year" in parts or moved[0] == year) and ("month" in parts or moved[1] == month):
            date, zone = moved, zone + days * _WHOLE_DAY

    text = _LAYOUTS[kind].format(
        year=format_year(date[0]),
        month=f"{date[1]:02}",
        day=f"{date[2]:02}",
        time=f"{minutes // 60:02}:{minutes % 60:02}:{seconds}",
    )
    if zone is None:
        return kind, text
    return dt.ZONED_DATE_TIME if kind == dt.LOCAL_DATE_TIME else kind, text + format_zone(zone)


def format_year(year: int) -> str:
    return "-" * (year < 0) + format_integer(abs(year)).zfill(4)


def read_zone(text: str) -> int:
    return 0 if text == "Z" else int(text[:3]) * 60 + int(text[0] + text[4:])


def format_zone(zone: int) -> str:
    hours, minutes = divmod(abs(zone), 60)
    return f"{'-' if zone < 0 else '+'}{hours:02}:{minutes:02}" if zone else "Z"


def _days_in(year: int, month: int) -> int:
    if month == 2:
        return 29 if year % 4 == 0 and (year % 100 != 0 or year % 400 == 0) else 28
    return 30 if month in (4, 6, 9, 11) else 31


def _shift(date: _Date, days: int) -> _Date:
    """Move by at most one day. The standard library's years stop at 1 and 9999."""
    year, month, day = date
    if 1 <= day + days <= _days_in(year, month):
        return year, month, day + days
    year, before = divmod(year * 12 + month - 1 + days, 12)
    return year, before + 1, 1 if days > 0 else _days_in(year, before + 1)


def read_duration(form: str) -> Reading:
    if not re.fullmatch(_DURATION, form):
        return None
    if len(form) > LONGEST:
        return dt.UNKNOWN, form
    sign, months, seconds, fraction = duration_parts(form)
    years, months = divmod(months, 12)
    minutes, seconds = divmod(seconds, 60)
    hours, minutes = divmod(minutes, 60)
    days, hours = divmod(hours, 24)
    fraction = fraction.rstrip("0")
    clock = _count(hours, "H") + _count(minutes, "M")
    clock += f"{seconds}.{fraction}S" if fraction else _count(seconds, "S")
    year_month = _count(years, "Y") + _count(months, "M")
    day_time = _count(days, "D") + (clock and "T" + clock)
    if not year_month:
        return (
            (dt.DAY_TIME_DURATION, f"{sign}P{day_time}") if day_time else (dt.ZERO_DURATION, "PT0S")
        )
    return dt.DURATION if day_time else dt.YEAR_MONTH_DURATION, f"{sign}P{year_month}{day_time}"


def duration_parts(form: str) -> tuple[str, int, int, str]:
    """Return a legal duration's sign, months, whole seconds, and the digits after their point."""
    match = re.fullmatch(_DURATION, form)
    assert match
    sign, *counts, fraction = match.groups("0")
    years, months, days, hours, minutes, seconds = map(parse_integer, counts)
    return sign, years * 12 + months, ((days * 24 + hours) * 60 + minutes) * 60 + seconds, fraction


def read_year_month_duration(form: str) -> Reading:
    return None if "D" in form or "T" in form else read_duration(form)


def read_day_time_duration(form: str) -> Reading:
    date = form.partition("T")[0]
    return None if "Y" in date or "M" in date else read_duration(form)


def _count(number: int, unit: str) -> str:
    return format_integer(number) + unit if number else ""
