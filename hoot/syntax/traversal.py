"""Finding and changing the names in axioms and expressions."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import chain
from operator import attrgetter
from typing import Any, TypeVar

from hoot.base.errors import Place
from hoot.base.literal import Literal
from hoot.syntax.axioms import Declaration, Property, Statement
from hoot.syntax.raw import Expression, Faceted, Named, One, Role

Tree = TypeVar("Tree", bound=Statement | Expression)

_LEAVES = (Named, Role, Literal, Faceted)
_WITH_FEATURE = (Role, Declaration, Property)


def parts(tree: Statement | Expression) -> Iterator[object]:
    """Yield an axiom or an expression, and all the expressions and roles in it."""
    stack: list[Any] = [tree]
    while stack:
        part = stack.pop()
        if isinstance(part, tuple):
            stack += part
        elif not isinstance(part, str | int):
            yield part
            if not isinstance(part, _LEAVES):
                stack += [getattr(part, name) for name in part.__match_args__]


def parts_by_kind(trees: Iterable[Statement | Expression]) -> defaultdict[type, list[Any]]:
    """Return the `parts` of many trees, by their class. It takes a fraction of the time."""
    found: defaultdict[type, list[Any]] = defaultdict(list)
    level: list[Any] = list(trees)
    while level:
        kinds: defaultdict[type, list[Any]] = defaultdict(list)
        for part in level:
            kinds[type(part)].append(part)
        level = list(chain.from_iterable(kinds.pop(tuple, ())))
        for kind, alike in kinds.items():
            if not issubclass(kind, str | int):
                found[kind] += alike
                for name in () if issubclass(kind, _LEAVES) else alike[0].__match_args__:
                    level += map(attrgetter(name), alike)
    return found


def sorts_in(tree: Statement | Expression) -> Iterator[Named]:
    return (part for part in parts(tree) if isinstance(part, Named))


def features_in(tree: Statement | Expression) -> Iterator[str]:
    return (part.feature for part in parts(tree) if isinstance(part, _WITH_FEATURE))


def sort_names(trees: Iterable[Statement | Expression]) -> set[str]:
    return {sort.name for sort in parts_by_kind(trees)[Named]}


def feature_names(trees: Iterable[Statement | Expression]) -> set[str]:
    found = parts_by_kind(trees)
    return {part.feature for kind in _WITH_FEATURE for part in found[kind]}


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
