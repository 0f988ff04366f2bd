"""The progress bar, which appears on a terminal once work has lasted half a second."""

import sys
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event, Thread

from hoot.base.progress import Stage, watching

_PATIENCE = 0.5
_INTERVAL = 0.1


@contextmanager
def progress_bar() -> Iterator[None]:
    """Show the stages of the work done inside, which must print nothing, and then erase them."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield
        return
    latest: deque[Stage] = deque(maxlen=1)
    finished = Event()
    painter = Thread(target=_paint, args=(latest, finished), daemon=True)
    painter.start()
    try:
        with watching(latest.append):
            yield
    finally:
        finished.set()
        painter.join()


def _paint(latest: deque[Stage], finished: Event) -> None:
    # Until a stage is reported, the user may still be typing the input.
    while not finished.wait(_PATIENCE):
        if latest:
            return _paint_until(latest, finished)


def _paint_until(latest: deque[Stage], finished: Event) -> None:
    from rich.console import Console
    from rich.filesize import decimal
    from rich.progress import BarColumn, Progress, TextColumn

    console = Console(stderr=True)
    if not console.is_interactive:
        return
    with Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TextColumn("{task.fields[amount]}"),
        console=console,
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    ) as bar:
        # A process that is killed or stopped could not give a hidden cursor back.
        console.show_cursor()
        while not finished.is_set():
            name, done, total = latest[0]
            name = "".join(letter if letter.isprintable() else "?" for letter in name)
            amount = f"{decimal(done)} of {decimal(total)}" if total else ""
            # A task cannot go back to having no total, so each frame has its own.
            for task in bar.task_ids:
                bar.remove_task(task)
            bar.add_task(name, total=total, completed=done, amount=amount)
            finished.wait(_INTERVAL)
