"""A pattern for terms just as they were written: the report's Figure 17."""

from collections.abc import Sequence

from hoot.base.errors import HootError
from hoot.query import floats
from hoot.query.context import Context
from hoot.query.pattern import Condition, Link, Pattern, Variable
from hoot.syntax.raw import RawTerm
from hoot.terms.building import is_set, walk
from hoot.terms.term import Term


def unnormalised(raws: Sequence[RawTerm], context: Context) -> Pattern:
    normaliser, lattice = context.normaliser, context.normaliser.lattice
    vocabulary, top = normaliser.vocabulary, lattice.top
    raws, barred = floats.widened(raws) if context.over_rdf else (raws, {})
    pattern = Pattern(Term(normaliser.printer))
    variables: dict[object, Variable] = {}

    def variable(raw: RawTerm) -> Variable:
        tag = raw.tag or ""
        if (tag or raw) not in variables:
            found = Variable(tag if tag[:1] in ("?", "!") else "_", top, top, top)
            found.no_integers = barred.get(tag, [])
            if tag[:1] == "#":
                found.objects = [vocabulary.object(tag[1:]) if context.knows_names else tag[1:]]
            elif tag[:1] == "?":
                pattern.outputs[tag[1:]] = found
            variables[tag or raw] = found
        return variables[tag or raw]

    sets: set[RawTerm] = set()
    for raw in (raw for raw in walk(raws) if raw not in sets):
        if raw.members is not None:
            raise HootError("a set that is no feature's value cannot be written unnormalised")
        source = variable(raw)
        if raw.sort is not None:
            stated = normaliser.sort(raw.sort, vocabulary.sorts.resolve)
            source.sort = source.normal = lattice.conjoin(source.sort, stated)
        for argument in raw.arguments:
            feature, value = vocabulary.features.resolve(argument.feature), argument.term
            sort = normaliser.sort(value.sort, vocabulary.sorts.resolve) if value.sort else None
            if value.members is None and not (sort and is_set(sort)):
                pattern.links.append(Link(source, feature, variable(value)))
                continue
            sets.add(value)
            pattern.links += [Link(source, feature, variable(m)) for m in value.members or ()]
            if not value.members:
                element = lattice.element(sort) if sort else lattice.top
                source.conditions.append(Condition(feature, element, every=True))
            if value.tag:
                pattern.links.append(Link(source, feature, variable(value), whole=True))
    pattern.variables = list(variables.values())
    return pattern
