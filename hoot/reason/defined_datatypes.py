"""Named datatypes, replaced in axioms by the data ranges that define them."""

from collections.abc import Callable, Iterable, Sequence, Set

from attrs import frozen

from hoot.base.limits import EXPRESSION_DEPTH, EXPRESSION_PARTS
from hoot.sorts.data_ranges import is_data_range, values_of
from hoot.sorts.lattice import is_built_in, is_sort
from hoot.syntax.axioms import Axiom, Definition, Inclusion
from hoot.syntax.raw import AllOf, AnyOf, Except, Expression, Named
from hoot.syntax.traversal import replaced, sorts_in
from hoot.syntax.unread import weakened


@frozen(eq=False)
class Expansion:
    """The `axioms` to reason with, in which no named datatype is left.

    Those that are `skipped` name a datatype that has no definition, or give one a second meaning.
    What follows from them whatever the datatype holds is still among the `axioms`.
    """

    meanings: dict[str, Expression]
    axioms: Sequence[Axiom]
    skipped: list[Axiom]


def expand(axioms: Iterable[Axiom], datatypes: Set[str]) -> Expansion:
    axioms = list(axioms)
    meanings = _meanings([a for a in axioms if isinstance(a, Definition)], datatypes)
    bounded = _bounded(axioms, datatypes - meanings.keys(), meanings)
    used: list[Axiom] = []
    skipped = []
    for axiom in axioms:
        names = {sort.name for sort in sorts_in(axiom) if sort.name in datatypes}
        meant = replaced(axiom, meanings) if names else axiom
        if unknown := {name for name in names if name not in meanings and not is_built_in(name)}:
            skipped.append(axiom)
            if not _defines(axiom, datatypes):
                used += weakened(replaced(meant, bounded), unknown)
        elif not _defines(axiom, datatypes):
            used.append(meant)
        elif not _holds(meant):
            skipped.append(axiom)
    return Expansion(meanings, tuple(dict.fromkeys(used)), skipped)


def defined_as_values(
    axioms: Iterable[Axiom], datatypes: Set[str], is_class: Callable[[str], bool]
) -> set[str]:
    """Return the names that are datatypes by their definitions alone, and are not classes."""
    waiting = [
        (a.left.name, a.right)
        for a in axioms
        if isinstance(a, Definition) and isinstance(a.left, Named) and is_sort(a.right)
    ]
    known: dict[str, Expression] = dict.fromkeys(datatypes, Named("string"))
    for _ in range(EXPRESSION_DEPTH):
        names = {name for name, given in waiting if is_data_range(replaced(given, known))}
        found = [name for name in names - known.keys() if not (is_built_in(name) or is_class(name))]
        if not found:
            break
        known |= dict.fromkeys(found, Named("string"))
    return known.keys() - datatypes


def _meanings(definitions: list[Definition], datatypes: Set[str]) -> dict[str, Expression]:
    """Resolve definitions in rounds, each from those before, so that a circle defines nothing."""
    waiting = [
        (side.name, other)
        for each in definitions
        for side, other in ((each.left, each.right), (each.right, each.left))
        if isinstance(side, Named) and side.name in datatypes and not is_built_in(side.name)
    ]
    meanings: dict[str, Expression] = {}
    for _ in range(EXPRESSION_DEPTH):
        found = {}
        for name, given in reversed(waiting):
            if _is_small(meant := replaced(given, meanings)) and is_data_range(meant):
                found[name] = meant
        if not found:
            break
        meanings |= found
        waiting = [pair for pair in waiting if pair[0] not in found]
    return meanings


def _bounded(
    axioms: list[Axiom], unknown: Set[str], meanings: dict[str, Expression]
) -> dict[str, Expression]:
    """Write each undefined datatype as its meet with the data ranges that it is said to lie in."""
    found: dict[str, Expression] = {}
    for axiom in axioms:
        match axiom:
            case Inclusion(Named(name), sup) if name in unknown and not is_built_in(name):
                if is_data_range(above := replaced(sup, meanings)):
                    known = found.get(name, Named(name))
                    members = known.members if isinstance(known, AllOf) else (known,)
                    found[name] = AllOf((*members, above))
    return found


def _is_small(given: Expression) -> bool:
    """Definitions that use each other twice over double at each step."""
    level, size = [given], 0
    for _ in range(EXPRESSION_DEPTH):
        if not level or (size := size + len(level)) > EXPRESSION_PARTS:
            break
        level = [inner for part in level for inner in _operands(part)]
    return not level


def _operands(range: Expression) -> tuple[Expression, ...]:
    if isinstance(range, Except):
        return range.kept, range.removed
    return range.members if isinstance(range, AllOf | AnyOf) else ()


def _defines(axiom: Axiom, datatypes: Set[str]) -> bool:
    return any(isinstance(side, Named) and side.name in datatypes for side, _ in _inclusions(axiom))


def _holds(axiom: Axiom) -> bool:
    return all(
        is_data_range(sub) and is_data_range(sup) and not values_of(sub) - values_of(sup)
        for sub, sup in _inclusions(axiom)
    )


def _inclusions(axiom: Axiom) -> list[tuple[Expression, Expression]]:
    if isinstance(axiom, Definition):
        return [(axiom.left, axiom.right), (axiom.right, axiom.left)]
    return [(axiom.sub, axiom.sup)] if isinstance(axiom, Inclusion) else []
