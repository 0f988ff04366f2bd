"""The objects as search sees them: one root for each group of objects that look alike.

If the summary has a model, so have the objects. If it has none, the contradiction may come only
from lumping objects together. It is then matched against the links, and where it does not hold,
the groups in it are split. At worst every object ends up alone, and the summary is the data.
"""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np
from attrs import frozen

from hoot.abox.abox import are_named
from hoot.base.names import DIFFERENT_FROM
from hoot.columns.arrays import EMPTY, Column, among, column, concat, distinct
from hoot.columns.graph import UnionFind, reachable
from hoot.osf.search.completion_graph import SURE, CompletionGraph, Grounds, Group, Node
from hoot.osf.search.effort import Exhausted
from hoot.osf.search.prover import Individuals
from hoot.reason.partition import STEPS_PER_ROOT, Partition
from hoot.syntax.raw import Role

# Where a question is put about one object of a group, this stands for that object.
ONE = -1


@frozen(order=True)
class Edge:
    """A loose link between two groups."""

    source: int
    role: int
    target: int

    def reversed(self) -> "Edge":
        return Edge(self.target, self.role ^ 1, self.source)


@frozen
class Doubt:
    """Something would have to be done to a group that can only be done to single objects."""

    group: int


@frozen
class Traced:
    group: int


class Summary(Individuals):
    """The roots of a graph have the numbers of their groups.

    With `tracing`, the grounds of a contradiction name all the groups that it rests on.
    """

    def __init__(self, partition: Partition) -> None:
        self.partition = partition
        self.tracing = False
        self._tokens: dict[Edge | Doubt | Traced, Grounds] = {}
        self._meanings: list[Edge | Doubt | Traced] = []
        self._different = [
            [node for key in keys if (node := partition.object(key)) >= 0]
            for keys in partition.theory.different
        ]
        self.regroup()

    def regroup(self) -> None:
        self.partition.regroup()
        self._edges: dict[int, list[tuple[int, int]]] | None = None

    def known(self, group: int) -> set[int]:
        return self.partition.saturation.label(self.partition.concept_of[group])

    def enter(self, graph: CompletionGraph) -> None:
        partition = self.partition
        if len(partition) * STEPS_PER_ROOT > 2 * graph.effort.left:
            raise Exhausted
        if self._edges is None:
            self._edges, self._own = partition.edges(), partition.own_concepts()
            self._are_named = are_named(partition.abox.dictionary, partition.firsts).tolist()
            self._has_keys = bool(partition.theory.keys) and not all(partition.is_alone)
        nodes = [self._root(graph, group) for group in range(len(partition))]
        for nominal, id in partition.nominals.items():
            if id >= 0 and (group := int(partition.group_of[id])) >= 0:
                graph.put(graph.homes, nominal, nodes[group])
                graph.add(nodes[group], nominal, self._traced(group))

        def root_of(key: str) -> Node | None:
            node = partition.object(key)
            return (
                nodes[partition.group_of[node]] if node >= 0 and partition.present[node] else None
            )

        if partition.are_few:
            graph.objects = root_of
        for nominal in partition.nominals:
            graph.home(nominal)
        for group, node in enumerate(nodes):
            for role, other in self._edges.get(group, ()):
                self._connect(graph, node, Edge(group, role, other), nodes[other])
        self._keep_apart(graph, nodes)

    def one_of(self, graph: CompletionGraph, group: int) -> Node:
        """Return a root for one object of a group, beside the root for the others."""
        if self.partition.is_alone[group]:
            return graph.nodes[group]
        node = self._root(graph, group)
        for role, other in (self._edges or {}).get(group, ()):
            edge, neighbour = Edge(ONE, role, other), graph.nodes[other]
            self._connect(graph, node, edge, neighbour, group)
            self._connect(graph, neighbour, edge.reversed(), node, group)
        return node

    def is_real(self, grounds: Grounds) -> bool:
        if self._match(grounds, None) is not None:
            return True
        self.regroup()
        return False

    def matching(self, grounds: Grounds, group: int) -> Column:
        """Return the objects of a group of which a contradiction about `one_of` them holds.

        Unless it holds of them all, the next `regroup` splits some group in it.
        """
        matched = self._match(grounds, group)
        return EMPTY if matched is None else matched.get(ONE, self.partition.members(group))

    def example(self, grounds: Grounds) -> tuple[Column, Column]:
        """Return the objects in one case of a traced contradiction, and those like the first."""
        partition, meanings = self.partition, self._meanings_of(grounds)
        traced = sorted(one.group for one in meanings if isinstance(one, Traced))
        matched = {g: partition.members(g) for g in traced} | (self._match(grounds, None) or {})
        chosen = {group: objects[:1] for group, objects in matched.items()}
        tree = self._downwards(one for one in meanings if isinstance(one, Edge))
        for edge in tree:
            targets = partition.way(edge.role).targets(int(chosen[edge.source][0]))
            chosen[edge.target] = targets[among(targets, matched[edge.target])][:1]
        many = [g for g in traced if len(matched[g]) > 1 and all(e.target != g for e in tree)]
        first = many[:1] or traced[:1]
        objects = concat(chosen[group] for group in dict.fromkeys([*first, *traced]))
        return objects, concat(matched[group][1:] for group in first)

    def _meanings_of(self, grounds: Grounds) -> list[Edge | Doubt | Traced]:
        return [self._meanings[~token] for token in sorted(grounds)]

    def _match(self, grounds: Grounds, group: int | None) -> dict[int, Column] | None:
        """Return the objects that each end of a contradiction's links can be, if it holds."""
        partition, meanings = self.partition, self._meanings_of(grounds)
        edges = [one for one in meanings if isinstance(one, Edge)]
        doubts = [one.group for one in meanings if isinstance(one, Doubt)]
        ends = {end for edge in edges for end in (edge.source, edge.target)}
        members = {end: partition.members(end if end != ONE else group or 0) for end in ends}
        # A single object is a constant, so a circle through it does no harm.
        inner = [e for e in edges if min(len(members[e.source]), len(members[e.target])) > 1]
        forest = UnionFind()
        is_forest = all(forest.union(edge.source, edge.target) for edge in inner)
        joins = [
            e for one in edges if one not in inner or not is_forest for e in (one, one.reversed())
        ]
        matched, is_split = dict(members), False
        for edge in joins + (self._downwards(inner)[::-1] if is_forest else []):
            rows, targets = partition.way(edge.role).follow(everyone := members[edge.source])
            having = everyone[distinct(rows[among(targets, matched[edge.target])])]
            matched[edge.source] = having[among(having, matched[edge.source])]
            if 0 < len(having) < len(everyone):
                partition.split(having)
                is_split = True
        if is_forest and not doubts and all(map(len, matched.values())):
            return matched
        if not is_split:
            suspects = map(partition.members, doubts) if doubts else members.values()
            partition.isolate(concat(suspects))
        return None

    def _downwards(self, edges: Iterable[Edge]) -> list[Edge]:
        """Order the links of a forest from its roots, of which ONE is the first."""
        around = defaultdict(list)
        for edge in edges:
            if all(end == ONE or len(self.partition.members(end)) > 1 for end in _ends(edge)):
                around[edge.source].append(edge)
                around[edge.target].append(edge.reversed())
        order: dict[int, int] = {}
        for root in sorted(around):
            for vertex in reachable([root], lambda v: (edge.target for edge in around[v])):
                order.setdefault(vertex, len(order))
        down = [e for own in around.values() for e in own if order[e.source] < order[e.target]]
        return sorted(down, key=lambda edge: order[edge.target])

    def _token(self, meaning: Edge | Doubt | Traced) -> Grounds:
        if meaning not in self._tokens:
            self._tokens[meaning] = frozenset([~len(self._meanings)])
            self._meanings.append(meaning)
        return self._tokens[meaning]

    def _traced(self, group: int) -> Grounds:
        return self._token(Traced(group)) if self.tracing else SURE

    def _root(self, graph: CompletionGraph, group: int) -> Node:
        partition, grounds = self.partition, self._traced(group)
        node = graph.new_node(None, partition.concept_of[group], grounds)
        is_alone, others = partition.is_alone[group], (self._edges or {}).get(group, ())
        node.is_named = is_alone and self._are_named[group]
        if self._has_keys or not is_alone or any(partition.is_loose(group, g) for _, g in others):
            node.group = Group(not is_alone, self.known(group), self._token(Doubt(group)))
            first = partition.firsts[group]
            node.group.counts = {key: int(all[first]) for key, all in partition.counts.items()}
        for concept in self._own.get(group, ()):
            graph.add(node, concept, grounds)
        return node

    def _connect(
        self, graph: CompletionGraph, source: Node, edge: Edge, target: Node, group: int = ONE
    ) -> None:
        ends = [group if end == ONE else end for end in _ends(edge)]
        grounds = self._traced(ends[0]) | self._traced(ends[1])
        if not self.partition.is_loose(*ends):
            graph.link(source, edge.role, target, grounds)
            return
        assert source.group
        grounds |= self._token(min(edge, edge.reversed()))
        graph.put(source.group.loose, edge.role, {})
        graph.put(source.group.loose[edge.role], target, grounds)
        graph.pass_along(source, edge.role, target, grounds)
        graph.touch(source)

    def _keep_apart(self, graph: CompletionGraph, nodes: list[Node]) -> None:
        """Only objects that are alone can be merged, so only they need to be told apart."""
        partition = self.partition
        alone = partition.alone & partition.present
        ends = np.array(partition.abox.links(Role(DIFFERENT_FROM)).pairs())
        pairs = ends.T[alone[ends].all(axis=0)]
        for key, objects in enumerate([*pairs, *map(column, self._different)]):
            for group in distinct(partition.group_of[objects[alone[objects]]]).tolist():
                graph.separate([nodes[group]], key, self._traced(group))


def _ends(edge: Edge) -> tuple[int, int]:
    return edge.source, edge.target
