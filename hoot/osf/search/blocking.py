"""Why search ends: a node needs no successors if one like it has them, here or in an old model."""

from collections import defaultdict
from collections.abc import Hashable, Set
from typing import NamedTuple

from hoot.columns.graph import reachable
from hoot.osf.search import concepts as c
from hoot.osf.search.completion_graph import CompletionGraph, Node
from hoot.osf.search.concepts import TOP, Concepts

# So many models are remembered for each filler.
_REMEMBERED = 6


class Blocking:
    """A node is blocked by an older one with its label, anywhere in the graph.

    If the label counts or asks for links like that to the parent, the parents must look alike too.
    """

    def __init__(self, graph: CompletionGraph) -> None:
        self.graph = graph
        self._holders: dict[Hashable, Node] = {}
        self._held: dict[int, Hashable] = {}

    def unblocked(self) -> list[Node]:
        """Look again at what has changed, and return the nodes that are to get their successors."""
        graph, holders, held = self.graph, self._holders, self._held
        first, count = graph.first_changed, len(graph.nodes)
        while held and next(reversed(held)) >= first:
            del holders[held.popitem()[1]]
        graph.first_changed = count
        graph.effort.spend(max(0, count - first) // 2)
        found = []
        for node in map(graph.nodes.__getitem__, range(first, count)):
            parent = node.parent
            if parent is None or node in graph.gone:
                continue
            node.blocker = parent.blocker
            if node.blocker is None and (node.wanted or any(graph.children(node))):
                key = self._key(node, parent)
                if (holder := holders.setdefault(key, node)) is not node:
                    node.blocker = holder
                    continue
                held[node.number] = key
                if node.wanted:
                    found.append(node)
        return found

    def _key(self, node: Node, parent: Node) -> Hashable:
        if node.shape is None:
            self.graph.effort.spent += 3 + len(node.label) // 20
            node.shape = frozenset(node.label), fillers_back(self.graph.concepts, node, parent)
        label, fillers = node.shape
        if not fillers:
            return label
        return label, frozenset(roles_to(node, parent)), frozenset(parent.label.keys() & fillers)


class Model(NamedTuple):
    """The label of a node whose subtree was complete, and reached no root.

    If it relied on its parent, `role` is that of their link, and the parent had `needs`.
    """

    label: frozenset[int]
    role: int | None
    needs: Set[int]


class Models:
    """The subtrees found so far. Any of them can stand for a successor that it fits."""

    def __init__(self, concepts: Concepts) -> None:
        self._concepts = concepts
        self._by_filler: defaultdict[int, list[Model]] = defaultdict(list)

    def fit(self, existential: int, wanted: Set[int], parent: Set[int]) -> bool:
        """Say whether some model has all that is wanted, and asks nothing new of the parent."""
        concepts = self._concepts
        _, role, filler = concepts.parts[existential]
        back = concepts.roles.above[role ^ 1]
        for label, used, needs in self._by_filler.get(filler, ()):
            if not label >= wanted:
                continue
            if used is None:
                if any(concepts.parts[m][1] in back for m in label & concepts.of_kind[c.MOST]):
                    continue
            elif used != role or not needs <= parent:
                continue
            if concepts.pushed(role ^ 1, label) <= parent:
                return True
        return False

    def learn(self, graph: CompletionGraph, first: int) -> None:
        """Remember the nodes of a complete graph, from some number on."""
        made = map(graph.nodes.__getitem__, range(first, len(graph.nodes)))
        nodes = [node for node in made if node not in graph.gone]
        rooted = self._reaching_roots(graph, nodes)
        for node in nodes:
            if node in rooted or node.blocker is not None:
                continue
            parent, role, needs = node.parent, None, set[int]()
            if parent is not None and (fillers := fillers_back(self._concepts, node, parent)):
                back, *others = roles_to(node, parent)
                if others:
                    continue
                role, needs = back ^ 1, parent.label.keys() & fillers
            filler = node.reason if parent is None else self._concepts.parts[node.reason][2]
            models = self._by_filler[filler]
            if (model := Model(frozenset(node.label), role, needs)) not in models:
                graph.effort.spent += 3 + len(node.label) // 20
                models.insert(0, model)
                del models[_REMEMBERED:]

    def _reaching_roots(self, graph: CompletionGraph, nodes: list[Node]) -> set[Node]:
        nominals = self._concepts.of_kind[c.NOMINAL]
        own = set(nodes)
        relying = defaultdict(list)
        found = []
        for node in nodes:
            others = {other for others in node.links.values() for other in others}
            others = {other for other in others if other is not node and other not in graph.gone}
            if (
                any(other.parent is None and other is not node.parent for other in others)
                or not nominals.isdisjoint(node.label)
                or (node.blocker is not None and node.blocker not in own)
                or (node.parent is None and (node.group or node.reason == TOP))
            ):
                found.append(node)
            if node.parent is not None:
                relying[node].append(node.parent)
            if node.blocker is not None:
                relying[node.blocker].append(node)
        return set(reachable(found, relying.__getitem__))


def roles_to(node: Node, other: Node) -> list[int]:
    return [role for role, others in node.links.items() if other in others]


def fillers_back(concepts: Concepts, node: Node, parent: Node) -> list[int]:
    """Return the concepts that it matters to a node's restrictions whether its parent has."""
    above, parts, held = concepts.roles.above, concepts.parts, node.label.keys()
    back = frozenset[int]().union(*(above[role] for role in roles_to(node, parent)))
    found = [parts[e][2] for e in held & concepts.of_kind[c.SOME] if parts[e][1] in back]
    for limit in held & concepts.of_kind[c.MOST]:
        if parts[limit][1] in back:
            found += parts[limit][2], concepts.negations[parts[limit][2]]
    return found
