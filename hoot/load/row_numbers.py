"""Ids that are numbers. Tables of unrelated sorts may each count from 1, and mean other things."""

import re
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from pathlib import PurePath
from typing import Any, NamedTuple

import numpy as np
from attrs import define

from hoot.base.errors import HootError, Place
from hoot.base.files.compression import suffix_of
from hoot.base.findings import Finding
from hoot.base.names import OBJECT, TOP, TYPE, local_name
from hoot.columns.arrays import Column, distinct, groups
from hoot.columns.dictionary import Dictionary, ids_of
from hoot.load.facts import text_of
from hoot.load.table_ranges import Ranges
from hoot.reason.statements import Statements
from hoot.sorts.lattice import Sort

_NUMBERED = re.compile(re.escape(OBJECT) + r"(\w+_)?[0-9]+")


@define(eq=False, slots=False)
class Rows:
    """The rows of one table, whose tags are their `numbers` with `prefix` in front.

    Those that were loaded earlier have their `subjects` instead, and keep their prefix.
    """

    file: str
    sorts: Collection[str]
    features: Collection[str]
    ids: Sequence[str] = ()
    subjects: Column | None = None
    prefix: str = ""

    @cached_property
    def numbers(self) -> set[str]:
        return set(filter(str.isdigit, self.ids))

    @property
    def label(self) -> str:
        stem = PurePath(self.file).name.partition(".")[0]
        name = local_name(next(iter(self.sorts))) if len(self.sorts) == 1 else stem
        return "_".join(re.findall(r"[A-Za-z0-9]+", name)) or "row"


class References(NamedTuple):
    """A column whose cells are ids. Their objects may be the rows of no table."""

    name: str
    range: Sort
    cells: Sequence[Any]


def loaded_rows(statements: Statements) -> list[Rows]:
    """Return the numbered tables that a knowledge base was given."""
    tables = list(_loaded(statements))
    labels = tuple(rows.label for rows in tables)
    return [rows for rows in tables if not rows.prefix or rows.prefix.startswith(labels)]


def _loaded(statements: Statements) -> Iterator[Rows]:
    dictionary = statements.dictionary
    for facts in statements.batches:
        if not any(map(_is_table, facts.files)):
            continue
        typed = np.flatnonzero(facts.predicate == dictionary.find(TYPE))
        for file, at in groups(facts.file[typed]):
            name, subjects = facts.files[file] or "", facts.subject[typed[at]]
            if _is_table(name) and (tag := _NUMBERED.fullmatch(dictionary[subjects[0]])):
                sorts = dictionary.keys(distinct(facts.object[typed[at]]))
                features = dictionary.keys(distinct(facts.predicate[facts.file == file]))
                yield Rows(name, sorts, features, subjects=subjects, prefix=tag[1] or "")


def _is_table(file: str | None) -> bool:
    return bool(file and (file.startswith("<") or suffix_of(file) in (".csv", ".tsv", ".txt")))


@define(eq=False)
class _Series:
    """Tables of related sorts, in which one number is one object."""

    tables: list[Rows]
    sorts: list[Sort]
    is_known: bool
    prefix: str = ""


class RowNumbers:
    """Gives a prefix to the numbers of tables that would otherwise name the rows of others."""

    def __init__(
        self,
        tables: Sequence[Rows],
        columns: Sequence[References],
        ranges: Ranges,
        dictionary: Dictionary,
    ) -> None:
        self._ranges, self._dictionary = ranges, dictionary
        self._series: list[_Series] = []
        self.warnings: list[Finding] = []
        for rows in sorted(tables, key=lambda rows: (rows.label, rows.file)):
            self._join(rows)
        self._series.sort(key=lambda series: min(rows.label for rows in series.tables))
        for series in self._series:
            series.prefix = max(rows.prefix for rows in series.tables)
        plain = [series for series in self._series if not series.prefix]
        for series in plain:
            if all(rows.subjects is None for rows in series.tables):
                clashes = self._clashes(series, [s for s in plain if s is not series], columns)
                if clash := next((clash for clash in clashes if clash[2]), None):
                    self._set_apart(series, *clash)
        for series in self._series:
            for rows in series.tables:
                rows.prefix = series.prefix

    @property
    def prefixes(self) -> set[str]:
        return {series.prefix for series in self._series}

    def _join(self, rows: Rows) -> None:
        """If the TBox does not know a table's sort, the domains of its columns stand in."""
        ranges = self._ranges
        names = [name for name in rows.sorts if name != TOP]
        sorts, is_known = list(map(ranges.lattice.named, names)), any(map(ranges.knows, names))
        if not is_known and (domain := ranges.domain(rows.features)):
            sorts, is_known = [*sorts, domain], True
        if not sorts:
            return
        joined = _Series([rows], sorts, is_known)
        for series in self._related(sorts):
            self._series.remove(series)
            joined.tables += series.tables
            joined.sorts = [*joined.sorts, *series.sorts]
            joined.is_known |= series.is_known
        self._series.append(joined)

    def _related(self, sorts: list[Sort]) -> list[_Series]:
        are_related = self._ranges.are_related
        return [s for s in self._series if any(are_related(a, b) for a in sorts for b in s.sorts)]

    def _clashes(
        self, series: _Series, others: list[_Series], columns: Sequence[References]
    ) -> Iterator[tuple[Rows, str, set[str]]]:
        """Yield tables of a series, each with a place where its numbers would mean other things."""
        for rows in series.tables:
            for other in (table for each in others for table in each.tables):
                yield rows, other.file, self._shared(rows, other)
            for name, range, cells in columns:
                if not self._targets(range):
                    yield rows, name, rows.numbers.intersection(_texts(cells))

    def _set_apart(self, series: _Series, rows: Rows, other: str, shared: set[str]) -> None:
        label, taken = min(table.label for table in series.tables), self.prefixes
        choices = (f"{label}{n if n > 1 else ''}_" for n in range(1, len(taken) + 2))
        series.prefix = next(prefix for prefix in choices if prefix not in taken)
        number = min(shared, key=lambda number: (len(number), number))
        message = (
            f"{other} also has the id {number}, for an object of an unrelated sort, so that row"
            f" is #{series.prefix}{number}; if they are one object, write the id as #{number}"
        )
        self.warnings.append(Finding("warning", "shared-ids", message, (), rows.file))

    def _targets(self, range: Sort | None) -> list[_Series]:
        found = self._related([range]) if range else self._series
        return found or [series for series in self._series if not series.is_known]

    def _shared(self, rows: Rows, other: Rows) -> set[str]:
        if other.subjects is None:
            return rows.numbers & other.numbers
        ids = ids_of((OBJECT + number for number in rows.numbers), self._dictionary)
        keys = self._dictionary.keys(np.intersect1d(ids, other.subjects))
        return {key.removeprefix(OBJECT) for key in keys}

    def holds(self, rows: Rows) -> bool:
        """Tell whether anything is known of a table's sort. If not, its ids only refer to rows."""
        return any(rows in series.tables for series in self._series)

    def referred(self, texts: Sequence[str], range: Sort | None, place: Place) -> Sequence[str]:
        """Put in front of each number the prefix of the tables that a range leads to."""
        numbers = (text for text in texts if text.removeprefix("#").isdigit())
        if not any(self.prefixes) or not (number := next(numbers, "").removeprefix("#")):
            return texts
        prefix, *others = sorted({series.prefix for series in self._targets(range)}) or [""]
        if others:
            tags = " or ".join(f"#{each}{number}" for each in (prefix, *others))
            advice = "give the feature a range and each table its sort, or write the tag in full"
            raise HootError(f"the id {number} may mean {tags}; {advice}", place)
        plain = [text[1:] if text[:1] == "#" and text[1:].isdigit() else text for text in texts]
        return with_prefix(plain, prefix) if prefix else texts


def _texts(cells: Sequence[Any]) -> Iterator[str]:
    return (text_of(cell) for cell in cells if isinstance(cell, str | int | float))


def with_prefix(texts: Sequence[str], prefix: str) -> Sequence[str]:
    return [prefix + text if text.isdigit() else text for text in texts] if prefix else texts
