"""Arithmetic as Java has it, except that integers do not wrap."""

import math
from collections.abc import Callable

import numpy as np

from hoot import HootError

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
        raise HootError("an infinity is no integer")
    return int(x) if x == x else 0


def rounded(x: Number) -> int:
    return x if isinstance(x, int) else integer(float(np.floor(x + 0.5)))


def exact_power(a: Number, b: Number) -> Number:
    """The guide's `power`, which keeps to integers where it can."""
    if isinstance(a, int) and isinstance(b, int) and b >= 0 and (abs(a) - 1).bit_length() * b < 1e4:
        return a**b
    return power(a, b)
