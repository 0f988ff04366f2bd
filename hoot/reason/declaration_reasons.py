"""Explanations of what feature declarations did to objects."""

from collections.abc import Iterable, Iterator, Sequence

from hoot.base.names import HAS_SET
from hoot.osf.declarations import Declared, Use
from hoot.reason.evidence import Evidence, Goal, Linked, minimal
from hoot.reason.reasons import Reason, Said
from hoot.reason.trace import ByDeclaration, Demand
from hoot.syntax.raw import Role

_SHOWN_DECLARATIONS = 20


class Declarations:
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
            if (below or widest) and (shown := shown + 1) <= _SHOWN_DECLARATIONS:
                for part in below:
                    yield from self.reasons.below([*given, said], Said(part))
                    yield from self.reasons.below([Said(part)], said)
                yield declaration
                yield from self.reasons.apart([*given, said]) if widest else ()
