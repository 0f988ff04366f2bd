"""Adding, deleting and merging synsets, senses, words and POS symbols."""

from collections.abc import Sequence

import numpy as np

from hoot import HootError
from hoot.plugin import Column, Index
from wquery_bridge.language.data import structure, tuple_updates
from wquery_bridge.language.data.paths import EMPTY, column, joined
from wquery_bridge.language.data.store import LocalSynset, Store, synset_ids
from wquery_bridge.language.data.tables import Table
from wquery_bridge.language.values import Kind
from wquery_bridge.wordnet.model import once


def synset_of(store: Store, senses: Column) -> int:
    """Return the synset that has exactly these senses, or else one that is planned to."""
    senses = once(senses)
    members = store.table("senses", Kind.SYNSET)
    homes = _homes(store, senses[:1])
    if len(homes) and set(members.follow(homes)[1].tolist()) == set(senses.tolist()):
        return int(homes[0])
    return _plan(store, senses)


def _plan(store: Store, senses: Column) -> int:
    name = f"synset#{store.decode(senses[:1])[0]}"
    id = store.values.local(Kind.SYNSET, LocalSynset(name, len(store.planned)))
    store.planned[id] = senses
    return id


def add(store: Store, relation: str, ids: Column) -> None:
    """Add to `synsets`, `wordsenses`, `words` or `possyms` what is not there."""
    ids = _new(store, relation, ids)
    if relation == "synsets":
        _add_synsets(store, ids)
    elif relation == "wordsenses":
        _add_synsets(store, column(_plan(store, sense) for sense in ids.reshape(-1, 1)))
    elif len(ids):
        store.put(store.table(relation).plus([ids]))


def _new(store: Store, relation: str, ids: Column) -> Column:
    ids = once(ids)
    return ids[~store.table(relation).has(ids)]


def _add_synsets(store: Store, synsets: Column) -> None:
    if not len(synsets):
        return
    if not all(id in store.planned for id in synsets.tolist()):
        raise HootError("a synset that was deleted cannot be added again")
    # The same senses, written twice, make one synset.
    by_senses = {frozenset(store.planned[id].tolist()): id for id in synsets.tolist()}
    synsets = column(by_senses.values())
    groups = [store.planned[id] for id in by_senses.values()]
    _create_synsets(store, synsets)
    move(store, synsets.repeat([len(group) for group in groups]), joined(groups))


def move(store: Store, synsets: Column, senses: Column) -> None:
    """Put each sense at the end of the synset beside it, creating those that are new."""
    if not store.table("synsets").has(synsets).all():
        raise HootError("a synset that was deleted can take no senses")
    _create_senses(store, _new(store, "wordsenses", senses))
    last = np.sort(len(senses) - 1 - Index(senses[::-1]).firsts)
    members, old = store.table("senses", Kind.SYNSET), _homes(store, senses)
    members = members.without(np.isin(members.columns[1], senses))
    store.put(members.plus([synsets[last], senses[last]]))
    _delete_emptied(store, joined([old, synsets]))


def _create_synsets(store: Store, synsets: Column) -> None:
    store.put(store.table("synsets").plus([synsets]))
    ids = store.values.encode(synset_ids(store, synsets))
    tuple_updates.add(store, store.table("id", Kind.SYNSET), [synsets, ids])


def _create_senses(store: Store, senses: Column) -> None:
    if len(senses):
        words, numbers, pos = map(store.values.encode, zip(*store.decode(senses), strict=True))
        add(store, "words", words)
        add(store, "possyms", pos)
        store.put(store.table("wordsenses").plus([senses]))
        store.put(store.table("literal", Kind.SENSE).plus([senses, words, numbers, pos]))
        store.put(store.table("sensenum", Kind.SENSE).plus([senses, numbers]))


def delete(store: Store, relation: str, ids: Column) -> None:
    """Delete nodes with their senses, and any synset that is left with none."""
    table = store.table(relation)
    if not len(ids := ids[table.has(ids)]):
        return
    if relation == "synsets":
        senses = store.table("senses", Kind.SYNSET).follow(ids)[1]
    else:
        position = {"wordsenses": 0, "words": 1, "possyms": 3}[relation]
        senses = store.table("literal", Kind.SENSE).follow(ids, position, 0)[1]
    homes = joined([_homes(store, senses), ids[store.values.are(Kind.SYNSET, ids)]])
    _forget(store, "wordsenses", senses)
    for name, kind, position in (("senses", Kind.SYNSET, 1), ("literal", Kind.SENSE, 0)):
        held = store.table(name, kind)
        store.put(held.without(np.isin(held.columns[position], senses)))
    if relation in ("words", "possyms"):
        _forget(store, relation, ids)
    _delete_emptied(store, homes)


def _delete_emptied(store: Store, synsets: Column) -> None:
    synsets = once(synsets)
    _forget(store, "synsets", synsets[~store.table("senses", Kind.SYNSET).has(synsets)])
    structure.rederive(store)


def _forget(store: Store, relation: str, nodes: Column) -> None:
    """Take nodes of one kind out of their unary relation, and out of every tuple."""
    if not len(nodes):
        return
    for table, positions in _mentioning(store, min(store.values.kinds(nodes))):
        tuple_updates.bridge(store, table, nodes)
        table = tuple_updates.latest(store, table)
        gone = np.logical_or.reduce([np.isin(table.columns[p], nodes) for p in positions])
        tuple_updates.remove(store, table, gone, excused=nodes)
    table = store.table(relation)
    store.put(table.without(np.isin(table.columns[0], nodes)))


def _mentioning(store: Store, kind: Kind) -> list[tuple[Table, list[int]]]:
    """Return the relations that can mention a kind of node, other than by stating membership."""
    found = []
    for table in store.tables():
        is_ordinary = not table.is_derived or table.name == "sensenum"
        positions = [p for p, argument in enumerate(table.arguments) if kind in argument.kinds]
        # An id is no word, even if it is spelt like one.
        if is_ordinary and positions and (table.name, kind) != ("id", Kind.STRING):
            found.append((table, positions))
    return found


def _homes(store: Store, senses: Column) -> Column:
    return store.table("senses", Kind.SYNSET).follow(senses, 1, 0)[1]


def merge(store: Store, ids: Column) -> None:
    ids = once(ids)
    synsets, senses = (
        ids[store.values.are(Kind.SYNSET, ids)],
        ids[store.values.are(Kind.SENSE, ids)],
    )
    synsets = synsets[store.table("synsets").has(synsets)]
    senses = senses[store.table("wordsenses").has(senses)]
    if not len(synsets):
        if not len(senses):
            return
        synsets = column([_plan(store, senses)])
        _create_synsets(store, synsets)
    target = synsets[:1]
    for other in synsets[1:].reshape(-1, 1):
        theirs = store.table("senses", Kind.SYNSET).follow(other)[1]
        _absorb(store, target, other, theirs)
    for sense in senses.reshape(-1, 1):
        _absorb(store, target, _homes(store, sense), sense)


def _absorb(store: Store, target: Column, other: Column, senses: Column) -> None:
    """Give the target copies of another synset's tuples, and some of its senses."""
    if len(other) and other[0] != target[0]:
        for table, positions in _mentioning(store, Kind.SYNSET):
            if len((copies := _copies(table, positions, other[0], target[0]))[0]):
                tuple_updates.add(store, table, tuple_updates.absent(table, copies))
    move(store, target.repeat(len(senses)), senses)
    _delete_emptied(store, other)


def _copies(table: Table, positions: list[int], old: int, new: int) -> Sequence[Column]:
    rows = np.flatnonzero(np.logical_or.reduce([table.columns[p] == old for p in positions]))
    if not len(rows):
        return [EMPTY]
    return [np.where(ids[rows] == old, new, ids[rows]) for ids in table.columns]
