"""Tables whose cells may be unbound. A column that a table lacks is unbound in every row."""

from collections.abc import Iterator, Sequence

import numpy as np

from hoot.columns.arrays import EMPTY, Column, concat, groups
from hoot.columns.table import Table, row_keys
from hoot.match.cells import UNBOUND, Cells

Rows = Table[str]


def unit() -> Rows:
    return Table({}, 1)


def cells_of(table: Rows, name: str) -> Column:
    found = table.columns.get(name)
    return np.full(table.size, UNBOUND, np.int32) if found is None else found


def picked(table: Rows, names: Sequence[str]) -> Rows:
    return Table({name: cells_of(table, name) for name in names}, table.size)


def without(table: Rows, names: set[str]) -> Rows:
    return table.select(name for name in table.columns if name not in names)


def stacked(tables: Sequence[Rows]) -> Rows:
    if len(tables) == 1:
        return tables[0]
    names = dict.fromkeys(name for table in tables for name in table.columns)
    columns = {name: concat(cells_of(table, name) for table in tables) for name in names}
    return Table(columns, sum(table.size for table in tables))


def classes(columns: Sequence[Column], size: int) -> tuple[Column, Column]:
    """Return the first row of each set of equal rows, and for each row the number of its set."""
    if not columns or not size:
        return np.zeros(min(size, 1), np.intp), np.zeros(size, np.intp)
    _, firsts, numbers = np.unique(row_keys(columns), return_index=True, return_inverse=True)
    return firsts, numbers


def join(left: Rows, right: Rows, cells: Cells) -> Rows:
    """Join two sets by value, keeping the left form of each value, or two bags by term."""
    if not left.columns and left.size == 1:
        return right
    shared = [name for name in left.columns if name in right.columns]
    # Names that start with `?` number the rows, and are no cells.
    sides = [
        Table(
            {k: t.columns[k] if k[0] == "?" else cells.identities(t.columns[k]) for k in shared},
            t.size,
        )
        for t in (left, right)
    ]
    pairs = [(EMPTY, EMPTY)]
    for mine, my_names in _by_bound(sides[0]):
        for theirs, their_names in _by_bound(sides[1]):
            one, other = sides[0].select(my_names), sides[1].select(their_names)
            if mine is not None:
                one = one.take(mine)
            if theirs is not None:
                other = other.take(theirs)
            a, b = one.matches(other)
            pairs.append((a if mine is None else mine[a], b if theirs is None else theirs[b]))
    a, b = (concat(rows) for rows in zip(*pairs, strict=True))
    columns, others = left.take(a).columns, right.take(b).columns
    may_repeat = False
    for name in shared:
        if (columns[name] != others[name]).any():
            columns[name] = np.where(columns[name] == UNBOUND, others[name], columns[name])
            may_repeat = True
    joined = Table({**others, **columns}, len(a))
    return joined.distinct() if may_repeat and cells.by_value else joined


def minus(left: Rows, right: Rows, shared: Sequence[str], cells: Cells) -> Rows:
    """Drop the rows that agree with one on the right, in at least one column that both bind."""
    sides = [
        Table({name: cells.identities(cells_of(t, name)) for name in shared}, t.size)
        for t in (left, right)
    ]
    kept = np.ones(left.size, np.bool_)
    for mine, my_names in _by_bound(sides[0]):
        rows = np.arange(left.size) if mine is None else mine
        for theirs, their_names in _by_bound(sides[1]):
            if names := [name for name in my_names if name in their_names]:
                other = sides[1].select(names)
                other = (other if theirs is None else other.take(theirs)).distinct()
                kept[rows[sides[0].select(names).take(rows).matches(other)[0]]] = False
    return left.where(kept)


def _by_bound(table: Rows) -> Iterator[tuple[Column | None, list[str]]]:
    """Yield the rows that bind the same columns, with those. None stands for all rows."""
    masks = {name: ids != UNBOUND for name, ids in table.columns.items()}
    partial = [mask.astype(np.int32) for mask in masks.values() if not mask.all()]
    if not partial:
        yield None, list(masks)
        return
    for _, rows in groups(classes(partial, table.size)[1]):
        yield rows, [name for name, mask in masks.items() if mask[rows[0]]]
