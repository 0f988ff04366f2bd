"""Reading by the Manchester grammar, and the wording of its syntax errors."""

from collections.abc import Collection
from functools import cache
from importlib.resources import files
from threading import Lock
from typing import Any, cast

from lark import Lark, UnexpectedToken

from hoot.base.errors import HootError, nearest
from hoot.base.limits import EXPRESSION_DEPTH
from hoot.base.progress import report_file
from hoot.syntax.axioms import Statement
from hoot.syntax.lexer import END, LINE, Token
from hoot.syntax.manchester.frames import Frames, Said
from hoot.syntax.manchester.rules import Claims
from hoot.syntax.manchester.scanner import FRAMES, HEADINGS, TRAITS, Scanner
from hoot.syntax.module import ParseState
from hoot.syntax.raw import Expression

_BUILDING = Lock()
# After an operand, these are keywords in any case. The others are likely names of properties.
_ANY_CASE = {
    word.lower(): word
    for word in (
        *("and", "or", "some", "only", "value", "min", "max", "exactly", "Self", "SubClassOf"),
        *("EquivalentTo", "DisjointWith", "SubPropertyOf", "InverseOf", "SameAs", "DifferentFrom"),
    )
}
_CONTINUING = ("and", "or", "that", ",")
_KINDS = {
    "FACET": "a facet, such as '>= 18' or 'length 3'",
    "PREFIX": "a prefix",
    "TRAIT": "a characteristic, such as 'Functional'",
    "NAME": "a name",
    "VALUE": "a value",
    "INTEGER": "a number",
}


@cache
def _build(start: str) -> tuple[Lark, dict[str, str]]:
    lark = Lark(
        files("hoot.syntax.manchester").joinpath("manchester.lark").read_text(encoding="utf-8"),
        parser="lalr",
        lexer="basic",
        start=start,
        transformer=Frames() if start == "document" else Claims(),
    )
    return lark, {terminal.pattern.value: terminal.name for terminal in lark.terminals}


def read_description(
    source: ParseState, stops: Collection[str] = (), base: str | None = None
) -> Expression:
    """Read to the end of the text, or up to a token of a kind in `stops`.

    With a `base`, names are read as in a document.
    """
    return cast(Expression, _Run(source, "lone_description", stops, base).parse())


def read_claim(source: ParseState, stops: Collection[str]) -> list[Statement]:
    return cast(list[Statement], _Run(source, "claim", stops).parse())


def read_document(source: ParseState, base: str) -> list[Said]:
    return cast(list[Said], _Run(source, "document", (), base).parse())


class _Run:
    """One use of the parser, from the source's offset."""

    def __init__(
        self, source: ParseState, start: str, stops: Collection[str], base: str | None = None
    ) -> None:
        with _BUILDING:
            lark, self.terminals = _build(start)
        self.source, self.stops, self.is_document = source, stops, base is not None
        self.scanner = Scanner(source, base)
        # Lark's interactive parser has no annotations.
        self.parser: Any = lark.parse_interactive()
        self.previous: Token | None = None
        self.opened: list[Token] = []

    def parse(self) -> Any:
        source, reported = self.source, 0
        for token in self.scanner:
            if token.kind == "NAME" and token.value is None:
                token.kind = self._keyword(token.text) or "NAME"
            if token.kind == END or self._stops_at(token):
                break
            self._feed(token, token.kind)
            self.previous = token
            if token.kind in ("(", "{", "["):
                self.opened.append(token)
                if len(self.opened) > EXPRESSION_DEPTH:
                    message = f"the expression is nested more than {EXPRESSION_DEPTH} deep"
                    raise source.error(message, token.place)
            elif token.kind in (")", "}", "]"):
                self.opened.pop()
            if token.start > reported + 2**16:
                report_file("Parsing", source.file, reported := token.start, len(source.text))
        result = self._feed(token, END)
        source.offset = token.start
        return result

    def _keyword(self, word: str) -> str | None:
        """Return the keyword that a plain word is at this point, if it is one."""
        choices = self.parser.choices()
        if word in TRAITS:
            return "TRAIT" if self.is_document and "TRAIT" in choices else None
        if word == "is-a" and not self.is_document:
            return word
        if word in HEADINGS and (self.is_document or not self.previous):
            return None
        if word == "NOT" and not self.is_document:
            word = "not"
        elif self.previous and self.previous.kind in ("NAME", "OBJECT", "VALUE", ")", "}", "]"):
            other = _ANY_CASE.get(word.lower(), word)
            word = word if self.is_document and other in HEADINGS else other
        return word if self.terminals.get(word) in choices else None

    def _stops_at(self, token: Token) -> bool:
        if not self.stops or token.kind in self.stops:
            return bool(self.stops)
        is_below = self.previous and self.previous.place.line != token.place.line
        return bool(
            LINE in self.stops
            and is_below
            and token.kind not in _CONTINUING
            and END in self.parser.accepts()
        )

    def _feed(self, token: Token, kind: str) -> Any:
        token.type = self.terminals.get(kind, kind)
        try:
            if kind == "NAME" and token.value is None and "NAME" in self.parser.choices():
                token.value = self._name(token)
            return self.parser.feed_token(token)
        except HootError as error:
            place = error.place if error.line else token.place
            raise self.source.error(error.message, place) from None
        except UnexpectedToken:
            raise self.source.error(self._complaint(token), token.place) from None

    def _name(self, token: Token) -> str:
        is_datatype = self.is_document and token.text in ("integer", "decimal", "float", "string")
        if is_datatype and "" not in self.source.prefixes:
            return self.scanner.name("xsd:" + token.text)
        return self.scanner.name(token.text)

    def _complaint(self, token: Token) -> str:
        texts = {name: text for text, name in self.terminals.items()}
        fitting = {texts.get(name, name) for name in self.parser.accepts()}
        shown = token.text if len(token.text) <= 40 else token.text[:37] + "..."
        found = f"'{shown}'" if shown else "the end of the text"
        message = f"expected {self._in_words(fitting)}, but found {found}"
        keywords = [self._spelt(word) for word in fitting if word.isalpha() and not word.isupper()]
        if token.text + ":" in keywords:
            return f"{message}; write {token.text}: with its colon"
        if token.kind == "NAME" and (meant := nearest(token.text, keywords)):
            return f"{message}; did you mean {meant}?"
        if self.opened and (token.kind in (END, ".") or token.kind in HEADINGS):
            bracket = self.opened[-1]
            where = f"line {bracket.place.line}, column {bracket.place.column}"
            return f"{message}; the '{bracket.text}' at {where} is not closed"
        return message

    def _spelt(self, word: str) -> str:
        return word + ":" * (self.is_document and word in HEADINGS)

    def _in_words(self, fitting: set[str]) -> str:
        """Say what would have fitted, by an example where there are many of a kind."""
        words = []
        if "{" in fitting:
            words.append("an axiom" if "TRAIT" in fitting else "a description")
            fitting = fitting - {"{", "(", "not", "inverse", "Self", "NAME", "OBJECT", "TRAIT"}
            fitting -= FRAMES if not self.is_document else set()
        words += [word for kind, word in _KINDS.items() if kind in fitting]
        if "VALUE" in fitting:
            words.remove("a number")
        if "some" in fitting:
            words.append("a restriction such as 'some'")
            fitting = fitting - {"some", "only", "value", "min", "max", "exactly", "Self"}
        fitting = fitting - {"[", "that", "inverse", "is-a"}
        headings = sorted(
            fitting & HEADINGS,
            key=lambda word: (word != "SubClassOf", word in FRAMES, word != "Class", word),
        )
        words += [f"'{kind}'" for kind in sorted(fitting - HEADINGS) if not kind.isupper()]
        if headings:
            words.append(
                "a keyword such as " * (len(headings) > 1) + f"'{self._spelt(headings[0])}'"
            )
        if END in fitting and not self.is_document:
            words.append("the end of the text")
        return " or ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
