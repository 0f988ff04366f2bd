"""Which facets each datatype allows, and the values that they leave."""

import operator
import re
from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache, reduce

from hoot.base.errors import HootError
from hoot.base.literal import DOUBLE, Literal
from hoot.base.names import OWL, RDF, XSD
from hoot.values import datatypes as dt
from hoot.values.comparison import WIDEST_ZONE, double
from hoot.values.datatypes import DATATYPES, SIGNS
from hoot.values.intervals import Cuts, Intervals, between
from hoot.values.literals import canonical, kind
from hoot.values.numerals import format_double
from hoot.values.scales import FIRST, LAST, SCALES, Cut, Measure, has_zone, number, place
from hoot.values.texts import ANY_LENGTH, Diagram, Texts, branch
from hoot.values.valueset import Part, ValueSet

# A facet's name in XML Schema, and its value.
Facet = tuple[str, Literal]

LENGTHS = ("length", "minLength", "maxLength")
ZONE = "explicitTimezone"
FACET_NAMES = (*SIGNS, *LENGTHS, "pattern", "langRange", ZONE)

_FLOATS = {dt.DOUBLE: DOUBLE, dt.FLOAT: XSD + "float"}
_NUMBERS = DATATYPES[OWL + "real"] | DATATYPES["float"]
_MOMENTS = [DATATYPES[XSD + name] for name in ("dateTime", "date", "time", "gYearMonth", "gYear")]
_DURATIONS = [DATATYPES[XSD + name] for name in ("yearMonthDuration", "dayTimeDuration")]
# Values compare within each of these.
_ORDERS = [_NUMBERS, DATATYPES["character"], *_MOMENTS, *_DURATIONS]
_PLAIN = DATATYPES[RDF + "PlainLiteral"]
_LANGUAGE_RANGE = re.compile(r"(?:[A-Za-z]{1,8}|\*)(?:-(?:[A-Za-z0-9]{1,8}|\*))*")


def facet_iri(facet: str) -> str:
    return (RDF if facet == "langRange" else XSD) + facet


def allowed(datatype: str) -> tuple[str, ...]:
    """Return the facets that a datatype may have."""
    mask = DATATYPES.get(datatype, dt.ALL_VALUES)
    if order := _order(mask):
        return (*SIGNS, ZONE) if order in _MOMENTS else tuple(SIGNS)
    if not mask & ~_PLAIN or mask == 1 << dt.ANY_URI:
        return (*LENGTHS, "pattern", *["langRange"] * (mask >> dt.LANG_STRING & 1))
    return LENGTHS if mask in (1 << dt.HEX_BINARY, 1 << dt.BASE64_BINARY) else ()


@lru_cache(2**12)
def restricted(datatype: str, facets: tuple[Facet, ...]) -> ValueSet:
    """Return the values of a datatype that meet all of some facets.

    >>> restricted(XSD + "byte", (("minExclusive", Literal("120", XSD + "integer")),)).size(99)
    7
    """
    for facet in facets:
        check(datatype, facet)
    mask = DATATYPES[datatype]
    each = (ValueSet.of_parts(_part(k, *facet) for k in _kinds(mask)) for facet in facets)
    return reduce(operator.and_, each, ValueSet(mask))


def check(datatype: str, facet: Facet) -> None:
    """Raise an error unless a datatype allows a facet, with that value."""
    name, value = facet
    shown, its_kind = SIGNS.get(name, name), kind(value)
    if name not in (options := allowed(datatype)):
        if datatype not in DATATYPES:
            hint = f"; did you mean xsd:{datatype}?" if allowed(XSD + datatype) else ""
            raise HootError(f"only a built-in datatype, such as integer, can have facets{hint}")
        listed = ", ".join(SIGNS.get(option, option) for option in options)
        has = f"its facets are {listed}" if options else "it has no facets"
        raise HootError(f"{_short(datatype)} does not allow the facet {shown}; {has}")
    text = canonical(value).lexical if DATATYPES["string"] >> its_kind & 1 else None
    if name in SIGNS:
        order = _order(DATATYPES[datatype])
        is_right = bool(order >> its_kind & 1)
        wanted = "a number" if order == _NUMBERS else f"a value of {_short(datatype)}"
    elif name in LENGTHS:
        is_right = bool(DATATYPES[XSD + "nonNegativeInteger"] >> its_kind & 1)
        wanted = "a whole number that is not negative"
    elif name == "pattern":
        from hoot.values.automata import automaton

        is_right, wanted = text is not None and bool(automaton(text)), "a string"
    elif name == "langRange":
        is_right = bool(_LANGUAGE_RANGE.fullmatch(text or ""))
        wanted = 'a language range, such as "en" or "*"'
    else:
        is_right = text in ("required", "prohibited", "optional")
        wanted = '"required", "prohibited" or "optional"'
    if not is_right:
        raise HootError(f"the facet {shown} of {_short(datatype)} needs {wanted}")


def are_allowed(datatype: str, facets: tuple[Facet, ...]) -> bool:
    try:
        for facet in facets:
            check(datatype, facet)
    except HootError:
        return False
    return datatype in DATATYPES


def cast(datatype: str, facet: Facet) -> Facet:
    """Write a bound on numbers as OWL wants it: a float for floats, and else an exact number."""
    name, bound = facet
    mask, its_kind = DATATYPES[datatype], kind(bound)
    if name not in SIGNS or mask & ~_NUMBERS:
        return facet
    return name, _cast(mask.bit_length() - 1, bound, its_kind)


def _cast(target: int, bound: Literal, its_kind: int) -> Literal:
    """A bound is read from its digits, so that the float 0.1 bounds the decimals at one tenth."""
    form = canonical(bound).lexical
    if target in _FLOATS and target != its_kind:
        digits = format_double(double(number(form))) if "/" in form else form
        return canonical(Literal(digits, _FLOATS[target]))
    if its_kind in _FLOATS and target not in _FLOATS and Decimal(form).is_finite():
        return Literal(format(Decimal(form), "f"), XSD + "decimal")
    return bound


def _short(datatype: str) -> str:
    for prefix, base in ("xsd:", XSD), ("owl:", OWL), ("rdf:", RDF):
        if datatype.startswith(base):
            return prefix + datatype.removeprefix(base)
    return f"<{datatype}>" if ":" in datatype else datatype


def _order(mask: int) -> int:
    return next((order for order in _ORDERS if not mask & ~order), 0)


def _kinds(mask: int) -> Iterator[int]:
    return (k for k in range(dt.KIND_COUNT) if mask >> k & 1)


def _part(of: int, name: str, value: Literal) -> Part:
    if of not in SCALES:
        return Texts(of, _diagram(of, name, canonical(value).lexical))
    return Intervals(of, tuple(_cuts(of, at, name, value) for at in range(len(SCALES[of]))))


def _diagram(of: int, name: str, form: str) -> Diagram:
    if name not in LENGTHS:
        return (
            branch((name, form), ANY_LENGTH, ())
            if name == "pattern" or of == dt.LANG_STRING
            else ()
        )
    length = number(form)
    return (0 if name == "maxLength" else length, 0), (
        LAST if name == "minLength" else (length + 1, 0)
    )


def _cuts(of: int, at: int, name: str, value: Literal) -> Cuts:
    """Return what a facet leaves of one of a kind's scales."""
    scale, zoned = SCALES[of][at], has_zone(of, at)
    if name == ZONE:
        barred = "prohibited" if zoned else "required"
        return () if canonical(value).lexical == barred else (scale.start, scale.stop)
    bound = _cast(of, value, kind(value)) if _NUMBERS >> of & 1 else value
    its_kind, form = kind(bound), canonical(bound).lexical
    is_lower, is_inclusive = name.startswith("min"), name.endswith("Inclusive")
    if (of in _FLOATS and at == 1) or (its_kind in _FLOATS and form == "NaN"):
        return ()
    its_scale, measure = place(its_kind, form)
    equals: tuple[Measure, Measure] = measure, measure
    if its_kind in _FLOATS and of not in _FLOATS:
        return (scale.start, scale.stop) if is_lower == (measure < 0) else ()
    if of in _FLOATS and measure in (-1, 0):
        equals = -1, 0
    elif zoned != has_zone(its_kind, its_scale):
        # A moment with no zone is before or after one that has, only if it is so in every zone.
        equals, is_inclusive = (measure - WIDEST_ZONE, measure + WIDEST_ZONE), False
    cut: Cut = (equals[0], 0) if is_lower == is_inclusive else (equals[1], 1)
    return between(scale, cut, LAST) if is_lower else between(scale, FIRST, cut)
