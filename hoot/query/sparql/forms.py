"""The variables that a store must not join by term, as one value may be written in two ways."""

from collections import defaultdict

from hoot.base.columns import Column, column, concat, distinct
from hoot.base.names import TYPE, name_of
from hoot.query.algebra import Var
from hoot.query.cells import Cells
from hoot.query.context import Context
from hoot.query.tree import nodes as n
from hoot.syntax.raw import Role


def joined_by_value(root: n.Node, context: Context) -> set[str]:
    abox = context.index.abox
    cells = Cells(abox)
    features: defaultdict[str, set[str]] = defaultdict(set)
    given: defaultdict[str, list[Column]] = defaultdict(list)
    for node in n.descendants(root):
        match node:
            case n.Match():
                pattern = node.matcher.pattern
                for name, variable in pattern.outputs.items():
                    if variable.sort.values:
                        features[name] |= {k.feature for k in pattern.links if k.target is variable}
            case n.Triple(places=(_, predicate, Var(name))):
                features[name].update(
                    [TYPE, *abox.relations] if isinstance(predicate, Var) else [name_of(predicate)]
                )
            case n.Values():
                for i, name in enumerate(node.columns):
                    given[name].append(column(cells.add(k) for r in node.rows if (k := r[i])))

    def has_forms(name: str) -> bool:
        stored = (abox.links(Role(feature, True)).sources() for feature in features[name])
        ids = distinct(concat([*stored, *given[name]]))
        if context.is_remote and features[name]:
            return bool(context.forms or (cells.identities(ids) != ids).any())
        return len(distinct(cells.identities(ids))) < len(ids)

    return set(
        filter(has_forms, [*given, *(features if len(abox.canonical) or context.forms else ())])
    )
