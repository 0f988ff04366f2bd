"""SPARQL's functions on single cells. Each gives a key or a truth value, or raises an error."""

import math
import operator
import re
from collections.abc import Callable, Mapping
from functools import partial
from urllib.parse import quote

from hoot.base.literal import BOOLEAN, DOUBLE, LANG_STRING, Literal
from hoot.base.names import XSD, is_literal
from hoot.match.scalars import dates, texts
from hoot.match.scalars.casts import CASTS
from hoot.match.scalars.numbers import arithmetic, divide, nearest, number, rounded
from hoot.match.scalars.texts import compatible, like, plain, text
from hoot.values.comparison import Family, Operand
from hoot.values.datatypes import INTEGER_TYPES

# What SPARQL calls an error.
ERRORS = (TypeError, ValueError, ArithmeticError, RecursionError, re.error)

_FALSE_IF_ILL_TYPED = {BOOLEAN, DOUBLE, XSD + "float", XSD + "decimal", *INTEGER_TYPES}
_LANGUAGE = re.compile("[A-Za-z]+(-[A-Za-z0-9]+)*")


def truth(cell: Operand) -> bool:
    """Return the effective boolean value."""
    if cell.is_number or cell.family in (Family.BOOLEAN, Family.STRING):
        return bool(cell.value) and cell.value == cell.value
    if cell.literal.datatype in _FALSE_IF_ILL_TYPED:
        return False
    return bool(text(cell))


def absolute(reference: str, base: str | None) -> str:
    """Resolve an IRI against a base, or raise a ValueError.

    >>> absolute("../c#", "http://x/a/b/")
    'http://x/a/c#'
    """
    from pyoxigraph import NamedNode, RdfFormat, parse

    if base is None or re.search(r'[<>"\\]', reference):
        return NamedNode(reference).value
    try:
        (quad,) = parse(f"<a:a> <{reference}> <a:a> .", RdfFormat.TURTLE, base_iri=base)
    except SyntaxError as error:
        raise ValueError(error.msg) from None
    return quad.predicate.value


def _iri(cell: Operand, base: Operand | None = None) -> str:
    return cell.key if cell.family is Family.IRI else absolute(plain(cell), base and base.key)


def _str(cell: Operand) -> str:
    if cell.family is Family.STRING:
        return cell.key
    return f'"{cell.key if cell.family is Family.IRI else cell.literal.lexical}"'


def _typed(cell: Operand, datatype: Operand) -> str:
    if datatype.family is not Family.IRI or datatype.key == LANG_STRING:
        raise TypeError("not a datatype")
    return Literal(plain(cell), datatype.key).key


def _tagged(cell: Operand, language: Operand) -> str:
    if not _LANGUAGE.fullmatch(plain(language)):
        raise ValueError("not a language tag")
    return Literal(plain(cell), LANG_STRING, plain(language).lower()).key


def _plus(a: Operand, b: Operand) -> str:
    return arithmetic(operator.add, a, b) if a.is_number else dates.added(1, a, b)


def _minus(a: Operand, b: Operand | None = None) -> str:
    if b is None:
        return arithmetic(operator.neg, a) if a.is_number else dates.negated(a)
    return arithmetic(operator.sub, a, b) if a.is_number else dates.added(-1, a, b)


FUNCTIONS: Mapping[str, Callable[..., str | bool]] = {
    "+": _plus,
    "-": _minus,
    "*": partial(arithmetic, operator.mul),
    "/": divide,
    "abs": partial(arithmetic, abs),
    "ceil": partial(rounded, math.ceil),
    "floor": partial(rounded, math.floor),
    "round": partial(rounded, nearest),
    "isIRI": lambda cell: cell.family is Family.IRI,
    "isBlank": lambda cell: cell.family is Family.BLANK,
    "isLiteral": lambda cell: is_literal(cell.key),
    "isNumeric": lambda cell: cell.is_number,
    "str": _str,
    "lang": lambda cell: Literal(cell.literal.language.lower()).key,
    "datatype": lambda cell: cell.literal.datatype,
    "iri": _iri,
    "strdt": _typed,
    "strlang": _tagged,
    "strlen": lambda cell: number(len(text(cell)), Family.INTEGER),
    "ucase": lambda cell: like(cell, text(cell).upper()),
    "lcase": lambda cell: like(cell, text(cell).lower()),
    "contains": lambda a, b: operator.contains(*compatible(a, b)),
    "strstarts": lambda a, b: str.startswith(*compatible(a, b)),
    "strends": lambda a, b: str.endswith(*compatible(a, b)),
    "strbefore": partial(texts.part, False),
    "strafter": partial(texts.part, True),
    "concat": texts.concat,
    "substr": texts.substr,
    "regex": texts.matches,
    "replace": texts.replace,
    "encode_for_uri": lambda cell: f'"{quote(text(cell), safe="")}"',
    "langMatches": texts.language_matches,
    **{name: partial(texts.digest, name) for name in ("md5", "sha1", "sha256", "sha384", "sha512")},
    **{name: partial(dates.field, position) for position, name in enumerate(dates.FIELDS)},
    "timezone": dates.timezone,
    "tz": dates.tz,
    "adjust": dates.adjust,
    **CASTS,
}
