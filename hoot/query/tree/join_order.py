"""The order of the joins in a bag, by the counts in the index. A match plans its own."""

from collections.abc import Callable, Set

from hoot.columns.arrays import column
from hoot.match.context import Context, Graph
from hoot.query.operators import Var
from hoot.query.tree import nodes as n

# The rows of a part that nothing is known of: for each row that it starts from, and in all.
_FAN_OUT, _SIZE = 4.0, 1e7
# Choosing takes quadratic time, so a join of more parts stays in its order.
_MOST_PARTS = 200


def has_product(root: n.Node) -> bool:
    """Say whether some join has a part that shares no column with those before it."""
    for node in n.descendants(root):
        seen: set[str] = set()
        for position, part in enumerate(node.inputs if isinstance(node, n.Join) else ()):
            if position and seen.isdisjoint(part.columns):
                return True
            seen.update(part.columns)
    return False


def order_joins(root: n.Node, context: Context, graph: Callable[[], Graph]) -> None:
    """Put next, in each join, the connected part that is likely to give the fewest rows."""
    estimates = _Estimates(context, graph)
    stack: list[tuple[n.Node, Set[str]]] = [(root, frozenset())]
    while stack:
        node, bound = stack.pop()
        if isinstance(node, n.Join):
            waiting, node.inputs = list(node.inputs), []
            while waiting:
                near = [p for p in waiting if not p.columns or not bound.isdisjoint(p.columns)]
                part = waiting[0]
                if 1 < len(waiting) <= _MOST_PARTS:
                    part = min(near or waiting, key=lambda part: estimates.rows(part, bound))
                waiting.remove(part)
                node.inputs = [*node.inputs, part]
                stack.append((part, bound))
                bound = bound | part.certain
        elif isinstance(node, n.Optional | n.Filter | n.Bind):
            stack.append((node.source, bound))
            stack += [(inner, bound | node.source.certain) for inner in node.inputs[1:]]
        else:
            bound = frozenset() if isinstance(node, n.Select | n.Group) else bound
            stack += [(inner, bound) for inner in node.inputs]


class _Estimates:
    def __init__(self, context: Context, graph: Callable[[], Graph]) -> None:
        self.dictionary, self.graph = context.index.abox.dictionary, graph

    def rows(self, node: n.Node, bound: Set[str]) -> float:
        """Estimate the rows that a node gives for each row that binds some variables."""
        shared = [name for name in node.columns if name in bound]
        if node.reason:
            return 0
        match node:
            case n.Values():
                return min(len(node.rows), 1) if shared else len(node.rows)
            case n.Match():
                return min(map(node.matcher.cost, shared)) if shared else node.matcher.cost()
            case n.Triple():
                return self._triple(node, bound)
            case n.Union():
                return sum(self.rows(part, bound) for part in node.inputs)
            case n.Join():
                return min((self.rows(part, bound) for part in node.inputs), default=1)
            case n.Filter() | n.Bind() | n.Hide() | n.Optional() | n.Minus():
                return self.rows(node.source, bound)
            case n.Select() | n.Group() if not shared:
                size = self.rows(node.source, frozenset())
                limit = node.limit if isinstance(node, n.Select) else None if node.by else 1
                return size if limit is None else min(size, limit)
        return _FAN_OUT if shared else _SIZE

    def _triple(self, node: n.Triple, bound: Set[str]) -> float:
        subject, verb, value = node.places
        links = self.graph().links
        if isinstance(verb, Var):
            ends = (not isinstance(end, Var) or end.name in bound for end in (subject, value))
            return _FAN_OUT**2 if any(ends) else 2 * _SIZE
        total = 0.0
        for part in links.get(self.dictionary.find(verb), ()):
            sizes: list[float] = [len(part)]
            for inverse, end in ((False, subject), (True, value)):
                if not isinstance(end, Var):
                    id = self.dictionary.find(end)
                    sizes.append(len(part.way(inverse).follow(column([id]))[1]) if id >= 0 else 0)
                elif end.name in bound:
                    sizes.append(len(part) / max(part.way(inverse).source_count, 1))
            total += min(sizes) if len(sizes) < 3 else min(*sizes, 0.5)
        return total
