"""The bound on search. It counts steps and not seconds, so that results repeat."""

import math

from hoot.base.limits import STEPS_PER_EFFORT


class Exhausted(Exception):
    """The effort ran out before a question was decided."""


class Effort:
    """So many units of work, of which each is about a second's."""

    def __init__(self, units: float) -> None:
        self.total = units * STEPS_PER_EFFORT
        self.spent = 0
        self.limit = self.total

    @property
    def left(self) -> float:
        return self.total - self.spent

    @property
    def units_left(self) -> float:
        return self.left / STEPS_PER_EFFORT

    def renew(self, units: float) -> None:
        self.limit = self.total = self.spent + units * STEPS_PER_EFFORT

    def spend(self, steps: int) -> None:
        self.spent += steps
        if self.spent > self.limit:
            raise Exhausted

    def allow(self, steps: float = math.inf) -> None:
        """Give the next question so many of the steps that are left."""
        self.limit = min(self.total, self.spent + steps)
