"""Generators that look into the knowledge base."""

import numpy as np
from attrs import define, field

from hoot import HootError
from hoot.plugin import Column
from wquery_bridge.language import java
from wquery_bridge.language.constructs.arcs import Link
from wquery_bridge.language.data import node_updates
from wquery_bridge.language.data.datasets import Rows
from wquery_bridge.language.data.paths import EMPTY, Paths, column, joined, side_by_side, stacked
from wquery_bridge.language.data.store import Store
from wquery_bridge.language.data.tables import Table, Way
from wquery_bridge.language.parts import Part, Tag, Unsayable, answered, follow
from wquery_bridge.language.runtime import Frame, Leaf, Node, Scope, Shape
from wquery_bridge.language.tasks import Task
from wquery_bridge.language.values import ANY, NUMBERS, Arc, Kind, Sense, kind_names

_WRITTEN = {Kind.SYNSET: "{}", Kind.SENSE: "::", Kind.STRING: "''", Kind.OBJECT: "objects"}
_DATA = NUMBERS | {Kind.STRING, Kind.BOOLEAN}


def _looked_up(node: Node, frame: Frame) -> Paths | None:
    """Return the core's answer for a generator alone, if that has a psi-term."""
    part = Frame(frame.run).part().tried(lambda part: part.start(node.generate(part)))
    return part.paths(None).paths if part and part.links else None


@define(eq=False)
class Word(Leaf):
    """`'text'`. Where it `is_text`, it need not be a word."""

    text: str
    is_text: bool = False

    def shape(self, scope: Scope) -> Shape:
        return Shape.of(Kind.STRING)

    def generate(self, part: Part) -> Tag:
        store = part.store
        if not (self.is_text or store.are_words(store.values.encode([self.text]))[0]):
            raise Unsayable
        part.label += f"'{self.text}'"
        return part.constant(self.text)

    def paths(self, frame: Frame) -> Paths:
        ids = frame.values.encode([self.text])
        if self.is_text or frame.run.creating or frame.store.are_words(ids)[0]:
            return Paths(ids)
        frame.run.missing[self.text] = None
        return Paths(EMPTY)


@define(eq=False)
class Matching(Leaf):
    expression: str

    def shape(self, scope: Scope) -> Shape:
        return Shape.of(Kind.STRING)

    def paths(self, frame: Frame) -> Paths:
        store, search = frame.store, java.pattern(self.expression).search
        (every := Every(self.at, Kind.STRING)).as_bag()
        words = every.paths(frame).ends
        found = np.fromiter(map(bool, map(search, store.values.decode(words))), np.bool_)
        return Paths(store.sorted(words[found]))


@define(eq=False)
class _Whole(Leaf):
    """All that there is of something, in the order of values unless that does not matter."""

    _is_ordered: bool = field(init=False, default=True)

    def as_bag(self) -> None:
        self._is_ordered = False


@define(eq=False)
class Every(_Whole):
    kind: Kind

    def shape(self, scope: Scope) -> Shape:
        return Shape.of(self.kind)

    def generate(self, part: Part) -> Tag:
        part.label += _WRITTEN[self.kind]
        return part.member(part.store.nodes(self.kind), {}, ordered=self._is_ordered)

    def paths(self, frame: Frame) -> Paths:
        if (found := _looked_up(self, frame)) is not None:
            return found
        store = frame.store
        ids = store.every(self.kind) if self._is_ordered else store.nodes(self.kind).columns[0]
        frame.limit.allow_rows(len(ids))
        return Paths(ids)


@define(eq=False)
class Senses(Leaf):
    word: str
    number: int
    pos: str | None

    def __str__(self) -> str:
        return f"{self.word}:{self.number}" + ("" if self.pos is None else f":{self.pos}")

    def shape(self, scope: Scope) -> Shape:
        return Shape.of(Kind.SENSE)

    def generate(self, part: Part) -> Tag:
        if part.creates or not len(part.store.senses(self.word, self.number, self.pos)):
            raise Unsayable
        values = [self.word, self.number, *([] if self.pos is None else [self.pos])]
        known = dict(enumerate(map(part.constant, values), 1))
        part.label += str(self)
        return part.member(part.store.table("literal", Kind.SENSE), known)

    def paths(self, frame: Frame) -> Paths:
        if frame.run.creating and self.pos is not None:
            return Paths(column([frame.store.sense(Sense(self.word, self.number, self.pos))]))
        found = _looked_up(self, frame) or Paths(
            frame.store.senses(self.word, self.number, self.pos)
        )
        if not len(found):
            frame.run.missing[str(self)] = None
        return found


@define(eq=False)
class SynsetsOf(Node):
    inner: Node

    def check(self, scope: Scope) -> Task[Shape]:
        kinds = (yield self.inner.checked(scope)).kinds
        if kinds and not kinds & {Kind.SENSE, Kind.STRING}:
            raise HootError(f"{{...}} needs words or senses, and not {kind_names(kinds)}")
        return Shape.of(Kind.SYNSET)

    def generate(self, part: Part) -> Tag:
        part.spend()
        part.label += "{"
        inner = self.inner.generate(part)
        part.label += "}"
        if part.creates or inner.kinds not in ({Kind.SENSE}, {Kind.STRING}):
            raise Unsayable
        return part.hop(_to_synsets(part.store, min(inner.kinds)), inner, part.fresh(), shown=False)

    def run(self, frame: Frame) -> Task[Rows]:
        if (paths := _looked_up(self, frame)) is not None:
            return Rows.alone(paths).copied(np.zeros(frame.size, np.int64), frame.limit)
        store, rows = frame.store, (yield self.inner.rows(frame))
        creating, ends = frame.run.creating, rows.ends
        if creating:
            senses = np.flatnonzero(frame.values.are(Kind.SENSE, ends))
            found = [
                (senses, ends[senses]),
                store.table("senses", Kind.STRING).follow(ends),
            ]
        else:
            kinds = frame.values.kinds(ends) & {Kind.SENSE, Kind.STRING}
            found = [follow(_to_synsets(store, k), ends, store, frame.run.trace) for k in kinds]
        places, ends = (joined([pair[half] for pair in found]) for half in (0, 1))
        order = places.argsort(kind="stable")
        owners, ends = rows.owners[places[order]], ends[order]
        if creating and len(ends):
            owners, starts = np.unique(owners, return_index=True)
            ends = column(node_updates.synset_of(store, g) for g in np.split(ends, starts[1:]))
        return Rows(owners, Paths(ends))


def _to_synsets(store: Store, kind: Kind) -> Way:
    return Way(store.table("synset" if kind is Kind.SENSE else "synsets", kind), 0, 1)


@define(eq=False)
class Everything(Leaf):
    def shape(self, scope: Scope) -> Shape:
        return Shape(ANY - {Kind.ARC})

    def paths(self, frame: Frame) -> Paths:
        store = frame.store
        parts = [store.every(kind) for kind in (Kind.SYNSET, Kind.SENSE, Kind.OBJECT, Kind.STRING)]
        parts.append(store.sorted(store.table("possyms").columns[0]))
        for table in store.tables():
            for position, argument in enumerate(table.arguments):
                ids = table.columns[position] if argument.kinds & _DATA else EMPTY
                parts.append(ids[frame.values.are(_DATA, ids)])
        frame.limit.allow_rows(sum(map(len, parts)))
        return Paths(joined(parts))


@define(eq=False)
class Tuples(_Whole):
    """`!r`."""

    name: str
    has_arcs: bool = True

    def shape(self, scope: Scope) -> Shape:
        self.has_arcs = scope.dialect != "paper"
        tables = self._tables(scope.store)
        return Shape(frozenset(k for table, at in tables for k in table.arguments[at[-1]].kinds))

    def generate(self, part: Part) -> Tag:
        (table, positions), *others = self._tables(part.store)
        if others or len(positions) > 1:
            raise Unsayable
        part.label += f"!{self.name}"
        return part.member(table, {}, ordered=self._is_ordered)

    def paths(self, frame: Frame) -> Paths:
        store, parts = frame.store, []
        for table, positions in self._tables(store):
            frame.limit.allow_rows(len(table))
            table = answered(table, positions, f"!{table.name}", store, frame.run.trace)
            order = store.order(table, positions) if self._is_ordered else np.arange(len(table))
            first = table.arguments[positions[0]].name
            columns: list[Column] = []
            for position in positions:
                if columns and self.has_arcs:
                    arc = store.values.arc(Arc(table.name, first, table.arguments[position].name))
                    columns.append(np.full(len(order), arc))
                columns.append(table.columns[position][order])
            parts.append(side_by_side(columns))
        return stacked(parts)

    def _tables(self, store: Store) -> list[tuple[Table, tuple[int, ...]]]:
        tables = store.named(self.name)
        if not store.values.is_wordnet:
            # The mandatory relations are empty then, and must not hide a feature or a sort.
            own = [table for table in tables if not table.is_mandatory]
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
        return Paths(column(frame.values.arc(way.arc) for way in ways))
