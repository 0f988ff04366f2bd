"""What HOOT's feature declarations imply in plain RDFS and OWL.

These axioms are written beside the declarations for other tools, and dropped again on reading.
"""

from collections.abc import Iterable, Iterator

from hoot.base.names import NOTHING
from hoot.formats.owl import owl_vocabulary as v
from hoot.formats.owl.class_expressions import union
from hoot.syntax.axioms import Axiom, Declaration, Domain, HasTrait, Range
from hoot.syntax.raw import ANYTHING, AllOf, AnyOf, Except, Expression, Named, Role, SetOf


def implied(axioms: Iterable[Axiom]) -> dict[str, list[Axiom]]:
    """Return the domain, range and functionality that each declared feature has."""
    declared: dict[str, list[Declaration]] = {}
    for axiom in axioms:
        if isinstance(axiom, Declaration):
            declared.setdefault(axiom.feature, []).append(axiom)
    return {feature: list(_implied(Role(feature), each)) for feature, each in declared.items()}


def without_implied(axioms: list[Axiom]) -> list[Axiom]:
    known = {_unordered(axiom) for each in implied(axioms).values() for axiom in each}
    return [axiom for axiom in axioms if _unordered(axiom) not in known] if known else axioms


def _implied(role: Role, declarations: list[Declaration]) -> Iterator[Axiom]:
    domains = _alternatives(d.domain for d in declarations)
    ranges = _alternatives(d.range for d in declarations)
    members = _alternatives(r.element if isinstance(r, SetOf) else r for r in ranges)
    if ANYTHING not in domains and not any(map(_has_sets, domains)):
        yield Domain(role, union(domains))
    if ANYTHING not in members and not any(map(_has_sets, members)):
        yield Range(role, union(members))
    if not any(map(_has_sets, ranges)):
        yield HasTrait(role, "functional")


def _unordered(axiom: Axiom) -> object:
    """Forget the order of a union's members, as a graph forgets that of the declarations."""
    match axiom:
        case Domain(role, sort) | Range(role, sort):
            return type(axiom), role, frozenset(_alternatives([sort]))
    return axiom


def _alternatives(sorts: Iterable[Expression]) -> tuple[Expression, ...]:
    found: dict[Expression, None] = {}
    waiting = list(sorts)[::-1]
    while waiting:
        sort = waiting.pop()
        if sort == v.FLOAT:
            sort = v.FLOAT_DATATYPES
        if isinstance(sort, AnyOf):
            waiting.extend(reversed(sort.members))
        elif sort != Named(NOTHING):
            found[_with_complements(sort)] = None
    return tuple(found)


def _with_complements(sort: Expression) -> Expression:
    """Put each difference in the form that OWL has for it."""
    match sort:
        case AllOf(members) | AnyOf(members):
            return type(sort)(tuple(map(_with_complements, members)))
        case Except(kept, removed) if kept in (ANYTHING, Named(v.LITERAL)):
            return Except(kept, _with_complements(removed))
        case Except(kept, removed):
            return AllOf((_with_complements(kept), Except(ANYTHING, _with_complements(removed))))
    return sort


def _has_sets(sort: Expression) -> bool:
    match sort:
        case AllOf(members) | AnyOf(members):
            return any(map(_has_sets, members))
        case Except(kept, removed):
            return _has_sets(kept) or _has_sets(removed)
    return isinstance(sort, SetOf)
