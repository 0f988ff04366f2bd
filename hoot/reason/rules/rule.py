"""What every kind of rule does: fire on a change, and give the premises of what it concluded."""

from collections.abc import Iterable, Iterator, Sequence
from typing import ClassVar

import numpy as np
from attrs import frozen

from hoot.abox.abox import ABox
from hoot.columns.arrays import Column, pair
from hoot.match.bodies import Change, Either, Every, Has, Loops, Test
from hoot.reason.evidence import Evidence, Goal
from hoot.reason.trace import ByAxiom, Conclusion, Demand, Linking, Narrowing, Violation
from hoot.sorts.lattice import Sort
from hoot.syntax.raw import Role


@frozen(eq=False)
class Rule(ByAxiom):
    """A kind of rule has a `why_` method for each kind of conclusion that it draws.

    The premises that these give held before the conclusion's time, and leave out the axiom.
    """

    # Whether it can act only where some link is stored.
    needs_link: ClassVar[bool] = False
    # Whether its `why_` methods learn of nodes only from the history, so that one explanation can
    # serve for other nodes with the same history.
    asks_only_history: ClassVar[bool] = False

    def fire(self, change: Change) -> Iterator[Conclusion]:
        raise NotImplementedError

    def why_narrowed(self, evidence: Evidence, demand: Demand) -> Iterable[Goal]:
        return ()

    def why_linked(self, evidence: Evidence, source: int, target: int, time: int) -> Iterable[Goal]:
        return ()

    def why_equal(
        self, evidence: Evidence, a: int, b: int, via: int | None, time: int
    ) -> Iterable[Goal]:
        return ()

    def why_violated(self, evidence: Evidence, violation: Violation) -> Iterable[Goal]:
        return ()

    @property
    def bodies(self) -> Sequence[Test]:
        return ()

    @property
    def followed(self) -> Sequence[Role]:
        """The roles that it follows outside its bodies."""
        return ()

    def tests(self) -> list[Test]:
        """Return its bodies and all the tests within them."""
        tests = [*self.bodies]
        for test in tests:
            if isinstance(test, (Every, Either)):
                tests += test.tests
            elif isinstance(test, Has):
                tests.append(test.test)
        return tests

    def roles_read(self) -> list[Role]:
        return [*self.followed, *(t.role for t in self.tests() if isinstance(t, (Has, Loops)))]

    def narrowing(
        self, abox: ABox, nodes: Column, sort: Sort, via: Column | None = None
    ) -> Narrowing:
        wanted = np.empty(len(nodes), np.int32)
        wanted.fill(abox.types.number(sort))
        return Narrowing(self, nodes, wanted, via)

    def linking(self, abox: ABox, role: Role, sources: Column, targets: Column) -> Linking:
        if role.inverse:
            sources, targets = targets, sources
        # A value has no features, even where an inverse would give it one.
        return Linking(self, role.feature, pair(sources, targets)[abox.are_objects(sources)])


@frozen(eq=False)
class Conditional(Rule):
    """A rule that acts on the nodes that pass its `body`."""

    body: Test
    asks_only_history = True

    @property
    def bodies(self) -> Sequence[Test]:
        return (self.body,)

    def why_passed(self, evidence: Evidence, node: int, time: int) -> list[Goal]:
        return evidence.passing(self.axiom, self.body, node, time) or []
