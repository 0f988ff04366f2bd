"""What the writers share: the wordnet as plain values, XML, and a count of what is left out."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, NamedTuple, TextIO

import numpy as np

from wquery_bridge.wordnet.model import Wordnet
from wquery_bridge.wordnet.signatures import META, NODE_TYPES, Relation
from wquery_bridge.wordnet.wordnet_builder import counted

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SPECIAL = re.compile('[&<>"\x00-\x1f\ud800-\udfff\ufffe\uffff]')
_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"}

Attributes = Mapping[str, object]


class Sense(NamedTuple):
    node: int
    word: str
    number: int
    pos: str
    synset: int


def as_text(value: object) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, float) and not math.isfinite(value):
        return "NaN" if math.isnan(value) else "Infinity" if value > 0 else "-Infinity"
    return str(value)


class Output:
    """A wordnet on its way to a file. The relations that are never `taken` count as lost."""

    def __init__(self, wordnet: Wordnet, file: TextIO) -> None:
        self.wordnet = wordnet
        self.lost: Counter[str] = Counter()
        self.synsets: list[int] = wordnet.synsets.tolist()
        stated = (r for rs in wordnet.relations.values() for r in rs if not r.derived)
        self.relations = list(map(wordnet.own, stated))
        self._untaken = [*self.relations, *(wordnet.meta(name[5:]) for name in META)]
        self._file = file
        self._open: list[str] = []
        file.write('<?xml version="1.0" encoding="UTF-8"?>\n')

    @cached_property
    def ids(self) -> dict[int, str]:
        """The id of every synset and sense, those outside the files too."""
        view = self.wordnet.view
        parts = (view.instances(sort) for sort in NODE_TYPES if view.has_sort(sort))
        return {
            n: id
            for part in parts
            for n, id in zip(part.tolist(), self.wordnet.ids(part), strict=True)
        }

    @cached_property
    def senses(self) -> dict[int, Sense]:
        """The senses that are in a synset, in the order stated."""
        nodes = self.wordnet.senses
        triples, synsets = self.wordnet.triples(nodes), self.wordnet.synsets_of(nodes)
        self.lost["senses with no synset"] += int((synsets < 0).sum())
        rows = zip(nodes.tolist(), triples, synsets.tolist(), strict=True)
        return {node: Sense(node, *triple, synset) for node, triple, synset in rows if synset >= 0}

    @cached_property
    def members(self) -> dict[int, list[Sense]]:
        found: dict[int, list[Sense]] = {synset: [] for synset in self.synsets}
        rows, nodes = self.wordnet.senses_of(self.wordnet.synsets)
        for row, node in zip(rows.tolist(), nodes.tolist(), strict=True):
            if node in self.senses:
                found[self.synsets[row]].append(self.senses[node])
        return found

    @cached_property
    def lone_words(self) -> list[str]:
        used = {sense.word for sense in self.senses.values()}
        return [str(w) for w in self.wordnet.view.cells(self.wordnet.words) if w not in used]

    def taken(self, relation: Relation) -> list[tuple[Any, ...]]:
        """Return the tuples to write, in which a synset or a sense is still its node."""
        self._untaken = [other for other in self._untaken if repr(other) != repr(relation)]
        columns = [
            column.tolist() if type in NODE_TYPES else self.wordnet.view.cells(column)
            for (_, type), column in zip(relation.arguments, relation.columns, strict=True)
        ]
        return list(zip(*columns, strict=True))

    def by_source(self, relation: Relation) -> Iterator[tuple[Any, Any, dict[str, Any]]]:
        """Yield the `src` and the `dst` of each tuple, and its other arguments by name."""
        names = [name for name, _ in relation.arguments]
        if names == ["src", "dst"]:
            yield from ((source, target, {}) for source, target in self.taken(relation))
            return
        for row in self.taken(relation):
            more = dict(zip(names, row, strict=True))
            yield more.pop("src"), more.pop("dst"), more

    def values(self, type: str, target: str, *names: str) -> defaultdict[int, list[Any]]:
        """Take some relations of two arguments, and return each source's values."""
        found = defaultdict(list)
        for name in names:
            for relation in self.between(type, target):
                if relation.name == name and len(relation.arguments) == 2:
                    for source, value, _ in self.by_source(relation):
                        found[source].append(value)
        return found

    def first(self, type: str, target: str, *names: str) -> dict[int, Any]:
        """Return each source's first value, and count the others as lost."""
        found = self.values(type, target, *names)
        self.lost[f"further values of {names[0]}"] += sum(len(v) - 1 for v in found.values())
        return {source: values[0] for source, values in found.items()}

    def between(self, source: str, target: str) -> list[Relation]:
        return [r for r in self.relations if (r.type("src"), r.type("dst")) == (source, target)]

    def take_ids(self, type: str) -> None:
        """Count as lost only the ids that are not the one that a node goes by."""
        ids = self.values(type, "string", "id")
        self.lost["further ids"] += sum(len(set(own)) - 1 for own in ids.values())

    def outside(self, type: str) -> list[int]:
        """Return the synsets or the senses that are mentioned and not described."""
        view = self.wordnet.view
        described = [*self.synsets, *self.wordnet.stand_ins] if type == "synset" else [*self.senses]
        return np.setdiff1d(view.instances(type), described).tolist() if view.has_sort(type) else []

    def warnings(self, format: str) -> list[str]:
        for relation in self._untaken:
            self.lost[relation.name.removeprefix("meta-")] += len(relation)
        lost = counted(self.lost)
        return [f"the format {format} cannot hold {lost}"] if lost else []

    def line(self, text: str) -> None:
        self._file.write(f"{'  ' * len(self._open)}{text}\n")

    def start(self, tag: str, attributes: Attributes | None = None) -> None:
        self.line(f"<{self._tag(tag, attributes)}>")
        self._open.append(tag)

    def end(self) -> None:
        self.line(f"</{self._open.pop()}>")

    def element(self, tag: str, attributes: Attributes | None = None, text: object = None) -> None:
        """Write an element with no children. Attributes that are None are left out."""
        if text is None:
            self.line(f"<{self._tag(tag, attributes)}/>")
        else:
            self.line(f"<{self._tag(tag, attributes)}>{self._escaped(text)}</{tag}>")

    def _tag(self, tag: str, attributes: Attributes | None) -> str:
        for name, value in (attributes or {}).items():
            if value is not None:
                tag += f' {name}="{self._escaped(value)}"'
        return tag

    def _escaped(self, value: object) -> str:
        return _SPECIAL.sub(self._reference, value if isinstance(value, str) else as_text(value))

    def _reference(self, match: re.Match[str]) -> str:
        if _NOT_IN_XML.match(match[0]):
            self.lost["control characters"] += 1
            return "\ufffd"
        return _ENTITIES.get(match[0]) or f"&#{ord(match[0])};"
