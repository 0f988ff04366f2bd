"""What normalisation did, and why: enough to explain any object afterwards.

Each record stands for a whole column of conclusions. Their premises held before its `time`.
"""

from collections.abc import Iterator

from attrs import define, field, frozen

from hoot.abox.abox import ABox, Types
from hoot.columns.arrays import Column, Mask, among, column, distinct
from hoot.columns.triples import Triples
from hoot.osf.declarations import Use
from hoot.sorts.lattice import Sort
from hoot.syntax.axioms import Axiom


@frozen
class Asserted:
    """The cause is a statement of the data."""


@frozen
class Merged:
    """The conclusion was true of an object that turned out equal to this one.

    In an explanation, `inherited` is the demand that was made of that object.
    """

    inherited: "Demand | None" = None


@frozen
class ByDeclaration:
    """The declarations of a feature, acting on its subject ("domain") or its value ("range").

    With the side "function" they equate two values.
    """

    feature: str
    side: str
    use: Use = Use.EITHER


@frozen
class ByEquality:
    """The meaning of `owl:sameAs` or `owl:differentFrom`."""


@frozen(eq=False)
class ByAxiom:
    """The cause is one of the rules that this axiom was compiled to."""

    axiom: Axiom


Cause = Asserted | Merged | ByDeclaration | ByEquality | ByAxiom


@define(eq=False)
class Narrowing:
    """Each node has the type beside it. `via` holds the other end of the link concerned.

    For `Asserted` it holds the id of the sort as it was stated, and for `Merged` the other object.
    """

    cause: Cause
    nodes: Column
    wanted: Column
    via: Column | None = None
    time: int = 0

    def take(self, rows: Column | Mask | slice, time: int) -> "Narrowing":
        via = None if self.via is None else self.via[rows]
        return Narrowing(self.cause, self.nodes[rows], self.wanted[rows], via, time)

    def demand(self, row: int, types: Types) -> "Demand":
        via = None if self.via is None else int(self.via[row])
        return Demand(int(self.nodes[row]), types[self.wanted[row]], self.cause, via, self.time)


@define(eq=False)
class Linking:
    """New links of a feature, packed. For `Merged`, `via` holds the links as they were."""

    cause: Cause
    feature: str
    keys: Column
    via: Column | None = None
    time: int = 0


@define(eq=False)
class Equating:
    """Pairs of objects that are equal. `via` holds the object whose feature makes them so."""

    cause: Cause
    left: Column
    right: Column
    via: Column | None = None
    time: int = 0


@frozen
class Demand:
    """One row of a `Narrowing`."""

    node: int
    sort: Sort
    cause: Cause
    via: int | None
    time: int = field(eq=False)

    @property
    def origin(self) -> "Demand":
        """The demand as it was first made, perhaps of an equal object."""
        cause = self.cause
        return cause.inherited if isinstance(cause, Merged) and cause.inherited else self


@frozen
class Refusal:
    """A node that cannot meet the demands, given its sort before `time`."""

    node: int
    demands: tuple[Demand, ...]
    time: int = field(eq=False)

    @property
    def culprit(self) -> int:
        """The object at fault: the one whose feature asks too much, if only one does."""
        if len(self.demands) == 1 and points_to_node(self.demands[0]):
            return self.demands[0].via or 0
        return self.node


@frozen
class Violation:
    """Nodes that together break a rule or a declaration. The first is at fault."""

    cause: Cause
    nodes: tuple[int, ...]
    time: int = field(default=0, eq=False)

    @property
    def culprit(self) -> int:
        return self.nodes[0]


Clash = Refusal | Violation
Conclusion = Narrowing | Linking | Equating | Violation


def points_to_node(demand: Demand) -> bool:
    """Say whether a demand comes from a link that leads to its node from `via`."""
    cause = demand.cause
    if isinstance(cause, ByDeclaration):
        return cause.side == "range"
    return isinstance(cause, ByAxiom) and demand.via is not None


@define
class Trace:
    narrowings: list[Narrowing] = field(factory=list)
    linkings: list[Linking] = field(factory=list)
    equatings: list[Equating] = field(factory=list)
    clashes: dict[Clash, None] = field(factory=dict)  # in order, each once


@frozen(eq=False)
class Run:
    """The facts of one run of the engine, the ABox that they led to, and how."""

    facts: Triples
    abox: ABox
    trace: Trace


def clash_alike(a: Run, b: Run) -> bool:
    """Say whether two runs met the same clashes, on nodes that were narrowed in the same ways."""
    ours, theirs = a.trace.clashes, b.trace.clashes
    if len(ours) != len(theirs) or any(
        x.time != y.time or x != y for x, y in zip(ours, theirs, strict=True)
    ):
        return False
    nodes = [clash.node for clash in ours if isinstance(clash, Refusal)]
    nodes += (node for clash in ours if isinstance(clash, Violation) for node in clash.nodes)
    aliases = a.abox.equal.way(True).follow(column(nodes))[1]
    watched = distinct(column([*nodes, *aliases.tolist()]))

    def demands(run: Run) -> Iterator[object]:
        for narrowing in run.trace.narrowings:
            if (rows := among(narrowing.nodes, watched)).any():
                own = narrowing.take(rows, narrowing.time)
                sorts = [*map(run.abox.types.sorts.__getitem__, own.wanted.tolist())]
                via = None if own.via is None else own.via.tolist()
                yield own.cause, own.time, own.nodes.tolist(), sorts, via

    are_equal = a.abox.equal.keys.tolist() == b.abox.equal.keys.tolist()
    return are_equal and [*demands(a)] == [*demands(b)]
