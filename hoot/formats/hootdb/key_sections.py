"""The dictionary in a saved file."""

from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from functools import lru_cache
from itertools import compress
from operator import ne
from threading import RLock

import numpy as np

from hoot.base.names import is_anonymous, is_bare, is_literal, local_name
from hoot.columns.arrays import Column, column
from hoot.columns.dictionary import Dictionary
from hoot.formats.hootdb.container import Pieces, SavedFile
from hoot.formats.hootdb.records import HashIndex, Table, encoded, hash_index, table
from hoot.syntax.parser import parse_sort
from hoot.syntax.raw import Expression


def dictionary_sections(dictionary: Dictionary) -> dict[str, Pieces]:
    keys = dictionary.keys(np.arange(len(dictionary)))
    items = encoded(keys)
    are_iris = list(map(_is_iri, keys))
    local_names = encoded(map(local_name, compress(keys, are_iris)))
    return {
        **table("keys", items),
        "keys.index": hash_index(items),
        "keys.local": hash_index(local_names, np.flatnonzero(are_iris)),
    }


class SavedExpressions(dict[str, Expression]):
    """A file holds a sort expression only as the text in its key. Each is read when first met."""

    def __missing__(self, key: str) -> Expression:
        return self.setdefault(key, parse_sort(key[1:]))


class MappedDictionary(Dictionary):
    """Keys that stay in their file. Those added later follow them, in memory."""

    def __init__(self, file: SavedFile) -> None:
        self.lock = RLock()
        self.expressions = SavedExpressions()
        self._file = file
        self._table = Table(file, "keys")
        self._saved = len(self._table)
        self._index = HashIndex(file, "keys.index", self._saved)
        self._local = HashIndex(file, "keys.local")
        self._find_saved = lru_cache(2**14)(self._search)
        self._added = Dictionary()
        # The added keys by local name, as far as they have been gone through.
        self._added_local: dict[str, list[str]] = {}
        self._gone_through = 0
        self._local_lock = RLock()

    def __len__(self) -> int:
        return self._saved + len(self._added)

    def __getitem__(self, id: int) -> str:
        return self._table.text(id) if id < self._saved else self._added[id - self._saved]

    def find(self, key: str) -> int:
        id = self._added.find(key)
        return self._saved + id if id >= 0 else self._find_saved(key)

    def add(self, key: str) -> int:
        id = self.find(key)
        return id if id >= 0 else self._saved + self._added.add(key)

    def add_all(self, keys: Sequence[str]) -> Column:
        different = Dictionary()
        positions = different.add_all(keys)
        keys = different.keys(range(len(different)))
        ids = self._index.first_rows(keys)
        hit = ids >= 0
        others = map(ne, self._table.texts(ids[hit]), compress(keys, hit.tolist()))
        for at in compress(np.flatnonzero(hit).tolist(), others):
            ids[at] = self._search(keys[at])
        new = ids < 0
        ids[new] = self._saved + self._added.add_all(list(compress(keys, new.tolist())))
        return ids[positions]

    def keys(self, ids: Column | Iterable[int]) -> list[str]:
        ids = ids if isinstance(ids, np.ndarray) else column(ids)
        saved = ids < self._saved
        old = self._table.texts(ids[saved])
        if len(old) == len(ids):
            return old
        # Rows of answers are read long after their query, and a damaged id first shows here.
        with self._file.suspected():
            parts = iter(self._added.keys(ids[~saved] - self._saved)), iter(old)
        return [next(parts[is_saved]) for is_saved in saved.tolist()]

    def with_local_name(self, local: str) -> list[str]:
        with self._local_lock:
            fresh = range(self._gone_through, len(self._added))
            for key in filter(_is_iri, self._added.keys(fresh)):
                self._added_local.setdefault(local_name(key), []).append(key)
            self._gone_through = fresh.stop
        saved = map(self._table.text, self._local.rows(local))
        return [key for key in saved if local_name(key) == local] + self._added_local.get(local, [])

    def suspected(self) -> AbstractContextManager[None]:
        return self._file.suspected()

    def _would_adopt(self, size: int) -> bool:
        return False

    def _search(self, key: str) -> int:
        return next((id for id in self._index.rows(key) if self._table.text(id) == key), -1)


def _is_iri(key: str) -> bool:
    return not (is_bare(key) or is_literal(key) or is_anonymous(key))
