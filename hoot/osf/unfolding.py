"""Theories on terms. They unfold lazily: only along the features that a term already has."""

from collections.abc import Iterable, Sequence

from hoot.osf.unifier import Node, Unifier
from hoot.sorts.lattice import Lattice
from hoot.syntax.axioms import Theory
from hoot.syntax.theories import Path, equations


class Unfolding:
    """To `run` makes no node, so it ends even if a theory is recursive."""

    def __init__(self, lattice: Lattice, theories: Iterable[Theory]) -> None:
        self._lattice = lattice
        self._theories = [(lattice.sort(one.sub), list(equations(one))) for one in theories]

    def run(self, unifier: Unifier, nodes: Sequence[Node]) -> bool:
        """Share what the theories share, and say whether that changed the graph."""
        changed = False
        for sort, pairs in self._theories:
            for node in nodes:
                for known, filled in (
                    pairs if self._lattice.includes(sort, node.find().sort) else ()
                ):
                    value, holder = _reached(node, known), _reached(node, filled[:-1])
                    if value is None or holder is None or (old := _reached(node, filled)) is value:
                        continue
                    changed, feature = True, filled[-1].feature
                    if old is not None:
                        unifier.equate(old, value, feature)
                    else:
                        holder.arcs[feature] = value
        return changed

    def grow(self, wanted: Sequence[Node], roots: Sequence[Node]) -> bool:
        """Add the paths that theories call for, at the nodes that a `wanted` term reaches too."""
        pairs, grown = list(zip(wanted, roots, strict=True)), False
        seen = set(pairs)
        for general, node in pairs:
            for feature in general.arcs.keys() & node.arcs.keys():
                if (pair := (general.arcs[feature], node.arcs[feature])) not in seen:
                    seen.add(pair)
                    pairs.append(pair)
        for node in dict.fromkeys(node for general, node in pairs if general.arcs):
            applying = (e for sort, e in self._theories if self._lattice.includes(sort, node.sort))
            for path in (path for each in applying for _, path in each):
                holder = node
                for role in path:
                    grown |= role.feature not in holder.arcs
                    holder = holder.arcs.setdefault(role.feature, Node(self._lattice.top))
        return grown


def _reached(node: Node, path: Path) -> Node | None:
    node = node.find()
    for role in path:
        if (value := node.arcs.get(role.feature)) is None:
            return None
        node = value.find()
    return node
