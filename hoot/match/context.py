"""What a query runs against."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, Protocol

from attrs import field, frozen

from hoot.abox.index import SortIndex
from hoot.base.names import TYPE, feature_iri, sort_iri
from hoot.columns.arrays import Column, Mask, concat, distinct, groups
from hoot.columns.relation import Relation
from hoot.columns.triples import NO_QUADS, Triples
from hoot.osf.normaliser import Normaliser


@frozen(eq=False, slots=False)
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
    # The latest queries in SPARQL, read and planned, by their text.
    plans: dict[str, Any] = field(factory=dict, init=False)

    @property
    def knows_names(self) -> bool:
        """Whether the vocabulary has all the names of the data, so that any other is an error."""
        return self.has_data or self.is_remote

    def is_noted(self, feature: str) -> bool:
        """Say whether a feature is also used outside the facts, as an annotation is."""
        return self.index.abox.dictionary.find(feature_iri(feature)) in self._noted[0]

    def is_noted_class(self, sort: str) -> bool:
        """Say whether something outside the facts has a sort as its type."""
        return self.index.abox.dictionary.find(sort_iri(sort)) in self._noted[1]

    @cached_property
    def _noted(self) -> tuple[set[int], set[int]]:
        typed = self.notes.predicate == self.index.abox.dictionary.find(TYPE)
        predicates, classes = distinct(self.notes.predicate), distinct(self.notes.object[typed])
        return set(predicates.tolist()), set(classes.tolist())


class Links(Protocol):
    """Pairs of ids, as a `Relation` has them."""

    def __len__(self) -> int: ...
    @property
    def source_count(self) -> int: ...
    def way(self, inverse: bool) -> "Links": ...
    def pairs(self) -> tuple[Column, Column]: ...
    def follow(self, sources: Column) -> tuple[Column, Column]: ...
    def has(self, sources: Column, targets: Column) -> Mask: ...


class Graph:
    """Triples as ids in the dictionary. A predicate's `links` are in parts that share none.

    `quads` are the rows of the named graphs that go with it.
    """

    def __init__(self, links: Mapping[int, Sequence[Links]], quads: Column = NO_QUADS) -> None:
        self.links = links
        self.quads = quads

    @classmethod
    def of(cls, rows: Column, quads: Column = NO_QUADS) -> "Graph":
        """Index rows that start with a subject, a predicate and an object."""
        found = groups(rows[:, 1])
        return cls({id: [Relation.of(rows[at, 0], rows[at, 2])] for id, at in found}, quads)

    def __len__(self) -> int:
        return sum(len(part) for parts in self.links.values() for part in parts)

    @cached_property
    def named(self) -> dict[int, "Graph"]:
        return {id: Graph.of(self.quads[rows]) for id, rows in groups(self.quads[:, 3])}

    @cached_property
    def terms(self) -> Column:
        """The subjects and the objects, in order."""
        parts = (part for parts in self.links.values() for part in parts)
        return distinct(concat(distinct(end) for part in parts for end in part.pairs()))
