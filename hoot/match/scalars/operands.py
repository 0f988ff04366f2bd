"""Cells as operands, and comparing and ordering whole columns. Each different cell is read once."""

import operator
from collections.abc import Sequence
from typing import Any

import numpy as np

from hoot.base.literal import Literal
from hoot.base.names import is_anonymous, is_literal
from hoot.columns.arrays import Column, Mask, distinct, translate
from hoot.match.cells import UNBOUND, Cells
from hoot.values.comparison import (
    COMPARISONS,
    WIDEST_ZONE,
    Family,
    Operand,
    double,
    operand_of,
    single,
)


def _keyless(cells: Cells, id: int) -> Operand:
    return Operand(Family.UNBOUND) if id == UNBOUND else Operand(Family.SET, cells[id])


def _read(key: str) -> Operand:
    if not is_literal(key):
        return Operand(Family.BLANK if is_anonymous(key) else Family.IRI, key, key)
    if key[-1] == '"':
        return Operand(Family.STRING, key[1:-1], key)
    return operand_of(Literal.from_key(key), key)


def operands(cells: Cells, ids: Column) -> tuple[list[Operand], Column]:
    """Return the different cells of a column, and each row's position among them."""
    different = distinct(ids)
    keys = zip(cells.keys(different), different.tolist(), strict=True)
    found = [_read(key) if key else _keyless(cells, id) for key, id in keys]
    return found, places_in(different, ids)


def places_in(different: Column, ids: Column) -> Column:
    """Return the position of each id among the different ones."""
    if len(different) > 64 and different[0] >= 0:
        return translate(ids, different, np.arange(len(different)))
    return different.searchsorted(ids)


def ranks(cells: Cells, ids: Column) -> Column:
    """Number the cells in the order of `Order`. Equal values have one number."""
    different = distinct(ids)
    keys = cells.keys(different)
    texts = _texts(keys) or _iris(keys)
    if not texts:
        found, places = operands(cells, ids)
        return _ranks(found)[places]
    numbers = np.empty(len(texts), np.int32)
    numbers[sorted(range(len(texts)), key=texts.__getitem__)] = np.arange(len(texts))
    return numbers[places_in(different, ids)]


def _texts(keys: list[str]) -> list[str] | None:
    """Return the texts of some cells if all are plain strings, which then need no reading."""
    return [key[1:-1] for key in keys] if all(k[:1] == '"' == k[-1] for k in keys) else None


def _iris(keys: list[str]) -> list[str] | None:
    return keys if {key[:1] for key in keys}.isdisjoint(("", '"', "_")) else None


def _ranks(found: Sequence[Operand]) -> Column:
    keys = [each.order() for each in found]
    numbers = {key: number for number, key in enumerate(sorted(set(keys)))}
    return np.array([numbers[key] for key in keys], np.int32)


def _is_name(cells: Cells, ids: Column) -> bool:
    return bool(_iris(cells.keys(ids)))


def compare(cells: Cells, sign: str, left: Column, right: Column) -> tuple[Mask, Mask]:
    """Return where a comparison holds, and where it is no error."""
    holds, equality = COMPARISONS[sign], sign in ("=", "!=")
    both = np.concatenate([left, right])
    if equality and (right == right[:1]).all() and _is_name(cells, right[:1]):
        return holds(left, right), left != UNBOUND
    if equality and cells.are_nodes(both).all() and cells.abox.are_objects(both).all():
        return holds(left, right), np.ones(len(left), np.bool_)
    if texts := _texts(cells.keys(different := distinct(both))):
        compared = np.split(np.array(texts, object)[places_in(different, both)], 2)
        return holds(*compared), np.ones(len(left), np.bool_)
    found, places = operands(cells, both)

    def sides(values: Any) -> tuple[Any, Any]:
        spread = np.asarray(values)[places]
        return spread[: len(left)], spread[len(left) :]

    families = sides([int(each.family) for each in found])
    low, high = np.minimum(*families), np.maximum(*families)
    numeric = (low >= Family.INTEGER) & (high <= Family.DOUBLE)
    result = holds(*sides(_ranks(found)))
    for family, convert in ((Family.FLOAT, single), (Family.DOUBLE, double)):
        if (inexact := numeric & (high == family)).any():
            values = [convert(each.value) if each.is_number else 0.0 for each in found]
            result = np.where(inexact, holds(*sides(values)), result)
    valid = numeric | ((low == high) & (low >= Family.BOOLEAN) & (low <= Family.STRING))
    if not equality and (tagged := (low == high) & (low == Family.TAGGED)).any():
        tags = [each.literal.language if each.family is Family.TAGGED else "" for each in found]
        valid |= tagged & operator.eq(*sides(tags))
    if equality:
        same = left == right
        if (tagged := (low == Family.TAGGED) & (high == low)).any():
            same[tagged] = cells.identities(left[tagged]) == cells.identities(right[tagged])
        result = np.where(valid, result, same == (sign == "="))
        # Nothing is known of the values of other datatypes, but that a term equals itself.
        unknown = (high == Family.OTHER) & (low > Family.IRI) & (low != Family.TAGGED) & ~same
        valid = (low != Family.UNBOUND) & ~unknown
    elif (spans := (low == high) & (low == Family.DURATION)).any():
        ends = [each.value.ends if each.family is Family.DURATION else (0,) * 4 for each in found]
        a, b = sides(np.array(ends, object))
        valid &= ~spans | (a < b).all(1) | (a > b).all(1) | (a == b).all(1)
    if (unsure := (low == high) & operator.ne(*sides([each.zoned for each in found]))).any():
        a, b = sides([float(each.value) if each.is_moment else 0.0 for each in found])
        valid &= ~(unsure & (abs(a - b) <= WIDEST_ZONE))
    return result, valid
