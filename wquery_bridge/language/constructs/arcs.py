"""Arcs as they are written, and the ways through relations that they stand for."""

from collections.abc import Iterator

from attrs import frozen

from hoot import HootError
from wquery_bridge.language.data.store import Store
from wquery_bridge.language.data.tables import Table, Way
from wquery_bridge.language.query_text import Spot
from wquery_bridge.language.values import KINDS, Kind, Kinds, kind_names


@frozen
class Argument:
    name: str
    kind: Kind | None = None

    def __str__(self) -> str:
        return self.name + (f"&{self.kind.name.lower()}" if self.kind else "")

    def position(self, table: Table) -> int | None:
        position = table.position(self.name)
        return position if position is not None and self.fits(table, position) else None

    def fits(self, table: Table, position: int) -> bool:
        return self.kind is None or self.kind in table.arguments[position].kinds


_SRC, _DST = Argument("src"), Argument("dst")


@frozen(eq=False)
class Link:
    """One, two or three names with `^` between them."""

    at: Spot
    parts: list[Argument]

    def __str__(self) -> str:
        if self.parts[::2] == [_DST, _SRC]:
            return f"^{self.parts[1]}"
        return "^".join(map(str, self.parts))

    @property
    def lone_name(self) -> str | None:
        return self.parts[0].name if len(self.parts) == 1 and not self.parts[0].kind else None

    def inverted(self, store: Store) -> "Link":
        return Link(self.at, list(reversed(self.spelled(store))))

    def spelled(self, store: Store) -> tuple[Argument, Argument, Argument]:
        """Return the source argument, the relation and the destination argument."""
        parts = self.parts
        if len(parts) == 1:
            parts = [_SRC, parts[0], _DST]
        elif len(parts) == 2:
            has_it = any(t.position(parts[1].name) is not None for t in store.named(parts[0].name))
            parts = [_SRC, *parts] if has_it or parts[0].name == "_" else [*parts, _DST]
        source, relation, target = parts
        if relation.kind and relation.name != "_":
            raise self.at.error(f"a type goes with an argument, and {relation.name} is a relation")
        return Argument(source.name, relation.kind or source.kind), Argument(relation.name), target

    def ways(self, store: Store, named_target: bool = False) -> list[Way]:
        """Return the ways that this stands for. With `named_target`, `_` keeps to that argument."""
        source, relation, target = self.spelled(store)
        if relation.name == "_" and not named_target:
            return list(_everywhere(store, source, target))
        tables = store.tables() if relation.name == "_" else store.named(relation.name)
        ends = ((table, source.position(table), target.position(table)) for table in tables)
        ways = [Way(table, a, b) for table, a, b in ends if a is not None and b is not None]
        if {source.name, target.name} == {"src", "dst"}:
            for way in store.aliased(relation.name):
                way = way if source.name == "src" else Way(way.table, way.target, way.source)
                if source.fits(way.table, way.source) and target.fits(way.table, way.target):
                    ways.append(way)
        return ways

    def fitting(self, store: Store, kinds: Kinds, ways: list[Way] | None = None) -> list[Way]:
        """Return the ways that can start from some types, or say why there is none."""
        ways = self.ways(store) if ways is None else ways
        if found := [way for way in ways if way.source_kinds & kinds]:
            return found
        raise self.at.placed(self._why_none(store, kinds, ways))

    def _why_none(self, store: Store, kinds: Kinds, ways: list[Way]) -> HootError:
        source, relation, target = self.spelled(store)
        name = relation.name
        tables = store.tables() if name == "_" else store.named(name)
        if not (tables or store.aliased(name)):
            first = self.parts[0].name
            if len(self.parts) == 2 and store.named(first):
                return HootError(f"{first} has no argument {name}")
            return store.unknown(name)
        if ways:
            starts = kind_names(frozenset(kind for way in ways for kind in way.source_kinds))
            return HootError(f"{self} starts from {starts}, and not from {kind_names(kinds)}")
        if tables and all(len(table.arguments) == 1 for table in tables):
            return HootError(f"{name} has one argument only; read it with !{name}")
        for argument in (source, target):
            if all(table.position(argument.name) is None for table in tables):
                return HootError(f"{name} has no argument {argument.name}")
        return HootError(f"no relation fits {self}; the types are {', '.join(KINDS)}")


def _everywhere(store: Store, source: Argument, target: Argument) -> Iterator[Way]:
    for table in store.tables():
        start = source.position(table)
        if start is not None and table.position("dst") is not None:
            for end in range(len(table.arguments)):
                if end != start and target.fits(table, end):
                    yield Way(table, start, end)
