"""Adding and removing tuples, under the properties that their relation has been given."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from hoot import HootError
from hoot.plugin import Column, Links, Mask, distinct
from wquery_bridge.language.data import structure
from wquery_bridge.language.data.code_columns import EMPTY, column, joined
from wquery_bridge.language.data.store import Store
from wquery_bridge.language.data.tables import Table, Way
from wquery_bridge.language.values import shown

# Values for some of a table's positions, a row for each tuple.
Pattern = Mapping[int, Column]


def latest(store: Store, table: Table) -> Table:
    return next(t for t in [*store.named(table.name), *store.current()] if t.key == table.key)


def matching(store: Store, table: Table, pattern: Pattern) -> Mask:
    """Mark the tuples that agree with some row of a pattern. An empty pattern matches all."""
    if not pattern:
        return np.ones(len(table), np.bool_)
    wanted = {position: store.codes.canonical(codes) for position, codes in pattern.items()}
    first = min(wanted)
    rows = table.matches(first, distinct(wanted[first]), store.limit)[1]
    columns = [joined([table.keys(position)[rows], codes]) for position, codes in wanted.items()]
    groups = np.unique(np.stack(columns, axis=1), axis=0, return_inverse=True)[1].ravel()
    found = np.zeros(len(table), np.bool_)
    found[rows[np.isin(groups[: len(rows)], groups[len(rows) :])]] = True
    return found


def unique(columns: Sequence[Column]) -> list[Column]:
    rows = dict.fromkeys(zip(*(codes.tolist() for codes in columns), strict=True))
    return [column(row[position] for row in rows) for position in range(len(columns))]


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
        one = [codes[row : row + 1] for codes in columns]
        mirrors = [m for rule in rules if (m := _before_adding(store, table, one, *rule))]
        for each in (one, *mirrors):
            _append(store, table, each)


def remove(store: Store, table: Table, gone: Mask, excused: Column = EMPTY) -> None:
    """Remove the marked tuples. The `excused` values may lose their last one."""
    if not gone.any():
        return
    for source, target, rule in _pair_rules(store, table):
        if rule.get("symmetry", ("",))[0] == "symmetric":
            mirror = {source: table.column(target)[gone], target: table.column(source)[gone]}
            gone = gone | matching(store, table, mirror)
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
            into = table.matches(target, node, store.limit)[1]
            into = into[table.column(source)[into] != node]
            after = Way(table, source, target).follow(node, store.limit)[1]
            if not (len(into) and len(after := after[after != node])):
                continue
            if rule["transitivity"][1] == "preserve":
                raise _broken(store, table, source, "transitive", node, "links others together")
            columns = [codes[into].repeat(len(after)) for codes in table.columns]
            columns[target] = np.tile(after, len(into))
            _put(store, table.plus(absent(store, table, columns)))


def absent(store: Store, table: Table, columns: Sequence[Column]) -> list[Column]:
    """Return, once each, those of some tuples that a table does not have."""
    held = matching(store, table, dict(enumerate(columns)))
    merged = unique(
        [joined([old[held], new]) for old, new in zip(table.columns, columns, strict=True)]
    )
    known = len(unique([old[held] for old in table.columns])[0])
    return [codes[known:] for codes in merged]


def _append(store: Store, table: Table, columns: Sequence[Column]) -> None:
    table = latest(store, table).plus(columns)
    store.limit.allow_values(len(table))
    for position in _having(store, table, "functional"):
        new = distinct(store.codes.canonical(columns[position]))
        counts = np.bincount(table.matches(position, new, store.limit)[0], minlength=len(new))
        if len(twice := new[counts > 1]):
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
        way = Way(table, source, target)
        if "transitivity" in rule and _reaches(store, way, one[target], one[source]):
            raise _broken(store, table, source, property, one[source], "would be on a cycle")
        back = matching(store, table, {source: one[target], target: one[source]})
        if back.any() and action == "preserve":
            raise _broken(store, table, source, property, one[source], "is linked the other way")
        remove(store, table, back)
    return None


def _reaches(store: Store, way: Way, start: Column, goal: Column) -> bool:
    links = Links(*(store.codes.ids(way.table.keys(p)) for p in (way.source, way.target)))
    start, goal = (store.codes.ids(store.codes.canonical(codes)) for codes in (start, goal))
    return goal[0] in links.reached(start)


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
