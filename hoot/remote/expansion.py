"""Asking a store that holds only what was stated, by putting the TBox into the query."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence, Set
from functools import cached_property

from hoot.base.literal import Literal
from hoot.base.names import MEMBER, OWL, RDF, RDFS, feature_iri, is_anonymous
from hoot.base.wording import some_of
from hoot.match.context import Context
from hoot.osf.features import conjuncts, is_standard
from hoot.sorts.lattice import Sort, is_built_in
from hoot.sparql.filters import is_among, is_value
from hoot.sparql.strategy import Strategy, outside
from hoot.sparql.words import Lines, Words, braced, every, required, union
from hoot.syntax import axioms as ax
from hoot.syntax.raw import (
    ANYTHING,
    AllOf,
    AnyOf,
    Expression,
    Faceted,
    Named,
    One,
    Only,
    Role,
    Some,
)
from hoot.syntax.theories import sharing_rules
from hoot.syntax.traversal import parts

# Of more subsorts than this, only those that the store uses are listed.
_LISTED = 256
# Bounds on the growth of a query: how deep and how many definitions and chains are unfolded.
MOST_DEPTH = 3
MOST_DEFINITIONS = 24


class Expanding(Strategy):
    """Every answer follows from the TBox and the store. `lacks` says why some may be missing."""

    def __init__(self, context: Context, used_classes: Callable[[], Set[str]]) -> None:
        super().__init__(context)
        self.tbox, self.lattice = context.normaliser.tbox, context.normaliser.lattice
        self.writer = context.normaliser.vocabulary.writer
        self.trusts_links = self.lattice.world == "open"
        self._used_classes = used_classes
        self._left_out: dict[str, None] = {}
        self._budget = MOST_DEFINITIONS
        # Whether some feature became more than one link, and some a closure of more or inside more.
        self.has_paths = self.has_nested_closures = False

    def lacks(self) -> str:
        """Say what the queries written so far do not infer."""
        if self.lattice.world == "closed":
            gaps = ["the meet of an object's sorts", "which objects are equal or ill-typed"]
        else:
            gaps = ["which objects are equal", "what follows from unions or unnamed values"]
        if names := list(self._left_out):
            gaps.insert(0, f"all that the axioms say of {some_of(names)}")
        return f"{', '.join(gaps[:-1])}, or {gaps[-1]}"

    def instances(self, words: Words, term: str, sorts: Sequence[int]) -> Lines:
        return self._instances(words, term, sorts, ())

    def path(self, words: Words, feature: str) -> str:
        return self._path(words, Role(feature), ())

    def _instances(
        self, words: Words, term: str, sorts: Sequence[int], within: tuple[Expression, ...]
    ) -> Lines:
        if 0 in sorts:
            branches = [self.typed_objects(words, term), *self._linked(words, term)]
        else:
            sort = self.lattice.join(map(self.lattice.numbered, sorts))
            branches = [self._typed(words, term, sorts)]
            branches += (
                _holding(words, term, role)
                for role, end in self._ends
                if self.lattice.includes(sort, end)
            )
            branches += self._defined(words, term, sort, within)
        if len(branches) == 1:
            return branches[0]
        if term[0] != "?":
            return braced(union(branches))
        # An object is found in many ways, and each would multiply the rows of a join.
        return braced([f"SELECT DISTINCT {term}", *braced(union(branches), "WHERE ")])

    def _typed(self, words: Words, term: str, sorts: Sequence[int]) -> Lines:
        classes = self.classes(sorts)
        if len(classes) > _LISTED:
            classes = [iri for iri in classes if iri in self._used_classes()] or classes[:1]
        return words.typed(term, classes)

    def _linked(self, words: Words, term: str) -> list[Lines]:
        link, other = words.fresh("link"), words.fresh("other")
        own = outside(words, link, RDF, RDFS, OWL)
        return [
            [f"{term} {link} {other} .", *required(every(own))],
            [f"{other} {link} {term} .", *required(every([*own, f"!isLiteral({term})"]))],
        ]

    @cached_property
    def _ends(self) -> list[tuple[Role, Sort]]:
        """The roles that say something of whatever has them: domains, and backwards, ranges."""
        found, lattice = [], self.lattice
        for name in sorted(self.tbox.features.names - {MEMBER}):
            feature = self.tbox.features.get(name)
            domain, range = feature.domain, feature.range
            if declared := feature.declared:
                ranges = [range for _, range in declared.signatures]
                members = [*map(lattice.without_sets, ranges), *map(lattice.element, ranges)]
                domain = lattice.conjoin(domain, declared.domain)
                range = lattice.conjoin(range, lattice.join(members))
            found += [(Role(name), domain), (Role(name, True), range)]
        return [
            (role, lattice.make(end.objects))
            for role, end in found
            if end.objects and not is_standard(role.feature)
        ]

    @cached_property
    def _heads(self) -> list[ax.Atom]:
        """What rules and theories conclude, which no pattern says."""
        written = (axiom for axiom in self.tbox.axioms if isinstance(axiom, ax.Rule | ax.Theory))
        rules = (sharing_rules(one) if isinstance(one, ax.Theory) else [one] for one in written)
        return [atom for each in rules for rule in each for atom in rule.head]

    @cached_property
    def _definitions(self) -> list[tuple[Expression | None, Named]]:
        """What suffices to be of a sort, beyond is-a links. None is what no pattern can say."""
        found: list[tuple[Expression | None, Named]] = []
        for atom in self._heads:
            if isinstance(atom, ax.Member):
                found += ((None, part) for part in parts(atom.sort) if isinstance(part, Named))
        for axiom in self.tbox.axioms:
            for sub, sup in _inclusions(axiom):
                for part in conjuncts(sup):
                    if isinstance(part, Named) and not isinstance(sub, Named):
                        found.append((sub if all(map(_is_simple, parts(sub))) else None, part))
                    elif isinstance(part, Only):
                        found += ((None, p) for p in parts(part) if isinstance(p, Named))
                    elif isinstance(part, Some) and isinstance(part.filler, One | Literal):
                        self._left_out[self.writer.feature(part.role.feature)] = None
        return [(body, head) for body, head in found if not is_built_in(head.name)]

    def _defined(
        self, words: Words, term: str, sort: Sort, within: tuple[Expression, ...]
    ) -> Iterator[Lines]:
        def is_inside(part: Expression) -> bool:
            return isinstance(part, Named) and self.lattice.includes(sort, self.lattice.sort(part))

        for body, head in self._definitions:
            if not is_inside(head) or (body and any(map(is_inside, conjuncts(body)))):
                continue
            if body is None or body in within or len(within) >= MOST_DEPTH or self._budget <= 0:
                self._left_out[self.writer.expression(head)] = None
            else:
                self._budget -= 1
                yield self._described(words, term, body, (*within, body))

    def _described(
        self, words: Words, term: str, description: Expression, within: tuple[Expression, ...]
    ) -> Lines:
        match description:
            case AllOf(members):
                return [line for m in members for line in self._described(words, term, m, within)]
            case AnyOf(members):
                return braced(union([self._described(words, term, m, within) for m in members]))
            case One(key) if term[0] == "?":
                return words.values(term, [key])
            case One(key):
                return required(f"sameTerm({term}, {words.term(key)})")
            case Faceted():
                return required(is_among(words, term, self.lattice.sort(description).values))
            case Some(role, filler):
                value = words.fresh("value")
                link = f"{term} {self._path(words, role, ())} {value} ."
                if isinstance(filler, Literal):
                    return [link, *required(is_value(words, value, filler))]
                if isinstance(filler, Named) and self.lattice.sort(filler) is self.lattice.top:
                    return [link]
                return [link, *self._described(words, value, filler, within)]
        assert isinstance(description, Named)
        return self._instances(words, term, [self.taxonomy.number(description.name)], within)

    @cached_property
    def _below(self) -> dict[Role, list[Role]]:
        below = defaultdict(list)
        for name in sorted(self.tbox.features.names):
            for role in (Role(name), Role(name, True)):
                for above in self.tbox.features.above(role):
                    below[above].append(role)
        return below

    def _path(self, words: Words, role: Role, within: tuple[Role, ...]) -> str:
        below = self._below.get(role, [role])
        steps = [_step(words, each) for each in below]
        traits = [a for a in self.tbox.axioms if isinstance(a, ax.HasTrait)]
        transitive = {a.role.feature for a in traits if a.trait == "transitive"}
        for chain in self._chains(below):
            if role in within or len(within) >= MOST_DEPTH:
                self._left_out[self.writer.feature(role.feature)] = None
            else:
                steps.append("/".join(self._path(words, r, (*within, role)) for r in chain))
        features = {each.feature for each in below}
        if any(isinstance(atom, ax.Arc) and atom.role.feature in features for atom in self._heads):
            self._left_out[self.writer.feature(role.feature)] = None
        if any(a.trait == "reflexive" and a.role.feature in features for a in traits):
            self._left_out[self.writer.feature(role.feature)] = None
        closed = [each for each in below if each.feature in transitive]
        is_link = len(steps) == 1 and not role.inverse
        self.has_paths |= bool(closed) or not is_link
        self.has_nested_closures |= bool(closed) and (bool(within) or not is_link)
        if any(role in self._below[each] for each in closed):
            return f"({_any(steps)}+)"
        for each in closed:
            steps.append(_any([_step(words, r) for r in self._below[each]]) + "+")
            if any(self._chains(self._below[each])):
                self._left_out[self.writer.feature(each.feature)] = None
        return _any(steps)

    def _chains(self, roles: Sequence[Role]) -> Iterator[Sequence[Role]]:
        for axiom in self.tbox.axioms:
            if isinstance(axiom, ax.SubFeature) and len(axiom.chain) > 1:
                if axiom.sup in roles:
                    yield axiom.chain
                if axiom.sup.reversed() in roles:
                    yield [role.reversed() for role in reversed(axiom.chain)]


def _inclusions(axiom: ax.Axiom) -> list[tuple[Expression, Expression]]:
    match axiom:
        case ax.Inclusion(sub, sup):
            return [(sub, sup)]
        case ax.Definition(left, right):
            return [(left, right), (right, left)]
        case ax.Domain(role, domain) if not isinstance(domain, Named):
            return [(Some(role, ANYTHING), domain)]
        case ax.Range(role, range) if not isinstance(range, Named):
            return [(Some(role.reversed(), ANYTHING), range)]
    return []


def _is_simple(part: object) -> bool:
    match part:
        case Named(name):
            return part == ANYTHING or not is_built_in(name)
        case One(key):
            return not is_anonymous(key)
        case AllOf(members) | AnyOf(members):
            return not any(isinstance(member, Literal | Faceted) for member in members)
    return isinstance(part, Some | Literal | Faceted) or not isinstance(part, Expression)


def _holding(words: Words, term: str, role: Role) -> Lines:
    feature, other = words.term(feature_iri(role.feature)), words.fresh("other")
    if role.inverse:
        return [f"{other} {feature} {term} .", *required(f"!isLiteral({term})")]
    return [f"{term} {feature} {other} ."]


def _step(words: Words, role: Role) -> str:
    feature = words.term(feature_iri(role.feature))
    return f"(^{feature})" if role.inverse else feature


def _any(steps: Sequence[str]) -> str:
    return steps[0] if len(steps) == 1 else f"({' | '.join(steps)})"
