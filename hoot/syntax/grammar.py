"""Reading by the grammar, which defines the language and words every syntax error."""

import re
from collections.abc import Collection
from functools import cache
from importlib.resources import files
from threading import Lock
from typing import Any, cast

from attrs import evolve
from lark import Lark, UnexpectedToken

from hoot.base.errors import NOWHERE, HootError, Place
from hoot.base.limits import TERM_DEPTH
from hoot.syntax.axioms import IsA, Statement
from hoot.syntax.builder import Builder, Import, Prefix, Reading, Terms
from hoot.syntax.lexer import END, LINE, Token, is_keyword, tokens
from hoot.syntax.module import ParseState, undeclared
from hoot.syntax.raw import Expression, RawTerm

_BUILDING = Lock()
_TOO_DEEP = f"the brackets are nested more than {TERM_DEPTH:,} deep"


@cache
def _build() -> tuple[Lark, dict[str, str]]:
    lark = Lark(
        files("hoot.syntax").joinpath("hoot.lark").read_text(encoding="utf-8"),
        parser="lalr",
        lexer="basic",
        start=["statement", "command", "lone_sort", "lone_description"],
        transformer=Builder(),
    )
    return lark, {terminal.pattern.value: terminal.name for terminal in lark.terminals}


def read_statement(source: ParseState) -> None:
    """Read the next statement into the source's module."""
    run = _Run(source, "statement")
    statements: list[Statement] = run.parse()
    module = source.module
    for statement in statements:
        place = run.read[0].place if statement.place is NOWHERE else statement.place
        match statement:
            case Prefix(name, iri):
                source.declare(name, iri)
            case Import(path):
                module.imports.append((path, place))
            case Reading(world):
                if module.world not in (None, world):
                    raise source.error(f"the world was already declared {module.world}", place)
                module.world = world
            case Terms(terms):
                source.add_terms(terms, any(token.text.startswith("?") for token in run.read))
            case IsA(sub, sup):
                module.subsorts.append(sub)
                module.supersorts.append(sup)
                module.link_lines.append(place.line or 0)
            case _:
                module.axioms.append(cast(Any, evolve(statement, place=place)))


def read_command(source: ParseState) -> list[RawTerm]:
    """Read the rest of the text as `prefix` statements and then terms."""
    while (first := next(tokens(source))).text == "prefix" and is_keyword(source, first):
        read_statement(source)
    return cast(list[RawTerm], _Run(source, "command").parse())


def read_sort(source: ParseState) -> Expression:
    return cast(Expression, _Run(source, "lone_sort").parse())


def read_description(source: ParseState, stops: Collection[str]) -> Expression:
    """Read to the end of the text, or up to a token of a kind in `stops`."""
    return cast(Expression, _Run(source, "lone_description", stops).parse())


class _Run:
    """One use of the parser, from the source's offset."""

    def __init__(self, source: ParseState, start: str, stops: Collection[str] = ()) -> None:
        with _BUILDING:
            lark, self.terminals = _build()
        self.source = source
        self.stops = stops
        self.is_statement = start == "statement"
        # Lark's interactive parser has no annotations.
        self.parser: Any = lark.parse_interactive(start=start)
        self.read: list[Token] = []

    def parse(self) -> Any:
        depth = 0
        for token in tokens(self.source):
            if token.kind == END:
                break
            if self._is_keyword(token):
                token.kind = token.text
            elif token.text[0] == "!" and self.read and self.read[0].kind in ("axiom", "define"):
                token.kind = "SHARED"
            try:
                self._feed(token, token.kind)
            except UnexpectedToken:
                if self.read and self._may_end_before(token):
                    return self._finish(token, token.start)
                raise self._error(token) from None
            self.read.append(token)
            depth += (token.kind in ("(", "{")) - (token.kind in (")", "}"))
            if depth > TERM_DEPTH:
                raise self.source.error(_TOO_DEEP, token.place)
            if token.kind == "." and self.is_statement:
                return self._finish(token, token.end, dotted=True)
        return self._finish(token, len(self.source.text))

    def _may_end_before(self, token: Token) -> bool:
        """Tell whether it may stop here. A statement may lack its dot, as in the report."""
        is_below = token.place.line != self.read[-1].place.line
        if not self.is_statement:
            return token.kind in self.stops or (is_below and LINE in self.stops)
        if self.read[0].kind in ("TAG", "OBJECT"):
            # Otherwise `#a : married person.` would be an object, and then a new sort.
            return is_below or token.kind in ("TAG", "OBJECT")
        return self.source.is_dotless and is_below

    def _is_keyword(self, token: Token) -> bool:
        return (
            token.kind in ("NAME", "TAG")
            and self.terminals.get(token.text) in self.parser.choices()
            and is_keyword(self.source, token)
        )

    def _feed(self, token: Token, kind: str) -> Any:
        token.type = self.terminals.get(kind, kind)
        try:
            return self.parser.feed_token(token)
        except HootError as error:
            raise self.source.error(error.message, self._place_of(error)) from None

    def _place_of(self, error: HootError) -> Place:
        """An error with no place of its own is about the whole statement."""
        place = error.place if error.line else self.read[0].place
        return Place(self.source.file, place.line, place.column)

    def _finish(self, token: Token, offset: int, dotted: bool = False) -> Any:
        try:
            if self.is_statement and not dotted:
                self._feed(token, ".")
            result = self._feed(token, END)
        except UnexpectedToken:
            raise self._error(token) from None
        self.source.offset = offset
        return result

    def _error(self, token: Token) -> HootError:
        texts = {name: text for text, name in self.terminals.items()}
        fitting = {texts.get(name, name) for name in self.parser.accepts()}
        shown = token.text if len(token.text) <= 40 else token.text[:37] + "..."
        found = f"'{shown}'" if shown else "the end of the text"
        expected = "a statement" if self.is_statement and not self.read else _in_words(fitting)
        hint = self._hint(token, fitting)
        message = f"expected {expected}, but found {found}" + (f"; {hint}" if hint else "")
        return self.source.error(message, token.place)

    def _hint(self, token: Token, fitting: set[str]) -> str | None:
        if re.fullmatch("(?i)is[_-]?a|is", token.text) and "is-a" in fitting - {token.text}:
            return "write is-a"
        if prefix := self._undeclared_prefix(token):
            return undeclared(prefix[:-1])
        if self.is_statement and "." in fitting and token.kind in ("NAME", "IRI", "TAG", "OBJECT"):
            last = self.read[-1]
            return f"is a dot missing after '{last.text}' on line {last.place.line}?"
        if token.kind in (".", END):
            opened = []
            for earlier in self.read:
                if earlier.kind in ("(", "{"):
                    opened.append(earlier)
                elif earlier.kind in (")", "}"):
                    opened.pop()
            if opened:
                at = opened[-1].place
                return (
                    f"the '{opened[-1].text}' at line {at.line}, column {at.column} is not closed"
                )
        return None

    def _undeclared_prefix(self, token: Token) -> str | None:
        """Return the `a:` of an `a:b` that is at the token or just before, and is not one name."""
        start = max(0, token.start - 200)
        near = self.source.text[start : token.end + 200]
        for match in re.finditer(r"(?<![\w?!<-])((?:[^\W\d][\w-]*)?:)\w[\w-]*\s*", near):
            touches = match.start() <= token.start - start <= match.end()
            if touches and match[1][:-1] not in (*self.source.prefixes, "_"):
                return match[1]
        return None


def _in_words(fitting: set[str]) -> str:
    """Say what would have fitted."""
    words = []
    fitting = fitting - {"[", "where"}
    if "SIGN" in fitting or "*" in fitting:
        words.append("an operator")
        fitting -= {"+", "-", "*", "/", "and", "or"}
    elif "-" in fitting:
        words.append("a tag, a value or a function")
        fitting -= {"-", "not"}
    elif "COMPARISON" in fitting:
        words.append("a facet, such as '>= 18' or 'length 3'")
    elif "@" in fitting:
        words.append("a term" if "TAG" in fitting else "a sort")
    elif "TAG" in fitting:
        words.append("a tag")
    elif "NAME" in fitting:
        words.append("a feature" if "INTEGER" in fitting else "a name")
    elif "VALUE" in fitting:
        words.append("a value")
    else:
        kinds = {"IRI": "an IRI in angle brackets", "STRING": "a string", "INTEGER": "a number"}
        words += [word for kind, word in kinds.items() if kind in fitting]
    covered = {"@", "{", "(", "setOf", "^"} if words else set()
    words += [f"'{kind}'" for kind in sorted(fitting - covered) if not kind.isupper()]
    if END in fitting:
        words.append("the end of the text")
    return " or ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
