"""Questions for the tableau: whether a graph has a model, and which sorts its nodes must have."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence, Set
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

from hoot.base.limits import STEPS_PER_EFFORT
from hoot.osf.search import concepts as c
from hoot.osf.search.blocking import Models
from hoot.osf.search.completion_graph import SURE, CompletionGraph, Contradiction, Grounds, Node
from hoot.osf.search.effort import Effort
from hoot.osf.search.saturation import Saturation
from hoot.osf.search.tableau import Tableau
from hoot.osf.search.theory import Theory

# It adds some roots to a graph, and returns them.
Question = Callable[[CompletionGraph], Sequence[Node]]


class Individuals:
    """The objects that every model holds. Here there are none."""

    def enter(self, graph: CompletionGraph) -> None:
        pass

    def is_real(self, grounds: Grounds) -> bool:
        """Say whether a contradiction holds of the objects. If not, `enter` will do better."""
        return True


class Nominals(Individuals):
    """The objects that the axioms name, for questions that ask only if there is a model."""

    def enter(self, graph: CompletionGraph) -> None:
        graph.observes = False
        concepts, different = graph.concepts, graph.theory.different
        groups = [[concepts.make(c.NOMINAL, key) for key in keys] for keys in different]
        for nominal in sorted(concepts.of_kind[c.NOMINAL]):
            graph.home(nominal)
        for number, nominals in enumerate(groups):
            graph.separate(map(graph.home, nominals), number, SURE)


class Seen(NamedTuple):
    """A node in one model: its named sorts, those that it has in all, and the node that it is.

    `limits` are the bounds by which it cannot have some values, in any model.
    """

    names: set[int]
    sure: set[int]
    identity: int
    limits: list[int]


class Prover:
    """Any method may raise `Exhausted`, and can be called again with more effort."""

    def __init__(self, theory: Theory, effort: Effort) -> None:
        self.theory = theory
        self.concepts = theory.concepts
        self.effort = effort
        # Saturation may use half the effort, and has a little even where there is none.
        self.saturation = Saturation(theory, effort, max(effort.left, STEPS_PER_EFFORT) / 2)
        self.individuals = Individuals()
        self._models = Models(theory.concepts)
        self._failures: Counter[int] = Counter()
        self._settled: Tableau | None = None
        self._complete: Tableau | None = None

    def renew(self, units: float) -> None:
        self.effort.renew(units)
        self.saturation.allowance = self.effort.left / 2

    def assume(self, individuals: Individuals) -> None:
        self.individuals, self._settled, self._complete = individuals, None, None

    def contradiction(self) -> Grounds | None:
        """Return the grounds on which the individuals have no model, if they have none."""
        while self._complete is None:
            tableau, grounds = self._entered()
            if grounds is None:
                grounds = tableau.search(lambda: None, roots_of(tableau))
            if grounds is None:
                self._models.learn(tableau.graph, 0)
                self._complete = tableau
            elif self.individuals.is_real(grounds):
                return grounds
            else:
                self.assume(self.individuals)
        return None

    @property
    def complete(self) -> Tableau:
        """A model of the individuals, once `contradiction` has found none."""
        assert self._complete
        return self._complete

    @property
    def settled(self) -> Tableau:
        """The individuals with what follows from them before any choice."""
        if self._settled is None:
            self._settled = self._entered()[0]
        return self._settled

    @contextmanager
    def trying(self, tableau: Tableau) -> Iterator[None]:
        """Take back whatever is done to a tableau inside."""
        mark, depth = tableau.graph.mark(), len(tableau.choices)
        try:
            yield
        finally:
            tableau.graph.undo(mark)
            tableau.choices.forget(depth)
            tableau.avoid = {}

    def model(
        self, question: Question, avoid: Sequence[Set[int]] = (), known: Set[int] = frozenset()
    ) -> list[Seen] | None:
        """Return the nodes of a question as some model has them, or None if there is no model.

        Each should be without the sorts to `avoid` beside it. Sorts that are `known` are left out.
        """
        while self.contradiction() is None:
            # Most questions fit into the model at hand. The others start before its choices.
            found = self._ask(self.complete, question, avoid, known)
            if isinstance(found, frozenset) and max(found, default=0) > 0:
                found = self._ask(self.settled, question, avoid, known)
            if isinstance(found, list):
                return found
            if self.individuals.is_real(found):
                return None
            self.assume(self.individuals)
        return None

    def is_satisfiable(self, concept: int) -> bool:
        return self.model(instance_of(concept)) is not None

    def sorts(self, question: Question, index: int, seen: Seen, found: set[int]) -> None:
        """Add to `found` the sorts that one node of a question has in every model.

        `seen` is that node in one model. If the effort runs out, all that was added holds.
        """
        names, label = self.concepts.of_kind[c.NAME], self.saturation.label
        found |= seen.sure
        possible = seen.names - found
        while possible:
            # A model without a general sort is without all those below it.
            name = min(possible, key=lambda name: (len(label(name)), name))
            avoid = [*[set[int]()] * index, possible]
            model = self.model(partial(self._denying, question, index, name), avoid, found)
            if model is None:
                found |= label(name) & names
                possible -= found
            else:
                possible &= model[index].names

    def _denying(
        self, question: Question, index: int, name: int, graph: CompletionGraph
    ) -> Sequence[Node]:
        nodes = question(graph)
        graph.add(nodes[index], self.concepts.negations[name], SURE)
        return nodes

    def _entered(self) -> tuple[Tableau, Grounds | None]:
        tableau = Tableau(self.saturation, self._models, self._failures)
        try:
            self.individuals.enter(tableau.graph)
            if not tableau.graph.nodes:
                tableau.graph.new_node(None)
        except Contradiction as contradiction:
            return tableau, contradiction.grounds
        return tableau, tableau.settle()

    def _ask(
        self, tableau: Tableau, question: Question, avoid: Sequence[Set[int]], known: Set[int]
    ) -> list[Seen] | Grounds:
        graph, nodes = tableau.graph, list[Node]()
        first = len(graph.nodes)

        def start() -> None:
            nodes.extend(question(graph))
            tableau.avoid = dict(zip(nodes, avoid, strict=False))

        with self.trying(tableau):
            grounds = tableau.search(start, () if tableau is self._complete else roots_of(tableau))
            if grounds is not None:
                return grounds
            self._models.learn(graph, first)
            return [self._seen(graph, node, known) for node in nodes]

    def _seen(self, graph: CompletionGraph, node: Node, known: Set[int]) -> Seen:
        found, grounds = graph.find(node)
        assert found
        names = (found.label.keys() & self.concepts.of_kind[c.NAME]) - known
        sure = set() if grounds else {name for name in names if not found.label[name]}
        limits = () if grounds else found.label.keys() & self.concepts.of_kind[c.MOST_VALUES]
        bars = [k for k in limits if not found.label[k] and not self.concepts.parts[k][0]]
        return Seen(names, sure, found.number, bars)


def roots_of(tableau: Tableau) -> list[Node]:
    return [node for node in tableau.graph.nodes.values() if node.parent is None]


def instance_of(concept: int, *more: int) -> Question:
    def question(graph: CompletionGraph) -> list[Node]:
        node = graph.new_node(None, concept)
        node.reason = concept
        for other in more:
            graph.add(node, other, SURE)
        return [node]

    return question
