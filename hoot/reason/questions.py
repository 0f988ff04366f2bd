"""Questions that take search, put to one version of a knowledge base."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property, lru_cache
from threading import RLock

from hoot.abox.abox import THING
from hoot.abox.sort_keys import sort_of_key
from hoot.base.errors import HootError
from hoot.base.limits import SEARCHED_SINGLY
from hoot.base.names import EXTREME_FEATURES
from hoot.columns.arrays import EMPTY, Column
from hoot.osf.inclusions import ASKED
from hoot.osf.search.completion_graph import CompletionGraph
from hoot.osf.search.completion_graph import Node as GraphNode
from hoot.osf.search.concepts import BOTTOM, NOMINAL
from hoot.osf.search.effort import Effort, Exhausted
from hoot.osf.search.modules import symbols
from hoot.osf.search.prover import Individuals, Prover, Question, instance_of
from hoot.osf.search.term_search import TermSearch
from hoot.osf.term import PsiTerm
from hoot.osf.unifier import Forbidden, Node, Unifier
from hoot.reason.counterexamples import Counterexample, counterexamples
from hoot.reason.object_search import realiser_of
from hoot.reason.outcome import Outcome
from hoot.reason.reasons import Reason, Reasons
from hoot.reason.statements import Statements
from hoot.reason.tbox import TBox
from hoot.syntax import raw
from hoot.syntax.axioms import Inclusion
from hoot.syntax.raw import Expression


class Questions:
    """Each question has the whole effort, and at least one unit. Threads ask in turn.

    Objects that are in a contradiction are left out, so that not everything follows from it.
    """

    def __init__(self, tbox: TBox, outcome: Outcome, statements: Statements, effort: float) -> None:
        self._tbox, self._outcome, self._statements = tbox, outcome, statements
        self._effort = max(effort, 1)
        self._lock = RLock()
        self._provers: dict[bool, Prover] = {}
        self.above = lru_cache(256)(self._above)
        self.proved = lru_cache(64)(self._proved)

    def counterexamples(self, statement: Reason) -> list[Counterexample]:
        dictionary, theory = self._tbox.dictionary, self._prover(False).theory

        def is_data(role: raw.Role) -> bool:
            return theory.roles.number(role) in theory.translator.data

        with self._lock:
            return list(counterexamples(statement, lambda k: sort_of_key(k, dictionary), is_data))

    def entails(self, statement: Reason) -> bool | None:
        """Say whether a statement follows, or return None if the effort does not reach."""
        answer: bool | None = True
        for counterexample in self.counterexamples(statement):
            if is_possible := self.is_possible(counterexample):
                return False
            answer = None if is_possible is None else answer
        return answer

    def is_possible(self, counterexample: Counterexample) -> bool | None:
        try:
            with self._asking(counterexample) as (prover, concept):
                if concept == BOTTOM or not prover.model(_question(concept)):
                    return False
                return None if prover.theory.outside or prover.theory.translator.faults else True
        except Exhausted:
            return None

    def _above(self, description: Expression) -> list[str] | None:
        """Return the names of the sorts above a description, or None if nothing fits it."""
        try:
            with self._asking(Counterexample(description)) as (prover, concept):
                question, found = _question(concept), set[int]()
                model = concept != BOTTOM and prover.model(question)
                if not model:
                    return None
                prover.sorts(question, 0, model[0], found)
                return [prover.concepts.parts[name] for name in found]
        except Exhausted:
            raise out_of_effort("the description") from None

    @contextmanager
    def _asking(self, counterexample: Counterexample) -> Iterator[tuple[Prover, int]]:
        """Give a prover for a question, and its concept: BOTTOM if that is plainly impossible."""
        description, given = counterexample
        found = [symbol for tree in (description, *given) for symbol in symbols(tree)]
        has_objects = any(isinstance(symbol, raw.One) for symbol in found)
        is_special = any(isinstance(s, raw.Role) and s.feature in EXTREME_FEATURES for s in found)
        with self._lock:
            needs_data, is_possible = has_objects or is_special or self._tbox.needs_data, True
            if given or is_special or (needs_data and not self._are_few):
                # What the question mentions bears on the rules, or on how objects are grouped.
                asked = Inclusion(ASKED, description)
                prover = Prover(self._tbox.theory([*given, asked]), Effort(self._effort))
                is_possible = not needs_data or self._assume_objects(prover)
            else:
                prover = self._prover(needs_data)
            prover.theory.translator.faults.clear()
            concept = prover.theory.translator.concept(description)
            is_possible &= BOTTOM not in prover.saturation.label(concept)
            yield prover, concept if is_possible else BOTTOM

    def instances(self, description: Expression) -> Column:
        """Return the objects that fit a description in every model."""
        found, is_all = self.proved(description)
        if not is_all:
            raise out_of_effort("the query")
        return found

    def _proved(self, description: Expression) -> tuple[Column, bool]:
        """Return the instances that the effort reaches, and whether they are all."""
        theory = self._tbox.theory(asked=description)
        realiser = realiser_of(
            Prover(theory, Effort(self._effort)), self._outcome, self._statements.facts
        )
        found = realiser.instances(theory.asked) if realiser.find_model() else EMPTY
        return found, not len(realiser.open)

    def recognise(self, unifier: Unifier, nodes: Sequence[Node]) -> bool:
        """Let the axioms act on a term, and say whether they changed it."""
        unifier.changed.clear()
        with self._searching(nodes) as search:
            if search.objects and not search.recognise(unifier):
                because = self._reasons.justifier.explain(raw.ANYTHING, given=search.as_axioms())
                raise Forbidden(search.objects[0], self._reasons.stated(because or ()))
        return bool(unifier.changed)

    def subsumes(self, general: PsiTerm, specific: PsiTerm) -> bool:
        with self._searching(specific.nodes) as search:
            return search.entails(general, specific.roots)

    @cached_property
    def _reasons(self) -> Reasons:
        return Reasons(self._tbox)

    @cached_property
    def _are_few(self) -> bool:
        return int((self._outcome.abox.type_of >= THING).sum()) <= SEARCHED_SINGLY

    @contextmanager
    def _searching(self, nodes: Sequence[Node]) -> Iterator[TermSearch]:
        with self._lock:
            try:
                prover = self._prover(self._tbox.needs_data)
                yield TermSearch(prover, self._tbox.lattice, nodes)
            except Exhausted:
                raise out_of_effort("the term") from None

    def _prover(self, with_objects: bool) -> Prover:
        """Return a prover that is kept, with its effort renewed."""
        with self._lock:
            if (prover := self._provers.get(with_objects)) is None:
                prover = Prover(self._tbox.theory(), Effort(self._effort))
                if with_objects and not self._assume_objects(prover):
                    prover.assume(Individuals())
                self._provers[with_objects] = prover
            prover.renew(self._effort)
            return prover

    def _assume_objects(self, prover: Prover) -> bool:
        """Give a prover the objects, and say whether they have a model. Raise if that is open."""
        realiser = realiser_of(prover, self._outcome, self._statements.facts)
        has_model = realiser.find_model()
        if len(realiser.open):
            raise Exhausted
        return has_model and not realiser.clashes


def _question(concept: int) -> Question:
    """An object that is named only by a denial must still be known by that name."""

    def question(graph: CompletionGraph) -> Sequence[GraphNode]:
        for nominal in sorted(graph.concepts.of_kind[NOMINAL].difference(graph.homes)):
            if graph.objects(graph.concepts.parts[nominal]):
                graph.home(nominal)
        return instance_of(concept)(graph)

    return question


def out_of_effort(what: str) -> HootError:
    return HootError(f"the effort ran out before {what} was decided; raise it with --effort")
