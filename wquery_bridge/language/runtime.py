"""What every construct shares: its scope when it is checked, and its frame when it runs."""

from abc import ABC, abstractmethod
from collections import ChainMap
from collections.abc import Callable, Iterator, Mapping
from typing import Any, Literal, TypeVar

import numpy as np
from attrs import define, evolve, field, frozen

from hoot import HootError
from hoot.plugin import Column, Mask, firsts
from wquery_bridge.language.data.datasets import NO_ROWS, Collector, Rows
from wquery_bridge.language.data.limits import Limit
from wquery_bridge.language.data.paths import Paths
from wquery_bridge.language.data.store import Store
from wquery_bridge.language.data.value_ids import Values
from wquery_bridge.language.parts import Describe, Part, Tag, Unsayable
from wquery_bridge.language.query_text import Source, Spot
from wquery_bridge.language.tasks import Task
from wquery_bridge.language.trace import Trace
from wquery_bridge.language.values import ANY, Kind, Kinds

Dialect = Literal["0.10", "paper", "guide"]


@define
class Run:
    """The state of one query. `updates` has the places of those that have run.

    `missing` has the words and senses that were asked for in vain.
    `creating` is set where words, senses and synsets may be new.
    """

    store: Store
    read_line: Callable[[], str | None]
    functions: dict[str, "Node"] = field(factory=dict)
    definitions: dict[str, "Relation"] = field(factory=dict)
    updates: dict[Spot, None] = field(factory=dict)
    trace: Trace = field(factory=Trace)
    missing: dict[str, None] = field(factory=dict)
    creating: bool = False
    calls: int = 0
    held: int = 0


@define(eq=False)
class Frame:
    """`size` rows, each of which lies within the row of `parent` that `links` gives.

    `variables` has a tuple for each row under `#`, `$x` or `@X`, and a dataset under `%x`.
    """

    run: Run
    size: int = 1
    variables: dict[str, Paths | Rows] = field(factory=dict)
    parent: "Frame | None" = None
    links: Column | None = None
    is_block: bool = True

    @property
    def store(self) -> Store:
        return self.run.store

    @property
    def limit(self) -> Limit:
        return self.run.store.limit

    @property
    def values(self) -> Values:
        return self.run.store.values

    def within(self, links: Column, variables: Mapping[str, Paths]) -> "Frame":
        return Frame(self.run, len(links), dict(variables), self, links, False)

    def focused(self, rows: Rows) -> "Frame":
        """Return the frame of a filter or a projection on some rows."""
        return self.within(rows.owners, {**rows.bindings, "#": rows.paths})

    def only(self, rows: Column) -> "Frame":
        return self.within(rows, {})

    def singly(self) -> Iterator["Frame"]:
        rows = np.arange(self.size)
        return (self.only(rows[row : row + 1]) for row in range(self.size))

    def block(self) -> "Frame":
        return Frame(self.run, self.size, {}, self)

    def find(self, name: str) -> tuple[Paths | Rows, Column | None]:
        """Return a variable, and the row of it for each row here if they are not the same."""
        home, links = self.supplier(frozenset([name]))
        if name not in home.variables:
            raise HootError(f"{name} has no value here")
        return home.variables[name], links

    def part(self) -> Part:
        """Start an expression for the core, which is given the rows of this frame."""

        def ends(name: str) -> Column | None:
            home, links = self.supplier(frozenset([name]))
            if name not in home.variables:
                return None
            return home.variables[name].ends if links is None else home.variables[name].ends[links]

        return Part(self.store, self.run.trace, self.size, ends, creates=self.run.creating)

    def supplier(self, names: frozenset[str]) -> tuple["Frame", Column | None]:
        """Return the innermost frame with any of some variables, and its row for each row here."""
        frame, links = self, None
        while frame.parent and names.isdisjoint(frame.variables):
            if frame.links is not None:
                links = frame.links if links is None else frame.links[links]
            frame = frame.parent
        return frame, links

    def assign(self, name: str, value: Paths | Rows, hide: bool = False) -> None:
        """Update a variable, or make it in the nearest block. With `hide`, always make it."""
        home = self.supplier(frozenset([name]))[0]
        if hide or name not in home.variables:
            home = self
            while home.parent and not home.is_block:
                home = home.parent
        home.variables[name] = value


@frozen
class Shape:
    """The types that the rows of an expression may end with, and the variables that they bind."""

    kinds: Kinds = ANY
    variables: Mapping[str, Kinds] = field(factory=dict)

    @classmethod
    def of(cls, *kinds: Kind) -> "Shape":
        return cls(frozenset(kinds))

    def __or__(self, other: "Shape") -> "Shape":
        both = {**self.variables}
        for name, kinds in other.variables.items():
            both[name] = both.get(name, kinds) | kinds
        return Shape(self.kinds | other.kinds, both)


SILENT = Shape(frozenset())


@define
class Usage:
    """What an expression depends on: variables, each with the level of the scope that binds it.

    One that `varies` may differ between two runs. One with `effects` must run row by row.
    """

    variables: set[tuple[str, int]] = field(factory=set)
    varies: bool = False
    effects: bool = False

    def include(self, other: "Usage") -> None:
        self.variables |= other.variables
        self.varies |= other.varies
        self.effects |= other.effects


@define
class Program:
    """What the whole of a query is checked against."""

    store: Store
    dialect: Dialect
    parse: Callable[[Source], "Node"]
    functions: dict[str, "Node"] = field(factory=dict)
    definitions: dict[str, "Relation"] = field(factory=dict)
    forbidden: Mapping[str, str] = field(factory=dict)
    measures: dict[str, "Node"] = field(factory=dict)
    is_library: bool = False


@frozen
class Scope:
    program: Program
    variables: ChainMap[str, tuple[Kinds, int]] = field(factory=ChainMap)
    level: int = 0
    block_level: int = 0
    usage: Usage = field(factory=Usage)

    @property
    def store(self) -> Store:
        return self.program.store

    @property
    def dialect(self) -> Dialect:
        return self.program.dialect

    def inside(self, variables: Mapping[str, Kinds]) -> "Scope":
        level = self.level + 1
        bound = {name: (kinds, level) for name, kinds in variables.items()}
        return evolve(self, variables=self.variables.new_child(bound), level=level)

    def focused(self, shape: Shape) -> "Scope":
        return self.inside({**shape.variables, "#": shape.kinds or ANY})

    def block(self) -> "Scope":
        return evolve(self.inside({}), block_level=self.level + 1)

    def use(self, name: str) -> Kinds:
        if name not in self.variables:
            outside = "# stands only inside a filter, a projection or a node step"
            raise HootError(outside if name == "#" else f"unknown variable {name}")
        kinds, level = self.variables[name]
        self.usage.variables.add((name, level))
        return kinds

    def assign(self, name: str, kinds: Kinds, hide: bool = False) -> None:
        old, level = (None, self.block_level)
        if not hide:
            old, level = self.variables.get(name, (old, level))
        self.variables.maps[-1 - level][name] = kinds | (old or kinds), level
        self.usage.effects = True

    def before_loop(self) -> None:
        """Allow for what an earlier turn of a loop may have assigned."""
        for name, (_, level) in list(self.variables.items()):
            if name.startswith("%"):
                self.variables.maps[-1 - level][name] = ANY, level

    def permit(self, feature: str) -> None:
        if refusal := self.program.forbidden.get(feature):
            raise HootError(refusal)


T = TypeVar("T")


@define(eq=False, repr=False)
class Construct(ABC):
    """A part of a query. `uses` names the variables from outside it that it reads."""

    at: Spot
    uses: frozenset[str] = field(init=False, default=frozenset())
    varies: bool = field(init=False, default=False)
    effects: bool = field(init=False, default=False)

    def checked(self, scope: Scope) -> Task[Shape]:
        """Raise the errors that need no data, and return the static type."""
        usage = Usage()
        shape = yield from self.placing(self.check(evolve(scope, usage=usage)))
        usage.variables = {used for used in usage.variables if used[1] <= scope.level}
        self.uses = frozenset(name for name, _ in usage.variables)
        self.varies, self.effects = usage.varies, usage.effects
        scope.usage.include(usage)
        return shape

    @abstractmethod
    def check(self, scope: Scope) -> Task[Shape]: ...

    def placing(self, task: Task[T]) -> Task[T]:
        try:
            return (yield from task)
        except HootError as error:
            raise self.at.placed(error) from None

    def _narrowed(self, frame: Frame) -> tuple[Frame, Column | None]:
        """Keep one of the rows that agree on all that this reads, and say which stands for each."""
        if frame.size == 1 or self.varies or self.effects:
            return frame, None
        links = frame.supplier(self.uses)[1]
        if links is None or (marks := firsts(links)).all():
            return frame, None
        return frame.only(np.flatnonzero(marks)), marks.cumsum() - 1


@define(eq=False, repr=False)
class Node(Construct):
    """An expression or a statement, which gives a dataset for each row of a frame."""

    @abstractmethod
    def run(self, frame: Frame) -> Task[Rows]: ...

    def as_set(self) -> None:
        """Learn that only the set of ends will be looked at."""

    def as_bag(self) -> None:
        """Learn that the order of the rows will not matter."""

    def as_distinct(self) -> None:
        """Learn that neither the order of the rows nor their repeats will matter."""
        self.as_bag()

    def generate(self, part: Part) -> Tag:
        """Describe a generator that looks into the knowledge base, with the order of its rows."""
        raise Unsayable

    def describe(self, part: Part) -> Tag:
        """Describe the set of ends. Only what cannot fail, and has no effects, may do so."""
        return self.generate(part)

    def count(self, part: Part) -> int:
        """Return how many different ends a generator has, and 0 for any other expression."""
        alone = Part(part.store, part.trace).tried(lambda part: part.start(self.generate(part)))
        return len(alone.ends()[1]) if alone else 0

    def rows(self, frame: Frame) -> Task[Rows]:
        rows, links = yield from self.shared_rows(frame)
        if links is None:
            return rows
        try:
            return rows.copied(links, frame.limit)
        except HootError as error:
            raise self.at.placed(error) from None

    def shared_rows(self, frame: Frame) -> Task[tuple[Rows, Column | None]]:
        """Return datasets and, where rows of the frame share them, the owner for each row."""
        if not frame.size:
            return NO_ROWS, None
        frame, links = self._narrowed(frame)
        task = row_by_row(self.run, frame) if self.effects and frame.size > 1 else self.run(frame)
        return (yield from self.placing(task)), links


@define(eq=False, repr=False)
class Leaf(Node):
    """An expression with no other inside it."""

    @abstractmethod
    def shape(self, scope: Scope) -> Shape: ...

    @abstractmethod
    def paths(self, frame: Frame) -> Paths:
        """Return the dataset, which is the same for every row."""

    def check(self, scope: Scope) -> Task[Shape]:
        yield from ()
        return self.shape(scope)

    def run(self, frame: Frame) -> Task[Rows]:
        yield from ()
        rows = Rows.alone(self.paths(frame))
        return rows.copied(np.zeros(frame.size, np.int64), frame.limit) if frame.size > 1 else rows


@define(eq=False, repr=False)
class Condition(Construct):
    @abstractmethod
    def test(self, frame: Frame) -> Task[Mask]: ...

    def require(self, part: Part) -> None:
        """Tell a part that this holds, or failing that, something that follows from it."""
        raise Unsayable

    def holds(self, frame: Frame) -> Task[Mask]:
        """Mark the rows of the frame for which the condition holds."""
        if not frame.size:
            return np.zeros(0, np.bool_)
        if self.effects:
            marks = []
            for single in frame.singly():
                marks.append((yield self.placing(self.test(single))))
            return np.concatenate(marks)
        frame, links = self._narrowed(frame)
        found = yield from self.placing(self.test(frame))
        return found if links is None else found[links]


def row_by_row(run: Callable[[Frame], Task[Any]], frame: Frame) -> Task[Rows]:
    found = Collector(frame.limit)
    for single in frame.singly():
        found.add((yield run(single)).given_to(single.links))
    return found.rows()


@define(eq=False, repr=False)
class Relation(ABC):
    at: Spot

    @abstractmethod
    def targets(self, scope: Scope, kinds: Kinds, strict: bool) -> Task[Kinds]:
        """Return the types reached from some. With `strict`, every arc must fit."""

    @abstractmethod
    def follow(self, run: Run, starts: Column, as_set: bool) -> Task[Rows]:
        """Return what is appended to each node, which ends at that node if it is nothing.

        With `as_set`, only the ends of each node matter.
        """

    def branches(self, part: Part, start: Tag) -> list[Describe]:
        """Return a description of each alternative."""
        return [self.describe]

    def describe(self, part: Part, start: Tag, name: str) -> Tag:
        """Describe the way from a tag to a new one with this name."""
        raise Unsayable

    @abstractmethod
    def inverted(self, scope: Scope) -> Task["Relation"]: ...
