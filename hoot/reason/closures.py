"""Which transitive features need not have their closure listed, and what then stands for it."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from hoot.abox.abox import ABox
from hoot.abox.closure import Closure, WithClosures
from hoot.columns.relation import Relation
from hoot.match.bodies import Has, Is, Loops
from hoot.osf.features import Features, is_standard
from hoot.reason.rules.link_rules import Close, Compose, Separate
from hoot.reason.rules.rule import Rule
from hoot.reason.rules.sort_rules import Constrain, Forbid, Narrow
from hoot.sorts.lattice import Lattice
from hoot.syntax.raw import Role


class UnreadClosure(NamedTuple):
    """A transitive feature that no rule reads beyond the ends of its paths, and its cycles.

    `equal` are itself, its equivalents and its inverses, and `above` the intransitive roles that it
    is a subfeature of. It is `acyclic` if a rule forbids cycles.
    """

    equal: frozenset[str]
    above: tuple[Role, ...]
    acyclic: bool


def forbids_cycles(rule: object) -> Role | None:
    """Return the role that a rule holds to be asymmetric or irreflexive, if it is such a rule."""
    match rule:
        case Separate(first=role, second=other) if other == role.reversed():
            return role
        case Forbid(body=Loops(role)):
            return role
    return None


def unread_closures(
    lattice: Lattice, features: Features, rules: Sequence[Rule]
) -> dict[str, UnreadClosure]:
    """Domains and ranges do not count as reading: a path starts and ends where links do."""
    above = {r.feature: features.above(Role(r.feature)) for r in rules if isinstance(r, Close)}
    equal = {
        name: frozenset(role.feature for role in roles if Role(name) in features.above(role))
        for name, roles in above.items()
    }
    transitive = frozenset().union(*equal.values())
    anything, read, acyclic = Is(lattice.top), set(features.declared), set()
    for rule in rules if above else ():
        match rule:
            case Close() | Compose(chain=(_,)):
                pass
            case Narrow(body=Has(_, test)) | Constrain(body=test) if test == anything:
                pass
            case _ if (role := forbids_cycles(rule)) and role.feature in transitive:
                acyclic.add(role.feature)
            case _:
                read.update(role.feature for role in rule.roles_read())
    return {
        name: UnreadClosure(
            equal[name],
            tuple(role for role in roles if role.feature not in transitive),
            not acyclic.isdisjoint(equal[name]),
        )
        for name, roles in above.items()
        if not any(role.feature in read or is_standard(role.feature) for role in roles)
    }


def superfeatures(
    abox: ABox, unread: Mapping[str, UnreadClosure], unlisted: Iterable[str]
) -> dict[str, Relation]:
    """Return the links of the features above unlisted closures, with those closures among them."""
    below: dict[str, list[Closure]] = {}
    for name in unlisted:
        closure = abox.relations[name]
        assert isinstance(closure, Closure)
        for role in unread[name].above if name in unread else ():
            part = closure
            if role.inverse:
                # A value has no features, even where an inverse would give it one.
                back = closure.links.way(True)
                part = Closure(Relation(back.keys[abox.are_objects(back.pairs()[0])]))
            below.setdefault(role.feature, []).append(part)
    return {name: WithClosures(abox.links(Role(name)), parts) for name, parts in below.items()}
