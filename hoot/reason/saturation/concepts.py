"""Descriptions as the nodes of a graph whose edges are subsumptions.

A node is *watched* if some rule has it as a premise. Only such nodes are passed down the edges.
What lies outside EL is an atom, of which less is known than is true, so reasoning stays sound.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import reduce
from typing import Generic, NamedTuple, TypeVar

from hoot.base.literal import Literal
from hoot.base.names import NOTHING, SET
from hoot.osf.features import has_class
from hoot.osf.inclusions import NOBODY, class_name, inclusions, split, told_names
from hoot.osf.roles import Roles
from hoot.sorts.lattice import Lattice, is_sort
from hoot.syntax import axioms as ax
from hoot.syntax import raw
from hoot.syntax.raw import ANYTHING, Expression, Role
from hoot.syntax.traversal import parts
from hoot.values.datatypes import DATATYPES, UNKNOWN
from hoot.values.literals import kind
from hoot.values.valueset import ValueSet

TOP, BOTTOM = 0, 1

Key = TypeVar("Key", bound=Hashable)  # of a named sort: its number or its name
Fact = tuple[int, int]  # one node lies below another


class Why(NamedTuple):
    """What an edge rests on: facts that held before `time`, and statements."""

    statements: tuple[ax.IsA | ax.Axiom, ...] = ()
    facts: tuple[Fact, ...] = ()
    time: int = 0


BY_FORM = Why()


class Concepts(Generic[Key]):
    """The graph of some axioms. `key` gives the names of one sort the same key."""

    def __init__(self, lattice: Lattice, roles: Roles, key: Callable[[str], Key]) -> None:
        self.roles = roles
        self.edges: list[dict[int, Why]] = [{}, {}]
        self.watched = {TOP, BOTTOM}
        self.keys: dict[int, Key] = {}
        self.named: dict[Key, int] = {key(ANYTHING.name): TOP}
        self.meets: dict[int, tuple[int, int]] = {}
        self.links: dict[int, tuple[Role, int]] = {}
        self.unions: dict[int, list[int]] = {}
        self.values: dict[int, ValueSet] = {}
        self.descriptions: dict[int, Expression] = {TOP: ANYTHING, BOTTOM: NOBODY}
        self.nodes: dict[Expression, int] = {ANYTHING: TOP, NOBODY: BOTTOM}
        # The rules, by a premise.
        self.partners: dict[int, dict[int, int]] = {}
        self.groups: dict[int, list[tuple[frozenset[int], ax.Axiom]]] = {}
        self.wanted: defaultdict[Role, dict[int, int]] = defaultdict(dict)
        self.chained: set[int] = set()
        self.limited: set[Role] = set()  # the roles with a maximum cardinality
        self._lattice = lattice
        self._key: Callable[[str], Key] = key
        self._made: dict[Hashable, int] = {}

    def add(self, axiom: ax.Axiom, *, told: bool) -> None:
        """Enter an axiom, but only if `told` the links and disjoint names of a taxonomy."""
        for sub, sup in inclusions(axiom):
            if (told or not told_names(sub, sup)) and not isinstance(sub, raw.One):
                self._include(sub, sup, axiom)
        if isinstance(axiom, ax.Key):
            self.watch(self.node(axiom.sort))
        elif told and isinstance(axiom, ax.Disjoint) and all(map(class_name, axiom.members)):
            self.separate(axiom.members, axiom)

    def separate(self, members: Sequence[Expression], axiom: ax.Axiom) -> None:
        """Make some sorts disjoint."""
        group, seen = frozenset(map(self.node, members)), set()
        for node in map(self.node, members):
            if node in seen:
                self.edges[node].setdefault(BOTTOM, Why((axiom,)))
            else:
                seen.add(node)
                self.watch(node)
                self.groups.setdefault(node, []).append((group, axiom))

    def _include(self, sub: Expression, sup: Expression, axiom: ax.Axiom) -> None:
        if isinstance(sup, raw.Only):
            for reached, wanted in split(raw.Some(sup.role.reversed(), sub), sup.filler):
                self._include(reached, wanted, axiom)
        elif isinstance(sup, raw.AtMost):
            self.limited.add(sup.role)
            self.watch(self.node(sup.filler))
        if sub == ANYTHING and isinstance(sup, raw.Only | raw.AtMost):
            return
        below = self.node(sub)
        if below not in self.keys:
            self.watch(below)
        self.edges[below].setdefault(self.node(sup), Why((axiom,)))

    def node(self, description: Expression) -> int:
        node = self.nodes.get(description)
        if node is None:
            node = self.nodes[description] = self._translate(description)
            self.descriptions.setdefault(node, description)
        return node

    def name(self, key: Key) -> int:
        node = self.named.get(key)
        if node is None:
            node = self.named[key] = self._new()
            self.keys[node] = key
        return node

    def meet(self, a: int, b: int) -> int:
        a, b = min(a, b), max(a, b)
        if a in (TOP, b):
            return b
        node = self._made.get((a, b))
        if node is None:
            node = self._made[a, b] = self._new(a, b)
            self.meets[node] = a, b
        return node

    def some(self, role: Role, filler: int, *, composed: bool = False) -> int:
        """Return an existential restriction. One that a chain `composed` has a node apart."""
        node = self._made.get((role, filler, composed))
        if node is None:
            node = self._made[role, filler, composed] = self._new()
            self.links[node] = role, filler
            if self.roles.ends_chain(role):
                self.chained.add(node)
        return node

    def watch(self, *nodes: int) -> None:
        """Enter the rules that recognise nodes from their parts."""
        stack = list(nodes)
        while stack:
            if (node := stack.pop()) in self.watched:
                continue
            self.watched.add(node)
            if node in self.meets:
                a, b = self.meets[node]
                self.partners.setdefault(a, {})[b] = self.partners.setdefault(b, {})[a] = node
                stack += a, b
            elif node in self.links:
                role, filler = self.links[node]
                self.wanted[role][filler] = node
                stack.append(filler)
                if filler != TOP:
                    along = [raw.Some(r, self.descriptions[filler]) for r in self._along(role)]
                    stack += map(self.node, along)
            elif node in self.unions:
                for member in self.unions[node]:
                    self.edges[member].setdefault(node, BY_FORM)
                    stack.append(member)

    def _along(self, role: Role) -> list[Role]:
        return self.roles.transitive_below(role) if self.roles.transitive else []

    def _translate(self, description: Expression) -> int:
        match description:
            case raw.Named(name) if class_name(description):
                return self.name(self._key(name))
            case raw.Some(role, filler) | raw.AtLeast(1, role, filler):
                return self.some(role, self.node(filler))
            case raw.AtLeast(0):
                return TOP
            case raw.AtLeast(_, role, filler):
                return self._new(self.node(raw.Some(role, filler)))
            case raw.HasSelf(role):
                ways = (role, role.reversed())
                return self._new(*(self.node(raw.Some(way, ANYTHING)) for way in ways))
            case _ if is_data_range(description):
                return self._data_range(description)
            case raw.AllOf(members):
                return reduce(self.meet, sorted(set(map(self.node, members))), TOP)
            case raw.AnyOf(members):
                return self._union(map(self.node, members))
            case raw.Except(kept, removed):
                node = self._new(self.node(kept))
                both = self.meet(node, self.node(removed))
                self.descriptions.setdefault(both, raw.AllOf((description, removed)))
                self.watch(both)
                self.edges[both][BOTTOM] = BY_FORM
                return node
        return self._new()

    def _union(self, members: Iterable[int]) -> int:
        nodes = sorted(set(members))
        if len(nodes) < 2:
            return nodes[0] if nodes else BOTTOM
        node = self._made.get(frozenset(nodes))
        if node is None:
            node = self._made[frozenset(nodes)] = self._new()
            self.unions[node] = nodes
        return node

    def _data_range(self, description: Expression) -> int:
        values = self._lattice.sort(description).values
        node = self._made.get(values)
        if node is None:
            node = self._made[values] = self._new()
            self.values[node] = values
            self.watched.add(node)
        return node

    def _new(self, *above: int) -> int:
        self.edges.append(dict.fromkeys(above, BY_FORM))
        return len(self.edges) - 1


def is_data_range(description: Expression) -> bool:
    """Say whether a description is a set of values, all of datatypes that are known."""
    if not is_sort(description) or has_class(description):
        return False
    found = list(parts(description))
    names = {part.name for part in found if isinstance(part, raw.Named)}
    literals = [part for part in found if isinstance(part, Literal)]
    return (
        bool(literals or raw.Faceted in map(type, found) or not names.isdisjoint(DATATYPES))
        and names.isdisjoint((SET, NOTHING))
        and not any(isinstance(part, raw.SetOf) for part in found)
        and all(kind(literal) != UNKNOWN for literal in literals)
    )
