"""Which existential restrictions the classifier draws every consequence from."""

from collections.abc import Iterable, Iterator, Sequence

from hoot.reason.saturation.completion import Saturation
from hoot.reason.saturation.concepts import TOP, Concepts, is_data_range
from hoot.syntax import axioms as ax
from hoot.syntax import raw
from hoot.syntax.raw import Expression, Role


def partly_used(saturation: Saturation[int], axioms: Sequence[ax.Axiom]) -> tuple[raw.Some, ...]:
    """Return the existentials whose unnamed object meets something that lies outside EL."""
    concepts = saturation.concepts
    special = _special_roles(concepts, axioms)
    roles = {role for role, _ in concepts.links.values()}
    roles = {role for role in roles if not special.isdisjoint(concepts.roles.above(role))}
    # An object that is merely known to have some link gets none that it did not have.
    seeds = [n for n, (role, filler) in concepts.links.items() if role in roles and filler != TOP]
    seeds += concepts.unions
    seeds += [n for d, n in concepts.nodes.items() if isinstance(d, raw.One | raw.HasSelf)]
    touched = _dependants(saturation, seeds)
    return tuple(
        description
        for description, node in concepts.nodes.items()
        if isinstance(description, raw.Some)
        and (
            description.role in roles
            or saturation.targets.get(node) in touched
            or not _is_plain(description.filler)
        )
    )


def _special_roles(concepts: Concepts[int], axioms: Iterable[ax.Axiom]) -> set[Role]:
    """Return the roles along which more can pass than EL follows."""
    roles = concepts.roles
    found = set(concepts.limited)
    found.update(role.reversed() for role, by in concepts.wanted.items() if by.keys() - {TOP})
    for axiom in axioms:
        match axiom:
            case ax.DisjointFeatures(members):
                found.update(members, (role.reversed() for role in members))
            case ax.HasTrait(role, "asymmetric") if role.reversed() in roles.above(role):
                found.update((role, role.reversed()))
            case ax.Key(_, members):
                found.update(members)
            case ax.Declaration(feature):
                found.update((Role(feature), Role(feature, True)))
    found.update(_beyond_el(concepts))
    while more := {
        role
        for chain in roles.chains
        if not found.isdisjoint(roles.above(chain.head))
        for role in (chain.first, chain.second)
        if role not in found
    }:
        found |= more
    return found


def _beyond_el(concepts: Concepts[int]) -> Iterator[Role]:
    """Yield the roles in chains that turn back along a link, or that add a range at their end."""
    roles = concepts.roles

    def ranges(role: Role) -> set[Role]:
        return {sup for sup in roles.above(role.reversed()) if TOP in concepts.wanted.get(sup, ())}

    used = {d.role for d in concepts.nodes if isinstance(d, raw.Some)}
    forward = {sup for role in used for sup in roles.above(role)}
    while more := {
        sup
        for chain in roles.chains
        if chain.first in forward and chain.second in forward
        for sup in roles.above(chain.head).keys() - forward
    }:
        forward |= more
    for first, second, head, _ in roles.chains:
        if first in forward and second.reversed() in forward:
            yield from (first, second.reversed())
        if first.reversed() in forward and second in forward:
            yield from (first.reversed(), second)
        if not ranges(head) <= ranges(second):
            yield second


def _dependants(saturation: Saturation[int], seeds: list[int]) -> set[int]:
    """Return the nodes that lie below, or need a link to, any of some, but not as its members."""
    found = set(seeds)
    for node in seeds:
        lower = {*saturation.below.get(node, ()), *saturation.sources.get(node, ())}
        new = lower.difference(saturation.concepts.unions.get(node, ())) - found
        found |= new
        seeds += new
    return found


def _is_plain(description: Expression) -> bool:
    match description:
        case raw.Named():
            return True
        case raw.AllOf(members):
            return all(map(_is_plain, members))
        case raw.Some(_, filler) | raw.AtLeast(1, _, filler):
            return _is_plain(filler)
    return is_data_range(description)
