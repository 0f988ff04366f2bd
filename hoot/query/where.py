"""A query in HOOT that has conditions, as an expression of the algebra."""

from hoot.base.errors import HootError, Place
from hoot.base.names import OBJECT
from hoot.match.pattern import columns_of
from hoot.query import operators as a
from hoot.query.solutions import Object, asked
from hoot.syntax.conditions import Apply, Condition, Var, scheduled
from hoot.syntax.raw import One, RawTerm
from hoot.syntax.writer import Writer


def with_conditions(terms: list[RawTerm], stored: bool) -> a.Expression:
    """Return a match of the terms, filtered by the conditions and extended by what they compute."""
    found: a.Expression = a.Match(", ".join(map(Writer({}).term, asked(terms))), stored=stored)
    try:
        steps = scheduled(terms[0].where, map(Var, columns_of(terms)))
    except HootError as error:
        raise HootError(error.message, Place(None, terms[0].line, terms[0].column)) from None
    for target, condition in steps:
        if target is None:
            found = a.Filter(found, _scalar(condition))
        else:
            found = a.Filter(a.Bind(found, target, _scalar(condition)), a.Call("bound", target))
    return found


def _scalar(condition: Condition) -> a.Scalar:
    if isinstance(condition, Apply):
        return a.Call(condition.function, *map(_scalar, condition.arguments))
    # As in a term, a tag may be the local name of an IRI, which is looked up later.
    return Object(condition.key.removeprefix(OBJECT)) if isinstance(condition, One) else condition
