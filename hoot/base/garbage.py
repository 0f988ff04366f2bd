"""Keeping the garbage collector out of work that makes millions of objects and little garbage."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_MUCH = 50_000


@contextmanager
def collection_paused() -> Iterator[None]:
    """Only a caller that finds the collector on touches it, so no thread can leave it off."""
    if not gc.isenabled():
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


def collect_if_much() -> None:
    """Bound the garbage of work that makes much, also while collection is paused."""
    if gc.get_count()[0] > _MUCH:
        gc.collect(0)
