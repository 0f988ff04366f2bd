"""`hoot build` and `hoot push`: keeping what was inferred, in a file or in a store."""

import sys

import click

from hoot.apps.cli.common import is_input, loading, progress_bar, spare_inputs, store_options
from hoot.base.errors import HootError
from hoot.base.files.source import Source
from hoot.kb.knowledge_base import KnowledgeBase
from hoot.remote.endpoint import Endpoint


@click.command()
@click.option(
    "-o",
    "--output",
    required=True,
    metavar="KB.hootdb",
    help="The file to write, or - for standard output.",
)
@loading()
def build(kb: KnowledgeBase, output: str) -> None:
    """Reason once, and save a file that every command opens quickly.

    Mistakes in the input are saved too, for `hoot check` to explain. With --strict, an error
    means that nothing is written.

    \b
    Example:
      hoot build ontology.owl data.ttl -o all.hootdb
    """
    if output == "-":
        if sys.stdout.isatty():
            raise HootError("a saved file is binary, and not for a terminal; give -o a file's name")
        output = "/dev/stdout"
    elif not (is_input(output) and Source.open(output).format == "hootdb"):
        spare_inputs(output)
    with progress_bar():
        kb.save(output)


@click.command()
@click.option("--endpoint", metavar="URL", required=True, help="The store's SPARQL endpoint.")
@click.option(
    "--update-endpoint", metavar="URL", help="The endpoint for updates, if it is another one."
)
@click.option("--graph", metavar="IRI", help="The named graph to fill.  [default: urn:hoot:graph]")
@store_options
@loading()
def push(
    kb: KnowledgeBase,
    endpoint: str,
    update_endpoint: str | None,
    graph: str | None,
    timeout: float,
    retries: int,
) -> None:
    """Send the data and all that was inferred to a SPARQL store.

    A push replaces the one before it. If it fails, run it again, and it carries on where it
    stopped. Credentials are read from HOOT_ENDPOINT_USER and HOOT_ENDPOINT_PASSWORD, or from
    HOOT_ENDPOINT_TOKEN.

    \b
    Example:
      hoot push ontology.owl data.ttl --endpoint http://localhost:7878
    """
    store = Endpoint(
        endpoint, graph=graph, update_url=update_endpoint, timeout=timeout, retries=retries
    )
    with progress_bar():
        pushed = kb.push(store)
    earlier = pushed.triples - pushed.sent
    resumed = f", of which {earlier:,} were there already" * bool(earlier)
    click.echo(
        f"pushed {pushed.triples:,} triples to the graph <{pushed.graph}>{resumed}", err=True
    )
