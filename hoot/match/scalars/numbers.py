"""SPARQL's arithmetic, on single operands."""

import math
from collections.abc import Callable
from decimal import MAX_PREC, ROUND_DOWN, Context, Decimal, localcontext
from fractions import Fraction
from typing import Any

import numpy as np

from hoot.base.literal import Literal
from hoot.base.names import XSD
from hoot.values.comparison import Family, Operand, double, promoted, single
from hoot.values.literals import from_python

# XPath asks for at least so many digits of a quotient.
PLACES = 18


def exactly() -> Any:
    """Return a context in which sums and products of decimals are not rounded."""
    return localcontext(Context(prec=MAX_PREC, rounding=ROUND_DOWN))


def number(value: Any, family: Family) -> str:
    """Return the key of a computed number."""
    if family is Family.FLOAT:
        return Literal(
            from_python(float(str(np.float32(single(value))))).lexical, XSD + "float"
        ).key
    if family is Family.DECIMAL:
        text = format(Decimal(value), "f")
        text = text.rstrip("0").rstrip(".") if "." in text else text
        return Literal("0" if text == "-0" else text, XSD + "decimal").key
    return from_python(double(value) if family is Family.DOUBLE else int(value)).key


def widest(*numbers: Operand) -> Family:
    if not all(each.is_number for each in numbers):
        raise TypeError("not a number")
    return max(each.family for each in numbers)


def arithmetic(operation: Callable[..., Any], *numbers: Operand) -> str:
    family = widest(*numbers)
    return number(operation(*(promoted(each.value, family) for each in numbers)), family)


def divide(a: Operand, b: Operand) -> str:
    family = widest(a, b)
    if family <= Family.DECIMAL:
        digits = int(Fraction(a.value) / Fraction(b.value) * 10**PLACES)
        return number(Decimal(digits).scaleb(-PLACES), Family.DECIMAL)
    with np.errstate(all="ignore"):
        return number(np.float64(promoted(a.value, family)) / promoted(b.value, family), family)


def nearest(value: Any) -> int:
    return math.floor(Fraction(value) + Fraction(1, 2))


def rounded(rounding: Callable[[Any], int], cell: Operand) -> str:
    family = widest(cell)
    if family < Family.FLOAT:
        return number(rounding(cell.value), family)
    finite = math.isfinite(cell.value)
    return number(math.copysign(rounding(cell.value), cell.value), family) if finite else cell.key
