"""The parts of a query on which Virtuoso is known to give wrong rows.

- It loses rows of closures with `*` or `?`, and of nested ones.
- A function or a comparison on the wrong type fails the whole query or gives a value, where it
  should be an error for one row. The sum of no rows is unbound.
- An `Exists` of more than links, an inner `Slice`, `Minus`, and `Values` with unbound cells can
  give wrong rows, and can even stop the server.
"""

from collections.abc import Iterable, Iterator

from hoot.query.tree import nodes as n
from hoot.remote.expansion import Expanding
from hoot.sparql.strategy import Strategy

_CLOSURES = "lose rows on a closure other than one or more steps along one predicate"
# These never meet a term of the wrong type.
_SAFE = {"and", "or", "not", "bound", "isIRI", "isBlank", "isLiteral", "isNumeric", "sameTerm"}


def warnings(root: n.Node, strategy: Strategy) -> list[str]:
    """Say what to doubt of a query that a strategy has written."""
    nodes = n.descendants(root)
    doubts = dict.fromkeys(doubt for node in nodes for doubt in _doubts(node, root))
    if isinstance(strategy, Expanding):
        is_closed = strategy.has_paths and any(isinstance(node, n.Closure) for node in nodes)
        if is_closed or strategy.has_nested_closures:
            doubts[_CLOSURES] = None
    return [f"Virtuoso can {doubt}, which this query has" for doubt in doubts]


def _doubts(node: n.Node, root: n.Node) -> Iterator[str]:
    match node:
        case n.Closure() if node.times != "+" or not _is_one_link(node.step):
            yield _CLOSURES
        case n.Values() if len(node.certain) < len(node.columns):
            yield "give wrong rows for given rows with unbound cells"
        case n.Select() if node is not root:
            yield "give wrong rows for a slice inside a query"
        case n.Minus():
            yield "give wrong rows for a Minus"
        case n.Group() if any(each.function != "count" for each in node.aggregates.values()):
            yield "give wrong aggregates of no rows, of unbound cells and of values of mixed types"
        case n.Filter() | n.Optional() | n.Bind():
            scalars = [node.value] if isinstance(node, n.Bind) else node.conditions
            if not all(_is_plain(each) for p in n.patterns(scalars) for each in n.descendants(p)):
                yield "give wrong rows for a test for a pattern that is more than links"
            if not _SAFE.issuperset(_functions(scalars)):
                yield "give a value for an error in a function or a comparison"


def _is_plain(node: n.Node) -> bool:
    return isinstance(node, n.Match | n.Triple | n.Join | n.Hide)


def _functions(scalars: Iterable[n.Scalar]) -> Iterator[str]:
    for scalar in scalars:
        if isinstance(scalar, n.Call):
            yield from (scalar.function, *_functions(scalar.arguments))


def _is_one_link(step: n.Node) -> bool:
    if isinstance(step, n.Match):
        return len(step.matcher.pattern.links) == 1
    return isinstance(step, n.Triple) or (isinstance(step, n.Hide) and _is_one_link(step.source))
