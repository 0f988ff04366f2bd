"""The text of a `Rule:` frame, as the OWL API writes it: `A(?x), p(?x, ?y) -> B(?y)`."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from hoot.base.errors import HootError
from hoot.base.literal import Literal
from hoot.base.names import SWRLB
from hoot.syntax.conditions import Var
from hoot.syntax.lexer import END
from hoot.syntax.manchester.frames import Note
from hoot.syntax.manchester.reader import read_description
from hoot.syntax.manchester.scanner import Scanner
from hoot.syntax.module import ParseState
from hoot.syntax.raw import Expression, One, Role

_PIECE = re.compile(r'"(?:[^"\\]|\\.)*+"|<[^\s<>]*+>|#[^\n]*+|->|.', re.DOTALL)
_INVERSE = re.compile(r"\(?\s*inverse\b[\s(]*([^\s()]+)[\s)]*")


class Written(NamedTuple):
    """An atom. Its `predicate` is a description if it has one argument, and else a role.

    `word` is the predicate as it was written.
    """

    word: str
    predicate: Expression | Role
    arguments: list[Var | One | Literal]


class WrittenRule(NamedTuple):
    notes: tuple[Note, ...]
    body: list[Written]
    head: list[Written]


def read_rule(text: str, document: ParseState, base: str) -> WrittenRule:
    """Read what follows `Rule:`. A variable is named by its IRI, or by its word."""

    def state(text: str) -> ParseState:
        return ParseState(text, None, {"swrlb": SWRLB, **document.prefixes})

    iri = Scanner(state(""), base).name

    def argument(text: str) -> Var | One | Literal:
        if text.startswith("?") and len(text) > 1:
            return Var(iri(text[1:]) if ":" in text else text[1:])
        token, *rest = Scanner(state(text), base)
        if [following.kind for following in rest] != [END] or token.kind in "()[]{},.":
            raise HootError(f"'{text}' is not a variable, an individual or a literal")
        return token.value if isinstance(token.value, Literal) else One(token.value or iri(text))

    def atom(pieces: list[str]) -> Written:
        depths = list(_depths(pieces))
        start = max(
            (at for at, piece in enumerate(pieces) if (piece, depths[at]) == ("(", 0)), default=0
        )
        word, inside = _joined(pieces[:start]), pieces[start + 1 :]
        if not word or not _joined(inside).endswith(")"):
            raise HootError(f"'{_joined(pieces)}' is no atom")
        inside = inside[: len(inside) - 1 - inside[::-1].index(")")]
        arguments = [argument(_joined(part)) for part in _split(inside, ",")]
        if len(arguments) != 1:
            inverse = _INVERSE.fullmatch(word)
            return Written(
                word, Role(iri(inverse[1] if inverse else word), bool(inverse)), arguments
            )
        return Written(word, read_description(state(word), (), base), arguments)

    notes = []
    tokens = iter(Scanner(state(text), base))
    if text.startswith("Annotations:"):
        mark = next(tokens)
        while mark.kind in ("Annotations", ","):
            name, value = next(tokens), next(tokens, mark)
            if name.kind != "NAME" or isinstance(given := argument(value.text), Var):
                raise HootError("an annotation needs a property and a value")
            notes.append(Note(iri(name.text), given.key, name.place))
            mark = next(tokens, name)
        text = text[value.end :]
    sides = _split([piece for piece in _PIECE.findall(text) if piece[0] != "#"], "->")
    if len(sides) != 2:
        raise HootError("it needs one arrow")
    body, head = (list(map(atom, _split(side, ","))) if _joined(side) else [] for side in sides)
    return WrittenRule(tuple(notes), body, head)


def _joined(pieces: list[str]) -> str:
    return "".join(pieces).strip()


def _depths(pieces: list[str]) -> Iterator[int]:
    depth = 0
    for piece in pieces:
        depth -= piece in (")", "]", "}")
        yield depth
        depth += piece in ("(", "[", "{")


def _split(pieces: list[str], mark: str) -> list[list[str]]:
    """Split at a mark, outside any brackets."""
    found: list[list[str]] = [[]]
    for piece, depth in zip(pieces, _depths(pieces), strict=True):
        if piece == mark and not depth:
            found.append([])
        else:
            found[-1].append(piece)
    return found
