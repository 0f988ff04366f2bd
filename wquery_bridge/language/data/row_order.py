"""Equality and order of whole rows."""

from collections.abc import Callable

import numpy as np

from hoot.plugin import Column, Index
from wquery_bridge.language.data.datasets import Rows
from wquery_bridge.language.data.paths import Paths, stacked
from wquery_bridge.language.data.store import Store


def _keys(paths: Paths, store: Store, key: Callable[[Column], Column]) -> Column:
    if type(paths) is Paths:
        return key(paths.ends)
    flat = paths.flat(store.limit)
    return flat.ranks(key(flat.values))


def identities(paths: Paths, store: Store) -> Column:
    """Return numbers that are equal where the tuples are."""
    return _keys(paths, store, store.values.canonical)


def shared_identities(one: Paths, other: Paths, store: Store) -> list[Column]:
    return np.split(identities(stacked([one, other]), store), [len(one)])


def ranks(paths: Paths, store: Store) -> Column:
    return _keys(paths, store, store.ranks)


def in_order(rows: Rows, keys: Column) -> Rows:
    return rows.take(Index(rows.owners, keys).order)


def sort(rows: Rows, store: Store) -> Rows:
    return in_order(rows, ranks(rows.paths, store)) if len(rows) > 1 else rows


def distinct(rows: Rows, store: Store) -> Rows:
    if len(rows) < 2:
        return rows
    keys = (identities(paths, store) for paths in (rows.paths, *rows.bindings.values()))
    return rows.take(np.sort(Index(rows.owners, *keys).firsts))
