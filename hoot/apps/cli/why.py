"""`hoot why`."""

import click

from hoot.apps.cli.common import loading
from hoot.kb.knowledge_base import KnowledgeBase
from hoot.output.report_text import step_lines


@click.command()
@click.option("-e", "claim", metavar="CLAIM", required=True, help="`#x : sort`, or `a is-a b`.")
@loading()
def why(kb: KnowledgeBase, claim: str) -> None:
    """Show the statements that put an object in a sort, or one sort below another.

    \b
    Example:
      hoot why academic.hoot -e 'fullProfessor is-a person'
    """
    steps = kb.why(claim)
    if steps is None:
        click.echo(f"it does not follow that {claim}", err=True)
        raise click.exceptions.Exit(1)
    click.echo("\n".join(step_lines(steps, len(steps))) or "it needs no statement")
