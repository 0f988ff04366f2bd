"""Sorts and sets of values as tests. A literal is tested by its value, whatever its form."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from hoot.base.errors import HootError
from hoot.base.literal import BOOLEAN, DOUBLE, INTEGER, STRING, Literal
from hoot.base.names import MEMBER, SET, TYPE, XSD, name_of
from hoot.columns.arrays import Column, column, concat, distinct
from hoot.match.cells import Cells
from hoot.match.context import Context
from hoot.query.tree import nodes as n
from hoot.sorts import runs
from hoot.sorts.data_ranges import data_ranges, values_of
from hoot.sorts.lattice import Sort
from hoot.sparql.facet_tests import facet_test
from hoot.sparql.strategy import Strategy
from hoot.sparql.words import Lines, Words, either, every, exists, required, union
from hoot.syntax import traversal
from hoot.syntax.conditions import Var
from hoot.syntax.raw import AllOf, AnyOf, Except, Expression, Faceted, Role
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
    if values.parts:
        return either([_is_in(words, term, each) for each in sorted(data_ranges(values), key=repr)])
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


def _is_in(words: Words, term: str, range: Expression) -> str:
    match range:
        case Faceted(datatype, facets):
            kinds = ValueSet(dt.DATATYPES[datatype])
            if datatype == "float":
                return _is_in(words, term, AnyOf(tuple(Faceted(t, facets) for t in _FLOATS)))
            tests = [facet_test(words, term, datatype, facet) for facet in facets]
            return every([is_among(words, term, kinds), *tests])
        case AllOf(members) | AnyOf(members) if Faceted in map(type, traversal.parts(range)):
            join = every if isinstance(range, AllOf) else either
            return join([_is_in(words, term, member) for member in members])
        case Except(kept, removed) if Faceted in map(type, traversal.parts(range)):
            return every([_is_in(words, term, kept), negated(_is_in(words, term, removed))])
    return is_among(words, term, values_of(range))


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


class SortTests:
    def __init__(self, context: Context, words: Words, strategy: Strategy) -> None:
        self.words, self.strategy = words, strategy
        self.lattice = context.normaliser.lattice
        # An object known only to be of one sort or another has a class expression as its type.
        index = context.index
        has_unions = len(index.number_starts) > len(index.object_types)
        self.unions = has_unions if context.has_data else context.unions

    def tested(self, term: str, sort: Sort) -> Lines:
        """Return a test of something that is bound already."""
        if sort.values or (sort.sets and sort.objects) or (0,) in self.lattice.alternatives(sort):
            return required(self.condition(term, sort))
        return self.bound(term, sort)

    def condition(self, term: str, sort: Sort) -> str:
        tests = [is_among(self.words, term, sort.values)] if sort.values else []
        if sort.objects or sort.sets:
            tests.append(exists(self.bound(term, self.lattice.make(sort.objects, sets=sort.sets))))
        return either(tests)

    def bound(self, term: str, sort: Sort) -> Lines:
        """Return a pattern that binds `term` to each instance of a sort."""
        branches = self._objects(term, sort) if sort.objects else []
        for element in sort.sets:
            members = self.all_are(term, MEMBER, element) if element else []
            branches.append([f"{term} a {self.words.term(SET)} .", *members])
        if sort.values:
            holder, link = self.words.fresh("holder"), self.words.fresh("link")
            held = [f"{holder} {link} {term} .", *self.tested(holder, self.lattice.any_object)]
            branches.append([*held, *required(is_among(self.words, term, sort.values))])
        return union(sorted(branches))

    def all_are(self, term: str, feature: str, sort: Sort) -> Lines:
        """Return a test that no value of a feature lies outside a sort."""
        if sort is self.lattice.top:
            return []
        value = self.words.fresh("value")
        link = f"{term} {self.strategy.path(self.words, feature)} {value} ."
        test = self.condition(value, sort)
        outside = negated(test) if sort.values else "NOT " + test
        return required(exists([link, *required(outside)], negated=True))

    def _objects(self, term: str, sort: Sort) -> list[Lines]:
        parts = sorted(self.lattice.codes.decode(sort.objects))
        plain = [kept[0] for kept, removed in parts if len(kept) == 1 and not removed]
        branches = [self.strategy.instances(self.words, term, plain)] if plain else []
        for kept, removed in parts:
            if len(kept) > 1 or removed:
                lines = self._meet(term, kept)
                for meet in removed:
                    lines += required(exists(self._meet(term, meet), negated=True))
                if self.unions and (named := [meet[0] for meet in removed if len(meet) == 1]):
                    classes = self.strategy.classes(named)
                    for some in self.strategy.unions(self.words, term, classes, wholly=False):
                        lines += required(exists(some, negated=True))
                branches.append(lines)
        if self.unions and len(parts) > 1:
            branches += self._every_alternative(term, sort)
        return branches

    def _meet(self, term: str, sorts: Sequence[int]) -> Lines:
        return [line for n in sorts for line in self.strategy.instances(self.words, term, [n])]

    def _every_alternative(self, term: str, sort: Sort) -> list[Lines]:
        """Find the objects whose type is a union, all of whose members lie in a sort."""
        taxonomy, words = self.lattice.taxonomy, self.words
        bits = runs.meet(self.lattice.bits(sort), (1, taxonomy.size))
        inside = set(runs.members(bits).tolist())
        classes = self.strategy.classes(inside)
        classes = [iri for iri in classes if taxonomy.number(name_of(iri)) in inside]
        return self.strategy.unions(words, term, classes, wholly=True) if classes else []
