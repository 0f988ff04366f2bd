"""Axioms acting on a term: a node that fits a definition takes the defined sort."""

from collections.abc import Iterator, Sequence

import numpy as np

from hoot.columns.arrays import column, distinct
from hoot.match.bodies import Either, Every, Exactly, Has, Implied, Is, Loops, Test
from hoot.osf.normaliser import Schema
from hoot.osf.unifier import Forbidden, Node, Unifier
from hoot.reason.rules.sort_rules import Constrain, Forbid, Narrow
from hoot.reason.triggers import Triggers
from hoot.syntax.raw import Role


def recognise(tbox: Schema, triggers: Triggers, unifier: Unifier, nodes: Sequence[Node]) -> bool:
    """Apply once the rules that narrow or forbid, and say whether a sort changed.

    Features are followed forwards only, since a term does not say what else points to a node.
    """
    lattice = tbox.lattice
    names = {name for node in nodes for name in node.arcs}
    features = {role.feature for name in names for role in tbox.features.above(Role(name))}
    meets = (meet for node in nodes for meet in lattice.alternatives(node.sort))
    numbers = distinct(column(number for meet in meets for number in meet))
    has_tags = any(node.objects for node in nodes)
    before = [node.sort for node in nodes]
    for rule in triggers.of(features, numbers, np.full(len(triggers.objects), has_tags)):
        if isinstance(rule, Narrow | Constrain | Forbid):
            for node in (node for node in nodes if _passes(tbox, rule.body, node)):
                if isinstance(rule, Forbid):
                    raise Forbidden(node, rule.axiom)
                if isinstance(rule, Narrow):
                    unifier.narrow(node, rule.sort)
                else:
                    for value in _values(tbox, node, rule.role):
                        unifier.narrow(value, rule.sort, rule.role.feature, "range")
    return before != [node.sort for node in nodes]


def _values(tbox: Schema, node: Node, role: Role) -> Iterator[Node]:
    for name, value in node.arcs.items():
        if role in tbox.features.above(Role(name)):
            if value.members is not None:
                yield from value.members
            elif value.sort.objects or value.sort.values:
                yield value


def _passes(tbox: Schema, test: Test, node: Node) -> bool:
    match test:
        case Is(sort) | Implied(sort):
            return tbox.lattice.includes(sort, node.sort) and node.members is None
        case Exactly(id):
            return tbox.lattice.taxonomy.dictionary[id] in node.objects
        case Loops(role):
            return node in _values(tbox, node, role)
        case Has(role, inner):
            return any(_passes(tbox, inner, value) for value in _values(tbox, node, role))
        case Either(tests):
            return any(_passes(tbox, inner, node) for inner in tests)
        case Every(tests):
            return all(_passes(tbox, inner, node) for inner in tests)
