"""A TBox: classifying it, and the rules of its axioms."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from hoot.base.names import NOTHING, TOP
from hoot.columns.arrays import EMPTY, Column, column, concat
from hoot.columns.dictionary import Dictionary
from hoot.columns.triples import Triples
from hoot.reason.classified import Classified, Consequences, Pairs, disjointness
from hoot.sorts import runs
from hoot.sorts.lattice import Lattice, is_built_in
from hoot.sorts.taxonomy import Taxonomy
from hoot.syntax.axioms import Axiom, World
from hoot.syntax.raw import Expression, Named, One
from hoot.syntax.traversal import parts_by_kind

# A query on a saved file needs none of these, so each is imported where it is used.
if TYPE_CHECKING:
    from hoot.osf.search.theory import Theory
    from hoot.reason.closures import UnreadClosure
    from hoot.reason.compiler import Compiler
    from hoot.reason.rules.rule import Rule
    from hoot.reason.triggers import Triggers

_OF_AXIOMS_ALONE = (
    "told",
    "named",
    "objects",
    "declared_axioms",
    "logical_axioms",
    "is_logical",
    "is_el",
)


class TBox(Classified):
    """A classified TBox, whose axioms become rules when those are first needed."""

    @classmethod
    def of_links(
        cls,
        world: World,
        dictionary: Dictionary,
        links: Triples,
        axioms: Sequence[Axiom],
        data: Collection[str],
    ) -> "TBox":
        """Return a TBox whose taxonomy has only what was told."""
        from hoot.osf.inclusions import Told

        told = Told.of(axioms)
        found = parts_by_kind(axioms)
        named = {sort.name: None for sort in found[Named]}
        pairs = [*told.links, *((name, TOP) for name in named if not is_built_in(name))]
        subs, sups = (dictionary.add_all([pair[end] for pair in pairs]) for end in (0, 1))
        ends = concat([links.subject, subs]), concat([links.object, sups])
        lattice = Lattice(world, disjointness(Taxonomy.build(dictionary, *ends), told, EMPTY))
        tbox = cls(links, axioms, (subs, sups), lattice, Consequences(), data)
        # This fills the cached properties.
        vars(tbox).update(told=told, named=named, objects=_objects(found[One], dictionary))
        return tbox

    def as_told(self, *more: Axiom) -> "TBox":
        """Return the TBox as it was before it was classified, with any more axioms."""
        with self.dictionary.lock:
            axioms = [*self.axioms, *more]
            return TBox.of_links(self.world, self.dictionary, self.links, axioms, self.data)

    def knowing(self, links: Pairs, found: Consequences) -> "TBox":
        """Return the TBox with the links and all else that a classifier found."""
        subs, sups = (concat([old, new]) for old, new in zip(self.implied, links, strict=True))
        taxonomy, lattice = self.taxonomy, self.lattice
        if len(links[0]):
            ends = concat([self.links.subject, subs]), concat([self.links.object, sups])
            taxonomy = Taxonomy.build(self.dictionary, *ends)
        if len(links[0]) or len(found.empty):
            lattice = Lattice(self.world, disjointness(taxonomy, self.told, found.empty))
        tbox = TBox(self.links, self.axioms, (subs, sups), lattice, found, self.data)
        vars(tbox).update({k: v for k, v in vars(self).items() if k in _OF_AXIOMS_ALONE})
        return tbox

    @cached_property
    def objects(self) -> Column:
        """The objects that the axioms name. They exist even if no fact speaks of them."""
        with self.dictionary.lock:
            return _objects(parts_by_kind(self.axioms)[One], self.dictionary)

    def theory(self, given: Sequence[Axiom] = (), asked: Expression | None = None) -> "Theory":
        """Return the rules for search, over the whole taxonomy and with more axioms if `given`."""
        from hoot.osf.search.theory import Theory

        taxonomy = self.taxonomy

        def name(name: str) -> str:
            return taxonomy.name(taxonomy.number(name)) if taxonomy.declares(name) else name

        def parents(name: str) -> Iterable[str]:
            if not taxonomy.declares(name):
                return ()
            number = taxonomy.number(name)
            if runs.has(self.lattice.disjointness.void, number):
                return [NOTHING]
            return map(taxonomy.name, taxonomy.hierarchy.parents(number))

        axioms = [*self.logical_axioms, *given]
        return Theory(self.lattice, axioms, parents, name, self.data, asked, self.is_unlinked)

    @cached_property
    def _compiled(self) -> "Compiler":
        from hoot.reason.compiler import Compiler

        with self.dictionary.lock:
            return Compiler(self.lattice, self.axioms)

    @property
    def rules(self) -> list["Rule"]:
        return self._compiled.rules

    @cached_property
    def triggers(self) -> "Triggers":
        from hoot.reason.triggers import Triggers

        return Triggers(self.lattice, self.rules)

    @cached_property
    def unread_closures(self) -> Mapping[str, "UnreadClosure"]:
        from hoot.reason.closures import unread_closures

        return unread_closures(self.lattice, self.features, self.rules)

    @property
    def beyond_rules(self) -> Sequence[Axiom]:
        """The axioms that no rules express in full, other than by a named sort's existentials."""
        return self._compiled.partial

    @property
    def unused_rules(self) -> Sequence[Axiom]:
        """The rules with a description that they cannot test or conclude."""
        return self._compiled.unused

    @property
    def rules_suffice(self) -> bool:
        """Whether the bulk rules find all that follows about objects whose sorts are no unions."""
        return self.consequences.idle_existentials and not self.beyond_rules


def _objects(named: Iterable[One], dictionary: Dictionary) -> Column:
    return column(dictionary.add(one.key) for one in named)
