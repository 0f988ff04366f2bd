"""What a built-in function is, and how one that works row by row gets its parameters."""

from collections.abc import Callable, Sequence
from typing import Any

from attrs import frozen

from hoot import HootError
from hoot.plugin import Column
from wquery_bridge.language.data.datasets import Rows
from wquery_bridge.language.data.paths import Paths
from wquery_bridge.language.runtime import Frame, Shape
from wquery_bridge.language.values import ANY, Kind, Kinds, kind_names

Apply = Callable[[Rows, Frame], Rows]


@frozen
class Function:
    """`result` has the types of the ends, or is None if they are the argument's.

    `takes_set` says that only the set of the argument's ends matters, and `takes_bag` that the
    order of its rows does not. One that works `by_row` looks at each row alone.
    """

    apply: Apply
    result: Kinds | None = ANY
    keeps_bindings: bool = False
    takes_set: bool = False
    takes_bag: bool = False
    by_row: bool = False
    varies: bool = False
    effects: bool = False

    def shape(self, argument: Shape) -> Shape:
        variables = argument.variables if self.keeps_bindings else {}
        return Shape(self.result or argument.kinds, variables)


def only(*kinds: Kind) -> Kinds:
    return frozenset(kinds)


def parameters(rows: Rows, frame: Frame, wanted: Sequence[Kinds]) -> list[Column]:
    """Return the last values of each row, having checked their types."""
    if (rows.paths.lengths < len(wanted)).any():
        raise HootError(f"each row needs {len(wanted)} values, and one has fewer")
    columns = [rows.ends]
    if len(wanted) > 1:
        flat = rows.paths.flat(frame.limit)
        columns = [flat.values[flat.starts + flat.lengths + p] for p in range(-len(wanted), 0)]
    for ids, kinds in zip(columns, wanted, strict=True):
        if len(wrong := ids[~frame.values.are(kinds, ids)]):
            found = kind_names(frame.values.kinds(wrong[:1]))
            raise HootError(f"expected {kind_names(kinds)}, and found {found}")
    return columns


def per_row(compute: Callable[..., Any], wanted: Sequence[Kinds], result: Kinds | None) -> Function:
    """Make a function that gives one value for each row."""

    def apply(rows: Rows, frame: Frame) -> Rows:
        return Rows(
            rows.owners, Paths(frame.store.mapped(compute, parameters(rows, frame, wanted)))
        )

    return Function(apply, result, by_row=True)
