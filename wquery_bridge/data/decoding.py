"""From codes back to values, and to their order."""

from collections.abc import Callable
from operator import ne
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from hoot.plugin import Column, distinct
from wquery_bridge.data.columns import KIND_BITS, coded, column, kinds_of, numbered
from wquery_bridge.values import Kind, Sense, Synset

if TYPE_CHECKING:
    from wquery_bridge.data.store import Store

# From so many on, senses are ranked by their columns, and not as Python values.
_MANY = 2000


class LocalSynset(NamedTuple):
    """A synset that is not in the knowledge base. The serial tells those with one id apart."""

    id: str
    serial: int


def values(store: "Store", codes: Column) -> list[Any]:
    kinds = kinds_of(codes)
    if not ((kinds == Kind.SYNSET.value) | (kinds == Kind.SENSE.value)).any():
        return store.codes.decode(codes)
    found: dict[int, Any] = {}
    for kind in distinct(kinds).tolist():
        some = distinct(codes[kinds == kind])
        decoded = _RICH[kind](store, some) if kind in _RICH else store.codes.decode(some)
        found.update(zip(some.tolist(), decoded, strict=True))
    return list(map(found.__getitem__, codes.tolist()))


def ranks(store: "Store", codes: Column) -> Column:
    if (numbers := store.codes.small(codes)) is not None:
        return numbers - numbers.min(initial=0)
    some, groups = numbered(codes)
    codes = codes[some]
    kinds = np.minimum(kinds_of(codes), Kind.INTEGER.value)
    found, start = np.empty(len(codes), np.int64), 0
    for kind in distinct(kinds).tolist():
        rows = np.flatnonzero(kinds == kind)
        found[rows] = start + _ranks_within(store, Kind(kind), codes[rows])
        start += len(rows)
    return found[groups]


def _ranks_within(store: "Store", kind: Kind, codes: Column) -> Column:
    """Rank distinct values of one kind."""
    if kind is Kind.SENSE and len(codes) > _MANY:
        literal = store.table("literal", kind)
        places, rows = literal.matches(0, codes, store.limit)
        if np.array_equal(places, np.arange(len(codes))):
            parts = [ranks(store, literal.column(position)[rows]) for position in (3, 2, 1)]
            return np.lexsort(parts).argsort()
    keys = _KEYS[kind](store, codes) if kind in _KEYS else store.codes.decode(codes)
    order = column(sorted(range(len(keys)), key=keys.__getitem__))
    ordered = list(map(keys.__getitem__, order.tolist()))
    found = np.zeros(len(keys), np.int64)
    found[order[1:]] = column(map(ne, ordered, ordered[1:])).cumsum()
    return found


def _either(store: "Store", codes: Column, stored: Callable[[Column], list[Any]]) -> list[Any]:
    """Describe nodes from their ids, or if they have none, from their local values."""
    marks = store.codes.are_stored(codes)
    found = stored(codes[marks] >> KIND_BITS) if marks.any() else []
    if marks.all():
        return found
    ready, local = iter(found), store.codes.local_value
    return [next(ready) if m else local(c) for c, m in zip(codes.tolist(), marks, strict=True)]


def synset_ids(store: "Store", codes: Column) -> list[str]:
    found = _either(store, codes, store.wordnet.ids)
    return [id.id if isinstance(id, LocalSynset) else id for id in found]


def _senses(store: "Store", codes: Column) -> list[Sense]:
    return list(map(Sense._make, _either(store, codes, store.wordnet.triples)))


def _synsets(store: "Store", codes: Column) -> list[Synset]:
    if store.is_changed or not store.codes.are_stored(codes).all():
        rows, senses = store.table("senses", Kind.SYNSET).follow(codes, store.limit)
    else:
        rows, ids = store.wordnet.senses_of(codes >> KIND_BITS)
        senses = coded(Kind.SENSE, ids)
    names, stops = _senses(store, senses), np.bincount(rows, minlength=len(codes)).cumsum().tolist()
    parts = zip(synset_ids(store, codes), [0, *stops], stops, strict=False)
    return [Synset(id, tuple(names[start:stop])) for id, start, stop in parts]


def _sizes(store: "Store", codes: Column) -> list[Any]:
    return [(0, x) if x == x else (1, 0) for x in store.codes.decode(codes)]


_RICH: dict[int, Callable[["Store", Column], list[Any]]] = {
    Kind.SYNSET: _synsets,
    Kind.SENSE: _senses,
}
_KEYS = {**_RICH, Kind.SYNSET: synset_ids, Kind.INTEGER: _sizes}
