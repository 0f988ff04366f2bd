"""`hoot export`."""

import sys
import warnings

import click

from hoot.apps.cli.common import loading, progress_bar, spare_inputs, warning
from hoot.base.progress import report
from hoot.kb.knowledge_base import KnowledgeBase, snapshot_of
from hoot.output.export.exporter import FORMATS


@click.command()
@click.option(
    "--format",
    type=click.Choice(FORMATS),
    help="By default the suffix of OUT chooses. Standard output gets rdfxml.",
)
@click.option("-o", "out", metavar="OUT", default="-", help="Write to this file.")
@click.option("--inferred", is_flag=True, help="Write only what follows and was not stated.")
@click.option(
    "--stated", is_flag=True, help="Write only what was stated. This converts or merges files."
)
@loading()
def export(kb: KnowledgeBase, format: str | None, out: str, inferred: bool, stated: bool) -> None:
    """Write the ontology and its data, with all that was inferred.

    The same input always gives the same bytes. Queries are left out, and so are objects that the
    closed world set aside for their errors. Only trig and nquads keep named graphs, which hold just
    what was stated in them. A warning tells of anything that the format cannot hold.

    \b
    Examples:
      hoot export ontology.owl data.ttl -o inferred.ttl
      hoot export ontology.obo --stated -o ontology.ofn
    """
    with warnings.catch_warnings(record=True) as losses:
        warnings.simplefilter("always", UserWarning)
        if out == "-":
            kb.export(sys.stdout, format, inferred=inferred, stated=stated)
        else:
            spare_inputs(out)
            with progress_bar():
                report("Writing")
                kb.export(out, format, inferred=inferred, stated=stated)
    for loss in losses:
        warning(str(loss.message))
    notes = len(snapshot_of(kb).statements.notes)
    if notes and not (inferred or stated) and (format or out.lower()).endswith("hoot"):
        warning(f"{notes:,} triples of annotations and unread axioms have no form in HOOT")
