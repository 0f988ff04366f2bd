"""Adding and removing tuples, under the properties that their relation has been given."""

from collections.abc import Iterator, Sequence

import numpy as np

from hoot import HootError
from hoot.plugin import Column, Index, Links, Mask
from wquery_bridge.language.data import structure
from wquery_bridge.language.data.paths import EMPTY
from wquery_bridge.language.data.store import Store
from wquery_bridge.language.data.tables import Pattern, Table
from wquery_bridge.language.values import shown


def latest(store: Store, table: Table) -> Table:
    return next(t for t in [*store.named(table.name), *store.current()] if t.key == table.key)


def matching(table: Table, pattern: Pattern) -> Mask:
    """Mark the tuples that agree with some row of a pattern. An empty pattern matches all."""
    found = np.full(len(table), not pattern)
    if pattern:
        rows = Index(*pattern.values()).firsts
        found[table.rows({position: ids[rows] for position, ids in pattern.items()})] = True
    return found


def add(store: Store, table: Table, columns: Sequence[Column]) -> None:
    if not len(columns[0]):
        return
    store.limit.allow_rows(len(columns[0]))
    rules = list(_pair_rules(store, table))
    if not rules:
        _append(store, table, columns)
        return
    # Each tuple must be judged against those before it.
    for row in range(len(columns[0])):
        one = [ids[row : row + 1] for ids in columns]
        mirrors = [m for rule in rules if (m := _before_adding(store, table, one, *rule))]
        for each in (one, *mirrors):
            _append(store, table, each)


def remove(store: Store, table: Table, gone: Mask, excused: Column = EMPTY) -> None:
    """Remove the marked tuples. The `excused` values may lose their last one."""
    if not gone.any():
        return
    for source, target, rule in _pair_rules(store, table):
        if rule.get("symmetry", ("",))[0] == "symmetric":
            mirror = {source: table.columns[target][gone], target: table.columns[source][gone]}
            gone = gone | matching(table, mirror)
    rest = table.without(gone)
    for position in _having(store, table, "required"):
        values = np.setdiff1d(table.keys(position)[gone], excused)
        if len(lost := values[~rest.has(values, position)]):
            raise _broken(store, table, position, "required", lost, "would lose its last tuple")
    _put(store, rest)


def bridge(store: Store, table: Table, nodes: Column) -> None:
    """Do what `transitive` asks before some nodes are deleted."""
    for source, target, rule in _pair_rules(store, table):
        for node in nodes.reshape(-1, 1) if "transitivity" in rule else ():
            table = latest(store, table)
            into = table.rows({target: node})
            into = into[table.columns[source][into] != node]
            after = table.follow(node, source, target)[1]
            if not (len(into) and len(after := after[after != node])):
                continue
            if rule["transitivity"][1] == "preserve":
                raise _broken(store, table, source, "transitive", node, "links others together")
            columns = [ids[into].repeat(len(after)) for ids in table.columns]
            columns[target] = np.tile(after, len(into))
            _put(store, table.plus(absent(table, columns)))


def absent(table: Table, columns: Sequence[Column]) -> list[Column]:
    """Return, once each, those of some tuples that a table does not have."""
    rows = np.sort(Index(*columns).firsts)
    rows = rows[Index(*table.columns).counts(*(ids[rows] for ids in columns)) == 0]
    return [ids[rows] for ids in columns]


def _append(store: Store, table: Table, columns: Sequence[Column]) -> None:
    table = latest(store, table).plus(columns)
    store.limit.allow_values(len(table))
    for position in _having(store, table, "functional"):
        new = np.sort(table.keys(position, columns[position]))
        if len(twice := new[table.index(position).counts(new) > 1]):
            raise _broken(store, table, position, "functional", twice, "would have two tuples")
    _put(store, table)


def _put(store: Store, table: Table) -> None:
    store.put(table)
    if table.name == "id":
        structure.rederive(store)


Rule = dict[str, tuple[str, str]]


def _before_adding(
    store: Store, table: Table, one: list[Column], source: int, target: int, rule: Rule
) -> list[Column] | None:
    """Enforce symmetry or antisymmetry, and return any mirror image to add."""
    property, action = rule.get("symmetry", ("", ""))
    table, mirror = latest(store, table), list(one)
    mirror[source], mirror[target] = one[target], one[source]
    if property == "symmetric":
        if action == "preserve":
            raise _broken(store, table, source, property, one[source], "cannot be linked one way")
        return mirror if one[source][0] != one[target][0] else None
    if property == "antisymmetric":
        if "transitivity" in rule and _closes_cycle(table, one, source, target):
            raise _broken(store, table, source, property, one[source], "would be on a cycle")
        back = matching(table, {source: one[target], target: one[source]})
        if back.any() and action == "preserve":
            raise _broken(store, table, source, property, one[source], "is linked the other way")
        remove(store, table, back)
    return None


def _closes_cycle(table: Table, one: list[Column], source: int, target: int) -> bool:
    goal, start = (table.keys(position, one[position]).item() for position in (source, target))
    return goal in Links(table.keys(source), table.keys(target)).reached(start)


def _having(store: Store, table: Table, property: str) -> list[int]:
    named = (row[1] for row in store.meta["properties"] if row[::2] == (table.name, property))
    return [position for position in map(table.position, named) if position is not None]


def _pair_rules(store: Store, table: Table) -> Iterator[tuple[int, int, Rule]]:
    """Return the last word on symmetry and on transitivity for each pair of arguments."""
    rules: dict[tuple[int | None, int | None], Rule] = {}
    for name, first, second, property, action in store.meta["pair_properties"]:
        if name == table.name:
            rule = rules.setdefault((table.position(first), table.position(second)), {})
            rule["transitivity" if property == "transitive" else "symmetry"] = property, action
    for (source, target), rule in rules.items():
        if source is None or target is None:
            continue
        if table.arguments[source].kinds & table.arguments[target].kinds:
            yield source, target, rule


def _broken(
    store: Store, table: Table, position: int, property: str, values: Column, why: str
) -> HootError:
    value, argument = shown(store.decode(values[:1])[0]), table.arguments[position].name
    return HootError(f"{table.name} is {property} in {argument}, and {value} {why}")
