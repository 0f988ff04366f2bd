"""The rules that make nodes equal: upper bounds on neighbours, and keys."""

from collections import Counter
from functools import partial
from itertools import product

from hoot.osf.search import concepts as c
from hoot.osf.search.choices import Case, Choices
from hoot.osf.search.completion_graph import (
    SURE,
    CompletionGraph,
    Contradiction,
    Grounds,
    Group,
    Node,
)
from hoot.osf.search.concepts import BOTTOM, TOP


class Counting:
    """Each method takes one step if a rule calls for one, and says whether it did."""

    def __init__(self, graph: CompletionGraph, choices: Choices) -> None:
        self.graph = graph
        self.choices = choices
        self.concepts = graph.concepts
        self._promoted: dict[tuple[Node, int, int], Node] = {}

    def counted(self, node: Node, limit: int) -> dict[Node, Grounds]:
        """Return the neighbours that a limit counts, or might."""
        _, role, filler = self.concepts.parts[limit]
        outside = self.concepts.negations[filler]
        neighbours = self.graph.neighbours(node, role)
        self.graph.effort.spent += 1 + len(neighbours) // 2
        return {other: own for other, own in neighbours.items() if outside not in other.label}

    def loose_count(self, node: Node, limit: int) -> int:
        """Return how many neighbours of a summarised object a limit might count."""
        if not node.group:
            return 0
        _, role, filler = self.concepts.parts[limit]
        counted = TOP if self._undecided(node, limit) else filler
        return node.group.counts.get((role, counted), 0)

    def enforce(self, node: Node, limit: int, may_choose: bool) -> bool:
        graph, (most, _, filler) = self.graph, self.concepts.parts[limit]
        counted = self.counted(node, limit)
        # A root may be reached from any number of copies of a node that is not its child.
        strangers = [
            other
            for other in (counted if node.parent is None else ())
            if (other.parent and other.parent is not node)
            or (other.group and other.group.is_many and other is not node)
        ]
        loose = self.loose_count(node, limit)
        if not strangers and len(counted) + loose <= most:
            return False
        grounds = node.label[limit]
        sure = {n: own | n.label[filler] for n, own in counted.items() if filler in n.label}
        if not strangers and len(sure) > most:
            return self._merge_two(sure, most, grounds, may_choose)
        if not may_choose:
            return False
        other = next((n for n in strangers or counted if n not in sure), None)
        if other is not None:
            cases = (self.concepts.negations[filler], filler)
            self.choices.choose([Case(partial(graph.add, other, case)) for case in cases], SURE)
        elif strangers:
            self._promote(node, limit, strangers[0], grounds | sure[strangers[0]])
        else:
            self._spare_summary(node, limit, grounds.union(*sure.values()))
        return True

    def apply_keys(self) -> bool:
        graph = self.graph
        for trigger, roles in graph.theory.keys:
            seen: dict[tuple[object, ...], tuple[Node, Grounds]] = {}
            graph.effort.spend(len(graph.nodes))
            for node in graph.nodes.values():
                if (
                    (node.is_named or node.group)
                    and trigger in node.label
                    and node not in graph.gone
                ):
                    values = [self._key_values(node, role) for role in roles]
                    if node.group:
                        self._doubt_key(node, node.group, trigger, values)
                        continue
                    for key in product(*values):
                        each = (own[value] for own, value in zip(values, key, strict=True))
                        grounds = node.label[trigger].union(*each)
                        other, theirs = seen.setdefault(key, (node, grounds))
                        graph.effort.spend(2)
                        if other is not node:
                            graph.merge(node, other, grounds | theirs)
                            return True
        return False

    def _doubt_key(
        self, node: Node, group: Group, trigger: int, values: list[dict[object, Grounds]]
    ) -> None:
        """The rules have applied a key to what is known. A summary cannot apply it to more."""
        chosen = (
            grounds for own in values for grounds in own.values() if max(grounds, default=0) > 0
        )
        grounds = node.label[trigger].union(*chosen)
        if trigger not in group.known or max(grounds, default=0) > 0:
            raise Contradiction(grounds | group.doubt)

    def _key_values(self, node: Node, role: int) -> dict[object, Grounds]:
        graph, label = self.graph, node.label
        found: dict[object, Grounds] = {
            other: own for other, own in graph.neighbours(node, role).items() if other.is_named
        }
        solution = graph.saturation.values.solve(label.keys())
        for _, own, values, because in solution.wanted if solution else ():
            if role in graph.theory.roles.above[own] and values.size(2) == 1:
                found[values] = SURE.union(*map(label.__getitem__, because))
        return found

    def _merge_two(
        self, nodes: dict[Node, Grounds], most: int, grounds: Grounds, may_choose: bool
    ) -> bool:
        graph = self.graph
        tally = Counter(key for node in nodes for key in node.apart)
        if tally and (commonest := tally.most_common(1)[0])[1] > most:
            apart = [node for node in nodes if commonest[0] in node.apart][: most + 1]
            raise Contradiction(grounds.union(*(nodes[n] | n.apart[commonest[0]] for n in apart)))
        # Nodes that all differ from each other, and the first pair that might be one.
        clique: list[Node] = []
        differing, pair = [], None
        for node in nodes:
            graph.effort.spend(2 * len(clique))
            conflicts = []
            for other in clique:
                if (conflict := graph.conflict(node, other)) is None:
                    pair = pair or (other, node)
                    break
                conflicts.append(conflict)
            else:
                clique.append(node)
                differing += [nodes[node], *conflicts]
                if len(clique) > most:
                    raise Contradiction(grounds.union(*differing))
        assert pair
        if most == 1:
            graph.merge(*pair, grounds | nodes[pair[0]] | nodes[pair[1]])
        elif may_choose:
            cases = partial(graph.merge, *pair), partial(graph.separate, pair, object())
            self.choices.choose([*map(Case, cases)], SURE)
        return most == 1 or may_choose

    def _promote(self, root: Node, limit: int, node: Node, grounds: Grounds) -> None:
        """Make a node one of the few roots that stand for the neighbours which a root counts."""
        graph, most = self.graph, self.concepts.parts[limit][0]
        if node.group and node.parent is None:
            raise Contradiction(grounds | node.group.doubt)

        def take(seat: int, grounds: Grounds) -> None:
            if (root, limit, seat) not in self._promoted:
                graph.put(self._promoted, (root, limit, seat), graph.new_node(None))
            other, grounds = graph.find(self._promoted[root, limit, seat], grounds)
            assert other
            graph.merge(other, node, grounds)

        taken = 0
        while (root, limit, taken) in self._promoted:
            taken += 1
        if (seats := min(most, taken + 1)) == 1:
            take(0, grounds)
        else:
            self.choices.choose([Case(partial(take, seat)) for seat in range(seats)], grounds)

    def _undecided(self, node: Node, limit: int) -> list[Node]:
        """Return the loose neighbours that are neither known to count, nor taken not to."""
        _, role, filler = self.concepts.parts[limit]
        above, outside = self.graph.theory.roles.above, self.concepts.negations[filler]
        return [
            other
            for own, others in (node.group.loose.items() if node.group else ())
            if role in above[own]
            for other in others
            if other.group and filler not in other.group.known and outside not in other.label
        ]

    def _spare_summary(self, node: Node, limit: int, grounds: Grounds) -> None:
        """Loose neighbours cannot be merged. All that is left is to take them not to count."""
        assert node.group
        graph, doubt = self.graph, node.group.doubt
        undecided = self._undecided(node, limit)
        if not undecided:
            raise Contradiction(grounds | doubt)
        outside = self.concepts.negations[self.concepts.parts[limit][2]]
        cases = partial(graph.add, undecided[0], outside), partial(graph.add, node, BOTTOM)
        self.choices.choose([*map(Case, cases)], grounds | doubt)
        graph.touch(node)


def limits_in(graph: CompletionGraph, node: Node) -> set[int]:
    return node.label.keys() & graph.concepts.of_kind[c.MOST]
