"""What an expression runs in: the rows that it runs for, and their variables."""

from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, Literal

import numpy as np
from attrs import define, field

from hoot import HootError, KnowledgeBase
from hoot.plugin import Column
from wquery_bridge.data.columns import Limit
from wquery_bridge.data.paths import Paths
from wquery_bridge.data.rows import Rows
from wquery_bridge.data.store import Store
from wquery_bridge.source import Spot

if TYPE_CHECKING:
    from wquery_bridge.language.node import Node
    from wquery_bridge.language.relations import Relation

Dialect = Literal["0.10", "paper", "guide"]


@define
class Run:
    """The state of one query. `updates` has the places of those that have run.

    `creating` is set where words, senses and synsets may be new.
    """

    kb: KnowledgeBase
    store: Store
    limit: Limit
    read_line: Callable[[], str | None]
    functions: dict[str, "Node"] = field(factory=dict)
    definitions: dict[str, "Relation"] = field(factory=dict)
    updates: dict[Spot, None] = field(factory=dict)
    creating: bool = False
    calls: int = 0
    held: int = 0


@define(eq=False)
class Frame:
    """`size` rows, each of which lies within the row of `parent` that `links` gives.

    `variables` has a tuple for each row under `#`, `$x` or `@X`, and a dataset under `%x`.
    """

    run: Run
    size: int = 1
    variables: dict[str, Paths | Rows] = field(factory=dict)
    parent: "Frame | None" = None
    links: Column | None = None
    is_block: bool = True

    @property
    def store(self) -> Store:
        return self.run.store

    @property
    def limit(self) -> Limit:
        return self.run.limit

    def within(self, links: Column, variables: Mapping[str, Paths]) -> "Frame":
        return Frame(self.run, len(links), dict(variables), self, links, False)

    def focused(self, rows: Rows) -> "Frame":
        """Return the frame of a filter or a projection on some rows."""
        return self.within(rows.owners, {**rows.bindings, "#": rows.paths})

    def only(self, rows: Column) -> "Frame":
        return self.within(rows, {})

    def singly(self) -> Iterator["Frame"]:
        rows = np.arange(self.size)
        return (self.only(rows[row : row + 1]) for row in range(self.size))

    def block(self) -> "Frame":
        return Frame(self.run, self.size, {}, self)

    def find(self, name: str) -> tuple[Paths | Rows, Column | None]:
        """Return a variable, and the row of it for each row here if they are not the same."""
        home, links = self.supplier(frozenset([name]))
        if name not in home.variables:
            raise HootError(f"{name} has no value here")
        return home.variables[name], links

    def supplier(self, names: frozenset[str]) -> tuple["Frame", Column | None]:
        """Return the innermost frame with any of some variables, and its row for each row here."""
        frame, links = self, None
        while frame.parent and names.isdisjoint(frame.variables):
            if frame.links is not None:
                links = frame.links if links is None else frame.links[links]
            frame = frame.parent
        return frame, links

    def assign(self, name: str, value: Paths | Rows, hide: bool = False) -> None:
        """Update a variable, or make it in the nearest block. With `hide`, always make it."""
        home = self.supplier(frozenset([name]))[0]
        if hide or name not in home.variables:
            home = self
            while home.parent and not home.is_block:
                home = home.parent
        home.variables[name] = value
