"""Answers as data frames. Each different cell of a column is converted once.

A column has a type of its own if it holds only booleans; only integers that fit in 64 bits; only
numbers whose digits a double keeps; only dates with no time zone; or only dates with times, either
none with a zone or all with one. The last are given in UTC.
"""

import re
from datetime import UTC, date, datetime
from decimal import Decimal
from importlib import import_module
from typing import Any

import numpy as np

from hoot.base.errors import HootError
from hoot.base.garbage import collection_paused
from hoot.base.literal import Literal
from hoot.base.names import XSD
from hoot.columns.arrays import Column
from hoot.match.cells import UNBOUND
from hoot.output.results import plain_cells
from hoot.query.solutions import Cell, Solutions, cell_of

_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_TIME = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d{1,6})?(Z|[+-]\d\d:\d\d)?")


@collection_paused()
def to_pandas(answers: Solutions) -> Any:
    pandas = _library("pandas")
    dtypes = {
        "boolean": "boolean",
        "integer": "Int64",
        "float": "Float64",
        "date": "datetime64[s]",
        "time": "datetime64[us]",
        "instant": "datetime64[us, UTC]",
        "text": "string",
    }
    columns = {}
    for name in answers.columns:
        kind, values, rows = _column(answers, name)
        columns[name] = pandas.array(values, dtype=dtypes[kind]).take(rows)
    return pandas.DataFrame(columns, index=pandas.RangeIndex(len(answers)))


@collection_paused()
def to_polars(answers: Solutions) -> Any:
    polars = _library("polars")
    dtypes = {
        "boolean": polars.Boolean,
        "integer": polars.Int64,
        "float": polars.Float64,
        "date": polars.Date,
        "time": polars.Datetime("us"),
        "instant": polars.Datetime("us", "UTC"),
        "text": polars.String,
    }
    columns = []
    for name in answers.columns:
        kind, values, rows = _column(answers, name)
        columns.append(polars.Series(name, values, dtypes[kind]).gather(rows))
    return polars.DataFrame(columns)


def _library(name: str) -> Any:
    try:
        return import_module(name)
    except ImportError:
        raise HootError(f"to_{name} needs {name}: pip install 'hoot-osf[{name}]'") from None


def _column(answers: Solutions, name: str) -> tuple[str, list[Any], Column]:
    """Return a column's kind, its different values, and the position among them of each row."""
    ids, rows = np.unique(answers.table.columns[name], return_inverse=True)
    nulls = [None] * int(len(ids) > 0 and ids[0] == UNBOUND)
    ids = ids[len(nulls) :]
    keys = answers.cells.keys(ids)
    typed = None
    if keys and all(key[:1] == '"' and key[-1] == ">" for key in keys):
        typed = _typed(list(map(cell_of, keys)))
    kind, values = typed or ("text", plain_cells(answers, ids))
    return kind, [*nulls, *values], rows.astype(np.int32)


def _typed(cells: list[Cell]) -> tuple[str, list[Any]] | None:
    """Find the one type that holds all the cells with nothing lost, if there is one."""
    types = set(map(type, cells))
    values: list[Any] = cells
    if types == {bool}:
        return "boolean", values
    if types == {int} and min(values) >= -(2**63) and max(values) < 2**63:
        return "integer", values
    if types <= {int, float, Decimal}:
        if all(type(v) is float or Decimal(repr(float(Decimal(v)))) == v for v in values):
            return "float", list(map(float, values))
    elif types == {Literal}:
        try:
            return _temporal(values)
        except (ValueError, OverflowError):
            return None  # XML Schema has the year 0 and the hour 24, and Python has neither.
    return None


def _temporal(literals: list[Literal]) -> tuple[str, list[Any]] | None:
    datatypes, texts = {each.datatype for each in literals}, [each.lexical for each in literals]
    if datatypes == {XSD + "date"} and all(map(_DATE.fullmatch, texts)):
        return "date", list(map(date.fromisoformat, texts))
    if datatypes <= {XSD + "dateTime", XSD + "dateTimeStamp"} and all(map(_TIME.fullmatch, texts)):
        times = list(map(datetime.fromisoformat, texts))
        if all(time.tzinfo for time in times):
            return "instant", [time.astimezone(UTC) for time in times]
        if not any(time.tzinfo for time in times):
            return "time", times
    return None
