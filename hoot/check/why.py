"""Why a claim follows."""

import re
import sys
from collections.abc import Iterator

from hoot.base.errors import HootError, Place
from hoot.base.findings import Step
from hoot.check.entailment import entails, follows
from hoot.check.narrator import Narrator
from hoot.load.claims import Claims, read_claims
from hoot.reason.reasons import Reason, Said
from hoot.reason.snapshot import Snapshot
from hoot.sorts.lattice import Sort
from hoot.syntax.axioms import Inclusion
from hoot.syntax.parser import parse_sort, parse_terms
from hoot.syntax.raw import ANYTHING, Expression, RawTerm

_IS_A = re.compile(r"\sis-a\s")


def why(snapshot: Snapshot, claim: str) -> tuple[Step, ...] | None:
    """Return the statements that a claim follows from, if it is found to."""
    narrator = Narrator(snapshot)
    because = _by_sorts(narrator, claim)
    # Where facts bear on the taxonomy, the way through it may rest on the claim itself.
    if because is None or (snapshot.tbox.needs_data and snapshot.tbox.world == "open"):
        searched = _by_search(narrator, claim)
        because = because if searched is None else searched
    return None if because is None else narrator.steps(because)


def _by_search(narrator: Narrator, claim: str) -> list[Reason] | None:
    claims, because = read_claims(narrator.snapshot, [claim], known=True), []
    for statement in claims.statements:
        found = narrator.why(statement) if follows(narrator.snapshot, statement) else None
        if found is None or not claims.is_whole:
            return None
        because += found
    return because


def verdicts(
    snapshot: Snapshot, claims: Claims
) -> Iterator[tuple[str, bool | None, tuple[Step, ...]]]:
    """Yield the text of each claim, whether it follows, and if so from which statements."""
    narrator = Narrator(snapshot)
    for statement in claims.statements:
        answer = entails(snapshot, Claims([statement], is_whole=True))
        because = narrator.why(statement) if answer else None
        yield narrator.writer.statement(statement), answer, narrator.steps(because or ())


def _by_sorts(narrator: Narrator, claim: str) -> list[Reason] | None:
    """Explain `#object : sort` or `sub is-a sup` by the taxonomy and the rules, if they can."""
    snapshot, prefixes = narrator.snapshot, narrator.snapshot.vocabulary.prefixes
    sides = _IS_A.split(claim.strip().removesuffix("."), maxsplit=1)
    try:
        sorts = [parse_sort(side, prefixes) for side in sides] if len(sides) == 2 else []
        terms = [] if sorts else parse_terms(claim, prefixes)
    except HootError:
        return None
    if sorts:
        return _below(narrator, *(_said(snapshot, sort) for sort in sorts))
    return _instance(narrator, terms[0]) if len(terms) == 1 else None


def _said(snapshot: Snapshot, expression: Expression) -> Said:
    require = snapshot.vocabulary.sorts.require
    sort: Sort = snapshot.normaliser.sort(expression, require)
    return Said(sort, Inclusion(ANYTHING, snapshot.vocabulary.resolved(expression, require)))


def _below(narrator: Narrator, sub: Said, sup: Said) -> list[Reason] | None:
    lattice = narrator.snapshot.tbox.lattice
    if not lattice.includes(sup.sort, lattice.meet(lattice.top, sub.sort)):
        return None
    return list(narrator.reasons.below([sub], sup))


def _instance(narrator: Narrator, term: RawTerm) -> list[Reason] | None:
    snapshot = narrator.snapshot
    if term.arguments or not term.sort or not term.tag or term.tag[0] != "#":
        return None
    key = snapshot.vocabulary.object(term.tag[1:], Place(None, term.line, term.column))
    wanted = _said(snapshot, term.sort)
    id = narrator.dictionary.find(key)
    if not len(snapshot.abox.node(id)):
        raise HootError(f"{narrator.writer.object(key)} is set aside; `hoot check` says why")
    if not snapshot.tbox.lattice.includes(
        wanted.sort, snapshot.abox.sort_of(int(snapshot.abox.node(id)[0]))
    ):
        return None
    explainer = narrator.searched.explainer
    goals = explainer.instance(id, wanted, sys.maxsize)
    node = int(explainer.abox.node(id)[0])
    if goals is None and (goals := explainer.instance(node, wanted, sys.maxsize)) is not None:
        goals += explainer.same(id, node, sys.maxsize) or ()
    return None if goals is None else explainer.statements(goals)
