"""Which triples were stated in which named graph: rows of subject, predicate, object and graph."""

from collections.abc import Iterable

import numpy as np

from hoot.base.columns import Column

# In a column of graphs, the one that has no name.
DEFAULT = -1
NO_QUADS: Column = np.zeros((0, 4), np.int32)

Row = tuple[int, ...]


def stacked(parts: Iterable[Column]) -> Column:
    filled = [part for part in parts if len(part)]
    return np.concatenate(filled) if len(filled) > 1 else next(iter(filled), NO_QUADS)


def rows_of(table: Column) -> list[Row]:
    return list(map(tuple, table.tolist()))
