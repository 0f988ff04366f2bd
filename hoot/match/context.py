"""What a query runs against."""

from collections.abc import Mapping

from attrs import field, frozen

from hoot.abox.index import SortIndex
from hoot.base.names import feature_iri
from hoot.columns.arrays import Column, concat, distinct
from hoot.columns.relation import Relation
from hoot.columns.triples import Triples
from hoot.osf.normaliser import Normaliser


@frozen(eq=False)
class Context:
    """One version of a knowledge base. With no facts in it, queries are on the TBox alone."""

    index: SortIndex
    normaliser: Normaliser
    has_data: bool
    over_rdf: bool
    notes: Triples = field(factory=Triples)
    is_a: Triples = field(factory=Triples)  # as stated
    # With its data in a store, it has none here. `unions` says if a type there may be a union.
    is_remote: bool = False
    unions: bool = True
    # Whether the store writes some value in a form other than its plainest, if that is known.
    forms: bool | None = None
    # The exported triples, once a query has needed them.
    graph: list["Graph"] = field(factory=list, init=False)

    @property
    def knows_names(self) -> bool:
        """Whether the vocabulary has all the names of the data, so that any other is an error."""
        return self.has_data or self.is_remote

    def is_noted(self, feature: str) -> bool:
        """Say whether a feature is also used outside the facts, as an annotation is."""
        id = self.index.abox.dictionary.find(feature_iri(feature))
        return bool((self.notes.predicate == id).any())


class Graph:
    """The triples of the export: the links of each predicate, all as ids in the dictionary."""

    def __init__(self, links: Mapping[int, Relation]) -> None:
        self.links = links
        self._terms: Column | None = None

    def terms(self) -> Column:
        """Return the subjects and the objects, in order."""
        if self._terms is None:
            ends = (distinct(end) for links in self.links.values() for end in links.pairs())
            self._terms = distinct(concat(ends))
        return self._terms
