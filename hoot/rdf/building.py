"""Building a document triple by triple, for the formats that are not RDF themselves."""

from collections.abc import Iterable, Sequence
from itertools import count

import numpy as np

from hoot.base.dictionary import Dictionary, numbering
from hoot.base.names import OWL, RDF, TYPE
from hoot.rdf.document import Document, enter, triples_of

Pair = tuple[str, str]
_AXIOM, _SOURCE = OWL + "Axiom", OWL + "annotatedSource"
_PROPERTY, _TARGET = OWL + "annotatedProperty", OWL + "annotatedTarget"


class Builder:
    """Collects triples of keys. Each gets the `line` that is current when it is added."""

    def __init__(self) -> None:
        self.line = 0
        self._keys: list[str] = []
        self._lines: list[int] = []
        self._blanks = count()

    def add(self, subject: str, predicate: str, object: str, notes: Sequence[Pair] = ()) -> None:
        """Add a triple, with any annotations of it in the form that OWL gives them."""
        self._keys += subject, predicate, object
        self._lines.append(self.line)
        if notes:
            self.node(
                (TYPE, _AXIOM),
                (_SOURCE, subject),
                (_PROPERTY, predicate),
                (_TARGET, object),
                *notes,
            )

    def node(self, *pairs: Pair) -> str:
        """Return a new blank node with some predicates and objects."""
        node, keys = f"_:#{next(self._blanks)}", self._keys
        for predicate, object in pairs:
            keys += node, predicate, object
        self._lines += [self.line] * len(pairs)
        return node

    def listing(self, items: Iterable[str]) -> str:
        rest = RDF + "nil"
        for item in reversed(list(items)):
            rest = self.node((RDF + "first", item), (RDF + "rest", rest))
        return rest

    def restriction(self, property: str, *pairs: Pair) -> str:
        return self.node((TYPE, OWL + "Restriction"), (OWL + "onProperty", property), *pairs)

    def combination(self, operator: str, members: Iterable[str]) -> str:
        """Return the class that `unionOf`, `intersectionOf` or `oneOf` makes of its members."""
        return self.node((TYPE, OWL + "Class"), (OWL + operator, self.listing(members)))

    def document(
        self, name: str | None, dictionary: Dictionary, prefixes: dict[str, str]
    ) -> Document:
        numbers = numbering()
        terms = np.fromiter(map(numbers.__getitem__, self._keys), np.int32, len(self._keys))
        lines = np.array(self._lines, np.int32)
        return Document(triples_of(name, enter(list(numbers), dictionary), terms, lines), prefixes)
