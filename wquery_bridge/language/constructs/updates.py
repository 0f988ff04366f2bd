"""`update` and `merge`."""

from collections.abc import Sequence

import numpy as np
from attrs import define

from hoot import HootError
from hoot.plugin import Column
from wquery_bridge.language.constructs.statements import Statement
from wquery_bridge.language.data import node_updates, relation_updates, schema_updates
from wquery_bridge.language.data.datasets import NO_ROWS, Rows
from wquery_bridge.language.data.limits import Limit
from wquery_bridge.language.runtime import SILENT, Frame, Node, Scope, Shape
from wquery_bridge.language.tasks import Task
from wquery_bridge.language.values import Kind, kind_names


@define(eq=False, repr=False)
class Update(Statement):
    """`target` is the relation, among any argument names; a variable may stand for each."""

    left: Node | None
    target: list[str | Node]
    operator: str
    right: Node

    def check(self, scope: Scope) -> Task[Shape]:
        scope.permit("updates")
        scope.usage.effects = True
        for part in (self.left, *self.target, self.right):
            if isinstance(part, Node):
                yield part.checked(scope)
        return SILENT

    def run(self, frame: Frame) -> Task[Rows]:
        store, run = frame.store, frame.run
        run.updates[self.at] = None
        names = []
        for part in self.target:
            names.append(part if isinstance(part, str) else _name((yield part.rows(frame)), frame))
        place = _relation_place(names, frame, self.left is not None)
        name = names[place]
        lefts: list[Sequence[Column] | None] = [None]
        if self.left:
            lefts = _by_length((yield self.left.rows(frame)), frame.limit)
        was = run.creating
        is_of_nodes = name in relation_updates.NODE_RELATIONS and not self.left and len(names) == 1
        run.creating = is_of_nodes and self.operator != "-="
        rights = _by_length((yield self.right.rows(frame)), frame.limit) or [None]
        run.creating = was
        change = (
            schema_updates.update if name in schema_updates.ARGUMENTS else relation_updates.update
        )
        for left in lefts:
            for turn, right in enumerate(rights):
                operator = "+=" if turn and self.operator == ":=" else self.operator
                edit = relation_updates.Edit(
                    operator, left, right, names[:place], names[place + 1 :]
                )
                change(store, name, edit)
        if not (lefts or name in schema_updates.ARGUMENTS or store.named(name) or store.sort(name)):
            raise store.unknown(name)
        return NO_ROWS


def _name(rows: Rows, frame: Frame) -> str:
    if len(rows) != 1 or not frame.values.are(Kind.STRING, rows.ends).all():
        raise HootError("a variable that stands for a name must hold one string")
    return frame.store.decode(rows.ends)[0]


def _relation_place(names: list[str], frame: Frame, has_left: bool) -> int:
    """Find the name that is a relation with all the others as its arguments."""
    store, known = frame.store, []
    for place, name in enumerate(names):
        signatures = [[a.name for a in table.arguments] for table in store.named(name)]
        signatures += (
            [list(schema_updates.ARGUMENTS[name])] if name in schema_updates.ARGUMENTS else []
        )
        others = {*names[:place], *names[place + 1 :]}
        if any(others <= set(signature) for signature in signatures):
            return place
        known += [(name, others - {a for s in signatures for a in s})] if signatures else []
    if len(names) > 1 and known and known[0][1]:
        raise HootError(f"{known[0][0]} has no argument {min(known[0][1])}")
    return int(has_left and len(names) > 1)


def _by_length(rows: Rows, limit: Limit) -> list[Sequence[Column] | None]:
    """Return the columns of the rows of each length."""
    flat = rows.paths.flat(limit)
    return [
        [flat.values[flat.starts[flat.lengths == length] + place] for place in range(length)]
        for length in np.flatnonzero(np.bincount(flat.lengths)).tolist()
        if length
    ]


@define(eq=False, repr=False)
class Merge(Statement):
    source: Node

    def check(self, scope: Scope) -> Task[Shape]:
        scope.permit("updates")
        scope.usage.effects = True
        kinds = (yield self.source.checked(scope)).kinds
        if kinds and not kinds & {Kind.SYNSET, Kind.SENSE}:
            raise HootError(f"merge needs synsets or senses, and not {kind_names(kinds)}")
        return SILENT

    def run(self, frame: Frame) -> Task[Rows]:
        frame.run.updates[self.at] = None
        node_updates.merge(frame.store, (yield self.source.rows(frame)).ends)
        return NO_ROWS
