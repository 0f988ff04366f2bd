"""Relations with named, typed arguments, and which of them are stated as features."""

import re
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple
from urllib.parse import unquote

import numpy as np

from hoot import Object
from hoot.plugin import Column

Table = tuple[Column, ...]

NONE: Column = np.empty(0, np.int32)
TYPES = ("synset", "sense", "string", "integer", "float", "boolean")
NODE_TYPES = TYPES[:2]
POSITION = "sense-position"
# Repeats each link between synsets that a lexicon does not state, but has from another.
BORROWED = "borrowed"
# The features that hold the structure, beside their domains.
STRUCTURE = {("senses", "synset"), *((f, "sense") for f in ("word", "sensenum", "pos", POSITION))}
MANDATORY_FEATURES = {
    ("id", "synset", "string"),
    ("id", "sense", "string"),
    ("hypernym", "synset", "synset"),
    ("count", "synset", "integer"),
}


class Argument(NamedTuple):
    name: str
    type: str


class Alias(NamedTuple):
    """A step from one argument of a relation to another."""

    relation: str
    source: str
    destination: str


def signature(text: str) -> tuple[Argument, ...]:
    """Read some arguments.

    >>> signature("src:synset dst:string")[1]
    Argument(name='dst', type='string')
    """
    parts = (part.rpartition(":") for part in text.split())
    return tuple(Argument(unquote(name), type) for name, _, type in parts)


def binary(source: str, destination: str) -> tuple[Argument, ...]:
    return Argument("src", source), Argument("dst", destination)


def _strings(names: str) -> tuple[Argument, ...]:
    return tuple(Argument(name, "string") for name in names.split())


# What is said of the wordnet rather than in it. The hyphen keeps these apart from WQuery's names.
META = {
    "meta-aliases": _strings("relation source destination name"),
    "meta-properties": _strings("relation argument property"),
    "meta-pair_properties": _strings("relation source destination property action"),
    "meta-lexicons": _strings("lexicon attribute value"),
    "meta-possyms": _strings("src"),
}


def is_feature(name: str, arguments: Sequence[Argument]) -> bool:
    """Say whether a relation is stated as a feature, and not as tuple objects."""
    return (
        [argument.name for argument in arguments] == ["src", "dst"]
        and arguments[0].type in NODE_TYPES
        and (name, arguments[0].type) not in STRUCTURE
        and name not in ("true", "false", "setOf")
        and bool(re.fullmatch(r"[^\W\d_]\w*", name))
        and name[0].isalpha()
    )


def link_in(name: str, arguments: Sequence[Argument]) -> tuple[int, int] | None:
    """Return where `src` and `dst` are in a wider relation that is stated as a feature too."""
    places = {argument.name: place for place, argument in enumerate(arguments)}
    if len(arguments) > 2 and "src" in places and "dst" in places:
        source, target = arguments[places["src"]], arguments[places["dst"]]
        if target.type in NODE_TYPES and is_feature(name, (source, target)):
            return places["src"], places["dst"]
    return None


class Relation:
    """Tuples as a column for each argument, in the order that they were added, with repeats.

    A `derived` relation only restates the structure, and is changed through synsets and senses.
    """

    def __init__(
        self,
        name: str,
        arguments: tuple[Argument, ...],
        load: Callable[[], Table] | None = None,
        *,
        mandatory: bool = False,
        derived: bool = False,
        node: Object | None = None,
    ) -> None:
        self.name = name
        self.arguments = arguments
        self.mandatory = mandatory or derived
        self.derived = derived
        self.node = node
        self._load = load or (lambda: (NONE,) * (len(arguments) + 1))

    def __repr__(self) -> str:
        return f"{self.name}({', '.join(f'{name}: {type}' for name, type in self.arguments)})"

    def __len__(self) -> int:
        return len(self._table[0])

    @cached_property
    def _table(self) -> Table:
        return self._load()

    @property
    def columns(self) -> Table:
        return self._table[: len(self.arguments)]

    @property
    def origins(self) -> Column:
        """For each tuple, its row for `View.step`, or if `node` is set, its tuple object."""
        return self._table[len(self.arguments)]

    def type(self, argument: str) -> str | None:
        return next((type for name, type in self.arguments if name == argument), None)

    def column(self, argument: str) -> Column:
        return self._table[[name for name, _ in self.arguments].index(argument)]
