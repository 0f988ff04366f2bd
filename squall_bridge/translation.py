"""From a pattern of the logical language to HOOT's algebra.

Logic has no order, but the algebra can test or compute only what it has already bound. So each
conjunction is put in order: triples first, then whatever their variables make ready.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence

from attrs import evolve, field, frozen

from hoot import HootError
from hoot import algebra as a
from hoot.algebra import Call, Var
from squall_bridge.discourse import Discourse
from squall_bridge.logic import (
    Aggregate,
    And,
    Compute,
    Equal,
    Formula,
    Not,
    Option,
    Or,
    Term,
    Test,
    Thing,
    Triple,
    conjunction,
    conjuncts,
    variables,
)
from squall_bridge.questions import Question

MAX_PARTS = 20_000
_ORDER = (Equal, Compute, Or, Aggregate, Option, Thing, Test, Not)

Variables = frozenset[Var]


@frozen
class Rows:
    """An expression so far, with the variables that it or an outer row has `bound`.

    `known` are the formulas that it came from, and `size` counts its parts.
    """

    expression: a.Expression = field(factory=a.Join)
    bound: Variables = frozenset()
    known: tuple[Formula, ...] = ()
    size: int = 0

    def then(self, expression: a.Expression, bound: Iterable[Var] = (), size: int = 1) -> "Rows":
        if self.size + size > MAX_PARTS:
            raise HootError(f"the question multiplies out to more than {MAX_PARTS:,} parts")
        return Rows(expression, self.bound.union(bound), self.known, self.size + size)

    def join(self, other: "Rows") -> "Rows":
        return self.then(a.Join(self.expression, other.expression), other.bound, other.size)

    def filter(self, condition: a.Scalar, size: int = 1) -> "Rows":
        return self.then(a.Filter(self.expression, condition), size=size)

    def assign(self, target: Term, value: a.Scalar) -> "Rows":
        if isinstance(target, Var) and target not in self.bound:
            rows = self.then(a.Bind(self.expression, target, value), [target])
            return rows.filter(Call("bound", target)) if isinstance(value, Call) else rows
        return self.filter(Call("=", value, target))


class Translator:
    """`leaf` gives the expression for a triple. `outside` holds the variables used elsewhere."""

    def __init__(self, leaf: Callable[[Triple], a.Expression], discourse: Discourse) -> None:
        self._leaf = leaf
        self._discourse = discourse
        self._work = 0

    def question(self, question: Question) -> a.Expression:
        columns, counted, body = question
        asked = [*columns, *([counted] if counted else [])]
        rows = self._rows(body, Rows(), frozenset(asked))
        for missing in (column for column in asked if column not in rows.bound):
            rows = rows.join(self._everything(missing))
        if counted is None:
            return a.Project(rows.expression, columns)
        name = "count" if Var("count") not in rows.bound else self._discourse.fresh("count").name
        total = a.Aggregate("count", counted, distinct=True)
        return a.Group(rows.expression, columns, {name: total})

    def _rows(self, formula: Formula, rows: Rows, outside: Variables) -> Rows:
        """Return the rows, extended by the ways in which a formula holds."""
        parts = conjuncts(formula)
        self._work += len(parts)
        if self._work > MAX_PARTS:
            raise HootError(f"the question multiplies out to more than {MAX_PARTS:,} parts")
        own = {id(part): variables(part) for part in parts}
        uses = Counter(variable for part in parts for variable in own[id(part)])
        triples = [part for part in parts if isinstance(part, Triple)]
        if triples:
            leaves = a.Join(rows.expression, *map(self._leaf, triples))
            rows = rows.then(leaves, (v for part in triples for v in own[id(part)]), len(triples))
            rows = evolve(rows, known=(*rows.known, *triples))
        pending = [part for part in parts if not isinstance(part, Triple)]
        pending.sort(key=lambda part: _ORDER.index(type(part)))
        while pending := [
            p for p in pending if not (isinstance(p, Thing) and p.variable in rows.bound)
        ]:
            part = _next(pending, rows.bound)
            if part is None:
                rows = rows.join(self._everything(_missing(pending, rows.bound)))
                continue
            del pending[next(i for i, other in enumerate(pending) if other is part)]
            shared = outside | rows.bound | {v for v in own[id(part)] if uses[v] > 1}
            rows = evolve(self._add(part, rows, shared), known=(*rows.known, part))
        return rows

    def _add(self, part: Formula, rows: Rows, outside: Variables) -> Rows:
        match part:
            case Thing(variable):
                return rows.join(self._everything(variable)) if variable in outside else rows
            case Equal(left, right):
                ends = (left, right) if _is_bound(right, rows.bound) else (right, left)
                return rows.assign(*ends)
            case Compute(result, value):
                return rows.assign(result, value)
            case Or():
                return self._union(part, rows, outside)
            case Option(body):
                return self._option(body, rows, outside)
            case Aggregate():
                return self._aggregate(part, rows, outside)
        return rows.filter(*self._condition(part, rows, outside))

    def _condition(self, formula: Formula, rows: Rows, outside: Variables) -> tuple[a.Scalar, int]:
        """Return the condition that a formula holds, and its size."""
        if isinstance(formula, Not):
            condition, size = self._condition(formula.body, rows, outside)
            # A comparison of unlike values is an error in the algebra, and false in logic.
            if isinstance(condition, Call):
                condition = Call("coalesce", condition, False)
            return Call("not", condition), size
        if isinstance(formula, Or) or (isinstance(formula, And) and _is_test(formula, rows.bound)):
            found = [self._condition(part, rows, outside) for part in formula.parts]
            function = "or" if isinstance(formula, Or) else "and"
            return Call(function, *(each for each, _ in found)), sum(size for _, size in found)
        if isinstance(formula, Test) and _is_test(formula, rows.bound):
            return formula.condition, 1
        if isinstance(formula, Equal) and _is_test(formula, rows.bound):
            return Call("=", formula.left, formula.right), 1
        inner = self._rows(formula, Rows(bound=rows.bound, known=rows.known), outside)
        return a.Exists(inner.expression), inner.size

    def _union(self, union: Or, rows: Rows, outside: Variables) -> Rows:
        if _is_test(union, rows.bound):
            return rows.filter(*self._condition(union, rows, outside))
        alone = all(_stands_alone(part, rows.bound) for part in union.parts)
        if not alone and variables(union) & outside <= rows.bound:
            return rows.filter(*self._condition(union, rows, outside))
        branches = [self._rows(part, Rows() if alone else rows, outside) for part in union.parts]
        found = Rows().then(
            a.Union(*(branch.expression for branch in branches)),
            (variable for branch in branches for variable in branch.bound),
            sum(branch.size for branch in branches),
        )
        return rows.join(found) if alone else found

    def _option(self, body: Formula, rows: Rows, outside: Variables) -> Rows:
        inner = self._rows(body, Rows() if _stands_alone(body, rows.bound) else rows, outside)
        return rows.then(a.Optional(rows.expression, inner.expression), inner.bound, inner.size)

    def _aggregate(self, part: Aggregate, rows: Rows, outside: Variables) -> Rows:
        outer = (variables(part.body) & outside & (rows.bound | _gives(part.body))) - {
            part.variable
        }
        keys = sorted(outer - {*part.dimensions}, key=lambda key: key.name)
        by = [*keys, *part.dimensions]
        # A group is worked out alone, so it must repeat what binds the variables that it tests.
        known = () if _stands_alone(part.body, frozenset(keys)) else rows.known
        needed = frozenset((*by, part.variable))
        inner = self._rows(
            conjunction(*known, part.body, *map(Thing, [*by, part.variable])), Rows(), needed
        )
        source, is_count = inner.expression, part.function == "count"
        if not is_count:
            kept = needed | (inner.bound & variables(part.body))
            source = a.Project(source, sorted(variable.name for variable in kept))
        total = a.Aggregate(part.function, part.variable, distinct=is_count)
        if part.has_zero and keys and not part.dimensions and rows.bound.issuperset(keys):
            found = self._discourse.fresh("total")
            grouped = a.Optional(rows.expression, a.Group(source, by, {found: total}))
            value = Call("coalesce", found, 0)
            return rows.then(a.Bind(grouped, part.result, value), [part.result], inner.size)
        group = a.Group(source, by, {part.result: total})
        rows = rows.join(Rows(group, frozenset((*by, part.result)), size=inner.size))
        return rows if is_count else rows.filter(Call("bound", part.result))

    def _everything(self, variable: Var) -> Rows:
        link, end = self._discourse.fresh("link"), self._discourse.fresh("end")
        ends = map(self._leaf, (Triple(variable, link, end), Triple(end, link, variable)))
        return Rows(a.Project(a.Union(*ends), [variable]), frozenset([variable]), size=1)


def _is_bound(term: Term, bound: Variables | set[Var]) -> bool:
    return not isinstance(term, Var) or term in bound


def _is_test(formula: Formula, bound: Variables) -> bool:
    if isinstance(formula, And | Or):
        return all(_is_test(part, bound) for part in formula.parts)
    if isinstance(formula, Not):
        return _is_test(formula.body, bound)
    return isinstance(formula, Test | Equal) and variables(formula) <= bound


def _gives(formula: Formula) -> set[Var]:
    """Return the variables that a formula binds in every row, with no help from outside."""
    given: set[Var] = set()
    for part in conjuncts(formula):
        if isinstance(part, Triple | Thing):
            given |= variables(part)
        elif isinstance(part, Or):
            given |= set.intersection(*map(_gives, part.parts))
        elif isinstance(part, Aggregate) and not part.has_zero:
            given |= {part.result, *part.dimensions, *_gives(part.body)} - {part.variable}
        elif isinstance(part, Aggregate):
            given |= {part.result, *part.dimensions}
    size = -1
    while size < (size := len(given)):
        for part in conjuncts(formula):
            if isinstance(part, Equal) and len(variables(part) - given) < 2:
                is_constant = not (isinstance(part.left, Var) and isinstance(part.right, Var))
                given |= variables(part) if is_constant or variables(part) & given else set()
            elif isinstance(part, Compute) and variables(part.value) <= given:
                given |= variables(part)
    return given


def _stands_alone(formula: Formula, bound: Variables) -> bool:
    """Say whether a formula can be worked out first, and joined with some rows afterwards."""
    return variables(formula) & bound <= _gives(formula)


def _offers(part: Formula) -> set[Var]:
    """Return the variables that a part can bind, once it is ready."""
    match part:
        case Compute(result):
            return variables(result)
        case Aggregate():
            return {part.result, *part.dimensions}
        case Or(parts):
            return {v for branch in parts for each in conjuncts(branch) for v in _offers(each)}
        case Option() | Not() | Test():
            return set()
    return variables(part)


def _needs(part: Formula, others: Sequence[Formula], bound: Variables) -> set[Var]:
    """Return the variables that a part must wait for."""
    match part:
        case Equal(left, right):
            results = {other.result for other in others if isinstance(other, Aggregate)}
            is_half_bound = _is_bound(left, bound) or _is_bound(right, bound)
            return (variables(part) - bound) & results if is_half_bound else variables(part)
        case Compute(_, value) | Test(value):
            return variables(value) - bound
        case Thing(variable):
            computed = (_offers(o) for o in others if isinstance(o, Compute | Aggregate))
            return {variable} & set().union(*computed)
        case Aggregate():
            read = variables(part.body) - _gives(part.body)
        case Or():
            read = variables(part) - _gives(part)
        case _:
            read = variables(part)
    read -= bound
    return read and read & {v for other in others if other is not part for v in _offers(other)}


def _next(pending: Sequence[Formula], bound: Variables) -> Formula | None:
    """Return the first part that is ready. Tests wait for all the parts that bind."""
    binding = [part for part in pending if not isinstance(part, Test | Not)]
    return next((part for part in binding or pending if not _needs(part, pending, bound)), None)


def _missing(pending: Sequence[Formula], bound: Variables) -> Var:
    """Choose a variable that nothing binds, and so ranges over everything."""
    needed = [v for part in pending for v in sorted(_needs(part, pending, bound), key=str)]
    results = [part for part in pending if isinstance(part, Compute | Aggregate)]
    computed = {variable for part in results for variable in _offers(part)}
    return min(needed, key=computed.__contains__)
