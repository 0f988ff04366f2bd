"""Conditions as written after `where`: variables, constants and calls of functions."""

from collections.abc import Mapping

from attrs import field, frozen

from hoot.base.errors import HootError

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
    **dict.fromkeys(("now", "rand", "uuid", "struuid"), (0, 0)),
    **dict.fromkeys(("strdt", "strlang"), (2, 2)),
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
