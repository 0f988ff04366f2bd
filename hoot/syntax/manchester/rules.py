"""What the rules for descriptions and axioms build. Those that HOOT has too are inherited."""

from collections.abc import Collection
from itertools import pairwise
from typing import Any

from attrs import evolve

from hoot.base.errors import HootError
from hoot.base.literal import Literal
from hoot.base.names import OBJECT, OWL, RDFS, XSD, is_bare, is_label
from hoot.syntax import axioms as ax
from hoot.syntax import raw
from hoot.syntax.builder import Builder, Chain, Parts, Sort, above
from hoot.syntax.manchester.scanner import TRAITS
from hoot.syntax.raw import ANYTHING, Expression, Named, Role
from hoot.values.datatypes import DATATYPES

LITERAL = Named(RDFS + "Literal")


def is_data(sort: Expression, datatypes: Collection[str] = ()) -> bool:
    """Tell whether a description is of values, as its complement then is too."""
    match sort:
        case Named(name):
            return name in DATATYPES or name in datatypes or name.startswith(XSD)
        case raw.AllOf(members) | raw.AnyOf(members):
            return any(is_data(member, datatypes) for member in members)
        case raw.Except(kept, removed):
            return is_data(kept, datatypes) or is_data(removed, datatypes)
    return isinstance(sort, Literal | raw.Faceted)


def negation(subject: Expression, role: Role, value: Expression) -> ax.Inclusion:
    return ax.Inclusion(subject, raw.Except(ANYTHING, raw.Some(role, value)))


class Descriptions(Builder):
    def named(self, parts: Parts) -> Sort:
        [name] = parts
        key = XSD + "decimal" if name.text == "decimal" else name.value
        return Sort(ANYTHING if key == OWL + "Thing" else Named(key, name.place), name.place)

    def faceted(self, parts: Parts) -> Sort:
        name, *facets = parts
        if name.value not in DATATYPES and XSD + name.text in DATATYPES:
            name = evolve(name, value=XSD + name.text)
        return super().faceted([name, *facets])

    def individual(self, parts: Parts) -> Sort:
        key = parts[0].value
        is_own = is_bare(key) and not is_label(key)
        return Sort(raw.One(OBJECT + key if is_own else key), parts[0].place)

    def either(self, parts: Parts) -> Any:
        members = tuple(part.expression for part in parts)
        return above(parts, raw.AnyOf(members), parts[0].place) if parts[1:] else parts[0]

    def both(self, parts: Parts) -> Sort:
        return Chain(parts, "&").close()

    def complement(self, parts: Parts) -> Sort:
        word, removed = parts
        whole = LITERAL if is_data(removed.expression) else ANYTHING
        return above([removed], raw.Except(whole, removed.expression), word.place)

    def only(self, parts: Parts) -> Sort:
        role, filler = parts
        return above([filler], raw.Only(role, filler.expression), filler.place)

    def exactly(self, parts: Parts) -> Sort:
        return self.both([self.at_least(parts), self.at_most(parts)])

    def forwards(self, parts: Parts) -> Role:
        return Role(parts[0].value)

    def inverse(self, parts: Parts) -> Role:
        return Role(parts[-1].value, inverse=True)


class Claims(Descriptions):
    """Each axiom is a list of statements. Two plain names are taken for sorts."""

    def claim(self, parts: Parts) -> Any:
        return parts[0] if isinstance(parts[0], list) else parts

    def equivalence(self, parts: Parts) -> Any:
        if any(isinstance(side, Role) for side in parts):
            return ax.SameFeature(*map(_role, parts))
        return self.definition(parts)

    def exclusion(self, parts: Parts) -> Any:
        if any(isinstance(side, Role) for side in parts):
            return ax.DisjointFeatures(tuple(map(_role, parts)))
        return self.disjoint(parts)

    def partition(self, parts: Parts) -> Parts:
        whole, members = parts
        return [self.definition([whole, self.either(members)]), self.disjoint(members)]

    def keyed(self, parts: Parts) -> ax.Statement:
        return self.key([parts[0], *parts[1]])

    def subchain(self, parts: Parts) -> ax.Statement:
        return self.subfeature([*parts[0], parts[1]])

    def inverse_of(self, parts: Parts) -> ax.Statement:
        return ax.SameFeature(parts[0], parts[1].reversed())

    def characteristic(self, parts: Parts) -> ax.Statement:
        return ax.HasTrait(parts[1], TRAITS[parts[0].text.removesuffix(":")])

    def fact(self, parts: Parts) -> Parts:
        subject, role, value = parts
        if role.feature.lower() in ("is", "isa", "is_a"):
            raise HootError(
                f"expected an axiom, but found '{role.feature}'; write is-a", subject.place
            )
        return [subject, role, value]

    def affirmed(self, parts: Parts) -> ax.Statement:
        [(subject, role, value)] = parts
        return self.inclusion([subject, self.some([role, value])])

    def denied(self, parts: Parts) -> ax.Statement:
        subject, role, value = parts[-1]
        return negation(subject.expression, role, value.expression)

    def nary(self, parts: Parts) -> Parts:
        heading, _, members = parts
        if heading.kind == "DisjointProperties":
            return [self.disjoint_features(members)]
        if heading.kind in ("DisjointClasses", "DifferentIndividuals"):
            return [self.disjoint(members)]
        equate = self.inclusion if heading.kind == "SameIndividual" else self.equivalence
        return [equate(list(pair)) for pair in pairwise(members)]


def _role(side: Role | Sort) -> Role:
    if isinstance(side, Role):
        return side
    if not isinstance(side.expression, Named):
        raise HootError("expected a property, as the other side is one")
    return Role(side.expression.name)
