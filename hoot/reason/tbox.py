"""A TBox, classified."""

from collections.abc import Container, Mapping, Sequence
from functools import cache, cached_property
from typing import TYPE_CHECKING

from attrs import frozen

from hoot.base.names import TOP
from hoot.columns.arrays import EMPTY, Column, column, concat
from hoot.columns.dictionary import Dictionary
from hoot.columns.triples import Triples
from hoot.osf.features import Features
from hoot.osf.unifier import Node, Unifier
from hoot.sorts import runs
from hoot.sorts.lattice import Lattice, is_built_in
from hoot.sorts.taxonomy import Disjointness, Taxonomy
from hoot.syntax.axioms import Axiom, World
from hoot.syntax.traversal import sorts_in

# A query on a saved file needs none of these, so each is imported where it is used.
if TYPE_CHECKING:
    from hoot.osf.inclusions import Told
    from hoot.reason.compiler import Compiler
    from hoot.reason.rules.rule import Rule
    from hoot.reason.saturation.classifier import Consequences
    from hoot.reason.triggers import Triggers


@frozen(eq=False, slots=False)
class TBox:
    """The asserted is-a `links` and the other `axioms`, with the lattice that they give.

    `implied` holds the ids at both ends of the links that follow from axioms, and
    `consequences` all else that classifying found.
    """

    links: Triples
    axioms: Sequence[Axiom]
    implied: tuple[Column, Column]
    lattice: Lattice
    consequences: "Consequences"

    @classmethod
    def classify(
        cls, world: World, dictionary: Dictionary, links: Triples, axioms: Sequence[Axiom]
    ) -> "TBox":
        from hoot.osf.inclusions import Told
        from hoot.reason.saturation.classifier import classify

        told = Told.of(axioms)
        named = {sort.name: None for axiom in axioms for sort in sorts_in(axiom)}
        pairs = [*told.links, *((name, TOP) for name in named if not is_built_in(name))]
        subs, sups = (column(dictionary.add(pair[end]) for pair in pairs) for end in (0, 1))

        def build() -> Taxonomy:
            ends = concat([links.subject, subs]), concat([links.object, sups])
            return Taxonomy.build(dictionary, *ends)

        taxonomy = build()
        lattice = Lattice(world, disjointness(taxonomy, told, EMPTY))
        (lower, upper), found = classify(lattice, axioms, told)
        if len(lower):
            subs, sups = concat([subs, lower]), concat([sups, upper])
            taxonomy = build()
        if len(lower) or len(found.empty):
            lattice = Lattice(world, disjointness(taxonomy, told, found.empty))
        tbox = cls(links, axioms, (subs, sups), lattice, found)
        vars(tbox)["told"] = told  # fills the cached property
        return tbox

    @property
    def has_model(self) -> bool:
        """Whether anything at all can satisfy the axioms, as far as the classifier sees."""
        return self.taxonomy.ids[0] not in self.consequences.empty

    @property
    def world(self) -> World:
        return self.lattice.world

    @property
    def taxonomy(self) -> Taxonomy:
        return self.lattice.taxonomy

    @property
    def dictionary(self) -> Dictionary:
        return self.lattice.taxonomy.dictionary

    @cached_property
    def told(self) -> "Told":
        from hoot.osf.inclusions import Told

        return Told.of(self.axioms)

    @cached_property
    def features(self) -> Features:
        return Features(self.lattice, self.axioms)

    @cached_property
    def _compiled(self) -> "Compiler":
        from hoot.reason.compiler import Compiler

        with self.dictionary.lock:
            return Compiler(self.lattice, self.axioms, self.consequences)

    @property
    def rules(self) -> list["Rule"]:
        return self._compiled.rules

    @cached_property
    def triggers(self) -> "Triggers":
        from hoot.reason.triggers import Triggers

        return Triggers(self.lattice, self.rules)

    def recognise(self, unifier: Unifier, nodes: Sequence[Node]) -> bool:
        if not self.rules:
            return False
        from hoot.reason.recognition import recognise

        return recognise(self, self.triggers, unifier, nodes)

    @cached_property
    def unread_closures(self) -> Mapping[str, frozenset[str]]:
        from hoot.reason.triggers import unread_closures

        return unread_closures(self.lattice, self.features, self.rules)

    @property
    def skipped(self) -> Mapping[str, int]:
        return self._compiled.skipped

    def skipped_beside(self, stored: Container[str]) -> int:
        """Count the existentials that go partly unused only because some features have links.

        No rule follows a chain that starts along stored links and ends along guaranteed ones.
        """
        leading_to = cache(self._compiled.roles.leading_to)
        return sum(
            count
            for roles, count in self._compiled.classified.items()
            if any(feature in stored for role in roles for feature in leading_to(role))
        )


def disjointness(taxonomy: Taxonomy, told: "Told", empty: Column) -> Disjointness:
    """Return the told disjointness, with more `empty` sorts. An empty `@` is left to `check`."""
    groups = [[taxonomy.number(name) for name in names] for names, _ in told.groups]
    void = [taxonomy.code(taxonomy.number(name)) for name in told.empty]
    void += [taxonomy.code(number) for number in taxonomy.numbers(empty).tolist() if number]
    for group in groups:
        seen: runs.Runs = ()
        for code in map(taxonomy.code, sorted(group)):
            void.append(runs.meet(seen, code))
            seen = runs.join(seen, code)
    return Disjointness(taxonomy, groups, runs.join_all(void))
