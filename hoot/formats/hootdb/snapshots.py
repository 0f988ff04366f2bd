"""A snapshot to a file, and back.

Opening reads what the TBox says of each feature. A transitive feature that is too large to list is
coded again on first use.
"""

import os

from hoot.base.progress import report
from hoot.columns.dictionary import Dictionary
from hoot.formats.hootdb.abox_sections import abox_sections, read_abox
from hoot.formats.hootdb.container import SavedFile, as_json, of_bytes, write
from hoot.formats.hootdb.shapes import count, mapping, members
from hoot.formats.hootdb.stated_sections import (
    MappedDictionary,
    copy_statements,
    dictionary_sections,
    only_counts_skipped,
    read_effort,
    read_settings,
    read_statements,
    stated_sections,
)
from hoot.formats.hootdb.tbox_sections import SavedTBox, tbox_sections
from hoot.reason.snapshot import Snapshot

# Raise this when a derived section changes its layout or its meaning, or when a release concludes
# something else from the same statements. Files with another revision are then reasoned afresh.
# tests/formats/hootdb/test_revision.py fails if it is forgotten.
REVISION = 5

_revision = members({"revision": count})
_skipped = members({"skipped": mapping(count)})


def save(snapshot: Snapshot, path: str | os.PathLike[str]) -> None:
    report("Saving")
    sections = {
        **stated_sections(snapshot),
        "derived": of_bytes(as_json({"revision": REVISION, "skipped": snapshot.skipped})),
        **tbox_sections(snapshot.tbox, snapshot.statements),
        **abox_sections(snapshot.outcome, snapshot.index),
        # Last, because working out the others can add keys.
        **dictionary_sections(snapshot.statements.dictionary),
    }
    write(path, sections)


def restore(file: SavedFile, effort: float | None = None) -> Snapshot:
    """Reason afresh if the conclusions are old, or if more effort could add to them."""
    world, strict = read_settings(file)
    spent = read_effort(file)
    effort = spent if effort is None else effort
    is_current = "derived" in file and file.json("derived", _revision)["revision"] == REVISION
    if is_current and not only_counts_skipped(file):
        statements = read_statements(file, MappedDictionary(file))
        tbox = SavedTBox(file, statements, world)
        snapshot = Snapshot(statements, strict, tbox, *read_abox(file, tbox.lattice), effort)
        vars(snapshot).update(file.json("derived", _skipped))  # fills the cached property
        if effort <= spent or not snapshot.is_undecided:
            return snapshot
    return Snapshot.build(copy_statements(file, Dictionary()), world, strict, effort)
