"""A whole normalisation: in the closed world, ill-typed objects are set aside."""

from collections.abc import Container, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from attrs import field, frozen

from hoot.abox.abox import THING, ABox, are_named
from hoot.base.names import HAS_SET, TYPE
from hoot.columns.arrays import EMPTY, Column, Mask, among, column, concat, distinct
from hoot.columns.dictionary import Dictionary
from hoot.columns.graph import flood
from hoot.columns.relation import Relation
from hoot.columns.triples import Triples
from hoot.reason.tbox import TBox

if TYPE_CHECKING:
    from hoot.reason.trace import Run


# What stands for the file of a fact that search found.
SEARCH = "(found by search)"


class Clash(NamedTuple):
    """The `objects` whose facts contradict the axioms, and others `alike` the first in that."""

    objects: Column
    alike: Column


@frozen(eq=False)
class Searched:
    """What search added to the rules: `clashes`, the facts `found`, and the objects left `open`."""

    clashes: tuple[Clash, ...] = ()
    found: Triples = field(factory=Triples)
    open: Column = EMPTY


@frozen(eq=False)
class Outcome:
    """The ABox, and how many clashes were met on the way, in the `troubled` runs if they are kept.

    `ill_typed` objects are set aside for faults of their own, and `referrers` for linking to one.
    """

    abox: ABox
    clashes: int
    troubled: Sequence["Run"]
    ill_typed: Column
    referrers: Column
    left_out_unions: bool
    searched: Searched = field(factory=Searched)

    @property
    def set_aside(self) -> Column:
        return concat([self.ill_typed, self.referrers])


def normalise(
    tbox: TBox,
    facts: Triples,
    set_valued: Container[str],
    rejected: Column = EMPTY,
) -> Outcome:
    """Normalise facts. In the closed world the objects in `rejected` count as ill-typed."""
    from hoot.reason.fixpoint import Engine
    from hoot.reason.trace import Run

    troubled = []
    ill_typed = aside = EMPTY
    while True:
        engine = Engine(tbox, set_valued)
        engine.run(facts)
        run = Run(facts, engine.abox, engine.trace)
        if run.trace.clashes:
            troubled.append(run)
        culprits = concat([column(clash.culprit for clash in run.trace.clashes), rejected])
        if tbox.world == "open" or not len(culprits):
            break
        # Starting again without them leaves no trace of what they said about others.
        culprits = run.abox.representatives(culprits)
        culprits = distinct(concat([culprits, run.abox.equal.way(True).follow(culprits)[1]]))
        gone = reach(object_links(facts, tbox.dictionary).way(True), culprits)
        ill_typed, aside, rejected = concat([ill_typed, culprits]), concat([aside, gone]), EMPTY
        if len(kept := without(facts, gone, tbox.dictionary)) == len(facts):
            break
        facts = kept
    ill_typed = distinct(ill_typed)
    referrers = distinct(aside[~among(aside, ill_typed)])
    clashes = sum(len(run.trace.clashes) for run in troubled)
    return Outcome(
        run.abox, clashes, troubled, ill_typed, referrers, engine.narrower.left_out_unions
    )


def are_links(facts: Triples, dictionary: Dictionary) -> Mask:
    """Mark the facts whose third term is a node, rather than a sort or a feature."""
    marked: Mask = facts.predicate != dictionary.find(TYPE)
    return marked & (facts.predicate != dictionary.find(HAS_SET))


def object_links(facts: Triples, dictionary: Dictionary) -> Relation:
    """Return the stated links, of all features together."""
    rows = are_links(facts, dictionary)
    return Relation.of(facts.subject[rows], facts.object[rows])


def reach(links: Relation, starts: Column) -> Column:
    """Return the nodes that zero or more links lead to, in order."""
    return np.sort(flood(starts, lambda nodes: links.follow(nodes)[1]))


def without(facts: Triples, objects: Column, dictionary: Dictionary) -> Triples:
    """Drop the facts of some objects, and of the anonymous ones that only they lead to."""
    if not len(objects):
        return facts
    links = object_links(facts, dictionary)
    subjects = distinct(facts.subject)
    anonymous = subjects[~are_named(dictionary, subjects)]
    inward = Relation(links.keys[among(links.pairs()[1], anonymous)])
    parts = reach(inward, objects)
    held = reach(inward, subjects[~among(subjects, parts)])
    return facts.take(~among(facts.subject, parts[~among(parts, held)]))


def needs_search(tbox: TBox, outcome: Outcome) -> bool:
    """Say whether more may follow about the objects than the rules have found."""
    if not tbox.is_logical or not tbox.has_model:
        return False
    if not (outcome.abox.type_of >= THING).any():
        return False
    return not tbox.rules_suffice or outcome.left_out_unions or has_unions(outcome.abox)


def has_unions(abox: ABox) -> bool:
    """In the closed world a union is only a meet with no name, which needs no search."""
    if abox.lattice.world == "closed":
        return False
    types = range(THING + 1, len(abox.types))
    unions = [type for type in types if len(abox.lattice.alternatives(abox.types[type])) > 1]
    return bool(unions) and bool(np.isin(abox.type_of, unions).any())
