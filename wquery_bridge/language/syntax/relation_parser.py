"""The grammar of relation expressions."""

from wquery_bridge.language.constructs.arcs import Argument, Link
from wquery_bridge.language.constructs.relations import Both, Chain, Either, Hop, Repeat
from wquery_bridge.language.runtime import Relation
from wquery_bridge.language.syntax.scanner import NAME, Scanner, rule
from wquery_bridge.language.tasks import Task
from wquery_bridge.language.values import KINDS

_QUANTIFIERS = {"+": (1, None), "*": (0, None), "?": (0, 1)}
BOUNDS = r"\{\s*(?=,?\s*[0-9])([0-9]{0,18})\s*(,?)\s*([0-9]{0,18})\s*\}"


@rule
def relation(scanner: Scanner) -> Task[Relation | None]:
    at = scanner.here
    parts = yield from _separated(scanner, "|")
    return Either(at, parts) if len(parts) > 1 else parts[0] if parts else None


def _separated(scanner: Scanner, separator: str) -> Task[list[Relation]]:
    read = {".": relation, "|": _intersection, "&": _repeat}[separator]
    parts: list[Relation] = []
    start = scanner.position
    while (not parts or scanner.take(separator)) and (part := (yield read(scanner))):
        parts.append(part)
        start = scanner.position
    scanner.position = start
    return parts


@rule
def _intersection(scanner: Scanner) -> Task[Relation | None]:
    at = scanner.here
    parts = yield from _separated(scanner, "&")
    return Both(at, parts) if len(parts) > 1 else parts[0] if parts else None


@rule
def _repeat(scanner: Scanner) -> Task[Relation | None]:
    at = scanner.here
    inner: Relation | None
    if scanner.take("("):
        parts = yield from _separated(scanner, ".")
        inner = Chain(at, parts) if parts and scanner.need(")") else None
    else:
        inner = Hop(at, arc) if (arc := link(scanner)) else None
    if inner and (bounds := _quantifier(scanner)):
        return Repeat(at, inner, *bounds)
    return inner


def _quantifier(scanner: Scanner) -> tuple[int, int | None] | None:
    at = scanner.here
    if symbol := scanner.take(*_QUANTIFIERS):
        return _QUANTIFIERS[symbol]
    if scanner.match("!(?!=)"):
        return _QUANTIFIERS["+"]
    if not (found := scanner.match(BOUNDS)):
        return None
    low, comma, high = found.groups()
    least, most = int(low or 0), int(high) if high else None if comma else int(low)
    if (high and not comma) or (most is not None and least > most) or (most == 0 and not low):
        raise at.error(f"{found[0]} allows no number of repetitions")
    return least, most


def link(scanner: Scanner) -> Link | None:
    """Read `r`, `^r`, `x^y` or `a^r^b`."""
    at, start = scanner.here, scanner.position
    inverse = bool(scanner.take("^"))
    if not scanner.sees(NAME):
        if inverse:
            scanner.want("a relation")
        scanner.position = start
        return None
    parts = [_argument(scanner)]
    while not inverse and len(parts) < 3 and scanner.match(rf"\^(?=\s*{NAME})"):
        parts.append(_argument(scanner))
    if inverse:
        parts = [Argument("dst"), parts[0], Argument("src")]
    return Link(at, parts)


def _argument(scanner: Scanner) -> Argument:
    name = scanner.name() or ""
    # Before any other name, `&` intersects two relations.
    typed = scanner.match(rf"&\s*({'|'.join(KINDS)})(?!\w)")
    return Argument(name, KINDS[typed[1]] if typed else None)
