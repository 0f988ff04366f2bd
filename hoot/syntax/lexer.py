"""The tokens that the grammar reads.

The lexer is our own, since a token depends on the prefixes in scope and on the token before it.
"""

import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

from attrs import define

from hoot.base.errors import HootError, Place
from hoot.base.literal import INTEGER
from hoot.syntax import lexicon
from hoot.syntax.fast_path import skip
from hoot.syntax.lexicon import ARROW, IRI, LOCAL, NAME, QUOTED, TAG_ID, VALUE
from hoot.syntax.module import ParseState

END = "$END"
# Among the kinds of token that a description may stop at: any that starts a line.
LINE = "$LINE"

_TOKEN = re.compile(
    rf"(?P<value>{VALUE})|(?P<arrow>{ARROW})|(?P<name>{NAME})"
    rf"|(?P<tag>[!?]{TAG_ID}|#(?:{IRI}|{QUOTED}|(?:{TAG_ID})?:{LOCAL}|{TAG_ID}))"
    r"|[.,:;(){}&\\@=^]|/(?!\*)"
)
_ARROW_NEXT = re.compile(rf"\s*+(?:[&\\][^.(\n]*?)?{ARROW}")
_IN_FACETS = re.compile(r"(?P<sign>[<>]=?|[≤≥])|\]")
_OPERATOR = re.compile(r"(?P<sign>[<>!]=|[<>=≤≥≠])|[-+*/]")
_ENDS_OPERAND = ("TAG", "OBJECT", "INTEGER", "STRING", "VALUE", ")")
# What follows `where` or `if` when it is a name that starts a statement.
AFTER_NAME = re.compile(r"\s*+(?:is-a\b|[:,&\\]|\.(?![0-9])|\Z|\([^()?]*[-=]>)")
_OPENERS = {"prefix", "import", "world", "define", "axiom", "disjoint", "key", "feature"}
_OPERANDS = {"NAME", "IRI", "OBJECT", "INTEGER", "STRING", "VALUE", "@", "{", "^", "setOf"}


@define
class Token:
    """`kind` is a terminal of the grammar, or its text if it has only one. Lark reads `type`."""

    kind: str
    value: Any
    text: str
    start: int
    place: Place
    type: str = ""
    in_facets: bool = False
    in_condition: bool = False

    @property
    def end(self) -> int:
        return self.start + len(self.text)


def tokens(source: ParseState, previous: Token | None = None) -> Iterator[Token]:
    """Yield the tokens after `previous`, or from the source's offset. The last is `END`."""
    offset = previous.end if previous else source.offset
    while True:
        start = skip(source.text, offset)
        if start == len(source.text):
            yield Token(END, None, "", offset, source.place(offset))
            return
        place = source.place(start)
        try:
            kind, value, text = _read(source, start, previous)
        except HootError as error:
            raise source.error(error.message, place) from None
        in_facets = kind == "[" or bool(previous and previous.in_facets and kind != "]")
        previous = Token(kind, value, text, start, place, "", in_facets, _is_in_condition(previous))
        offset = previous.end
        yield previous


def _is_in_condition(previous: Token | None) -> bool:
    return previous is not None and (previous.in_condition or previous.kind == "where")


def _read(source: ParseState, start: int, previous: Token | None) -> tuple[str, Any, str]:
    if previous and _is_in_condition(previous) and (mark := _OPERATOR.match(source.text, start)):
        is_minus = mark[0] == "-" and not source.text[start + 1 : start + 2].isdigit()
        if previous.kind in _ENDS_OPERAND or is_minus:
            sign = {"≤": "<=", "≥": ">=", "≠": "!="}.get(mark[0], mark[0])
            return "SIGN" if mark["sign"] else sign, sign, mark[0]
    if previous and previous.in_facets and (mark := _IN_FACETS.match(source.text, start)):
        sign = mark[0].replace("≤", "<=").replace("≥", ">=")
        return "COMPARISON" if mark["sign"] else "]", sign, mark[0]
    if previous and previous.kind in ("NAME", "IRI") and source.text[start] == "[":
        return "[", None, "["
    match = _TOKEN.match(source.text, start)
    if not match:
        raise HootError(_unreadable(source.text[start : start + 2]))
    text = match[0]
    if text[0] == "'" and not lexicon.is_character(text):
        return "NAME", source.name(text), text
    if match["value"]:
        literal = source.value(text)
        if text[0] == '"':
            return "STRING" if text[-1] == '"' else "VALUE", literal, text
        return "INTEGER" if literal.datatype == INTEGER else "VALUE", literal, text
    if match["tag"]:
        if ":" in text and not source.is_whole_tag(text):
            text = text.partition(":")[0] if text[1] != ":" else text
        return "OBJECT" if text[0] == "#" else "TAG", source.tag(text), text
    if match["name"]:
        if text[0] == "<":
            return "IRI", source.name(text), text
        if text[0] == ":" and (_takes_colon(previous, start) or not source.has_prefix(text)):
            return ":", None, ":"
        if ":" in text and not (source.has_prefix(text) or _is_id(source, match, previous)):
            text = text.partition(":")[0]
        if text in ("true", "false"):
            return "VALUE", source.value(text), text
        if text not in lexicon.RESERVED:
            return "NAME", source.name(text), text
    return "->" if match["arrow"] else text, text, text


def _is_id(source: ParseState, name: re.Match[str], previous: Token | None) -> bool:
    """Tell an OBO id from the starts of `F:C1 -> range.` and `key C:1.`"""
    if not source.is_obo_id(name[0]):
        return False
    if previous is None:
        return not _ARROW_NEXT.match(source.text, name.end())
    following = skip(source.text, name.end())
    return previous.text != "key" or source.text.startswith((":", "(", "&", "\\"), following)


def _takes_colon(previous: Token | None, start: int) -> bool:
    """Tell whether `:b` is a colon and a name here, even if the empty prefix is in scope."""
    if previous is None:
        return False
    touches = previous.end == start and previous.kind in ("NAME", "IRI", "INTEGER")
    return touches or previous.kind in ("TAG", "OBJECT")


def _unreadable(text: str) -> str:
    if text == "/*":
        return "this comment is never closed; end it with */"
    if text[0] == '"':
        return 'this string is not closed on its line; end it with ", and write a line break as \\n'
    if text[0] == "'":
        return "this character or label is not closed; end it with '"
    if text[0] == "<":
        return "this IRI is not closed with >, or holds a space or another character that it cannot"
    if text[0] in "!?#":
        comment = "; a comment starts with % or //" if text[0] == "#" else ""
        return f"{text[0]} must be followed at once by the name of a tag{comment}"
    if text[0] in "_-":
        return f"unexpected character '{text[0]}'; a name must start with a letter"
    return lexicon.unexpected(text[0])


def is_keyword(source: ParseState, token: Token) -> bool:
    """Tell from what follows whether a word is a keyword, at a point where it could be one."""
    word = token.text
    if word in ("where", "if"):
        return not AFTER_NAME.match(source.text, token.end)
    if word == "rule":
        following = next(tokens(source, token))
        is_below = source.is_dotless and following.place.line != token.place.line
        return following.kind in ("TAG", "OBJECT") and not is_below
    if word not in _OPENERS and word not in ("features", "at-most", "at-least"):
        return True
    ahead = (following.kind for following in tokens(source, token))
    kind = next(ahead)
    if word.startswith("at-"):
        return kind == "INTEGER"
    if word == "prefix" and kind == ":":
        return list(islice(ahead, 2)) in (["IRI", "."], ["IRI", END])
    if kind == "(" and word in ("define", "axiom", "disjoint", "key"):
        # `key (f -> r).` declares a feature of the sort `key`.
        depth = 1
        for kind in ahead:
            if depth == 0:
                return kind not in (".", END)
            depth += (kind == "(") - (kind == ")")
    return kind in _OPERANDS or (kind == "TAG" and word in ("axiom", "define"))
