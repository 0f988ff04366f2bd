"""HOOT as it is being typed: tokens that need not be whole, and brackets that need not close."""

import re

from hoot.syntax.lexicon import ARROW, IRI, LANGUAGE, LOCAL, NAME, NUMBER, STRING, TAG_ID

TOKENS = re.compile(
    r"(?P<comment>(?:%|//)[^\n]*|/\*(?s:.*?)(?:\*/|\Z))"
    rf"|(?P<string>{STRING}(?:@{LANGUAGE}|\^\^{NAME})?|'(?:[^'\\\n]|\\.)*+'|[\"'][^\n]*)"
    rf"|(?P<number>{NUMBER}|(?:true|false)(?![\w-]))"
    rf"|(?P<tag>#(?:{IRI}|(?:{TAG_ID})?:{LOCAL})|[#!?](?:{TAG_ID})?)"
    rf"|(?P<keyword>{ARROW}|(?:is-a|setOf)(?![\w-]))"
    rf"|(?P<feature>{NAME}(?=\s*{ARROW}))"
    rf"|(?P<name>{NAME})"
    r"|(?P<sign>\S)"
)
ARROWS = ("->", "=>", "→", "⇒")
_CLOSERS = {"(": ")", "{": "}"}
_WANT_MORE = {*ARROWS, ",", ":", "&", "\\", "=", "is-a"}


def code(text: str) -> list[re.Match[str]]:
    """Return the tokens that are not comments."""
    return [token for token in TOKENS.finditer(text) if token.lastgroup != "comment"]


def unclosed(tokens: list[re.Match[str]]) -> list[int]:
    """Return the positions of the brackets that are still open, outermost first."""
    opened: list[int] = []
    for position, token in enumerate(tokens):
        if token[0] in _CLOSERS:
            opened.append(position)
        elif token[0] in _CLOSERS.values():
            del opened[-1:]
    return opened


def closed(text: str) -> str:
    """Close the open brackets.

    >>> closed("person(likes -> {cat")
    'person(likes -> {cat})'
    """
    tokens = code(text)
    return text + "".join(_CLOSERS[tokens[position][0]] for position in reversed(unclosed(tokens)))


def is_complete(text: str) -> bool:
    """Say whether another line could not be part of the last statement.

    >>> is_complete("person(age -> 30)"), is_complete("person(age ->"), is_complete("a is-a b,")
    (True, False, False)
    """
    every = list(TOKENS.finditer(text))
    if every and every[-1][0].startswith("/*") and not every[-1][0][2:].endswith("*/"):
        return False
    tokens = code(text)
    # A string ends on its own line, so no later line could mend one that does not.
    if not tokens or (tokens[-1][0][0] == '"' and not re.match(STRING, tokens[-1][0])):
        return True
    return not unclosed(tokens) and tokens[-1][0] not in _WANT_MORE
