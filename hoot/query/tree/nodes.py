"""The operators, with what is known of their variables. Each variable has a name of its own."""

from collections.abc import Iterable, Iterator, Sequence

from hoot.match.matcher import Matcher
from hoot.match.pattern import columns_of
from hoot.match.scalars.calls import Call as Call
from hoot.query.operators import Aggregate
from hoot.sorts.lattice import Sort
from hoot.syntax.conditions import Var
from hoot.syntax.raw import RawTerm

# A variable, or the key of a constant.
Place = Var | str
# Columns, each with whether it descends.
Keys = tuple[tuple[str, bool], ...]


class Node:
    """`certain` columns are bound in every row. `reason` says why the TBox allows no row.

    To run a node on rows that bind some of its variables is to join it with them, unless those
    are `sensitive`: a condition or an optional part would then see what it should not.
    """

    reason: str | None = None

    def __init__(
        self,
        inputs: Sequence["Node"],
        columns: Iterable[str],
        certain: Iterable[str],
        sensitive: Iterable[str] = (),
    ) -> None:
        self.inputs = inputs
        self.columns = list(dict.fromkeys(columns))
        self.certain = set(certain)
        self.sensitive = set(sensitive)

    def reads(self) -> Iterable[str]:
        """Return the variables that the node itself uses, apart from its inputs."""
        return () if self.inputs else self.columns


Scalar = Place | Call | Node


def leaves(scalar: Scalar) -> Iterator[Place | Node]:
    """Yield the variables, the constants, and the patterns that are tested for a row."""
    if isinstance(scalar, Call):
        for argument in scalar.arguments:
            yield from leaves(argument)
    else:
        yield scalar


def patterns(scalars: Iterable[Scalar]) -> list[Node]:
    return [leaf for scalar in scalars for leaf in leaves(scalar) if isinstance(leaf, Node)]


def variables(scalars: Iterable[Scalar]) -> set[str]:
    """Return the variables on whose bindings some scalars may depend."""
    found = set()
    for leaf in (leaf for scalar in scalars for leaf in leaves(scalar)):
        if isinstance(leaf, Var):
            found.add(leaf.name)
        elif isinstance(leaf, Node):
            found |= {*leaf.columns, *leaf.sensitive}
    return found


def descendants(node: Node) -> list[Node]:
    found = [node]
    for each in found:
        found += each.inputs
    return found


class Match(Node):
    """`texts` pairs each text that was merged with its terms. `matcher` comes with narrowing.

    In a bag, `triples` are the patterns that the terms stand for, each beside its own term.
    """

    matcher: Matcher

    def __init__(
        self, raws: list[RawTerm], stored: bool, texts: Sequence[tuple[str, list[RawTerm]]] = ()
    ) -> None:
        super().__init__([], columns := columns_of(raws), columns)
        self.raws, self.stored, self.texts = raws, stored, texts
        self.known: dict[str, Sort] = {}
        self.triples: list[tuple[Triple, RawTerm]] = []


class Triple(Node):
    def __init__(self, places: Sequence[Place]) -> None:
        names = [place.name for place in places if isinstance(place, Var)]
        super().__init__([], names, names)
        self.places = places


class Values(Node):
    def __init__(self, columns: Sequence[str], rows: Sequence[tuple[str | None, ...]]) -> None:
        certain = (name for i, name in enumerate(columns) if all(row[i] for row in rows))
        super().__init__([], columns, certain)
        self.rows = rows


class Join(Node):
    def __init__(self, parts: Sequence[Node]) -> None:
        super().__init__(
            parts,
            (name for part in parts for name in part.columns),
            (name for part in parts for name in part.certain),
            (name for part in parts for name in part.sensitive),
        )


class Union(Node):
    def __init__(self, parts: Sequence[Node]) -> None:
        super().__init__(
            parts,
            (name for part in parts for name in part.columns),
            set.intersection(*(part.certain for part in parts)),
            (name for part in parts for name in part.sensitive),
        )


class Filter(Node):
    def __init__(self, source: Node, conditions: Sequence[Scalar]) -> None:
        sensitive = source.sensitive | (variables(conditions) - source.certain)
        super().__init__([source, *patterns(conditions)], source.columns, source.certain, sensitive)
        self.source, self.conditions = source, conditions

    def reads(self) -> Iterable[str]:
        return _read(self.conditions)


class Optional(Node):
    def __init__(self, source: Node, pattern: Node, conditions: Sequence[Scalar]) -> None:
        used = {*pattern.columns, *variables(conditions)}
        super().__init__(
            [source, pattern, *patterns(conditions)],
            source.columns + pattern.columns,
            source.certain,
            source.sensitive | pattern.sensitive | (used - source.certain),
        )
        self.source, self.pattern, self.conditions = source, pattern, conditions

    def reads(self) -> Iterable[str]:
        return _read(self.conditions)


class Minus(Node):
    """The two sides have the same names for their `shared` columns, and for no others."""

    def __init__(self, source: Node, pattern: Node) -> None:
        self.shared = [name for name in source.columns if name in pattern.columns]
        sensitive = source.sensitive | (set(self.shared) - source.certain)
        super().__init__([source, pattern], source.columns, source.certain, sensitive)
        self.source, self.pattern = source, pattern

    def reads(self) -> Iterable[str]:
        return self.shared


class InGraph(Node):
    def __init__(self, source: Node, graph: Place) -> None:
        own = [graph.name] if isinstance(graph, Var) else []
        sensitive = source.sensitive
        super().__init__([source], [*source.columns, *own], [*source.certain, *own], sensitive)
        self.source, self.graph = source, graph

    def reads(self) -> Iterable[str]:
        return _read([self.graph])


class Bind(Node):
    def __init__(self, source: Node, column: str, value: Scalar) -> None:
        sensitive = source.sensitive | (variables([value]) - source.certain) | {column}
        columns = [*source.columns, column]
        super().__init__([source, *patterns([value])], columns, source.certain, sensitive)
        self.source, self.column, self.value = source, column, value

    def reads(self) -> Iterable[str]:
        return _read([self.value])


class Hide(Node):
    """A projection. No other part of the expression has the `hidden` names."""

    def __init__(self, source: Node, hidden: set[str]) -> None:
        columns = (name for name in source.columns if name not in hidden)
        super().__init__([source], columns, source.certain - hidden, source.sensitive - hidden)
        self.source, self.hidden = source, hidden


class Closure(Node):
    """`inner` are the step's own names for the two `columns`."""

    def __init__(self, step: Node, inner: Sequence[str], ends: Sequence[str], times: str) -> None:
        super().__init__([step], ends, ends)
        self.step, self.inner, self.times = step, inner, times

    def reads(self) -> Iterable[str]:
        return [*self.inner, *self.columns]


class Group(Node):
    """`by` maps each column that is a key to the source's own name for it."""

    def __init__(self, source: Node, by: dict[str, str], aggregates: dict[str, Aggregate]) -> None:
        counts = (name for name, each in aggregates.items() if each.function == "count")
        keys = (name for name, inner in by.items() if inner in source.certain)
        super().__init__([source], [*by, *aggregates], [*keys, *counts])
        self.source, self.by, self.aggregates = source, by, aggregates

    def reads(self) -> Iterable[str]:
        return [*self.source.columns, *self.columns]


class Select(Node):
    """Sort, project and slice. `names` maps each column to the source's own name for it.

    In a bag, ties stay as they come, and a row `repeats` unless that was ruled out.
    """

    def __init__(
        self, source: Node, names: dict[str, str], keys: Keys, limit: int | None, offset: int
    ) -> None:
        super().__init__([source], names, (n for n, own in names.items() if own in source.certain))
        self.source, self.names, self.limit, self.offset = source, names, limit, offset
        self.keys, self.repeats = keys, False

    def break_ties(self) -> None:
        self.keys += tuple(
            (name, False) for name in self.names.values() if name not in dict(self.keys)
        )

    def reads(self) -> Iterable[str]:
        return [*dict(self.keys), *self.columns]


def _read(scalars: Iterable[Scalar]) -> list[str]:
    return [leaf.name for each in scalars for leaf in leaves(each) if isinstance(leaf, Var)]
