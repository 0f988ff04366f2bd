"""Sets of values written as expressions, with datatypes, facets and literals."""

import operator
from collections.abc import Iterable, Iterator
from functools import lru_cache, reduce
from itertools import product

from attrs import evolve

from hoot.base.literal import DOUBLE, INTEGER, Literal
from hoot.base.names import OWL, RDF, XSD
from hoot.syntax.raw import AllOf, AnyOf, Except, Expression, Faceted, Named
from hoot.values import datatypes as dt
from hoot.values.datatypes import DATATYPES, describe
from hoot.values.facets import ZONE, Facet, allowed, restricted
from hoot.values.intervals import Cuts, Intervals, spans
from hoot.values.numerals import format_integer
from hoot.values.scales import FIRST, LAST, SCALES, Cut, Scale, Steps, has_zone
from hoot.values.texts import Path, Texts, paths
from hoot.values.valueset import ValueSet

# For each ordered kind but the integers: the datatypes to write it with, of which the last is the
# narrowest, and the datatype of the other values that this one holds.
_ORDERED: dict[int, tuple[list[str], str | None]] = {
    dt.IRRATIONAL: ([OWL + "real"], OWL + "rational"),
    dt.RATIONAL: ([OWL + "rational"], XSD + "decimal"),
    dt.DECIMAL: ([XSD + "decimal"], "integer"),
    dt.DOUBLE: (["float", XSD + "double"], None),
    dt.FLOAT: ([XSD + "float"], None),
    dt.CHARACTER: (["character"], None),
    dt.LOCAL_DATE_TIME: ([XSD + "dateTime"], None),
    dt.ZONED_DATE_TIME: ([XSD + "dateTime", XSD + "dateTimeStamp"], None),
    dt.DATE: ([XSD + "date"], None),
    dt.TIME: ([XSD + "time"], None),
    dt.G_YEAR_MONTH: ([XSD + "gYearMonth"], None),
    dt.G_YEAR: ([XSD + "gYear"], None),
    dt.YEAR_MONTH_DURATION: ([XSD + "yearMonthDuration"], None),
    dt.DAY_TIME_DURATION: ([XSD + "dayTimeDuration"], None),
}
_INTEGERS = range(dt.DECIMAL)
# The widest first.
_TEXTS = [
    RDF + "PlainLiteral",
    "string",
    *(XSD + name for name in ("normalizedString", "token", "NMTOKEN", "Name", "NCName")),
    *(XSD + name for name in ("language", "anyURI", "hexBinary", "base64Binary")),
    RDF + "langString",
]


def is_data_range(expression: Expression) -> bool:
    """Say whether an expression is made of built-in datatypes, facets and literals alone."""
    match expression:
        case Named(name):
            return name in DATATYPES
        case AllOf(members) | AnyOf(members):
            return all(map(is_data_range, members))
        case Except(kept, removed):
            return is_data_range(kept) and is_data_range(removed)
    return isinstance(expression, Literal | Faceted)


def values_of(expression: Expression) -> ValueSet:
    """Evaluate an expression over datatypes and literals."""
    match expression:
        case Named(name):
            return ValueSet(DATATYPES[name])
        case Literal():
            return ValueSet.of(expression)
        case Faceted(datatype, facets):
            return restricted(datatype, facets)
        case AllOf(members):
            return reduce(operator.and_, map(values_of, members), ValueSet(dt.ALL_VALUES))
        case AnyOf(members):
            return reduce(operator.or_, map(values_of, members), ValueSet())
        case Except(kept, removed):
            return values_of(kept) - values_of(removed)
    raise TypeError(f"not a data range: {expression}")


def data_ranges(values: ValueSet) -> list[Expression]:
    """Return expressions whose union is a set of values."""
    whole, singles = list(_kinds(values.kinds)), values.also
    if values.parts:
        faceted = _faceted(values | ValueSet(also=values.but))
        covered = values_of(AnyOf(faceted))
        left = ValueSet(values.kinds) - covered
        kinds = sum(1 << k for k in range(dt.KIND_COUNT) if left & ValueSet(1 << k))
        whole = [*min(whole, list(_kinds(kinds)), key=len), *faceted]
        singles = frozenset(value for value in singles if value not in covered)
    if values.but:
        whole = [less(union(whole), [*values.but])]
    return [*whole, *singles]


def meet_of(names: Iterable[str]) -> Expression:
    members = tuple(map(Named, sorted(names)))
    return members[0] if len(members) == 1 else AllOf(members)


def union(members: list[Expression]) -> Expression:
    return members[0] if len(members) == 1 else AnyOf(tuple(sorted(members, key=repr)))


def less(kept: Expression, removed: list[Expression]) -> Expression:
    return Except(kept, union(removed)) if removed else kept


@lru_cache(256)
def _kinds(mask: int) -> tuple[Expression, ...]:
    return tuple(less(meet_of(kept), [*map(Named, cut)]) for kept, cut in describe(mask))


@lru_cache(256)
def _faceted(values: ValueSet) -> tuple[Expression, ...]:
    """Cover the parts of kinds with expressions that stay within the set."""
    found = list(dict.fromkeys([*_of_intervals(values), *_of_texts(values)]))
    for _ in "forwards", "backwards":
        kept, covered = [], ValueSet()
        for each in found:
            if (own := values_of(each)) - covered:
                kept.append(each)
                covered |= own
        found = kept[::-1]
    return tuple(found)


def _of_intervals(values: ValueSet) -> Iterator[Expression]:
    split = {part.kind for part in values.parts}
    for kind, (names, others) in _ORDERED.items():
        if kind in split:
            yield from _along([kind], names, others, values)
    if not split.isdisjoint(_INTEGERS):
        yield from _along(_INTEGERS, ["integer"], None, values)


def _along(
    kinds: Iterable[int], names: list[str], others: str | None, values: ValueSet
) -> Iterator[Expression]:
    """Write the intervals of some kinds. One that ends a scale may go on along the next."""
    waiting: tuple[Scale, Cut, ValueSet, Expression] | None = None
    for kind in kinds:
        part = values.part(kind)
        assert isinstance(part, Intervals)
        for at, (scale, cuts) in enumerate(zip(SCALES[kind], part.cuts, strict=True)):
            zoned = has_zone(kind, at)
            for low, high in spans(cuts):
                alone = tuple((low, high) if n == at else () for n in range(len(part.cuts)))
                own, ends = ValueSet.of_parts([Intervals(kind, alone)]), _ends(scale, high, False)
                if waiting and low == scale.start and zoned is None:
                    both = own | waiting[2]
                    starts = _ends(waiting[0], waiting[1], True)
                    if joined := _fitting(_bounded(names, starts, ends), both, values):
                        waiting = waiting[0], waiting[1], both, joined
                        continue
                if waiting:
                    yield waiting[3]
                bounded = list(_bounded(names, _ends(scale, low, True), ends))
                written = _fitting(_narrowed(bounded, own, others, zoned, values), own, values)
                assert written
                waiting = scale, low, own, written
    if waiting:
        yield waiting[3]


def _ends(scale: Scale, cut: Cut, is_lower: bool) -> list[tuple[Facet, ...]]:
    """List the ways to write one end of an interval, the plainest first."""
    is_edge = cut == (scale.start if is_lower else scale.stop)
    found: list[tuple[Facet, ...]] = [()] * is_edge
    if cut in (FIRST, LAST):
        return found
    before = after = cut[0]
    if isinstance(scale, Steps):
        before = scale.nth(cut, -1)
    measures = (after, before) if is_lower else (before, after)
    names = ("minInclusive", "minExclusive") if is_lower else ("maxInclusive", "maxExclusive")
    ends = list(zip(names, measures, strict=True))
    if is_edge and isinstance(scale, Steps):
        ends = ends[:1]
    facets = [(name, scale.literal(measure)) for name, measure in ends]
    if DATATYPES.get(facets[0][1].datatype, 0) & DATATYPES["float"]:
        # As bounds, the two zeros are the same.
        facets = [(n, evolve(v, lexical="0.0") if v.lexical == "-0.0" else v) for n, v in facets]
        facets.sort(key=lambda facet: len(facet[1].lexical))
    elif isinstance(scale, Steps) and scale.zoned:
        facets.sort(key=lambda facet: len(facet[1].lexical))
    elif isinstance(scale, Steps) and scale.step > 1:
        # An exclusive bound lets in more of the dates that have a zone.
        facets.reverse()
    return found + [((name, _bare(bound)),) for name, bound in facets]


def _bare(bound: Literal) -> Literal:
    """A bound is read from its digits, so a decimal one can mostly be written as a float is."""
    is_short = bound.datatype == XSD + "decimal" and repr(float(bound.lexical)) == bound.lexical
    return Literal(bound.lexical, DOUBLE) if is_short else bound


def _bounded(
    names: list[str], starts: list[tuple[Facet, ...]], ends: list[tuple[Facet, ...]]
) -> Iterator[Faceted]:
    return (Faceted(name, start + end) for name, start, end in product(names, starts, ends))


def _narrowed(
    bounded: list[Faceted], own: ValueSet, others: str | None, zoned: bool | None, values: ValueSet
) -> Iterator[Expression]:
    """Offer ways to write one interval, and then ways to leave out what bounds alone let in."""
    yield from own.also
    yield from bounded
    for each in bounded:
        if others:
            yield Except(_plain(each), Named(others))
        elif zoned is not None:
            zone = Literal("required" if zoned else "prohibited")
            yield Faceted(each.datatype, (*each.facets, (ZONE, zone)))
        elif (extra := values_of(each) - values).size(3) < 3:
            yield less(_plain(each), [*extra.members(2)])


def _plain(expression: Expression) -> Expression:
    if isinstance(expression, Faceted) and not expression.facets:
        return Named(expression.datatype)
    return expression


def _fitting(options: Iterable[Expression], own: ValueSet, values: ValueSet) -> Expression | None:
    for option in options:
        found = values_of(option)
        if not (own - found or found - values):
            return _plain(option)
    return None


def _of_texts(values: ValueSet) -> Iterator[Expression]:
    covered = ValueSet()
    for part in values.parts:
        if isinstance(part, Texts):
            for path, lengths in paths(part.diagram):
                for span in spans(lengths):
                    if written := _of_path(part.kind, path, span, values, covered):
                        covered |= values_of(written)
                        yield written


def _of_path(
    kind: int, path: Path, lengths: Cuts, values: ValueSet, covered: ValueSet
) -> Expression | None:
    """Write some strings with the widest datatype that fits, and if possible no difference."""
    names = [name for name in _TEXTS if DATATYPES[name] >> kind & 1 and _can(name, path)]
    passed = tuple(step for step in path if step[1])
    exact = _tested(names[0], path, lengths)
    for tests in passed, path:
        if not (values_of(_tested(names[0], tests, lengths)) & ValueSet(1 << kind)) - covered:
            return None
        for option in (_tested(name, tests, lengths) for name in names):
            if not values_of(option) - values:
                return option
    return AllOf((union(list(_kinds(1 << kind))), exact))


def _can(datatype: str, path: Path) -> bool:
    return all(facet in allowed(datatype) for (facet, _), _ in path)


def _tested(datatype: str, path: Path, lengths: Cuts) -> Expression:
    def length(name: str, n: int) -> Facet:
        return name, Literal(format_integer(n), INTEGER)

    (least, _), (stop, _) = lengths
    facets = [length("minLength", least)] if least else []
    if lengths[1] != LAST:
        is_one = stop == least + 1
        facets = [length("length", least)] if is_one else [*facets, length("maxLength", stop - 1)]
    tests = [((facet, Literal(given)), sign) for (facet, given), sign in path]
    kept = Faceted(datatype, (*facets, *(test for test, sign in tests if sign)))
    return less(_plain(kept), [Faceted(datatype, (test,)) for test, sign in tests if not sign])
