"""What can be told of an expression before any name is looked up."""

from collections.abc import Iterable, Iterator

from hoot.base.errors import HootError
from hoot.query import algebra as a

# Expressions are walked by recursion. A part that is used twice counts twice.
MAX_DEPTH = 100
MAX_PARTS = 100_000


def check_size(expression: object) -> None:
    stack = [(expression, 1)]
    for _ in range(MAX_PARTS + 1):
        if not stack:
            return
        part, depth = stack.pop()
        if depth > MAX_DEPTH:
            raise HootError(f"the expression is nested more than {MAX_DEPTH} deep")
        stack += [(inner, depth + 1) for inner in _parts(part)]
    raise HootError(f"the expression has more than {MAX_PARTS:,} parts")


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
