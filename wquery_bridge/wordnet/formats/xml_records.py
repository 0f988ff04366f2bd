"""Reading XML a record at a time, with lines, and collecting its tuples. Nothing is fetched."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from functools import cache
from itertools import chain
from typing import Any
from xml.parsers import expat

from hoot import HootError
from hoot.plugin import Column, Place, Source
from wquery_bridge.wordnet.signatures import Argument, binary
from wquery_bridge.wordnet.wordnet_builder import Builder, counted

_PROLOG = re.compile(
    rb"""(?s)(?:\s+|<\?.*?\?>|<!--.*?-->"""
    rb"""|<!DOCTYPE[^\[>]*(?:\[(?:<!--.*?-->|"[^"]*"|'[^']*'|[^\]])*+\]\s*)?>)*+"""
)
_DECLARATION = re.compile(rb"\A(\s*)<\?xml\s[^>]*\?>")
_WRAPPER = "whole-file"
_PIECE = 2**16


class Element:
    """An element from `line` to `end`. `text` is what stands directly in it, around children."""

    __slots__ = ("attributes", "children", "end", "line", "tag", "text")

    def __init__(self, tag: str, attributes: dict[str, str], line: int) -> None:
        self.tag = tag
        self.attributes = attributes
        self.line = self.end = line
        self.text = ""
        self.children: list[Element] = []

    def child(self, tag: str) -> "Element | None":
        return next((child for child in self.children if child.tag == tag), None)

    def walk(self) -> Iterator["Element"]:
        """Yield the element and all that it holds, in the order of the file."""
        stack = [self]
        while stack:
            yield (element := stack.pop())
            stack += reversed(element.children)

    def require(self, attribute: str, file: str | None) -> str:
        if not (value := self.attributes.get(attribute, "")).strip():
            raise HootError(f"{self.tag} needs the attribute {attribute}", Place(file, self.line))
        return value


def elements(source: Source, records: Container[str]) -> Iterator[Element]:
    """Yield each record whole, and each element outside the records with no content.

    The file may have many root elements.
    """
    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    ready: list[Element] = []
    inside: list[Element] = []
    around: list[Element] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = Element(tag, attributes, parser.CurrentLineNumber)
        if inside:
            inside[-1].children.append(element)
        elif tag not in records:
            ready.extend([element] if around else [])
            around.append(element)
            return
        inside.append(element)

    def end(tag: str) -> None:
        if not inside:
            around.pop()
        else:
            (element := inside.pop()).end = parser.CurrentLineNumber
            if not inside:
                ready.append(element)

    def text(data: str) -> None:
        if inside:
            inside[-1].text += data

    def refuse(name: str | None, *_: object) -> int:
        message = "an entity is defined outside the file, and HOOT fetches nothing"
        raise HootError(message, Place(source.name, parser.CurrentLineNumber))

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = text
    parser.ExternalEntityRefHandler = parser.SkippedEntityHandler = refuse
    try:
        for piece in _wrapped(source):
            parser.Parse(piece)
            yield from ready
            ready.clear()
        if unclosed := [*around[1:], *inside]:
            message = f"the file ends before this {unclosed[-1].tag} does, so it may be cut short"
            raise HootError(message, Place(source.name, unclosed[-1].line))
        parser.Parse(f"</{_WRAPPER}>".encode(), True)
        yield from ready
    except expat.ExpatError as error:
        message = f"the XML is not well formed: {expat.ErrorString(error.code)}"
        raise HootError(message, Place(source.name, error.lineno)) from None


def _wrapped(source: Source) -> Iterator[bytes]:
    """Yield the text with a root of our own opened after its prolog, on the same line."""
    stream = source.stream()
    head = _DECLARATION.sub(lambda found: b"\n" * found[0].count(b"\n"), stream.read(2**20))
    prolog = _PROLOG.match(head)
    cut = prolog.end() if prolog else 0
    head = head[:cut] + f"<{_WRAPPER}>".encode() + head[cut:]
    starts = range(0, len(head), _PIECE)
    return chain((head[i : i + _PIECE] for i in starts), iter(lambda: stream.read(_PIECE), b""))


class Passed:
    """Counts what a reader passes over in one file, for one warning."""

    def __init__(self) -> None:
        self._counts: Counter[str] = Counter()
        self._line: int | None = None

    def add(self, kind: str, line: int) -> None:
        self._counts[kind] += 1
        self._line = self._line or line

    def attributes(self, element: Element, known: Container[str]) -> None:
        for name in element.attributes:
            if name not in known and not name.startswith(("xmlns", "xsi:", "xml:")):
                self.add(f"{element.tag}/@{name}", element.line)

    def report(self, builder: Builder) -> None:
        if self._counts:
            builder.warn("passed-over", f"passed over {counted(self._counts)}", self._line)


def relation_name(text: str) -> str:
    """Turn the type of a link into a name.

    >>> relation_name("also-see")
    'also_see'
    """
    return re.sub(r"[\s-]", "_", text.strip())


Nodes = Callable[[Iterable[Any]], Column]
Key = tuple[str, tuple[Argument, ...]]

_binary = cache(binary)


class Rows:
    """Tuples by relation, each followed by its line. Synsets and senses go by the file's ids."""

    def __init__(self) -> None:
        self.tuples: defaultdict[Key, list[tuple[Any, ...]]] = defaultdict(list)

    def add(self, name: str, source: str, target: str, *row: object) -> None:
        """Add a tuple of `name(src, dst)`, given the two types, the two values and the line."""
        self.tuples[name, _binary(source, target)].append(row)

    def declare(self, name: str, source: str, target: str) -> None:
        self.tuples.setdefault((name, _binary(source, target)), [])

    def mentions(self, type: str) -> Iterator[tuple[Any, int]]:
        """Yield every value of a type, beside its line."""
        for (_, arguments), rows in self.tuples.items():
            for place, argument in enumerate(arguments):
                if argument.type == type:
                    yield from ((row[place], row[-1]) for row in rows)

    def keep_links(
        self,
        builder: Builder,
        known: Mapping[str, Callable[[Any], bool]],
        label: Callable[[Any], str] = str,
    ) -> None:
        """Leave out, with a warning, the links to synsets and senses that are not `known`."""
        for (name, arguments), rows in self.tuples.items():
            if len(arguments) > 1 and (is_known := known.get(arguments[1].type)):
                for row in rows:
                    if not is_known(row[1]):
                        builder.dangling(name, label(row[0]), label(row[1]), row[-1])
                rows[:] = [row for row in rows if is_known(row[1])]

    def state(self, builder: Builder, senses: Nodes | None = None) -> None:
        nodes: dict[str, Nodes] = {
            "synset": builder.synset_nodes,
            "sense": senses or builder.sense_nodes,
        }
        for (name, arguments), rows in self.tuples.items():
            columns = [
                nodes.get(type, builder.facts.values)([row[place] for row in rows])
                for place, (_, type) in enumerate(arguments)
            ]
            builder.relate(name, arguments, columns, [row[-1] for row in rows])
        self.tuples.clear()
