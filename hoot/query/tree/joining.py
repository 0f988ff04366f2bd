"""Joins, rearranged so that their matches become one psi-term query."""

from collections import Counter
from collections.abc import Sequence

from hoot.query.tree import nodes as n
from hoot.syntax.raw import ANYTHING
from hoot.syntax.walking import sorts_in


def filtered(source: n.Node, conditions: Sequence[n.Scalar]) -> n.Node:
    if not conditions:
        return source
    if isinstance(source, n.Filter):
        return n.Filter(source.source, [*source.conditions, *conditions])
    return n.Filter(source, conditions)


def joined(parts: Sequence[n.Node], merging: bool) -> n.Node:
    """Lift projections and conditions above the join, wherever that changes no row."""
    holders = Counter(name for part in parts for name in part.columns)
    pending = [(part, set(part.columns)) for part in reversed(parts)]
    flat: list[n.Node] = []
    conditions: list[n.Scalar] = []
    hidden: set[str] = set()
    while pending:
        part, own = pending.pop()
        if isinstance(part, n.Hide):
            hidden |= part.hidden
            pending.append((part.source, own))
        elif isinstance(part, n.Filter) and not any(
            holders[name] > (name in own) for name in n.variables(part.conditions) - part.certain
        ):
            conditions += part.conditions
            pending.append((part.source, own))
        elif isinstance(part, n.Join):
            # Its filters could not be lifted out of it, so they cannot be lifted further.
            flat += part.inputs
        else:
            flat.append(part)
    flat = _in_order(_merged(flat) if merging else flat)
    node = filtered(flat[0] if len(flat) == 1 else n.Join(flat), conditions)
    return n.Hide(node, hidden) if hidden else node


def _merged(parts: list[n.Node]) -> list[n.Node]:
    matches = [part for part in parts if isinstance(part, n.Match) and _can_merge(part)]
    merged: list[n.Node] = []
    for stored in (True, False):
        if alike := [match for match in matches if match.stored == stored]:
            raws = [raw for match in alike for raw in match.raws]
            merged.append(n.Match(raws, stored, [text for m in alike for text in m.texts]))
    taken = set(matches)
    return merged + [part for part in parts if part not in taken]


def _can_merge(match: n.Match) -> bool:
    """Alone, `?X : @` asks for objects. Beside `f -> ?X` it would let values in."""
    return all(
        raw.arguments or ANYTHING not in sorts_in(raw.sort or ANYTHING) for raw in match.raws
    )


def _in_order(parts: list[n.Node]) -> list[n.Node]:
    """Start from given rows, keep closures for when an end is known, and put products last."""
    ranks = {n.Values: 0, n.Match: 1, n.Closure: 3}
    waiting = sorted(parts, key=lambda part: ranks.get(type(part), 2))
    ordered: list[n.Node] = []
    bound: set[str] = set()
    while waiting:
        at = next((i for i, part in enumerate(waiting) if not bound.isdisjoint(part.columns)), 0)
        ordered.append(waiting.pop(at))
        bound.update(ordered[-1].columns)
    return ordered
