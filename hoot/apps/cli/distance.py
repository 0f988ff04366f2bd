"""`hoot distance`."""

import sys
from collections.abc import Sequence

import click

from hoot.apps.cli.common import loading, spare_inputs
from hoot.apps.cli.pairs import read_pairs, with_pairs
from hoot.apps.cli.progress_bar import progress_bar
from hoot.base.errors import guarded
from hoot.distances.matrix_file import names_path
from hoot.kb.distances import Via
from hoot.kb.knowledge_base import KnowledgeBase


@click.command()
@click.option("--all", "everything", is_flag=True, help="Write the distances of all pairs.")
@click.option("-o", "--output", metavar="OUT.npy", help="The file for --all.")
@click.option(
    "--via",
    type=click.Choice(["undirected", "ancestor"]),
    default="undirected",
    help="Follow links either way (the default), or up and then down.",
)
@click.option("--path", is_flag=True, help="Print one shortest path after each distance.")
@with_pairs
@loading()
def distance(
    kb: KnowledgeBase,
    names: Sequence[str],
    pairs: str | None,
    features: Sequence[str],
    everything: bool,
    output: str | None,
    via: Via,
    path: bool,
) -> None:
    """Count the links on a shortest path between the last two arguments, A and B.

    \b
    Examples:
      hoot distance academic.hoot student professor
      hoot distance academic.hoot --pairs pairs.tsv
      hoot distance academic.hoot --all -o distances.npy
    """
    if everything != bool(output):
        raise click.UsageError("--all and -o go together")
    if everything and (path or pairs is not None):
        raise click.UsageError("--all goes with neither --pairs nor --path")
    distances = kb.distances(features)
    if output:
        spare_inputs(output)
        spare_inputs(str(names_path(output)))
        with progress_bar():
            distances.save(output, via)
        return
    a, b = (names[:1], names[1:]) if pairs is None else read_pairs(pairs, distances)
    if path:
        paths = (distances.path(x, y, via) for x, y in zip(a, b, strict=True))
        lines = ["\t".join([str(len(found) - 1), *found]) for found in paths]
    else:
        lines = distances.distances(a, b, via).tolist()
    click.echo("".join(f"{line}\n" for line in lines), guarded(sys.stdout), nl=False)
