"""JSON as a text: reading it within limits, and finding where its objects stand."""

import json
import re
from collections import Counter
from typing import Any

import numpy as np

from hoot.base.errors import HootError, Place
from hoot.base.limits import JSON_DEPTH, JSON_PIECE_DEPTH
from hoot.formats.rdf import deep_json

STRING = r'"(?:[^"\\]++|\\.)*+"'
_NO_MARKS = bytes(set(range(256)).difference(b'"[]{}'))


class Located(dict[str, Any]):
    """An object, with the line and the offset of its opening brace."""

    __slots__ = ("line", "offset")
    line: int
    offset: int


def load_json(text: str, file: str | None, located: bool = False) -> tuple[Any, bool]:
    r"""Return the document, and whether it is too deep to be parsed in one piece.

    >>> load_json('[{},\n {"a": {}}]', None, located=True)[0][1].line
    2
    """
    if (depth := _depth(text)) > JSON_DEPTH:
        raise HootError(f"the JSON nests more than {JSON_DEPTH:,} deep", Place(file))
    starts = iter(_object_starts(text) if located else ())

    def make(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found = Located(pairs) if located else dict(pairs)
        if isinstance(found, Located):
            found.line, found.offset = next(starts)
        if len(found) < len(pairs):
            if not isinstance(found, Located):
                return load_json(text, file, located=True)[0]
            key = Counter(key for key, _ in pairs).most_common(1)[0][0]
            message = f"invalid JSON: the key {key!r} occurs twice in one object"
            raise HootError(message, Place(file, line_of(key, text, found)))
        return found

    try:
        if depth > JSON_PIECE_DEPTH:
            return deep_json.load(text, make), True
        return json.loads(text, object_pairs_hook=make), False
    except json.JSONDecodeError as error:
        place = Place(file, error.lineno, error.colno)
        excerpt = text.split("\n")[error.lineno - 1]
        raise HootError(f"invalid JSON: {error.msg}", place, excerpt) from None
    except (ValueError, RecursionError) as error:
        raise HootError(f"invalid JSON: {error}", Place(file)) from None


def _depth(text: str) -> int:
    r"""Return how deep the brackets outside strings nest.

    >>> _depth(r'[{"a": "[{\"[\\", "b": []}]')
    3
    """
    data = re.sub(rb"(?s)\\.", b"", text.encode(errors="replace"))
    marks = np.frombuffer(data.translate(None, _NO_MARKS), np.uint8)
    is_quote = marks == ord('"')
    brackets = marks[~(is_quote | np.logical_xor.accumulate(is_quote))]
    return int(np.where(brackets | 32 == ord("{"), 1, -1).cumsum().max(initial=0))


def _object_starts(text: str) -> list[tuple[int, int]]:
    """List the line and the offset at which each object opens, in the order in which they close."""
    unclosed: list[tuple[int, int]] = []
    starts, line, counted = [], 1, 0
    for token in re.finditer(rf'(?:[^{{}}"]++|{STRING}?)*+(?:([{{}}])|\Z)', text):
        if token[1] == "{":
            line += text.count("\n", counted, token.end())
            counted = token.end()
            unclosed.append((line, counted - 1))
        elif token[1] and unclosed:
            starts.append(unclosed.pop())
    return starts


def line_of(key: str, text: str, holder: Located) -> int:
    """Return the line of one of an object's own keys, or else that of the object."""
    depth = 0
    for token in re.compile(rf"({STRING})(\s*:)?|[{{}}]").finditer(text, holder.offset):
        depth += {"{": 1, "}": -1}.get(token[0], 0)
        if not depth:
            break
        if depth == 1 and token[2] and json.loads(token[1]) == key:
            return holder.line + text.count("\n", holder.offset, token.start())
    return holder.line
