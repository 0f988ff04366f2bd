"""The relations that restate how senses make up synsets and words, kept in step with changes."""

from collections.abc import Callable, Sequence

import numpy as np

from hoot.plugin import Column, Index
from wquery_bridge.language.data.store import NUMBERS_ADDED, NUMBERS_REMOVED, Store
from wquery_bridge.language.data.tables import Argument, Table, Way
from wquery_bridge.language.values import Kind


def rederive(store: Store) -> None:
    """Make the other relations follow from `literal`, `senses` and `id`, once they are read."""
    literal, members = store.table("literal", Kind.SENSE), store.table("senses", Kind.SYNSET)

    def words() -> list[Column]:
        rows, forms = literal.follow(members.columns[1])
        return [members.columns[0][rows], forms]

    def homes(position: int) -> list[Column]:
        rows, synsets = members.follow(literal.columns[0], 1, 0)
        return [literal.columns[position][rows], synsets]

    ids = {kind: store.table("id", kind) for kind in (Kind.SYNSET, Kind.SENSE)}
    derived: dict[tuple[str, Kind], Callable[[], Sequence[Column]]] = {
        ("words", Kind.SYNSET): words,
        ("word", Kind.SENSE): lambda: literal.columns[:2],
        ("pos", Kind.SENSE): lambda: literal.columns[::3],
        ("synset", Kind.SENSE): lambda: members.columns[::-1],
        ("senses", Kind.STRING): lambda: literal.columns[1::-1],
        ("synsets", Kind.STRING): lambda: homes(1),
        ("id_synset", Kind.STRING): lambda: ids[Kind.SYNSET].columns[::-1],
        ("id_sense", Kind.STRING): lambda: ids[Kind.SENSE].columns[::-1],
    }
    for (name, kind), load in derived.items():
        store.put(store.table(name, kind).like(load))


def number_patches(store: Store) -> dict[str, list[Column]]:
    """Return the senses whose `sensenum` is not just their number, and their tuples."""
    senses, numbers = store.table("sensenum", Kind.SENSE).columns
    literal = store.table("literal", Kind.SENSE)
    rows, own = literal.follow(senses, 0, 2)
    usual = senses[rows[numbers[rows] == own]]
    odd = np.setdiff1d(literal.columns[0], usual[Index(senses).counts(usual) == 1])
    theirs = np.isin(senses, odd)
    return {NUMBERS_REMOVED: [odd], NUMBERS_ADDED: [senses[theirs], numbers[theirs]]}


def paper_senses(store: Store, words_too: bool) -> list[Way]:
    """Return the paper's `senses` from a sense number and from a POS symbol.

    Unless `words_too`, a POS symbol that is also a word stays that word.
    """
    if (key := ("paper senses", words_too)) in store.memory:
        return store.memory[key]
    literal, words = store.table("literal", Kind.SENSE), store.table("words")

    def by_pos() -> list[Column]:
        senses, symbols = literal.columns[::3]
        kept = np.ones(len(senses), np.bool_) if words_too else ~words.has(symbols)
        return [symbols[kept], senses[kept]]

    def way(kind: Kind, load: Callable[[], Sequence[Column]]) -> Way:
        arguments = Argument("src", frozenset([kind])), Argument("dst", frozenset([Kind.SENSE]))
        return Way(Table("senses", arguments, store.values, load), 0, 1)

    store.memory[key] = [
        way(Kind.INTEGER, lambda: literal.columns[2::-2]),
        way(Kind.STRING, by_pos),
    ]
    return store.memory[key]
