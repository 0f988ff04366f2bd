"""Updates of the meta relations, which say what relations there are and how they behave."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from hoot import HootError
from wquery_bridge.language.data import stored_tables
from wquery_bridge.language.data.paths import EMPTY
from wquery_bridge.language.data.relation_updates import Edit
from wquery_bridge.language.data.store import Store
from wquery_bridge.language.data.tables import Pattern, Table
from wquery_bridge.language.values import shown
from wquery_bridge.wordnet import signatures

ARGUMENTS = {
    "relations": ("name",),
    "arguments": ("relation", "argument", "type", "position"),
    "aliases": ("relation", "source", "destination", "name"),
    "properties": ("relation", "argument", "property"),
    "pair_properties": ("relation", "source", "destination", "property", "action"),
}
_CHOICES = {
    ("arguments", "type"): signatures.TYPES,
    ("properties", "property"): ("functional", "required"),
    ("pair_properties", "property"): ("symmetric", "antisymmetric", "nonsymmetric", "transitive"),
    ("pair_properties", "action"): ("preserve", "restore"),
}

Entry = tuple[Any, ...]
Partial = Mapping[int, Any]


def update(store: Store, name: str, edit: Edit) -> None:
    if not (patterns := edit.patterns(store, ARGUMENTS[name])):
        raise HootError(f"the rows do not fit {name}({', '.join(ARGUMENTS[name])})")
    left, rows = (_entries(store, name, pattern) for pattern in patterns)
    added = [] if edit.operator == "-=" else [tuple(r[p] for p in range(len(r))) for r in rows]
    removed = {"+=": [], "-=": rows, ":=": left or [{}]}[edit.operator]
    _CHANGES.get(name, _change_entries)(store, name, removed, added)
    store.touch()


def _entries(store: Store, name: str, pattern: Pattern) -> list[Partial]:
    columns = {position: store.decode(ids) for position, ids in pattern.items()}
    for position, values in columns.items():
        argument = ARGUMENTS[name][position]
        wanted = int if argument == "position" else str
        choices = _CHOICES.get((name, argument))
        for value in values:
            if type(value) is not wanted or value == "":
                kind = "an integer" if wanted is int else "a back-quoted string"
                raise HootError(f"the {argument} in {name} is {kind}, and not '{shown(value)}'")
            if choices and value not in choices:
                raise HootError(f"unknown {argument} {value}; choose from {', '.join(choices)}")
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _matches(entry: Entry, patterns: list[Partial]) -> bool:
    return any(all(entry[p] == value for p, value in each.items()) for each in patterns)


def _change_relations(store: Store, _: str, removed: list[Partial], added: list[Entry]) -> None:
    names = [pattern[0] for pattern in removed if pattern]
    if {} in removed:
        optional = (table.name for table in store.tables() if not table.is_mandatory)
        names = [name for name in dict.fromkeys(optional) if (name,) not in added]
    for name in names:
        # A name that was only announced has nothing to drop.
        for table in _optional(store, name):
            store.drop(table)
        for meta, entries in store.meta.items():
            store.meta[meta] = [entry for entry in entries if entry[0] != name]


def _optional(store: Store, name: str) -> list[Table]:
    tables = store.named(name)
    optional = [table for table in tables if not table.is_mandatory]
    if (tables and not optional) or name in ARGUMENTS:
        raise HootError(f"the relation {name} is mandatory, and cannot be removed or reshaped")
    if any(len(argument.kinds) > 1 for table in optional for argument in table.arguments):
        raise HootError(
            f"{name} is a feature that HOOT declares, and cannot be removed or reshaped"
        )
    return optional


def _change_arguments(store: Store, _: str, removed: list[Partial], added: list[Entry]) -> None:
    if any(0 not in pattern for pattern in removed):
        raise HootError("say which relation's arguments are to be removed")
    for name in dict.fromkeys([*(pattern[0] for pattern in removed), *(row[0] for row in added)]):
        old = _optional(store, name)[:1]
        before = signature(old[0]) if old else []
        arguments = [a for p, a in enumerate(before) if not _matches((name, *a, p), removed)]
        for _, label, type, position in (row for row in added if row[0] == name):
            if any(label == argument.name for argument in arguments):
                raise HootError(f"{name} has an argument {label} already")
            if position < 0:
                raise HootError("positions count from 0")
            arguments.insert(min(position, len(arguments)), signatures.Argument(label, type))
        if arguments == before and not added:
            continue
        for table in old:
            store.drop(table)
        if arguments:
            typed = stored_tables.arguments_of(arguments)
            table = Table(name, typed, store.values, partial(list, [EMPTY] * len(typed)))
            if table.key in store.loaded and store.loaded[table.key].is_mandatory:
                raise HootError(f"{table} is mandatory, and exists already")
            store.put(table)


def signature(table: Table) -> list[signatures.Argument]:
    return [signatures.Argument(name, min(kinds).name.lower()) for name, kinds in table.arguments]


def _change_entries(store: Store, name: str, removed: list[Partial], added: list[Entry]) -> None:
    entries = store.meta[name]
    if name == "aliases":
        given = [(*step, alias) for alias, steps in store.given_aliases.items() for step in steps]
        gone = {e[-1] for e in given + entries if _matches(e, removed)}
        gone |= {pattern[3] for pattern in removed if 3 in pattern}
        # An alias that comes with the wordnet is stated once it is added to, or it would be lost.
        extended = {entry[-1] for entry in added}
        entries = [entry for entry in given if entry[-1] in extended] + entries
        store.given_aliases = {
            alias: steps
            for alias, steps in store.given_aliases.items()
            if alias not in gone | extended
        }
        removed = [{3: alias} for alias in gone]
    for entry in added:
        _require_arguments(store, entry[0], entry[1 : 2 if name == "properties" else 3])
    kept = [entry for entry in entries if not _matches(entry, removed) and entry not in added]
    store.meta[name] = kept + list(dict.fromkeys(reversed(added)))[::-1]


def _require_arguments(store: Store, relation: str, arguments: Entry) -> None:
    if not (tables := store.named(relation)):
        raise store.unknown(relation)
    for argument in arguments:
        if all(table.position(argument) is None for table in tables):
            raise HootError(f"{relation} has no argument {argument}")


_CHANGES: dict[str, Callable[[Store, str, list[Partial], list[Entry]], None]] = {
    "relations": _change_relations,
    "arguments": _change_arguments,
}
