"""WQuery, the query language for wordnets, on HOOT. These are its public names."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from wquery_bridge.language.interpreter import Session
    from wquery_bridge.language.result import Result
    from wquery_bridge.language.values import Arc, Sense, Synset

__all__ = ["Arc", "Result", "Sense", "Session", "Synset"]

_HOMES = {"Result": "result", "Session": "interpreter"}


def __getattr__(name: str) -> Any:
    # HOOT imports the readers of this package, and should not pay for the language then.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.language.{_HOMES.get(name, 'values')}"), name)
