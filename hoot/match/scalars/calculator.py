"""Conditions and computed values, by column. An error is an unbound cell."""

from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from functools import cached_property
from itertools import count
from random import SystemRandom
from typing import Any
from uuid import uuid4

import numpy as np

from hoot.base.garbage import collection_paused
from hoot.columns.arrays import Column, Mask, column
from hoot.match.cells import UNBOUND, Cells
from hoot.match.rows import Rows, cells_of, classes
from hoot.match.scalars.calls import Call
from hoot.match.scalars.functions import ERRORS, FUNCTIONS, truth
from hoot.match.scalars.numbers import exactly
from hoot.match.scalars.operands import compare, operands
from hoot.match.scalars.text_tests import text_test
from hoot.syntax.conditions import Var
from hoot.values.comparison import COMPARISONS, Family, Operand
from hoot.values.literals import from_python

_RANDOM: dict[str, Callable[[], str]] = {
    "rand": lambda: from_python(SystemRandom().random()).key,
    "uuid": lambda: uuid4().urn,
    "struuid": lambda: f'"{uuid4()}"',
}


class Scalars:
    """`exists` marks the rows for which a pattern has a row."""

    def __init__(self, cells: Cells, exists: Callable[[Any, Rows], Mask]) -> None:
        self.cells = cells
        self.exists = exists
        self.true, self.false = (cells.add(from_python(each).key) for each in (True, False))
        self._blanks = count()
        # The blank nodes that `bnode` has made for the present rows, by row and by label.
        self.labelled: dict[tuple[int, str], int] = {}

    def kept(self, table: Rows, conditions: Sequence[object]) -> Rows:
        for condition in conditions:
            if table.size:
                table = table.where(self._truths(condition, table) == self.true)
        return table

    def column(self, scalar: object, table: Rows) -> Column:
        if isinstance(scalar, Var):
            return cells_of(table, scalar.name)
        if isinstance(scalar, str):
            return np.full(table.size, self.cells.add(scalar), np.int32)
        if not isinstance(scalar, Call):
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

    def _truths(self, scalar: object, table: Rows) -> Column:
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
