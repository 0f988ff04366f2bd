"""What the restrictions in axioms lead to: objects, values or both."""

from collections.abc import Iterable

from hoot.base.literal import Literal
from hoot.base.names import NOTHING
from hoot.sorts.lattice import is_built_in
from hoot.syntax import axioms as ax
from hoot.syntax import raw
from hoot.syntax.raw import ANYTHING, Expression, Role
from hoot.syntax.traversal import parts_by_kind
from hoot.values.datatypes import DATATYPES


def mentions(filler: Expression) -> tuple[bool, bool]:
    """Say whether a filler speaks of objects, and whether it speaks of values."""
    if isinstance(filler, raw.Named):
        return not is_built_in(filler.name), filler.name in DATATYPES
    leaves = [leaf for leaf in leaves_of(filler) if leaf not in (ANYTHING, raw.Named(NOTHING))]
    are_data = list(map(is_data, leaves))
    return not all(are_data), any(are_data)


def fillers(axioms: Iterable[ax.Axiom]) -> list[tuple[Role, Expression]]:
    """Return each role that axioms restrict, with what they say that it leads to."""
    found = parts_by_kind(axioms)
    kinds = (raw.Some, raw.Only, raw.AtLeast, raw.AtMost)
    pairs = [(part.role, part.filler) for kind in kinds for part in found[kind]]
    return pairs + [(axiom.role, axiom.range) for axiom in found[ax.Range]]


def leaves_of(description: Expression) -> list[Expression]:
    """Return what a description joins with meets, unions and differences."""
    if isinstance(description, raw.AllOf | raw.AnyOf):
        return [leaf for member in description.members for leaf in leaves_of(member)]
    if isinstance(description, raw.Except):
        return leaves_of(description.kept) + leaves_of(description.removed)
    return [description]


def is_data(leaf: Expression) -> bool:
    return isinstance(leaf, Literal | raw.Faceted) or (
        isinstance(leaf, raw.Named) and leaf.name in DATATYPES
    )
