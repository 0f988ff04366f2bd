"""`hoot sorts`."""

import click

from hoot.apps.cli.common import loading, warning
from hoot.base.names import TOP
from hoot.kb.knowledge_base import KnowledgeBase
from hoot.kb.sorts import code_table, maximal_lines, side_lines, tree_lines


@click.command()
@click.option(
    "-e",
    "sort",
    metavar="DESCRIPTION",
    help="A class, or a class expression in HOOT or in Manchester syntax.",
)
@click.option("--above", is_flag=True, help="Print all its superclasses.")
@click.option("--below", is_flag=True, help="Print all its subclasses.")
@click.option(
    "--direct",
    is_flag=True,
    help="Print only its direct subclasses, or with --above its direct superclasses.",
)
@click.option(
    "--tree",
    is_flag=True,
    help="Print the hierarchy as a tree. With -e, print only the part below (or --above) it.",
)
@click.option(
    "--code",
    is_flag=True,
    help="Print its bit-vector code, or without -e the codes of all classes.",
)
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
    """Show the class hierarchy, or where a class expression fits.

    With -e alone, it prints the most general classes that fit the expression. A code has
    a digit for @, and then one for each class in depth-first order. In the table of all codes, the
    column Bit says which digit stands for each class, counting from 0 on the left.

    \b
    Marks in a tree:
      a = b          the names are equivalent
      (inferred)     no single statement puts the class here
      (no instance)  the class is unsatisfiable
      (see above)    its subclasses are listed under its first parent
      (obsolete)     it is deprecated, and listed last unless a live class is below

    \b
    Examples:
      hoot sorts ontology.owl --tree
      hoot sorts ontology.owl -e 'owns some Cat' --above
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
            raise click.UsageError("give -e and a class, or --tree for the whole hierarchy")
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
