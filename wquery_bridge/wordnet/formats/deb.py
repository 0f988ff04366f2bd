"""Reading DEBVisDic XML."""

import re
from collections import defaultdict
from collections.abc import Callable, Container, Sequence

from hoot import HootError
from hoot.plugin import Place, Source
from wquery_bridge.wordnet.formats.xml_records import Element, Passed, Rows, elements, relation_name
from wquery_bridge.wordnet.wordnet_builder import Builder

# An element's synset, its text and its line.
Row = tuple[str, str, int]

_INTEGER = re.compile(r"[+-]?[0-9]{1,4000}")
_FLOAT = re.compile(r"[+-]?(?:(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?|Infinity)|NaN")
_CLASSES = ("synset", "boolean", "integer", "float", "string")
_READERS: dict[str, Callable[[str], object]] = {
    "boolean": lambda text: text == "true",
    "integer": int,
    "float": float,
    "string": str,
    "synset": str,
}


def read(sources: Sequence[Source], builder: Builder) -> None:
    files = [_File(source) for source in sources]
    ids = {id for file in files for id in file.ids}
    texts: defaultdict[str, set[str]] = defaultdict(set)
    for file in files:
        for name, rows in file.values.items():
            texts[name].update(text for _, text, _ in rows)
    types = {name: _type_of(found, ids) for name, found in texts.items()}
    for file in files:
        file.state(builder, ids, types)


def _type_of(texts: set[str], ids: Container[str]) -> str:
    """Return the latest class that any text has, provided that all can be read as one of it."""
    classes = {_class_of(text, ids) for text in texts}
    latest = max(classes, key=_CLASSES.index)
    if latest == "synset" or all(_fits(text, latest) for text in texts):
        return latest
    return "string"


def _class_of(text: str, ids: Container[str]) -> str:
    return "synset" if text in ids else next(c for c in _CLASSES[1:] if _fits(text, c))


def _fits(text: str, kind: str) -> bool:
    if kind == "boolean":
        return text in ("true", "false")
    return kind == "string" or bool((_INTEGER if kind == "integer" else _FLOAT).fullmatch(text))


class _File:
    def __init__(self, source: Source) -> None:
        self.name = source.name
        self.ids: list[str] = []
        self.lines: list[int] = []
        self.senses: list[tuple[str, str, int, str, int]] = []
        self.rows = Rows()
        self.values: defaultdict[str, list[Row]] = defaultdict(list)
        self.passed = Passed()
        for count, element in enumerate(elements(source, {"SYNSET"})):
            if element.tag == "SYNSET":
                self._synset(element)
            elif count:
                self.passed.add(element.tag, element.line)

    def _synset(self, synset: Element) -> None:
        label, symbol = synset.child("ID"), synset.child("POS")
        if not (label and (id := label.text.strip())):
            raise HootError("a SYNSET needs an ID", Place(self.name, synset.line))
        pos = (symbol and symbol.text.strip()) or "x"
        self.ids.append(id)
        self.lines.append(synset.line)
        self.passed.attributes(synset, ())
        stack = synset.children[::-1]
        while stack:
            element = stack.pop()
            tag, text, line = element.tag, element.text.strip(), element.line
            if tag == "LITERAL":
                number = self._detail(element, "sense")
                if text and _INTEGER.fullmatch(number):
                    self.senses.append((id, text, int(number), pos, line))
                else:
                    self.passed.add(f"LITERAL with no {'sense number' if text else 'word'}", line)
            elif tag == "ILR":
                name = relation_name(self._detail(element, "type")) or "related"
                self.rows.add(name, "synset", "synset", id, text, line)
            elif tag in ("WORD", "VALENCY"):
                self.passed.add(tag, line)
            elif element is not label:
                self.passed.attributes(element, ())
                stack += reversed(element.children)
                if tag != "SYNONYM" and (text or not element.children):
                    self.values[relation_name(tag.lower())].append((id, text, line))

    def _detail(self, element: Element, name: str) -> str:
        """Return what is given as an attribute or as a child, and count the rest."""
        self.passed.attributes(element, (name,))
        found = None if name in element.attributes else element.child(name.upper())
        for child in element.children:
            if child is not found:
                self.passed.add(f"{element.tag}/{child.tag}", child.line)
        return (found.text if found else element.attributes.get(name, "")).strip()

    def state(self, builder: Builder, ids: set[str], types: dict[str, str]) -> None:
        builder.file = self.name
        builder.synsets(self.ids, self.lines)
        builder.warn_of_repeats(self.ids, self.lines)
        if self.senses:
            owners, words, numbers, pos, lines = zip(*self.senses, strict=True)
            senses = builder.senses(words, numbers, pos, lines)
            builder.members(builder.synset_nodes(owners), senses, lines)
        for name, rows in self.values.items():
            type = "string" if name == "id" else types[name]
            for id, text, line in rows:
                self.rows.add(name, "synset", type, id, _READERS[type](text), line)
        self.rows.keep_links(builder, {"synset": ids.__contains__})
        self.rows.state(builder)
        self.passed.report(builder)
