"""The meanings of classes and properties: those of the data, the built-in ones, and closures."""

from collections.abc import Callable, Mapping

from hoot import HootError, Object
from hoot.algebra import Call
from squall_bridge.discourse import Context, Description, Occurrence, Relation
from squall_bridge.logic import (
    GRAPH,
    RDF,
    TRUE,
    TYPE,
    XSD,
    Compute,
    Equal,
    Exists,
    Formula,
    Or,
    Path,
    Statement,
    Term,
    Test,
    Triple,
    conjunction,
)

# The preposition of `contains`.
POSITION = Object("urn:hoot:squall#position")
FIRST, REST, NIL = (Object(RDF + name) for name in ("first", "rest", "nil"))


def stat(subject: Term, predicate: Term, object: Term, context: Context) -> Formula:
    """State a triple, which is reified only if something is said about it."""
    context.discourse.spend(1)
    triple = Triple(subject, predicate, object)
    graphs = [Triple(subject, predicate, object, z) for p, z in context.arguments if p == GRAPH]
    others = [(role, value) for role, value in context.arguments if role != GRAPH]
    if not (others or context.about):
        return conjunction(*graphs) if graphs else triple
    node = context.discourse.fresh("statement")
    said: list[Formula] = [Triple(node, role, value) for role, value in others]
    if context.about:
        said.append(context.about(node))
    statement = Statement(node, triple, asserted=not (context.about or graphs))
    return Exists(node, conjunction(statement, *graphs), conjunction(*said))


def member_of(sort: Term) -> Description:
    return lambda x, context: stat(x, TYPE, sort, context)


def link(predicate: Term) -> Relation:
    return lambda x, y, context: stat(x, predicate, y, context)


def anything(x: Term, context: Context) -> Formula:
    return TRUE


def plain(formula: Formula, context: Context, what: str = "a built-in predicate") -> Formula:
    """Return a formula that is no statement, and so takes no preposition but a graph."""
    if any(role != GRAPH for role, _ in context.arguments):
        raise HootError(f"{what} takes no such preposition")
    return formula


def closure(word: Occurrence, relation: Relation) -> Relation:
    """Return the meaning of `trans` or `opt` before a property."""
    times = "+" if word.stem == "trans" else "?"

    def closed(x: Term, y: Term, context: Context) -> Formula:
        if context.about or context.arguments:
            raise word.token.error(f"{word.stem} gives no statement that more could be said of")
        start, end = context.discourse.fresh("start"), context.discourse.fresh("end")
        steps, pending = [], [relation(start, end, context)]
        for step in pending:
            match step:
                case Or(parts):
                    pending += parts
                case Triple(subject, Object() | Path() as predicate) if predicate != GRAPH:
                    steps.append((predicate, subject == end))
                case _:
                    message = f"{word.stem} takes named properties, joined only by `or`"
                    raise word.token.error(message)
        match steps:
            case [(Path() as inner, False)]:
                return Triple(x, Path(inner.steps, times if times == inner.times else "*"), y)
        return Triple(x, Path(tuple(steps), times), y)

    return closed


def symmetric(relation: Relation) -> Relation:
    return lambda x, y, context: Or((relation(x, y, context), relation(y, x, context)))


def _test(function: str) -> Relation:
    return lambda x, y, context: plain(Test(Call(function, x, y)), context)


def _function(function: str) -> Relation:
    return lambda x, y, context: plain(Compute(y, Call(function, x)), context)


def _kind(condition: Callable[[Term], Call]) -> Description:
    return lambda x, context: plain(Test(condition(x)), context)


def _typed(*names: str) -> Description:
    return _kind(
        lambda x: Call("or", *(Call("=", Call("datatype", x), Object(XSD + n)) for n in names))
    )


def _uri(x: Term, y: Term, context: Context) -> Formula:
    return plain(conjunction(Test(Call("isIRI", x)), Compute(y, Call("str", x))), context)


def _contains(text: Term, part: Term, context: Context) -> Formula:
    place = Call("+", Call("strlen", Call("strbefore", text, part)), 1)
    places = [Compute(value, place) for role, value in context.arguments if role == POSITION]
    others = tuple(pair for pair in context.arguments if pair[0] != POSITION)
    found = conjunction(Test(Call("contains", text, part)), *places)
    return plain(found, context._replace(arguments=others))


def is_list(x: Term, context: Context) -> Formula:
    """Turtle's lists are given no `rdf:type`, so `rdf:List` goes by their shape."""
    item = context.discourse.fresh("item")
    return Or((Exists(item, TRUE, stat(x, FIRST, item, context)), Equal(x, NIL)))


def _element(is_last: bool) -> Relation:
    def element(items: Term, item: Term, context: Context) -> Formula:
        cell = context.discourse.fresh("cell")
        parts = [Triple(items, Path(((REST, False),), "*"), cell), Triple(cell, FIRST, item)]
        parts += [Triple(cell, REST, NIL)] * is_last
        return plain(Exists(cell, conjunction(*parts), TRUE), context)

    return element


PROPERTIES: Mapping[str, Relation] = {
    "=": lambda x, y, context: plain(Equal(x, y), context),
    **{sign: _test(sign) for sign in ("!=", "<", "<=", ">", ">=")},
    "matches": _test("regex"),
    "startsWith": _test("strstarts"),
    "endsWith": _test("strends"),
    "contains": _contains,
    "uri": _uri,
    **{name: _function(name) for name in ("str", "lang", "datatype", "strlen", "ucase", "lcase")},
    "last": _element(is_last=True),
    "element": _element(is_last=False),
    "graph": lambda x, y, context: plain(Triple(x, GRAPH, y), context),
}
CLASSES: Mapping[str, Description] = {
    "iri": _kind(lambda x: Call("isIRI", x)),
    "blank": _kind(lambda x: Call("isBlank", x)),
    "literal": _kind(lambda x: Call("isLiteral", x)),
    "number": _kind(lambda x: Call("isNumeric", x)),
    "string": _typed("string"),
    "boolean": _typed("boolean"),
    "float": _typed("double", "float", "decimal"),
    "integer": _typed(
        *("integer", "long", "int", "short", "byte"),
        *(f"unsigned{size}" for size in ("Long", "Int", "Short", "Byte")),
        *(f"{sign}Integer" for sign in ("positive", "negative", "nonPositive", "nonNegative")),
    ),
}
PREPOSITIONS: Mapping[str, Object] = {"graph": GRAPH, "position": POSITION}
AGGREGATORS: Mapping[str, str] = {
    **{name: name for name in ("count", "sum", "avg", "min", "max")},
    **{"average": "avg", "minimum": "min", "maximum": "max"},
}
