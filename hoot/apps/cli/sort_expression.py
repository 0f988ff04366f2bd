"""`hoot sorts`."""

import click

from hoot.apps.cli.common import loading
from hoot.kb.knowledge_base import KnowledgeBase
from hoot.kb.sorts import code_table


@click.command()
@click.option("-e", "sort", metavar="SORT", help="A name or a sort expression.")
@click.option("--above", is_flag=True, help="Print all the sorts above it.")
@click.option("--below", is_flag=True, help="Print all the sorts below it.")
@click.option("--code", is_flag=True, help="Print its bit-vector, or without -e a table of all.")
@loading()
def sorts(kb: KnowledgeBase, sort: str | None, above: bool, below: bool, code: bool) -> None:
    """Print the maximal sorts in a sort expression, one a line.

    \b
    Example:
      hoot sorts academic.hoot -e 'teacher & researcher'
    """
    if above + below + code > 1:
        raise click.UsageError("choose one of --above, --below and --code")
    taxonomy = kb.taxonomy
    if sort is None:
        if not code:
            raise click.UsageError("Missing option '-e'.")
        for line in code_table(taxonomy):
            click.echo(line)
        return
    lines = maximal = taxonomy.maximal(sort)
    if code:
        lines = [taxonomy.code(sort)]
    elif above or below:
        lines = taxonomy.above(sort) if above else taxonomy.below(sort)
    if lines:
        click.echo("\n".join(lines))
    if not maximal:
        click.echo(f"inconsistent: the sort {sort} can have no instance", err=True)
        raise click.exceptions.Exit(1)
