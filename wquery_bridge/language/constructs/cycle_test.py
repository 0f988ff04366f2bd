"""`$a in $a.r+`, decided from the cycles of r and not from all that each node reaches."""

from itertools import chain

import numpy as np

from hoot.plugin import Column, Mask, among, cycles, distinct
from wquery_bridge.language.constructs.generators import Context, Variable
from wquery_bridge.language.constructs.path_steps import Follow, Implicit, Path
from wquery_bridge.language.constructs.relations import Repeat
from wquery_bridge.language.data.code_columns import EMPTY, column, joined
from wquery_bridge.language.runtime import Node, Relation, Run
from wquery_bridge.language.tasks import Task


def returning(left: Node, right: Node) -> Relation | None:
    """Return r, if the right is `r+` from the variable on the left."""
    match left, right.meaning if isinstance(right, Implicit) else right:
        case (
            Variable() | Context(),
            Path(head=head, steps=[Follow(relation=Repeat(least=1, most=None) as repeat) as step]),
        ) if _name(head) == _name(left) != "" and not (step.pattern or step.origin):
            return repeat.inner if repeat.closes_cycles else None
    return None


def _name(node: Node) -> str:
    if isinstance(node, Context):
        return "" if node.back else "#"
    return node.name if isinstance(node, Variable) and node.name[0] == "$" else ""


def are_on_cycles(relation: Relation, run: Run, nodes: Column) -> Task[Mask]:
    canonical = run.store.codes.canonical
    seen = level = distinct(nodes := canonical(nodes))
    sources, targets, count = [EMPTY], [EMPTY], 0
    while len(level):
        hops = yield relation.follow(run, level, True)
        run.limit.allow_rows(count := count + len(hops))
        sources.append(level[hops.origins])
        targets.append(canonical(hops.ends))
        level = distinct(targets[-1])
        level = level[~among(level, seen)]
        seen = np.sort(joined([seen, level]), kind="stable")
    groups = cycles(seen.searchsorted(joined(sources)), seen.searchsorted(joined(targets)))
    return among(nodes, np.sort(seen[column(chain.from_iterable(groups))]))
