"""The tokens of the Manchester syntax.

In a document, a name is the IRI that it abbreviates. Elsewhere it is read as in HOOT, and is
looked up later.

The lexer is our own, since a token depends on the prefixes in scope and on the token before it.
"""

import re
from collections.abc import Iterator
from typing import Any
from urllib.parse import urljoin

from hoot.base.errors import HootError, suggestion
from hoot.base.literal import BOOLEAN, DOUBLE, INTEGER, LANG_STRING, Literal
from hoot.base.names import RDF, XSD
from hoot.syntax import lexicon
from hoot.syntax.axioms import Trait
from hoot.syntax.lexer import END, Token
from hoot.syntax.module import ParseState

TRAITS: dict[str, Trait] = {
    "Functional": "functional",
    "InverseFunctional": "inverse-functional",
    "Transitive": "transitive",
    "Symmetric": "symmetric",
    "Asymmetric": "asymmetric",
    "Reflexive": "reflexive",
    "Irreflexive": "irreflexive",
}
_FRAMES = """Class Datatype ObjectProperty DataProperty AnnotationProperty Individual Rule
    EquivalentClasses DisjointClasses EquivalentProperties DisjointProperties SameIndividual
    DifferentIndividuals"""
_SECTIONS = """Prefix Ontology Import Annotations SubClassOf EquivalentTo DisjointWith
    DisjointUnionOf HasKey Domain Range SubPropertyOf InverseOf SubPropertyChain Characteristics
    Type Types Facts SameAs DifferentFrom Individuals"""
FRAMES = frozenset(_FRAMES.split())
HEADINGS = FRAMES | {*_SECTIONS.split(), *TRAITS}

_NUMBER = r"[+-]?(?:[0-9]++(?:\.[0-9]++)?|\.[0-9]++)(?:[eE][+-]?[0-9]++)?[fF]?"
_STRING = r'"[^"\\]*+(?:\\(?s:.)[^"\\]*+)*+"'
_WORD = r"""[^\s\x00-\x1f()\[\]{},<>"'^#@=\u200b\ufeff\u2018-\u201e\xab\xbb]"""
_DOCUMENT_NAME = rf"{lexicon.IRI}|{_WORD}(?:{_WORD}|')*+"
_LONE_NAME = rf"#?(?:{lexicon.NAME}|{lexicon.QUOTED})|#?_:{lexicon.LOCAL}|#{lexicon.TAG_ID}"


def _pattern(name: str, word: str) -> re.Pattern[str]:
    return re.compile(
        rf"(?P<string>{_STRING})(?:@(?P<language>{lexicon.LANGUAGE})|\s*\^\^\s*(?P<type>{name}))?"
        rf"|(?P<number>(?>{_NUMBER}))(?!{word})|(?P<name>{name})|[()\[\]{{}},.]"
    )


_DOCUMENT_TOKEN = _pattern(_DOCUMENT_NAME, _WORD)
_LONE_TOKEN = _pattern(_LONE_NAME, lexicon.WORD_CHARACTER)
_DOCUMENT_GAP = re.compile(r"(?:[\s\u200b\ufeff]++|#[^\r\n]*+)*+")
_LONE_GAP = re.compile(lexicon.GAP)
_HEADING = re.compile(r"([A-Z][A-Za-z]+):")
_FACET = re.compile(r"[<>]=?|[≤≥]|(?:xsd:|rdf:)?([A-Za-z]+)")
_SIGNS = {"≤": "<=", "≥": ">=", "langPattern": "langRange"}
_RULE = re.compile(rf'(?:{_STRING}|{lexicon.IRI}|#[^\n]*+|(?!\b(?:{"|".join(FRAMES)}):)[^"])*+')
_SCHEME = re.compile("[A-Za-z][A-Za-z0-9+.-]*:")


class Scanner:
    """Reads tokens from a source's offset. A document is told by its `base` IRI."""

    def __init__(self, source: ParseState, base: str | None = None) -> None:
        self._source = source
        self._base = base
        self._previous: Token | None = None
        self._in_facets = False
        self._iris: dict[str, str] = {}

    def __iter__(self) -> Iterator[Token]:
        source, offset = self._source, self._source.offset
        gap = _DOCUMENT_GAP if self._base else _LONE_GAP
        while (blank := gap.match(source.text, offset)) and blank.end() < len(source.text):
            start = blank.end()
            place = source.place(start)
            try:
                kind, value, text = self._read(start)
            except HootError as error:
                raise source.error(error.message, place) from None
            self._previous = token = Token(kind, value, text, start, place)
            self._in_facets = kind == "[" or (self._in_facets and kind != "]")
            offset = token.end
            yield token
        yield Token(END, None, "", offset, source.place(offset))

    def _read(self, start: int) -> tuple[str, Any, str]:
        text, after = self._source.text, self._previous.kind if self._previous else None
        if self._in_facets and after in ("[", ",") and (facet := _FACET.match(text, start)):
            name = facet[1] or facet[0]
            return "FACET", _SIGNS.get(name, name), facet[0]
        heading = _HEADING.match(text, start)
        if heading and heading[1] in HEADINGS and after != "Prefix" and self._heads(heading):
            if heading[1] == "Rule" and (rule := _RULE.match(text, heading.end())):
                return "RULE", rule[0].strip(), text[start : rule.end()]
            return "TRAIT" if heading[1] in TRAITS else heading[1], None, heading[0]
        match = (_DOCUMENT_TOKEN if self._base else _LONE_TOKEN).match(text, start)
        if not match:
            raise HootError(_unreadable(text[start]))
        if match["string"]:
            return "VALUE", self._literal(match), match[0]
        if match["number"]:
            number = _number(match[0])
            return "INTEGER" if number.datatype == INTEGER else "VALUE", number, match[0]
        return (*self._word(match[0]), match[0]) if match["name"] else (match[0], None, match[0])

    def _heads(self, heading: re.Match[str]) -> bool:
        """`Class:A` is a keyword and a name, unless `Class:` was declared as a prefix."""
        following = self._source.text[heading.end() : heading.end() + 1]
        return heading[1] not in self._source.prefixes or not following.strip()

    def _word(self, text: str) -> tuple[str, Any]:
        """A name's value is None if it is a plain word, which may yet turn out to be a keyword."""
        source, previous = self._source, self._previous
        if text in ("true", "false"):
            return "VALUE", Literal(text, BOOLEAN)
        if previous and previous.kind == "Prefix":
            if not text.endswith(":"):
                raise HootError(f"a prefix ends with a colon, as in {text}:")
            return "PREFIX", text[:-1]
        if text.startswith(("_:", "#")):
            return "OBJECT", text if self._base else source.tag("#" + text.removeprefix("#"))[1:]
        if text[0] not in "<'" and ":" not in text:
            return "NAME", None
        iri = self.name(text)
        if previous and previous.kind == "PREFIX":
            if text[0] != "<":
                raise HootError("a prefix stands for an IRI in angle brackets")
            source.declare(previous.value, iri)
            self._iris.clear()
        elif previous and previous.kind == "Ontology":
            # As in the OWL API, plain names are the ontology's own unless a prefix says otherwise.
            source.prefixes.setdefault("", iri if iri.endswith(("/", "#")) else iri + "#")
        return "NAME", iri

    def name(self, text: str) -> str:
        if not self._base:
            return self._source.name(text)
        if text not in self._iris:
            self._iris[text] = self._iri(text, self._base)
        return self._iris[text]

    def _iri(self, text: str, base: str) -> str:
        if text[0] == "<":
            try:
                return text[1:-1] if _SCHEME.match(text, 1) else _joined(base, text[1:-1])
            except ValueError:
                raise HootError(f"{text} is not an IRI") from None
        prefix, colon, local = text.partition(":")
        if not colon:
            prefix, local = "", text
        if prefix not in self._source.prefixes:
            if not local:
                hint = suggestion(text, [f"{heading}:" for heading in HEADINGS])
                raise HootError(f"unknown keyword {text}{hint}")
            raise HootError(f"the prefix {prefix}: is not declared; add 'Prefix: {prefix}: <IRI>'")
        return self._source.prefixes[prefix] + local.replace("\\", "")

    def _literal(self, match: re.Match[str]) -> Literal:
        lexical = match["string"][1:-1]
        if "\\" in lexical:
            lexical = re.sub(r"""\\(["'\\])""", r"\1", lexical)
        language, written = match["language"], match["type"]
        datatype = XSD + "string"
        if written:
            is_plain = written[0] != "<" and ":" not in written
            datatype = XSD + written if is_plain and not self._base else self.name(written)
        if datatype == RDF + "PlainLiteral" and "@" in lexical:
            (lexical, _, language), datatype = lexical.rpartition("@"), XSD + "string"
        return (
            Literal(lexical, LANG_STRING, language.lower())
            if language
            else Literal(lexical, datatype)
        )


def _joined(base: str, reference: str) -> str:
    """`urljoin` drops an empty fragment, which is how most namespaces end."""
    return urljoin(base, reference.removesuffix("#")) + "#" * reference.endswith("#")


def _number(text: str) -> Literal:
    """Read a number.

    >>> [_number(text).datatype.removeprefix(XSD) for text in ("1", "1.5", "1.5f", "1e3")]
    ['integer', 'decimal', 'float', 'double']
    """
    if text[-1] in "fF":
        return Literal(text[:-1], XSD + "float")
    return Literal(
        text, DOUBLE if "e" in text.lower() else XSD + "decimal" if "." in text else INTEGER
    )


def _unreadable(character: str) -> str:
    if character in "\"'":
        return f"this quote is never closed; end it with {character}"
    if character == "<":
        return "this IRI is not closed with >, or holds a space or another character that it cannot"
    return lexicon.unexpected(character)
