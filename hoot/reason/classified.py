"""What is known of a TBox once it is classified."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from attrs import frozen

from hoot.columns.arrays import Column
from hoot.columns.dictionary import Dictionary
from hoot.columns.triples import Triples
from hoot.osf.features import Features
from hoot.sorts import runs
from hoot.sorts.lattice import Lattice
from hoot.sorts.taxonomy import Disjointness, Taxonomy
from hoot.syntax.axioms import Axiom, World

if TYPE_CHECKING:
    from hoot.osf.inclusions import Told
    from hoot.reason.saturation.classifier import Consequences


@frozen(eq=False, slots=False)
class Classified:
    """The asserted is-a `links` and the other `axioms`, with the lattice that they give.

    `implied` holds the ids at both ends of the links that follow from axioms, and
    `consequences` all else that classifying found.
    """

    links: Triples
    axioms: Sequence[Axiom]
    implied: tuple[Column, Column]
    lattice: Lattice
    consequences: "Consequences"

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
