"""What reading RDF gives, and the steps that all its readers share."""

from collections.abc import Iterable, Sequence
from itertools import compress, count
from operator import itemgetter
from pathlib import Path
from typing import TypeAlias

import numpy as np
from attrs import field, frozen

from hoot.base.files.source import Source
from hoot.base.findings import Finding
from hoot.base.names import OWL, RDF, TYPE
from hoot.columns.arrays import Column, Mask
from hoot.columns.dictionary import Dictionary, numbering
from hoot.columns.triples import DEFAULT, NO_QUADS, Triples

NO_TRIPLE_TERMS = "triple terms (RDF 1.2, RDF-star) are not supported; use rdf:Statement instead"
NO_DIRECTIONS = "literals with a base direction (RDF 1.2) are not supported"


@frozen(eq=False)
class Document:
    """The triples of one file or graph, with the prefixes that it declares.

    If it has named graphs, `graphs` holds each triple's. `features` are the properties that its
    syntax showed to state facts, where the triples alone might be taken for annotations.
    """

    triples: Triples
    prefixes: dict[str, str] = field(factory=dict)
    warnings: list[Finding] = field(factory=list)
    graphs: Column | None = None
    features: set[str] = field(factory=set)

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


def _are_blank(keys: Iterable[str]) -> Mask:
    initials = "".join(map(itemgetter(0), keys)).encode("ascii", "replace")
    blank: Mask = np.frombuffer(initials, "S1") == b"_"
    return blank


def enter(keys: list[str], dictionary: Dictionary) -> Column:
    """Return the ids of one file's keys. Each blank node, listed once, becomes a new object."""
    if not (blank := _are_blank(keys)).any():
        return dictionary.add_all(keys)
    ids = np.empty(len(keys), np.int32)
    ids[~blank] = dictionary.add_all(np.array(keys, object)[~blank].tolist())
    ids[blank] = dictionary.many_anonymous(int(blank.sum()))
    return ids


def graphs_of(ids: Column, positions: Column) -> Column | None:
    """Turn positions in `ids` into a column of graphs, unless all are the default graph."""
    named = positions != DEFAULT
    return np.where(named, ids[positions], DEFAULT) if named.any() else None


def triples_of(name: str | None, ids: Column, terms: Column, lines: Column) -> Triples:
    """Make triples of `terms`, which holds three positions in `ids` for each line."""
    subject, predicate, object = (ids[terms[i::3]] for i in range(3))
    return Triples.of_file(name, subject, predicate, object, lines.astype(np.int32, copy=False))


Pair = tuple[str, str]
# An annotation: its property and its value, and perhaps annotations of its own.
Note: TypeAlias = Pair | tuple[str, str, Sequence["Note"]]
_AXIOM, _SOURCE = OWL + "Axiom", OWL + "annotatedSource"
_PROPERTY, _TARGET = OWL + "annotatedProperty", OWL + "annotatedTarget"
_FIRST, _REST, _NIL = RDF + "first", RDF + "rest", RDF + "nil"
_RESTRICTION, _ON_PROPERTY = OWL + "Restriction", OWL + "onProperty"


class Builder:
    """Collects triples of keys. Each gets the `line` that is current when it is added."""

    def __init__(self) -> None:
        self.line = 0
        self._keys: list[str] = []
        self._lines: list[int] = []
        self._blanks = count()

    def add(self, subject: str, predicate: str, object: str, notes: Sequence[Note] = ()) -> None:
        """Add a triple, with any annotations of it in the form that OWL gives them."""
        self._keys += subject, predicate, object
        self._lines.append(self.line)
        if notes:
            self._reify(_AXIOM, subject, predicate, object, notes)

    def annotate(self, subject: str, notes: Sequence[Note]) -> None:
        """Annotate an ontology, or the node of an axiom or of an annotation."""
        for note in notes:
            self._keys += subject, note[0], note[1]
            self._lines.append(self.line)
            if len(note) > 2 and note[2]:
                self._reify(OWL + "Annotation", subject, note[0], note[1], note[2])

    def _reify(
        self, type: str, subject: str, predicate: str, object: str, notes: Sequence[Note]
    ) -> None:
        node, line = f"_:#{next(self._blanks)}", self.line
        self._keys += node, TYPE, type, node, _SOURCE, subject
        self._keys += node, _PROPERTY, predicate, node, _TARGET, object
        self._lines += line, line, line, line
        self.annotate(node, notes)

    def node(self, *pairs: Pair) -> str:
        """Return a new blank node with some predicates and objects."""
        node, keys = f"_:#{next(self._blanks)}", self._keys
        for predicate, object in pairs:
            keys += node, predicate, object
        self._lines += [self.line] * len(pairs)
        return node

    def listing(self, items: Iterable[str]) -> str:
        rest = _NIL
        for item in reversed(list(items)):
            rest = self.node((_FIRST, item), (_REST, rest))
        return rest

    def restriction(self, property: str, *pairs: Pair) -> str:
        return self.node((TYPE, _RESTRICTION), (_ON_PROPERTY, property), *pairs)

    def combination(self, operator: str, members: Iterable[str]) -> str:
        """Return the class that `unionOf`, `intersectionOf` or `oneOf` makes of its members."""
        return self.node((TYPE, OWL + "Class"), (OWL + operator, self.listing(members)))

    def document(
        self, name: str | None, dictionary: Dictionary, prefixes: dict[str, str]
    ) -> Document:
        numbers = numbering()
        terms = np.fromiter(map(numbers.__getitem__, self._keys), np.int32, len(self._keys))
        # As `enter` does, but the dictionary takes the table over, and so hashes no key again.
        blank, ids = _are_blank(numbers), np.empty(len(numbers), np.int32)
        for key in list(compress(numbers, blank.tolist())):
            del numbers[key]
        named = dictionary.add_numbered(numbers)
        ids[: len(named)] = named
        ids[blank] = dictionary.many_anonymous(int(blank.sum()))
        return Document(triples_of(name, ids, terms, np.array(self._lines, np.int32)), prefixes)
