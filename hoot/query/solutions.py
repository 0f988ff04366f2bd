"""Plans and their rows. Psi-terms in text need none of the algebra, which is slow to import."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cache
from itertools import chain, repeat
from typing import Protocol, TypeAlias
from weakref import WeakKeyDictionary

import numpy as np
from attrs import define, evolve

from hoot.abox.abox import THING
from hoot.base.errors import HootError, suggestion
from hoot.base.garbage import collection_paused
from hoot.base.literal import Literal
from hoot.base.names import OBJECT, is_bare
from hoot.columns.arrays import Column, column, concat, distinct
from hoot.columns.dictionary import Dictionary
from hoot.columns.memo import ColumnMemo
from hoot.columns.table import Table
from hoot.match import floats
from hoot.match.cells import UNBOUND, Cells
from hoot.match.context import Context
from hoot.match.matcher import Matcher
from hoot.match.pattern import columns_of
from hoot.osf.term import Forms
from hoot.syntax.parser import parse_terms
from hoot.syntax.raw import Named, RawTerm
from hoot.values.literals import canonical, from_python, to_python


class Outline(Protocol):
    """What is known of a query. `reason` says why it can have no rows, if the TBox shows it."""

    @property
    def columns(self) -> list[str]: ...
    @property
    def reason(self) -> str | None: ...
    @property
    def ordered(self) -> bool: ...
    def explain(self) -> Iterator[str]: ...


class Plan(Outline, Protocol):
    """A query, ready to run."""

    def takes_strings(self, column: str) -> bool: ...
    def run(self, cells: Cells, arguments: Mapping[str, Column]) -> Table[str]: ...


def plan_text(text: str, context: Context, stored: bool) -> Matcher:
    terms = parsed(text, context)
    try:
        return plan_terms(terms, context, stored)
    except HootError as error:
        raise error.within(text) from None


def plan_terms(terms: list[RawTerm], context: Context, stored: bool) -> Matcher:
    return Matcher(asked(terms), context, stored)


def parsed(text: str, context: Context, where: bool = False) -> list[RawTerm]:
    if key := context.normaliser.vocabulary.key(text):
        return [RawTerm(sort=Named(key))]
    try:
        return parse_terms(text, context.normaliser.vocabulary.prefixes, where=where)
    except HootError as error:
        raise error.within(text) from None


def asked(terms: list[RawTerm]) -> list[RawTerm]:
    if len(terms) == 1 and not terms[0].tag and not columns_of(terms):
        # `person(age -> 30)` can only mean to ask for such persons.
        terms[0].tag = "?X"
    return terms


def require_column(name: str, columns: list[str]) -> None:
    if name not in columns:
        raise HootError(f"the query has no tag ?{name}{suggestion(name, columns)}")


_FEW = 512
_BLOCK = 2**17
# Making a cell takes longer than finding its row, so large answers share those already made.
_MADE: WeakKeyDictionary[Dictionary, ColumnMemo] = WeakKeyDictionary()


class Object(str):
    """An object, as its IRI. `Object("#P1")` is the one with that tag; `_:b1` is anonymous."""

    __slots__ = ()

    def __new__(cls, name: object) -> "Object":
        text = str(name)
        is_tag = text[:1] == "#" and is_bare(text)
        return super().__new__(cls, OBJECT + text[1:] if is_tag else text)

    def __repr__(self) -> str:
        return f"Object({str.__repr__(self.replace(OBJECT, '#', self.startswith(OBJECT)))})"


def as_object(value: object) -> Object | None:
    """Return an `Object`, or an IRI or a blank node of rdflib, as an object."""
    kind = type(value).__name__
    if kind == "BNode":
        return Object(f"_:{value}")
    return Object(value) if isinstance(value, Object) or kind == "URIRef" else None


Cell: TypeAlias = Object | bool | int | float | str | Decimal | Literal | frozenset["Cell"] | None


@define(eq=False)
class Solutions:
    """The rows that a plan gave, as ids. `form` is that of a query in SPARQL."""

    context: Context
    plan: Outline
    table: Table[str]
    cells: Cells
    warnings: tuple[str, ...] = ()
    form: str | None = None

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(self.plan.columns)

    def forms(self) -> Forms:
        if not isinstance(self.plan, Matcher):
            return Forms([], self.plan.reason)
        return self.context.normaliser.normal_forms(self.plan.pattern.term)

    def __len__(self) -> int:
        return self.table.size

    def __iter__(self) -> Iterator[tuple[Cell, ...]]:
        columns = self.table.columns
        if not columns:
            return repeat((), len(self))
        if len(self) <= _FEW:
            try:
                cells = [self._column(columns[name]) for name in self.plan.columns]
                return iter([*zip(*cells, strict=True)])
            except Exception:
                # Entering this first would take much of the time of a small query.
                with self.context.index.abox.dictionary.suspected():
                    raise
        return chain.from_iterable(map(self._block, range(0, len(self), _BLOCK)))

    @collection_paused()
    def _block(self, start: int) -> list[tuple[Cell, ...]]:
        """Make many rows at once. Left on, the garbage collector would take most of the time."""
        columns = (self.table.columns[name][start : start + _BLOCK] for name in self.columns)
        with self.context.index.abox.dictionary.suspected():
            return list(zip(*map(self._column, columns), strict=True))

    def _column(self, ids: Column) -> Iterable[Cell]:
        abox = self.context.index.abox
        if len(ids) and (ids.min() < 0 or ids.max() >= len(abox.type_of)):
            return map(cache(self._cell), ids.tolist())
        if len(ids) <= _FEW:
            return self._stored(ids)
        return _MADE.setdefault(abox.dictionary, ColumnMemo()).take(ids, self._stored)

    def _stored(self, ids: Column) -> Iterator[Cell]:
        abox = self.context.index.abox
        keys = abox.dictionary.keys(ids)
        if len(keys) > 64 and abox.type_of[ids].min() >= THING:
            return objects_of(keys)
        return map(cell_of, keys)

    def _cell(self, id: int) -> Cell:
        if id == UNBOUND:
            return None
        cell = self.cells[id]
        return cell_of(cell) if isinstance(cell, str) else frozenset(map(self._cell, cell))


def objects_of(keys: Iterable[str]) -> Iterator[Object]:
    """Make objects of keys without running Python code for each."""
    return map(str.__new__, repeat(Object), keys)


def cell_of(key: str) -> Cell:
    if key[:1] != '"':
        return str.__new__(Object, key)
    return key[1:-1] if key[-1] == '"' else to_python(Literal.from_key(key))


def answer(context: Context, plan: Plan, arguments: dict[str, object] | None = None) -> Solutions:
    """Run a plan, with some of its columns fixed to Python values or objects.

    A plain string names an object where the column's sort admits no string.
    """
    cells = Cells(context.index.abox)
    given = {}
    for name, value in (arguments or {}).items():
        require_column(name, plan.columns)
        value = as_object(value) or value
        is_name = isinstance(value, Object)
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
    return Solutions(context, plan, plan.run(cells, given), cells)


def from_keys(
    context: Context,
    plan: Outline,
    rows: Iterable[Sequence[str | None]],
    warnings: Iterable[str] = (),
) -> Solutions:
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
    return Solutions(evolve(context, has_data=True), plan, table, cells, tuple(warnings))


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
