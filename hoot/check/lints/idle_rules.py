"""Rules whose bodies the TBox rules out, or that name another object than was meant."""

from collections.abc import Iterator

from hoot.base.findings import Finding
from hoot.base.literal import Literal
from hoot.base.names import OBJECT
from hoot.check.narrator import Narrator
from hoot.osf.features import is_standard
from hoot.reason.snapshot import Snapshot
from hoot.sorts.lattice import is_sort
from hoot.syntax.axioms import Arc, End, Rule
from hoot.syntax.conditions import Var
from hoot.syntax.raw import Argument, One, RawTerm
from hoot.syntax.traversal import parts


def idle_rules(narrator: Narrator) -> Iterator[Finding]:
    snapshot = narrator.snapshot
    for rule in snapshot.tbox.written_rules:
        terms = list(_terms(rule)) if isinstance(rule, Rule) else []
        if terms and (reason := snapshot.normaliser.term(terms, asking=True).reason):
            message = f"a rule can never fire: {reason}"
            yield narrator.finding("warning", "idle-rule", message, (), [rule])
        elif isinstance(rule, Rule):
            for message in _mistaken_tags(rule, snapshot):
                yield narrator.finding("warning", "idle-rule", message, (), [rule])


def _mistaken_tags(rule: Rule, snapshot: Snapshot) -> Iterator[str]:
    """In a query `#ann` may be a local name, but in a statement it never is."""
    facts, dictionary = snapshot.statements.facts, snapshot.statements.dictionary
    vocabulary = snapshot.vocabulary
    for key in sorted({part.key for part in parts(rule) if isinstance(part, One)}):
        id = dictionary.find(key)
        if key.startswith(OBJECT) and id not in facts.subject and id not in facts.object:
            for iri in sorted(vocabulary.objects.iris(key.removeprefix(OBJECT)))[:1]:
                tag, meant = map(vocabulary.writer.object, (key, iri))
                yield f"a rule names {tag}, of which nothing is stated; did you mean {meant}?"


def _terms(rule: Rule) -> Iterator[RawTerm]:
    for atom in rule.body:
        if isinstance(atom, Arc):
            if not is_standard(atom.role.feature):
                term = _term(atom.source)
                term.arguments = [Argument(atom.role.feature, _term(atom.target))]
                yield term
        elif is_sort(atom.sort):
            yield RawTerm(_term(atom.node).tag, atom.sort)


def _term(end: End) -> RawTerm:
    if isinstance(end, Literal):
        return RawTerm(sort=end)
    return RawTerm("?" + end.name if isinstance(end, Var) else "#" + end.key)
