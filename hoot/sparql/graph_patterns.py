"""Matches as triple patterns, with only the tests that links leave open, and steps as paths."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import NamedTuple

from attrs import evolve

from hoot.base.errors import HootError
from hoot.base.names import HAS_SET, MEMBER, SAME_AS, feature_iri, is_literal
from hoot.columns.arrays import concat, distinct
from hoot.match import floats
from hoot.match.context import Context
from hoot.match.matcher import constant_of
from hoot.match.pattern import Condition, Link, Pattern, Variable, alone
from hoot.osf.features import is_standard
from hoot.osf.term import PsiTerm
from hoot.osf.unifier import is_set, walk
from hoot.query.operators import Var
from hoot.query.tree import nodes as n
from hoot.sorts.lattice import Sort
from hoot.sparql.filters import SortTests, are_equal, has_one_form, is_integer, negated
from hoot.sparql.words import Lines, Words, either, every, exists, required
from hoot.syntax.raw import Argument, RawTerm, Role


class MatchWriter:
    """`known` are the sorts that the surroundings test already, by column."""

    def __init__(
        self, pattern: Pattern, known: Mapping[str, Sort], context: Context, tests: SortTests
    ) -> None:
        self.context, self.tests = context, tests
        self.words, self.strategy, self.lattice = tests.words, tests.strategy, tests.lattice
        targets = [*pattern.outputs.values(), *(link.target for link in pattern.links)]
        for link in pattern.links:
            # A set that is neither returned nor compared says no more than its conditions do.
            if link.whole and targets.count(link.target) > 1:
                raise HootError(
                    f"SPARQL has no term for the whole set {link.target.name};"
                    " ask for its members, one in each row"
                )
        self.pattern = pattern = evolve(pattern, links=[k for k in pattern.links if not k.whole])
        self.names: dict[Variable, list[str]] = {}
        for name, variable in pattern.outputs.items():
            self.names.setdefault(variable, []).append(name)
        self.links: dict[Variable, list[Link]] = {variable: [] for variable in pattern.variables}
        for link in pattern.links:
            self.links[link.source].append(link)
            self.links[link.target].append(link)
        self.known = {v: known[name] for name, v in pattern.outputs.items() if name in known}

    def lines(self) -> Lines:
        terms: dict[Variable, str] = {}
        lines: Lines = []
        constants = {variable: self._constants(variable) for variable in self.pattern.variables}
        for variable, keys in constants.items():
            if variable in self.names:
                terms[variable] = self.words.variable(self.names[variable][0])
            elif keys and len(keys) == 1:
                terms[variable] = self.words.term(keys[0])
                continue
            else:
                hint = variable.name[1:] if variable.name[0] == "!" else "v"
                terms[variable] = self.words.fresh(hint)
            if keys is not None:
                lines += self.words.values(terms[variable], keys)
        # Stores that follow the order of the text do best to start from the constants.
        links = sorted(
            self.pattern.links, key=lambda k: not (constants[k.source] or constants[k.target])
        )
        met: set[Variable] = set()
        for link in links:
            value = link.target
            if value in met and not constants[value] and self._has_forms(value):
                other = self.words.fresh("same")
                lines.append(self._link(link, {**terms, value: other}))
                lines += required(are_equal(self.words, terms[value], other))
            else:
                lines.append(self._link(link, terms))
            met.add(value)
        for variable, term in terms.items():
            is_constant = constants[variable] is not None
            if not self.links[variable] and not is_constant:
                lines += self.tests.bound(term, alone(self.lattice, variable.sort))
            elif self.needs_test(variable, keeping=True) and not (
                is_constant and variable.sort.literal
            ):
                lines += self.tests.tested(term, variable.sort)
            for literal in variable.no_integers:
                lines += required(negated(is_integer(self.words, term, literal)))
            for condition in variable.conditions:
                lines += self._condition(term, condition)
            for key in variable.objects[1:] if not self.context.has_data else ():
                lines.append(f"{term} {self.words.term(SAME_AS)} {self.words.term(key)} .")
            for name in self.names.get(variable, [])[1:]:
                lines += self._twin(variable, self.words.variable(name), terms)
        return lines

    def _has_forms(self, variable: Variable) -> bool:
        """Say whether two links may write one value differently, so that terms do not join."""
        abox, sort = self.context.index.abox, variable.sort
        if not sort.values or any(link.source is variable for link in self.links[variable]):
            return False
        if self.context.forms is not None:
            return self.context.forms
        if not self.context.has_data:
            return not sort.objects and not self.lattice.includes(
                self.lattice.named("string"), sort
            )
        features = {link.feature for link in self.links[variable]}
        values = distinct(concat(abox.links(Role(name, True)).sources() for name in features))
        return len(distinct(abox.identities(values))) < len(values)

    def _link(self, link: Link, terms: Mapping[Variable, str]) -> str:
        path = self.strategy.path(self.words, link.feature)
        return f"{terms[link.source]} {path} {terms[link.target]} ."

    def _twin(self, variable: Variable, term: str, terms: Mapping[Variable, str]) -> Lines:
        """Bind another column that normalisation made one with a variable, under every name."""
        if links := self.links[variable]:
            lines = [self._link(links[0], {**terms, variable: term})]
        else:
            lines = self.tests.bound(term, alone(self.lattice, variable.sort))
        same = [f"sameTerm({terms[variable]}, {term})"]
        if self.lattice.world == "open" and variable.sort.objects:
            same.append(exists([f"{terms[variable]} {self.words.term(SAME_AS)} {term} ."]))
        return lines + required(either(same))

    def _constants(self, variable: Variable) -> list[str] | None:
        """Return the terms that a variable can be, if they can be listed."""
        abox, literal = self.context.index.abox, variable.sort.literal
        if not variable.objects:
            if not (literal and has_one_form(literal) and self.links[variable]):
                return None
            return abox.dictionary.keys(abox.forms(variable.sort.values.also)) or [literal.key]
        nodes = constant_of(abox, variable) if self.context.has_data else None
        if nodes is None:
            return variable.objects[:1]
        keys = abox.dictionary.keys(nodes)
        if not keys or is_literal(keys[0]):
            return keys
        if variable not in self.names:
            return variable.objects[:1]
        names = keys + abox.dictionary.keys(abox.equal.way(True).follow(nodes)[1])
        return [key for key in names if not key.startswith("_:")] or keys

    def needs_test(self, variable: Variable, keeping: bool = False) -> bool:
        """With `keeping`, the sort of what is asked for stays in, as in the report's Figure 19."""
        lattice, sort = self.lattice, variable.sort
        if not self.strategy.normalises:
            return sort is not lattice.top
        sure = self.known.get(variable, lattice.top)
        holders = lattice.make(lattice.top.objects, sets=lattice.top.sets)
        if variable.objects and self.context.has_data and lattice.includes(sort, holders):
            return False
        stated = not lattice.includes(variable.stated, sure)
        is_root = all(link.source is variable for link in self.links[variable])
        # In the open world an ill-typed object stays, so a link vouches for nothing that was asked.
        trusting = self.strategy.trusts_links and not (
            stated and (lattice.world == "open" or (keeping and is_root))
        )
        for link in self.links[variable]:
            if is_standard(link.feature) or self.context.is_noted(link.feature):
                continue
            if link.source is variable:
                sure = lattice.conjoin(sure, holders)
            if trusting:
                sure = lattice.conjoin(sure, self._ends(link.feature)[link.target is variable])
        return not lattice.includes(sort, sure)

    def _ends(self, feature: str) -> tuple[Sort, Sort]:
        """Return the sorts that the two ends of any link of a feature have."""
        if feature == MEMBER:
            return self.lattice.any_set, self.lattice.top
        raw = RawTerm("?0", None, [Argument(feature, RawTerm("?1"))])
        nodes = self.context.normaliser.term([raw], asking=True).nodes
        sorts = {tag: node.sort for node in nodes for tag in node.tags}
        return sorts.get("?0", self.lattice.top), sorts.get("?1", self.lattice.top)

    def _condition(self, term: str, condition: Condition) -> Lines:
        words, feature, sort = self.words, condition.feature, condition.sort
        value = words.fresh("value")
        link = f"{term} {self.strategy.path(words, feature)} {value} ."
        if not condition.every:
            tests = self.tests.tested(value, sort) if sort is not self.lattice.top else []
            met = [exists([link, *tests])]
        else:
            met = [line.removeprefix("FILTER ") for line in self.tests.all_are(term, feature, sort)]
            if feature != MEMBER:
                empty = f"{term} {words.term(HAS_SET)} {words.term(feature_iri(feature))} ."
                met.insert(0, either([exists([link]), exists([empty])]))
        if condition.guaranteed:
            return required(either([self.tests.condition(term, condition.guaranteed), every(met)]))
        return [line for test in met for line in required(test)]


def unnormalised(raws: Sequence[RawTerm], context: Context) -> Pattern:
    normaliser, lattice = context.normaliser, context.normaliser.lattice
    vocabulary, top = normaliser.vocabulary, lattice.top
    raws, barred = floats.widened(raws) if context.over_rdf else (raws, {})
    pattern = Pattern(PsiTerm(normaliser.printer))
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


class _Edge(NamedTuple):
    start: Hashable
    end: Hashable
    path: str


class Paths:
    def __init__(self, words: Words, match: Callable[[n.Match], MatchWriter]) -> None:
        self.words, self.match = words, match

    def closure(self, node: n.Closure) -> str:
        if node.step.reason:
            # No triple has this predicate, which leaves the paths of no steps.
            return f"<urn:hoot:vocabulary#nothing>{node.times}"
        return _grouped(self._path(node.step, *node.inner)) + node.times

    def _path(self, node: n.Node, start: Hashable, end: Hashable) -> str:
        edges, steps = self._edges(node, {start, end}), []
        while edges and start != end:
            onward = [edge for edge in edges if start in (edge.start, edge.end)]
            if len(onward) != 1 or onward[0].start == onward[0].end:
                break
            edges.remove(edge := onward[0])
            steps.append(edge.path if edge.start == start else "^" + _grouped(edge.path))
            start = edge.end if edge.start == start else edge.start
        if edges or start != end:
            raise _beyond("its links are not one chain between the two columns")
        return "/".join(steps)

    def _edges(self, node: n.Node, shared: set[Hashable]) -> list[_Edge]:
        """`shared` are the variables that are used outside the node."""
        match node:
            case n.Hide():
                return self._edges(node.source, shared)
            case n.Join():
                edges = []
                for part in node.inputs:
                    others = {
                        name for each in node.inputs if each is not part for name in each.columns
                    }
                    edges += self._edges(part, shared | others)
                return edges
            case n.Match():
                return self._links(node)
            case n.Triple(places=(Var(start), str(predicate), Var(end))):
                return [_Edge(start, end, self.words.term(predicate))]
            case n.Closure():
                return [_Edge(node.columns[0], node.columns[1], self.closure(node))]
            case n.Union() if len(ends := [name for name in node.columns if name in shared]) == 2:
                paths = [self._path(part, *ends) for part in node.inputs if not part.reason]
                return [_Edge(ends[0], ends[1], f"({' | '.join(paths)})")]
        raise _beyond(
            f"it holds a {type(node).__name__} that is not just a link between two columns"
        )

    def _links(self, node: n.Match) -> list[_Edge]:
        writer = self.match(node)
        for variable in writer.pattern.variables:
            twins = len(writer.names.get(variable, ())) > 1 or not writer.links[variable]
            if variable.objects or variable.conditions or twins or writer.needs_test(variable):
                raise _beyond(f"it tests {variable.name}")
        ends: dict[Hashable, Hashable] = {v: names[0] for v, names in writer.names.items()}
        return [
            _Edge(
                ends.get(link.source, link.source),
                ends.get(link.target, link.target),
                writer.strategy.path(self.words, link.feature),
            )
            for link in writer.pattern.links
        ]


def _grouped(path: str) -> str:
    is_iri = path[0] == "<" and path.index(">") == len(path) - 1
    return path if is_iri or not set(path) & set("/|^*+?") else f"({path})"


def _beyond(why: str) -> HootError:
    return HootError(f"a SPARQL property path cannot say the step of this closure: {why}")
