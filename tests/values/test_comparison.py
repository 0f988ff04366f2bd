"""Literals in the order that XSD gives their values."""

from itertools import pairwise

import pytest

from hoot.base.literal import Literal
from hoot.base.names import XSD
from hoot.values.comparison import Family, operand_of

LATE = "9" * 18 + "-01-01T00:00:00."


def read(form, datatype):
    return operand_of(Literal(form, XSD + datatype))


@pytest.mark.parametrize(
    "rising",
    [
        [("-1", "byte"), ("0.1", "decimal"), ("0.1", "double"), ("0.1", "float"), ("2", "int")],
        [(str(2**53), "double"), (str(2**53 + 1), "integer"), ("INF", "float")],
        [("2000-01-01T01:00:00+02:00", "dateTime"), ("2000-01-01T00:00:00Z", "dateTimeStamp")],
        [(LATE + "0001", "dateTime"), (LATE + "0002", "dateTime")],
        [("B", "string"), ("a", "string")],
    ],
)
def test_values_are_ordered_exactly(rising):
    assert all(read(*a).order() < read(*b).order() for a, b in pairwise(rising))


def test_a_literal_has_the_family_of_its_datatype_unless_it_is_ill_typed():
    assert read("a", "string")[:2] == (Family.STRING, "a")
    assert read("300", "short")[:2] == (Family.INTEGER, 300)
    assert read("300", "byte").family is Family.OTHER
