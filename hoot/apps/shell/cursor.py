"""HOOT as it is being typed: its tokens, and the term that the cursor is in."""

import re
from typing import NamedTuple

from hoot.base.errors import HootError
from hoot.base.names import NOTHING, TOP
from hoot.osf.normaliser import Normaliser
from hoot.osf.unifier import walk
from hoot.sorts.lattice import Sort
from hoot.syntax.lexicon import ARROW, IRI, LANGUAGE, LOCAL, NAME, NUMBER, QUOTED, STRING, TAG_ID
from hoot.syntax.parser import parse_terms
from hoot.syntax.raw import RawTerm
from hoot.syntax.traversal import renamed, sorts_in

TOKENS = re.compile(
    r"(?P<comment>(?:%|//)[^\n]*|/\*(?s:.*?)(?:\*/|\Z))"
    rf"|(?P<string>{STRING}(?:@{LANGUAGE}|\^\^{NAME})?|{QUOTED}|[\"'][^\n]*)"
    rf"|(?P<number>{NUMBER}|(?:true|false)(?![\w-]))"
    rf"|(?P<tag>#(?:{IRI}|{QUOTED}|(?:{TAG_ID})?:{LOCAL})|[#!?](?:{TAG_ID})?)"
    rf"|(?P<keyword>{ARROW}|(?:is-a|setOf)(?![\w-]))"
    rf"|(?P<feature>{NAME}(?=\s*{ARROW}))"
    rf"|(?P<name>{NAME})"
    r"|(?P<sign>\S)"
)
ARROWS = ("->", "=>", "→", "⇒")
_CLOSERS = {"(": ")", "{": "}", "[": "]"}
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


# Stands for the missing word while the text is parsed.
_HOLE = "the-word-at-the-cursor"
_BEFORE_NAMES = {*ARROWS, *"({,;:&\\=", "is-a", "define", "axiom", "disjoint", "key"}


class Cursor(NamedTuple):
    """The sort of the term at the cursor, and if a feature comes next, those that it has.

    After a set-valued feature it is the sort of a member, and `takes_set` allows the whole set.
    """

    sort: Sort
    features: frozenset[str] | None = None
    takes_set: bool = False


def cursor_after(text: str, normaliser: Normaliser) -> Cursor | None:
    """Normalise the term that a text starts. Return None if no name can come next."""
    tokens = code(text)
    dots = [position for position, token in enumerate(tokens) if token[0] == "."]
    if dots:
        text = text[tokens[dots[-1]].end() :]
        tokens = code(text)
    last = tokens[-1][0] if tokens else ","
    opened = unclosed(tokens)
    if last not in _BEFORE_NAMES or any(tokens[position][0] == "[" for position in opened):
        return None
    inner = opened[-1] if opened else 0
    in_arguments = inner > 0 and tokens[inner][0] == "(" and not _is_set_of(tokens, inner)
    wants_feature = in_arguments and last in "(,"
    try:
        if wants_feature:
            return _subject(text, normaliser)
        sort = _value(text, NOTHING if last == "\\" else TOP, normaliser)
        if sort is normaliser.lattice.bottom and last == "{":
            # Where there can be no set, a brace starts a union.
            sort = _value(text[: tokens[-1].start()], TOP, normaliser)
        takes_set = last in (*ARROWS, ":") and bool(_value(f"{text} setOf(", TOP, normaliser).sets)
    except HootError:
        # It is a declaration or an axiom, in which any name may stand.
        return Cursor(
            normaliser.lattice.top, frozenset() if wants_feature else None, not wants_feature
        )
    for position in reversed(opened):
        if _is_set_of(tokens, position):
            sort = normaliser.lattice.element(sort)
    return Cursor(sort, takes_set=takes_set or bool(sort.sets))


def _is_set_of(tokens: list[re.Match[str]], bracket: int) -> bool:
    return bracket > 0 and tokens[bracket - 1][0] == "setOf"


def _subject(text: str, normaliser: Normaliser) -> Cursor:
    roots = parse_terms(closed(f"{text}{_HOLE} -> @"), normaliser.vocabulary.prefixes)
    term = next(t for t in walk(roots) if t.arguments and t.arguments[-1].feature == _HOLE)
    term.arguments.pop()
    written = (normaliser.vocabulary.features.resolve(each.feature) for each in term.arguments)
    return Cursor(_sort_of(term, roots, normaliser), frozenset(written))


def _value(text: str, filler: str, normaliser: Normaliser) -> Sort:
    roots = parse_terms(closed(f"{text} {_HOLE}"), normaliser.vocabulary.prefixes)
    for term in walk(roots):
        if term.sort and any(sort.name == _HOLE for sort in sorts_in(term.sort)):
            term.sort = renamed(term.sort, lambda name, _: filler if name == _HOLE else name)
            return _sort_of(term, roots, normaliser)
    return normaliser.lattice.top


def _sort_of(term: RawTerm, roots: list[RawTerm], normaliser: Normaliser) -> Sort:
    """Return a subterm's sort in the normal form, by naming it once more as a root."""
    term.tag = term.tag or f"?{_HOLE}"
    normal = normaliser.term([*roots, RawTerm(term.tag)], asking=True)
    return normal.roots[-1].sort if normal else normaliser.lattice.bottom
