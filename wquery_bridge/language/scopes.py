"""What is known before evaluation: the variables in sight, and the types of expressions."""

from collections import ChainMap
from collections.abc import Mapping
from typing import TYPE_CHECKING

from attrs import define, evolve, field, frozen

from hoot import HootError
from wquery_bridge.data.store import Store
from wquery_bridge.language.frames import Dialect
from wquery_bridge.values import ANY, Kind, Kinds

if TYPE_CHECKING:
    from wquery_bridge.language.node import Node
    from wquery_bridge.language.relations import Relation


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
    """What the whole of a query is checked against. `plan` gathers the lines of `--explain`."""

    store: Store
    dialect: Dialect
    functions: dict[str, "Node"] = field(factory=dict)
    definitions: dict[str, "Relation"] = field(factory=dict)
    forbidden: Mapping[str, str] = field(factory=dict)
    plan: list[str] | None = None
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

    def explain(self, construct: str, meaning: str) -> None:
        if self.program.plan is not None:
            self.program.plan.append(f"{'  ' * self.level}{construct}  {meaning}")
