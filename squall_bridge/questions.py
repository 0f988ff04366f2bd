"""Preparing a formula to be asked: its question words, its statements and its quantifiers."""

from typing import NamedTuple

from hoot import HootError, Object
from hoot.algebra import Var
from squall_bridge import logic
from squall_bridge.discourse import Discourse
from squall_bridge.logic import (
    GRAPH,
    RDF,
    TRUE,
    TYPE,
    Equal,
    Exists,
    Formula,
    Not,
    Select,
    Statement,
    Term,
    Triple,
    conjunction,
    rewritten,
)

ROLES = tuple(Object(RDF + name) for name in ("subject", "predicate", "object"))
STATEMENT = Object(RDF + "Statement")


class Question(NamedTuple):
    """The values of `columns` that satisfy `body`, each with the number of `counted`, if any."""

    columns: tuple[Var, ...]
    counted: Var | None
    body: Formula


def question_of(formula: Formula, is_closed: bool) -> Question | None:
    """Bring the question words to the top. A sentence that asks nothing is an update."""
    selects = [node for node in logic.walk(formula) if isinstance(node, Select)]
    selects.sort(key=lambda select: select.position)
    counted = {select.variable for select in selects if select.counts}
    if is_closed and selects:
        raise HootError("a question that starts with `whether` can have no other question word")
    if len(counted) > 1:
        raise HootError("a question can have one `how many`; use `the count of` for more")
    if not (is_closed or selects):
        return None
    columns = dict.fromkeys(select.variable for select in selects if not select.counts)
    return Question((*columns,), next(iter(counted), None), _lifted(formula, None))


def _lifted(formula: Formula, outside: list[Formula] | None) -> Formula:
    """Make each `Select` an `Exists`. Under a negation, it goes to the list for `outside` it."""
    if outside is None and isinstance(formula, Not | logic.Forall):
        lifted: list[Formula] = []
        inner = rewritten(formula, lambda part: _lifted(part, lifted))
        return conjunction(*lifted, inner)
    formula = rewritten(formula, lambda part: _lifted(part, outside))
    if not isinstance(formula, Select):
        return formula
    variable, restriction = formula.variable, formula.restriction
    if outside is None:
        return Exists(variable, restriction, formula.body)
    stands_alone = logic.variables(restriction) <= {variable, *logic.binders(restriction)}
    outside.append(Exists(variable, restriction if stands_alone else TRUE, TRUE))
    return formula.body if stands_alone else conjunction(restriction, formula.body)


def reified(node: Term, triple: Triple) -> list[Triple]:
    assert not isinstance(triple.predicate, logic.Path)
    ends = triple.subject, triple.predicate, triple.object
    return [Triple(node, role, end) for role, end in zip(ROLES, ends, strict=True)]


def with_graphs(formula: Formula, discourse: Discourse) -> Formula:
    """Replace each statement that is said to have a `graph` by its three parts."""
    nodes = [
        n.subject for n in logic.walk(formula) if isinstance(n, Triple) and n.predicate == GRAPH
    ]
    parts = {
        node: Triple(*(discourse.fresh(name) for name in ("subject", "predicate", "object")))
        for node in dict.fromkeys(nodes)
    }

    def expand(formula: Formula) -> Formula:
        match formula:
            case Triple(node, predicate, value) if node in parts:
                whole = parts[node]
                if predicate == GRAPH:
                    return Triple(whole.subject, whole.predicate, whole.object, value)
                if (predicate, value) == (TYPE, STATEMENT):
                    return TRUE
                ends = (
                    Equal(t.object, value) for t in reified(node, whole) if t.predicate == predicate
                )
                return next(ends, formula)
            case Statement(node, triple) if node in parts:
                pairs = zip(reified(node, parts[node]), reified(node, triple), strict=True)
                return conjunction(*(Equal(one.object, other.object) for one, other in pairs))
            case logic.Quantified(node, restriction, body) if node in parts:
                return type(formula)(None, expand(restriction), expand(body))
        return rewritten(formula, expand)

    expanded = expand(formula) if parts else formula
    if parts and any(node in parts for node in logic.walk(expanded) if isinstance(node, Term)):
        message = "a statement in a graph has no name, so it has only a graph, an rdf:subject"
        raise HootError(f"{message}, an rdf:predicate and an rdf:object")
    return expanded


def pattern_of(formula: Formula, has_graphs: bool) -> Formula:
    """Reduce a formula to `and`, `or`, `not`, options and aggregates over triples and tests.

    With `has_graphs`, a named graph stands for each statement in it.
    """

    def reduce(formula: Formula) -> Formula:
        match formula:
            case logic.Forall(variable, restriction, body):
                return Not(reduce(Exists(variable, restriction, Not(body))))
            case logic.Quantified(variable, restriction, body):
                thing = logic.Thing(variable) if variable else TRUE
                return conjunction(thing, reduce(restriction), reduce(body))
            case logic.Where(body, condition):
                return conjunction(reduce(body), reduce(condition))
            case Statement(node, triple):
                described = conjunction(*reified(node, triple))
                held = Triple(triple.subject, triple.predicate, triple.object, node)
                return logic.Or((described, held)) if has_graphs else described
        return rewritten(formula, reduce)

    return reduce(formula)
