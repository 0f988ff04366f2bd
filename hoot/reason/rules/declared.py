"""HOOT's feature declarations in bulk: each distinct pair of sorts is looked at once."""

from collections.abc import Container, Iterable, Iterator, Sequence

import numpy as np

from hoot.abox.abox import ABSENT, FIRST_KIND, ABox, are_named, tabulate
from hoot.base.names import HAS_SET, MEMBER
from hoot.columns.arrays import Column, among, concat, distinct, pair, unpair
from hoot.match.bodies import Change, fits
from hoot.osf.declarations import Declared, Use
from hoot.osf.features import Features, is_standard
from hoot.reason.evidence import Evidence, Goal, Linked, minimal
from hoot.reason.reasons import Reason, Said
from hoot.reason.rules.equality_rules import conflicting_values
from hoot.reason.trace import ByDeclaration, Conclusion, Demand, Equating, Narrowing, Violation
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
            if (
                declared
                or name in self.features.shared
                or not (name in self.features or name in self.set_valued or is_standard(name))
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
            again = [keys, links.leaving(change.nodes), links.leaving(sets)]
            if declared.varies:
                again.append(pair(*unpair(links.way(True).leaving(change.nodes))[::-1]))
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
            alike = _alike(abox, declared.fine_ranges, targets)
            values = tabulate(alike, lambda node: types.number(abox.sort_of(node)))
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
        sources, left, right = conflicting_values(abox, nodes[rows], targets)
        differ = ~abox.are_objects(left)
        if abox.lattice.world == "closed":
            differ |= are_named(abox.dictionary, right)
        cause = ByDeclaration(name, "function")
        for row in {int(sources[i]): i for i in np.flatnonzero(differ)[::-1].tolist()}.values():
            yield Violation(cause, (int(sources[row]), int(left[row]), int(right[row])))
        equal = ~among(sources, distinct(sources[differ]))
        yield Equating(cause, left[equal], right[equal], sources[equal])


MOST_DECLARATIONS = 20


class DeclarationReasons:
    """Explains what `Declarations` concluded."""

    def __init__(self, evidence: Evidence) -> None:
        self.evidence = evidence
        self.reasons, self.lattice = evidence.reasons, evidence.lattice
        self.abox, self.history = evidence.abox, evidence.history

    def single(
        self, cause: ByDeclaration, source: int, targets: Iterable[int], time: int
    ) -> Iterator[Goal]:
        """Yield why some values of an object's feature had to be one."""
        yield from (Linked(Role(cause.feature), source, target) for target in targets)
        if declared := self.reasons.tbox.features.declared.get(cause.feature):
            demands = self.history.demands(source, time)
            needed = minimal(demands, lambda ds: declared.is_single(self.evidence.sort(source, ds)))
            yield from (*needed, *self._declarations(declared, source, needed))

    def restricting(
        self, cause: ByDeclaration, source: int, target: int | None, time: int, goal: Demand | None
    ) -> Iterator[Goal]:
        """Yield why a link's declarations failed, or gave `goal`."""
        needed = self._needed(cause, source, target, time, goal)
        yield from (demand for demand in needed if demand.node == source)
        role = Role(cause.feature)
        if target is None:
            target = next(self.history.targets(role, source, time), None)
        declared = self.reasons.tbox.features.declared[cause.feature]
        # Where every range is a set, a member says all that its braces do.
        only_sets = not any(range.objects or range.values for _, range in declared.signatures)
        braces_matter = target is None or not (only_sets or cause.use is Use.EITHER)
        if braces_matter and self._braced(role.feature, source, time):
            yield Linked(Role(HAS_SET), source, self.abox.dictionary.find(role.feature))
        if target is not None:
            yield Linked(role, source, target)
        yield from (demand for demand in needed if demand.node != source)
        yield from self._declarations(declared, source, needed)
        if target is not None and cause.side == "range":
            ranges = declared.ranges(self.evidence.sort(source, needed))
            expected = self.lattice.join(declared.expects(range, cause.use) for _, range in ranges)
            given = [*self.evidence.said(d for d in needed if d.node == target), Said(expected)]
            yield from (
                self.reasons.below(given, Said(goal.sort)) if goal else self.reasons.apart(given)
            )

    def _needed(
        self, cause: ByDeclaration, source: int, target: int | None, time: int, goal: Demand | None
    ) -> list[Demand]:
        """Return the demands on a link's ends that made its declarations fail, or give `goal`."""
        declared = self.reasons.tbox.features.declared[cause.feature]
        lattice = self.lattice

        def enough(demands: Sequence[Demand]) -> bool:
            subject = self.evidence.sort(source, demands)
            if goal is None and cause.side == "domain":
                return not declared.ranges(subject)
            braced = self._braced(cause.feature, source, time)
            whole = lattice.any_set if braced else lattice.top
            value = whole if target is None else self.evidence.sort(target, demands)
            fit = declared.restrict(subject, value, cause.use)
            if goal is None or fit is None:
                return fit is None
            return lattice.includes(goal.sort, fit[cause.side == "range"])

        ends = dict.fromkeys([source] if target is None else [source, target])
        return minimal([d for node in ends for d in self.history.demands(node, time)], enough)

    def _braced(self, feature: str, node: int, before: int) -> bool:
        id = self.abox.dictionary.find(feature)
        return id >= 0 and self.history.linked(Role(HAS_SET), node, id, before)

    def _declarations(
        self, declared: Declared, node: int, demands: Sequence[Demand]
    ) -> Iterator[Reason]:
        """Yield the declarations that hold of a node, or else those of the widest domains."""
        lattice = self.lattice
        given = self.evidence.said(demand for demand in demands if demand.node == node)
        parts = declared.split(lattice.meet(self.evidence.sort(node, demands), declared.domain))
        shown = 0
        for declaration, (domain, _) in zip(
            declared.declarations, declared.signatures, strict=True
        ):
            said = Said(domain, declaration)
            below = [part for part in parts if lattice.includes(domain, part)]
            widest = not parts and any(
                lattice.includes(domain, d) for d in declared.maximal_domains
            )
            if (below or widest) and (shown := shown + 1) <= MOST_DECLARATIONS:
                for part in below:
                    yield from self.reasons.below([*given, said], Said(part))
                    yield from self.reasons.below([Said(part)], said)
                yield declaration
                yield from self.reasons.apart([*given, said]) if widest else ()


def _alike(abox: ABox, ranges: list[Sort], nodes: Column) -> Column:
    """Replace each node by the first of its type that lies in just the same ones of some ranges."""
    if not ranges:
        return nodes
    group: Column = abox.type_of[nodes]
    for range in ranges:
        keys = 2 * group + fits(abox, range, nodes)
        _, first, group = np.unique(keys, return_index=True, return_inverse=True)
    return nodes[first[group]]
