"""Work on columns of ids that costs Python time per distinct id, and never per row.

A table as long as the dictionary is fastest for a long column, and too slow for a short one.
"""

from collections.abc import Callable, Iterable
from itertools import compress, repeat

import numpy as np

from hoot.columns.arrays import EMPTY, Column, Mask, among, column, concat, distinct, spread
from hoot.columns.dictionary import Dictionary


def _table_size(ids: Column) -> int:
    """Return the length of a table indexed by the ids, or 0 if it would not pay."""
    size = int(ids.max()) + 1 if len(ids) > 256 else 0
    return size if size < 64 * len(ids) else 0


def within(ids: Column, wanted: Column) -> Mask:
    """Mark the ids that are wanted. Neither column need be in order."""
    size = _table_size(ids) if len(wanted) else 0
    if not size:
        return among(ids, distinct(wanted))
    table = np.zeros(size, np.bool_)
    table[wanted[wanted < size]] = True
    return table.take(ids)


def translate(ids: Column, old: Column, new: Column) -> Column:
    """Replace each id by its value in `new`, where `old` is `distinct(ids)`."""
    size = _table_size(ids)
    if not size:
        return new[old.searchsorted(ids)]
    table = np.zeros(size, new.dtype)
    table[old] = new
    return table.take(ids)


def ids_of(keys: Iterable[str], dictionary: Dictionary) -> Column:
    """Return the ids of those keys that have one."""
    ids = column(map(dictionary.find, keys))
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


def reach(seeds: Column, sources: Column, targets: Column) -> Column:
    """Return the positions of the edges that lie on a path from a seed.

    >>> sorted(reach(column([1]), column([2, 1, 4, 3]), column([3, 2, 1, 2])).tolist())
    [0, 1, 3]
    """
    frontier = distinct(seeds[within(seeds, sources)])
    if not len(frontier):
        return EMPTY
    order = sources.argsort()
    sources, targets = sources[order], targets[order]
    seen = np.zeros(len(order), np.bool_)
    found = []
    while len(frontier):
        _, edges = spread(sources.searchsorted(frontier), sources.searchsorted(frontier, "right"))
        edges = edges[~seen[edges]]
        seen[edges] = True
        found.append(edges)
        frontier = distinct(targets[edges])
    return order[concat(found)]
