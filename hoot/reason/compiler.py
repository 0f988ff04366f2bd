"""From axioms to rules. What no rule can express is left to search."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from attrs import evolve

from hoot.base.literal import Literal
from hoot.base.names import EXTREME_FEATURES, NOTHING, TOP
from hoot.match.bodies import Either, Every, Exactly, Has, Is, Loops, Test
from hoot.osf.features import conjuncts, has_class, role_links
from hoot.osf.inclusions import (
    NOBODY,
    class_name,
    inclusions,
    is_different,
    is_existential,
    split,
    told_names,
)
from hoot.reason.rules.equality_rules import Differ, Identify, Keyed, Single
from hoot.reason.rules.link_rules import Close, Compose, Link, Separate
from hoot.reason.rules.rule import Rule
from hoot.reason.rules.sort_rules import Constrain, Forbid, Narrow
from hoot.reason.rules.user_rules import derivation, differences
from hoot.sorts.lattice import Lattice, Sort, is_sort
from hoot.syntax import axioms as ax
from hoot.syntax import raw
from hoot.syntax.atoms import arc
from hoot.syntax.raw import ANYTHING, Expression, Role
from hoot.syntax.theories import sharing_rules
from hoot.syntax.traversal import features_in, parts


class _NoRule(Exception):
    pass


class Compiler:
    """Collects the `rules` of axioms, and the axioms that they express only in part.

    A named sort's existential is no reason to be `partial`: the classifier says if it matters.
    """

    def __init__(self, lattice: Lattice, axioms: Sequence[ax.Axiom]) -> None:
        self.lattice = lattice
        self.rules: list[Rule] = []
        self.partial: list[ax.Axiom] = []
        self.unused: list[ax.Axiom] = []
        self._anything = Is(lattice.top)
        self._id = lattice.taxonomy.dictionary.add
        for axiom in axioms:
            if isinstance(axiom, ax.Property):
                if axiom.feature not in EXTREME_FEATURES:
                    continue
            elif isinstance(axiom, ax.Rule):
                self._derive(axiom, axiom)
                continue
            elif typing := self._typing(axiom):
                self.rules.append(typing)
                continue
            for rule in sharing_rules(axiom) if isinstance(axiom, ax.Theory) else ():
                self._derive(axiom, rule)
            self._is_partial = not EXTREME_FEATURES.isdisjoint(features_in(axiom))
            self.rules += self._of_features(axiom)
            for sub, sup in inclusions(axiom):
                if not told_names(sub, sup):
                    self._add(axiom, sub, sup)
            if self._is_partial:
                self.partial.append(axiom)
        self.rules += differences(axioms, self.rules, self._id)

    def _typing(self, axiom: ax.Axiom) -> Rule | None:
        """Return the one rule for a domain or a range that is a name, as most are."""
        match axiom:
            case ax.Domain(role, raw.Named(name)) | ax.Range(role, raw.Named(name)):
                if role.feature not in EXTREME_FEATURES and name not in (TOP, NOTHING):
                    sort = self.lattice.named(name)
                    if isinstance(axiom, ax.Domain):
                        return Narrow(axiom, Has(role, self._anything), sort)
                    return Constrain(axiom, self._anything, role, sort)
        return None

    def _derive(self, axiom: ax.Axiom, rule: ax.Rule) -> None:
        def sort(description: Expression) -> Sort:
            if description in (NOBODY, ANYTHING) or self._narrows(description, by_cases=False):
                return self.lattice.sort(description)
            raise _NoRule

        try:
            if not EXTREME_FEATURES.isdisjoint(features_in(rule)):
                raise _NoRule
            rule = evolve(rule, head=tuple(part for atom in rule.head for part in _atoms(atom)))
            self.rules.append(derivation(axiom, rule, self.lattice, self._test, sort))
        except _NoRule:
            self.unused.append(axiom)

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
                except _NoRule:
                    self._is_partial = True

    def _add(self, axiom: ax.Axiom, sub: Expression, sup: Expression) -> None:
        try:
            self.rules += self._rules(axiom, sub, sup)
        except _NoRule:
            self._is_partial = True

    def _rules(self, axiom: ax.Axiom, sub: Expression, sup: Expression) -> list[Rule]:
        if is_existential(sub, sup):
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
        raise _NoRule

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
                return Has(role, self._test(filler))
            case raw.AtLeast(0):
                return Is(self.lattice.top)
            case raw.HasSelf(role):
                return Loops(role)
        raise _NoRule


def _atoms(atom: ax.Atom) -> Iterator[ax.Atom]:
    """Split an atom of a head into single sorts and links, as far as it can be."""
    if isinstance(atom, ax.Arc):
        yield atom
        return
    for part in conjuncts(atom.sort):
        match part:
            case raw.Some(role, raw.One() | Literal() as value) if not _to_value(role, part):
                yield arc(atom.node, role, value)
            case raw.HasSelf(role):
                yield arc(atom.node, role, atom.node)
            case _:
                yield ax.Member(atom.node, part)


def _to_value(role: Role, restriction: raw.Some) -> bool:
    """Say whether a restriction would make a value the subject of a link."""
    return role.inverse and isinstance(restriction.filler, Literal)
