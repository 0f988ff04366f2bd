"""Finding IRIs by their local names, among a million, with no Python code run for each."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable
from itertools import repeat
from operator import itemgetter

import numpy as np

from hoot.base.names import is_bare, local_name

_MANY = 10_000


class LocalNames:
    """Names in the order of the hashes of their local names.

    Most names of a large ontology have one namespace. Those need no index, as `contains` can
    try a local name there.

    >>> names = ["urn:x:cat", "http://y/#cat", "http://y/cat/", "cat"]
    >>> LocalNames(names, names.__contains__).iris("cat")
    ['http://y/#cat', 'urn:x:cat']
    """

    def __init__(self, names: Iterable[str], contains: Callable[[str], bool]) -> None:
        self._names = list(names)
        self._contains = contains
        self._usual = ""
        if len(self._names) > _MANY:
            middle = self._names[len(self._names) // 2]
            self._usual = middle.removesuffix(local_name(middle))
            others = rf"\n(?!{re.escape(self._usual)}[^/#:\n]*+\n)([^\n]++)"
            self._names = re.findall(others, "\n".join(["", *self._names, ""]))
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
        names = set(map(self._names.__getitem__, rows))
        if self._usual and self._contains(self._usual + local):
            names.add(self._usual + local)
        return sorted(name for name in names if not is_bare(name) and local_name(name) == local)
