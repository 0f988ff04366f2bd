"""Measurements, each in a process of its own, and the rows that compare them."""

import hashlib
import json
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Container, Iterable
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

ROOT = Path(__file__).resolve().parent.parent
HOOT = (sys.executable, "-m", "hoot")
TENTH = "a tenth"
_RSS_PER_MEGABYTE = 1e6 if sys.platform == "darwin" else 1e6 / 1024

T = TypeVar("T")


class Failure(Exception):
    """A measurement cannot be made, or its answer is wrong."""


class Run(NamedTuple):
    seconds: float
    megabytes: float
    answer: Any


class Row(NamedTuple):
    """A figure in "s" or "MB" beside another. The target is `gain` times less, or `loss` more."""

    work: str
    ours: float
    peer: float
    peer_name: str
    unit: str = "s"
    gain: float | None = None
    loss: float | None = None

    @property
    def met(self) -> bool | None:
        if self.gain:
            return self.ours * self.gain <= self.peer
        return self.ours <= self.peer * self.loss if self.loss else None


def tenfold(work: str, small: Run, large: Run, loss: float) -> tuple[Row, Row]:
    """Return the rows for time and memory at two sizes, which the page shows as one."""
    return (
        Row(work, large.seconds, small.seconds, TENTH, loss=loss),
        Row(f"{work}, memory", large.megabytes, small.megabytes, TENTH, "MB", loss=loss),
    )


def process(*command: object, repeats: int = 1, statuses: Container[int] = (0,)) -> Run:
    """Run a whole command, and return the fastest run. Its answer is its standard output."""
    return min(_launch([str(part) for part in command], statuses) for _ in range(repeats))


def call(function: Callable[..., T], *arguments: object) -> T:
    """Call a module's function in a new process. Arguments and result travel as JSON."""
    where = function.__module__, function.__name__
    run = process(sys.executable, "-m", "benchmarks.worker", *where, json.dumps(arguments))
    result: T = json.loads(run.answer.splitlines()[-1])
    return result


def measure(function: Callable[..., Run], *arguments: object, repeats: int = 1) -> Run:
    """Call a function that times itself, each time in a new process, and return the fastest."""
    runs = [Run(*call(function, *arguments)) for _ in range(repeats)]
    return min(runs, key=lambda run: run.seconds)


def timed(work: Callable[[], T], answer: Callable[[T], object]) -> Run:
    """Time some work. Its answer is worked out after the time and the peak are taken."""
    start = time.perf_counter()
    result = work()
    seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return Run(seconds, peak / _RSS_PER_MEGABYTE, answer(result))


def median_time(work: Callable[[], object], budget: float) -> float:
    """Repeat short work for about `budget` seconds, and at least three times."""
    times: list[float] = []
    end = time.perf_counter() + budget
    while (start := time.perf_counter()) < end or len(times) < 3:
        work()
        times.append(time.perf_counter() - start)
    return sorted(times)[len(times) // 2]


def digest(rows: Iterable[Iterable[object]]) -> str:
    """Sum up rows in any order, as their count and a hash."""
    lines = sorted("\t".join(map(str, row)) for row in rows)
    hashed = hashlib.sha256("\n".join(lines).encode()).hexdigest()
    return f"{len(lines)} rows, {hashed[:16]}"


def agree(work: str, ours: object, expected: object) -> None:
    if ours != expected:
        raise Failure(f"{work}: HOOT's answer is {ours!s:.600}, and not {expected!s:.600}")


def _launch(command: list[str], statuses: Container[int]) -> Run:
    with tempfile.NamedTemporaryFile("r") as report:
        launcher = [sys.executable, "-S", "-I", str(ROOT / "benchmarks/launcher.py"), report.name]
        done = subprocess.run([*launcher, *command], capture_output=True, text=True, cwd=ROOT)
        figures = report.read().split()
    if not figures or int(figures[0]) not in statuses:
        raise Failure(f"{' '.join(command):.300} failed:\n{done.stderr[-2000:]}")
    return Run(float(figures[1]), int(figures[2]) / _RSS_PER_MEGABYTE, done.stdout)
