"""The plain part of an RDF/XML file, read by columns in a fraction of the parser's time.

A plain node has a name or none, and each of its properties has a name, a text or one plain node.
Any other element just below the root is left whole to the parser.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from enum import IntEnum
from itertools import repeat
from typing import NamedTuple
from xml.parsers import expat

import numpy as np
from attrs import evolve

from hoot.base.errors import HootError
from hoot.base.files.source import Source
from hoot.base.limits import XML_DEPTH
from hoot.base.names import RDF, TYPE
from hoot.base.progress import report_file
from hoot.columns.arrays import Column, concat, distinct, groups, pair
from hoot.columns.dictionary import numbering
from hoot.formats.rdf.document import base_iri
from hoot.formats.rdf.oxigraph import Parse
from hoot.formats.rdf.pieces import (
    BLOCK,
    Base,
    NotPlain,
    Parser,
    Pieces,
    doubtful,
    literal_suffix,
    newlines,
    numbered,
)
from hoot.formats.rdf.tokens import is_iri

_PIECES = 2**11
# With more kinds of tag than this, and than one in so many tags, most have values in attributes.
_SHAPES, _TAGS_PER_SHAPE = 1000, 20

# A piece runs from one `<` to the next. This finds the name in its tag, and its text.
_PIECE = re.compile(
    r'<([^"<>]*+(?:(?<!about=)(?<!resource=)(?<!ID=)"[^"<]*+"[^"<>]*+)*+)'
    r'(?:"([^"<\n]*+)"([^<>]*+))?>([^<]*+)'
)
_ATTRIBUTE = re.compile(r"""[ \t\n]+([^\s=]+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")
_TAG = re.compile(rf"/([^\s/]+)[ \t\n]*|([^\s/!?]+)((?:{_ATTRIBUTE.pattern})*+)[ \t\n]*/?")
_REFERENCE = re.compile(r"&(?:#x([0-9A-Fa-f]+)|#([0-9]+)|(\w+));")
_ENTITIES = {"lt": "<", "gt": ">", "amp": "&", "apos": "'", "quot": '"'}
_IDENTIFIER = re.compile(r"[A-Za-z_][A-Za-z0-9_.\-]*")
_DESCRIPTION = RDF + "Description"
# The other names in RDF's namespace are syntax.
_VOCABULARY = re.compile(
    "type|value|first|rest|subject|predicate|object|_[0-9]+|Property|Statement|List|Bag|Seq|Alt"
)


class _Says(IntEnum):
    """What the attributes of a tag say."""

    NOTHING = 0
    LITERAL = 1
    ABOUT = 2
    ID = 3
    NODE_ID = 4
    RESOURCE = 5
    MORE = 6


_NAMING = {
    RDF + "about": _Says.ABOUT,
    RDF + "ID": _Says.ID,
    RDF + "nodeID": _Says.NODE_ID,
    RDF + "resource": _Says.RESOURCE,
}


class _Tag(NamedTuple):
    """A tag as it is written. Its `step` is what it adds to the depth."""

    name: str
    step: int
    attributes: dict[str, str]
    declared: dict[str, str]


class _Shape(NamedTuple):
    """What a tag means, apart from the name in it. A literal within it ends in `suffix`."""

    step: int
    says: _Says = _Says.MORE
    iri: str = ""
    suffix: str = ""


def parse_plainly(data: bytes, start: int, source: Source, parser: Parser) -> Parse | None:
    """Read XML that has only tags and text from `start` on, or give up if anything is wrong."""
    try:
        return _Reader(data, start, source).parse(parser)
    except (NotPlain, HootError, expat.ExpatError):
        return None


def _tag(text: str) -> _Tag:
    if not (found := _TAG.fullmatch(text)):
        raise NotPlain
    attributes, declared = {}, {}
    for name, double, single in _ATTRIBUTE.findall(found[3] or ""):
        if name == "xmlns" or name.startswith("xmlns:"):
            declared[name[6:]] = double or single
        else:
            attributes[name] = double or single
    step = -1 if found[1] else int(not text.endswith("/"))
    return _Tag(found[1] or found[2], step, attributes, declared)


def _expanded(name: str, namespaces: Mapping[str, str]) -> str:
    prefix, _, local = name.rpartition(":")
    space = namespaces.get(prefix)
    return space + local if space and "&" not in space else ""


def _suffix(written: str) -> str | None:
    return None if "&" in written else literal_suffix(written)


def _unescaped(text: str) -> str:
    def character(found: re.Match[str]) -> str:
        return (
            _ENTITIES[found[3]]
            if found[3]
            else chr(int(found[1] or found[2], 16 if found[1] else 10))
        )

    return _REFERENCE.sub(character, text)


class _Root:
    """What the root element puts in scope: namespaces, a language and a base."""

    def __init__(self, root: _Tag, others: Sequence[_Tag], source: Source) -> None:
        settings = dict(root.attributes)
        base, language = settings.pop("xml:base", base_iri(source)), settings.pop("xml:lang", None)
        if settings or _expanded(root.name, root.declared) != RDF + "RDF" or "&" in base:
            raise NotPlain
        if (suffix := "" if language is None else _suffix("@" + language)) is None:
            raise NotPlain
        self._base, self._language = Base(base), suffix
        # A prefix that is bound again below is trusted only on the very tag that binds it.
        self._namespaces = dict(root.declared)
        for prefix, space in {one for tag in others for one in tag.declared.items()}:
            if root.declared.get(prefix) != space:
                self._namespaces.pop(prefix, None)

    def shape(self, tag: _Tag, is_named: bool) -> _Shape:
        if tag.step < 0:
            return _Shape(tag.step, _Says.NOTHING)
        namespaces = self._namespaces | tag.declared
        iri = _expanded(tag.name, namespaces)
        is_syntax = iri.startswith(RDF) and not _VOCABULARY.fullmatch(iri, len(RDF))
        if not is_iri(iri) or (is_syntax and iri != _DESCRIPTION) or len(tag.attributes) > 1:
            return _Shape(tag.step)
        if not tag.attributes:
            return _Shape(tag.step, _Says.NOTHING, iri, self._language)
        ((name, value),) = tag.attributes.items()
        meaning = _expanded(name, namespaces) if ":" in name else ""
        if is_named:
            return _Shape(tag.step, _NAMING.get(meaning, _Says.MORE), iri)
        if name != "xml:lang" and meaning != RDF + "datatype":
            return _Shape(tag.step)
        suffix = _suffix(f"@{value}" if name == "xml:lang" else f"^^<{value}>")
        return _Shape(tag.step) if suffix is None else _Shape(tag.step, _Says.LITERAL, iri, suffix)

    def key(self, says: _Says, name: str) -> str:
        """Return the key for the name in a tag, or "" if that is for the parser to say."""
        if says in (_Says.ID, _Says.NODE_ID):
            if not _IDENTIFIER.fullmatch(name):
                return ""
            return f"{self._base.document}#{name}" if says == _Says.ID else "_:" + name
        return self._base.resolved(_unescaped(name) if "&" in name else name)


def _blocks(data: bytes, start: int, source: Source) -> Iterator[list[str]]:
    while start < len(data):
        stop = found if (found := data.find(b"<", start + BLOCK)) > 0 else len(data)
        yield data[start + 1 : stop].decode().split("<")
        report_file("Parsing", source.name, start := stop, len(data))


class _Reader:
    """Each distinct piece is read once. The columns have a row for each tag of the file."""

    def __init__(self, data: bytes, start: int, source: Source) -> None:
        if not data.startswith(b"<", start):
            raise NotPlain
        self._pieces = Pieces(data[:start].decode(), "<", _blocks(data, start, source))
        self._keys, piece, written = self._pieces.keys, self._pieces.rows, numbering()
        own, names, texts = self._cut(written)
        named = [head.endswith("=") for head, _ in written]
        blanked = [h + '""' * n + t for (h, t), n in zip(written, named, strict=True)]
        tags = list(map(_tag, blanked))
        root = _Root(tags[0], tags[1:], source)
        shapes = list(map(root.shape, tags, named))
        # Expat checks each plain tag once, and all the text. What is left goes to it later.
        plain = (t for t, s in zip(blanked, shapes, strict=True) if s.iri)
        sample = "".join(f"<{tag.removesuffix('/')}/>" for tag in plain)
        within = f"{sample}{'<x/>'.join([' '.join(names), ' '.join(texts)])}"
        expat.ParserCreate(None, ">").Parse(f"<{blanked[0]}>{within}</{tags[0].name}>", True)
        self._prefixes: dict[str, str] = {}
        for prefix, space in (one for tag in tags for one in tag.declared.items() if one[1]):
            if "&" in space or re.search(r"\s", space):
                raise NotPlain
            self._prefixes.setdefault(prefix, space)

        self._term = self._terms(root, shapes, own, names, texts)[piece]
        shape = own[piece]
        self._step = np.array([one.step for one in shapes], np.int8)[shape]
        self._says = np.array([one.says for one in shapes], np.int8)[shape]
        self._iri = numbered(self._keys, [one.iri for one in shapes])[shape]
        self._name = numbered(numbering(), [tag.name for tag in tags])[shape]
        filled = map(bool, map(str.strip, texts, repeat(" \t\n")))
        self._has_text = np.fromiter(filled, np.bool_, len(texts))[piece]
        self._lines = self._pieces.lines[1:] - newlines(texts)[piece]

    def _cut(self, written: dict[tuple[str, str], int]) -> tuple[Column, list[str], list[str]]:
        """Number each piece's tag without its name, and return that, the name and the text."""
        own, names, texts = [], list[str](), list[str]()
        for start in range(0, len(self._pieces.distinct), _PIECES):
            some = self._pieces.distinct[start : start + _PIECES]
            if len(found := _PIECE.findall("<" + "<".join(some))) != len(some):
                raise NotPlain
            heads, more_names, tails, more_texts = zip(*found, strict=True)
            own.append(numbered(written, [*zip(heads, tails, strict=True)]))
            names += more_names
            texts += more_texts
            if len(written) > _SHAPES + len(self._pieces.rows) // _TAGS_PER_SHAPE:
                raise NotPlain
        return concat(own), names, texts

    def _terms(
        self, root: _Root, shapes: list[_Shape], own: Column, names: list[str], texts: list[str]
    ) -> Column:
        """Number the key of what each piece names, or else of its text as a literal."""
        terms, keys = np.empty(len(own), np.int32), self._keys
        for number, rows in groups(own):
            step, says, _, suffix = shapes[number]
            if says <= _Says.LITERAL:
                forms = map(texts.__getitem__, rows.tolist()) if step > 0 else [""]
                found = [f'"{_unescaped(f) if "&" in f else f}"{suffix}' for f in forms]
            elif says in (_Says.ABOUT, _Says.RESOURCE):
                found = list(map(names.__getitem__, rows.tolist()))
                odd = [*doubtful(found), *(name for name in found if "&" in name)]
                if mended := {name: root.key(says, name) for name in odd}:
                    found = list(map(mended.get, found, found))
            else:
                found = [root.key(says, names[row]) for row in rows.tolist()]
            terms[rows] = numbered(keys, found)
        return terms

    def parse(self, parser: Parser) -> Parse:
        step, says, term, iri, keys = self._step, self._says, self._term, self._iri, self._keys
        depth = step.cumsum(dtype=np.int32) - (step > 0)
        if step.sum() or depth.min() < 0 or depth.max() >= XML_DEPTH:
            raise NotPlain
        parent, end = _nesting(step, depth)
        if (self._name != self._name[end]).any():
            raise NotPlain
        inner = (step >= 0) & (depth > 0)
        is_node, is_property = inner & (depth % 2 == 1), inner & (depth % 2 == 0)
        children = np.bincount(parent[inner], minlength=len(step))
        is_literal = is_property & (says <= _Says.LITERAL) & (children == 0)

        odd = (says == _Says.MORE) | (term == keys[""])
        odd |= self._has_text & ~(is_literal & (step > 0))
        odd |= is_node & ((says == _Says.LITERAL) | (says == _Says.RESOURCE))
        odd |= is_property & ((says == _Says.ABOUT) | (says == _Says.ID))
        odd |= is_property & ((iri == keys[_DESCRIPTION]) | (children > (says == _Says.NOTHING)))
        # The root's tags are left to the parser too, so that what it gets is a document.
        element = (((depth == 1) & inner) | (depth == 0)).cumsum(dtype=np.int32)
        left = np.zeros(len(step) + 1, np.bool_)
        left[element[odd | (depth == 0)]] = True
        left = left[element]
        is_node &= ~left
        rest, origins = self._pieces.rest(left)
        identified = term[is_node & (says == _Says.ID)]
        if len(distinct(identified)) < len(identified) or (
            len(identified) and re.search(r":ID\s*=", rest)
        ):
            raise NotPlain

        anonymous = np.flatnonzero(is_node & (says == _Says.NOTHING))
        term[anonymous] = [keys[f"_:#{row}"] for row in anonymous.tolist()]
        # A triple stands where the parser has read all of it.
        triples = np.full((len(step), 3), -1, np.int32)
        rows = np.flatnonzero(is_node & (iri != keys[_DESCRIPTION]))
        triples[rows] = np.stack([term[rows], np.full(len(rows), keys[TYPE]), iri[rows]], axis=1)
        rows = np.flatnonzero(is_property & ~left)
        ends = [term[parent[rows]], iri[rows], term[rows + children[rows]]]
        triples[end[rows]] = np.stack(ends, axis=1)
        rows = np.flatnonzero(triples[:, 0] >= 0)
        others = evolve(parser(rest.encode()), prefixes=self._prefixes)
        return self._pieces.joined(triples[rows], self._lines[rows], others, origins)


def _nesting(step: Column, depth: Column) -> tuple[Column, Column]:
    """Return for each tag the one that opens its parent, and the one that ends its element."""
    order = depth.astype(np.uint16).argsort(kind="stable").astype(np.int32)
    opens = np.flatnonzero(step[order] > 0)
    end, parent = np.arange(len(step), dtype=np.int32), np.empty(len(step), np.int32)
    end[order[opens]] = order[opens + 1]
    places = pair(depth[order], order)
    parent[order] = order[opens][places[opens].searchsorted(places - 2**32) - 1]
    return parent, end
