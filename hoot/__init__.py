"""HOOT, a reasoner for order-sorted feature logic. These are its public names."""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

if TYPE_CHECKING:
    from hoot.base.errors import HootError
    from hoot.base.findings import Finding, InconsistentChange, Step
    from hoot.base.literal import Literal
    from hoot.formats.tables import Table
    from hoot.kb.answers import Answers, Report
    from hoot.kb.distances import Distances
    from hoot.kb.knowledge_base import KnowledgeBase, load, loads
    from hoot.kb.sorts import Taxonomy
    from hoot.kb.terms import NormalForms, Term
    from hoot.query.solutions import Cell, Object
    from hoot.remote.endpoint import Endpoint, Pushed
else:
    _MODULES = {
        "hoot.base.errors": ["HootError"],
        "hoot.base.findings": ["Finding", "InconsistentChange", "Step"],
        "hoot.base.literal": ["Literal"],
        "hoot.formats.tables": ["Table"],
        "hoot.kb.answers": ["Answers", "Report"],
        "hoot.kb.distances": ["Distances"],
        "hoot.kb.knowledge_base": ["KnowledgeBase", "load", "loads"],
        "hoot.kb.sorts": ["Taxonomy"],
        "hoot.kb.terms": ["NormalForms", "Term"],
        "hoot.query.solutions": ["Cell", "Object"],
        "hoot.remote.endpoint": ["Endpoint", "Pushed"],
    }

    # Importing this package later would put it in the place of the function `load`.
    import_module("hoot.load")
    del globals()["load"]

    def __getattr__(name: str) -> object:
        """Import each name when it is first asked for, to keep start-up short."""
        if name == "algebra":
            return import_module("hoot.algebra")
        for module, names in _MODULES.items():
            if name in names:
                return globals().setdefault(name, getattr(import_module(module), name))
        raise AttributeError(f"module 'hoot' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__all__ = [
    "Answers",
    "Cell",
    "Distances",
    "Endpoint",
    "Finding",
    "HootError",
    "InconsistentChange",
    "KnowledgeBase",
    "Literal",
    "NormalForms",
    "Object",
    "Pushed",
    "Report",
    "Step",
    "Table",
    "Taxonomy",
    "Term",
    "algebra",
    "load",
    "loads",
]
