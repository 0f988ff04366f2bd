"""`hoot shell`."""

import io
import os
import sys

import click

from hoot.apps.cli.common import loading
from hoot.apps.cli.progress_bar import progress_bar
from hoot.kb.knowledge_base import KnowledgeBase

_ROWS = 50
_INTERRUPTED = 130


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
    """Query and change a knowledge base at a prompt, in HOOT or in another language.

    \b
    Example:
      hoot shell academic.hoot staff.ttl

    If standard input is not a terminal, it is run as a script.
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
        limit=_ROWS if is_typed else None,
        files=list(given["files"]),
        world=given["world"],
        strict=given["strict"] or None,
        skip_broken=given["skip_broken"],
        busy=progress_bar,
    )
    if is_typed:
        from hoot.apps.shell.terminal import interact

        return interact(Shell(state), not no_history)
    if isinstance(sys.stdin, io.TextIOWrapper) and "-" not in state.files:
        sys.stdin.reconfigure(encoding="utf-8-sig", errors="surrogateescape")
    try:
        Shell(state).run(sys.stdin or (), "<stdin>")
    except KeyboardInterrupt:
        raise click.exceptions.Exit(_INTERRUPTED) from None
    raise click.exceptions.Exit(state.screen.status)
