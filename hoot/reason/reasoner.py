"""The order of the work: sorts first, then the rules on the objects, then search on those."""

from collections.abc import Callable

from attrs import evolve

from hoot.base.progress import report
from hoot.columns.triples import Triples
from hoot.osf.search.effort import Effort
from hoot.reason.classifier import Classifier
from hoot.reason.fixpoint import Engine
from hoot.reason.object_search import realiser_of, search_objects
from hoot.reason.outcome import Outcome, Searched, needs_search
from hoot.reason.rdfs_like import is_classified_as_told
from hoot.reason.rules.user_rules import Conclude
from hoot.reason.statements import Statements
from hoot.reason.tbox import TBox
from hoot.reason.trace import Trace

# It runs the bulk rules on some facts.
Rules = Callable[[TBox, Triples], Outcome]


def classified(told: TBox, statements: Statements, rules: Rules, effort: Effort) -> TBox:
    """Return a TBox with all that its axioms imply, as far as the effort reaches."""
    if not told.is_logical or is_classified_as_told(told):
        return told
    classifier = Classifier(told, statements.sorts, effort)
    if classifier.open and told.is_el:
        classifier.prover.renew(float("inf"))
    has_model = True
    if classifier.open and classifier.theory.reaches_nominals:
        # A sort can lead to an object, so the objects are part of every model that is tried.
        tbox = told.knowing(classifier.links(), classifier.consequences())
        outcome = rules(tbox, statements.facts)
        realiser = realiser_of(classifier.prover, outcome, statements.facts)
        if not (has_model := realiser.find_model()) and not len(realiser.open):
            classifier.open.clear()
    if has_model:
        classifier.search()
    links, consequences = classifier.links(), classifier.consequences()
    # The labels are most of the memory, and would wait for the collector of cycles.
    classifier.prover.saturation.labels.clear()
    return told.knowing(links, consequences)


def searched(
    tbox: TBox, statements: Statements, outcome: Outcome, rules: Rules, effort: Effort
) -> Outcome:
    """Add to what the rules have found what only search can, and let the rules go on from there.

    Search knows nothing of written rules, so the two take turns for as long as those add anything.
    """
    if not needs_search(tbox, outcome):
        return outcome
    while True:
        found = search_objects(tbox, outcome, statements.facts, effort)
        is_news = len(found.found) > 0
        found = Searched(
            found.clashes, Triples.concat([outcome.searched.found, found.found]), found.open
        )
        if not is_news:
            break
        report("Normalising")
        engine = Engine(tbox, statements.properties, outcome.abox)
        engine.run(found.found)
        if engine.trace.clashes and (tbox.world == "closed" or tbox.written_rules):
            # An object that cannot take what was found is ill-typed, or breaks a rule.
            outcome = rules(tbox, Triples.concat([statements.facts, found.found]))
        else:
            outcome = evolve(outcome, abox=engine.abox)
        if not _has_derived(engine.trace):
            break
        outcome = evolve(outcome, searched=Searched(found=found.found))
    return evolve(outcome, clashes=outcome.clashes + len(found.clashes), searched=found)


def _has_derived(trace: Trace) -> bool:
    """Say whether a written rule added a link or a sort."""
    causes = [
        *(one.cause for one in trace.linkings),
        *(one.cause for one in trace.narrowings if len(one.nodes)),
    ]
    return any(isinstance(cause, Conclude) for cause in causes)
