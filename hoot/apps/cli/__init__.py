"""The `hoot` command. Each subcommand is imported only when it is asked for."""

import gc
import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

import click

from hoot import __version__
from hoot.base.errors import HootError, suggestion
from hoot.base.garbage import collection_paused
from hoot.base.plugins import entry_points, plugin

# Each command, and the module that it is in.
_COMMANDS = {
    "check": "check",
    "normalize": "query",
    "unify": "query",
    "query": "query",
    "shell": "shell_and_serve",
    "sparql": "query",
    "sorts": "sort_expression",
    "why": "check",
    "diff": "diff",
    "draw": "draw",
    "export": "export",
    "build": "build_and_push",
    "push": "build_and_push",
    "serve": "shell_and_serve",
    "distance": "distance",
    "similarity": "distance",
}
_INTERRUPTED = 130
_BROKEN_PIPE = 141


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(dict.fromkeys([*_COMMANDS, *entry_points("hoot.commands")]))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            if target := entry_points("hoot.commands").get(cmd_name):
                try:
                    return plugin(target)
                except HootError as error:
                    return _broken(cmd_name, error)
            ctx.fail(f"no such command: {cmd_name}{suggestion(cmd_name, self.list_commands(ctx))}")
        with collection_paused():
            module = import_module(f"hoot.apps.cli.{_COMMANDS[cmd_name]}")
            # Modules last as long as the process, so they need never be scanned.
            gc.freeze()
        command: click.Command = getattr(module, cmd_name)
        return command

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        # `--help` and `--version` write while they are parsed.
        with command_errors(_report):
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        with command_errors(_report):
            return super().invoke(ctx)


def _report(message: str) -> None:
    click.echo(f"error: {message}", err=True)


@contextmanager
def command_errors(report: Callable[[str], None]) -> Iterator[None]:
    if sys.stdout is None:
        # It was closed. Writing to this fails, as it should.
        sys.stdout = open(os.open(os.devnull, os.O_RDONLY), "w")  # noqa: SIM115
    if isinstance(getattr(sys.stdout, "buffer", None), io.FileIO):
        # With no buffer, as under PYTHONUNBUFFERED, the rest of a short write is lost in silence.
        sys.stdout = open(sys.stdout.fileno(), "w", buffering=1, closefd=False)  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="")
    try:
        try:
            yield
            return
        finally:
            sys.stdout.flush()
    except KeyboardInterrupt:
        click.get_current_context().exit(_INTERRUPTED)
    except HootError as error:
        report(str(error))
    except MemoryError:
        report("out of memory")
    except OSError as error:
        # Python flushes again on its way out, which would fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            click.get_current_context().exit(_BROKEN_PIPE)
        report(error.strerror or str(error))
    click.get_current_context().exit(2)


def _broken(name: str, error: HootError) -> click.Command:
    """Stand in for a command that cannot be imported, so that `--help` still lists the rest."""

    def fail() -> None:
        raise error

    settings = {"ignore_unknown_options": True, "allow_extra_args": True}
    return click.Command(name, settings, fail, help="This plugin cannot be loaded.")


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="hoot")
def main() -> None:
    """Check ontologies and their data, and query them with all that can be inferred.

    FILES are your ontology and its data, as files or directories: OWL, RDF, OBO, CSV, wordnets or
    HOOT's own language. HOOT says sort for a class, feature for a property, object for an
    individual, and TBox for the ontology without its data.

    \b
    Examples:
      hoot check ontology.owl data.ttl
      hoot query --help

    \b
    Exit status:
      0    success, even with warnings or an empty answer
      1    an error was found, or the answer is no
      2    the input cannot be understood, or the output cannot be written
      130  Ctrl-C stopped the command
      141  the reader of a pipe closed it
    """
