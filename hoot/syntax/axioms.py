"""The statements of a TBox, whether they came from HOOT or from RDF."""

from collections.abc import Callable
from typing import Literal

from attrs import field, frozen

from hoot.base import literal
from hoot.base.errors import NOWHERE, Place
from hoot.base.names import DIFFERENT_FROM, HAS_SET, SAME_AS, TYPE, is_literal
from hoot.syntax.conditions import Condition, Var
from hoot.syntax.raw import ANYTHING, Except, Expression, Named, One, Role, Some

World = Literal["open", "closed"]

Trait = Literal[
    "functional",
    "inverse-functional",
    "transitive",
    "symmetric",
    "asymmetric",
    "reflexive",
    "irreflexive",
]


@frozen
class Statement:
    """Something said in a file. Two are equal if they say the same, wherever they stand."""

    place: Place = field(default=NOWHERE, eq=False, repr=False, kw_only=True)


@frozen
class IsA(Statement):
    """`sub is-a sup.`, or `sub.` when `sup` is `@`. In bulk these are held as triples."""

    sub: str
    sup: str


@frozen
class Assertion(Statement):
    """One fact about an object, as three keys. In bulk these are held as triples.

    `#a : s.` if the feature is `rdf:type`, `#a : @(f -> {}).` if it is `HAS_SET`, and otherwise
    `#a : @(feature -> value).`
    """

    subject: str
    feature: str
    value: str


@frozen
class Declaration(Statement):
    """`f : domain -> range.` The domains of one feature's declarations are alternatives."""

    feature: str
    domain: Expression
    range: Expression


@frozen
class Property(Statement):
    """`feature f.` As in RDF, such a feature is set-valued unless it is functional."""

    feature: str


@frozen
class Domain(Statement):
    """`feature f domain d.` As in RDFS, every domain holds."""

    role: Role
    domain: Expression


@frozen
class Range(Statement):
    """`feature f range r.` It constrains each member."""

    role: Role
    range: Expression


@frozen
class SubFeature(Statement):
    """`feature f is-a g.`, or with a chain `feature f / g is-a h.`"""

    chain: tuple[Role, ...]
    sup: Role


@frozen
class SameFeature(Statement):
    """`feature f = g.`, or for inverses `feature f = ^g.`"""

    left: Role
    right: Role


@frozen
class HasTrait(Statement):
    """`feature f is transitive.`"""

    role: Role
    trait: Trait


@frozen
class DisjointFeatures(Statement):
    """`disjoint features f, g.`"""

    roles: tuple[Role, ...]


@frozen
class Inclusion(Statement):
    """`axiom sub is-a sup.`, between descriptions."""

    sub: Expression
    sup: Expression


@frozen
class Definition(Statement):
    """`define chair = person(headOf -> department).` Either side may be any description."""

    left: Expression
    right: Expression


@frozen(cache_hash=True)
class Disjoint(Statement):
    """`disjoint a, b, c.` Over objects, `disjoint #a, #b.`, it says that they all differ."""

    members: tuple[Expression, ...]


@frozen
class Key(Statement):
    """`key person : f, g.` Named instances that agree on each of the features are equal."""

    sort: Expression
    roles: tuple[Role, ...]


@frozen
class Theory(Statement):
    """`axiom child is-a @(family -> !N, parent -> @(family -> !N)).` A tag recurs in `sup`."""

    sub: Expression
    sup: Expression


End = Var | One | literal.Literal


@frozen
class Member:
    """In a rule, `?X : sort`."""

    node: End
    sort: Expression


@frozen
class Arc:
    """In a rule, `?X : @(feature -> ?Y)`. The role is never an inverse."""

    source: End
    role: Role
    target: End


Atom = Member | Arc


@frozen
class Rule(Statement):
    """`rule head if body where conditions.`"""

    head: tuple[Atom, ...]
    body: tuple[Atom, ...]
    conditions: tuple[Condition, ...]


Axiom = (
    Declaration
    | Property
    | Domain
    | Range
    | SubFeature
    | SameFeature
    | HasTrait
    | DisjointFeatures
    | Inclusion
    | Definition
    | Disjoint
    | Key
    | Theory
    | Rule
)


def as_axiom(statement: IsA | Assertion | Axiom, sort: Callable[[str], Expression]) -> Axiom:
    """Return the axiom that says what a link or a fact does. `sort` reads the key of a sort."""
    match statement:
        case IsA(sub, sup):
            return Inclusion(Named(sub), Named(sup))
        case Assertion(subject, feature, value):
            said: Expression = One(value)
            if is_literal(value):
                said = Some(Role(feature), literal.Literal.from_key(value))
            elif feature in (TYPE, HAS_SET):
                said = sort(value) if feature == TYPE else ANYTHING
            elif feature == DIFFERENT_FROM:
                said = Except(ANYTHING, said)
            elif feature != SAME_AS:
                said = Some(Role(feature), said)
            return Inclusion(One(subject), said)
    return statement
