"""HOOT, a reasoner for order-sorted feature logic. These are its public names."""

from importlib import import_module
from typing import TYPE_CHECKING

from hoot.base.errors import HootError
from hoot.base.findings import Finding, InconsistentChange, Step
from hoot.base.literal import Literal
from hoot.kb.answers import Answers, Report
from hoot.kb.knowledge_base import KnowledgeBase, load, loads
from hoot.kb.sorts import Taxonomy
from hoot.kb.terms import NormalForms, Term
from hoot.query.solutions import Cell, Object

__version__ = "0.1.0"

if TYPE_CHECKING:
    from hoot.formats.tables import Table
    from hoot.kb.distances import Distances
    from hoot.remote.endpoint import Endpoint, Pushed
else:

    def __getattr__(name: str) -> object:
        """Import some names only when asked for, to keep start-up short."""
        if name == "algebra":
            return import_module("hoot.algebra")
        if name == "Distances":
            return import_module("hoot.kb.distances").Distances
        if name == "Table":
            return import_module("hoot.formats.tables").Table
        if name in ("Endpoint", "Pushed"):
            return getattr(import_module("hoot.remote.endpoint"), name)
        raise AttributeError(f"module 'hoot' has no attribute {name!r}")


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
