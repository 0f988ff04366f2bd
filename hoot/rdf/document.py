"""What reading RDF gives, and the steps that all its readers share."""

from operator import itemgetter
from pathlib import Path

import numpy as np
from attrs import field, frozen

from hoot.base.columns import Column
from hoot.base.dictionary import Dictionary
from hoot.base.findings import Finding
from hoot.base.quads import DEFAULT, NO_QUADS
from hoot.base.source import Source
from hoot.base.triples import Triples

NO_TRIPLE_TERMS = "triple terms (RDF 1.2, RDF-star) are not supported; use rdf:Statement instead"
NO_DIRECTIONS = "literals with a base direction (RDF 1.2) are not supported"


@frozen(eq=False)
class Document:
    """The triples of one file or graph, with the prefixes that it declares.

    If it has named graphs, `graphs` holds each triple's.
    """

    triples: Triples
    prefixes: dict[str, str] = field(factory=dict)
    warnings: list[Finding] = field(factory=list)
    graphs: Column | None = None

    @property
    def quads(self) -> Column:
        if self.graphs is None:
            return NO_QUADS
        triples = self.triples
        columns = [triples.subject, triples.predicate, triples.object, self.graphs]
        return np.stack(columns, axis=1)[self.graphs != DEFAULT].astype(np.int32, copy=False)


def base_iri(source: Source) -> str:
    """Return the IRI against which the relative IRIs of a source are resolved."""
    return (source.path or Path("-")).resolve().as_uri()


def enter(keys: list[str], dictionary: Dictionary) -> Column:
    """Return the ids of one file's keys. Each blank node, listed once, becomes a new object."""
    blank = (
        np.frombuffer("".join(map(itemgetter(0), keys)).encode("ascii", "replace"), "S1") == b"_"
    )
    if not blank.any():
        return dictionary.add_all(keys)
    ids = np.empty(len(keys), np.int32)
    ids[~blank] = dictionary.add_all(np.array(keys, object)[~blank].tolist())
    ids[blank] = [dictionary.new_anonymous() for _ in range(int(blank.sum()))]
    return ids


def graphs_of(ids: Column, positions: Column) -> Column | None:
    """Turn positions in `ids` into a column of graphs, unless all are the default graph."""
    named = positions != DEFAULT
    return np.where(named, ids[positions], DEFAULT) if named.any() else None


def triples_of(name: str | None, ids: Column, terms: Column, lines: Column) -> Triples:
    """Make triples of `terms`, which holds three positions in `ids` for each line."""
    subject, predicate, object = (ids[terms[i::3]] for i in range(3))
    return Triples.of_file(name, subject, predicate, object, lines.astype(np.int32, copy=False))
