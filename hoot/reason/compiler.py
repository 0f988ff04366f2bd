"""From axioms to rules. What no rule can express is counted, by its name in OWL."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations

from hoot.base.literal import Literal
from hoot.columns.arrays import column
from hoot.match.bodies import Either, Every, Exactly, Has, Implied, Is, Loops, Test
from hoot.osf.features import has_class, role_links
from hoot.osf.inclusions import NOBODY, class_name, inclusions, is_different, split, told_names
from hoot.osf.roles import Roles
from hoot.reason.rules.equality_rules import Differ, Identify, Keyed, Single
from hoot.reason.rules.link_rules import Close, Compose, Link, Separate
from hoot.reason.rules.rule import Rule
from hoot.reason.rules.sort_rules import Constrain, Forbid, Narrow
from hoot.reason.saturation.classifier import Consequences
from hoot.sorts import runs
from hoot.sorts.lattice import Lattice, Sort, is_sort
from hoot.syntax import axioms as ax
from hoot.syntax import raw
from hoot.syntax.raw import ANYTHING, Expression, Role
from hoot.syntax.traversal import parts


class Unsupported(Exception):
    def __init__(self, description: Expression) -> None:
        self.construct = construct(description)


def construct(description: Expression) -> str:
    match description:
        case raw.AnyOf(members):
            listed = all(isinstance(member, raw.One | Literal) for member in members)
            return "owl:oneOf" if listed else "owl:unionOf"
        case raw.AtMost(filler=filler) | raw.AtLeast(filler=filler):
            bound = "max" if isinstance(description, raw.AtMost) else "min"
            return f"owl:{bound}{'' if filler == ANYTHING else 'Qualified'}Cardinality"
    names = {
        raw.Except: "owl:complementOf",
        raw.Only: "owl:allValuesFrom",
        raw.Some: "owl:someValuesFrom",
        raw.SetOf: "setOf",
    }
    return names.get(type(description), "rdfs:subClassOf")


class Compiler:
    """Collects the `rules` of axioms. `skipped` counts the axioms not used in full.

    `classified` counts the others that have existentials on the right, by the roles of these.
    """

    def __init__(
        self, lattice: Lattice, axioms: Sequence[ax.Axiom], consequences: Consequences
    ) -> None:
        self.lattice = lattice
        self.rules: list[Rule] = []
        self.skipped: Counter[str] = Counter()
        self.classified: Counter[frozenset[Role]] = Counter()
        self._id = lattice.taxonomy.dictionary.add
        self.roles = Roles(axioms)
        self._partly_used = set(consequences.partly_used)
        self._guaranteed = {some: self._any_of(ids) for some, ids in consequences.guaranteed}
        for axiom in axioms:
            self._unused: set[str] = set()
            self._existential: set[Role] = set()
            self.rules += self._of_features(axiom)
            for sub, sup in inclusions(axiom):
                if not told_names(sub, sup):
                    self._add(axiom, sub, sup)
            if self._unused:
                self.skipped.update(self._unused)
            elif self._existential:
                self.classified[frozenset(self._existential)] += 1

    def _of_features(self, axiom: ax.Axiom) -> Iterator[Rule]:
        yield from (Compose(axiom, (sub,), sup) for sub, sup in role_links(axiom))
        match axiom:
            case ax.SubFeature(chain, sup) if chain == (sup, sup):
                yield Close(axiom, sup.feature)
            case ax.SubFeature(chain, sup) if len(chain) > 1:
                yield Compose(axiom, chain, sup)
            case ax.HasTrait(role, "transitive"):
                yield Close(axiom, role.feature)
            case ax.HasTrait(role, "asymmetric"):
                yield Separate(axiom, role, role.reversed())
            case ax.DisjointFeatures(roles):
                yield from (Separate(axiom, a, b) for a, b in combinations(roles, 2))
            case ax.Disjoint(members) if is_different(axiom):
                keys = [member.key for member in members if isinstance(member, raw.One)]
                yield Differ(axiom, tuple(map(self._id, keys)))
            case ax.Key(sort, roles) if roles:
                try:
                    yield Keyed(axiom, self._test(sort), roles)
                except Unsupported as unsupported:
                    self._unused.add(unsupported.construct)

    def _add(self, axiom: ax.Axiom, sub: Expression, sup: Expression) -> None:
        try:
            self.rules += self._rules(axiom, sub, sup)
        except Unsupported as unsupported:
            self._unused.add(unsupported.construct)

    def _rules(self, axiom: ax.Axiom, sub: Expression, sup: Expression) -> list[Rule]:
        if isinstance(sup, raw.Some) and _is_classified(sub, sup):
            if sup in self._partly_used:
                raise Unsupported(sup)
            self._existential.add(sup.role)
            return []
        body = self._test(sub)
        match sup:
            case _ if sup == NOBODY:
                return [Forbid(axiom, body)]
            case raw.Only(role, filler) if self._narrows(filler, by_cases=sub == ANYTHING):
                return [Constrain(axiom, body, role, self.lattice.sort(filler))]
            case raw.Only(role, filler):
                for reached, wanted in split(raw.Some(role.reversed(), sub), filler):
                    self._add(axiom, reached, wanted)
                return []
            case raw.Some(role, raw.One(key) | Literal(key=key)) if not _to_value(role, sup):
                return [Link(axiom, body, role, self._id(key))]
            case raw.HasSelf(role):
                return [Link(axiom, body, role, None)]
            case raw.One(key):
                return [Identify(axiom, body, self._id(key))]
            case raw.AtMost(1, role, filler):
                return [Single(axiom, body, role, self._test(filler))]
        by_cases = isinstance(axiom, ax.Domain) or isinstance(sub, raw.One)
        if self._narrows(sup, by_cases) and not class_name(sub):
            return [Narrow(axiom, body, self.lattice.sort(sup))]
        raise Unsupported(sup)

    def _narrows(self, description: Expression, by_cases: bool) -> bool:
        """Say whether a description is a sort that an object or a value can be narrowed to.

        A union of classes is one only `by_cases`: as a domain, a range, or one object's sort.
        """
        if class_name(description):
            return True
        if not is_sort(description) or description == NOBODY:
            return False
        if not has_class(description):
            return True
        kinds = {type(part) for part in parts(description)}
        return kinds <= ({raw.Named, raw.AllOf, raw.AnyOf} if by_cases else {raw.Named})

    def _test(self, description: Expression) -> Test:
        if self._narrows(description, by_cases=False) or description == NOBODY:
            return Is(self.lattice.sort(description))
        match description:
            case raw.One(key):
                return Exactly(self._id(key))
            case raw.AllOf(members):
                return Every(tuple(map(self._test, members)))
            case raw.AnyOf() if self._narrows(description, by_cases=True):
                return Is(self.lattice.sort(description))
            case raw.AnyOf(members):
                return Either(tuple(map(self._test, members)))
            case raw.Some(role, filler) | raw.AtLeast(1, role, filler):
                return self._has(role, filler)
            case raw.AtLeast(0):
                return Is(self.lattice.top)
            case raw.HasSelf(role):
                return Loops(role)
        raise Unsupported(description)

    def _has(self, role: Role, filler: Expression) -> Test:
        """Test for a link that is stored, or that the TBox guarantees, or a path of both."""
        tests: list[Test] = [Has(role, self._test(filler))]
        if sort := self._guaranteed.get(some := raw.Some(role, filler)):
            tests.append(Implied(sort, some))
        for step in self.roles.transitive_below(role) if filler != ANYTHING else ():
            if sort := self._guaranteed.get(rest := raw.Some(step, filler)):
                axioms = (self.roles.transitive[step], *self.roles.above(step)[role])
                tests.append(Has(step, Implied(sort, rest, axioms)))
        return Either(tuple(tests)) if len(tests) > 1 else tests[0]

    def _any_of(self, ids: Sequence[int]) -> Sort:
        lattice, taxonomy = self.lattice, self.lattice.taxonomy
        numbers = taxonomy.numbers(column(ids)).tolist()
        if len(numbers) > 1:
            numbers = taxonomy.maximal(runs.join_all(map(taxonomy.code, numbers)))
        if lattice.world == "closed" or len(numbers) == 1:
            return lattice.join(map(lattice.numbered, numbers))
        # None of these lies below another, which `join` would take quadratic time to see.
        return lattice.make(frozenset().union(*map(lattice.codes.named, numbers)))


def _is_classified(sub: Expression, sup: raw.Some) -> bool:
    """Say whether an existential is left to the classifier, which has it for named sorts."""
    is_named = class_name(sub) is not None or sub == ANYTHING
    return is_named and not isinstance(sup.filler, raw.One | Literal)


def _to_value(role: Role, restriction: raw.Some) -> bool:
    """Say whether a restriction would make a value the subject of a link."""
    return role.inverse and isinstance(restriction.filler, Literal)
