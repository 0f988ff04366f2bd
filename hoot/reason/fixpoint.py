"""Bulk normalisation: facts go in, and rules act on what changed until nothing does."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator

import numpy as np
from attrs import evolve

from hoot.abox.abox import ABSENT, ABox, Types, are_named
from hoot.abox.closure import Closure, Unlisted
from hoot.base.errors import HootError
from hoot.base.names import DIFFERENT_FROM, HAS_SET, SAME_AS, is_anonymous
from hoot.columns.arrays import (
    EMPTY,
    Column,
    TooManyRows,
    among,
    column,
    concat,
    distinct,
    pair,
    unpair,
)
from hoot.columns.dictionary import classes
from hoot.columns.relation import NO_LINKS, Relation
from hoot.columns.triples import Triples
from hoot.match.bodies import Change, Gain
from hoot.reason.closures import superfeatures
from hoot.reason.narrower import Narrower
from hoot.reason.rules.assertions import enter_facts, enter_nodes
from hoot.reason.rules.declared import Declarations
from hoot.reason.rules.link_rules import Close
from hoot.reason.rules.rule import Rule
from hoot.reason.rules.sort_rules import Narrow
from hoot.reason.rules.user_rules import Derive, NewValues
from hoot.reason.tbox import TBox
from hoot.reason.trace import (
    ByDeclaration,
    ByEquality,
    Conclusion,
    Equating,
    Linking,
    Merged,
    Narrowing,
    Trace,
    Violation,
)
from hoot.syntax.raw import Role
from hoot.syntax.writer import Writer

# So many new pairs of a transitive feature are listed. More are left to a `Closure`, if possible.
MAX_LISTED_CLOSURE = 200_000


class Engine:
    """One run of normalisation, from nothing or from a copy of a finished ABox.

    All the conclusions of a round are drawn from the state at its start, so neither the result
    nor the blame for a clash depends on the order of statements.
    """

    def __init__(self, tbox: TBox, set_valued: Container[str], base: ABox | None = None) -> None:
        if base is None:
            self.abox = ABox(tbox.lattice, Types(tbox.lattice))
        else:
            self.abox = evolve(base, types=base.types.copy(), relations=dict(base.relations))
        self.trace = Trace()
        self.narrower = Narrower(self.abox, self.trace)
        self.values = NewValues(self.abox, self.trace)
        self.tbox = tbox
        # The transitive features whose closure is too large to list. Rules see only their links.
        self.unlisted: dict[str, Closure | None] = {}
        for name, relation in self.abox.relations.items():
            if isinstance(relation, Closure):
                self.unlisted[name] = relation
            if isinstance(relation, Unlisted):
                self.abox.relations[name] = relation.links
        self.declarations = Declarations(self.abox, tbox.features, set_valued)
        self.time = 0

    def run(self, facts: Triples) -> None:
        abox = self.abox
        if not len(facts) and not len(self.tbox.objects):
            # With no objects, there is no need even to compile the rules.
            enter_nodes(abox, facts, EMPTY, self.trace)
            return
        change = Change(abox)
        named = concat([self.tbox.objects, self.tbox.triggers.nodes])
        change.nodes = enter_nodes(abox, facts, named, self.trace)
        self._commit(enter_facts(abox, facts), change)
        if abox.lattice.world == "closed":
            # An object's own features settle its sort before others' links are held against it.
            own = Change(abox)
            own.relations = change.relations
            domains = [rule for rule in self._triggered(own) if isinstance(rule, Narrow)]
            self._commit([*self.declarations.domains(own), *self._fire(domains, own)], change)
        while change:
            if abox.lattice.world == "closed" and SAME_AS in change.relations:
                # Names that owl:sameAs equates must be one before they could count as two values.
                self._commit(list(self._equality(change)), change)
            conclusions = [
                *self.declarations.fire(change),
                *self._equality(change),
                *self._fire(self._triggered(change), change),
            ]
            self._commit(conclusions, change := Change(abox))
        self.narrower.impossible(self.time + 1)
        self._link_equal_names()
        for name, before in self.unlisted.items():
            links = abox.relations.get(name, NO_LINKS)
            abox.relations[name] = before if before and before.links is links else Closure(links)
        if self.unlisted:
            abox.relations |= superfeatures(abox, self.tbox.unread_closures, self.unlisted)

    def _triggered(self, change: Change) -> list[Rule]:
        triggers = self.tbox.triggers
        objects = among(self.abox.representatives(triggers.objects), change.nodes)
        gain = change.gain or Gain(change.by_sort.numbers if triggers.reads_sorts else EMPTY, [])
        return triggers.of(change.relations, gain, objects)

    def _fire(self, rules: Iterable[Rule], change: Change) -> Iterator[Conclusion]:
        for rule in rules:
            try:
                if isinstance(rule, Close):
                    yield Linking(rule, rule.feature, self._paths(rule, change))
                elif isinstance(rule, Derive):
                    yield from rule.derive(change, self.values)
                else:
                    yield from rule.fire(change)
            except TooManyRows as error:
                axiom = Writer().statement(rule.axiom)
                raise HootError(f"to apply `{axiom}`, {error.message}", rule.axiom.place) from None

    def _paths(self, rule: Close, change: Change) -> Column:
        unread = self.tbox.unread_closures.get(rule.feature)
        if rule.feature not in self.unlisted:
            paths = rule.paths(change)
            if not unread or len(paths) <= MAX_LISTED_CLOSURE:
                return paths.keys
            self.unlisted.update(dict.fromkeys(unread.equal))
        return rule.ways_back(change) if unread and unread.acyclic else EMPTY

    def _commit(self, conclusions: Iterable[Conclusion], change: Change) -> None:
        """Make the conclusions true, and add to `change` what is new."""
        self.time += 1
        narrowings, equatings = [], []
        linkings = defaultdict(list)
        for conclusion in conclusions:
            match conclusion:
                case Narrowing():
                    narrowings.append(conclusion)
                case Linking() if len(conclusion.keys):
                    linkings[conclusion.feature].append(conclusion)
                case Equating() if len(conclusion.left):
                    equatings.append(conclusion)
                case Violation():
                    self.trace.clashes.setdefault(evolve(conclusion, time=self.time))
        for feature, requests in linkings.items():
            self._link(feature, requests, change)
        narrowed, gain = self.narrower.apply(narrowings, self.time)
        change.gain = None if len(change.nodes) else gain
        change.nodes = distinct(concat([change.nodes, narrowed]))
        if equatings:
            self._merge(equatings, change)

    def _link(self, feature: str, requests: list[Linking], change: Change) -> None:
        old = self.abox.relations.get(feature, NO_LINKS)
        for request in requests:
            if len(old):
                unknown = ~old.holds(request.keys)
                request.keys = request.keys[unknown]
                request.via = None if request.via is None else request.via[unknown]
            request.time = self.time
            if isinstance(request.cause, Close):
                change.closed[feature] = Relation(request.keys)
        requests = [request for request in requests if len(request.keys)]
        if requests:
            self.trace.linkings += requests
            new = Relation(distinct(concat(request.keys for request in requests)))
            self.abox.relations[feature] = old.plus(new)
            change.relations[feature] = change.relations.get(feature, NO_LINKS).plus(new)

    def _equality(self, change: Change) -> Iterator[Conclusion]:
        if SAME_AS in change.relations:
            left, right = change.links(Role(SAME_AS)).pairs()
            objects = self.abox.are_objects(right)
            yield Equating(ByEquality(), left[objects], right[objects])
        if DIFFERENT_FROM in change.relations:
            left, right = change.links(Role(DIFFERENT_FROM)).pairs()
            yield from (Violation(ByEquality(), (node,)) for node in left[left == right].tolist())

    def _merge(self, equatings: list[Equating], change: Change) -> None:
        """Let one object of each new class stand for it, with the sorts and links of all."""
        abox = self.abox
        for equating in equatings:
            equating.time = self.time
        self.trace.equatings += equatings
        merging = self._classes(equatings)
        if not merging:
            return
        losers = column(node for group in merging for node in group[1:])
        winners = column(group[0] for group in merging for _ in group[1:])
        aliases, old = abox.equal.pairs()
        abox.equal = Relation.of(losers, winners)
        abox.equal = abox.equal.plus(Relation.of(aliases, abox.representatives(old)))
        moved: list[Conclusion] = [Narrowing(Merged(), winners, abox.type_of[losers], losers)]
        abox.type_of[losers] = ABSENT
        ordered = np.sort(losers)
        moved += [self._move_links(feature, ordered, change) for feature in list(abox.relations)]
        change.closed.clear()
        kept = change.nodes[abox.type_of[change.nodes] != ABSENT]
        change.nodes = distinct(concat([kept, winners]))
        self._commit(moved, change)

    def _classes(self, equatings: list[Equating]) -> list[list[int]]:
        """Group equal objects. In the closed world a HOOT feature cannot join two named ones."""
        dictionary = self.abox.dictionary

        def grouped(chosen: Iterable[Equating], barred: Container[int] = ()) -> list[list[int]]:
            pairs = (p for e in chosen for p in zip(e.left.tolist(), e.right.tolist(), strict=True))
            return classes((p for p in pairs if p[0] not in barred), dictionary)

        declared = [e for e in equatings if isinstance(e.cause, ByDeclaration)]
        barred: set[int] = set()
        for group in grouped(declared if self.abox.lattice.world == "closed" else ()):
            if not is_anonymous(dictionary[group[1]]):
                barred.update(group)
                nodes = (group[-1], group[0], group[1])
                self.trace.clashes.setdefault(Violation(Merged(), nodes, self.time + 1))
        return grouped(equatings, barred)

    def _move_links(self, feature: str, losers: Column, change: Change) -> Linking:
        abox = self.abox
        links = abox.relations[feature]
        stale = [links.leaving(losers)]
        if feature != HAS_SET:
            stale.append(pair(*unpair(links.way(True).leaving(losers))[::-1]))
        gone = Relation(distinct(concat(stale)).astype(np.int64))
        abox.relations[feature] = links.minus(gone)
        if feature in change.relations:
            change.relations[feature] = change.relations[feature].minus(gone)
        sources, targets = unpair(gone.keys)
        targets = targets if feature == HAS_SET else abox.representatives(targets)
        return Linking(Merged(), feature, pair(abox.representatives(sources), targets), gone.keys)

    def _link_equal_names(self) -> None:
        """Let `owl:sameAs` hold among the names of one object, whatever made them equal."""
        abox = self.abox
        if self.trace.equatings:
            aliases, nodes = abox.equal.pairs()
            nodes = nodes[are_named(abox.dictionary, aliases)]
            if len(nodes):
                old = abox.links(Role(SAME_AS))
                abox.relations[SAME_AS] = old.plus(Relation.of(nodes, nodes).minus(old))
