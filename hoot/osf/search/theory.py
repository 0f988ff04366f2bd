"""Axioms absorbed into rules, each with the concepts that set it off.

Wherever a node fits the condition of an axiom, the rules put that condition's *trigger* in its
label. So a sort holds of just the nodes that have it in their labels, and a union arises only
where a trigger calls for it.

A definition with no such condition is only unfolded, if nothing depends on it.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cached_property
from itertools import combinations

from hoot.base.names import OWL
from hoot.columns.graph import reachable
from hoot.columns.memo import Memo
from hoot.osf.inclusions import is_different
from hoot.osf.search import concepts as c
from hoot.osf.search.concepts import BOTTOM, TOP, Concepts
from hoot.osf.search.fillers import fillers, mentions
from hoot.osf.search.lazy_definitions import lazy_definitions
from hoot.osf.search.role_box import RoleBox
from hoot.osf.search.translation import EVERY_VALUE, Translator
from hoot.sorts.lattice import Lattice
from hoot.syntax import axioms as ax
from hoot.syntax import raw
from hoot.syntax.raw import ANYTHING, Role
from hoot.values.valueset import ValueSet

UNIVERSAL = Role(OWL + "topObjectProperty")
_EMPTY = (Role(OWL + "bottomObjectProperty"), Role(OWL + "bottomDataProperty"))
# Everything is linked to one object, through which the universal role joins any two.
_HUB, _SPOKE = "_: hub", Role('" spoke')
# A larger group of disjoint sorts is told apart by binary digits, and not pair by pair.
_PAIRWISE = 64


class Theory:
    """The rules of some axioms, and of the is-a links that `parents` gives for a name.

    - `told(concept)` is what a concept implies, and `partners[a][b]` what two do together.
    - `parents[name]` are the sorts that its is-a links lead to.
    - `ranges[role]` is what the target of a link is.
    - `watchers[role]` pairs sets of values with the triggers for having such a value.
    - `keys` pairs triggers with roles, and `different` has groups of objects' keys.
    - `outside` has the axioms that are not in OWL 2 DL, each with the reason. They are used in
      part, and what is concluded from them still holds.
    - `lazy` are the sorts whose definitions are only unfolded. They are recognised only in a node
      that has the concept `observed`.

    `is_unlinked` says that no is-a link is stated of a name, other than to `@`.
    `name` gives the name that stands for a sort's, and `data` are features known to take values.
    Whatever fits the description `asked` gets the concept `asked`.
    """

    def __init__(
        self,
        lattice: Lattice,
        axioms: Sequence[ax.Axiom],
        parents: Callable[[str], Iterable[str]],
        name: Callable[[str], str] = str,
        data: Collection[str] = (),
        asked: raw.Expression | None = None,
        is_unlinked: Callable[[str], bool] = lambda name: True,
    ) -> None:
        restricted = fillers([*axioms, ax.Inclusion(ANYTHING, asked or ANYTHING)])
        of_roles = [axiom for axiom in axioms if type(axiom) not in (ax.Inclusion, ax.Definition)]
        if _uses_universal(of_roles, restricted):
            spokes = ax.Inclusion(ANYTHING, raw.Some(_SPOKE, raw.One(_HUB)))
            of_roles.append(ax.SubFeature((_SPOKE, _SPOKE.reversed()), UNIVERSAL))
            axioms = [*axioms, spokes, of_roles[-1]]
        self.roles = roles = RoleBox(of_roles)
        self.concepts = concepts = Concepts(roles)
        self.translator = Translator(concepts, lattice, name, self._data_roles(restricted, data))
        self.partners: defaultdict[int, dict[int, int]] = defaultdict(dict)
        self.ranges = Memo[int, int](self._range)
        self.watchers: defaultdict[int, list[tuple[ValueSet, int]]] = defaultdict(list)
        self.keys: list[tuple[int, tuple[int, ...]]] = []
        self.different: list[list[str]] = []
        self.outside = dict.fromkeys(
            roles.irregular, "OWL 2 DL does not allow chains to be recursive in this way"
        )
        named = self.translator.named
        self.parents = Memo[int, list[int]](lambda k: [*map(named, parents(concepts.parts[k]))])
        self._told: defaultdict[int, list[int]] = defaultdict(list)
        self._reached: defaultdict[int, list[int]] = defaultdict(list)
        self._triggers = Memo[int, tuple[int, bool]](self._trigger)
        self._joint = Memo[tuple[int, ...], int](self._joined)
        self.observed = concepts.make(c.MARK, "observed")
        unfolded = lazy_definitions(axioms, is_unlinked)
        self.lazy = {self.translator.named(name) for name, _ in unfolded.values()}
        for axiom in axioms:
            self.translator.faults.clear()
            if unfolded and axiom in unfolded:
                self._unfold(*unfolded[axiom])
            else:
                self._add(axiom)
            if self.translator.faults:
                self.outside[axiom] = self.translator.faults[0]
        self.asked = concepts.make(c.MARK, "asked")
        if asked:
            self.include(self.translator.concept(asked), self.asked)
        for empty in _EMPTY:
            if empty.feature in roles.features:
                self._reached[roles.number(empty) ^ 1].append(BOTTOM)
        for role, others in list(roles.disjoint.items()):
            for other in others:
                self.include(concepts.meet([concepts.loop(role), concepts.loop(other)]), BOTTOM)
        self._everywhere = set(self._ranges_of_chains())

    def told(self, concept: int) -> Sequence[int]:
        kind, parts = self.concepts.kinds[concept], self.concepts.parts[concept]
        if kind == c.AND:
            return parts
        told = self._told.get(concept, ())
        if kind == c.NAME:
            return [*self.parents[concept], *told]
        if kind in (c.SOME, c.SOME_VALUES):
            return [self.ranges[parts[1] ^ 1]]
        if kind == c.SELF:
            above = map(self.concepts.loop, self.roles.parents(parts))
            return [*told, *above, self.ranges[parts], self.ranges[parts ^ 1]]
        return told

    @cached_property
    def reaches_nominals(self) -> bool:
        """Whether a sort can lead to an object, so that the facts bear on the taxonomy."""
        return not self.concepts.of_kind[c.NOMINAL].isdisjoint(self.stated)

    @cached_property
    def stated(self) -> set[int]:
        """The concepts that rules can put in a label, but for the pushes of chains."""
        parts, of_kind = self.concepts.parts, self.concepts.of_kind
        heads = [*self._told.values(), *self._reached.values()]
        found = self._everywhere.union(*heads, *map(dict.values, self.partners.values()))
        new = found.copy()
        while new:
            counted = [parts[limit][2] for limit in new & of_kind[c.MOST]]
            inner = {*counted, *map(self.concepts.negations.__getitem__, counted)}
            for kind in (c.SOME, c.ALL):
                inner.update([parts[concept][-1] for concept in new & of_kind[kind]])
            for kind in (c.AND, c.OR):
                inner.update(*map(parts.__getitem__, new & of_kind[kind]))
            found |= (new := inner - found)
        return found

    def include(self, sub: int, sup: int) -> None:
        concepts = self.concepts
        kinds = concepts.kinds
        for body in concepts.members(c.OR, sub):
            is_plain = kinds[body] == c.NAME and body not in self.lazy
            for head in concepts.members(c.AND, sup):
                if head in (TOP, body) or body == BOTTOM:
                    continue
                if is_plain and kinds[head] in (c.NAME, c.SOME):
                    self._tell(body, head)
                else:
                    self._absorb(concepts.members(c.AND, body), concepts.members(c.OR, head))

    def _data_roles(
        self, restricted: list[tuple[Role, raw.Expression]], declared: Collection[str]
    ) -> set[int]:
        roles = self.roles
        objects, values = set(), {roles.number(Role(feature)) for feature in declared}
        for role, filler in restricted:
            has_objects, has_values = mentions(filler)
            if has_objects or role.inverse:
                objects.add(roles.number(role) & ~1)
            elif has_values:
                values.add(roles.number(role))
        return roles.kin(values) - objects - roles.composite

    def _add(self, axiom: ax.Axiom) -> None:
        concept, concepts, number = self.translator.concept, self.concepts, self.roles.number
        simple = self.translator.simple
        match axiom:
            case ax.Inclusion(sub, sup):
                self.include(concept(sub), concept(sup))
            case ax.Definition(left, right):
                one, other = concept(left), concept(right)
                self.include(one, other)
                self.include(other, one)
            case ax.Domain(role, domain):
                self.include(concepts.some(number(role), TOP), concept(domain))
            case ax.Range(role, range):
                self.include(TOP, concept(raw.Only(role, range)))
            case ax.Disjoint(members) if is_different(axiom):
                self.different.append([m.key for m in members if isinstance(m, raw.One)])
            case ax.Disjoint(members):
                self._separate([*map(concept, members)])
            case ax.HasTrait(role, "functional"):
                self.include(TOP, concept(raw.AtMost(1, role, ANYTHING)))
            case ax.HasTrait(role, "inverse-functional"):
                self.include(TOP, concepts.most(1, simple(role) ^ 1, TOP))
            case ax.HasTrait(role, "reflexive"):
                self.include(TOP, concepts.loop(number(role)))
            case ax.HasTrait(role, "irreflexive"):
                self.include(concepts.loop(simple(role)), BOTTOM)
            case ax.HasTrait(role, "asymmetric"):
                simple(role)
            case ax.DisjointFeatures(roles):
                for role in roles:
                    simple(role)
            case ax.Key(sort, roles) if roles:
                trigger = concepts.make(c.MARK, ("key", len(self.keys)))
                self.include(concept(sort), trigger)
                self.keys.append((trigger, tuple(map(number, roles))))

    def _unfold(self, name: str, description: raw.Expression) -> None:
        concepts = self.concepts
        sort, definition = self.translator.named(name), self.translator.concept(description)
        self._tell(sort, definition)
        self._tell(concepts.negations[sort], concepts.negations[definition])
        for body in concepts.members(c.OR, definition):
            conditions = concepts.members(c.AND, body)
            # Where this sort is recognised, so are the lazy ones in its definition.
            triggers = [self.observed, *self.lazy.intersection(conditions)]
            if body != BOTTOM:
                self._absorb([k for k in conditions if k not in self.lazy], [sort], triggers)

    def _separate(self, members: list[int]) -> None:
        concepts = self.concepts
        if len(members) <= _PAIRWISE:
            for pair in combinations(members, 2):
                self.include(concepts.meet(pair), BOTTOM)
            return
        for digit in range(len(members).bit_length()):
            sides = [concepts.make(c.MARK, (*members, digit, side)) for side in (0, 1)]
            concepts.exclude(*sides)
            for seat, member in enumerate(members):
                self.include(member, sides[seat >> digit & 1])

    def _absorb(
        self, conditions: Sequence[int], heads: Sequence[int], given: Sequence[int] = ()
    ) -> None:
        """Enter the rule that what meets all the conditions, and has the triggers `given`, is one
        of the heads.
        """
        concepts = self.concepts
        kinds, negations = concepts.kinds, concepts.negations
        triggers, guards, cases = [*given], [], []
        if len(heads) == 1 and kinds[heads[0]] == c.NAME:
            found = [*map(self._triggers.__getitem__, conditions)]
            if all(is_exact for _, is_exact in found):
                self._conclude(triggers + [trigger for trigger, _ in found], heads[0])
                return
        if len(heads) == 1 and kinds[heads[0]] == c.ALL and [*conditions] == [TOP]:
            filler, role = concepts.parts[heads[0]][1], concepts.role_of(heads[0])
            if role is not None and filler != BOTTOM:
                self._reached[role] += concepts.members(c.AND, filler)
                return
        denied = []
        for head in heads:
            if kinds[head] in (c.NOT, c.ALL, c.AND) and self._is_exact(negations[head]):
                denied.append(negations[head])
                continue
            if kinds[head] in (c.ALL, c.MOST, c.MOST_VALUES, c.AND):
                guards.append(negations[head])
            cases.append(head)
        for condition in [*conditions, *denied]:
            trigger, is_exact = self._triggers[condition]
            triggers.append(trigger)
            if not is_exact:
                cases.append(negations[condition])
        if len(cases) > 1 or set(triggers) == {TOP}:
            triggers += (self._triggers[self._weakened(guard)][0] for guard in guards)
        self._conclude(triggers, concepts.union(cases))

    def _is_exact(self, concept: int) -> bool:
        """Say whether only what fits a concept would get its trigger."""
        kind, parts = self.concepts.kinds[concept], self.concepts.parts[concept]
        if kind in (c.AND, c.OR):
            return all(map(self._is_exact, parts))
        if kind == c.SOME:
            return parts[0] == 1 and self._is_exact(parts[2])
        return kind in (c.NAME, c.NOMINAL, c.SELF, c.MARK) and concept not in self.lazy

    def _weakened(self, concept: int) -> int:
        """Return what is cheap to watch for, of what a concept implies."""
        kind, parts = self.concepts.kinds[concept], self.concepts.parts[concept]
        return self.concepts.some(parts[1], TOP) if kind == c.SOME_VALUES else concept

    def _conclude(self, triggers: Iterable[int], head: int) -> None:
        *firsts, last = sorted(set(triggers) - {TOP}) or [TOP]
        if not firsts:
            self._tell(last, head)
            return
        first = firsts[0]
        if len(firsts) > 1:
            first = self._joint[tuple(firsts)]
        if head == BOTTOM:
            self.concepts.exclude(first, last)
        else:
            if other := self.partners[first].get(last):
                head = self.concepts.meet([other, head])
            self.partners[first][last] = self.partners[last][first] = head

    def _joined(self, triggers: tuple[int, ...]) -> int:
        """Return a trigger that a node gets if it has all of several."""
        self._conclude(triggers, mark := self.concepts.make(c.MARK, self.concepts.meet(triggers)))
        return mark

    def _tell(self, trigger: int, head: int) -> None:
        self._told[trigger].append(head)
        self.concepts.compound.add(trigger)

    def _trigger(self, concept: int) -> tuple[int, bool]:
        """Return a trigger for a concept, and whether only what fits the concept gets it."""
        concepts = self.concepts
        kind, parts = concepts.kinds[concept], concepts.parts[concept]
        if kind in (c.NAME, c.NOMINAL, c.SELF, c.MARK):
            return (TOP, False) if concept in self.lazy else (concept, True)
        if kind in (c.AND, c.OR):
            found = [self._triggers[member] for member in parts]
            triggers, is_exact = {t for t, _ in found}, all(exact for _, exact in found)
            if kind == c.AND and len(triggers := triggers - {TOP}) < 2:
                return next(iter(triggers), TOP), is_exact
            if TOP in triggers:
                return TOP, False
            if kind == c.AND:
                return self._joint[tuple(sorted(triggers))], is_exact
            mark = concepts.make(c.MARK, concept)
            for trigger in triggers:
                self._conclude([trigger], mark)
            return mark, is_exact
        if kind not in (c.SOME, c.SOME_VALUES):
            return TOP, False
        count, role, filler = parts
        if kind == c.SOME_VALUES and (count > 1 or filler == EVERY_VALUE):
            return self._triggers[concepts.some(role, TOP)][0], count == 1
        if kind == c.SOME_VALUES:
            self.watchers[role].append((filler, mark := concepts.make(c.MARK, concept)))
            return mark, True
        inner, is_exact = self._triggers[filler]
        if (count, inner) != (1, filler):
            return self._triggers[concepts.some(role, inner)][0], is_exact and count == 1
        mark = concepts.make(c.MARK, concept)
        if inner == TOP:
            self._reached[role ^ 1].append(mark)
        else:
            self._tell(inner, concepts.only(role ^ 1, mark))
        return mark, True

    def _ranges_of_chains(self) -> Iterable[int]:
        """Yield as universals the ranges that the last link of some chain does not imply."""
        roles, concepts = self.roles, self.concepts

        def told(concept: int) -> Sequence[int]:
            return self.told(concept) if concepts.kinds[concept] in (c.NAME, c.AND) else ()

        def implied(role: int) -> set[int]:
            return set(reachable(self._direct_ranges(role), told))

        implies = Memo[int, set[int]](implied)
        for chain in roles.chains:
            for role in roles.above[chain.head] & self._reached.keys():
                for range in self._reached[role]:
                    if range not in implies[chain.roles[-1]]:
                        yield concepts.only(role, range)

    def _direct_ranges(self, role: int) -> list[int]:
        return [range for upper in self.roles.above[role] for range in self._reached.get(upper, ())]

    def _range(self, role: int) -> int:
        if self.roles.exclude_each_other(role, role):
            return BOTTOM
        pushed = self.concepts.pushed(role, self._everywhere)
        return self.concepts.meet([*self._direct_ranges(role), *pushed])


def _uses_universal(
    axioms: Sequence[ax.Axiom], restricted: list[tuple[Role, raw.Expression]]
) -> bool:
    roles = [role for role, _ in restricted]
    for axiom in axioms:
        match axiom:
            case ax.SubFeature(chain):
                roles += chain
            case ax.SameFeature(left, right):
                roles += left, right
            case ax.Domain(role) | ax.HasTrait(role):
                roles.append(role)
            case ax.DisjointFeatures(members):
                roles += members
    return any(role.feature == UNIVERSAL.feature for role in roles)
