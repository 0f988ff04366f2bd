"""A part of a query as one expression of `hoot.algebra`, and the core's answer as paths.

Constructs describe themselves to a `Part`. The core answers with a set of rows, and the tables then
say how often each row counts, and in which order.

How each construct runs:

- `{}`, `::`, `''`, `!r`, a sense, `{word}`; a step; a `$` variable: in the term.
- A filter that joins with `and` any of `x in path`, `x = y` and `not empty(path)`: in the term,
  where `x` and `y` are single values.
- A closure or `A|B` of which only the ends are wanted, as in a filter: as one more link beside the
  term.
- A closure or `A|B` whose routes are wanted; a single step from given rows: along the rows of each
  relation's own term, which is answered once for each version; a filter further on first chooses
  the starts.
- Any other filter, a projection, the body of a `from`: once for all rows, which are given to the
  parts inside it; row by row if it assigns, loops, reads or updates.
- A relation with changes that wait, or that no term has just the rows of: as given links beside a
  term, or else on its columns.
- A word alone, `__`, `lcs`, `tree_depth`, `tree_sum`; what an update looks up: on the columns, with
  no term.
"""

from collections.abc import Callable, Sequence
from copy import copy

import numpy as np
from attrs import define, evolve, field, frozen

from hoot import algebra as a
from hoot.plugin import Column, Index, Links, Prepared, limiting_rows
from wquery_bridge.language.data.datasets import Rows
from wquery_bridge.language.data.paths import NOTHING, Extended, Hops, Paths
from wquery_bridge.language.data.store import Store
from wquery_bridge.language.data.tables import Table, Way
from wquery_bridge.language.trace import Trace
from wquery_bridge.language.values import ANY, KIND_OF_TYPE, OBJECTS, Arc, Kind, Kinds

# How many tags and conditions one part may have, since planning takes quadratic time.
_MOST = 24
# How many prepared expressions are kept.
_KEPT = 500


class Unsayable(Exception):
    """The algebra cannot say a construct exactly, so the part must end before it."""


@frozen(eq=False)
class Tag:
    """A variable of the expression. `places` are the positions of tables that its nodes are from.

    `is_one` says that it has exactly one node for each given row. A constant has a `value`.
    """

    name: str
    kinds: Kinds
    places: Sequence[tuple[Table, int]] = ()
    is_one: bool = False
    value: object = None

    @property
    def is_exact(self) -> bool:
        if self.value is not None:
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

    def given(self, ids: Column | None) -> Tag:
        """Return a tag for one value in each given row."""
        if ids is None or (ids == NOTHING).any():
            raise Unsayable
        self._given = {**self._given, (name := self.fresh()): ids}
        return Tag(name, self.store.values.kinds(ids), is_one=True)

    def variable(self, name: str) -> Tag:
        return evolve(self.names.get(name) or self.given(self.find(name)), is_one=True)

    def bind(self, name: str) -> None:
        self.names = {**self.names, name: self.end}
        self.shape += (name,) * self.is_listed

    def constant(self, value: object) -> Tag:
        if type(value) is float or self.store.values.view.ids([value])[0] < 0:
            raise Unsayable
        self._atoms += (a.Values([name := self.fresh()], [[value]]),)
        self.anchors += 1
        return Tag(name, frozenset([KIND_OF_TYPE[type(value)]]), is_one=True, value=value)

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
        if way.source == way.target:
            raise Unsayable
        if table.term:
            self.match(table, tags)
        elif not (end.is_exact and table.is_exact(way.source)):
            raise Unsayable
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
        constant, other = (one, other) if one.value is not None else (other, one)
        if constant.value is None or not other.places:
            raise Unsayable
        values = self.store.values
        id, node = values.encode([constant.value]), values.view.ids([constant.value])
        if any((t.nodes[p][t.rows({p: id})] != node).any() for t, p in other.places):
            raise Unsayable

    def _expression(self, columns: Sequence[str]) -> a.Project:
        source: a.Expression = a.Join(*self._atoms)
        for condition in self._same:
            source = a.Filter(source, condition)
        return a.Project(source, list(dict.fromkeys(columns)))

    def prepared(self, columns: Sequence[str]) -> Prepared:
        store, expression = self.store, self._expression(columns)
        kept = (store.memory if self._pending else store.lasting).setdefault(Part, {})
        if (found := kept.get(key := (expression, *self._pending.values()))) is None:
            if len(kept) > _KEPT:
                kept.clear()
            found = kept[key] = store.values.view.prepare(expression, self._pending)
        return found

    def answer(self, tags: Sequence[Tag] = ()) -> tuple[Column, dict[str, Column]]:
        """Return the core's rows: the position of a given row, and the ids for some tags."""
        store = self.store
        given = {name: store.values.canonical(ids) for name, ids in self._given.items()}
        prepared = self.prepared([*given, *(tag.name for tag in tags)])
        with limiting_rows(store.limit.allow_join):
            positions, ids = prepared.run(given, self.size)
        self.trace.add(prepared, self.label, self.size, len(positions))
        store.limit.allow_rows(len(positions))
        return positions, ids | {t.name: given[t.name][positions] for t in tags if t.name in given}

    def ends(self) -> tuple[Column, Column]:
        """Return the different ends for each given row, after its position."""
        positions, ids = self.answer([self.end])
        order = positions.argsort(kind="stable")
        return positions[order], self._values(self.end, ids[self.end.name][order])

    def _values(self, tag: Tag, nodes: Column) -> Column:
        """Only a term gives nodes. Given rows and given links have values already."""
        is_stored = tag.value is not None or not tag.is_exact
        return self.store.values.of_nodes(nodes, tag.kinds) if is_stored else nodes

    def paths(self, rows: Rows | None, *, ordered: bool = True) -> Rows:
        """Extend the given rows, or with None start new ones, as `shape` says."""
        listed = [item for item in self.shape if isinstance(item, _Listed)]
        tags = [tag for item in listed for tag in item.tags.values()]
        positions, ids = self.answer([*tags, *([self.first] if rows is None else [])])
        chosen = self._listing(listed, positions, ids, ordered)
        if rows is None:
            firsts = self._values(self.first, ids[self.first.name][chosen])
            rows = Rows(positions[chosen], Paths(firsts))
        else:
            rows = rows.take(positions[chosen])
        paths, bindings, every = rows.paths, dict(rows.bindings), np.arange(len(chosen))
        for item in self.shape if len(chosen) else ():
            if isinstance(item, str):
                bindings[item] = Paths(paths.ends)
            elif item.arc:
                *_, end = item.tags.values()
                ends = self._values(end, ids[end.name][chosen])
                paths = Extended(paths, every, Hops(self.store.values.arc(item.arc), ends))
        return Rows(rows.owners, paths, bindings)

    def _listing(
        self, listed: list[_Listed], positions: Column, ids: dict[str, Column], ordered: bool
    ) -> Column:
        """Repeat each row of the answer for each way to take its tuples, and put them in order."""
        chosen, keys = np.arange(len(positions)), [positions]
        for item in listed if len(chosen) else ():
            index = item.table.index(*item.tags, of_nodes=item.table.term is not None)
            if ordered or len(index.firsts) < len(item.table):
                nodes = (ids[tag.name][chosen] for tag in item.tags.values())
                with limiting_rows(self.store.limit.allow_rows):
                    copies, rows = index.find(*nodes)
                chosen, keys = chosen[copies], [key[copies] for key in keys]
                if ordered:
                    keys.append(self.store.places(item.table, rows) if item.by_value else rows)
        keys = keys[self.size == 1 :]
        return chosen[Index(*keys).order] if keys and len(chosen) > 1 else chosen


def _place(name: str, table: Table, position: int) -> Tag:
    return Tag(name, table.arguments[position].kinds, [(table, position)])


def answered(
    table: Table, positions: tuple[int, ...], label: str, store: Store, trace: Trace
) -> Table:
    """Return the tuples of a table that the core finds for its psi-term, or all if it has none.

    The core is asked once for each version, whatever the limit of the query.
    """
    if not table.term:
        return table
    if (key := (table, positions)) not in store.lasting:
        part = Part(store, trace)
        names = {position: part.fresh() for position in positions}
        part.match(table, {position: Tag(name, ANY) for position, name in names.items()})
        found, ids = (prepared := part.prepared([*names.values()])).run({})
        rows = table.index(*names, of_nodes=True).find(*(ids[name] for name in names.values()))[1]
        gone = np.bincount(rows, minlength=len(table)) == 0
        store.lasting[key] = prepared, len(found), table.without(gone) if gone.any() else table
    prepared, count, table = store.lasting[key]
    trace.add_whole(prepared, label, count)
    return table


def follow(way: Way, starts: Column, store: Store, trace: Trace) -> tuple[Column, Column]:
    """Return, in order, each link along a way from some nodes: the node's position, and the end."""
    table = answered(way.table, (way.source, way.target), f".{way.arc}", store, trace)
    return table.follow(starts, way.source, way.target)
