"""Adding, deleting and merging synsets, senses, words and POS symbols."""

from collections.abc import Sequence

import numpy as np

from hoot import HootError
from hoot.plugin import Column
from wquery_bridge.language.data import structure, tuple_updates
from wquery_bridge.language.data.code_columns import (
    EMPTY,
    are,
    column,
    first_places,
    joined,
    kind_of,
)
from wquery_bridge.language.data.store import LocalSynset, Store, synset_ids
from wquery_bridge.language.data.tables import Table, Way
from wquery_bridge.language.values import Kind


def synset_of(store: Store, senses: Column) -> int:
    """Return the synset that has exactly these senses, or else one that is planned to."""
    senses = senses[first_places(senses)]
    members = store.table("senses", Kind.SYNSET)
    homes = _homes(store, senses[:1])
    if len(homes) and set(members.follow(homes, store.limit)[1].tolist()) == set(senses.tolist()):
        return int(homes[0])
    return _plan(store, senses)


def _plan(store: Store, senses: Column) -> int:
    id = f"synset#{store.decode(senses[:1])[0]}"
    code = store.codes.local(Kind.SYNSET, LocalSynset(id, len(store.planned)))
    store.planned[code] = senses
    return code


def add(store: Store, relation: str, codes: Column) -> None:
    """Add to `synsets`, `wordsenses`, `words` or `possyms` what is not there."""
    codes = _new(store, relation, codes)
    if relation == "synsets":
        _add_synsets(store, codes)
    elif relation == "wordsenses":
        _add_synsets(store, column(_plan(store, sense) for sense in codes.reshape(-1, 1)))
    elif len(codes):
        store.put(store.table(relation).plus([codes]))


def _new(store: Store, relation: str, codes: Column) -> Column:
    codes = codes[first_places(codes)]
    return codes[~store.table(relation).has(codes)]


def _add_synsets(store: Store, synsets: Column) -> None:
    if not len(synsets):
        return
    if not all(code in store.planned for code in synsets.tolist()):
        raise HootError("a synset that was deleted cannot be added again")
    # The same senses, written twice, make one synset.
    by_senses = {frozenset(store.planned[code].tolist()): code for code in synsets.tolist()}
    synsets = column(by_senses.values())
    groups = [store.planned[code] for code in by_senses.values()]
    _create_synsets(store, synsets)
    move(store, synsets.repeat([len(group) for group in groups]), joined(groups))


def move(store: Store, synsets: Column, senses: Column) -> None:
    """Put each sense at the end of the synset beside it, creating those that are new."""
    if not store.table("synsets").has(synsets).all():
        raise HootError("a synset that was deleted can take no senses")
    _create_senses(store, _new(store, "wordsenses", senses))
    last = np.sort(len(senses) - 1 - first_places(senses[::-1]))
    members, old = store.table("senses", Kind.SYNSET), _homes(store, senses)
    members = members.without(np.isin(members.column(1), senses))
    store.put(members.plus([synsets[last], senses[last]]))
    _delete_emptied(store, joined([old, synsets]))


def _create_synsets(store: Store, synsets: Column) -> None:
    store.put(store.table("synsets").plus([synsets]))
    ids = store.codes.encode(synset_ids(store, synsets))
    tuple_updates.add(store, store.table("id", Kind.SYNSET), [synsets, ids])


def _create_senses(store: Store, senses: Column) -> None:
    if len(senses):
        words, numbers, pos = map(store.codes.encode, zip(*store.decode(senses), strict=True))
        add(store, "words", words)
        add(store, "possyms", pos)
        store.put(store.table("wordsenses").plus([senses]))
        store.put(store.table("literal", Kind.SENSE).plus([senses, words, numbers, pos]))
        store.put(store.table("sensenum", Kind.SENSE).plus([senses, numbers]))


def delete(store: Store, relation: str, codes: Column) -> None:
    """Delete nodes with their senses, and any synset that is left with none."""
    table = store.table(relation)
    if not len(codes := codes[table.has(codes)]):
        return
    literal = store.table("literal", Kind.SENSE)
    ways = {
        "synsets": Way(store.table("senses", Kind.SYNSET), 0, 1),
        "wordsenses": Way(literal, 0, 0),
        "words": Way(literal, 1, 0),
        "possyms": Way(literal, 3, 0),
    }
    senses = ways[relation].follow(codes, store.limit)[1]
    homes = joined([_homes(store, senses), codes[are(Kind.SYNSET, codes)]])
    _forget(store, "wordsenses", senses)
    for name, kind, position in (("senses", Kind.SYNSET, 1), ("literal", Kind.SENSE, 0)):
        held = store.table(name, kind)
        store.put(held.without(np.isin(held.column(position), senses)))
    if relation in ("words", "possyms"):
        _forget(store, relation, codes)
    _delete_emptied(store, homes)


def _delete_emptied(store: Store, synsets: Column) -> None:
    synsets = synsets[first_places(synsets)]
    _forget(store, "synsets", synsets[~store.table("senses", Kind.SYNSET).has(synsets)])
    structure.rederive(store)


def _forget(store: Store, relation: str, nodes: Column) -> None:
    """Take nodes of one kind out of their unary relation, and out of every tuple."""
    if not len(nodes):
        return
    for table, positions in _mentioning(store, kind_of(int(nodes[0]))):
        tuple_updates.bridge(store, table, nodes)
        table = tuple_updates.latest(store, table)
        gone = np.logical_or.reduce([np.isin(table.column(p), nodes) for p in positions])
        tuple_updates.remove(store, table, gone, excused=nodes)
    table = store.table(relation)
    store.put(table.without(np.isin(table.column(0), nodes)))


def _mentioning(store: Store, kind: Kind) -> list[tuple[Table, list[int]]]:
    """Return the relations that can mention a kind of node, other than by stating membership."""
    found = []
    for table in store.tables():
        is_ordinary = not store.is_derived(table) or table.name == "sensenum"
        positions = [p for p, argument in enumerate(table.arguments) if kind in argument.kinds]
        # An id is no word, even if it is spelt like one.
        if is_ordinary and positions and (table.name, kind) != ("id", Kind.STRING):
            found.append((table, positions))
    return found


def _homes(store: Store, senses: Column) -> Column:
    return Way(store.table("senses", Kind.SYNSET), 1, 0).follow(senses, store.limit)[1]


def merge(store: Store, codes: Column) -> None:
    codes = codes[first_places(codes)]
    synsets, senses = codes[are(Kind.SYNSET, codes)], codes[are(Kind.SENSE, codes)]
    synsets = synsets[store.table("synsets").has(synsets)]
    senses = senses[store.table("wordsenses").has(senses)]
    if not len(synsets):
        if not len(senses):
            return
        synsets = column([_plan(store, senses)])
        _create_synsets(store, synsets)
    target = synsets[:1]
    for other in synsets[1:].reshape(-1, 1):
        theirs = store.table("senses", Kind.SYNSET).follow(other, store.limit)[1]
        _absorb(store, target, other, theirs)
    for sense in senses.reshape(-1, 1):
        _absorb(store, target, _homes(store, sense), sense)


def _absorb(store: Store, target: Column, other: Column, senses: Column) -> None:
    """Give the target copies of another synset's tuples, and some of its senses."""
    if len(other) and other[0] != target[0]:
        for table, positions in _mentioning(store, Kind.SYNSET):
            if len((copies := _copies(table, positions, other[0], target[0]))[0]):
                tuple_updates.add(store, table, tuple_updates.absent(store, table, copies))
    move(store, target.repeat(len(senses)), senses)
    _delete_emptied(store, other)


def _copies(table: Table, positions: list[int], old: int, new: int) -> Sequence[Column]:
    rows = np.flatnonzero(np.logical_or.reduce([table.column(p) == old for p in positions]))
    if not len(rows):
        return [EMPTY]
    return [np.where(codes[rows] == old, new, codes[rows]) for codes in table.columns]
