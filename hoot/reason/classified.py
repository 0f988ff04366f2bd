"""What is known of a TBox once it is classified."""

from collections.abc import Collection, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from attrs import frozen

from hoot.base.names import TOP
from hoot.columns.arrays import EMPTY, Column
from hoot.columns.dictionary import Dictionary
from hoot.columns.triples import Triples
from hoot.osf.features import Features
from hoot.sorts import runs
from hoot.sorts.lattice import Lattice
from hoot.sorts.taxonomy import Disjointness, Taxonomy
from hoot.syntax.axioms import Axiom, Declaration, Property, Rule, Theory, World
from hoot.syntax.theories import plain_axioms
from hoot.syntax.traversal import sort_names

if TYPE_CHECKING:
    from hoot.osf.inclusions import Told


Pairs = tuple[Column, Column]


@frozen(eq=False)
class Consequences:
    """What the classifier found besides links, as plain data. Sorts are ids in the dictionary.

    - `empty` sorts have no instance, nor has any below them; `@` is one if there is no model.
    - `blame` pairs such sorts with other empty ones that they lie below or need a link to.
    - Everything is an instance of the `universal` sorts, and nothing has the `empty_features`.
    - The effort did not reach the `open_sorts` and the `open_features`.
    - `outside` has the axioms that are not in OWL 2 DL, each with the reason.
    - With `needs_data`, the facts about objects had a bearing on all this.
    - With `idle_existentials`, none tells more of an object than it does of its named sorts.
    """

    empty: Column = EMPTY
    blame: Pairs = (EMPTY, EMPTY)
    universal: Column = EMPTY
    open_sorts: Column = EMPTY
    empty_features: tuple[str, ...] = ()
    open_features: tuple[str, ...] = ()
    outside: tuple[tuple[Axiom, str], ...] = ()
    needs_data: bool = False
    idle_existentials: bool = True


@frozen(eq=False, slots=False)
class Classified:
    """The asserted is-a `links` and the other `axioms`, with the lattice that they give.

    `implied` holds the ids at both ends of the links that follow from axioms, and
    `consequences` all else that classifying found. `data` are the features declared to take values.
    """

    links: Triples
    axioms: Sequence[Axiom]
    implied: tuple[Column, Column]
    lattice: Lattice
    consequences: Consequences
    data: Collection[str]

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
    def named(self) -> Collection[str]:
        return sort_names(self.axioms)

    @cached_property
    def declared_axioms(self) -> "dict[Axiom, Sequence[Axiom]]":
        """The axioms that search reads in place of declarations and theories, beside those."""
        from hoot.osf.search.profiles import declared_axioms

        theories = [axiom for axiom in self.written_rules if isinstance(axiom, Theory)]
        stated = set(self.axioms) if theories else set()
        found: dict[Axiom, Sequence[Axiom]] = {
            axiom: [one] for one in theories for axiom in plain_axioms(one) if axiom not in stated
        }
        return {**found, **(declared_axioms(self.axioms) if self.world == "open" else {})}

    @cached_property
    def written_rules(self) -> list[Rule | Theory]:
        """The rules and the theories."""
        return [axiom for axiom in self.axioms if isinstance(axiom, Rule | Theory)]

    @cached_property
    def logical_axioms(self) -> list[Axiom]:
        """The axioms as search reads them."""
        unread = Declaration | Property | Rule | Theory
        stated = (axiom for axiom in self.axioms if not isinstance(axiom, unread))
        return [*stated, *self.declared_axioms]

    @cached_property
    def is_logical(self) -> bool:
        """Whether some axiom says more than the taxonomy and the declarations of features hold."""
        from hoot.osf.search.profiles import is_taxonomic

        return not all(map(is_taxonomic, self.axioms))

    def is_unlinked(self, name: str) -> bool:
        """Say whether no stated link leads from a sort but to `@`, and it has no other name."""
        taxonomy, find = self.taxonomy, self.dictionary.find
        is_alone = not taxonomy.declares(name) or len(taxonomy.names(taxonomy.number(name))) == 1
        return is_alone and find(name) not in self._linked

    @cached_property
    def _linked(self) -> set[int]:
        return set(self.links.subject[self.links.object != self.dictionary.find(TOP)].tolist())

    @cached_property
    def is_el(self) -> bool:
        from hoot.osf.search.profiles import is_el

        return is_el(self.logical_axioms)

    @property
    def needs_data(self) -> bool:
        return self.consequences.needs_data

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
