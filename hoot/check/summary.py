"""What is amiss in a knowledge base, at no cost: for commands other than `check`."""

from collections.abc import Iterator

from hoot.base.names import is_anonymous
from hoot.check.wording import plural, some_of
from hoot.load.snapshot import Snapshot

_SHOWN = 5
_ADVICE = "`hoot check` says why"


def troubles(snapshot: Snapshot) -> Iterator[str]:
    warnings = snapshot.statements.warnings
    for finding in warnings[:_SHOWN]:
        yield f"{finding.place}: {finding.message}".removeprefix(": ")
    if len(warnings) > _SHOWN:
        yield f"{plural(len(warnings) - _SHOWN, 'more warning')}; `hoot check` lists them"
    if len(aside := snapshot.outcome.set_aside):
        keys = sorted(snapshot.statements.dictionary.keys(aside))
        keys = [key for key in keys if not is_anonymous(key)] or keys
        listed = some_of(keys, snapshot.vocabulary.writer.object)
        count = plural(len(keys), "object")
        yield f"{count} set aside as ill-typed or for referring to one: {listed}; {_ADVICE}"
    elif clashes := snapshot.outcome.clashes:
        yield f"the data conflicts with the TBox in {plural(clashes, 'place')}; {_ADVICE}"
    if any(declared.conflicts() for declared in snapshot.tbox.features.declared.values()):
        yield f"some feature declarations are inconsistent; {_ADVICE}"
    if skipped := sum(snapshot.skipped.values()):
        yield f"{plural(skipped, 'axiom')} skipped, so answers may be missing; see `hoot check`"
