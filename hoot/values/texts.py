"""Part of a kind of strings or of binary data, by lengths, patterns and language ranges."""

from base64 import b64decode, b64encode
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice
from typing import TYPE_CHECKING
from weakref import WeakValueDictionary

from attrs import frozen

from hoot.base.literal import Literal
from hoot.base.names import XSD
from hoot.values import datatypes as dt
from hoot.values.intervals import Cuts, Operator, combined, within
from hoot.values.literals import canonical
from hoot.values.scales import LAST
from hoot.values.strings import SPACE

if TYPE_CHECKING:
    from hoot.values.automata import Demands

ANY_LENGTH: Cuts = ((0, 0), LAST)

_SUBTAG = "[a-z0-9]{1,8}"
_TAG = f"[a-z]{{1,8}}(-{_SUBTAG})*"
# Each pattern matches the strings of its kind and of those before it.
_STRINGS = {
    dt.LANGUAGE: "[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*",
    dt.NCNAME: r"[\i-[:]][\c-[:]]*",
    dt.NAME: r"\i\c*",
    dt.NMTOKEN: r"\c+",
    dt.TOKEN: r"(\S+( \S+)*)?",
    dt.NORMALIZED_STRING: r"[^\t\n\r]*",
    dt.STRING: r"[\s\S]*",
}
_BINARY = (dt.HEX_BINARY, dt.BASE64_BINARY)
TEXT_KINDS = (*_STRINGS, dt.LANG_STRING, dt.ANY_URI, *_BINARY)

# A facet, "pattern" or "langRange", and its value.
Test = tuple[str, str]
Path = tuple[tuple[Test, bool], ...]


@frozen(eq=False)
class Branch:
    """A node of an ordered decision diagram, whose leaves are the lengths allowed."""

    test: Test
    passed: "Diagram"
    failed: "Diagram"


Diagram = Branch | Cuts

_BRANCHES: WeakValueDictionary[tuple[Test, Diagram, Diagram], Branch] = WeakValueDictionary()


def branch(test: Test, passed: Diagram, failed: Diagram) -> Diagram:
    """Make each node once, so that equal diagrams are one object."""
    if passed == failed:
        return passed
    return _BRANCHES.setdefault((test, passed, failed), Branch(test, passed, failed))


@lru_cache(4096)
def combined_diagram(first: Diagram, second: Diagram, op: Operator) -> Diagram:
    made: dict[tuple[Diagram, ...], Diagram] = {}
    waiting: list[tuple[Diagram, ...]] = [(first, second)]
    while waiting:
        a, b = pair = waiting[-1]
        if isinstance(a, tuple) and isinstance(b, tuple):
            made[waiting.pop()] = combined(a, b, op)
            continue
        test = min(d.test for d in pair if isinstance(d, Branch))
        passed, failed = zip(*(_sides(d, test) for d in pair), strict=True)
        if missing := [side for side in (passed, failed) if side not in made]:
            waiting += missing
        else:
            made[waiting.pop()] = branch(test, made[passed], made[failed])
    return made[first, second]


def _sides(node: Diagram, test: Test) -> tuple[Diagram, Diagram]:
    if isinstance(node, Branch) and node.test == test:
        return node.passed, node.failed
    return node, node


def paths(diagram: Diagram) -> Iterator[tuple[Path, Cuts]]:
    """Yield each way through a diagram that allows some length. No two share a value."""
    waiting: list[tuple[Path, Diagram]] = [((), diagram)]
    while waiting:
        path, node = waiting.pop()
        if isinstance(node, Branch):
            waiting.append(((*path, (node.test, False)), node.failed))
            waiting.append(((*path, (node.test, True)), node.passed))
        elif node:
            yield path, node


def tag_pattern(range: str) -> str:
    """Return a pattern for the tags that a language range matches, by RFC 4647's section 3.3.2."""
    first, *rest = range.lower().split("-")
    later = "".join(f"(-[a-z0-9]{{2,8}})*-{subtag}" for subtag in rest if subtag != "*")
    return f"{'[a-z]{1,8}' if first == '*' else first}{later}(-{_SUBTAG})*"


@frozen(cache_hash=True)
class Texts:
    """Some values of one kind. Binary data counts as a string with a character for each byte."""

    kind: int
    diagram: Diagram

    @classmethod
    def whole(cls, kind: int) -> "Texts":
        return cls(kind, ANY_LENGTH)

    def combine(self, other: "Texts", op: Operator) -> "Texts":
        return Texts(self.kind, combined_diagram(self.diagram, other.diagram, op))

    def holds(self, value: Literal) -> bool:
        """Test a literal of this kind, in any form."""
        text, tag = _text(self.kind, value)
        node = self.diagram
        while isinstance(node, Branch):
            from hoot.values.automata import automaton

            facet, given = node.test
            pattern, subject = (given, text) if facet == "pattern" else (tag_pattern(given), tag)
            node = node.passed if automaton(pattern).matches(subject) else node.failed
        return within(node, len(text))

    @property
    def is_exact(self) -> bool:
        from hoot.values.automata import LONGEST

        return all(
            _size(self.kind, path, lengths, 2) is not None and lengths[-2] <= (LONGEST, 0)
            for path, lengths in paths(self.diagram)
        )

    def size(self, limit: int) -> int:
        total = 0
        for way in paths(self.diagram):
            found = _size(self.kind, *way, limit)
            total += limit if found is None else found
            if total >= limit:
                return limit
        return total

    def members(self, limit: int) -> Iterator[Literal]:
        """Yield the values, if they are no more than `limit`."""
        from hoot.values.automata import language

        for path, lengths in paths(self.diagram):
            size = _size(self.kind, path, lengths, limit)
            if size and (strings := language(_demands(self.kind, path))):
                yield from (_literal(self.kind, s) for s in islice(strings.strings(lengths), size))


def _demands(kind: int, path: Path) -> "Demands":
    own = [(_STRINGS[k], k == kind) for k in (kind, kind - 1) if kind in _STRINGS and k in _STRINGS]
    if kind in _BINARY:
        own = [("[\x00-\xff]*", True)]
    return (*own, *_patterns(path))


def _patterns(path: Path) -> "Demands":
    return tuple((given, sign) for (facet, given), sign in path if facet == "pattern")


@lru_cache(4096)
def _size(kind: int, path: Path, lengths: Cuts, limit: int) -> int | None:
    """Count the values on one path, or return None if that takes too long."""
    from hoot.values.automata import Undecided

    try:
        # What the patterns alone settle is worked out once for all the kinds.
        size = _count(_patterns(path), lengths, 1) and _count(_demands(kind, path), lengths, limit)
        if kind != dt.LANG_STRING or not size:
            return size
        ranges = [(tag_pattern(given), sign) for (f, given), sign in path if f == "langRange"]
        return min(size * _count(((_TAG, True), *ranges), ANY_LENGTH, limit), limit)
    except Undecided:
        return None


def _count(demands: "Demands", lengths: Cuts, limit: int) -> int:
    from hoot.values.automata import Undecided, language

    if not (strings := language(demands)):
        raise Undecided
    return strings.size(lengths, limit)


def _text(kind: int, value: Literal) -> tuple[str, str]:
    if kind == dt.HEX_BINARY:
        return bytes.fromhex(value.lexical.strip(SPACE)).decode("latin-1"), ""
    if kind == dt.BASE64_BINARY:
        return b64decode(value.lexical).decode("latin-1"), ""
    value = canonical(value)
    return value.lexical, value.language


def _literal(kind: int, text: str) -> Literal:
    if kind == dt.HEX_BINARY:
        return Literal(text.encode("latin-1").hex().upper(), XSD + "hexBinary")
    if kind == dt.BASE64_BINARY:
        return Literal(b64encode(text.encode("latin-1")).decode(), XSD + "base64Binary")
    return Literal(text, XSD + "anyURI") if kind == dt.ANY_URI else Literal(text)
