"""Reading SPARQL by its grammar, and wording its syntax errors."""

from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from threading import Lock
from typing import Any

from lark import Lark, UnexpectedToken
from lark.lexer import Lexer as LarkLexer

from hoot.base.errors import HootError, nearest
from hoot.sparql.lexer import END, WORDS, Lexer, Token

_BUILDING = Lock()
_UPDATES = {"INSERT", "DELETE", "LOAD", "CLEAR", "CREATE", "DROP", "COPY", "MOVE", "ADD", "WITH"}
_KINDS = {
    "VAR": "a variable",
    "IRI": "an IRI",
    "STRING": "a string",
    "INTEGER": "a whole number",
    "FUNCTION": "a function",
    END: "the end of the query",
}


class _Unfinished(HootError):
    """The text ended where the query could not."""


class Tree:
    """A rule of the grammar. Its `children` are trees, tokens, and None for what was left out."""

    __slots__ = ("children", "data", "type")

    def __init__(self, type: str, children: list[Any]) -> None:
        self.type = self.data = str(type)
        self.children = children


class _Fed(LarkLexer):
    """Spares Lark building a lexer, as the parser is handed its tokens."""

    def __init__(self, configuration: object) -> None:
        pass

    def lex(self, *state: Any) -> Any:
        return iter(())


@cache
def _build() -> tuple[Lark, dict[str, str]]:
    grammar = files("hoot.sparql").joinpath("sparql.lark").read_text(encoding="utf-8")
    lark = Lark(grammar, parser="lalr", lexer=_Fed, start="query", tree_class=Tree)
    return lark, {terminal.pattern.value: terminal.name for terminal in lark.terminals}


def parse(text: str, prefixes: Mapping[str, str], base: str | None) -> tuple[Tree, Lexer]:
    """Return the tree of a query, and the lexer, which knows its base and its places."""
    with _BUILDING:
        lark, kinds = _build()
    lexer = Lexer(text, prefixes, base, kinds)
    # Lark's interactive parser has no annotations.
    parser: Any = lark.parse_interactive("")
    feed = parser.parser_state.feed_token
    for position, token in enumerate(lexer.tokens()):
        try:
            tree: Tree = feed(token, token.type == END)
        except UnexpectedToken:
            raise _error(lark, lexer, position, token, kinds) from None
    return tree, lexer


def is_unfinished(text: str, prefixes: Mapping[str, str]) -> bool:
    """Say whether a text is no query only because it stops too soon."""
    try:
        parse(text, prefixes, None)
    except HootError as error:
        return isinstance(error, _Unfinished)
    return False


def _error(
    lark: Lark, lexer: Lexer, position: int, token: Token, kinds: Mapping[str, str]
) -> HootError:
    shown = lexer.text[token.start : token.end] if token.type != END else ""
    if not position and shown.upper() in _UPDATES:
        return lexer.error(
            "this is SPARQL Update, and only queries are answered", token.start, "update"
        )
    # The parser may have reduced before it failed, which hides some of what would have fitted.
    again: Any = lark.parse_interactive("")
    for _, earlier in zip(range(position), lexer.tokens(), strict=False):
        again.parser_state.feed_token(earlier)
    texts = {name: text for text, name in kinds.items()}
    fitting = {texts.get(name, name) for name in again.choices() if name.isupper()}
    fitting = {kind for kind in fitting if _fits(again, kinds.get(kind, kind))}
    found = f"'{shown if len(shown) <= 40 else shown[:37] + '...'}'" if shown else _KINDS[END]
    message = f"expected {_in_words(fitting)}, but found {found}"
    words = [word for word, kind in WORDS.items() if kind in fitting]
    if token.type == "word" and (meant := nearest(shown, words)):
        message += f"; did you mean {meant}?"
    error = lexer.error(message, token.start)
    return _Unfinished(message, error.place, error.excerpt) if token.type == END else error


def _fits(parser: Any, kind: str) -> bool:
    state = parser.parser_state.copy(deepcopy_values=False)
    state.value_stack = [
        Tree(v.type, [*v.children]) if isinstance(v, Tree) else v for v in state.value_stack
    ]
    try:
        state.feed_token(Token(kind, "", 0, 0), kind == END)
    except UnexpectedToken:
        return False
    return True


def _in_words(fitting: set[str]) -> str:
    if {"FUNCTION", "STRING"} <= fitting:
        return "an expression"
    words, signs = [], {kind for kind in fitting if not kind[-1].isalpha()}
    if {"VAR", "STRING"} <= fitting:
        words, signs = ["a variable", "an IRI", "a literal"], signs - {*"([*+/?|"}
    elif "a" in fitting:
        words, signs = ["a predicate"], signs - {"(", "^", "!"}
    else:
        words = [word for kind, word in _KINDS.items() if kind in fitting]
    keywords = sorted(fitting & set(WORDS) - {"IRI"})
    words += keywords if len(keywords) < 9 else ["a keyword"]
    words += [f"'{sign}'" for sign in sorted(signs)]
    return " or ".join(filter(None, [", ".join(words[:-1]), *words[-1:]])) or "an operator"
