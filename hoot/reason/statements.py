"""Everything that was said, before any reasoning."""

from collections import Counter
from collections.abc import Mapping, Sequence, Set
from functools import cached_property

import numpy as np
from attrs import field, frozen

from hoot.base.errors import Place
from hoot.base.findings import Finding
from hoot.base.names import OWL, TYPE, name_of
from hoot.columns.arrays import Column, Mask
from hoot.columns.dictionary import Dictionary
from hoot.columns.triples import NO_QUADS, Triples, stacked
from hoot.reason.defined_datatypes import Expansion, expand
from hoot.sorts.lattice import is_built_in
from hoot.syntax.axioms import Axiom
from hoot.syntax.raw import RawTerm
from hoot.syntax.unread import Unread


@frozen
class Query:
    """A statement of a QBox."""

    terms: list[RawTerm]
    file: str | None

    @property
    def place(self) -> Place:
        return Place(self.file, self.terms[0].line)


@frozen(eq=False, slots=False)
class Statements:
    """The statements of some files, over one dictionary.

    - `links` and `axioms` are the TBox, and the `batches` of facts are the ABox.
    - `notes` are triples with no logical force, or those of the axioms that are `unread`.
    - `sorts` and `features` are the names that the facts use. Of those features, `properties`
      came from RDF, where they are set-valued unless declared otherwise.
    - `graphs` are the files that were RDF.
    - `quads` say which of the triples, as RDF has them, were in which named graph.
    - `verbatim` are the triples of RDF that were read into another form, such as an axiom.
    """

    dictionary: Dictionary
    links: Triples = field(factory=Triples)
    axioms: Sequence[Axiom] = ()
    batches: tuple[Triples, ...] = ()
    notes: Triples = field(factory=Triples)
    unread: Sequence[Unread] = ()
    sorts: Set[str] = frozenset()
    features: frozenset[str] = frozenset()
    properties: frozenset[str] = frozenset()
    annotations: frozenset[str] = frozenset()
    datatypes: frozenset[str] = frozenset()
    prefixes: Mapping[str, str] = field(factory=dict)
    queries: Sequence[Query] = ()
    warnings: Sequence[Finding] = ()
    graphs: frozenset[str | None] = frozenset()
    quads: Column = NO_QUADS
    verbatim: Triples = field(factory=Triples)

    @cached_property
    def facts(self) -> Triples:
        return Triples.concat(self.batches)

    @cached_property
    def skipped(self) -> Counter[str]:
        return Counter(unread.construct for unread in self.unread)

    @cached_property
    def expansion(self) -> Expansion:
        if all(map(is_built_in, self.datatypes)):
            return Expansion({}, self.axioms, [])
        return expand(self.axioms, self.datatypes)

    @property
    def usable(self) -> Sequence[Axiom]:
        """The axioms, with their named datatypes written out."""
        return self.expansion.axioms

    @property
    def data_features(self) -> frozenset[str]:
        """The features that are declared to take values."""
        notes, find = self.notes, self.dictionary.find
        declaring = notes.object == find(OWL + "DatatypeProperty")
        declaring &= notes.predicate == find(TYPE)
        return frozenset(map(name_of, self.dictionary.keys(notes.subject[declaring])))

    def are_rdf(self, rows: Triples) -> Mask:
        """Mark the rows that came from RDF."""
        return np.array([file in self.graphs for file in rows.files], np.bool_)[rows.file]

    def plus(self, other: "Statements") -> "Statements":
        return Statements(
            self.dictionary,
            Triples.concat([self.links, other.links]) if len(other.links) else self.links,
            (*dict.fromkeys([*self.axioms, *other.axioms]),) if other.axioms else self.axioms,
            self.batches + other.batches,
            Triples.concat([self.notes, other.notes]),
            (*dict.fromkeys([*self.unread, *other.unread]),) if other.unread else self.unread,
            self.sorts if other.sorts <= self.sorts else self.sorts | other.sorts,
            self.features | other.features,
            self.properties | other.properties,
            self.annotations | other.annotations,
            self.datatypes | other.datatypes,
            {**other.prefixes, **self.prefixes},
            (*self.queries, *other.queries),
            (*self.warnings, *other.warnings),
            self.graphs | other.graphs,
            stacked([self.quads, other.quads]),
            Triples.concat([self.verbatim, other.verbatim]),
        )
