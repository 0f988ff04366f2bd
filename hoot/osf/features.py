"""What the TBox says of each feature, as far as terms need it."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import cached_property, lru_cache, reduce

from attrs import frozen

from hoot.base.names import DIFFERENT_FROM, MEMBER, OWL, RDF, RDFS, SAME_AS
from hoot.columns.graph import reachable
from hoot.osf.declarations import Declared, Membership
from hoot.sorts.lattice import Lattice, Sort, is_built_in, is_sort
from hoot.syntax import axioms as ax
from hoot.syntax import traversal
from hoot.syntax.raw import AllOf, Except, Expression, Role
from hoot.syntax.theories import functions


@frozen
class Feature:
    """A feature with HOOT's declarations, or an RDF property, or both.

    `domain` and `range` are those of RDFS: all hold, also the ones of the features above.
    """

    declared: Declared | None
    domain: Sort
    range: Sort
    functional: bool


def is_standard(feature: str) -> bool:
    """Say whether a feature, such as `rdfs:label`, needs no declaring."""
    return feature.startswith((RDF, RDFS, OWL))


class Features:
    def __init__(self, lattice: Lattice, axioms: Collection[ax.Axiom]) -> None:
        self.lattice = lattice
        self.names = {SAME_AS, DIFFERENT_FROM, MEMBER, *traversal.feature_names(axioms)}
        self._above: defaultdict[Role, list[Role]] = defaultdict(list)
        self._domains: defaultdict[Role, list[Expression]] = defaultdict(list)
        self._functional: set[Role] = set()
        # The theories, and the features through which they share, which are functions.
        self.theories: list[ax.Theory] = []
        self.shared: set[str] = set()
        declarations = defaultdict(list)
        for axiom in axioms:
            if type(axiom) in (ax.Inclusion, ax.Definition):
                continue
            match axiom:
                case ax.Declaration(feature):
                    declarations[feature].append(axiom)
                case ax.Theory():
                    self.theories.append(axiom)
                    self.shared.update(role.feature for role in functions(axiom))
                case ax.Domain(role, domain):
                    self._domains[role].append(domain)
                case ax.Range(role, range):
                    self._domains[role.reversed()].append(range)
                case ax.HasTrait(role, "functional"):
                    self._functional.add(role)
                case ax.HasTrait(role, "inverse-functional"):
                    self._functional.add(role.reversed())
            for sub, sup in role_links(axiom):
                self._above[sub].append(sup)
                self._above[sub.reversed()].append(sup.reversed())
        self.declared = {name: Declared(lattice, found) for name, found in declarations.items()}
        self.declared[MEMBER] = Membership(lattice)
        self.get = lru_cache(None)(self._get)

    def __contains__(self, name: str) -> bool:
        return name in self.names

    @cached_property
    def varying(self) -> set[str]:
        """The features whose range depends on the sort of their subject."""
        return {name for name, declared in self.declared.items() if declared.varies}

    def above(self, role: Role) -> list[Role]:
        """Return a role and all those that it is a subfeature of."""
        return reachable([role], lambda below: self._above.get(below, ()))

    def _get(self, name: str) -> Feature:
        above = self.above(Role(name))
        return Feature(
            self.declared.get(name),
            self._domain(above),
            self._domain([role.reversed() for role in above]),
            not self._functional.isdisjoint(above),
        )

    def _domain(self, roles: list[Role]) -> Sort:
        parts = (part for r in roles for d in self._domains.get(r, ()) for part in conjuncts(d))
        # The complement of a class is no sort that an object takes: it can only contradict one.
        plain = (p for p in parts if is_sort(p) and not (has_difference(p) and has_class(p)))
        sorts = map(self.lattice.sort, plain)
        return reduce(self.lattice.conjoin, sorts, self.lattice.top)


def role_links(axiom: ax.Axiom) -> Iterator[tuple[Role, Role]]:
    """Yield each role that an axiom puts directly below another."""
    match axiom:
        case ax.SubFeature((sub,), sup):
            yield sub, sup
        case ax.SameFeature(left, right):
            yield left, right
            yield right, left
        case ax.HasTrait(role, "symmetric"):
            yield role, role.reversed()


def has_difference(description: Expression) -> bool:
    return any(isinstance(part, Except) for part in traversal.parts(description))


def has_class(description: Expression) -> bool:
    return not all(is_built_in(sort.name) for sort in traversal.sorts_in(description))


def conjuncts(description: Expression) -> list[Expression]:
    if not isinstance(description, AllOf):
        return [description]
    if AllOf not in map(type, description.members):
        return [*description.members]
    return [part for member in description.members for part in conjuncts(member)]
