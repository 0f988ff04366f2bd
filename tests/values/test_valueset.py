"""Sets of values: their sizes and their members."""

from hoot.base.literal import INTEGER, Literal
from hoot.base.names import XSD
from hoot.values.datatypes import DATATYPES
from hoot.values.valueset import ValueSet


def whole(name):
    return ValueSet(DATATYPES[XSD + name])


def test_finite_datatypes_are_counted():
    zero = Literal("0", INTEGER)
    assert whole("boolean").size(9) == 2
    assert whole("byte").size(999) == 256
    assert (whole("byte") - ValueSet.of(zero)).size(999) == 255
    assert whole("string").size(7) == 7
    assert (whole("nonNegativeInteger") & whole("nonPositiveInteger")).members(5) == [zero]
