"""Long work says how far it has come, to whoever watches in the same context."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple


class Stage(NamedTuple):
    """What is being done. `done` and `total` count the `unit`, where they are known."""

    name: str
    done: int = 0
    total: int | None = None
    unit: str = "bytes"


_watcher: ContextVar[Callable[[Stage], None] | None] = ContextVar("watcher", default=None)


def report(name: str, done: int = 0, total: int | None = None, unit: str = "bytes") -> None:
    if watcher := _watcher.get():
        watcher(Stage(name, done, total, unit))


def report_file(action: str, file: str | None, done: int, total: int) -> None:
    report(f"{action} {os.path.basename(file or 'text')}", done, total)


@contextmanager
def watching(watcher: Callable[[Stage], None]) -> Iterator[None]:
    """Pass on the stages of the work done inside, some of them from a thread that reads ahead.

    >>> with watching(print):
    ...     report("Searching", 120, 5000, "sorts")
    Stage(name='Searching', done=120, total=5000, unit='sorts')
    """
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)
