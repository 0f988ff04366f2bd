"""Random TBoxes, in EL or beyond it."""

import random

from hoot.base.literal import INTEGER, Literal
from hoot.base.names import OBJECT, TOP
from hoot.syntax import axioms as ax
from hoot.syntax import raw
from hoot.syntax.writer import Writer


def text_of(statements):
    return "\n".join(map(Writer().statement, statements))


class Generator:
    """Names start with `prefix`, so that several TBoxes can be put into one."""

    def __init__(self, seed, *, el, prefix="", top=False):
        self.random = random.Random(seed)
        self.el, self.top = el, top
        self.names = [f"{prefix}c{i}" for i in range(self.random.randint(5, 12))]
        # Chains and transitivity make only the last two roles complex, and only from those before.
        self.roles = [raw.Role(f"{prefix}f{i}") for i in range(4)]
        self.data = raw.Role(f"{prefix}d")
        self.objects = [raw.One(f"{OBJECT}{prefix}o{i}") for i in range(2)]

    def tbox(self):
        statements = [ax.IsA(name, TOP) for name in self.names]
        statements += [self.role_axiom() for _ in range(self.random.randint(0, 4))]
        statements += [self.axiom() for _ in range(self.random.randint(6, 18))]
        if self.el:
            statements = [s for s in statements if not self._is_range_on_chain(s, statements)]
        if self.top:
            statements.append(ax.Inclusion(raw.ANYTHING, self.description(1)))
        return statements

    def _is_range_on_chain(self, statement, statements):
        """OWL 2 EL restricts the ranges of roles that chains imply."""
        chained = any(isinstance(s, ax.SubFeature) and len(s.chain) > 1 for s in statements)
        return chained and isinstance(statement, ax.Range) and statement.role in self.roles[2:]

    def name(self):
        return raw.Named(self.random.choice(self.names))

    def role(self, most=4):
        role = self.random.choice(self.roles[:most])
        return role.reversed() if not self.el and self.random.random() < 0.2 else role

    def role_axiom(self):
        pick, roles = self.random, self.roles
        low, high = sorted(pick.sample(range(4), 2))
        head = pick.choice([2, 3])
        a, b, c = (self.role(head) for _ in range(3))
        choices = [
            ax.SubFeature((roles[low],), roles[high]),
            ax.SubFeature((roles[low],), roles[high]),
            ax.HasTrait(roles[head], "transitive"),
            ax.SubFeature(pick.choice([(a, b), (a, b, c)]), roles[head]),
            ax.SubFeature(pick.choice([(a, roles[head]), (roles[head], a)]), roles[head]),
        ]
        if not self.el:
            choices += [
                ax.SameFeature(roles[0], roles[1].reversed()),
                ax.HasTrait(roles[low], "symmetric"),
                ax.HasTrait(roles[0], pick.choice(["functional", "inverse-functional"])),
            ]
        return pick.choice(choices)

    def axiom(self):
        match self.random.randrange(20):
            case 0 | 1 | 2 | 3:
                return ax.IsA(*sorted(self.random.sample(self.names, 2), reverse=True))
            case 4:
                members = self.random.sample(self.names, self.random.randint(2, 3))
                return ax.Disjoint(tuple(map(raw.Named, members)))
            case 5:
                return ax.Domain(self.role(), self.description(1))
            case 6:
                return ax.Range(self.role(), self.description(1))
            case 7 | 8 | 9:
                return ax.Definition(self.name(), self.description(2))
            case 10 | 11 | 12:
                return ax.Inclusion(raw.Some(self.role(), self.description(1)), self.name())
            case 13:
                either = raw.AnyOf((self.description(1), self.description(1)))
                body = raw.AllOf((self.name(), either))
                return ax.Inclusion(body, self.description(1))
            case 14 if self.random.random() < 0.5:
                return ax.Disjoint((self.name(), raw.Some(self.role(), self.name())))
            case 15 if not self.el:
                return ax.Range(self.data, self.data_range())
        return ax.Inclusion(self.name(), raw.Some(self.role(), self.description(1)))

    def data_range(self):
        one, two = Literal("1", INTEGER), Literal("2", INTEGER)
        named = [raw.Named("integer"), raw.Named("string")]
        return self.random.choice([one, two, raw.AnyOf((one, two)), *named])

    def description(self, depth):
        pick = self.random
        if depth == 0 or pick.random() < 0.4:
            return self.name()
        a, b = self.description(depth - 1), self.description(depth - 1)
        if self.el or pick.random() < 0.5:
            filler = a if pick.random() < 0.9 else raw.ANYTHING
            return pick.choice([raw.AllOf((a, b)), raw.Some(self.role(), filler)])
        return pick.choice(
            [
                raw.AnyOf((a, b)),
                raw.AnyOf((a, b)),
                raw.Except(a, b),
                raw.Only(self.role(), a),
                raw.AtLeast(pick.randint(0, 2), self.role(2), a),
                raw.AtMost(pick.randint(0, 1), self.role(2), a),
                raw.Some(self.role(), pick.choice(self.objects)),
                raw.Some(self.data, self.data_range()),
                raw.HasSelf(self.role(2)),
            ]
        )
