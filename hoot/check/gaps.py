"""What keeps a check from being complete: skipped axioms, and imports that were not found."""

from collections.abc import Iterator, Sequence

from hoot.base.findings import Finding
from hoot.base.wording import some_of
from hoot.check.narrator import Narrator, full_name
from hoot.syntax.axioms import Axiom
from hoot.syntax.traversal import sorts_in
from hoot.syntax.unread import Unread
from hoot.values.datatypes import DATATYPES


def skipped_axioms(narrator: Narrator) -> Iterator[Finding]:
    statements = narrator.snapshot.statements
    for unread in statements.unread:
        yield _unread(narrator, unread)
    if statements.datatypes:
        for axiom in statements.expansion.skipped:
            yield _with_undefined_datatype(narrator, axiom)


def _unread(narrator: Narrator, unread: Unread) -> Finding:
    about = some_of(unread.about, lambda name: _shown(narrator, name))
    axiom = f"an axiom about {about}" if about else "an axiom"
    why = f"{unread.construct} ({unread.reason})" if unread.reason else unread.construct
    message = f"{axiom} is skipped: {why}"
    if unread.kept:
        message = f"part of {message}; what follows without it is used"
    subjects = map(full_name, unread.about)
    return narrator.finding(
        "warning",
        "skipped-axiom",
        message,
        subjects,
        unread.kept,
        unread.place,
        found=unread.construct,
    )


def _shown(narrator: Narrator, name: str) -> str:
    vocabulary, writer = narrator.snapshot.vocabulary, narrator.writer
    if vocabulary.features.contains(name):
        return writer.feature(name)
    is_object = not vocabulary.sorts.contains(name) and vocabulary.objects.contains(name)
    return writer.object(name) if is_object else writer.sort(name)


def _with_undefined_datatype(narrator: Narrator, axiom: Axiom) -> Finding:
    statements = narrator.snapshot.statements
    named = statements.datatypes.intersection(sort.name for sort in sorts_in(axiom))
    unknown = named.difference(statements.expansion.meanings, DATATYPES)
    names = sorted(unknown or named)
    listed = some_of(names, narrator.writer.sort)
    why = "are not known" if unknown else "are already defined otherwise"
    message = f"an axiom is skipped: the values of the datatype {listed} {why}"
    return narrator.finding(
        "warning", "skipped-axiom", message, names, [axiom], found="rdfs:Datatype"
    )


def missing_imports(warnings: Sequence[Finding]) -> tuple[str, ...]:
    unresolved = (warning for warning in warnings if warning.code == "unresolved-import")
    return tuple(dict.fromkeys(iri for warning in unresolved for iri in warning.subjects))
