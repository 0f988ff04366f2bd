"""`hoot shell` and `hoot serve`, which start the other two apps."""

import io
import os
import sys
from typing import Any

import click

from hoot.apps.cli.common import loading, progress_bar, warning
from hoot.apps.serve.messages import MEGABYTE, Limits
from hoot.base.errors import HootError
from hoot.base.progress import report
from hoot.kb.knowledge_base import KnowledgeBase

SHELL_ROWS = 50


@click.command()
@click.option(
    "--no-history",
    is_flag=True,
    envvar="HOOT_NO_HISTORY",
    show_envvar=True,
    help="Neither read nor write the history file.",
)
@loading(required=False)
def shell(kb: KnowledgeBase, no_history: bool) -> None:
    """Query and change a knowledge base at a prompt.

    Type :help there for the commands. If standard input is not a terminal, it is run as a script.

    \b
    Example:
      hoot shell ontology.owl data.ttl
    """
    from hoot.apps.shell.screen import Screen
    from hoot.apps.shell.shell import Shell
    from hoot.apps.shell.state import State

    given = click.get_current_context().params
    is_typed = sys.stdin is not None and sys.stdin.isatty()
    is_plain = os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb"
    colour = is_typed and sys.stdout.isatty() and sys.stderr.isatty() and not is_plain
    state = State(
        kb,
        Screen(sys.stdout, sys.stderr, colour),
        limit=SHELL_ROWS if is_typed else None,
        files=list(given["files"]),
        world=given["world"],
        strict=given["strict"] or None,
        skip_broken=given["skip_broken"],
        effort=given["effort"],
        catalog=given["catalog"],
        busy=progress_bar,
    )
    if is_typed:
        from hoot.apps.shell.terminal import interact

        return interact(Shell(state), not no_history)
    if isinstance(sys.stdin, io.TextIOWrapper) and "-" not in state.files:
        sys.stdin.reconfigure(encoding="utf-8-sig", errors="surrogateescape")
    Shell(state).run(sys.stdin or (), "<stdin>")
    raise click.exceptions.Exit(state.screen.status)


class _Amount(click.types.FloatParamType):
    name = "number"

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> float:
        amount: float = super().convert(value, param, ctx)
        if not 0 < amount <= 10**7:
            self.fail(f"{value} is not above 0 and at most 10,000,000", param, ctx)
        return amount


@click.command(context_settings={"show_default": True})
@click.option("--host", metavar="ADDRESS", default="127.0.0.1", help="The address to listen on.")
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    metavar="N",
    default=7878,
    help="The port; 0 picks a free one.",
)
@click.option(
    "--timeout", type=_Amount(), metavar="SECONDS", default=30, help="How long a query may take."
)
@click.option("--max-request", type=_Amount(), metavar="MB", default=1, help="The largest request.")
@click.option("--max-result", type=_Amount(), metavar="MB", default=100, help="The largest result.")
@click.option(
    "--max-memory",
    type=_Amount(),
    metavar="MB",
    default=1024,
    help="The memory that a query may use.",
)
@click.option(
    "--workers",
    type=click.IntRange(1),
    metavar="N",
    default=8,
    help="How many queries may run at once.",
)
@click.option(
    "--allow-host",
    metavar="NAME",
    multiple=True,
    help="Also accept requests for this host name. May be repeated.",
)
@click.option(
    "--cors",
    metavar="ORIGIN",
    multiple=True,
    help="Let web pages from this origin send queries; * is any. May be repeated.",
)
@loading()
def serve(
    kb: KnowledgeBase,
    host: str,
    port: int,
    timeout: float,
    max_request: float,
    max_result: float,
    max_memory: float,
    workers: int,
    allow_host: tuple[str, ...],
    cors: tuple[str, ...],
) -> None:
    """Answer SPARQL and HOOT queries over HTTP, with inference.

    The endpoint is read-only, at /sparql. A browser gets a query form at /.

    \b
    Example:
      hoot serve ontology.owl data.ttl --port 8000
    """
    if not hasattr(os, "fork"):
        raise HootError("serving needs a system that can fork, such as Linux, macOS or WSL")
    from hoot.apps.serve.answerer import Answerer
    from hoot.apps.serve.app import is_loopback
    from hoot.apps.serve.server import listen, run

    request, result, memory = (int(n * MEGABYTE) for n in (max_request, max_result, max_memory))
    limits = Limits(timeout, request, result, memory, workers)
    with listen(host, port) as listener:
        if not is_loopback(listener.getsockname()[0]):
            warning(f"anyone who can reach {host} can read all the data")
        with progress_bar():
            report("Indexing the TBox")
            answerer = Answerer(kb, limits.result)

        def ready(url: str) -> None:
            click.echo(f"Serving {answerer.size:,} triples at {url}")

        run(answerer, listener, limits, allow_host, cors, ready)
