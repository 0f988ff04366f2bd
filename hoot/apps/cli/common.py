"""What the commands share: loading, messages, output files and the progress bar."""

import gc
import os
import re
import sys
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import wraps
from threading import Event, Thread
from typing import Any, NoReturn

import click

from hoot.base.errors import HootError, Place, printable
from hoot.base.garbage import collection_paused
from hoot.base.limits import EFFORT
from hoot.base.progress import Stage, watching
from hoot.kb.knowledge_base import KnowledgeBase, load, snapshot_of, suspecting
from hoot.syntax.axioms import World

Command = Callable[..., None]


_LOAD_OPTIONS = (
    click.option(
        "--strict",
        is_flag=True,
        help="Treat undeclared names and subclass cycles as errors, and stop on any error.",
    ),
    click.option(
        "--world",
        type=click.Choice(["closed", "open"]),
        help="If closed, classes that share no subclass are disjoint. If open, they may overlap."
        " By default, RDFS and OWL are open and .hoot files are closed.",
    ),
    click.option(
        "--skip-broken",
        is_flag=True,
        help="Skip broken lines of N-Triples or N-Quads, with a warning.",
    ),
    click.option(
        "--effort",
        type=float,
        metavar="N",
        help="Spend at most about N seconds on reasoning by cases, which hard OWL axioms need."
        f" 0 turns it off.  [default: {EFFORT}]",
    ),
    click.option(
        "--catalog",
        multiple=True,
        metavar="FILE",
        help="An XML catalog that maps imports and JSON-LD contexts to files. May be repeated.",
    ),
)


def load_options(command: Command) -> Command:
    for option in reversed(_LOAD_OPTIONS):
        command = option(command)
    return command


def store_options(command: Command) -> Command:
    """Add the options of a command that talks to a store."""
    timeout = click.option(
        "--timeout",
        metavar="SECONDS",
        default=120.0,
        show_default=True,
        help="How long to wait for the store to reply.",
    )
    retries = click.option(
        "--retries",
        metavar="N",
        default=3,
        show_default=True,
        help="How often to repeat a failed request.",
    )
    return timeout(retries(command))


def loaded(
    files: Sequence[str],
    strict: bool,
    world: World | None,
    skip_broken: bool,
    effort: float | None,
    catalog: Sequence[str],
) -> KnowledgeBase:
    with progress_bar(), collection_paused():
        kb = load(
            *files,
            strict=strict or None,
            world=world,
            skip_broken=skip_broken,
            effort=effort,
            catalog=catalog,
        )
        # What was loaded lasts as long as the process, so it need never be scanned.
        gc.freeze()
    return kb


def loading(
    *, required: bool = True, warn: bool = True, unless: str = ""
) -> Callable[[Command], Command]:
    """Give a command FILES and the options of loading, and pass it the knowledge base instead.

    With `warn`, it first sums up what is amiss, `unless` the option of that name was given.
    """

    def decorate(command: Command) -> Command:
        @click.argument("files", nargs=-1, required=required)
        @load_options
        @wraps(command)
        def run(
            files: Sequence[str],
            strict: bool,
            world: World | None,
            skip_broken: bool,
            effort: float | None,
            catalog: Sequence[str],
            **options: Any,
        ) -> None:
            _refuse_bare_query(files)
            kb = loaded(files, strict, world, skip_broken, effort, catalog)
            with suspecting(kb):
                if warn and not options.get(unless):
                    # A strict saved file was checked when it was built, but not with other files.
                    _warn_of_trouble(kb, strict or (snapshot_of(kb).strict and len(files) > 1))
                command(kb, **options)

        return run

    return decorate


def _refuse_bare_query(files: Sequence[str]) -> None:
    """A query that was given without its `-e` would be reported as a missing file."""
    if any("-e" in option.opts for option in click.get_current_context().command.params):
        for name in files:
            if re.search(r"[\s{(]", name) and not os.path.exists(name):
                raise HootError("no such file; a query goes after -e", Place(name))


def warning(message: str) -> None:
    click.echo(f"warning: {printable(message)}", err=True)


def fail(message: str) -> NoReturn:
    """End with status 1: the input was understood, and the answer is no."""
    click.echo(message, err=True)
    raise click.exceptions.Exit(1)


def is_input(path: str) -> bool:
    """Say whether a file is one of the command's FILES, by whatever name."""
    inputs = filter(os.path.exists, click.get_current_context().params["files"])
    return os.path.isfile(path) and any(os.path.samefile(path, name) for name in inputs)


def spare_inputs(out: str) -> None:
    if is_input(out):
        raise HootError("the output would replace an input; give -o another name", Place(out))


def write(text: str, out: str) -> None:
    """Write to the file of `-o`, where `-` is standard output."""
    if out == "-":
        click.echo(text, nl=False)
    else:
        from hoot.base.files.atomic import atomic_write

        spare_inputs(out)
        with atomic_write(out) as file:
            file.write(text)


def _warn_of_trouble(kb: KnowledgeBase, strict: bool) -> None:
    """Say briefly what `hoot check` would say at length. Under `--strict`, an error is final."""
    from hoot.output.report_text import finding_lines, troubles

    if strict and (errors := kb.check().errors):
        fail("\n".join(line for error in errors for line in finding_lines(error)))
    for message in troubles(snapshot_of(kb)):
        warning(message)


_PATIENCE = 0.5
_INTERVAL = 0.1


@contextmanager
def progress_bar() -> Iterator[None]:
    """Show the stages of the work done inside, which must print nothing, and then erase them.

    The bar appears only on a terminal, once the work has lasted half a second.
    """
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
            name, done, total, unit = latest[0]
            name = "".join(letter if letter.isprintable() else "?" for letter in name)
            amount = _amount(done, total, unit) if total else ""
            # A task cannot go back to having no total, so each frame has its own.
            for task in bar.task_ids:
                bar.remove_task(task)
            bar.add_task(name, total=total, completed=done, amount=amount)
            finished.wait(_INTERVAL)


def _amount(done: int, total: int, unit: str) -> str:
    """Say how far a stage has come.

    >>> _amount(1200, 5000, "bytes"), _amount(1200, 5000, "sorts")
    ('1.2 kB of 5.0 kB', '1,200 of 5,000 sorts')
    """
    from rich.filesize import decimal

    if unit == "bytes":
        return f"{decimal(done)} of {decimal(total)}"
    return f"{done:,} of {total:,} {unit}"
