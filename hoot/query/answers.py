"""The rows of a query, which become Python objects only as they are read."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from functools import cache
from itertools import chain, repeat
from typing import Any, TextIO, TypeAlias

import numpy as np
from attrs import evolve

from hoot.abox.abox import THING
from hoot.base.errors import HootError, suggestion
from hoot.base.garbage import collection_paused
from hoot.base.literal import Literal
from hoot.base.names import OBJECT, is_bare
from hoot.columns.arrays import Column, column, concat, distinct
from hoot.columns.table import Table
from hoot.match import floats
from hoot.match.cells import UNBOUND, Cells
from hoot.match.context import Context
from hoot.match.matcher import Matcher
from hoot.osf.term import NormalForms
from hoot.query.executor import Outline, Plan, require_column
from hoot.values.literals import canonical, from_python, to_python

_FEW = 512
_BLOCK = 2**17


class Object(str):
    """An object, as its IRI. `Object("#P1")` is the one with that tag; `_:b1` is anonymous."""

    __slots__ = ()

    def __new__(cls, name: object) -> "Object":
        text = str(name)
        is_tag = text[:1] == "#" and is_bare(text)
        return super().__new__(cls, OBJECT + text[1:] if is_tag else text)

    def __repr__(self) -> str:
        return f"Object({str.__repr__(self.replace(OBJECT, '#', self.startswith(OBJECT)))})"


Cell: TypeAlias = Object | bool | int | float | str | Decimal | Literal | frozenset["Cell"] | None


class Answers:
    """Distinct rows, each a tuple with a cell for each name in `columns`.

    A cell is an `Object`, a Python value, a `Literal` where Python has no exact type, a
    frozenset, or None if it is unbound. If the TBox rules the query out there are no rows, and
    `reason` says why. `warnings` say why a store's answers may not be all that follow.
    """

    FORMATS = ("text", "table", "csv", "safe-csv", "tsv", "json", "rdfxml", "turtle")

    def __init__(
        self,
        context: Context,
        plan: Outline,
        table: Table[str],
        cells: Cells,
        warnings: Iterable[str] = (),
    ) -> None:
        self.warnings = tuple(warnings)
        self._context = context
        self._plan = plan
        self._table = table
        self._cells = cells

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

    def write(self, out: TextIO, format: str = "text") -> None:
        """Write the rows as `hoot query` does, in one of `FORMATS`."""
        from hoot.output.results import write_answers

        if format not in self.FORMATS:
            raise HootError(f"unknown format {format}{suggestion(format, self.FORMATS)}")
        with self._context.index.abox.dictionary.suspected():
            write_answers(self, format, out)

    def to_pandas(self) -> Any:
        """Return the rows as a pandas DataFrame, in which an unbound cell is null."""
        from hoot.output.frames import to_pandas

        return to_pandas(self)

    def to_polars(self) -> Any:
        """Return the rows as a Polars DataFrame, in which an unbound cell is null."""
        from hoot.output.frames import to_polars

        return to_polars(self)

    def _repr_html_(self) -> str:
        from hoot.output.html.notebook import answers_html

        return answers_html(self)

    def __len__(self) -> int:
        return self._table.size

    def __iter__(self) -> Iterator[tuple[Cell, ...]]:
        columns = self._table.columns
        if not columns:
            return repeat((), len(self))
        if len(self) <= _FEW:
            try:
                cells = [self._column(columns[name]) for name in self._plan.columns]
                return iter([*zip(*cells, strict=True)])
            except Exception:
                # Entered only now, as that would be much of the time of a small query.
                with self._context.index.abox.dictionary.suspected():
                    raise
        return chain.from_iterable(map(self._block, range(0, len(self), _BLOCK)))

    def __repr__(self) -> str:
        return f"<Answers: {len(self):,} rows of {', '.join(self.columns) or 'no columns'}>"

    @collection_paused()
    def _block(self, start: int) -> list[tuple[Cell, ...]]:
        """Make many rows at once. Left on, the garbage collector would take most of the time."""
        columns = (self._table.columns[name][start : start + _BLOCK] for name in self.columns)
        with self._context.index.abox.dictionary.suspected():
            return list(zip(*map(self._column, columns), strict=True))

    def _column(self, ids: Column) -> Iterator[Cell]:
        abox = self._context.index.abox
        listed = ids.tolist()
        if listed and (ids.min() < 0 or ids.max() >= len(abox.type_of)):
            return map(cache(self._cell), listed)
        keys = abox.dictionary.keys(listed)
        if len(keys) > 64 and abox.type_of[ids].min() >= THING:
            return objects_of(keys)
        return map(cell_of, keys)

    def _cell(self, id: int) -> Cell:
        if id == UNBOUND:
            return None
        cell = self._cells[id]
        return cell_of(cell) if isinstance(cell, str) else frozenset(map(self._cell, cell))


def objects_of(keys: Iterable[str]) -> Iterator[Object]:
    """Make objects of keys without running Python code for each."""
    return map(str.__new__, repeat(Object), keys)


def cell_of(key: str) -> Cell:
    if key[0] != '"':
        return str.__new__(Object, key)
    return key[1:-1] if key[-1] == '"' else to_python(Literal.from_key(key))


def answer(context: Context, plan: Plan, arguments: dict[str, object] | None = None) -> Answers:
    """Run a plan, with some of its columns fixed to Python values or objects.

    A plain string names an object where the column's sort admits no string.
    """
    cells = Cells(context.index.abox)
    given = {}
    for name, value in (arguments or {}).items():
        require_column(name, plan.columns)
        is_name = isinstance(value, Object) or type(value).__name__ == "URIRef"
        is_name |= type(value) is str and not plan.takes_strings(name)
        if isinstance(plan, Matcher):
            nodes = _object(context, str(value)) if is_name else _value(context, from_python(value))
        elif is_name:
            nodes = _names(context, str(value), cells)
        else:
            literal = from_python(value)
            ids = concat([column([cells.add(literal.key)]), _value(context, literal)])
            nodes = distinct(cells.identities(ids))
        given[name] = nodes
    return Answers(context, plan, plan.run(cells, given), cells)


def from_keys(
    context: Context,
    plan: Outline,
    rows: Iterable[Sequence[str | None]],
    warnings: Iterable[str] = (),
) -> Answers:
    """Return rows that were found elsewhere: a key, or None, for each of the plan's columns.

    Blank nodes need labels that the knowledge base does not use for other objects.
    """
    cells = Cells(context.index.abox)
    found = list(dict.fromkeys(map(tuple, rows)))
    if any(len(row) != len(plan.columns) for row in found):
        raise HootError(f"each row of the answer needs {len(plan.columns)} cells")
    columns = {
        name: column(cells.add(key) if (key := row[i]) else UNBOUND for row in found)
        for i, name in enumerate(plan.columns)
    }
    table = Table(columns, len(found))
    return Answers(evolve(context, has_data=True), plan, table, cells, warnings)


def _names(context: Context, name: str, cells: Cells) -> Column:
    """Return the names of an object. An IRI may be that of a class, or of nothing known."""
    abox = context.index.abox
    if not is_bare(name) and name[0] not in '#"' and not len(abox.node(abox.dictionary.find(name))):
        return column([cells.add(name)])
    node = _object(context, name)
    return concat([node, abox.aliases(node)[1]])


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
