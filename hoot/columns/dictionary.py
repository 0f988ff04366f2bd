"""The dictionary that gives every key a small integer."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext
from itertools import compress, count, repeat
from threading import RLock
from typing import Any

import numpy as np

from hoot.base.names import is_anonymous
from hoot.columns.arrays import EMPTY, Column, among, column, distinct, translate
from hoot.columns.graph import UnionFind

_WORTH_ADOPTING = 4096


class Dictionary:
    """Keys (see `hoot.base.names`), numbered from 0 as they come.

    It only grows, so every version of a knowledge base can share one. Once it is shared,
    whoever adds to it holds `lock`.
    """

    def __init__(self) -> None:
        self.lock = RLock()
        # The sort expression that each key of that kind stands for.
        self.expressions: dict[str, Any] = {}
        self._keys: list[str] = []
        self._ids: dict[str, int] = {}
        # More of the index: a table from keys to numbers of its own, and the id for each number.
        self._adopted: tuple[dict[str, int], Column] = {}, EMPTY

    def __len__(self) -> int:
        return len(self._keys)

    def __getitem__(self, id: int) -> str:
        return self._keys[id]

    def find(self, key: str) -> int:
        """Return the id of a key, or -1."""
        id = self._ids.get(key)
        if id is None:
            table, ids = self._adopted
            return ids.item(table[key]) if key in table else -1
        return id

    def find_all(self, keys: Sequence[str]) -> Column:
        """Return the id of each key, or -1."""
        table, adopted = self._adopted
        if not table:
            return _look_up(map(self._ids.get, keys, repeat(-1)), len(keys))
        ids = _look_up(map(table.get, keys, repeat(-1)), len(keys))
        ids = np.where(ids < 0, ids, adopted[ids])
        absent = ids < 0
        rest = list(compress(keys, absent.tolist()))
        ids[absent] = _look_up(map(self._ids.get, rest, repeat(-1)), len(rest))
        return ids

    def add(self, key: str) -> int:
        id = self.find(key)
        if id < 0:
            self._keys.append(key)
            id = self._ids[key] = len(self._keys) - 1
        return id

    def add_all(self, keys: Sequence[str]) -> Column:
        """Return the ids of many keys, which may repeat, adding those that are new."""
        if self._would_adopt(len(keys)):
            own = numbering()
            return self._adopt(own, _look_up(map(own.__getitem__, keys), len(keys)))
        ids = self.find_all(keys)
        absent = ids < 0
        missing = list(compress(keys, absent.tolist()))
        new = numbering(len(self._keys))
        ids[absent] = _look_up(map(new.__getitem__, missing), len(missing))
        self._keys.extend(new)
        self._ids.update(new)
        return ids

    def add_numbered(self, table: dict[str, int]) -> Column:
        """Add the keys of a table whose numbers rise, and return the id for each number.

        A number that the table lacks gets -1. The caller gives the table up: a large one is kept
        as part of the index, since hashing a million keys again would take most of a second.
        """
        numbers = _look_up(table.values(), len(table))
        ids = np.full(numbers.max(initial=-1) + 1, -1, np.int32)
        if self._would_adopt(len(table)):
            ids[numbers] = self._adopt(table, numbers)
        else:
            ids[numbers] = self.add_all(list(table))
        return ids

    def _would_adopt(self, size: int) -> bool:
        return size > max(_WORTH_ADOPTING, 4 * len(self)) and not self._adopted[0]

    def _adopt(self, table: dict[str, int], numbers: Column) -> Column:
        """Keep a table, and return the ids for `numbers`, which has all of its own."""
        ids = np.full(numbers.max() + 1, -1, np.int32)
        old = _look_up(map(table.get, self._keys, repeat(-1)), len(self._keys))
        ids[old[old >= 0]] = np.flatnonzero(old >= 0)
        present = np.zeros(len(ids), np.bool_)
        present[numbers] = True
        new = present & (ids < 0)
        ids[new] = np.arange(len(self), len(self) + new.sum())
        self._keys.extend(compress(table, new[present].tolist()))
        self._adopted = table, ids
        return ids[numbers]

    def keys(self, ids: Column | Iterable[int]) -> list[str]:
        listed = ids.tolist() if isinstance(ids, np.ndarray) else ids
        return list(map(self._keys.__getitem__, listed))

    def with_local_name(self, local: str) -> list[str] | None:
        """Return the IRIs with a local name, or None if there is no index of those."""
        return None

    def suspected(self) -> AbstractContextManager[None]:
        """Blame an unexpected failure on the saved file that the keys are from, if any."""
        return nullcontext()

    def new_anonymous(self) -> int:
        """Add an anonymous object that no file or earlier call has used."""
        return self.add(f"_:b{len(self)}")

    def many_anonymous(self, size: int) -> Column:
        ids = range(len(self), len(self) + size)
        self._append([f"_:b{id}" for id in ids])
        return np.arange(ids.start, ids.stop, dtype=np.int32)

    def _append(self, keys: list[str]) -> None:
        """Add keys that are all new, and all different."""
        self._ids.update(zip(keys, count(len(self))))
        self._keys += keys


def numbering(start: int = 0) -> defaultdict[Any, int]:
    """Return a table that numbers whatever is looked up in it, without running Python code."""
    return defaultdict(count(start).__next__)


def _look_up(numbers: Iterable[int], size: int) -> Column:
    return np.fromiter(numbers, np.int32, size)


def classes(pairs: Iterable[tuple[int, int]], dictionary: Dictionary) -> list[list[int]]:
    """Group the nodes that the pairs make equal. A group's first stands for it: a named one."""

    def precedence(node: int) -> tuple[bool, str]:
        return is_anonymous(key := dictionary[node]), key

    return [sorted(group, key=precedence) for group in UnionFind(pairs).classes()]


def ids_of(keys: Iterable[str], dictionary: Dictionary) -> Column:
    """Return the ids of those keys that have one."""
    ids = dictionary.find_all(list(keys))
    return ids[ids >= 0]


def starting(ids: Column, prefixes: str | tuple[str, ...], dictionary: Dictionary) -> Column:
    """Return the different ids whose keys start with one of the prefixes."""
    ids = distinct(ids)
    found = map(str.startswith, dictionary.keys(ids), repeat(prefixes))
    return ids[np.fromiter(found, np.bool_, len(ids))]


def such_that(ids: Column, test: Callable[[str], bool], dictionary: Dictionary) -> Column:
    return column(compress(ids.tolist(), map(test, dictionary.keys(ids))))


def renamed(
    ids: Column, some: Column, name: Callable[[str], str], dictionary: Dictionary
) -> Column:
    """Pass the keys of `some` of the ids through `name`. `some` is in order."""
    names = dictionary.add_all(list(map(name, dictionary.keys(some))))
    if (names == some).all():
        return ids
    old = distinct(ids)
    new = old.copy()
    changed = among(old, some)
    new[changed] = names[some.searchsorted(old[changed])]
    return translate(ids, old, new)
