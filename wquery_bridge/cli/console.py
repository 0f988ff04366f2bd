"""What the commands share: reading lines, the console, and how a tool starts and fails."""

import io
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from typing import TYPE_CHECKING, Any, TextIO

import click

import hoot
from hoot import HootError, KnowledgeBase
from hoot.plugin import Source, atomic_write, command_errors, guarded
from wquery_bridge.language import java
from wquery_bridge.language.data.limits import DEFAULT_LIMIT
from wquery_bridge.language.syntax.scripts import Cutter, queries

if TYPE_CHECKING:
    from wquery_bridge.language import query_text
    from wquery_bridge.language.result import Dataset

_INPUT, _QUIET, _HINTS = "wquery.input", "wquery.quiet", "wquery.hints"

limit_option = click.option(
    "--limit",
    type=click.IntRange(1),
    metavar="ROWS",
    default=DEFAULT_LIMIT,
    show_default=True,
    help="Stop a query if any step of it has more rows than this.",
)
quiet_option = click.option(
    "-q",
    "quiet",
    is_flag=True,
    expose_value=False,
    callback=lambda context, _, quiet: context.meta.update({_QUIET: quiet}),
    help="Show no warnings or hints.",
)


class _Tool(click.Command):
    """A command of its own, which fails as `hoot` does, with WQuery's wording."""

    def invoke(self, ctx: click.Context) -> Any:
        if isinstance(sys.stdin, io.TextIOWrapper):
            sys.stdin.reconfigure(encoding="utf-8", errors="backslashreplace")
        with command_errors(report):
            return super().invoke(ctx)


def tool(function: Callable[..., None]) -> click.Command:
    function = click.version_option(None, "-v", "--version", package_name="hoot-osf")(function)
    settings = {"help_option_names": ["-h", "--help"]}
    return click.command(cls=_Tool, context_settings=settings)(function)


def report(error: object) -> None:
    click.echo(f"ERROR: {error}", guarded(sys.stderr))


def is_quiet() -> bool:
    context = click.get_current_context(silent=True)
    return bool(context and context.meta.get(_QUIET))


def warn(messages: list[str]) -> None:
    for message in [] if is_quiet() else messages:
        click.echo(f"warning: {message}", guarded(sys.stderr))


def hint(result: "Dataset") -> None:
    """Give each hint once in a run, since a query may be repeated for every line of input."""
    given = click.get_current_context().meta.setdefault(_HINTS, set())
    for message in () if is_quiet() else result.hints(given):
        click.echo(f"hint: {message}", guarded(sys.stderr))


def load_model(path: str) -> KnowledgeBase:
    if path == "-" and sys.stdin.isatty():
        raise HootError("give a model, or pipe one in; -h shows how")
    return hoot.load(path)


def save_model(kb: KnowledgeBase, path: str) -> None:
    if path == "-" and sys.stdout.isatty():
        raise HootError("a model is binary, and not for a terminal; name a file, or pipe it on")
    kb.save("/dev/stdout" if path == "-" else path)


def writing(path: str) -> AbstractContextManager[TextIO]:
    return nullcontext(guarded(sys.stdout)) if path == "-" else atomic_write(path)


def lines(path: str) -> Iterator[str]:
    """Return the lines of a file or, as they come, those of standard input."""
    if path == "-":
        return (line.removesuffix("\n").removesuffix("\r") for line in standard_input())
    if not (text := Source.open(path).text()).strip():
        warn([f"{path}: the file is empty"])
    return (line.removesuffix("\n") for line in io.StringIO(text))


def standard_input() -> Iterator[str]:
    """Return the one reader that scripts, `-l`, the console and `read()` take turns at."""
    return click.get_current_context().meta.setdefault(_INPUT, _piped())


def _piped() -> Iterator[str]:
    """Yield lines while they are plain UTF-8, and leave any other input to be read whole."""
    for line in iter(sys.stdin.buffer.readline, b""):
        text = line.decode(errors="replace")
        if {"\0", "\ufffd"}.isdisjoint(text):
            yield text.removeprefix("\ufeff")
        else:
            yield from io.StringIO(Source("-", line + sys.stdin.buffer.read()).text())


def split(line: str, separator: str) -> list[str]:
    """One character stands for itself, and anything longer is a regular expression."""
    return java.split(line, re.escape(separator) if len(separator) == 1 else separator)


def script(path: str) -> Iterator["query_text.Source"]:
    return queries(lines(path), None if path == "-" else path)


def console(name: str, run: Callable[["query_text.Source"], None]) -> None:
    """Run what is typed, up to the end of the input. An error ends only its own query."""
    cutter = Cutter()
    while True:
        if sys.stdin.isatty():
            click.echo(f"{'.' * len(name) if cutter.is_open else name}> ", err=True, nl=False)
        line = next(standard_input(), "")
        try:
            if query := cutter.feed(line) if line else cutter.flush():
                run(query)
        except HootError as error:
            report(error)
        if not line:
            return
