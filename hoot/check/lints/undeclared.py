"""Names that the data uses and nothing declares: most often, misspellings."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from hoot.abox.sort_keys import classes_of_key
from hoot.base.findings import Finding, Severity
from hoot.base.names import HAS_SET, OBJECT, TYPE
from hoot.base.wording import plural
from hoot.check.lints.uses import assertion, namespace_of
from hoot.check.narrator import Narrator, full_name
from hoot.columns.arrays import Column, among, distinct, groups
from hoot.osf.features import is_standard
from hoot.osf.vocabulary import Namespace
from hoot.reason.outcome import are_links
from hoot.reason.snapshot import undeclared_features

# Suggestions are the slow part of a finding, so only so many of a kind get one.
SUGGESTED = 50
_WELL_KNOWN = (
    *("purl.org/dc/", "purl.org/vocab/vann/", "xmlns.com/foaf/", "schema.org/"),
    *("www.w3.org/2004/02/skos/", "www.w3.org/ns/prov#", "www.w3.org/ns/shacl#"),
    *("www.w3.org/2003/06/sw-vocab-status/", "www.w3.org/2006/vcard/", "creativecommons.org/ns#"),
    *("www.geneontology.org/formats/oboInOwl#", "purl.obolibrary.org/obo/IAO_", "qudt.org/"),
)
# Ontologies declare the few terms that they borrow. With so many, the vocabulary itself is loaded.
_WHOLE_VOCABULARY = 25


def at_home(narrator: Narrator, names: Iterable[str], declared: Iterable[str]) -> list[str]:
    """Leave out the names of well-known vocabularies, and of imports, that are not loaded."""
    warnings = narrator.snapshot.statements.warnings
    missing = tuple(
        w.subjects[0].partition("://")[2] or w.subjects[0]
        for w in warnings
        if w.code == "unresolved-import"
    )
    spaces = {name: namespace_of(name) for name in names}
    if not missing and not any(space.startswith(_WELL_KNOWN) for space in spaces.values()):
        return list(spaces)
    counts = Counter(map(namespace_of, declared))
    return [
        name
        for name, space in spaces.items()
        if not (space.startswith(_WELL_KNOWN) and counts[space] < _WHOLE_VOCABULARY)
        and not (missing and space and (space.startswith(missing) or not counts[space]))
    ]


def _suspect(narrator: Narrator, names: Iterable[str], declared: Iterable[str]) -> list[str]:
    """Keep the names that one would expect the TBox to declare: none, if there is no TBox."""
    statements = narrator.snapshot.statements
    if narrator.snapshot.strict:
        return list(names)
    if not len(statements.links) and not statements.axioms:
        return []
    return at_home(narrator, names, declared)


def undeclared_sorts(narrator: Narrator) -> Iterator[Finding]:
    snapshot, dictionary = narrator.snapshot, narrator.dictionary
    taxonomy, facts = snapshot.tbox.taxonomy, snapshot.statements.facts
    names = {
        s for s in snapshot.statements.sorts if not taxonomy.declares(s) and not is_standard(s)
    }
    if not names:
        return
    declared = set(snapshot.vocabulary.sorts.listing()) - names
    names = set(_suspect(narrator, names, declared))
    typings = np.flatnonzero(facts.predicate == dictionary.find(TYPE))
    uses = defaultdict(list)
    for key, rows in groups(facts.object[typings]):
        for name in names.intersection(classes_of_key(dictionary[key], dictionary)):
            uses[name].append(typings[rows])
    known = Namespace("sort", declared.__contains__, lambda: declared)
    for position, name in enumerate(sorted(uses)):
        hint = known.hint(name) if position < SUGGESTED else ""
        what = f"the sort {narrator.writer.sort(name)} is not declared"
        yield _finding(narrator, "undeclared-sort", name, what, hint, np.concatenate(uses[name]))


def undeclared_feature_uses(narrator: Narrator) -> Iterator[Finding]:
    snapshot, dictionary = narrator.snapshot, narrator.dictionary
    names = undeclared_features(snapshot.statements, snapshot.tbox)
    names = _suspect(narrator, names, snapshot.tbox.features.names)
    if not names:
        return
    facts, features = snapshot.statements.facts, snapshot.tbox.features
    braces = facts.predicate == dictionary.find(HAS_SET)
    uses = dict(groups(np.where(braces, facts.object, facts.predicate)))
    known = Namespace("feature", features.__contains__, lambda: features.names)
    for position, name in enumerate(names):
        rows = uses[dictionary.find(name)]
        rows = rows if braces[rows].all() else rows[~braces[rows]]
        hint = known.hint(name) if position < SUGGESTED else ""
        what = f"the feature {narrator.writer.feature(name)} is not declared"
        yield _finding(narrator, "undeclared-feature", name, what, hint, rows)


def undefined_objects(narrator: Narrator) -> Iterator[Finding]:
    """Report `#` tags that objects refer to and no statement describes."""
    dictionary, facts = narrator.dictionary, narrator.snapshot.statements.facts
    if narrator.snapshot.statements.features <= narrator.snapshot.statements.properties:
        return
    subjects = distinct(facts.subject)
    rows = np.flatnonzero(are_links(facts, dictionary) & ~among(facts.object, subjects))
    targets = distinct(facts.object[rows])
    targets = targets[np.array(dictionary.keys(targets), f"U{len(OBJECT)}") == OBJECT]
    rows = rows[among(facts.object[rows], targets)]
    tags = {k.removeprefix(OBJECT) for k in dictionary.keys(subjects) if k.startswith(OBJECT)}
    known = Namespace("object", tags.__contains__, lambda: tags)
    for position, (target, uses) in enumerate(groups(facts.object[rows])):
        key = dictionary[target]
        hint = known.hint(key.removeprefix(OBJECT)) if position < SUGGESTED else ""
        what = f"the object {narrator.writer.object(key)} is never described"
        yield _finding(narrator, "undefined-object", full_name(key), what, hint, rows[uses])


def _finding(
    narrator: Narrator, code: str, name: str, what: str, hint: str, rows: Column
) -> Finding:
    facts, row = narrator.snapshot.statements.facts, int(rows.min())
    severity: Severity = "error" if narrator.snapshot.strict else "warning"
    message = f"{what} ({plural(len(rows), 'use')}){hint}"
    because = [assertion(facts, row, narrator.dictionary)]
    return narrator.finding(severity, code, message, [name], because)
