"""What the core was asked in one query, for `--explain` and for hints."""

from collections.abc import Iterator

from attrs import define, field

from hoot.plugin import Prepared

MOST_PARTS = 500


@define
class _Runs:
    label: str
    count: int = 0
    rows: int = 0
    sizes: dict[int, int] = field(factory=dict)


class Trace:
    """What the core was asked in one query."""

    def __init__(self) -> None:
        self._parts: dict[Prepared, _Runs] = {}
        self._is_cut = False

    def add(self, prepared: Prepared, label: str, given: int, rows: int) -> None:
        self._is_cut |= prepared not in self._parts and len(self._parts) >= MOST_PARTS
        if prepared in self._parts or len(self._parts) < MOST_PARTS:
            runs = self._parts.setdefault(prepared, _Runs(label))
            runs.count, runs.rows = runs.count + 1, runs.rows + rows
            runs.sizes[given.bit_length()] = given

    def add_whole(self, prepared: Prepared, label: str, rows: int) -> None:
        """Note a part whose one answer serves however often it is needed."""
        if prepared not in self._parts:
            self.add(prepared, label, 1, rows)

    def reasons(self) -> Iterator[str]:
        """Say why the TBox rules a part out, for each that it does."""
        parts = self._parts.items()
        return (f"{runs.label} can have no rows: {c.reason}" for c, runs in parts if c.reason)

    def lines(self) -> Iterator[str]:
        """Yield each part beside its psi-term, and then its plan as comments."""
        for prepared, runs in self._parts.items():
            yield f"{runs.label}  {prepared.term}".rstrip()
            times = f" in {runs.count:,} runs" * (runs.count > 1)
            plans = dict.fromkeys(tuple(prepared.plan(size)) for size in runs.sizes.values())
            for number, plan in enumerate(plans):
                yield from (f"%   {line}" for line in ("at another size:",) * bool(number) + plan)
            yield f"%   {runs.rows:,} row{'s' * (runs.rows != 1)}{times}"
        if self._is_cut:
            yield f"% only the first {MOST_PARTS} parts are shown"
