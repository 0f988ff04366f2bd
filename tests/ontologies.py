"""Generated OWL 2 RL ontologies with data, as HOOT's own statements."""

import random

import rdflib

from hoot.base.literal import INTEGER, Literal
from hoot.base.names import DIFFERENT_FROM, IS_A, NOTHING, OWL, SAME_AS, TYPE
from hoot.formats.owl.axiom_triples import describe_axioms
from hoot.formats.rdf.serialiser import to_graph
from hoot.syntax import axioms as ax
from hoot.syntax import raw

NS = "http://example.org/"
CLASSES = [NS + name for name in "ABCDE"]
PROPERTIES = [NS + name for name in "pqr"]
# Only these are made transitive or chained, as OWL 2 DL keeps such properties out of other axioms.
COMPOSITE = [NS + name for name in "tu"]
DATA = [NS + name for name in "vw"]
OBJECTS = [NS + name for name in "abcde"]
VALUES = [Literal("1", INTEGER), Literal("2", INTEGER), Literal("x")]


class Generator:
    """Each method makes one kind of axiom. Together they exercise every rule of OWL 2 RL."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.pick = self.random.choice

    def statements(self, must=None):
        kinds = self.random.choices(KINDS, k=self.random.randint(1, 5))
        axioms = [getattr(self, kind)() for kind in [*kinds, *([must] * 2 if must else [])]]
        return [*axioms, *(self.fact() for _ in range(self.random.randint(4, 12)))]

    def named(self):
        return raw.Named(self.pick(CLASSES))

    def role(self, names=PROPERTIES):
        return raw.Role(self.pick(names))

    def any_role(self):
        return self.role(PROPERTIES + COMPOSITE)

    def two(self, items, make=lambda item: item):
        return tuple(map(make, self.random.sample(items, 2)))

    def fact(self):
        subject, chance = self.pick(OBJECTS), self.random.random()
        if chance < 0.35:
            return ax.Assertion(subject, TYPE, self.pick(CLASSES))
        if chance < 0.85:
            return ax.Assertion(subject, self.any_role().feature, self.pick(OBJECTS))
        return ax.Assertion(subject, self.pick(DATA), self.pick(VALUES).key)

    def body(self, depth=1):
        inner = (lambda: self.body(depth - 1)) if depth else self.named
        return self.pick(
            [
                self.named,
                lambda: raw.AllOf((self.named(), inner())),
                lambda: raw.AnyOf((self.named(), inner())),
                lambda: raw.Some(self.any_role(), inner()),
                lambda: raw.Some(self.any_role(), raw.ANYTHING),
                lambda: raw.Some(self.any_role(), raw.One(self.pick(OBJECTS))),
                lambda: raw.Some(self.role(DATA), self.pick(VALUES)),
                lambda: raw.AnyOf(self.two(OBJECTS, raw.One)),
            ]
        )()

    def subclass(self):
        return ax.IsA(*self.two(CLASSES))

    def equivalent(self):
        return ax.Definition(*self.two(CLASSES, raw.Named))

    def defined(self):
        value = raw.Some(self.role(), raw.One(self.pick(OBJECTS)))
        return ax.Definition(
            self.named(), raw.AllOf((self.named(), self.pick([value, self.named()])))
        )

    def sufficient(self):
        return ax.Inclusion(self.body(), self.named())

    def all_values(self):
        filler = self.pick([self.named(), raw.Only(self.any_role(), self.named())])
        return ax.Inclusion(self.body(0), raw.Only(self.any_role(), filler))

    def has_value(self):
        ends = [(self.role(), raw.One(self.pick(OBJECTS))), (self.role(DATA), self.pick(VALUES))]
        return ax.Inclusion(self.body(0), raw.Some(*self.pick(ends)))

    def at_most(self):
        filler = self.pick([raw.ANYTHING, self.named()])
        return ax.Inclusion(self.named(), raw.AtMost(self.pick([0, 1, 1]), self.role(), filler))

    def complement(self):
        return ax.Inclusion(self.named(), raw.Except(raw.ANYTHING, self.body(0)))

    def nothing(self):
        return ax.Inclusion(raw.AllOf((self.named(), self.body(0))), raw.Named(NOTHING))

    def disjoint(self):
        return ax.Disjoint(tuple(map(raw.Named, self.random.sample(CLASSES, self.pick([2, 3])))))

    def domain(self):
        return ax.Domain(self.role(PROPERTIES + COMPOSITE + DATA), self.named())

    def range(self):
        return ax.Range(self.any_role(), self.named())

    def data_range(self):
        return ax.Range(self.role(DATA), raw.Named(self.pick(["integer", "string"])))

    def subproperty(self):
        sub, sup = self.two(PROPERTIES, raw.Role)
        return ax.SubFeature((sub,), self.pick([sup, self.role(COMPOSITE)]))

    def same_property(self):
        left, right = self.two(PROPERTIES, raw.Role)
        return ax.SameFeature(left, self.pick([right, right.reversed()]))

    def chain(self):
        return ax.SubFeature(
            tuple(self.role() for _ in "xxx"[: self.pick([2, 3])]), self.role(COMPOSITE)
        )

    def transitive(self):
        return ax.HasTrait(self.role(COMPOSITE), "transitive")

    def symmetric(self):
        return ax.HasTrait(self.any_role(), "symmetric")

    def trait(self):
        return ax.HasTrait(self.role(), self.pick(["asymmetric", "irreflexive"]))

    def functional(self):
        return ax.HasTrait(self.role(), self.pick(["functional", "inverse-functional"]))

    def functional_data(self):
        return ax.HasTrait(self.role(DATA), "functional")

    def disjoint_properties(self):
        return ax.DisjointFeatures(tuple(map(raw.Role, PROPERTIES[: self.pick([2, 3])])))

    def key(self):
        names = self.random.sample(PROPERTIES + DATA, self.pick([1, 1, 2]))
        return ax.Key(self.named(), tuple(map(raw.Role, names)))

    def same(self):
        left, right = self.two(OBJECTS)
        return ax.Assertion(left, SAME_AS, right)

    def different(self):
        left, right = self.two(OBJECTS)
        everyone = ax.Disjoint(tuple(map(raw.One, self.random.sample(OBJECTS, 3))))
        return self.pick([ax.Assertion(left, DIFFERENT_FROM, right), everyone])

    def negative(self):
        link = raw.Some(self.any_role(), raw.One(self.pick(OBJECTS)))
        return ax.Inclusion(raw.One(self.pick(OBJECTS)), raw.Except(raw.ANYTHING, link))


class Beyond(Generator):
    """Adds axioms that lie outside OWL 2 RL."""

    def statements(self, must=None):
        heads = [
            lambda: raw.Some(self.role(), self.body(0)),
            lambda: raw.AnyOf((self.named(), self.named())),
            lambda: raw.AtLeast(2, self.role(), self.named()),
            lambda: raw.AtMost(2, self.role(), raw.ANYTHING),
            lambda: raw.AnyOf(self.two(OBJECTS, raw.One)),
            lambda: raw.Only(self.role(), raw.AnyOf((self.named(), self.named()))),
            lambda: raw.HasSelf(self.role()),
        ]
        union = raw.AnyOf(self.two(CLASSES, raw.Named))
        kinds = [ax.Inclusion, ax.Inclusion, ax.Definition]
        more = [self.pick(kinds)(self.named(), self.pick(heads)()) for _ in range(3)]
        more.append(self.pick([ax.Domain, ax.Range])(self.role(), union))
        return [*super().statements(must), *more, self.disjoint()]


KINDS = list(vars(Generator))[list(vars(Generator)).index("subclass") :]
KINDS = [name for name in KINDS if not name.startswith("_")]


def as_graph(statements):
    """Return the statements in RDF, with every name declared."""
    kinds = {"Class": CLASSES, "ObjectProperty": PROPERTIES + COMPOSITE, "DatatypeProperty": DATA}
    triples = [(name, TYPE, OWL + kind) for kind, names in kinds.items() for name in names]
    triples += [(name, TYPE, OWL + "Thing") for name in OBJECTS]
    triples += [(s.sub, IS_A, s.sup) for s in statements if isinstance(s, ax.IsA)]
    triples += [(s.subject, s.feature, s.value) for s in statements if isinstance(s, ax.Assertion)]
    triples += describe_axioms(s for s in statements if not isinstance(s, ax.IsA | ax.Assertion))
    return to_graph(triples, {"": NS})


def about_objects(graph):
    """Return the types, links and equalities of the named objects in a graph."""
    objects = set(map(rdflib.URIRef, OBJECTS))
    features = set(map(rdflib.URIRef, [*PROPERTIES, *COMPOSITE, *DATA]))
    return {
        (s, p, o)
        for s, p, o in graph
        if s in objects
        and (p in features or str(o) in CLASSES or (p == rdflib.OWL.sameAs and s != o))
    }
