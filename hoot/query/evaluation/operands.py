"""Cells as SPARQL's operators see them."""

import math
import re
from datetime import date
from decimal import Decimal
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from hoot.base.literal import DOUBLE, Literal
from hoot.base.names import XSD, is_anonymous, is_literal
from hoot.match.cells import UNBOUND, Cells
from hoot.values.datatypes import ILL_TYPED
from hoot.values.literals import from_python, kind, to_python

_MOMENT = re.compile(
    r"(-?\d{4,18})-(\d\d)-(\d\d)(?:T(\d\d):(\d\d):([\d.]+))?(Z|([+-])(\d\d):(\d\d))?"
)
_DAYS_IN_400_YEARS = 146_097


class Kind(IntEnum):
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
    STRING = 10
    TAGGED = 11
    OTHER = 12
    SET = 13


class Operand(NamedTuple):
    """The `value` of a moment is in seconds, and that of a text is the text."""

    kind: Kind
    value: Any = ""
    key: str = ""
    zoned: bool = False

    @property
    def is_number(self) -> bool:
        return Kind.INTEGER <= self.kind <= Kind.DOUBLE

    @property
    def literal(self) -> Literal:
        if not is_literal(self.key):
            raise TypeError("not a literal")
        return Literal.from_key(self.key)

    def order(self) -> tuple[int, Any]:
        if not self.is_number:
            return self.kind, self.value
        return Kind.INTEGER, (1, 0) if self.value != self.value else (0, self.value)


_KINDS = {bool: Kind.BOOLEAN, int: Kind.INTEGER, Decimal: Kind.DECIMAL, float: Kind.DOUBLE}
_MOMENTS = {
    XSD + "dateTime": Kind.DATE_TIME,
    XSD + "dateTimeStamp": Kind.DATE_TIME,
    XSD + "date": Kind.DATE,
}


def operand(cells: Cells, id: int) -> Operand:
    if id == UNBOUND:
        return Operand(Kind.UNBOUND)
    key = cells[id]
    if not isinstance(key, str):
        return Operand(Kind.SET, key)
    if not is_literal(key):
        return Operand(Kind.BLANK if is_anonymous(key) else Kind.IRI, key, key)
    if key[-1] == '"':
        return Operand(Kind.STRING, key[1:-1], key)
    literal = Literal.from_key(key)
    if literal.language:
        return Operand(Kind.TAGGED, literal.lexical, key)
    value = to_python(literal)
    if isinstance(value, float) and literal.datatype != DOUBLE:
        return Operand(Kind.FLOAT, single(value), key)
    if type(value) in _KINDS:
        return Operand(_KINDS[type(value)], value, key)
    parts = moment(literal)
    if parts is None:
        return Operand(Kind.OTHER, key, key)
    return Operand(_MOMENTS[literal.datatype], _seconds(parts), key, bool(parts[7]))


def moment(literal: Literal) -> re.Match[str] | None:
    """Return the year, month, day, hour, minute, second and zone of a date or a dateTime."""
    if literal.datatype not in _MOMENTS or kind(literal) == ILL_TYPED:
        return None
    return _MOMENT.fullmatch(literal.lexical.strip())


def _seconds(parts: re.Match[str]) -> Decimal:
    cycles, year = divmod(int(parts[1]), 400)
    days = date(year + 400, int(parts[2]), int(parts[3])).toordinal() + cycles * _DAYS_IN_400_YEARS
    minutes = (days * 24 + int(parts[4] or 0)) * 60 + int(parts[5] or 0)
    if parts[8]:
        minutes -= int(parts[8] + "1") * (int(parts[9]) * 60 + int(parts[10]))
    return minutes * 60 + Decimal(parts[6] or 0)


def double(value: Any) -> float:
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def single(value: Any) -> float:
    with np.errstate(over="ignore"):
        return float(np.float32(double(value)))


def promoted(value: Any, kind: Kind) -> Any:
    return double(value) if kind is Kind.DOUBLE else single(value) if kind is Kind.FLOAT else value


def number(value: Any, kind: Kind) -> str:
    """Return the key of a computed number."""
    if kind is Kind.FLOAT:
        return Literal(
            from_python(float(str(np.float32(single(value))))).lexical, XSD + "float"
        ).key
    if kind is Kind.DECIMAL:
        text = format(Decimal(value), "f")
        text = text.rstrip("0").rstrip(".") if "." in text else text
        return Literal("0" if text == "-0" else text, XSD + "decimal").key
    return from_python(double(value) if kind is Kind.DOUBLE else int(value)).key
