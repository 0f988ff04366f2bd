"""The dictionary that gives every key a small integer."""

from collections.abc import Iterable, Sequence
from itertools import compress, count, repeat
from threading import RLock

import numpy as np

from hoot.base.columns import Column


class Dictionary:
    """Keys (see `hoot.base.names`), numbered from 0 as they come.

    It only grows, so every version of a knowledge base can share one. Once it is shared,
    whoever adds to it holds `lock`.
    """

    def __init__(self) -> None:
        self.lock = RLock()
        self._keys: list[str] = []
        self._ids: dict[str, int] = {}

    def __len__(self) -> int:
        return len(self._keys)

    def __getitem__(self, id: int) -> str:
        return self._keys[id]

    def find(self, key: str) -> int:
        """Return the id of a key, or -1."""
        return self._ids.get(key, -1)

    def add(self, key: str) -> int:
        id = self._ids.get(key)
        if id is None:
            self._keys.append(key)
            id = self._ids[key] = len(self._keys) - 1
        return id

    def add_all(self, keys: Sequence[str]) -> Column:
        """Return the ids of many keys, which may repeat, adding those that are new."""
        ids = np.fromiter(map(self._ids.get, keys, repeat(-1)), np.int32, len(keys))
        absent = ids < 0
        missing = list(compress(keys, absent.tolist()))
        start = len(self._keys)
        new = dict(zip(missing, count(start)))
        if len(new) == len(missing):
            ids[absent] = np.arange(start, start + len(new))
        else:
            new = dict(zip(new, count(start)))
            ids[absent] = np.fromiter(map(new.__getitem__, missing), np.int32, len(missing))
        self._keys.extend(new)
        self._ids.update(new)
        return ids

    def keys(self, ids: Column | Iterable[int]) -> list[str]:
        listed = ids.tolist() if isinstance(ids, np.ndarray) else ids
        return list(map(self._keys.__getitem__, listed))

    def with_local_name(self, local: str) -> list[str] | None:
        """Return the IRIs with a local name, or None if there is no index of those."""
        return None

    def new_anonymous(self) -> int:
        """Add an anonymous object that no file or earlier call has used."""
        return self.add(f"_:b{len(self)}")
