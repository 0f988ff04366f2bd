"""A TBox: classifying it, and the rules of its axioms."""

from collections.abc import Container, Mapping, Sequence
from functools import cache, cached_property
from typing import TYPE_CHECKING

from hoot.base.names import TOP
from hoot.columns.arrays import EMPTY, column, concat
from hoot.columns.dictionary import Dictionary
from hoot.columns.triples import Triples
from hoot.osf.unifier import Node, Unifier
from hoot.reason.classified import Classified, disjointness
from hoot.sorts.lattice import Lattice, is_built_in
from hoot.sorts.taxonomy import Taxonomy
from hoot.syntax.axioms import Axiom, World
from hoot.syntax.traversal import sorts_in

# A query on a saved file needs none of these, so each is imported where it is used.
if TYPE_CHECKING:
    from hoot.reason.compiler import Compiler
    from hoot.reason.rules.rule import Rule
    from hoot.reason.triggers import Triggers


class TBox(Classified):
    """A classified TBox, whose axioms become rules when those are first needed."""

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
