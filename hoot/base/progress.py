"""Long work says how far it has come, to whoever watches in the same context."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple


class Stage(NamedTuple):
    """What is being done. `done` and `total` are sizes in bytes, where those are known."""

    name: str
    done: int = 0
    total: int | None = None


_watcher: ContextVar[Callable[[Stage], None] | None] = ContextVar("watcher", default=None)


def report(name: str, done: int = 0, total: int | None = None) -> None:
    if watcher := _watcher.get():
        watcher(Stage(name, done, total))


def report_file(action: str, file: str | None, done: int, total: int) -> None:
    report(f"{action} {os.path.basename(file or 'text')}", done, total)


@contextmanager
def watching(watcher: Callable[[Stage], None]) -> Iterator[None]:
    """Pass on the stages of the work done inside, some of them from a thread that reads ahead.

    >>> with watching(print):
    ...     report("Classifying")
    Stage(name='Classifying', done=0, total=None)
    """
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)
