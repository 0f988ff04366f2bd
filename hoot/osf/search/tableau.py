"""The search for a model: the rules that choose, and those that make successors."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from functools import partial

from hoot.columns.memo import Memo
from hoot.osf.search import concepts as c
from hoot.osf.search.blocking import Blocking, Models, roles_to
from hoot.osf.search.choices import Case, Choices
from hoot.osf.search.completion_graph import SURE, CompletionGraph, Contradiction, Grounds, Node
from hoot.osf.search.concepts import BOTTOM, TOP
from hoot.osf.search.counting import Counting, limits_in
from hoot.osf.search.saturation import Saturation

_LITERALS = (c.NAME, c.NOMINAL, c.SELF, c.MARK, c.NOT)
# Of the members of a union, those that make no node are tried first, and named sorts last.
_RANKS = {c.SOME_VALUES: 1, c.SOME: 1, c.AND: 2, c.SELF: 2, c.NAME: 3, c.NOMINAL: 3}


class Tableau:
    """A graph is completed one root at a time, from those that changed outwards.

    `avoid` has concepts that a node should be without, where there is a choice.
    """

    def __init__(self, saturation: Saturation, models: Models, failures: Counter[int]) -> None:
        self.saturation = saturation
        self.concepts = saturation.concepts
        self.models = models
        self.graph = CompletionGraph(saturation)
        self.choices = Choices(self.graph, failures)
        self.avoid: Mapping[Node, Set[object]] = {}
        self.visited: dict[Node, None] = {}
        self._counting = Counting(self.graph, self.choices)
        self._blocking = Blocking(self.graph)
        self._costs = Memo[int, tuple[int, int]](self._cost)
        self._may_choose = True
        # The roots beside those visited, and how far these and the other roots have been taken.
        self._near: dict[int, Node] = {}
        self._near_taken: dict[int, None] = {}
        self._taken: dict[int, None] = {}

    def settle(self) -> Grounds | None:
        """Apply the rules that need no choice and no new node. Return any contradiction."""
        self._may_choose = False
        try:
            self._work_off()
            while self._counting.apply_keys():
                self._work_off()
        except Contradiction as contradiction:
            return contradiction.grounds
        finally:
            self._may_choose = True
        return None

    def search(self, start: Callable[[], object], roots: Sequence[Node] = ()) -> Grounds | None:
        """Change the graph by `start`, then complete all that this reaches, and some `roots`.

        Return None for a model. Otherwise return the grounds of the contradiction, in which any
        choices are those of an earlier search.
        """
        earlier = len(self.choices)
        step = start
        while True:
            try:
                step()
                self._complete(roots)
                return None
            except Contradiction as contradiction:
                if max(contradiction.grounds, default=0) <= earlier:
                    return contradiction.grounds
                step = partial(self.choices.revise, contradiction.grounds)

    def _complete(self, roots: Sequence[Node]) -> None:
        graph = self.graph
        while True:
            self._work_off()
            if unblocked := self._blocking.unblocked():
                for node in unblocked:
                    self._make_successors(node)
            elif root := self._next(self._near, self._near_taken) or self._next(roots, self._taken):
                graph.touch(root)
            elif not self._counting.apply_keys():
                return

    def _next(self, roots: Sequence[Node] | dict[int, Node], taken: dict[int, None]) -> Node | None:
        while len(taken) < len(roots):
            root = roots[len(taken)]
            self.graph.put(taken, len(taken), None)
            if root not in self.visited and root not in self.graph.gone:
                return root
        return None

    def _work_off(self) -> None:
        graph = self.graph
        graph.propagate()
        while graph.done < len(graph.agenda):
            node = graph.agenda[graph.done]
            if node.parent is None and self._may_choose and node not in self.visited:
                graph.put(self.visited, node, None)
                for other in _adjacent_roots(node):
                    graph.effort.spent += 1
                    if other not in self.visited:
                        graph.put(self._near, len(self._near), other)
            while node not in graph.gone and self._visit(node):
                graph.propagate()
            graph.done += 1

    def _visit(self, node: Node) -> bool:
        """Apply the first kind of rule that a node calls for, and say whether there was one."""
        self.graph.effort.spend(8 + len(node.label) // 16 + sum(map(len, node.links.values())) // 4)
        if self._unions(node) or self._values(node):
            return True
        limits = limits_in(self.graph, node)
        for limit in limits:
            if self._counting.enforce(node, limit, self._may_choose):
                return True
        return self._existentials(node, limits)

    def _unions(self, node: Node) -> bool:
        graph, parts, label = self.graph, self.concepts.parts, node.label
        held, size = label.keys(), len(label)
        unions = [u for u in held & self.concepts.of_kind[c.OR] if held.isdisjoint(parts[u])]
        for may_choose in (False, True) if self._may_choose and unions else (False,):
            for union in unions:
                if node in graph.gone:
                    return True
                if held.isdisjoint(parts[union]):
                    self._union(node, union, may_choose)
        return len(label) > size

    def _union(self, node: Node, union: int, may_choose: bool) -> None:
        graph, label, refuters = self.graph, node.label, self.saturation.refuters
        held, grounds, members = label.keys(), label[union], []
        for member in self.concepts.parts[union]:
            if not held.isdisjoint(against := refuters[member]):
                grounds |= min(map(label.__getitem__, held & against), key=len)
            elif member in graph.homes and (apart := self._apart(node, member)) is not None:
                grounds |= apart
            else:
                members.append(member)
        graph.effort.spent += 1 + len(self.concepts.parts[union])
        if len(members) < 2:
            graph.add(node, members[0] if members else BOTTOM, grounds)
            graph.propagate()
        elif may_choose:
            members.sort(key=partial(self._preference, self.avoid.get(node)))
            self.choices.choose([self._case(node, member) for member in members], grounds)

    def _apart(self, node: Node, nominal: int) -> Grounds | None:
        """Return the grounds on which a node is known to differ from a nominal's, if it is."""
        home, grounds = self.graph.find(self.graph.homes[nominal])
        if home and home is not node:
            for key in node.apart.keys() & home.apart.keys():
                return grounds | node.apart[key] | home.apart[key]
        return None

    def _preference(self, avoid: Set[object] | None, member: int) -> tuple[int, ...]:
        unwanted = len(avoid & self.saturation.label(member)) if avoid else 0
        return unwanted, self.choices.failures[member], *self._costs[member]

    def _cost(self, member: int) -> tuple[int, int]:
        needs = self.saturation.label(member) & self.concepts.of_kind[c.SOME]
        return _RANKS.get(self.concepts.kinds[member], 0), len(needs)

    def _case(self, node: Node, member: int) -> Case:
        def deny(grounds: Grounds) -> None:
            self.graph.add(node, self.concepts.negations[member], grounds)

        is_literal = self.concepts.kinds[member] in _LITERALS
        return Case(partial(self.graph.add, node, member), deny if is_literal else None, member)

    def _values(self, node: Node) -> bool:
        label = node.label
        solution = self.saturation.values.solve(label.keys())
        new = [one for one in solution.follows if one[0] not in label] if solution else []
        for concept, because in new:
            self.graph.add(node, concept, SURE.union(*map(label.__getitem__, because)))
        return bool(new)

    def _existentials(self, node: Node, limits: Set[int]) -> bool:
        """Find the existentials that need nodes. Saturation or an old model answers for most."""
        graph, concepts, saturation = self.graph, self.concepts, self.saturation
        parts, label = concepts.parts, node.label
        held = label.keys()
        missing = [e for e in held & concepts.of_kind[c.SOME] if not self._is_met(node, e)]
        graph.effort.spent += 2 * len(missing)
        if self._reach_nominals(node, missing):
            return True
        crowded = {e for limit in limits for e in self._crowding(node, limit, missing)}
        if node.group and self._share_neighbours(node, crowded, limits):
            return True
        wanted, pushes, is_changed = [], dict[int, set[int]](), False
        for existential in missing:
            count, role, _ = parts[existential]
            if existential in crowded:
                wanted.append((existential, count))
                continue
            if (pushed := pushes.get(role)) is None:
                pushed = pushes[role] = concepts.pushed(role, held)
            link = saturation.link(existential, pushed) if pushed else existential
            if link not in saturation.labels:
                graph.effort.spend(40 + len(label) // 2)
            if link != existential and not held >= saturation.label(link):
                universals = map(label.__getitem__, self._pushing(node, existential))
                graph.add(node, link, label[existential].union(*universals))
                is_changed = True
            elif not (
                saturation.settles(role, saturation.targets[link])
                or self.models.fit(existential, self._core(existential, pushed), held)
            ):
                wanted += [(existential, more)] if (more := self._copies(node, existential)) else []
        if is_changed or not self._may_choose:
            return is_changed
        graph.want(node, wanted)
        if wanted and node.parent is None:
            self._make_successors(node)
            return True
        return False

    def _copies(self, node: Node, existential: int) -> int:
        """Return how many successors to make. With no nominal to meet at, one stands for many."""
        count, _, filler = self.concepts.parts[existential]
        if count == 1 or self.concepts.of_kind[c.NOMINAL]:
            return count
        made = [child for child in self.graph.children(node) if filler in child.label]
        if any(child.reason == existential and len(roles_to(node, child)) == 1 for child in made):
            return 0
        return count if made else 1

    def _core(self, existential: int, pushed: set[int]) -> set[int]:
        return {*self.concepts.members(c.AND, self.saturation.targets[existential]), *pushed}

    def _pushing(self, node: Node, existential: int) -> Iterable[int]:
        """Yield the universals that ask something new of a successor."""
        role = self.concepts.parts[existential][1]
        known = self.saturation.labels[self.saturation.targets[existential]]
        pushes = self.concepts.pushes[role]
        universals = node.label.keys() & self.concepts.movers[role]
        return (universal for universal in universals if not known.issuperset(pushes[universal]))

    def _is_met(self, node: Node, existential: int) -> bool:
        count, role, filler = self.concepts.parts[existential]
        above, gone = self.graph.theory.roles.above, self.graph.gone
        found = node.group.counts.get((role, filler), 0) if node.group else 0
        witnesses = set()
        for own, others in node.links.items():
            if role in above[own]:
                self.graph.effort.spent += len(others) // 4
                for other in others:
                    # What is not its child may be blocked, and so no part of the model.
                    is_there = other.parent is None or other.parent is node or node.parent
                    if filler in other.label and is_there and other not in gone:
                        witnesses.add(other)
                        if len(witnesses) + found >= count:
                            return True
        return found >= count

    def _reach_nominals(self, node: Node, missing: list[int]) -> bool:
        graph, parts, nominals = self.graph, self.concepts.parts, self.concepts.of_kind[c.NOMINAL]
        reaching = [e for e in missing if parts[e][2] in nominals] if nominals else []
        for existential in reaching:
            count, role, nominal = parts[existential]
            home, grounds = graph.find(graph.home(nominal), node.label[existential])
            if count > 1 or home is None:
                raise Contradiction(grounds)
            graph.link(node, role, home, grounds)
        return bool(reaching)

    def _crowding(self, node: Node, limit: int, missing: list[int]) -> list[int]:
        """Return the existentials whose successors may be more than a limit allows."""
        parts, above, saturation = (
            self.concepts.parts,
            self.graph.theory.roles.above,
            self.saturation,
        )
        most, role, filler = parts[limit]
        under = [e for e in missing if role in above[parts[e][1]]]
        for existential in under:
            target = saturation.labels[saturation.targets[existential]]
            if parts[existential][0] > most and filler in target:
                raise Contradiction(node.label[existential] | node.label[limit])
        if not under:
            return []
        present = len(self._counting.counted(node, limit)) + self._counting.loose_count(node, limit)
        return under if present + sum(parts[e][0] for e in under) > most else []

    def _share_neighbours(self, node: Node, crowded: set[int], limits: Set[int]) -> bool:
        """Let the one neighbour that a summarised object may have serve as its successor."""
        assert node.group
        concepts, above, label = self.concepts, self.graph.theory.roles.above, node.label
        is_changed = False
        for existential in list(crowded):
            count, role, filler = concepts.parts[existential]
            for limit in limits if count == 1 and node.group.counts.get((role, TOP)) else ():
                most, counted, qualifier = concepts.parts[limit]
                if (most, qualifier) == (1, TOP) and counted in above[role]:
                    crowded.discard(existential)
                    if (universal := concepts.only(role, filler)) not in label:
                        self.graph.add(node, universal, label[existential] | label[limit])
                        is_changed = True
        return is_changed

    def _make_successors(self, node: Node) -> None:
        graph, wanted = self.graph, node.wanted
        graph.want(node, [])
        graph.touch(node)
        for existential, count in wanted:
            grounds, (_, role, filler) = node.label[existential], self.concepts.parts[existential]
            target, key = self.saturation.targets[existential], object()
            graph.effort.spend(0 if count == 1 else 8 * count)
            for _ in range(count):
                child = graph.new_node(node, target, grounds)
                child.reason = existential
                if count > 1:
                    graph.separate([child], key, grounds)
                graph.link(node, role, child, grounds)
                graph.add(child, filler, grounds)


def _adjacent_roots(node: Node) -> Iterable[Node]:
    tables = [*node.links.values(), *(node.group.loose.values() if node.group else ())]
    return (other for others in tables for other in others if other.parent is None)
