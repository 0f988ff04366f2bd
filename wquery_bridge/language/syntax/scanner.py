"""Tokens, read on demand, and the backtracking that the rules of the grammar share.

The parser is our own, since the language cannot be parsed with a fixed lookahead.
"""

import re
from collections.abc import Callable
from typing import Any, TypeVar

from hoot import HootError
from wquery_bridge.language.query_text import Source, Spot
from wquery_bridge.language.tasks import Task

NAME = r"[^\W\d]\w*"
MOST_DIGITS = 4000
MOST_RULES = 2000  # Rules under way: some ten for each bracket.
_SPACE = re.compile(r"\s*")
_STRING = {quote: rf"{quote}((?:[^\\{quote}]|\\.)*){quote}" for quote in "'\"`"}
_ESCAPE = re.compile(r"\\(.)", re.DOTALL)

T = TypeVar("T")
S = TypeVar("S", bound="Scanner")


class Scanner:
    """A position in a query. A method that finds nothing returns None and stays where it was."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.text = source.text
        self.memory: dict[tuple[object, int], tuple[Any, int]] = {}
        self.depth = 0
        self._furthest = 0
        self._wanted: dict[str, None] = {}
        self.position = 0
        self._move(0)

    @property
    def here(self) -> Spot:
        return Spot(self.source, self.position)

    def sees(self, pattern: str) -> re.Match[str] | None:
        return re.compile(pattern, re.DOTALL).match(self.text, self.position)

    def match(self, pattern: str) -> re.Match[str] | None:
        if found := self.sees(pattern):
            self._move(found.end())
        return found

    def take(self, *symbols: str) -> str | None:
        """Read the first of some symbols or keywords that stands here."""
        for symbol in symbols:
            if self.text.startswith(symbol, self.position):
                end = self.position + len(symbol)
                if not (symbol.isidentifier() and re.match(r"\w", self.text[end : end + 1])):
                    self._move(end)
                    return symbol
        return None

    def need(self, symbol: str) -> bool:
        """Read a symbol, or note for the error message that it is missing."""
        if self.take(symbol):
            return True
        self.want(f"'{symbol}'")
        return False

    def want(self, what: str) -> None:
        if self.position == self._furthest:
            self._wanted[what] = None

    def name(self) -> str | None:
        found = self.match(NAME)
        return found[0] if found else None

    def variable(self, signs: str) -> str | None:
        found = self.match(rf"([{signs}])(?:\s*({NAME})|(?<!%)(\w+))")
        return found[1] + (found[2] or found[3]) if found else None

    def integer(self) -> int | None:
        at = self.here
        if not (found := self.match("[0-9]+")):
            return None
        if len(found[0]) > MOST_DIGITS:
            raise at.error(f"an integer may have {MOST_DIGITS} digits at most")
        return int(found[0])

    def string(self, quote: str) -> str | None:
        if not self.text.startswith(quote, self.position):
            return None
        if not (found := self.match(_STRING[quote])):
            raise self.here.error("this string is never closed")
        escapes = {"t": "\t", "n": "\n", "\\": "\\", quote: quote}
        return _ESCAPE.sub(lambda escape: escapes.get(escape[1], escape[0]), found[1])

    def failure(self) -> HootError:
        """Describe the furthest place that any reading reached."""
        self.position = self._furthest
        found = self.sees(r"\w{1,30}|.")
        message = f"unexpected '{found[0]}'" if found else "the query ends too soon"
        if self._wanted:
            message += "; expected " + " or ".join(self._wanted)
        return self.here.error(message)

    def _move(self, position: int) -> None:
        space = _SPACE.match(self.text, position)
        self.position = space.end() if space else position
        if self.position > self._furthest:
            self._furthest, self._wanted = self.position, {}


def rule(read: Callable[[S], Task[T | None]]) -> Callable[[S], Task[T | None]]:
    """Make a rule go back when it fails, and run once for each position at most."""

    def remembered(scanner: S) -> Task[T | None]:
        start = scanner.position
        if (read, start) not in scanner.memory:
            if scanner.depth > MOST_RULES:
                raise scanner.here.error("the query is nested too deeply")
            scanner.depth += 1
            found = yield read(scanner)
            scanner.depth -= 1
            scanner.memory[read, start] = found, start if found is None else scanner.position
        result, scanner.position = scanner.memory[read, start]
        return result

    return remembered
