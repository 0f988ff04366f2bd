"""A part of a query as one expression of `hoot.algebra`, and the core's answer as paths.

Constructs describe themselves to a `Part`. The core answers with a set of rows, and the tables then
say how often each row counts, and in which order.
"""

from collections.abc import Callable, Sequence
from copy import copy

import numpy as np
from attrs import define, evolve, field, frozen

from hoot import algebra as a
from hoot.plugin import Column, Links, Mask, distinct, limiting_rows
from wquery_bridge.language.data.code_columns import EMPTY, are, coded, kind_of, kinds_of
from wquery_bridge.language.data.datasets import Rows
from wquery_bridge.language.data.paths import Extended, Hops, Paths
from wquery_bridge.language.data.store import Store
from wquery_bridge.language.data.tables import Table, Way
from wquery_bridge.language.trace import Trace
from wquery_bridge.language.values import ANY, NUMBERS, OBJECTS, Arc, Kind, Kinds
from wquery_bridge.wordnet.model import packed

# How many tags and conditions one part may have, since planning takes quadratic time.
_MOST = 24
# How many prepared expressions are kept.
_KEPT = 500


class Unsayable(Exception):
    """The algebra cannot say a construct exactly, so the part must end before it."""


@frozen(eq=False)
class Tag:
    """A variable of the expression. `places` are the positions of tables that its nodes are from.

    `is_one` says that it has exactly one node for each given row. A constant has a `code`.
    """

    name: str
    kinds: Kinds
    places: Sequence[tuple[Table, int]] = ()
    is_one: bool = False
    code: Column | None = None

    @property
    def is_exact(self) -> bool:
        if self.code is not None:
            return self.kinds == {Kind.STRING}
        return all(table.is_exact(position) for table, position in self.places)


@frozen(eq=False)
class _Listed:
    """The tuple that a path takes from a table. With no `arc`, it only gives the order."""

    table: Table
    tags: dict[int, Tag]
    arc: Arc | None = None
    by_value: bool = False


_NO_TAG = Tag("", ANY)
Describe = Callable[["Part", Tag, str], Tag]


@define(eq=False, slots=False)
class Part:
    """What has been said so far of `size` given rows. `find` has their values of a variable.

    Where it `creates`, words and senses need not exist.
    `first` and `end` are the tags at the ends of the path, and `names` has those of variables.
    While it `is_listed`, `shape` says how to make the paths: tuples to append, and names that bind
    the end. Unless it `is_exact`, it has rows that the query lacks. `anchors` counts what ties a
    tag to a constant or to another tag.
    """

    store: Store
    trace: Trace
    size: int = 1
    find: Callable[[str], Column | None] = lambda name: None
    creates: bool = False
    first: Tag = _NO_TAG
    end: Tag = _NO_TAG
    names: dict[str, Tag] = field(factory=dict)
    shape: tuple[_Listed | str, ...] = ()
    label: str = ""
    is_listed: bool = True
    is_exact: bool = True
    is_step: bool = False
    anchors: int = 0
    links: int = 0
    _spent: int = 0
    _tags: int = 0
    _atoms: tuple[a.Expression, ...] = ()
    _same: tuple[a.Call, ...] = ()
    _given: dict[str, Column] = field(factory=dict)
    _pending: dict[str, Links] = field(factory=dict)

    def tried(self, describe: Callable[["Part"], object]) -> "Part | None":
        """Return a copy to which more has been said, unless that cannot be said."""
        longer = copy(self)
        try:
            describe(longer)
        except Unsayable:
            return None
        return longer

    def adopt(self, longer: "Part") -> None:
        vars(self).update(vars(longer))

    def start(self, tag: Tag) -> None:
        self.first = self.end = tag

    def spend(self) -> None:
        self._spent += 1
        if self._spent > 4 * _MOST or self._tags > _MOST:
            raise Unsayable

    def fresh(self) -> str:
        self.spend()
        self._tags += 1
        return f"x{self._tags}"

    def given(self, codes: Column | None) -> Tag:
        """Return a tag for one value in each given row."""
        if codes is None or not codes.all():
            raise Unsayable
        kinds = frozenset(map(kind_of, distinct(kinds_of(codes)).tolist()))
        self._given = {**self._given, (name := self.fresh()): codes}
        return Tag(name, kinds, is_one=True)

    def variable(self, name: str) -> Tag:
        return evolve(self.names.get(name) or self.given(self.find(name)), is_one=True)

    def bind(self, name: str) -> None:
        self.names = {**self.names, name: self.end}
        self.shape += (name,) * self.is_listed

    def constant(self, value: object) -> Tag:
        codes = self.store.codes
        if type(value) is float or codes.view.ids([value])[0] < 0:
            raise Unsayable
        code, name = codes.encode([value]), self.fresh()
        self._atoms += (a.Values([name], [[value]]),)
        self.anchors += 1
        return Tag(name, frozenset([kind_of(int(code[0]))]), is_one=True, code=code)

    def equate(self, one: Tag, other: Tag) -> None:
        self._require_comparable(one, other)
        self._same += (a.Call("sameTerm", a.Var(one.name), a.Var(other.name)),)
        self.anchors += 1

    def member(self, table: Table, known: dict[int, Tag], *, ordered: bool = True) -> Tag:
        """Return a tag for the first position of a table, whose tuples have some known values."""
        if not table.term:
            raise Unsayable
        for position, value in known.items():
            self._require_comparable(value, _place("", table, position))
        tag = _place(self.fresh(), table, 0)
        self.match(table, {**known, 0: tag})
        if self.is_listed and ordered:
            self.shape += (_Listed(table, {0: tag}, by_value=not known),)
        return tag

    def match(self, table: Table, tags: dict[int, Tag]) -> None:
        assert table.term
        places = [a.Var(tags[p].name) if p in tags else None for p in range(len(table.arguments))]
        self._atoms += (a.Match(table.term(places)),)
        self.links += 1

    def hop(self, way: Way, start: Tag, name: str, *, shown: bool = True) -> Tag:
        """Go along a way. If the knowledge base does not hold its links, they are given."""
        table, end = way.table, _place(name, way.table, way.target)
        self._require_comparable(start, _place("", table, way.source))
        tags = {way.source: start, way.target: end}
        if table.term and len(tags) == 2:
            self.match(table, tags)
        else:
            links, label = table.links(way.source, way.target), str(way.arc)
            while self._pending.get(label, links) is not links:
                label += "'"
            self._pending = {**self._pending, label: links}
            self._atoms += (a.Triple(a.Var(start.name), label, a.Var(name)),)
            self.links += 1
        if self.is_listed:
            self.shape += (_Listed(table, tags, way.arc if shown else None),)
        return end

    def either(self, branches: Sequence[Describe], start: Tag, name: str, times: str = "") -> Tag:
        """Go along any one of some branches, or with `times`, along their closure."""
        if len(branches) == 1 and not times:
            return branches[0](self, start, name)
        if not branches or (times and (self.is_step or not start.is_exact)):
            raise Unsayable
        steps, ends = [], []
        for branch in branches:
            step = Part(self.store, self.trace, is_listed=False, is_step=True)
            step._tags, step._spent, step._pending = self._tags, self._spent, self._pending
            first = Tag(start.name, ANY) if times else start
            ends.append(branch(step, first, name))
            steps.append(step._expression([start.name, name]))
            self._tags, self._pending = step._tags, step._pending
        kinds = frozenset().union(*(tag.kinds for tag in ends))
        end = Tag(name, kinds, [place for tag in ends for place in tag.places])
        if times and not end.is_exact:
            raise Unsayable
        union = a.Union(*steps)
        self._atoms += (a.Closure(union, start.name, name, times) if times else union,)
        self.is_listed, self.links = False, self.links + 1
        return Tag(name, kinds | start.kinds) if times else end

    def _require_comparable(self, one: Tag, other: Tag) -> None:
        """The core joins by id, and WQuery by value."""
        if one.kinds <= OBJECTS or other.kinds <= OBJECTS or (one.is_exact and other.is_exact):
            return
        constant, other = (one, other) if one.code is not None else (other, one)
        if constant.code is None or not other.places:
            raise Unsayable
        codes = self.store.codes
        plain = codes.view.ids(codes.decode(constant.code))
        for table, position in other.places:
            if (table.spellings(position, constant.code, self.store.limit)[1] != plain).any():
                raise Unsayable

    def _expression(self, columns: Sequence[str]) -> a.Project:
        source: a.Expression = a.Join(*self._atoms)
        for condition in self._same:
            source = a.Filter(source, condition)
        return a.Project(source, list(dict.fromkeys(columns)))

    def answer(self, tags: Sequence[Tag] = ()) -> tuple[Column, dict[str, Column]]:
        """Return the core's rows: the position of a given row, and the ids for some tags."""
        store, codes = self.store, self.store.codes
        given = {name: codes.ids(codes.canonical(some)) for name, some in self._given.items()}
        expression = self._expression([*given, *(tag.name for tag in tags)])
        prepared = (store.memory if self._pending else store.lasting).setdefault(Part, {})
        with limiting_rows(store.limit.allow_join):
            if (key := (expression, *self._pending.values())) not in prepared:
                if len(prepared) > _KEPT:
                    prepared.clear()
                prepared[key] = codes.view.prepare(expression, self._pending)
            positions, ids = prepared[key].run(given, self.size)
        self.trace.add(prepared[key], self.label, self.size, len(positions))
        store.limit.allow_rows(len(positions))
        return positions, ids | {t.name: given[t.name][positions] for t in tags if t.name in given}

    def ends(self) -> tuple[Column, Column]:
        """Return the different ends for each given row, after its position."""
        positions, ids = self.answer([self.end])
        order = positions.argsort(kind="stable")
        return positions[order], self.store.codes.of_ids(ids[self.end.name][order], self.end.kinds)

    def paths(self, rows: Rows | None, *, ordered: bool = True) -> Rows:
        """Extend the given rows, or with None start new ones, as `shape` says."""
        listed = [item for item in self.shape if isinstance(item, _Listed)]
        tags = [tag for item in listed for tag in item.tags.values()]
        positions, ids = self.answer([*tags, *([self.first] if rows is None else [])])
        chosen, taken = self._listing(listed, positions, ids, ordered)
        if rows is None:
            codes = self.store.codes.of_ids(ids[self.first.name][chosen], self.first.kinds)
            rows = Rows(positions[chosen], Paths(codes))
        else:
            rows = rows.take(positions[chosen])
        paths, bindings, every = rows.paths, dict(rows.bindings), np.arange(len(chosen))
        for item in self.shape if len(chosen) else ():
            if isinstance(item, str):
                bindings[item] = Paths(paths.ends)
            elif item.arc:
                ends = item.table.column([*item.tags][-1])[taken[listed.index(item)]]
                paths = Extended(paths, every, Hops(self.store.codes.arc(item.arc), ends))
        return Rows(rows.owners, paths, bindings)

    def _listing(
        self, listed: list[_Listed], positions: Column, ids: dict[str, Column], ordered: bool
    ) -> tuple[Column, list[Column]]:
        """Repeat each row of the answer for each way to take its tuples, and put them in order."""
        chosen = np.arange(len(positions))
        if not len(chosen):
            return chosen, []
        taken: list[Column] = []
        for item in listed:
            with limiting_rows(self.store.limit.allow_rows):
                nodes = {position: ids[tag.name][chosen] for position, tag in item.tags.items()}
                copies, rows = item.table.rows(nodes)
            chosen, taken = chosen[copies], [*(earlier[copies] for earlier in taken), rows]
        keys = [
            self.store.places(item.table, rows) if item.by_value else rows
            for item, rows in zip(listed, taken, strict=True)
            if ordered
        ]
        if self.size > 1:
            keys.insert(0, positions[chosen])
        order = np.lexsort(keys[::-1]) if keys else np.arange(len(chosen))
        return chosen[order], [rows[order] for rows in taken]


def _place(name: str, table: Table, position: int) -> Tag:
    return Tag(name, table.arguments[position].kinds, [(table, position)])


def follow(way: Way, starts: Column, store: Store, trace: Trace) -> tuple[Column, Column]:
    """Return, in order, each link along a way from some nodes: the node's position, and the end."""
    table, kinds = way.table, way.source_kinds
    fitting = (are(kind, starts) for kind in (kinds | NUMBERS if kinds & NUMBERS else kinds))
    origins = np.flatnonzero(np.logical_or.reduce(list(fitting)))
    if not len(origins) or not (table.term or len(table)):
        return EMPTY, EMPTY
    if table.is_exact(way.source):
        nodes = store.codes.ids(starts[origins])
    else:
        origins, nodes = table.spellings(way.source, starts, store.limit)
    # These are ids already, and so they join as objects do.
    part = Part(store, trace, len(nodes), label=f".{way.arc}")
    start = part.given(coded(Kind.OBJECT, nodes))
    end = part.hop(way, start, part.fresh())
    positions, ids = part.answer([end])
    with limiting_rows(store.limit.allow_rows):
        copies, rows = table.rows({way.source: nodes[positions], way.target: ids[end.name]})
    order = packed(origins := origins[positions[copies]], rows).argsort(kind="stable")
    return origins[order], table.column(way.target)[rows[order]]


def tuples(table: Table, positions: Sequence[int], store: Store, trace: Trace) -> Mask:
    """Mark the rows of a table that the core finds for its psi-term, or all if it has none."""
    found = np.full(len(table), not table.term)
    if table.term:
        part = Part(store, trace, label=f"!{table.name}")
        tags = {p: _place(part.fresh(), table, p) for p in positions}
        part.match(table, tags)
        ids = part.answer(list(tags.values()))[1]
        found[table.rows({p: ids[tags[p].name] for p in positions[:2]})[1]] = True
    return found
