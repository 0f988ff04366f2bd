"""Equality and order of whole rows."""

from collections.abc import Sequence

import numpy as np

from hoot.plugin import Column
from wquery_bridge.language.data.code_columns import Limit, first_places, numbered, paired
from wquery_bridge.language.data.datasets import Rows
from wquery_bridge.language.data.paths import Paths, stacked
from wquery_bridge.language.data.store import Store


def identities(paths: Paths, store: Store, limit: Limit) -> Column:
    """Return numbers, no larger than codes, that are equal where the tuples are."""
    if type(paths) is Paths:
        return store.codes.canonical(paths.ends)
    flat = paths.flat(limit)
    return flat.ranks(store.codes.canonical(flat.values))


def shared_identities(parts: Sequence[Paths], store: Store, limit: Limit) -> list[Column]:
    bounds = np.cumsum([len(part) for part in parts[:-1]])
    return np.split(identities(stacked(parts), store, limit), bounds)


def ranks(paths: Paths, store: Store, limit: Limit) -> Column:
    if type(paths) is Paths:
        return store.ranks(paths.ends)
    flat = paths.flat(limit)
    return flat.ranks(store.ranks(flat.values))


def in_order(rows: Rows, keys: Column) -> Rows:
    return rows.take(paired(rows.owners, keys).argsort(kind="stable"))


def sort(rows: Rows, store: Store, limit: Limit) -> Rows:
    return in_order(rows, ranks(rows.paths, store, limit)) if len(rows) > 1 else rows


def distinct(rows: Rows, store: Store, limit: Limit) -> Rows:
    if len(rows) < 2:
        return rows
    keys = paired(rows.owners, identities(rows.paths, store, limit))
    for paths in rows.bindings.values():
        keys = paired(numbered(keys)[1], identities(paths, store, limit))
    return rows.take(first_places(keys))
