"""The regular expressions of XML Schema, read into trees."""

import re
from collections.abc import Iterable
from functools import cache
from typing import NoReturn

from attrs import frozen

from hoot.base.errors import HootError
from hoot.base.limits import EXPRESSION_DEPTH
from hoot.values.strings import NAME_FOLLOWS, NAME_STARTS, SPACE

END = 0x110000

# Code points, in order: where the first run starts, where it stops, and so on.
Characters = tuple[int, ...]


@frozen
class Sequence:
    items: tuple["Tree", ...]


@frozen
class Choice:
    items: tuple["Tree", ...]


@frozen
class Repeat:
    item: "Tree"
    least: int
    most: int | None


Tree = Characters | Sequence | Choice | Repeat

_QUANTIFIER = re.compile(r"[?*+]|\{([0-9]{1,9})(,([0-9]{1,9})?)?\}")
_PROPERTY = re.compile(
    r"\{(L[ultmo]?|M[nce]?|N[dlo]?|P[cdseifo]?|Z[slp]?|S[mcko]?|C[cfon]?|Is[a-zA-Z0-9-]+)\}"
)
_SIGNS: dict[str, tuple[int, int | None]] = {"?": (0, 1), "*": (0, None), "+": (1, None)}
_ESCAPED = {"n": "\n", "r": "\r", "t": "\t", **{c: c for c in "\\|.?*+(){}-[]^"}}


def _union(sets: Iterable[Characters]) -> Characters:
    found: list[int] = []
    for start, stop in sorted(run for s in sets for run in zip(s[::2], s[1::2], strict=True)):
        if found and start <= found[-1]:
            found[-1] = max(found[-1], stop)
        else:
            found += start, stop
    return tuple(found)


def _complement(characters: Characters) -> Characters:
    return tuple(sorted({0, END}.symmetric_difference(characters)))


def _ranges(ends: str) -> Characters:
    return _union((ord(a), ord(b) + 1) for a, b in zip(ends[::2], ends[1::2], strict=True))


@cache
def _having(name: str) -> Characters:
    """Return a category or a block of Unicode, which is empty if there is none of that name."""
    import numpy as np
    import regex

    everything = np.arange(END, dtype="<u4").tobytes().decode("utf-32-le", "surrogatepass")
    property = f"Block={name[2:]}" if name.startswith("Is") else name
    try:
        runs = regex.finditer(rf"\p{{{property}}}+", everything)
    except regex.error:
        return ()
    return tuple(end for run in runs for end in run.span())


def _class_escape(letter: str) -> Characters:
    match letter:
        case "s":
            return _ranges("".join(2 * c for c in SPACE))
        case "i":
            return _ranges(NAME_STARTS + "::")
        case "c":
            return _ranges(NAME_STARTS + NAME_FOLLOWS + "::")
        case "d":
            return _having("Nd")
    return _complement(_union(map(_having, "PZC")))


def parse(pattern: str) -> Tree:
    """Read a pattern. It matches whole strings, and `^` and `$` are ordinary characters.

    >>> parse("[a-c-[b]]")
    (97, 98, 99, 100)
    """
    reader = _Reader(pattern)
    tree = reader.choice(0)
    if reader.at < len(pattern):
        reader.fail("a ')' has no '('")
    return tree


class _Reader:
    def __init__(self, text: str) -> None:
        self.text = text
        self.at = 0

    def fail(self, fault: str) -> NoReturn:
        where = f"near character {min(self.at + 1, len(self.text))}"
        raise HootError(f"this pattern is not a regular expression of XML Schema: {fault}, {where}")

    def choice(self, depth: int) -> Tree:
        branches = [self._branch(depth)]
        while self._take("|"):
            branches.append(self._branch(depth))
        return Choice(tuple(branches)) if branches[1:] else branches[0]

    def _take(self, mark: str) -> bool:
        found = self.text.startswith(mark, self.at)
        self.at += len(mark) * found
        return found

    def _next(self) -> str:
        if self.at == len(self.text):
            self.fail("it ends too soon")
        self.at += 1
        return self.text[self.at - 1]

    def _branch(self, depth: int) -> Tree:
        items = []
        while self.text[self.at : self.at + 1] not in ("", "|", ")"):
            items.append(self._repeated(self._atom(depth)))
        return items[0] if len(items) == 1 else Sequence(tuple(items))

    def _repeated(self, item: Tree) -> Tree:
        match = _QUANTIFIER.match(self.text, self.at)
        if not match:
            return item
        self.at = match.end()
        if match[0] in _SIGNS:
            return Repeat(item, *_SIGNS[match[0]])
        least = int(match[1])
        most = int(match[3]) if match[3] else None if match[2] else least
        if most is not None and most < least:
            self.fail(f"the counts in {match[0]} are out of order")
        return Repeat(item, least, most)

    def _atom(self, depth: int) -> Tree:
        if depth > EXPRESSION_DEPTH:
            self.fail(f"it is nested more than {EXPRESSION_DEPTH} deep")
        if self.text[self.at] in "?*+{}]":
            self.fail(f"a '{self.text[self.at]}' is out of place, or needs a backslash")
        if self._take("("):
            inner = self.choice(depth + 1)
            if not self._take(")"):
                self.fail("a '(' is not closed")
            return inner
        if self._take("["):
            return self._class(depth)
        return _complement(_ranges("\n\n\r\r")) if self._take(".") else self._characters()

    def _class(self, depth: int) -> Characters:
        is_negated = self._take("^")
        members: list[Characters] = []
        removed: Characters = ()
        while not (members and self._take("]")):
            if members and depth < EXPRESSION_DEPTH and self._take("-["):
                removed = self._class(depth + 1)
                if not self._take("]"):
                    self.fail("a subtraction must end its class")
                break
            if self.text.startswith(("[", "]"), self.at):
                self.fail(f"a '{self.text[self.at]}' in a class needs a backslash")
            members.append(self._range())
        kept = _union(members)
        return _complement(_union([kept if is_negated else _complement(kept), removed]))

    def _range(self) -> Characters:
        first = self._characters()
        is_one = first[1:] == (first[0] + 1,)
        if not is_one or self.text.startswith(("-]", "-[", "--["), self.at) or not self._take("-"):
            return first
        last = self._characters()
        if last[1:] != (last[0] + 1,) or last < first:
            self.fail("a range must run from one character to a later one")
        return first[0], last[1]

    def _characters(self) -> Characters:
        """Read a character or an escape."""
        letter = self._next()
        if letter != "\\":
            return _ranges(2 * letter)
        letter = self._next()
        if letter in _ESCAPED:
            return _ranges(2 * _ESCAPED[letter])
        if letter in "pP":
            name = _PROPERTY.match(self.text, self.at)
            if not name or not (found := _having(name[1])):
                self.fail(f"\\{letter} needs a category or a block of Unicode, such as {{Lu}}")
            self.at = name.end()
        elif letter in "sicdwSICDW":
            found = _class_escape(letter.lower())
        else:
            self.fail(f"there is no escape \\{letter}")
        return _complement(found) if letter.isupper() else found
