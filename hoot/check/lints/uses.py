"""Where names are used, and what is noted about them."""

from collections.abc import Iterator, Sequence

import numpy as np

from hoot.check.narrator import Narrator
from hoot.columns.arrays import among, column, distinct
from hoot.columns.dictionary import Dictionary
from hoot.columns.triples import Triples
from hoot.syntax.axioms import Assertion, Axiom, Declaration, Property
from hoot.syntax.raw import Named, One, Role
from hoot.syntax.traversal import parts

SCHEMA = ("http://schema.org/", "https://schema.org/")


def assertion(triples: Triples, row: int, dictionary: Dictionary) -> Assertion:
    keys = (dictionary[ids[row]] for ids in (triples.subject, triples.predicate, triples.object))
    return Assertion(*keys, place=triples.place(row))


def noted(narrator: Narrator, predicates: Sequence[str]) -> Iterator[Assertion]:
    """Yield the annotations and facts that have one of some predicates."""
    statements, dictionary = narrator.snapshot.statements, narrator.dictionary
    ids = distinct(column(id for id in map(dictionary.find, predicates) if id >= 0))
    for triples in (statements.notes, *statements.batches) if len(ids) else ():
        for row in np.flatnonzero(among(triples.predicate, ids)).tolist():
            yield assertion(triples, row, dictionary)


def names_in(axiom: Axiom) -> list[tuple[str, str]]:
    """List the kind and the key of each name in an axiom. The first is what it is about."""
    found = []
    for part in parts(axiom):
        if isinstance(part, Named):
            found.append(("sort", part.name))
        elif isinstance(part, Role):
            found.append(("feature", part.feature))
        elif isinstance(part, One):
            found.append(("object", part.key))
    if isinstance(axiom, Declaration | Property):
        found.append(("feature", axiom.feature))
    return found[::-1]


def namespace_of(name: str) -> str:
    """Return what the names of one vocabulary share. In OBO that runs to the underscore.

    >>> namespace_of("https://schema.org/Person"), namespace_of("http://x.org/obo/HP_0000118")
    ('schema.org/', 'x.org/obo/HP_')
    """
    end = max(map(name.rfind, "#/:")) + 1
    if name.endswith("/obo/", 0, end):
        end = max(end, name.rfind("_") + 1)
    return name[:end].removeprefix("https://").removeprefix("http://")
