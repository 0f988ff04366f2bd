"""Sets of values as conditions. A literal is tested by its value, whatever its form."""

from collections import defaultdict
from collections.abc import Iterator

from hoot.base.errors import HootError
from hoot.base.literal import BOOLEAN, DOUBLE, INTEGER, STRING, Literal
from hoot.base.names import TYPE, XSD, name_of
from hoot.columns.arrays import Column, column, concat, distinct
from hoot.match.cells import Cells
from hoot.match.context import Context
from hoot.query.operators import Var
from hoot.query.tree import nodes as n
from hoot.sorts import runs
from hoot.sparql.words import Words, either, every
from hoot.syntax.raw import Role
from hoot.values import datatypes as dt
from hoot.values.literals import canonical
from hoot.values.valueset import ValueSet

_FLOATS = (DOUBLE, XSD + "float")
_EXACT = dt.DATATYPES[XSD + "decimal"]
_COMPARED = {BOOLEAN, *_FLOATS, *(XSD + name for name in ("dateTime", "date", "time", "duration"))}
# The strings that each pattern matches are those of its kind and of the narrower ones.
_STRINGS = {
    dt.LANGUAGE: r"^[A-Za-z]{1,8}(-[A-Za-z0-9]{1,8})*$",
    dt.TOKEN: r"^([^ \t\n\r]+( [^ \t\n\r]+)*)?$",
    dt.NORMALIZED_STRING: r"^[^\t\n\r]*$",
    dt.STRING: "",
}


def has_one_form(literal: Literal) -> bool:
    """Say whether a constant can simply be written in a triple pattern."""
    return bool(literal.language) or literal.datatype == STRING


def is_value(words: Words, term: str, literal: Literal) -> str:
    literal = canonical(literal)
    constant = words.term(literal.key)
    if literal.datatype in (INTEGER, XSD + "decimal"):
        return f"({term} = {constant} && {_is_exact(words, term)})"
    if literal.datatype in _COMPARED and literal.lexical != "NaN":
        typed = f" && DATATYPE({term}) = {words.term(literal.datatype)}"
        return f"({term} = {constant}{typed * (literal.datatype in _FLOATS)})"
    return f"sameTerm({term}, {constant})"


def are_equal(words: Words, one: str, other: str) -> str:
    """Test for one value. SPARQL's `=` alone would also take the float 1.0 for the integer 1."""
    alike = [
        f"DATATYPE({one}) = DATATYPE({other})",
        every([_is_exact(words, t) for t in (one, other)]),
    ]
    return either([f"sameTerm({one}, {other})", every([f"{one} = {other}", either(alike)])])


def is_integer(words: Words, term: str, literal: Literal) -> str:
    """Test that a value is written as an integer."""
    decimal = words.term(XSD + "decimal")
    return every([is_value(words, term, literal), f"DATATYPE({term}) != {decimal}"])


def negated(condition: str) -> str:
    return f"!COALESCE({condition}, false)"


def is_among(words: Words, term: str, values: ValueSet) -> str:
    """Return a condition that is true for the values of a set, and else false or an error."""
    tests = [is_value(words, term, literal) for literal in sorted(values.also)]
    if values.kinds:
        others = dt.ALL_VALUES & ~values.kinds
        if values.kinds >> dt.UNKNOWN & 1:
            whole = [f"isLiteral({term})"]
            whole += [negated(either(list(_kinds(words, term, others))))] if others else []
        else:
            whole = [either(list(_kinds(words, term, values.kinds)))]
        whole += (negated(is_value(words, term, literal)) for literal in sorted(values.but))
        tests.append(every(whole))
    return either(tests)


def _is_exact(words: Words, term: str) -> str:
    return f"DATATYPE({term}) NOT IN {words.listed(_FLOATS)}"


def _kinds(words: Words, term: str, kinds: int) -> Iterator[str]:
    if kinds & _EXACT:
        ranges = [] if kinds & _EXACT == _EXACT else [either(list(_numbers(term, kinds)))]
        yield every([f"isNumeric({term})", _is_exact(words, term), *ranges])
    if strings := kinds & dt.DATATYPES["string"]:
        yield _strings(words, term, strings)
    rest = kinds & ~_EXACT & ~dt.DATATYPES["string"]
    types = [name for name, mask in dt.DATATYPES.items() if ":" in name and not mask & ~rest]
    if types:
        yield f"(DATATYPE({term}) IN {words.listed(types)})"
    moments = dt.DATATYPES[XSD + "dateTime"]
    if rest & moments not in (0, moments):
        sign = "!=" if rest >> dt.ZONED_DATE_TIME & 1 else "="
        yield f'(DATATYPE({term}) = {words.term(XSD + "dateTime")} && TZ({term}) {sign} "")'


def _numbers(term: str, kinds: int) -> Iterator[str]:
    if kinds >> dt.DECIMAL & 1:
        yield f"({term} != FLOOR({term}))"
    code = runs.join_all((kind, kind + 1) for kind in range(dt.DECIMAL) if kinds >> kind & 1)
    for start, stop in zip(code[::2], code[1::2], strict=True):
        low = [f"{term} >= {dt.CUTS[start - 1]}"] if start else []
        high = [f"{term} < {dt.CUTS[stop - 1]}"] if stop < dt.DECIMAL else []
        yield f"({' && '.join([f'{term} = FLOOR({term})', *low, *high])})"


def _strings(words: Words, term: str, kinds: int) -> str:
    def matches(pattern: str) -> str:
        return f"REGEX(STR({term}), {words.term(Literal(pattern).key)})"

    is_string = f"(DATATYPE({term}) IN {words.listed(dt.STRING_TYPES)})"
    if kinds == dt.DATATYPES["string"]:
        return is_string
    tests, first, narrower = [], dt.LANGUAGE, ""
    for last, pattern in _STRINGS.items():
        band = (2 << last) - (1 << first)
        if kinds & band == band:
            outside = ["!" + matches(narrower)] if narrower else []
            tests.append(every([matches(pattern), *outside]))
        elif kinds & band:
            raise HootError("SPARQL cannot test for the sorts of XML names, such as xsd:NCName")
        first, narrower = last + 1, pattern
    return every([is_string, either(tests)])


def joined_by_value(root: n.Node, context: Context) -> set[str]:
    abox = context.index.abox
    cells = Cells(abox)
    features: defaultdict[str, set[str]] = defaultdict(set)
    given: defaultdict[str, list[Column]] = defaultdict(list)
    for node in n.descendants(root):
        match node:
            case n.Match():
                pattern = node.matcher.pattern
                for name, variable in pattern.outputs.items():
                    if variable.sort.values:
                        features[name] |= {k.feature for k in pattern.links if k.target is variable}
            case n.Triple(places=(_, predicate, Var(name))):
                features[name].update(
                    [TYPE, *abox.relations] if isinstance(predicate, Var) else [name_of(predicate)]
                )
            case n.Values():
                for i, name in enumerate(node.columns):
                    given[name].append(column(cells.add(k) for r in node.rows if (k := r[i])))

    def has_forms(name: str) -> bool:
        stored = (abox.links(Role(feature, True)).sources() for feature in features[name])
        ids = distinct(concat([*stored, *given[name]]))
        if context.is_remote and features[name]:
            return bool(context.forms or (cells.identities(ids) != ids).any())
        return len(distinct(cells.identities(ids))) < len(ids)

    return set(
        filter(has_forms, [*given, *(features if len(abox.canonical) or context.forms else ())])
    )
