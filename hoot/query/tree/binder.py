"""From the public algebra to the tree: scopes are settled, and every name is looked up."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import count

from attrs import evolve

from hoot.base.errors import HootError, suggestion
from hoot.base.limits import BAG_DEPTH, EXPRESSION_DEPTH, EXPRESSION_PARTS
from hoot.base.literal import DOUBLE, Literal
from hoot.base.names import HOOT, OBJECT, TYPE, VALUE, feature_iri, is_bare, name_of, sort_iri
from hoot.match.context import Context
from hoot.match.pattern import columns_of
from hoot.osf.features import is_standard
from hoot.osf.unifier import walk
from hoot.query import operators as a
from hoot.query.operators import Psi, Triple, Var
from hoot.query.solutions import Object, asked, parsed, require_column
from hoot.query.tree import nodes as n
from hoot.query.tree.rewrites import filtered, filtered_early, joined, merged, merged_triples
from hoot.sorts.lattice import is_built_in
from hoot.syntax.raw import AllOf, Argument, Named, RawTerm
from hoot.values.datatypes import UNKNOWN
from hoot.values.literals import canonical, kind


def check_size(expression: object) -> None:
    stack = [(expression, 1)]
    deepest = BAG_DEPTH if isinstance(expression, a.Bag) else EXPRESSION_DEPTH
    for _ in range(EXPRESSION_PARTS + 1):
        if not stack:
            return
        part, depth = stack.pop()
        if depth > deepest:
            raise HootError(f"the expression is nested more than {deepest} deep")
        stack += [(inner, depth + 1) for inner in _parts(part)]
    raise HootError(f"the expression has more than {EXPRESSION_PARTS:,} parts")


def _parts(part: object) -> Iterable[object]:
    match part:
        case a.Join(parts) | a.Union(parts):
            return parts
        case a.Call(_, arguments):
            return arguments
        case a.Match(terms) if not isinstance(terms, str):
            return terms
        case a.Psi():
            return [value for _, value in part.features]
    names = ("source", "pattern", "step", "condition", "value")
    return [getattr(part, name) for name in names if hasattr(part, name)]


def psi_variables(terms: Iterable[a.Psi]) -> Iterator[str]:
    for term in terms:
        if isinstance(term.node, a.Var):
            yield term.node.name
        yield from psi_variables(value for _, value in term.features)


_KeepsOrder = a.Project | a.Slice | a.Filter | a.NotExists | a.Bind | a.Distinct


def is_ordered(expression: a.Expression) -> bool:
    while isinstance(expression, _KeepsOrder):
        expression = expression.source
    return isinstance(expression, a.Order)


def key_of(constant: Object | Literal, context: Context) -> str:
    """Return a constant's key. An IRI need not be known, but a tag or a local name must be."""
    if isinstance(constant, Literal):
        return constant.key
    key = _object_key(constant)
    if context.knows_names and key != constant:
        return context.normaliser.vocabulary.object(key)
    return key


def _object_key(name: Object) -> str:
    text = str.__str__(name).removeprefix("#")
    # Whatever starts with a quote would be taken for a literal.
    return OBJECT + text if is_bare(text) or text[0] == '"' else text


def predicate_of(name: str, context: Context) -> str:
    features = context.normaliser.vocabulary.features
    if not is_bare(name):
        return str.__str__(name)
    return feature_iri((features.require if context.knows_names else features.resolve)(name))


def raw_of(term: Psi) -> RawTerm:
    raw = RawTerm(sort=Named(name_of(term.sort)) if term.sort else None)
    match term.node:
        case Var(name):
            raw.tag = "?" + name
        case Object():
            raw.tag = "#" + _object_key(term.node)
        case Literal():
            raw.sort = AllOf((term.node, raw.sort)) if raw.sort else term.node
    raw.arguments = [Argument(name_of(feature), raw_of(value)) for feature, value in term.features]
    return raw


def as_term(triple: Triple, context: Context) -> Psi | None:
    """Return a psi-term with the same answers, if the triple is only about the objects."""
    normaliser, subject, value = context.normaliser, triple.subject, triple.object
    if isinstance(triple.predicate, Var) or isinstance(subject, Literal):
        return None

    def is_known(place: Var | Object | Literal) -> bool:
        if not isinstance(place, Object) or not context.knows_names:
            return True
        return normaliser.vocabulary.objects.contains(key_of(place, context))

    feature = name_of(predicate_of(triple.predicate, context))
    if feature == TYPE and isinstance(value, Object) and not is_bare(value):
        sort = name_of(value)
        is_class = normaliser.lattice.taxonomy.declares(sort) and not is_built_in(sort)
        return Psi(subject, sort) if is_class and is_known(subject) else None
    plain = feature in normaliser.tbox.features or feature in context.index.abox.relations
    if plain and not is_standard(feature) and not context.is_noted(feature):
        return (
            Psi(subject, None, {feature: value}) if is_known(subject) and is_known(value) else None
        )
    return None


def as_same_term(triple: Triple, context: Context) -> Psi | None:
    """Like `as_term`, where a constant matches only itself, and no other form of its value."""
    abox, verb, value = context.index.abox, triple.predicate, triple.object
    if isinstance(verb, Var) or verb.startswith(HOOT) or len(context.index.set_types):
        return None
    for place in (triple.subject, value) if verb != TYPE else (triple.subject,):
        if isinstance(place, Object) and not is_bare(place):
            if VALUE in abox.relations or not len(abox.node(abox.dictionary.find(place))):
                return None
        elif isinstance(place, Literal):
            forms = abox.dictionary.keys(abox.forms([canonical(place)]))
            if forms not in ([], [place.key]) or kind(place) >= UNKNOWN or place.datatype == DOUBLE:
                return None
    if verb != TYPE:
        is_own = is_bare(verb) or feature_iri(name_of(verb)) == verb
        return as_term(triple, context) if is_own else None
    if not isinstance(value, Object) or sort_iri(sort := name_of(value)) != value:
        return None
    is_class = context.normaliser.vocabulary.sorts.contains(sort) and not is_built_in(sort)
    if not is_class or is_standard(sort) or sort.startswith(HOOT) or context.is_noted_class(sort):
        return None
    return None if isinstance(triple.subject, Literal) else Psi(triple.subject, sort)


# The tree's names for variables.
Names = Mapping[str, str]


class Lowering:
    """`root` has the expression's own `columns`. No row outside needs the `private` variables.

    The methods take the names of an expression's columns, and those that an enclosing `Exists`
    lets it see, as `outer`. With `merging`, triples become psi-terms where they can.
    """

    def __init__(self, expression: a.Expression, context: Context, merging: bool = True) -> None:
        check_size(expression)
        self.is_bag = isinstance(expression, a.Bag)
        expression = expression.source if isinstance(expression, a.Bag) else expression
        self.context = context
        self.merging = merging
        self.private: set[str] = set()
        self._columns: dict[int, tuple[a.Expression, list[str]]] = {}
        self._numbers = count(1)
        self.columns = self._columns_of(expression)
        self._used = set(self.columns)
        names = {name: name for name in self.columns}
        self.ordered = is_ordered(expression) or isinstance(expression, a.Slice)
        lower = self._select if self.ordered else self._node
        self.root = lower(expression, names, {})
        if self.is_bag:
            # Each binding of a private variable is a row.
            self.private.clear()

    def _columns_of(self, expression: a.Expression) -> list[str]:
        if id(expression) not in self._columns:
            found = list(dict.fromkeys(self._find_columns(expression)))
            self._columns[id(expression)] = expression, found
        return self._columns[id(expression)][1]

    def _find_columns(self, expression: a.Expression) -> Iterable[str]:
        of = self._columns_of
        match expression:
            case a.Match(str(text)):
                return columns_of(asked(parsed(text, self.context)))
            case a.Match(tuple(terms)):
                return psi_variables(terms)
            case a.Triple(s, p, o):
                return [place.name for place in (s, p, o) if isinstance(place, a.Var)]
            case a.Values(columns) | a.Project(_, columns):
                return columns
            case a.Join(parts) | a.Union(parts):
                return [name for part in parts for name in of(part)]
            case a.Optional(source, pattern):
                return of(source) + of(pattern)
            case a.Filter(source) | a.NotExists(source) | a.Order(source) | a.Slice(source):
                return of(source)
            case a.Minus(source) | a.Distinct(source):
                return of(source)
            case a.InGraph(source, graph):
                return [graph.name, *of(source)] if isinstance(graph, a.Var) else of(source)
            case a.Bag():
                raise HootError("a Bag is a whole query, and cannot be a part of one")
            case a.Bind(source, column):
                return [*of(source), column]
            case a.Closure(_, start, end):
                return start, end
            case a.Group(_, by, aggregates):
                return [*by, *dict(aggregates)]
        raise HootError(f"a query is text or an expression, not a {type(expression).__name__}")

    def _fresh(self, names: Iterable[str]) -> dict[str, str]:
        fresh = {}
        for name in names:
            new = name
            while new in self._used:
                new = f"{name}_{next(self._numbers)}"
            self._used.add(new)
            fresh[name] = new
        return fresh

    def _require(self, names: Iterable[str | None], source: a.Expression) -> None:
        for name in names:
            if name is not None:
                require_column(name, self._columns_of(source))

    def _alone(
        self, source: a.Expression, kept: Names | None = None
    ) -> tuple[n.Node, dict[str, str]]:
        kept = kept or {}
        names = {**kept, **self._fresh(c for c in self._columns_of(source) if c not in kept)}
        return self._node(source, names, {}), names

    def _node(self, expression: a.Expression, names: Names, outer: Names) -> n.Node:
        match expression:
            case a.Match():
                return self._match(expression, names)
            case a.Triple():
                return self._triple(expression, names)
            case a.Values(columns, rows):
                keys = [tuple(c if c is None else self._key(c) for c in row) for row in rows]
                keys = keys if self.is_bag else list(dict.fromkeys(keys))
                return n.Values([names[name] for name in columns], keys)
            case a.Join(parts):
                merge = partial(merged_triples, self.context) if self.is_bag else merged
                nodes = [self._node(part, names, outer) for part in parts]
                return joined(nodes, merge if self.merging else list)
            case a.Minus(source, pattern):
                shared = {name: names[name] for name in self._columns_of(source)}
                own = self._fresh(c for c in self._columns_of(pattern) if c not in shared)
                self.private |= set(own.values())
                left = self._node(source, names, outer)
                return n.Minus(left, self._node(pattern, {**shared, **own}, {}))
            case a.InGraph(source, graph):
                # The index knows the one graph, and nothing of the named ones.
                merging, self.merging = self.merging, False
                node = self._node(source, names, outer)
                self.merging = merging
                return n.InGraph(node, self._place(graph, names))
            case a.Distinct(source) if not self.is_bag:
                return self._node(source, names, outer)
            case a.Union(parts):
                branches = [self._node(part, names, outer) for part in parts]
                return n.Union(branches) if branches else n.Values([], [])
            case a.NotExists(source, pattern):
                return self._node(a.Filter(source, a.Call("not", a.Exists(pattern))), names, outer)
            case a.Filter(source, condition):
                test = self._scalar(condition, self._seen([source], names, outer))
                node = self._node(source, names, outer)
                return filtered_early(node, test) if self.is_bag else filtered(node, [test])
            case a.Optional():
                return self._optional(expression, names, outer)
            case a.Bind(source, column, value):
                seen = self._seen([source], names, outer)
                taken = self._seen([source], names, {}) if self.is_bag else seen
                if names[column] in taken.values():
                    raise HootError(f"?{column} is a column already, so it cannot be computed")
                node = self._node(source, names, outer)
                return n.Bind(node, names[column], self._scalar(value, seen))
            case a.Closure(step, start, end, times):
                self._require((start, end), step)
                node, inner = self._alone(step)
                self.private |= set(inner.values())
                return n.Closure(
                    node, (inner[start], inner[end]), (names[start], names[end]), times
                )
            case a.Group(source, by, aggregates):
                self._require([*by, *(each.column for _, each in aggregates)], source)
                node, own = self._alone(source)
                made = {
                    names[k]: evolve(v, column=v.column and own[v.column]) for k, v in aggregates
                }
                return n.Group(node, {names[key]: own[key] for key in by}, made)
            case a.Project(a.Order()) if self.is_bag:
                pass
            case a.Project(source, columns):
                self._require(columns, source)
                hidden = self._fresh(c for c in self._columns_of(source) if c not in columns)
                self.private |= set(hidden.values())
                node = self._node(source, {**names, **hidden}, outer)
                return n.Hide(node, set(hidden.values())) if hidden else node
            case a.Order(source, by):
                self._require((name for name, _ in _keys(by)), source)
                return self._node(source, names, outer)
        return self._select(expression, names, {})

    def _select(self, expression: a.Expression, names: Names, outer: Names) -> n.Node:
        columns = self._columns_of(expression)
        limit, offset = None, 0
        if isinstance(expression, a.Slice):
            limit, offset, expression = expression.limit, expression.offset, expression.source
        repeats = self.is_bag and not isinstance(expression, a.Distinct)
        expression = expression.source if isinstance(expression, a.Distinct) else expression
        while isinstance(expression, a.Project):
            self._require(expression.columns, expression.source)
            expression = expression.source
        source, keys = self._with_keys(expression)
        # The writer gives each subquery names of its own, which a bag can do without.
        node, own = self._alone(source, {c: names[c] for c in columns if self.is_bag})
        order = tuple((own[name], descends) for name, descends in keys)
        select = n.Select(node, {names[name]: own[name] for name in columns}, order, limit, offset)
        if self.is_bag:
            select.repeats = repeats or (len(own) == len(columns) and _rows_differ(node))
        else:
            select.break_ties()
        return select

    def _triple(self, triple: a.Triple, names: Names) -> n.Node:
        term = None
        if self.merging:
            term = (as_same_term if self.is_bag else as_term)(triple, self.context)
        if term and not self.is_bag:
            return self._match(a.Match(term), names)
        verb = triple.predicate
        verb = verb if isinstance(verb, a.Var) else Object(predicate_of(verb, self.context))
        node = n.Triple([self._place(p, names) for p in (triple.subject, verb, triple.object)])
        if not term:
            return node
        match = self._match(a.Match(term), names)
        match.triples = [(node, match.raws[0])]
        return match

    def _with_keys(self, expression: a.Expression) -> tuple[a.Expression, n.Keys]:
        """Return the order of an expression, and the expression with the columns that it needs."""
        if not is_ordered(expression):
            return expression, ()
        if isinstance(expression, a.Order):
            return expression, _keys(expression.by)
        assert isinstance(expression, _KeepsOrder)
        source, keys = self._with_keys(expression.source)
        columns = self._columns_of(expression)
        hidden = [name for name, _ in keys if name not in columns]
        if not hidden:
            return expression, keys
        if isinstance(expression, a.Slice | a.Distinct):
            what = type(expression).__name__
            raise HootError(f"a {what} hides the columns of its order; put the Project outside it")
        if not isinstance(expression, a.Project):
            return evolve(expression, source=source), keys
        # The names that a projection hides may be used again outside it.
        copies = {name: f"{name} {next(self._numbers)}" for name in hidden}
        for name, copy in copies.items():
            self._require([name], source)
            source = a.Bind(source, copy, a.Var(name))
        keys = tuple((copies.get(name, name), descends) for name, descends in keys)
        return a.Project(source, [*columns, *copies.values()]), keys

    def _optional(self, optional: a.Optional, names: Names, outer: Names) -> n.Node:
        pattern, conditions = optional.pattern, []
        seen = self._seen([optional], names, outer)
        while isinstance(pattern, a.Filter | a.NotExists):
            if isinstance(pattern, a.Filter):
                conditions.append(self._scalar(pattern.condition, seen))
            else:
                conditions.append(self._scalar(a.Call("not", a.Exists(pattern.pattern)), seen))
            pattern = pattern.source
        source = self._node(optional.source, names, outer)
        return n.Optional(source, self._node(pattern, names, outer), conditions)

    def _seen(self, sources: Sequence[a.Expression], names: Names, outer: Names) -> Names:
        return {**outer, **{c: names[c] for source in sources for c in self._columns_of(source)}}

    def _scalar(self, scalar: a.Scalar, seen: Names) -> n.Scalar:
        match scalar:
            case a.Call(function, arguments):
                return n.Call(function, [self._scalar(each, seen) for each in arguments])
            case a.Exists(pattern):
                own = self._fresh(name for name in self._columns_of(pattern) if name not in seen)
                self.private |= set(own.values())
                return self._node(pattern, {**seen, **own}, seen)
            case a.Var(name) if name not in seen and self.is_bag:
                return a.Var(self._fresh([name])[name])
            case a.Var(name) if name not in seen:
                raise HootError(f"?{name} is not a column where it is used{suggestion(name, seen)}")
        return self._place(scalar, seen)

    def _place(self, place: a.Var | Object | Literal, names: Names) -> n.Place:
        if isinstance(place, a.Var):
            return a.Var(names[place.name])
        return self._key(place)

    def _key(self, constant: Object | Literal) -> str:
        if self.is_bag and isinstance(constant, Object) and not is_bare(constant):
            return str.__str__(constant)
        return key_of(constant, self.context)

    def _match(self, match: a.Match, names: Names) -> n.Match:
        if isinstance(match.terms, str):
            raws = asked(parsed(match.terms, self.context))
            texts = [(match.terms, raws)]
        else:
            raws, texts = [raw_of(term) for term in match.terms], []
        written = walk(raws)
        local = self._fresh(dict.fromkeys(r.tag[1:] for r in written if r.tag and r.tag[0] == "!"))
        for raw in written:
            if raw.tag and raw.tag[0] != "#":
                raw.tag = raw.tag[0] + (names if raw.tag[0] == "?" else local)[raw.tag[1:]]
        return n.Match(raws, match.stored, texts)


def _rows_differ(node: n.Node) -> bool:
    """Say whether a node's rows surely differ, even in a bag."""
    if isinstance(node, n.Filter | n.Minus | n.Bind):
        return _rows_differ(node.source)
    if isinstance(node, n.Join):
        return all(_rows_differ(part) and part.certain >= {*part.columns} for part in node.inputs)
    return isinstance(node, n.Match | n.Triple | n.Closure | n.Group)


def _keys(by: Iterable[str | a.Descending]) -> n.Keys:
    return tuple((key, False) if isinstance(key, str) else (key.column, True) for key in by)
