"""A step beside its own closure. `r+.r` and `r.r+` are one path, and get one plan.

The step goes to the end from which it fans out less. Then, where both ends are bound, a row gains
a few nodes and the closure is only tested.
"""

import numpy as np
from attrs import evolve

from hoot.abox.closure import Closure, Reach, Reflexive
from hoot.abox.index import SortIndex
from hoot.columns.arrays import concat
from hoot.columns.relation import Relation
from hoot.match.pattern import Link, Pattern, Variable
from hoot.syntax.raw import Role


def commute(pattern: Pattern, index: SortIndex) -> None:
    """Move the steps of a pattern past their closures, through variables that are not returned."""
    links = pattern.links
    named = {*pattern.outputs.values(), *(v for v in pattern.variables if _is_described(v))}
    for at in [at for at, link in enumerate(links) if _repeated(link) is not None]:
        passed = set(named)
        while ends := [v for v in (links[at].source, links[at].target) if v not in passed]:
            passed.add(middle := ends[0])
            others = [
                k for k, it in enumerate(links) if k != at and middle in (it.source, it.target)
            ]
            if len(others) == 1 and (pair := _swapped(links[at], links[others[0]], middle, index)):
                links[at], links[others[0]] = pair


def _is_described(variable: Variable) -> bool:
    return bool(variable.objects or variable.conditions or variable.sort.literal)


def _repeated(link: Link) -> Relation | None:
    relation = link.relation.links if isinstance(link.relation, Reflexive) else link.relation
    return relation.links if isinstance(relation, Reach) else None


def _swapped(
    closure: Link, step: Link, middle: Variable, index: SortIndex
) -> tuple[Link, Link] | None:
    """Return the closure and the step in each other's place, if that is the same and better."""
    repeated = _repeated(closure)
    if repeated is None or step.whole or step.source is step.target:
        return None
    stored = index.abox.links(Role(step.feature)) if step.relation is None else step.relation
    if closure.source is closure.target or isinstance(stored, Closure | Reach | Reflexive):
        return None
    # Both are read along the path that comes by the closure and goes on by the step.
    before = repeated.way(middle is closure.source)
    after = stored.way(middle is step.target)
    if after.source_count <= after.way(True).source_count:
        return None
    if not np.array_equal(before.keys, after.keys):
        return None
    nodes = concat([after.sources(), after.way(True).sources()])
    if nodes.min() < 0 or nodes.max() >= len(index.abox.type_of):
        return None
    if not (index.abox.are_objects(nodes) & index.test(index.select(middle.sort), nodes)).all():
        return None
    first = closure.target if middle is closure.source else closure.source
    last = step.source if middle is step.target else step.target
    return _moved(closure, {first: middle, middle: last}), _moved(
        step, {middle: first, last: middle}
    )


def _moved(link: Link, ends: dict[Variable, Variable]) -> Link:
    return evolve(link, source=ends[link.source], target=ends[link.target])
