"""The definitions that are only unfolded, because recognising them would cost a choice everywhere.

`define a = @ \\ b` has no condition that could set it off, so every node would have to choose. But
if nothing depends on a node being recognised as an `a`, it is enough that `a` implies the
definition, and that its complement implies the definition's.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence

from hoot.base.names import TOP
from hoot.columns.graph import reachable
from hoot.osf.inclusions import class_name
from hoot.syntax import axioms as ax
from hoot.syntax import raw
from hoot.syntax.traversal import sorts_in


def lazy_definitions(
    axioms: Sequence[ax.Axiom], is_unlinked: Callable[[str], bool]
) -> dict[ax.Axiom, tuple[str, raw.Expression]]:
    """Return such definitions with their two sides. No is-a link may be stated of such a sort."""
    defining = [(a, found) for a in axioms if isinstance(a, ax.Definition) and (found := _sides(a))]
    seeds = [name for _, (name, body) in defining if not _has_condition(body)]
    if not seeds:
        return {}
    sides = dict(defining)
    counts = Counter(name for name, _ in sides.values())
    sides = {a: one for a, one in sides.items() if counts[one[0]] == 1 and is_unlinked(one[0])}
    bodies = {name: {sort.name for sort in sorts_in(body)} for name, body in sides.values()}
    conditions = (
        axiom.sub if isinstance(axiom, ax.Inclusion) else axiom
        for axiom in axioms
        if axiom not in sides and not isinstance(axiom, ax.Domain | ax.Range)
    )
    needed = {sort.name for condition in conditions for sort in sorts_in(condition)}
    users = defaultdict(list)
    for name, mentioned in bodies.items():
        for other in mentioned:
            users[other].append(name)
    # A sort is free once all whose definitions mention it are, which rules out circles too.
    waiting = {name: len(users[name]) for name in bodies if name not in needed}
    free = [name for name, count in waiting.items() if not count]
    for name in free:
        for other in bodies[name] & waiting.keys():
            waiting[other] -= 1
            free += [] if waiting[other] else [other]
    lazy = set(reachable(set(seeds).intersection(free), users.__getitem__))
    return {axiom: one for axiom, one in sides.items() if one[0] in lazy}


def _sides(definition: ax.Definition) -> tuple[str, raw.Expression] | None:
    for side, body in ((definition.left, definition.right), (definition.right, definition.left)):
        if (name := class_name(side)) and not isinstance(body, raw.Named):
            return name, body
    return None


def _has_condition(description: raw.Expression) -> bool:
    match description:
        case raw.Named(name):
            return name != TOP
        case raw.AllOf(members):
            return any(map(_has_condition, members))
        case raw.AnyOf(members):
            return all(map(_has_condition, members))
        case raw.Except(kept):
            return _has_condition(kept)
    return not isinstance(description, raw.Only | raw.AtMost)
