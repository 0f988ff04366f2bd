"""A join of matches, closures and unions of links, planned as one pattern.

The matches become one psi-term. A closure or a union is one more link among its variables, so the
planner may start at any end of it, or from rows that the caller gives.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Mapping, MutableMapping, Sequence

import numpy as np
from attrs import evolve

from hoot.abox.closure import Reach, Reflexive
from hoot.base.errors import HootError
from hoot.base.literal import Literal
from hoot.columns.arrays import Column, concat, distinct, pair
from hoot.columns.graph import reachable
from hoot.columns.links import Links, relation_of
from hoot.columns.relation import Relation
from hoot.columns.table import Table
from hoot.match.context import Context
from hoot.match.matcher import Matcher
from hoot.match.pattern import PathLink, columns_of
from hoot.osf.unifier import walk
from hoot.query import operators as a
from hoot.query.tree.binder import raw_of
from hoot.syntax.raw import RawTerm

# How many closures and unions of stored links a version keeps.
_KEPT = 32


class Conjunction:
    """An expression that is normalised once, and run on any given rows: see `Prepared`."""

    def __init__(
        self,
        expression: a.Project,
        context: Context,
        pending: Mapping[str, Links],
        kept: MutableMapping[Hashable, Relation],
    ) -> None:
        self._context, self._pending, self._kept = context, pending, kept
        self._inner: list[tuple[Callable[[], str], list[Conjunction]]] = []
        parts, same = _parts(expression.source)
        self._names = _representatives(same, expression.columns)
        self._columns = {name: self._name(name) for name in expression.columns}
        links = [self._link(p) for p in parts if not isinstance(p, a.Match | a.Values)]
        raws = [raw for p in parts if isinstance(p, a.Match | a.Values) for raw in _raws(p)]
        ends = [*self._columns.values(), *(end for link in links for end in link[:2])]
        asked, self._uses = set(ends), Counter([*ends, *map(self._name, columns_of(raws))])
        for raw in walk(raws):
            if raw.tag and raw.tag[0] == "?":
                name = self._name(raw.tag[1:])
                raw.tag = ("?" if name in asked else "!") + name
        # A given column need not occur in any part, if it is only compared.
        known = {*columns_of(raws), *(end for link in links for end in link[:2])}
        columns = [name for name in dict.fromkeys(self._columns.values()) if name in known]
        self._matcher = Matcher(raws, context, True, links, columns)
        self.reason = self._matcher.reason

    def run(self, given: Mapping[str, Column], size: int = 1) -> tuple[Column, dict[str, Column]]:
        columns: dict[str, Column] = {}
        agree = np.ones(size, np.bool_)
        for name, nodes in given.items():
            if (first := columns.setdefault(self._columns[name], nodes)) is not nodes:
                agree &= first == nodes
        if unbound := {*self._columns.values()} - {*columns, *self._matcher.columns}:
            raise HootError(f"?{min(unbound)} is neither matched nor given")
        matched = {name: ids for name, ids in columns.items() if name in self._matcher.columns}
        positions, found = self._matcher.joined(Table(matched, size))
        if not agree.all():
            positions, found = positions[agree[positions]], found.where(agree[positions])
        return positions, {
            name: columns[own][positions] if own in columns else found.columns[own]
            for name, own in self._columns.items()
            if name not in given
        }

    @property
    def term(self) -> str:
        return "" if self.reason else self._matcher.term()

    def plan(self, size: int = 1) -> Iterator[str]:
        yield from self._links()
        yield from self._matcher.explain_join(size)

    def _links(self) -> Iterator[str]:
        for heading, branches in self._inner:
            yield heading()
            for branch in branches:
                lines = *filter(None, [branch.term]), *branch._links()
                yield from (f"  {line}" for line in lines or [branch.reason])

    def _name(self, name: str) -> str:
        return self._names.get(name, name)

    def _link(self, part: a.Expression) -> PathLink:
        """Return a part as a link, whose relation is made only if the TBox lets the plan run."""
        times: str
        match part:
            case a.Triple(a.Var(start), str(name), a.Var(end)) if name in self._pending:
                ends = self._name(start), self._name(end)
                self._inner.append(
                    (lambda: f"given links of {name}, from ?{ends[0]} to ?{ends[1]}", [])
                )
                return PathLink(*ends, f"given {name}", lambda: relation_of(self._pending[name]))
            case a.Closure(a.Project() | a.Union() as step, start, end, "+" | "*" as times):
                steps = step.parts if isinstance(step, a.Union) else (step,)
            case a.Union([a.Project(_, [start, end]), *_] as steps):
                times = ""
            case _:
                raise HootError(f"a conjunction cannot hold this {type(part).__name__}")
        branches = []
        for branch in steps:
            if not isinstance(branch, a.Project) or branch.columns != (start, end):
                raise HootError(f"each step is a Project on ?{start} and ?{end}")
            branches.append(Conjunction(branch, self._context, self._pending, self._kept))
        name = f"link {len(self._inner) + 1}"

        def is_one_step() -> bool:
            """Where any end of a closure will do, one step shows that there is one."""
            return bool(times) and self._uses[self._name(end)] == 1

        def heading() -> str:
            what = f"the closure {times}" if times else "the union"
            return f"{name} is {'one step of ' * is_one_step()}{what}, from ?{start} to ?{end}, of"

        self._inner.append((heading, branches))

        def relation() -> Relation:
            key = _shape(a.Union(*steps), {start: 0, end: 1}, self._pending), bool(times)
            if (found := self._kept.pop(key, None)) is None:
                rows = (branch.run({})[1] for branch in branches)
                found = Relation(distinct(concat(pair(row[start], row[end]) for row in rows)))
                found = Reach(found) if times else found
            self._kept[key] = found
            if len(self._kept) > _KEPT:
                self._kept.pop(next(iter(self._kept)), None)
            if isinstance(found, Reach) and is_one_step():
                found = found.links
            return Reflexive(found) if times == "*" else found

        return PathLink(self._name(start), self._name(end), name, relation)


def _parts(expression: a.Expression) -> tuple[Sequence[a.Expression], list[tuple[str, str]]]:
    """Return what is joined, and the pairs of variables that must be the same."""
    same = []
    while isinstance(expression, a.Filter):
        match expression.condition:
            case a.Call("sameTerm", (a.Var(one), a.Var(other))):
                same.append((one, other))
            case _:
                raise HootError("the only condition of a conjunction is sameTerm of two variables")
        expression = expression.source
    return expression.parts if isinstance(expression, a.Join) else (expression,), same


def _representatives(same: list[tuple[str, str]], columns: Sequence[str]) -> dict[str, str]:
    """Give variables that are the same one name, which is a column's if it can be."""
    links = [*same, *((other, one) for one, other in same)]
    names: dict[str, str] = {}
    for name in (*columns, *(one for one, _ in same)):
        if name not in names:
            group = reachable([name], lambda n: (other for one, other in links if one == n))
            names.update(dict.fromkeys(group, name))
    return names


def _raws(part: a.Match | a.Values) -> list[RawTerm]:
    match part:
        case a.Match(tuple(terms)):
            return list(map(raw_of, terms))
        case a.Values([name], [[Literal() as value]]):
            return [evolve(raw_of(a.Psi(value)), tag="?" + name)]
    raise HootError("a conjunction takes a Match of Psi, and Values of one value")


def _shape(part: object, numbers: dict[str, int], pending: Mapping[str, Links]) -> Hashable:
    """Return a key that is equal for steps that differ only in the names of their variables."""
    inner: Sequence[object]
    match part:
        case a.Var(name):
            return numbers.setdefault(name, len(numbers))
        case a.Triple(subject, str(name), value):
            inner = subject, pending[name], value
        case a.Psi(node, sort, features):
            inner = node, sort, *(half for feature in features for half in feature)
        case a.Join(inner) | a.Union(inner) | a.Match(tuple(inner)) | a.Call(_, inner):
            pass
        case a.Project(source, columns):
            inner = source, *map(a.Var, columns)
        case a.Filter(source, condition):
            inner = source, condition
        case a.Closure(step, start, end, times):
            inner = step, a.Var(start), a.Var(end), times
        case a.Values(columns, rows):
            inner = *map(a.Var, columns), rows
        case _:
            return part
    return type(part).__name__, tuple(_shape(each, numbers, pending) for each in inner)
