"""Tables, from CSV, TSV and data frames, as columns of cells that are still to be typed."""

import csv
import io
import os
import re
from collections.abc import Iterator, Sequence
from itertools import chain, compress
from pathlib import PurePath
from typing import Any

import numpy as np
from attrs import field, frozen

from hoot.base.errors import HootError, Place, suggestion
from hoot.base.files.compression import suffix_of
from hoot.base.files.source import Source
from hoot.base.findings import Finding, not_read
from hoot.base.wording import plural
from hoot.columns.arrays import Column

_SEPARATORS = ",\t;|"
MOST_TITLE_LINES = 20
_TOTAL = re.compile(r"(?i)(grand )?totals?:?|sum")
_FIGURE = re.compile(r"[-+\d.,\s]*")


@frozen(eq=False)
class Table:
    """A CSV or TSV file, or a pandas or Polars frame, as an input with an object in each row.

    The column `id` names the objects. Their sort is that of a column `sort`, or else the argument,
    or else the file's name. The other columns are features, and are read by their ranges.
    """

    source: Any = field(repr=lambda source: type(source).__name__)
    sort: str | None = None
    id: str = "id"


@frozen(eq=False)
class Grid:
    """The columns of a table, and each row's line. In a file, every cell is text `as_typed`."""

    name: str
    ids: Sequence[Any]
    columns: list[tuple[str, Sequence[Any]]]
    lines: Column
    sort: str | None
    stem: str | None = None
    as_typed: bool = False
    warnings: list[Finding] = field(factory=list)


def is_frame(item: object) -> bool:
    return any(kind.__name__ == "DataFrame" for kind in type(item).__mro__)


def read_table(table: Table) -> Grid:
    if is_frame(table.source):
        return _read_frame(table)
    if isinstance(table.source, Source):
        return _read_text(table.source, table)
    if isinstance(table.source, str | os.PathLike):
        return _read_text(Source.open(table.source), table)
    kind = type(table.source).__name__
    raise HootError(f"a table is a path, or a DataFrame of pandas or Polars, and not a {kind}")


def has_header(source: Source) -> bool:
    return _header(source.head, "id") is not None


def _read_frame(table: Table) -> Grid:
    frame, name = table.source, f"<{table.sort or 'table'}>"
    if hasattr(frame, "get_columns"):
        columns = [(series.name, series.to_list()) for series in frame.get_columns()]
    else:
        # An index with a name is data, as after `set_index`.
        named = [level for level in frame.index.names if level is not None]
        columns = [(str(level), frame.index.get_level_values(level).tolist()) for level in named]
        columns = [column for column in columns if column[0] not in frame.columns]
        columns += [(str(title), series.tolist()) for title, series in frame.items()]
    at = _position([title for title, _ in columns], table.id)
    if at is None:
        raise HootError(_no_id(table.id, [title for title, _ in columns]), Place(name))
    _, ids = columns.pop(at)
    return Grid(name, ids, columns, np.arange(1, len(ids) + 1, dtype=np.int32), table.sort)


def _read_text(source: Source, table: Table) -> Grid:
    name, text = source.name or "<table>", source.text()
    if text.startswith("```"):
        raise HootError("the table is inside a code fence; remove the ``` lines", Place(name, 1))
    if not (header := _header(text, table.id)):
        first = text.lstrip()[:500].partition("\n")[0]
        titles = [title.strip('" ') for title in re.split(f"[{_SEPARATORS}]", first)]
        raise HootError(_no_id(table.id, titles), Place(name, 1))
    start, separator = header
    above, warnings = text.count("\n", 0, start), []
    if re.sub(rf'(?i)^"?sep=.|[\s"{_SEPARATORS}]', "", text[:start]):
        message = f"passed over {plural(above, 'line')} above the column names"
        warnings.append(not_read(message, Place(name, 1)))
    (titles, *rows), lines = _rows(text[start:], separator, Place(name, above))
    titles, lines = [title.strip() for title in titles], lines[1:]
    at, width = _position(titles, table.id) or 0, len(titles)
    if set(map(len, rows)) - {width}:
        warnings += _fit(rows, width, name, lines)
    cells = list(chain.from_iterable(rows))
    ids = list(map(str.strip, cells[at::width]))
    odd = _odd_rows(rows, ids, titles, at, name, lines, warnings)
    columns = [(titles[i], cells[i::width]) for i in range(width) if i != at]
    if odd:
        kept = np.ones(len(rows), np.bool_)
        kept[odd] = False
        flags, lines = kept.tolist(), lines[kept]
        ids = list(compress(ids, flags))
        columns = [(title, list(compress(column, flags))) for title, column in columns]
    if not ids:
        warnings.append(Finding("warning", "empty-file", "the table has no rows", (), name))
    stem = PurePath(name).name if source.path else ""
    stem = stem[: stem.lower().rfind(suffix_of(stem))]
    return Grid(name, ids, [*columns], lines, table.sort, stem or None, True, warnings)


def _header(text: str, id: str) -> tuple[int, str] | None:
    """Find the first line with a column `id`, and return its offset and its separator."""
    start = 0
    for line in text[:100_000].split("\n", MOST_TITLE_LINES)[:MOST_TITLE_LINES]:
        parsers = {m: csv.reader([line], delimiter=m, skipinitialspace=True) for m in _SEPARATORS}
        splits = {mark: next(parser, []) for mark, parser in parsers.items()}
        if marks := [mark for mark, titles in splits.items() if _position(titles, id) is not None]:
            return start, max(marks, key=lambda mark: len(splits[mark]))
        start += len(line) + 1
    return None


def _position(titles: Sequence[str], id: str) -> int | None:
    if id in titles:
        return titles.index(id)
    folded = [title.strip().casefold() for title in titles]
    return folded.index(id.casefold()) if id.casefold() in folded else None


def _no_id(id: str, titles: list[str]) -> str:
    hint = suggestion(id, titles) or "; rename the one that does, or give hoot.Table its name"
    return f"the table has no column {id} to name its objects{hint}"


def _rows(text: str, separator: str, before: Place) -> tuple[list[list[str]], Column]:
    """Return the rows, and the line that each starts on."""

    def reader(quoting: Any) -> Any:
        lines = io.StringIO(text, newline="\n")
        return csv.reader(
            lines, delimiter=separator, quoting=quoting, skipinitialspace=True, strict=True
        )

    first = (before.line or 0) + 1
    rows: list[list[str]] = []
    parser = reader(csv.QUOTE_MINIMAL)
    try:
        try:
            rows += parser
        except csv.Error:
            if separator != "\t":
                raise
            # In plain TSV a quote is a character like any other.
            rows, parser = [], reader(csv.QUOTE_NONE)
            rows += parser
    except csv.Error as error:
        line = first + len(rows) + sum(cell.count("\n") for row in rows for cell in row)
        cause = f"a cell is longer than {csv.field_size_limit():,} characters, or a quote is open"
        if "limit" not in str(error):
            cause = 'a quote is not closed at the end of its cell; a quote in a cell is written ""'
        raise HootError(cause, Place(before.file, line)) from None
    lines = np.arange(first, first + len(rows), dtype=np.int32)
    if parser.line_num != len(rows):
        lines[1:] += np.cumsum(["".join(row).count("\n") for row in rows[:-1]], dtype=np.int32)
    return rows, lines


def _fit(rows: list[list[str]], width: int, name: str, lines: Column) -> Iterator[Finding]:
    """Give every row one width. A long one has a stray separator, so its cells are misplaced."""
    short = []
    for number, row in enumerate(rows):
        if len(row) == width:
            continue
        if "".join(row[width:]).strip():
            message = f"the row has {len(row)} cells for {plural(width, 'column')}"
            advice = "put quotes around a cell that holds the separator"
            raise HootError(f"{message}; {advice}", Place(name, int(lines[number])))
        if len(row) < width and "".join(row).strip():
            short.append(int(lines[number]))
        row[:] = row[:width] + [""] * (width - len(row))
    if short:
        message = f"cells are missing from {plural(len(short), 'row')}; the last ones were taken"
        yield Finding("warning", "lenient-parse", f"{message} as empty", (), name, short[0])


def _odd_rows(
    rows: list[list[str]],
    ids: list[str],
    titles: list[str],
    at: int,
    name: str,
    lines: Column,
    warnings: list[Finding],
) -> list[int]:
    """List the rows that are no data: empty ones, the column names again, and a last of totals."""
    odd = []
    if "" in ids or titles[at] in ids:
        for number, id in enumerate(ids):
            if id in ("", titles[at]):
                cells = [cell.strip() for cell in rows[number]]
                if cells == titles or not any(cells):
                    odd.append(number)
    skipped = set(odd)
    last = next((n for n in reversed(range(len(rows))) if n not in skipped), None)
    if last:
        first, *rest = (cell.strip() for cell in rows[last] if cell.strip())
        if rest and _TOTAL.fullmatch(first) and all(map(_FIGURE.fullmatch, rest)):
            warnings.append(not_read("passed over a row of totals", Place(name, int(lines[last]))))
            odd.append(last)
    return odd
