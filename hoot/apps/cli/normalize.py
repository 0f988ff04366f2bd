"""`hoot normalize`."""

import sys

import click

from hoot.apps.cli.common import loading, warning
from hoot.base.errors import guarded
from hoot.kb.knowledge_base import KnowledgeBase, snapshot_of
from hoot.kb.terms import psi_term_of


@click.command()
@click.option("-e", "term", metavar="TERM", required=True, help="The term to normalise.")
@click.option(
    "--format", type=click.Choice(["text", "rdfxml", "turtle"]), default="text", show_default=True
)
@loading(required=False)
def normalize(kb: KnowledgeBase, term: str, format: str) -> None:
    """Print a term's normal forms against the TBox, one a line.

    \b
    Example:
      hoot normalize academic.hoot -e '?X : person(worksAt -> @)'
    """
    forms = kb.normalize(term)
    if not forms:
        click.echo(f"inconsistent: {forms.reason}", err=True)
        raise click.exceptions.Exit(1)
    if format == "text":
        click.echo(forms)
    else:
        from hoot.formats.rdf.serialiser import write_rdf
        from hoot.output.export.term_triples import term_triples
        from hoot.output.export.whole_graph import with_own_prefixes

        prefixes = with_own_prefixes(snapshot_of(kb).statements.prefixes)
        write_rdf(term_triples(map(psi_term_of, forms)), format, guarded(sys.stdout), prefixes)
    if forms.truncated:
        warning(f"stopped at the limit, after {len(forms)} normal forms; there may be more")
