"""The values of WQuery, as Python sees them."""

from enum import IntEnum
from typing import NamedTuple

from hoot import Object
from wquery_bridge.language.java import float_text


class Kind(IntEnum):
    """The types, in their order. An object is one of HOOT's that is no synset and no sense."""

    BOOLEAN = 1
    ARC = 2
    SYNSET = 3
    SENSE = 4
    OBJECT = 5
    STRING = 6
    INTEGER = 7
    FLOAT = 8


_TAGGED = "urn:hoot:object#"

Kinds = frozenset[Kind]
ANY = frozenset(Kind)
NUMBERS = frozenset({Kind.INTEGER, Kind.FLOAT})
OBJECTS = frozenset({Kind.SYNSET, Kind.SENSE, Kind.OBJECT})
# The kinds whose ids are those of their nodes.
NODES = OBJECTS | {Kind.STRING}
KINDS = {kind.name.lower(): kind for kind in Kind if kind is not Kind.ARC}


def kind_names(kinds: Kinds) -> str:
    return " or ".join(kind.name.lower() for kind in sorted(kinds))


class Arc(NamedTuple):
    """A way through a relation, from one of its arguments to another."""

    relation: str
    source: str = "src"
    target: str = "dst"

    def __str__(self) -> str:
        short = {("src", "dst"): self.relation, ("dst", "src"): f"^{self.relation}"}
        return short.get(self[1:]) or f"{self.source}^{self.relation}^{self.target}"


class Sense(NamedTuple):
    word: str
    number: int
    pos: str

    def __str__(self) -> str:
        return f"{self.word}:{self.number}:{self.pos}"


class Synset(NamedTuple):
    id: str
    senses: tuple[Sense, ...]

    def __str__(self) -> str:
        return " ".join(["{", *map(str, self.senses), "}"])


Value = bool | Arc | Synset | Sense | Object | str | int | float
KIND_OF_TYPE = {
    bool: Kind.BOOLEAN,
    Arc: Kind.ARC,
    str: Kind.STRING,
    int: Kind.INTEGER,
    float: Kind.FLOAT,
}


def shown(value: Value) -> str:
    """Return a value as plain output has it.

    >>> shown(True), shown(1e7), shown(Synset("s1", (Sense("car", 1, "n"),)))
    ('true', '1.0E7', '{ car:1:n }')
    """
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, Object) and value.startswith(_TAGGED):
        return "#" + value.removeprefix(_TAGGED)
    return float_text(value) if isinstance(value, float) else str(value)
