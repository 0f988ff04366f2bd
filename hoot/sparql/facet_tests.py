"""Facets as SPARQL conditions, on a literal that is already known to be of their datatype."""

from hoot.base.literal import Literal
from hoot.base.names import XSD
from hoot.sparql.words import Words
from hoot.values import datatypes as dt
from hoot.values.facets import LENGTHS, ZONE, Facet, cast
from hoot.values.literals import canonical, kind
from hoot.values.patterns import Choice, Repeat, Sequence, Tree, parse
from hoot.values.texts import tag_pattern

_LENGTH_SIGNS = dict(zip(LENGTHS, ("=", ">=", "<="), strict=True))
# What UTF-8 cannot hold, and so no store's strings.
_SURROGATES = (0xD800, 0xE000)


def facet_test(words: Words, term: str, datatype: str, facet: Facet) -> str:
    name, value = cast(datatype, facet)
    value = canonical(value)
    text = f"STR({term})"
    if name in dt.SIGNS:
        if kind(value) == dt.RATIONAL:
            above, below = value.lexical.split("/")
            return f"({term} * {below} {dt.SIGNS[name]} {above})"
        if kind(value) == dt.CHARACTER:
            term, value = text, Literal(value.lexical)
        return f"({term} {dt.SIGNS[name]} {words.term(value.key)})"
    if name == ZONE:
        zoned = f"REGEX({text}, {words.term(Literal('(Z|[+-][0-9]{2}:[0-9]{2})$').key)})"
        return {"required": zoned, "prohibited": f"!{zoned}"}.get(value.lexical, "true")
    if name in LENGTHS:
        length = f"STRLEN({text})"
        if datatype == XSD + "hexBinary":
            length += " / 2"
        elif datatype == XSD + "base64Binary":
            length = f'FLOOR(STRLEN(REPLACE({text}, "[^A-Za-z0-9+/]", "")) * 3 / 4)'
        return f"({length} {_LENGTH_SIGNS[name]} {value.lexical})"
    pattern = value.lexical
    if name == "langRange":
        text, pattern = f"LCASE(LANG({term}))", tag_pattern(pattern)
    return f"REGEX({text}, {words.term(Literal(f'^({_written(parse(pattern))})$').key)})"


def _written(tree: Tree) -> str:
    """Write a pattern with plain classes only, as stores differ in what `\\d` or `\\i` means."""
    match tree:
        case Sequence(items):
            return "".join(map(_written, items))
        case Choice(items):
            return f"({'|'.join(map(_written, items))})"
        case Repeat(item, least, most):
            return f"({_written(item)}){{{least},{'' if most is None else most}}}"
    # A class that starts at U+0000 is written by what it lacks, since no query can hold that.
    is_negated = tree[:1] == (0,)
    ends = (*tree[1:], 0x110000) if is_negated else tree
    listed = "".join(_run(*run) for run in zip(ends[::2], ends[1::2], strict=False))
    if not listed:
        return r"[\s\S]" if is_negated else r"[^\s\S]"
    return f"[{'^' * is_negated}{listed}]"


def _run(start: int, stop: int) -> str:
    first, after = _SURROGATES
    start = after if first <= start < after else start
    stop = first if first < stop <= after else stop
    ends = [chr(start), chr(stop - 1)][: stop - start] if start < stop else []
    return "-".join("\\" * (end in "\\[]^-") + end for end in ends)
