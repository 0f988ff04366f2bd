"""A term under search: nodes with labels, links with roles, and all that follows with no choice.

Everything in the graph has its *grounds*: the choices that it depends on, as positive numbers,
and whatever else the caller wants to trace, as negative ones.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from typing import Any

from hoot.base.names import is_anonymous
from hoot.osf.search import concepts as c
from hoot.osf.search.concepts import BOTTOM, TOP
from hoot.osf.search.saturation import Saturation

Grounds = frozenset[int]
SURE: Grounds = frozenset()


class Contradiction(Exception):
    def __init__(self, grounds: Grounds) -> None:
        self.grounds = grounds


class Group:
    """What a root has that summarises some objects, or that has such a root as a neighbour.

    `loose` links only pass on universals, as each object may have its own neighbour. `counts` says
    how many of those each object has by a role, in a sort that they are `known` to have. `doubt`
    is the grounds of a contradiction that may be only the summary's.
    """

    __slots__ = ("counts", "doubt", "is_many", "known", "loose")

    def __init__(self, is_many: bool, known: Set[int], doubt: Grounds) -> None:
        self.is_many = is_many
        self.known = known
        self.doubt = doubt
        self.loose: dict[int, dict[Node, Grounds]] = {}
        self.counts: Mapping[tuple[int, int], int] = {}


class Node:
    """A node with no `parent` is a root. The others were made for an existential of their parent.

    `links` holds the neighbours by role, both ways. Nodes that share a key of `apart` differ.
    """

    __slots__ = (
        *("apart", "blocker", "group", "is_named", "label", "links", "number", "parent"),
        *("reason", "shape", "turn", "wanted"),
    )

    def __init__(self, number: int, parent: "Node | None") -> None:
        self.number = number
        self.parent = parent
        self.label: dict[int, Grounds] = {}
        self.links: dict[int, dict[Node, Grounds]] = {}
        self.apart: dict[object, Grounds] = {}
        self.is_named = False
        self.group: Group | None = None
        # The existential that it was made for, and those that it still needs successors for.
        self.reason = TOP
        self.wanted: list[tuple[int, int]] = []
        # Its place on the agenda, and for blocking, its label as a key and the node that blocks it.
        self.turn = -1
        self.shape: tuple[frozenset[int], list[int]] | None = None
        self.blocker: Node | None = None


Mark = tuple[int, int, int, int]


class CompletionGraph:
    """Tables only grow, so the trail undoes a change by cutting its table back to a size.

    `gone` maps a node to the one that it was merged into, or to None if it was pruned. Each node
    that changes goes on the `agenda`, whose first `done` entries have been dealt with.
    """

    def __init__(self, saturation: Saturation) -> None:
        self.saturation = saturation
        self.theory = saturation.theory
        self.concepts = saturation.concepts
        self.effort = saturation.effort
        # Whether roots are to get all the named sorts that they fit.
        self.observes = bool(self.theory.lazy)
        self.nodes: dict[int, Node] = {}
        self.gone: dict[Node, tuple[Node | None, Grounds]] = {}
        self.homes: dict[int, Node] = {}
        # The root that stands for an object already, given its key.
        self.objects: Callable[[str], Node | None] = lambda key: None
        self.agenda: list[Node] = []
        self.done = 0
        # No node before this one has changed since blocking was last worked out.
        self.first_changed = 0
        self._trail: list[tuple[dict[Any, Any], int]] = []
        self._wanted: list[tuple[Node, list[tuple[int, int]]]] = []
        self._additions: list[tuple[Node, int, Grounds]] = []

    def mark(self) -> Mark:
        return len(self._trail), len(self._wanted), len(self.agenda), self.done

    def undo(self, mark: Mark) -> None:
        trail, wanted, agenda, self.done = mark
        for table, size in reversed(self._trail[trail:]):
            for _ in range(len(table) - size):
                table.popitem()
        for node, before in reversed(self._wanted[wanted:]):
            node.wanted = before
        for node in self.agenda[self.done :]:
            self._reshape(node)
        self.effort.spent += (len(self._trail) - trail) // 2
        del self._trail[trail:], self._wanted[wanted:], self.agenda[agenda:]
        self._additions.clear()

    def put(self, table: dict[Any, Any], key: object, value: object) -> None:
        """Enter what a table lacks, so that it can be undone."""
        if key not in table:
            self._trail.append((table, len(table)))
            table[key] = value

    def want(self, node: Node, wanted: list[tuple[int, int]]) -> None:
        if wanted or node.wanted:
            self._wanted.append((node, node.wanted))
            node.wanted = wanted

    def new_node(self, parent: Node | None, concept: int = TOP, grounds: Grounds = SURE) -> Node:
        node = Node(len(self.nodes), parent)
        self.put(self.nodes, node.number, node)
        # Nodes grow dearer, so that memory grows only as the square root of the effort.
        self.effort.spend(6 + node.number // 500)
        self._extend(node, self.saturation.label(concept), grounds, is_closed=True)
        if parent is None and self.observes:
            self.add(node, self.theory.observed, grounds)
        return node

    def home(self, nominal: int) -> Node:
        """Return the root that was made for a nominal."""
        if nominal not in self.homes:
            key = self.concepts.parts[nominal]
            if (node := self.objects(key)) is None:
                node = self.new_node(None)
                node.is_named = not is_anonymous(key)
            self.put(self.homes, nominal, node)
            self.add(node, nominal, SURE)
        return self.homes[nominal]

    def find(self, node: Node, grounds: Grounds = SURE) -> tuple[Node | None, Grounds]:
        """Follow merges, and add their grounds."""
        while node in self.gone:
            other, more = self.gone[node]
            if other is None:
                return None, grounds
            node, grounds = other, grounds | more
        return node, grounds

    def neighbours(self, node: Node, role: int) -> dict[Node, Grounds]:
        above, gone = self.theory.roles.above, self.gone
        return {
            other: grounds
            for own, others in node.links.items()
            if role in above[own]
            for other, grounds in others.items()
            if other not in gone
        }

    def children(self, node: Node) -> Iterator[Node]:
        others = (other for others in node.links.values() for other in others)
        return (other for other in others if other.parent is node and other not in self.gone)

    def touch(self, node: Node) -> None:
        agenda = self.agenda
        if not (self.done <= node.turn < len(agenda) and agenda[node.turn] is node):
            node.turn = len(agenda)
            agenda.append(node)
        self._reshape(node)

    def add(self, node: Node, concept: int, grounds: Grounds) -> None:
        """Put a concept in a label. It takes effect with `propagate`."""
        self._additions.append((node, concept, grounds))

    def propagate(self) -> None:
        additions, gone, compound = self._additions, self.gone, self.concepts.compound
        closure = self.saturation.label
        while additions:
            node, concept, grounds = additions.pop()
            if node in gone:
                found, grounds = self.find(node, grounds)
                if found is None:
                    continue
                node = found
            if concept < 0:
                # The node has come to have the nominal `~concept`.
                home, grounds = self.find(self.home(~concept), grounds)
                if home and home is not node:
                    self.merge(home, node, grounds)
            elif concept not in node.label:
                new = closure(concept).difference(node.label) if concept in compound else {concept}
                if new:
                    self._extend(node, new, grounds, is_closed=False)

    def link(self, source: Node, role: int, target: Node, grounds: Grounds) -> None:
        if target in source.links.get(role, ()):
            return
        self.effort.spend(6)
        if self.theory.roles.disjoint:
            self._keep_roles_apart(source, role, target, grounds)
        for start, way, end in ((source, role, target), (target, role ^ 1, source)):
            self.put(start.links, way, {})
            self.put(start.links[way], end, grounds)
            self.pass_along(start, way, end, grounds)
            self.touch(start)
        if source is target:
            self.add(source, self.concepts.loop(role), grounds)

    def pass_along(self, source: Node, role: int, target: Node, grounds: Grounds) -> None:
        """Give the target of a link its range, and what the source's universals ask."""
        label, pushes, additions = source.label, self.concepts.pushes[role], self._additions
        for universal in label.keys() & self.concepts.movers[role]:
            for concept in pushes[universal]:
                if concept not in target.label:
                    additions.append((target, concept, label[universal] | grounds))
        additions.append((target, self.theory.ranges[role], grounds))

    def separate(self, nodes: Iterable[Node], key: object, grounds: Grounds) -> None:
        for node in nodes:
            if key in node.apart:
                raise Contradiction(grounds | node.apart[key])
            self.put(node.apart, key, grounds)

    def conflict(self, a: Node, b: Node) -> Grounds | None:
        """Return the grounds on which two nodes plainly cannot be one, if there are any."""
        for key in a.apart.keys() & b.apart.keys():
            return a.apart[key] | b.apart[key]
        excluded, theirs = self.concepts.excluded, b.label.keys()
        for concept in a.label.keys() & excluded.keys():
            for other in theirs & excluded[concept]:
                return a.label[concept] | b.label[other]
        return None

    def merge(self, a: Node, b: Node, grounds: Grounds) -> None:
        """Make two nodes one. A root stays, and else the older. The other's subtree is pruned."""
        kept, lost = sorted((a, b), key=lambda n: (n.parent is not None, not n.is_named, n.number))
        if lost.parent is None and (group := lost.group or kept.group):
            raise Contradiction(grounds | group.doubt)
        self.effort.spend(10 + len(lost.label) // 4)
        pruned = list(dict.fromkeys(self.children(lost)))
        for node in pruned:
            pruned += dict.fromkeys(self.children(node))
        self.put(self.gone, lost, (kept, grounds))
        for node in (lost, *pruned):
            self.put(self.gone, node, (None, SURE))
            self.touch(node)
        self.touch(kept)
        for key, own in lost.apart.items():
            self.separate([kept], key, own | grounds)
        for concept in reversed(lost.label):
            if concept not in kept.label:
                self.add(kept, concept, lost.label[concept] | grounds)
        for role, others in lost.links.items():
            for other, own in others.items():
                if other is lost or other not in self.gone:
                    self.link(kept, role, kept if other is lost else other, own | grounds)
                    self.touch(other)

    def _reshape(self, node: Node) -> None:
        if node.parent is not None:
            node.shape = None
            if node.number < self.first_changed:
                self.first_changed = node.number

    def _keep_roles_apart(self, source: Node, role: int, target: Node, grounds: Grounds) -> None:
        for other, targets in source.links.items():
            if target in targets and self.theory.roles.exclude_each_other(role, other):
                raise Contradiction(grounds | targets[target])

    def _extend(self, node: Node, new: set[int], grounds: Grounds, is_closed: bool) -> None:
        """Add concepts that are closed among themselves, and perhaps with the label too."""
        label, concepts, additions = node.label, self.concepts, self._additions
        self.effort.spend(3 + len(new) // 10)
        self._trail.append((label, len(label)))
        label.update(dict.fromkeys(new, grounds))
        self.touch(node)
        if BOTTOM in new:
            raise Contradiction(grounds)
        if not is_closed:
            held, partners, excluded = label.keys(), self.theory.partners, concepts.excluded
            for a in excluded.keys() & new:
                for b in held & excluded[a]:
                    raise Contradiction(grounds | label[b])
            for a in partners.keys() & new:
                others = partners[a]
                for b in others.keys() & held:
                    if others[b] not in label:
                        additions.append((node, others[b], grounds | label[b]))
            for links in (node.links, node.group.loose) if node.group else (node.links,):
                for role, targets in links.items():
                    if not concepts.movers[role].isdisjoint(new):
                        self._push(concepts.pushed(role, new), targets, grounds)
        for loop in new & concepts.of_kind[c.SELF]:
            self.link(node, concepts.parts[loop], node, grounds)
        additions += ((node, ~nominal, grounds) for nominal in new & concepts.of_kind[c.NOMINAL])

    def _push(self, pushed: set[int], targets: dict[Node, Grounds], grounds: Grounds) -> None:
        self.effort.spent += len(targets)
        for target, own in targets.items():
            if target not in self.gone:
                for concept in pushed.difference(target.label):
                    self._additions.append((target, concept, grounds | own))
