"""The rules that users write, and those that theories stand for."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence

from attrs import frozen

from hoot.abox.abox import ABox
from hoot.base.limits import RULE_ROUNDS, RULE_VALUE_LENGTH, RULE_VALUES
from hoot.base.literal import Literal
from hoot.base.names import DIFFERENT_FROM, SAME_AS
from hoot.columns.arrays import Column, column, concat, distinct
from hoot.columns.table import Table
from hoot.columns.triples import Triples
from hoot.match.atom_joins import Body, Edge, computed
from hoot.match.bodies import Change, Exactly, Is, Test, passes
from hoot.match.cells import Cells
from hoot.match.rows import Rows
from hoot.osf.inclusions import is_different
from hoot.reason.evidence import Evidence, Goal, Linked
from hoot.reason.rules.assertions import enter_nodes
from hoot.reason.rules.link_rules import Compose
from hoot.reason.rules.rule import Rule
from hoot.reason.trace import Conclusion, Demand, Trace, Violation
from hoot.sorts.lattice import Lattice, Sort
from hoot.syntax import axioms as ax
from hoot.syntax.atoms import ends, variables
from hoot.syntax.conditions import Apply, Condition, Var, scheduled
from hoot.syntax.raw import ANYTHING, Expression, One, Role

# A node for each of some of a body's variables.
Binding = Mapping[str, int]


@frozen(eq=False)
class Conclude(Rule):
    """One atom of a rule's head, as the cause of what it concludes: a link, or a node's `sort`."""

    body: Body
    nodes: tuple[str, ...]
    role: Role | None = None
    sort: Sort | None = None

    def draw(self, abox: ABox, columns: Sequence[Column]) -> Iterator[Conclusion]:
        if self.role:
            yield self.linking(abox, self.role, *columns)
        elif self.sort is None or self.sort is abox.lattice.bottom:
            yield from (Violation(self, (node,)) for node in distinct(columns[0]).tolist())
        else:
            nodes = distinct(columns[0])
            yield self.narrowing(abox, nodes[~passes(abox, Is(self.sort), nodes)], self.sort)

    def why_narrowed(self, evidence: Evidence, demand: Demand) -> list[Goal]:
        return self._premises(evidence, [demand.node], demand.time)

    def why_linked(self, evidence: Evidence, source: int, target: int, time: int) -> list[Goal]:
        return self._premises(evidence, [source, target], time)

    def why_violated(self, evidence: Evidence, violation: Violation) -> list[Goal]:
        return self._premises(evidence, violation.nodes, violation.time)

    def _premises(self, evidence: Evidence, nodes: Sequence[int], time: int) -> list[Goal]:
        """Find one match that held before a time, depth first."""
        body, start = self.body, dict(zip(self.nodes, nodes, strict=True))
        stack: list[tuple[Binding, Sequence[Edge], Mapping[str, list[Test]], list[Goal]]]
        stack = [(start, body.edges, body.tests_of, [])]
        while stack:
            bound, edges, untested, goals = stack.pop()
            tests = ((node, test) for node in untested if node in bound for test in untested[node])
            each = [evidence.passing(self.axiom, test, bound[node], time) for node, test in tests]
            if None in each:
                continue
            goals = [*goals, *(goal for found in each for goal in found or ())]
            untested = {node: tests for node, tests in untested.items() if node not in bound}
            if edge := max(edges, key=lambda e: sum(n in bound for n in e[::2]), default=None):
                rest = [other for other in edges if other is not edge]
                for source, target in _links(evidence, edge, bound, time):
                    more = {edge.source: source, edge.target: target, **bound}
                    stack.append(
                        (more, rest, untested, [*goals, Linked(edge.role, source, target)])
                    )
            elif node := next(iter(untested), None):
                objects = concat([evidence.abox.objects(), evidence.abox.equal.sources()]).tolist()
                stack += (({**bound, node: id}, (), untested, goals) for id in objects)
            elif _meets_conditions(body, bound, evidence.abox):
                return goals
        return []


def _links(evidence: Evidence, edge: Edge, bound: Binding, time: int) -> Iterator[tuple[int, int]]:
    """Yield the links that held before a time, and that agree with the nodes that are bound."""
    abox, targets = evidence.abox, evidence.history.targets
    forms = None
    if edge.target in bound:
        forms = abox.in_every_form(column([bound[edge.target]]))[1].tolist()
    if edge.source in bound:
        sources = [bound[edge.source]]
    elif forms is not None:
        sources = [source for form in forms for source in targets(edge.role.reversed(), form, time)]
    else:
        sources = concat([abox.links(edge.role).sources(), abox.equal.sources()]).tolist()
    for source in sources:
        ends = [source] if edge.source == edge.target else forms
        if ends is None:
            yield from ((source, target) for target in targets(edge.role, source, time))
        else:
            linked = evidence.history.linked
            yield from ((source, end) for end in ends if linked(edge.role, source, end, time))


def _meets_conditions(body: Body, bound: Binding, abox: ABox) -> bool:
    table, cells = Table({node: column([id]) for node, id in bound.items()}, 1), Cells(abox)
    for target, condition in body.steps:
        table = computed(table, target, condition, cells)
        if not table.size:
            return False
        if target and target.name in bound and table.columns[target.name][0] != bound[target.name]:
            return False
    return True


@frozen(eq=False)
class Derive(Rule):
    """Each match of a `body` makes all of the `head` true."""

    body: Body
    head: Sequence[Conclude]

    @property
    def bodies(self) -> Sequence[Test]:
        return [test for _, test in self.body.tests]

    @property
    def followed(self) -> Sequence[Role]:
        return [edge.role for edge in self.body.edges]

    @property
    def made(self) -> list[str]:
        """The nodes of the head that are computed."""
        computed = {target.name for target, _ in self.body.steps if target}
        return sorted(computed.intersection(node for atom in self.head for node in atom.nodes))

    def derive(self, change: Change, values: "NewValues") -> Iterator[Conclusion]:
        cells = Cells(change.abox)
        for table in self._matches(change, cells):
            table = values.entered(self, table, cells)
            for atom in self.head if table.size else ():
                yield from atom.draw(change.abox, [table.columns[node] for node in atom.nodes])

    def was_stopped(self, abox: ABox) -> bool:
        """Say whether it would make more values than a finished ABox has."""
        if not any(isinstance(value, Apply) for target, value in self.body.steps if target):
            return False
        change, cells = Change(abox), Cells(abox)
        change.nodes, change.relations = abox.objects(), dict(abox.relations)
        made = (table.columns[n] for table in self._matches(change, cells) for n in self.made)
        return bool(self.made) and not all(cells.are_nodes(ids).all() for ids in made)

    def _matches(self, change: Change, cells: Cells) -> Iterator[Rows]:
        wanted = {node for atom in self.head for node in atom.nodes}
        return (table for table in self.body.new_rows(change, cells, wanted) if table.size)


class NewValues:
    """Makes nodes of the values that rules compute, and stops a rule that would never end."""

    def __init__(self, abox: ABox, trace: Trace) -> None:
        self._abox, self._trace = abox, trace
        self._rounds: Counter[Derive] = Counter()
        self._counts: Counter[Derive] = Counter()

    def entered(self, rule: Derive, table: Rows, cells: Cells) -> Rows:
        """Return the rows whose values are nodes, or could be made so."""
        abox, dictionary = self._abox, self._abox.dictionary
        for name in rule.made:
            ids = table.columns[name]
            if (known := cells.are_nodes(ids)).all():
                continue
            new = distinct(ids[~known])
            keys = cells.keys(new)
            if self._is_spent(rule, keys):
                table = table.where(known)
                continue
            with dictionary.lock:
                nodes = dictionary.add_all(keys)
                enter_nodes(abox, Triples(), nodes, self._trace)
            ids = ids.copy()
            ids[~known] = nodes[new.searchsorted(ids[~known])]
            table = Table({**table.columns, name: ids}, table.size)
        return table

    def _is_spent(self, rule: Derive, keys: list[str]) -> bool:
        """The first values that a rule makes are free, however many or long they are."""
        self._rounds[rule] += 1
        if self._rounds[rule] <= len(rule.made):
            return False
        self._counts[rule] += len(keys)
        return (
            self._rounds[rule] > RULE_ROUNDS * len(rule.made)
            or self._counts[rule] > RULE_VALUES
            or max(map(len, keys)) > RULE_VALUE_LENGTH
        )


def derivation(
    axiom: ax.Axiom,
    rule: ax.Rule,
    lattice: Lattice,
    test: Callable[[Expression], Test],
    sort: Callable[[Expression], Sort],
) -> Derive:
    """Compile a rule. `test` and `sort` compile the descriptions in its body and its head."""
    dictionary = lattice.taxonomy.dictionary
    same = _equated(rule.body)
    tests: list[tuple[str, Test]] = []
    constants: dict[One | Literal, str] = {}
    literals: list[tuple[Var | None, Condition]] = []

    def node(end: ax.End, in_head: bool = False) -> str:
        end = same.get(end, end)
        if isinstance(end, Var):
            return end.name
        if isinstance(end, Literal):
            name = f" {len(tests)} {len(literals)}"
            if in_head:
                literals.append((Var(name), end))
            else:
                tests.append((name, test(end)))
            return name
        if end not in constants:
            constants[end] = " " + end.key
            tests.append((constants[end], Exactly(dictionary.add(end.key))))
        return constants[end]

    def operand(condition: Condition) -> Condition:
        if isinstance(condition, Apply):
            return Apply(condition.function, tuple(map(operand, condition.arguments)))
        return condition if isinstance(condition, Literal) else Var(node(condition))

    edges = []
    for atom in rule.body:
        if isinstance(atom, ax.Member):
            if atom.sort != ANYTHING:
                tests.append((node(atom.node), test(atom.sort)))
        elif atom.role.feature == SAME_AS:
            objects = (end for end in ends(atom) if isinstance(end, One) and end in same)
            tests += [(node(end), Exactly(dictionary.add(end.key))) for end in objects]
        else:
            edges.append(Edge(node(atom.source), atom.role, node(atom.target)))
    steps = [(v, operand(c)) for v, c in scheduled(rule.conditions, variables(rule.body))]
    heads = [(atom, tuple(node(end, True) for end in ends(atom))) for atom in rule.head]
    loose = {node(end) for atom in rule.body for end in ends(atom) if not isinstance(end, Literal)}
    loose -= {end for edge in edges for end in edge[::2]} | {name for name, _ in tests}
    tests += [(name, Is(lattice.top)) for name in sorted(loose)]
    body = Body(tests, edges, [*steps, *literals])
    head = [
        Conclude(axiom, body, nodes, role=atom.role)
        if isinstance(atom, ax.Arc)
        else Conclude(axiom, body, nodes, sort=sort(atom.sort))
        for atom, nodes in heads
    ]
    return Derive(axiom, body, head)


@frozen(eq=False)
class Apart(Rule):
    """Each two of these objects are linked by `owl:differentFrom`."""

    ids: tuple[int, ...]

    @property
    def bodies(self) -> Sequence[Test]:
        return list(map(Exactly, self.ids))

    def fire(self, change: Change) -> Iterator[Conclusion]:
        nodes = distinct(change.abox.representatives(column(self.ids)))
        pairs = Table({0: nodes}, len(nodes)).times(1, nodes)
        pairs = pairs.where(pairs.columns[0] != pairs.columns[1])
        yield self.linking(change.abox, Role(DIFFERENT_FROM), pairs.columns[0], pairs.columns[1])

    def why_linked(self, evidence: Evidence, source: int, target: int, time: int) -> list[Goal]:
        ways = (evidence.same(id, end, time) for end in (source, target) for id in self.ids)
        return [goal for way in ways for goal in way or ()]


def differences(
    axioms: Sequence[ax.Axiom], rules: Sequence[Rule], id: Callable[[str], int]
) -> list[Rule]:
    """If a rule asks which objects differ, return the rules that link all that are said to."""
    role = Role(DIFFERENT_FROM)
    asking = next((r for r in rules if isinstance(r, Derive) and role in r.followed), None)
    if asking is None:
        return []
    found: list[Rule] = [Compose(asking.axiom, (role,), role.reversed())]
    for axiom in axioms:
        if isinstance(axiom, ax.Disjoint) and is_different(axiom):
            found.append(
                Apart(axiom, tuple(id(m.key) for m in axiom.members if isinstance(m, One)))
            )
    return found


def _equated(body: Sequence[ax.Atom]) -> dict[ax.End, ax.End]:
    """Map the nodes that `owl:sameAs` joins in a body to one that stands for them."""
    same: dict[ax.End, ax.End] = {}
    for atom in body:
        if isinstance(atom, ax.Arc) and atom.role.feature == SAME_AS:
            kept, lost = (same.get(end, end) for end in ends(atom))
            if kept != lost:
                same = {end: kept if to == lost else to for end, to in same.items()} | {lost: kept}
    return same
