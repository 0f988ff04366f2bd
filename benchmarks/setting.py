"""Where a run finds its inputs, and how large it makes them."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from benchmarks.measuring import Failure


class Setting(NamedTuple):
    """A `tiny` run only tries the benchmarks out: its inputs are small and nothing is repeated.

    A `quick` run is at full size, but does long work only once.
    """

    data: Path
    cache: Path
    tiny: bool = False
    quick: bool = False

    @property
    def repeats(self) -> int:
        return 1 if self.tiny or self.quick else 3

    @property
    def budget(self) -> float:
        """The seconds for which one short piece of work is repeated."""
        return 0 if self.tiny else 0.3

    def size(self, full: int) -> int:
        return max(full // 1000, 20) if self.tiny else full

    def public(self, name: str) -> Path:
        if not (self.data / name).exists():
            raise Failure(f"{name} is not in {self.data}; give the folder of the data with --data")
        return self.data / name

    def generated(self, name: str, text: Callable[[], Iterable[str]]) -> str:
        """Return the path of a file in the cache, which is written if it is not there."""
        path = self.cache / name
        if not path.exists():
            self.cache.mkdir(parents=True, exist_ok=True)
            unfinished = path.with_name(name + ".part")
            with unfinished.open("w", encoding="utf-8") as file:
                file.writelines(text())
            unfinished.replace(path)
        return str(path)
