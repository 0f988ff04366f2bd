"""Conditions and computed values, a column at a time. An error is an unbound cell."""

from collections.abc import Callable, Sequence

import numpy as np

from hoot.columns.arrays import Column, Mask
from hoot.match.cells import UNBOUND, Cells
from hoot.query.evaluation.functions import ERRORS, FUNCTIONS, exactly, truth
from hoot.query.evaluation.operands import compare, operands
from hoot.query.evaluation.rows import Rows, cells_of, classes
from hoot.query.operators import Var
from hoot.query.tree.nodes import Call, Node, Scalar
from hoot.values.comparison import COMPARISONS, Family, Operand
from hoot.values.literals import from_python


class Scalars:
    """`exists` marks the rows for which a pattern has a row."""

    def __init__(self, cells: Cells, exists: Callable[[Node, Rows], Mask]) -> None:
        self.cells = cells
        self.exists = exists
        self.true, self.false = (cells.add(from_python(each).key) for each in (True, False))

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
            case sign if sign in COMPARISONS:
                return self._booleans(*compare(self.cells, sign, *columns))
        return self._applied(FUNCTIONS[scalar.function], columns, table.size)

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

    def _applied(
        self, function: Callable[..., str | bool], columns: Sequence[Column], size: int
    ) -> Column:
        """Call a function once for each different row of arguments."""

        def result(*arguments: Operand) -> int:
            if any(argument.family is Family.UNBOUND for argument in arguments):
                return UNBOUND
            try:
                found = function(*arguments)
            except ERRORS:
                return UNBOUND
            if isinstance(found, bool):
                return self.true if found else self.false
            return self.cells.add(found)

        firsts, numbers = classes(columns, size)
        read = (operands(self.cells, ids[firsts]) for ids in columns)
        arguments = [map(found.__getitem__, places.tolist()) for found, places in read]
        with exactly():
            results = list(map(result, *arguments)) if arguments else [result()]
        return np.array(results, np.int32)[numbers]
