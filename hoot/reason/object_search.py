"""Search over the objects, for whatever the bulk rules may have left."""

import math
from collections.abc import Iterator

from hoot.abox.sort_keys import sort_of_key
from hoot.base.names import TYPE, is_expression
from hoot.columns.arrays import among, column, concat, distinct, groups
from hoot.columns.triples import Triples
from hoot.osf.search.effort import Effort
from hoot.osf.search.prover import Prover
from hoot.reason.outcome import Outcome, Searched, has_unions
from hoot.reason.partition import Partition
from hoot.reason.realiser import Realiser
from hoot.reason.tbox import TBox
from hoot.reason.trace import Asserted, Refusal


def search_objects(tbox: TBox, outcome: Outcome, facts: Triples, effort: Effort) -> Searched:
    if tbox.is_el and not has_unions(outcome.abox):
        effort = Effort(math.inf)
    realiser = realiser_of(Prover(tbox.theory(), effort), outcome, facts)
    # Where objects meet through nominals, what is left beside a contradiction means little.
    if realiser.find_model() and not (realiser.clashes and realiser.prover.theory.reaches_nominals):
        realiser.realise()
    return Searched(tuple(realiser.clashes), realiser.found, realiser.open)


def realiser_of(prover: Prover, outcome: Outcome, facts: Triples) -> Realiser:
    """Give a prover the objects, but for those that are known to be in a contradiction."""
    partition = Partition(prover.saturation, outcome.abox)
    if outcome.left_out_unions:
        dictionary = outcome.abox.dictionary
        typed = facts.take(facts.predicate == dictionary.find(TYPE))
        for id, rows in groups(typed.object):
            if is_expression(dictionary[id]):
                concept = prover.theory.translator.concept(sort_of_key(dictionary[id], dictionary))
                partition.narrow(outcome.abox.representatives(typed.subject[rows]), concept)
    faulty = outcome.abox.representatives(column(_faulty(outcome)))
    merged = distinct(outcome.abox.equal.pairs()[1])
    if among(faulty, merged).any():
        # The rules went on from a false equality, which may have reached any object.
        faulty = partition.objects
    faulty = concat([faulty, *(concat(clash) for clash in outcome.searched.clashes)])
    if len(faulty):
        partition.leave_out(outcome.abox.representatives(distinct(faulty)))
    return Realiser(prover, partition)


def _faulty(outcome: Outcome) -> Iterator[int]:
    """Yield the objects of the clashes that the rules found. The closed world set them aside."""
    abox = outcome.abox
    for run in outcome.troubled if abox.lattice.world == "open" else ():
        for clash in run.trace.clashes:
            if isinstance(clash, Refusal):
                is_value = abox.is_value(clash.node)
                # To ask a value to be an object, or the reverse, contradicts nothing.
                if not clash.demands or any(
                    bool(d.sort.objects) != is_value for d in clash.demands
                ):
                    yield clash.culprit if is_value else clash.node
            elif not isinstance(clash.cause, Asserted):
                yield from (node for node in clash.nodes if not abox.is_value(node))
