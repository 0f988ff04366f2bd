"""Queries in each language, as plans for the index and as SPARQL."""

import re
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from hoot.base.errors import HootError
from hoot.columns.arrays import concat
from hoot.query.solutions import Object, Plan, Solutions, answer, parsed, plan_terms, plan_text
from hoot.reason.snapshot import Snapshot
from hoot.syntax.raw import RawTerm
from hoot.syntax.writer import Writer

if TYPE_CHECKING:
    from hoot.match.context import Graph
    from hoot.query.operators import Expression
    from hoot.sparql.prepared import Prepared, Setting
    from hoot.sparql.select import Translation
    from hoot.sparql.strategy import Strategy

# Answers a query, given values for some of its variables.
Asker = Callable[[dict[str, object]], Solutions]

_SPARQL_START = re.compile(
    r"(?:[\s\ufeff]++|#[^\r\n]*+)*+(?:base|prefix|select|ask|construct|describe"
    r"|insert|delete|load|clear|drop)(?![\w-])",
    re.IGNORECASE,
)
_ONLY_SPARQL = re.compile(r"\s*+(?:PREFIX +[\w-]*: *<|BASE *<|(?i:select\s++(?:[?$*]|distinct\s)))")
# A faulty text is blamed as HOOT if it starts as only that could.
_LIKE_HOOT = re.compile(r"\s*+(?:prefix[^<]*<[^>]*>\s*\.|\w+\s*+(?:[&,\\]|is-a|\([^()]*[-=]>))")
# So many queries in SPARQL keep their plans, unless they are longer than this.
_KEPT_PLANS, _KEPT_LENGTH = 256, 10_000


def language_of(text: str, snapshot: Snapshot) -> str:
    """Return "hoot" or "sparql". What can be read as psi-terms is, as `ask` may name a sort."""
    if _ONLY_SPARQL.match(text):
        return "sparql"
    if not _SPARQL_START.match(text):
        return "hoot"
    try:
        parsed(text, snapshot.context, where=True)
    except HootError:
        return "hoot" if _LIKE_HOOT.match(text) else "sparql"
    return "hoot"


def asker(query: "str | Expression", snapshot: Snapshot, stored: bool) -> Asker:
    if isinstance(query, str) and language_of(query, snapshot) == "sparql":
        return prepared(query, snapshot).answer
    return partial(answer, snapshot.context, plan(query, snapshot, stored))


def prepared(text: str, snapshot: Snapshot, setting: "Setting | None" = None) -> "Prepared":
    """Read and plan SPARQL. Beside any prefixes of the `setting`, it may use those of the files."""
    plans = snapshot.context.plans if setting is None and len(text) <= _KEPT_LENGTH else {}
    if found := plans.get(text):
        return found
    from attrs import evolve

    from hoot.output.export.whole_graph import with_own_prefixes
    from hoot.sparql.prepared import Prepared, Setting

    setting = setting or Setting()
    prefixes = {**with_own_prefixes(snapshot.statements.prefixes), **setting.prefixes}
    # In the open world, the objects that contradict the TBox stay, and must be found.
    trusted = snapshot.tbox.world == "closed" or not snapshot.outcome.clashes
    graph = partial(_graph, snapshot)
    found = Prepared(text, evolve(setting, prefixes=prefixes), snapshot.context, graph, trusted)
    if len(plans) >= _KEPT_PLANS:
        plans.clear()
    plans[text] = found
    return found


def plan(query: "str | Expression", snapshot: Snapshot, stored: bool) -> Plan:
    context = snapshot.context_with_cases if isinstance(query, str) else snapshot.context
    query = _with_conditions(query, snapshot, stored)
    if isinstance(query, str):
        try:
            return plan_text(query, context, stored)
        except HootError:
            if not _is_description(query, snapshot):
                raise
        query = _instances(query, snapshot)
    from hoot.query.evaluation.tree_plan import TreePlan
    from hoot.query.operators import Match

    if isinstance(query, Match) and isinstance(query.terms, str):
        return plan_text(query.terms, snapshot.context_with_cases, query.stored)
    return TreePlan(query, context, partial(_graph, snapshot))


def answer_statement(terms: list[RawTerm], snapshot: Snapshot, stored: bool) -> Solutions:
    """Answer a query that was read among other statements."""
    if terms[0].where:
        return asker(Writer({}).query(terms), snapshot, stored)({})
    return answer(snapshot.context, plan_terms(terms, snapshot.context_with_cases, stored))


def _with_conditions(
    query: "str | Expression", snapshot: Snapshot, stored: bool
) -> "str | Expression":
    """Return a query as it is, unless it is a text that has conditions."""
    if not isinstance(query, str) or "where" not in query:
        return query
    from hoot.query.where import with_conditions

    try:
        terms = parsed(query, snapshot.context, where=True)
    except HootError:
        if "?" in query:
            raise
        return query
    try:
        if not terms[0].where:
            return query
        # This tells an unknown name by its place in the text.
        plan_terms(terms, snapshot.context, stored)
        return with_conditions(terms, stored)
    except HootError as error:
        raise error.within(query) from None


def _is_description(text: str, snapshot: Snapshot) -> bool:
    """Say whether a text is a description, and no psi-term."""
    from hoot.syntax.descriptions import parse_description

    try:
        parsed(text, snapshot.context)
    except HootError as as_terms:
        try:
            parse_description(text, snapshot.vocabulary.prefixes)
        except HootError as error:
            if (error.line or 0, error.column or 0) > (as_terms.line or 0, as_terms.column or 0):
                raise error.within(text) from None
            return False
        return True
    return False


def _instances(text: str, snapshot: Snapshot) -> "Expression":
    from hoot.load.claims import read_description
    from hoot.query.operators import Values

    nodes = snapshot.questions.instances(read_description(snapshot, text))
    keys = snapshot.abox.dictionary.keys(concat([nodes, snapshot.abox.aliases(nodes)[1]]))
    return Values(["X"], [(Object(key),) for key in keys])


def expression_of(query: "str | Expression", snapshot: Snapshot, stored: bool) -> "Expression":
    """Return a query that is to be written as SPARQL."""
    from hoot.query.operators import Match

    if isinstance(query, str) and language_of(query, snapshot) == "sparql":
        raise HootError("the query is SPARQL already; send it to the store directly")
    query = _with_conditions(query, snapshot, stored)
    if isinstance(query, str) and _is_description(query, snapshot):
        raise HootError("a description takes reasoning that SPARQL cannot do; ask with a term")
    return Match(query, stored=stored) if isinstance(query, str) else query


def translation(
    query: "str | Expression", snapshot: Snapshot, stored: bool, strategy: "Strategy | None" = None
) -> "Translation":
    """Write a query as SPARQL, for a store that holds the export unless `strategy` says else."""
    from hoot.formats.rdf.serialiser import ntriples_term
    from hoot.sparql.select import translate
    from hoot.sparql.strategy import Strategy

    context = snapshot.context
    expression = expression_of(query, snapshot, stored)
    return translate(expression, context, strategy or Strategy(context), ntriples_term)


def _graph(snapshot: Snapshot) -> "Graph":
    from hoot.output.export.lookup import graph_of

    return graph_of(snapshot)
