"""Python values that are made once for each id, and then fetched by the column."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from hoot.columns.arrays import Column, distinct


class Memo:
    """Threads may share one: at worst, a value is made twice.

    >>> memo = Memo()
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
