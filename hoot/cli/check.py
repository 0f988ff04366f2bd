"""`hoot check`."""

import json

import click

from hoot.check.text import report_lines
from hoot.cli.common import loading
from hoot.kb.base import KnowledgeBase


@click.command()
@click.option("--format", type=click.Choice(["text", "json"]), default="text", show_default=True)
@loading(warn=False)
def check(kb: KnowledgeBase, format: str) -> None:
    """Report every root cause of inconsistency, with its statements.

    \b
    Example:
      hoot check academic.hoot staff.ttl
    """
    report = kb.check()
    if format == "json":
        click.echo(json.dumps(report.to_json(), indent=2))
    else:
        click.echo("\n".join(report_lines(report)))
    if report.errors:
        raise click.exceptions.Exit(1)
