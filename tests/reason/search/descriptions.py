"""Generated ontologies in OWL 2 DL. Each uses a few of the constructs, so that they meet often."""

import random

from hoot.base.literal import INTEGER, Literal
from hoot.base.names import DIFFERENT_FROM, NOTHING, OWL, SAME_AS, TYPE, XSD
from hoot.syntax import axioms as ax
from hoot.syntax import raw
from hoot.syntax.raw import ANYTHING, Role
from hoot.syntax.writer import Writer

NS = "http://example.org/"
SIMPLE, COMPOSITE, DATA = ([NS + name for name in names] for names in ("pqr", "tu", "vw"))
EL = ["meet", "some", "value", "one", "self", "chain", "transitive", "subfeature", "reflexive"]
CONSTRUCTS = [
    *EL,
    *("union", "not", "only", "least", "most", "enumeration", "inverse", "functional"),
    *("symmetric", "apart", "data", "facet", "key", "different", "universal"),
]


def text_of(statements):
    return "\n".join(["world open.", *map(Writer().statement, statements)])


class Generator:
    def __init__(self, seed, constructs=CONSTRUCTS, objects=4):
        self.random = random.Random(seed)
        self.pick = self.random.choice
        size = self.random.randint(3, min(12, len(constructs)))
        self.uses = {"some", *self.random.sample(constructs, size)}
        if self.random.random() < 0.7:
            self.uses.discard("universal")
        self.is_el = set(constructs) <= {*EL}
        self.classes = [NS + name for name in "ABCDE"[: self.random.randint(3, 5)]]
        self.objects = [f"{NS}o{i}" for i in range(objects)]
        self.simple = SIMPLE[: self.random.randint(1, 3)]
        self.composite = COMPOSITE if self.uses & {"chain", "transitive"} else []

    def statements(self):
        found = [self.axiom() for _ in range(self.random.randint(3, self.most_axioms))]
        facts = self.random.randint(0, 2 * len(self.objects) + 2) if self.objects else 0
        found += [self.fact() for _ in range(facts)]
        found += [ax.Property(name) for name in self.simple + self.composite]
        if self.uses & {"data", "facet"}:
            found += [ax.Range(Role(name), raw.Named(self.pick(self.datatypes))) for name in DATA]
        found += [ax.IsA(name, "@") for name in self.classes]
        return found + [ax.Assertion(name, TYPE, "@") for name in self.objects]

    most_axioms = 9
    datatypes = ("integer", "integer", XSD + "byte", XSD + "decimal")

    def choose(self, **options):
        """Call one of the options whose name is a construct in use, or starts with `plain`."""
        usable = [make for name, make in options.items() if name.rstrip("_") in self.uses]
        return self.pick(usable + [make for name, make in options.items() if "plain" in name])()

    def named(self):
        return raw.Named(self.pick(self.classes))

    def one(self):
        return raw.One(self.pick(self.objects)) if self.objects else self.named()

    def role(self, names=None):
        is_inverse = "inverse" in self.uses and self.random.random() < 0.35
        return Role(self.pick(names or self.simple), is_inverse)

    def any_role(self):
        if "universal" in self.uses and self.random.random() < 0.2:
            return Role(OWL + self.pick(["top", "top", "bottom"]) + "ObjectProperty")
        return self.role(self.simple + self.composite)

    def number(self):
        return Literal(str(self.random.randint(0, 3)), INTEGER)

    def data_range(self):
        three, side = Literal("3", INTEGER), self.pick(["minExclusive", "maxExclusive"])

        def bounds():
            return raw.Faceted(
                "integer", (("minInclusive", self.number()), ("maxInclusive", three))
            )

        return self.choose(
            plain=self.number,
            plain_=lambda: raw.AnyOf((self.number(), self.number())),
            data=lambda: raw.Named(self.pick(["integer", XSD + "positiveInteger"])),
            facet=bounds,
            facet_=lambda: raw.Faceted("integer", ((side, self.number()),)),
        )

    def data(self):
        role, count = Role(self.pick(DATA)), self.random.randint(1, 3)
        filler = self.data_range()
        return self.pick(
            [
                raw.Some(role, filler),
                raw.Some(role, filler),
                raw.Only(role, filler),
                raw.AtLeast(count, role, filler),
                raw.AtMost(count - 1, role, filler),
            ]
        )

    def description(self, depth=2):
        if not depth or self.random.random() < 0.25:
            return self.named()

        def inner():
            return self.description(depth - 1)

        def filler():
            return ANYTHING if self.random.random() < 0.3 else inner()

        return self.choose(
            meet=lambda: raw.AllOf((inner(), inner())),
            some=lambda: raw.Some(self.any_role(), filler()),
            value=lambda: raw.Some(self.any_role(), self.one()),
            one=self.one,
            self_=lambda: raw.HasSelf(Role(self.pick(self.simple))),
            union=lambda: raw.AnyOf((inner(), inner())),
            not_=lambda: raw.Except(ANYTHING, inner()),
            only=lambda: raw.Only(self.any_role(), inner()),
            least=lambda: raw.AtLeast(self.random.randint(2, 3), self.role(), filler()),
            most=lambda: raw.AtMost(self.random.randint(0, 2), self.role(), filler()),
            enumeration=lambda: raw.AnyOf((self.one(), self.one())),
            data=self.data,
            facet=self.data,
        )

    def chain(self):
        """The order p, q, r < t < u keeps every chain regular."""
        head = self.pick(COMPOSITE)
        lower = self.simple + COMPOSITE[: COMPOSITE.index(head)]
        roles = [self.role(lower) for _ in range(self.random.randint(1, 2))]
        ends = [[Role(head), *roles], [*roles, Role(head)], [*roles, self.role(lower)]]
        return ax.SubFeature(tuple(self.pick(ends)), Role(head))

    def axiom(self):
        named, description = self.named, self.description
        if self.random.random() < 0.7:
            sub = self.pick([named, named, named, description, description, lambda: ANYTHING])()
            if sub == ANYTHING and self.random.random() < 0.6:
                sub = named()
            kinds = [ax.Inclusion, ax.Inclusion, ax.Definition]
            return self.pick(kinds)(sub, description())
        return self.choose(
            plain=lambda: ax.Disjoint(tuple(map(raw.Named, self.random.sample(self.classes, 2)))),
            plain_=lambda: ax.Inclusion(raw.AllOf((named(), description(1))), raw.Named(NOTHING)),
            plain__=lambda: ax.Domain(self.role(self.simple + self.composite), description(1)),
            plain___=lambda: ax.Range(self.role(), description(1)),
            chain=self.chain,
            chain_=lambda: ax.Range(self.role(COMPOSITE), named()),
            transitive=lambda: ax.HasTrait(Role(self.pick(COMPOSITE)), "transitive"),
            subfeature=lambda: ax.SubFeature(
                (self.role(),), self.role(self.simple + self.composite)
            ),
            reflexive=lambda: ax.HasTrait(Role(self.pick(self.simple)), "reflexive"),
            functional=lambda: ax.HasTrait(self.role(), "functional"),
            symmetric=lambda: ax.HasTrait(self.role(), "symmetric"),
            apart=lambda: ax.HasTrait(self.role(), self.pick(["asymmetric", "irreflexive"])),
            apart_=lambda: ax.DisjointFeatures((self.role(SIMPLE[:1]), self.role(SIMPLE[1:]))),
            data=lambda: ax.HasTrait(Role(self.pick(DATA)), "functional"),
            facet=lambda: ax.SubFeature((Role(DATA[0]),), Role(DATA[1])),
            key=lambda: ax.Key(named(), (Role(self.pick(self.simple)),)),
        )

    def fact(self):
        subject, other = self.pick(self.objects), self.pick(self.objects)
        feature = self.pick(self.simple + self.composite)
        return self.choose(
            plain=lambda: ax.Assertion(subject, TYPE, self.pick(self.classes)),
            plain_=lambda: ax.Assertion(subject, feature, other),
            plain__=lambda: ax.Assertion(subject, self.pick(self.simple), other),
            meet=lambda: ax.Inclusion(raw.One(subject), self.description(1)),
            data=lambda: ax.Assertion(subject, self.pick(DATA), self.number().key),
            facet=lambda: ax.Assertion(subject, self.pick(DATA), self.number().key),
            different=lambda: ax.Assertion(
                subject, DIFFERENT_FROM if subject != other else SAME_AS, other
            ),
            different_=lambda: ax.Assertion(subject, SAME_AS, other),
        )


class Terminology(Generator):
    """Each sort is defined by those before it, often with no condition that sets it off."""

    most_axioms = 4

    def statements(self):
        self.uses |= {"not", "only"}
        names, defined = [NS + name for name in "ABCDEFG"], []
        for count in range(2, len(names)):
            self.classes = names[:count]
            body = self.description(self.random.randint(1, 2))
            body = raw.Except(ANYTHING, body) if self.random.random() < 0.4 else body
            defined.append(ax.Definition(raw.Named(names[count]), body))
        self.classes = names
        others = super().statements()
        return [*defined, *others[self.random.randint(2, 3) :]]
