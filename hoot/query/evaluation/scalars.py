"""Conditions, computed values, aggregates and order, by column. An error is an unbound cell."""

from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from functools import cached_property
from itertools import count
from random import SystemRandom
from uuid import uuid4

import numpy as np

from hoot.base.garbage import collection_paused
from hoot.columns.arrays import Column, Mask, column, distinct, firsts
from hoot.columns.table import Table
from hoot.match.cells import UNBOUND, Cells
from hoot.query.evaluation.functions import ERRORS, FUNCTIONS, truth
from hoot.query.evaluation.numbers import divide, exactly, number
from hoot.query.evaluation.operands import compare, operands, ranks
from hoot.query.evaluation.rows import Rows, cells_of, classes, picked
from hoot.query.evaluation.text_tests import text_test
from hoot.query.operators import Aggregate, Var
from hoot.query.tree.nodes import Call, Group, Node, Scalar, Select
from hoot.values.comparison import COMPARISONS, Family, Operand, double
from hoot.values.literals import from_python

_RANDOM: dict[str, Callable[[], str]] = {
    "rand": lambda: from_python(SystemRandom().random()).key,
    "uuid": lambda: uuid4().urn,
    "struuid": lambda: f'"{uuid4()}"',
}


class Scalars:
    """`exists` marks the rows for which a pattern has a row."""

    def __init__(self, cells: Cells, exists: Callable[[Node, Rows], Mask]) -> None:
        self.cells = cells
        self.exists = exists
        self.true, self.false = (cells.add(from_python(each).key) for each in (True, False))
        self._blanks = count()
        # The blank nodes that `bnode` has made for the present rows, by row and by label.
        self.labelled: dict[tuple[int, str], int] = {}

    def kept(self, table: Rows, conditions: Sequence[Scalar]) -> Rows:
        for condition in conditions:
            if table.size:
                table = table.where(self._truths(condition, table) == self.true)
        return table

    def column(self, scalar: Scalar, table: Rows) -> Column:
        if isinstance(scalar, Var):
            return cells_of(table, scalar.name)
        if isinstance(scalar, str):
            return np.full(table.size, self.cells.add(scalar), np.int32)
        if isinstance(scalar, Node):
            return self._booleans(self.exists(scalar, table))
        if scalar.function in ("and", "or", "not", "if"):
            return self._logic(scalar, table)
        if found_in_bulk := text_test(scalar, table, self.cells):
            return self._booleans(*found_in_bulk)
        columns = [self.column(argument, table) for argument in scalar.arguments]
        match scalar.function:
            case "bound":
                return self._booleans(columns[0] != UNBOUND)
            case "sameTerm":
                return self._booleans(columns[0] == columns[1], np.minimum(*columns) != UNBOUND)
            case "coalesce":
                found: Column = np.full(table.size, UNBOUND, np.int32)
                for ids in columns:
                    found = np.where(found == UNBOUND, ids, found)
                return found
            case "now":
                return np.full(table.size, self._now, np.int32)
            case "bnode":
                return self._new_blanks(columns, table.size)
            case name if name in _RANDOM:
                return column(self.cells.add(_RANDOM[name]()) for _ in range(table.size))
            case sign if sign in COMPARISONS:
                return self._booleans(*compare(self.cells, sign, *columns))
        return self._applied(FUNCTIONS[scalar.function], columns, table.size)

    @cached_property
    def _now(self) -> int:
        return self.cells.add(from_python(datetime.now(UTC)).key.replace("+00:00", "Z"))

    def new_blank(self) -> int:
        return self.cells.add(f"_:made{next(self._blanks)}")

    def _new_blanks(self, labels: Sequence[Column], size: int) -> Column:
        if not labels:
            return column(self.new_blank() for _ in range(size))

        def blank(row: int, label: Operand) -> int:
            if label.family is not Family.STRING:
                return UNBOUND
            return self.labelled.setdefault((row, label.value), self.new_blank())

        found, places = operands(self.cells, labels[0])
        return column(blank(row, found[place]) for row, place in enumerate(places.tolist()))

    def _logic(self, call: Call, table: Rows) -> Column:
        if call.function in ("not", "if"):
            test = self._truths(call.arguments[0], table)
            if call.function == "not":
                return self._booleans(test == self.false, test != UNBOUND)
            yes, no = (self.column(argument, table) for argument in call.arguments[1:])
            return np.where(test == UNBOUND, test, np.where(test == self.true, yes, no))
        # One false settles `and`, even beside an error, and one true settles `or`.
        settling = self.false if call.function == "and" else self.true
        found = self._booleans(np.full(table.size, call.function == "and"))
        for argument in call.arguments:
            rows = np.flatnonzero(found != settling)
            test = self._truths(argument, table.take(rows))
            found[rows] = np.where((test == settling) | (test == UNBOUND), test, found[rows])
        return found

    def _truths(self, scalar: Scalar, table: Rows) -> Column:
        ids = self.column(scalar, table)
        if ((ids == self.true) | (ids == self.false) | (ids == UNBOUND)).all():
            return ids
        return self._applied(truth, [ids], table.size)

    def _booleans(self, holds: Mask, valid: Mask | bool = True) -> Column:
        return np.where(valid, np.where(holds, self.true, self.false), UNBOUND).astype(np.int32)

    @collection_paused()
    def _applied(
        self, function: Callable[..., str | bool], columns: Sequence[Column], size: int
    ) -> Column:
        """Call a function once for each different row of arguments."""

        true, false, add = self.true, self.false, self.cells.add

        def result(*arguments: Operand) -> int:
            try:
                found = function(*arguments)
            except ERRORS:
                return UNBOUND
            return add(found) if isinstance(found, str) else true if found else false

        results = np.full(size, UNBOUND, np.int32)
        rows = np.flatnonzero(np.logical_and.reduce([ids != UNBOUND for ids in columns]))
        if not columns or not len(rows):
            return results if columns else np.full(size, result(), np.int32)
        columns = [ids[rows] for ids in columns]
        varying = [ids for ids in columns if (ids != ids[0]).any()]
        firsts, numbers = classes(varying, len(rows))
        read = (operands(self.cells, ids[firsts]) for ids in columns)
        arguments = [map(found.__getitem__, places.tolist()) for found, places in read]
        with exactly():
            results[rows] = column(map(result, *arguments))[numbers]
        return results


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
