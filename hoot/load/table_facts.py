"""From tables to facts: a row is an object, and a cell is read by the range of its feature."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from typing import Any
from urllib.parse import quote

import numpy as np
from attrs import evolve

from hoot.base.errors import HootError, Place
from hoot.base.findings import Finding, not_read
from hoot.base.literal import STRING, Literal
from hoot.base.names import (
    OBJECT,
    STANDARD_PREFIXES,
    TOP,
    TYPE,
    is_bare,
    is_label,
    local_name,
    name_of,
)
from hoot.base.wording import letters_of, plural
from hoot.columns.arrays import Column, groups
from hoot.columns.dictionary import Dictionary, numbering
from hoot.columns.triples import Triples
from hoot.formats.tables import Grid
from hoot.load.facts import is_missing, keys_of, text_of
from hoot.load.ground_terms import Names
from hoot.load.row_numbers import References, RowNumbers, Rows, loaded_rows, with_prefix
from hoot.load.table_ranges import Range, Ranges
from hoot.osf.features import is_standard
from hoot.osf.vocabulary import Namespace
from hoot.reason.statements import Statements
from hoot.sorts.lattice import is_built_in
from hoot.syntax.lexicon import OBO_ID, RESERVED, is_word_character
from hoot.values import spellings

_NOT_IN_IRI = r'\x00- <>"{}|^`\\\x7f'
_IRI = re.compile(rf"<?((?:[A-Za-z][A-Za-z0-9+.-]*://|urn:|mailto:|tag:)[^{_NOT_IN_IRI}]+)>?")
_NOT_IN_TAG = re.compile(rf"[{_NOT_IN_IRI}:#%\[\]]")
_ABSENT = -1
_SAMPLE = 10_000


class TableFacts:
    """Reads tables against all else that is loaded, which `tbox` holds."""

    def __init__(
        self, grids: Sequence[Grid], tbox: Statements, names: Names, warnings: list[Finding]
    ) -> None:
        self._dictionary: Dictionary = tbox.dictionary
        self._prefixes: Mapping[str, str] = {**STANDARD_PREFIXES, **tbox.prefixes}
        self._names = names
        self._has_iris = bool(tbox.graphs or tbox.prefixes)
        self._warnings = warnings
        self._numbers = numbering()
        self._ids = {
            grid: _whole(grid.ids) if grid.as_typed else [*map(text_of, grid.ids)] for grid in grids
        }
        self._row_sorts = {grid: self._sorts(grid) for grid in grids}
        self._rows = {
            grid: Rows(grid.name, {*self._row_sorts[grid][0]}, [*self._features(grid)], ids)
            for grid, ids in self._ids.items()
            if any(map(str.isdigit, ids))
        }
        tables = [*loaded_rows(tbox), *self._rows.values()]
        self._ranges = Ranges(tbox, ordered=bool(tables))
        columns = [
            References(f"the column {title} of {grid.name}", range.sort, cells)
            for grid in (grids if self._rows else ())
            for feature, (title, cells) in self._features(grid).items()
            if (range := self._ranges.of(feature, TOP)) and range.objects and not range.datatypes
        ]
        self._row_numbers = RowNumbers(tables, columns, self._ranges, self._dictionary)
        warnings += self._row_numbers.warnings

    def facts(self) -> Iterator[Triples]:
        parts = list(self._numbered_facts())
        ids = self._dictionary.add_numbered(self._numbers)
        return (evolve(part, subject=ids[part.subject], object=ids[part.object]) for part in parts)

    def _number(self, keys: Sequence[str]) -> Column:
        return np.fromiter(map(self._numbers.__getitem__, keys), np.int32, len(keys))

    def _numbered_facts(self) -> Iterator[Triples]:
        """Number subjects and objects in a table of our own, so that each key is hashed once."""
        # Every row is named first, so that the order of the tables makes no difference.
        for grid, subjects in [(grid, self._subjects(grid)) for grid in self._ids]:
            self._warnings += grid.warnings
            names, sorts = self._row_sorts[grid]
            yield self._triples(
                grid, subjects, TYPE, np.arange(len(sorts)), self._number(names)[sorts]
            )
            for title, cells in grid.columns:
                if _is_sort(title):
                    continue
                if _is_unnamed(title):
                    if any(not is_missing(cell) and str(cell).strip() for cell in cells):
                        message = "passed over a column that has no name"
                        self._warnings.append(not_read(message, Place(grid.name)))
                    continue
                feature = self._name(title, self._names.features, Place(grid.name))
                for rows, values in self._column(grid, title, feature, cells, names, sorts):
                    yield self._triples(grid, subjects, feature, rows, values)

    def _triples(
        self, grid: Grid, subjects: Column, feature: str, rows: Column, values: Column
    ) -> Triples:
        rows, values = rows[filled := values != _ABSENT], values[filled]
        predicates = np.full(len(rows), self._dictionary.add(feature), np.int32)
        return Triples.of_file(grid.name, subjects[rows], predicates, values, grid.lines[rows])

    def _subjects(self, grid: Grid) -> Column:
        texts, rows = self._ids[grid], self._rows.get(grid)
        if "" in texts:
            place = Place(grid.name, int(grid.lines[texts.index("")]))
            raise HootError("the row has no id, and so names no object", place)
        if rows and self._row_numbers.holds(rows):
            texts = with_prefix(texts, rows.prefix)
        elif rows:
            texts = self._row_numbers.referred(texts, None, Place(grid.name))
        return self._number(self._objects(texts, Place(grid.name)))

    def _features(self, grid: Grid) -> dict[str, tuple[str, Sequence[Any]]]:
        return {
            self._name(title, self._names.features, Place(grid.name)): (title, cells)
            for title, cells in grid.columns
            if not _is_sort(title) and not _is_unnamed(title)
        }

    def _sorts(self, grid: Grid) -> tuple[list[str], Column]:
        """Return some sorts, and the position among them of each row's."""
        names, place = self._names.sorts, Place(grid.name)
        given = [cells for title, cells in grid.columns if _is_sort(title)]
        if len(given) > 1:
            raise HootError("the table has two sort columns; give each sort a row", place)
        usual = self._name(grid.sort or grid.stem or TOP, names, place)
        if given and not grid.sort and not names.contains(usual):
            usual = TOP
        if not given:
            return [usual], np.zeros(len(grid.ids), np.int32)
        texts, codes = _distinct(given[0] if grid.as_typed else list(map(text_of, given[0])))
        lines = grid.lines[np.unique(codes, return_index=True)[1]].tolist()
        keys = [
            self._name(text, names, Place(grid.name, line)) if text.strip() else usual
            for text, line in zip(texts, lines, strict=True)
        ]
        return keys, codes

    def _column(
        self,
        grid: Grid,
        title: str,
        feature: str,
        cells: Sequence[Any],
        names: list[str],
        sorts: Column,
    ) -> Iterator[tuple[Column, Column]]:
        """Yield rows with the numbers of their values."""
        rows = np.arange(len(cells), dtype=np.int32)
        if not grid.as_typed and any(map(_is_list, set(map(type, cells)))):
            lists = [list(cell) if _is_list(type(cell)) else [cell] for cell in cells]
            rows = rows.repeat(list(map(len, lists)))
            cells = [member for members in lists for member in members]
        parts = [(TOP, rows, cells)]
        if self._ranges.varies(feature):
            parts = [
                (names[sort], rows[at], list(map(cells.__getitem__, at.tolist())))
                for sort, at in groups(sorts[rows])
            ]
        for sort, rows, cells in parts:
            range = self._ranges.of(feature, sort)
            place = Place(grid.name)
            try:
                different, codes = (
                    _distinct(cells) if _repeat(cells) else (cells, np.arange(len(cells)))
                )
                if grid.as_typed:
                    keys, unread = self._read(list(map(str.strip, different)), range, place)
                else:
                    keys, unread = self._convert([*different], range, place)
            except (HootError, TypeError) as error:
                cause = error.message if isinstance(error, HootError) else "a cell holds no value"
                raise HootError(f"in the column {title}, {cause}", place) from None
            if range and unread and (advice := spellings.advice(range.datatypes[0])):
                lines = grid.lines[rows[np.isin(codes, unread)]]
                what = f"the column {title} has {plural(len(lines), 'cell')} that its range"
                message = f"{what} cannot read, such as {keys[unread[0]][:60]}; {advice}"
                self._warnings.append(
                    Finding("warning", "unread-cell", message, (), grid.name, int(lines[0]))
                )
            ids = np.full(len(keys), _ABSENT, np.int32)
            filled = np.fromiter(map(bool, keys), np.bool_, len(keys))
            ids[filled] = self._number(list(filter(None, keys)))
            yield rows, ids[codes]

    def _read(
        self, texts: list[str], range: Range | None, place: Place
    ) -> tuple[list[str], list[int]]:
        """Return each text's key, or "" for none, and the positions of the unreadable ones."""
        if range is None:
            filled = list(filter(None, texts))
            if filled and all(text[0] == "#" for text in filled) and self._has_rows(filled):
                return self._references(texts, range, place), []
            datatypes = [spellings.evident(filled), STRING]
        elif range.objects and not range.datatypes:
            return self._references(texts, range, place), []
        else:
            datatypes = range.datatypes
        if datatypes[:1] == [STRING] and not (range and range.objects):
            return [f'"{text}"' if text else "" for text in texts], []
        spelt = spellings.with_points(texts) if {*datatypes} & {*spellings.NUMBERS} else texts
        if range and {*datatypes} & {*spellings.DATES}:
            spelt = spellings.with_years_first(spelt)
        readers = [(spellings.READERS[name], name) for name in datatypes if name != STRING]
        keys, unread = [], []
        for text, plain in zip(texts, spelt, strict=True):
            for read, datatype in readers if text else ():
                if (form := read(plain)) is not None:
                    keys.append(f'"{form}"^^<{datatype}>')
                    break
            else:
                is_marked = text[:1] == "#" or _IRI.fullmatch(text)
                if range and range.objects and (is_marked or STRING not in datatypes):
                    keys += self._references([text], range, place)
                    continue
                if text and readers and STRING not in datatypes:
                    unread.append(len(keys))
                keys.append(f'"{text}"' if text else "")
        return keys, unread

    def _convert(
        self, cells: list[Any], range: Range | None, place: Place
    ) -> tuple[list[str], list[int]]:
        """Do as `_read` does for Python values. One that the range takes is kept as it is."""
        if range is not None and set(map(type, cells)) <= {str, int}:
            return self._read([str(cell).strip() for cell in cells], range, place)
        keys, unread = [], []
        for cell in cells:
            if not (text := text_of(cell)):
                keys.append("")
                continue
            (key,) = keys_of([cell])
            if range is not None and key[0] == '"':
                is_text = type(cell) is str
                if is_text or not self._ranges.admits(range, Literal.from_key(key)):
                    (key,), failed = self._read([text], range, place)
                    unread += [len(keys)] * len(failed)
            keys.append(key)
        return keys, unread

    def _has_rows(self, tags: list[str]) -> bool:
        """Tell references from other text that starts with `#`, such as colours."""
        prefixes = {"", *self._row_numbers.prefixes}
        keys = (OBJECT + prefix + tag[1:] for tag in tags for prefix in prefixes)
        return any(key in self._numbers or self._dictionary.find(key) >= 0 for key in keys)

    def _references(self, texts: Sequence[str], range: Range | None, place: Place) -> list[str]:
        sort, whole = range.sort if range else None, _whole(texts)
        if whole is not texts and not self._has_rows(["#" + text for text in texts if text]):
            texts = whole
        return self._objects(self._row_numbers.referred(texts, sort, place), place)

    def _objects(self, texts: Sequence[str], place: Place) -> list[str]:
        joined = "".join(texts)
        if self._has_iris or _NOT_IN_TAG.search(joined) or not joined.isascii():
            return [text and self._object(text, place) for text in texts]
        return [text and OBJECT + text for text in texts]

    def _object(self, text: str, place: Place) -> str:
        """A plain id names the loaded individual with that local name, or else a `#` tag."""
        name = text.removeprefix("#") or text
        if ":" in name and (iri := self._iri(name)):
            return iri
        if self._has_iris and text[0] != "#" and (":" not in text or OBO_ID.fullmatch(text)):
            found = self._names.objects.find(text, place)
            if found and not is_bare(found):
                return found
        name = unicodedata.normalize("NFC", name)
        return OBJECT + _NOT_IN_TAG.sub(lambda odd: quote(odd[0]), name)

    def _iri(self, text: str) -> str | None:
        prefix, colon, local = text.partition(":")
        if colon and prefix in self._prefixes and not local.startswith("//"):
            return self._prefixes[prefix] + re.sub(f"[{_NOT_IN_IRI}]", lambda c: quote(c[0]), local)
        return found[1] if (found := _IRI.fullmatch(text)) else None

    def _name(self, written: str, names: Namespace, place: Place) -> str:
        """Find a sort or a feature by its name or label, in any case, or else make a new name."""
        text = str.__str__(written).strip()
        if iri := self._iri(text):
            return name_of(iri)
        if is_label(text):
            return names.require(text, place)
        found = names.find(text, place) or names.find(f"'{text}'", place)
        if not found and (letters := letters_of(text)):
            alike = {key for key in names.listing() if letters_of(local_name(key)) == letters}
            for label, keys in names.labels.by_text.items():
                alike.update(filter(names.contains, keys) if letters_of(label) == letters else ())
            alike = {key for key in alike if not (is_built_in(key) or is_standard(key))}
            found = alike.pop() if len(alike) == 1 else None
        if found and (found == TOP or names.kind != "sort" or not is_built_in(found)):
            return found
        words = "".join(c if is_word_character(c) else " " for c in text).split()
        name = unicodedata.normalize("NFC", "_".join(words))
        is_usable = name[:1].isalpha() and name not in RESERVED and not found
        is_position = names.kind == "feature" and re.fullmatch("[1-9][0-9]*", name)
        return name if is_usable or is_position else f"{names.kind}_{name}"


def _is_sort(title: str) -> bool:
    return title.strip().casefold() == "sort"


def _whole(ids: Sequence[str]) -> Sequence[str]:
    """pandas saves the integers of a column that has gaps as `1.0`, `2.0` and so on."""
    is_floated = all(id.endswith(".0") and id[:-2].isdigit() for id in ids if id)
    return [id[:-2] for id in ids] if is_floated else ids


def _is_unnamed(title: str) -> bool:
    return not title.strip() or bool(re.fullmatch(r"Unnamed: \d+", title))


def _is_list(kind: type) -> bool:
    return issubclass(kind, list | tuple | set | frozenset | np.ndarray)


def _repeat(cells: Sequence[Any]) -> bool:
    """Say whether cells seem to repeat often enough for it to pay to read each only once."""
    return len(cells) < _SAMPLE or 4 * len(set(cells[:_SAMPLE])) < 3 * _SAMPLE


def _distinct(cells: Sequence[Any]) -> tuple[list[Any], Column]:
    """Return the different cells, and the position among them of each. `1` is not `True`."""
    numbers = numbering()
    is_mixed = len(set(map(type, cells)) - {str, type(None)}) > 1
    keys = zip(map(type, cells), cells, strict=True) if is_mixed else cells
    codes = np.fromiter(map(numbers.__getitem__, keys), np.int32, len(cells))
    return [key[1] for key in numbers] if is_mixed else list(numbers), codes
