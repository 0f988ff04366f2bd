"""The words for a value that is of the right datatype, but breaks one of its facets."""

from hoot.sorts.data_ranges import data_ranges
from hoot.sorts.lattice import Sort
from hoot.syntax.raw import Faceted
from hoot.syntax.writer import Writer
from hoot.values.facets import restricted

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
    "explicitTimezone": "is held to a time zone being",
}


def broken_facet(a: Sort, b: Sort, writer: Writer) -> str | None:
    """Name the facet that keeps two sorts apart, if one is a value and the other has facets."""
    value, range = (a, b) if a.literal else (b, a)
    match data_ranges(range.values) if value.literal and range.values.parts else None:
        case [Faceted(datatype, facets)] if value.values & restricted(datatype, ()):
            for name, limit in facets:
                if not value.values & restricted(datatype, ((name, limit),)):
                    return f"the value {_FAULTS[name]} {writer.literal(limit)}"
    return None
