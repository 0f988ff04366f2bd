"""Names that an RDF TBox uses and never declares, and terms that RDF and OWL do not have."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from hoot.base.errors import nearest
from hoot.base.findings import Finding, Severity
from hoot.base.names import OWL, RDF, RDFS, TOP, TYPE, is_bare, local_name
from hoot.base.wording import plural
from hoot.check.lints.undeclared import SUGGESTED, at_home
from hoot.check.lints.uses import assertion, names_in, namespace_of
from hoot.check.narrator import Narrator
from hoot.columns.arrays import among, column, concat, distinct, groups
from hoot.formats.owl import owl_vocabulary as v
from hoot.osf.vocabulary import Namespace
from hoot.reason.reasons import Reason
from hoot.syntax.axioms import Declaration, Definition, HasTrait, Property, SameFeature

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
        for axiom in narrator.snapshot.statements.axioms:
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
        names = [n for n in self.counts if not (is_bare(n) or n.startswith(_RESERVED))]
        names = sorted((n for n in names if not v.is_datatype(n)), key=self.described.__contains__)
        if not names:
            return
        typed = _typed(narrator, names)
        names = at_home(narrator, (name for name in names if name not in typed), declared)
        habit, lapses = (Counter(map(namespace_of, some)) for some in (declared, names))
        names = [name for name in names if habit[space := namespace_of(name)] >= lapses[space]]
        known = Namespace(self.kind, declared.__contains__, lambda: declared)
        for position, name in enumerate(names):
            # One serial number is no misspelling of the next.
            is_word = not local_name(name)[-3:].isdigit()
            hint = known.hint(name) if position < SUGGESTED and is_word else ""
            if hint or name not in self.described:
                shown = getattr(narrator.writer, self.kind)(name)
                uses = f"{plural(self.counts[name], 'use')} in the TBox"
                message = f"the {self.kind} {shown} is not declared ({uses}){hint}"
                code = f"undeclared-{self.kind}"
                yield narrator.finding(
                    _severity(narrator), code, message, [name], [self.first[name]]
                )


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
    used.update(name for axiom in statements.axioms for _, name in names_in(axiom))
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
