"""Names that data or an RDF TBox uses and nothing declares: most often, misspellings.

Among them are terms that RDF and OWL do not have.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from hoot.abox.sort_keys import classes_of_key
from hoot.base.errors import nearest
from hoot.base.findings import Finding, Severity, Step, Unworded
from hoot.base.names import HAS_SET, OBJECT, OWL, RDF, RDFS, TOP, TYPE, is_bare, local_name
from hoot.base.wording import plural
from hoot.check.lints.uses import assertion, names_in, namespace_of
from hoot.check.narrator import Narrator, full_name
from hoot.columns.arrays import Column, among, column, concat, distinct, groups
from hoot.formats.owl import owl_vocabulary as v
from hoot.osf.features import is_standard
from hoot.osf.vocabulary import Namespace
from hoot.reason.outcome import are_links
from hoot.reason.reasons import Reason
from hoot.reason.snapshot import undeclared_features
from hoot.syntax.axioms import Declaration, Definition, HasTrait, Property, SameFeature
from hoot.syntax.raw import Named, One, Role
from hoot.syntax.traversal import feature_names, parts_by_kind, sort_names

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
    labels = snapshot.vocabulary.labels
    known = Namespace("sort", declared.__contains__, lambda: declared, labels=labels)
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
    found = list(groups(facts.object[rows]))

    def worded(position: int) -> Finding:
        key, uses = dictionary[found[position][0]], found[position][1]
        hint = known.hint(key.removeprefix(OBJECT)) if position < SUGGESTED else ""
        what = f"the object {narrator.writer.object(key)} is never described"
        return _finding(narrator, "undefined-object", full_name(key), what, hint, rows[uses])

    def word(position: int) -> tuple[str, None, tuple[Step, ...]]:
        return (finding := worded(position)).message, None, finding.steps

    for position, (target, uses) in enumerate(found):
        place = facts.place(rows.item(uses[0]))
        alike = Unworded(word, _severity(narrator), "undefined-object", place.file, None, None)
        yield alike.finding(position, (full_name(dictionary[target]),), place.line)


def _finding(
    narrator: Narrator, code: str, name: str, what: str, hint: str, rows: Column
) -> Finding:
    facts, row = narrator.snapshot.statements.facts, int(rows.min())
    severity: Severity = "error" if narrator.snapshot.strict else "warning"
    message = f"{what} ({plural(len(rows), 'use')}){hint}"
    because = [assertion(facts, row, narrator.dictionary)]
    return narrator.finding(severity, code, message, [name], because)


_RESERVED = (RDF, RDFS, OWL)


class _Uses:
    """The undeclared names of one kind: how often each is used, and where first."""

    def __init__(self, kind: str) -> None:
        self.kind = kind
        self.counts: Counter[str] = Counter()
        self.first: dict[str, Reason] = {}
        self.described: set[str] = set()

    def add(self, name: str, use: Reason, count: int = 1) -> None:
        self.counts[name] += count
        self.first.setdefault(name, use)

    def add_axioms(self, narrator: Narrator, declared: set[str]) -> None:
        axioms = narrator.snapshot.statements.axioms
        used = sort_names(axioms) if self.kind == "sort" else feature_names(axioms)
        for axiom in axioms if any(map(_may_dangle, used - declared)) else ():
            names = dict.fromkeys(names_in(axiom))
            is_alias = isinstance(axiom, Definition | SameFeature) and len(names) == 2
            if is_alias and len({namespace_of(name) for _, name in names}) == 2:
                continue  # a bridge to another vocabulary
            for position, (kind, name) in enumerate(names):
                if kind == self.kind and name not in declared:
                    self.add(name, axiom)
                    if not position:
                        self.described.add(name)

    def findings(self, narrator: Narrator, declared: set[str]) -> Iterator[Finding]:
        """Report a name only if its vocabulary is in the habit of declaring.

        One that has axioms of its own is declared enough for RDFS, unless it looks misspelt.
        """
        names = sorted(filter(_may_dangle, self.counts), key=self.described.__contains__)
        if not names:
            return
        typed = _typed(narrator, names)
        names = at_home(narrator, (name for name in names if name not in typed), declared)
        habit, lapses = (Counter(map(namespace_of, some)) for some in (declared, names))
        names = [name for name in names if habit[space := namespace_of(name)] >= lapses[space]]
        labels = narrator.snapshot.vocabulary.labels
        known = Namespace(self.kind, declared.__contains__, lambda: declared, labels=labels)
        for position, name in enumerate(names):
            # One serial number is no misspelling of the next.
            is_word = not local_name(name)[-3:].isdigit()
            has_hint = labels.merged_into(name) or (position < SUGGESTED and is_word)
            hint = known.hint(name) if has_hint else ""
            if hint or name not in self.described:
                shown = getattr(narrator.writer, self.kind)(name)
                uses = f"{plural(self.counts[name], 'use')} in the TBox"
                message = f"the {self.kind} {shown} is not declared ({uses}){hint}"
                code = f"undeclared-{self.kind}"
                yield narrator.finding(
                    _severity(narrator), code, message, [name], [self.first[name]]
                )


def _may_dangle(name: str) -> bool:
    return not (is_bare(name) or name.startswith(_RESERVED) or v.is_datatype(name))


def _typed(narrator: Narrator, names: list[str]) -> set[str]:
    """Return those of the names that are declared as something else, as by a metaclass."""
    statements, dictionary = narrator.snapshot.statements, narrator.dictionary
    ids = distinct(column(map(dictionary.find, names)))
    found = {axiom.feature for axiom in statements.axioms if isinstance(axiom, Property)}
    for triples in (statements.notes, *statements.batches):
        typed = triples.subject[triples.predicate == dictionary.find(TYPE)]
        found.update(dictionary.keys(typed[among(typed, ids)]))
    return found


def dangling_sorts(narrator: Narrator) -> Iterator[Finding]:
    links, dictionary = narrator.snapshot.tbox.links, narrator.dictionary
    ids = distinct(links.subject[links.object == dictionary.find(TOP)])
    declared = {name for name in dictionary.keys(ids) if not is_bare(name)}
    if not declared:
        return
    declared |= narrator.snapshot.statements.datatypes
    uses = _Uses("sort")
    for end in (links.subject, links.object):
        rows = np.flatnonzero(~among(end, ids))
        for id, at in groups(end[rows]):
            uses.add(dictionary[id], narrator.reasons.link(rows[at[0]]), len(at))
            if end is links.subject:
                uses.described.add(dictionary[id])
    uses.add_axioms(narrator, declared)
    yield from uses.findings(narrator, declared)


def dangling_features(narrator: Narrator) -> Iterator[Finding]:
    statements = narrator.snapshot.statements
    declared = {a.feature for a in statements.axioms if isinstance(a, Property | Declaration)}
    if all(map(is_bare, declared)):
        return
    declared |= {a.role.feature for a in statements.axioms if isinstance(a, HasTrait)}
    declared |= statements.annotations
    uses = _Uses("feature")
    uses.add_axioms(narrator, declared)
    yield from uses.findings(narrator, declared)


def unknown_terms(narrator: Narrator) -> Iterator[Finding]:
    """Report such slips as `rdfs:subclassOf`, and `rdf:label` for `rdfs:label`."""
    statements, dictionary = narrator.snapshot.statements, narrator.dictionary
    notes, links = statements.notes, statements.links
    schema = among(notes.predicate, distinct(column(map(dictionary.find, v.NAMING))))
    ids = distinct(concat([notes.predicate, notes.object[schema]]))
    used = {*dictionary.keys(ids), *statements.features, *statements.sorts}
    parts = parts_by_kind(statements.axioms)
    used.update(sort.name for sort in parts[Named])
    used.update(one.key for one in parts[One])
    used.update(part.feature for kind in (Role, Declaration, Property) for part in parts[kind])
    if len(notes) or statements.prefixes:
        used.update(dictionary.keys(distinct(links.object)))
    for name in sorted(n for n in used if n.startswith(_RESERVED) and n not in v.RESERVED_TERMS):
        local, id = local_name(name), dictionary.find(name)
        if not local or (name.startswith(RDF + "_") and local[1:].isdigit()):
            continue
        uses: list[Reason] = [a for a in statements.axioms if name in (n for _, n in names_in(a))]
        uses += map(narrator.reasons.link, np.flatnonzero(links.object == id).tolist())
        count = len(uses)
        for triples in (notes, statements.facts):
            rows = np.flatnonzero((triples.predicate == id) | (triples.object == id))
            uses += [assertion(triples, row, dictionary) for row in rows[:1]]
            count += len(rows)
        terms = {local_name(term): term for term in sorted(v.RESERVED_TERMS)}
        meant = terms.get(local) or terms.get(nearest(local, terms) or "")
        message = f"there is no term {_short(name)} ({plural(count, 'use')})"
        message += f"; did you mean {_short(meant)}?" if meant else ""
        yield narrator.finding(_severity(narrator), "unknown-term", message, [name], uses[:1])


def _short(term: str) -> str:
    return v.short(term).replace(RDF, "rdf:")


def _severity(narrator: Narrator) -> Severity:
    return "error" if narrator.snapshot.strict else "warning"
