"""What search adds to the rules' view of the objects: contradictions, sorts, links, equalities."""

import math
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from hoot.base.limits import SEARCHED_CLASHES, STEPS_PER_EFFORT
from hoot.base.names import SAME_AS, TYPE
from hoot.base.progress import report
from hoot.columns.arrays import EMPTY, Column, column, concat, distinct
from hoot.columns.memo import Memo
from hoot.columns.triples import Triples
from hoot.osf.search import concepts as c
from hoot.osf.search.completion_graph import SURE, CompletionGraph, Grounds, Node
from hoot.osf.search.effort import Exhausted
from hoot.osf.search.prover import Prover, roots_of
from hoot.osf.search.tableau import Tableau
from hoot.osf.search.theory import UNIVERSAL
from hoot.reason.outcome import SEARCH, Clash
from hoot.reason.partition import Partition
from hoot.reason.summary import Summary

_FIRST_STEPS = STEPS_PER_EFFORT // 10
_EQUAL = -1


class Tie(NamedTuple):
    """A link to an object by a role, or with the role _EQUAL, being that object."""

    role: int
    target: int


# What an object may turn out to have: a named sort, or a tie.
Candidate = int | Tie


class Realiser:
    """One model bounds what is true in all. Only the gap to what is known is put to the test.

    `clashes` has the objects of each contradiction, `found` the facts that follow, and `open` the
    objects that the effort did not reach.
    """

    def __init__(self, prover: Prover, partition: Partition) -> None:
        self.partition = partition
        self.summary = Summary(partition)
        self.prover = prover
        self.concepts, self.effort = prover.concepts, prover.effort
        self.clashes: list[Clash] = []
        self.open: Column = EMPTY
        self._found: list[tuple[Column, str, int]] = []
        self._model_steps = 0
        self._wanted = self.concepts.of_kind[c.NAME]
        self._names_of = Memo[int, set[int]](self._names)
        self._candidates: dict[int, set[Candidate]] = {}
        # Nominals and keys can join objects that no link does.
        self._is_connected = prover.theory.reaches_nominals or bool(prover.theory.keys)
        prover.assume(self.summary)

    @property
    def found(self) -> Triples:
        add = self.partition.abox.dictionary.add
        sizes = [len(subjects) for subjects, _, _ in self._found]
        features = column(add(feature) for _, feature, _ in self._found).repeat(sizes)
        values = column(value for _, _, value in self._found).repeat(sizes)
        subjects = concat(subjects.astype(np.int32) for subjects, _, _ in self._found)
        return Triples.of_file(SEARCH, subjects, features, values, np.zeros(len(values), np.int32))

    def find_model(self) -> bool:
        """Leave out the objects of each contradiction until the rest has a model, if it can."""
        summary, prover = self.summary, self.prover
        report("Searching the objects")
        before = self.effort.spent
        try:
            while prover.contradiction() is not None:
                clash = self._traced()
                if len(clash.objects) or not self.clashes:
                    self.clashes.append(clash)
                if not len(clash.objects):
                    return False
                if len(self.clashes) == SEARCHED_CLASHES:
                    raise Exhausted
                self.partition.leave_out(concat(clash))
                summary.regroup()
                prover.assume(summary)
        except Exhausted:
            self.open = self.partition.objects
            return False
        self._model_steps = self.effort.spent - before
        return True

    def first_clash(self) -> Clash | None:
        try:
            return None if self.prover.contradiction() is None else self._traced()
        except Exhausted:
            return None

    def instances(self, concept: int) -> Column:
        """Return the objects that have a concept in every model, of which one has been found."""
        self._wanted = {concept}
        self.realise()
        return distinct(concat(objects for objects, _, _ in self._found))

    def _traced(self) -> Clash:
        """Find a contradiction again, keeping track of the objects that it rests on."""
        self.summary.tracing = True
        # What was found once is found again, whatever effort is left.
        self.effort.limit = math.inf
        try:
            self.prover.assume(self.summary)
            grounds = self.prover.contradiction()
            assert grounds is not None
            return Clash(*self.summary.example(grounds))
        finally:
            self.summary.tracing = False
            self.effort.allow()

    def realise(self) -> None:
        """Decide the candidates, the cheap ones first, until the effort runs out."""
        effort = self.effort
        graph = self.prover.complete.graph
        self._candidates = dict(enumerate(self._read_off(graph)))
        # A test may have to make a whole model again.
        steps = _FIRST_STEPS + 3 * self._model_steps
        try:
            while any(self._candidates.values()) and effort.left > 0:
                if self._decide_all(steps):
                    self._regroup()
                elif (steps := 10 * steps) > 10 * effort.total:
                    break
        except Exhausted:
            pass
        effort.allow()
        self.open = concat(
            self.partition.members(g) for g, left in self._candidates.items() if left
        )

    def _read_off(self, graph: CompletionGraph) -> Iterator[set[Candidate]]:
        """Yield the candidates of each group. Those that rest on no choice are taken at once."""
        names = self._wanted
        roots = [graph.find(graph.nodes[group]) for group in range(len(self.partition))]
        objects: dict[Node | None, list[int]] = {}
        for group, (root, _) in enumerate(roots):
            if self.partition.is_alone[group] and names is self.concepts.of_kind[c.NAME]:
                objects.setdefault(root, []).append(int(self.partition.members(group)[0]))
        above = self.prover.theory.roles.above
        for group, (root, merged) in enumerate(roots):
            assert root
            members = self.partition.members(group)
            new = (root.label.keys() & names) - self._stored(int(members[0]))
            own: dict[Candidate, Grounds] = {name: root.label[name] for name in new}
            for role, others in root.links.items():
                for other, grounds in others.items():
                    for target in objects.get(other, ()):
                        grounds |= roots[self.partition.group_of[target]][1]
                        ties = (Tie(upper, target) for upper in above[role])
                        own.update((tie, grounds) for tie in ties if self._is_new(members, tie))
            for target in objects.get(root, ()) if self.partition.is_alone[group] else ():
                if target < members[0]:
                    own[Tie(_EQUAL, target)] = roots[self.partition.group_of[target]][1]
            sure = [] if merged else [one for one, grounds in own.items() if not grounds]
            implied: set[int] = set()
            for candidate in sorted(sure, key=self._generality, reverse=True):
                if candidate not in implied:
                    self._conclude(members, candidate)
                    implied.update(self._above(candidate))
            yield set(own).difference(sure)

    def _stored(self, node: int) -> set[int]:
        """Return the named sorts that the rules have given an object."""
        return self._names_of[int(self.partition.abox.type_of[node])]

    def _names(self, type: int) -> set[int]:
        abox, named = self.partition.abox, self.prover.theory.translator.named
        name = abox.lattice.taxonomy.name
        return {named(name(number)) for number in abox.lattice.ancestors(abox.types[type])}

    def _above(self, candidate: Candidate) -> Iterator[int]:
        """Yield the names that the taxonomy puts above a candidate."""
        if not isinstance(candidate, Tie) and self.concepts.kinds[candidate] == c.NAME:
            taxonomy, named = (
                self.partition.abox.lattice.taxonomy,
                self.prover.theory.translator.named,
            )
            above = taxonomy.ancestors(taxonomy.number(self.concepts.parts[candidate]))
            yield from (named(taxonomy.name(number)) for number in above)

    def _is_new(self, members: Column, tie: Tie) -> bool:
        role = self.prover.theory.roles.role(tie.role)
        if role.feature.startswith('"') or role.feature == UNIVERSAL.feature:
            return False
        return not self.partition.abox.links(role).has(members[:1], column([tie.target]))[0]

    def _conclude(self, members: Column, candidate: Candidate) -> None:
        if not isinstance(candidate, Tie):
            is_name = self.concepts.kinds[candidate] == c.NAME
            name = (
                self.partition.abox.dictionary.add(self.concepts.parts[candidate])
                if is_name
                else -1
            )
            self._found.append((members, TYPE, name))
            self.partition.narrow(members, candidate)
        elif candidate.role == _EQUAL:
            self._found.append((members, SAME_AS, candidate.target))
        elif not (role := self.prover.theory.roles.role(candidate.role)).inverse:
            self._found.append((members, role.feature, candidate.target))
        else:
            subject = column([candidate.target])
            self._found += ((subject, role.feature, member) for member in members.tolist())

    def _decide_all(self, steps: int) -> bool:
        """Go through the candidates, and say whether the summary is to be split."""
        summary, is_split = self.summary, False
        self.effort.allow()
        tableau = self.prover.settled
        roots = roots_of(tableau) if self._is_connected else []
        avoid = {tableau.graph.nodes[group]: left for group, left in self._candidates.items()}
        for group, left in self._candidates.items():
            report("Searching", group, len(self.partition), "objects")
            for candidate in sorted(left, key=self._generality):
                if candidate not in left:
                    continue
                self.effort.allow(steps)
                try:
                    # One more object of a group often fits in the model at hand.
                    if is_tried := not self.partition.is_alone[group]:
                        grounds = self._test(self.prover.complete, [], {}, group, candidate)
                    if not is_tried or (grounds and max(grounds) > 0):
                        grounds = self._test(tableau, roots, avoid, group, candidate)
                    members = EMPTY if grounds is None else summary.matching(grounds, group)
                except Exhausted:
                    if self.effort.left <= 0:
                        raise
                    continue
                if len(members):
                    self._conclude(members, candidate)
                if grounds is None or len(members) == len(self.partition.members(group)):
                    left.discard(candidate)
                else:
                    is_split = True
        return is_split

    def _generality(self, candidate: Candidate) -> tuple[int, ...]:
        if isinstance(candidate, Tie):
            return (-1, *candidate)
        return len(self.prover.saturation.label(candidate)), candidate

    def _test(
        self,
        tableau: Tableau,
        roots: list[Node],
        avoid: "dict[Node, set[Candidate]]",
        group: int,
        candidate: Candidate,
    ) -> Grounds | None:
        """Look for a model in which an object lacks a candidate, and prune all others by it."""
        graph, concepts, summary = tableau.graph, self.concepts, self.summary
        tested: list[Node] = []

        def start() -> None:
            tested.append(node := summary.one_of(graph, group))
            avoid[node] = self._candidates[group]
            if not isinstance(candidate, Tie):
                graph.add(node, concepts.negations[candidate], SURE)
                return
            mark = concepts.make(c.MARK, "target")
            graph.add(graph.nodes[self.partition.group_of[candidate.target]], mark, SURE)
            other = concepts.negations[mark]
            denial = other if candidate.role == _EQUAL else concepts.only(candidate.role, other)
            graph.add(node, denial, SURE)

        with self.prover.trying(tableau):
            tableau.avoid, seen = avoid, len(tableau.visited)
            grounds = tableau.search(start, roots)
            if grounds is None:
                self._prune(graph, tested[0], self._candidates[group])
                for node in islice(reversed(tableau.visited), len(tableau.visited) - seen):
                    if left := self._candidates.get(node.number):
                        self._prune(graph, node, left)
        return grounds

    def _prune(self, graph: CompletionGraph, node: Node, candidates: set[Candidate]) -> None:
        root = graph.find(node)[0]
        assert root

        def holds(candidate: Candidate) -> bool:
            if not isinstance(candidate, Tie):
                return candidate in root.label
            target = graph.find(graph.nodes[self.partition.group_of[candidate.target]])[0]
            if candidate.role == _EQUAL:
                return target is root
            return target in graph.neighbours(root, candidate.role)

        self.effort.spent += len(candidates)
        candidates.intersection_update([*filter(holds, candidates)])

    def _regroup(self) -> None:
        summary, before = self.summary, self.partition.group_of
        try:
            summary.regroup()
            self.prover.assume(summary)
            # Making a model can split more groups, so it is not left to the first test.
            self.effort.allow()
            self.prover.contradiction()
        finally:
            self._candidates = {
                group: set(self._candidates[before[self.partition.members(group)[0]]])
                for group in range(len(self.partition))
            }
