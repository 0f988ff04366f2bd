"""The way in to loading. A saved file alone opens without importing any reader."""

import os
import sys
from collections.abc import Iterable, Sequence
from numbers import Real
from typing import TYPE_CHECKING, TypeGuard

from hoot.base.errors import HootError
from hoot.base.files.source import Source
from hoot.base.findings import Finding
from hoot.base.garbage import collection_paused
from hoot.reason.snapshot import Snapshot
from hoot.syntax.axioms import World

if TYPE_CHECKING:
    from hoot.formats.hootdb.container import SavedFile
    from hoot.load.inputs import Input


@collection_paused()
def load_snapshot(
    inputs: Iterable["Input | Source"],
    strict: bool | None,
    world: World | None,
    skip_broken: bool,
    effort: float | None,
) -> tuple[Snapshot, "SavedFile | None"]:
    """Return the snapshot, and the saved file that it goes on reading from, if there is one."""
    if world not in (None, "open", "closed"):
        raise HootError(f"the world is 'open' or 'closed', not {world!r}")
    effort = None if effort is None else _checked_effort(effort)
    items = [Source.open(item) if _is_file(item) else item for item in inputs]
    saved = [item for item in items if isinstance(item, Source) and item.format == "hootdb"]
    file = base = None
    if saved:
        from hoot.formats.hootdb.container import SavedFile
        from hoot.formats.hootdb.snapshots import restore

        file = SavedFile(saved[0])
        with file.suspected():
            base = restore(file, effort)
        if len(items) == 1 and world in (None, base.tbox.world) and strict in (None, base.strict):
            return base, file
        file.verify()
    from hoot.load.merge import joined

    return joined(base, items, saved, strict, world, skip_broken, effort), file


def standing_warnings(snapshot: Snapshot) -> Sequence[Finding]:
    """Return the warnings of loading that hold for the statements as they now are."""
    statements = snapshot.statements
    if all(warning.code != "unresolved-import" for warning in statements.warnings):
        return statements.warnings
    from hoot.load.imports import still_missing

    return still_missing(statements.warnings, statements.notes, statements.dictionary)


def _checked_effort(effort: object) -> float:
    if isinstance(effort, bool) or not isinstance(effort, Real):
        raise HootError(f"the effort is a number, not {effort!r}")
    if effort < 0 or effort != effort:
        raise HootError(f"the effort is a number that is 0 or more, not {effort}")
    return float(effort) if effort < sys.float_info.max else sys.float_info.max


def _is_file(item: object) -> TypeGuard[str | os.PathLike[str]]:
    return isinstance(item, str | os.PathLike) and not os.path.isdir(item)
