"""Axioms that cannot be read in full, and what follows from them all the same."""

from collections.abc import Iterator, Set

from attrs import field, frozen

from hoot.base.names import NOTHING
from hoot.syntax.axioms import (
    Axiom,
    Definition,
    Disjoint,
    Domain,
    Inclusion,
    Key,
    Range,
    Statement,
)
from hoot.syntax.raw import (
    ANYTHING,
    AllOf,
    AnyOf,
    AtLeast,
    AtMost,
    Except,
    Expression,
    Named,
    Only,
    Some,
)
from hoot.syntax.traversal import sorts_in

_NOTHING = Named(NOTHING)


@frozen
class Unread(Statement):
    """An axiom with an odd part, at the place of that part.

    `construct` is the name that it is counted under, and `reason` may say what is wrong. Its main
    `triple` is among the notes. `about` are names in it, and `kept` is what is used in its stead.
    """

    construct: str
    triple: tuple[str, str, str]
    reason: str = field(default="", eq=False)
    about: tuple[str, ...] = field(default=(), eq=False)
    kept: tuple[Axiom, ...] = field(default=(), eq=False)


def weakened(axiom: Axiom, odd: Set[str]) -> Iterator[Axiom]:
    """Yield what follows from an axiom whatever the `odd` sorts mean, and does not mention them.

    >>> adult = Definition(Named("adult"), AllOf((Named("person"), Named("odd"))))
    >>> list(weakened(adult, {"odd"}))
    [Inclusion(sub=Named(name='adult'), sup=Named(name='person'))]
    """
    place = axiom.place
    match axiom:
        case _ if not _mentions(axiom, odd):
            yield axiom
        case Definition(left, right):
            yield from weakened(Inclusion(left, right, place=place), odd)
            yield from weakened(Inclusion(right, left, place=place), odd)
        case Inclusion(sub, sup):
            sub, sup = _bound(sub, odd, False), _bound(sup, odd, True)
            if sub != _NOTHING and sup != ANYTHING:
                yield Inclusion(sub, sup, place=place)
        case Domain(role, sort) | Range(role, sort):
            if (sort := _bound(sort, odd, True)) != ANYTHING:
                yield type(axiom)(role, sort, place=place)
        case Disjoint(members):
            bounds = (_bound(member, odd, False) for member in members)
            if len(members := tuple(bound for bound in bounds if bound != _NOTHING)) > 1:
                yield Disjoint(members, place=place)
        case Key(sort, roles):
            if (sort := _bound(sort, odd, False)) != _NOTHING:
                yield Key(sort, roles, place=place)


def _mentions(tree: Statement | Expression, odd: Set[str]) -> bool:
    return any(sort.name in odd for sort in sorts_in(tree))


def _bound(sort: Expression, odd: Set[str], upper: bool) -> Expression:
    """Return a description that includes the sort if `upper`, and else one that it includes."""
    match sort:
        case _ if not _mentions(sort, odd):
            return sort
        case AllOf(members) | AnyOf(members):
            unit, zero = (ANYTHING, _NOTHING) if isinstance(sort, AllOf) else (_NOTHING, ANYTHING)
            bounds = (_bound(member, odd, upper) for member in members)
            members = tuple(bound for bound in bounds if bound != unit)
            if zero in members:
                return zero
            return type(sort)(members) if len(members) > 1 else next(iter(members), unit)
        case Except(kept, removed):
            kept, removed = _bound(kept, odd, upper), _bound(removed, odd, not upper)
            if kept == _NOTHING or removed == ANYTHING:
                return _NOTHING
            return kept if removed == _NOTHING else Except(kept, removed)
        case Some(role, filler):
            filler = _bound(filler, odd, upper)
            return _NOTHING if filler == _NOTHING else Some(role, filler)
        case Only(role, filler):
            filler = _bound(filler, odd, upper)
            return ANYTHING if filler == ANYTHING else Only(role, filler)
        case AtLeast(0):
            return ANYTHING
        case AtLeast(count, role, filler):
            filler = _bound(filler, odd, upper)
            return _NOTHING if filler == _NOTHING else AtLeast(count, role, filler)
        case AtMost(count, role, filler):
            filler = _bound(filler, odd, not upper)
            return ANYTHING if filler == _NOTHING else AtMost(count, role, filler)
    return ANYTHING if upper else _NOTHING
