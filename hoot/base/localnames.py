"""Finding IRIs by their local names, among a million, with no Python code run for each."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from itertools import repeat
from operator import itemgetter

import numpy as np

from hoot.base.names import is_bare, local_name


class LocalNames:
    """Names in the order of the hashes of their local names.

    >>> LocalNames(["urn:x:cat", "http://y/#cat", "http://y/cat/", "cat"]).iris("cat")
    ['http://y/#cat', 'urn:x:cat']
    """

    def __init__(self, names: Iterable[str]) -> None:
        self._names = list(names)
        slashed: Iterable[str] = self._names
        for mark in "#:":
            slashed = map(str.replace, slashed, repeat(mark), repeat("/"))
        ends = map(itemgetter(2), map(str.rpartition, slashed, repeat("/")))
        hashes = np.fromiter(map(hash, ends), np.int64, len(self._names))
        order = hashes.argsort()
        self._order, self._hashes = order.data, hashes[order].data

    def iris(self, local: str) -> list[str]:
        start = bisect_left(self._hashes, hash(local))
        rows = self._order[start : bisect_right(self._hashes, hash(local), start)]
        names = map(self._names.__getitem__, rows)
        return sorted(name for name in names if not is_bare(name) and local_name(name) == local)
