"""What it takes for a statement to be false."""

from collections.abc import Callable, Iterator
from itertools import combinations
from typing import NamedTuple

from hoot.base.errors import HootError
from hoot.base.literal import Literal
from hoot.base.names import HOOT
from hoot.syntax import axioms as ax
from hoot.syntax import raw
from hoot.syntax.axioms import as_axiom
from hoot.syntax.raw import ANYTHING, AllOf, Expression, Role, Some

# A sort, a feature and objects of which nothing is known. No name that is read has a space in it.
_SORT, _FEATURE = raw.Named("some sort"), Role("some feature")
_X, _Y = raw.One(HOOT + " x"), raw.One(HOOT + " y")


class Counterexample(NamedTuple):
    """Something that fits a `description`, where the axioms that are `given` hold too."""

    description: Expression
    given: tuple[ax.Axiom, ...] = ()


def counterexamples(
    statement: ax.IsA | ax.Assertion | ax.Axiom,
    sort: Callable[[str], Expression],
    is_data: Callable[[Role], bool],
) -> Iterator[Counterexample]:
    """Yield each way to break a statement. It follows from axioms that allow none of them."""

    def below(sub: Expression, sup: Expression) -> Counterexample:
        return Counterexample(raw.Except(sub, sup))

    def subfeature(chain: tuple[Role, ...], sup: Role) -> Counterexample:
        if is_data(sup) or is_data(chain[-1]):
            given = ax.SubFeature((_FEATURE,), chain[-1]), ax.DisjointFeatures((_FEATURE, sup))
            return Counterexample(Some(_FEATURE, ANYTHING), given)
        path: Expression = _SORT
        for role in reversed(chain):
            path = Some(role, path)
        return below(path, Some(sup, _SORT))

    def both(first: Role, second: Role) -> Counterexample:
        if is_data(first) or is_data(second):
            given = tuple(ax.SubFeature((_FEATURE,), role) for role in (first, second))
            return Counterexample(Some(_FEATURE, ANYTHING), given)
        return Counterexample(AllOf((Some(first, _X), Some(second, _X))))

    match axiom := as_axiom(statement, sort):
        case ax.Inclusion(sub, sup):
            yield below(sub, sup)
        case ax.Definition(left, right):
            yield from (below(left, right), below(right, left))
        case ax.Disjoint(members):
            yield from (Counterexample(AllOf(pair)) for pair in combinations(members, 2))
        case ax.Domain(role, domain):
            yield below(Some(role, ANYTHING), domain)
        case ax.Range(role, range):
            yield below(ANYTHING, raw.Only(role, range))
        case ax.SubFeature(chain, above):
            yield subfeature(chain, above)
        case ax.SameFeature(one, other):
            yield from (subfeature((one,), other), subfeature((other,), one))
        case ax.DisjointFeatures(roles):
            yield from (both(*pair) for pair in combinations(roles, 2))
        case ax.HasTrait(role, "functional" | "inverse-functional" as trait):
            counted = role if trait == "functional" else role.reversed()
            yield Counterexample(raw.AtLeast(2, counted, ANYTHING))
        case ax.HasTrait(role, "transitive"):
            yield subfeature((role, role), role)
        case ax.HasTrait(role, "symmetric"):
            yield subfeature((role,), role.reversed())
        case ax.HasTrait(role, "asymmetric"):
            yield both(role, role.reversed())
        case ax.HasTrait(role, "reflexive"):
            yield below(AllOf((_X, _SORT)), Some(role, _X))
        case ax.HasTrait(role, "irreflexive"):
            yield Counterexample(AllOf((_X, Some(role, _X))))
        case ax.Key(owner, roles):
            yield _sharing(owner, roles, is_data)
        case ax.Declaration():
            raise HootError(
                "a declaration cannot be a claim; ask about its domain or range", axiom.place
            )


def _sharing(
    owner: Expression, roles: tuple[Role, ...], is_data: Callable[[Role], bool]
) -> Counterexample:
    """Two named instances that differ, and have the same value for each role."""
    shared = [
        Some(role, Literal(f"value {seat}") if is_data(role) else raw.One(f"{HOOT} {seat}"))
        for seat, role in enumerate(roles)
    ]
    other = ax.Inclusion(_Y, AllOf((owner, *shared)))
    return Counterexample(raw.Except(AllOf((_X, owner, *shared)), _Y), (other,))
