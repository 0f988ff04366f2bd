"""The query algebra. Every expression stands for a set of rows with named columns, unless
it is a `Bag`.

A cell is an object, a value, or unbound (None). Expressions are frozen and hashable. Where a
column is asked for, give its name or its `Var`. Where a constant could stand too, a variable is
always a `Var`, and a plain string is a string. `docs/front-ends.md` is the reference.
"""

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from attrs import field, frozen

from hoot.base.errors import HootError, suggestion
from hoot.base.literal import Literal
from hoot.query.solutions import Object, as_object
from hoot.syntax.conditions import FUNCTIONS as FUNCTIONS
from hoot.syntax.conditions import Var as Var
from hoot.syntax.conditions import column_name
from hoot.values.literals import from_python

_AGGREGATES = ("count", "sum", "avg", "min", "max", "sample", "group_concat")


def _names(names: "str | Var | Iterable[str | Var]") -> tuple[str, ...]:
    found = tuple(map(column_name, [names] if isinstance(names, str | Var) else names))
    if len(set(found)) < len(found):
        raise HootError(f"a column is named twice in {', '.join(found)}")
    return found


def _constant(value: object) -> Object | Literal:
    """Values become literals, so that `1`, `1.0` and `True` make different expressions."""
    return as_object(value) or from_python(value)


def _place(value: object) -> "Var | Object | Literal":
    if isinstance(value, str) and type(value).__name__ == "Variable":
        return Var(value)
    return value if isinstance(value, Var) else _constant(value)


def _scalar(value: object) -> "Scalar":
    return value if isinstance(value, Call | Exists) else _place(value)


def _pairs(pairs: Mapping[Any, Any] | Iterable[tuple[Any, Any]]) -> Iterable[tuple[Any, Any]]:
    return pairs.items() if isinstance(pairs, Mapping) else pairs


def _require(kind: str, name: str, known: Iterable[str]) -> None:
    if name not in known:
        hint = suggestion(str(name), known) or f"; there are {', '.join(known)}"
        raise HootError(f"unknown {kind} {name}{hint}")


@frozen(init=False)
class Psi:
    """A psi-term without text: `Psi(Var("X"), "person", {"age": 30, "boss": Psi(None, "dean")})`.

    `node` is a `Var`, an `Object`, a value, or None for something unnamed. The sort and the
    features are bare names or full IRIs. Give the features as pairs to repeat one.
    """

    node: Var | Object | Literal | None
    sort: str | None
    features: "tuple[tuple[str, Psi], ...]"

    def __init__(
        self,
        node: object = None,
        sort: str | None = None,
        features: Mapping[Any, object] | Iterable[tuple[Any, object]] = (),
    ) -> None:
        arcs = tuple((str(f), v if isinstance(v, Psi) else Psi(v)) for f, v in _pairs(features))
        self.__attrs_init__(None if node is None else _place(node), sort and str(sort), arcs)


def _terms(terms: str | Psi | Iterable[Psi]) -> str | tuple[Psi, ...]:
    if isinstance(terms, str):
        return terms
    found = tuple(terms) if isinstance(terms, Iterable) else (terms,)
    if not found or not all(isinstance(term, Psi) for term in found):
        raise HootError("a match is of text, or of one or more Psi")
    return found


@frozen
class Match:
    """The distinct bindings of the variables of some psi-terms, given as text or as `Psi`.

    Unless `stored` is false, every feature named must really be stored.
    """

    terms: str | tuple[Psi, ...] = field(converter=_terms)
    stored: bool = field(default=True, kw_only=True)


def _predicate(value: Var | str) -> Var | str:
    if not isinstance(value, Var | str):
        raise HootError(f"a predicate is a Var, a feature's name or an IRI, not {value!r}")
    return Var(value) if type(value).__name__ == "Variable" else value


@frozen
class Triple:
    """A pattern over the triples that `export` writes: links, types, the TBox and annotations.

    Any place may be a `Var`. The predicate may be a feature's name. A class is `Object(its IRI)`.
    """

    subject: Var | Object | Literal = field(converter=_place)
    predicate: Var | str = field(converter=_predicate)
    object: Var | Object | Literal = field(converter=_place)


def _rows(rows: Iterable[Iterable[object]]) -> tuple[tuple[Object | Literal | None, ...], ...]:
    listed = list(rows)
    if any(isinstance(row, str) or not isinstance(row, Iterable) for row in listed):
        raise HootError("each row of Values is a sequence of cells")
    return tuple(tuple(None if cell is None else _constant(cell) for cell in row) for row in listed)


@frozen
class Values:
    """Rows given outright: `Values(["X", "N"], [(Object("#P1"), 3), (Object("#P2"), None)])`."""

    columns: tuple[str, ...] = field(converter=_names)
    rows: tuple[tuple[Object | Literal | None, ...], ...] = field(converter=_rows)

    def __attrs_post_init__(self) -> None:
        if any(len(row) != len(self.columns) for row in self.rows):
            raise HootError(f"each row of Values needs {len(self.columns)} cells")


@frozen(init=False)
class Join:
    """Rows of all the parts that agree wherever they are bound. `Join()` is one empty row."""

    parts: "tuple[Expression, ...]"

    def __init__(self, *parts: "Expression") -> None:
        flat = (p for part in parts for p in (part.parts if isinstance(part, Join) else [part]))
        object.__setattr__(self, "parts", tuple(flat))


@frozen(init=False)
class Union:
    """The rows of any part, unbound in the columns that it lacks. `Union()` has no rows."""

    parts: "tuple[Expression, ...]"

    def __init__(self, *parts: "Expression") -> None:
        flat = (p for part in parts for p in (part.parts if isinstance(part, Union) else [part]))
        object.__setattr__(self, "parts", tuple(flat))


@frozen
class NotExists:
    """The rows of `source` for which `pattern` has no row: see `Exists`."""

    source: "Expression"
    pattern: "Expression"


@frozen
class Minus:
    """The rows of `source` that no row of `pattern` agrees with in a column that both bind."""

    source: "Expression"
    pattern: "Expression"


@frozen
class InGraph:
    """The rows of `source` when its triples are those stated in a named graph, or in any."""

    source: "Expression"
    graph: Var | Object | Literal = field(converter=_place)


@frozen
class Optional:
    """Each row of `source`, joined with the rows of `pattern` that agree with it, if any do.

    The `Filter`s that are outermost in `pattern` see the columns of `source` too.
    """

    source: "Expression"
    pattern: "Expression"


@frozen(init=False)
class Call:
    """One of `FUNCTIONS`, as SPARQL defines it: `Call("<", Var("A"), 30)`."""

    function: str
    arguments: "tuple[Scalar, ...]"

    def __init__(self, function: str, *arguments: object) -> None:
        _require("function", function, FUNCTIONS)
        least, most = FUNCTIONS[function]
        if len(arguments) < least or (most is not None and len(arguments) > most):
            wanted = least if least == most else f"{least} or {most}"
            raise HootError(f"{function} takes {wanted} arguments, not {len(arguments)}")
        if function == "bound" and not isinstance(arguments[0], Var):
            raise HootError("bound takes a Var")
        object.__setattr__(self, "function", function)
        object.__setattr__(self, "arguments", tuple(map(_scalar, arguments)))


@frozen
class Exists:
    """The condition that `pattern` has a row, once the bound cells of the outer row are put in.

    They are seen at any depth, in conditions too, but not inside a `Group`, a `Slice` or a
    `Closure`, which is worked out alone and then joined.
    """

    pattern: "Expression"


@frozen
class Filter:
    """The rows for which a condition is true. An error in the condition drops the row."""

    source: "Expression"
    condition: "Scalar" = field(converter=_scalar)


@frozen
class Bind:
    """The rows with one more column, which is unbound where computing it is an error."""

    source: "Expression"
    column: str = field(converter=column_name)
    value: "Scalar" = field(converter=_scalar)


@frozen
class Closure:
    """The pairs `start`, `end` that a chain of rows of `step` joins.

    `times` is "+" (one or more), "*" (zero or more) or "?" (zero or one). Zero steps join every
    subject and object of the exported graph to itself. To fix an end, join with `Values`.
    """

    step: "Expression"
    start: str = field(converter=column_name)
    end: str = field(converter=column_name)
    times: str = "+"

    def __attrs_post_init__(self) -> None:
        _require("closure", self.times, ("+", "*", "?"))
        _names([self.start, self.end])


def _optional_name(name: str | Var | None) -> str | None:
    return None if name is None else column_name(name)


@frozen
class Aggregate:
    """The count, sum, avg, min, max, sample or group_concat of a column. With no column, a count
    is of rows.

    As in SPARQL, a count or a sample passes over an unbound cell, which leaves others unbound.
    With `distinct`, a cell that several rows hold is taken once.
    """

    function: str
    column: str | None = field(default=None, converter=_optional_name)
    distinct: bool = field(default=False, kw_only=True)
    separator: str = field(default=" ", kw_only=True)

    def __attrs_post_init__(self) -> None:
        _require("aggregate", self.function, _AGGREGATES)
        if self.column is None and self.function != "count":
            raise HootError(f"{self.function} needs a column")


def _aggregates(
    named: Mapping[Any, Aggregate] | Iterable[tuple[Any, Aggregate]],
) -> tuple[tuple[str, Aggregate], ...]:
    found = tuple((column_name(name), aggregate) for name, aggregate in _pairs(named))
    if not all(isinstance(aggregate, Aggregate) for _, aggregate in found):
        raise HootError("a group's new columns are each an Aggregate")
    return found


@frozen
class Group:
    """A row for each group: `Group(source, ["D"], {"N": Aggregate("count", "X")})`.

    With nothing in `by` there is exactly one row, even if `source` has none.
    """

    source: "Expression"
    by: tuple[str, ...] = field(converter=_names)
    aggregates: tuple[tuple[str, Aggregate], ...] = field(converter=_aggregates)

    def __attrs_post_init__(self) -> None:
        _names([*self.by, *(name for name, _ in self.aggregates)])


@frozen
class Project:
    """Some columns of an expression, without the rows that then repeat. The others are private."""

    source: "Expression"
    columns: tuple[str, ...] = field(converter=_names)


@frozen
class Descending:
    """A key of `Order`, greatest first."""

    column: str = field(converter=column_name)


_Key: TypeAlias = str | Var | Descending


def _keys(keys: _Key | Iterable[_Key]) -> tuple[str | Descending, ...]:
    listed = [keys] if isinstance(keys, _Key) else keys
    return tuple(key if isinstance(key, Descending) else column_name(key) for key in listed)


@frozen
class Order:
    """The rows in order: `Order(source, [Descending("A"), "X"])`.

    `Project`, `Slice`, `Filter`, `NotExists` and `Bind` keep the order.
    """

    source: "Expression"
    by: tuple[str | Descending, ...] = field(converter=_keys)


@frozen
class Slice:
    """At most `limit` rows, after the first `offset`. Ties are broken by the columns, in turn."""

    source: "Expression"
    limit: int | None = None
    offset: int = 0

    def __attrs_post_init__(self) -> None:
        for count in (0 if self.limit is None else self.limit, self.offset):
            if type(count) is not int or count < 0:
                raise HootError(f"a limit or an offset is a whole number from 0, not {count!r}")


@frozen
class Bag:
    """A whole query in which rows may repeat, and cells agree only if they are the same term.

    That is how SPARQL reads the same operators. Only `Distinct` then drops repeated rows.
    """

    source: "Expression"


@frozen
class Distinct:
    """Each row once, where it first came. It matters only inside a `Bag`."""

    source: "Expression"


Scalar: TypeAlias = Var | Object | Literal | Call | Exists
Expression: TypeAlias = (
    Match
    | Triple
    | Values
    | Join
    | Union
    | NotExists
    | Optional
    | Filter
    | Bind
    | Closure
    | Group
    | Project
    | Order
    | Slice
    | Minus
    | InGraph
    | Bag
    | Distinct
)
