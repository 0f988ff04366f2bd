"""SPARQL's functions on single cells. Each gives a key or a truth value, or raises an error."""

import math
import operator
import re
from collections.abc import Callable, Mapping
from decimal import MAX_PREC, ROUND_DOWN, Context, Decimal, localcontext
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from hoot.base.literal import LANG_STRING, Literal
from hoot.base.names import is_literal
from hoot.query.evaluation.operands import number
from hoot.values.comparison import Family, Operand, moment, promoted

# What SPARQL calls an error.
ERRORS = (TypeError, ValueError, ArithmeticError, RecursionError, re.error)

# XPath asks for at least so many digits of a quotient.
_PLACES = 18
_FLAGS = {"i": re.IGNORECASE, "s": re.DOTALL, "m": re.MULTILINE, "x": re.VERBOSE}


def exactly() -> Any:
    """Return a context in which sums and products of decimals are not rounded."""
    return localcontext(Context(prec=MAX_PREC, rounding=ROUND_DOWN))


def truth(cell: Operand) -> bool:
    """Return the effective boolean value."""
    if cell.is_number or cell.family in (Family.BOOLEAN, Family.STRING):
        return bool(cell.value) and cell.value == cell.value
    raise TypeError("no truth value")


def _kind(*numbers: Operand) -> Family:
    if not all(each.is_number for each in numbers):
        raise TypeError("not a number")
    return max(each.family for each in numbers)


def _arithmetic(operation: Callable[..., Any], *numbers: Operand) -> str:
    family = _kind(*numbers)
    return number(operation(*(promoted(each.value, family) for each in numbers)), family)


def _minus(*numbers: Operand) -> str:
    return _arithmetic(operator.sub if len(numbers) == 2 else operator.neg, *numbers)


def divide(a: Operand, b: Operand) -> str:
    family = _kind(a, b)
    if family <= Family.DECIMAL:
        digits = int(Fraction(a.value) / Fraction(b.value) * 10**_PLACES)
        return number(Decimal(digits).scaleb(-_PLACES), Family.DECIMAL)
    with np.errstate(all="ignore"):
        return number(np.float64(promoted(a.value, family)) / promoted(b.value, family), family)


def _nearest(value: Any) -> int:
    return math.floor(Fraction(value) + Fraction(1, 2))


def _rounded(rounding: Callable[[Any], int], cell: Operand) -> str:
    family = _kind(cell)
    if family < Family.FLOAT:
        return number(rounding(cell.value), family)
    finite = math.isfinite(cell.value)
    return number(math.copysign(rounding(cell.value), cell.value), family) if finite else cell.key


def _text(cell: Operand) -> str:
    if cell.family not in (Family.STRING, Family.TAGGED):
        raise TypeError("not a string")
    return str(cell.value)


def _plain(cell: Operand) -> str:
    if cell.family is not Family.STRING:
        raise TypeError("not a plain string")
    return str(cell.value)


def _like(cell: Operand, text: str) -> str:
    language = cell.literal.language
    return (Literal(text, LANG_STRING, language) if language else Literal(text)).key


def _texts(a: Operand, b: Operand) -> tuple[str, str]:
    if b.family is Family.TAGGED and a.literal.language.lower() != b.literal.language.lower():
        raise TypeError("different languages")
    return _text(a), _text(b)


def _part(after: bool, a: Operand, b: Operand) -> str:
    text, part = _texts(a, b)
    at = text.find(part)
    return '""' if at < 0 else _like(a, text[at + len(part) :] if after else text[:at])


def _concat(*cells: Operand) -> str:
    text = "".join(map(_text, cells))
    languages = {cell.literal.language.lower() for cell in cells}
    return _like(cells[0], text) if len(languages) == 1 else Literal(text).key


def _substr(cell: Operand, *bounds: Operand) -> str:
    if _kind(*bounds) is not Family.INTEGER:
        raise TypeError("not an integer")
    start = bounds[0].value - 1
    stop = max(start + bounds[1].value, 0) if bounds[1:] else None
    return _like(cell, _text(cell)[max(start, 0) : stop])


def _regex(cell: Operand, pattern: Operand, flags: Operand | None = None) -> bool:
    letters = _plain(flags) if flags else ""
    if set(letters) - {*_FLAGS, "q"}:
        raise ValueError("unknown flag")
    source = re.escape(_plain(pattern)) if "q" in letters else _plain(pattern)
    if "m" not in letters:
        # Python's `$` also matches before a last line break.
        source = re.sub(
            r"\\.|\[(?:\\.|[^\]])*\]|\$", lambda m: r"\Z" if m[0] == "$" else m[0], source
        )
    return bool(re.search(source, _text(cell), sum(_FLAGS.get(flag, 0) for flag in set(letters))))


def _language_matches(tag: Operand, range: Operand) -> bool:
    have, want = _plain(tag).lower(), _plain(range).lower()
    return bool(have) if want == "*" else have == want or have.startswith(want + "-")


def _field(position: int, cell: Operand) -> str:
    parts = moment(cell.literal)
    if parts is None:
        raise TypeError("not a date")
    return number(int(parts[position]), Family.INTEGER)


FUNCTIONS: Mapping[str, Callable[..., str | bool]] = {
    "+": partial(_arithmetic, operator.add),
    "-": _minus,
    "*": partial(_arithmetic, operator.mul),
    "/": divide,
    "abs": partial(_arithmetic, abs),
    "ceil": partial(_rounded, math.ceil),
    "floor": partial(_rounded, math.floor),
    "round": partial(_rounded, _nearest),
    "isIRI": lambda cell: cell.family is Family.IRI,
    "isBlank": lambda cell: cell.family is Family.BLANK,
    "isLiteral": lambda cell: is_literal(cell.key),
    "isNumeric": lambda cell: cell.is_number,
    "str": lambda cell: (
        Literal(cell.key if cell.family is Family.IRI else cell.literal.lexical).key
    ),
    "lang": lambda cell: Literal(cell.literal.language.lower()).key,
    "datatype": lambda cell: cell.literal.datatype,
    "strlen": lambda cell: number(len(_text(cell)), Family.INTEGER),
    "ucase": lambda cell: _like(cell, _text(cell).upper()),
    "lcase": lambda cell: _like(cell, _text(cell).lower()),
    "contains": lambda a, b: operator.contains(*_texts(a, b)),
    "strstarts": lambda a, b: str.startswith(*_texts(a, b)),
    "strends": lambda a, b: str.endswith(*_texts(a, b)),
    "strbefore": partial(_part, False),
    "strafter": partial(_part, True),
    "concat": _concat,
    "substr": _substr,
    "regex": _regex,
    "langMatches": _language_matches,
    "year": partial(_field, 1),
    "month": partial(_field, 2),
    "day": partial(_field, 3),
}
