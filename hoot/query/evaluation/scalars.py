"""Aggregates and order, by column. An error is an unbound cell."""

import numpy as np

from hoot.columns.arrays import Column, column, distinct, firsts
from hoot.columns.table import Table
from hoot.match.cells import UNBOUND, Cells
from hoot.match.rows import Rows, cells_of, classes, picked
from hoot.match.scalars.numbers import divide, exactly, number
from hoot.match.scalars.operands import operands, ranks
from hoot.query.operators import Aggregate
from hoot.query.tree.nodes import Group, Select
from hoot.values.comparison import Family, Operand, double


def grouped(node: Group, table: Rows, cells: Cells) -> Rows:
    keys = {name: cells_of(table, own) for name, own in node.by.items()}
    leaders, groups = classes([cells.identities(ids) for ids in keys.values()], table.size)
    size = len(leaders) if keys else 1
    columns = {name: ids[leaders] for name, ids in keys.items()}
    for name, aggregate in node.aggregates.items():
        owners, ids = groups, groups
        if aggregate.column is None and aggregate.distinct:
            owners = ids = groups[classes(list(table.columns.values()), table.size)[0]]
        elif aggregate.column is not None:
            ids = cells_of(table, aggregate.column)
            if aggregate.function in ("count", "sample"):
                owners, ids = groups[ids != UNBOUND], ids[ids != UNBOUND]
            if aggregate.distinct:
                kept = np.sort(classes([owners, cells.identities(ids)], len(ids))[0])
                owners, ids = owners[kept], ids[kept]
        columns[name] = _aggregated(aggregate, owners, ids, size, cells)
    return Table(columns, size)


def _aggregated(what: Aggregate, owners: Column, ids: Column, size: int, cells: Cells) -> Column:
    counts = np.bincount(owners, minlength=size)
    if what.function == "count":
        different = distinct(counts)
        found = [cells.add(number(count, Family.INTEGER)) for count in different.tolist()]
        return np.array(found, np.int32)[different.searchsorted(counts)]
    if what.function == "sample":
        samples = np.full(size, UNBOUND, np.int32)
        samples[owners[::-1]] = ids[::-1]
        return samples
    if what.function == "group_concat":
        return _concatenated(what.separator, owners, ids, size, cells)
    if what.function in ("min", "max"):
        rank = ranks(cells, ids)
        order = np.lexsort([rank if what.function == "min" else -rank, owners])
        best = order[firsts(owners[order])]
        extremes = np.full(size, UNBOUND, np.int32)
        extremes[owners[best]] = ids[best]
        extremes[owners[ids == UNBOUND]] = UNBOUND
        return extremes
    totals = zip(_sums(owners, ids, size, cells), counts.tolist(), strict=True)
    with exactly():
        results = [_total(what.function, total, count) for total, count in totals]
    return np.array([UNBOUND if key is None else cells.add(key) for key in results], np.int32)


def _concatenated(separator: str, owners: Column, ids: Column, size: int, cells: Cells) -> Column:
    """Join the strings of each group in the order of its rows. Any other cell is an error."""
    found, places = operands(cells, ids)
    are_texts = np.array([e.family in (Family.STRING, Family.TAGGED) for e in found], np.bool_)
    parts: list[list[str]] = [[] for _ in range(size)]
    good = are_texts[places]
    for owner, place in zip(owners[good].tolist(), places[good].tolist(), strict=True):
        parts[owner].append(found[place].value)
    results = column(cells.add(f'"{separator.join(texts)}"') for texts in parts)
    results[owners[~good]] = UNBOUND
    return results


def _sums(owners: Column, ids: Column, size: int, cells: Cells) -> list[Operand]:
    """Add the cells of each group. Where one is no number, the sum has its family."""
    found, places = operands(cells, ids)
    families = np.full(size, int(Family.INTEGER))
    np.maximum.at(
        families,
        owners,
        np.array([e.family if e.is_number else Family.OTHER for e in found], int)[places],
    )
    exact, inexact = np.zeros(size, object), np.zeros(size)
    values = [
        each.value if each.family in (Family.INTEGER, Family.DECIMAL) else 0 for each in found
    ]
    with exactly(), np.errstate(all="ignore"):
        np.add.at(exact, owners, np.array(values, object)[places])
        np.add.at(
            inexact,
            owners,
            np.array([double(e.value) if e.is_number else 0.0 for e in found])[places],
        )
    sums = zip(families.tolist(), exact.tolist(), inexact.tolist(), strict=True)
    return [Operand(Family(family), a if family <= Family.DECIMAL else b) for family, a, b in sums]


def _total(function: str, total: Operand, count: int) -> str | None:
    if not total.is_number:
        return None
    if function == "sum" or not count:
        return number(total.value, total.family)
    return divide(total, Operand(Family.INTEGER, count))


def selected(node: Select, table: Rows, cells: Cells) -> Rows:
    def ranked(name: str, descends: bool) -> Column:
        return ranks(cells, cells_of(table, name)) * (-1 if descends else 1)

    def first_of_each(order: Column) -> Column:
        if node.repeats:
            return order
        shown = [cells_of(table, name)[order] for name in node.names.values()]
        return order[np.sort(classes(shown, len(order))[0])]

    order: Column = np.arange(table.size)
    if node.keys and table.size:
        major = ranked(*node.keys[0])
        if node.limit and node.offset + node.limit < table.size:
            # Only the rows that can make the cut need their ties broken.
            last = first_of_each(major.argsort(kind="stable"))[: node.offset + node.limit][-1]
            table, major = table.where(major <= major[last]), major[major <= major[last]]
        order = np.lexsort([*(ranked(*key) for key in node.keys[:0:-1]), major])
    table = picked(table, list(node.names.values()))
    if node.keys or node.offset or node.limit is not None:
        table = table.take(first_of_each(order)[node.offset :][: node.limit])
    elif not node.repeats:
        table = table.distinct()
    return Table({name: table.columns[own] for name, own in node.names.items()}, table.size)
