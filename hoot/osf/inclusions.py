"""Class axioms broken down into simple inclusions, and the is-a links that these tell."""

from collections.abc import Iterable, Iterator
from itertools import combinations

from attrs import define, field

from hoot.base.literal import Literal
from hoot.base.names import NOTHING, TOP
from hoot.osf.features import conjuncts
from hoot.sorts.lattice import is_built_in
from hoot.syntax import axioms as ax
from hoot.syntax.raw import (
    ANYTHING,
    AllOf,
    AnyOf,
    AtLeast,
    AtMost,
    Except,
    Expression,
    HasSelf,
    Named,
    One,
    Only,
    Some,
)
from hoot.syntax.theories import untagged
from hoot.syntax.traversal import parts

NOBODY = Named(NOTHING)
# It stands for the description in a question. No name that is read has a space in it.
ASKED = Named("what is asked")


def class_name(description: Expression) -> str | None:
    """Return the name of a sort of the taxonomy, or None for any other description."""
    if isinstance(description, Named) and not is_built_in(description.name):
        return description.name
    return None


def disjuncts(description: Expression) -> list[Expression]:
    if isinstance(description, AnyOf):
        return [part for member in description.members for part in disjuncts(member)]
    return [description]


def inclusions(axiom: ax.Axiom) -> Iterator[tuple[Expression, Expression]]:
    """Yield what an axiom says as pairs `sub is-a sup`, with no union left and no meet right.

    Disjointness is left out where it is among named sorts, or among objects: see `Told`.
    """
    match axiom:
        case ax.Inclusion(sub, sup):
            yield from split(sub, sup)
        case ax.Theory(sub, sup):
            yield from split(sub, untagged(sup))
        case ax.Definition(left, right):
            yield from split(left, right)
            yield from split(right, left)
        case ax.Domain(role, domain):
            yield from split(Some(role, ANYTHING), domain)
        case ax.Range(role, range):
            yield from split(ANYTHING, Only(role, range))
        case ax.HasTrait(role, "functional"):
            yield ANYTHING, AtMost(1, role, ANYTHING)
        case ax.HasTrait(role, "inverse-functional"):
            yield ANYTHING, AtMost(1, role.reversed(), ANYTHING)
        case ax.HasTrait(role, "reflexive"):
            yield ANYTHING, HasSelf(role)
        case ax.HasTrait(role, "irreflexive"):
            yield HasSelf(role), NOBODY
        case ax.Disjoint(members) if not (all(map(class_name, members)) or is_different(axiom)):
            for a, b in combinations(members, 2):
                yield AllOf((a, b)), NOBODY


def is_different(axiom: ax.Disjoint) -> bool:
    return all(isinstance(member, One) for member in axiom.members)


def split(sub: Expression, sup: Expression) -> Iterator[tuple[Expression, Expression]]:
    for body in disjuncts(sub):
        for head in conjuncts(sup):
            match head:
                case Some():
                    yield body, head
                case Named():
                    if head.name != TOP:
                        yield body, head
                case Except(kept, removed) if not _of_values(head):
                    yield from split(body, kept)
                    yield from ((AllOf((body, other)), NOBODY) for other in disjuncts(removed))
                case AtMost(0, role, filler):
                    yield AllOf((body, Some(role, filler))), NOBODY
                case AtLeast(1, role, filler):
                    yield body, Some(role, filler)
                case Only(role, filler):
                    wanted = [part for part in conjuncts(filler) if part != ANYTHING]
                    yield from ((body, Only(role, part)) for part in wanted)
                case AtLeast(0):
                    pass
                case _:
                    yield body, head


def _of_values(description: Expression) -> bool:
    """Say whether a description is a data range: it names no class, object or feature."""
    found = list(parts(description))
    names = {part.name for part in found if isinstance(part, Named)}
    others = any(isinstance(part, One) or hasattr(part, "role") for part in found)
    return not others and all(map(is_built_in, names)) and bool(found[1:]) and NOTHING not in names


@define
class Told:
    """What axioms say directly of named sorts: links, disjoint groups, and empty sorts."""

    links: dict[tuple[str, str], ax.Axiom] = field(factory=dict)
    groups: list[tuple[tuple[str, ...], ax.Axiom]] = field(factory=list)
    empty: dict[str, ax.Axiom] = field(factory=dict)

    @classmethod
    def of(cls, axioms: Iterable[ax.Axiom]) -> "Told":
        told = cls()
        for axiom in axioms:
            if type(axiom) in (ax.Domain, ax.Range, ax.Property):
                continue
            if isinstance(axiom, ax.Disjoint):
                names = tuple(name for member in axiom.members if (name := class_name(member)))
                if len(names) == len(axiom.members):
                    told.groups.append((names, axiom))
            for sub, sup in inclusions(axiom):
                if names := told_names(sub, sup) or ():
                    if sup != NOBODY:
                        told.links.setdefault((names[0], names[1]), axiom)
                    elif len(names) == 1:
                        told.empty.setdefault(names[0], axiom)
                    else:
                        told.groups.append((names, axiom))
        return told


def told_names(sub: Expression, sup: Expression) -> tuple[str, ...] | None:
    """Return the names in an inclusion that the taxonomy holds, so that it needs no rule."""
    if not isinstance(sup, Named):
        return None
    if sup.name != NOTHING:
        if not isinstance(sub, Named) or is_built_in(sub.name) or is_built_in(sup.name):
            return None
        return sub.name, sup.name
    members = [member for member in conjuncts(sub) if member != ANYTHING]
    names = tuple(name for member in members if (name := class_name(member)))
    return names if len(names) == len(members) and 1 <= len(names) <= 2 else None


def is_existential(sub: Expression, sup: Expression) -> bool:
    """Say whether an inclusion gives a named sort a successor that has no name."""
    is_named = class_name(sub) is not None or sub == ANYTHING
    return is_named and isinstance(sup, Some) and not isinstance(sup.filler, One | Literal)
