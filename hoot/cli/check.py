"""`hoot check`."""

import json

import click

from hoot.base import progress
from hoot.base.errors import HootError
from hoot.check import codes
from hoot.check.text import report_lines
from hoot.cli.common import loading
from hoot.cli.progress import progress_bar
from hoot.kb.base import KnowledgeBase


def _codes(_: click.Context, option: click.Parameter, given: tuple[str, ...]) -> tuple[str, ...]:
    """Refuse a wrong code before the files are loaded."""
    try:
        codes.chosen(*((given, ()) if option.name == "ignore" else ((), given)))
    except HootError as error:
        raise click.BadParameter(error.message) from None
    return given


@click.command(
    epilog="\b\nWarnings:\n" + "\n".join(f"  {c:20}{text}" for c, text in codes.WARNINGS.items())
)
@click.option("--format", type=click.Choice(["text", "json"]), default="text", show_default=True)
@click.option(
    "--ignore", multiple=True, metavar="CODE,...", callback=_codes, help="Leave out these warnings."
)
@click.option(
    "--error", multiple=True, metavar="CODE,...", callback=_codes, help="Make these errors."
)
@loading(warn=False)
def check(kb: KnowledgeBase, format: str, ignore: tuple[str, ...], error: tuple[str, ...]) -> None:
    """Report every root cause of inconsistency, with its statements.

    \b
    Example:
      hoot check academic.hoot staff.ttl
    """
    with progress_bar():
        progress.report("Checking")
        report = kb.check(ignore, error)
    if format == "json":
        click.echo(json.dumps(report.to_json(), indent=2))
    else:
        click.echo("\n".join(report_lines(report)))
    if report.errors:
        raise click.exceptions.Exit(1)
