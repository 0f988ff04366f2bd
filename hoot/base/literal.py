"""Literals, as they were written."""

from attrs import frozen

from hoot.base.names import HOOT, RDF, XSD

BOOLEAN = XSD + "boolean"
INTEGER = XSD + "integer"
DOUBLE = XSD + "double"
STRING = XSD + "string"
LANG_STRING = RDF + "langString"
CHARACTER = HOOT + "character"


@frozen(order=True, cache_hash=True)
class Literal:
    """A value with its form, its datatype's IRI and its language, if it has one."""

    lexical: str
    datatype: str = STRING
    language: str = ""

    @property
    def key(self) -> str:
        """The literal as in N-Triples, but with nothing escaped."""
        if self.language:
            return f'"{self.lexical}"@{self.language}'
        if self.datatype == STRING:
            return f'"{self.lexical}"'
        return f'"{self.lexical}"^^<{self.datatype}>'

    @classmethod
    def from_key(cls, key: str) -> "Literal":
        lexical, _, rest = key[1:].rpartition('"')
        if rest.startswith("@"):
            return cls(lexical, LANG_STRING, rest[1:])
        return cls(lexical, rest[3:-1] if rest else STRING)

    def __str__(self) -> str:
        return self.lexical
