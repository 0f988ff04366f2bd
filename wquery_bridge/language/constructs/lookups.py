"""Generators that look into the knowledge base."""

import json

import numpy as np
from attrs import define, field

from hoot import HootError
from hoot.plugin import Column
from wquery_bridge.language import java
from wquery_bridge.language.constructs.arcs import Link
from wquery_bridge.language.data import node_updates
from wquery_bridge.language.data.code_columns import are, column, joined
from wquery_bridge.language.data.datasets import Rows
from wquery_bridge.language.data.paths import Paths, side_by_side, stacked
from wquery_bridge.language.data.store import Store
from wquery_bridge.language.data.tables import Table
from wquery_bridge.language.runtime import Frame, Leaf, Node, Scope, Shape
from wquery_bridge.language.tasks import Task
from wquery_bridge.language.values import ANY, NUMBERS, Arc, Kind, Sense, kind_names
from wquery_bridge.wordnet.model import is_wordnet

_WRITTEN = {Kind.SYNSET: "{}", Kind.SENSE: "::", Kind.STRING: "''", Kind.OBJECT: "objects"}
_DATA = NUMBERS | {Kind.STRING, Kind.BOOLEAN}


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


@define(eq=False)
class Word(Leaf):
    """`'text'`. Where it `is_text`, it need not be a word."""

    text: str
    is_text: bool = False

    def shape(self, scope: Scope) -> Shape:
        if not self.is_text:
            scope.explain(f"'{self.text}'", f"word(form -> {_quoted(self.text)})")
        return Shape.of(Kind.STRING)

    def paths(self, frame: Frame) -> Paths:
        codes = frame.store.codes.encode([self.text])
        if self.is_text or frame.run.creating:
            return Paths(codes)
        return Paths(codes[frame.store.are_words(codes)])


@define(eq=False)
class Matching(Leaf):
    expression: str

    def shape(self, scope: Scope) -> Shape:
        scope.explain(f'"{self.expression}"', "word(form -> ?src)  % where it matches")
        return Shape.of(Kind.STRING)

    def paths(self, frame: Frame) -> Paths:
        store, search = frame.store, java.pattern(self.expression).search
        words = store.table("words").column(0)
        found = np.fromiter(map(bool, map(search, store.codes.decode(words))), np.bool_)
        return Paths(store.sorted(words[found]))


@define(eq=False)
class Every(Leaf):
    kind: Kind
    _is_ordered: bool = field(init=False, default=True)

    def as_bag(self) -> None:
        self._is_ordered = False

    def shape(self, scope: Scope) -> Shape:
        scope.explain(_WRITTEN[self.kind], scope.store.nodes(self.kind).term)
        return Shape.of(self.kind)

    def paths(self, frame: Frame) -> Paths:
        store = frame.store
        codes = store.every(self.kind) if self._is_ordered else store.nodes(self.kind).column(0)
        frame.limit.allow_rows(len(codes))
        return Paths(codes)


@define(eq=False)
class Senses(Leaf):
    word: str
    number: int
    pos: str | None

    def shape(self, scope: Scope) -> Shape:
        written = f"{self.word}:{self.number}" + ("" if self.pos is None else f":{self.pos}")
        pos = "" if self.pos is None else f", pos -> {_quoted(self.pos)}"
        word = f"word -> word(form -> {_quoted(self.word)})"
        scope.explain(written, f"?src : sense({word}, sensenum -> {self.number}{pos})")
        return Shape.of(Kind.SENSE)

    def paths(self, frame: Frame) -> Paths:
        if frame.run.creating and self.pos is not None:
            return Paths(column([frame.store.sense(Sense(self.word, self.number, self.pos))]))
        return Paths(frame.store.senses(self.word, self.number, self.pos))


@define(eq=False)
class SynsetsOf(Node):
    inner: Node

    def check(self, scope: Scope) -> Task[Shape]:
        kinds = (yield self.inner.checked(scope)).kinds
        if kinds and not kinds & {Kind.SENSE, Kind.STRING}:
            raise HootError(f"{{...}} needs words or senses, and not {kind_names(kinds)}")
        for name, kind in (("synset", Kind.SENSE), ("synsets", Kind.STRING)):
            if kind in kinds:
                scope.explain("{...}", scope.store.table(name, kind).term)
        return Shape.of(Kind.SYNSET)

    def run(self, frame: Frame) -> Task[Rows]:
        store, rows = frame.store, (yield self.inner.rows(frame))
        ends = rows.ends
        senses = np.flatnonzero(are(Kind.SENSE, ends))
        words, theirs = store.table("senses", Kind.STRING).follow(ends, frame.limit)
        places = joined([senses, words])
        order = places.argsort(kind="stable")
        found = Rows(rows.owners[places[order]], Paths(joined([ends[senses], theirs])[order]))
        if frame.run.creating:
            owners, starts = np.unique(found.owners, return_index=True)
            groups = np.split(found.ends, starts[1:]) if len(found) else []
            return Rows(
                owners, Paths(column(node_updates.synset_of(store, group) for group in groups))
            )
        places, synsets = store.table("synset", Kind.SENSE).follow(found.ends, frame.limit)
        return Rows(found.owners[places], Paths(synsets))


@define(eq=False)
class Everything(Leaf):
    def shape(self, scope: Scope) -> Shape:
        scope.explain("__", "every node, and every value of every feature")
        return Shape(ANY - {Kind.ARC})

    def paths(self, frame: Frame) -> Paths:
        store = frame.store
        parts = [store.every(kind) for kind in (Kind.SYNSET, Kind.SENSE, Kind.OBJECT, Kind.STRING)]
        parts.append(store.sorted(store.table("possyms").column(0)))
        for table in store.tables():
            for position, argument in enumerate(table.arguments):
                codes = table.column(position) if argument.kinds & _DATA else column([])
                parts.append(codes[np.any([are(kind, codes) for kind in _DATA], axis=0)])
        frame.limit.allow_rows(sum(map(len, parts)))
        return Paths(joined(parts))


@define(eq=False)
class Tuples(Leaf):
    """`!r`."""

    name: str
    has_arcs: bool = True

    def shape(self, scope: Scope) -> Shape:
        self.has_arcs = scope.dialect != "paper"
        tables = self._tables(scope.store)
        for table, _ in tables:
            scope.explain(f"!{self.name}", table.term)
        return Shape(frozenset(k for table, at in tables for k in table.arguments[at[-1]].kinds))

    def paths(self, frame: Frame) -> Paths:
        store, parts = frame.store, []
        for table, positions in self._tables(store):
            frame.limit.allow_rows(len(table))
            order, first = store.order(table, positions), table.arguments[positions[0]].name
            columns: list[Column] = []
            for position in positions:
                if columns and self.has_arcs:
                    arc = store.codes.arc(Arc(table.name, first, table.arguments[position].name))
                    columns.append(np.full(len(order), arc))
                columns.append(table.column(position)[order])
            parts.append(side_by_side(columns))
        return stacked(parts)

    def _tables(self, store: Store) -> list[tuple[Table, tuple[int, ...]]]:
        tables = store.named(self.name)
        if not is_wordnet(store.codes.view):
            # The mandatory relations are empty then, and must not hide a feature or a sort.
            own = [table for table in tables if not store.is_mandatory(table)]
            tables = own or store.sort(self.name) or tables
        if tables := tables or store.sort(self.name):
            table = min(tables, key=lambda t: (len(t.arguments), min(t.arguments[0].kinds)))
            return [(table, tuple(range(len(table.arguments))))]
        if ways := store.aliased(self.name):
            return [(way.table, (way.source, way.target)) for way in ways]
        raise store.unknown(self.name)


@define(eq=False)
class Arcs(Leaf):
    """`\\arc`."""

    link: Link

    def shape(self, scope: Scope) -> Shape:
        self.link.fitting(scope.store, ANY)
        return Shape.of(Kind.ARC)

    def paths(self, frame: Frame) -> Paths:
        ways = self.link.ways(frame.store, named_target=True)
        return Paths(column(frame.store.codes.arc(way.arc) for way in ways))
