"""Reading what a change adds and removes, and making the snapshot that it leads to."""

from collections.abc import Sequence

from attrs import evolve

from hoot.base.errors import HootError, Place
from hoot.base.files.source import Source
from hoot.base.names import is_bare
from hoot.columns.arrays import Column, column, concat, distinct
from hoot.formats.hootdb.container import SavedFile
from hoot.formats.hootdb.stated_sections import copy_statements
from hoot.load.assembly import assemble
from hoot.load.inputs import Input, Reading, is_data_name
from hoot.load.named_graphs import Removal
from hoot.load.removal import minus
from hoot.reason.snapshot import Snapshot
from hoot.reason.statements import Statements


def applied(
    before: Snapshot, add: Sequence[Input], remove: Sequence[Input], missing_ok: bool
) -> Snapshot:
    """Remove, then add, whether or not the result is consistent."""
    if not remove:
        return before.plus(_added(before, add))
    reading = _read(before, remove)
    kept = _less(before, reading, _whole_objects(before, reading, missing_ok), missing_ok)
    return before.replaced(kept.plus(_added(before, add)) if add else kept)


def _added(before: Snapshot, inputs: Sequence[Input]) -> Statements:
    """A feature that HOOT named stays a function, though a change gives it as an RDF property."""
    old, more = before.statements, _statements_of(before, _read(before, inputs))
    functions = {name for name in more.properties & old.features if is_bare(name)} - old.properties
    return evolve(more, properties=more.properties - functions) if functions else more


def _less(before: Snapshot, reading: Reading, objects: Column, missing_ok: bool) -> Statements:
    old, writer = before.statements, before.vocabulary.writer
    if not len(old.quads) and all(document.graphs is None for document in reading.documents):
        return minus(old, _statements_of(before, reading), objects, writer, missing_ok)
    removal = Removal(old, reading.documents, missing_ok)
    reading.documents = removal.documents
    kept = removal.applied(minus(old, _statements_of(before, reading), objects, writer, missing_ok))
    again = Reading(old.dictionary)
    again.documents = removal.back
    return kept.plus(_statements_of(before, again)) if removal.back else kept


def _statements_of(snapshot: Snapshot, reading: Reading) -> Statements:
    """Return what was read, with its names resolved among those of a knowledge base."""
    statements = assemble(reading, snapshot.tbox.world, snapshot.vocabulary)[0]
    for source in reading.saved:
        statements = statements.plus(copy_statements(SavedFile(source), reading.dictionary))
    return statements


def _read(snapshot: Snapshot, inputs: Sequence[Input]) -> Reading:
    reading = Reading(snapshot.statements.dictionary, dict(snapshot.statements.prefixes))
    for item in inputs:
        if isinstance(item, str) and not is_data_name(item):
            try:
                reading.read([Source.of_text(item)])
            except HootError as error:
                raise (error if error.file else error.within(item)) from None
        else:
            reading.read([item])
    return reading


def _whole_objects(snapshot: Snapshot, reading: Reading, missing_ok: bool) -> Column:
    """Take out of the modules the statements that are only a tag, and return those objects."""
    dictionary, ids = snapshot.statements.dictionary, []
    for module in reading.modules:
        for terms in module.objects:
            for term in [t for t in terms if t.tag and t.sort is None and t.members is None]:
                terms.remove(term)
                try:
                    place = Place(module.file, term.line, term.column)
                    ids.append(
                        dictionary.find(snapshot.vocabulary.object((term.tag or "")[1:], place))
                    )
                except HootError:
                    if not missing_ok:
                        raise
    for bulk in reading.bulk:
        for id in concat(bulk.alone).tolist():
            if len(snapshot.abox.node(id)) or id in snapshot.outcome.set_aside:
                ids.append(id)
            elif not missing_ok:
                raise HootError(
                    f"unknown object {snapshot.vocabulary.writer.object(dictionary[id])}"
                )
        bulk.alone.clear()
    return distinct(column(ids))
