"""Readers of numbers. Each gives a form's kind and canonical form, or None if it is not legal.

Integers and decimals are handled as text, so that their length costs linear time.
"""

import math
import re
from bisect import bisect_right

import numpy as np

from hoot.values.datatypes import CUTS, DECIMAL, DOUBLE, FLOAT, RATIONAL, UNKNOWN

Reading = tuple[int, str] | None

# A rational, date or duration needs arithmetic. One longer than this is of the kind UNKNOWN.
LONGEST = 10_000

# Python's limit on digits in `int` and `str` cannot be set below this.
_SAFE_DIGITS = 640

_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*+)(?:\.([0-9]*+))?")
_RATIONAL = re.compile(r"([+-]?[0-9]++)/0*+([0-9]++)")
_FLOATING = re.compile(r"[+-]?(?:(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]++)?|INF)|NaN")


def parse_integer(text: str) -> int:
    """Read an integer of any length, in less than quadratic time."""
    if len(text) <= _SAFE_DIGITS:
        return int(text)
    digits = text.lstrip("+-")
    parts = [
        int(digits[max(0, i - _SAFE_DIGITS) : i]) for i in range(len(digits), 0, -_SAFE_DIGITS)
    ]
    base = 10**_SAFE_DIGITS
    while len(parts) > 2:
        parts.append(0)
        parts = [low + high * base for low, high in zip(parts[::2], parts[1::2], strict=False)]
        base *= base
    value: int = parts[0] + sum(parts[1:]) * base
    return -value if text[0] == "-" else value


def format_integer(value: int) -> str:
    """Write an integer of any length, in less than quadratic time."""
    if value.bit_length() <= 3 * _SAFE_DIGITS:
        return str(value)
    from decimal import MAX_EMAX, MAX_PREC, Context, Decimal

    exact = Context(prec=MAX_PREC, Emax=MAX_EMAX)
    data = abs(value).to_bytes(value.bit_length() // 8 + 1, "little")
    parts = [Decimal(int.from_bytes(data[i : i + 128], "little")) for i in range(0, len(data), 128)]
    base = Decimal(256**128)
    while len(parts) > 1:
        parts.append(Decimal(0))
        pairs = zip(parts[::2], parts[1::2], strict=False)
        parts = [exact.fma(high, base, low) for low, high in pairs]
        base = exact.multiply(base, base)
    return "-" * (value < 0) + format(parts[0], "f")


def read_integer(form: str) -> Reading:
    if len(form) < 30 and form.isascii() and form.isdigit() and form[0] != "0":
        return bisect_right(CUTS, int(form)), form
    return None if "." in form else read_decimal(form)


def read_decimal(form: str) -> Reading:
    match = _DECIMAL.fullmatch(form)
    if not match:
        return None
    sign, whole, fraction = match.groups("")
    sign, whole, fraction = sign.strip("+"), whole.lstrip("0"), fraction.rstrip("0")
    if fraction:
        return DECIMAL, f"{sign}{whole or 0}.{fraction}"
    text = sign + whole if whole else "0"
    # The first 30 characters are enough to put a longer integer beyond every cut.
    return bisect_right(CUTS, int(text[:30])), text


def read_rational(form: str) -> Reading:
    match = _RATIONAL.fullmatch(form)
    if not match:
        return None
    if len(form) > LONGEST:
        return UNKNOWN, form
    above, below = parse_integer(match[1]), parse_integer(match[2])
    common = math.gcd(above, below)
    above, below = above // common, below // common
    places = below.bit_length()
    scale, remainder = divmod(10**places, below)
    if remainder:
        return RATIONAL, f"{format_integer(above)}/{format_integer(below)}"
    digits = format_integer(abs(above) * scale).zfill(places)
    return read_decimal(f"{'-' * (above < 0)}{digits[:-places]}.{digits[-places:]}")


def read_double(form: str) -> Reading:
    return (DOUBLE, format_double(float(form))) if _FLOATING.fullmatch(form) else None


def read_float(form: str) -> Reading:
    if not _FLOATING.fullmatch(form):
        return None
    shortest = np.format_float_scientific(np.float32(parse_float(form)))
    return FLOAT, format_double(float(shortest))


def format_double(value: float) -> str:
    return repr(value).replace("inf", "INF").replace("nan", "NaN")


def parse_float(form: str) -> float:
    """Return the nearest value of 32 bits."""
    double = float(form)
    if not double or not abs(double) < 2.0**128:
        return double * math.inf if double else double
    unit = math.ldexp(1.0, max(math.frexp(double)[1] - 24, -149))
    units = abs(double) / unit
    if units % 1 == 0.5:
        # Rounding to a double may have made a tie of what was none.
        from decimal import Decimal

        units += 0.25 * int(Decimal(form).copy_abs().compare(Decimal.from_float(abs(double))))
    single = round(units) * unit
    return math.copysign(single if single < 2.0**128 else math.inf, double)
