"""Explaining clashes once for each shape of cause. The rest are worded only if they are read.

Dirty data repeats a few mistakes. What one explanation asked of the trace is asked again of whole
columns, and the clashes that get the same answers share that explanation.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import repeat

import numpy as np

from hoot.base.findings import Step, Unworded
from hoot.base.names import TYPE
from hoot.check.clashes import Account, Explained, Witness, accounts
from hoot.check.cycles import once_for_each_cycle
from hoot.columns.arrays import Column
from hoot.reason.history import AskedFact
from hoot.reason.outcome import SEARCH
from hoot.reason.renaming import Colours, Renaming
from hoot.reason.trace import Asserted, Clash, Violation
from hoot.syntax.axioms import Assertion

# Fewer clashes than this are quicker to explain one by one, and so is one that asks more questions.
FEWEST_ALIKE = 12
_MOST_QUESTIONS = 200
# Going through so many rows takes as long as explaining one clash, which is what sharing spares.
_ROWS_PER_CLASH = 100


def explained_clashes(witness: Witness) -> list[Explained]:
    """Explain the clashes of a run, in their order."""
    history = witness.history
    clashes = once_for_each_cycle(history)
    tbox = witness.narrator.snapshot.tbox
    colours = Colours(tbox, history)
    unshared = {rule.axiom for rule in tbox.rules if not rule.asks_only_history}
    found: list[Sequence[Explained]] = [()] * len(clashes)
    for positions, ends in _by_cause(clashes):
        pending: list[Column] = [np.arange(len(positions))]
        allowance = _ROWS_PER_CLASH * len(positions)
        while pending:
            rows = pending.pop()
            with history.noting() as questions:
                told = [*accounts(witness, clashes[positions[rows[0]]])]
            found[positions[rows[0]]] = [witness.explained(account) for account in told]
            renaming = Renaming(history, colours, rows)
            named = [node for account in told for node in account.fault.everyone]
            is_shared = (
                len(rows) >= FEWEST_ALIKE
                and allowance > 0
                and len(questions) + len(named) <= _MOST_QUESTIONS
                and all(unshared.isdisjoint(account.because) for account in told)
            )
            if is_shared:
                renaming.follow(ends, questions, named)
                allowance += _ROWS_PER_CLASH * len(renaming.rows) - len(rows)
            if is_shared and all(_is_stated(witness, account, renaming) for account in told):
                each = zip(*(_renamed(witness, account, renaming) for account in told), strict=True)
                for row, explained in zip(renaming.rows.tolist(), each, strict=bool(told)):
                    found[positions[row]] = explained
            else:
                for row in renaming.rows[1:].tolist():
                    own = accounts(witness, clashes[positions[row]])
                    found[positions[row]] = [witness.explained(account) for account in own]
            pending += renaming.others
    return [one for explained in found for one in explained]


def _by_cause(clashes: Sequence[Clash]) -> Iterator[tuple[list[int], Column]]:
    """Yield the positions of clashes that differ only in their nodes, and a table of those."""
    alike: defaultdict[object, list[tuple[int, ...]]] = defaultdict(list)
    for position, clash in enumerate(clashes):
        if isinstance(clash, Violation):
            alike[clash.cause, clash.time, len(clash.nodes)].append((position, *clash.nodes))
            continue
        shape: list[object] = [clash.time]
        row = [position, clash.node]
        for demand in clash.demands:
            is_node = demand.via is not None and not isinstance(demand.cause, Asserted)
            shape.append((demand.sort, demand.cause, demand.time, -1 if is_node else demand.via))
            row += [demand.via or 0] * is_node
        alike[(*shape,)].append((*row,))
    for rows in alike.values():
        table = np.array(rows, np.int32)
        yield table[:, 0].tolist(), table[:, 1:]


def _asked(witness: Witness, fact: Assertion) -> AskedFact:
    find = witness.abox.dictionary.find
    return AskedFact(find(fact.subject), fact.feature, find(fact.value))


def _is_stated(witness: Witness, account: Account, renaming: Renaming) -> bool:
    """Say whether an account's facts all came from the history, and none from search."""
    facts = witness.history.run.facts
    return all(facts.place(rows[0]).file != SEARCH for rows in renaming.facts.values()) and all(
        _asked(witness, one) in renaming.facts
        for one in account.because
        if isinstance(one, Assertion)
    )


def _renamed(witness: Witness, account: Account, renaming: Renaming) -> Iterator[Explained]:
    """Return what an account comes to for each row of a renaming."""
    fault, stated, count = account.fault, witness.history.run.facts, len(renaming.rows)
    asked = {s: _asked(witness, s) for s in account.because if isinstance(s, Assertion)}
    rows = {fact: renaming.facts[question] for fact, question in asked.items()}
    axioms = frozenset(account.because).difference(rows)
    triples = [stated.take(own).rows() for own in rows.values()]
    everyone = fault.everyone
    table = np.stack([renaming.nodes[node] for node in everyone], axis=1)
    table[:, len(fault.nodes) :].sort(axis=1)
    place = account.place
    lines: list[int | None] = [place.line] * count
    if isinstance(account.at, Assertion):
        lines = [line or None for line in stated.line[rows[account.at]].tolist()]
    narrator, names = witness.narrator, witness.abox.dictionary

    @cache
    def pattern() -> list[Step | tuple[Assertion, list[int], list[int], list[int]]]:
        """Return the steps that all rows share, and the columns of the facts between them."""
        found: list[Step | tuple[Assertion, list[int], list[int], list[int]]] = []
        for one in account.because:
            if isinstance(one, Assertion):
                own = stated.take(rows[one])
                found.append((one, own.subject.tolist(), own.object.tolist(), own.line.tolist()))
            else:
                found.append(narrator.step(one))
        return found

    def word(row: int) -> tuple[str, str | None, tuple[Step, ...]]:
        steps = []
        for step in pattern():
            if not isinstance(step, Step):
                like, subjects, values, at = step
                value = like.value if like.feature == TYPE else names[values[row]]
                keys = names[subjects[row]], like.feature, value
                step = narrator.fact_step(*keys, like.place.file, at[row] or None)
            steps.append(step)
        own = account.reworded({node: nodes.item(row) for node, nodes in renaming.nodes.items()})
        return own.message, own.found, (*steps,)

    subjects = narrator.subjects_of_rows(table[:, [*map(everyone.index, dict.fromkeys(everyone))]])
    fields = fault.severity, fault.code, place.file, fault.feature, fault.expected
    findings = map(Unworded(word, *fields).finding, range(count), subjects, lines)
    facts = map(frozenset, zip(*triples, strict=True)) if rows else repeat(frozenset())
    nodes = zip(*(witness.abox.representatives(own).tolist() for own in table.T), strict=True)
    return map(Explained, findings, facts, repeat(axioms), nodes, repeat(fault.secondary))
