"""How large a query may grow."""

from attrs import frozen

from hoot import HootError
from hoot.plugin import Column, spread

DEFAULT_LIMIT = 5_000_000
# Whatever the limit, as in the core.
MOST_ROWS = 100_000_000
# What each row of the limit allows, and the least that is allowed however low it is.
VALUES_PER_ROW = 10
BYTES_PER_ROW, LEAST_BYTES = 100, 10**7
ROWS_PER_TURN, LEAST_TURNS = 25, 1000
ROWS_PER_CALL, LEAST_CALLS = 1000, 100


class JoinTooLargeError(HootError):
    """The core's plan passed the limit, though the steps taken one by one may not."""


@frozen
class Limit:
    """Everything follows from the number of rows."""

    rows: int = DEFAULT_LIMIT

    def allow_rows(self, count: int, error: type[HootError] = HootError) -> None:
        self._allow(count, min(self.rows, MOST_ROWS), "a dataset grew past {} rows", error)

    def allow_join(self, count: int) -> None:
        """The core may plan with more rows than it returns, so a low limit does not bind it."""
        if count > DEFAULT_LIMIT:
            self.allow_rows(count, JoinTooLargeError)

    def allow_values(self, count: int) -> None:
        self._allow(count, self.rows * VALUES_PER_ROW, "the paths of a dataset grew past {} values")

    def allow_bytes(self, count: int) -> None:
        most = max(self.rows * BYTES_PER_ROW, LEAST_BYTES)
        self._allow(count, most, "new values took over {} bytes")

    def allow_turns(self, count: int) -> None:
        most = max(self.rows // ROWS_PER_TURN, LEAST_TURNS)
        self._allow(count, most, "a loop ran past {} turns")

    def allow_calls(self, count: int) -> None:
        most = max(self.rows // ROWS_PER_CALL, LEAST_CALLS)
        self._allow(count, most, "calls were nested past {} deep")

    def spread(self, starts: Column, counts: Column) -> tuple[Column, Column]:
        self.allow_rows(int(counts.sum()))
        return spread(starts, starts + counts)

    def _allow(
        self, count: int, most: int, message: str, error: type[HootError] = HootError
    ) -> None:
        if count > most:
            advice = f"narrow the query, or raise the limit (--limit, now {self.rows})"
            raise error(f"{message.format(f'{most:,}')}; {advice}")
