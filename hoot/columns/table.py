"""Rows of ids, held as columns."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Generic, TypeVar

import numpy as np

from hoot.columns.arrays import Column, Mask, check_rows, distinct, firsts, pair, spread, unpair

Name = TypeVar("Name", bound=Hashable)


class Table(Generic[Name]):
    """Named columns of one length. With no columns, `size` says whether there is a row."""

    __slots__ = ("columns", "size")

    def __init__(self, columns: dict[Name, Column], size: int) -> None:
        self.columns = columns
        self.size = size

    def take(self, rows: Column) -> "Table[Name]":
        return Table({name: values[rows] for name, values in self.columns.items()}, len(rows))

    def where(self, mask: Mask) -> "Table[Name]":
        rows = mask.nonzero()[0]
        return self if len(rows) == self.size else self.take(rows)

    def extend(self, rows: Column, name: Name, values: Column) -> "Table[Name]":
        """Return the chosen rows, with one more column or a new one in its place."""
        table = self.take(rows)
        table.columns[name] = values
        return table

    def times(self, name: Name, values: Column) -> "Table[Name]":
        """Pair every row with every value."""
        if self.size == 1 and not self.columns:
            return Table({name: values}, len(values))
        if len(values) == 1:
            return Table({**self.columns, name: values.repeat(self.size)}, self.size)
        check_rows(self.size * len(values))
        rows = np.arange(self.size).repeat(len(values))
        return self.extend(rows, name, np.tile(values, self.size))

    def select(self, names: Iterable[Name]) -> "Table[Name]":
        return Table({name: self.columns[name] for name in names}, self.size)

    def distinct(self) -> "Table[Name]":
        names, columns = list(self.columns), list(self.columns.values())
        if self.size < 2 or not names:
            return Table(self.columns, min(self.size, 1))
        if len(names) == 1:
            columns = [distinct(columns[0])]
        elif len(names) == 2 and columns[1].min() >= 0:
            columns = list(unpair(distinct(pair(*columns))))
        else:
            keys = row_keys(columns)
            order = keys.argsort(kind="stable")
            return self.take(order[firsts(keys[order])])
        return Table(dict(zip(names, columns, strict=True)), len(columns[0]))

    def matches(self, other: "Table[Name]") -> tuple[Column, Column]:
        """Return the pairs of rows, one from each table, that agree on the shared columns."""
        shared = [
            np.concatenate([values, other.columns[name]])
            for name, values in self.columns.items()
            if name in other.columns
        ]
        keys = row_keys(shared) if shared else np.zeros(self.size + other.size, np.int32)
        mine, theirs = keys[: self.size], keys[self.size :]
        order = theirs.argsort(kind="stable")
        theirs = theirs[order]
        rows, places = spread(theirs.searchsorted(mine), theirs.searchsorted(mine, "right"))
        return rows, order[places]


def row_keys(columns: Sequence[Column]) -> Column:
    """Return one column that is equal in two rows just where all the columns are."""
    keys = columns[0]
    for position, values in enumerate(columns[1:]):
        if position:
            keys = distinct(keys).searchsorted(keys)
        keys = pair(keys, values.astype(np.int64) & 0xFFFFFFFF)
    return keys
