"""Java's arithmetic, floats, regular expressions and format strings. Integers do not wrap here."""

import math
import re
from collections.abc import Callable, Sequence
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

from hoot import HootError

if TYPE_CHECKING:
    import regex

_ASCII_CLASSES = {
    "w": "a-zA-Z0-9_",
    "d": "0-9",
    "s": r" \t\n\x0b\f\r",
    "p{Lower}": "a-z",
    "p{Upper}": "A-Z",
    "p{Alpha}": "a-zA-Z",
    "p{Digit}": "0-9",
    "p{Alnum}": "a-zA-Z0-9",
    "p{Punct}": r"!-/:-@\[-`{-~",
    "p{Space}": r" \t\n\x0b\f\r",
}
_ESCAPE = re.compile(r"\\Q(.*?)(?:\\E|\Z)|\\(k<\w+>|x\{\w+\}|[pP]\{\w+\}|.)", re.DOTALL)
_GROUP = re.compile(r"\\(.)|\$([0-9]+)|\$\{(\w+)\}|[\\$]", re.DOTALL)
_FIELD = re.compile(r"%(?:([0-9]{1,6})\$)?([-#+ 0,(<]*)([0-9]{0,6})(?:\.([0-9]{1,4}))?(.?)", re.S)


def float_text(x: float) -> str:
    """Write a float as `Double.toString` does.

    >>> [float_text(x) for x in (3.0, 0.001, 0.00025, 1e7, -0.0, math.inf)]
    ['3.0', '0.001', '2.5E-4', '1.0E7', '-0.0', 'Infinity']
    """
    if not math.isfinite(x):
        return "NaN" if x != x else "Infinity" if x > 0 else "-Infinity"
    if x == 0 or 1e-3 <= abs(x) < 1e7:
        return repr(x)
    exact = Decimal(repr(abs(x)))
    digits = "".join(map(str, exact.as_tuple().digits)).rstrip("0")
    return f"{'-' * (x < 0)}{digits[0]}.{digits[1:] or '0'}E{exact.adjusted()}"


@lru_cache(maxsize=256)
def pattern(text: str) -> "regex.Pattern[str]":
    """Compile a regular expression. As in Java, `\\w`, `\\d` and `\\s` are ASCII."""
    import regex

    try:
        return regex.compile(_ESCAPE.sub(_translated, text), regex.V1)
    except (regex.error, ValueError, OverflowError, RecursionError) as error:
        raise HootError(f"bad regular expression {text!r}: {error}") from None


def _translated(escape: re.Match[str]) -> str:
    quoted, name = escape.groups()
    if name is None:
        return re.escape(quoted)
    if members := _ASCII_CLASSES.get(name[0].lower() + name[1:]):
        return f"[{'^' * name[0].isupper()}{members}]"
    if name.startswith("k<"):
        return f"\\g{name[1:]}"
    if name.startswith("x{"):
        return f"\\U{int(name[2:-1], 16):08x}"
    return {"z": r"\Z", "Z": r"(?=\n?\Z)", "e": r"\x1b"}.get(name, escape[0])


def replace_first(text: str, expression: str, replacement: str) -> str:
    """Replace the first match; `$1` in the replacement is a group.

    >>> replace_first("banana", "(a)n", "<$1>")
    'b<a>ana'
    """
    if not (found := pattern(expression).search(text)):
        return text

    def filled(mark: re.Match[str]) -> str:
        escaped, digits, name = mark.groups()
        if escaped:
            return escaped
        if name in found.re.groupindex:
            return found[name] or ""
        # As many digits count as still name a group.
        for size in range(min(len(digits or ""), 4), 0, -1):
            if int(digits[:size]) <= found.re.groups:
                return (found[int(digits[:size])] or "") + digits[size:]
        raise HootError(f"{mark[0]} in the replacement {replacement!r} names no group")

    return text[: found.start()] + _GROUP.sub(filled, replacement) + text[found.end() :]


def split(text: str, expression: str) -> list[str]:
    """Split at every match, without the empty pieces at the end.

    >>> split(",a,,b,,", ","), split("ab", "")
    (['', 'a', '', 'b'], ['a', 'b'])
    """
    pieces, start = [], 0
    for found in pattern(expression).finditer(text):
        if found.end():
            pieces.append(text[start : found.start()])
            start = found.end()
    if not pieces:
        return [text]
    pieces.append(text[start:])
    while pieces and not pieces[-1]:
        pieces.pop()
    return pieces


def formatted(template: str, values: Sequence[Any], show: Callable[[Any], str]) -> str:
    """Apply a format string. `show` gives the text of a value for `%s`.

    >>> formatted("%s has %03d, or %.1f%%", ["x", 7, 0.25], str)
    'x has 007, or 0.3%'
    """
    following, last = 0, -1

    def filled(field: re.Match[str]) -> str:
        nonlocal following, last
        index, flags, width, precision, letter = field.groups()
        if letter in ("%", "n"):
            return "\n" if letter == "n" else "%"
        if index:
            last = int(index) - 1
        elif "<" not in flags:
            last, following = following, following + 1
        if not 0 <= last < len(values):
            raise HootError(f"bad format {template!r}: no value is left for {field[0]}")
        digits = int(precision) if precision else None
        text = _converted(values[last], letter, flags, int(width or 0), digits, show)
        if text is None or (not width and {"-", "0"} & set(flags)):
            raise HootError(f"bad format {template!r}: {field[0]} cannot show {show(values[last])}")
        text = text.upper() if letter.isupper() else text
        return text.ljust(int(width or 0)) if "-" in flags else text.rjust(int(width or 0))

    return _FIELD.sub(filled, template)


def _converted(
    value: Any, letter: str, flags: str, width: int, digits: int | None, show: Callable[[Any], str]
) -> str | None:
    if letter in ("s", "S", "b", "B"):
        text = show(value) if letter in "sS" else "false" if value is False else "true"
        return None if set(flags) - set("-<") else text[:digits]
    comma = "," * ("," in flags)
    if type(value) is int and digits is None:
        if letter in ("c", "C"):
            return chr(value) if 0 <= value < 0x110000 else None
        if letter in ("x", "X", "o"):
            text = format(value % 2**32 if value < 0 else value, "#" * ("#" in flags) + letter)
            return _signed(text.replace("0o", "0"), False, flags, width)
        if letter == "d":
            return _signed(format(abs(value), comma), value < 0, flags, width)
    if type(value) is float and letter in ("f", "e", "E", "g", "G"):
        if not math.isfinite(value):
            return float_text(value)
        text = _rounded(abs(value), letter.lower(), 6 if digits is None else digits, comma)
        return _signed(text, math.copysign(1, value) < 0, flags, width)
    return None


def _rounded(x: float, letter: str, digits: int, comma: str) -> str:
    """Round half up, from the shortest digits that stand for x."""
    exact = Decimal(repr(x))
    if letter == "g":
        digits = max(digits, 1)
        exact = Context(digits, ROUND_HALF_UP).plus(exact)
        power = exact.adjusted() if x else 0
        letter, digits = ("f", digits - power - 1) if -4 <= power < digits else ("e", digits - 1)
    if letter == "f":
        unit = Decimal(1).scaleb(-digits)
        return format(
            exact.quantize(unit, context=Context(digits + 400, ROUND_HALF_UP)), comma + "f"
        )
    exact = Context(digits + 1, ROUND_HALF_UP).plus(exact)
    power = exact.adjusted() if x else 0
    return f"{exact.scaleb(-power):.{digits}f}e{power:+03d}"


def _signed(digits: str, negative: bool, flags: str, width: int) -> str:
    before, after = "+" if "+" in flags else " " * (" " in flags), ""
    if negative:
        before, after = ("(", ")") if "(" in flags else ("-", "")
    return before + digits.zfill(width - len(before + after) if "0" in flags else 0) + after


Number = int | float


def as_float(x: Number) -> float:
    try:
        return float(x)
    except OverflowError:
        return math.inf if x > 0 else -math.inf


def ieee(function: Callable[..., float], fallback: np.ufunc) -> Callable[..., float]:
    """Make a function give an infinity or NaN, and no error, outside its domain."""

    def total(*numbers: Number) -> float:
        floats = list(map(as_float, numbers))
        try:
            return function(*floats)
        except (ArithmeticError, ValueError):
            with np.errstate(all="ignore"):
                return float(fallback(*floats))

    return total


divide = ieee(float.__truediv__, np.divide)
power = ieee(math.pow, np.power)
_float_remainder = ieee(math.fmod, np.fmod)


def remainder(a: Number, b: Number) -> Number:
    """Return the remainder with the sign of the dividend.

    >>> remainder(-7, 2), remainder(7.5, -2.0)
    (-1, 1.5)
    """
    if isinstance(a, float):
        return _float_remainder(a, b)
    if b == 0:
        raise HootError("an integer cannot be divided by zero")
    return abs(a) % abs(b) * (-1 if a < 0 else 1)


def truncated(a: Number, b: Number) -> Number:
    """Divide, and round towards zero.

    >>> truncated(-7, 2), truncated(7.5, 2.0)
    (-3, 3.0)
    """
    whole = a - remainder(a, b)
    return divide(whole, b) if isinstance(a, float) else whole // b


def integer(x: Number) -> int:
    """Truncate. As in Java, NaN gives 0."""
    if isinstance(x, float) and math.isinf(x):
        raise HootError("an infinity cannot be an integer")
    return int(x) if x == x else 0


def rounded(x: Number) -> int:
    return x if isinstance(x, int) else integer(float(np.floor(x + 0.5)))


def exact_power(a: Number, b: Number) -> Number:
    """The guide's `power`, which keeps to integers where it can."""
    if isinstance(a, int) and isinstance(b, int) and b >= 0 and (abs(a) - 1).bit_length() * b < 1e4:
        return a**b
    return power(a, b)
