"""From descriptions to concepts, and back."""

from collections.abc import Callable
from functools import reduce
from operator import and_, or_

from hoot.base.literal import Literal
from hoot.base.names import NOTHING
from hoot.base.names import TOP as TOP_NAME
from hoot.osf.search import concepts as c
from hoot.osf.search.concepts import BOTTOM, TOP, Concepts
from hoot.osf.search.fillers import is_data, leaves_of, mentions
from hoot.sorts.lattice import Lattice, Sort, decode, is_built_in
from hoot.syntax import raw
from hoot.syntax.raw import ANYTHING, Expression, Role
from hoot.values.datatypes import ALL_VALUES, UNKNOWN
from hoot.values.literals import kind
from hoot.values.valueset import ValueSet

EVERY_VALUE = ValueSet(ALL_VALUES)


class Translator:
    """HOOT's features are untyped, where OWL's lead either to objects or to values.

    So a restriction speaks of the kind of thing that its filler names. With `@` as filler, it
    asks for values if the feature is among `data`, and limits both kinds. `name` gives the name
    that stands for a sort's. What has no meaning here is a sort of which nothing is known, and
    `faults` says so, as it does of counts and loops that OWL 2 DL forbids.
    """

    def __init__(
        self, concepts: Concepts, lattice: Lattice, name: Callable[[str], str], data: set[int]
    ) -> None:
        self.concepts = concepts
        self.roles = concepts.roles
        self.data = data
        self.faults: list[str] = []
        self._lattice = lattice
        self._name = name
        self._named = {TOP_NAME: TOP, NOTHING: BOTTOM}

    def concept(self, description: Expression) -> int:
        concepts = self.concepts
        # Matching is slow, and nearly all descriptions have one of these three forms.
        if type(description) is raw.Named:
            if (name := description.name) in self._named or not is_built_in(name):
                return self.named(name)
        elif type(description) is raw.Some:
            return self._at_least(1, description.role, description.filler)
        elif type(description) is raw.AllOf:
            return concepts.meet([*map(self.concept, description.members)])
        match description:
            case raw.AnyOf(members):
                return concepts.union([*map(self.concept, members)])
            case raw.Except(kept, removed):
                return concepts.meet([self.concept(kept), self.negation(removed)])
            case raw.One(key):
                return concepts.make(c.NOMINAL, key)
            case raw.HasSelf(role):
                return concepts.loop(self.simple(role))
            case raw.AtLeast(count, role, filler):
                return self._at_least(count, role, filler)
            case raw.AtMost(count, role, filler):
                return concepts.negations[self._at_least(count + 1, role, filler)]
            case raw.Only(role, filler):
                return self._only(self.roles.number(role), filler)
        return self._opaque(description)

    def simple(self, role: Role) -> int:
        """Return the number of a role that stands where OWL 2 DL allows no transitive one."""
        number = self.roles.number(role)
        if number in self.roles.composite:
            self.faults.append("OWL 2 DL does not allow it on a transitive or chained feature")
        return number

    def negation(self, description: Expression) -> int:
        return self.concepts.negations[self.concept(description)]

    def named(self, name: str) -> int:
        concept = self._named.get(name)
        if concept is None:
            own = self._name(name)
            concept = TOP if own == TOP_NAME else self.concepts.make(c.NAME, own)
            self._named[name] = concept
        return concept

    def some_value(self, role: int) -> int:
        return self.concepts.some_values(role, EVERY_VALUE)

    def value(self, role: int, literal: Literal) -> int:
        """Return the concept of having a value. One of an unknown datatype might be any."""
        is_known = kind(literal) < UNKNOWN
        return self.concepts.some_values(role, ValueSet.of(literal) if is_known else EVERY_VALUE)

    def description(self, concept: int) -> Expression | None:
        """Return a concept as it could be written, if it is no mere part of a chain."""
        sort, parts = self.concepts.kinds[concept], self.concepts.parts[concept]
        if concept in (TOP, BOTTOM):
            return ANYTHING if concept == TOP else raw.Named(NOTHING)
        if sort in (c.NAME, c.NOMINAL):
            return raw.Named(parts) if sort == c.NAME else raw.One(parts)
        if sort == c.SELF:
            return raw.HasSelf(self.roles.role(parts))
        if sort == c.MARK:
            return self.description(parts) if isinstance(parts, int) else None
        if sort == c.NOT:
            return (removed := self.description(parts)) and raw.Except(ANYTHING, removed)
        if sort in (c.AND, c.OR):
            members = tuple(filter(None, map(self.description, parts)))
            junction = raw.AllOf if sort == c.AND else raw.AnyOf
            return junction(members) if len(members) == len(parts) else None
        if sort == c.ALL:
            role, filler = self.concepts.role_of(concept), self.description(parts[1])
            return None if role is None or not filler else raw.Only(self.roles.role(role), filler)
        if sort == c.LINK:
            return None
        count, role, filler = parts
        if (sort, count) == (c.MOST_VALUES, 0):
            allowed = self._lattice.make(values=EVERY_VALUE - filler)
            return raw.Only(self.roles.role(role), decode(self._lattice, allowed))
        if sort in (c.SOME, c.MOST):
            filler = self.description(filler)
        else:
            filler = decode(self._lattice, self._lattice.make(values=filler))
        if sort in (c.MOST, c.MOST_VALUES):
            return filler and raw.AtMost(count, self.roles.role(role), filler)
        if count == 1:
            return filler and raw.Some(self.roles.role(role), filler)
        return filler and raw.AtLeast(count, self.roles.role(role), filler)

    def _opaque(self, description: Expression) -> int:
        self.faults.append("it has a set, a value or a datatype where OWL has none")
        return self.concepts.make(c.MARK, description)

    def _at_least(self, count: int, counted: Role, filler: Expression) -> int:
        concepts = self.concepts
        role = self.simple(counted) if count > 1 else self.roles.number(counted)
        has_objects, has_values = mentions(filler)
        if not has_values and (has_objects or role not in self.data):
            return concepts.some(role, self.concept(filler), count)
        if _has_unknown_value(filler) or role & 1:
            return self._opaque(raw.AtLeast(count, counted, filler))
        values = concepts.some_values(role, self._exact_values(filler), count)
        if not has_objects:
            return values
        return concepts.union([concepts.some(role, self._objects(filler), count), values])

    def _only(self, role: int, filler: Expression) -> int:
        concepts = self.concepts
        has_objects, has_values = mentions(filler)
        if not has_values and (has_objects or role not in self.data):
            return concepts.only(role, self.concept(filler))
        if _has_unknown_value(filler) or role & 1:
            return self._opaque(raw.Only(self.roles.role(role), filler))
        values = concepts.most_values(0, role, EVERY_VALUE - self._exact_values(filler))
        if not has_objects:
            return values
        return concepts.meet([concepts.only(role, self._objects(filler)), values])

    def _objects(self, filler: Expression) -> int:
        concepts = self.concepts
        match filler:
            case raw.AllOf(members):
                return concepts.meet([*map(self._objects, members)])
            case raw.AnyOf(members):
                return concepts.union([*map(self._objects, members)])
            case raw.Except(kept, removed):
                outside = concepts.negations[self._objects(removed)]
                return concepts.meet([self._objects(kept), outside])
        return BOTTOM if is_data(filler) else self.concept(filler)

    def _exact_values(self, filler: Expression) -> ValueSet:
        values = self._values(filler)
        if not values.is_exact:
            self.faults.append("one of its patterns is too complex to tell which values it allows")
        return values

    def _values(self, filler: Expression) -> ValueSet:
        match filler:
            case raw.AllOf(members):
                return reduce(and_, map(self._values, members), EVERY_VALUE)
            case raw.AnyOf(members):
                return reduce(or_, map(self._values, members), ValueSet())
            case raw.Except(kept, removed):
                return self._values(kept) - self._values(removed)
        is_sort = is_data(filler) or filler == ANYTHING
        return self._lattice.sort(filler).values if is_sort else ValueSet()


def known(lattice: Lattice, sort: Sort) -> Expression:
    """Return what the objects of a sort are known to be, without its exceptions."""
    name = lattice.taxonomy.name
    meets = [tuple(raw.Named(name(k)) for k in meet) for meet in lattice.alternatives(sort)]
    return raw.AnyOf(tuple(map(raw.AllOf, meets))) if meets else ANYTHING


def _has_unknown_value(filler: Expression) -> bool:
    return any(isinstance(leaf, Literal) and kind(leaf) == UNKNOWN for leaf in leaves_of(filler))
