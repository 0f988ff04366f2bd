"""Deprecated terms that are still in use."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from hoot.base.findings import Finding
from hoot.base.literal import Literal
from hoot.base.names import OWL, SAME_AS, TYPE, is_literal
from hoot.base.wording import plural
from hoot.check.lints.uses import SCHEMA, assertion, names_in, noted
from hoot.check.narrator import Narrator
from hoot.columns.arrays import among, column, distinct, groups
from hoot.reason.reasons import Reason
from hoot.syntax.axioms import Assertion, Definition, SameFeature

_SUPERSEDED = tuple(schema + "supersededBy" for schema in SCHEMA)
_REPLACED = (
    *_SUPERSEDED,
    "http://purl.obolibrary.org/obo/IAO_0100001",
    "http://purl.org/dc/terms/isReplacedBy",
    "https://brickschema.org/schema/Brick#isReplacedBy",
)


def deprecated_terms(narrator: Narrator) -> Iterator[Finding]:
    """Report each one that data or a live term uses, with its first use and its replacement."""
    marks = {mark.subject: mark for mark in _marks(narrator)}
    if not marks:
        return
    counts: Counter[str] = Counter()
    first: dict[str, tuple[str, Reason]] = {}
    for kind, name, count, use in _uses(narrator, set(marks)):
        counts[name] += count
        first.setdefault(name, (kind, use))
    replacements: dict[str, list[str]] = {}
    for note in noted(narrator, _REPLACED):
        replacements.setdefault(note.subject, []).append(note.value)
    for name, (kind, use) in first.items():
        show = getattr(narrator.writer, kind)
        term = narrator.snapshot.vocabulary.labels.merged_into(name)
        state = f"an alt_id of {show(term)}" if term and term != name else "deprecated"
        message = f"{show(name)} is {state} ({plural(counts[name], 'use')})"
        others = sorted(set(replacements.get(name, ())))
        if shown := [str(Literal.from_key(k)) if is_literal(k) else show(k) for k in others]:
            message += f"; use {' or '.join(shown)} instead"
        yield narrator.finding("warning", "deprecated-term", message, [name], [use, marks[name]])


def _marks(narrator: Narrator) -> Iterator[Assertion]:
    notes, dictionary = narrator.snapshot.statements.notes, narrator.dictionary
    for type in ("DeprecatedClass", "DeprecatedProperty"):
        for row in np.flatnonzero(notes.object == dictionary.find(OWL + type)).tolist():
            if (note := assertion(notes, row, dictionary)).feature == TYPE:
                yield note
    yield from noted(narrator, _SUPERSEDED)
    for note in noted(narrator, [OWL + "deprecated"]):
        if is_literal(note.value) and Literal.from_key(note.value).lexical in ("true", "1"):
            yield note


def _uses(narrator: Narrator, names: set[str]) -> Iterator[tuple[str, str, int, Reason]]:
    """Yield a kind and a name with a count of uses, and the first of those."""
    statements, dictionary = narrator.snapshot.statements, narrator.dictionary
    ids = distinct(column(map(dictionary.find, names)))
    facts, links = statements.facts, narrator.snapshot.tbox.links
    live = ~among(facts.subject, ids) & (facts.predicate != dictionary.find(SAME_AS))
    typing = facts.predicate == dictionary.find(TYPE)
    # To point at a class or a property, as an index of terms does, is not to use it.
    tbox = narrator.snapshot.tbox
    objects = (n for n in names if not tbox.taxonomy.declares(n) and n not in tbox.features)
    pointing = among(facts.object, distinct(column(map(dictionary.find, objects))))
    for kind, used, mask in (
        ("sort", facts.object, live & typing),
        ("feature", facts.predicate, live),
        ("object", facts.object, live & pointing & ~typing),
    ):
        rows = np.flatnonzero(mask & among(used, ids))
        for id, at in groups(used[rows]):
            yield kind, dictionary[id], len(at), assertion(facts, rows[at[0]], dictionary)
    rows = np.flatnonzero(among(links.object, ids) & ~among(links.subject, ids))
    for id, at in groups(links.object[rows]):
        yield "sort", dictionary[id], len(at), narrator.reasons.link(rows[at[0]])
    for axiom in statements.axioms:
        mentioned = names_in(axiom)
        # To equate an old name with the new one is how a term is retired.
        is_alias = isinstance(axiom, Definition | SameFeature) and len(mentioned) == 2
        if mentioned and mentioned[0][1] not in names and not is_alias:
            yield from (
                (k, name, 1, axiom) for k, name in dict.fromkeys(mentioned) if name in names
            )
