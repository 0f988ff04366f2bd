"""`hoot diff`."""

import json
from typing import Any

import click

from hoot.apps.cli.common import load_options, loaded, progress_bar, warning
from hoot.base import progress
from hoot.check import codes
from hoot.kb.knowledge_base import KnowledgeBase, snapshot_of
from hoot.output.difference import Difference
from hoot.output.difference_text import Standing, difference_json, difference_lines
from hoot.output.report_text import troubles


@click.command()
@click.argument("old")
@click.argument("new")
@click.option(
    "--format",
    type=click.Choice(["text", "json", "markdown"]),
    default="text",
    show_default=True,
    help="The format of the report.",
)
@load_options
def diff(old: str, new: str, format: str, **options: Any) -> None:
    """Compare two versions, and what follows from each.

    OLD and NEW are each a file or a directory. The report lists the statements that were removed
    and added, and then what no longer follows or newly follows: subclass links, and the classes and
    links of the named individuals that both versions have. A class that is new or gone shows only
    its direct links. The exit status is 1 if the versions differ.

    Syntax, prefixes, order and the spelling of values make no difference. A blank node is matched
    by all that is said around it, so a change to one also replaces those linked to it. Named graphs
    are not compared.

    \b
    Example:
      hoot diff released.owl edited.ttl
    """
    if old == new == "-":
        raise click.UsageError("only one version can come from standard input")
    versions = [loaded([path], **options) for path in (old, new)]
    for path, kb in zip((old, new), versions, strict=True):
        for message in troubles(snapshot_of(kb)):
            warning(message if message.startswith(path) else f"{path}: {message}")
    with progress_bar():
        progress.report("Comparing")
        difference = Difference(*map(snapshot_of, versions))
        before, after = map(_standing, versions)
        if format == "json":
            text = json.dumps(difference_json(difference, before, after), indent=2)
        else:
            text = "\n".join(difference_lines(difference, before, after, format == "markdown"))
    click.echo(text)
    if difference:
        raise click.exceptions.Exit(1)


def _standing(kb: KnowledgeBase) -> Standing:
    report = kb.check(ignore=codes.STRICT | {"redundant-link", "deprecated-term"})
    return Standing(kb.world, report.consistent, report.complete)
