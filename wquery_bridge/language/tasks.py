"""Recursion that does not use Python's stack: a task yields the tasks whose results it needs."""

from collections.abc import Generator
from typing import Any, TypeVar

T = TypeVar("T")
Task = Generator[Any, Any, T]


def finish(task: Task[T]) -> T:
    """Run a task to its end. An error passes up through the tasks that wait, as in a call.

    >>> def total(n):
    ...     return n and n + (yield total(n - 1))
    >>> finish(total(10_000))
    50005000
    """
    waiting: list[Task[Any]] = [task]
    result: Any = None
    error: Exception | None = None
    while waiting:
        try:
            needed = waiting[-1].throw(error) if error else waiting[-1].send(result)
        except StopIteration as stop:
            waiting.pop()
            result, error = stop.value, None
        except Exception as raised:
            waiting.pop()
            error = raised
        else:
            waiting.append(needed)
            result = error = None
    if error:
        raise error
    return result
