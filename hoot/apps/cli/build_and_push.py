"""`hoot build` and `hoot push`: keeping what was inferred, in a file or in a store."""

import sys

import click

from hoot.apps.cli.common import is_input, loading, progress_bar, spare_inputs
from hoot.base.errors import HootError
from hoot.base.files.source import Source
from hoot.kb.knowledge_base import KnowledgeBase
from hoot.remote.endpoint import Endpoint


@click.command()
@click.option(
    "-o", "--output", required=True, metavar="KB.hootdb", help="The file to write; - for a pipe."
)
@loading()
def build(kb: KnowledgeBase, output: str) -> None:
    """Reason once, and save a file that every command opens quickly.

    \b
    Example:
      hoot build academic.hoot staff.ttl -o academic.hootdb
    """
    if output == "-":
        if sys.stdout.isatty():
            raise HootError("a saved file is not for a terminal; give -o a file's name")
        output = "/dev/stdout"
    elif not (is_input(output) and Source.open(output).format == "hootdb"):
        spare_inputs(output)
    with progress_bar():
        kb.save(output)


@click.command()
@click.option("--endpoint", metavar="URL", required=True, help="The store's SPARQL endpoint.")
@click.option("--update-endpoint", metavar="URL", help="Where updates go, if it is elsewhere.")
@click.option("--graph", metavar="IRI", help="The graph to fill.  [default: urn:hoot:graph]")
@click.option("--timeout", default=120.0, show_default=True, help="Seconds to wait for a reply.")
@click.option("--retries", default=3, show_default=True, help="Repeats of a failed request.")
@loading()
def push(
    kb: KnowledgeBase,
    endpoint: str,
    update_endpoint: str | None,
    graph: str | None,
    timeout: float,
    retries: int,
) -> None:
    """Send the data to a SPARQL store, in place of an earlier push.

    After a failure, run it again: it carries on. Credentials are read from HOOT_ENDPOINT_USER
    and HOOT_ENDPOINT_PASSWORD, or HOOT_ENDPOINT_TOKEN.

    \b
    Example:
      hoot push academic.hoot staff.ttl --endpoint http://localhost:7878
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
