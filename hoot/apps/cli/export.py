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
    "--format", type=click.Choice(FORMATS), help="By default, what OUT implies, or else rdfxml."
)
@click.option("-o", "out", metavar="OUT", default="-", help="Write to this file.")
@click.option("--inferred", is_flag=True, help="Write only what follows and was not stated.")
@click.option("--stated", is_flag=True, help="Write only what was stated, as it was stated.")
@loading()
def export(kb: KnowledgeBase, format: str | None, out: str, inferred: bool, stated: bool) -> None:
    """Write the ontology and its data, with all that was inferred.

    \b
    Example:
      hoot export academic.hoot staff.ttl -o academic.rdf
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
