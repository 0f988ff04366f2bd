"""`hoot sorts`."""

import click

from hoot.apps.cli.common import loading, warning
from hoot.base.names import TOP
from hoot.kb.knowledge_base import KnowledgeBase
from hoot.kb.sorts import code_table, maximal_lines, side_lines, tree_lines


@click.command()
@click.option(
    "-e", "sort", metavar="DESCRIPTION", help="A name, a sort expression or a description."
)
@click.option("--above", is_flag=True, help="Print all the sorts above it.")
@click.option("--below", is_flag=True, help="Print all the sorts below it.")
@click.option("--direct", is_flag=True, help="Print only its parents or its children.")
@click.option("--tree", is_flag=True, help="Print the hierarchy, or the part on one side of it.")
@click.option("--code", is_flag=True, help="Print its bit-vector, or without -e a table of all.")
@loading()
def sorts(
    kb: KnowledgeBase,
    sort: str | None,
    above: bool,
    below: bool,
    direct: bool,
    tree: bool,
    code: bool,
) -> None:
    """Show the class hierarchy, or the sorts that fit a description.

    \b
    Example:
      hoot sorts academic.hoot -e 'teacher & researcher'
      hoot sorts academic.hoot --tree
    """
    if above + below + code > 1:
        raise click.UsageError("choose one of --above, --below and --code")
    if code and (direct or tree):
        raise click.UsageError("--code goes with neither --direct nor --tree")
    taxonomy = kb.taxonomy
    if sort is None and (direct or tree) and not above:
        sort = TOP
    if sort is None:
        if not code:
            raise click.UsageError("Missing option '-e'.")
        for line in code_table(taxonomy):
            click.echo(line)
        return
    lines = maximal = maximal_lines(taxonomy, sort)
    if code:
        lines = [taxonomy.code(sort)]
    elif tree:
        lines = list(tree_lines(taxonomy, sort, above, direct))
    elif above or below or direct:
        lines = side_lines(taxonomy, sort, above, direct)
    if lines:
        click.echo("\n".join(lines))
    elif sort.startswith('"'):
        warning(f"{sort} is a string; a label goes between single quotes")
    if not maximal:
        click.echo(f"inconsistent: the sort {sort} can have no instance", err=True)
        raise click.exceptions.Exit(1)
