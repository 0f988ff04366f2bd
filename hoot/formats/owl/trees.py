"""OWL's structure as trees, which the writers of its syntaxes start from.

A tree is a tuple: the name of a construct in the functional syntax, and then its parts, with any
annotations first. A leaf has a string instead, as in `("Class", iri)` and `("Literal", key)`.
The parts of a set are sorted, so trees are equal just when their axioms are.
"""

from collections.abc import Iterable, Iterator
from typing import Any

from attrs import define, field

from hoot.base.names import is_anonymous, is_literal

Tree = tuple[Any, ...]


@define
class Axioms:
    """One ontology. `losses` are sentences about what of the graph it does not say as it was."""

    iri: str | None = None
    version: str | None = None
    imports: list[str] = field(factory=list)
    annotations: list[Tree] = field(factory=list)
    axioms: list[Tree] = field(factory=list)
    losses: list[str] = field(factory=list)


class Unfit(Exception):
    """Something has no form in the structure or the syntax that is being made."""


def split_notes(tree: Tree) -> tuple[list[Tree], list[Tree]]:
    """Return the annotations of an axiom or of an annotation, and its other parts."""
    _, *parts = tree
    count = len([part for part in parts if part[0] == "Annotation"])
    return parts[:count], parts[count:]


def leaves(trees: Iterable[Tree]) -> Iterator[Tree]:
    waiting = list(trees)
    while waiting:
        tree = waiting.pop()
        if tree[1:] and isinstance(tree[1], str):
            yield tree
        else:
            waiting += tree[1:]


def named(kind: str, key: str) -> Tree:
    if is_anonymous(key) or is_literal(key):
        raise Unfit
    return kind, key


def value(key: str) -> Tree:
    """Return what an annotation is about, or what it says."""
    return "Literal" if is_literal(key) else "AnonymousIndividual" if key[0] == "_" else "IRI", key


def individual(key: str) -> Tree:
    return value(key) if is_anonymous(key) else named("NamedIndividual", key)


def literal(key: str) -> Tree:
    if not is_literal(key):
        raise Unfit
    return "Literal", key


def annotation(property: str, subject: str, said: Tree) -> Tree:
    """Return the axiom that annotates a name or a blank node."""
    return "AnnotationAssertion", ("AnnotationProperty", property), value(subject), said
