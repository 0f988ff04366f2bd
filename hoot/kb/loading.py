"""`load` and `loads`. The readers are imported only if there is something to read."""

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, TypeGuard

from hoot.base.errors import HootError
from hoot.base.garbage import collection_paused
from hoot.base.source import Source
from hoot.kb.base import KnowledgeBase
from hoot.load.snapshot import Snapshot
from hoot.syntax.axioms import World

if TYPE_CHECKING:
    from hoot.load.files import Input
    from hoot.store.container import SavedFile


def load(
    *inputs: "Input",
    strict: bool | None = None,
    world: World | None = None,
    skip_broken: bool = False,
) -> KnowledgeBase:
    """Load files, directories and rdflib Graphs, in any order, and normalise what they say.

    With `strict`, undeclared names and is-a cycles are errors. `world` overrides the one that
    follows from where the TBox came from. Only input that cannot be understood raises
    `HootError`; what is wrong with understood input is told by `check`. With `skip_broken`, a
    broken line of N-Triples is passed over, and becomes a warning.

    A saved file keeps its own `strict` and `world`, unless others are given.
    """
    return KnowledgeBase(*_snapshot_of(inputs, strict, world, skip_broken))


def loads(
    text: str, *, strict: bool = False, world: World | None = None, skip_broken: bool = False
) -> KnowledgeBase:
    """Load a text in HOOT, or in any other format that its content shows."""
    try:
        return KnowledgeBase(*_snapshot_of([Source.of_text(text)], strict, world, skip_broken))
    except HootError as error:
        raise (error if error.file else error.within(text)) from None


@collection_paused()
def _snapshot_of(
    inputs: Iterable["Input | Source"], strict: bool | None, world: World | None, skip_broken: bool
) -> tuple[Snapshot, "SavedFile | None"]:
    """Return the snapshot, and the saved file that it goes on reading from, if there is one."""
    if world not in (None, "open", "closed"):
        raise HootError(f"the world is 'open' or 'closed', not {world!r}")
    items = [Source.open(item) if _is_file(item) else item for item in inputs]
    saved = [item for item in items if isinstance(item, Source) and item.format == "hootdb"]
    file = base = None
    if saved:
        from hoot.store.container import SavedFile
        from hoot.store.saving import restore

        file = SavedFile(saved[0])
        with file.suspected():
            base = restore(file)
        if len(items) == 1 and world in (None, base.tbox.world) and strict in (None, base.strict):
            return base, file
        file.verify()
    from hoot.kb.joining import joined

    return joined(base, items, saved, strict, world, skip_broken), file


def _is_file(item: object) -> TypeGuard[str | os.PathLike[str]]:
    return isinstance(item, str | os.PathLike) and not os.path.isdir(item)
