"""Which transitive features need not have their closure listed."""

from collections.abc import Sequence

from hoot.sorts.lattice import Lattice
from hoot.syntax.raw import Role
from hoot.tbox import rules as r
from hoot.tbox.features import Features, is_standard


def unread_closures(
    lattice: Lattice, features: Features, rules: Sequence[r.Rule]
) -> dict[str, frozenset[str]]:
    """Map each such feature to itself and its equivalents and inverses.

    It qualifies if only domains and ranges read them: a path starts and ends where links do.
    """
    found = {}
    for name in {rule.feature for rule in rules if isinstance(rule, r.Close)}:
        above = features.above(Role(name))
        equal = frozenset(role.feature for role in above)
        mutual = all(Role(name) in features.above(role) for role in above)
        if mutual and equal.isdisjoint(features.declared) and not any(map(is_standard, equal)):
            found[name] = equal
    anything = r.Is(lattice.top)
    read: set[str] = set()
    for rule in rules if found else ():
        match rule:
            case r.Close() | r.Compose(chain=(_,)):
                pass
            case r.Narrow(body=r.Has(_, test)) | r.Constrain(body=test) if test == anything:
                pass
            case _:
                read.update(role.feature for role in r.roles_of(rule))
    return {name: equal for name, equal in found.items() if equal.isdisjoint(read)}
