"""Float constants over RDF, where `1.5` is a decimal in Turtle and may be an `xsd:float` too."""

import math
from collections.abc import Sequence
from decimal import Decimal

from attrs import evolve

from hoot.abox.abox import ABox
from hoot.base.literal import DOUBLE, Literal
from hoot.base.names import XSD
from hoot.columns.arrays import Column, column
from hoot.osf.unifier import walk
from hoot.syntax.raw import AllOf, AnyOf, Argument, Except, Expression, RawTerm, SetOf
from hoot.values.datatypes import INTEGER_TYPES
from hoot.values.literals import canonical, from_python, to_python


def spellings(literal: Literal) -> list[Literal]:
    """Return a double with the float and the decimal of its value, and any other value alone."""
    value = to_python(literal) if literal.datatype == DOUBLE else None
    if not isinstance(value, float):
        return [literal]
    found = [literal]
    # A double beyond the range of floats would round to zero or to infinity.
    single = Literal(literal.lexical, XSD + "float")
    if to_python(single) not in (0, math.inf, -math.inf) or to_python(single) == value:
        found.append(single)
    return [*found, from_python(Decimal(repr(value)))] if math.isfinite(value) else found


def integers(abox: ABox, literals: Sequence[Literal]) -> Column:
    """Return the nodes that have one of these values, but are written as integers."""
    nodes = abox.forms(map(canonical, literals)).tolist()
    return column(node for node in nodes if abox.literal(node).datatype in INTEGER_TYPES)


def widened(raws: Sequence[RawTerm]) -> tuple[list[RawTerm], dict[str, list[Literal]]]:
    """Copy terms, with each float as the union of its spellings.

    The decimal `1.0` has the value of the integer `1`, so no sort tells them apart. The second
    result gives, by tag, the values that a node must not take as an integer.
    """
    copies: dict[RawTerm, RawTerm] = {}
    barred: dict[str, list[Literal]] = {}
    for position, raw in reversed(list(enumerate(walk(raws)))):
        copy = copies[raw] = evolve(raw)
        copy.arguments = [
            Argument(feature=a.feature, term=copies[a.term], line=a.line, column=a.column)
            for a in raw.arguments
        ]
        if raw.members is not None:
            copy.members = [copies[member] for member in raw.members]
        if raw.sort is None:
            continue
        members = raw.sort.members if isinstance(raw.sort, AnyOf) else (raw.sort,)
        values = [member for member in members if isinstance(member, Literal)]
        whole = len(values) == len(members)
        copy.sort = _widen(raw.sort, whole)
        if whole and copy.sort != raw.sort:
            # No tag that is written has a space in it.
            copy.tag = raw.tag or f"! {position}"
            written = set(map(canonical, values))
            added = [s for v in values for s in spellings(v) if canonical(s) not in written]
            barred.setdefault(copy.tag, []).extend(added)
    return [copies[raw] for raw in raws], barred


def _widen(sort: Expression, whole: bool) -> Expression:
    """Only with `whole` does a float such as `1.0` gain its decimal."""
    match sort:
        case Literal() if len(found := spellings(sort)) > 1:
            return AnyOf(
                tuple(s for s in found if whole or canonical(s).datatype not in INTEGER_TYPES)
            )
        case AnyOf(members) | AllOf(members):
            return type(sort)(tuple(_widen(member, whole) for member in members))
        case Except(kept, removed):
            return Except(_widen(kept, whole), _widen(removed, whole))
        case SetOf(element):
            return SetOf(_widen(element, whole))
    return sort
