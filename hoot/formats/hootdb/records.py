"""Lists of strings and of JSON records, of which one can be read without the others."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from functools import cached_property, partial
from typing import Any, TypeVar, overload
from zlib import crc32

import numpy as np

from hoot.columns.arrays import Column
from hoot.formats.hootdb.container import Pieces, SavedFile, as_json, of_bytes

T = TypeVar("T")

_ROW_BITS = 31
_ROW = 2**_ROW_BITS - 1


def encoded(keys: Iterable[str]) -> list[bytes]:
    return [key.encode("utf-8", "surrogatepass") for key in keys]


def table(name: str, items: Sequence[bytes]) -> dict[str, Pieces]:
    offsets = np.zeros(len(items) + 1, np.int64)
    np.cumsum(np.fromiter(map(len, items), np.int64, len(items)), out=offsets[1:])
    return {name: of_bytes(b"".join(items)), f"{name}.offsets": [offsets]}


def records(name: str, values: Iterable[object]) -> dict[str, Pieces]:
    return table(name, list(map(as_json, values)))


def hash_index(items: Sequence[bytes], rows: Column | None = None) -> Pieces:
    """Return each item's hash and row as one number, in order."""
    return [np.sort(_hashes(items) | (np.arange(len(items)) if rows is None else rows))]


def _hashes(items: Sequence[bytes]) -> Column:
    return np.fromiter(map(crc32, items), np.int64, len(items)) << _ROW_BITS


class Table:
    """Strings of bytes, by row."""

    def __init__(self, file: SavedFile, name: str) -> None:
        self._data = file.data
        self._not_text = partial(file.corrupt, f"the section {name} is not UTF-8")
        self._start, stop = file.span(name)
        self._offsets = file.array(f"{name}.offsets", "int64")
        if self._offsets[:1].tolist() != [0] or self._offsets[-1] != stop - self._start:
            raise file.corrupt(f"the offsets of the section {name} do not fit it")

    def __len__(self) -> int:
        return len(self._offsets) - 1

    def __getitem__(self, row: int) -> bytes:
        start, offset = self._start, self._offsets.item
        return self._data[start + offset(row) : start + offset(row + 1)]

    def text(self, row: int) -> str:
        try:
            return self[row].decode("utf-8", "surrogatepass")
        except UnicodeError:
            raise self._not_text() from None

    def texts(self, rows: Column) -> list[str]:
        data = self._data
        starts, stops = ((self._offsets[at] + self._start).tolist() for at in (rows, rows + 1))
        spans = zip(starts, stops, strict=True)
        try:
            return [data[start:stop].decode("utf-8", "surrogatepass") for start, stop in spans]
        except UnicodeError:
            raise self._not_text() from None


class HashIndex:
    def __init__(self, file: SavedFile, name: str, length: int | None = None) -> None:
        self._entries = file.array(name, "int64", length=length)

    def rows(self, key: str) -> list[int]:
        """Return the rows that have the same hash as a key."""
        entries, hash = self._entries.data, crc32(key.encode("utf-8", "surrogatepass"))
        start = stop = bisect_left(entries, hash << _ROW_BITS)
        while stop < len(entries) and entries[stop] >> _ROW_BITS == hash:
            stop += 1
        return [entry & _ROW for entry in entries[start:stop]]

    def first_rows(self, keys: Sequence[str]) -> Column:
        """Return for each key the first row that has the same hash, or -1."""
        if not len(self._entries):
            return np.full(len(keys), -1, np.int32)
        hashes = _hashes(encoded(keys))
        entries = self._entries.take(self._entries.searchsorted(hashes), mode="clip")
        return np.where(entries & ~_ROW == hashes, entries & _ROW, -1).astype(np.int32)


class Names(Set[str]):
    """A set of names, which are listed only if someone asks for all."""

    def __init__(self, file: SavedFile, name: str) -> None:
        self._table = Table(file, name)
        self._index = HashIndex(file, f"{name}.index", len(self._table))

    @classmethod
    def _from_iterable(cls, names: Iterable[T]) -> frozenset[T]:
        return frozenset(names)

    def __len__(self) -> int:
        return len(self._table)

    def __iter__(self) -> Iterator[str]:
        return iter(self._table.texts(np.arange(len(self))))

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and name in map(self._table.text, self._index.rows(name))


class Lazy(Sequence[T]):
    """A sequence whose items are made when they are first asked for."""

    def __init__(self, length: int, make: Callable[[int], T]) -> None:
        self._rows = range(length)
        self._make = make
        self._made: dict[int, T] = {}

    @staticmethod
    def records(file: SavedFile, name: str, read: Callable[[Any], T]) -> "Lazy[T]":
        rows = Table(file, name)
        return Lazy(len(rows), lambda row: file.decoded(f"section {name}", rows[row], read))

    def __len__(self) -> int:
        return len(self._rows)

    @overload
    def __getitem__(self, at: int) -> T: ...

    @overload
    def __getitem__(self, at: slice) -> Sequence[T]: ...

    def __getitem__(self, at: int | slice) -> T | Sequence[T]:
        if isinstance(at, slice):
            return [self[row] for row in self._rows[at]]
        if (row := self._rows[at]) not in self._made:
            self._made.setdefault(row, self._make(row))
        return self._made[row]

    def __iter__(self) -> Iterator[T]:
        return iter(self._all)

    @cached_property
    def _all(self) -> Sequence[T]:
        return self[:]
