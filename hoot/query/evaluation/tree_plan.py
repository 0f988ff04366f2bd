"""An expression as a plan for the index: its tree, made ready to run and to be explained."""

from collections.abc import Callable, Iterator, Mapping

from hoot.base.literal import Literal
from hoot.base.names import is_literal
from hoot.columns.arrays import Column
from hoot.match.cells import Cells
from hoot.match.context import Context, Graph
from hoot.match.rows import Rows, picked, unit
from hoot.query.evaluation.evaluator import Run
from hoot.query.operators import Expression
from hoot.query.tree import nodes as n
from hoot.query.tree.binder import Lowering
from hoot.query.tree.join_order import has_product, order_joins
from hoot.query.tree.rewrites import narrow, uncounted
from hoot.syntax.conditions import Var


class TreePlan:
    """`graph` gives the exported triples, and is called only if the expression needs them.

    Without `merging`, triples are never read as psi-terms, so the TBox rules none out.
    """

    def __init__(
        self,
        expression: Expression,
        context: Context,
        graph: Callable[[], Graph],
        merging: bool = True,
    ) -> None:
        lowered = Lowering(expression, context, merging)
        private = uncounted(lowered.root) if lowered.is_bag else lowered.private
        narrow(lowered.root, private, context)
        self.context, self.graph, self.root = context, graph, lowered.root
        self.columns, self.ordered, self.reason = lowered.columns, lowered.ordered, self.root.reason
        self.is_bag = lowered.is_bag
        needing = n.Triple | n.Closure if self.is_bag else n.Triple
        if any(isinstance(node, needing) for node in n.descendants(self.root)) and not self.reason:
            # Its keys must be in the dictionary before a run takes any of them for new.
            graph()
        if self.is_bag and not self.reason:
            order_joins(self.root, context, graph)
        self._has_product = self.is_bag and has_product(self.root)

    def takes_strings(self, column: str) -> bool:
        return _takes_strings(self.root, column)

    def run(self, cells: Cells, arguments: Mapping[str, Column]) -> Rows:
        cells.by_value = not self.is_bag
        return picked(Run(cells, self.graph).answer(self.root, arguments), self.columns)

    def batches(self, run: Run) -> Iterator[Rows]:
        """Yield the rows of a bag: in pieces if they come from a product, and else all at once."""
        tables = run.batches(self.root) if self._has_product else [run.rows(self.root, unit())]
        return (picked(table, self.columns) for table in tables)

    def explain(self) -> Iterator[str]:
        stack = [(self.root, 0)]
        while stack:
            node, depth = stack.pop()
            if isinstance(node, n.Match):
                pruned = node.reason and node is not self.root
                lines = [f"pruned: {node.reason}"] if pruned else list(node.matcher.explain())
            else:
                lines = [self._heading(node)]
            yield from ("  " * depth + line for line in lines)
            stack += [(inner, depth + 1) for inner in reversed(node.inputs)]

    def _heading(self, node: n.Node) -> str:
        columns = ", ".join(f"?{name}" for name in node.columns)
        match node:
            case n.Hide():
                return f"project {columns}"
            case n.Triple():
                return "triple " + " ".join(map(self._scalar, node.places))
            case n.Values():
                return f"{len(node.rows):,} given rows of {columns or 'no columns'}"
            case n.Filter() | n.Optional() if node.conditions:
                return (
                    f"{type(node).__name__.lower()} {', '.join(map(self._scalar, node.conditions))}"
                )
            case n.Bind():
                return f"bind ?{node.column} to {self._scalar(node.value)}"
            case n.Closure():
                return f"closure {node.times} of {columns}"
            case n.Group():
                return f"group into {columns}"
            case n.InGraph():
                return f"in the graph {self._scalar(node.graph)}"
            case n.Select():
                keys = ", ".join(f"?{name}" + " descending" * down for name, down in node.keys)
                limit = "" if node.limit is None else f", limit {node.limit}"
                start = (
                    f"order by {keys}" if keys or not self.is_bag else f"select {columns}".strip()
                )
                start += ", distinct" * (self.is_bag and not node.repeats)
                return start + limit + f", offset {node.offset}" * bool(node.offset)
        return type(node).__name__.lower()

    def _scalar(self, scalar: n.Scalar) -> str:
        match scalar:
            case Var(name):
                return f"?{name}"
            case n.Call(function, arguments):
                return f"{function}({', '.join(map(self._scalar, arguments))})"
            case str() if is_literal(scalar):
                return self.context.normaliser.printer.writer.literal(Literal.from_key(scalar))
            case str():
                return f"<{scalar}>"
        return "exists"


def _takes_strings(node: n.Node, column: str) -> bool:
    if isinstance(node, n.Match):
        return node.matcher.takes_strings(column)
    if isinstance(node, n.Values):
        keys = [row[node.columns.index(column)] for row in node.rows]
        return not keys or any(key is None or is_literal(key) for key in keys)
    if isinstance(node, n.Select | n.Group):
        column = (node.names if isinstance(node, n.Select) else node.by).get(column, column)
    elif isinstance(node, n.Closure):
        column = node.inner[node.columns.index(column)]
    parts = [part for part in node.inputs if column in part.columns and not part.reason]
    found = [_takes_strings(part, column) for part in parts]
    return any(found) if found and isinstance(node, n.Union) else all(found)
