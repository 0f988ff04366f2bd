"""The ids in the cells of one run of a query."""

import numpy as np

from hoot.abox.abox import ABSENT, ABox
from hoot.base.literal import Literal
from hoot.base.names import is_literal
from hoot.columns.arrays import Column, Mask, distinct
from hoot.values.literals import canonical

UNBOUND = -(2**31)


class Cells:
    """What the dictionary lacks has a negative id: a whole set, as its members' ids, or a key.

    Unless cells agree `by_value`, each form of a value is a cell of its own.
    """

    def __init__(self, abox: ABox) -> None:
        self.abox = abox
        self.by_value = True
        self._cells: list[tuple[int, ...] | str] = []
        self._ids: dict[tuple[int, ...] | str, int] = {}

    def add(self, cell: tuple[int, ...] | str) -> int:
        id = self._ids.get(cell)
        if id is None:
            id = self.abox.dictionary.find(cell) if isinstance(cell, str) else -1
            if id < 0:
                self._cells.append(cell)
                id = -len(self._cells)
            self._ids[cell] = id
        return id

    def alias(self, key: str, meant: str) -> None:
        """Let a key stand for another from now on."""
        self._ids[key] = self.add(meant)

    def __getitem__(self, id: int) -> tuple[int, ...] | str:
        return self._cells[-id - 1] if id < 0 else self.abox.dictionary[id]

    def keys(self, ordered: Column) -> list[str]:
        """Return the keys of ids that are in order, with "" for a set or an unbound cell."""
        own = (self[id] if id != UNBOUND else "" for id in ordered[ordered < 0].tolist())
        keys = [key if isinstance(key, str) else "" for key in own]
        return keys + self.abox.dictionary.keys(ordered[ordered >= 0])

    def members(self, id: int) -> tuple[int, ...] | None:
        """Return the members of a whole set, and None for any other cell."""
        cell = self._cells[-id - 1] if UNBOUND < id < 0 else None
        return cell if isinstance(cell, tuple) else None

    def are_nodes(self, ids: Column) -> Mask:
        type_of = self.abox.type_of
        inside: Mask = (ids >= 0) & (ids < len(type_of))
        inside[inside] = type_of[ids[inside]] != ABSENT
        return inside

    def identities(self, ids: Column) -> Column:
        """Replace each literal by the plainest form of its value."""
        if not self.by_value:
            return ids
        nodes = self.are_nodes(ids)
        if nodes.all():
            return self.abox.identities(ids)
        found = ids.copy()
        found[nodes] = self.abox.identities(ids[nodes])
        others = distinct(ids[~nodes])
        plainest = np.array([self._plainest(id) for id in others.tolist()], np.int32)
        found[~nodes] = plainest[others.searchsorted(ids[~nodes])]
        return found

    def _plainest(self, id: int) -> int:
        key = None if id == UNBOUND else self[id]
        if isinstance(key, str) and is_literal(key):
            return self.add(canonical(Literal.from_key(key)).key)
        return id

    def nodes(self, ids: Column) -> Column:
        """Return the nodes that stand for some cells, in every form, in order."""
        ids = self.identities(distinct(ids))
        ids = self.abox.in_every_form(self.abox.representatives(ids[ids >= 0]))[1]
        return distinct(ids[self.are_nodes(ids)])
