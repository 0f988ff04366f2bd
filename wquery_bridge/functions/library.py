"""Finding a function by its name."""

from wquery_bridge.functions import datasets, scalars, trees
from wquery_bridge.functions.function import Function
from wquery_bridge.functions.measures import MEASURES
from wquery_bridge.language.frames import Dialect

__all__ = ["MEASURES", "built_in", "is_built_in", "names"]

_FUNCTIONS = datasets.FUNCTIONS | scalars.FUNCTIONS | trees.FUNCTIONS


def built_in(name: str, dialect: Dialect) -> Function | None:
    return (scalars.GUIDE.get(name) if dialect == "guide" else None) or _FUNCTIONS.get(name)


def is_built_in(name: str) -> bool:
    return name in _FUNCTIONS


def names() -> list[str]:
    return [*_FUNCTIONS, *MEASURES]
