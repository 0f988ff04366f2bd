"""Rewrites of the tree: matches are merged, and normalised with what their surroundings know."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import reduce

from hoot.base.errors import HootError
from hoot.base.names import is_literal
from hoot.columns.dictionary import numbering
from hoot.columns.graph import UnionFind
from hoot.match.context import Context
from hoot.match.matcher import Matcher
from hoot.osf.unifier import walk
from hoot.query.operators import Var
from hoot.query.tree import nodes as n
from hoot.sorts.lattice import Sort, decode
from hoot.syntax.raw import ANYTHING, AllOf, RawTerm
from hoot.syntax.traversal import sorts_in
from hoot.values.valueset import ValueSet


def filtered(source: n.Node, conditions: Sequence[n.Scalar]) -> n.Node:
    if not conditions:
        return source
    if isinstance(source, n.Filter):
        return n.Filter(source.source, [*source.conditions, *conditions])
    return n.Filter(source, conditions)


def filtered_early(source: n.Node, condition: n.Scalar) -> n.Node:
    """Test each conjunct before the optional parts and computed columns that it does not read."""
    if isinstance(condition, n.Call) and condition.function == "and":
        return reduce(filtered_early, condition.arguments, source)
    reads = n.variables([condition])
    if reads and reads <= source.certain:
        match source, condition:
            case n.Optional(), _:
                left = filtered_early(source.source, condition)
                return n.Optional(left, source.pattern, source.conditions)
            case n.Hide(), _:
                return n.Hide(filtered_early(source.source, condition), source.hidden)
            case n.Bind(), _:
                return n.Bind(filtered_early(source.source, condition), source.column, source.value)
            case n.Match() | n.Triple(), n.Call("=" | "sameTerm", [Var(name), str(key)]):
                if not is_literal(key):
                    return n.Join([n.Values([name], [(key,)]), source])
    return filtered(source, [condition])


def joined(parts: Sequence[n.Node], merge: Callable[[list[n.Node]], list[n.Node]]) -> n.Node:
    """Lift projections and conditions above the join, wherever that changes no row."""
    holders = Counter(name for part in parts for name in part.columns)
    pending = [(part, set(part.columns)) for part in reversed(parts)]
    flat: list[n.Node] = []
    conditions: list[n.Scalar] = []
    hidden: set[str] = set()
    while pending:
        part, own = pending.pop()
        if isinstance(part, n.Hide):
            hidden |= part.hidden
            pending.append((part.source, own))
        elif isinstance(part, n.Filter) and not any(
            holders[name] > (name in own) for name in n.variables(part.conditions) - part.certain
        ):
            conditions += part.conditions
            pending.append((part.source, own))
        elif isinstance(part, n.Join):
            # Its filters could not be lifted out of it, so they cannot be lifted further.
            flat += part.inputs
        else:
            flat.append(part)
    flat = _in_order(merge(flat))
    node = filtered(flat[0] if len(flat) == 1 else n.Join(flat), conditions)
    return n.Hide(node, hidden) if hidden else node


def merged(parts: list[n.Node]) -> list[n.Node]:
    matches = [part for part in parts if isinstance(part, n.Match) and _can_merge(part)]
    whole: list[n.Node] = []
    for stored in (True, False):
        if alike := [match for match in matches if match.stored == stored]:
            raws = [raw for match in alike for raw in match.raws]
            whole.append(n.Match(raws, stored, [text for m in alike for text in m.texts]))
    taken = set(matches)
    return whole + [part for part in parts if part not in taken]


def merged_triples(context: Context, parts: list[n.Node]) -> list[n.Node]:
    """Merge the triples of a bag that are connected, where a psi-term keeps their terms apart.

    It would not if it equated two values of a function, or joined two forms of one value.
    """
    normaliser, has_forms = context.normaliser, len(context.index.abox.canonical) > 0
    others = [part for part in parts if not (isinstance(part, n.Match) and part.triples)]
    pairs = [pair for part in parts if isinstance(part, n.Match) for pair in part.triples]
    subjects = {triple.places[0] for triple, _ in pairs}
    numbers, kept = numbering(), []
    seen: set[object] = set()
    links = UnionFind()
    for triple, raw in pairs:
        subject, _, value = triple.places
        marks: set[object] = set()
        for feature in (argument.feature for argument in raw.arguments):
            is_set = (
                normaliser.is_set_valued(feature)
                and feature not in normaliser.tbox.features.declared
            )
            if not is_set or normaliser.tbox.features.get(feature).functional:
                marks.add((subject, feature))
            if has_forms and isinstance(value, Var) and value not in subjects:
                marks.add(value)
        if not seen.isdisjoint(marks):
            others.append(triple)
            continue
        seen |= marks
        kept.append((triple, raw))
        links.union(numbers[subject], numbers[value if isinstance(value, Var) else subject])
    groups = defaultdict(list)
    for triple, raw in kept:
        groups[links.find(numbers[triple.places[0]])].append((triple, raw))
    for group in groups.values():
        others.append(match := n.Match(_by_subject(raw for _, raw in group), True))
        match.triples = group
    return others


def _by_subject(raws: Iterable[RawTerm]) -> list[RawTerm]:
    """Make one term of those that have one tag, and a sort or a feature each."""
    terms: dict[str | None, RawTerm] = {}
    for raw in raws:
        term = terms.setdefault(raw.tag, RawTerm(raw.tag))
        term.arguments = [*term.arguments, *raw.arguments]
        if raw.sort:
            members = term.sort.members if isinstance(term.sort, AllOf) else (term.sort,)
            term.sort = AllOf((*filter(None, members), raw.sort)) if term.sort else raw.sort
    return list(terms.values())


def _can_merge(match: n.Match) -> bool:
    """Alone, `?X : @` asks for objects. Beside `f -> ?X` it would let values in."""
    return all(
        raw.arguments or ANYTHING not in sorts_in(raw.sort or ANYTHING) for raw in match.raws
    )


def _in_order(parts: list[n.Node]) -> list[n.Node]:
    """Start from given rows, keep closures for when an end is known, and put products last."""
    ranks = {n.Values: 0, n.Match: 1, n.Closure: 3}
    waiting = sorted(parts, key=lambda part: ranks.get(type(part), 2))
    ordered: list[n.Node] = []
    bound: set[str] = set()
    while waiting:
        at = next((i for i, part in enumerate(waiting) if not bound.isdisjoint(part.columns)), 0)
        ordered.append(waiting.pop(at))
        bound.update(ordered[-1].columns)
    return ordered


def uncounted(root: n.Node) -> set[str]:
    """Return the variables of a bag's matches whose rows are merged before anything counts them."""
    found: set[str] = set()
    for node in n.descendants(root):
        if not isinstance(node, n.Select):
            continue
        is_test = not node.names and node.limit == 1 and not node.offset
        parts = [node.source] if is_test or not node.repeats else []
        for part in parts:
            if isinstance(part, n.Match):
                found.update(name for name in part.columns if name not in node.names.values())
            elif isinstance(part, n.Join | n.Union | n.Hide | n.Filter | n.Optional | n.Minus):
                parts += part.inputs
    return found


Known = Mapping[str, Sort]


def narrow(root: n.Node, private: set[str], context: Context) -> None:
    """Give each match its matcher, and each node that can have no row its reason."""
    nodes = n.descendants(root)
    uses = Counter(name for node in nodes for name in set(node.reads()))
    for node in nodes:
        for raw in walk(node.raws) if isinstance(node, n.Match) else ():
            # The planner forgets a `!` tag as soon as it can.
            if raw.tag and raw.tag[0] == "?" and raw.tag[1:] in private and uses[raw.tag[1:]] == 1:
                raw.tag = "!" + raw.tag[1:]
    _Narrowing(context).visit(root, {})


class _Narrowing:
    def __init__(self, context: Context) -> None:
        self.context = context
        self.lattice = context.normaliser.lattice

    def visit(self, node: n.Node, known: Known) -> Known:
        """Return the sorts of the variables that every row binds, `known` among them."""
        found = known
        match node:
            case n.Match():
                return self._match(node, known)
            case n.Join():
                for part in sorted(node.inputs, key=lambda part: not isinstance(part, n.Match)):
                    found = self._beside(part, found, known)
                node.reason = next((part.reason for part in node.inputs if part.reason), None)
            case n.Union():
                sorts = [self.visit(part, known) for part in node.inputs]
                alive = [s for s, part in zip(sorts, node.inputs, strict=True) if not part.reason]
                if not alive:
                    node.reason = "; ".join(dict.fromkeys(str(p.reason) for p in node.inputs))
                    return known
                common = set(alive[0]).intersection(*alive)
                return {name: self.lattice.join(s[name] for s in alive) for name in common}
            case n.Optional():
                found = self.visit(node.source, known)
                both = self._beside(node.pattern, found, known)
                for pattern in node.inputs[2:]:
                    self.visit(pattern, both)
                node.reason = node.source.reason
            case n.Minus():
                found = self.visit(node.source, known)
                self.visit(node.pattern, {})
                node.reason = node.source.reason
            case n.InGraph():
                self.visit(node.source, {})
            case n.Filter() | n.Bind() | n.Hide():
                found = self.visit(node.source, known)
                for pattern in node.inputs[1:]:
                    self.visit(pattern, found)
                tests = node.conditions if isinstance(node, n.Filter) else []
                needed = [node.source, *(test for test in tests if isinstance(test, n.Node))]
                node.reason = next((part.reason for part in needed if part.reason), None)
            case n.Group() | n.Select():
                inner = self.visit(node.source, {})
                names = node.by if isinstance(node, n.Group) else node.names
                if names or isinstance(node, n.Select):
                    node.reason = node.source.reason
                return self._both(
                    known, {k: inner[own] for k, own in names.items() if own in inner}
                )
            case n.Closure():
                self.visit(node.step, {})
                node.reason = node.step.reason if node.times == "+" else None
        return found

    def _beside(self, part: n.Node, siblings: Known, outer: Known) -> Known:
        safe = {name: sort for name, sort in siblings.items() if name not in part.sensitive}
        return self._both(siblings, self.visit(part, {**outer, **safe}))

    def _both(self, one: Known, other: Known) -> Known:
        conjoin, top = self.lattice.conjoin, self.lattice.top
        return {**one, **{name: conjoin(one.get(name, top), sort) for name, sort in other.items()}}

    def _match(self, match: n.Match, known: Known) -> Known:
        match.known = {name: known[name] for name in match.columns if name in known}
        more = [
            RawTerm("?" + name, decode(self.lattice, told))
            for name, sort in match.known.items()
            if (told := self._telling(sort))
        ]
        try:
            match.matcher = Matcher([*match.raws, *more], self.context, match.stored)
        except HootError:
            for text, raws in match.texts:
                try:
                    Matcher(raws, self.context, match.stored)
                except HootError as error:
                    raise error.within(text) from None
            raise
        match.reason = match.matcher.reason
        outputs = match.matcher.pattern.outputs
        return self._both(known, {name: variable.sort for name, variable in outputs.items()})

    def _telling(self, sort: Sort) -> Sort | None:
        """Return a sort that is worth adding to a term, and that names can say exactly."""
        if sort.sets or (0,) in self.lattice.alternatives(sort) or sort.values.also:
            return None
        told = self.lattice.make(sort.objects, ValueSet(sort.values.touched))
        return None if told is self.lattice.bottom else told
