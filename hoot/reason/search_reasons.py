"""The statements behind what search found about objects."""

import sys
from collections.abc import Container, Iterator
from functools import cached_property

import numpy as np

from hoot.abox.closure import Unlisted
from hoot.base.limits import EXPLANATION_EFFORT
from hoot.base.names import HAS_SET
from hoot.columns.arrays import EMPTY, Column, among, distinct
from hoot.columns.triples import Triples
from hoot.osf.search.effort import Effort
from hoot.osf.search.modules import symbols
from hoot.osf.search.prover import Prover
from hoot.osf.search.theory import UNIVERSAL
from hoot.osf.search.translation import known
from hoot.reason.counterexamples import Counterexample
from hoot.reason.evidence import Goal, Linked
from hoot.reason.explainer import Explainer
from hoot.reason.fixpoint import Engine
from hoot.reason.object_search import realiser_of
from hoot.reason.outcome import Clash, Outcome, Searched, without
from hoot.reason.reasons import Reason, Reasons
from hoot.reason.snapshot import Snapshot
from hoot.reason.trace import Run
from hoot.syntax.axioms import Assertion, Axiom, Inclusion
from hoot.syntax.raw import ANYTHING, One, Role

# So many facts can all be handed to search, with no rules to pick them out.
_FEW_FACTS = 5000


class SearchReasons:
    """Search tells which objects matter, the rules what was stated of them, and trial the rest."""

    def __init__(self, snapshot: Snapshot, reasons: Reasons, with_found: bool = False) -> None:
        """`with_found`, the facts that search found count as stated."""
        self._with_found = with_found
        self._snapshot = snapshot
        self._reasons = reasons

    @cached_property
    def run(self) -> Run:
        """The rules alone, run again, since a clean load keeps no trace."""
        tbox, statements = self._snapshot.tbox, self._snapshot.statements
        facts = statements.facts
        if not len(self._snapshot.outcome.searched.found):
            facts = without(facts, self._snapshot.outcome.set_aside, statements.dictionary)
        elif self._with_found:
            facts = Triples.concat([facts, self._snapshot.outcome.searched.found])
        engine = Engine(tbox, statements.properties)
        engine.run(facts)
        self._left_out_unions = engine.narrower.left_out_unions
        return Run(facts, engine.abox, engine.trace)

    @cached_property
    def explainer(self) -> Explainer:
        return Explainer(self._reasons, self.run)

    def contradiction(self, objects: Column) -> list[Reason]:
        """Return why what is said of some objects has no model."""
        found = self._explain(anything := Counterexample(ANYTHING), objects)
        if found is None and self._snapshot.tbox.needs_data:
            # It rests on a link between sorts, which in turn rests on facts.
            clash = self._first_clash([], ())
            found = clash and self._explain(anything, clash.objects)
        return found or self._from_all_facts(anything) or []

    def impossible(self, counterexample: Counterexample) -> list[Reason] | None:
        """Return why there is no such counterexample, or None if that cannot be shown."""
        snapshot, (description, given) = self._snapshot, counterexample
        has_objects = any(isinstance(s, One) or s == UNIVERSAL for s in symbols(description))
        if not snapshot.statements.batches or not (has_objects or snapshot.tbox.needs_data):
            return self._explain(counterexample, EMPTY)
        if not has_objects and (found := self._explain(counterexample, EMPTY)) is not None:
            return found
        witness = Inclusion(One("_: witness"), description)
        clash = self._first_clash([*given, witness], snapshot.outcome.searched.clashes)
        found = clash and self._explain(counterexample, clash.objects)
        return self._from_all_facts(counterexample) if found is None else found

    def _first_clash(self, given: list[Axiom], known: tuple[Clash, ...]) -> Clash | None:
        """Find the objects that contradict some more axioms, but for those `known` to clash."""
        snapshot, run = self._snapshot, self.run
        # What classifying found may rest on facts, and would hide them.
        tbox = snapshot.tbox.as_told() if snapshot.tbox.needs_data else snapshot.tbox
        outcome = Outcome(run.abox, 0, [run], EMPTY, EMPTY, self._left_out_unions, Searched(known))
        prover = Prover(tbox.theory(given), Effort(max(snapshot.effort, EXPLANATION_EFFORT)))
        return realiser_of(prover, outcome, run.facts).first_clash()

    def _explain(self, counterexample: Counterexample, objects: Column) -> list[Reason] | None:
        reasons, (description, given) = self._reasons, counterexample
        asked = set(symbols(description))
        derived = self.explainer.statements(self._goals(objects, asked)) if len(objects) else []
        facts = [statement for statement in derived if isinstance(statement, Assertion)]
        found = reasons.justifier.explain(description, facts, given)
        if found is not None or not derived:
            return found and reasons.stated(found)
        if (found := self._from_all_facts(counterexample)) is not None:
            return found
        # The rules used what OWL cannot say, such as a meet in the closed world. Start from there.
        steps = dict(self._derived_facts(objects, asked))
        found = reasons.justifier.explain(description, [*steps], given)
        if found is None:
            return None
        goals = (goal for one in reasons.stated(found) for goal in steps.get(one, [one]))
        return self.explainer.statements(goals)

    def _from_all_facts(self, counterexample: Counterexample) -> list[Reason] | None:
        """The way that the rules took may use a link between sorts that rests on its own end."""
        facts, keys = self._snapshot.statements.facts, self._snapshot.tbox.dictionary.keys
        if not self._snapshot.tbox.needs_data or len(facts) > _FEW_FACTS:
            return None
        stated = [Assertion(*keys(row), place=facts.place(k)) for k, row in enumerate(facts.rows())]
        description, given = counterexample
        found = self._reasons.justifier.explain(description, stated, given)
        return found and self._reasons.stated(found)

    def _goals(self, objects: Column, asked: Container[object]) -> Iterator[Goal]:
        return (goal for _, goals in self._derived_facts(objects, asked) for goal in goals)

    def _derived_facts(
        self, objects: Column, asked: Container[object]
    ) -> Iterator[tuple[Reason, list[Goal]]]:
        """Yield what the rules know of some objects and between them, each with its goals.

        A feature matters only if the TBox has it, or if it is among the names `asked` about.
        """
        abox, explainer, names = self.run.abox, self.explainer, self.run.abox.dictionary
        objects = distinct(abox.representatives(objects))
        for node in objects.tolist():
            for demand in explainer.history.demands(node, sys.maxsize):
                if demand.sort.objects:
                    yield Inclusion(One(names[node]), known(abox.lattice, demand.sort)), [demand]
            for alias in abox.equal.way(True).targets(node).tolist():
                same = explainer.same(alias, node, sys.maxsize) or []
                yield Inclusion(One(names[alias]), One(names[node])), same
        for feature, links in abox.relations.items():
            if feature != HAS_SET and (
                feature in self._reasons.tbox.features or Role(feature) in asked
            ):
                rows, targets = (links.links if isinstance(links, Unlisted) else links).follow(
                    objects
                )
                kept = np.flatnonzero(among(targets, objects) | ~abox.are_objects(targets))
                for source, target in zip(
                    objects[rows[kept]].tolist(), targets[kept].tolist(), strict=True
                ):
                    fact = Assertion(names[source], feature, names[target])
                    yield fact, [Linked(Role(feature), source, target)]
