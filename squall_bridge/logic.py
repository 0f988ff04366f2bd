"""The logical language that sentences mean: a plain tree of formulas."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeAlias

from attrs import evolve, frozen

from hoot import Literal, Object
from hoot.algebra import Call, Var

RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
XSD = "http://www.w3.org/2001/XMLSchema#"
TYPE = Object(RDF + "type")
SUBCLASS = Object("http://www.w3.org/2000/01/rdf-schema#subClassOf")
# The built-in property from a statement to the named graphs that hold it.
GRAPH = Object("urn:hoot:squall#graph")

Term: TypeAlias = Var | Object | Literal


@frozen
class Path:
    """A closure of links. `times` is "+", "*" or "?", and a step says if it goes backwards."""

    steps: "tuple[tuple[Object | Path, bool], ...]"
    times: str


@frozen
class Triple:
    subject: Term
    predicate: Term | Path
    object: Term
    graph: Term | None = None


@frozen
class Statement:
    """`node` stands for the triple. One that is only quoted, after `that`, is not `asserted`."""

    node: Term
    triple: Triple
    asserted: bool


@frozen
class Equal:
    left: Term
    right: Term


@frozen
class Test:
    condition: Call


@frozen
class Compute:
    result: Term
    value: Call


@frozen
class Thing:
    """The variable ranges over every resource, unless something else gives it values."""

    variable: Var


@frozen
class And:
    parts: "tuple[Formula, ...]"


@frozen
class Or:
    parts: "tuple[Formula, ...]"


@frozen
class Not:
    body: "Formula"


@frozen
class Option:
    body: "Formula"


@frozen
class Where:
    body: "Formula"
    condition: "Formula"


@frozen
class Quantified:
    """`variable` is None where the sentence names the thing, as in `the book A`."""

    variable: Var | None
    restriction: "Formula"
    body: "Formula"


@frozen
class Exists(Quantified):
    pass


@frozen
class The(Quantified):
    """In a question it is `Exists`, and in an update `Forall`."""


@frozen
class Forall(Quantified):
    pass


@frozen
class Select:
    """A question word, at some `position`. With `counts`, it is `how many`."""

    variable: Var
    restriction: "Formula"
    body: "Formula"
    position: int
    counts: bool = False


@frozen
class Aggregate:
    """`result` sums up `variable`, for each value of the dimensions and of outer variables.

    With `has_zero`, an outer value for which the body fails has the result 0.
    """

    function: str
    result: Var
    variable: Var
    dimensions: tuple[Var, ...]
    body: "Formula"
    has_zero: bool = False


Formula: TypeAlias = (
    Triple
    | Statement
    | Equal
    | Test
    | Compute
    | Thing
    | And
    | Or
    | Not
    | Option
    | Where
    | Quantified
    | Select
    | Aggregate
)
TRUE = And(())


def conjunction(*parts: Formula) -> Formula:
    flat = tuple(each for part in parts for each in conjuncts(part))
    return flat[0] if len(flat) == 1 else And(flat)


def conjuncts(formula: Formula) -> tuple[Formula, ...]:
    return formula.parts if isinstance(formula, And) else (formula,)


def _fields(node: object) -> Iterable[Any]:
    if isinstance(node, tuple):
        return node
    if isinstance(node, Term):
        return ()
    return [getattr(node, field.name) for field in getattr(node, "__attrs_attrs__", ())]


def walk(formula: object) -> Iterator[object]:
    """Yield a formula and everything in it, down to the terms, from left to right."""
    stack = [formula]
    while stack:
        yield (node := stack.pop())
        stack += reversed([*_fields(node)])


def variables(formula: object) -> set[Var]:
    return {node for node in walk(formula) if isinstance(node, Var)}


def binders(formula: Formula) -> set[Var]:
    """Return the variables that the quantifiers in a formula introduce."""
    found: set[Var] = set()
    for node in walk(formula):
        if isinstance(node, Aggregate):
            found |= {node.result, node.variable, *node.dimensions}
        elif isinstance(node, Quantified | Select) and node.variable:
            found.add(node.variable)
    return found


def substitute(node: Any, old: Term, new: Term) -> Any:
    if isinstance(node, Term):
        return new if type(node) is type(old) and node == old else node
    parts = [substitute(part, old, new) for part in _fields(node)]
    if isinstance(node, Call):
        return Call(node.function, *parts[1])
    if isinstance(node, tuple):
        return tuple(parts)
    return type(node)(*parts) if parts else node


def rewritten(formula: Formula, change: Callable[[Formula], Formula]) -> Formula:
    """Return a formula with each formula directly in it changed."""
    match formula:
        case And(parts):
            return conjunction(*map(change, parts))
        case Or(parts):
            return Or(tuple(map(change, parts)))
        case Not() | Option() | Aggregate():
            return evolve(formula, body=change(formula.body))
        case Where(body, condition):
            return Where(change(body), change(condition))
        case Quantified() | Select():
            restriction = change(formula.restriction)
            return evolve(formula, restriction=restriction, body=change(formula.body))
    return formula
