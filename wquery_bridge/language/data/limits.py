"""How large a query may grow."""

from attrs import frozen

from hoot import HootError
from hoot.plugin import Column, spread

DEFAULT_LIMIT = 5_000_000
# Whatever the limit, as in the core.
MOST_ROWS = 100_000_000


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
        self._allow(count, self.rows * 10, "the paths of a dataset grew past {} values")

    def allow_bytes(self, count: int) -> None:
        self._allow(count, max(self.rows * 100, 10**7), "new values took over {} bytes")

    def allow_turns(self, count: int) -> None:
        self._allow(count, max(self.rows // 25, 1000), "a loop ran past {} turns")

    def allow_calls(self, count: int) -> None:
        self._allow(count, max(self.rows // 1000, 100), "calls were nested past {} deep")

    def spread(self, starts: Column, counts: Column) -> tuple[Column, Column]:
        self.allow_rows(int(counts.sum()))
        return spread(starts, starts + counts)

    def _allow(
        self, count: int, most: int, message: str, error: type[HootError] = HootError
    ) -> None:
        if count > most:
            advice = f"narrow the query, or raise the limit (--limit, now {self.rows})"
            raise error(f"{message.format(f'{most:,}')}; {advice}")
