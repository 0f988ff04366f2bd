"""Text and expressions of the algebra, as plans for the index and as SPARQL."""

from functools import partial
from typing import TYPE_CHECKING

from hoot.columns.arrays import groups
from hoot.query.solutions import Plan, plan_text
from hoot.reason.snapshot import Snapshot

if TYPE_CHECKING:
    from hoot.match.context import Graph
    from hoot.query.operators import Expression
    from hoot.sparql.select import Translation
    from hoot.sparql.strategy import Strategy


def plan(query: "str | Expression", snapshot: Snapshot, stored: bool) -> Plan:
    if isinstance(query, str):
        return plan_text(query, snapshot.context, stored)
    from hoot.query.evaluation.evaluator import TreePlan
    from hoot.query.operators import Match

    if isinstance(query, Match) and isinstance(query.terms, str):
        return plan_text(query.terms, snapshot.context, query.stored)
    return TreePlan(query, snapshot.context, partial(_graph, snapshot))


def translation(
    query: "str | Expression", snapshot: Snapshot, stored: bool, strategy: "Strategy | None" = None
) -> "Translation":
    """Write a query as SPARQL, for a store that holds the export unless `strategy` says else."""
    from hoot.formats.rdf.serialiser import ntriples_term
    from hoot.query.operators import Match
    from hoot.sparql.select import translate
    from hoot.sparql.strategy import Strategy

    context = snapshot.context
    expression = Match(query, stored=stored) if isinstance(query, str) else query
    return translate(expression, context, strategy or Strategy(context), ntriples_term)


def _graph(snapshot: Snapshot) -> "Graph":
    """Return the triples of the export, which are indexed when a pattern first needs them."""
    from hoot.columns.relation import Relation
    from hoot.match.context import Graph
    from hoot.output.export.whole_graph import whole_graph

    made = snapshot.context.graph
    if not made:
        subjects, predicates, objects = whole_graph(snapshot).columns()
        links = {id: Relation.of(subjects[rows], objects[rows]) for id, rows in groups(predicates)}
        made.append(Graph(links))
    return made[0]
