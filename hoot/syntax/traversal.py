"""Finding and changing the names in axioms and expressions."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeVar

from hoot.base.errors import Place
from hoot.base.literal import Literal
from hoot.syntax.axioms import Declaration, Property, Statement
from hoot.syntax.raw import Expression, Faceted, Named, One, Role

Tree = TypeVar("Tree", bound=Statement | Expression)


def parts(tree: Statement | Expression) -> Iterator[object]:
    """Yield an axiom or an expression, and all the expressions and roles in it."""
    stack: list[Any] = [tree]
    while stack:
        part = stack.pop()
        if isinstance(part, tuple):
            stack += part
        elif not isinstance(part, str | int):
            yield part
            if not isinstance(part, Named | Role | Literal | Faceted):
                stack += [getattr(part, name) for name in part.__match_args__]


def sorts_in(tree: Statement | Expression) -> Iterator[Named]:
    return (part for part in parts(tree) if isinstance(part, Named))


def features_in(tree: Statement | Expression) -> Iterator[str]:
    named = Role | Declaration | Property
    return (part.feature for part in parts(tree) if isinstance(part, named))


def renamed(
    tree: Tree,
    sort: Callable[[str, Place], str],
    feature: Callable[[str], str] = str,
    object: Callable[[str], str] = str,
) -> Tree:
    """Return an axiom or an expression with its names passed through functions."""
    return _rebuilt(tree, lambda old: Named(sort(old.name, old.place), old.place), feature, object)


def replaced(tree: Tree, meanings: Mapping[str, Expression]) -> Tree:
    """Return an axiom or an expression with expressions in the place of some sorts."""
    return _rebuilt(tree, lambda old: meanings.get(old.name, old), str, str)


def _rebuilt(
    tree: Tree,
    sort: Callable[[Named], Expression],
    feature: Callable[[str], str],
    object: Callable[[str], str],
) -> Tree:
    def visit(part: Any) -> Any:
        match part:
            case Named():
                return sort(part)
            case Role(name, inverse):
                return Role(feature(name), inverse)
            case One(key):
                return One(object(key))
            case tuple():
                return tuple(map(visit, part))
            case str() | int() | Literal() | Faceted():
                return part
        fields = [visit(getattr(part, name)) for name in part.__match_args__]
        return type(part)(*fields, **({"place": part.place} if isinstance(part, Statement) else {}))

    result: Tree = visit(tree)
    return result
