"""The words for a value that is of the right datatype, but breaks one of its facets."""

from functools import lru_cache

from hoot.base.literal import INTEGER, Literal
from hoot.sorts.data_ranges import data_ranges
from hoot.sorts.lattice import Sort
from hoot.syntax.raw import Faceted
from hoot.syntax.writer import Writer
from hoot.values.datatypes import CUTS
from hoot.values.facets import Facet, restricted
from hoot.values.valueset import ValueSet

_FAULTS = {
    "minInclusive": "must be at least",
    "minExclusive": "must be above",
    "maxInclusive": "must be at most",
    "maxExclusive": "must be below",
    "length": "must have the length",
    "minLength": "must have a length of at least",
    "maxLength": "must have a length of at most",
    "pattern": "must match",
    "langRange": "must be in the language",
    "explicitTimezone": "must meet explicitTimezone",
}
# The bounds of XSD's kinds of integer, such as xsd:byte, with the tightest of each side first.
_BOUNDS = [
    *(("minInclusive", Literal(str(cut), INTEGER)) for cut in reversed(CUTS)),
    *(("maxInclusive", Literal(str(cut - 1), INTEGER)) for cut in CUTS),
]


def broken_facet(a: Sort, b: Sort, writer: Writer) -> str | None:
    """Name the facet that keeps two sorts apart, if one is a value and the other has facets."""
    value, range = (a, b) if a.literal else (b, a)
    if value.literal and range.values and not range.literal:
        for datatype, (name, limit) in _facets(range.values):
            allowed = restricted(datatype, ((name, limit),))
            if value.values & restricted(datatype, ()) and not value.values & allowed:
                return f"the value {_FAULTS[name]} {writer.literal(limit)}"
    return None


@lru_cache(256)
def _facets(values: ValueSet) -> list[tuple[str, Facet]]:
    """List facets that all of some values meet, each with its datatype."""
    match data_ranges(values):
        case [Faceted(datatype, facets)]:
            return [(datatype, facet) for facet in facets]
    # `integer[>= 0]` is held as xsd:nonNegativeInteger, which is written with no facet.
    return [("integer", b) for b in _BOUNDS if not values - restricted("integer", (b,))]
