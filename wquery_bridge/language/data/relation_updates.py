"""`+=`, `-=` and `:=` on a relation: finding the overload, and the rules for each kind."""

from collections.abc import Sequence

import numpy as np
from attrs import frozen

from hoot import HootError
from hoot.plugin import Column, Mask, distinct
from wquery_bridge.language.data import node_updates, tuple_updates
from wquery_bridge.language.data.paths import EMPTY, joined
from wquery_bridge.language.data.store import Store
from wquery_bridge.language.data.tables import Pattern, Table
from wquery_bridge.language.java import as_float
from wquery_bridge.language.values import NUMBERS, Kind, kind_names

NODE_RELATIONS = ("synsets", "wordsenses", "words", "possyms")
_NAMING_A_SENSE = ("word", "pos", "synset", "senses", "literal")


@frozen
class Edit:
    """An update of one relation. Each side is columns, with the arguments that they fill if named.

    `left` is None if there is no left side, and `right` is None if it has no rows.
    """

    operator: str
    left: Sequence[Column] | None
    right: Sequence[Column] | None
    left_names: Sequence[str] = ()
    right_names: Sequence[str] = ()

    def patterns(self, store: Store, names: Sequence[str]) -> tuple[Pattern, Pattern] | None:
        """Return the left rows and the whole rows by position, if they fit these arguments."""
        left, right = self.left or [], self.right or []
        if not {*self.left_names, *self.right_names} <= set(names):
            return None
        ours = [names.index(name) for name in self.left_names] or [
            p for p, name in enumerate(names) if name not in self.right_names
        ][: len(left)]
        theirs = [names.index(name) for name in self.right_names] or [
            p for p in range(len(names)) if p not in ours
        ][: len(right)]
        if self.left is None:
            ours, theirs = [], (ours + theirs)[: None if self.right_names else len(right)]
        if len(ours) != len(left) or (right and len(theirs) != len(right)):
            return None
        if len({*ours, *theirs}) < len(ours) + len(theirs):
            return None
        if right and self.operator != "-=" and len(ours) + len(theirs) < len(names):
            return None
        rows, times = len(left[0]) if left else 1, len(right[0]) if right else 0
        store.limit.allow_rows(rows * times)
        whole = {p: ids.repeat(times) for p, ids in zip(ours, left, strict=True)}
        whole |= {p: np.tile(ids, rows) for p, ids in zip(theirs, right, strict=False)}
        return dict(zip(ours, left, strict=True)), whole if right else {}


def update(store: Store, name: str, edit: Edit) -> None:
    tables = store.named(name) or store.sort(name)
    if not tables:
        if store.aliased(name):
            raise HootError(f"{name} is an alias; update the relation that it stands for")
        raise store.unknown(name)
    fitting = [(t, p) for t in tables if (p := edit.patterns(store, [a.name for a in t.arguments]))]
    if not fitting:
        signatures = " or ".join(map(str, tables))
        raise HootError(f"the rows do not fit {signatures}; reduce paths with last(...) first")
    # Only where some arguments may go unsaid can relations of several widths fit.
    fitting.sort(key=lambda fit: len(fit[0].arguments))
    if edit.operator == ":=" and edit.left is None and name in NODE_RELATIONS:
        fitting = fitting[:1]
    whole = next(iter(fitting[0][1][1].values()), EMPTY)
    unplaced, plans = np.ones(len(whole), np.bool_), []
    for table, (left, rows) in fitting:
        mine = _typed(table, rows) & unplaced if rows else unplaced
        # A removal goes to every overload, unless it names nodes.
        if edit.operator != "-=" or len(table.arguments) == 1:
            unplaced = unplaced & ~mine
        plans.append((table, left, {p: ids[mine] for p, ids in rows.items()}))
    if edit.operator != "-=" and unplaced.any():
        _refuse_types(tables, fitting[0][1][1], int(unplaced.argmax()))
    for table, left, rows in plans:
        change = _change_structure if _is_structure(table) else _change_tuples
        change(
            store,
            tuple_updates.latest(store, table),
            edit.operator,
            left,
            _widened(store, table, rows),
        )


def _is_structure(table: Table) -> bool:
    return table.is_derived and table.name != "sensenum"


def _typed(table: Table, rows: Pattern) -> Mask:
    """Mark the rows that have the types of the arguments. An integer will do for a float."""
    marks = []
    for position, ids in rows.items():
        kinds = table.arguments[position].kinds
        marks.append(table.values.are(kinds | NUMBERS if Kind.FLOAT in kinds else kinds, ids))
    return np.logical_and.reduce(marks)


def _widened(store: Store, table: Table, rows: Pattern) -> Pattern:
    floats = [p for p in rows if table.arguments[p].kinds == {Kind.FLOAT}]
    return {**rows, **{p: store.mapped(as_float, [rows[p]]) for p in floats}}


def _refuse_types(tables: list[Table], rows: Pattern, row: int) -> None:
    kinds = ", ".join(kind_names(tables[0].values.kinds(rows[p][[row]])) for p in sorted(rows))
    raise HootError(f"a row of ({kinds}) does not fit {' or '.join(map(str, tables))}")


def _change_tuples(store: Store, table: Table, operator: str, left: Pattern, rows: Pattern) -> None:
    if operator == ":=":
        gone = tuple_updates.matching(table, left)
        # What is added again has not lost its last tuple.
        excused = store.values.canonical(joined([*left.values(), *rows.values()]))
        tuple_updates.remove(store, table, gone, excused)
    if rows and operator == "-=":
        tuple_updates.remove(store, table, tuple_updates.matching(table, rows))
    elif rows:
        _require_nodes(store, rows)
        tuple_updates.add(store, table, [rows[position] for position in range(len(rows))])


def _require_nodes(store: Store, rows: Pattern) -> None:
    ids = joined(list(rows.values()))
    for kind in (Kind.SYNSET, Kind.SENSE):
        mine = distinct(ids[store.values.are(kind, ids)])
        missing = mine[~store.nodes(kind).has(mine)] if len(mine) else mine
        # A target outside the files is no member, but was none when they were loaded either.
        was_there = store.loaded[store.nodes(kind).key].has(missing) if len(missing) else missing
        if was_there.any() or not store.values.are_stored(missing).all():
            raise HootError(f"a {kind.name.lower()} that was deleted can have no tuples")


def _change_structure(
    store: Store, table: Table, operator: str, left: Pattern, rows: Pattern
) -> None:
    if len(table.arguments) == 1:
        _change_nodes(store, table, operator, rows.get(0, EMPTY))
        return
    kinds = [min(argument.kinds) for argument in table.arguments]
    gone = np.zeros(len(table), np.bool_)
    if operator == ":=" or (rows and operator == "-="):
        gone = tuple_updates.matching(table, left if operator == ":=" else rows)
    adds = operator != "-=" and len(next(iter(rows.values()), EMPTY)) > 0
    if not (adds or gone.any()):
        return
    if table.name not in _NAMING_A_SENSE or (adds and Kind.SYNSET not in kinds):
        raise HootError(f"{table} follows from the senses; update synsets or wordsenses instead")
    sense = kinds.index(Kind.SENSE)
    doomed = table.columns[sense][gone]
    if adds:
        node_updates.move(store, rows[1 - sense], rows[sense])
        doomed = np.setdiff1d(doomed, rows[sense])
    node_updates.delete(store, "wordsenses", doomed)


def _change_nodes(store: Store, table: Table, operator: str, ids: Column) -> None:
    if operator == "-=":
        node_updates.delete(store, table.name, ids)
        return
    unlisted = np.setdiff1d(table.columns[0], ids) if operator == ":=" else EMPTY
    # Adding comes first, so that a new synset can take senses from one that is about to go.
    node_updates.add(store, table.name, ids)
    node_updates.delete(store, table.name, unlisted)
