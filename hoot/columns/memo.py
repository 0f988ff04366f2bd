"""Values that are made once, when they are first asked for."""

from collections.abc import Callable, Iterable
from typing import Any, Generic, TypeVar

import numpy as np

from hoot.columns.arrays import Column, distinct

Key = TypeVar("Key")
Value = TypeVar("Value")


class Memo(dict[Key, Value], Generic[Key, Value]):
    """A function's results as a dictionary, which is the quickest thing to look one up in."""

    def __init__(self, function: Callable[[Key], Value]) -> None:
        self._function = function

    def __missing__(self, key: Key) -> Value:
        value = self[key] = self._function(key)
        return value


class ColumnMemo:
    """Values for ids, fetched by the column. Threads may share one: at worst, one is made twice.

    >>> memo = ColumnMemo()
    >>> memo.take(np.array([2, 0, 2]), lambda ids: (f"first {id}" for id in ids))
    ['first 2', 'first 0', 'first 2']
    >>> memo.take(np.array([9, 2]), lambda ids: (f"second {id}" for id in ids))
    ['second 9', 'first 2']
    """

    def __init__(self) -> None:
        self._table = np.empty(0, object), np.zeros(0, np.bool_)

    def take(self, ids: Column, make: Callable[[Column], Iterable[Any]]) -> list[Any]:
        """Return the value of each id. `make` is given those that have none yet."""
        values, made = self._table
        if (size := int(ids.max(initial=-1)) + 1) > len(made):
            more = max(size - len(made), len(made) // 2)
            # The marks are copied first, so that none gets ahead of its value.
            made = np.concatenate([made, np.zeros(more, np.bool_)])
            values = np.concatenate([values, np.empty(more, object)])
            self._table = values, made
        if len(new := distinct(ids[~made[ids]])):
            values[new] = np.fromiter(make(new), object, len(new))
            made[new] = True
        found: list[Any] = values.take(ids).tolist()
        return found
