"""HOOT, a reasoner for order-sorted feature logic. These are its public names."""

from hoot.base.errors import HootError
from hoot.base.findings import Finding, InconsistentChange, Report, Step
from hoot.base.literal import Literal
from hoot.kb.base import KnowledgeBase, load, loads
from hoot.kb.sorts import Taxonomy
from hoot.query import algebra
from hoot.query.answers import Answers, Object
from hoot.terms.term import NormalForms, Term

__all__ = [
    "Answers",
    "Finding",
    "HootError",
    "InconsistentChange",
    "KnowledgeBase",
    "Literal",
    "NormalForms",
    "Object",
    "Report",
    "Step",
    "Taxonomy",
    "Term",
    "algebra",
    "load",
    "loads",
]
