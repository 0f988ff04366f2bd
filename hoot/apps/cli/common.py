"""What the commands that load files share."""

import gc
import os
from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any, NoReturn

import click

from hoot.apps.cli.progress_bar import progress_bar
from hoot.base.errors import HootError, Place, printable
from hoot.base.garbage import collection_paused
from hoot.kb.knowledge_base import KnowledgeBase, load, snapshot_of, suspecting
from hoot.syntax.axioms import World

Command = Callable[..., None]


def loading(*, required: bool = True, warn: bool = True) -> Callable[[Command], Command]:
    """Give a command FILES and the options of loading, and pass it the knowledge base instead."""

    def decorate(command: Command) -> Command:
        @click.argument("files", nargs=-1, required=required)
        @click.option("--strict", is_flag=True, help="Make undeclared names and cycles errors.")
        @click.option(
            "--world",
            type=click.Choice(["closed", "open"]),
            help="Read the TBox in this world, and not in that of its format.",
        )
        @click.option(
            "--skip-broken", is_flag=True, help="Carry on past broken lines of N-Triples."
        )
        @wraps(command)
        def run(
            files: Sequence[str],
            strict: bool,
            world: World | None,
            skip_broken: bool,
            **options: Any,
        ) -> None:
            with progress_bar(), collection_paused():
                kb = load(*files, strict=strict or None, world=world, skip_broken=skip_broken)
                # What was loaded lasts as long as the process, so it need never be scanned.
                gc.freeze()
            with suspecting(kb):
                if warn:
                    # A strict saved file was checked when it was built, but not with other files.
                    _warn_of_trouble(kb, strict or (snapshot_of(kb).strict and len(files) > 1))
                command(kb, **options)

        return run

    return decorate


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
