"""Loading inputs, merged with any saved knowledge bases among them."""

from collections.abc import Sequence

from hoot.base.errors import HootError
from hoot.base.files.source import Source
from hoot.base.limits import EFFORT
from hoot.columns.dictionary import Dictionary
from hoot.load.assembly import assemble, has_tbox, only_world, with_equivalences
from hoot.load.inputs import Input, Reading
from hoot.load.lenient import with_excerpt
from hoot.reason.snapshot import Snapshot
from hoot.reason.statements import Statements
from hoot.syntax.axioms import World


def joined(
    base: Snapshot | None,
    inputs: Sequence["Input | Source"],
    saved: Sequence[Source],
    strict: bool | None,
    world: World | None,
    skip_broken: bool,
    effort: float | None,
) -> Snapshot:
    """Load the inputs, of which some are `saved`. The first of those is open, as `base`."""
    dictionary = base.statements.dictionary if base else Dictionary()
    reading = Reading(dictionary, skip_broken=skip_broken)
    reading.read(saved)
    if base:
        base = _merged(base, reading.saved[1:], dictionary, strict, world, effort)
        reading.prefixes = dict(base.statements.prefixes)
    merged = len(reading.saved)
    reading.read([item for item in inputs if not any(item is source for source in saved)])
    if late := reading.saved[merged:]:
        base = _merged(base, late, dictionary, strict, world, effort)
    try:
        if base:
            return _extended(base, reading, world)
        statements, world = assemble(reading, world)
    except HootError as error:
        raise with_excerpt(error) from None
    del reading
    return Snapshot.build(statements, world, bool(strict), EFFORT if effort is None else effort)


def _merged(
    base: Snapshot | None,
    sources: Sequence[Source],
    dictionary: Dictionary,
    strict: bool | None,
    world: World | None,
    effort: float | None,
) -> Snapshot:
    """Join saved files by their statements, and work out again what the settings change."""
    from hoot.formats.hootdb.container import SavedFile
    from hoot.formats.hootdb.stated_sections import copy_statements, read_effort, read_settings

    parts = [(base.statements, base.tbox.world, base.strict)] if base else []
    files = list(map(SavedFile, sources))
    parts += [(copy_statements(file, dictionary), *read_settings(file)) for file in files]
    if effort is None:
        effort = max([*([base.effort] if base else []), *map(read_effort, files)])
    if strict is None:
        strict = any(was_strict for _, _, was_strict in parts)
    if world is None:
        worlds = {world for part, world, _ in parts if len(parts) == 1 or _has_tbox(part)}
        world = only_world(worlds) or max(world for _, world, _ in parts)
    statements = parts[0][0]
    declares = False
    for part, _, _ in parts[1:]:
        statements = statements.plus(part := with_equivalences(statements, part))
        declares |= _declares(part)
    if not base or world != base.tbox.world or declares or (sources and base.tbox.needs_data):
        return Snapshot.build(statements, world, strict, effort)
    if sources or strict != base.strict:
        return Snapshot.against(base.tbox, statements, strict, effort)
    return base


def _extended(base: Snapshot, reading: Reading, world: World | None) -> Snapshot:
    """Add what was read. It is no transaction: a clash is left for `check` to find."""
    if not (
        reading.modules or reading.documents or reading.bulk or reading.tables or reading.warnings
    ):
        return base
    more, _ = assemble(reading, base.tbox.world, base)
    if world is None and _has_tbox(more):
        more, theirs = assemble(reading, None, base)
        if theirs != base.tbox.world:
            if _has_tbox(base.statements):
                only_world({theirs, base.tbox.world})
            more = with_equivalences(base.statements, more)
            return Snapshot.build(base.statements.plus(more), theirs, base.strict, base.effort)
    return base.plus(with_equivalences(base.statements, more))


def _has_tbox(statements: Statements) -> bool:
    return has_tbox(statements.links, statements.axioms, statements.dictionary)


def _declares(statements: Statements) -> bool:
    return bool(len(statements.links) or statements.axioms or statements.datatypes)
