"""WQuery, the query language for wordnets, on HOOT. These are its public names."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from wquery_bridge.result import Result
    from wquery_bridge.session import Session
    from wquery_bridge.values import Arc, Sense, Synset

__all__ = ["Arc", "Result", "Sense", "Session", "Synset"]

_HOMES = {"Result": "result", "Session": "session"}


def __getattr__(name: str) -> Any:
    # HOOT imports the readers of this package, and should not pay for the language then.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES.get(name, 'values')}"), name)
