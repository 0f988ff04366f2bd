"""The rule of the report's Figure 12, run on a term's graph until nothing changes."""

from collections import defaultdict
from collections.abc import Callable, Iterable

from hoot.osf.declarations import Declared, Use
from hoot.osf.features import Feature, Features
from hoot.osf.unifier import Clash, Node, Unifier
from hoot.sorts.lattice import Lattice


class Propagation(Unifier):
    """A unifier that also enforces domains, ranges and the sorts of sets' members.

    Where several domains survive, a node gets their union. `is_single` says of an undeclared
    feature whether it is a function.
    """

    def __init__(
        self, lattice: Lattice, features: Features, is_single: Callable[[str], bool]
    ) -> None:
        super().__init__(lattice)
        self.features = features
        self.is_single = is_single

    def run(self, nodes: Iterable[Node]) -> None:
        work = dict.fromkeys(nodes)
        self.changed.clear()
        # The nodes to look at again when one changes.
        holders: defaultdict[Node, set[Node]] = defaultdict(set)
        known = self.features.names
        while work:
            node = work.popitem()[0].find()
            for name, value in list(node.arcs.items()):
                if name in known:
                    value = value.find()
                    for held in (value, *(value.members or ())):
                        holders[held.find()].add(node)
                    self._enforce(node, name, self.features.get(name), value)
            if node.members and node.sort is not self.lattice.any_set:
                for member in node.members:
                    self.narrow(member, self.lattice.element(node.sort))
            for changed in self.changed:
                work[changed] = None
                work.update(dict.fromkeys(holders.pop(changed, ())))
            self.changed.clear()

    def _enforce(self, node: Node, name: str, feature: Feature, value: Node) -> None:
        lattice = self.lattice
        single = feature.functional
        if feature.domain is not lattice.top:
            self.narrow(node, feature.domain, name, "domain")
        if feature.range is not lattice.top:
            for member in value.members or ():
                self.narrow(member, feature.range, name, "range")
            holds_sets = bool(value.sort.sets) and not value.sort.objects
            wanted = lattice.set_of(feature.range) if holds_sets else feature.range
            self.narrow(value, wanted, name, "range")
        if declared := feature.declared:
            if not value.loose:
                self._restrict(node, name, declared, value, Use.WHOLE)
            for member in value.members or ():
                self._restrict(
                    node, name, declared, member, Use.EITHER if value.loose else Use.MEMBER
                )
            if value.loose and declared.is_set(node.find().sort):
                self._restrict(node, name, declared, value, Use.WHOLE)
            elif value.loose and self.is_single(name):
                single = single or declared.is_single(node.find().sort)
        if single and value.members:
            self._identify(value.members, name)

    def _restrict(self, node: Node, name: str, declared: Declared, value: Node, use: Use) -> None:
        subject, found = node.find().sort, value.find().sort
        fit = declared.restrict(subject, found, use)
        if fit is None:
            if not (ranges := declared.ranges(subject)):
                raise Clash(subject, declared.domain, name, "domain")
            expected = self.lattice.join(declared.expects(range, use) for _, range in ranges)
            raise Clash(found, expected, name, "range")
        if fit[0] is not subject:
            self.narrow(node, fit[0], name, "domain")
        if fit[1] is not found:
            self.narrow(value, fit[1], name, "range")

    def _identify(self, members: list[Node], name: str) -> None:
        first, *others = members
        for other in others:
            self.equate(first, other, name)
