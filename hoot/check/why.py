"""Why an object is in a sort, or one sort is below another."""

import re
import sys

from hoot.base.errors import HootError, Place
from hoot.base.findings import Step
from hoot.check.narrator import Narrator
from hoot.reason.explainer import Explainer
from hoot.reason.fixpoint import Engine
from hoot.reason.outcome import without
from hoot.reason.reasons import Reason, Said
from hoot.reason.snapshot import Snapshot
from hoot.reason.trace import Run
from hoot.sorts.lattice import Sort
from hoot.syntax.axioms import Inclusion
from hoot.syntax.parser import parse_sort, parse_terms
from hoot.syntax.raw import ANYTHING, Expression

_IS_A = re.compile(r"\sis-a\s")


def why(snapshot: Snapshot, claim: str) -> tuple[Step, ...] | None:
    """Return the statements that `#object : sort` or `sub is-a sup` follows from, if it does."""
    narrator = Narrator(snapshot)
    sides = _IS_A.split(claim.strip().removesuffix("."), maxsplit=1)
    if len(sides) == 2:
        sub, sup = (_said(snapshot, parse_sort(s, snapshot.vocabulary.prefixes)) for s in sides)
        because = _below(narrator, sub, sup)
    else:
        because = _instance(narrator, claim)
    return None if because is None else narrator.steps(because)


def _said(snapshot: Snapshot, expression: Expression) -> Said:
    require = snapshot.vocabulary.sorts.require
    sort: Sort = snapshot.normaliser.sort(expression, require)
    return Said(sort, Inclusion(ANYTHING, snapshot.vocabulary.resolved(expression, require)))


def _below(narrator: Narrator, sub: Said, sup: Said) -> list[Reason] | None:
    lattice = narrator.snapshot.tbox.lattice
    if not lattice.includes(sup.sort, lattice.meet(lattice.top, sub.sort)):
        return None
    return list(narrator.reasons.below([sub], sup))


def _instance(narrator: Narrator, claim: str) -> list[Reason] | None:
    snapshot = narrator.snapshot
    term, *others = parse_terms(claim, snapshot.vocabulary.prefixes)
    if others or term.arguments or not term.sort or not term.tag or term.tag[0] != "#":
        raise HootError("ask about an object, as in `#ann : person`, or write `sub is-a sup`")
    key = snapshot.vocabulary.object(term.tag[1:], Place(None, term.line, term.column))
    wanted = _said(snapshot, term.sort)
    id = narrator.dictionary.find(key)
    if not len(snapshot.abox.node(id)):
        raise HootError(f"{narrator.writer.object(key)} is set aside; `hoot check` says why")
    # A clean load keeps no trace, so normalise again to have one.
    tbox, statements = snapshot.tbox, snapshot.statements
    facts = without(statements.facts, snapshot.outcome.set_aside, statements.dictionary)
    engine = Engine(tbox, statements.properties)
    engine.run(facts)
    explainer = Explainer(narrator.reasons, Run(facts, engine.abox, engine.trace))
    goals = explainer.instance(id, wanted, sys.maxsize)
    node = int(engine.abox.node(id)[0])
    if goals is None and (goals := explainer.instance(node, wanted, sys.maxsize)) is not None:
        goals += explainer.same(id, node, sys.maxsize) or ()
    return None if goals is None else explainer.statements(goals)
