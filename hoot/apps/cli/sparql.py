"""`hoot sparql`."""

import click

from hoot.apps.cli.common import loading
from hoot.kb.knowledge_base import KnowledgeBase, snapshot_of
from hoot.kb.plans import translation


@click.command()
@click.option("-e", "text", metavar="QUERY", required=True, help="The query.")
@click.option("--stored", is_flag=True, help="Ask that every feature named is really stored.")
@loading()
def sparql(kb: KnowledgeBase, text: str, stored: bool) -> None:
    """Print a query as SPARQL 1.1, for a store with no inference that holds the export.

    \b
    Example:
      hoot sparql academic.hoot -e '?X : person(school -> "Stanford")'
    """
    written = translation(text, snapshot_of(kb), stored)
    click.echo(written.text)
    if written.reason:
        click.echo(f"the query is inconsistent: {written.reason}", err=True)
        raise click.exceptions.Exit(1)
