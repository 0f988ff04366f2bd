"""HOOT's feature declarations in bulk: each distinct pair of sorts is looked at once."""

from collections.abc import Container, Iterator

import numpy as np

from hoot.abox.abox import ABSENT, FIRST_KIND, ABox, are_named, tabulate
from hoot.base.names import HAS_SET, MEMBER
from hoot.columns.arrays import Column, among, concat, distinct, pair, unpair
from hoot.match.delta import Change
from hoot.osf.declarations import Declared, Use
from hoot.osf.features import Features, is_standard
from hoot.reason.firing import Conclusion, rivals
from hoot.reason.trace import ByDeclaration, Equating, Narrowing, Violation
from hoot.sorts.lattice import Sort
from hoot.syntax.raw import Role
from hoot.values.datatypes import ILL_TYPED


class Declarations:
    """`set_valued` names the undeclared features that are not functions."""

    def __init__(self, abox: ABox, features: Features, set_valued: Container[str]) -> None:
        self.abox = abox
        self.features = features
        self.set_valued = set_valued

    def domains(self, change: Change) -> Iterator[Conclusion]:
        """Narrow the subjects of new links by their own features alone."""
        for name in self._concerned(change):
            if (declared := self.features.declared.get(name)) and name != MEMBER:
                nodes = distinct(
                    concat([change.links(Role(name)).sources(), *self._sets(change, name)])
                )
                cause = ByDeclaration(name, "domain", Use.WHOLE)
                yield from self._restrict(declared, cause, nodes, None, self.abox.lattice.top)

    def fire(self, change: Change) -> Iterator[Conclusion]:
        for name in self._concerned(change):
            declared = self.features.declared.get(name)
            if declared:
                yield from self._ranges(change, name, declared)
            if declared or not (
                name in self.features or name in self.set_valued or is_standard(name)
            ):
                yield from self._function(change, name, declared)

    def _concerned(self, change: Change) -> list[str]:
        abox = self.abox
        names = {*change.relations, *(abox.relations if len(change.nodes) else ())}
        if HAS_SET in names:
            names.update(abox.dictionary.keys(abox.links(Role(HAS_SET, True)).sources()))
        return sorted(names - {HAS_SET})

    def _sets(self, change: Change, name: str) -> list[Column]:
        """Return the objects whose feature was written as a set, if that or they are new."""
        braced = self.abox.written_as_set(name)
        if not len(braced):
            return []
        new = change.links(Role(HAS_SET, True)).targets(self.abox.dictionary.find(name))
        return [new, change.nodes[among(change.nodes, braced)]]

    def _ranges(self, change: Change, name: str, declared: Declared) -> Iterator[Conclusion]:
        abox, role = self.abox, Role(name)
        sets = distinct(concat(self._sets(change, name)))
        cause = ByDeclaration(name, "domain", Use.WHOLE)
        yield from self._restrict(declared, cause, sets, None, abox.lattice.any_set)

        links, keys = abox.links(role), change.links(role).keys
        if len(keys) < len(links):
            nodes = concat([change.nodes, sets])
            rows, targets = links.follow(nodes)
            again = [keys, pair(nodes[rows], targets)]
            if declared.varies:
                rows, sources = links.way(True).follow(change.nodes)
                again.append(pair(sources, change.nodes[rows]))
            keys = distinct(concat(again))
        sources, targets = unpair(keys)
        sound = abox.type_of[targets] != FIRST_KIND + ILL_TYPED
        braced = among(sources, abox.written_as_set(name))
        for use, chosen in ((Use.MEMBER, sound & braced), (Use.EITHER, sound & ~braced)):
            cause = ByDeclaration(name, "domain", use)
            yield from self._restrict(declared, cause, sources[chosen], targets[chosen], None)

    def _restrict(
        self,
        declared: Declared,
        cause: ByDeclaration,
        sources: Column,
        targets: Column | None,
        value: Sort | None,
    ) -> Iterator[Conclusion]:
        """Narrow both ends of links, or with no `targets`, subjects that have some `value`."""
        if not len(sources):
            return
        abox, types = self.abox, self.abox.types
        subjects = abox.type_of[sources]
        if targets is None:
            values: Column = np.full(len(sources), types.number(value or abox.lattice.top))
        elif declared.enumerates:
            values = tabulate(targets, lambda node: types.number(abox.sort_of(node)))
        else:
            values = abox.type_of[targets]

        def end(side: int) -> Column:
            def narrowed(subject: int, value: int) -> int:
                fit = declared.restrict(types[subject], types[value], cause.use)
                return types.number(fit[side]) if fit else ABSENT

            return types.per_pair(subjects, values, narrowed)

        wanted = end(0)
        rows = np.flatnonzero((wanted != subjects) & (wanted != ABSENT))
        yield Narrowing(
            cause, sources[rows], wanted[rows], None if targets is None else targets[rows]
        )
        yield from self._violations(declared, cause, sources, targets, wanted == ABSENT)
        if targets is not None:
            wanted = end(1)
            rows = np.flatnonzero((wanted != values) & (wanted != ABSENT))
            on_range = ByDeclaration(cause.feature, "range", cause.use)
            yield Narrowing(on_range, targets[rows], wanted[rows], sources[rows])

    def _violations(
        self,
        declared: Declared,
        cause: ByDeclaration,
        sources: Column,
        targets: Column | None,
        failed: np.ndarray,
    ) -> Iterator[Violation]:
        for row in np.flatnonzero(failed).tolist():
            source = int(sources[row])
            if not declared.ranges(self.abox.sort_of(source)):
                yield Violation(ByDeclaration(cause.feature, "domain"), (source,))
            else:
                nodes = (source,) if targets is None else (source, int(targets[row]))
                yield Violation(ByDeclaration(cause.feature, "range", cause.use), nodes)

    def _function(
        self, change: Change, name: str, declared: Declared | None
    ) -> Iterator[Conclusion]:
        """Equate the values of a feature that is a function: the rule of functionality."""
        abox, role = self.abox, Role(name)
        links = abox.links(role)
        if len(links) == links.source_count:
            return
        nodes = change.links(role).sources()
        if declared:
            if len(nodes) < links.source_count:
                nodes = distinct(concat([nodes, change.nodes]))
            single = tabulate(abox.type_of[nodes], lambda t: declared.is_single(abox.types[t]))
            nodes = nodes[single != 0]
        nodes = nodes[~among(nodes, abox.written_as_set(name))]
        rows, targets = links.follow(nodes)
        sources, left, right = rivals(abox, nodes[rows], targets)
        differ = ~abox.are_objects(left)
        if abox.lattice.world == "closed":
            differ |= are_named(abox.dictionary, right)
        cause = ByDeclaration(name, "function")
        for row in {int(sources[i]): i for i in np.flatnonzero(differ)[::-1].tolist()}.values():
            yield Violation(cause, (int(sources[row]), int(left[row]), int(right[row])))
        equal = ~among(sources, distinct(sources[differ]))
        yield Equating(cause, left[equal], right[equal], sources[equal])
