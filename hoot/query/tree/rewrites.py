"""Rewrites of the tree: matches are merged, and normalised with what their surroundings know."""

from collections import Counter
from collections.abc import Mapping, Sequence

from hoot.base.errors import HootError
from hoot.match.context import Context
from hoot.match.matcher import Matcher
from hoot.osf.unifier import walk
from hoot.query.tree import nodes as n
from hoot.sorts.lattice import Sort, decode
from hoot.syntax.raw import ANYTHING, RawTerm
from hoot.syntax.traversal import sorts_in
from hoot.values.valueset import ValueSet


def filtered(source: n.Node, conditions: Sequence[n.Scalar]) -> n.Node:
    if not conditions:
        return source
    if isinstance(source, n.Filter):
        return n.Filter(source.source, [*source.conditions, *conditions])
    return n.Filter(source, conditions)


def joined(parts: Sequence[n.Node], merging: bool) -> n.Node:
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
    flat = _in_order(_merged(flat) if merging else flat)
    node = filtered(flat[0] if len(flat) == 1 else n.Join(flat), conditions)
    return n.Hide(node, hidden) if hidden else node


def _merged(parts: list[n.Node]) -> list[n.Node]:
    matches = [part for part in parts if isinstance(part, n.Match) and _can_merge(part)]
    merged: list[n.Node] = []
    for stored in (True, False):
        if alike := [match for match in matches if match.stored == stored]:
            raws = [raw for match in alike for raw in match.raws]
            merged.append(n.Match(raws, stored, [text for m in alike for text in m.texts]))
    taken = set(matches)
    return merged + [part for part in parts if part not in taken]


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
