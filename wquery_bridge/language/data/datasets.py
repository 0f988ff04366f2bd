"""Datasets. Many are held as one, so that an inner expression runs once for all outer rows."""

from collections.abc import Mapping, Sequence

import numpy as np
from attrs import field, frozen

from hoot.plugin import Column, Mask
from wquery_bridge.language.data.limits import Limit
from wquery_bridge.language.data.paths import EMPTY, NOTHING, Paths, joined, stacked, starts_of


@frozen(eq=False)
class Rows:
    """A dataset for each owner, which is a row of the enclosing frame. Owners never fall."""

    owners: Column
    paths: Paths
    bindings: Mapping[str, Paths] = field(factory=dict)

    @classmethod
    def each(cls, ids: Column) -> "Rows":
        """Give each owner one value."""
        return cls(np.arange(len(ids)), Paths(ids))

    @classmethod
    def alone(cls, paths: Paths) -> "Rows":
        """Give all the paths to the first owner."""
        return cls(np.zeros(len(paths), np.int64), paths)

    def __len__(self) -> int:
        return len(self.owners)

    @property
    def ends(self) -> Column:
        return self.paths.ends

    def counts(self, size: int) -> Column:
        return np.bincount(self.owners, minlength=size)

    def take(self, rows: Column, owners: Column | None = None) -> "Rows":
        bindings = {name: paths.take(rows) for name, paths in self.bindings.items()}
        return Rows(
            self.owners[rows] if owners is None else owners, self.paths.take(rows), bindings
        )

    def where(self, kept: Mask) -> "Rows":
        return self if kept.all() else self.take(np.flatnonzero(kept))

    def given_to(self, owners: Column) -> "Rows":
        """Hand each dataset on to the owner of its owner."""
        return Rows(owners[self.owners], self.paths, self.bindings)

    def unbound(self) -> "Rows":
        return Rows(self.owners, self.paths)

    def last(self) -> "Rows":
        return Rows(self.owners, Paths(self.ends)).where(self.ends != NOTHING)

    def of(self, owners: Column, limit: Limit) -> tuple[Column, Column]:
        """Return the rows of some owners, each after the position of its owner among those."""
        counts = self.counts(int(owners.max(initial=-1)) + 1)
        return limit.spread(starts_of(counts)[owners], counts[owners])

    def copied(self, owners: Column, limit: Limit) -> "Rows":
        """Give each new owner a copy of the dataset of an old one."""
        new, rows = self.of(owners, limit)
        return self.take(rows, new)


NO_ROWS = Rows(EMPTY, Paths(EMPTY))


def appended(parts: Sequence[Rows], limit: Limit) -> Rows:
    """Put the datasets of each owner one after another."""
    parts = [part for part in parts if len(part)]
    if len(parts) < 2:
        return parts[0] if parts else NO_ROWS
    limit.allow_rows(sum(map(len, parts)))
    bindings = {
        name: stacked([_bound(part, name) for part in parts])
        for name in {name for part in parts for name in part.bindings}
    }
    rows = Rows(joined([p.owners for p in parts]), stacked([p.paths for p in parts]), bindings)
    if (rows.owners[1:] >= rows.owners[:-1]).all():
        return rows
    return rows.take(rows.owners.argsort(kind="stable"))


def _bound(rows: Rows, name: str) -> Paths:
    return rows.bindings[name] if name in rows.bindings else Paths(np.full(len(rows), NOTHING))


class Collector:
    """What the turns of a loop emit, kept compact and within the limit."""

    def __init__(self, limit: Limit) -> None:
        self._limit = limit
        self._packed: list[Rows] = []
        self._recent: list[Rows] = []
        self._rows = self._values = 0

    def add(self, rows: Rows) -> None:
        if not len(rows):
            return
        self._rows += len(rows)
        self._values += int(rows.paths.lengths.sum())
        self._limit.allow_rows(self._rows)
        self._limit.allow_values(self._values)
        self._recent.append(rows)
        if len(self._recent) == 64:
            self._packed.append(compact(appended(self._recent, self._limit), self._limit))
            self._recent = []

    def rows(self) -> Rows:
        return appended(self._packed + self._recent, self._limit)


def compact(rows: Rows, limit: Limit) -> Rows:
    """Return rows that no longer hold on to those that they were made from."""

    def own(paths: Paths) -> Paths:
        return paths if type(paths) is Paths else paths.flat(limit)

    return Rows(rows.owners, own(rows.paths), {k: own(v) for k, v in rows.bindings.items()})
