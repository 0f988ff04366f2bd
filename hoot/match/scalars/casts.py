"""XPath's casts, as far as SPARQL has them, and those of dates, times and durations."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from functools import partial

from hoot.base.literal import Literal
from hoot.base.names import XSD
from hoot.match.scalars import dates
from hoot.match.scalars.numbers import number
from hoot.values.comparison import Family, Operand, operand_of


def _read(cell: Operand, name: str, family: Family) -> Operand:
    """Take a string for a literal of a datatype."""
    if cell.family is not Family.STRING:
        raise TypeError("no such cast")
    found = operand_of(Literal(cell.value.strip(" \t\n\r"), XSD + name))
    if found.family is not family:
        raise ValueError("not a value of the datatype")
    return found


def _shortest(cell: Operand) -> Decimal:
    """Return the decimal with the fewest digits that stands for a float or a double."""
    return Decimal(Literal.from_key(number(cell.value, cell.family)).lexical)


def _number(name: str, family: Family, cell: Operand) -> str:
    if not cell.is_number and cell.family is not Family.BOOLEAN:
        cell = _read(cell, name, family)
    if family is Family.DECIMAL and isinstance(cell.value, float):
        if not (value := _shortest(cell)).is_finite():
            raise ValueError("not a decimal")
        return number(value, family)
    return number(cell.value, family)


def _boolean(cell: Operand) -> bool:
    if not cell.is_number and cell.family is not Family.BOOLEAN:
        cell = _read(cell, "boolean", Family.BOOLEAN)
    return bool(cell.value) and cell.value == cell.value


def _string(cell: Operand) -> str:
    if cell.family is Family.BOOLEAN:
        return '"true"' if cell.value else '"false"'
    if not cell.is_number:
        return Literal(cell.key if cell.family is Family.IRI else cell.literal.lexical).key
    key = number(cell.value, cell.family)
    if isinstance(cell.value, float) and (value := _shortest(cell)).is_finite():
        if value and not -6 <= value.adjusted() < 6:
            digits, power = f"{value.normalize():E}".split("E")
            return f'"{digits}{".0" * ("." not in digits)}E{int(power)}"'
        key = number(value, Family.DECIMAL) if value or not value.is_signed() else '"-0"'
    return Literal(Literal.from_key(key).lexical).key


CASTS: Mapping[str, Callable[[Operand], str | bool]] = {
    "xsd:string": _string,
    "xsd:boolean": _boolean,
    "xsd:integer": partial(_number, "integer", Family.INTEGER),
    "xsd:decimal": partial(_number, "decimal", Family.DECIMAL),
    "xsd:float": partial(_number, "float", Family.FLOAT),
    "xsd:double": partial(_number, "double", Family.DOUBLE),
    **{f"xsd:{name}": partial(dates.cast, name) for name in (*dates.LAYOUTS, *dates.DURATIONS)},
}
