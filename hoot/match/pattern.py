"""A normalised query as variables, the links among them, and conditions on single variables."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from attrs import define, field, frozen

from hoot.base.literal import Literal
from hoot.base.names import MEMBER
from hoot.columns.relation import Relation
from hoot.match import floats
from hoot.match.context import Context
from hoot.osf.declarations import Use
from hoot.osf.subsumption import references
from hoot.osf.term import PsiTerm
from hoot.osf.unifier import Node, is_set, walk
from hoot.sorts import runs
from hoot.sorts.lattice import Lattice, Sort
from hoot.syntax.raw import RawTerm


@frozen
class Condition:
    """Some value of the feature is a `sort`, or with `every`, it is stored and all are.

    An instance of `guaranteed` meets the condition by the TBox alone.
    """

    feature: str
    sort: Sort
    every: bool
    guaranteed: Sort | None = None


@define(eq=False)
class Variable:
    """A node of the query. `objects` are the keys that its `#` tags give.

    `sort` is the one to test, `normal` that of the normal form, and `stated` what the query itself
    says. `no_integers` are values that were written as floats. One that is not `in_term` is only
    the end of a `PathLink`, and so may be a node that is not stored.
    """

    name: str
    sort: Sort
    normal: Sort
    stated: Sort
    objects: list[str] = field(factory=list)
    no_integers: list[Literal] = field(factory=list)
    conditions: list[Condition] = field(factory=list)
    in_term: bool = True


@frozen(eq=False)
class Link:
    """A stored value or member of a feature, or with `whole`, the set of all of them.

    With a `relation`, it is a pair of that, and `feature` only names it.
    """

    source: Variable
    feature: str
    target: Variable
    whole: bool = False
    relation: Relation | None = None


class PathLink(NamedTuple):
    """A link between two `?` tags that no feature holds, such as a closure."""

    source: str
    target: str
    name: str
    relation: Callable[[], Relation]


@define(eq=False)
class Pattern:
    """`outputs` maps the `?` tags, in the order of the text. `dropped` holds by the TBox alone."""

    term: PsiTerm
    outputs: dict[str, Variable] = field(factory=dict)
    variables: list[Variable] = field(factory=list)
    links: list[Link] = field(factory=list)
    dropped: list[tuple[Variable, Condition]] = field(factory=list)


def columns_of(raws: Sequence[RawTerm]) -> list[str]:
    return list(dict.fromkeys(raw.tag[1:] for raw in walk(raws) if raw.tag and raw.tag[0] == "?"))


def pattern_of(raws: Sequence[RawTerm], context: Context, stored: bool) -> Pattern:
    """Normalise a query. If it is inconsistent, the pattern has a false `term` and nothing else."""
    raws, barred = floats.widened(raws) if context.over_rdf else (raws, {})
    pattern = Pattern(context.normaliser.term(raws, asking=True, known=context.knows_names))
    if pattern.term:
        variables = _Translation(pattern, context, stored).variables
        tagged = {tag: variable for node, variable in variables.items() for tag in node.tags}
        pattern.outputs = {name: tagged["?" + name] for name in columns_of(raws)}
        for tag in barred.keys() & tagged.keys():
            tagged[tag].no_integers += barred[tag]
    return pattern


def add_paths(pattern: Pattern, links: Sequence[PathLink], top: Sort) -> None:
    for source, target, name, relation in links:
        for end in (source, target):
            if end not in pattern.outputs:
                pattern.outputs[end] = Variable("?" + end, top, top, top, in_term=False)
                pattern.variables.append(pattern.outputs[end])
        ends = pattern.outputs[source], pattern.outputs[target]
        pattern.links.append(Link(ends[0], name, ends[1], relation=relation()))


def alone(lattice: Lattice, sort: Sort) -> Sort:
    """Return what a sort stands for where no link leads to it: `@` is then no value."""
    is_anything = (0,) in lattice.alternatives(sort)
    return lattice.make(sort.objects, sets=sort.sets) if is_anything else sort


class _Translation:
    def __init__(self, pattern: Pattern, context: Context, stored: bool) -> None:
        self.pattern = pattern
        self.lattice = context.normaliser.lattice
        self.declared = context.normaliser.tbox.features.declared
        self.may_drop = not stored and self.lattice.world == "closed"
        nodes, roots = pattern.term.nodes, pattern.term.roots
        self.counts = references(nodes, roots)
        self.variables: dict[Node, Variable] = {}
        values = {value for node in nodes for value in node.arcs.values()}
        reached = values | {member for node in nodes for member in node.members or ()}
        # A set that is a feature's value is stored as that feature's links, and is no node.
        self.flat = {value for value in values if is_set(value.sort)}
        self.queue: list[Node] = []
        for root in roots:
            if root not in self.flat:
                variable = self._variable(root)
                if root not in reached:
                    variable.sort = alone(self.lattice, variable.sort)
        for node in self.queue:
            self._describe(node)

    def _variable(self, node: Node) -> Variable:
        if node not in self.variables:
            named = [tag for tag in node.tags if tag[0] != "#" and " " not in tag]
            name = max(named) if named else f"_{len(self.variables) + 1}"
            variable = Variable(name, self._tested(node), node.sort, node.stated, node.objects)
            self.variables[node] = variable
            if node not in self.flat:
                self.pattern.variables.append(variable)
                self.queue.append(node)
        return self.variables[node]

    def _tested(self, node: Node) -> Sort:
        if is_set(node.sort):
            return self.lattice.any_set
        # In the open world a value outside its range stays, and must not be hidden.
        sure = node.arcs and len(self.lattice.alternatives(node.sort)) == 1
        return node.sort if self.lattice.world == "closed" or sure else node.stated

    def _describe(self, node: Node) -> None:
        variable, links = self.variables[node], self.pattern.links
        if is_set(node.sort):
            links += [Link(variable, MEMBER, self._variable(m)) for m in node.members or ()]
            element = self.lattice.element(node.stated)
            variable.conditions.append(Condition(MEMBER, element, every=True))
        for feature, value in node.arcs.items():
            for target in (value.members or ()) if value in self.flat else [value]:
                braced = value is not target and not value.loose
                if braced or not self._by_guarantee(node, feature, target):
                    links.append(Link(variable, feature, self._variable(target)))
            if value in self.flat and not value.loose:
                self._whole_set(node, feature, value)

    def _whole_set(self, node: Node, feature: str, value: Node) -> None:
        if self._by_guarantee(node, feature, value):
            return
        variable = self.variables[node]
        element = self.lattice.element(value.stated)
        if element is not self.lattice.top or not value.members:
            variable.conditions.append(Condition(feature, element, every=True))
        if value.tags:
            self.pattern.links.append(Link(variable, feature, self._variable(value), whole=True))

    def _by_guarantee(self, node: Node, feature: str, leaf: Node) -> bool:
        """Let the TBox vouch for a plain subterm, wherever it can: the report's Figure 18."""
        plain = not (leaf.tags or leaf.arcs or leaf.members or leaf.stated.literal)
        if not (self.may_drop and plain and self.counts[leaf] == 1 and feature in self.declared):
            return False
        lattice, every = self.lattice, leaf in self.flat
        sorts = self.declared[feature].guarantee(leaf.stated, Use.WHOLE if every else Use.EITHER)
        if not sorts:
            return False
        wanted = lattice.element(leaf.stated) if every else leaf.stated
        condition = Condition(feature, wanted, every, lattice.make(sorts))
        if runs.includes(sorts, lattice.bits(node.sort)):
            self.pattern.dropped.append((self.variables[node], condition))
        else:
            self.variables[node].conditions.append(condition)
        return True
