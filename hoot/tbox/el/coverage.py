"""Which existential restrictions the classifier draws every consequence from."""

from collections.abc import Iterable, Sequence

from hoot.syntax import axioms as ax
from hoot.syntax import raw
from hoot.syntax.raw import Expression, Role
from hoot.tbox.el.concepts import TOP, Concepts, is_data_range
from hoot.tbox.el.saturation import Saturation


def partly_used(saturation: Saturation[int], axioms: Sequence[ax.Axiom]) -> tuple[raw.Some, ...]:
    """Return the existentials whose unnamed object meets something that lies outside EL."""
    concepts = saturation.concepts
    special = _special_roles(concepts, axioms)
    roles = {role for role, _ in concepts.links.values()}
    roles = {role for role in roles if not special.isdisjoint(concepts.roles.above(role))}
    outside = {node for node, (role, _) in concepts.links.items() if role in roles}
    # An object that is merely known to have some link gets none that it did not have.
    outside -= {node for node in outside if concepts.links[node][1] == TOP}
    alone = raw.One | raw.HasSelf
    seeds = [*concepts.unions, *(n for d, n in concepts.nodes.items() if isinstance(d, alone))]
    touched = _dependants(saturation, [*outside, *seeds])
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
    found = set(concepts.limited)
    found.update(role.reversed() for role, by in concepts.wanted.items() if by.keys() - {TOP})
    # A path may begin with stored links, and end in one that is only known to exist.
    for chain in concepts.roles.chains:
        found.update((chain.second, chain.first.reversed()))
    for axiom in axioms:
        match axiom:
            case ax.DisjointFeatures(roles):
                found.update(roles, (role.reversed() for role in roles))
            case ax.HasTrait(role, "asymmetric") if role.reversed() in concepts.roles.above(role):
                found.update((role, role.reversed()))
            case ax.Key(_, roles):
                found.update(roles)
            case ax.Declaration(feature):
                found.update((Role(feature), Role(feature, True)))
    return found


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
