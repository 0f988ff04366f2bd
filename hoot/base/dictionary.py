"""The dictionary that gives every key a small integer."""

from collections.abc import Iterable, Sequence
from itertools import count, filterfalse

import numpy as np

from hoot.base.columns import Column


class Dictionary:
    """Keys (see `hoot.base.names`), numbered from 0 as they come.

    It only grows, so every version of a knowledge base can share one.
    """

    def __init__(self) -> None:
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
        new = dict.fromkeys(filterfalse(self._ids.__contains__, keys))
        start = len(self._keys)
        self._keys.extend(new)
        self._ids.update(zip(new, count(start)))
        return np.fromiter(map(self._ids.__getitem__, keys), np.int32, len(keys))

    def keys(self, ids: Column | Iterable[int]) -> list[str]:
        listed = ids.tolist() if isinstance(ids, np.ndarray) else ids
        return list(map(self._keys.__getitem__, listed))

    def new_anonymous(self) -> int:
        """Add an anonymous object that no file or earlier call has used."""
        return self.add(f"_:b{len(self)}")
