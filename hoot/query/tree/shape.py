"""What can be told of an expression before any name is looked up."""

from collections.abc import Iterable, Iterator

from hoot.base.errors import HootError
from hoot.base.limits import EXPRESSION_DEPTH, EXPRESSION_PARTS
from hoot.query import algebra as a


def check_size(expression: object) -> None:
    stack = [(expression, 1)]
    for _ in range(EXPRESSION_PARTS + 1):
        if not stack:
            return
        part, depth = stack.pop()
        if depth > EXPRESSION_DEPTH:
            raise HootError(f"the expression is nested more than {EXPRESSION_DEPTH} deep")
        stack += [(inner, depth + 1) for inner in _parts(part)]
    raise HootError(f"the expression has more than {EXPRESSION_PARTS:,} parts")


def _parts(part: object) -> Iterable[object]:
    match part:
        case a.Join(parts) | a.Union(parts):
            return parts
        case a.Call(_, arguments):
            return arguments
        case a.Match(terms) if not isinstance(terms, str):
            return terms
        case a.Psi():
            return [value for _, value in part.features]
    names = ("source", "pattern", "step", "condition", "value")
    return [getattr(part, name) for name in names if hasattr(part, name)]


def psi_variables(terms: Iterable[a.Psi]) -> Iterator[str]:
    for term in terms:
        if isinstance(term.node, a.Var):
            yield term.node.name
        yield from psi_variables(value for _, value in term.features)


def is_ordered(expression: a.Expression) -> bool:
    while isinstance(expression, a.Project | a.Slice | a.Filter | a.NotExists | a.Bind):
        expression = expression.source
    return isinstance(expression, a.Order)
