"""The pipeline of one query (parse, check, run, normalise), and `Session`, which commits it."""

import sys
from collections import ChainMap
from collections.abc import Iterator, Mapping
from itertools import compress
from typing import TextIO, get_args

import numpy as np
from attrs import define, field

from hoot import HootError, KnowledgeBase, Object
from hoot.plugin import Column, Index
from wquery_bridge.language.constructs.statements import Statement
from wquery_bridge.language.data import row_order
from wquery_bridge.language.data.datasets import Rows
from wquery_bridge.language.data.limits import DEFAULT_LIMIT, Limit
from wquery_bridge.language.data.paths import NOTHING, Flat, Paths
from wquery_bridge.language.data.store import LocalSynset, Store
from wquery_bridge.language.query_text import Source, Spot
from wquery_bridge.language.result import Dataset, Result
from wquery_bridge.language.runtime import Dialect, Frame, Node, Program, Relation, Run, Scope
from wquery_bridge.language.syntax.query_parser import parse
from wquery_bridge.language.syntax.scripts import queries
from wquery_bridge.language.tasks import finish
from wquery_bridge.language.values import ANY, NUMBERS, OBJECTS, Kind, Kinds


@define
class Interpreter:
    """`forbidden` has a message for each part of the language that is not to be used."""

    kb: KnowledgeBase
    dialect: Dialect = "0.10"
    raw: bool = False
    limit: int = DEFAULT_LIMIT
    input: Iterator[str] | None = None
    forbidden: Mapping[str, str] = field(factory=dict)
    variables: dict[str, Paths | Rows] = field(init=False, factory=dict)
    functions: dict[str, Node] = field(init=False, factory=dict)
    definitions: dict[str, Relation] = field(init=False, factory=dict)
    _measures: dict[str, Node] = field(init=False, factory=dict)
    _store: Store = field(init=False)
    _committed: dict[str, Paths | Rows] = field(init=False, factory=dict)
    _updates: dict[Spot, None] = field(init=False, factory=dict)

    def __attrs_post_init__(self) -> None:
        if self.dialect not in get_args(Dialect):
            choices = ", ".join(get_args(Dialect))
            raise HootError(f"unknown dialect {self.dialect}; choose from {choices}")
        if self.limit < 1:
            raise HootError("the limit is a number of rows, from 1 up")
        self._store = Store(self.kb.view(), Limit(self.limit))

    @property
    def store(self) -> Store:
        """The present version of the knowledge base, with any changes that wait."""
        if not self._store.is_changed and self.kb.view() != self._store.values.view:
            self._move_on({})
        return self._store

    def execute(self, source: Source) -> Dataset:
        """Run a query. If it fails, it has changed nothing."""
        query, store = parse(source), self.store.branch()
        store.values.spent = 0
        self._check(query, store)
        functions, definitions = {**self.functions}, {**self.definitions}
        run = Run(store, self._read_line, functions, definitions)
        frame = Frame(run, variables={**self.variables})
        rows = finish(query.rows(frame))
        if not (self.raw or (self.dialect == "guide" and isinstance(query, Statement))):
            try:
                rows = row_order.sort(row_order.distinct(rows, store), store)
            except HootError as error:
                raise query.at.placed(error) from None
        if not self._store.is_changed:
            self._committed, self._updates = self.variables, {}
        self._updates |= run.updates
        self._store, self.variables = store, frame.variables
        self.functions, self.definitions = run.functions, run.definitions
        return Dataset(rows, store, run.trace, list(run.missing))

    def commit(self) -> None:
        """Make the waiting changes as one transaction. If it is refused, they are forgotten."""
        if not self._store.is_changed:
            return
        from wquery_bridge.language.data.commit import commit

        names: Mapping[int, Object] = {}
        try:
            names = commit(self._store, self.kb)
        except BaseException as error:
            self.variables = self._committed
            if isinstance(error, HootError):
                self._place(error)
            raise
        finally:
            self._move_on(names)

    def _place(self, refusal: HootError) -> None:
        """Point to the last update. The core judges them all together."""
        *earlier, last = self._updates
        if earlier:
            refusal.message += f" (from this update, or one of the {len(earlier)} before it)"
        last.placed(refusal)

    def _check(self, query: Node, store: Store) -> None:
        functions, definitions = {**self.functions}, {**self.definitions}
        program = Program(
            store, self.dialect, parse, functions, definitions, self.forbidden, self._measures
        )
        known = {name: (_kinds(value.ends, store), 0) for name, value in self.variables.items()}
        shape = finish(query.checked(Scope(program, ChainMap(known))))
        # Sorting undoes any order, except among rows that differ only in bindings, or as 1 and 1.0.
        if not (self.raw or shape.variables or shape.kinds >= NUMBERS):
            query.as_distinct()

    def _move_on(self, names: Mapping[int, Object]) -> None:
        old, new = self._store, Store(self.kb.view(), Limit(self.limit))
        self._store, self.variables = (
            new,
            {
                name: Rows(value.owners, carried(value.paths, old, new, names))
                if isinstance(value, Rows)
                else carried(value, old, new, names)
                for name, value in self.variables.items()
            },
        )

    def _read_line(self) -> str | None:
        line = next(self.input or sys.stdin, "")
        return line.removesuffix("\n").removesuffix("\r") if line else None


def _kinds(ends: Column, store: Store) -> Kinds:
    return store.values.kinds(ends) if len(ends) and NOTHING not in ends else ANY


def carried(paths: Paths, old: Store, new: Store, names: Mapping[int, Object]) -> Paths:
    """Give some paths the ids of a later version. `names` has the objects that new nodes became."""
    flat = paths.flat(old.limit)
    same = Index(flat.values)
    ids = flat.values[same.firsts]
    for kind, marks in [(kind, old.values.are(kind, ids)) for kind in old.values.kinds(ids)]:
        if kind in OBJECTS:
            ids[marks] = _nodes(ids[marks], kind, old, new, names)
        else:
            ids[marks] = new.values.encode(old.values.decode(ids[marks]))
    return Paths(ids[same.ranks]) if type(paths) is Paths else Flat(ids[same.ranks], flat.lengths)


def _nodes(ids: Column, kind: Kind, old: Store, new: Store, names: Mapping[int, Object]) -> Column:
    cells = [
        names.get(id, cell) for id, cell in zip(ids.tolist(), old.values.decode(ids), strict=True)
    ]
    is_there = np.array([isinstance(cell, Object) for cell in cells])
    nodes = np.full(len(ids), -1, np.int32)
    nodes[is_there] = new.values.view.ids(compress(cells, is_there))
    found = new.values.of_nodes(nodes, frozenset([kind]))
    gone = (nodes < 0) | ~new.values.are(kind, found)
    # What was deleted keeps its name, and nothing else.
    values = old.decode(ids[gone])
    if kind is Kind.SYNSET:
        values = [LocalSynset(synset.id, -1) for synset in values]
    found[gone] = [new.values.local(kind, value) for value in values]
    return found


class Session:
    """Runs queries, and keeps their variables and functions for later ones. It is for one thread.

    With `raw`, results are neither made distinct nor sorted. `limit` is the most rows that a
    dataset may have. `read()` takes its lines from `input`, which is standard input by default.

    >>> import hoot
    >>> session = Session(hoot.load())
    >>> len(session.run("update synsets += {owl:1:n union hooter:1:n}"))
    0
    >>> print(session.run("{owl}.words").text(), end="")
    { owl:1:n hooter:1:n } words hooter
    { owl:1:n hooter:1:n } words owl
    """

    def __init__(
        self,
        kb: KnowledgeBase,
        dialect: Dialect = "0.10",
        *,
        raw: bool = False,
        limit: int = DEFAULT_LIMIT,
        input: TextIO | None = None,
    ) -> None:
        self._interpreter = Interpreter(kb, dialect, raw, limit, input)

    def run(self, query: str) -> Result:
        """Run one query. Its updates are committed together, or if it fails, not at all."""
        result = self._interpreter.execute(Source(query))
        self._interpreter.commit()
        return Result(result)

    def run_script(self, script: str, file: str | None = None) -> list[Result]:
        """Run the queries of a script up to its first error, and commit those that ran at once."""
        try:
            return [Result(self._interpreter.execute(q)) for q in queries(script.split("\n"), file)]
        finally:
            self._interpreter.commit()
