"""Conditions as written after `where`: variables, constants and calls of functions."""

from collections.abc import Iterable, Mapping

from attrs import field, frozen

from hoot.base.errors import HootError, suggestion
from hoot.base.limits import EXPRESSION_DEPTH
from hoot.base.literal import Literal
from hoot.syntax.raw import One

# The functions of `Call`, with their least and greatest numbers of arguments.
FUNCTIONS: Mapping[str, tuple[int, int | None]] = {
    **dict.fromkeys(("and", "or", "concat", "coalesce"), (0, None)),
    **dict.fromkeys(("=", "!=", "<", "<=", ">", ">=", "+", "*", "/", "sameTerm"), (2, 2)),
    **dict.fromkeys(("contains", "strstarts", "strends", "strbefore", "strafter"), (2, 2)),
    **dict.fromkeys(("not", "bound", "isIRI", "isBlank", "isLiteral", "isNumeric"), (1, 1)),
    **dict.fromkeys(("str", "lang", "datatype", "strlen", "ucase", "lcase"), (1, 1)),
    **dict.fromkeys(("abs", "ceil", "floor", "round", "year", "month", "day"), (1, 1)),
    **dict.fromkeys(("hours", "minutes", "seconds", "timezone", "tz", "encode_for_uri"), (1, 1)),
    **dict.fromkeys(("md5", "sha1", "sha256", "sha384", "sha512"), (1, 1)),
    **dict.fromkeys(("xsd:integer", "xsd:decimal", "xsd:float", "xsd:double"), (1, 1)),
    **dict.fromkeys(("xsd:string", "xsd:boolean", "xsd:dateTime", "xsd:date"), (1, 1)),
    **dict.fromkeys(("xsd:time", "xsd:gYearMonth", "xsd:gYear", "xsd:gMonthDay"), (1, 1)),
    **dict.fromkeys(("xsd:gMonth", "xsd:gDay", "xsd:duration"), (1, 1)),
    **dict.fromkeys(("xsd:yearMonthDuration", "xsd:dayTimeDuration"), (1, 1)),
    **dict.fromkeys(("now", "rand", "uuid", "struuid"), (0, 0)),
    **dict.fromkeys(("strdt", "strlang", "adjust"), (2, 2)),
    "iri": (1, 2),
    "bnode": (0, 1),
    "replace": (3, 4),
    "-": (1, 2),
    "langMatches": (2, 2),
    "regex": (2, 3),
    "substr": (2, 3),
    "if": (3, 3),
}


def column_name(name: "str | Var") -> str:
    if isinstance(name, Var):
        return name.name
    if not isinstance(name, str) or not name.removeprefix("?"):
        raise HootError(f"a column is a name or a Var, not {name!r}")
    return str.__str__(name).removeprefix("?")


@frozen
class Var:
    """A variable. Any text can be its name; `Var("X")` is the `?X` of a match in text."""

    name: str = field(converter=column_name)


@frozen
class Apply:
    """One of `FUNCTIONS` with its arguments. An operator is a function too."""

    function: str
    arguments: tuple["Condition", ...]


Condition = Var | One | Literal | Apply


def applied(function: str, *arguments: Condition) -> Apply:
    """Return a call, or raise an error if there is no such function of so many arguments."""
    if function not in FUNCTIONS:
        raise HootError(f"unknown function {function}{suggestion(function, FUNCTIONS)}")
    least, most = FUNCTIONS[function]
    if len(arguments) < least or (most is not None and len(arguments) > most):
        wanted = least if least == most else f"{least} or {most}"
        raise HootError(f"{function} takes {wanted} arguments, not {len(arguments)}")
    call = Apply(function, arguments)
    level = [call]
    for _ in range(EXPRESSION_DEPTH):
        if not (level := [a for each in level for a in each.arguments if isinstance(a, Apply)]):
            return call
    raise HootError(f"this condition is nested more than {EXPRESSION_DEPTH} deep")


def within(condition: Condition) -> list[Condition]:
    """Return a condition and all its parts."""
    found = [condition]
    for part in found:
        found += part.arguments if isinstance(part, Apply) else ()
    return found


def scheduled(
    conditions: Iterable[Condition], bound: Iterable[Var]
) -> list[tuple[Var | None, Condition]]:
    """Order conditions so that each follows those that give its variables a value.

    `?X = ...` gives a value to a variable that has none, which is returned beside that value.
    """
    known, waiting = set(bound), list(conditions)
    steps: list[tuple[Var | None, Condition]] = []

    def unknown(condition: Condition) -> list[Var]:
        return [part for part in within(condition) if isinstance(part, Var) and part not in known]

    def step(condition: Condition) -> tuple[Var | None, Condition] | None:
        if not unknown(condition):
            return None, condition
        if isinstance(condition, Apply) and condition.function == "=":
            for target, value in (condition.arguments, condition.arguments[::-1]):
                if isinstance(target, Var) and not unknown(value):
                    known.add(target)
                    return target, value
        return None

    while waiting:
        left = []
        for condition in waiting:
            if found := step(condition):
                steps.append(found)
            else:
                left.append(condition)
        if len(left) == len(waiting):
            raise HootError(f"nothing gives ?{unknown(left[0])[-1].name} a value")
        waiting = left
    return steps
