"""Plans for text and for expressions of the algebra."""

from functools import partial
from typing import TYPE_CHECKING

from hoot.base.columns import groups
from hoot.load.snapshot import Snapshot
from hoot.query.executor import Plan, plan_text

if TYPE_CHECKING:
    from hoot.query.algebra import Expression
    from hoot.query.evaluation.links import Graph


def plan(query: "str | Expression", snapshot: Snapshot, stored: bool) -> Plan:
    if isinstance(query, str):
        return plan_text(query, snapshot.context, stored)
    from hoot.query.algebra import Match
    from hoot.query.evaluation.plans import TreePlan

    if isinstance(query, Match) and isinstance(query.terms, str):
        return plan_text(query.terms, snapshot.context, query.stored)
    return TreePlan(query, snapshot.context, partial(_graph, snapshot))


def _graph(snapshot: Snapshot) -> "Graph":
    """Return the triples of the export, which are indexed when a pattern first needs them."""
    from hoot.abox.relation import Relation
    from hoot.export.triples import whole_graph
    from hoot.query.evaluation.links import Graph

    made = snapshot.context.graph
    if not made:
        subjects, predicates, objects = whole_graph(snapshot).columns()
        links = {id: Relation.of(subjects[rows], objects[rows]) for id, rows in groups(predicates)}
        made.append(Graph(links))
    return made[0]
