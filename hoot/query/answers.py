"""The rows of a query, which become Python objects only as they are read."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import repeat
from typing import TypeAlias

import numpy as np

from hoot.abox.types import THING
from hoot.base.columns import Column
from hoot.base.literal import Literal
from hoot.base.names import OBJECT
from hoot.query import floats
from hoot.query.context import Context
from hoot.query.executor import Plan, require_column
from hoot.query.matching import Matcher
from hoot.query.steps import Locals
from hoot.query.table import Table
from hoot.sorts.values import canonical, from_python, to_python
from hoot.terms.term import NormalForms


class Object(str):
    """An object, as its IRI. `Object("#P1")` is the one with that tag; `_:b1` is anonymous."""

    __slots__ = ()

    def __repr__(self) -> str:
        return f"Object({str.__repr__(self.replace(OBJECT, '#', self.startswith(OBJECT)))})"


Cell: TypeAlias = "Object | bool | int | float | str | Decimal | Literal | frozenset[Cell]"


class Answers:
    """Distinct rows, each a tuple with a cell for each name in `columns`.

    A cell is an `Object`, a Python value, a `Literal` where Python has no exact type, or a
    frozenset. If the TBox rules the query out there are no rows, and `reason` says why.
    """

    def __init__(self, context: Context, plan: Plan, table: Table[str], locals: Locals) -> None:
        self._context = context
        self._plan = plan
        self._table = table
        self._locals = locals

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(self._plan.columns)

    @property
    def reason(self) -> str | None:
        return self._plan.reason

    @property
    def forms(self) -> NormalForms:
        """The normal forms of a psi-term query, which are what the TBox alone can answer."""
        if not isinstance(self._plan, Matcher):
            return NormalForms([], self.reason)
        return self._context.normaliser.normal_forms(self._plan.pattern.term)

    def explain(self) -> str:
        """Return the normal form, the features that the TBox made needless, and the plan."""
        return "\n".join(self._plan.explain())

    def __len__(self) -> int:
        return self._table.size

    def __iter__(self) -> Iterator[tuple[Cell, ...]]:
        columns = self._table.columns
        if not columns:
            return repeat((), len(self))
        return zip(*[self._cells(columns[name]) for name in self._plan.columns], strict=True)

    def __repr__(self) -> str:
        return f"<Answers: {len(self):,} rows of {', '.join(self.columns) or 'no columns'}>"

    def _cells(self, ids: Column) -> Iterator[Cell]:
        abox = self._context.index.abox
        listed = ids.tolist()
        if listed and min(listed) < 0:
            return (self._cell(id) for id in listed)
        keys = abox.dictionary.keys(listed)
        if len(keys) > 64 and abox.type_of[ids].min() >= THING:
            return map(Object, keys)
        return map(cell_of, keys)

    def _cell(self, id: int) -> Cell:
        if id < 0:
            return frozenset(map(self._cell, self._locals[id]))
        return cell_of(self._context.index.abox.dictionary[id])


def cell_of(key: str) -> Cell:
    if key[0] != '"':
        return Object(key)
    return key[1:-1] if key[-1] == '"' else to_python(Literal.from_key(key))


def answer(context: Context, plan: Plan, arguments: dict[str, object] | None = None) -> Answers:
    """Run a plan, with some of its columns fixed to Python values or objects.

    A plain string names an object where the column's sort admits no string.
    """
    nodes = {}
    for name, value in (arguments or {}).items():
        require_column(name, plan.columns)
        is_name = isinstance(value, Object) or type(value).__name__ == "URIRef"
        if is_name or (type(value) is str and not plan.takes_strings(name)):
            nodes[name] = _object(context, str(value))
        else:
            nodes[name] = _value(context, from_python(value))
    locals = Locals()
    return Answers(context, plan, plan.run(locals, nodes), locals)


def _object(context: Context, name: str) -> Column:
    """Return the node that an IRI, a `#tag` or a local name stands for."""
    abox = context.index.abox
    node = abox.node(abox.dictionary.find(name))
    if len(node) and abox.are_objects(node).all():
        return node
    key = context.normaliser.vocabulary.object(name.removeprefix("#"))
    return abox.node(abox.dictionary.find(key))


def _value(context: Context, literal: Literal) -> Column:
    abox = context.index.abox
    spellings = floats.spellings(literal) if context.over_rdf else [literal]
    nodes = abox.forms(map(canonical, spellings))
    return np.setdiff1d(nodes, floats.integers(abox, spellings[1:])) if spellings[1:] else nodes
